//! The folders that `-I` names.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// Finding it may start a process.
static INSTALLED_LIBRARY: LazyLock<Option<PathBuf>> = LazyLock::new(installed_library);

/// As for `ocamlc`, `+name` is a folder within the installed OCaml's library.
pub fn resolve(written: &Path) -> Result<PathBuf, String> {
    let folder = match written.to_str().and_then(|text| text.strip_prefix('+')) {
        Some(name) => {
            let problem = || {
                format!(
                    "cannot find +{name}: `ocamlc -where` does not run, and OCAMLLIB is not set"
                )
            };
            INSTALLED_LIBRARY.as_ref().ok_or_else(problem)?.join(name)
        }
        None => written.to_path_buf(),
    };
    folder
        .read_dir()
        .map_err(|error| format!("cannot read the folder {}: {error}", folder.display()))?;
    Ok(folder)
}

fn installed_library() -> Option<PathBuf> {
    if let Some(folder) = std::env::var_os("OCAMLLIB").filter(|folder| !folder.is_empty()) {
        return Some(folder.into());
    }
    let output = Command::new("ocamlc")
        .arg("-where")
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim_end().into())
}

//! Finding the compiler and the folders of libraries, as opam and findlib do.

use std::env::{split_paths, var_os};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::Installation;
use super::meta::Meta;
use crate::{Disk, RealDisk};

fn variable(name: &str) -> Option<PathBuf> {
    var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

pub(super) fn program_in(folder: &Path, name: &str) -> Option<PathBuf> {
    let path = folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX));
    path.is_file().then_some(path)
}

pub(super) fn in_path(name: &str) -> Option<PathBuf> {
    let folders = var_os("PATH")?;
    split_paths(&folders).find_map(|folder| program_in(&folder, name))
}

fn text_of(path: &Path) -> Option<String> {
    Some(String::from_utf8_lossy(&RealDisk.read(path).ok()?).into_owned())
}

/// The switch that opam would take in a shell which has not been set up for one.
fn default_switch() -> Option<PathBuf> {
    let root = variable("OPAMROOT").or_else(|| Some(std::env::home_dir()?.join(".opam")))?;
    let config = text_of(&root.join("config"))?;
    let name = config
        .lines()
        .find_map(|line| line.strip_prefix("switch:"))?;
    let switch = root.join(name.trim().trim_matches('"'));
    let local = switch.join("_opam");
    Some(if local.is_dir() { local } else { switch })
}

/// Whether a program lies in the project, or is a link into it.
fn is_within(program: &Path, root: &Path) -> bool {
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = program.parent().unwrap_or(program);
    let root_itself = real(root);
    program.is_relative()
        || program.starts_with(root)
        || real(folder).starts_with(&root_itself)
        || real(program).starts_with(&root_itself)
}

impl Installation {
    /// The one that dune would use for the project at `root`.
    ///
    /// The compiler is that of the project's local opam switch, or of the current switch, or the one
    /// in `PATH`. It is asked for its configuration, unless it lies within the project. Libraries are
    /// looked for in `OCAMLPATH`, the switch, and findlib's path.
    pub fn find(root: &Path) -> Self {
        let in_path = in_path("ocamlc");
        let local = Some(root.join("_opam")).filter(|own| own.join("lib").is_dir());
        let mut switch = local.or_else(|| variable("OPAM_SWITCH_PREFIX"));
        if switch.is_none() && in_path.is_none() {
            switch = default_switch();
        }
        let own = switch
            .as_ref()
            .and_then(|own| program_in(&own.join("bin"), "ocamlc"));
        let mut found = Installation::none();
        found.compiler = own.or(in_path);
        found.read_config(root);

        for folder in var_os("OCAMLPATH").iter().flat_map(split_paths) {
            found.search_path.extend(std::path::absolute(folder));
        }
        let libraries = switch.map(|switch| switch.join("lib"));
        let configured = found.findlib_path();
        for folder in libraries
            .into_iter()
            .chain(configured)
            .chain(found.standard_library.clone())
        {
            found.add_folder(folder);
        }
        found
    }

    /// The folder that has the compiler's `bin` and `lib`.
    fn prefix(&self) -> Option<&Path> {
        self.compiler.as_deref()?.parent()?.parent()
    }

    fn read_config(&mut self, root: &Path) {
        let trusted = self.compiler.as_ref().filter(|own| !is_within(own, root));
        let output = trusted.and_then(|compiler| {
            let mut command = Command::new(compiler);
            command.arg("-config").stdin(Stdio::null()).output().ok()
        });
        let printed = output.map(|output| output.stdout).unwrap_or_default();
        for line in String::from_utf8_lossy(&printed).lines() {
            if let Some((name, value)) = line.split_once(':') {
                self.config.insert(name.into(), value.trim().into());
            }
        }
        let folder = self.config("standard_library").map(PathBuf::from);
        let folder = folder
            .or_else(|| variable("OCAMLLIB"))
            .or_else(|| Some(self.prefix()?.join("lib/ocaml")));
        self.standard_library = folder
            .filter(|folder| folder.is_dir())
            .and_then(|folder| std::path::absolute(folder).ok());
        if printed.is_empty()
            && let Some(folder) = &self.standard_library
            && let Some(text) = text_of(&folder.join("VERSION"))
            && let Some(version) = text.lines().next()
        {
            self.config.insert("version".into(), version.into());
        }
    }

    /// The `path` of findlib's configuration. Without one, libraries lie beside OCaml's own.
    fn findlib_path(&self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(variable("OCAMLFIND_CONF"));
        if let Some(prefix) = self.prefix() {
            files.extend(["lib/findlib.conf", "etc/findlib.conf"].map(|own| prefix.join(own)));
            if prefix == Path::new("/usr") || prefix == Path::new("/") {
                files.extend(["/etc/ocamlfind.conf", "/etc/findlib.conf"].map(PathBuf::from));
            }
        }
        let Some(text) = files.iter().find_map(|file| text_of(file)) else {
            let beside = self.standard_library.as_deref().and_then(Path::parent);
            return beside.map(Path::to_path_buf).into_iter().collect();
        };
        let path = Meta::parse(&text).value("path");
        split_paths(&path)
            .filter(|folder| folder.is_absolute())
            .collect()
    }
}

//! The comparison on all the files of one folder.

use std::io;
use std::path::{Path, PathBuf};

use crate::measure::{Inputs, output};
use crate::{recheck, table};

const RUNS: usize = 5;
const CAP_IN_SECONDS: u32 = 3600;

pub struct Folder {
    path: String,
    /// The name and the text of each source.
    files: Vec<(String, Vec<u8>)>,
    libraries: Vec<String>,
}

fn existing(path: &Path) -> io::Result<String> {
    match path.canonicalize() {
        Ok(found) => Ok(found.display().to_string()),
        Err(error) => Err(io::Error::other(format!(
            "cannot read {}: {error}",
            path.display()
        ))),
    }
}

/// The folders that `-I` names, and then OCaml's own, which `ocamlc` always searches.
pub fn libraries(root: &Path, written: &[PathBuf]) -> io::Result<Vec<String>> {
    let installed = PathBuf::from(output(root, &["ocamlc", "-where"])?.trim_end());
    let resolve = |path: &PathBuf| match path.to_str().and_then(|text| text.strip_prefix('+')) {
        Some(name) => existing(&installed.join(name)),
        None => existing(&root.join(path)),
    };
    written.iter().chain([&installed]).map(resolve).collect()
}

impl Folder {
    pub fn new(path: &Path, libraries: Vec<String>) -> io::Result<Self> {
        let path = existing(path)?;
        let mut files = Vec::new();
        for entry in std::fs::read_dir(&path)? {
            let file = entry?.path();
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let is_source = name.ends_with(".ml") || name.ends_with(".mli");
            if is_source && !name.starts_with('.') && file.is_file() {
                files.push((name.into_owned(), std::fs::read(&file)?));
            }
        }
        if files.is_empty() {
            return Err(io::Error::other(format!("{path} has no .ml or .mli file")));
        }
        files.sort();
        Ok(Folder {
            path,
            files,
            libraries,
        })
    }

    /// One `ocamlc` process types all the files, in a copy of the folder.
    pub fn compare(&self, sigla: &str, name: &str) -> io::Result<()> {
        let copy = Inputs::new(&self.files)?;
        let mut ocamldep = vec!["ocamldep", "-sort"];
        ocamldep.extend(self.files.iter().map(|(name, _)| name.as_str()));
        let order = output(copy.path(), &ocamldep)?;

        let includes = Vec::from_iter(self.libraries.iter().flat_map(|folder| ["-I", folder]));
        let mut ocamlc = vec![
            "ocamlc",
            "-w",
            "-a",
            "-alert",
            "-all",
            "-c",
            "-stop-after",
            "typing",
        ];
        ocamlc.extend(&includes);
        ocamlc.extend(order.split_whitespace());
        let check = [&[sigla, "check", "--quiet", &self.path], &includes[..]].concat();
        let verify = [&check[..], &["--verify"]].concat();

        // A refusal is shown, and not timed.
        output(copy.path(), &ocamlc)?;
        output(copy.path(), &verify)?;
        let samples = copy.medians(RUNS, CAP_IN_SECONDS, &[ocamlc, check, verify])?;
        let titles = [
            "ocamlc -stop-after typing",
            "check --quiet",
            "check --quiet --verify",
        ];
        table::comparison_header();
        table::comparison(name, &titles, &samples);
        recheck::after_an_edit(&self.path, &self.libraries)
    }
}

//! Where interfaces are found: in memory, in the folders given, then among the embedded ones.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use sigla_infer::{FileId, Library};

use crate::Source;

macro_rules! embedded {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../interfaces/", $name, ".mli")))),*] };
}

const EMBEDDED: &[(&str, &str)] = embedded!(
    "arg" "array" "atomic" "bool" "buffer" "bytes" "camlinternalFormatBasics" "camlinternalLazy" "char" "complex"
    "digest" "either" "filename" "float" "format" "fun" "gc" "hashtbl" "int" "int32" "int64" "lazy" "lexing" "list"
    "map" "marshal" "nativeint" "obj" "option" "printexc" "printf" "queue" "random" "result" "scanf" "seq" "set"
    "sigla_formats" "stack" "stdlib" "string" "sys" "uchar" "unit"
);

pub(crate) struct Search<'s> {
    pub in_memory: &'s [(String, Vec<u8>)],
    pub folders: &'s [PathBuf],
    pub size_limit: usize,
    /// The id of the first file that this finds. The session's own files come before.
    pub first_id: usize,
    pub found: Mutex<Vec<Source>>,
}

impl Search<'_> {
    fn find(&self, unit: &str) -> Option<Source> {
        if let Some((name, text)) = self.in_memory.iter().rfind(|known| known.0 == unit) {
            return Some(Source::new(format!("{name}.mli"), text.clone()));
        }
        let lower = unit.get(..1)?.to_ascii_lowercase() + unit.get(1..)?;
        let paths =
            self.folders.iter().flat_map(|folder| [&*lower, unit].map(|stem| folder.join(format!("{stem}.mli"))));
        let mut readable = paths
            .filter(|path| path.metadata().is_ok_and(|found| found.is_file() && found.len() <= self.size_limit as u64));
        readable.find_map(|path| Some(Source::new(path.display().to_string(), std::fs::read(&path).ok()?))).or_else(
            || {
                let text = EMBEDDED.iter().find(|known| known.0 == lower)?.1;
                Some(Source::new(format!("<embedded>/{lower}.mli"), text.into()))
            },
        )
    }
}

impl Library for Search<'_> {
    fn interface(&self, unit: &str) -> Option<(FileId, Vec<u8>)> {
        let source = self.find(unit)?;
        let (text, mut found) = (source.text().to_vec(), self.found.lock().unwrap_or_else(PoisonError::into_inner));
        let index = found.iter().position(|known| known.name() == source.name()).unwrap_or(found.len());
        if index == found.len() {
            found.push(source);
        }
        Some((FileId::new(self.first_id + index), text))
    }
}

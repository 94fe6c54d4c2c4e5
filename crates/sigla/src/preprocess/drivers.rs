//! Finding the ppx driver that dune has built for some rewriters.
//!
//! Dune names its folder by a digest that changes from one of its versions to the next. But a driver
//! holds the name of each unit that is linked into it, so the smallest that has all the rewriters is
//! the one.

use std::path::{Path, PathBuf};

use hashbrown::{HashMap, HashSet};
use sigla_dune::{LibraryId, PreprocessorKind};

use crate::FileId;
use crate::run::Catalog;

#[derive(Default)]
pub(super) struct Drivers(HashMap<Vec<LibraryId>, PathBuf>);

/// All that have been built, the smallest first.
fn built(build: &Path) -> Vec<PathBuf> {
    let folders = build
        .join(".ppx")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let paths = folders.map(|folder| folder.path().join("ppx.exe"));
    let mut sized =
        Vec::from_iter(paths.filter_map(|path| Some((path.metadata().ok()?.len(), path))));
    sized.sort();
    sized.into_iter().map(|(_, path)| path).collect()
}

/// `Ppx_let` is not linked just because `Ppx_let_expander` is.
fn has_unit(program: &[u8], unit: &str) -> bool {
    memchr::memmem::find_iter(program, unit).any(|start| match program[start + unit.len()..] {
        [b'_', next, ..] => next == b'_',
        [next, ..] => !next.is_ascii_alphanumeric(),
        [] => true,
    })
}

impl Drivers {
    pub fn get(&self, rewriters: &[LibraryId]) -> Option<&Path> {
        self.0.get(rewriters).map(PathBuf::as_path)
    }

    /// Looks for those that these files need, and reads each driver once at most.
    pub fn find_for(&mut self, catalog: &Catalog, files: &[FileId]) {
        let mut wanted = HashSet::new();
        for &file in files {
            if let Some(PreprocessorKind::Ppx(ppx)) =
                catalog.preprocessor_of(file).map(|own| &own.kind)
                && !ppx.rewriters.is_empty()
                && self.get(&ppx.rewriters).is_none()
            {
                wanted.insert(&ppx.rewriters);
            }
        }
        let (Some(dune), false) = (&catalog.dune, wanted.is_empty()) else {
            return;
        };
        for driver in built(&dune.workspace.build) {
            let program = std::fs::read(&driver).unwrap_or_default();
            let mut known = HashMap::new();
            let mut is_linked = |&rewriter: &LibraryId| {
                let any_unit = || {
                    catalog
                        .linked_names(rewriter)
                        .iter()
                        .any(|unit| has_unit(&program, unit))
                };
                *known.entry(rewriter).or_insert_with(any_unit)
            };
            for rewriters in wanted.extract_if(|rewriters| rewriters.iter().all(&mut is_linked)) {
                self.0.insert(rewriters.clone(), driver.clone());
            }
            if wanted.is_empty() {
                return;
            }
        }
    }
}

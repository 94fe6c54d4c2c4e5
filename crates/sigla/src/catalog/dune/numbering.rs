//! Numbers for a project's files, which stay the same when it is read again.

use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use crate::FileId;
use crate::catalog::{File, Origin};
use crate::inputs::{Given, Inputs, Overlay};

/// The files so far. Each path gets the number that it had before.
pub(super) struct Numbering<'n, State> {
    inputs: &'n mut Inputs,
    pub overlay: &'n Overlay,
    /// The numbers that each path has, and that no file has taken yet, the lowest last.
    free: HashMap<PathBuf, Vec<usize>>,
    files: Vec<Option<File<State>>>,
}

impl<'n, State: Default> Numbering<'n, State> {
    pub fn new(inputs: &'n mut Inputs, overlay: &'n Overlay) -> Self {
        let mut free = HashMap::<PathBuf, Vec<usize>>::new();
        for (number, file) in inputs.files.iter().enumerate().rev() {
            free.entry(inputs.absolute(file.written_path()))
                .or_default()
                .push(number);
        }
        Numbering {
            files: inputs.files.iter().map(|_| None).collect(),
            inputs,
            overlay,
            free,
        }
    }

    pub fn add(&mut self, path: &Path, mut file: File<State>) -> FileId {
        let number = self
            .free
            .get_mut(path)
            .and_then(Vec::pop)
            .unwrap_or_else(|| {
                self.inputs.files.push(Given::on_disk(path.into(), None));
                self.files.push(None);
                self.files.len() - 1
            });
        if let Some(source) = self.overlay.unsaved(path) {
            file.source = Ok(source.clone()).into();
        }
        self.files[number] = Some(file);
        FileId::new(number)
    }

    pub fn is_wanted(&self, path: &Path) -> bool {
        let limits = &self.inputs.limits;
        limits.is_empty() || limits.iter().any(|limit| path.starts_with(limit))
    }

    pub fn finish(self) -> impl Iterator<Item = File<State>> {
        let files = self.files.into_iter().zip(&self.inputs.files);
        files.map(|(file, given)| {
            file.unwrap_or_else(|| File::apart(Origin::Disk(given.written_path().into())))
        })
    }
}

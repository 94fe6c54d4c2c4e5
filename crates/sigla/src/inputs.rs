//! What the caller has asked for. A catalog is made from it, and made again when the set of files
//! changes.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use sigla_dune::{Disk, Listing, RealDisk, normalise};

use crate::Source;

/// A file that has a number. It keeps that number for as long as its project lives.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    /// A file that a dune project has brought in has none, until the caller gives it a text.
    pub source: Option<Arc<Source>>,
    /// Where it lies. Without that, its name is taken as its path only if it lies in a searched
    /// folder or a dune project.
    pub path: Option<PathBuf>,
    /// Whether the text is the caller's own, and not what the disk had.
    pub is_unsaved: bool,
    pub is_removed: bool,
    /// Whether it is a `dune` file, and so is not to be checked.
    pub is_setting: bool,
}

impl Given {
    pub fn unsaved(source: Source) -> Self {
        Given {
            source: Some(Arc::new(source)),
            path: None,
            is_unsaved: true,
            is_removed: false,
            is_setting: false,
        }
    }

    pub fn on_disk(path: PathBuf, source: Option<Source>) -> Self {
        Given {
            source: source.map(Arc::new),
            path: Some(path),
            is_unsaved: false,
            is_removed: false,
            is_setting: false,
        }
    }

    /// Its path, or else its name.
    pub fn written_path(&self) -> &Path {
        let name = || Path::new(self.source.as_ref().map_or("", |source| source.name()));
        self.path.as_deref().unwrap_or_else(name)
    }
}

/// A dune project, or some of it.
#[derive(Debug)]
pub(crate) struct Selection {
    /// The folder that the caller has named.
    pub start: PathBuf,
    /// The roots that may serve for it, the best first.
    pub roots: Vec<PathBuf>,
}

/// What the caller has added to a session.
#[derive(Debug)]
pub(crate) struct Inputs {
    /// The current folder when the session began.
    pub base: PathBuf,
    pub files: Vec<Given>,
    /// Interfaces by the names of their modules.
    pub interfaces: Vec<(String, Vec<u8>)>,
    pub folders: Vec<PathBuf>,
    pub project: Option<Selection>,
    /// If there are any, only the project's files at or below these are checked.
    pub limits: Vec<PathBuf>,
}

impl Inputs {
    pub fn new() -> Self {
        Inputs {
            base: std::env::current_dir().unwrap_or_default(),
            files: Vec::new(),
            interfaces: Vec::new(),
            folders: Vec::new(),
            project: None,
            limits: Vec::new(),
        }
    }

    pub fn absolute(&self, path: &Path) -> PathBuf {
        normalise(&self.base.join(path))
    }

    /// The numbers of the files at a path. Dune may copy one into several libraries.
    pub fn numbers(&self, path: &Path) -> Vec<usize> {
        let wanted = self.absolute(path);
        let is_there = |&index: &usize| {
            let own = self.files[index].written_path();
            own.file_name() == wanted.file_name() && self.absolute(own) == wanted
        };
        (0..self.files.len()).filter(is_there).collect()
    }
}

/// The disk, with the caller's changes over it.
pub(crate) struct Overlay {
    unsaved: HashMap<PathBuf, Arc<Source>>,
    removed: HashSet<PathBuf>,
    /// What the unsaved files add to each folder.
    added: HashMap<PathBuf, Listing>,
    /// The text of each file that has been read.
    seen: RefCell<HashMap<PathBuf, Vec<u8>>>,
}

impl Overlay {
    pub fn new(inputs: &Inputs) -> Self {
        let mut overlay = Overlay {
            unsaved: HashMap::new(),
            removed: HashSet::new(),
            added: HashMap::new(),
            seen: RefCell::default(),
        };
        for file in &inputs.files {
            let path = || inputs.absolute(file.written_path());
            match &file.source {
                _ if file.is_removed => _ = overlay.removed.insert(path()),
                Some(source) if file.is_unsaved => overlay.add(path(), source),
                _ => {}
            }
        }
        overlay
    }

    fn add(&mut self, path: PathBuf, source: &Arc<Source>) {
        for (depth, entry) in path.ancestors().enumerate() {
            let (Some(folder), Some(name)) = (entry.parent(), entry.file_name()) else {
                break;
            };
            let listing = self.added.entry_ref(folder).or_default();
            let names = if depth == 0 {
                &mut listing.files
            } else {
                &mut listing.folders
            };
            names.push(name.to_string_lossy().into_owned());
        }
        self.unsaved.insert(path, Arc::clone(source));
    }

    pub fn unsaved(&self, path: &Path) -> Option<&Arc<Source>> {
        self.unsaved.get(path)
    }

    pub fn is_removed(&self, path: &Path) -> bool {
        self.removed.contains(path)
    }

    pub fn removes_any(&self) -> bool {
        !self.removed.is_empty()
    }

    /// A file as it was stored when it was read, which is what the places of errors refer to.
    pub fn as_read(&self, path: &Path, name: String) -> Option<Arc<Source>> {
        let seen = || {
            Some(Arc::new(Source::new(
                name,
                self.seen.borrow().get(path)?.clone(),
            )))
        };
        self.unsaved(path).cloned().or_else(seen)
    }
}

impl Disk for Overlay {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if self.is_removed(path) {
            return Err(io::ErrorKind::NotFound.into());
        }
        if let Some(source) = self.unsaved(path) {
            return Ok(source.text().to_vec());
        }
        let stored = RealDisk.read(path)?;
        self.seen.borrow_mut().insert(path.into(), stored.clone());
        Ok(Source::new(String::new(), stored).text().to_vec())
    }

    fn list(&self, folder: &Path) -> io::Result<Listing> {
        let mut listing = match (RealDisk.list(folder), self.added.get(folder)) {
            (saved, None) => saved?,
            (saved, Some(added)) => {
                let mut listing = saved.unwrap_or_default();
                for (names, more) in [
                    (&mut listing.files, &added.files),
                    (&mut listing.folders, &added.folders),
                ] {
                    names.extend_from_slice(more);
                    names.sort_unstable();
                    names.dedup();
                }
                listing
            }
        };
        if self.removes_any() {
            listing
                .files
                .retain(|name| !self.is_removed(&folder.join(name)));
        }
        Ok(listing)
    }
}

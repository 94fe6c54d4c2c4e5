//! Which files and units there are. The caller's are known from the start, and others are added
//! when they are named.

mod dune;
mod embedded;
mod folder;
mod given;
mod search;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use elsa::sync::FrozenVec;
use hashbrown::HashMap;
use sigla_infer::UnitName;
use sigla_resolve::UnitId;

use self::folder::Folder;
pub(crate) use self::folder::sources;
pub(crate) use self::given::{Given, Inputs, parent};
use crate::{Code, Diagnostic, FileId, Source, Span};

/// Where a unit's files are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Home {
    Folder(usize),
    /// The caller has given their text, and they belong to no folder.
    Memory,
    Embedded,
}

pub(crate) struct Unit {
    pub name: UnitName,
    home: Home,
    /// Whether one of its files is to be checked.
    pub is_given: bool,
    pub interface: Option<FileId>,
    pub implementation: Option<FileId>,
}

impl Unit {
    /// The file that tells other units what it has.
    pub fn exporter(&self) -> Option<FileId> {
        self.interface.or(self.implementation)
    }
}

/// A file, and what a run keeps about it.
pub(crate) struct File<State> {
    pub unit: UnitId,
    pub is_interface: bool,
    /// Where it is read from, when it is first needed.
    path: Option<PathBuf>,
    source: OnceLock<Result<Arc<Source>, String>>,
    pub state: State,
}

/// The flags that a unit is compiled with, beside the caller's options.
#[derive(Default)]
pub(crate) struct Flags<'f> {
    pub opens: &'f [String],
    pub rectypes: bool,
    /// Whether it is compiled with the caller's files, and so opens what they open.
    pub is_local: bool,
}

pub(crate) struct Catalog<State> {
    /// The caller's files come first.
    files: FrozenVec<Box<File<State>>>,
    units: FrozenVec<Box<Unit>>,
    pub given: usize,
    size_limit: usize,
    folders: Vec<Folder>,
    /// The folders of the caller's files come first.
    given_folders: usize,
    /// The folders that are searched, in order.
    search_path: Vec<usize>,
    /// The units that the caller's files see each other as.
    claims: HashMap<String, Vec<UnitId>>,
    /// Each unit by its home and its own name. Units and files are added only under this lock.
    known: Mutex<HashMap<(Home, String), UnitId>>,
    pub prelude: Option<UnitId>,
}

impl<State: Default> Catalog<State> {
    pub fn file(&self, id: FileId) -> &File<State> {
        self.files
            .get(id.index())
            .expect("only the catalog numbers files")
    }

    pub fn unit(&self, id: UnitId) -> &Unit {
        self.units
            .get(id.index())
            .expect("only the catalog numbers units")
    }

    pub fn unit_of(&self, file: FileId) -> &Unit {
        self.unit(self.file(file).unit)
    }

    pub fn file_ids(&self) -> impl Iterator<Item = FileId> + use<State> {
        (0..self.files.len()).map(FileId::new)
    }

    pub fn given_ids(&self) -> impl Iterator<Item = FileId> + use<State> {
        (0..self.given).map(FileId::new)
    }

    pub fn is_given(&self, file: FileId) -> bool {
        file.index() < self.given
    }

    pub fn states(&mut self) -> impl Iterator<Item = &mut State> {
        self.files.as_mut().iter_mut().map(|file| &mut file.state)
    }

    /// A file's source, if it has been read.
    pub fn known_source(&self, id: FileId) -> Option<&Arc<Source>> {
        self.files.get(id.index())?.source.get()?.as_ref().ok()
    }

    /// Those of all the files, in order.
    pub fn sources(&self) -> Vec<Option<Arc<Source>>> {
        self.file_ids()
            .map(|file| self.known_source(file).cloned())
            .collect()
    }

    /// The name that a file is shown under.
    pub fn file_name(&self, id: FileId) -> String {
        match (self.known_source(id), &self.file(id).path) {
            (Some(source), _) => source.name().to_string(),
            (None, path) => path
                .as_ref()
                .map_or(String::new(), |path| path.display().to_string()),
        }
    }

    /// A file's text, or why it cannot be used.
    pub fn text(&self, id: FileId) -> Result<&[u8], Diagnostic> {
        let file = self.file(id);
        let read = || {
            let path = file.path.clone().unwrap_or_default();
            Source::read(&path, self.size_limit)
                .map(Arc::new)
                .map_err(|error| format!("cannot read {}: {error}", path.display()))
        };
        match file.source.get_or_init(read) {
            Ok(source) => source
                .within(self.size_limit)
                .map_err(|error| error.label(id, Span::default(), "")),
            Err(problem) => Err(Diagnostic::new(Code::Usage, problem)),
        }
    }

    /// The length of a file's text, or 0 if it cannot be used.
    pub fn size(&self, id: FileId) -> usize {
        self.text(id).map_or(0, <[u8]>::len)
    }

    /// Gives a file that has been read a new text. Returns its old source.
    pub fn replace(&mut self, id: FileId, contents: Vec<u8>) -> Option<Arc<Source>> {
        let file = self.files.as_mut().get_mut(id.index())?;
        let source = file.source.get_mut()?.as_mut().ok()?;
        let new = Arc::new(Source::new(source.name().to_string(), contents));
        Some(std::mem::replace(source, new))
    }

    pub fn flags(&self, unit: &Unit) -> Flags<'_> {
        let Home::Folder(index) = unit.home else {
            return Flags {
                is_local: unit.is_given,
                ..Flags::default()
            };
        };
        let folder = &self.folders[index];
        Flags {
            opens: &folder.dune.opens,
            rectypes: folder.dune.rectypes,
            is_local: index < self.given_folders || !folder.is_installed(),
        }
    }

    /// Whether a file is one of the project's own, which a build may have to wait for.
    pub fn is_local(&self, file: FileId) -> bool {
        let Some(path) = &self.file(file).path else {
            return self.is_given(file);
        };
        // A folder that make has built looks installed, and the rules must not change then.
        path.is_relative() || self.flags(self.unit_of(file)).is_local
    }

    fn next_unit(&self) -> UnitId {
        UnitId::new(self.units.len())
    }

    fn add_file(&self, unit: UnitId, is_interface: bool, origin: Origin) -> FileId {
        let (path, source) = match origin {
            Origin::Disk(path) => (Some(path), OnceLock::new()),
            Origin::Text(source) => (None, OnceLock::from(Ok(Arc::new(source)))),
        };
        FileId::new(self.files.push_get_index(Box::new(File {
            unit,
            is_interface,
            path,
            source,
            state: State::default(),
        })))
    }
}

enum Origin {
    Disk(PathBuf),
    Text(Source),
}

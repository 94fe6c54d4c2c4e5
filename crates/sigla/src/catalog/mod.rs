//! Which files and units there are. The caller's are known from the start, and others are added
//! when they are named.

mod dune;
mod embedded;
mod faults;
mod folder;
mod given;
mod search;
mod treatment;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use elsa::sync::FrozenVec;
use hashbrown::HashMap;
use sigla_infer::UnitName;
use sigla_resolve::UnitId;

pub(crate) use self::dune::{Dune, Member};
use self::folder::Folder;
pub use self::folder::holds_sources;
pub(crate) use self::folder::sources;
pub(crate) use self::given::parent;
pub(crate) use self::treatment::{Preprocessed, Treatment};
use crate::inputs::{Inputs, Overlay};
use crate::unknown::Reasons;
use crate::{Code, Diagnostic, FileId, Source, Span};

/// Where a unit's files are.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Home {
    Folder(usize),
    /// The caller has given their text, and they belong to no folder.
    Memory,
    Embedded,
    /// In a component of a dune project, and there in a group of modules.
    Scope {
        component: usize,
        group: usize,
    },
    /// It is the `root_module` of a component.
    Root(usize),
    /// It may be in one of the unknown libraries that a component sees.
    Unknown(usize),
}

pub(crate) struct Unit {
    pub name: UnitName,
    home: Home,
    /// Whether one of its files is to be checked.
    pub is_given: bool,
    pub interface: Option<FileId>,
    pub implementation: Option<FileId>,
    /// Whether its interface is what `ocamlc -i` has printed, in which each unit has its full name.
    is_printed: bool,
}

impl Unit {
    fn new(name: UnitName, home: Home) -> Self {
        Unit {
            name,
            home,
            is_given: false,
            interface: None,
            implementation: None,
            is_printed: false,
        }
    }

    /// The file that tells other units what it has.
    pub fn exporter(&self) -> Option<FileId> {
        self.interface.or(self.implementation)
    }
}

/// A file, and what a run keeps about it.
pub(crate) struct File<State> {
    pub unit: UnitId,
    pub is_interface: bool,
    /// Whether it is to be checked.
    is_given: bool,
    /// Where it is read from, when it is first needed.
    pub path: Option<PathBuf>,
    source: OnceLock<Result<Arc<Source>, String>>,
    /// Its place in a dune project.
    pub member: Option<Member>,
    pub preprocessed: Preprocessed,
    treatment: OnceLock<Treatment>,
    pub state: State,
}

impl<State: Default> File<State> {
    fn new(unit: UnitId, is_interface: bool, origin: Origin) -> Self {
        let (path, source) = match origin {
            Origin::Disk(path) => (Some(path), OnceLock::new()),
            Origin::Text(source) => (None, OnceLock::from(Ok(source))),
        };
        File {
            unit,
            is_interface,
            is_given: false,
            path,
            source,
            member: None,
            preprocessed: Preprocessed::NotYet,
            treatment: OnceLock::new(),
            state: State::default(),
        }
    }

    /// A `dune` file, or one that has left the project. It keeps its number, and is in no unit.
    fn apart(origin: Origin) -> Self {
        File::new(UnitId::new(u32::MAX as usize), false, origin)
    }
}

/// The flags that a file is compiled with, beside the caller's options.
#[derive(Default)]
pub(crate) struct Flags<'f> {
    pub dune: Option<&'f sigla_dune::Flags>,
    /// Whether it is compiled with the caller's files, and so opens what they open.
    pub is_local: bool,
}

pub(crate) struct Catalog<State> {
    /// Those of the inputs come first, under their numbers.
    files: FrozenVec<Box<File<State>>>,
    units: FrozenVec<Box<Unit>>,
    /// The files that are to be checked, in order.
    pub given: Vec<FileId>,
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
    pub dune: Option<Dune>,
    pub reasons: Reasons,
    /// What is wrong with the folders and their `dune` files.
    pub errors: Vec<Diagnostic>,
}

impl<State: Default> Catalog<State> {
    /// A dune project adds its files to the inputs, so that they keep their numbers.
    pub fn new(inputs: &mut Inputs, prelude: &str, size_limit: usize) -> Self {
        let mut catalog = Catalog {
            files: FrozenVec::new(),
            units: FrozenVec::new(),
            given: Vec::new(),
            size_limit,
            folders: Vec::new(),
            given_folders: 0,
            search_path: Vec::new(),
            claims: HashMap::new(),
            known: Mutex::default(),
            prelude: None,
            dune: None,
            reasons: Reasons::default(),
            errors: Vec::new(),
        };
        let overlay = Overlay::new(inputs);
        if inputs.project.is_some() {
            catalog.add_project(inputs, &overlay);
        } else {
            catalog.add_named_files(inputs, &overlay);
        }
        // A later interface hides an earlier one.
        for (module, text) in inputs.interfaces.iter().rev() {
            let source = Source::new(format!("{module}.mli"), text.clone());
            catalog.found(Home::Memory, module, None, || {
                Some((true, Origin::text(source)))
            });
        }
        catalog.given = catalog
            .file_ids()
            .filter(|&file| catalog.is_given(file))
            .collect();
        catalog.prelude = catalog.find_prelude(prelude);
        catalog
    }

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

    pub fn given_ids(&self) -> impl Iterator<Item = FileId> {
        self.given.iter().copied()
    }

    pub fn is_given(&self, file: FileId) -> bool {
        self.file(file).is_given
    }

    pub fn states(&mut self) -> impl Iterator<Item = &mut State> {
        self.files.as_mut().iter_mut().map(|file| &mut file.state)
    }

    pub fn state(&mut self, id: FileId) -> &mut State {
        &mut self.files.as_mut()[id.index()].state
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
                .as_deref()
                .map_or(String::new(), |path| self.shown(path)),
        }
    }

    /// A path as the user would write it.
    pub fn shown(&self, path: &Path) -> String {
        match &self.dune {
            Some(dune) => dune.shown(path),
            None => path.display().to_string(),
        }
    }

    /// The text to check for a file, or why there is none.
    pub fn text(&self, id: FileId) -> Result<&[u8], Diagnostic> {
        if let Some(obstacle) = &self.treatment(id).obstacle {
            return Err(obstacle.clone());
        }
        match &self.file(id).preprocessed {
            Preprocessed::Expanded(expansion) => Ok(expansion.text()),
            _ => self.own_text(id),
        }
    }

    /// A file's text as its author has written it.
    pub fn own_text(&self, id: FileId) -> Result<&[u8], Diagnostic> {
        let file = self.file(id);
        let read = || {
            let path = file.path.clone().unwrap_or_default();
            let name = self.shown(&path);
            Source::read(&path, name.clone(), self.size_limit)
                .map(Arc::new)
                .map_err(|error| format!("cannot read {name}: {error}"))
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

    /// Gives a file a new text.
    pub fn replace(&mut self, id: FileId, source: Arc<Source>) {
        if let Some(file) = self.files.as_mut().get_mut(id.index()) {
            file.source = OnceLock::from(Ok(source));
        }
        self.set_preprocessed(id, Preprocessed::NotYet);
    }

    /// Whether a file is in a unit, as a `dune` file is not.
    pub fn is_in_unit(&self, id: FileId) -> bool {
        let file = self.files.get(id.index());
        file.is_some_and(|file| file.unit.index() < self.units.len())
    }

    pub fn flags(&self, file: FileId) -> Flags<'_> {
        if let Some(component) = self.component_of(file) {
            return Flags {
                dune: Some(&component.flags),
                is_local: true,
            };
        }
        let unit = self.unit_of(file);
        let Home::Folder(index) = unit.home else {
            return Flags {
                dune: None,
                is_local: unit.is_given,
            };
        };
        let folder = &self.folders[index];
        Flags {
            dune: folder.flags(&unit.name.name),
            is_local: index < self.given_folders || !folder.is_installed(),
        }
    }

    /// Whether a file is one of the project's own, which a build may have to wait for.
    pub fn is_local(&self, file: FileId) -> bool {
        let Some(path) = &self.file(file).path else {
            return self.is_given(file);
        };
        // A folder that make has built looks installed, and the rules must not change then.
        path.is_relative() || self.flags(file).is_local
    }

    fn next_unit(&self) -> UnitId {
        UnitId::new(self.units.len())
    }

    fn push_file(&self, file: File<State>) -> FileId {
        FileId::new(self.files.push_get_index(Box::new(file)))
    }

    fn add_file(&self, unit: UnitId, is_interface: bool, origin: Origin) -> FileId {
        self.push_file(File::new(unit, is_interface, origin))
    }
}

enum Origin {
    Disk(PathBuf),
    Text(Arc<Source>),
}

impl Origin {
    fn text(source: Source) -> Self {
        Origin::Text(Arc::new(source))
    }
}

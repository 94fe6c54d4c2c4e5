//! Files that are checked again and again as they change.

use std::path::Path;
use std::sync::Arc;

use sigla_syntax::Symbols;

use crate::inputs::{Given, Inputs};
use crate::preprocess::Preprocessors;
use crate::run::{self, Aim, Catalog, Settings};
use crate::{FileId, Outcome, Source, Stats};

/// The files of a [`Session`](crate::Session), with what the last check found out about each.
///
/// ```
/// use sigla::{Options, Session};
///
/// let mut session = Session::new(Options::default());
/// let util = session.add_file("util.ml", "let limit = 1");
/// session.add_file("main.ml", "let twice = 2 * Util.limit");
/// let mut project = session.into_project();
/// assert_eq!(project.check().stats().files, 2);
///
/// project.update(util, "let limit = 10");
/// assert_eq!(project.check().stats().files, 1);
///
/// project.update(util, "let limit = 1.5");
/// assert_eq!(project.check().diagnostics()[0].message, "expected `int`, found `float`");
/// ```
///
/// It can also [gain](Project::add_file) and [lose](Project::remove_file) files, and
/// [follow](Project::reload) the disk. A file that is to be checked keeps its number through all that.
pub struct Project {
    inputs: Inputs,
    catalog: Catalog,
    /// Whether the set of files or a `dune` file has changed since the catalog was made.
    is_outdated: bool,
    preprocessors: Preprocessors,
    settings: Settings,
    symbols: Symbols,
}

fn catalog(inputs: &mut Inputs, settings: &Settings) -> Catalog {
    Catalog::new(inputs, &settings.options.prelude, settings.limits.file_size)
}

impl Project {
    pub(crate) fn new(mut inputs: Inputs, settings: Settings) -> Self {
        Project {
            catalog: catalog(&mut inputs, &settings),
            inputs,
            is_outdated: false,
            preprocessors: Preprocessors::default(),
            settings,
            symbols: Symbols::new(),
        }
    }

    /// Checks the files that have changed, and those that use an interface that has. The outcome is
    /// that of all files.
    pub fn check(&mut self) -> Outcome {
        if std::mem::take(&mut self.is_outdated) {
            self.catalog = catalog(&mut self.inputs, &self.settings);
            self.preprocessors = Preprocessors::default();
        }
        if !self.settings.preprocess || self.catalog.dune.is_none() {
            return self.run(Aim::Check);
        }
        // Only a run shows which libraries are needed, and which files have errors as they stand.
        let mut stats = Stats::default();
        self.preprocessors
            .advance(&mut self.catalog, &self.settings);
        loop {
            stats.add(self.run(Aim::Probe).stats);
            if !self
                .preprocessors
                .advance(&mut self.catalog, &self.settings)
            {
                break;
            }
        }
        let mut outcome = self.run(Aim::Check);
        outcome.stats.add(stats);
        outcome
    }

    pub(crate) fn run(&mut self, aim: Aim) -> Outcome {
        run::run(&mut self.catalog, &self.settings, &self.symbols, aim)
    }

    /// The number of the file at this path, or of this name, if it is among those that the session
    /// was given or a dune project's own.
    pub fn file(&self, path: impl AsRef<Path>) -> Option<FileId> {
        let mut numbers = self.inputs.numbers(path.as_ref()).into_iter();
        numbers
            .find(|&number| !self.inputs.files[number].is_removed)
            .map(FileId::new)
    }

    /// Gives a file new contents. Returns false, and changes nothing, if no [`Outcome::source`]
    /// could have that file.
    ///
    /// After a change to a `dune` file, the next check reads the project again. Otherwise nothing is
    /// read from the disk again.
    pub fn update(&mut self, file: FileId, contents: impl Into<Vec<u8>>) -> bool {
        let name = match (
            self.inputs.files.get(file.index()),
            self.catalog.known_source(file),
        ) {
            (Some(given), _) if given.is_removed => return false,
            (
                Some(Given {
                    source: Some(own), ..
                }),
                _,
            )
            | (None, Some(own)) => own.name().into(),
            (Some(given), _) => self.catalog.shown(given.written_path()),
            (None, None) => return false,
        };
        let source = Arc::new(Source::new(name, contents.into()));
        let mut numbers = vec![file.index()];
        if let (Some(given), Some(_)) = (self.inputs.files.get(file.index()), &self.inputs.project)
        {
            numbers = self.inputs.numbers(given.written_path());
        }
        for number in numbers {
            self.replace(FileId::new(number), &source);
        }
        true
    }

    fn replace(&mut self, file: FileId, new: &Arc<Source>) {
        if let Some(given) = self.inputs.files.get_mut(file.index()) {
            given.source = Some(Arc::clone(new));
            given.is_unsaved = true;
        }
        if self.is_outdated || !self.catalog.is_in_unit(file) {
            self.is_outdated = true;
            return;
        }
        let old = self.catalog.known_source(file).map(|old| old.text());
        if old != Some(new.text()) {
            let pairs = new.text().iter().zip(old.unwrap_or_default());
            let same = pairs.take_while(|(new, old)| new == old).count();
            // The places in a preprocessor's output may all move.
            let from = if self.catalog.preprocessor_of(file).is_some() {
                0
            } else {
                same
            };
            self.catalog.state(file).note_edit(from as u32);
        } else if self.catalog.preprocessor_of(file).is_some() {
            return;
        }
        self.catalog.replace(file, Arc::clone(new));
    }

    /// Adds a source or a `dune` file, whether or not the disk has it, or gives it new contents. In a
    /// dune project, a source is checked if some stanza has it.
    ///
    /// The next check then starts afresh.
    pub fn add_file(&mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> FileId {
        let path = path.as_ref();
        let mut numbers = self.inputs.numbers(path);
        if numbers.is_empty() {
            numbers.push(self.inputs.files.len());
            let mut given = Given::on_disk(path.into(), None);
            given.is_setting = path.file_name().is_some_and(|name| name == "dune");
            self.inputs.files.push(given);
        }
        for &number in &numbers {
            self.inputs.files[number].is_removed = false;
        }
        self.is_outdated = true;
        let file = FileId::new(numbers[0]);
        self.update(file, contents);
        file
    }

    /// Takes a file out, as if it were deleted, until it is [added](Project::add_file) again. Returns
    /// false, and changes nothing, if [`Project::file`] could not give that number.
    ///
    /// The next check then starts afresh.
    pub fn remove_file(&mut self, file: FileId) -> bool {
        let Some(given) = self
            .inputs
            .files
            .get(file.index())
            .filter(|own| !own.is_removed)
        else {
            return false;
        };
        for number in self.inputs.numbers(given.written_path()) {
            self.inputs.files[number].is_removed = true;
        }
        self.is_outdated = true;
        true
    }

    /// Has the next check read the disk again. A dune project then has the files, the stanzas and the
    /// installed libraries that are there now. Contents that the caller has given stay.
    pub fn reload(&mut self) {
        for given in self.inputs.files.iter_mut().filter(|own| !own.is_unsaved) {
            given.source = None;
        }
        self.is_outdated = true;
    }

    /// Forgets the contents that the caller has given a file, or that it has removed it, and
    /// [reloads](Project::reload). A file that was only ever a text stays as it is.
    pub fn revert(&mut self, path: impl AsRef<Path>) {
        for number in self.inputs.numbers(path.as_ref()) {
            let given = &mut self.inputs.files[number];
            if given.path.is_some() || self.inputs.project.is_some() {
                given.path = Some(given.written_path().into());
                given.is_unsaved = false;
                given.is_removed = false;
            }
        }
        self.reload();
    }
}

impl std::fmt::Debug for Project {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Project")
            .field("files", &self.catalog.given.len())
            .finish_non_exhaustive()
    }
}

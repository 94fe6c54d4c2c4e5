//! Files that are checked again and again as they change.

use sigla_syntax::Symbols;

use crate::catalog::Inputs;
use crate::run::{self, Aim, Catalog, Settings};
use crate::{FileId, Outcome};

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
pub struct Project {
    catalog: Catalog,
    settings: Settings,
    symbols: Symbols,
}

impl Project {
    pub(crate) fn new(inputs: Inputs, settings: Settings) -> Self {
        let catalog = Catalog::new(inputs, &settings.options.prelude, settings.limits.file_size);
        Project {
            catalog,
            settings,
            symbols: Symbols::new(),
        }
    }

    /// Checks the files that have changed, and those that use an interface that has. The outcome is
    /// that of all files.
    pub fn check(&mut self) -> Outcome {
        self.run(Aim::Check)
    }

    pub(crate) fn run(&mut self, aim: Aim) -> Outcome {
        run::run(&mut self.catalog, &self.settings, &self.symbols, aim)
    }

    /// Gives a file new contents. Returns false, and changes nothing, if no [`Outcome::source`]
    /// could have that file.
    ///
    /// The set of files stays the same, and nothing is read from the disk again. For that, start a
    /// new session.
    pub fn update(&mut self, file: FileId, contents: impl Into<Vec<u8>>) -> bool {
        let Some(old) = self.catalog.replace(file, contents.into()) else {
            return false;
        };
        let new = self
            .catalog
            .known_source(file)
            .map_or(&[][..], |source| source.text());
        if new != old.text() {
            let same = new
                .iter()
                .zip(old.text())
                .take_while(|(new, old)| new == old)
                .count();
            if let Some(state) = self.catalog.states().nth(file.index()) {
                state.note_edit(same as u32);
            }
        }
        true
    }
}

impl std::fmt::Debug for Project {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Project")
            .field("files", &self.catalog.given)
            .finish_non_exhaustive()
    }
}

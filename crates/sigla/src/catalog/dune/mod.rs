//! A dune project in the catalog. Each library, executable and test is a scope of its own.

mod build;
mod installed;
mod lookup;
mod numbering;
mod scope;

use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use sigla_dune::{
    Component, Doubt, Installation, LibraryId, Place, Preprocessor, Visibility, Workspace, relative,
};

use self::scope::Scope;
use super::{Catalog, faults};
use crate::unknown::{Reason, Why};
use crate::{Diagnostic, FileId};

pub(crate) struct Dune {
    pub workspace: Workspace,
    pub installation: Installation,
    visibility: Visibility,
    /// The folder that paths are shown from.
    base: PathBuf,
    /// One for each component.
    scopes: Vec<Scope>,
    /// For each name, the project's libraries that have it for their clients.
    exposers: HashMap<String, Vec<LibraryId>>,
    /// The installed libraries that are not in OCaml's own folder, each with its folder's number.
    installed: Vec<(LibraryId, usize)>,
    unknown: Vec<LibraryId>,
    /// The numbers of the `dune` files.
    settings: HashMap<PathBuf, FileId>,
    /// For each generated module that would be checked if it were a source, why it is not.
    pub generated: Vec<Reason>,
}

/// What a dune project says of one of its files.
#[derive(Clone)]
pub(crate) struct Member {
    /// The component whose flags it has.
    pub(super) component: usize,
    preprocessor: Option<usize>,
    pub has_empty_interface: bool,
    /// Why it has no text.
    pub(super) obstacle: Option<Reason>,
    /// Why its errors are not for the user to mend there.
    pub(super) excuse: Option<Reason>,
}

impl Dune {
    /// A path in the project, or near the current folder, is shown from that folder.
    pub fn shown(&self, path: &Path) -> String {
        let root = &self.workspace.root;
        let is_near = self.base.starts_with(root)
            || root.starts_with(&self.base) && self.base.parent().is_some();
        if is_near && path.starts_with(root) {
            return relative(path, &self.base).display().to_string();
        }
        path.display().to_string()
    }

    pub(super) fn reason_for(&self, doubt: &Doubt) -> Reason {
        let (why, file) = Why::of_doubt(doubt);
        Reason::new(why, self.shown(file))
    }

    /// Adds a place in a `dune` file to an error.
    pub fn label(&self, error: Diagnostic, place: &Place, message: &str) -> Diagnostic {
        match self.settings.get(&place.file) {
            Some(&file) => error.label(file, faults::span(place), message),
            None => error,
        }
    }
}

impl<State: Default> Catalog<State> {
    pub fn component_of(&self, file: FileId) -> Option<&Component> {
        let member = self.file(file).member.as_ref()?;
        Some(&self.dune.as_ref()?.workspace.components[member.component])
    }

    pub fn preprocessor_of(&self, file: FileId) -> Option<&Preprocessor> {
        let number = self.file(file).member.as_ref()?.preprocessor?;
        self.component_of(file)?.preprocessors.get(number)
    }
}

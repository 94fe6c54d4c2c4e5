//! The installed libraries of a dune project.

use std::path::Path;

use sigla_dune::{Home as LibraryHome, LibraryId};
use sigla_resolve::UnitId;

use super::Dune;
use crate::catalog::{Catalog, Home};
use crate::unknown::{Reason, Why};

impl Dune {
    pub(super) fn folder_of(&self, library: LibraryId) -> Option<usize> {
        let &(_, folder) = self.installed.iter().find(|&&(own, _)| own == library)?;
        Some(folder)
    }

    /// Whether some library in this folder requires that one.
    fn is_required_in(&self, folder: usize, library: LibraryId) -> bool {
        let mut here = self.installed.iter().filter(|&&(_, own)| own == folder);
        here.any(|&(client, _)| self.visibility.requires(client, library))
    }
}

impl<State: Default> Catalog<State> {
    /// What a name means in the libraries that those of an installed folder require.
    pub(in crate::catalog) fn find_for_installed(
        &self,
        folder: usize,
        name: &str,
        is_other: impl Fn(&UnitId) -> bool,
    ) -> Option<UnitId> {
        let dune = self.dune.as_ref()?;
        let own = self.only_compiled_in(folder, name).filter(&is_other);
        own.or_else(|| {
            self.in_libraries(
                dune,
                name,
                |library| dune.is_required_in(folder, library),
                is_other,
            )
        })
    }

    /// In a dune project, why a unit that is not the project's own may be of no use.
    pub(in crate::catalog) fn why_absent(&self, id: UnitId) -> Option<Reason> {
        self.dune.as_ref()?;
        let unit = self.unit(id);
        let name = &unit.name.name;
        match unit.home {
            Home::Unknown(component) => self.unknown_libraries(component, Some(name)),
            Home::Embedded => {
                let library = name.trim_end_matches("Labels").to_ascii_lowercase();
                Some(Reason::new(Why::NotInstalled, library))
            }
            _ => Some(Reason {
                unit: Some(id),
                ..Reason::new(Why::NoSource, self.compiled_name(id).replace("__", "."))
            }),
        }
    }

    /// As in `Geometry__Point`.
    pub fn compiled_name(&self, id: UnitId) -> String {
        let name = &self.unit(id).name;
        match &name.library {
            Some(library) => format!("{library}__{}", name.name),
            None => name.name.clone(),
        }
    }

    /// The folder of an installed unit, then those of the libraries that it requires.
    pub fn folders_for(&self, id: UnitId) -> Vec<&Path> {
        let (Some(dune), Home::Folder(own)) = (&self.dune, self.unit(id).home) else {
            return Vec::new();
        };
        let required = dune
            .installed
            .iter()
            .filter(|&&(library, _)| dune.is_required_in(own, library));
        let all = std::iter::once(own).chain(required.map(|&(_, folder)| folder));
        all.map(|folder| self.folders[folder].path.as_path())
            .collect()
    }

    /// The units that a library is linked as, one of which any program that has it holds by name.
    /// A library without modules is known by those that it requires.
    pub fn linked_names(&self, id: LibraryId) -> Vec<String> {
        let Some(dune) = &self.dune else {
            return Vec::new();
        };
        let mut pending = std::collections::VecDeque::from([id]);
        while let Some(id) = pending.pop_front() {
            let library = dune.workspace.library(id);
            let names = match (&library.home, dune.folder_of(id)) {
                (&LibraryHome::Component(index), _) => {
                    let component = &dune.workspace.components[index];
                    let names = dune.scopes[index].entry_points(component);
                    names.into_iter().cloned().collect()
                }
                (LibraryHome::Unknown(_), _) => return Vec::new(),
                (_, Some(folder)) => self.folders[folder].compiled.iter().cloned().collect(),
                _ => Vec::new(),
            };
            if !names.is_empty() {
                return names;
            }
            pending.extend(library.requires.last());
        }
        Vec::new()
    }
}

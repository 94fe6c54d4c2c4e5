//! Which unit a name means: a sibling in the same library, one of the caller's files, one in a
//! searched folder, or a module of the prelude, in that order.
//!
//! A name in a library means what it meant where the library was written. So a file that was only
//! found looks in its own folder first, and the caller's files never take the name of one of the
//! prelude's modules away from it.

use std::sync::PoisonError;

use sigla_infer::UnitName;
use sigla_resolve::{Found, UnitId};

use super::folder::Public;
use super::{Catalog, Home, Origin, Unit, embedded};
use crate::{Code, Diagnostic, Source};

/// An error lists no more files than this that claim one name.
const MOST_RIVALS: usize = 4;

impl<State: Default> Catalog<State> {
    /// The unit that `name` means in the unit `from`, or on the command line. `is_standard` says
    /// whether the prelude has a module of that name.
    pub fn find(&self, from: Option<UnitId>, name: &str, is_standard: bool) -> Found {
        let own = from.map(|unit| self.unit(unit));
        let is_given = own.is_none_or(|own| own.is_given);
        let is_other = |&unit: &UnitId| Some(unit) != from;
        let mut is_installed = false;
        match own.map(|own| (own.home, &own.name.name)) {
            Some((Home::Scope { .. } | Home::Root(_), _)) if let Some(from) = from => {
                return self.find_in_project(from, name, is_standard);
            }
            Some((Home::Embedded, module)) if self.follows_prelude(module) => {
                return self.find(self.prelude, name, is_standard);
            }
            Some((Home::Embedded, _)) => {
                let prelude = self
                    .prelude
                    .filter(|&prelude| self.unit(prelude).name.name == name);
                return prelude
                    .or_else(|| self.embedded(name))
                    .map_or(Found::Nothing, Found::Unit);
            }
            Some((Home::Folder(index), module)) => {
                let folder = &self.folders[index];
                let is_printed = own.is_some_and(|own| own.is_printed);
                let near = match folder.are_siblings(module, name) && !is_printed {
                    true => Some(self.folder_unit(index, name)),
                    false if folder.is_displaced_sibling(module, name) => self.embedded(name),
                    false if is_given => None,
                    false => self.in_folder(index, name),
                };
                if let Some(unit) = near.filter(is_other) {
                    return self.unless_clashing(unit);
                }
                if let Some(unit) = self.find_for_installed(index, name, is_other) {
                    return Found::Unit(unit);
                }
                is_installed = folder.is_installed() && !is_given;
            }
            _ => {}
        }
        if is_given || !is_standard {
            let claims: Vec<UnitId> = self
                .claims
                .get(name)
                .into_iter()
                .flatten()
                .copied()
                .filter(is_other)
                .collect();
            match claims[..] {
                [] => {}
                [only] => return Found::Unit(only),
                _ => return Found::Ambiguous(self.rivals(&claims)),
            }
        }
        self.find_outside(name, is_standard, is_installed && is_standard, is_other)
    }

    /// In the caller's interfaces, the searched folders, or the embedded interfaces.
    pub(super) fn find_outside(
        &self,
        name: &str,
        is_standard: bool,
        only_installed: bool,
        is_other: impl Fn(&UnitId) -> bool,
    ) -> Found {
        let in_memory = if only_installed {
            None
        } else {
            self.in_memory(name)
        };
        let folders = self
            .search_path
            .iter()
            .filter(|&&index| !only_installed || self.folders[index].is_installed());
        let mut searched = in_memory
            .into_iter()
            .chain(folders.filter_map(|&index| self.in_folder(index, name)));
        match searched.find(is_other) {
            Some(unit) => self.unless_clashing(unit),
            None if is_standard => Found::Nothing,
            None => self
                .embedded(name)
                .or_else(|| self.only_compiled(name))
                .map_or(Found::Nothing, Found::Unit),
        }
    }

    /// A unit that was only found is ambiguous if two files of its folder give it.
    fn unless_clashing(&self, id: UnitId) -> Found {
        let unit = self.unit(id);
        match unit.home {
            Home::Folder(index)
                if !unit.is_given
                    && let Some(paths) = self.folders[index].clashes.get(&unit.name.name) =>
            {
                Found::Ambiguous(paths.iter().map(|path| self.shown(path)).collect())
            }
            _ => Found::Unit(id),
        }
    }

    /// Whether an embedded unit means by a name what another prelude does, so that their types
    /// agree: it fills a gap in an installed library, or has the pieces of that prelude's formats.
    fn follows_prelude(&self, module: &str) -> bool {
        match self.prelude.map(|prelude| self.unit(prelude).home) {
            None | Some(Home::Embedded) => false,
            Some(Home::Folder(index)) if self.folders[index].is_installed() => true,
            Some(_) => module == embedded::INTERNAL,
        }
    }

    /// Whether only inference may ask for the unit.
    pub fn is_internal(&self, unit: UnitId) -> bool {
        let Unit { name, home, .. } = self.unit(unit);
        *home == Home::Embedded && name.name == embedded::INTERNAL
    }

    /// Whether the unit stands only for a name that an unknown library may have.
    pub fn is_conjectured(&self, unit: UnitId) -> bool {
        matches!(self.unit(unit).home, Home::Unknown(_))
    }

    /// A unit that `ocamlc` would find, and that has no source.
    fn only_compiled(&self, name: &str) -> Option<UnitId> {
        let mut folders = self.search_path.iter();
        folders.find_map(|&index| self.only_compiled_in(index, name))
    }

    pub(super) fn only_compiled_in(&self, index: usize, name: &str) -> Option<UnitId> {
        let folder = &self.folders[index];
        let is_there = folder.compiled.contains(name) && !folder.modules.contains_key(name);
        is_there.then(|| self.folder_unit(index, name))
    }

    /// Why a unit without a file cannot be used.
    pub fn absence(&self, unit: UnitId) -> Diagnostic {
        if let Some(reason) = self.why_absent(unit) {
            return self.reasons.diagnostic(reason);
        }
        let Unit { name, home, .. } = self.unit(unit);
        let Home::Folder(index) = *home else {
            return embedded::absence(&name.name);
        };
        let message = format!("the module `{}` has no source", name.name);
        Diagnostic::new(Code::Unbound, message).note(format!(
            "{} has only its compiled files, and Sigla needs its .mli or .ml",
            self.folders[index].path.display()
        ))
    }

    fn rivals(&self, units: &[UnitId]) -> Vec<String> {
        let files = units.iter().filter_map(|&unit| self.unit(unit).exporter());
        let mut names: Vec<String> = files.map(|file| self.file_name(file)).collect();
        names.sort();
        if names.len() > MOST_RIVALS {
            let others = names.split_off(MOST_RIVALS - 1);
            names.push(format!("one of {} others", others.len()));
        }
        names
    }

    /// A file of the caller's replaces the prelude only as part of a library of that name.
    pub(super) fn find_prelude(&self, name: &str) -> Option<UnitId> {
        let own_library =
            (0..self.given_folders).filter(|&index| self.folders[index].is_in_library(name));
        let mut folders = self.search_path.iter().copied().chain(own_library);
        self.in_memory(name)
            .or_else(|| folders.find_map(|index| self.in_folder(index, name)))
            .or_else(|| self.embedded(name))
    }

    fn in_memory(&self, name: &str) -> Option<UnitId> {
        self.known
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&(Home::Memory, name.to_string()))
            .copied()
    }

    /// What the clients of a folder mean by a name.
    pub(super) fn in_folder(&self, index: usize, name: &str) -> Option<UnitId> {
        let folder = &self.folders[index];
        Some(match folder.public(name)? {
            Public::Module(module) => self.folder_unit(index, module),
            Public::Aliases => self.found(Home::Folder(index), name, None, || {
                let path = folder.path.join(format!("<library {name}>"));
                Some((
                    true,
                    Origin::text(Source::new(
                        path.display().to_string(),
                        folder.aliases(name).into(),
                    )),
                ))
            }),
        })
    }

    pub(super) fn folder_unit(&self, index: usize, module: &str) -> UnitId {
        let folder = &self.folders[index];
        self.found(Home::Folder(index), module, folder.wrapper(module), || {
            let files = folder.modules.get(module)?;
            let path = files.interface.as_ref().or(files.implementation.as_ref())?;
            Some((files.interface.is_some(), Origin::Disk(path.clone())))
        })
    }

    fn embedded(&self, name: &str) -> Option<UnitId> {
        let unit = embedded::find(name)?;
        Some(
            self.found(Home::Embedded, name, unit.library.as_deref(), || {
                let (stem, text) = unit.file?;
                Some((
                    true,
                    Origin::text(Source::new(format!("<embedded>/{stem}.mli"), text.into())),
                ))
            }),
        )
    }

    /// The unit of this home and name. If it is new, `file` says whether its file is an interface,
    /// and where that is.
    pub(super) fn found(
        &self,
        home: Home,
        name: &str,
        library: Option<&str>,
        file: impl FnOnce() -> Option<(bool, Origin)>,
    ) -> UnitId {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry((home, name.to_string())).or_insert_with(|| {
            let id = self.next_unit();
            let name = UnitName::new(name.into(), library.map(String::from));
            let mut unit = Unit::new(name, home);
            if let Some((is_interface, origin)) = file() {
                let side = if is_interface {
                    &mut unit.interface
                } else {
                    &mut unit.implementation
                };
                *side = Some(self.add_file(id, is_interface, origin));
            }
            self.units.push(Box::new(unit));
            id
        })
    }
}

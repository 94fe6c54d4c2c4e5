//! Which unit a name means in a dune project: a module of the same component, of a library that it
//! sees, or of OCaml's own, in that order. Failing those, it is unknown if some library is.

use sigla_dune::{Absence, Home as LibraryHome, Library, LibraryId};
use sigla_resolve::{Found, UnitId};

use super::Dune;
use super::scope::{Entry, TOP};
use crate::catalog::folder::aliases;
use crate::catalog::{Catalog, Home, Origin};
use crate::unknown::{Reason, Why};
use crate::{FileId, Source};

/// `lwt.unix`, `lwt-unix` and `Lwt_unix` are alike.
fn are_alike(library: &str, module: &str) -> bool {
    let plain = |name: &str| name.replace(['.', '-'], "_").to_ascii_lowercase();
    let (library, module) = (plain(library), plain(module));
    library == module || module.starts_with(&format!("{library}_"))
}

impl<State: Default> Catalog<State> {
    pub(in crate::catalog) fn find_in_project(
        &self,
        from: UnitId,
        name: &str,
        is_standard: bool,
    ) -> Found {
        let is_other = |&unit: &UnitId| unit != from;
        let (dune, component, near) = match (&self.dune, self.unit(from).home) {
            (Some(dune), Home::Scope { component, group }) => (
                dune,
                component,
                self.in_component(dune, component, group, name, is_other),
            ),
            (Some(dune), Home::Root(component)) => (dune, component, None),
            _ => return Found::Nothing,
        };
        let own = &dune.workspace.components[component];
        let sees = |library| dune.visibility.sees(own, library);
        let named = || {
            own.libraries
                .iter()
                .find_map(|&library| self.in_own_library(dune, library, name))
        };
        if let Some(unit) = near
            .or_else(named)
            .or_else(|| self.in_libraries(dune, name, sees, is_other))
        {
            return Found::Unit(unit);
        }
        // One of OCaml's modules is hidden only by a library of its name, such as `result`.
        let may_have_it = |&library: &LibraryId| {
            let is_likely = !is_standard
                || dune
                    .workspace
                    .library(library)
                    .name
                    .eq_ignore_ascii_case(name);
            is_likely && sees(library)
        };
        match self.find_outside(name, is_standard, false, is_other) {
            Found::Nothing if dune.unknown.iter().any(may_have_it) => {
                Found::Unit(self.found(Home::Unknown(component), name, None, || None))
            }
            found => found,
        }
    }

    fn in_component(
        &self,
        dune: &Dune,
        component: usize,
        group: usize,
        name: &str,
        is_other: impl Fn(&UnitId) -> bool,
    ) -> Option<UnitId> {
        let own = &dune.workspace.components[component];
        if own.root_module.as_deref() == Some(name) {
            return Some(self.root_module(dune, component, name));
        }
        let around = dune.scopes[component].outwards(group);
        let mut members = around.filter_map(|group| self.member(dune, component, group, name));
        if let Some(unit) = members.find(&is_other) {
            return Some(unit);
        }
        let Some(library) = own.implements else {
            return self.through_wrapper(dune, component, name).filter(is_other);
        };
        match dune.workspace.library(library).home {
            LibraryHome::Component(owner) => self.member(dune, owner, TOP, name),
            _ => {
                let folder = dune.folder_of(library)?;
                let has_it = self.folders[folder].modules.contains_key(name);
                has_it.then(|| self.folder_unit(folder, name))
            }
        }
    }

    fn member(&self, dune: &Dune, component: usize, group: usize, name: &str) -> Option<UnitId> {
        Some(
            match *dune.scopes[component].groups[group].members.get(name)? {
                Entry::Unit { unit, .. } => unit,
                Entry::Group(inner) => self.group_module(dune, component, inner, name),
            },
        )
    }

    /// The module that stands for a group: its member of that name, or else one with an alias for each.
    fn group_module(&self, dune: &Dune, component: usize, group: usize, name: &str) -> UnitId {
        match dune.scopes[component].groups[group].members.get(name) {
            Some(&Entry::Unit { unit, .. }) => unit,
            _ => self.alias_module(dune, component, group, name, |entry| !entry.is_private()),
        }
    }

    fn alias_module(
        &self,
        dune: &Dune,
        component: usize,
        group: usize,
        name: &str,
        has: fn(Entry) -> bool,
    ) -> UnitId {
        let scope = &dune.scopes[component];
        let own = &scope.groups[group];
        let library = own
            .parent
            .and_then(|parent| scope.groups[parent].path.as_deref());
        self.found(Home::Scope { component, group }, name, library, || {
            let members = own.members.iter().filter(|&(_, &entry)| has(entry));
            let mut text = aliases(members.map(|(name, _)| name));
            if group == TOP {
                text += &aliases(&dune.workspace.components[component].root_module);
            }
            Some((
                true,
                Origin::text(Source::new(format!("<library {name}>"), text.into())),
            ))
        })
    }

    /// `Lib`, `Lib__` or `Lib__Module`, for a component that `Lib` wraps.
    fn through_wrapper(&self, dune: &Dune, component: usize, name: &str) -> Option<UnitId> {
        let wrapper = dune.scopes[component].groups[TOP].name.as_deref()?;
        match name.strip_prefix(wrapper)? {
            "" => Some(self.group_module(dune, component, TOP, name)),
            "__" => Some(self.alias_module(dune, component, TOP, name, |_| true)),
            rest => self.member(dune, component, TOP, rest.strip_prefix("__")?),
        }
    }

    /// What the clients of one of the project's libraries mean by a name.
    fn in_own_library(&self, dune: &Dune, library: LibraryId, name: &str) -> Option<UnitId> {
        let LibraryHome::Component(component) = dune.workspace.library(library).home else {
            return None;
        };
        let (own, top) = (
            &dune.workspace.components[component],
            &dune.scopes[component].groups[TOP],
        );
        if own.implements.is_some() {
            return None;
        }
        let is_bare = top.name.is_none() || own.is_in_transition;
        if is_bare
            && top
                .members
                .get(name)
                .is_some_and(|entry| !entry.is_private())
        {
            return self.member(dune, component, TOP, name);
        }
        self.through_wrapper(dune, component, name)
    }

    /// In any of the libraries that `sees` accepts.
    pub(super) fn in_libraries(
        &self,
        dune: &Dune,
        name: &str,
        sees: impl Fn(LibraryId) -> bool,
        is_other: impl Fn(&UnitId) -> bool,
    ) -> Option<UnitId> {
        let wrappers = name.match_indices("__").map(|(end, _)| &name[..end]);
        let exposers = wrappers
            .chain([name])
            .filter_map(|own| dune.exposers.get(own))
            .flatten();
        let own = exposers
            .filter(|&&library| sees(library))
            .filter_map(|&library| self.in_own_library(dune, library, name));
        let installed = dune.installed.iter().filter_map(|&(library, folder)| {
            let has_it = self.folders[folder].public(name).is_some()
                || self.folders[folder].compiled.contains(name);
            if !has_it || !sees(library) {
                return None;
            }
            self.in_folder(folder, name)
                .or_else(|| self.only_compiled_in(folder, name))
        });
        own.chain(installed).find(is_other)
    }

    /// An alias for each module that the component's libraries have for their clients.
    fn root_module(&self, dune: &Dune, component: usize, name: &str) -> UnitId {
        self.found(Home::Root(component), name, None, || {
            let sees = |library| {
                dune.visibility
                    .sees(&dune.workspace.components[component], library)
            };
            let own = dune
                .exposers
                .iter()
                .filter(|(_, all)| all.iter().any(|&library| sees(library)));
            let mut names = std::collections::BTreeSet::from_iter(own.map(|(name, _)| name));
            let installed = dune.installed.iter().filter(|&&(library, _)| sees(library));
            for folder in installed
                .map(|&(_, folder)| folder)
                .chain(self.search_path.iter().copied())
            {
                names.extend(self.folders[folder].entry_points());
            }
            let mut text = aliases(names);
            if self.unknown_libraries(component, None).is_some() {
                text += "[%%unknown]\n";
            }
            Some((
                true,
                Origin::text(Source::new(format!("<root module {name}>"), text.into())),
            ))
        })
    }

    /// The unknown libraries that are likeliest to have `module`: the one that is named like it, or
    /// else all that the component sees. For no module in particular, those that it names come first.
    fn suspects<'d>(dune: &'d Dune, component: usize, module: Option<&str>) -> Vec<&'d Library> {
        let own = &dune.workspace.components[component];
        let library = |&id: &LibraryId| dune.workspace.library(id);
        let alike = |libraries: &[&'d Library]| {
            let module = module?;
            let alike = libraries.iter().filter(|own| are_alike(&own.name, module));
            alike.max_by_key(|own| own.name.len()).copied()
        };
        let mut named = Vec::from_iter(own.libraries.iter().map(library));
        named.retain(|own| matches!(own.home, LibraryHome::Unknown(_)));
        if let Some(likeliest) = alike(&named) {
            return vec![likeliest];
        }
        if module.is_none() && !named.is_empty() {
            return named;
        }
        let is_seen = |id: &&LibraryId| dune.visibility.sees(own, **id);
        let seen = Vec::from_iter(dune.unknown.iter().filter(is_seen).map(library));
        alike(&seen).map_or(seen, |likeliest| vec![likeliest])
    }

    /// Why a component may have a module that is not found, if it may.
    pub(in crate::catalog) fn unknown_libraries(
        &self,
        component: usize,
        module: Option<&str>,
    ) -> Option<Reason> {
        let dune = self.dune.as_ref()?;
        let libraries = Self::suspects(dune, component, module);
        let missing = libraries
            .iter()
            .filter(|own| own.home == LibraryHome::Unknown(Absence::NotInstalled));
        let names = Vec::from_iter(missing.map(|own| own.name.clone()));
        match &libraries.first()?.home {
            LibraryHome::Unknown(Absence::Doubt(doubt)) if names.is_empty() => {
                Some(dune.reason_for(doubt))
            }
            _ => Some(Reason {
                names,
                ..Reason::plain(Why::NotInstalled)
            }),
        }
    }

    /// The modules with an alias for each sibling of a file, outermost first. Dune opens them after
    /// those that the flags name, so that a sibling hides a member of those.
    pub fn sibling_aliases(&self, file: FileId) -> Vec<UnitId> {
        let (Some(dune), Home::Scope { component, group }) = (&self.dune, self.unit_of(file).home)
        else {
            return Vec::new();
        };
        let scope = &dune.scopes[component];
        let mut owners = Vec::from_iter(scope.outwards(group).map(|group| (component, group)));
        if let Some(library) = dune.workspace.components[component].implements
            && let LibraryHome::Component(owner) = dune.workspace.library(library).home
        {
            owners.push((owner, TOP));
        }
        let module = |(component, group): (usize, usize)| {
            let name = format!("{}__", dune.scopes[component].groups[group].name.as_ref()?);
            Some(self.alias_module(dune, component, group, &name, |_| true))
        };
        owners.into_iter().rev().filter_map(module).collect()
    }
}

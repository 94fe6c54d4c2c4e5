//! The modules of one component, in the groups that `(include_subdirs qualified)` makes.

use std::collections::BTreeMap;

use sigla_dune::{Component, Module};
use sigla_infer::UnitName;
use sigla_resolve::UnitId;

/// The group of the modules that are in no other.
pub(super) const TOP: usize = 0;

pub(super) struct Scope {
    pub groups: Vec<Group>,
}

pub(super) struct Group {
    /// The name of the module that wraps it, if one does.
    pub name: Option<String>,
    /// The same, with those of the groups around it.
    pub path: Option<String>,
    pub parent: Option<usize>,
    pub members: BTreeMap<String, Entry>,
}

#[derive(Clone, Copy)]
pub(super) enum Entry {
    Unit { unit: UnitId, is_private: bool },
    Group(usize),
}

impl Entry {
    pub fn is_private(self) -> bool {
        matches!(
            self,
            Entry::Unit {
                is_private: true,
                ..
            }
        )
    }
}

impl Scope {
    pub fn new(wrapper: Option<String>) -> Self {
        let top = Group {
            name: wrapper.clone(),
            path: wrapper,
            parent: None,
            members: BTreeMap::new(),
        };
        Scope { groups: vec![top] }
    }

    /// The group of a module, which is made if it is new.
    pub fn group_of(&mut self, module: &Module) -> usize {
        let mut group = TOP;
        for name in &module.groups {
            if let Some(&Entry::Group(inner)) = self.groups[group].members.get(name) {
                group = inner;
                continue;
            }
            let inner = self.groups.len();
            let outer = &mut self.groups[group];
            outer.members.insert(name.clone(), Entry::Group(inner));
            let path = outer
                .path
                .as_ref()
                .map_or(name.clone(), |outer| format!("{outer}.{name}"));
            self.groups.push(Group {
                name: Some(name.clone()),
                path: Some(path),
                parent: Some(group),
                members: BTreeMap::new(),
            });
            group = inner;
        }
        group
    }

    /// A module that has the name of its group stands for that group.
    pub fn unit_name(&self, group: usize, name: &str) -> UnitName {
        let own = &self.groups[group];
        let wrapping = if own.name.as_deref() == Some(name) {
            own.parent.map(|parent| &self.groups[parent])
        } else {
            Some(own)
        };
        UnitName::new(name.into(), wrapping.and_then(|group| group.path.clone()))
    }

    /// A group and those around it, innermost first.
    pub fn outwards(&self, group: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(group), |&own| self.groups[own].parent)
    }

    /// The names that its clients see, but for those such as `Lib__Module`.
    pub fn entry_points(&self, component: &Component) -> Vec<&String> {
        if component.implements.is_some() {
            return Vec::new();
        }
        let top = &self.groups[TOP];
        let mut names = Vec::from_iter(&top.name);
        if top.name.is_none() || component.is_in_transition {
            let public = top.members.iter().filter(|(_, entry)| !entry.is_private());
            names.extend(public.map(|(name, _)| name));
        }
        names
    }
}

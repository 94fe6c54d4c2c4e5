//! Which libraries a component may name.

use fixedbitset::FixedBitSet;

use super::graph::groups;
use crate::{Component, Library, LibraryId, Workspace};

/// For each library, all those that its clients see through it.
#[derive(Clone, Debug, Default)]
pub struct Visibility {
    required: Vec<FixedBitSet>,
    re_exported: Vec<FixedBitSet>,
}

/// A set is only as long as its last member needs, so a library that requires nothing costs nothing.
fn closures(
    libraries: &[Library],
    order: &[LibraryId],
    next: fn(&Library) -> &[LibraryId],
) -> Vec<FixedBitSet> {
    let mut sets = vec![FixedBitSet::new(); libraries.len()];
    for id in order {
        let mut set = FixedBitSet::new();
        for other in next(&libraries[id.0]) {
            set.union_with(&sets[other.0]);
            set.grow_and_insert(other.0);
        }
        sets[id.0] = set;
    }
    sets
}

impl Visibility {
    /// That of a workspace's libraries.
    pub fn new(workspace: &Workspace) -> Self {
        let libraries = &workspace.libraries;
        let order = groups(libraries).concat();
        Visibility {
            required: closures(libraries, &order, |library| &library.requires),
            re_exported: closures(libraries, &order, |library| &library.re_exports),
        }
    }

    /// Whether the modules of a component may name those of a library.
    pub fn sees(&self, component: &Component, library: LibraryId) -> bool {
        let sets = if component.sees_transitively {
            &self.required
        } else {
            &self.re_exported
        };
        let leads_there = |own: &LibraryId| *own == library || sets[own.0].contains(library.0);
        component.libraries.iter().any(leads_there)
    }

    /// Whether one library requires another, directly or not.
    pub fn requires(&self, client: LibraryId, library: LibraryId) -> bool {
        self.required[client.0].contains(library.0)
    }
}

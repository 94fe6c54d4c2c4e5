//! The names of the constructors that need more than the usual rules.
//!
//! The expected type may choose a constructor that is hidden, or not in scope at all. But a rule
//! builds its constraint before any type is known, and so it asks what a name could turn out to be.

use std::cell::RefCell;

use hashbrown::HashSet;
use sigla_syntax::{Symbol, Symbols};

use super::Store;
use super::entities::{Constructor, Entity, TypeDecl};

/// An index of the declarations in a store, and of those in the interfaces that it has read.
#[derive(Default)]
pub(crate) struct ConstructorIndex {
    /// The constructors that state their results.
    indexed: RefCell<HashSet<Symbol>>,
    /// The types other than `list` that have `::`, and so can be written in brackets.
    lists: RefCell<HashSet<Symbol>>,
}

/// A unit's part of the index, for its interface.
#[derive(Default, PartialEq)]
pub(crate) struct ConstructorNames {
    pub indexed: HashSet<Symbol>,
    pub lists: HashSet<Symbol>,
}

impl ConstructorIndex {
    pub(super) fn add_type(&self, symbols: &Symbols, decl: &TypeDecl) {
        let is_own = decl.manifest.is_none() && decl.place().is_some();
        for constructor in decl.constructors() {
            self.add_constructor(constructor);
            if is_own && constructor.arity == 2 && symbols.text(constructor.name) == "::" {
                self.lists.borrow_mut().insert(decl.name);
            }
        }
    }

    pub(super) fn add_constructor(&self, constructor: &Constructor) {
        if constructor.result.is_some() {
            self.indexed.borrow_mut().insert(constructor.name);
        }
    }

    pub fn add_unit(&self, names: &ConstructorNames) {
        self.indexed.borrow_mut().extend(&names.indexed);
        self.lists.borrow_mut().extend(&names.lists);
    }

    /// Whether some constructor of this name states its result.
    #[inline]
    pub fn may_be_indexed(&self, name: Symbol) -> bool {
        self.indexed.borrow().contains(&name)
    }

    /// Whether brackets can build nothing but a `list`.
    #[inline]
    pub fn has_only_list(&self) -> bool {
        self.lists.borrow().is_empty()
    }

    /// The names of the other types that they can build.
    pub fn other_lists(&self) -> HashSet<Symbol> {
        self.lists.borrow().clone()
    }
}

impl Store<'_> {
    /// Whether it is a constructor that states its result.
    pub fn is_indexed(&self, entity: Entity) -> bool {
        let constructor = match entity {
            Entity::Member(owner, index) => self
                .decl(owner)
                .and_then(|decl| decl.constructors().get(index as usize)),
            Entity::Extension(id) => Some(&self.extensions[id].constructor),
            _ => None,
        };
        constructor.is_some_and(|constructor| constructor.result.is_some())
    }
}

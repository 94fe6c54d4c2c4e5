//! What a module exports.

use std::hash::BuildHasherDefault;

use hashbrown::HashMap;
use sigla_syntax::Symbol;
use smallvec::SmallVec;

use crate::nearby::Nearby;

/// The kinds of thing that a name can denote. Names of different kinds never hide each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Namespace {
    /// Values and instance variables.
    Value,
    /// Type constructors.
    Type,
    /// Constructors of variants, and exceptions.
    Constructor,
    /// Fields of records.
    Field,
    /// Modules and functors.
    Module,
    /// Module types.
    ModuleType,
    /// Classes.
    Class,
    /// Class types.
    ClassType,
}

impl Namespace {
    /// Whether types choose among the meanings of a name, so that a hidden one still counts.
    pub(crate) fn is_overloaded(self) -> bool {
        matches!(self, Namespace::Constructor | Namespace::Field)
    }
}

/// A name in a namespace, as one word that is quick to hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    pub namespace: Namespace,
    pub name: Symbol,
}

impl std::hash::Hash for Key {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_usize((self.name.index() as usize) << 6 | (self.namespace as usize) << 3);
    }
}

/// Symbols are numbered in order of appearance, so names that a file defines one after another
/// get neighbouring slots.
pub(crate) type KeyMap<V> = HashMap<Key, V, BuildHasherDefault<Nearby>>;

impl std::fmt::Display for Namespace {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(match self {
            Namespace::Value => "value",
            Namespace::Type => "type",
            Namespace::Constructor => "constructor",
            Namespace::Field => "field",
            Namespace::Module => "module",
            Namespace::ModuleType => "module type",
            Namespace::Class => "class",
            Namespace::ClassType => "class type",
        })
    }
}

/// The names that a module exports, each with everything that it has denoted there.
#[derive(Clone, Debug)]
pub struct Shape<Id>(HashMap<Key, SmallVec<[Id; 1]>>);

impl<Id> Default for Shape<Id> {
    fn default() -> Self {
        Shape(HashMap::new())
    }
}

impl<Id: Copy> Shape<Id> {
    /// An empty shape with room for this many names.
    pub fn with_capacity(names: usize) -> Self {
        Shape(HashMap::with_capacity(names))
    }

    /// Adds a meaning of the name, which hides the earlier ones.
    pub fn export(&mut self, namespace: Namespace, name: Symbol, id: Id) {
        self.0.entry(Key { namespace, name }).or_default().push(id);
    }

    /// The last meaning of the name.
    pub fn lookup(&self, namespace: Namespace, name: Symbol) -> Option<Id> {
        self.0.get(&Key { namespace, name })?.last().copied()
    }

    /// Every meaning of the name, the last first.
    pub fn candidates(&self, namespace: Namespace, name: Symbol) -> impl Iterator<Item = Id> {
        self.0
            .get(&Key { namespace, name })
            .into_iter()
            .flatten()
            .rev()
            .copied()
    }

    /// The names of one kind, in no order.
    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = Symbol> {
        self.0
            .keys()
            .filter(move |key| key.namespace == namespace)
            .map(|key| key.name)
    }
}

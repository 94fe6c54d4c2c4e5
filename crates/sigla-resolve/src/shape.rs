//! What a module exports.

use hashbrown::HashMap;
use sigla_syntax::Symbol;
use smallvec::SmallVec;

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
}

pub(crate) const NAMESPACES: usize = 6;

impl std::fmt::Display for Namespace {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(["value", "type", "constructor", "field", "module", "module type"][*self as usize])
    }
}

/// The names that a module exports, each with everything that it has denoted there.
#[derive(Clone, Debug)]
pub struct Shape<Id>(HashMap<(Namespace, Symbol), SmallVec<[Id; 1]>>);

impl<Id> Default for Shape<Id> {
    fn default() -> Self {
        Shape(HashMap::new())
    }
}

impl<Id: Copy> Shape<Id> {
    /// Adds a meaning of the name, which hides the earlier ones.
    pub fn export(&mut self, namespace: Namespace, name: Symbol, id: Id) {
        self.0.entry((namespace, name)).or_default().push(id);
    }

    /// The last meaning of the name.
    pub fn lookup(&self, namespace: Namespace, name: Symbol) -> Option<Id> {
        self.candidates(namespace, name).next()
    }

    /// Every meaning of the name, the last first.
    pub fn candidates(&self, namespace: Namespace, name: Symbol) -> impl Iterator<Item = Id> {
        self.0.get(&(namespace, name)).into_iter().flatten().rev().copied()
    }

    /// The names of one kind, in no order.
    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = Symbol> {
        self.0.keys().filter(move |key| key.0 == namespace).map(|key| key.1)
    }
}

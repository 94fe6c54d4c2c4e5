//! Choices that hold for the life of a unifier.

use std::rc::Rc;

use sigla_abbrev::Cycles;

use crate::{Naming, Theory};

/// How a [`Unifier`](crate::Unifier) behaves.
#[derive(Clone)]
pub struct Options {
    pub(crate) cycles: Cycles,
    pub(crate) naming: Naming,
    pub(crate) node_limit: usize,
    pub(crate) theories: Vec<Rc<dyn Theory>>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            cycles: Cycles::Guarded,
            naming: Naming::Written,
            node_limit: 16_000_000,
            theories: Vec::new(),
        }
    }
}

impl Options {
    /// Which cyclic types are allowed.
    pub fn cycles(self, cycles: Cycles) -> Self {
        Options { cycles, ..self }
    }

    /// Which of a type's names schemes and decoded types keep.
    pub fn naming(self, naming: Naming) -> Self {
        Options { naming, ..self }
    }

    /// The most nodes that may be alive at once; 16 million by default. An eighth as many finished
    /// types may exist.
    pub fn node_limit(self, node_limit: usize) -> Self {
        Options {
            node_limit: node_limit.min(u32::MAX as usize / 2),
            ..self
        }
    }

    /// Compares the terms of one more sort modulo a theory.
    pub fn theory(mut self, theory: impl Theory + 'static) -> Self {
        self.theories.push(Rc::new(theory));
        self
    }
}

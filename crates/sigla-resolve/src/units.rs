//! What a resolver asks about the rest of a project.

use sigla_syntax::{Span, Symbol};

use crate::ModuleShape;

/// A compilation unit, numbered by whoever finds the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnitId(u32);

impl UnitId {
    /// The unit with this number.
    pub fn new(index: usize) -> Self {
        UnitId(index as u32)
    }

    /// Its number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which unit a name means.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Found {
    /// This one.
    Unit(UnitId),
    /// None. The prelude may still have a module of that name.
    Nothing,
    /// Several claim it. These are their files.
    Ambiguous(Vec<String>),
}

/// The other units, as one file sees them. All their names must be in the same table of symbols as
/// the file's.
pub trait Units {
    /// The unit of this name. It is asked only for names that nothing in the file binds, and makes
    /// no dependency.
    fn find(&self, name: Symbol) -> Found;

    /// What a unit exports, or [`ModuleShape::unknown`]. It is asked once, at the place of the
    /// first use.
    fn shape(&self, unit: UnitId, used_at: Span) -> ModuleShape;
}

/// For a file that stands alone.
#[derive(Clone, Copy, Debug)]
pub struct NoUnits;

impl Units for NoUnits {
    fn find(&self, _name: Symbol) -> Found {
        Found::Nothing
    }

    fn shape(&self, _unit: UnitId, _used_at: Span) -> ModuleShape {
        ModuleShape::unknown()
    }
}

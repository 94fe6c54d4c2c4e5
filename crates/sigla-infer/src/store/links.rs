//! The declarations that stand for, or come with, something else.

use super::declarations::Refs;
use super::openings::Opening;
use super::translation::Translation;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LinkOf<R: Refs> {
    None,
    /// It is `private [> ...]` or `private < ...; .. >`, and this abstract type is its tail.
    HasRow(R::Ctor),
    /// It is the tail of this private row type.
    Row(R::Ctor),
    /// It stands for this module type in the types of packed modules.
    Package(R::ModuleType),
    /// It is the type of a class's objects. This is `#c`, whose row is one more parameter.
    Class(R::Type),
    /// It is this type with a row of its own.
    Open(R::Ctor, Opening),
    /// It stands for the type of a class's objects while that class is being defined.
    Unfinished,
}

impl<R: Refs> LinkOf<R> {
    pub(super) fn translate<B: Refs>(self, t: &mut impl Translation<R, B>) -> LinkOf<B> {
        match self {
            Self::None => LinkOf::None,
            Self::HasRow(row) => LinkOf::HasRow(t.ctor(row)),
            Self::Row(owner) => LinkOf::Row(t.ctor(owner)),
            Self::Package(named) => LinkOf::Package(t.module_type(named)),
            Self::Class(open) => LinkOf::Class(t.ty(open)),
            Self::Open(owner, opening) => LinkOf::Open(t.ctor(owner), opening),
            Self::Unfinished => LinkOf::Unfinished,
        }
    }
}

//! What an analysis takes, and what it gives.

use crate::{Family, Member, Pattern};

/// One case of a match.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Case {
    /// What it matches.
    pub pattern: Pattern,
    /// Whether a guard may pass a value on to the later cases.
    pub is_guarded: bool,
    /// Whether it claims that no value reaches it.
    pub is_refutation: bool,
}

impl Case {
    /// An ordinary case without a guard.
    pub fn new(pattern: Pattern) -> Self {
        Case {
            pattern,
            is_guarded: false,
            is_refutation: false,
        }
    }
}

/// One part of a set of values. A set is its parts in prefix order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// Any value.
    Any,
    /// This form. Its parts follow.
    Form(Member),
    /// Any form of the family but some, with any parts.
    Other {
        /// The family.
        family: Family,
        /// The positions of the members that are left out.
        members: Vec<usize>,
    },
}

/// What is wrong with a match. `E` is an example of a value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings<E> {
    /// A value that reaches no case.
    pub missing: Option<E>,
    /// The positions of the cases that no value reaches.
    pub unused_cases: Vec<usize>,
    /// In the other cases, the outermost alternatives that no value takes.
    pub unused_alternatives: Vec<Pattern>,
    /// The refutation cases that some value reaches.
    pub reached: Vec<Reached<E>>,
    /// Whether the work has met its bound, of some two million steps. If so, nothing is known to be
    /// unused, and a value may be missing though none was found.
    pub has_given_up: bool,
}

/// A refutation case that is false.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reached<E> {
    /// Its position.
    pub case: usize,
    /// A value that reaches it.
    pub example: E,
}

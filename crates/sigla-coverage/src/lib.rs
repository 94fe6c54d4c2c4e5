//! Which values some patterns miss, and which patterns no value reaches. The method is that of
//! Maranget, *Warnings for Pattern Matching*, with all the questions asked in one pass.
//!
//! Nothing here knows of a language. A *family* is the forms that the values at one position can
//! have, such as the variants of an enum. A pattern is a tree of their *members*. This is Rust:
//!
//! ```text
//! match reply {
//!     Some(true) => ..,
//!     None => ..,
//!     Some(true) if again => ..,
//! }
//! ```
//!
//! ```
//! use sigla_coverage::{Case, Patterns, Piece};
//!
//! let mut patterns = Patterns::new();
//! // Each member has a number of parts: `None` has none, and `Some` has one.
//! let option = patterns.family([0, 1]);
//! let bool = patterns.family([0, 0]);
//!
//! let yes = patterns.form(bool.member(1), Vec::new())?;
//! let some_yes = patterns.form(option.member(1), vec![yes])?;
//! let none = patterns.form(option.member(0), Vec::new())?;
//!
//! let mut guarded = Case::new(some_yes);
//! guarded.is_guarded = true;
//! let findings = patterns.analyse(&[Case::new(some_yes), Case::new(none), guarded]);
//!
//! assert_eq!(findings.unused_cases, [2]);
//! // `Some`, with any `bool` but `true`.
//! let not_true = Piece::Other { family: bool, members: vec![1] };
//! assert_eq!(findings.missing, Some(vec![Piece::Form(option.member(1)), not_true]));
//! # Ok::<(), sigla_coverage::Malformed>(())
//! ```
//!
//! Strings and numbers are an [open family](Patterns::open_family), with a member for each constant
//! that is written. Where types can rule a value out, as empty types and GADTs do,
//! [`Patterns::analyse_typed`] asks the caller about each set of values that it finds.
//!
//! The problem is NP-hard, so the work has a bound. See [`Findings::has_given_up`].

mod closing;
mod findings;
mod patterns;
mod rows;
mod split;
#[cfg(test)]
mod tests;

pub use findings::{Case, Findings, Piece, Reached};
pub use patterns::{Family, Malformed, Member, Pattern, Patterns};

/// Runs one step of a recursion, on a new segment of stack if little is left.
fn deep<R>(step: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}

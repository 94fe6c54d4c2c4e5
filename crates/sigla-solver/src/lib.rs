//! ML unification and generalisation, with abbreviations that are expanded only when they must be.
//!
//! The [`Unifier`] follows Rémy's *Extension of ML Type System with a Sorted Equational Theory on
//! Types* for levels and theories, and his *Abbreviations, unification, and type inference* for
//! views. Use it directly through [`Backend`], or give it to a [`Solver`] and write constraints.
//!
//! ```
//! use std::rc::Rc;
//! use sigla_abbrev::{Declaration, Types};
//! use sigla_solver::{Backend, Options, Unifier};
//!
//! let types = Rc::new(Types::new());
//! let arrow = types.declare(Declaration::new("fn", 2));
//! let mut unifier = Unifier::new(Rc::clone(&types), Options::default());
//!
//! unifier.enter();
//! let (param, result) = (unifier.fresh(), unifier.fresh());
//! let identity = unifier.apply(arrow, &[param, result])?;
//! unifier.unify(param, result)?;
//! let scheme = unifier.generalise(identity)?;
//!
//! assert_eq!(types.display(scheme).to_string(), "fn('a, 'a)");
//! # Ok::<(), sigla_solver::Failure>(())
//! ```

mod backend;
mod build;
mod decode;
mod equations;
mod graph;
mod helpers;
mod knots;
mod levels;
mod naming;
mod observe;
mod options;
mod print;
mod relate;
mod theories;
mod theory;
mod unify;
mod weak;

pub use graph::Unifier;
pub use naming::{Naming, synonyms};
pub use observe::MultiEquation;
pub use options::Options;
pub use print::{Notation, Phrase, Printer};
pub use sigla_constraint::{
    Backend, Cause, Failure, LabelClash, Node, Purpose, Refinement, Solver,
};
pub use theories::rows::{Label, Rows};
pub use theories::tags::{Bounds, Tag, Tags};
pub use theories::universals::Universals;
pub use theory::{Collision, Mutation, Theory, View};

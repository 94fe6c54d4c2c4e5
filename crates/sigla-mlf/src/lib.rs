//! First-class polymorphism with principal types: graphic MLF, after Rémy and Yakobowski.
//!
//! A type is a term graph with a binding tree. A [`Graph`] unifies such types in three steps:
//! first-order unification, rebinding at least common ancestors, and a check of permissions. It is
//! a [`Backend`], so the constraints that the ML solver takes also run on it; each `let` is a
//! generalisation node, and each use of a name an instantiation edge.
//!
//! ```
//! use std::rc::Rc;
//! use sigla_abbrev::{Declaration, Types};
//! use sigla_mlf::{Backend, Graph, Polytypes};
//!
//! let types = Rc::new(Types::new());
//! let (arrow, int) = (types.declare(Declaration::new("fn", 2)), types.generic(types.declare(Declaration::new("int", 0))));
//! let poly = Polytypes::new(&types);
//! let a = poly.variable(&types);
//! let identity = poly.forall(&types, a, None, types.apply(arrow, &[a, a])?);
//! let successor = types.apply(arrow, &[int, int])?;
//!
//! let mut graph = Graph::new(types, poly);
//! let (flexible, rigid) = (graph.instantiate(identity)?, graph.build(identity, &mut [])?);
//! let on_integers = graph.build(successor, &mut [])?;
//! assert!(graph.unify(rigid, on_integers).is_err());
//! assert!(graph.unify(flexible, on_integers).is_ok());
//! # Ok::<(), sigla_mlf::Failure>(())
//! ```

mod backend;
mod build;
mod draw;
mod fold;
mod graph;
mod instance;
mod read;
mod restrict;
mod syntax;
mod unify;
mod witness;

pub use graph::Graph;
pub use instance::{Forbidden, Permission};
pub use sigla_constraint::{Backend, Cause, Failure, Node, Purpose};
pub use syntax::{Polytypes, Quantifier};
pub use witness::Step;

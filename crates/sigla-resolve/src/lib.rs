//! Binds OCaml's names to ids of the client's choosing.
//!
//! What a name means in OCaml can depend on types: on a functor's result, or on the record that a field is taken from.
//! So names are not resolved in a pass of their own. The type checker asks a [`Scope`] as it goes.
//!
//! ```
//! use sigla_resolve::{Namespace, Scope};
//! use sigla_syntax::Arena;
//!
//! let x = Arena::new().intern("x");
//! let mut scope = Scope::new();
//! scope.bind(Namespace::Field, x, "point.x");
//! let outer = scope.mark();
//! scope.bind(Namespace::Field, x, "label.x");
//! assert_eq!(scope.candidates(Namespace::Field, x).collect::<Vec<_>>(), ["label.x", "point.x"]);
//!
//! scope.restore(outer);
//! assert_eq!(scope.lookup(Namespace::Field, x), Some("point.x"));
//! ```

mod order;
mod recursion;
mod scope;
mod shape;
mod suggest;

pub use order::independent_groups;
pub use recursion::{ill_founded, pattern_names};
pub use scope::{Mark, Scope};
pub use shape::{Namespace, Shape};
pub use suggest::nearest;

//! Name resolution for OCaml, with no type inference.
//!
//! A [`Resolver`] takes a file's tree and the shapes of other units. It finds what each name means,
//! what the file exports, which units it needs, and its scope errors.
//!
//! ```
//! use sigla_resolve::{NoUnits, Resolver, UnitId};
//! use sigla_syntax::Arena;
//! use sigla_syntax::ast::{ExprKind, ItemKind};
//!
//! let source = "module M = struct let answer = 42 end open M ;; answer";
//! let arena = Arena::new();
//! let items = arena.parse_structure(source.as_bytes()).items;
//! let names = Resolver::new(arena.symbols(), UnitId::new(0), &NoUnits).resolve(items);
//! assert!(names.errors().is_empty());
//!
//! let ItemKind::Eval(last) = items[2].kind else { panic!() };
//! let ExprKind::Var(path) = last.kind else { panic!() };
//! let definition = names.meaning(path.name()).and_then(|id| names.binding(id)?.definition()).unwrap();
//! assert_eq!(definition.span.start() as usize, source.find("answer").unwrap());
//! ```
//!
//! Two things wait for types, and a [`Binding`] says so. Types choose among the fields or
//! constructors of one name, which are its [candidates](Resolution::candidates). And a name under a
//! module whose signature is only inferred has no [definition](Binding::definition).
//!
//! [`Scope`] and [`Shape`] are tables for those who walk a tree themselves.

mod doubt;
mod error;
mod module_shape;
mod nearby;
mod order;
mod predefined;
mod recursion;
mod resolution;
mod resolver;
mod scope;
mod shape;
mod suggest;
mod units;

pub use error::{Error, ErrorKind};
pub use module_shape::{Definition, ModuleShape};
pub use order::independent_groups;
pub use predefined::predefined;
pub use recursion::{Storage, ill_founded, ill_founded_in, pattern_names};
pub use resolution::{Binding, BindingId, Origin, Resolution};
pub use resolver::Resolver;
pub use scope::{Mark, Scope};
pub use shape::{Namespace, Shape};
pub use suggest::{did_you_mean, nearest};
pub use units::{Found, NoUnits, UnitId, Units};

/// Runs one step of a recursion whose depth follows the input, on a new stack segment if this one
/// is nearly full.
#[inline]
fn deep<R>(step: impl FnOnce() -> R) -> R {
    #[cold]
    #[inline(never)]
    fn on_new_segment<R>(step: impl FnOnce() -> R) -> R {
        stacker::grow(4 << 20, step)
    }

    match stacker::remaining_stack() {
        Some(bytes) if bytes >= 128 << 10 => step(),
        _ => on_new_segment(step),
    }
}

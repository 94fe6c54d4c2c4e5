//! OCaml's typing rules. Each construct is one function, which states its constraint and its elaboration together.
//!
//! Most programs want the `sigla` crate, which wraps this one with files and a standard library.
//!
//! ```
//! use sigla_infer::{FileId, Library, Options, Unit, infer};
//! use sigla_syntax::Arena;
//!
//! struct Nothing;
//!
//! impl Library for Nothing {
//!     fn interface(&self, _unit: &str) -> Option<(FileId, Vec<u8>)> {
//!         None
//!     }
//! }
//!
//! let arena = Arena::new();
//! let parsed = arena.parse_structure(b"let twice f x = f (f x)");
//! let unit = Unit::new("Main").implementation(FileId::new(0), parsed.items);
//! let inferred = infer(&arena, &Nothing, &Options::default(), &[unit]);
//! assert_eq!(inferred.signatures[0].1, "val twice : ('a -> 'a) -> 'a -> 'a\n");
//! ```

mod checker;
mod diagnostic;
mod elaborate;
mod entities;
mod lookup;
mod modules;
mod options;
mod predefined;
mod print;
mod rules;
mod types;
mod units;

pub use diagnostic::{Code, Diagnostic, FileId, Kind, Label};
pub use options::{Abbrev, Observe, Options};
pub use units::{Inferred, Library, Unit, infer};

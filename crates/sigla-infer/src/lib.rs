//! OCaml's typing rules. Each construct is one function, which states its constraint and its
//! elaboration together.
//!
//! A [`Job`] checks one file. It takes the file's tree, its resolved names, and the [`Interface`]
//! of each unit that it uses, and gives the file's own interface, its errors and its System F.
//!
//! ```
//! use std::sync::Arc;
//!
//! use sigla_infer::{FileId, Interface, Interfaces, Job, Options, UnitName};
//! use sigla_resolve::{NoUnits, Resolver, UnitId};
//! use sigla_syntax::Arena;
//!
//! struct Alone;
//!
//! impl Interfaces for Alone {
//!     fn interface(&self, _: UnitId) -> Arc<Interface> {
//!         unreachable!("no name was resolved to another unit")
//!     }
//!
//!     fn find(&self, _: &str) -> Option<UnitId> {
//!         None
//!     }
//!
//!     fn name(&self, _: UnitId) -> UnitName {
//!         UnitName::new("Main".into(), None)
//!     }
//! }
//!
//! let arena = Arena::new();
//! let unit = UnitId::new(0);
//! let parsed = arena.parse_structure(b"let twice f x = f (f x)");
//! let names = Resolver::new(arena.symbols(), unit, &NoUnits).resolve(parsed.items);
//!
//! let options = Options::default();
//! let job = Job::new(arena.symbols(), &options, &Alone, unit, FileId::new(0));
//! let checked = job.check([(parsed, names)]);
//! assert_eq!(checked.signature, "val twice : ('a -> 'a) -> 'a -> 'a\n");
//! assert!(checked.interface.is_some());
//! ```
//!
//! [`find_fixes`] gives a file's errors their fixes, by checking edited copies of it.
//!
//! [`infer`] resolves and checks several trees at one call, on one thread. Most programs want the
//! `sigla` crate, which adds files, folders, threads and a standard library.

mod copies;
mod diagnostic;
mod elaborate;
mod errors;
mod exchange;
mod judgements;
mod lookup;
mod matching;
mod modules;
mod names;
mod options;
mod pass;
mod print;
mod rules;
mod store;
mod types;
mod units;

pub use diagnostic::{Code, Diagnostic, Edit, FileId, Fix, Kind, Label, Warning, WarningFlag};
pub use elaborate::Linker;
pub use errors::mended::{Trials, find_fixes};
pub use exchange::{Interface, Interfaces};
pub use options::{Abbrev, Observe, Options};
pub use pass::{Checked, Job, Piece};
pub use store::UnitName;
pub use units::{Inferred, Library, Unit, infer};

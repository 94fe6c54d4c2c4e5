//! Infers principal types for OCaml source, and elaborates it to System F that an independent
//! checker verifies.
//!
//! ```
//! use sigla::{Options, Session};
//!
//! let mut options = Options::default();
//! options.elaborate = true;
//! let mut session = Session::new(options);
//! let file = session.add_file("names.ml", "type name = string\nlet greet (who : name) = \"Hello, \" ^ who");
//!
//! let outcome = session.run();
//! assert!(outcome.diagnostics().is_empty());
//! assert_eq!(outcome.signature(file), Some("type name = string\nval greet : name -> string\n"));
//! assert!(outcome.program().is_some());
//! ```
//!
//! [`Session::add_project`] takes a whole dune project, with no build.
//!
//! A [`Project`] checks the same files again after an edit, and redoes only what the edit affects.
//!
//! The default feature `cli` builds the `sigla` binary. A library user turns it off.

mod catalog;
mod expansion;
mod explain;
mod inputs;
mod outcome;
mod preprocess;
mod progress;
mod project;
mod run;
mod session;
mod source;
mod summary;
mod system_f;
mod unknown;

pub use catalog::holds_sources;
pub use explain::{explain, explain_warning};
pub use outcome::{Outcome, Stats};
pub use progress::Progress;
pub use project::Project;
pub use session::{Limits, Session};
pub use sigla_infer::{
    Abbrev, Code, Diagnostic, Edit, FileId, Fix, Kind, Label, Observe, Options, Warning,
    WarningFlag,
};
pub use sigla_syntax::Span;
pub use sigla_systemf as systemf;
pub use source::{Position, Source};
pub use summary::{Gap, Summary};

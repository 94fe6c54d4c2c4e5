//! Reads a dune project into plain data, with no build and without running any program of the
//! project's.
//!
//! A [`Workspace`] has a [`Component`] for each library, executable and test: its modules with their
//! files, its flags, its preprocessors and its libraries. Those are the project's own, or installed
//! ones, or [unknown](Absence).
//!
//! ```
//! use sigla_dune::{Installation, RealDisk, Workspace};
//!
//! let root = tempfile::tempdir()?;
//! for (name, text) in [
//!     ("dune-project", "(lang dune 3.0)"),
//!     ("dune", "(library (name shapes) (flags :standard -open Base) (libraries base))"),
//!     ("point.ml", "type t = int * int"),
//! ] {
//!     std::fs::write(root.path().join(name), text)?;
//! }
//!
//! let workspace = Workspace::read(root.path(), &Installation::none(), &RealDisk);
//! assert!(workspace.errors.is_empty());
//! let shapes = &workspace.components[0];
//! assert_eq!(shapes.wrapper.as_deref(), Some("Shapes"));
//! assert_eq!(shapes.modules[0].name, "Point");
//! assert_eq!(shapes.flags.opens, ["Base"]);
//! assert_eq!(workspace.library(shapes.libraries[0]).name, "base");
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! [`Installation::find`] locates the compiler and its libraries, [`find_root`] the project around a
//! folder, and [`Visibility`] says which libraries a component may name.

mod components;
mod disk;
mod error;
mod installed;
mod language;
mod libraries;
mod model;
mod reader;
mod rules;
mod tree;

pub use disk::{Disk, Listing, RealDisk, normalise, relative};
pub use error::{Error, ErrorKind, Place};
pub use installed::Installation;
pub use libraries::Visibility;
pub use model::*;
pub use tree::find_root;

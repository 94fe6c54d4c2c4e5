//! A lexer and parser for OCaml 4.13. It recovers after an error, and allocates the [tree](ast) in an arena.
//!
//! ```
//! use sigla_syntax::{Arena, ast::ItemKind};
//!
//! let arena = Arena::new();
//! let parsed = arena.parse_structure(b"let broken = (1 +\nlet whole = 2");
//! assert_eq!(parsed.errors.len(), 1);
//! assert!(matches!(parsed.items.last().map(|item| item.kind), Some(ItemKind::Let(_))));
//! ```
//!
//! Attributes are dropped, but for their names on type definitions and value declarations.
//! Sugar is removed where OCaml's own parser removes it: `a + b` and `a.(i)` are applications.

mod arena;
pub mod ast;
mod error;
mod lex;
mod parse;

pub use arena::{Arena, Parsed, Symbol};
pub use error::{Error, ErrorKind, Span};

//! A lexer and parser for OCaml 4.13. It recovers after an error, and allocates the [tree](ast) in
//! an arena.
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
//! A [`Visitor`](visit::Visitor) walks a tree, and a [`Reader`] parses a large file a few items at
//! a time. [Attributes](ast::Attribute) are listed at the root of the tree, each with the phrase
//! that it belongs to. Sugar is removed where OCaml's own parser removes it: `a + b` and `a.(i)`
//! are applications.

mod arena;
pub mod ast;
mod error;
mod lex;
mod parse;
mod reader;
mod symbols;
pub mod visit;

pub use arena::{Arena, Parsed};
pub use error::{Error, ErrorKind, Span};
pub use lex::token_spans;
pub use reader::Reader;
pub use symbols::{Symbol, Symbols};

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

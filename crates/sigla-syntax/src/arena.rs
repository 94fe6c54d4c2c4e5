//! Where trees and names live.

use std::cell::RefCell;

use bumpalo::Bump;
use lasso::{Key, Rodeo, Spur};

use crate::Error;
use crate::ast::Item;
use crate::lex::Kind;
use crate::parse::Parser;

/// An interned name. Symbols of one [`Arena`] are equal exactly when their texts are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(Spur);

impl Symbol {
    /// Symbols are numbered from 0, in order of first appearance.
    #[inline]
    pub fn index(self) -> u32 {
        self.0.into_usize() as u32
    }

    /// The inverse of [`Symbol::index`].
    pub fn from_index(index: u32) -> Self {
        Symbol(Spur::try_from_usize(index as usize).unwrap_or_default())
    }
}

/// Owns syntax trees, and the names that they share.
pub struct Arena {
    pub(crate) bump: Bump,
    names: RefCell<Rodeo<Spur, hashbrown::DefaultHashBuilder>>,
    pub(crate) depth_limit: u32,
}

/// A file's tree, as much of it as could be read, with all its errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parsed<'s> {
    /// The items. One that could not be read is [`Broken`](crate::ast::ItemKind::Broken).
    pub items: &'s [Item<'s>],
    /// The errors, in order of position.
    pub errors: Vec<Error>,
}

impl Default for Arena {
    fn default() -> Self {
        Self::new()
    }
}

impl Arena {
    /// An empty arena. Phrases may nest 250,000 deep.
    pub fn new() -> Self {
        let mut names = Rodeo::with_hasher(Default::default());
        // The lexer tells a keyword by its index.
        Kind::FIXED.iter().for_each(|&(text, _)| _ = names.get_or_intern_static(text));
        Arena { bump: Bump::new(), names: RefCell::new(names), depth_limit: 250_000 }
    }

    /// Sets how deep phrases may nest.
    pub fn depth_limit(self, depth_limit: u32) -> Self {
        Arena { depth_limit, ..self }
    }

    /// Moves a node into the arena, for trees that are built rather than parsed.
    pub fn alloc<T: Copy>(&self, node: T) -> &T {
        self.bump.alloc(node)
    }

    /// The symbol for a text.
    #[inline]
    pub fn intern(&self, text: &str) -> Symbol {
        Symbol(self.names.borrow_mut().get_or_intern(text))
    }

    /// The text of a symbol.
    pub fn text(&self, symbol: Symbol) -> String {
        self.names.borrow().try_resolve(&symbol.0).unwrap_or_default().to_string()
    }

    /// Parses an implementation (`.ml`). Bytes outside ASCII are allowed in strings and comments.
    pub fn parse_structure(&self, source: &[u8]) -> Parsed<'_> {
        Parser::new(self, source).file(false)
    }

    /// Parses an interface (`.mli`).
    pub fn parse_signature(&self, source: &[u8]) -> Parsed<'_> {
        Parser::new(self, source).file(true)
    }
}

//! Where trees live.

use bumpalo::Bump;

use crate::ast::{Attribute, Item, Owner};
use crate::{Error, Reader, Span, Symbol, Symbols};

/// Owns syntax trees, and the names that they share.
pub struct Arena {
    pub(crate) bump: Bump<8>,
    symbols: Symbols,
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
    /// Every attribute, in order of the place of what it is attached to.
    pub attributes: &'s [Attribute<'s>],
}

impl<'s> Parsed<'s> {
    /// The attributes of one phrase, in the order written. [`Owner`] says which span stands for
    /// each kind of phrase.
    pub fn attributes_of(
        &self,
        owner: Owner,
        span: Span,
    ) -> impl Iterator<Item = &'s Attribute<'s>> + use<'s> {
        let first = self
            .attributes
            .partition_point(|attribute| attribute.owner_span < span);
        self.attributes[first..]
            .iter()
            .take_while(move |attribute| attribute.owner_span == span)
            .filter(move |attribute| attribute.owner == owner)
    }
}

impl Default for Arena {
    fn default() -> Self {
        Self::new()
    }
}

impl Arena {
    /// An empty arena. Phrases may nest 250,000 deep.
    pub fn new() -> Self {
        Self::sharing(&Symbols::new())
    }

    /// An empty arena whose names are those of other arenas too.
    pub fn sharing(symbols: &Symbols) -> Self {
        Arena {
            bump: Bump::with_min_align(),
            symbols: symbols.clone(),
            depth_limit: 250_000,
        }
    }

    /// Its table of names.
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// Sets how deep phrases may nest.
    pub fn depth_limit(self, depth_limit: u32) -> Self {
        Arena {
            depth_limit,
            ..self
        }
    }

    /// Moves a node into the arena, for trees that are built rather than parsed.
    pub fn alloc<T: Copy>(&self, node: T) -> &T {
        self.bump.alloc(node)
    }

    /// The symbol for a text.
    #[inline]
    pub fn intern(&self, text: &str) -> Symbol {
        self.symbols.intern(text)
    }

    /// The text of a symbol.
    pub fn text(&self, symbol: Symbol) -> String {
        self.symbols.text(symbol).to_string()
    }

    /// Parses an implementation (`.ml`). Bytes outside ASCII are allowed in strings and comments.
    pub fn parse_structure(&self, source: &[u8]) -> Parsed<'_> {
        Reader::structure(&self.symbols, source).read(self, usize::MAX)
    }

    /// Parses an interface (`.mli`).
    pub fn parse_signature(&self, source: &[u8]) -> Parsed<'_> {
        Reader::signature(&self.symbols, source).read(self, usize::MAX)
    }
}

//! Interned names.

use std::sync::Arc;

use lasso::{Key, Spur, ThreadedRodeo};

use crate::lex::Kind;

/// An interned name. Symbols of one table of [`Symbols`] are equal exactly when their texts are.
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

/// A table of names. Its clones are the same table, so the files of a project can share it across threads.
///
/// With several threads the order of first appearance varies from run to run, so no output should depend on it.
#[derive(Clone)]
pub struct Symbols(Arc<ThreadedRodeo<Spur, hashbrown::DefaultHashBuilder>>);

impl Default for Symbols {
    fn default() -> Self {
        Self::new()
    }
}

impl Symbols {
    /// A new table.
    pub fn new() -> Self {
        let table = ThreadedRodeo::with_hasher(Default::default());
        // The lexer tells a keyword by its index.
        for &(text, _) in Kind::FIXED {
            table.get_or_intern_static(text);
        }
        Symbols(Arc::new(table))
    }

    /// The symbol for a text.
    #[inline]
    pub fn intern(&self, text: &str) -> Symbol {
        Symbol(self.0.get_or_intern(text))
    }

    /// The text of a symbol.
    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        self.0.try_resolve(&symbol.0).unwrap_or_default()
    }
}

//! Interned names.

use std::sync::{Arc, Mutex, PoisonError};

use lasso::{Key, Rodeo, Spur};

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

/// A table of names. Its clones are the same table, so the files of a project can share it across
/// threads.
///
/// With several threads the order of first appearance varies from run to run, so no output should
/// depend on it.
#[derive(Clone)]
pub struct Symbols(Arc<Table>);

struct Table {
    interner: Mutex<Rodeo<Spur, hashbrown::DefaultHashBuilder>>,
    /// The same texts, which can be read without the lock.
    texts: boxcar::Vec<Box<str>>,
}

impl Default for Symbols {
    fn default() -> Self {
        Self::new()
    }
}

impl Symbols {
    /// A new table.
    pub fn new() -> Self {
        let interner = Mutex::new(Rodeo::with_hasher(Default::default()));
        let symbols = Symbols(Arc::new(Table {
            interner,
            texts: boxcar::Vec::new(),
        }));
        // The lexer tells a keyword by its index.
        for &(text, _) in Kind::FIXED {
            symbols.intern(text);
        }
        symbols
    }

    /// The symbol for a text.
    #[inline]
    pub fn intern(&self, text: &str) -> Symbol {
        let Table { interner, texts } = &*self.0;
        let mut interner = interner.lock().unwrap_or_else(PoisonError::into_inner);
        let known = interner.len();
        let symbol = Symbol(interner.get_or_intern(text));
        if interner.len() > known {
            texts.push(text.into());
        }
        symbol
    }

    /// The text of a symbol.
    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        self.0
            .texts
            .get(symbol.index() as usize)
            .map_or("", |text| text)
    }
}

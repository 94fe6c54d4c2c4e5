//! Written types: expressions, definitions and declarations.

mod declarations;
mod define;
mod install;
mod representation;
mod solve;
mod stated;
mod translate;

use std::cell::RefCell;

pub(crate) use define::Target;
pub(crate) use solve::Numbering;
pub(crate) use stated::Stated;
pub(crate) use translate::{Grammar, Polytype, Translator, Universal};

use crate::names::Names;
use crate::report::Reporter;
use crate::store::Store;

/// Turns written types into the store's types and declarations.
#[derive(Clone, Copy)]
pub(crate) struct Definer<'s> {
    pub store: &'s Store<'s>,
    pub report: &'s Reporter<'s>,
    pub names: &'s Names<'s>,
    pub grammar: &'s dyn Grammar,
    /// Where the analysis of each definition goes, if it is wanted.
    pub analyses: Option<&'s RefCell<String>>,
}

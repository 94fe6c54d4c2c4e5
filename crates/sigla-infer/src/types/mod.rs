//! Written types: expressions, definitions and declarations.

mod attributes;
mod classes;
mod constrained;
mod declarations;
mod define;
mod indexed;
mod install;
mod mentions;
mod methods;
mod packages;
mod representation;
mod siblings;
mod solve;
mod stated;
mod translate;
mod variants;
mod written;

use std::cell::RefCell;

pub(crate) use self::attributes::builtin_name;
pub(crate) use self::classes::{SolvedClass, unfinished_name};
pub(crate) use self::define::{Target, member_names};
pub(crate) use self::mentions::SolvedMentions;
pub(crate) use self::solve::Numbering;
pub(crate) use self::stated::Stated;
pub(crate) use self::translate::{Grammar, Polytype, Translator};
pub(crate) use self::written::{Written, variable_name};
use crate::copies::Copier;
use crate::errors::found::Reporter;
use crate::errors::worded::Wording;
use crate::judgements::Judge;
use crate::names::Names;
use crate::store::Store;

/// Turns written types into the store's types and declarations.
#[derive(Clone, Copy)]
pub(crate) struct Definer<'s> {
    pub store: &'s Store<'s>,
    pub judge: Judge<'s>,
    pub copier: Copier<'s>,
    pub wording: Wording<'s>,
    pub mentions: &'s SolvedMentions,
    pub report: &'s Reporter<'s>,
    pub names: &'s Names<'s>,
    pub grammar: &'s dyn Grammar,
    /// Where the analysis of each definition goes, if it is wanted.
    pub analyses: Option<&'s RefCell<String>>,
}

//! The judgements on finished types and declarations. They read the store, and report nothing.
//!
//! Each is a method of [`Judge`], since they need each other: equality under a local equation asks
//! what is injective, and injectivity asks what is equal. Each keeps its own state.

mod claims;
mod classes;
mod compatibility;
mod equality;
mod groups;
mod layout;
mod private_rows;
mod subtyping;
mod variance;

use std::rc::Rc;

use sigla_abbrev::Types;
use sigla_solver::Backend;

pub(crate) use self::compatibility::PatternRefinement;
use self::equality::Equality;
pub(crate) use self::subtyping::Subtyping;
use self::variance::Settled;
use crate::store::Store;

/// What the judgements keep for one unit.
pub(crate) struct Judgements {
    equality: Equality,
    variance: Settled,
}

/// The judgements on one store.
#[derive(Clone, Copy)]
pub(crate) struct Judge<'j> {
    pub store: &'j Store<'j>,
    state: &'j Judgements,
}

impl Judgements {
    /// `quantified` compares the types that differ only in how their quantifiers are written, where there
    /// are such.
    pub fn new(
        types: &Rc<Types>,
        engine: sigla_solver::Options,
        quantified: Option<Box<dyn Backend>>,
    ) -> Self {
        Judgements {
            equality: Equality::new(types, engine, quantified),
            variance: Settled::default(),
        }
    }

    pub fn on<'j>(&'j self, store: &'j Store<'j>) -> Judge<'j> {
        Judge { store, state: self }
    }
}

//! Copies of signatures under a substitution. They give a meaning to the use of a module type, to the
//! application of a functor, to `include` and to `with`.

mod aliases;
mod applications;
mod avoidance;
mod components;
mod instances;
mod modules;
mod private_rows;
mod recursive;
mod substitution;
mod types;

use std::cell::{Cell, RefCell};

use hashbrown::HashMap;
use sigla_abbrev::Ctor;
use sigla_constraint::Solver;
use sigla_syntax::Symbol;

pub(crate) use self::aliases::Aliases;
pub(crate) use self::avoidance::{Hidden, Loss};
pub(crate) use self::modules::{Edit, Mode};
use self::recursive::Batch;
pub(crate) use self::substitution::{Findings, Substitution};
use crate::judgements::{Judge, Judgements};
use crate::store::{Instance, ModuleId, ModuleTypeId, Opener, Store};

/// What the copies keep for one unit.
pub(crate) struct Copies<'u> {
    judgements: &'u Judgements,
    /// A copy of a value has what the weak variables of its scheme have become.
    solver: &'u Solver,
    /// Set while recursive modules are copied.
    batch: RefCell<Option<Batch>>,
    /// What the tail of a private row type is, in a type that implements it.
    rows: RefCell<HashMap<(Ctor, Ctor), Ctor>>,
    with_aliases: RefCell<HashMap<(ModuleTypeId, Aliases), bool>>,
    cyclic: Cell<Option<Symbol>>,
}

/// Makes copies in one store.
#[derive(Clone, Copy)]
pub(crate) struct Copier<'c> {
    pub store: &'c Store<'c>,
    state: &'c Copies<'c>,
}

impl<'u> Copies<'u> {
    pub fn new(judgements: &'u Judgements, solver: &'u Solver) -> Self {
        Copies {
            judgements,
            solver,
            batch: RefCell::default(),
            rows: RefCell::default(),
            with_aliases: RefCell::default(),
            cyclic: Cell::new(None),
        }
    }

    pub fn on<'c>(&'c self, store: &'c Store<'c>) -> Copier<'c> {
        Copier { store, state: self }
    }
}

impl Opener for Copies<'_> {
    fn open(&self, store: &Store, module: ModuleId, instance: Instance) {
        self.on(store).open(module, instance);
    }
}

impl<'c> Copier<'c> {
    fn judge(&self) -> Judge<'c> {
        self.state.judgements.on(self.store)
    }

    /// A type that the application of some functor has made cyclic, since this was last asked.
    pub fn take_cyclic(&self) -> Option<Symbol> {
        self.state.cyclic.take()
    }
}

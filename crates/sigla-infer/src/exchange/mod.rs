//! The exchange of declarations between units: from a store to its unit's interface, and from other
//! units' interfaces to the store.

mod export;
mod import;
mod interface;
mod translation;

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use elsa::FrozenMap;
use hashbrown::{DefaultHashBuilder, HashMap};
use sigla_abbrev::Error;
use sigla_resolve::UnitId;

pub(crate) use self::export::Exported;
pub use self::interface::{Interface, Interfaces};
use crate::store::{Address, Cause, Extension, Id, Module, ModuleType, Store, Value};

type Known<T> = RefCell<HashMap<Address, Id<T>>>;

/// What one unit has imported so far.
pub(crate) struct Exchange<'u> {
    source: &'u dyn Interfaces,
    interfaces: FrozenMap<UnitId, Arc<Interface>, DefaultHashBuilder>,
    values: Known<Value>,
    extensions: Known<Extension>,
    modules: Known<Module>,
    module_types: Known<ModuleType>,
    causes: Known<Cause>,
    /// Whether some interface that has been read has a broken part, or refers to one that may.
    reaches_cause: Cell<bool>,
    fault: OnceCell<Error>,
}

impl<'u> Exchange<'u> {
    pub fn new(source: &'u dyn Interfaces) -> Self {
        Exchange {
            source,
            interfaces: FrozenMap::default(),
            values: Known::default(),
            extensions: Known::default(),
            modules: Known::default(),
            module_types: Known::default(),
            causes: Known::default(),
            reaches_cause: Cell::new(false),
            fault: OnceCell::new(),
        }
    }

    /// Whether anything is broken in the store, or in an interface that it can reach.
    pub fn may_reach_cause(&self, store: &Store) -> bool {
        store.causes.len() > 0 || self.reaches_cause.get()
    }

    /// A fault of Sigla's in carrying a type between units.
    pub fn fault(&self) -> Option<&Error> {
        self.fault.get()
    }

    fn or_fault<T>(&self, outcome: Result<T, Error>) -> Option<T> {
        outcome.map_err(|error| self.fault.set(error)).ok()
    }
}

//! What a short name would mean to the reader at the place where a type is printed.
//!
//! It has no say in what a program means. It follows only types, modules and module types.

use std::cell::{Cell, RefCell};

use hashbrown::HashSet;
use sigla_resolve::{Mark, Namespace, Scope};
use sigla_syntax::Symbol;

use crate::store::{Component, Entity, ModuleId, Store};

#[derive(Clone, Copy)]
struct Bound {
    entity: Entity,
    /// How many modules were open when it was defined. The later ones hide it.
    opens: usize,
}

/// The names that were visible at some moment.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    bound: Mark,
    opens: usize,
}

pub(crate) struct Visible<'u> {
    store: &'u Store<'u>,
    bound: RefCell<Scope<Bound>>,
    opens: RefCell<Vec<ModuleId>>,
    /// Every name that has been added, in any scope.
    seen: RefCell<HashSet<(Namespace, Symbol)>>,
    pub prelude: Cell<Option<ModuleId>>,
}

impl<'u> Visible<'u> {
    pub(super) fn new(store: &'u Store<'u>) -> Self {
        Visible {
            store,
            bound: RefCell::default(),
            opens: RefCell::default(),
            seen: RefCell::default(),
            prelude: Cell::new(None),
        }
    }

    #[inline]
    pub fn add(&self, component: Component) {
        if matches!(
            component.namespace,
            Namespace::Type | Namespace::Module | Namespace::ModuleType
        ) {
            self.seen
                .borrow_mut()
                .insert((component.namespace, component.name));
            self.bind(component);
        }
    }

    /// Adds a name that the file does not have.
    pub(super) fn bind(&self, component: Component) {
        let bound = Bound {
            entity: component.entity,
            opens: self.opens.borrow().len(),
        };
        self.bound
            .borrow_mut()
            .bind(component.namespace, component.name, bound);
    }

    pub(super) fn has_seen(&self, namespace: Namespace, name: Symbol) -> bool {
        self.seen.borrow().contains(&(namespace, name))
    }

    /// Whether the component has been added to an enclosing scope, whatever hides it now.
    pub(super) fn binds(&self, component: Component) -> bool {
        let bound = self.bound.borrow();
        let mut meanings = bound.candidates(component.namespace, component.name);
        meanings.any(|meaning| meaning.entity == component.entity)
    }

    pub fn open(&self, module: ModuleId) {
        self.opens.borrow_mut().push(module);
    }

    /// The modules whose components need no qualifier, the prelude last.
    pub fn open_modules(&self) -> Vec<ModuleId> {
        let opens = self.opens.borrow();
        opens
            .iter()
            .rev()
            .copied()
            .chain(self.prelude.get())
            .collect()
    }

    pub fn moment(&self) -> Moment {
        Moment {
            bound: self.bound.borrow().mark(),
            opens: self.opens.borrow().len(),
        }
    }

    pub fn return_to(&self, moment: Moment) {
        self.bound.borrow_mut().restore(moment.bound);
        self.opens.borrow_mut().truncate(moment.opens);
    }

    /// Runs `work`, then forgets the names that it added.
    pub fn scoped<T>(&self, work: impl FnOnce() -> T) -> T {
        let moment = self.moment();
        let result = work();
        self.return_to(moment);
        result
    }

    pub fn lookup(&self, namespace: Namespace, name: Symbol) -> Option<Entity> {
        let store = self.store;
        let bound = self.bound.borrow().lookup(namespace, name);
        let opens = self.opens.borrow();
        let newer = &opens[bound.map_or(0, |bound| bound.opens)..];
        let opened = newer
            .iter()
            .rev()
            .find_map(|&module| store.member(module, namespace, name));
        if let Some(found) = opened.or(bound.map(|bound| bound.entity)) {
            return Some(found);
        }
        if namespace == Namespace::Module
            && let Some(unit) = store.units.find(store.text(name))
        {
            return Some(Entity::Module(store.unit_module(unit)));
        }
        let in_prelude = self
            .prelude
            .get()
            .and_then(|prelude| store.member(prelude, namespace, name));
        in_prelude.or_else(|| store.predefined_names.lookup(namespace, name))
    }
}

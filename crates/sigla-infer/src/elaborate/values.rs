//! The terms for modules' values. Modules are compiled away, so each value is one variable.

use sigla_systemf::{Binder, Term, Ty, Var};

use super::Elaborator;
use super::linker::ValueKey;
use super::lower::IsWeak;
use crate::store::{ModuleId, ValueId};

/// A value whose code is elsewhere.
#[derive(Clone)]
pub(super) struct Assumed {
    var: Var,
    /// The types that it is applied to at each use.
    captured: Vec<Ty>,
}

impl Elaborator<'_> {
    /// Says that the code binds the value as `var`.
    #[inline]
    pub fn bind_value(&self, id: ValueId, var: Var) {
        if self.is_on() {
            self.bound.borrow_mut().insert(id, var);
        }
    }

    /// The value whose code `id` runs.
    fn original(&self, mut id: ValueId) -> ValueId {
        while let Some(other) = self.store.values[id].same_as
            && !self.bound.borrow().contains_key(&id)
        {
            id = other;
        }
        id
    }

    /// The variable of a value that this file's code binds.
    pub fn bound_var(&self, id: ValueId) -> Option<Var> {
        self.bound.borrow().get(&self.original(id)).copied()
    }

    fn key(&self, id: ValueId) -> Option<ValueKey> {
        if self.store.is_predefined(id) {
            return Some(ValueKey::Predefined(id));
        }
        self.store.values[id].address.get().map(ValueKey::Exported)
    }

    /// The term for a module's value, at its scheme. One that comes from outside is declared on
    /// first use.
    pub fn value_term(&self, id: ValueId, is_weak: IsWeak) -> Term {
        if let Some(var) = self.bound_var(id) {
            return self.var(var);
        }
        let Assumed { var, captured } = self.assume(self.original(id), is_weak);
        self.ty_app(self.var(var), captured)
    }

    fn assume(&self, id: ValueId, is_weak: IsWeak) -> Assumed {
        if let Some(known) = self.assumed.borrow().get(&id) {
            return known.clone();
        }
        let key = self.key(id);
        let linked = key.and_then(|key| self.linker.borrow().values.get(&key).copied());
        let assumed = match linked {
            Some(var) => Assumed {
                var,
                captured: Vec::new(),
            },
            None => self.new_assumption(id, is_weak),
        };
        self.linker
            .borrow_mut()
            .values
            .extend(key.map(|key| (key, assumed.var)));
        self.assumed.borrow_mut().insert(id, assumed.clone());
        assumed
    }

    fn new_assumption(&self, id: ValueId, is_weak: IsWeak) -> Assumed {
        let value = self.store.value(id);
        let ty = self.lower_scheme(value.scheme, is_weak);
        let var = self.temporary(&self.qualified(Some(value.home), value.name));
        let binders: Vec<_> = self
            .free_variables(vec![ty])
            .into_iter()
            .map(|var| Binder::new(var, None))
            .collect();
        let mut program = self.program();
        let closed = program.types_mut().forall(&binders, ty);
        program.assume(var, closed);
        Assumed {
            var,
            captured: binders
                .iter()
                .map(|binder| program.types_mut().var(binder.var))
                .collect(),
        }
    }

    /// Tells later files the variables of the unit's values.
    pub(super) fn link_values(&self, view: ModuleId) {
        for id in self.store.values_of(view) {
            let original = self.original(id);
            let is_known = original != id || self.assumed.borrow().contains_key(&id);
            let var = match self.bound_var(id) {
                Some(var) => var,
                None if is_known => self.assume(original, &|_| true).var,
                None => continue,
            };
            let key = self.key(id);
            self.linker
                .borrow_mut()
                .values
                .extend(key.map(|key| (key, var)));
        }
    }
}

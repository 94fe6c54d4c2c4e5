//! The terms for modules' values. Each is one variable, or a field of a functor's argument or result.

use std::cell::RefCell;

use hashbrown::HashMap;
use sigla_abbrev::Shape;
use sigla_resolve::Namespace;
use sigla_systemf::{Binder, PatternKind, Term, Ty, Var};

use super::Elaborator;
use super::functors::Code;
use super::linker::ValueKey;
use super::lower::IsWeak;
use super::origins::Source;
use crate::store::{ModuleId, ValueId};

#[derive(Default)]
pub(super) struct Values {
    /// Those that the file's code binds.
    bound: RefCell<HashMap<ValueId, Var>>,
    assumed: RefCell<HashMap<ValueId, Assumed>>,
}

/// A value whose code is elsewhere.
#[derive(Clone)]
pub(super) struct Assumed {
    var: Var,
    /// The types that it is applied to at each use.
    captured: Vec<Ty>,
}

/// Where the code of a value is.
enum Place {
    Bound(Var),
    Field(Term),
    /// It is an import or an `external`.
    Outside(ValueId),
}

impl Elaborator<'_> {
    /// Says that the code binds the value as `var`.
    #[inline]
    pub fn bind_value(&self, id: ValueId, var: Var) {
        if self.is_on() {
            self.values.bound.borrow_mut().insert(id, var);
        }
    }

    fn place(&self, mut id: ValueId) -> Place {
        let store = self.store;
        loop {
            if let Some(&var) = self.values.bound.borrow().get(&id) {
                return Place::Bound(var);
            }
            if let Some(other) = store.values[id].same_as {
                id = other;
                continue;
            }
            if self.values.assumed.borrow().contains_key(&id) {
                return Place::Outside(id);
            }
            let value = store.value(id);
            let namespace = match store.types.shape(value.scheme) {
                Shape::Apply(ctor, _) if ctor == store.predefined.tag => Namespace::Constructor,
                _ if store.declared_class(value.scheme).is_some() => Namespace::Class,
                _ => Namespace::Value,
            };
            if store.named_value(value.home, namespace, value.name) != Some(id) {
                return Place::Outside(id);
            }
            if let Some(record) = self.forced(value.home) {
                return Place::Field(
                    self.delayed_field(id, self.field(record, namespace, value.name)),
                );
            }
            let owner = match (self.code(value.home), self.source(value.home)) {
                (Code::Whole(record), _) => {
                    return Place::Field(self.field(record, namespace, value.name));
                }
                (Code::Flat(owner), _) if owner != value.home => owner,
                (_, Source::Sealed(hidden)) => hidden,
                _ => return Place::Outside(id),
            };
            match store.named_value(owner, namespace, value.name) {
                Some(other) if other != id => id = other,
                _ => return Place::Outside(id),
            }
        }
    }

    /// The variable of a value that this file's code binds.
    pub fn bound_var(&self, id: ValueId) -> Option<Var> {
        match self.place(id) {
            Place::Bound(var) => Some(var),
            _ => None,
        }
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
        match self.place(id) {
            Place::Bound(var) => self.var(var),
            Place::Field(term) => term,
            Place::Outside(original) => {
                let Assumed { var, captured } = self.assume(original, is_weak);
                self.ty_app(self.var(var), captured)
            }
        }
    }

    fn assume(&self, id: ValueId, is_weak: IsWeak) -> Assumed {
        if let Some(known) = self.values.assumed.borrow().get(&id) {
            return known.clone();
        }
        let key = self.key(id);
        if let Some(ValueKey::Exported(address)) = key {
            self.linker
                .borrow_mut()
                .note_use(self.store.unit, address.unit);
        }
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
        self.values.assumed.borrow_mut().insert(id, assumed.clone());
        assumed
    }

    fn new_assumption(&self, id: ValueId, is_weak: IsWeak) -> Assumed {
        let value = self.store.value(id);
        let ty = self.lower_scheme(value.scheme, is_weak);
        let var = self.temporary(&self.qualified(Some(value.home), value.name));
        let free = self.types().free_variables(&[ty]);
        let binders: Vec<_> = free.into_iter().map(|var| Binder::new(var, None)).collect();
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

    /// Has the checker confirm that each value has the type at which other programs assume it.
    pub fn state_schemes(&self, values: &[ValueId]) {
        for &id in values {
            if let Some(var) = self.bound_var(id) {
                let ty = self.lower_scheme(self.store.value(id).scheme, &|_| true);
                let binding = self.binding(PatternKind::Var(var, ty), self.var(var));
                self.output.borrow_mut().push(binding);
            }
        }
    }

    /// Tells later files the variables of the unit's values.
    pub(super) fn link_values(&self, view: ModuleId) {
        for id in self.store.values_of(view) {
            let value = self.store.value(id);
            let var = match self.place(id) {
                Place::Bound(var) => var,
                Place::Field(term) => {
                    self.variable_for(term, || self.qualified(Some(value.home), value.name))
                }
                Place::Outside(original)
                    if original != id || self.values.assumed.borrow().contains_key(&id) =>
                {
                    self.assume(original, &|_| true).var
                }
                Place::Outside(_) => continue,
            };
            let key = self.key(id);
            self.linker
                .borrow_mut()
                .values
                .extend(key.map(|key| (key, var)));
        }
    }

    /// Assumes the primitive `forall a. a -> result`, which gives the identity of a tag.
    pub fn identify_tag(&self, result: sigla_systemf::Ty) -> Var {
        let (var, param) = (self.temporary("extension_constructor'"), self.params(1)[0]);
        let ty = {
            let mut types = self.types();
            let tag = types.var(param);
            let function = types.arrow(tag, result);
            types.forall(&[sigla_systemf::Binder::new(param, None)], function)
        };
        self.program().assume(var, ty);
        var
    }
}

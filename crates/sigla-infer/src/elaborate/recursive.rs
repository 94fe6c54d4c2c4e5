//! The code of recursive modules. Each is a suspension of its record, and all are forced in order. A
//! function of one is read from that record only when it is called, so it can be passed on earlier.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Shape, deep};
use sigla_resolve::Namespace;
use sigla_systemf::{Binder, Binding, Case, Con, PatternKind, Term, TermKind, Var};

use super::Elaborator;
use super::captures::Capture;
use super::lower::IsWeak;
use super::origins::Source;
use crate::store::{ModuleId, ModulePath, Repr, ValueId};

#[derive(Default)]
pub(super) struct Recursive {
    /// The recursive modules, each with the suspension of its record.
    suspended: RefCell<HashMap<ModuleId, Var>>,
    /// Their types that no body defines.
    pub(super) self_defined: RefCell<HashSet<Ctor>>,
}

impl Elaborator<'_> {
    pub fn prepare_recursive(&self, modules: &[ModuleId], is_local: bool) {
        let store = self.store;
        let mut types = Vec::new();
        for &module in modules {
            self.recursive
                .suspended
                .borrow_mut()
                .insert(module, self.temporary(&self.module_name(module)));
            for inner in store.submodules(module) {
                types.extend(
                    store
                        .labelled_types(store.listed_components(inner))
                        .into_iter()
                        .map(|(_, ctor)| ctor),
                );
            }
        }
        // Where the bodies only pass a type round, it is declared by a signature that shows what it is.
        types.sort_by_key(|&ctor| {
            store
                .decl(ctor)
                .is_none_or(|decl| matches!(decl.repr, Repr::Abstract))
        });
        for &ctor in &types {
            if self.definitions(ctor).skip(1).any(|found| found == ctor)
                && self.hidden_behind(ctor).is_some()
            {
                self.recursive.self_defined.borrow_mut().insert(ctor);
            }
        }

        // Its types may be defined through functors that are applied to them, so what they capture
        // cannot be found by looking. They are given the parameters of all the functors around.
        let captured: Vec<_> = self
            .enclosing_parameters()
            .into_iter()
            .map(|ty| Capture {
                ctor: store.predefined.exn,
                ty,
            })
            .collect();
        for ctor in types {
            if !is_local || self.definitions(ctor).any(|found| self.is_selected(found)) {
                self.captures
                    .known
                    .borrow_mut()
                    .insert(ctor, captured.as_slice().into());
            }
        }
    }

    /// A type, what that hides or abbreviates, and so on. On a cycle it goes round at least once.
    fn definitions(&self, first: Ctor) -> impl Iterator<Item = Ctor> {
        let mut seen = hashbrown::HashSet::new();
        std::iter::successors(Some(first), move |&ctor| {
            let next = self
                .hidden_behind(ctor)
                .unwrap_or_else(|| self.store.types.head(ctor));
            (next != ctor && seen.insert(ctor)).then_some(next)
        })
    }

    /// Whether a type is selected from a parameter, or from the result of a functor.
    fn is_selected(&self, ctor: Ctor) -> bool {
        let home = self.store.decl(ctor).and_then(|decl| decl.home);
        home.is_some_and(|home| self.source(home) == Source::Opaque)
    }

    /// The record of a recursive module or of one of its submodules.
    pub(super) fn forced(&self, module: ModuleId) -> Option<Term> {
        if self.recursive.suspended.borrow().is_empty() {
            return None;
        }
        if let Some(&suspension) = self.recursive.suspended.borrow().get(&module) {
            let record = self.temporary("record'");
            let pattern = self.pattern(PatternKind::Lazy(self.pattern(PatternKind::Bind(record))));
            let case = Case::new(pattern, None, self.var(record));
            return Some(self.term(TermKind::Match(
                Box::new([]),
                self.var(suspension),
                Box::new([case]),
            )));
        }
        let ModulePath::Dot(outer, name) = self.store.modules[module].path else {
            return None;
        };
        if self.store.submodule(outer, name) != Some(module) {
            return None;
        }
        Some(self.field(deep(|| self.forced(outer))?, Namespace::Module, name))
    }

    /// `fun x -> field x`, if the value is a function.
    pub(super) fn delayed_field(&self, id: ValueId, field: Term) -> Term {
        let (store, types) = (self.store, &self.store.types);
        let scheme = store.value(id).scheme;
        let param = match types.shape(types.expand_head(scheme)) {
            Shape::Apply(ctor, &[param, _]) if store.arrow_label(ctor).is_some() => {
                self.lower(param, &|_| true)
            }
            _ => return field,
        };
        let shared = self.params(types.params_needed(scheme));
        let own: Vec<_> = shared
            .iter()
            .map(|_| Binder::new(self.types().new_var(), None))
            .collect();
        let args: Vec<_> = own
            .iter()
            .map(|binder| self.types().var(binder.var))
            .collect();
        let param = self.types().substitute(param, &shared, &args);
        let argument = self.temporary("argument'");
        let call = self.apply(self.ty_app(field, args), vec![self.var(argument)]);
        self.ty_abs(
            own,
            self.lambda(param, self.pattern(PatternKind::Bind(argument)), call),
        )
    }

    /// Each body is its code, and the view that has just the declared components.
    pub fn recursive_modules(
        &self,
        modules: &[ModuleId],
        bodies: Vec<(Vec<Binding>, ModuleId)>,
        is_weak: IsWeak,
    ) -> Vec<Binding> {
        let definition = |(module, (code, view)): (&ModuleId, (Vec<Binding>, ModuleId))| {
            let var = self.recursive.suspended.borrow()[module];
            let ty = self.values_type(*module);
            let record = self.term(TermKind::Subsume(self.module_term(view, is_weak), ty));
            let suspension = self.term(TermKind::Lazy(self.lets(code, record)));
            (
                self.pattern(PatternKind::Var(var, self.con(Con::LAZY, &[ty]))),
                suspension,
            )
        };
        let group = Binding::new(
            true,
            Vec::new(),
            modules.iter().zip(bodies).map(definition).collect(),
        );
        let forced = modules
            .iter()
            .filter_map(|&module| Some(self.binding(PatternKind::Any, self.forced(module)?)));
        std::iter::once(group).chain(forced).collect()
    }
}

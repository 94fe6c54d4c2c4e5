//! From the engine's types to System F's. Sharing and abbreviations are kept; labels on arrows are
//! not.

use std::cell::{Cell, RefCell};

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Shape, Sort, Type, deep};
use sigla_constraint::Purpose;
use sigla_mlf::Quantifier;
use sigla_systemf::{Binder, Con, Ty, TyKind, TyVar};
use smallvec::SmallVec;

use super::declarations::Declared;
use super::{Elaborator, Goal};

/// The types that have been lowered.
#[derive(Default)]
pub(super) struct Lowered {
    /// Those without variables.
    pub(super) closed: RefCell<HashMap<Type, Ty>>,
    /// Those with some, whose ids last for one definition only.
    here: RefCell<HashMap<Type, Ty>>,
    params: RefCell<Vec<TyVar>>,
    /// The variables that one definition after another binds, and how many this one has bound.
    reused: RefCell<Vec<(TyVar, Ty)>>,
    reused_here: Cell<usize>,
}

/// Tells the variables that a later definition may fix from those that nothing constrains.
pub(crate) type IsWeak<'w> = &'w dyn Fn(u32) -> bool;

impl Elaborator<'_> {
    /// Makes a variable or rigid constant of the engine stand for `ty` from now on.
    pub fn define_variable(&self, variable: Type, ty: Ty) {
        self.table_for(variable).borrow_mut().insert(variable, ty);
    }

    /// A System F variable for a variable or rigid constant of the engine. No other in this
    /// definition has it.
    pub fn abstract_variable(&self, variable: Type) -> Binder {
        let (var, ty) = if self.goal == Goal::Alone && self.store.types.has_vars(variable) {
            self.reused_variable()
        } else {
            self.new_variable()
        };
        self.define_variable(variable, ty);
        Binder::new(var, None)
    }

    fn new_variable(&self) -> (TyVar, Ty) {
        let mut types = self.types();
        let var = types.new_var();
        (var, types.var(var))
    }

    /// Definitions with the same variables have mostly the same types, so the table stays small.
    fn reused_variable(&self) -> (TyVar, Ty) {
        let index = self
            .lowered
            .reused_here
            .replace(self.lowered.reused_here.get() + 1);
        let mut reused = self.lowered.reused.borrow_mut();
        if index == reused.len() {
            reused.push(self.new_variable());
        }
        reused[index]
    }

    pub fn as_variable(&self, ty: Ty) -> Option<TyVar> {
        if let TyKind::Var(var) = self.program().types().kind(ty) {
            Some(var)
        } else {
            None
        }
    }

    /// The variables that stand for the first parameters of every scheme and declaration.
    pub fn params(&self, count: usize) -> Vec<TyVar> {
        let mut params = self.lowered.params.borrow_mut();
        while params.len() < count {
            params.push(self.program().types_mut().new_var());
        }
        params[..count].to_vec()
    }

    /// Any type will do for a variable that nothing constrains.
    pub fn arbitrary(&self, sort: Sort) -> Ty {
        self.con(
            if sort == Sort::TYPE {
                Con::UNIT
            } else {
                Con::EMPTY_ROW
            },
            &[],
        )
    }

    pub fn lower(&self, ty: Type, is_weak: IsWeak) -> Ty {
        let table = self.table_for(ty);
        if let Some(&known) = table.borrow().get(&ty) {
            return known;
        }
        let lowered = self.lower_anew(ty, is_weak);
        table.borrow_mut().insert(ty, lowered);
        lowered
    }

    #[inline]
    fn table_for(&self, ty: Type) -> &RefCell<HashMap<Type, Ty>> {
        if self.store.types.has_vars(ty) {
            &self.lowered.here
        } else {
            &self.lowered.closed
        }
    }

    fn lower_anew(&self, ty: Type, is_weak: IsWeak) -> Ty {
        let (types, poly) = (&self.store.types, self.store.predefined.poly);
        match types.shape(ty) {
            Shape::Param(index) => {
                let var = self.params(index + 1)[index];
                self.types().var(var)
            }
            Shape::Var(id) if is_weak(id) => self.weak_type(ty),
            Shape::Var(_) => self.arbitrary(types.sort(ty)),
            Shape::Apply(ctor, _) if poly.is_variable(types, ctor) => {
                let (_, variable) = self.new_variable();
                variable
            }
            _ if let Some(found) = poly.quantifier(types, ty) => {
                deep(|| self.lower_quantifier(found, is_weak))
            }
            Shape::Apply(ctor, args) => deep(|| {
                self.lower_binding_form(ty, is_weak).unwrap_or_else(|| {
                    self.lower_application(ctor, &self.lower_arguments(ctor, args, is_weak))
                })
            }),
        }
    }

    fn lower_quantifier(&self, found: Quantifier, is_weak: IsWeak) -> Ty {
        let variable = self.lower(found.variable, is_weak);
        let body = self.lower(found.body, is_weak);
        let binder = self
            .as_variable(variable)
            .map(|var| Binder::new(var, found.bound.map(|bound| self.lower(bound, is_weak))));
        self.types().forall(binder.as_slice(), body)
    }

    fn lower_arguments(&self, ctor: Ctor, args: &[Type], is_weak: IsWeak) -> SmallVec<[Ty; 4]> {
        let lower = |index: usize| {
            if self.is_arbitrary(ctor, index, args[index]) {
                self.arbitrary(self.store.types.sort(args[index]))
            } else {
                self.lower(self.with_bounds(ctor, args, index), is_weak)
            }
        };
        (self.dropped_params(ctor)..args.len()).map(lower).collect()
    }

    /// Nothing has kept a phantom argument within its scope, and any type will do for it.
    pub(super) fn is_arbitrary(&self, ctor: Ctor, index: usize, arg: Type) -> bool {
        let types = &self.store.types;
        types.type_scope(arg) > 0 && types.usage(ctor, index).is_phantom()
    }

    /// System F sees a constrained type as its helper, whose parameters are the variables of the
    /// patterns.
    pub(super) fn dropped_params(&self, ctor: Ctor) -> usize {
        if self.store.types.is_helper(ctor) {
            self.store.types.written_arity(ctor)
        } else {
            0
        }
    }

    pub(super) fn lower_application(&self, ctor: Ctor, args: &[Ty]) -> Ty {
        if self.store.arrow_label(ctor).is_some() {
            return self.program().types_mut().arrow(args[0], args[1]);
        }
        if self.store.is_tuple(ctor) {
            return self.program().types_mut().tuple(args);
        }
        if let Some(labels) = self.store.predefined.rows.labels(&self.store.types, ctor) {
            let mut program = self.program();
            let names = labels
                .iter()
                .map(|&label| program.name(self.store.types.label_text(label)));
            let fields = names.zip(args.iter().copied()).collect();
            return program.types_mut().row(fields, args[labels.len()]);
        }
        if let Some(form) = self.lower_row_form(ctor, args) {
            return form;
        }
        match self.declared(ctor) {
            Declared::Con { con, captured } => {
                let captured = captured.iter().map(|capture| capture.ty);
                let all: SmallVec<[Ty; 4]> = captured.chain(args.iter().copied()).collect();
                self.con(con, &all)
            }
            Declared::Selected(function) => self.types().apply(function, args),
        }
    }

    /// Quantifies the parameters at these indices.
    pub fn lower_quantified(
        &self,
        ty: Type,
        indices: impl Iterator<Item = usize> + Clone,
        is_weak: IsWeak,
    ) -> Ty {
        let body = self.lower(ty, is_weak);
        let params = self.params(indices.clone().max().map_or(0, |last| last + 1));
        let binders: Vec<_> = indices
            .map(|index| Binder::new(params[index], None))
            .collect();
        self.program().types_mut().forall(&binders, body)
    }

    pub fn lower_scheme(&self, scheme: Type, is_weak: IsWeak) -> Ty {
        self.lower_quantified(
            self.solver.resolve(scheme, Purpose::Elaborate),
            0..self.store.types.params_needed(scheme),
            is_weak,
        )
    }
}

impl<'u> Elaborator<'u> {
    pub fn end_definition(&self) {
        self.lowered.reused_here.set(0);
        let mut lowered = self.lowered.here.borrow_mut();
        if lowered.capacity() > 1024 {
            *lowered = HashMap::new()
        } else {
            lowered.clear()
        }
    }

    /// How many names and closed types it has put into the program.
    pub fn entries(&self) -> usize {
        self.names.borrow().len() + self.lowered.closed.borrow().len()
    }
}

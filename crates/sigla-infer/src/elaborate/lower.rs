//! From the engine's types to System F's. Sharing and abbreviations are kept; labels on arrows are
//! not.

use sigla_abbrev::{Ctor, Shape, Sort, Type, deep};
use sigla_constraint::Purpose;
use sigla_systemf::{Binder, Con, Ty, TyKind, TyVar};
use smallvec::SmallVec;

use super::declarations::Declared;
use super::{Elaborator, Goal};

/// Tells the variables that a later definition may fix from those that nothing constrains.
pub(crate) type IsWeak<'w> = &'w dyn Fn(u32) -> bool;

impl Elaborator<'_> {
    /// Makes a variable or rigid constant of the engine stand for `ty` from now on.
    pub fn define_variable(&self, variable: Type, ty: Ty) {
        let table = if self.store.types.has_vars(variable) {
            &self.lowered_here
        } else {
            &self.lowered
        };
        table.borrow_mut().insert(variable, ty);
    }

    /// A System F variable for a variable or rigid constant of the engine. No other in this
    /// definition has it.
    pub fn abstract_variable(&self, variable: Type) -> Binder {
        let (var, ty) = match self.goal == Goal::Alone && self.store.types.has_vars(variable) {
            true => self.reused_variable(),
            false => self.new_variable(),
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
        let index = self.reused_here.replace(self.reused_here.get() + 1);
        let mut reused = self.reused.borrow_mut();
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
        let mut params = self.params.borrow_mut();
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
        let table = if self.store.types.has_vars(ty) {
            &self.lowered_here
        } else {
            &self.lowered
        };
        if let Some(&known) = table.borrow().get(&ty) {
            return known;
        }
        let lowered = match self.store.types.shape(ty) {
            Shape::Param(index) => {
                let var = self.params(index + 1)[index];
                self.program().types_mut().var(var)
            }
            Shape::Var(id) if is_weak(id) => self.weak_type(ty),
            Shape::Var(_) => self.arbitrary(self.store.types.sort(ty)),
            Shape::Apply(ctor, _)
                if self
                    .store
                    .predefined
                    .poly
                    .is_variable(&self.store.types, ctor) =>
            {
                let mut program = self.program();
                let var = program.types_mut().new_var();
                program.types_mut().var(var)
            }
            _ if let Some(found) = self.store.predefined.poly.quantifier(&self.store.types, ty) => {
                deep(|| {
                    let variable = self.lower(found.variable, is_weak);
                    let body = self.lower(found.body, is_weak);
                    let binder = self.as_variable(variable).map(|var| {
                        Binder::new(var, found.bound.map(|bound| self.lower(bound, is_weak)))
                    });
                    self.program().types_mut().forall(binder.as_slice(), body)
                })
            }
            Shape::Apply(..)
                if let Some(lowered) = deep(|| self.lower_binding_form(ty, is_weak)) =>
            {
                lowered
            }
            Shape::Apply(ctor, args) => {
                let types = &self.store.types;
                let lower = |(index, &arg): (usize, &Type)| {
                    if self.is_arbitrary(ctor, index, arg) {
                        self.arbitrary(types.sort(arg))
                    } else {
                        self.lower(self.with_bounds(ctor, args, index), is_weak)
                    }
                };
                let kept = args.iter().enumerate().skip(self.dropped_params(ctor));
                let args: SmallVec<[Ty; 4]> = deep(|| kept.map(lower).collect());
                self.lower_application(ctor, &args)
            }
        };
        table.borrow_mut().insert(ty, lowered);
        lowered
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

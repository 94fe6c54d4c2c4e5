//! From the engine's types to System F's. Sharing and abbreviations are kept; labels on arrows are not.

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Shape, Sort, Type, deep};
use sigla_constraint::Purpose;
use sigla_syntax::Symbol;
use sigla_systemf::{Binder, Con, Term, Ty, TyKind, TyVar};
use smallvec::SmallVec;

use crate::checker::Checker;
use crate::entities::{Id, Value, ValueCode};

/// Tells the variables that a later definition may fix from those that nothing constrains.
pub(crate) type IsWeak<'w> = &'w dyn Fn(u32) -> bool;

impl Checker<'_> {
    /// Makes a variable or rigid constant of the engine stand for `ty` from now on.
    pub fn define_variable(&self, variable: Type, ty: Ty) {
        let table = if self.types.has_vars(variable) { &self.f.lowered_here } else { &self.f.lowered };
        table.borrow_mut().insert(variable, ty);
    }

    /// A new System F variable for a variable or rigid constant of the engine.
    pub fn abstract_variable(&self, variable: Type) -> Binder {
        let (var, ty) = {
            let mut program = self.f.program.borrow_mut();
            let var = program.types_mut().new_var();
            (var, program.types_mut().var(var))
        };
        self.define_variable(variable, ty);
        Binder::new(var, None)
    }

    pub fn f_variable(&self, ty: Ty) -> Option<TyVar> {
        if let TyKind::Var(var) = self.f.program.borrow().types().kind(ty) { Some(var) } else { None }
    }

    /// The variables that stand for the first parameters of every scheme and declaration.
    pub fn f_params(&self, count: usize) -> Vec<TyVar> {
        let mut params = self.f.params.borrow_mut();
        while params.len() < count {
            params.push(self.f.program.borrow_mut().types_mut().new_var());
        }
        params[..count].to_vec()
    }

    /// Any type will do for a variable that nothing constrains.
    pub fn arbitrary(&self, sort: Sort) -> Ty {
        self.f.con(if sort == Sort::TYPE { Con::UNIT } else { Con::EMPTY_ROW }, &[])
    }

    pub fn lower(&self, ty: Type, is_weak: IsWeak) -> Ty {
        let table = if self.types.has_vars(ty) { &self.f.lowered_here } else { &self.f.lowered };
        if let Some(&known) = table.borrow().get(&ty) {
            return known;
        }
        let lowered = match self.types.shape(ty) {
            Shape::Param(index) => {
                let var = self.f_params(index + 1)[index];
                self.f.program.borrow_mut().types_mut().var(var)
            }
            Shape::Var(id) if is_weak(id) => {
                let con =
                    *self.f.weak.borrow_mut().entry(ty).or_insert_with(|| self.f.program.borrow_mut().new_con("weak"));
                self.f.con(con, &[])
            }
            Shape::Var(_) => self.arbitrary(self.types.sort(ty)),
            Shape::Apply(ctor, _) if self.options.mlf && self.predefined.poly.is_variable(&self.types, ctor) => {
                let mut program = self.f.program.borrow_mut();
                let var = program.types_mut().new_var();
                program.types_mut().var(var)
            }
            _ if let Some(found) = self.predefined.poly.quantifier(&self.types, ty) => deep(|| {
                let (variable, body) = (self.lower(found.variable, is_weak), self.lower(found.body, is_weak));
                let binder = self
                    .f_variable(variable)
                    .map(|var| Binder::new(var, found.bound.map(|bound| self.lower(bound, is_weak))));
                self.f.program.borrow_mut().types_mut().forall(binder.as_slice(), body)
            }),
            Shape::Apply(ctor, args) => {
                let kept = &args[self.dropped_params(ctor)..];
                let args: SmallVec<[Ty; 4]> = deep(|| kept.iter().map(|&arg| self.lower(arg, is_weak)).collect());
                self.lower_application(ctor, &args)
            }
        };
        table.borrow_mut().insert(ty, lowered);
        lowered
    }

    /// System F sees a constrained type as its helper, whose parameters are the variables of the patterns.
    pub(super) fn dropped_params(&self, ctor: Ctor) -> usize {
        if self.types.is_helper(ctor) { self.types.written_arity(ctor) } else { 0 }
    }

    fn lower_application(&self, ctor: Ctor, args: &[Ty]) -> Ty {
        if self.arrow_label(ctor).is_some() {
            return self.f.program.borrow_mut().types_mut().arrow(args[0], args[1]);
        }
        if self.is_tuple(ctor) {
            return self.f.program.borrow_mut().types_mut().tuple(args);
        }
        if let Some(labels) = self.predefined.rows.labels(&self.types, ctor) {
            let fields =
                labels.iter().map(|&label| self.f_name(Symbol::from_index(label))).zip(args.iter().copied()).collect();
            return self.f.program.borrow_mut().types_mut().row(fields, args[labels.len()]);
        }
        let (con, captured) = self.f_con(ctor);
        let mut program = self.f.program.borrow_mut();
        let mut all: SmallVec<[Ty; 4]> = captured.into_iter().map(|var| program.types_mut().var(var)).collect();
        all.extend_from_slice(args);
        program.types_mut().con(con, &all)
    }

    /// Quantifies the parameters at these indices.
    pub fn lower_quantified(&self, ty: Type, indices: impl Iterator<Item = usize> + Clone, is_weak: IsWeak) -> Ty {
        let (body, params) = (self.lower(ty, is_weak), self.f_params(indices.clone().max().map_or(0, |last| last + 1)));
        let binders: Vec<_> = indices.map(|index| Binder::new(params[index], None)).collect();
        self.f.program.borrow_mut().types_mut().forall(&binders, body)
    }

    pub fn lower_scheme(&self, scheme: Type, is_weak: IsWeak) -> Ty {
        self.lower_quantified(
            self.solver.resolve(scheme, Purpose::Elaborate),
            0..self.types.params_needed(scheme),
            is_weak,
        )
    }

    pub(super) fn free_variables(&self, roots: Vec<Ty>) -> Vec<TyVar> {
        let program = self.f.program.borrow();
        let (mut pending, mut seen, mut found) = (roots, HashSet::new(), Vec::new());
        while let Some(ty) = pending.pop() {
            if seen.insert(ty) {
                found.extend(if let TyKind::Var(var) = program.types().kind(ty) { Some(var) } else { None });
                pending.extend(program.types().args(ty));
            }
        }
        found
    }

    /// The term for a module's value, at its scheme. One that comes from outside is declared on first use.
    pub fn value_term(&self, mut id: Id<Value>, is_weak: IsWeak) -> Term {
        loop {
            match self.values[id].code.get() {
                ValueCode::Bound(var) => return self.f.var(var),
                ValueCode::Same(other) => id = other,
                ValueCode::Imported => break,
            }
        }
        let known = self.f.imports.borrow().get(&id).cloned();
        let (var, captured) = known.unwrap_or_else(|| {
            let value = &self.values[id];
            let (ty, var) = (
                self.lower_scheme(value.scheme, is_weak),
                self.f.temporary(&self.qualified(Some(value.home), value.name)),
            );
            let binders: Vec<_> = self.free_variables(vec![ty]).into_iter().map(|var| Binder::new(var, None)).collect();
            let mut program = self.f.program.borrow_mut();
            let closed = program.types_mut().forall(&binders, ty);
            program.assume(var, closed);
            let captured = binders.iter().map(|binder| program.types_mut().var(binder.var)).collect();
            self.f.imports.borrow_mut().entry(id).or_insert((var, captured)).clone()
        });
        self.f.ty_app(self.f.var(var), captured)
    }
}

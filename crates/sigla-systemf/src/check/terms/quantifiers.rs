//! Introducing and eliminating quantifiers.

use super::bindings::near;
use crate::check::Checker;
use crate::check::scopes::TypeVariable;
use crate::error::Outcome;
use crate::types::Step;
use crate::{Binder, Case, Coercion, Term, TermKind, Ty, TyKind, TyVar, deep};

impl Checker<'_> {
    /// The body of a quantifier that has no bound and no kind.
    pub fn plain_body(&self, ty: Ty) -> Option<Ty> {
        match (self.types.kind(ty), self.types.args(ty)) {
            (TyKind::Forall, &[body]) => Some(body),
            _ => None,
        }
    }

    /// Abstractions that follow each other, with or without functions between them, are taken as one, so
    /// that the type is closed once.
    pub fn abstraction(&mut self, term: Term) -> Outcome<Ty> {
        let mut steps = Vec::new();
        let moment = self.moment();
        let body = self.under_abstractions(term, &mut steps)?;
        let ty = self.types.after_steps(steps.iter().copied(), body);
        self.within_limit()?;
        self.return_with(moment, ty)
    }

    /// The type of what is under the last abstraction. All before that goes into `steps`.
    fn under_abstractions(&mut self, mut term: Term, steps: &mut Vec<Step>) -> Outcome<Ty> {
        let mut binders = Vec::new();
        while let TermKind::TyAbs(more, inner) = self.program.term(term) {
            binders.extend(more);
            term = *inner;
        }
        steps.extend(binders.iter().copied().map(Step::Quantifier));
        let mut next = term;
        while let Some((_, case)) = self.plain_function(next) {
            next = case.body;
        }
        let goes_on = matches!(self.program.term(next), TermKind::TyAbs(..));
        self.under(&binders, |this| {
            if !goes_on {
                return this.abstracted(&binders, term);
            }
            this.scoped(|this| {
                while let Some((param, case)) = this.plain_function(term) {
                    this.parameter(param, case.pattern).map_err(near(term))?;
                    steps.push(Step::Arrow(param));
                    term = case.body;
                }
                this.shielded(|this| deep(|| this.under_abstractions(term, steps)))
                    .map_err(near(term))
            })
        })
    }

    /// A function of one case, without a guard.
    fn plain_function(&self, term: Term) -> Option<(Ty, Case)> {
        match self.program.term(term) {
            TermKind::Function(param, cases)
                if let [case @ Case { guard: None, .. }] = cases[..] =>
            {
                Some((*param, case))
            }
            _ => None,
        }
    }

    /// The type of a term that is abstracted over `binders`, which are in scope.
    pub fn abstracted(&mut self, binders: &[Binder], term: Term) -> Outcome<Ty> {
        let before = std::mem::take(&mut self.expansive);
        let ty = self.term(term)?;
        if self.expansive && !binders.is_empty() {
            self.restrict(binders, ty).map_err(near(term))?;
        }
        self.expansive |= before;
        Ok(ty)
    }

    /// The value restriction, for an expansive term of this type.
    fn restrict(&mut self, binders: &[Binder], ty: Ty) -> Outcome<()> {
        let vars: Vec<TyVar> = binders.iter().map(|binder| binder.var).collect();
        if vars.iter().any(|&var| self.types.kind_of(var).is_some()) {
            return self.wrong("an expansive term is abstracted over a variable with a kind");
        }
        let mut parts: Vec<Ty> = binders.iter().filter_map(|binder| binder.bound).collect();
        let whole = if parts.is_empty() {
            ty
        } else {
            parts.push(ty);
            self.types.tuple(&parts)
        };
        if self.uses(whole, &vars)?.iter().any(|found| found.negative) {
            return self.wrong(format!(
                "an expansive term is abstracted over a variable that is not covariant in {}",
                self.show(ty)
            ));
        }
        Ok(())
    }

    /// Applications that follow each other are taken as one, so that the type is opened once.
    pub fn application(&mut self, mut function: Term, args: &[Ty]) -> Outcome<Ty> {
        let TermKind::TyApp(..) = self.program.term(function) else {
            let ty = self.term(function)?;
            return self.instantiate(ty, args);
        };
        let mut all: Vec<Ty> = args.iter().rev().copied().collect();
        while let TermKind::TyApp(inner, earlier) = self.program.term(function) {
            all.extend(earlier.iter().rev());
            function = *inner;
        }
        all.reverse();
        let ty = self.term(function)?;
        self.instantiate(ty, &all)
    }

    fn instantiate(&mut self, mut ty: Ty, mut args: &[Ty]) -> Outcome<Ty> {
        while !args.is_empty() {
            let mut body = self.head(ty)?;
            let mut peeled = 0;
            while let Some(&arg) = args.get(peeled) {
                let kind = match (self.types.kind(body), self.types.args(body)) {
                    (TyKind::Forall, [_]) => None,
                    (TyKind::ForallOf, &[_, kind]) => Some(self.types.open(kind, &args[..peeled])),
                    _ => break,
                };
                self.well_formed_argument(arg, kind)?;
                body = self.types.args(body)[0];
                peeled += 1;
            }
            if peeled == 0 {
                return self.not_a(ty, "a term with a quantifier that has no bound");
            }
            (ty, args) = (self.types.open(body, &args[..peeled]), &args[peeled..]);
        }
        self.within_limit()?;
        self.well_formed_instance(ty)?;
        Ok(ty)
    }

    pub fn coerce(&mut self, mut ty: Ty, mut steps: &[Coercion]) -> Outcome<Ty> {
        while let [step, rest @ ..] = steps {
            let args = self.plain_arguments(ty, steps);
            if args.is_empty() {
                ty = deep(|| self.coerce_once(ty, step))?;
                steps = rest;
            } else {
                ty = self.instantiate(ty, &args)?;
                steps = &steps[args.len()..];
            }
        }
        Ok(ty)
    }

    /// The types of the first steps, as far as they eliminate quantifiers that have no bound.
    fn plain_arguments(&self, mut ty: Ty, steps: &[Coercion]) -> Vec<Ty> {
        let mut args = Vec::new();
        for step in steps {
            match (step, self.plain_body(ty)) {
                (Coercion::Apply(arg, inner), Some(body)) if inner.is_empty() => {
                    args.push(*arg);
                    ty = body;
                }
                _ => break,
            }
        }
        args
    }

    fn coerce_once(&mut self, ty: Ty, step: &Coercion) -> Outcome<Ty> {
        self.within_limit()?;
        match step {
            Coercion::Apply(arg, steps) => {
                let head = self.head(ty)?;
                match (self.types.kind(head), self.types.args(head)) {
                    (TyKind::Forall, [_]) if steps.is_empty() => self.instantiate(head, &[*arg]),
                    (TyKind::Forall, &[body, bound]) => {
                        self.well_formed(*arg)?;
                        let reached = self.coerce(bound, steps)?;
                        self.same(*arg, reached)?;
                        Ok(self.types.open(body, &[*arg]))
                    }
                    _ => self.not_a(ty, "a term with a quantifier"),
                }
            }
            Coercion::Hide(var) => match self.ty_vars[var.0 as usize] {
                Some(TypeVariable {
                    bound: Some(bound), ..
                }) => self.same(bound, ty).map(|()| self.types.var(*var)),
                _ => self.wrong("only a variable with a bound can hide a type"),
            },
            Coercion::Under(binder, steps) => {
                let body = self.under(&[*binder], |this| this.coerce(ty, steps))?;
                Ok(self.types.forall(&[*binder], body))
            }
        }
    }
}

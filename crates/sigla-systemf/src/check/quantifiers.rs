//! Introducing and eliminating quantifiers.

use super::Checker;
use super::variance::Use;
use crate::error::Outcome;
use crate::types::Positions;
use crate::{Binder, Coercion, Term, Ty, TyKind, deep};

impl Checker<'_> {
    /// The type of a term that is abstracted over `binders`, which are in scope. This is the value
    /// restriction.
    pub(super) fn abstracted(&mut self, binders: &[Binder], term: Term) -> Outcome<Ty> {
        let before = std::mem::take(&mut self.expansive);
        let ty = self.term(term)?;
        if self.expansive && !binders.is_empty() {
            let vars = Positions::new(binders.iter().map(|b| b.var));
            let mut uses = vec![Use::default(); binders.len()];
            self.add_uses(ty, false, &vars, &mut uses);
            binders
                .iter()
                .filter_map(|binder| binder.bound)
                .for_each(|bound| self.add_uses(bound, false, &vars, &mut uses));
            if uses.iter().any(|found| found.negative) {
                let message = format!(
                    "an expansive term is abstracted over a variable that is not covariant in {}",
                    self.show(ty)
                );
                return self.wrong(message).map_err(|error| {
                    Box::new(crate::Error {
                        term: Some(term),
                        ..*error
                    })
                });
            }
        }
        self.expansive |= before;
        Ok(ty)
    }

    pub(super) fn instantiate(&mut self, mut ty: Ty, mut args: &[Ty]) -> Outcome<Ty> {
        args.iter().try_for_each(|&arg| self.well_formed(arg))?;
        while !args.is_empty() {
            let mut body = self.head(ty)?;
            let mut peeled = 0;
            while let (TyKind::Forall, &[inner], true) = (
                self.types.kind(body),
                self.types.args(body),
                peeled < args.len(),
            ) {
                (body, peeled) = (inner, peeled + 1);
            }
            if peeled == 0 {
                return self.not_a(ty, "a term with a quantifier that has no bound");
            }
            (ty, args) = (self.types.open(body, &args[..peeled]), &args[peeled..]);
        }
        self.within_limit().map(|()| ty)
    }

    pub(super) fn coerce(&mut self, ty: Ty, steps: &[Coercion]) -> Outcome<Ty> {
        steps
            .iter()
            .try_fold(ty, |ty, step| deep(|| self.coerce_once(ty, step)))
    }

    fn coerce_once(&mut self, ty: Ty, step: &Coercion) -> Outcome<Ty> {
        self.within_limit()?;
        match step {
            Coercion::Apply(arg, steps) => {
                self.well_formed(*arg)?;
                let head = self.head(ty)?;
                let body = match (self.types.kind(head), self.types.args(head)) {
                    (TyKind::Forall, &[body]) if steps.is_empty() => body,
                    (TyKind::Forall, &[body, bound]) => {
                        let reached = self.coerce(bound, steps)?;
                        self.same(*arg, reached).map(|()| body)?
                    }
                    _ => return self.not_a(ty, "a term with a quantifier"),
                };
                Ok(self.types.open(body, &[*arg]))
            }
            Coercion::Hide(var) => match self.ty_vars[var.0 as usize] {
                Some((_, Some(bound))) => self.same(bound, ty).map(|()| self.types.var(*var)),
                _ => self.wrong("only a variable with a bound can hide a type"),
            },
            Coercion::Under(binder, steps) => {
                let body = self.under(&[*binder], |this| this.coerce(ty, steps))?;
                Ok(self.types.forall(&[*binder], body))
            }
        }
    }
}

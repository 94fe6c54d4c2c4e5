//! `let` and cases.

use super::Checker;
use super::patterns::Bound;
use crate::error::Outcome;
use crate::{Binder, Binding, Case, Con, Error, PatternKind, Term, Ty};

impl Checker<'_> {
    /// Checks a binding and leaves its variables bound.
    pub(super) fn binding(&mut self, binding: &Binding) -> Outcome<()> {
        let mut bound = Bound::new();
        self.under(&binding.binders, |this| {
            this.scoped(|this| {
                let recursive = if binding.recursive {
                    &binding.definitions[..]
                } else {
                    &[]
                };
                for &(pattern, term) in recursive {
                    let &PatternKind::Var(var, ty) = this.program.pattern(pattern) else {
                        return this
                            .wrong("`let rec` binds only variables")
                            .map_err(near(term));
                    };
                    this.well_formed(ty).map_err(near(term))?;
                    this.bind(var, ty);
                }
                binding.definitions.iter().try_for_each(|&(pattern, term)| {
                    let ty = this.abstracted(&binding.binders, term)?;
                    this.pattern(pattern, ty, &mut bound).map_err(near(term))
                })
            })
        })
        .map_err(|error| match binding.definitions.first() {
            Some(&(_, term)) => near(term)(error),
            None => error,
        })?;
        self.bind_all(&binding.binders, &bound);
        Ok(())
    }

    fn bind_all(&mut self, binders: &[Binder], bound: &Bound) {
        for &(var, ty) in bound {
            let scheme = self.types.forall(binders, ty);
            self.bind(var, scheme);
        }
    }

    pub(super) fn matching(
        &mut self,
        binders: &[Binder],
        subject: Term,
        cases: &[Case],
    ) -> Outcome<Ty> {
        let ty = self.under(binders, |this| this.abstracted(binders, subject))?;
        self.cases(binders, ty, cases, true)
    }

    /// The common type of the cases. `subject` may mention the binders, which are in scope for the
    /// patterns only.
    pub(super) fn cases(
        &mut self,
        binders: &[Binder],
        subject: Ty,
        cases: &[Case],
        handles: bool,
    ) -> Outcome<Ty> {
        let mut result = None;
        for case in cases {
            let mut bound = Bound::new();
            self.under(binders, |this| {
                this.case_pattern(case.pattern, subject, handles, &mut bound)
            })?;
            let ty = self.scoped(|this| {
                this.bind_all(binders, &bound);
                case.guard
                    .map_or(Ok(()), |guard| this.expect_constant(guard, Con::BOOL))?;
                this.term(case.body)
            })?;
            self.same(*result.get_or_insert(ty), ty)
                .map_err(near(case.body))?;
        }
        result.map_or_else(|| self.wrong("at least one case is needed"), Ok)
    }
}

/// Places an error at `term`, unless it has a place.
pub(super) fn near(term: Term) -> impl FnOnce(Box<Error>) -> Box<Error> {
    move |mut error| {
        error.term.get_or_insert(term);
        error
    }
}

//! `let` and cases.

use super::patterns::Bound;
use crate::check::Checker;
use crate::check::types::equations::Moment;
use crate::error::Outcome;
use crate::{Binder, Binding, Case, Con, Error, Pattern, PatternKind, Term, Ty, Var};

impl Checker<'_> {
    /// Checks a binding and leaves its variables bound.
    pub fn binding(&mut self, binding: &Binding) -> Outcome<()> {
        let Some(&(_, first)) = binding.definitions.first() else {
            return self.wrong("a `let` defines at least one value");
        };
        let mut bound = Bound::new();
        let is_strict = binding.recursive && !self.defines_only_functions(binding);
        self.recursions.strict += u32::from(is_strict);
        self.under(&binding.binders, |this| {
            this.scoped(|this| this.definitions(binding, &mut bound))
        })
        .map_err(near(first))?;
        self.linear(&bound).map_err(near(first))?;
        if is_strict {
            self.recursions.strict -= 1;
            self.check_guarded(binding)?;
        }
        let renames_assumption =
            !binding.recursive && binding.definitions.len() == 1 && self.is_assumed(first);
        self.bind_all(&binding.binders, &bound);
        if renames_assumption
            && let PatternKind::Var(var, _) | PatternKind::Bind(var) =
                *self.program.pattern(binding.definitions[0].0)
            && let Some(entry) = &mut self.vars[var.0 as usize]
        {
            entry.is_assumed = true;
        }
        Ok(())
    }

    fn definitions(&mut self, binding: &Binding, bound: &mut Bound) -> Outcome<()> {
        if binding.recursive {
            for &(pattern, term) in &binding.definitions {
                let &PatternKind::Var(var, ty) = self.program.pattern(pattern) else {
                    return self
                        .wrong("`let rec` binds only variables")
                        .map_err(near(term));
                };
                self.well_formed(ty).map_err(near(term))?;
                self.bind(var, ty);
            }
        }
        for &(pattern, term) in &binding.definitions {
            let ty = self.abstracted(&binding.binders, term)?;
            let moment = self.moment();
            self.pattern(pattern, ty, bound).map_err(near(term))?;
            if !binding.binders.is_empty() || binding.definitions.len() > 1 {
                self.end_pattern(moment, bound).map_err(near(term))?;
            }
        }
        Ok(())
    }

    /// Drops what a pattern has assumed. A hidden type could depend on the binders around it.
    pub fn end_pattern(&mut self, moment: Moment, bound: &[(Var, Ty)]) -> Outcome<()> {
        if self.types.has_packages {
            self.return_to(moment);
            bound.iter().try_for_each(|&(_, ty)| self.well_scoped(ty))?;
        }
        Ok(())
    }

    /// Binds the variables of a function's only pattern.
    pub fn parameter(&mut self, ty: Ty, pattern: Pattern) -> Outcome<()> {
        self.well_formed(ty)?;
        let mut bound = Bound::new();
        self.pattern(pattern, ty, &mut bound)?;
        self.linear(&bound)?;
        self.bind_all(&[], &bound);
        Ok(())
    }

    pub fn bind_all(&mut self, binders: &[Binder], bound: &Bound) {
        for &(var, ty) in bound {
            let scheme = self.types.forall(binders, ty);
            self.bind(var, scheme);
        }
    }

    pub fn matching(&mut self, binders: &[Binder], subject: Term, cases: &[Case]) -> Outcome<Ty> {
        let ty = self.under(binders, |this| this.abstracted(binders, subject))?;
        self.cases(binders, ty, cases, true)
    }

    /// The common type of the cases. `subject` may mention the binders, which are in scope for the
    /// patterns only.
    pub fn cases(
        &mut self,
        binders: &[Binder],
        subject: Ty,
        cases: &[Case],
        handles: bool,
    ) -> Outcome<Ty> {
        let mut result = None;
        for case in cases {
            let mut bound = Bound::new();
            let moment = self.moment();
            self.under(binders, |this| {
                this.case_pattern(case.pattern, subject, handles, &mut bound)?;
                if binders.is_empty() {
                    Ok(())
                } else {
                    this.end_pattern(moment, &bound)
                }
            })?;
            self.linear(&bound)?;
            let ty = self.scoped(|this| {
                this.bind_all(binders, &bound);
                if let Some(guard) = case.guard
                    && !this.assumptions.is_absurd
                {
                    this.expect_constant(guard, Con::BOOL)?;
                }
                this.term(case.body)
            })?;
            self.return_with(moment, ty).map_err(near(case.body))?;
            self.same(*result.get_or_insert(ty), ty)
                .map_err(near(case.body))?;
        }
        result.map_or_else(|| self.wrong("at least one case is needed"), Ok)
    }
}

/// Places an error at `term`, unless it has a place.
pub fn near(term: Term) -> impl FnOnce(Box<Error>) -> Box<Error> {
    move |mut error| {
        error.term.get_or_insert(term);
        error
    }
}

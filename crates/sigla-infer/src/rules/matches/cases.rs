//! The cases of `function`, `match` and `try`.

use sigla_constraint::{Co, Policy, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Case, Expr};
use sigla_systemf::{self as f, Term, TermKind as T};
use smallvec::SmallVec;

use super::Arm;
use crate::diagnostic::Code;
use crate::rules::Rules;
use crate::rules::patterns::{Bound, Sides};

/// The cases of one match.
#[derive(Clone, Copy)]
pub(in crate::rules) struct Cases<'a> {
    pub subject: Ty<'a>,
    pub result: Ty<'a>,
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::rules) enum Form {
    Function,
    Match,
    Let,
    Handler,
}

/// The patterns of some cases, and the variables of each.
struct Patterns<'a> {
    all: Co<'a, Vec<f::Pattern>>,
    locals: SmallVec<[&'a [u32]; 4]>,
}

impl<'a, 's> Rules<'a, 's> {
    pub(in crate::rules) fn handle(
        &'a self,
        body: &'s Expr<'s>,
        cases: &'s [Case<'s>],
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let exn = self.c.apply(self.store.predefined.exn, &[]);
        let parts = self
            .expr(body, ty)
            .and(self.plain_cases(
                cases,
                Cases {
                    subject: exn,
                    result: ty,
                    span: body.span,
                    form: Form::Handler,
                },
            ))
            .also(self.c.effect());
        parts.map(move |(body, cases)| self.f.term(T::Try(body, cases)))
    }

    /// Like a `let`, a `match` generalises the variables of its patterns.
    pub(in crate::rules) fn matching(
        &'a self,
        subject: &'s Expr<'s>,
        cases: &'s [Case<'s>],
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        if cases.iter().any(|case| self.may_refine(&case.pattern)) {
            return self.refining_match(subject, self.c.slice(cases.iter().map(Arm::of)), span, ty);
        }
        let (c, f, discipline) = (self.c, self.f, self.env.discipline);
        let mut variables = SmallVec::new();
        let head = c.generalise(Policy::Restricted, |binders| {
            let matched = c.fresh();
            let subject = self.expr(subject, matched);
            let Patterns { all, locals } = self.case_patterns(
                cases,
                Cases {
                    subject: matched,
                    result: ty,
                    span,
                    form: Form::Match,
                },
            );
            for &index in locals.iter().copied().flatten() {
                binders.bind(self.local(index).name);
            }
            variables = locals;
            self.abstraction(binders)
                .and(binders.bound_term(matched, subject))
                .and(all)
        });
        let generalised = c.all(variables.iter().map(|locals| self.generalised(locals)));
        let head =
            head.and(generalised)
                .map(move |(((binders, subject), patterns), generalised)| {
                    generalised
                        .iter()
                        .for_each(|each| discipline.remember(self, &binders, each));
                    (binders, subject, patterns.into_iter().zip(generalised))
                });
        head.and(self.case_bodies(cases, ty))
            .map(move |((binders, subject, patterns), bodies)| {
                let arms = patterns
                    .zip(bodies)
                    .map(|((pattern, generalised), (guard, body))| {
                        let coerced = |term| {
                            f.lets(discipline.rebindings(self, &binders, &generalised), term)
                        };
                        f::Case::new(pattern, guard.map(coerced), coerced(body))
                    });
                let arms = arms.collect();
                f.term(T::Match(binders.into(), subject, arms))
            })
    }

    pub(in crate::rules) fn plain_cases(
        &'a self,
        cases: &'s [Case<'s>],
        whole: Cases<'a>,
    ) -> Co<'a, Box<[f::Case]>> {
        if cases.iter().any(|case| self.may_refine(&case.pattern)) {
            return self.refining_cases(self.c.slice(cases.iter().map(Arm::of)), whole, None);
        }
        let patterns = self.case_patterns(cases, whole).all;
        patterns
            .and(self.case_bodies(cases, whole.result))
            .map(|(patterns, bodies)| {
                patterns
                    .into_iter()
                    .zip(bodies)
                    .map(|(pattern, (guard, body))| f::Case::new(pattern, guard, body))
                    .collect()
            })
    }

    fn case_patterns(&'a self, cases: &'s [Case<'s>], whole: Cases<'a>) -> Patterns<'a> {
        let mut locals = SmallVec::new();
        let mut has_value = false;
        let all = self.c.all(cases.iter().map(|case| {
            let mut bound = Bound::default();
            let mut sides = Sides::default();
            let pattern = self.case_pattern(
                &case.pattern,
                whole.subject,
                whole.form == Form::Match,
                &mut bound,
                &mut sides,
            );
            has_value |= self.check_sides(Arm::of(case), &sides);
            locals.push(self.finish(bound));
            pattern
        }));
        self.check_has_value(has_value, cases.first().map(|first| first.pattern.span));
        let end = self.end_match(
            cases.iter().map(Arm::of),
            whole.subject,
            whole.span,
            whole.form != Form::Handler,
        );
        Patterns {
            all: all.also(end),
            locals,
        }
    }

    /// Returns whether the case matches values.
    pub(in crate::rules) fn check_sides(&self, arm: Arm, sides: &Sides) -> bool {
        if sides.values && sides.exceptions && arm.guard.is_some() {
            let message = "a case with a guard cannot match both values and exceptions";
            self.report
                .error(Code::Misplaced, arm.pattern.span, message);
        }
        sides.values
    }

    pub(in crate::rules) fn check_has_value(&self, has_value: bool, first: Option<Span>) {
        if let (false, Some(first)) = (has_value, first) {
            let message = "a `match` needs a case for values, besides those for exceptions";
            self.report.error(Code::Misplaced, first, message);
        }
    }

    /// The guard and the body of each case.
    fn case_bodies(
        &'a self,
        cases: &'s [Case<'s>],
        result: Ty<'a>,
    ) -> Co<'a, Vec<(Option<Term>, Term)>> {
        let guard = |case: &Case<'s>| {
            self.c
                .optional(case.guard.map(|guard| self.condition(guard)))
        };
        self.c.all(
            cases
                .iter()
                .map(|case| guard(case).and(self.expr(&case.body, result))),
        )
    }
}

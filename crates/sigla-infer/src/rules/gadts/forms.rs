//! Each construct that has patterns, where those need a scope.

use sigla_abbrev::deep;
use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Bindings, Expr, Label, Param, Pattern, PatternKind as P};
use sigla_systemf::{self as f, PatternKind, Term, TermKind};

use super::CaseScope;
use super::detection::unpacks;
use crate::rules::Rules;
use crate::rules::matches::{Arm, Cases, Form};
use crate::rules::patterns::Bound;
use crate::rules::state::keep;

impl<'a, 's> Rules<'a, 's> {
    pub(in crate::rules) fn refining_match(
        &'a self,
        subject: &'s Expr<'s>,
        arms: &'a [Arm<'s>],
        span: Span,
        result: Ty<'a>,
    ) -> Co<'a, Term> {
        let cases = |subject| Cases {
            subject,
            result,
            span,
            form: Form::Match,
        };
        self.scoped_match(
            |ty| self.expr(subject, ty),
            |ty| self.refining_cases(arms, cases(ty), None),
        )
    }

    /// The subject is not generalised, but has a level of its own. Both rules are given its type.
    fn scoped_match(
        &'a self,
        subject: impl FnOnce(Ty<'a>) -> Co<'a, Term>,
        cases: impl FnOnce(Ty<'a>) -> Co<'a, Box<[f::Case]>>,
    ) -> Co<'a, Term> {
        self.c.scoped(|| {
            let matched = self.c.fresh();
            subject(matched)
                .and(cases(matched))
                .map(move |(subject, cases)| {
                    self.f.term(TermKind::Match(Box::new([]), subject, cases))
                })
        })
    }

    /// A `let` is one `match` for each binding, if its pattern has a constructor or unpacks a module.
    pub(in crate::rules) fn refining_let(
        &'a self,
        group: &'s Bindings<'s>,
        body: &'s Expr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Option<Co<'a, Term>> {
        let refines = match group.bindings {
            _ if group.recursive => false,
            [only]
                if !self
                    .env
                    .attributes
                    .borrow()
                    .bindings
                    .contains(&only.pattern.span) =>
            {
                self.may_refine(&only.pattern)
            }
            several => several.iter().any(|binding| unpacks(&binding.pattern)),
        };
        refines.then(|| self.nested_matches(group.bindings, body, span, ty))
    }

    /// The annotation of a pattern guides the expression that it is to match.
    fn guide(&'a self, pattern: &'s Pattern<'s>, ty: Ty<'a>) -> Co<'a, ()> {
        let P::Annotated(_, written) = pattern.kind else {
            return self.c.pure(());
        };
        let (stated, links) = self.report.rereading(|| self.annotation(written));
        links.then(self.c.equal(ty, stated))
    }

    fn nested_matches(
        &'a self,
        bindings: &'s [sigla_syntax::ast::Binding<'s>],
        body: &'s Expr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let [first, rest @ ..] = bindings else {
            return self.expr(body, ty);
        };
        let arms = self.c.slice([Arm::alone(&first.pattern, None)]);
        let inner = keep(self.c, move |ty| {
            deep(|| self.nested_matches(rest, body, span, ty))
        });
        let cases = |subject| Cases {
            subject,
            result: ty,
            span,
            form: Form::Let,
        };
        self.scoped_match(
            |ty| {
                self.guide(&first.pattern, ty)
                    .then(self.expr(&first.value, ty))
            },
            |ty| self.refining_cases(arms, cases(ty), Some(inner)),
        )
    }

    pub(in crate::rules) fn refining_lambda(
        &'a self,
        param: &'s Param<'s>,
        body: &'s Expr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let (mut subject, result) = (c.fresh(), c.fresh());
        if let Label::Optional(_) = param.label {
            subject = c.apply(self.store.predefined.option, &[subject]);
        }
        let cases = self.only_case(param, body, span, subject, result);
        c.equal(ty, self.arrow(param.label, subject, result))
            .then(self.decode(subject))
            .and(cases.delayed())
            .map(move |(domain, cases)| self.f.term(TermKind::Function(domain, cases)))
    }

    /// A parameter with a default is matched once that has been put in, as the only case of a `match`.
    pub(in crate::rules) fn refining_default(
        &'a self,
        param: &'s Param<'s>,
        body: &'s Expr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let f = self.f;
        self.optional_lambda(param, ty, |subject, result| {
            let cases = self.only_case(param, body, span, subject, result);
            let var = f.new_var(self.store.symbols.intern("parameter'"));
            let pattern = self
                .guide(&param.pattern, subject)
                .map(move |()| f.pattern(PatternKind::Bind(var)));
            (
                pattern,
                cases.map(move |cases| f.term(TermKind::Match(Box::new([]), f.var(var), cases))),
            )
        })
    }

    /// The function that a binding operator is given, as one case. `pattern` builds its pattern.
    pub(in crate::rules) fn refining_continuation(
        &'a self,
        domain: Ty<'a>,
        result: Ty<'a>,
        pattern: impl FnOnce(Ty<'a>, &mut Bound) -> Co<'a, f::Pattern>,
        arm: Arm<'s>,
    ) -> Co<'a, Term> {
        let scope = CaseScope {
            outer: self.c.level(),
            has_subject: false,
            unknowns: None,
        };
        let cases = Cases {
            subject: domain,
            result,
            span: arm.pattern.span,
            form: Form::Function,
        };
        let case = self.refining_case(arm, cases, scope, pattern, None);
        self.decode(domain)
            .and(case)
            .map(move |(domain, case)| self.f.term(TermKind::Function(domain, Box::new([case]))))
    }

    fn only_case(
        &'a self,
        param: &'s Param<'s>,
        body: &'s Expr<'s>,
        span: Span,
        subject: Ty<'a>,
        result: Ty<'a>,
    ) -> Co<'a, Box<[f::Case]>> {
        let arms = self.c.slice([Arm::alone(&param.pattern, Some(body))]);
        self.refining_cases(
            arms,
            Cases {
                subject,
                result,
                span,
                form: Form::Function,
            },
            None,
        )
    }
}

//! Functions and their calls.

mod applications;
mod operators;
mod primitives;

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Case, Expr, Label, Param, PatternKind};
use sigla_systemf::{Term, TermKind as T};

pub(super) use self::primitives::Callee;
use super::Rules;
use super::matches::{Cases, Form};
use super::patterns::Bound;
use super::variables::LocalKind;

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn lambda(
        &'a self,
        param: &'s Param<'s>,
        body: &'s Expr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        if self.may_refine(&param.pattern) {
            return match param.default {
                Some(_) => self.refining_default(param, body, span, ty),
                None => self.refining_lambda(param, body, span, ty),
            };
        }
        self.lambda_with(param, span, ty, |result| self.expr(body, result))
    }

    /// `fun p -> body` has the type `param -> result`.
    pub(super) fn lambda_with(
        &'a self,
        param: &'s Param<'s>,
        span: Span,
        ty: Ty<'a>,
        body: impl FnOnce(Ty<'a>) -> Co<'a, Term>,
    ) -> Co<'a, Term> {
        if let Label::Optional(_) = param.label {
            return self.optional_lambda(param, ty, |own, result| {
                (self.whole_pattern(&param.pattern, span, own), body(result))
            });
        }
        let (c, f) = (self.c, self.f);
        let domain = c.fresh();
        let result = c.fresh();
        let pattern = match &param.pattern.kind {
            PatternKind::Var(name) => {
                self.variable_pattern(name, domain, LocalKind::Parameter, &mut Bound::default())
            }
            _ => self.whole_pattern(&param.pattern, span, domain),
        };
        c.equal(ty, self.arrow(param.label, domain, result))
            .then(self.decode(domain))
            .and(pattern)
            .and(body(result).delayed())
            .map(move |((domain, pattern), body)| f.lambda(domain, pattern, body))
    }

    pub(super) fn function(
        &'a self,
        cases: &'s [Case<'s>],
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let domain = c.fresh();
        let result = c.fresh();
        c.equal(ty, self.arrow(Label::None, domain, result))
            .then(self.decode(domain))
            .and(
                self.plain_cases(
                    cases,
                    Cases {
                        subject: domain,
                        result,
                        span,
                        form: Form::Function,
                    },
                )
                .delayed(),
            )
            .map(move |(domain, cases)| f.term(T::Function(domain, cases)))
    }
}

//! `(e :> t)` and `(e : s :> t)`.

use sigla_abbrev::Type;
use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, TypeExpr};
use sigla_systemf::{Term, TermKind};

use super::Rules;
use crate::diagnostic::{Code, loc};
use crate::judgements::Subtyping;

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn coercion(
        &'a self,
        inner: &'s Expr<'s>,
        from: Option<&'s TypeExpr<'s>>,
        to: &'s TypeExpr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        // Where a part of either type is missing, the two are made equal there.
        self.report.guess();
        let (target, links) = self.annotation(to);
        let term = match from {
            Some(from) => {
                let (source, more) = self.annotation(from);
                let related = self
                    .inspect(move || self.subtype(source, target))
                    .at(loc(span));
                more.then(related).then(self.argument(inner, source))
            }
            None => {
                let source = c.fresh();
                let related = self.inspect(move || {
                    if self.defer_coercion(inner, source, target, span) {
                        c.pure(())
                    } else {
                        self.coerce_from(source, target)
                    }
                });
                self.expr(inner, source).also(related.at(loc(span)))
            }
        };
        links
            .then(term)
            .also(c.equal(ty, target))
            .and(self.decode(target))
            .map(move |(term, ty)| self.f.term(TermKind::Subsume(term, ty)))
    }

    fn subtyping(&self) -> Subtyping<'s> {
        Subtyping::new(self.env.judge, self.shown_equations().into_iter().collect())
    }

    /// Where one of the types has an unknown, the source must be an instance of the opened target.
    fn coerce_from(&'a self, source: Ty<'a>, target: Ty<'a>) -> Co<'a, ()> {
        let (c, types) = (self.c, &self.store.types);
        let (from, to) = (c.show(source), self.shown_top(target));
        if !types.has_vars(from) && !types.has_vars(to) {
            return self.subtype(source, target);
        }
        let mut subtyping = self.subtyping();
        let opened = subtyping.opened(to);
        self.require(subtyping, Some((opened, source)))
    }

    pub(super) fn subtype(&'a self, source: Ty<'a>, target: Ty<'a>) -> Co<'a, ()> {
        let (c, types) = (self.c, &self.store.types);
        let (from, to) = (c.show(source), c.show(target));
        let mut subtyping = self.subtyping();
        subtyping.require(from, to);
        let is_known = |ty: Type| !types.has_vars(ty) && types.params_needed(ty) == 0;
        let differs = |&&(one, other): &&(Type, Type)| {
            is_known(one) && is_known(other) && !self.env.judge.equivalent(one, other)
        };
        if c.local_equations().is_empty()
            && let Some(&(one, other)) = subtyping.equations.iter().find(differs)
        {
            let [from, to, own, wanted] = self.names.printer.show_together([
                from,
                to,
                subtyping.shown(one),
                subtyping.shown(other),
            ]);
            let reason = if own == from {
                String::new()
            } else {
                format!(", since `{own}` is not `{wanted}`")
            };
            return self.refusal(
                Code::Coercion,
                format!("`{from}` is not a subtype of `{to}`{reason}"),
            );
        }
        self.require(subtyping, None)
    }

    /// The equations that a search has left, and perhaps one more.
    fn require(&'a self, subtyping: Subtyping, last: Option<(Type, Ty<'a>)>) -> Co<'a, ()> {
        let c = self.c;
        let unknowns: Vec<Ty<'a>> = subtyping
            .unknowns
            .iter()
            .map(|&sort| c.exists(sort, c.level()))
            .collect();
        let build = |ty: Type| c.template(ty, &unknowns);
        let equations = subtyping
            .equations
            .iter()
            .map(|&(actual, expected)| c.equal(build(expected), build(actual)));
        c.all(equations)
            .then(last.map_or(c.pure(()), |(expected, actual)| {
                c.equal(build(expected), actual)
            }))
    }
}

//! Functions, and the cases of `function`, `match` and `try`.

use sigla_constraint::{Co, Policy, Ty};
use sigla_syntax::ast::{Case, Expr, Label, Param};
use sigla_systemf::{self as f, PatternKind as P, Term, TermKind as T};
use smallvec::SmallVec;

use super::Rules;
use super::patterns::Bound;

/// The patterns of some cases, and the variables of each.
type Patterns<'a> = (Co<'a, Vec<f::Pattern>>, SmallVec<[&'a [u32]; 4]>);

impl<'a, 's> Rules<'a, 's> {
    /// `fun p -> body` has the type `param -> result`.
    pub(super) fn lambda(&'a self, param: &'s Param<'s>, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        if let Label::Optional(_) = param.label {
            return self.optional_lambda(param, body, ty);
        }
        let (c, f) = (self.c, self.f);
        let (domain, result) = (c.fresh(), c.fresh());
        let (pattern, locals) = self.whole_pattern(&param.pattern, domain);
        if let sigla_syntax::ast::PatternKind::Var(_) = param.pattern.kind {
            self.locals.borrow_mut()[locals[0] as usize].kind = super::LocalKind::Parameter;
        }
        c.equal(ty, self.arrow(param.label, domain, result))
            .then(self.decode(domain))
            .and(pattern)
            .and(self.with_locals(locals, || self.expr(body, result)).delayed())
            .map(move |((domain, pattern), body)| f.lambda(domain, pattern, body))
    }

    /// An optional parameter is an `option`. A default replaces `None` before the pattern is matched.
    fn optional_lambda(&'a self, param: &'s Param<'s>, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let (content, result) = (c.fresh(), c.fresh());
        let option = c.apply(self.cx.predefined.option, &[content]);
        let default = c.optional(param.default.map(|default| self.expr(default, content)));
        let (pattern, locals) =
            self.whole_pattern(&param.pattern, if param.default.is_some() { content } else { option });
        let inner = pattern.and(default).and(self.with_locals(locals, || self.expr(body, result))).delayed();
        let types = self.decode(option).and(self.decode(content));
        c.equal(ty, self.arrow(param.label, option, result)).then(types).and(inner).map(
            move |((option, content), ((pattern, default), body))| {
                let Some(default) = default else { return f.lambda(option, pattern, body) };
                let (given, inside) = (f.temporary("optional'"), f.temporary("given'"));
                let [some, none] = ["Some", "None"].map(|name| f.program.borrow_mut().name(name));
                let present = f::Case::new(
                    f.pattern(P::Construct(some, Some(f.pattern(P::Var(inside, content))))),
                    None,
                    f.var(inside),
                );
                let absent = f::Case::new(f.pattern(P::Construct(none, None)), None, default);
                let value = f.term(T::Match(Box::new([]), f.var(given), Box::new([present, absent])));
                f.lambda(
                    option,
                    f.pattern(P::Var(given, option)),
                    f.lets(vec![f::Binding::new(false, Vec::new(), vec![(pattern, value)])], body),
                )
            },
        )
    }

    pub(super) fn function(&'a self, cases: &'s [Case<'s>], ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let (domain, result) = (c.fresh(), c.fresh());
        c.equal(ty, self.arrow(Label::None, domain, result))
            .then(self.decode(domain))
            .and(self.plain_cases(cases, domain, result).delayed())
            .map(move |(domain, cases)| f.term(T::Function(domain, cases)))
    }

    pub(super) fn handle(&'a self, body: &'s Expr<'s>, cases: &'s [Case<'s>], ty: Ty<'a>) -> Co<'a, Term> {
        let exn = self.c.apply(self.cx.predefined.exn, &[]);
        let parts = self.expr(body, ty).and(self.plain_cases(cases, exn, ty)).also(self.c.effect());
        parts.map(move |(body, cases)| self.f.term(T::Try(body, cases)))
    }

    /// Like a `let`, a `match` generalises the variables of its patterns.
    pub(super) fn matching(&'a self, subject: &'s Expr<'s>, cases: &'s [Case<'s>], ty: Ty<'a>) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let mut variables = SmallVec::new();
        let head = c.generalise(Policy::Restricted, |binders| {
            let matched = c.fresh();
            let subject = self.expr(subject, matched);
            let (patterns, locals) = self.case_patterns(cases, matched, true);
            locals.iter().copied().flatten().for_each(|&index| binders.bind(self.local(index).name));
            variables = locals;
            self.abstraction(binders).and(binders.bound_term(matched, subject)).and(patterns)
        });
        let head = head.and(c.all(variables.iter().map(|locals| self.generalised(locals)))).map(move |found| {
            found.1.iter().for_each(|generalised| self.remember_schemes(&found.0.0.0, generalised));
            found
        });
        head.and(self.case_bodies(cases, &variables, ty)).map(
            move |((((binders, subject), patterns), coercions), bodies)| {
                let arms =
                    patterns.into_iter().zip(coercions).zip(bodies).map(|((pattern, generalised), (guard, body))| {
                        let coerced = |term| f.lets(self.coercions(&binders, &generalised), term);
                        f::Case::new(pattern, guard.map(coerced), coerced(body))
                    });
                let arms = arms.collect();
                f.term(T::Match(binders.into(), subject, arms))
            },
        )
    }

    fn plain_cases(&'a self, cases: &'s [Case<'s>], subject: Ty<'a>, result: Ty<'a>) -> Co<'a, Box<[f::Case]>> {
        let (patterns, locals) = self.case_patterns(cases, subject, false);
        patterns.and(self.case_bodies(cases, &locals, result)).map(|(patterns, bodies)| {
            patterns
                .into_iter()
                .zip(bodies)
                .map(|(pattern, (guard, body))| f::Case::new(pattern, guard, body))
                .collect()
        })
    }

    fn case_patterns(&'a self, cases: &'s [Case<'s>], subject: Ty<'a>, handles: bool) -> Patterns<'a> {
        let (mut locals, mut has_value) = (SmallVec::new(), false);
        let patterns = self.c.all(cases.iter().map(|case| {
            let (mut bound, mut matches_values) = (Bound::default(), false);
            let pattern = self.case_pattern(&case.pattern, subject, handles, &mut bound, &mut matches_values);
            if matches_values && bound.matches_exceptions && case.guard.is_some() {
                self.cx.error(
                    crate::Code::Misplaced,
                    case.pattern.span,
                    "a case with a guard cannot match both values and exceptions",
                );
            }
            has_value |= matches_values;
            locals.push(self.finish(bound));
            pattern
        }));
        if let (false, Some(first)) = (has_value, cases.first()) {
            self.cx.error(
                crate::Code::Misplaced,
                first.pattern.span,
                "a `match` needs a case for values, besides those for exceptions",
            );
        }
        (patterns, locals)
    }

    fn case_bodies(
        &'a self,
        cases: &'s [Case<'s>],
        locals: &[&'a [u32]],
        result: Ty<'a>,
    ) -> Co<'a, Vec<(Option<Term>, Term)>> {
        self.c.all(cases.iter().zip(locals).map(|(case, locals)| {
            self.with_locals(locals, || {
                self.c.optional(case.guard.map(|guard| self.condition(guard))).and(self.expr(&case.body, result))
            })
        }))
    }
}

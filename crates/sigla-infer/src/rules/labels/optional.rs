//! Optional parameters: their defaults, and the calls that leave them out.

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, ExprKind as E, Label, Param};
use sigla_systemf::{self as f, PatternKind, Term, TermKind as T};

use super::{Argument, Arrow, LONGEST, is_inferred};
use crate::diagnostic::loc;
use crate::rules::Rules;
use crate::rules::suspicion::Part;

/// A term that goes where another type may be expected than its own.
#[derive(Clone, Copy)]
struct Passed<'a> {
    wanted: Ty<'a>,
    own: Ty<'a>,
    span: Span,
    /// Whether `wanted` was known to have no label before the term, which may change it, was checked.
    had_no_label: Option<bool>,
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn none(&'a self, option: Ty<'a>) -> Co<'a, Term> {
        self.decode(option)
            .map(move |ty| self.f.construct(ty, "None", None))
    }

    pub(super) fn some(&'a self, option: Ty<'a>, arg: &Argument<'a, 's>) -> Co<'a, Term> {
        let c = self.c;
        let content = self.c.fresh();
        let value = c
            .equal(option, c.apply(self.store.predefined.option, &[content]))
            .then(self.pass(content, arg.expr, arg.ty, arg.term));
        self.decode(option)
            .and(value)
            .map(move |(ty, value)| self.f.construct(ty, "Some", Some(value)))
    }

    /// A term of type `own` goes where `wanted` is expected. If that is a plain function, and the
    /// term's type starts with optional parameters, they get `None`. That needs one of the two types
    /// to be known to have no label further on.
    pub(in crate::rules) fn pass(
        &'a self,
        wanted: Ty<'a>,
        expr: &Expr,
        own: Ty<'a>,
        term: Co<'a, Term>,
    ) -> Co<'a, Term> {
        let (c, span) = (self.c, expr.span);
        let plain = move || c.equal(wanted, own).at(loc(span)).then(term);
        if !is_inferred(expr) {
            return plain();
        }
        // The type expected cannot guide a variable, nor can a variable change that type.
        if let E::Var(_) = expr.kind {
            return self.with_defaults(
                Passed {
                    wanted,
                    own,
                    span,
                    had_no_label: None,
                },
                term,
            );
        }
        self.inspect(move || {
            if !self.is_plain_function(wanted) {
                return plain();
            }
            let had_no_label = Some(self.has_no_label(wanted));
            self.with_defaults(
                Passed {
                    wanted,
                    own,
                    span,
                    had_no_label,
                },
                term,
            )
        })
    }

    fn is_plain_function(&self, ty: Ty<'a>) -> bool {
        self.c.head(ty) == Some(self.store.predefined.arrow)
    }

    /// `let g = term in fun x -> g None ... None x`, if the term turns out to have parameters to drop.
    fn with_defaults(&'a self, passed: Passed<'a>, term: Co<'a, Term>) -> Co<'a, Term> {
        let f = self.f;
        let defaults = self.inspect(move || self.defaults(passed));
        term.and(defaults).map(move |(term, (mut args, param))| {
            let Some(param) = param else { return term };
            let function = f.temporary("given'");
            let argument = f.temporary("omitted'");
            args.push(f.var(argument));
            let pattern = f.pattern(PatternKind::Var(argument, param));
            let expanded = f.lambda(param, pattern, f.apply(f.var(function), args));
            f.lets(vec![f.binding(PatternKind::Bind(function), term)], expanded)
        })
    }

    /// The value has a `None` for each parameter that is dropped and, if there is any, the type of the next.
    fn defaults(&'a self, passed: Passed<'a>) -> Co<'a, (Vec<Term>, Option<f::Ty>)> {
        let c = self.c;
        let Passed {
            wanted, own, span, ..
        } = passed;
        let dropped = self.dropped_parameters(passed);
        let Some(last) = dropped.last() else {
            return c
                .equal(wanted, own)
                .at(loc(span))
                .then(c.compute(|| (Vec::new(), None)));
        };
        let defaults = c.all(dropped.iter().map(|arrow| self.none(arrow.param)));
        let param = c.optional(c.argument(wanted, 0).map(|param| self.decode(param)));
        c.equal(wanted, last.result)
            .at(loc(span))
            .then(defaults.and(param))
    }

    fn dropped_parameters(&self, passed: Passed<'a>) -> Vec<Arrow<'a>> {
        let c = self.c;
        let Passed { wanted, own, .. } = passed;
        let first = c.head(own).and_then(|head| self.store.arrow_label(head));
        if !matches!(first, Some(Label::Optional(_))) || !self.is_plain_function(wanted) {
            return Vec::new();
        }
        let is_optional = |arrow: &Arrow| matches!(arrow.label, Label::Optional(_));
        let arrows: Vec<_> = self
            .known_arrows(own)
            .take_while(is_optional)
            .take(LONGEST)
            .collect();
        let Some(&Arrow { result: rest, .. }) = arrows.last() else {
            return arrows;
        };
        let is_plain = c
            .head(rest)
            .is_none_or(|head| head == self.store.predefined.arrow);
        let wants_no_label = || {
            passed
                .had_no_label
                .unwrap_or_else(|| self.has_no_label(wanted))
        };
        if is_plain && (wants_no_label() || self.has_no_label(rest)) {
            return arrows;
        }
        self.report.guess();
        Vec::new()
    }

    /// `expr` has the type `wanted`, perhaps after its optional parameters get `None`.
    pub(in crate::rules) fn argument(&'a self, expr: &'s Expr<'s>, wanted: Ty<'a>) -> Co<'a, Term> {
        self.env
            .discipline
            .argument(self, Part::Other, expr, wanted)
    }

    /// The same for one of the several arguments of a constructor.
    pub(in crate::rules) fn component(
        &'a self,
        expr: &'s Expr<'s>,
        wanted: Ty<'a>,
    ) -> Co<'a, Term> {
        self.env
            .discipline
            .argument(self, Part::Component, expr, wanted)
    }

    /// An optional parameter is an `option`. A default replaces `None` before the pattern is
    /// matched. As in OCaml, that waits until the parameters that follow have come too.
    /// `rest` gives the pattern and the body, from their types.
    pub(in crate::rules) fn optional_lambda(
        &'a self,
        param: &'s Param<'s>,
        ty: Ty<'a>,
        rest: impl FnOnce(Ty<'a>, Ty<'a>) -> (Co<'a, f::Pattern>, Co<'a, Term>),
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let content = c.fresh();
        let result = c.fresh();
        let option = c.apply(self.store.predefined.option, &[content]);
        let default = c.optional(param.default.map(|default| self.expr(default, content)));
        let (pattern, body) = rest(
            if param.default.is_some() {
                content
            } else {
                option
            },
            result,
        );
        let inner = pattern.and(default).and(body).delayed();
        let types = self.decode(option).and(self.decode(content));
        c.equal(ty, self.arrow(param.label, option, result))
            .then(types)
            .and(inner)
            .map(move |((option, content), ((pattern, default), body))| {
                let Some(default) = default else {
                    return f.lambda(option, pattern, body);
                };
                let given = f.temporary("optional'");
                let value = self.given_or(given, content, default);
                let function = f.lambda(option, f.pattern(PatternKind::Var(given, option)), body);
                f.after_parameters(
                    function,
                    f::Binding::new(false, Vec::new(), vec![(pattern, value)]),
                );
                function
            })
    }

    /// `match given with Some x -> x | None -> default`
    fn given_or(&self, given: f::Var, content: f::Ty, default: Term) -> Term {
        let f = self.f;
        let inside = f.temporary("given'");
        let [some, none] = ["Some", "None"].map(|name| f.program().name(name));
        let held = f.pattern(PatternKind::Var(inside, content));
        let present = f::Case::new(
            f.pattern(PatternKind::Construct(some, Some(held))),
            None,
            f.var(inside),
        );
        let absent = f::Case::new(f.pattern(PatternKind::Construct(none, None)), None, default);
        f.term(T::Match(
            Box::new([]),
            f.var(given),
            Box::new([present, absent]),
        ))
    }
}

//! Cases whose patterns bring types into scope: the existentials and equations of a GADT, or the types
//! of an unpacked module. Each such case is a scope of its own.

use std::cell::Cell;

use sigla_abbrev::{Ctor, Level, Shape, Sort, Type, deep};
use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Bindings, Expr, Label, Param, Path, Pattern, PatternKind as P};
use sigla_syntax::visit::{Visitor, walk_pattern};
use sigla_systemf::{self as f, PatternKind, Term, TermKind};

use super::matches::Arm;
use super::patterns::{Bound, Matches};
use super::{Context, LocalKind, Rules};
use crate::diagnostic::loc;
use crate::lookup::Lookup;

/// The case that a pattern belongs to.
#[derive(Clone, Copy)]
pub(super) struct CaseScope {
    /// The level around it.
    pub outer: Level,
    /// Whether that level is the subject's own.
    pub has_subject: bool,
    /// The position among the matches' [`Unknowns`] of those of its subject.
    unknowns: Option<usize>,
}

/// The subject of a match as it was before any case, if it had unknowns then.
#[derive(Default)]
pub(super) struct Unknowns<'a> {
    /// A tuple of those that are types.
    all: Cell<Option<Ty<'a>>>,
    subject: Cell<Option<Type>>,
}

/// The cases of one match.
#[derive(Clone, Copy)]
pub(super) struct Cases<'a> {
    pub subject: Ty<'a>,
    pub result: Ty<'a>,
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Function,
    Match,
    Let,
    Handler,
}

impl<'a, 's> Rules<'a, 's> {
    /// Whether a pattern may need a scope.
    #[inline]
    pub(super) fn may_refine(&self, pattern: &Pattern) -> bool {
        self.refines_with(self.names.lookup(), pattern)
    }

    fn refines_with(&self, lookup: Lookup, pattern: &Pattern) -> bool {
        let inside = |part: &Pattern| deep(|| self.refines_with(lookup, part));
        match pattern.kind {
            P::Unpack(_) | P::Existential(..) => true,
            P::Construct(path, argument) => {
                self.may_be_indexed(lookup, path) || argument.is_some_and(inside)
            }
            P::List(parts) => self.may_be_own_list(lookup, parts) || parts.iter().any(inside),
            P::Tuple(parts) | P::Array(parts) | P::Or(parts) => parts.iter().any(inside),
            P::Record(fields) => fields.iter().any(|(_, inner)| inside(inner)),
            P::Open(path, inner) => lookup.within_open(pattern, path, |lookup| {
                deep(|| self.refines_with(lookup, inner))
            }),
            P::Alias(inner, _)
            | P::Annotated(inner, _)
            | P::Lazy(inner)
            | P::Exception(inner)
            | P::Variant(_, Some(inner)) => inside(inner),
            _ => false,
        }
    }

    /// Whether the constructor that the expected type chooses may state its result.
    fn may_be_indexed(&self, lookup: Lookup, path: &Path) -> bool {
        let (store, name) = (self.store, path.last().kind);
        let innermost = lookup.path(Namespace::Constructor, path);
        if innermost.is_ok_and(|found| found.is_none_or(|found| store.is_indexed(found))) {
            return true;
        }
        if !store.constructors.has_only_list() && matches!(self.text(name), "::" | "[]") {
            return true;
        }
        store.constructors.may_be_indexed(name)
            && lookup.could_mean(Namespace::Constructor, path, |found| {
                store.is_indexed(found)
            })
    }

    /// The subject is not generalised, but has a level of its own.
    pub(super) fn refining_match(
        &'a self,
        subject: &'s Expr<'s>,
        arms: &'a [Arm<'s>],
        span: Span,
        result: Ty<'a>,
    ) -> Co<'a, Term> {
        self.c.scoped(|| {
            let matched = self.c.fresh();
            let subject = self.expr(subject, matched);
            let cases = self.refining_cases(
                arms,
                Cases {
                    subject: matched,
                    result,
                    span,
                    form: Form::Match,
                },
                None,
            );
            subject.and(cases).map(move |(subject, cases)| {
                self.f.term(TermKind::Match(Box::new([]), subject, cases))
            })
        })
    }

    /// A `let` is one `match` for each binding, if its pattern has a constructor or unpacks a module.
    pub(super) fn refining_let(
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
        let inner = self
            .c
            .alloc(move |ty| deep(|| self.nested_matches(rest, body, span, ty)));
        self.c.scoped(|| {
            let matched = self.c.fresh();
            let guide = self.guide(&first.pattern, matched);
            let subject = guide.then(self.expr(&first.value, matched));
            let cases = self.refining_cases(
                arms,
                Cases {
                    subject: matched,
                    result: ty,
                    span,
                    form: Form::Let,
                },
                Some(inner),
            );
            subject.and(cases).map(move |(subject, cases)| {
                self.f.term(TermKind::Match(Box::new([]), subject, cases))
            })
        })
    }

    pub(super) fn refining_lambda(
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
        let arms = c.slice([Arm::alone(&param.pattern, Some(body))]);
        let cases = self.refining_cases(
            arms,
            Cases {
                subject,
                result,
                span,
                form: Form::Function,
            },
            None,
        );
        c.equal(ty, self.arrow(param.label, subject, result))
            .then(self.decode(subject))
            .and(cases.delayed())
            .map(move |(domain, cases)| self.f.term(TermKind::Function(domain, cases)))
    }

    /// A parameter with a default is matched once that has been put in, as the only case of a `match`.
    pub(super) fn refining_default(
        &'a self,
        param: &'s Param<'s>,
        body: &'s Expr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        self.optional_lambda(param, ty, |subject, result| {
            let arms = c.slice([Arm::alone(&param.pattern, Some(body))]);
            let cases = self.refining_cases(
                arms,
                Cases {
                    subject,
                    result,
                    span,
                    form: Form::Function,
                },
                None,
            );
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
    pub(super) fn refining_continuation(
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

    fn refining_case(
        &'a self,
        arm: Arm<'s>,
        cases: Cases<'a>,
        scope: CaseScope,
        pattern: impl FnOnce(Ty<'a>, &mut Bound) -> Co<'a, f::Pattern>,
        rest: Option<&'a dyn Fn(Ty<'a>) -> Co<'a, Term>>,
    ) -> Co<'a, f::Case> {
        let c = self.c;
        let inside = Context {
            is_refined: true,
            ..self.context.get()
        };
        let rule = || {
            let (subject, result) = (c.fresh(), c.fresh());
            let copies = self.inspect(move || {
                let earlier = self
                    .unknowns(scope)
                    .and_then(|unknowns| unknowns.subject.get());
                let copy = earlier.map_or_else(|| c.detached(cases.subject), |ty| c.constant(ty));
                c.equal(subject, copy)
                    .then(c.equal(result, c.detached(cases.result)))
            });
            let mut bound = Bound::in_case(scope);
            let pattern = pattern(subject, &mut bound);
            let body = self.arm_body(arm, self.finish(bound), result, rest);
            copies
                .then(pattern)
                .and(body)
                .and(self.decode(cases.result))
                .map(move |((pattern, (guard, body)), ty)| {
                    f::Case::new(pattern, guard, self.f.term(TermKind::Subsume(body, ty)))
                })
        };
        c.scoped(|| self.within(inside, rule))
            .at(loc(arm.body.map_or(arm.pattern.span, |body| body.span)))
    }

    /// `rest` makes the body of an arm that has none.
    pub(super) fn refining_cases(
        &'a self,
        arms: &'a [Arm<'s>],
        cases: Cases<'a>,
        rest: Option<&'a dyn Fn(Ty<'a>) -> Co<'a, Term>>,
    ) -> Co<'a, Box<[f::Case]>> {
        let c = self.c;
        let scope = CaseScope {
            outer: c.level(),
            has_subject: matches!(cases.form, Form::Match | Form::Let),
            unknowns: Some(self.matches.borrow().unknowns.len()),
        };
        let unknowns = c.alloc(Unknowns::default());
        self.matches.borrow_mut().unknowns.push(unknowns);
        let begin = self.inspect(move || self.find_unknowns(cases.subject, unknowns));
        let mut tags = Vec::new();
        let mut has_value = false;
        let each = arms.iter().map(|&arm| {
            let pattern = |subject, bound: &mut Bound| {
                let mut matches = Matches::default();
                let pattern = self.case_pattern(
                    arm.pattern,
                    subject,
                    cases.form == Form::Match,
                    bound,
                    &mut matches,
                );
                has_value |= self.check_sides(arm, &matches);
                tags.append(&mut self.matches.borrow_mut().tags);
                pattern
            };
            self.refining_case(arm, cases, scope, pattern, rest)
        });
        let all = c.all(each.collect::<Vec<_>>());
        self.check_has_value(has_value, arms.first().map(|arm| arm.pattern.span));
        let end = self.end_match_of(
            arms.iter().copied(),
            tags,
            cases.subject,
            cases.span,
            cases.form != Form::Handler,
        );
        begin.then(all).also(end).map(Into::into)
    }

    fn unknowns(&self, scope: CaseScope) -> Option<&'a Unknowns<'a>> {
        Some(self.matches.borrow().unknowns[scope.unknowns?])
    }

    fn find_unknowns(&'a self, subject: Ty<'a>, unknowns: &Unknowns<'a>) -> Co<'a, ()> {
        let (c, types) = (self.c, &self.store.types);
        let shown = c.show(subject);
        let mut found = Vec::new();
        types.walk(shown, |part| {
            if matches!(types.shape(part), Shape::Var(id) if id != u32::MAX)
                && types.sort(part) == Sort::TYPE
            {
                found.push(c.constant(part));
            }
            types.has_vars(part)
        });
        let is_open = !found.is_empty() && c.local_equations().is_empty();
        unknowns.subject.set(is_open.then_some(shown));
        unknowns
            .all
            .set(is_open.then(|| c.apply(self.store.tuple(found.len()), &found)));
        c.pure(())
    }

    /// What the patterns of a match make of the unknowns in its subject holds outside too, so no
    /// alternative may need an equation for that.
    pub(super) fn end_alternative(&'a self, scope: CaseScope) -> Co<'a, ()> {
        let c = self.c;
        self.inspect(
            move || match self.unknowns(scope).and_then(|unknowns| unknowns.all.get()) {
                Some(all) => c.equal(c.exists(Sort::TYPE, scope.outer), all),
                None => c.pure(()),
            },
        )
    }

    fn arm_body(
        &'a self,
        arm: Arm<'s>,
        locals: &'a [u32],
        result: Ty<'a>,
        rest: Option<&'a dyn Fn(Ty<'a>) -> Co<'a, Term>>,
    ) -> Co<'a, (Option<Term>, Term)> {
        let both = move || {
            let guard = self
                .c
                .optional(arm.guard.map(|guard| self.condition(guard)));
            guard.and(match (arm.body, rest) {
                (Some(body), _) => self.expr(body, result),
                (None, Some(rest)) => rest(result),
                (None, None) => self.hole(),
            })
        };
        if locals
            .iter()
            .all(|&index| self.local(index).kind != LocalKind::Package)
        {
            return both();
        }
        self.with_unpacked(locals, both)
            .and(self.decode(result))
            .map(move |((code, (guard, body)), ty)| {
                let body = self.f.term(TermKind::Subsume(body, ty));
                (
                    guard.map(|guard| self.f.lets(code.clone(), guard)),
                    self.f.lets(code, body),
                )
            })
    }

    /// The type that an annotation gives its context. Within such a case it is a copy, which does not
    /// rely on the equations that the phrase under the annotation needs.
    pub(super) fn as_stated(&'a self, stated: Ty<'a>) -> (Ty<'a>, Co<'a, ()>) {
        let c = self.c;
        if !self.context.get().is_refined {
            return (stated, c.pure(()));
        }
        let copy = c.fresh();
        (
            copy,
            self.inspect(move || c.equal(copy, c.detached(stated))),
        )
    }

    /// A type as known so far, with what the local equations make of its top.
    pub(super) fn shown_top(&self, ty: Ty<'a>) -> Type {
        self.with_equations(self.c.show(ty))
    }

    /// The local equations that hold here, as known so far.
    pub fn shown_equations(&self) -> Vec<(Ctor, Type)> {
        let equations = self.c.local_equations().into_iter();
        equations
            .map(|(constant, body)| (constant, self.c.show(body)))
            .collect()
    }

    pub fn with_equations(&self, mut ty: Type) -> Type {
        let types = &self.store.types;
        let equations = self.c.local_equations();
        while let Shape::Apply(ctor, []) = types.shape(types.expand_head(ty))
            && let Some(&(_, body)) = equations.iter().find(|&&(constant, _)| constant == ctor)
        {
            ty = self.c.show(body);
        }
        ty
    }
}

/// Whether a pattern unpacks a module.
fn unpacks<'s>(pattern: &'s Pattern<'s>) -> bool {
    struct Search(bool);

    impl<'s> Visitor<'s> for Search {
        fn visit_pattern(&mut self, pattern: &'s Pattern<'s>) {
            self.0 |= matches!(pattern.kind, P::Unpack(_));
            walk_pattern(self, pattern);
        }
    }

    let mut search = Search(false);
    search.visit_pattern(pattern);
    search.0
}

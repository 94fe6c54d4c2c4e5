//! GADTs, and the other patterns that bring types into scope: the existentials and equations of a
//! constructor, or the types of an unpacked module. Each case with such a pattern is a scope of its own.

mod constructors;
mod detection;
mod equations;
mod forms;

use std::cell::Cell;

use sigla_abbrev::{Level, Shape, Sort, Type};
use sigla_constraint::{Co, Ty};
use sigla_systemf::{self as f, Term, TermKind};

use super::matches::{Arm, Cases, Form};
use super::patterns::{Bound, Sides};
use super::state::keep;
use super::variables::LocalKind;
use super::{Context, Rules};
use crate::diagnostic::loc;

/// The case that a pattern belongs to.
#[derive(Clone, Copy)]
pub(super) struct CaseScope {
    /// The level around it.
    pub outer: Level,
    /// Whether that level is the subject's own.
    pub has_subject: bool,
    /// The position among the [`Subjects`] of the unknowns of its subject.
    unknowns: Option<usize>,
}

/// The subject of a match as it was before any case, if it had unknowns then.
#[derive(Default)]
struct Unknowns<'a> {
    /// A tuple of those that are types.
    all: Cell<Option<Ty<'a>>>,
    subject: Cell<Option<Type>>,
}

/// Those of each match so far.
#[derive(Default)]
pub(super) struct Subjects<'a>(Vec<&'a Unknowns<'a>>);

impl<'a, 's> Rules<'a, 's> {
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
            unknowns: Some(self.state.subjects.borrow().0.len()),
        };
        let unknowns = keep(c, Unknowns::default());
        self.state.subjects.borrow_mut().0.push(unknowns);
        let begin = self.inspect(move || self.find_unknowns(cases.subject, unknowns));
        let mut tags = Vec::new();
        let mut has_value = false;
        let each = arms.iter().map(|&arm| {
            let pattern = |subject, bound: &mut Bound| {
                let mut sides = Sides::default();
                let pattern = self.case_pattern(
                    arm.pattern,
                    subject,
                    cases.form == Form::Match,
                    bound,
                    &mut sides,
                );
                has_value |= self.check_sides(arm, &sides);
                tags.append(&mut self.take_tags());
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
        Some(self.state.subjects.borrow().0[scope.unknowns?])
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
}

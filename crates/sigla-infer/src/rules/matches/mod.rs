//! What is asked of the patterns of a match together: which variants they close, which values they
//! miss, and which of them are of no use.

mod cases;
mod examples;
mod families;
mod plain;
mod spelling;
mod verdicts;

use std::cell::Cell;

use hashbrown::HashMap;
use sigla_abbrev::Ctor;
use sigla_constraint::{Co, Ty};
use sigla_syntax::ast::{Case, Expr, ExprKind, Pattern};
use sigla_syntax::{Span, Symbol};

pub(super) use self::cases::{Cases, Form};
pub(super) use self::families::{Families, Possible};
use super::Rules;
use super::state::keep;
use super::tags::TagUse;
use crate::store::ValueId;

/// A case, a parameter and its body, or the left side of a `let`.
#[derive(Clone, Copy)]
pub(super) struct Arm<'s> {
    pub pattern: &'s Pattern<'s>,
    pub guard: Option<&'s Expr<'s>>,
    pub body: Option<&'s Expr<'s>>,
}

impl<'s> Arm<'s> {
    pub fn of(case: &'s Case<'s>) -> Self {
        Arm {
            pattern: &case.pattern,
            guard: case.guard,
            body: Some(&case.body),
        }
    }

    pub fn alone(pattern: &'s Pattern<'s>, body: Option<&'s Expr<'s>>) -> Self {
        Arm {
            pattern,
            guard: None,
            body,
        }
    }

    pub fn is_refutation(&self) -> bool {
        self.body
            .is_some_and(|body| matches!(body.kind, ExprKind::Unreachable))
    }
}

/// What the solver has found a pattern to mean.
#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Constructor(Ctor, Symbol),
    /// With whether it has a payload.
    Extension(ValueId, bool),
    Record(Ctor),
    /// Some tags, of a variant of this type.
    Tags(Ty<'a>, &'a [u32]),
}

/// A match that is judged once its definition is solved.
#[derive(Clone, Copy)]
struct Site<'a, 's> {
    span: Span,
    subject: Ty<'a>,
    arms: &'a [Arm<'s>],
    /// A handler need not match everything.
    must_cover: bool,
    equations: &'a Cell<&'a [(Ctor, Ty<'a>)]>,
}

#[derive(Default)]
pub(super) struct Matches<'a, 's> {
    /// By the place of the pattern. They are kept only if something will ask for them.
    meanings: HashMap<Span, Meaning<'a>>,
    keeps_meanings: bool,
    sites: Vec<Site<'a, 's>>,
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn note_meaning(&self, span: Span, meaning: Meaning<'a>) {
        if let Some(mut matches) = self.state.matches.if_used()
            && matches.keeps_meanings
        {
            matches.meanings.insert(span, meaning);
        }
    }

    /// Something will ask what the definition's patterns mean.
    pub(super) fn keep_meanings(&self) {
        self.state.matches.borrow_mut().keeps_meanings = true;
    }

    /// It follows the patterns of every match, and precedes whatever else is built.
    pub(super) fn end_match(
        &'a self,
        arms: impl ExactSizeIterator<Item = Arm<'s>> + Clone,
        subject: Ty<'a>,
        span: Span,
        must_cover: bool,
    ) -> Co<'a, ()> {
        let tags = self.take_tags();
        self.end_match_of(arms, tags, subject, span, must_cover)
    }

    pub(super) fn end_match_of(
        &'a self,
        arms: impl ExactSizeIterator<Item = Arm<'s>> + Clone,
        tags: Vec<&'a TagUse<'a>>,
        subject: Ty<'a>,
        span: Span,
        must_cover: bool,
    ) -> Co<'a, ()> {
        let c = self.c;
        let is_trivial = || {
            arms.len() == 1
                && arms
                    .clone()
                    .all(|arm| arm.guard.is_none() && plain::is_irrefutable(arm.pattern))
        };
        let is_judged = self.env.warnings.is_some() && !is_trivial()
            || arms.clone().any(|arm| arm.is_refutation());
        if !is_judged && tags.is_empty() {
            return c.pure(());
        }
        let arms = c.slice(arms);
        let closed = if tags.is_empty() {
            c.pure(())
        } else {
            self.close_tags(c.slice(tags), arms)
        };
        if !is_judged {
            return closed;
        }
        let equations = keep(c, Cell::new(&[][..]));
        let mut matches = self.state.matches.borrow_mut();
        matches.keeps_meanings = true;
        matches.sites.push(Site {
            span,
            subject,
            arms,
            must_cover,
            equations,
        });
        if !self.context.get().is_refined {
            return closed;
        }
        closed.then(self.inspect(move || {
            equations.set(c.slice(c.local_equations()));
            c.pure(())
        }))
    }
}

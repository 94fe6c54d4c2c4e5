//! How far the errors of one definition can be believed, and how it ends.

use sigla_syntax::Span;

use super::{Checkpoint, Reporter};
use crate::diagnostic::{Code, Kind};
use crate::store::CauseId;

/// How far the errors of the current definition can be believed.
#[derive(Clone, Copy, Default)]
pub(super) struct Trust {
    /// Why some phrase of it is a hole.
    hole: Option<CauseId>,
    is_guessed: bool,
    is_distrusted: bool,
}

/// A definition under way.
pub(crate) struct Attempt {
    span: Span,
    start: Checkpoint,
    is_local: bool,
    /// That of the enclosing definition, if this one is in a local module.
    outer_hole: Option<CauseId>,
}

/// How a definition has ended.
#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    Sound,
    /// It has a hole, so its type may be too general.
    Partial(CauseId),
    /// Nothing that was inferred of it can be believed.
    Failed(CauseId),
}

impl<'u> Reporter<'u> {
    /// The phrase has weak variables. Whatever was unknown so far might have told what they are.
    pub fn doubt_weak_variables(&self) {
        if let Some(cause) = self.first_unknown.get() {
            self.note_hole(cause);
        }
    }

    /// Whether the current definition has a hole for something unknown.
    pub fn lacks_unknown(&self) -> bool {
        let hole = self.trust.get().hole;
        hole.is_some_and(|cause| self.is_unknown(cause))
    }

    pub(super) fn note_hole(&self, cause: CauseId) -> CauseId {
        self.update_trust(|trust| trust.hole = trust.hole.or(Some(cause)));
        cause
    }

    #[inline]
    fn update_trust(&self, change: impl FnOnce(&mut Trust)) {
        if !self.is_muted.get() {
            let mut trust = self.trust.get();
            change(&mut trust);
            self.trust.set(trust);
        }
    }

    /// A rule has chosen without knowing the type that would have told it.
    #[inline]
    pub fn guess(&self) {
        self.update_trust(|trust| trust.is_guessed = true);
    }

    /// The current definition lacks something without which it cannot be judged.
    pub fn distrust(&self) {
        self.update_trust(|trust| trust.is_distrusted = true);
    }

    pub fn is_distrusted(&self) -> bool {
        self.trust.get().is_distrusted
    }

    /// Whether a conflict in the current definition would be a real one.
    pub fn is_reliable(&self) -> bool {
        let Trust {
            hole,
            is_guessed,
            is_distrusted,
        } = self.trust.get();
        !(is_distrusted || is_guessed && hole.is_some())
    }

    /// Starts the definition at `span`. One in a local module is trusted no more than the
    /// definition around it.
    pub fn begin(&self, span: Span, is_local: bool) -> Attempt {
        let outer = if is_local {
            self.trust.get()
        } else {
            Trust::default()
        };
        self.trust.set(outer);
        for cause in self.earlier_within(span) {
            match self.explanation(cause).code {
                // The item before is the broken one. The parser has noticed that at this one's
                // first token.
                Code::Unexpected => continue,
                Code::Unbound => {}
                _ => self.distrust(),
            }
            self.note_hole(cause);
        }
        Attempt {
            span,
            start: self.checkpoint(),
            is_local,
            outer_hole: outer.hole,
        }
    }

    /// Ends a definition, and drops those of its errors that may be consequences.
    pub fn settle(&self, attempt: Attempt, is_solved: bool) -> Verdict {
        let hole = self.trust.get().hole;
        if !self.is_reliable() {
            self.drop_doubtful(attempt.start, hole);
        }
        let first_error = self.errors.borrow().get(attempt.start.0).copied();
        if !attempt.is_local && first_error.or(hole).is_some() {
            self.unsound.borrow_mut().push(attempt.span);
        }
        match (first_error, hole) {
            (Some(cause), _) => Verdict::Failed(cause),
            _ if !is_solved || !self.is_reliable() => {
                Verdict::Failed(hole.unwrap_or_else(|| self.already_reported(attempt.span)))
            }
            (None, Some(cause)) if hole != attempt.outer_hole => Verdict::Partial(cause),
            _ => Verdict::Sound,
        }
    }

    fn drop_doubtful(&self, start: Checkpoint, hole: Option<CauseId>) {
        let is_certain = |&cause: &CauseId| {
            let kind = self.explanation(cause).code.kind();
            Some(cause) == hole || matches!(kind, Kind::Unsupported | Kind::Limit)
        };
        let mut errors = self.errors.borrow_mut();
        let own = errors.split_off(start.0);
        errors.extend(own.iter().copied().filter(is_certain));
        // With nothing else to blame, the first error is what made the others doubtful.
        if hole.is_none() && errors.len() == start.0 {
            errors.extend(own.first());
        }
    }
}

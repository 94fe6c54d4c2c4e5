//! The words and the mark at the place that is blamed.

use sigla_constraint::Cause;
use sigla_syntax::Span;
use sigla_syntax::ast::ExprKind as E;

use crate::diagnostic::{Code, Diagnostic, contains, length};
use crate::errors::phrases::Phrase;
use crate::errors::traced::{Conflict, LONGEST_MARK, Suspect};

impl<'e> Conflict<'e> {
    /// The error with the blame on a suspect. If its own parts clash, it has no type that could be
    /// shown, and the blame goes to the best of those.
    pub(in crate::errors) fn told_within(&self, outer: Suspect<'e>) -> Diagnostic {
        if outer.failure.is_some() {
            return self.told_at(outer, self.mark(outer));
        }
        let mut explained = self.suspects.iter().filter(|each| each.failure.is_some());
        let callee = outer
            .phrase
            .and_then(Phrase::as_call)
            .map(|call| call.callee);
        if let Some(&callee) = explained
            .clone()
            .find(|each| callee.is_some() && each.phrase == callee)
        {
            return self.retold_at(callee);
        }
        match explained.find(|inner| contains(outer.span, inner.span)) {
            Some(&inner) => self.retold_at(inner),
            None => self.told_at(self.noticed, self.mark(self.noticed)),
        }
    }

    /// The same for a suspect that is not the best. A function is then less likely to be wrong than
    /// the way that it is called, so the whole call is marked.
    pub(in crate::errors) fn retold_at(&self, blamed: Suspect<'e>) -> Diagnostic {
        let call = blamed
            .phrase
            .and_then(Phrase::called)
            .filter(|call| call.callee.path().is_some());
        match call.map(|call| call.whole.span()) {
            Some(whole) if length(whole) <= LONGEST_MARK => self.told_at(blamed, whole),
            _ => self.told_at(blamed, self.mark(blamed)),
        }
    }

    fn told_at(&self, blamed: Suspect<'e>, mark: Span) -> Diagnostic {
        let failure = blamed.failure.unwrap_or(self.failure);
        let mut diagnostic = self.wording().conflict(Code::Mismatch, mark, failure, true);
        self.reword(blamed, &mut diagnostic);
        self.add_origins(blamed, &mut diagnostic);
        self.add_causes(blamed, &mut diagnostic);
        diagnostic
    }

    fn is_long(&self, suspect: Suspect) -> bool {
        self.mark(suspect) != suspect.span
    }

    /// What is marked of a place.
    pub(super) fn mark(&self, suspect: Suspect) -> Span {
        let Some(phrase) = suspect.phrase else {
            return suspect.span;
        };
        let head = |end: Span| Span::new(suspect.span.start(), end.end());
        match phrase.kind() {
            E::Fun(..) | E::Function(_) if let Some(bound) = phrase.bound() => {
                bound.binding.pattern.span
            }
            _ if length(suspect.span) <= LONGEST_MARK => suspect.span,
            E::Fun(param, _) => head(param.pattern.span),
            E::Function([first, ..]) => head(first.pattern.span),
            E::Match(subject, _) | E::If(subject, ..) | E::While(subject, _) => head(subject.span),
            E::Let(group, _) => head(group.bindings[0].pattern.span),
            _ => suspect.span,
        }
    }

    /// Words of their own for a function that is called, and for a pattern.
    fn reword(&self, blamed: Suspect, diagnostic: &mut Diagnostic) {
        let (Some(failure), Some(sides)) = (blamed.failure, blamed.sides()) else {
            return;
        };
        if !matches!(failure.cause(), Cause::Clash(..) | Cause::Cycle(_)) {
            return;
        }
        if let Some(call) = blamed.phrase.and_then(Phrase::called) {
            return self.reword_call(call, sides, diagnostic);
        }
        let is_long = self.is_long(blamed);
        let label = &mut diagnostic.labels[0];
        let [expected, actual] = self
            .around
            .printer
            .show_together([sides.expected, sides.actual]);
        match blamed.phrase {
            _ if label.message.is_empty() => {}
            Some(phrase)
                if is_long
                    && phrase.bound().is_some()
                    && matches!(phrase.kind(), E::Fun(..) | E::Function(_)) =>
            {
                label.message =
                    format!("this is defined as `{actual}`, but should be `{expected}`");
            }
            None if self.is_pattern(blamed.span) => {
                label.message =
                    format!("this pattern matches `{actual}`, but the value is `{expected}`")
            }
            None if self.is_annotation(blamed.span) => {
                label.message = format!("this says `{actual}`, but the code has `{expected}`")
            }
            Some(phrase) if is_long && !matches!(phrase.kind(), E::Fun(..) | E::Function(_)) => {
                label.message =
                    format!("what starts here is `{actual}`, but should be `{expected}`");
            }
            _ => {}
        }
    }
}

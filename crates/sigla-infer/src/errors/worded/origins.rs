//! The second labels: where the expected type comes from, and where the one that was found does.

use sigla_abbrev::Type;
use sigla_syntax::Span;
use sigla_syntax::ast::ExprKind as E;

use super::subject;
use crate::diagnostic::{Diagnostic, length};
use crate::errors::phrases::{Call, Phrase};
use crate::errors::traced::{
    Conflict, LONGEST_MARK, Misfit, Suspect, choice_around, has_same_name, pattern_for,
    sibling_kind,
};

/// An earlier branch is looked for among this many phrases.
const MOST_SEARCHED: usize = 200;

impl<'e> Conflict<'e> {
    pub(super) fn add_origins(&self, blamed: Suspect<'e>, diagnostic: &mut Diagnostic) {
        if let Some(call) = blamed.phrase.and_then(Phrase::called) {
            return self.add_argument(call, blamed, diagnostic);
        }
        if let Some((span, message)) = self.expectation(blamed) {
            self.add_label(diagnostic, span, message);
        }
        if let Some((span, message)) = self.finding(blamed) {
            self.add_label(diagnostic, span, message);
        }
    }

    /// Where the expected type comes from, and what to say there.
    fn expectation(&self, blamed: Suspect<'e>) -> Option<(Span, String)> {
        let [expected, _] = self.clash(blamed)?;
        if let Some(origin) = self.origin(blamed, expected) {
            return Some((origin.span, self.describe(origin, blamed, true)));
        }
        let phrase = blamed.phrase?;
        let wanted = self.shown_beside(blamed, blamed.sides()?.expected);
        if let Some(pattern) =
            pattern_for(phrase).filter(|&pattern| length(pattern) <= LONGEST_MARK)
        {
            return Some((pattern, format!("this pattern matches `{wanted}`")));
        }
        // No one place of the following cures the conflict, so the solver has named none of them.
        if let Some((call, _)) = phrase.passed() {
            let scheme = self.store.value(self.value(call.callee)?).scheme;
            return Some((call.callee.span(), self.takes(blamed, scheme)?));
        }
        if blamed.span != self.noticed.span {
            return None;
        }
        let whole = choice_around(phrase).or(phrase.parent())?;
        let mut earlier = whole
            .inwards()
            .take(MOST_SEARCHED)
            .take_while(|&other| other != phrase);
        earlier.find_map(|other| {
            let is_plain = matches!(
                other.kind(),
                E::Literal(_) | E::Construct(..) | E::Tuple(_) | E::List(_) | E::Var(_)
            );
            if !is_plain || length(other.span()) > LONGEST_MARK {
                return None;
            }
            let kind = sibling_kind(other, phrase)?;
            Some((other.span(), format!("this {kind} is `{wanted}`")))
        })
    }

    /// Why a variable has the type that it has: its other use, or else its value or annotation.
    fn finding(&self, blamed: Suspect<'e>) -> Option<(Span, String)> {
        let phrase = blamed
            .phrase
            .filter(|&phrase| phrase.name().is_some() && self.value(phrase).is_none())?;
        if let Some(other) = self
            .others(blamed)
            .find(|&&other| has_same_name(other, blamed))
        {
            let used_as = self.shown_beside(blamed, other.sides()?.expected);
            return Some((
                other.span,
                format!("here {} is used as `{used_as}`", subject(phrase)),
            ));
        }
        let [_, actual] = self.clash(blamed)?;
        let passes_it_on = |origin: &Suspect| origin.phrase.is_some_and(Phrase::is_local);
        let origin = self
            .origin(blamed, actual)
            .filter(|origin| !passes_it_on(origin))?;
        Some((origin.span, self.describe(origin, blamed, false)))
    }

    /// The argument that a blamed function cannot take, unless that is marked already.
    fn add_argument(&self, call: Call, callee: Suspect, diagnostic: &mut Diagnostic) {
        if diagnostic.span() != callee.span {
            return;
        }
        let Some(sides) = callee.sides() else {
            return;
        };
        let is_miscounted = self.store.arrows(sides.actual).params.len() < call.args.len();
        if !is_miscounted
            && let Some(Misfit { index, arg, .. }) = self.misfit(call, sides)
            && let (_, expr) = call.args[index]
            && length(expr.span) <= LONGEST_MARK
        {
            let [.., shown] =
                self.around
                    .printer
                    .show_together([sides.actual, sides.expected, arg]);
            self.add_label(diagnostic, expr.span, format!("this is `{shown}`"));
        }
    }

    /// What a function of this type takes where the blamed phrase is passed, if it says.
    fn takes(&self, blamed: Suspect, function: Type) -> Option<String> {
        let (call, index) = blamed.phrase?.passed()?;
        let param = self
            .parameter(call, index, function)
            .filter(|&param| self.store.is_known(param))?;
        Some(format!(
            "{} takes `{}`{}",
            subject(call.callee),
            self.shown_beside(blamed, param),
            self.position(call, index)
        ))
    }

    fn describe(&self, origin: Suspect, blamed: Suspect, is_expected: bool) -> String {
        let Some(sides) = origin.sides() else {
            return String::new();
        };
        let own = self.shown_beside(blamed, sides.actual);
        let Some(phrase) = origin.phrase else {
            return if is_expected {
                "expected because of this annotation".into()
            } else {
                format!("this annotation says `{own}`")
            };
        };
        if let Some(kind) = blamed
            .phrase
            .and_then(|blamed| sibling_kind(phrase, blamed))
        {
            return format!("this {kind} is `{own}`");
        }
        let is_its_callee = blamed
            .phrase
            .and_then(Phrase::passed)
            .is_some_and(|(call, _)| call.callee == phrase);
        if is_its_callee && let Some(takes) = self.takes(blamed, sides.actual) {
            return takes;
        }
        let name = subject(phrase);
        match blamed.phrase {
            Some(variable) if !is_expected => format!(
                "{} gets its type from {name}, which is `{own}`",
                subject(variable)
            ),
            _ => format!("expected because {name} is `{own}`"),
        }
    }

    /// A type whose variables get other names than those of the blamed place.
    fn shown_beside(&self, blamed: Suspect, ty: Type) -> String {
        let Some(sides) = blamed.sides() else {
            return self.around.printer.show(ty);
        };
        // Each suspect's types come from a run of their own, so only the shapes can be compared.
        let same = [sides.expected, sides.actual]
            .into_iter()
            .position(|own| self.around.printer.show(own) == self.around.printer.show(ty));
        match same {
            Some(side) => self
                .around
                .printer
                .show_together([sides.expected, sides.actual])[side]
                .clone(),
            None => self.around.printer.show(ty),
        }
    }
}

//! The second labels: where the expected type comes from, and where the one that was found does.
//!
//! The suspects of a clash lie on a chain from the source of one type to the source of the other.
//! Each has the types of its own end of the chain, which tells the side that it is on.

use sigla_abbrev::{Ctor, Shape, Type};
use sigla_constraint::Cause;
use sigla_syntax::Span;
use sigla_syntax::ast::{ExprKind as E, Pattern, PatternKind as P};

use super::calls::Misfit;
use super::{Conflict, LONGEST_MARK, Suspect, subject};
use crate::diagnostic::Diagnostic;
use crate::phrases::{Call, Phrase, contains, length};

/// An earlier branch is looked for among this many phrases.
const MOST_SEARCHED: usize = 200;

/// How much a suspect says of where a type comes from. The last says most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// A variable, or a phrase that passes on the type of a part.
    Relay,
    /// A function whose own type has it, or a phrase that builds it.
    Source,
    Annotation,
    /// Another branch or element, beside the blamed one.
    Sibling,
}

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
            let [.., shown] = self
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

    /// The suspects that could have a label beside the blamed one.
    fn others(&self, blamed: Suspect) -> impl Iterator<Item = &Suspect<'e>> {
        self.suspects.iter().filter(move |other| {
            let is_function = matches!(
                other.phrase.map(Phrase::kind),
                Some(E::Fun(..) | E::Function(_))
            );
            let is_apart = !contains(other.span, blamed.span) && !contains(blamed.span, other.span);
            is_apart
                && !is_function
                && length(other.span) <= LONGEST_MARK
                && other.sides().is_some()
        })
    }

    pub(super) fn head(&self, ty: Type) -> Option<Ctor> {
        let store = self.store;
        let Shape::Apply(ctor, _) = store.types.shape(store.types.expand_head(ty)) else {
            return None;
        };
        Some(
            store
                .arrow_label(ctor)
                .map_or(ctor, |label| store.arrow(label)),
        )
    }

    /// The constructors that clash at a place: the expected one, then its own.
    pub(super) fn clash(&self, suspect: Suspect) -> Option<[Ctor; 2]> {
        let &Cause::Clash(expected, actual) = suspect.failure?.cause() else {
            return None;
        };
        Some([self.head(expected)?, self.head(actual)?])
    }

    /// The suspect that best shows where a constructor comes from.
    fn origin(&self, blamed: Suspect, ctor: Ctor) -> Option<Suspect<'e>> {
        let on_its_side = self
            .others(blamed)
            .filter(|&&other| self.clash(other).is_some_and(|[_, own]| own == ctor));
        let rated = on_its_side.filter_map(|&other| Some((self.evidence(other, blamed)?, other)));
        // Of equal ones, the first is the better suspect.
        let best = rated.reduce(|best, next| if next.0 > best.0 { next } else { best });
        best.map(|(_, suspect)| suspect)
    }

    fn evidence(&self, suspect: Suspect, blamed: Suspect) -> Option<Evidence> {
        let Some(phrase) = suspect.phrase else {
            return Some(Evidence::Annotation);
        };
        let sides = suspect.sides()?;
        let is_own = self.printer.plainly_differ(sides.expected, sides.actual);
        if !is_own && phrase.called().is_some()
            || !self.store.is_known(sides.actual)
            || self.printer.is_cyclic(sides.actual)
            || has_same_name(suspect, blamed)
        {
            return None;
        }
        if blamed
            .phrase
            .is_some_and(|blamed| sibling_kind(phrase, blamed).is_some())
        {
            return Some(Evidence::Sibling);
        }
        match phrase.kind() {
            E::Var(_) if self.value(phrase).is_some() => Some(Evidence::Source),
            E::Literal(_) | E::Construct(..) | E::Tuple(_) | E::List(_) | E::Array(_) => {
                Some(Evidence::Source)
            }
            E::Record(..) | E::Variant(..) | E::Field(..) => Some(Evidence::Source),
            E::Var(_) | E::Apply(..) => Some(Evidence::Relay),
            _ => None,
        }
    }

    fn describe(&self, origin: Suspect, blamed: Suspect, is_expected: bool) -> String {
        let Some(sides) = origin.sides() else {
            return String::new();
        };
        let own = self.shown_beside(blamed, sides.actual);
        let Some(phrase) = origin.phrase else {
            return match is_expected {
                true => "expected because of this annotation".into(),
                false => format!("this annotation says `{own}`"),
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
            return self.printer.show(ty);
        };
        // Each suspect's types come from a run of their own, so only the shapes can be compared.
        let same = [sides.expected, sides.actual]
            .into_iter()
            .position(|own| self.printer.show(own) == self.printer.show(ty));
        match same {
            Some(side) => self.printer.show_together([sides.expected, sides.actual])[side].clone(),
            None => self.printer.show(ty),
        }
    }
}

/// The phrase whose value is that of this one, as far out as that goes without a choice.
fn as_result(phrase: Phrase) -> Phrase {
    let is_last = |inner: &Phrase| match inner.parent().map(Phrase::kind) {
        Some(E::Let(_, last) | E::Sequence(_, last) | E::Open(_, last)) => {
            std::ptr::eq(last, inner.expr())
        }
        _ => false,
    };
    phrase
        .outwards()
        .find(|inner| !is_last(inner))
        .unwrap_or(phrase)
}

/// The outermost `if`, `match` or `try` that a phrase is a branch of.
fn choice_around(phrase: Phrase) -> Option<Phrase> {
    let mut inner = as_result(phrase);
    let mut found = None;
    while let Some(outer) = inner.parent() {
        let is_it = |expr| std::ptr::eq(expr, inner.expr());
        match outer.kind() {
            E::If(test, _, Some(_)) if !is_it(test) => {}
            E::Try(body, _) if is_it(body) => {}
            E::Match(_, cases) | E::Try(_, cases) if cases.iter().any(|case| is_it(&case.body)) => {
            }
            E::Function(cases) if cases.iter().any(|case| is_it(&case.body)) => return Some(outer),
            _ => break,
        }
        found = Some(outer);
        inner = as_result(outer);
    }
    found
}

/// What two phrases both are of one whole, if that makes their types equal.
fn sibling_kind(one: Phrase, other: Phrase) -> Option<&'static str> {
    if choice_around(one).is_some() && choice_around(one) == choice_around(other) {
        return Some("branch");
    }
    let parent = one
        .parent()
        .filter(|&parent| other.parent() == Some(parent))?;
    matches!(parent.kind(), E::List(_) | E::Array(_)).then_some("element")
}

fn has_same_name(one: Suspect, other: Suspect) -> bool {
    let name = |suspect: Suspect| suspect.phrase.and_then(Phrase::name).map(String::from);
    name(one).is_some() && name(one) == name(other)
}

/// The first pattern that takes the value of a phrase apart.
fn pattern_for(phrase: Phrase) -> Option<Span> {
    let takes_apart =
        |pattern: &&Pattern| !matches!(pattern.kind, P::Any | P::Var(_) | P::Exception(_));
    let found = match phrase.parent().map(Phrase::kind) {
        Some(E::Match(subject, cases)) if subject.span == phrase.span() => {
            cases.iter().map(|case| &case.pattern).find(takes_apart)
        }
        _ => Some(&phrase.bound()?.binding.pattern).filter(takes_apart),
    };
    found.map(|pattern| pattern.span)
}

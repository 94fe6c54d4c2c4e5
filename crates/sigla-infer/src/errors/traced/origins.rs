//! Where the two types of a clash come from.
//!
//! The suspects of a clash lie on a chain from the source of one type to the source of the other.
//! Each has the types of its own end of the chain, which tells the side that it is on.

use sigla_abbrev::Ctor;
use sigla_syntax::Span;
use sigla_syntax::ast::{ExprKind as E, Pattern, PatternKind as P};

use super::difference::difference;
use super::{Conflict, LONGEST_MARK, Suspect};
use crate::diagnostic::{contains, length};
use crate::errors::phrases::Phrase;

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
    /// The suspects that could have a label beside the blamed one.
    pub(in crate::errors) fn others(&self, blamed: Suspect) -> impl Iterator<Item = &Suspect<'e>> {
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

    /// The suspect that best shows where a constructor comes from.
    pub(in crate::errors) fn origin(&self, blamed: Suspect, ctor: Ctor) -> Option<Suspect<'e>> {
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
        let is_own = difference(self.store, sides.expected, sides.actual).is_some();
        if !is_own && phrase.called().is_some()
            || !self.store.is_known(sides.actual)
            || self.around.printer.is_cyclic(sides.actual)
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
pub(in crate::errors) fn choice_around(phrase: Phrase) -> Option<Phrase> {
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
pub(in crate::errors) fn sibling_kind(one: Phrase, other: Phrase) -> Option<&'static str> {
    if choice_around(one).is_some() && choice_around(one) == choice_around(other) {
        return Some("branch");
    }
    let parent = one
        .parent()
        .filter(|&parent| other.parent() == Some(parent))?;
    matches!(parent.kind(), E::List(_) | E::Array(_)).then_some("element")
}

pub(in crate::errors) fn has_same_name(one: Suspect, other: Suspect) -> bool {
    let name = |suspect: Suspect| suspect.phrase.and_then(Phrase::name).map(String::from);
    name(one).is_some() && name(one) == name(other)
}

/// The first pattern that takes the value of a phrase apart.
pub(in crate::errors) fn pattern_for(phrase: Phrase) -> Option<Span> {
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

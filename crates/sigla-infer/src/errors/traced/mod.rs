//! The second step: from the solver's suspects to the facts about a conflict. Nothing here has words.

mod calls;
mod difference;
mod origins;
mod patterns;
mod uses;

use sigla_abbrev::{Ctor, Shape, Type};
use sigla_constraint::{Cause, Error, Failure, Solver};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::ExprKind as E;

pub(super) use self::calls::Misfit;
pub(super) use self::difference::{Difference, Expansion, Turn, Unlike, difference};
pub(super) use self::origins::{choice_around, has_same_name, pattern_for, sibling_kind};
pub(super) use self::patterns::{Constructed, constructors_around};
use super::found::WeakUses;
use super::phrases::{Phrase, Phrases};
use crate::diagnostic::{FileId, contains, span_of};
use crate::judgements::Judge;
use crate::lookup::Lookup;
use crate::print::Printer;
use crate::store::{Entity, Store, ValueId};

/// Of a function or a `match` with more bytes than this, only the head is marked.
pub(super) const LONGEST_MARK: u32 = 80;

/// Under `--mlf`, a use of a parameter that has no annotation.
#[derive(Clone, Copy)]
pub(crate) struct ParameterUse {
    pub used: Span,
    pub parameter: Span,
}

/// A place that takes part in a conflict.
#[derive(Clone, Copy)]
pub(super) struct Suspect<'e> {
    pub(super) span: Span,
    /// An annotation and a pattern are none.
    pub(super) phrase: Option<Phrase<'e>>,
    /// Why its own type is not the one that everything else needs.
    pub(super) failure: Option<&'e Failure>,
}

impl Suspect<'_> {
    pub(super) fn sides(&self) -> Option<Sides> {
        let (expected, actual) = self.failure?.equation()?;
        Some(Sides { expected, actual })
    }
}

/// The two types that meet at a place.
#[derive(Clone, Copy)]
pub(super) struct Sides {
    pub(super) expected: Type,
    pub(super) actual: Type,
}

/// What an error is traced through, besides its definition.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'e> {
    pub file: FileId,
    pub judge: Judge<'e>,
    pub solver: &'e Solver,
    pub printer: &'e Printer<'e>,
    pub lookup: Lookup<'e>,
    pub weak_uses: &'e WeakUses,
    pub parameter_uses: &'e [ParameterUse],
}

/// One error, among the phrases around it.
pub(super) struct Conflict<'e> {
    pub around: Surroundings<'e>,
    pub store: &'e Store<'e>,
    pub phrases: &'e Phrases<'e>,
    pub failure: &'e Failure,
    /// Where the solver has met that.
    pub noticed: Suspect<'e>,
    /// The best first.
    pub suspects: Vec<Suspect<'e>>,
}

impl<'e> Conflict<'e> {
    /// `whole` is the place of the definition.
    pub fn new(
        around: Surroundings<'e>,
        phrases: &'e Phrases<'e>,
        whole: Span,
        error: &'e Error,
    ) -> Self {
        let suspect = |span, failure| Suspect {
            span,
            phrase: phrases.at(span),
            failure,
        };
        let blamed = error.suspects.iter();
        Conflict {
            around,
            store: around.judge.store,
            phrases,
            failure: &error.failure,
            noticed: suspect(error.loc.map_or(whole, span_of), Some(&error.failure)),
            suspects: blamed
                .map(|each| suspect(span_of(each.loc), each.failure.as_ref()))
                .collect(),
        }
    }

    /// Annotations are the only places that are no expressions.
    pub(super) fn is_annotation(&self, span: Span) -> bool {
        self.suspects
            .iter()
            .any(|each| each.span == span && each.phrase.is_none())
    }

    pub(super) fn is_pattern(&self, span: Span) -> bool {
        let has_it = |pattern: &sigla_syntax::ast::Pattern| contains(pattern.span, span);
        let is_in_pattern = match self.phrases.around(span).map(Phrase::kind) {
            Some(E::Match(_, cases) | E::Try(_, cases) | E::Function(cases)) => {
                cases.iter().any(|case| has_it(&case.pattern))
            }
            Some(E::Fun(param, _)) => has_it(&param.pattern),
            Some(E::Let(group, _)) => group
                .bindings
                .iter()
                .any(|binding| has_it(&binding.pattern)),
            _ => false,
        };
        is_in_pattern && !self.is_annotation(span)
    }

    /// The value of a module that a phrase names.
    pub(super) fn value(&self, phrase: Phrase) -> Option<ValueId> {
        match self
            .around
            .lookup
            .path(Namespace::Value, phrase.path()?)
            .ok()??
        {
            Entity::Value(id) => Some(id),
            _ => None,
        }
    }

    /// Where this file defines the value that a suspect names.
    pub(super) fn definition(&self, suspect: Suspect) -> Option<Span> {
        let place = self.store.value(self.value(suspect.phrase?)?).place()?;
        (place.file == self.around.file).then_some(place.span)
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
}

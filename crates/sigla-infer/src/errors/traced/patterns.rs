//! The constructors in the patterns around a place, which may bring types into scope.

use sigla_abbrev::Type;
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Path, Pattern, PatternKind};
use sigla_syntax::visit::{Visitor, walk_pattern};

use super::Conflict;
use crate::diagnostic::contains;
use crate::errors::phrases::Phrase;
use crate::store::Entity;

/// A pattern with a constructor.
#[derive(Clone, Copy)]
pub(in crate::errors) struct Constructed<'s> {
    pub(in crate::errors) span: Span,
    pub(in crate::errors) path: &'s Path<'s>,
}

#[derive(Default)]
struct Constructors<'s>(Vec<Constructed<'s>>);

impl<'s> Visitor<'s> for Constructors<'s> {
    fn visit_pattern(&mut self, pattern: &'s Pattern<'s>) {
        if let PatternKind::Construct(path, _) = pattern.kind {
            self.0.push(Constructed {
                span: pattern.span,
                path,
            });
        }
        walk_pattern(self, pattern);
    }
}

/// Those of the patterns whose scope a phrase is in, the innermost first.
pub(in crate::errors) fn constructors_around(phrase: Option<Phrase<'_>>) -> Vec<Constructed<'_>> {
    let mut found = Constructors::default();
    for pattern in phrase.map_or(Vec::new(), Phrase::patterns) {
        found.visit_pattern(pattern);
    }
    found.0
}

impl<'e> Conflict<'e> {
    /// Whether the pattern at a place has a GADT's constructor.
    pub(in crate::errors) fn refines(&self, place: Span) -> bool {
        let cases = self
            .phrases
            .around(place)
            .into_iter()
            .flat_map(Phrase::parts);
        let mut patterns = cases.flat_map(|body| constructors_around(Some(body)));
        patterns
            .any(|pattern| contains(place, pattern.span) && self.stated_result(pattern).is_some())
    }

    pub(in crate::errors) fn stated_result(&self, pattern: Constructed) -> Option<Type> {
        let Entity::Member(owner, index) = self
            .around
            .lookup
            .path(Namespace::Constructor, pattern.path)
            .ok()??
        else {
            return None;
        };
        self.store
            .decl(owner)?
            .constructors()
            .get(index as usize)?
            .result
    }
}

//! Which patterns need a scope. That is decided before any type is known.

use sigla_abbrev::deep;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Path, Pattern, PatternKind as P};
use sigla_syntax::visit::{Visitor, walk_pattern};

use crate::lookup::Lookup;
use crate::rules::Rules;

impl<'a, 's> Rules<'a, 's> {
    /// Whether a pattern may need a scope.
    #[inline]
    pub(in crate::rules) fn may_refine(&self, pattern: &Pattern) -> bool {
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
}

/// Whether a pattern unpacks a module.
pub(super) fn unpacks<'s>(pattern: &'s Pattern<'s>) -> bool {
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

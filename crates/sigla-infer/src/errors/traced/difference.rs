//! Where two types first differ, and which abbreviations must be expanded to see it.

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Shape, Type, deep};
use sigla_solver::Bounds;

use crate::store::{Methods, Store};

/// The search gives up after this many pairs.
const BUDGET: usize = 20_000;

pub(in crate::errors) enum Unlike {
    /// These parts have different constructors.
    Parts(Type, Type),
    /// Only the expected type has the method with this label.
    MissingMethod(u32),
    /// Only the actual type has it.
    ExtraMethod(u32),
    /// The expected type has this tag present, and the actual one cannot have it.
    MissingTag(u32),
    /// The other way round.
    ExtraTag(u32),
    /// Only one of them has a payload for this tag.
    Payload(u32),
}

pub(in crate::errors) struct Difference {
    pub kind: Unlike,
    /// The way there, from the inside out.
    pub way: Vec<Turn>,
    /// The abbreviations on the way, innermost first.
    pub steps: Vec<Expansion>,
}

/// A step from a type to one of its parts.
#[derive(Clone, Copy)]
pub(in crate::errors) enum Turn {
    Argument(Ctor, usize),
    Method(u32),
    Payload(u32),
}

impl Difference {
    fn after(mut self, turn: Turn) -> Self {
        self.way.push(turn);
        self
    }

    fn new(kind: Unlike) -> Self {
        Difference {
            kind,
            way: Vec::new(),
            steps: Vec::new(),
        }
    }
}

pub(in crate::errors) struct Expansion {
    pub name: Type,
    pub body: Type,
}

/// A variable is taken to fit anything, so a conflict between two of its occurrences is not found.
pub(crate) fn difference(store: &Store, expected: Type, actual: Type) -> Option<Difference> {
    Search {
        store,
        seen: HashSet::new(),
    }
    .compare(expected, actual)
}

struct Search<'s> {
    store: &'s Store<'s>,
    seen: HashSet<(Type, Type)>,
}

impl Search<'_> {
    fn compare(&mut self, expected: Type, actual: Type) -> Option<Difference> {
        let (store, types) = (self.store, &self.store.types);
        let (Shape::Apply(one, ones), Shape::Apply(other, others)) =
            (types.shape(expected), types.shape(actual))
        else {
            return None;
        };
        let known = &store.predefined;
        let is_variable =
            |ctor| known.poly.is_variable(types, ctor) || known.universals.is_variable(types, ctor);
        if is_variable(one)
            || is_variable(other)
            || store.is_polytype(expected)
            || store.is_polytype(actual)
        {
            return None;
        }
        if expected == actual || self.seen.len() > BUDGET || !self.seen.insert((expected, actual)) {
            return None;
        }
        // An arrow that a call has guessed is the same as one that is stated.
        let label = store.arrow_label(one);
        let has_same_head = one == other || label.is_some() && label == store.arrow_label(other);
        deep(|| {
            if !has_same_head {
                self.expanded_difference(expected, actual, self.height(one) >= self.height(other))
            } else if one == known.object {
                self.object_difference(expected, actual)
            } else if one == known.variant {
                self.variant_difference(expected, actual)
            } else {
                self.argument_difference(one, ones, others)
            }
        })
    }

    /// Of two abbreviations, the higher is expanded first.
    fn height(&self, ctor: Ctor) -> u32 {
        let types = &self.store.types;
        if types.body(ctor).is_some() && types.rank(ctor) == 0 {
            u32::MAX
        } else {
            types.rank(ctor)
        }
    }

    fn argument_difference(
        &mut self,
        ctor: Ctor,
        expected: &[Type],
        actual: &[Type],
    ) -> Option<Difference> {
        for (index, usage) in self.store.types.usages(ctor).enumerate() {
            if !usage.is_phantom()
                && let Some(inner) = self.compare(expected[index], actual[index])
            {
                return Some(inner.after(Turn::Argument(ctor, index)));
            }
        }
        None
    }

    fn expanded_difference(
        &mut self,
        expected: Type,
        actual: Type,
        expands_expected: bool,
    ) -> Option<Difference> {
        let types = &self.store.types;
        let name = if expands_expected { expected } else { actual };
        let Some(body) = types.expand_reduced(name) else {
            return Some(Difference::new(Unlike::Parts(expected, actual)));
        };
        let mut inner = if expands_expected {
            self.compare(body, actual)?
        } else {
            self.compare(expected, body)?
        };
        if let Shape::Apply(ctor, _) = types.shape(name)
            && self.store.decl(ctor).is_some()
        {
            inner.steps.push(Expansion { name, body });
        }
        Some(inner)
    }

    fn variant_difference(&mut self, expected: Type, actual: Type) -> Option<Difference> {
        let (expected, actual) = (self.store.tags(expected)?, self.store.tags(actual)?);
        let only_in = |has: &Bounds<Type>, lacks: &Bounds<Type>| {
            let is_fixed = lacks
                .tail
                .is_none_or(|tail| matches!(self.store.types.shape(tail), Shape::Apply(..)));
            let is_refused = |label| match lacks.tag(label) {
                Some(tag) => is_fixed && !tag.is_present,
                None => is_fixed || lacks.is_closed,
            };
            has.tags
                .iter()
                .find(|tag| tag.is_present && is_refused(tag.label))
                .map(|tag| tag.label)
        };
        let common = || {
            expected
                .tags
                .iter()
                .filter_map(|tag| Some((tag, actual.tag(tag.label)?)))
        };
        let kind = only_in(&actual, &expected)
            .map(Unlike::ExtraTag)
            .or_else(|| only_in(&expected, &actual).map(Unlike::MissingTag));
        let kind = kind.or_else(|| {
            common()
                .find(|(one, other)| one.is_bare != other.is_bare)
                .map(|(tag, _)| Unlike::Payload(tag.label))
        });
        if let Some(kind) = kind {
            return Some(Difference::new(kind));
        }
        common().find_map(|(one, other)| {
            let inner = self.compare(*one.payloads.first()?, *other.payloads.first()?)?;
            Some(inner.after(Turn::Payload(one.label)))
        })
    }

    fn object_difference(&mut self, expected: Type, actual: Type) -> Option<Difference> {
        let expected = self.store.methods(expected)?;
        let actual = self.store.methods(actual)?;

        let only_in = |has: &Methods, lacks: &Methods| {
            let is_closed = matches!(self.store.types.shape(lacks.tail), Shape::Apply(..));
            has.known
                .iter()
                .map(|&(label, _)| label)
                .find(|&label| is_closed && lacks.get(label).is_none())
        };
        let missing = only_in(&expected, &actual).map(Unlike::MissingMethod);
        if let Some(kind) = missing.or_else(|| only_in(&actual, &expected).map(Unlike::ExtraMethod))
        {
            return Some(Difference::new(kind));
        }
        expected.known.iter().find_map(|&(label, ty)| {
            let inner = self.compare(ty, actual.get(label)?)?;
            Some(inner.after(Turn::Method(label)))
        })
    }
}

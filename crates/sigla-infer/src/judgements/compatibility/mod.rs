//! What a pattern may find out about OCaml's types, and which of them are known to differ.

#[cfg(test)]
mod tests;

use std::cell::Cell;

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Level, Shape, Type, Types, deep};
use sigla_constraint::Refinement;
use sigla_solver::{Bounds, Tag};
use sigla_syntax::ast::Label;

use super::Judge;
use crate::store::{Body, Link, Methods, Repr, Store, TypeDecl};

/// The rules for one constructor in a pattern.
pub(crate) struct PatternRefinement<'s> {
    judge: Judge<'s>,
    store: &'s Store<'s>,
    constructor: &'s str,
    /// The level of the variables that the subject of a `match` has made.
    subject: Option<Level>,
    count: Cell<u32>,
}

impl<'s> PatternRefinement<'s> {
    /// `constructor` gives its name to the existential types that the equations make.
    pub fn new(judge: Judge<'s>, constructor: &'s str, subject: Option<Level>) -> Self {
        PatternRefinement {
            judge,
            store: judge.store,
            constructor,
            subject,
            count: Cell::new(0),
        }
    }

    /// For equations that no pattern is being checked for.
    pub fn unnamed(judge: Judge<'s>) -> Self {
        Self::new(judge, "", None)
    }
}

impl Refinement for PatternRefinement<'_> {
    fn may_be_defined(&self, types: &Types, constant: Ctor) -> bool {
        match self.store.decl(constant) {
            Some(decl) => {
                matches!(decl.repr, Repr::Abstract)
                    && !decl.private
                    && !matches!(decl.link, Link::Package(_))
                    && !self.judge.is_distinct(decl)
            }
            None => types.scope(constant) > 0,
        }
    }

    fn is_injective(&self, ctor: Ctor, index: usize) -> bool {
        self.judge.determines(ctor, index)
    }

    fn is_contractive(&self, ctor: Ctor) -> bool {
        self.store
            .decl(ctor)
            .is_none_or(|decl| !matches!(decl.repr, Repr::Abstract) || decl.place().is_none())
    }

    fn may_coincide(&self, one: Type, other: Type) -> bool {
        Comparison {
            judge: self.judge,
            store: self.store,
            seen: HashSet::new(),
        }
        .types(one, other)
    }

    fn may_stay_unknown(&self, level: Level) -> bool {
        self.subject == Some(level)
    }

    fn new_name(&self) -> String {
        format!(
            "${}{}",
            self.constructor,
            self.count.replace(self.count.get() + 1)
        )
    }
}

impl Judge<'_> {
    /// Whether no other name can stand for the type: it is predefined, or its structure is still open.
    fn is_distinct(&self, decl: &TypeDecl) -> bool {
        decl.home
            .is_none_or(|home| matches!(self.store.body(home), Body::Broken(None)))
    }

    /// Whether equal applications of a primitive constructor have equal arguments at `index`.
    pub fn determines(&self, ctor: Ctor, index: usize) -> bool {
        match self.store.decl(ctor) {
            Some(decl) if index < decl.params.len() => self.is_injective(decl, index),
            // The variables of a pattern follow from the written arguments, if anything does.
            Some(decl) => (0..decl.params.len()).all(|written| self.is_injective(decl, written)),
            None => true,
        }
    }
}

/// The search for a reason why two types must differ.
struct Comparison<'c> {
    judge: Judge<'c>,
    store: &'c Store<'c>,
    seen: HashSet<(Type, Type)>,
}

impl Comparison<'_> {
    fn all(&mut self, ones: &[Type], others: &[Type]) -> bool {
        ones.len() == others.len()
            && ones
                .iter()
                .zip(others)
                .all(|(&one, &other)| self.types(one, other))
    }

    fn types(&mut self, one: Type, other: Type) -> bool {
        let (store, types) = (self.store, &self.store.types);
        let (one, other) = (types.expand_head(one), types.expand_head(other));
        let (Shape::Apply(left, ones), Shape::Apply(right, others)) =
            (types.shape(one), types.shape(other))
        else {
            return true;
        };
        // Data types may recur with growing arguments, so their number is bounded too.
        if one == other || !self.seen.insert((one, other)) || self.seen.len() > 10_000 {
            return true;
        }
        let is_optional = |label| matches!(label, Label::Optional(_));
        deep(|| match (store.decl(left), store.decl(right)) {
            // A constant cannot stand for a variable that a method quantifies.
            _ if ones.is_empty() && self.is_abstract(left) && self.shows_universal(other) => false,
            _ if others.is_empty() && self.is_abstract(right) && self.shows_universal(one) => false,
            _ if self.is_abstract(left) || self.is_abstract(right) => {
                left != right || self.arguments(left, ones, others)
            }
            _ if let Some((ones, others)) = store.methods(one).zip(store.methods(other)) => {
                self.objects(&ones, &others)
            }
            _ if let Some((ones, others)) = store.tags(one).zip(store.tags(other)) => {
                self.variants(&ones, &others)
            }
            _ if left == store.predefined.package && left == right => true,
            _ if let Some((own, theirs)) =
                store.arrow_label(left).zip(store.arrow_label(right)) =>
            {
                (own == theirs || !is_optional(own) && !is_optional(theirs))
                    && self.all(ones, others)
            }
            _ if store.is_universal(one) && store.is_universal(other) => true,
            _ if left == right => self.arguments(left, ones, others),
            (Some(own), Some(theirs))
                if !self.judge.is_distinct(own) || !self.judge.is_distinct(theirs) =>
            {
                self.all(ones, others) && self.declarations(own, theirs)
            }
            _ => false,
        })
    }

    /// Whether every type that equals this one holds a variable that is quantified around it.
    fn shows_universal(&self, ty: Type) -> bool {
        let (store, types) = (self.store, &self.store.types);
        let mut seen = HashSet::new();
        let mut pending = vec![ty];
        while let Some(part) = pending.pop().map(|part| types.expand_head(part)) {
            if store.is_universal(part) {
                return true;
            }
            if let Shape::Apply(ctor, args) = types.shape(part)
                && !store.predefined.universals.is_binder(ctor)
                && seen.insert(part)
            {
                let determined =
                    (0..args.len()).filter(|&index| self.judge.determines(ctor, index));
                pending.extend(determined.map(|index| args[index]));
            }
        }
        false
    }

    /// Whether the type may stand for any other.
    fn is_abstract(&self, ctor: Ctor) -> bool {
        match self.store.decl(ctor) {
            Some(decl) => matches!(decl.repr, Repr::Abstract) && !self.judge.is_distinct(decl),
            None => self.store.types.arity(ctor) == 0 && self.store.types.scope(ctor) > 0,
        }
    }

    fn arguments(&mut self, ctor: Ctor, ones: &[Type], others: &[Type]) -> bool {
        let mut pairs = ones.iter().zip(others).enumerate();
        pairs.all(|(index, (&one, &other))| {
            !self.judge.determines(ctor, index) || self.types(one, other)
        })
    }

    fn declarations(&mut self, own: &TypeDecl, theirs: &TypeDecl) -> bool {
        let is_same_kind =
            std::mem::discriminant(&own.repr) == std::mem::discriminant(&theirs.repr);
        if !is_same_kind
            || !own.repr.names().eq(theirs.repr.names())
            || own.layout.is_unboxed != theirs.layout.is_unboxed
        {
            return false;
        }
        let mut fields = own.fields().iter().zip(theirs.fields());
        let mut constructors = own.constructors().iter().zip(theirs.constructors());
        fields.all(|(one, other)| one.mutable == other.mutable && self.types(one.ty, other.ty))
            && constructors.all(|(one, other)| {
                one.arity == other.arity
                    && self.all(one.payload.as_slice(), other.payload.as_slice())
                    && self.all(one.result.as_slice(), other.result.as_slice())
            })
    }

    fn objects(&mut self, ones: &Methods, others: &Methods) -> bool {
        let empty = self.store.empty_row();

        others
            .known
            .iter()
            .all(|&(label, _)| ones.tail != empty || ones.get(label).is_some())
            && ones
                .known
                .iter()
                .all(|&(label, one)| match others.get(label) {
                    Some(other) => self.types(one, other),
                    None => others.tail != empty,
                })
    }

    fn variants(&mut self, ones: &Bounds<Type>, others: &Bounds<Type>) -> bool {
        self.allows(ones, others) && self.allows(others, ones)
    }

    /// Whether `row` may have each tag that is present in `other`.
    fn allows(&mut self, row: &Bounds<Type>, other: &Bounds<Type>) -> bool {
        let mut present = other.tags.iter().filter(|tag| tag.is_present);
        present.all(
            |tag: &Tag<Type>| match (row.tag(tag.label), tag.payloads.first()) {
                (None, _) => !row.is_closed,
                (Some(own), None) => own.payloads.is_empty(),
                (Some(own), Some(&payload)) => {
                    !own.is_bare && own.payloads.iter().all(|&each| self.types(each, payload))
                }
            },
        )
    }
}

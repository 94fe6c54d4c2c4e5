//! Polymorphic variants: rows whose labels are present, possible or absent. Like [`Rows`](crate::Rows)
//! this is a client of the public [`Theory`] trait and of nothing else in the crate.
//!
//! A row that is not exact has one variable, its tail, and states the bounds of that variable. To
//! unify two is to solve both tails by a row with tighter bounds, which then stands for them:
//!
//! ```text
//! at least {A | r}  =  at most {maybe A, maybe B | s}     r = s = at most {A, maybe B | t}
//! ```
//!
//! A tag that is only possible collects the types that are asked of its payload. They are unified
//! once it is present. This is Garrigue's system, from *Simple Type Inference for Structural
//! Polymorphism*.

use sigla_abbrev::{Ctor, Declaration, Family, Shape, Sort, Type, Types, Variance};

use crate::{Collision, Label, Mutation, Node, Theory};

/// The theory of rows of tags. Its labels come from [`Types::label`].
#[derive(Clone, Copy, Debug)]
pub struct Tags {
    sort: Sort,
    field: Sort,
    at_least: Family,
    at_most: Family,
    exactly: Family,
    fields: Family,
}

/// What a row says of one tag. The payloads may be [`Type`]s, [`Node`]s or the types of constraints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag<T> {
    /// Its label.
    pub label: Label,
    /// Whether values can be built with it. Otherwise it is only possible.
    pub is_present: bool,
    /// Whether it has no payload.
    pub is_bare: bool,
    /// The types that its payload has, all at once. A present tag has at most one.
    pub payloads: Vec<T>,
}

impl<T> Tag<T> {
    /// A tag with one payload, or none.
    pub fn new(label: Label, is_present: bool, payload: Option<T>) -> Self {
        Tag {
            label,
            is_present,
            is_bare: payload.is_none(),
            payloads: Vec::from_iter(payload),
        }
    }
}

/// A row, taken apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds<T> {
    /// In order of label.
    pub tags: Vec<Tag<T>>,
    /// Whether every other tag is absent. In a row that is not closed, those listed are present.
    pub is_closed: bool,
    /// A variable, or a constant if the row is fixed. A closed row of present tags has none.
    pub tail: Option<T>,
}

impl<T> Bounds<T> {
    /// The tag with this label.
    pub fn tag(&self, label: Label) -> Option<&Tag<T>> {
        let position = self
            .tags
            .binary_search_by_key(&label, |tag| tag.label)
            .ok()?;
        Some(&self.tags[position])
    }

    /// Whether the tags leave nothing for a tail to decide.
    pub fn is_exact(&self) -> bool {
        self.is_closed && self.tags.iter().all(|tag| tag.is_present)
    }
}

impl Tags {
    /// Declares the sorts and families.
    pub fn new(types: &Types) -> Self {
        Tags {
            sort: types.new_sort(),
            field: types.new_sort(),
            at_least: types.new_labelled_family(),
            at_most: types.new_labelled_family(),
            exactly: types.new_labelled_family(),
            fields: types.new_family(),
        }
    }

    /// The sort of rows.
    pub fn sort(&self) -> Sort {
        self.sort
    }

    /// Builds a row with `apply`. The tags may be in any order, and must be distinct. The tail is
    /// ignored if they are exact, and needed otherwise.
    pub fn row<T>(
        &self,
        types: &Types,
        mut bounds: Bounds<T>,
        mut apply: impl FnMut(Ctor, &[T]) -> T,
    ) -> T {
        bounds.tags.sort_by_key(|tag| tag.label);
        let labels: Vec<Label> = bounds.tags.iter().map(|tag| tag.label).collect();
        let is_exact = bounds.is_exact();
        let (family, name) = match bounds.is_closed {
            true if is_exact => (self.exactly, "exactly"),
            true => (self.at_most, "at_most"),
            false => (self.at_least, "at_least"),
        };
        let ctor = types.member(family, &labels, || {
            let mut sorts = vec![self.field; labels.len()];
            if !is_exact {
                sorts.push(self.sort);
            }
            let declaration = covariant(name, sorts, self.sort);
            if is_exact {
                declaration
            } else {
                declaration.indecomposable()
            }
        });
        let mut args: Vec<T> = bounds
            .tags
            .iter()
            .map(|tag| apply(self.field(types, tag), &tag.payloads))
            .collect();
        if !is_exact {
            args.extend(bounds.tail);
        }
        apply(ctor, &args)
    }

    fn field<T>(&self, types: &Types, tag: &Tag<T>) -> Ctor {
        let count = tag.payloads.len();
        types.member(
            self.fields,
            &[tag.is_present.into(), tag.is_bare.into(), count as u32],
            || {
                let name = if tag.is_present { "present" } else { "maybe" };
                covariant(name, vec![Sort::TYPE; count], self.field)
            },
        )
    }

    /// The labels of a row, if `ctor` is one. Its arguments are their fields, then any tail.
    pub fn labels<'t>(&self, types: &'t Types, ctor: Ctor) -> Option<&'t [Label]> {
        [self.exactly, self.at_least, self.at_most]
            .into_iter()
            .find_map(|family| types.indices(family, ctor))
    }

    /// Whether `ctor` is a row with no tag but those that it lists.
    pub fn is_closed(&self, types: &Types, ctor: Ctor) -> bool {
        types.indices(self.at_least, ctor).is_none()
    }

    /// The tag that a field stands for, if `ctor` is that of a field with these arguments.
    pub fn tag<T>(
        &self,
        types: &Types,
        label: Label,
        ctor: Ctor,
        payloads: Vec<T>,
    ) -> Option<Tag<T>> {
        let flags = types.indices(self.fields, ctor)?;
        Some(Tag {
            label,
            is_present: flags[0] == 1,
            is_bare: flags[1] == 1,
            payloads,
        })
    }

    /// Takes a row apart. `top` gives the constructor and the arguments of a part.
    pub fn read<T: Copy>(
        &self,
        types: &Types,
        row: T,
        mut top: impl FnMut(T) -> Option<(Ctor, Vec<T>)>,
    ) -> Option<Bounds<T>> {
        let (ctor, args) = top(row)?;
        let labels = self.labels(types, ctor)?;
        let mut tags = Vec::with_capacity(labels.len());
        for (&label, &field) in labels.iter().zip(&args) {
            let (field, payloads) = top(field)?;
            tags.push(self.tag(types, label, field, payloads)?);
        }
        Some(Bounds {
            tags,
            is_closed: self.is_closed(types, ctor),
            tail: args.get(labels.len()).copied(),
        })
    }

    /// A finished row, or the innermost one that its tail leads to, without abbreviations at its top.
    pub fn latest(&self, types: &Types, row: Type) -> Type {
        let mut row = types.expand_head(row);
        let mut seen = hashbrown::HashSet::new();
        while let Shape::Apply(ctor, &[.., tail]) = types.shape(row)
            && self.is_provisional(types, ctor)
        {
            let tail = types.expand_head(tail);
            match types.shape(tail) {
                Shape::Apply(inner, _)
                    if self.labels(types, inner).is_some() && seen.insert(row) =>
                {
                    row = tail
                }
                _ => break,
            }
        }
        row
    }

    /// The bounds of a finished row.
    pub fn bounds(&self, types: &Types, row: Type) -> Option<Bounds<Type>> {
        self.read(types, self.latest(types, row), |part| {
            match types.shape(types.expand_head(part)) {
                Shape::Apply(ctor, args) => Some((ctor, args.to_vec())),
                _ => None,
            }
        })
    }
}

fn covariant(name: &str, params: Vec<Sort>, sort: Sort) -> Declaration {
    Declaration::sorted(name, params, sort).variances(std::iter::repeat(Variance::Covariant))
}

impl Theory for Tags {
    fn sort(&self) -> Sort {
        self.sort
    }

    fn collides(&self, types: &Types, left: Ctor, right: Ctor) -> bool {
        self.labels(types, left).is_none() || self.labels(types, right).is_none()
    }

    fn is_provisional(&self, types: &Types, ctor: Ctor) -> bool {
        types.indices(self.at_least, ctor).is_some() || types.indices(self.at_most, ctor).is_some()
    }

    fn mutate(&self, m: &mut Mutation, left: Node, right: Node) -> Result<(), Collision> {
        super::tags_meet::meet(self, m, left, right)
    }
}

//! Polymorphic variants.
//!
//! A row of tags states bounds on its tail, as in `atmost { maybe A; maybe B | 'r }`. Once another
//! row stands for the tail, that row is the whole truth, and the outer one is dropped. It is dropped
//! only after the inner one is found to be within its bounds.

use hashbrown::HashSet;

use crate::check::Checker;
use crate::check::types::claims::{Claim, Goal};
use crate::error::Outcome;
use crate::types::Tys;
use crate::{Extent, Name, Term, Ty, TyKind, deep};

/// What a row says of one tag.
pub struct Tag {
    pub is_present: bool,
    pub is_bare: bool,
    pub payloads: Tys,
}

impl Checker<'_> {
    pub fn check_tags(&mut self, row: Ty, extent: Extent) -> Outcome<()> {
        self.distinct(self.types.labels(row).iter().copied())?;
        let tail = self.types.tail_of_tags(row);
        if tail.is_none() != (extent == Extent::Exactly) {
            return self.wrong("a row of tags has a tail unless it is exact");
        }
        for index in 0..self.types.labels(row).len() {
            let tag = self.tag_at(row, index)?;
            let count = tag.payloads.len() + usize::from(tag.is_bare);
            if count == 0
                || tag.is_present && count > 1
                || !tag.is_present && extent != Extent::AtMost
            {
                return self.wrong(
                    "a tag has one payload or none, and is present, unless it is in an upper bound",
                );
            }
            self.check_types(&tag.payloads)?;
        }
        tail.map_or(Ok(()), |tail| self.part_of_sort(tail, crate::Sort::Row))
    }

    pub fn tag_at(&self, row: Ty, index: usize) -> Outcome<Tag> {
        let field = self.types.args(row)[index];
        let TyKind::Tag {
            is_present,
            is_bare,
        } = self.types.kind(field)
        else {
            return self.not_a(field, "a tag");
        };
        Ok(Tag {
            is_present,
            is_bare,
            payloads: Tys::from_slice(self.types.args(field)),
        })
    }

    pub fn tag_named(&self, row: Ty, name: Name) -> Outcome<Option<Tag>> {
        let position = self.types.labels(row).binary_search(&name).ok();
        position.map(|index| self.tag_at(row, index)).transpose()
    }

    /// Whether a row has no tag but those that it lists.
    pub fn is_closed_row(&self, row: Ty) -> bool {
        matches!(
            self.types.kind(row),
            TyKind::Tags(Extent::AtMost | Extent::Exactly, _)
        )
    }

    /// The innermost row of tags.
    pub fn latest(&mut self, row: Ty) -> Outcome<Ty> {
        let mut outer = self.head(row)?;
        let mut seen = HashSet::new();
        while let Some(tail) = self.types.tail_of_tags(outer) {
            let inner = self.head(tail)?;
            let TyKind::Tags(..) = self.types.kind(inner) else {
                break;
            };
            if !seen.insert(inner) {
                return self.wrong("a row is its own tail");
            }
            if self.claims.assume(Claim::Refines { inner, outer }) {
                deep(|| self.refines(inner, outer))?;
            }
            outer = inner;
        }
        Ok(outer)
    }

    /// The tags of a polymorphic variant.
    pub fn tags_of(&mut self, ty: Ty) -> Outcome<Ty> {
        let head = self.head(ty)?;
        if self.types.kind(head) == TyKind::Variant {
            let row = self.latest(self.types.args(head)[0])?;
            if let TyKind::Tags(..) = self.types.kind(row) {
                return Ok(row);
            }
        }
        self.not_a(ty, "a polymorphic variant")
    }

    /// Whether the tags of `inner` are within the bounds of `outer`, whatever their payloads.
    pub fn is_within(&self, inner: Ty, outer: Ty) -> Outcome<bool> {
        for (index, &name) in self.types.labels(outer).iter().enumerate() {
            let is_kept = self
                .tag_named(inner, name)?
                .is_some_and(|tag| tag.is_present);
            if self.tag_at(outer, index)?.is_present && !is_kept {
                return Ok(false);
            }
        }
        let is_allowed = |&name: &Name| self.types.labelled(outer, name).is_some();
        Ok(!self.is_closed_row(outer)
            || self.is_closed_row(inner) && self.types.labels(inner).iter().all(is_allowed))
    }

    fn refines(&mut self, inner: Ty, outer: Ty) -> Outcome<()> {
        if !self.is_within(inner, outer)? {
            return self.not_a(inner, &format!("tags within {}", self.show(outer)));
        }
        for index in 0..self.types.labels(outer).len() {
            if let Some(own) = self.tag_named(inner, self.types.labels(outer)[index])? {
                self.implies(&own, &self.tag_at(outer, index)?)?;
            }
        }
        Ok(())
    }

    /// A payload that is all that `own` says is all that `wanted` says.
    fn implies(&mut self, own: &Tag, wanted: &Tag) -> Outcome<()> {
        if wanted.is_bare && !own.is_bare {
            return self.wrong("a tag has a payload where it should have none");
        }
        wanted
            .payloads
            .iter()
            .try_for_each(|&payload| self.has_payload(own, payload))
    }

    fn has_payload(&mut self, tag: &Tag, wanted: Ty) -> Outcome<()> {
        let Some((&last, others)) = tag.payloads.split_last() else {
            return self.wrong("a tag has no payload where it should have one");
        };
        for &other in others {
            if self.is_same(wanted, other)? {
                return Ok(());
            }
        }
        self.same(wanted, last)
    }

    pub fn compare_tags(&mut self, left: Ty, right: Ty, pending: &mut Vec<Goal>) -> Outcome<bool> {
        let (left, right) = (self.latest(left)?, self.latest(right)?);
        if self.types.kind(left) != self.types.kind(right) {
            return Ok(false);
        }
        for index in 0..self.types.labels(left).len() {
            let (one, other) = (self.tag_at(left, index)?, self.tag_at(right, index)?);
            match (&one.payloads[..], &other.payloads[..]) {
                _ if one.is_present != other.is_present || one.is_bare != other.is_bare => {
                    return Ok(false);
                }
                (&[one], &[other]) => pending.push(Goal::new((one, other))),
                _ => {
                    self.implies(&one, &other)?;
                    self.implies(&other, &one)?;
                }
            }
        }
        let tails = self
            .types
            .tail_of_tags(left)
            .zip(self.types.tail_of_tags(right));
        pending.extend(tails.map(Goal::new));
        Ok(true)
    }

    /// The payload of a tag that values of this type can be built with.
    pub fn present_payload(
        &mut self,
        ty: Ty,
        name: Name,
        has_payload: bool,
    ) -> Outcome<Option<Ty>> {
        let row = self.tags_of(ty)?;
        match self.tag_named(row, name)? {
            Some(tag) if tag.is_present && tag.is_bare != has_payload => {
                Ok(tag.payloads.first().copied())
            }
            _ => self.not_a(
                ty,
                &format!(
                    "a variant that has the tag {} with such a payload",
                    self.program.text(name)
                ),
            ),
        }
    }

    pub fn tagged(&mut self, ty: Ty, name: Name, payload: Option<Term>) -> Outcome<Ty> {
        self.well_formed(ty)?;
        if let Some((expected, payload)) = self
            .present_payload(ty, name, payload.is_some())?
            .zip(payload)
        {
            self.expect(payload, expected)?;
        }
        Ok(ty)
    }

    /// A value of type `ty` with this tag has such a payload. If no value has the tag, any will do.
    pub fn match_tag(&mut self, ty: Ty, name: Name, payload: Option<Ty>) -> Outcome<()> {
        payload.map_or(Ok(()), |payload| self.well_formed(payload))?;
        let row = self.tags_of(ty)?;
        match (self.tag_named(row, name)?, payload) {
            (Some(tag), Some(payload)) => self.has_payload(&tag, payload),
            (Some(tag), None) if tag.is_bare => Ok(()),
            (None, _) if self.is_closed_row(row) => Ok(()),
            _ => self.not_a(
                ty,
                &format!(
                    "a variant that says so of the tag {}",
                    self.program.text(name)
                ),
            ),
        }
    }
}

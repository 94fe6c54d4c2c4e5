//! Polymorphic variants.

mod closing;
mod patterns;

use sigla_constraint::{Co, Ty};
use sigla_solver::{Bounds, Tag};
use sigla_syntax::ast::{Expr, Ident};
use sigla_systemf::{Term, TermKind};

pub(super) use self::patterns::{TagUse, TagUses};
use super::Rules;
use super::matches::Possible;

impl<'a, 's> Rules<'a, 's> {
    fn variant(&self, tags: Vec<Tag<Ty<'a>>>, is_closed: bool) -> Ty<'a> {
        let (c, known) = (self.c, &self.store.predefined);
        let tail = Some(c.exists(known.tags.sort(), c.level()));
        let row = known.tags.row(
            &self.store.types,
            Bounds {
                tags,
                is_closed,
                tail,
            },
            |ctor, args| c.apply(ctor, args),
        );
        c.apply(known.variant, &[row])
    }

    // ANCHOR: tagged
    /// `` `A e `` has every type with that tag.
    pub(super) fn tagged(
        &'a self,
        name: Ident,
        argument: Option<&'s Expr<'s>>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let payload = argument.map(|argument| (argument, c.fresh()));
        let tag = Tag::new(
            self.store.tag_label(name.kind),
            true,
            payload.map(|(_, ty)| ty),
        );
        let term = c.optional(payload.map(|(argument, ty)| self.argument(argument, ty)));
        c.equal(ty, self.variant(vec![tag], false))
            .then(self.decode(ty))
            .and(term)
            .map(move |(ty, payload)| f.term(TermKind::Tag(ty, f.name(name.kind), payload)))
    }
    // ANCHOR_END: tagged

    fn known_row(&self, ty: Ty<'a>) -> Option<Ty<'a>> {
        let is_variant = self.c.head(ty) == Some(self.store.predefined.variant);
        if is_variant {
            self.c.argument(ty, 0)
        } else {
            None
        }
    }

    /// The tags of a variant, as known so far.
    pub(super) fn known_tags(&self, ty: Ty<'a>) -> Option<Bounds<Ty<'a>>> {
        let top = |part| Some((self.c.head(part)?, self.c.arguments(part).to_vec()));
        self.store
            .predefined
            .tags
            .read(&self.store.types, self.known_row(ty)?, top)
    }

    /// A number that two variants share if they are known to have the same tags.
    pub(super) fn row_class(&self, ty: Ty<'a>) -> u32 {
        let c = self.c;
        let Some((row, head)) = self.known_row(ty).and_then(|row| Some((row, c.head(row)?))) else {
            return c.class_of(ty).unwrap_or_default();
        };
        let count = self
            .store
            .predefined
            .tags
            .labels(&self.store.types, head)
            .map_or(0, <[u32]>::len);
        match c
            .argument(row, count)
            .filter(|&tail| c.head(tail).is_none())
        {
            Some(tail) => c.class_of(tail).unwrap_or_default(),
            None => u32::MAX - head.index() as u32,
        }
    }

    pub(super) fn possible_tags(&self, ty: Ty<'a>) -> Possible {
        let bounds = self.known_tags(ty);
        Possible {
            is_closed: bounds.as_ref().is_some_and(|bounds| bounds.is_closed),
            tags: bounds
                .into_iter()
                .flat_map(|bounds| bounds.tags)
                .map(|tag| (tag.label, !tag.payloads.is_empty()))
                .collect(),
        }
    }
}

//! Subtyping, which has no effect at run time. Like equality it is assumed while it is being proved.

use super::claims::Claim;
use super::variance::Use;
use crate::check::Checker;
use crate::error::Outcome;
use crate::types::Tys;
use crate::{Binder, Con, Term, Ty, TyKind, deep};

impl Checker<'_> {
    pub fn subsume(&mut self, term: Term, ty: Ty) -> Outcome<Ty> {
        self.well_formed(ty)?;
        if !self.assumptions.is_absurd {
            let own = self.term(term)?;
            self.subtype(own, ty)?;
        }
        Ok(ty)
    }

    fn subtype(&mut self, from: Ty, to: Ty) -> Outcome<()> {
        if from == to
            || !self.claims.assume(Claim::Subtype { from, to })
            || self.is_same(to, from)?
        {
            return Ok(());
        }
        let (from, to) = (self.head(from)?, self.head(to)?);
        if let Some((from, to)) = self.around_rows(from, to) {
            return deep(|| self.subtype(from, to));
        }
        let (ones, others) = (
            Tys::from_slice(self.types.args(from)),
            Tys::from_slice(self.types.args(to)),
        );
        if self.types.kind(from) != self.types.kind(to) || ones.len() != others.len() {
            return self.no_subtype(from, to);
        }
        deep(|| match self.types.kind(from) {
            TyKind::Arrow => self
                .subtype(others[0], ones[0])
                .and_then(|()| self.subtype(ones[1], others[1])),
            TyKind::Tuple => ones
                .iter()
                .zip(&others)
                .try_for_each(|(&one, &other)| self.subtype(one, other)),
            TyKind::Con(Con::OBJECT) => self.subobject(from, to),
            TyKind::Con(_) => {
                for (index, used) in self.argument_uses(from)?.into_iter().enumerate() {
                    self.related(ones[index], others[index], used)?;
                }
                Ok(())
            }
            TyKind::Apply => {
                let used = self.stuck_use(ones[0])?;
                self.related(ones[1], others[1], used)?;
                self.subtype(ones[0], others[0])
            }
            TyKind::Variant => self.subvariant(from, to),
            TyKind::Forall if ones.len() == 1 => {
                let variable = [self.fresh_type(None)];
                let (one, other) = (
                    self.types.open(ones[0], &variable),
                    self.types.open(others[0], &variable),
                );
                self.subtype(one, other)
            }
            TyKind::Exists => self.subpackage(from, to),
            _ => self.no_subtype(from, to),
        })
    }

    /// Two rows, which are arguments of some constructor, are related as the types that they make.
    fn around_rows(&mut self, from: Ty, to: Ty) -> Option<(Ty, Ty)> {
        match self.types.kind(to) {
            TyKind::Tags(..) => Some((self.types.variant(from), self.types.variant(to))),
            TyKind::Row(_) | TyKind::Con(Con::EMPTY_ROW) => Some((
                self.types.con(Con::OBJECT, &[from]),
                self.types.con(Con::OBJECT, &[to]),
            )),
            _ => None,
        }
    }

    fn no_subtype(&self, from: Ty, to: Ty) -> Outcome<()> {
        self.not_a(from, &format!("a subtype of {}", self.show(to)))
    }

    fn related(&mut self, from: Ty, to: Ty, used: Use) -> Outcome<()> {
        match (used.positive, used.negative) {
            (true, true) => self.same(to, from),
            (true, false) => self.subtype(from, to),
            (false, true) => self.subtype(to, from),
            (false, false) => Ok(()),
        }
    }

    /// A closed object type may forget methods.
    fn subobject(&mut self, from: Ty, to: Ty) -> Outcome<()> {
        let (own, own_tail) = self.fields(self.types.args(from)[0])?;
        let (wanted, tail) = self.fields(self.types.args(to)[0])?;
        let mut forgotten = own.clone();
        forgotten.retain(|&(label, _)| {
            wanted
                .binary_search_by_key(&label, |&(other, _)| other)
                .is_err()
        });
        for (label, method) in wanted {
            match own.binary_search_by_key(&label, |&(other, _)| other) {
                Ok(position) => self.subtype(own[position].1, method)?,
                Err(_) => return self.no_subtype(from, to),
            }
        }
        if self.types.kind(tail) == TyKind::Con(Con::EMPTY_ROW) {
            return Ok(());
        }
        let rest = self.types.row(forgotten, own_tail);
        self.same(tail, rest)
    }

    /// Each tag that a value may have is present in the supertype, unless both have the same tail.
    fn subvariant(&mut self, from: Ty, to: Ty) -> Outcome<()> {
        let (own, wanted) = (self.tags_of(from)?, self.tags_of(to)?);
        let has_same_tail = match self
            .types
            .tail_of_tags(own)
            .zip(self.types.tail_of_tags(wanted))
        {
            Some((one, other)) => {
                self.types.kind(own) == self.types.kind(wanted) && self.is_same(one, other)?
            }
            None => false,
        };
        if !self.is_closed_row(own) && !has_same_tail {
            return self.no_subtype(from, to);
        }
        for index in 0..self.types.labels(own).len() {
            let tag = self.tag_at(own, index)?;
            let Some(other) = self.tag_named(wanted, self.types.labels(own)[index])? else {
                return self.no_subtype(from, to);
            };
            if !(other.is_present || has_same_tail && !tag.is_present)
                || other.is_bare && !tag.is_bare
            {
                return self.no_subtype(from, to);
            }
            for &payload in &other.payloads {
                self.one_is_subtype(&tag.payloads, payload)?;
            }
        }
        Ok(())
    }

    /// A payload has all these types, so one of them is enough.
    fn one_is_subtype(&mut self, types: &[Ty], to: Ty) -> Outcome<()> {
        let Some((&last, others)) = types.split_last() else {
            return self.wrong("a tag has no payload where it should have one");
        };
        for &other in others {
            if self.tentatively(|this| this.subtype(other, to).map(|()| true))? {
                return Ok(());
            }
        }
        self.subtype(last, to)
    }

    /// The same contents may be packed again with fewer equations.
    fn subpackage(&mut self, from: Ty, to: Ty) -> Outcome<()> {
        let moment = self.moment();
        let var = self.fresh_var(Some(self.types.args(from)[1]));
        let hidden = self.types.var(var);
        self.assume_variable(Binder::new(var, None))?;
        let (own, _) = self.under_exists(from, hidden)?;
        let (wanted, kind) = self.under_exists(to, hidden)?;
        let (own, wanted) = (self.contents(own), self.contents(wanted));
        for (left, right) in own.equations {
            self.assume_equal(left, right)?;
        }
        self.has_kind(hidden, kind)?;
        for (left, right) in wanted.equations {
            self.same(left, right)?;
        }
        self.same(wanted.ty, own.ty)?;
        self.return_to(moment);
        Ok(())
    }
}

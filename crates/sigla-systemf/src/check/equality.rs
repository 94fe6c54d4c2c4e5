//! Equality of types, as a bisimulation that expands an abbreviation only to meet a different constructor.

use hashbrown::HashSet;

use super::Checker;
use crate::error::Outcome;
use crate::types::Tys;
use crate::{Con, Declaration, Name, Ty, TyKind};

impl Checker<'_> {
    #[inline]
    fn height(&self, ty: Ty) -> u32 {
        if let TyKind::Con(con) = self.types.kind(ty) { self.facts[con.0 as usize].height } else { 0 }
    }

    /// One step of expansion, made once for each distinct application.
    fn expand(&mut self, ty: Ty) -> Ty {
        let TyKind::Con(con) = self.types.kind(ty) else { return ty };
        let Some((params, &Declaration::Alias(body))) = self.program.declaration(con) else { return ty };
        *self.expansions.entry(ty).or_insert_with(|| {
            let args = Tys::from_slice(self.types.args(ty));
            self.types.substitute(body, params, &args)
        })
    }

    /// The type with no abbreviation at its top.
    #[inline]
    pub(super) fn head(&mut self, mut ty: Ty) -> Outcome<Ty> {
        while self.height(ty) > 0 {
            ty = self.expand(ty);
            self.within_limit()?;
        }
        Ok(ty)
    }

    /// The arguments of `ty`, which must be an application of the predeclared `con`.
    pub(super) fn args_of(&mut self, ty: Ty, con: Con) -> Outcome<Tys> {
        let head = self.head(ty)?;
        match self.types.kind(head) == TyKind::Con(con) {
            true => Ok(Tys::from_slice(self.types.args(head))),
            false => self.not_a(ty, &format!("a value of type {}", self.program.con_name(con))),
        }
    }

    /// All the fields of a row in order of label, and its tail.
    pub(super) fn fields(&mut self, row: Ty) -> Outcome<(Vec<(Name, Ty)>, Ty)> {
        let (mut fields, mut seen, mut tail) = (Vec::new(), HashSet::new(), self.head(row)?);
        while let (TyKind::Row(_), &[.., rest]) = (self.types.kind(tail), self.types.args(tail)) {
            if !seen.insert(tail) {
                return self.wrong("a row is its own tail");
            }
            fields.extend(self.types.labels(tail).iter().copied().zip(self.types.args(tail).iter().copied()));
            tail = self.head(rest)?;
        }
        fields.sort_by_key(|field| field.0);
        Ok((fields, tail))
    }

    /// A failure ends the whole check, so what it assumed is never relied on.
    #[inline]
    pub(super) fn same(&mut self, expected: Ty, actual: Ty) -> Outcome<()> {
        if expected == actual || self.bisimilar(expected, actual)? {
            return Ok(());
        }
        self.not_a(actual, &format!("type {}", self.show(expected)))
    }

    fn bisimilar(&mut self, expected: Ty, actual: Ty) -> Outcome<bool> {
        let mut pending = vec![(expected, actual)];
        while let Some((left, right)) = pending.pop() {
            if left == right || !self.equal.insert((left, right)) {
                continue;
            }
            self.within_limit()?;
            let (kinds, heights) =
                ((self.types.kind(left), self.types.kind(right)), (self.height(left), self.height(right)));
            let (ones, others) = (Tys::from_slice(self.types.args(left)), Tys::from_slice(self.types.args(right)));
            let pairs = ones.iter().copied().zip(others.iter().copied());
            match kinds {
                // A projection is never decomposed: with no constructor passed, the assumption above would prove itself.
                (TyKind::Con(one), TyKind::Con(other)) if one == other && heights.0 != u32::MAX => {
                    pending.extend(
                        pairs.zip(&self.facts[one.0 as usize].params).filter(|pair| pair.1.present).map(|pair| pair.0),
                    );
                }
                _ if heights.0 > 0 && heights.0 >= heights.1 => pending.push((self.expand(left), right)),
                _ if heights.1 > 0 => pending.push((left, self.expand(right))),
                (TyKind::Row(one), TyKind::Row(other)) if one != other => {
                    let ((ones, one_tail), (others, other_tail)) = (self.fields(left)?, self.fields(right)?);
                    if !ones.iter().map(|field| field.0).eq(others.iter().map(|field| field.0)) {
                        return Ok(false);
                    }
                    pending.extend(
                        ones.iter().zip(&others).map(|(one, other)| (one.1, other.1)).chain([(one_tail, other_tail)]),
                    );
                }
                _ if kinds.0 != kinds.1 || ones.len() != others.len() => return Ok(false),
                (TyKind::Forall, _) => {
                    let fresh = self.types.new_var();
                    let fresh = [self.types.var(fresh)];
                    pending.push((self.types.open(ones[0], &fresh), self.types.open(others[0], &fresh)));
                    pending.extend(pairs.skip(1));
                }
                _ => pending.extend(pairs),
            }
        }
        Ok(true)
    }
}

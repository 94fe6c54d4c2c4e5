//! Equality of types, as a bisimulation that expands an abbreviation only to meet a different
//! constructor.

use hashbrown::HashSet;

use super::claims::{Claim, Goal};
use crate::check::Checker;
use crate::error::Outcome;
use crate::types::Tys;
use crate::{Con, Name, Ty, TyKind, deep};

impl Checker<'_> {
    /// The arguments of `ty`, which must be an application of the predeclared `con`.
    pub fn args_of(&mut self, ty: Ty, con: Con) -> Outcome<Tys> {
        let head = self.head(ty)?;
        if self.types.kind(head) == TyKind::Con(con) {
            Ok(Tys::from_slice(self.types.args(head)))
        } else {
            self.not_a(
                ty,
                &format!("a value of type {}", self.program.con_name(con)),
            )
        }
    }

    /// All the fields of a row in order of label, and its tail.
    pub fn fields(&mut self, row: Ty) -> Outcome<(Vec<(Name, Ty)>, Ty)> {
        let mut fields = Vec::new();
        let mut seen = HashSet::new();
        let mut tail = self.head(row)?;
        while let (TyKind::Row(_), &[.., rest]) = (self.types.kind(tail), self.types.args(tail)) {
            if !seen.insert(tail) {
                return self.wrong("a row is its own tail");
            }
            fields.extend(
                self.types
                    .labels(tail)
                    .iter()
                    .copied()
                    .zip(self.types.args(tail).iter().copied()),
            );
            tail = self.head(rest)?;
        }
        fields.sort_by_key(|&(label, _)| label);
        Ok((fields, tail))
    }

    /// A failure ends the whole check, so what it assumed is never relied on.
    #[inline]
    pub fn same(&mut self, expected: Ty, actual: Ty) -> Outcome<()> {
        if expected == actual || self.bisimilar(expected, actual)? {
            return Ok(());
        }
        self.not_a(actual, &format!("type {}", self.show(expected)))
    }

    pub fn is_same(&mut self, one: Ty, other: Ty) -> Outcome<bool> {
        Ok(one == other || self.tentatively(|this| deep(|| this.bisimilar(one, other)))?)
    }

    fn bisimilar(&mut self, expected: Ty, actual: Ty) -> Outcome<bool> {
        let mut pending = vec![Goal::new((expected, actual))];
        while let Some(goal) = pending.pop() {
            let Goal { left, right, kind } = goal;
            if left == right || !self.claims.assume(Claim::Equal(goal)) {
                continue;
            }
            self.within_limit()?;
            if let Some(next) = self.by_assumption(goal) {
                pending.push(next);
                continue;
            }
            let may_be_equal = match kind {
                Some(kind) => self.compare_at(left, right, kind, &mut pending)?,
                None if self.is_computed(left) || self.is_computed(right) => {
                    self.compare_computed(left, right, &mut pending)?
                }
                None => self.compare(left, right, &mut pending)?,
            };
            if !may_be_equal {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The goal with one side replaced, if that is assumed to stand for another type.
    fn by_assumption(&self, goal: Goal) -> Option<Goal> {
        let meanings = &self.assumptions.meanings;
        if meanings.is_empty() {
            return None;
        }
        if let Some(&left) = meanings.get(&goal.left) {
            return Some(Goal { left, ..goal });
        }
        meanings
            .get(&goal.right)
            .map(|&right| Goal { right, ..goal })
    }

    /// Replaces a goal by those that prove it, or returns false.
    fn compare(&mut self, left: Ty, right: Ty, pending: &mut Vec<Goal>) -> Outcome<bool> {
        if self.is_decomposable(left, right) {
            self.decompose(left, right, pending)?;
            return Ok(true);
        }
        let left_height = self.height(left);
        let right_height = self.height(right);
        let ones = Tys::from_slice(self.types.args(left));
        let others = Tys::from_slice(self.types.args(right));
        match (self.types.kind(left), self.types.kind(right)) {
            _ if left_height > 0 && left_height >= right_height => {
                pending.push(Goal::new((self.expand(left), right)));
            }
            _ if right_height > 0 => pending.push(Goal::new((left, self.expand(right)))),
            (TyKind::Tags(..), TyKind::Tags(..)) => return self.compare_tags(left, right, pending),
            (TyKind::Row(one), TyKind::Row(other)) if one != other => {
                return self.compare_rows(left, right, pending);
            }
            (one, other) if one != other || ones.len() != others.len() => return Ok(false),
            (TyKind::Forall, _) if ones.len() == 1 => {
                pending.push(self.under_quantifiers(left, right));
            }
            (form, _) => {
                let variable = self.variable_of(left);
                for (index, (mut one, mut other)) in ones.into_iter().zip(others).enumerate() {
                    if form.binds(index) {
                        one = self.types.open(one, variable.as_slice());
                        other = self.types.open(other, variable.as_slice());
                    }
                    pending.push(Goal::new((one, other)));
                }
            }
        }
        Ok(true)
    }

    /// A new variable for the one that a type binds at its top, if it binds one.
    pub fn variable_of(&mut self, ty: Ty) -> Option<Ty> {
        let kind = match self.types.kind(ty) {
            TyKind::Forall => None,
            TyKind::Signature(_) => Some(ty),
            form if form.binds(0) => Some(self.types.args(ty)[1]),
            _ => return None,
        };
        Some(self.fresh_type(kind))
    }

    /// The bodies under all the plain quantifiers that both types start with.
    fn under_quantifiers(&mut self, mut left: Ty, mut right: Ty) -> Goal {
        let mut variables = Vec::new();
        while let (Some(one), Some(other)) = (self.plain_body(left), self.plain_body(right)) {
            variables.push(self.fresh_type(None));
            (left, right) = (one, other);
        }
        let left = self.types.open(left, &variables);
        let right = self.types.open(right, &variables);
        Goal::new((left, right))
    }

    fn compare_rows(&mut self, left: Ty, right: Ty, pending: &mut Vec<Goal>) -> Outcome<bool> {
        let (ones, one_tail) = self.fields(left)?;
        let (others, other_tail) = self.fields(right)?;
        if ones.len() != others.len() {
            return Ok(false);
        }
        for ((label, one), (other_label, other)) in ones.into_iter().zip(others) {
            if label != other_label {
                return Ok(false);
            }
            pending.push(Goal::new((one, other)));
        }
        pending.push(Goal::new((one_tail, other_tail)));
        Ok(true)
    }

    /// Whether both apply one constructor, and are equal just when their arguments are.
    fn is_decomposable(&self, left: Ty, right: Ty) -> bool {
        let TyKind::Con(con) = self.types.kind(left) else {
            return false;
        };
        let facts = &self.facts[con.0 as usize];
        // A projection is never decomposed: with no constructor passed, the assumption that the two
        // are equal would prove itself.
        if self.types.kind(right) != TyKind::Con(con) || facts.projected.is_some() {
            return false;
        }
        // An equation may make two applications of an abbreviation equal, and not their arguments.
        if facts.height > 0 && !self.assumptions.meanings.is_empty() {
            return false;
        }
        // The body may put bounds around a tail, and so make it equal to a row that has them.
        let is_tags = |&arg: &Ty| matches!(self.types.kind(arg), TyKind::Tags(..));
        if facts.height > 0
            && self.types.has_rows
            && self
                .types
                .args(left)
                .iter()
                .chain(self.types.args(right))
                .any(is_tags)
        {
            return false;
        }
        if facts.height == 0 || !facts.has_kinds {
            return true;
        }
        let mut pairs = self.types.args(left).iter().zip(self.types.args(right));
        let mut params = self.params(con).iter();
        pairs.all(|(one, other)| {
            let kind = params.next().and_then(|&param| self.types.kind_of(param));
            kind.is_none() || one == other
        })
    }

    fn decompose(&mut self, left: Ty, right: Ty, pending: &mut Vec<Goal>) -> Outcome<()> {
        for (index, used) in self.argument_uses(left)?.into_iter().enumerate() {
            if used.present {
                pending.push(Goal {
                    left: self.types.args(left)[index],
                    right: self.types.args(right)[index],
                    kind: self.parameter_kind(left, index),
                });
            }
        }
        Ok(())
    }

    fn compare_computed(&mut self, left: Ty, right: Ty, pending: &mut Vec<Goal>) -> Outcome<bool> {
        // Both must have a top, or the steps below could come round to this very goal.
        if self.head(left)? == self.head(right)? || self.is_same_application(left, right)? {
            return Ok(true);
        }
        if self.is_decomposable(left, right) {
            self.decompose(left, right, pending)?;
            return Ok(true);
        }
        // An abbreviation waits, since the other side may yet reduce to it.
        let goal = match (self.step(left)?, self.step(right)?) {
            (Some(next), _) if self.is_computed(left) => (next, right),
            (_, Some(next)) => (left, next),
            (Some(next), _) => (next, right),
            (None, None) => return self.compare_stuck(left, right, pending),
        };
        pending.push(Goal::new(goal));
        Ok(true)
    }

    /// Whether equal functions of a module meet the same argument. Two signatures are thus compared once,
    /// and not again for each module that has them.
    fn is_same_application(&mut self, left: Ty, right: Ty) -> Outcome<bool> {
        let parts = |ty: Ty| match (self.types.kind(ty), self.types.args(ty)) {
            (TyKind::Apply, &[function, argument]) => Some((function, argument)),
            _ => None,
        };
        let (Some((one, argument)), Some((other, other_argument))) = (parts(left), parts(right))
        else {
            return Ok(false);
        };
        if self.head(argument)? != self.head(other_argument)? {
            return Ok(false);
        }
        let domain = self.domain(one)?;
        if one == other || matches!(self.types.kind(domain), TyKind::Sort(_)) {
            return Ok(one == other);
        }
        let claim = Claim::Equal(Goal::new((one, other)));
        self.attempt(claim, |this| deep(|| this.bisimilar(one, other)))
    }

    fn compare_stuck(&mut self, left: Ty, right: Ty, pending: &mut Vec<Goal>) -> Outcome<bool> {
        if self.types.kind(left) != self.types.kind(right) {
            return Ok(false);
        }
        let subjects = (self.types.args(left)[0], self.types.args(right)[0]);
        if self.types.kind(left) == TyKind::Apply {
            pending.push(Goal {
                left: self.types.args(left)[1],
                right: self.types.args(right)[1],
                kind: Some(self.domain(subjects.0)?),
            });
        }
        pending.push(Goal::new(subjects));
        Ok(true)
    }

    /// Structures are compared by the components that a signature lists, and functions by their
    /// results.
    fn compare_at(
        &mut self,
        left: Ty,
        right: Ty,
        kind: Ty,
        pending: &mut Vec<Goal>,
    ) -> Outcome<bool> {
        let kind = self.head(kind)?;
        let parts = Tys::from_slice(self.types.args(kind));
        match self.types.kind(kind) {
            TyKind::Signature(_) | TyKind::Operator(_)
                if self.head(left)? == self.head(right)? => {}
            TyKind::Signature(_) => {
                for (index, part) in parts.into_iter().enumerate() {
                    let label = self.types.labels(kind)[index];
                    pending.push(Goal {
                        left: self.types.select(left, label),
                        right: self.types.select(right, label),
                        kind: Some(self.types.open(part, &[left])),
                    });
                }
            }
            TyKind::Operator(_) => {
                let argument = [self.fresh_type(Some(parts[1]))];
                pending.push(Goal {
                    left: self.types.apply(left, &argument),
                    right: self.types.apply(right, &argument),
                    kind: Some(self.types.open(parts[0], &argument)),
                });
            }
            _ => pending.push(Goal::new((left, right))),
        }
        Ok(true)
    }
}

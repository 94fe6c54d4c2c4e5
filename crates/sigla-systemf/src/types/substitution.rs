//! Binding variables, and putting types in their place.

use hashbrown::{HashMap, HashSet};

use super::{Positions, SMALL, Ty, TyKind, TyVar, TypeTable, Tys};
use crate::{Binder, deep};

/// What stands before the rest of a type.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Quantifier(Binder),
    /// A parameter of this type.
    Arrow(Ty),
}

impl TypeTable {
    /// Quantifies `body` over the binders, the first outermost.
    pub fn forall(&mut self, binders: &[Binder], body: Ty) -> Ty {
        if binders.is_empty() {
            return body;
        }
        self.after_steps(binders.iter().map(|&binder| Step::Quantifier(binder)), body)
    }

    /// The type that starts with these steps and ends in `body`. Each part is closed once, however many
    /// quantifiers are around it.
    pub(crate) fn after_steps(
        &mut self,
        steps: impl DoubleEndedIterator<Item = Step> + Clone,
        body: Ty,
    ) -> Ty {
        let quantified = steps.clone().filter_map(|step| match step {
            Step::Quantifier(binder) => Some(binder.var),
            Step::Arrow(_) => None,
        });
        let mut count = quantified.clone().count();
        let vars = Positions::new(quantified);
        let mut ty = self.close(body, &vars, count);
        for step in steps.rev() {
            let binder = match step {
                Step::Quantifier(binder) => binder,
                Step::Arrow(param) => {
                    let param = self.close(param, &vars, count);
                    ty = self.arrow(param, ty);
                    continue;
                }
            };
            count -= 1;
            let (form, range) = match self.kind_of(binder.var) {
                Some(kind) => (TyKind::ForallOf, Some(kind)),
                None => (TyKind::Forall, binder.bound),
            };
            let mut parts = Tys::from_slice(&[ty]);
            parts.extend(range.map(|range| self.close(range, &vars, count)));
            ty = self.make(form, &parts);
        }
        ty
    }

    /// Turns the first `count` of the variables into indices, the first outermost.
    pub(super) fn close(&mut self, ty: Ty, vars: &Positions, count: usize) -> Ty {
        self.rewrite(ty, &|table, part, depth| match table.kind(part) {
            TyKind::Var(var) if let Some(at) = vars.get(var).filter(|&at| at < count) => {
                Some(table.make(TyKind::Bound(depth + (count - 1 - at) as u32), &[]))
            }
            _ => (!table.may_hold(part, vars.range)).then_some(part),
        })
    }

    /// The same type, under `count` more quantifiers.
    pub(crate) fn shift(&mut self, ty: Ty, count: u32) -> Ty {
        self.rewrite(ty, &|table, part, depth| match table.kind(part) {
            _ if count == 0 || table.entries[part.0 as usize].loose <= depth => Some(part),
            TyKind::Bound(index) => Some(table.make(TyKind::Bound(index + count), &[])),
            _ => None,
        })
    }

    /// Fills in the variables of the quantifiers that were peeled off `body`, the outermost first.
    pub fn open(&mut self, body: Ty, args: &[Ty]) -> Ty {
        self.rewrite(body, &|table, part, depth| match table.kind(part) {
            _ if table.entries[part.0 as usize].loose <= depth => Some(part),
            TyKind::Bound(index) => args.iter().rev().nth((index - depth) as usize).copied(),
            _ => None,
        })
    }

    /// Replaces each variable by the argument at its position.
    pub fn substitute(&mut self, ty: Ty, vars: &[TyVar], args: &[Ty]) -> Ty {
        let index = Positions::new(vars.iter().copied());
        self.rewrite(ty, &|table, part, _| match table.kind(part) {
            TyKind::Var(var) => index.get(var).and_then(|at| args.get(at).copied()),
            _ => (!table.may_hold(part, index.range)).then_some(part),
        })
    }

    /// Replaces each part that is the first type of a pair by the second, from the outside in.
    pub fn replace(&mut self, ty: Ty, pairs: &[(Ty, Ty)]) -> Ty {
        let images: HashMap<Ty, Ty> = pairs.iter().copied().collect();
        // A type is made after its parts.
        let oldest = pairs.iter().map(|(old, _)| old.0).min().unwrap_or(u32::MAX);
        self.rewrite(ty, &|_, part, _| match images.get(&part) {
            None if part.0 < oldest => Some(part),
            image => image.copied(),
        })
    }

    /// The variables that are free in some types or in the kinds of those, each after the ones that
    /// its kind mentions.
    pub fn free_variables(&self, roots: &[Ty]) -> Vec<TyVar> {
        let mut seen = HashSet::new();
        let mut found = Vec::new();
        for &root in roots {
            self.find_variables(root, &mut seen, &mut found);
        }
        found
    }

    fn find_variables(&self, ty: Ty, seen: &mut HashSet<Ty>, found: &mut Vec<TyVar>) {
        if self.is_closed(ty) || !seen.insert(ty) {
            return;
        }
        if let TyKind::Var(var) = self.kind(ty) {
            if let Some(kind) = self.kind_of(var) {
                deep(|| self.find_variables(kind, seen, found));
            }
            found.push(var);
        }
        for &part in self.args(ty) {
            deep(|| self.find_variables(part, seen, found));
        }
    }

    /// `replace` is also told the number of quantifiers passed.
    fn rewrite(&mut self, ty: Ty, replace: &impl Fn(&mut Self, Ty, u32) -> Option<Ty>) -> Ty {
        self.rewrite_at(ty, 0, replace, &mut HashMap::new())
    }

    fn rewrite_at(
        &mut self,
        ty: Ty,
        depth: u32,
        replace: &impl Fn(&mut Self, Ty, u32) -> Option<Ty>,
        done: &mut HashMap<(Ty, u32), Ty>,
    ) -> Ty {
        if let Some(result) = replace(self, ty, depth) {
            return result;
        }
        let kind = self.kind(ty);
        let large = self.size(ty) > SMALL;
        // Most parts are small arrows, and need none of the bookkeeping below.
        if let (TyKind::Arrow, &[param, result], false) = (kind, self.args(ty), large) {
            let param = self.rewrite_at(param, depth, replace, done);
            let result = self.rewrite_at(result, depth, replace, done);
            return self.arrow(param, result);
        }
        if large && let Some(&result) = done.get(&(ty, depth)) {
            return result;
        }
        let mut args = Tys::from_slice(self.args(ty));
        for (index, arg) in args.iter_mut().enumerate() {
            let depth = depth + u32::from(kind.binds(index));
            *arg = if large {
                deep(|| self.rewrite_at(*arg, depth, replace, done))
            } else {
                self.rewrite_at(*arg, depth, replace, done)
            };
        }
        let result = if *args == *self.args(ty) {
            ty
        } else {
            self.make(kind, &args)
        };
        if large {
            done.insert((ty, depth), result);
        }
        result
    }
}

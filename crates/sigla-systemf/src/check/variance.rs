//! How types use their variables: not at all, covariantly, contravariantly.

use hashbrown::HashSet;

use super::Checker;
use crate::types::{Positions, SMALL};
use crate::{Declaration, Ty, TyKind, Variance};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Use {
    /// It occurs in the full expansion.
    pub present: bool,
    pub positive: bool,
    pub negative: bool,
}

const COVARIANT: Use = Use {
    present: true,
    positive: true,
    negative: false,
};
const CONTRAVARIANT: Use = Use {
    present: true,
    positive: false,
    negative: true,
};
const INVARIANT: Use = Use {
    present: true,
    positive: true,
    negative: true,
};

impl Use {
    fn declared(variance: Variance) -> Use {
        match variance {
            Variance::Bivariant => Use {
                present: true,
                ..Use::default()
            },
            Variance::Covariant => COVARIANT,
            Variance::Contravariant => CONTRAVARIANT,
            Variance::Invariant => INVARIANT,
        }
    }

    fn through(self, inner: Use) -> Use {
        Use {
            present: self.present && inner.present,
            positive: self.positive && inner.positive || self.negative && inner.negative,
            negative: self.positive && inner.negative || self.negative && inner.positive,
        }
    }

    fn or(self, other: Use) -> Use {
        Use {
            present: self.present || other.present,
            positive: self.positive || other.positive,
            negative: self.negative || other.negative,
        }
    }
}

impl Checker<'_> {
    /// Adds to `found` how `ty` uses each of the variables.
    pub(super) fn add_uses(&self, ty: Ty, mutable: bool, vars: &Positions, found: &mut [Use]) {
        let mut seen = HashSet::new();
        let mut pending = vec![(ty, if mutable { INVARIANT } else { COVARIANT })];
        while let Some((ty, path)) = pending.pop() {
            if !path.present
                || !self.types.may_hold(ty, vars.range)
                || self.types.size(ty) > SMALL && !seen.insert((ty, path))
            {
                continue;
            }
            let kind = self.types.kind(ty);
            if let TyKind::Var(var) = kind
                && let Some(index) = vars.get(var)
            {
                found[index] = found[index].or(path);
            }
            pending.extend(self.types.args(ty).iter().enumerate().map(|(index, &arg)| {
                let step = match (kind, index) {
                    (TyKind::Con(con), _) => self.facts[con.0 as usize].params[index],
                    (TyKind::Arrow, 0) => CONTRAVARIANT,
                    (TyKind::Forall, 1) => INVARIANT,
                    _ => COVARIANT,
                };
                (arg, path.through(step))
            }));
        }
    }

    /// The least fixed point over all declarations. `uses` has the applications in each.
    pub(super) fn infer_variance(&mut self, uses: &[Vec<Ty>]) {
        let program = self.program;
        let mut users = vec![Vec::new(); uses.len()];
        for con in program.cons() {
            for &ty in &uses[con.0 as usize] {
                if let TyKind::Con(used) = self.types.kind(ty) {
                    users[used.0 as usize].push(con);
                }
            }
            self.facts[con.0 as usize].params = match program.declaration(con) {
                Some((_, Declaration::Abstract(given) | Declaration::Open(given))) => {
                    given.iter().copied().map(Use::declared).collect()
                }
                Some((params, Declaration::Alias(_))) => vec![Use::default(); params.len()],
                Some((params, _)) => vec![Use::declared(Variance::Bivariant); params.len()],
                None => Vec::new(),
            };
        }
        let mut queued = vec![true; uses.len()];
        let mut pending: std::collections::VecDeque<_> = program.cons().collect();
        while let Some(con) = pending.pop_front() {
            queued[con.0 as usize] = false;
            let Some((params @ [_, ..], declaration)) = program.declaration(con) else {
                continue;
            };
            let vars = Positions::new(params.iter().copied());
            let mut found = self.facts[con.0 as usize].params.clone();
            declaration
                .parts()
                .into_iter()
                .for_each(|(ty, mutable)| self.add_uses(ty, mutable, &vars, &mut found));
            if found != self.facts[con.0 as usize].params {
                self.facts[con.0 as usize].params = found;
                pending.extend(
                    users[con.0 as usize]
                        .iter()
                        .filter(|user| !std::mem::replace(&mut queued[user.0 as usize], true)),
                );
            }
        }
    }
}

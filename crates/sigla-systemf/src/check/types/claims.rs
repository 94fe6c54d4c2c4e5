//! What the checker knows or assumes of types. A claim is assumed while it is being proved, and a
//! failure ends the whole check, unless it is that of an attempt.

use hashbrown::HashSet;

use crate::check::Checker;
use crate::error::Outcome;
use crate::{ErrorKind, Ty};

/// Two types that must be equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goal {
    pub left: Ty,
    pub right: Ty,
    /// If given, they need agree only in what this kind lets one see of them.
    pub kind: Option<Ty>,
}

impl Goal {
    pub fn new((left, right): (Ty, Ty)) -> Self {
        Goal {
            left,
            right,
            kind: None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Claim {
    Equal(Goal),
    HasKind {
        ty: Ty,
        kind: Ty,
    },
    /// All that has the first kind has the second.
    Subkind(Ty, Ty),
    Subtype {
        from: Ty,
        to: Ty,
    },
    /// One row of tags is within the bounds of another.
    Refines {
        inner: Ty,
        outer: Ty,
    },
}

#[derive(Default)]
pub struct Claims {
    assumed: HashSet<Claim>,
    /// What each attempt in progress has assumed.
    attempts: Vec<Vec<Claim>>,
    failed: HashSet<Claim>,
    /// Whether an equation is assumed, and what has been claimed while one was.
    is_local: bool,
    local: Vec<Claim>,
}

impl Claims {
    pub fn count(&self) -> usize {
        self.assumed.len()
    }

    pub fn local_count(&self) -> usize {
        self.local.len()
    }

    /// What is claimed from now on may rest on an equation.
    pub fn make_local(&mut self) {
        self.is_local = true;
    }

    /// Keeps only the first of those claims. `is_local` says whether some equation still holds.
    pub fn forget_local(&mut self, count: usize, is_local: bool) {
        for claim in self.local.drain(count..) {
            self.assumed.remove(&claim);
        }
        self.is_local = is_local;
    }

    /// Returns whether the claim is new, and so has yet to be proved.
    pub fn assume(&mut self, claim: Claim) -> bool {
        let is_new = self.assumed.insert(claim);
        if is_new && let Some(attempt) = self.attempts.last_mut() {
            attempt.push(claim);
        }
        if is_new && self.is_local {
            self.local.push(claim);
        }
        is_new
    }
}

impl Checker<'_> {
    /// Tries a shorter way to something. If it fails it leaves nothing assumed, and is not tried again.
    pub fn attempt(
        &mut self,
        claim: Claim,
        prove: impl FnOnce(&mut Self) -> Outcome<bool>,
    ) -> Outcome<bool> {
        if self.claims.failed.contains(&claim) {
            return Ok(false);
        }
        let holds = self.tentatively(prove)?;
        if !holds {
            self.claims.failed.insert(claim);
        }
        Ok(holds)
    }

    /// Whether something can be proved. If not, nothing is left assumed.
    pub fn tentatively(&mut self, prove: impl FnOnce(&mut Self) -> Outcome<bool>) -> Outcome<bool> {
        let moment = self.moment();
        self.claims.attempts.push(Vec::new());
        let outcome = prove(self);
        let claims = &mut self.claims;
        let assumed = claims.attempts.pop().unwrap_or_default();
        match outcome {
            Err(error) if error.kind == ErrorKind::Limit => return Err(error),
            Ok(true) => {
                if let Some(outer) = claims.attempts.last_mut() {
                    outer.extend(assumed);
                }
                return Ok(true);
            }
            _ => {}
        }
        for each in assumed {
            claims.assumed.remove(&each);
        }
        self.return_to(moment);
        Ok(false)
    }
}

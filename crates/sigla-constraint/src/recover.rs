//! A solve that recovers.
//!
//! After the search for blame, the constraint is solved once more. Each blamed place is cut off
//! from its context, and a step that still fails is *forgiven*: a failed equation leaves the graph
//! as it was, so the run just goes on. Every `let` thus ends and every type gets a node.

use std::cell::Cell;

use hashbrown::HashMap;
use sigla_abbrev::deep;

use crate::blame::{Findings, Limit, Probe, Treatment};
use crate::tree::{Located, Raw, Tree};
use crate::{Cause, Co, Constraints, Error, Failure, Loc, Name, Solved, Ty};

/// The work that recovery may waste beyond the budget of blame.
const SPARE_WORK: u64 = 100_000;

/// What [`Constraints::recover`] makes of a constraint.
#[must_use]
pub struct Recovered<'a, T> {
    solved: Option<Solved<'a, T>>,
    errors: Vec<Error>,
}

impl<'a, T> Recovered<'a, T> {
    /// The errors, in the order that they were found. None of them has [others](Error::others).
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// Computes the value, with a [hole](Co::or_hole) for each error.
    ///
    /// There is none if the solver does not elaborate, if recovery was given up, or if no hole
    /// encloses a part that has no value.
    pub fn value(&self) -> Option<T> {
        self.solved.as_ref()?.value()
    }

    /// The solution if there is no error, and otherwise the errors.
    pub fn into_result(self) -> Result<Solved<'a, T>, Vec<Error>> {
        match self.solved {
            Some(solved) if self.errors.is_empty() => Ok(solved),
            _ => Err(self.errors),
        }
    }
}

/// What an error does to the value around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fault {
    /// It can be computed, but is ill typed.
    Blamed,
    NoValue,
}

/// What encloses the constraint being solved, as far as recovery cares.
#[derive(Clone, Copy, Default)]
pub(crate) struct Surroundings<'a> {
    /// The fault of the innermost value that has a replacement.
    guard: Option<&'a Cell<Option<Fault>>>,
    /// Whether the evidence being built is lost, if that is nearer than the guard.
    evidence: Option<&'a Cell<bool>>,
    pub is_in_hole: bool,
}

impl<'a> Surroundings<'a> {
    pub fn guarded_by(self, fault: &'a Cell<Option<Fault>>) -> Self {
        Surroundings {
            guard: Some(fault),
            evidence: None,
            ..self
        }
    }

    pub fn in_evidence(self, is_lost: &'a Cell<bool>) -> Self {
        Surroundings {
            evidence: Some(is_lost),
            ..self
        }
    }

    pub fn in_hole(self) -> Self {
        Surroundings {
            is_in_hole: true,
            ..self
        }
    }
}

/// The state of the run that forgives.
#[derive(Default)]
pub(crate) struct Mending {
    /// Whether each equation is checked for cycles. A cycle that is found later cannot be undone.
    is_eager: bool,
    /// The failures outside the blamed places.
    forgiven: Vec<Located>,
    /// Whether one of those is more than an undetermined type.
    has_conflict: bool,
    has_value: bool,
    /// What ended the run, if something could not be forgiven.
    fatal: Option<Located>,
}

impl Mending {
    fn can_forgive(&self, failure: &Failure) -> bool {
        failure.is_conflict() && (self.is_eager || !is_cycle(failure))
    }
}

impl<'a, T: 'a> Co<'a, T> {
    /// Gives the value that stands for this one when a [recovering](Constraints::recover) solve
    /// finds an error inside, and no closer hole encloses it. Put it around each
    /// [`place`](Co::place).
    ///
    /// `hole` gets the ill-typed value. There is none if some part of it was
    /// [refused](Constraints::refuse) or never [woke](Constraints::wait).
    pub fn or_hole(self, hole: impl Fn(Option<T>) -> T + Copy + 'a) -> Self {
        let (c, Some(value)) = (self.c, self.value) else {
            return self;
        };
        let fault = c.alloc(Cell::new(None));
        c.co(
            c.alloc(Tree::Guarded(fault, self.raw)),
            move || match fault.get() {
                None => deep(value),
                Some(Fault::Blamed) => hole(Some(deep(value))),
                Some(Fault::NoValue) => hole(None),
            },
        )
    }
}

/// How the first run of a constraint has ended.
enum FirstTry {
    Solved,
    /// With an error that no recovery gets past.
    Failed(Error),
    Conflict(Findings),
}

impl<'a> Constraints<'a> {
    /// Solves a constraint in spite of its errors, and reports them all, up to the
    /// [limit](crate::Solver::error_limit).
    ///
    /// Afterwards each name has a [scheme](Constraints::scheme) and each type a solution, as if the
    /// blamed places were holes that fit anywhere. Recovery is given up, and the graph is as it was
    /// before, after a limit or a misuse, and when the steps that fail have cost more than the
    /// [budget](crate::Solver::blame_budget).
    ///
    /// Inside an [`inspect`](Constraints::inspect) it is [`solve`](Constraints::solve).
    pub fn recover<T>(&'a self, constraint: Co<'a, T>) -> Recovered<'a, T> {
        let (has_value, errors) = match self.first_try(constraint) {
            FirstTry::Solved => (true, Vec::new()),
            FirstTry::Failed(error) => (false, vec![error]),
            FirstTry::Conflict(findings) => self.mend(constraint.raw, findings),
        };
        Recovered {
            solved: has_value.then_some(Solved(constraint)),
            errors,
        }
    }

    /// The errors of [`recover`](Constraints::recover), for a client that wants no types of a
    /// constraint that fails. That mostly saves a run, and the graph is then as it was before.
    pub fn solve_all<T>(&'a self, constraint: Co<'a, T>) -> Result<Solved<'a, T>, Vec<Error>> {
        let findings = match self.first_try(constraint) {
            FirstTry::Solved => return Ok(Solved(constraint)),
            FirstTry::Failed(error) => return Err(vec![error]),
            FirstTry::Conflict(findings) => findings,
        };
        let is_full = findings.others.len() + 1 >= self.solver.error_limit;
        if findings.is_complete || is_full {
            return Err(std::iter::once(findings.first)
                .chain(findings.others)
                .collect());
        }
        self.transaction(|| {
            let (_, errors) = self.mend(constraint.raw, findings);
            Err(errors)
        })
    }

    fn first_try<T>(&'a self, constraint: Co<'a, T>) -> FirstTry {
        // Within another solve, the search for blame is that one's.
        if self.run.is_active.get() {
            return self
                .solve(constraint)
                .map_or_else(FirstTry::Failed, |_| FirstTry::Solved);
        }
        match self.solve_or_undo(constraint.raw).map_err(Error::from) {
            Ok(()) => FirstTry::Solved,
            Err(error) if error.failure.is_conflict() => {
                FirstTry::Conflict(self.blame(constraint.raw, error))
            }
            Err(error) => FirstTry::Failed(error),
        }
    }

    /// Returns whether there is a value, and all the errors.
    #[cold]
    fn mend(&'a self, raw: Raw<'a>, findings: Findings) -> (bool, Vec<Error>) {
        let mut errors = findings.others;
        errors.insert(0, findings.first);
        let holes = findings
            .holes
            .into_iter()
            .map(|loc| (loc, Treatment::Detach));
        let holes: HashMap<_, _> = holes.collect();
        let mut pass = self.forgiving(raw, holes.clone(), false);
        if let Some(fatal) = &pass.fatal
            && is_cycle(&fatal.failure)
        {
            pass = self.forgiving(raw, holes, true);
        }
        // After a complete search, what is left is the other end of a conflict that it has found.
        let mut more = if findings.is_complete {
            Vec::new()
        } else {
            pass.forgiven
        };
        more.extend(pass.fatal);
        for found in more {
            if errors.len() >= self.solver.error_limit {
                break;
            }
            if !errors.iter().any(|known| is_same(known, &found)) {
                errors.push(found.into());
            }
        }
        (pass.has_value, errors)
    }

    fn forgiving(
        &'a self,
        raw: Raw<'a>,
        holes: HashMap<Loc, Treatment>,
        is_eager: bool,
    ) -> Mending {
        let (run, solver) = (&self.run, self.solver);
        let allowed = solver
            .blame_budget
            .min(solver.blame_left.get())
            .saturating_add(SPARE_WORK);
        let probe = Probe::new(holes, is_eager, Limit::Waste(Some(allowed)));
        run.probe.replace(Some(probe));
        run.mending.replace(Some(Mending {
            is_eager,
            has_value: true,
            ..Mending::default()
        }));
        let outcome = self.solve_or_undo(raw);
        let left = match run.probe.take().map(|probe| probe.limit) {
            Some(Limit::Waste(left)) => left,
            _ => None,
        };
        let wasted = allowed - left.unwrap_or(0);
        solver
            .blame_left
            .update(|total| total.saturating_sub(wasted));
        let mut mending = run.mending.take().unwrap_or_default();
        mending.has_value &= outcome.is_ok();
        // That recovery is too costly is no error of the program.
        if left.is_some() {
            mending.fatal = outcome.err();
        }
        mending
    }

    pub(crate) fn is_mending(&self) -> bool {
        self.run.mending.borrow().is_some()
    }

    /// The scheme of a name with a hole in it may be too general, so a use of it is a hole too.
    #[inline]
    pub(crate) fn inherit_hole(&self, name: Name<'a>, used_at: Ty<'a>) {
        if name.0.has_hole.get() && self.is_probing() {
            let node = self.run.node(&mut **self.solver.backend(), used_at);
            self.run.holes.borrow_mut().extend(node);
        }
    }

    /// Whether a failure has been forgiven that no blamed place accounts for.
    pub(crate) fn has_unblamed_error(&self) -> bool {
        let mending = self.run.mending.borrow();
        mending.as_ref().is_some_and(|mending| mending.has_conflict)
    }

    /// Passes over a step that has failed, if this is the run that does so.
    #[cold]
    pub(crate) fn forgive(&self, failure: Failure, loc: Option<Loc>) -> Result<(), Failure> {
        match &mut *self.run.mending.borrow_mut() {
            Some(mending) if mending.can_forgive(&failure) => {
                if !self.run.surroundings.get().is_in_hole {
                    mending.has_conflict |= !matches!(failure.cause(), Cause::Undetermined(_));
                    mending.forgiven.push(Located { failure, loc });
                }
            }
            _ => return Err(failure),
        }
        self.spoil_value(Fault::Blamed);
        Ok(())
    }

    /// Records a fault of the value being built.
    pub(crate) fn spoil_value(&self, fault: Fault) {
        let mut mending = self.run.mending.borrow_mut();
        let Some(mending) = &mut *mending else { return };
        let around = self.run.surroundings.get();
        match (fault, around.evidence, around.guard) {
            (Fault::NoValue, Some(is_lost), _) => is_lost.set(true),
            (_, _, Some(guard)) => guard.update(|known| known.max(Some(fault))),
            (Fault::NoValue, None, None) => mending.has_value = false,
            (Fault::Blamed, _, None) => {}
        }
    }
}

fn is_cycle(failure: &Failure) -> bool {
    matches!(failure.cause(), Cause::Cycle(_))
}

/// A cycle is noticed at the end of its `let` by one run, and at its last equation by another.
fn is_same(known: &Error, found: &Located) -> bool {
    match known.loc {
        _ if known.suspects.is_empty() && is_cycle(&known.failure) => is_cycle(&found.failure),
        Some(_) => known.loc == found.loc,
        None => known.failure == found.failure,
    }
}

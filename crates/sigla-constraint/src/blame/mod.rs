//! Finds the places whose replacement would make a constraint hold, by solving it again without
//! them.
//!
//! The conflicts are taken in order. Each is [narrowed](narrow) to a slice of the constraint, the
//! places of the slice are [ranked](rank), and the best stays out of all later runs. A conflict that
//! shares a smallest suspect with an earlier one is the same mistake: in `3.14 * r *. r`, both
//! operands clash with `*`, and that is one error.

mod narrow;
mod probe;
mod rank;

use hashbrown::{HashMap, HashSet};

use self::probe::{Horizon, Visit};
pub(crate) use self::probe::{Limit, Probe, Treatment};
use self::rank::Ranked;
use crate::tree::{Located, Raw};
use crate::{Cause, Constraints, Error, Failure, Loc, Suspect};

/// How many places after a conflict have a say in who is blamed for it.
const HORIZON: usize = 96;
/// A run over no more places than this looks for a cycle after each equation, to blame the first.
const MOST_EAGER_PLACES: usize = 1_000;
/// The runs that find the types of one error's suspects may solve this many places.
const EXPLAINED_PLACES: usize = 6_000;
/// So many suspects get their types whatever that costs.
const LEAST_EXPLAINED: usize = 3;

/// The part of the constraint in which one conflict is examined.
#[derive(Default)]
struct Slice {
    left_out: HashSet<Loc>,
    /// The last place before the conflict.
    end: Option<Loc>,
}

struct Attempt {
    outcome: Result<(), Located>,
    visits: Vec<Visit>,
    /// For a detached place, why its own type is not the one that its context requires.
    mismatch: Option<Failure>,
    work: u64,
}

impl Attempt {
    fn is_cycle(&self) -> bool {
        self.outcome
            .as_ref()
            .is_err_and(|error| matches!(error.failure.cause(), Cause::Cycle(_)))
    }

    /// What it has cost, in places. One that is left out costs a little too.
    fn solved_places(&self, slice: &Slice) -> usize {
        let left_out = slice.left_out.len();
        self.visits
            .len()
            .saturating_sub(left_out)
            .max(1 + left_out / 8)
    }

    fn fails_like(&self, other: &Attempt) -> bool {
        let place = |attempt: &Attempt| attempt.outcome.as_ref().err().map(|error| error.loc);
        place(self) == place(other)
    }
}

/// An error, and the smallest places whose change would cure all its conflicts, best first.
struct Mistake {
    error: Error,
    leaves: Vec<Loc>,
}

struct Search<'a> {
    c: &'a Constraints<'a>,
    raw: Raw<'a>,
    deadline: u64,
    mistakes: Vec<Mistake>,
    /// The places blamed for those, which stay out of every attempt.
    mended: HashMap<Loc, Treatment>,
    /// Whether the constraint has been found to hold without those.
    is_complete: bool,
}

/// What a search has found.
pub(crate) struct Findings {
    pub first: Error,
    pub others: Vec<Error>,
    /// The places that stand for the mistakes: the best suspect of each, and what joins its conflicts.
    pub holes: Vec<Loc>,
    /// Whether the constraint holds without those.
    pub is_complete: bool,
}

impl Findings {
    pub fn into_error(self) -> Error {
        Error {
            others: self.others,
            ..self.first
        }
    }
}

impl<'a> Constraints<'a> {
    #[cold]
    pub(crate) fn blame(&'a self, raw: Raw<'a>, first: Error) -> Findings {
        let solver = self.solver;
        let left = solver.blame_left.get();
        let budget = solver.blame_budget.min(left);
        if budget == 0 || !first.failure.is_conflict() {
            return Findings {
                first,
                others: Vec::new(),
                holes: Vec::new(),
                is_complete: false,
            };
        }
        let work = || solver.backend().stats().work();
        let start = work();
        let mut search = Search {
            c: self,
            raw,
            deadline: start.saturating_add(budget),
            mistakes: Vec::new(),
            mended: HashMap::new(),
            is_complete: false,
        };
        // A conflict that joins an earlier one makes no new error, so the rounds are counted too.
        for _ in 0..solver.error_limit.saturating_mul(2) {
            if search.next_conflict().is_none() || search.mistakes.len() == solver.error_limit {
                break;
            }
        }
        let mut errors = search.mistakes.into_iter().map(|mistake| mistake.error);
        let (first, others) = match errors.next() {
            Some(found) => (found, errors.collect()),
            None => (first, Vec::new()),
        };
        solver.blame_left.set(left.saturating_sub(work() - start));
        Findings {
            first,
            others,
            holes: search.mended.into_keys().collect(),
            is_complete: search.is_complete,
        }
    }
}

impl Search<'_> {
    fn work(&self) -> u64 {
        self.c.solver.backend().stats().work()
    }

    /// Runs over a slice with some changes. It ends well at the horizon after `anchor`.
    fn attempt(
        &self,
        slice: &Slice,
        changes: &[(Loc, Treatment)],
        anchor: Option<Loc>,
        is_eager: bool,
    ) -> Attempt {
        let c = self.c;
        let start = self.work();
        let mut treatments = self.mended.clone();
        treatments.extend(slice.left_out.iter().map(|&loc| (loc, Treatment::Skip)));
        treatments.extend(changes.iter().copied());
        let mut probe = Probe::new(treatments, is_eager, Limit::Deadline(self.deadline));
        probe.horizon = anchor.map(|anchor| Horizon {
            anchor,
            places: HORIZON,
        });
        c.run.probe.replace(Some(probe));
        let mark = c.begin();
        let mut attempt = Attempt {
            outcome: c.interpret_whole(self.raw),
            visits: Vec::new(),
            mismatch: None,
            work: self.work() - start,
        };
        if let Some(probe) = c.run.probe.take() {
            let was_stopped = |error: &Located| *error.failure.cause() == Cause::Limit;
            if probe.is_past_horizon() && attempt.outcome.as_ref().is_err_and(was_stopped) {
                attempt.outcome = Ok(());
            }
            if let Some((outer, inner)) = probe.detached {
                attempt.mismatch = c.solver.backend().explain(outer, inner);
            }
            attempt.visits = probe.into_visits();
        }
        c.undo(mark);
        attempt
    }

    /// Deals with the next conflict. Returns `None` if the search is over.
    fn next_conflict(&mut self) -> Option<()> {
        if self.work() > self.deadline {
            return None;
        }
        let mut slice = Slice::default();
        let mut failed = self.attempt(&slice, &[], None, false);
        self.is_complete = failed.outcome.is_ok();
        if !self.is_complete && (failed.is_cycle() || failed.visits.len() <= MOST_EAGER_PLACES) {
            failed = self.attempt(&slice, &[], None, true);
        }
        let conflict = failed.outcome.clone().err();
        let error = Error::from(conflict.filter(|error| error.failure.is_conflict())?);
        let is_place = |&loc: &Loc| failed.visits.iter().any(|visit| visit.loc == loc);
        if let Cause::Undetermined(_) = error.failure.cause()
            && let Some(loc) = error.loc.filter(is_place)
        {
            // Any hole that touches the type would excuse it, but none would determine it.
            let ranked = [Ranked {
                loc,
                is_leaf: false,
            }];
            self.record(error, &slice, &ranked);
            return self.mend(loc, Treatment::Excuse);
        }
        slice.end = failed.visits.last().map(|visit| visit.loc);
        let failed = self.narrow(&mut slice, failed);
        let ranked = self.rank(&slice, &failed);
        if let Some(leaf) = self.join(&ranked) {
            return self.mend(leaf, Treatment::Skip);
        }
        self.record(error, &slice, &ranked);
        self.mend(ranked.first()?.loc, Treatment::Skip)
    }

    fn record(&mut self, mut error: Error, slice: &Slice, ranked: &[Ranked]) {
        let listed = &ranked[..ranked.len().min(self.c.solver.suspect_limit)];
        let unexplained = |each: &Ranked| Suspect {
            loc: each.loc,
            failure: None,
        };
        error.suspects = listed.iter().map(unexplained).collect();
        // After the best, the smallest say most.
        let mut order = Vec::from_iter(0..listed.len());
        order.sort_by_key(|&index| index > 0 && !listed[index].is_leaf);
        let mut places = 0;
        for (count, index) in order.into_iter().enumerate() {
            if count >= LEAST_EXPLAINED && places > EXPLAINED_PLACES {
                break;
            }
            error.suspects[index].failure = self.mismatch(slice, listed[index].loc, &mut places);
        }
        let leaves = ranked
            .iter()
            .filter(|each| each.is_leaf)
            .map(|each| each.loc)
            .collect();
        self.mistakes.push(Mistake { error, leaves });
    }

    /// Adds a conflict with these suspects to an earlier mistake, if they share a leaf, and returns it.
    fn join(&mut self, ranked: &[Ranked]) -> Option<Loc> {
        let leaves = ranked.iter().filter(|each| each.is_leaf);
        let suspects: HashSet<Loc> = leaves.map(|each| each.loc).collect();
        let shares =
            |mistake: &&mut Mistake| mistake.leaves.iter().any(|leaf| suspects.contains(leaf));
        let mistake = self.mistakes.iter_mut().find(shares)?;
        mistake.leaves.retain(|leaf| suspects.contains(leaf));
        mistake.leaves.first().copied()
    }

    /// Leaves a place out from now on. Returns `None` if that gets the search no further.
    fn mend(&mut self, loc: Loc, treatment: Treatment) -> Option<()> {
        match self.mended.insert(loc, treatment) {
            Some(_) => None,
            None => Some(()),
        }
    }

    /// Why a place's own type is not the one that everything else needs. Counts the places solved.
    fn mismatch(&self, slice: &Slice, loc: Loc, places: &mut usize) -> Option<Failure> {
        let treatments = [Treatment::Detach, Treatment::Expose(self.c.level())];
        treatments.into_iter().find_map(|treatment| {
            let attempt = self.attempt(slice, &[(loc, treatment)], slice.end, false);
            *places += attempt.solved_places(slice);
            attempt.mismatch
        })
    }
}

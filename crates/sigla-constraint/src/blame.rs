//! Finds the places whose replacement would make a constraint hold, by solving it again without them.

use hashbrown::HashMap;

use crate::tree::{Located, Raw};
use crate::{Backend, Cause, Constraints, Error, Failure, Loc, Node, Purpose, Suspect};

const MOST_ERRORS: usize = 8;
const MOST_SUSPECTS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Treatment {
    Keep,
    /// The place stands for any term of any type.
    Skip,
    /// The place is solved, but its type is not tied to its context.
    Detach,
}

#[derive(Clone)]
struct Visit {
    loc: Loc,
    cost: u32,
    parent: Option<usize>,
    /// The number of places in it, itself included.
    size: usize,
}

/// One more attempt at solving, with some places set aside.
pub(crate) struct Probe {
    treatments: HashMap<Loc, Treatment>,
    /// Whether to look for cycles after every equation, and so blame the equation that closes one.
    eager: bool,
    deadline: u64,
    visits: Vec<Visit>,
    open: Option<usize>,
    detached: Option<(Node, Node)>,
}

impl Probe {
    pub fn enter(&mut self, loc: Loc, cost: u32) -> Treatment {
        self.visits.push(Visit { loc, cost, parent: self.open, size: 0 });
        self.open = Some(self.visits.len() - 1);
        self.treatments.get(&loc).copied().unwrap_or(Treatment::Keep)
    }

    pub fn leave(&mut self, loc: Loc, nodes: Option<(Node, Node)>) {
        if let Some(index) = self.open {
            self.visits[index].size = self.visits.len() - index;
            self.open = self.visits[index].parent;
        }
        if self.treatments.get(&loc) == Some(&Treatment::Detach) {
            self.detached = nodes;
        }
    }

    pub fn unify(&mut self, backend: &mut dyn Backend, expected: Node, actual: Node) -> Result<(), Failure> {
        if backend.stats().work() > self.deadline {
            return Err(Cause::Limit.into());
        }
        if self.eager { unify_acyclic(backend, expected, actual) } else { backend.unify(expected, actual) }
    }
}

fn unify_acyclic(backend: &mut dyn Backend, expected: Node, actual: Node) -> Result<(), Failure> {
    backend.snapshot();
    let result = backend.unify(expected, actual).and_then(|()| backend.check_cycles());
    if result.is_ok() {
        backend.commit()
    } else {
        backend.rollback()
    }
    result.map_err(|failure| {
        failure.in_equation(backend.decode(expected, Purpose::Show), backend.decode(actual, Purpose::Show))
    })
}

struct Attempt {
    outcome: Result<(), Located>,
    visits: Vec<Visit>,
    /// For a detached place, why its own type is not the one that its context requires.
    mismatch: Option<Failure>,
}

struct Search<'c, 'a> {
    c: &'c Constraints<'a>,
    raw: Raw<'a>,
    deadline: u64,
    /// The places blamed for earlier errors, which stay out of every attempt.
    mended: HashMap<Loc, Treatment>,
}

impl<'a> Constraints<'a> {
    pub(crate) fn blame(&self, raw: Raw<'a>, first: Error) -> Error {
        if self.solver.blame_budget == 0 || !is_conflict(&first.failure) {
            return first;
        }
        let deadline = self.solver.stats().work().saturating_add(self.solver.blame_budget);
        let mut search = Search { c: self, raw, deadline, mended: HashMap::new() };
        let mut errors = std::iter::from_fn(|| search.next_error()).take(MOST_ERRORS);
        errors.next().map_or(first, |error| Error { others: errors.collect(), ..error })
    }
}

fn is_conflict(failure: &Failure) -> bool {
    !matches!(failure.cause(), Cause::Limit | Cause::Misuse | Cause::Malformed(_))
}

impl Search<'_, '_> {
    fn attempt(&self, change: Option<(Loc, Treatment)>, eager: bool) -> Attempt {
        let c = self.c;
        let mut treatments = self.mended.clone();
        treatments.extend(change);
        let probe =
            Probe { treatments, eager, deadline: self.deadline, visits: Vec::new(), open: None, detached: None };
        c.run.probe.replace(Some(probe));
        let mark = c.begin();
        let outcome = c.interpret_whole(self.raw);
        let (mut visits, detached) = c.run.probe.take().map_or((Vec::new(), None), |p| (p.visits, p.detached));
        let count = visits.len();
        visits.iter_mut().enumerate().filter(|(_, v)| v.size == 0).for_each(|(index, v)| v.size = count - index);
        let mismatch = detached.and_then(|(outer, inner)| c.solver.backend().explain(outer, inner));
        c.undo(mark);
        Attempt { outcome, visits, mismatch }
    }

    fn is_spent(&self) -> bool {
        self.c.solver.stats().work() > self.deadline
    }

    fn next_error(&mut self) -> Option<Error> {
        if self.is_spent() {
            return None;
        }
        let failed = self.attempt(None, true);
        let (failure, loc) = failed.outcome.clone().err().filter(|error| is_conflict(&error.0))?;
        let mut error = Error::new(failure, loc);
        let ranked = self.rank(&failed);
        match ranked.first() {
            Some(&best) => {
                error.suspects = ranked.iter().take(MOST_SUSPECTS).map(|&loc| self.suspect(loc)).collect();
                self.mended.insert(best, Treatment::Skip);
            }
            None => self.deadline = 0,
        }
        Some(error)
    }

    fn suspect(&self, loc: Loc) -> Suspect {
        Suspect { loc, failure: self.attempt(Some((loc, Treatment::Detach)), false).mismatch }
    }

    fn rank(&self, failed: &Attempt) -> Vec<Loc> {
        let mut found = Vec::new();
        let mut index = 0;
        while let Some(visit) = failed.visits.get(index).filter(|_| !self.is_spent()) {
            let attempt = self.attempt(Some((visit.loc, Treatment::Skip)), false);
            if attempt.outcome.is_ok() {
                found.push((visit.size as u32 * visit.cost, visit.loc));
                index += 1;
            } else {
                index += visit.size;
            }
        }
        found.sort();
        found.into_iter().map(|found| found.1).collect()
    }
}

impl dyn Backend + '_ {
    /// Why two types cannot be equal. They may have been generalised since, so copies of them are compared.
    fn explain(&mut self, expected: Node, actual: Node) -> Option<Failure> {
        let types = std::rc::Rc::clone(self.types());
        let mut variables = HashMap::new();
        let [expected, actual] = [expected, actual].map(|node| {
            types.rewrite(self.decode(node, Purpose::Show), &mut |part| {
                let next = variables.len();
                let is_variable = matches!(types.shape(part), sigla_abbrev::Shape::Var(_));
                is_variable
                    .then(|| *variables.entry(part).or_insert_with(|| types.sorted_param(next, types.sort(part))))
            })
        });
        let mut args = vec![None; variables.len()];
        let (expected, actual) = (self.build(expected, &mut args).ok()?, self.build(actual, &mut args).ok()?);
        unify_acyclic(self, expected, actual).err().filter(|f| matches!(f.cause(), Cause::Clash(..) | Cause::Cycle(_)))
    }
}

//! Puts the parts together for one file.

mod feed;
mod results;
#[cfg(test)]
mod testing;
mod weak;

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;
use sigla_abbrev::{Type, Types};
use sigla_constraint::Solver;
use sigla_resolve::{Namespace, Resolution};
use sigla_syntax::{Span, Symbol};

#[cfg(test)]
pub(crate) use self::testing::{Sample, with_any_signature, with_signature};
use super::parts::Parts;
use super::{Checked, Job, Piece, Side};
use crate::copies::Copies;
use crate::elaborate::{Elaborator, Goal, Linker};
use crate::errors::found::{Reporter, Warnings, WeakUses};
use crate::exchange::Exchange;
use crate::judgements::Judgements;
use crate::lookup::Entities;
use crate::matching::Matcher;
use crate::modules::{Builder, ModuleSystem, Observer};
use crate::names::Names;
use crate::options::{Observe, Options};
use crate::print::{Moment, Printer};
use crate::rules::{Attributed, Discipline, Env, discipline};
use crate::store::{Predefined, Store};
use crate::types::{Definer, SolvedMentions};

/// Ten times that of one definition, so that a file with many errors is still checked quickly.
const BLAME_BUDGET_OF_FILE: u64 = 30_000_000;
/// An operator is seldom the best suspect, and yet often where the fix is.
const MOST_SUSPECTS: usize = 32;

type Pieces<'p, 'b> = &'p mut dyn Iterator<Item = (Box<dyn Piece + 'b>, Resolution)>;

/// The parts, and what they record.
struct File<'f> {
    options: &'f Options,
    side: Side,
    is_shown: bool,
    goal: Goal,
    store: &'f Store<'f>,
    solver: &'f Solver,
    exchange: &'f Exchange<'f>,
    matcher: &'f Matcher<'f>,
    report: &'f Reporter<'f>,
    printer: &'f Printer<'f>,
    elaborator: RefCell<Elaborator<'f>>,
    parts: Option<RefCell<Parts<'f>>>,
    discipline: &'f dyn Discipline,
    entities: Entities,
    mentions: SolvedMentions,
    weak_uses: WeakUses,
    attributes: RefCell<Attributed>,
    warnings: Warnings,
    observed: RefCell<String>,
    recorded: RefCell<Vec<(Span, Type)>>,
}

/// How far the file has got.
struct Progress {
    resolution: Resolution,
    builder: Builder,
    /// What is visible before the first item, and where that item starts.
    start: Option<(Moment, Span)>,
    /// The items that have taken components from elsewhere.
    origins: HashMap<(Namespace, Symbol), Span>,
}

pub(super) fn check(mut job: Job, pieces: Pieces) -> Checked {
    let mut shared = job.linker.take();
    let goal = job.goal(shared.is_some());
    let linker = shared
        .as_deref_mut()
        .map(std::mem::take)
        .unwrap_or_default();
    with_file(&job, goal, linker, |file| {
        let progress = file.check_items(pieces, job.exports());
        file.results(&job, &progress, shared)
    })
}

/// Builds the parts, each on those before it.
fn with_file<T>(job: &Job, goal: Goal, linker: Linker, work: impl FnOnce(&File) -> T) -> T {
    let options = job.options;
    let discipline = discipline(options);
    let types = Rc::new(Types::new());
    let predefined = Predefined::new(&types, job.unit);
    if options.nolabels {
        predefined.ignore_labels(&types);
    }
    let engine = predefined.engine(options);
    let solver = discipline
        .solver(&types, &predefined, engine.clone(), options)
        .elaborating(goal != Goal::Nothing);
    // It outlives each definition, since it knows what the weak variables have become.
    let solver = &if job.is_trial {
        solver.blame_budget(0).error_limit(1)
    } else {
        solver
            .total_blame_budget(BLAME_BUDGET_OF_FILE)
            .suspect_limit(MOST_SUSPECTS)
    };
    let judgements = Judgements::new(&types, engine, discipline.comparer(&types, &predefined));
    let copies = Copies::new(&judgements, solver);
    let exchange = &Exchange::new(job.interfaces);
    let store = &Store::new(
        job.unit,
        job.symbols,
        options,
        types,
        predefined,
        exchange,
        &copies,
    );
    let (judge, copier) = (judgements.on(store), copies.on(store));
    let report = &Reporter::new(store, job.file, job.is_shown, job.own_unknown);
    let printer = &Printer::new(store, solver, options.abbrev);
    work(&File {
        options,
        side: job.side,
        is_shown: job.is_shown,
        goal,
        store,
        solver,
        exchange,
        matcher: &Matcher::new(judge, copier, solver, report, printer),
        report,
        printer,
        elaborator: RefCell::new(Elaborator::new(judge, copier, solver, goal, linker)),
        parts: match job.take_part {
            Some(take) if goal == Goal::Alone => Some(RefCell::new(Parts::new(take))),
            _ => None,
        },
        discipline: &*discipline,
        entities: Entities::default(),
        mentions: SolvedMentions::default(),
        weak_uses: WeakUses::default(),
        attributes: RefCell::default(),
        warnings: Warnings::new(&options.warning_flags),
        observed: RefCell::default(),
        recorded: RefCell::default(),
    })
}

impl File<'_> {
    fn observer(&self) -> Option<Observer<'_>> {
        match self.options.observe {
            Some(observe) if self.is_shown => Some(Observer {
                observe,
                text: &self.observed,
            }),
            _ => None,
        }
    }

    fn with_env<T>(&self, resolution: &Resolution, work: impl FnOnce(&Env) -> T) -> T {
        let File {
            store,
            report,
            printer,
            discipline,
            ..
        } = *self;
        let elaborator = &*self.elaborator.borrow();
        let names = Names {
            store,
            report,
            printer,
            matcher: self.matcher,
            resolution,
            entities: &self.entities,
        };
        let analyses = self
            .observer()
            .filter(|observer| observer.observe == Observe::Abbreviations)
            .map(|observer| observer.text);
        let definer = Definer {
            store,
            judge: self.matcher.judge,
            copier: self.matcher.copier,
            mentions: &self.mentions,
            wording: self.matcher.wording,
            report,
            names: &names,
            grammar: discipline,
            analyses,
        };
        let recorded = (self.options.record_types && self.is_shown).then_some(&self.recorded);
        work(&Env {
            options: self.options,
            solver: self.solver,
            judge: self.matcher.judge,
            definer: &definer,
            elaborator,
            discipline,
            modules: &ModuleSystem,
            attributes: &self.attributes,
            weak_uses: &self.weak_uses,
            warnings: (self.is_shown && (self.options.warnings || self.warnings.may_be_errors()))
                .then_some(&self.warnings),
            recorded,
        })
    }
}

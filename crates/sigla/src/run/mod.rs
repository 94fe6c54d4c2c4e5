//! One run over a catalog. Each file is resolved and checked on demand, once, and a schedule keeps
//! the threads busy.

mod check;
mod derived;
mod gaps;
mod link;
mod places;
mod plan;
mod repair;
mod resolve;
mod schedule;
mod slots;
mod verify;
mod view;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use sigla_resolve::{ModuleShape, UnitId};
use sigla_syntax::Symbols;

use self::check::Done;
use self::resolve::Resolved;
use self::schedule::Queue;
pub(crate) use self::schedule::for_each;
use self::slots::Slots;
use crate::{Code, Diagnostic, FileId, Limits, Options, Outcome, Progress, Stats};

pub(crate) type Catalog = crate::catalog::Catalog<State>;

/// How the files are to be checked.
#[derive(Debug)]
pub(crate) struct Settings {
    pub options: Options,
    pub limits: Limits,
    pub verify: bool,
    pub preprocess: bool,
    pub fixes: bool,
    pub opens: Vec<String>,
    pub jobs: Option<usize>,
    pub progress: Progress,
}

impl Settings {
    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.jobs.unwrap_or_else(cores).max(1)
    }
}

/// What is known of one file.
#[derive(Default)]
pub(crate) struct State {
    /// How many of the prelude and the caller's opened modules it sees. A file that one of them
    /// needs comes before it.
    stage: OnceLock<usize>,
    resolved: OnceLock<Resolved>,
    done: OnceLock<Done>,
    earlier: Earlier,
    /// The first offset at which its text differs from that of the run before.
    edited_from: Option<u32>,
}

/// What the run before found.
#[derive(Default)]
struct Earlier {
    stage: Option<usize>,
    resolved: Option<Resolved>,
    done: Option<Done>,
}

/// The part of a file's answer that tells which preprocessors are needed.
#[derive(Default)]
pub(crate) struct Findings<'f> {
    pub errors: &'f [Diagnostic],
    pub unknowns: &'f [Diagnostic],
    pub interfaces: &'f [UnitId],
}

impl State {
    pub fn note_edit(&mut self, offset: u32) {
        self.edited_from = Some(self.edited_from.map_or(offset, |known| known.min(offset)));
    }

    /// What the last run has found of the file, if it needed it.
    pub fn last(&self) -> Option<Findings<'_>> {
        let Earlier { resolved, done, .. } = &self.earlier;
        match done {
            Some(Done { answer, .. }) => Some(Findings {
                errors: &answer.errors,
                unknowns: &answer.unknowns,
                interfaces: &answer.interfaces,
            }),
            None => resolved.as_ref().map(|_| Findings::default()),
        }
    }

    /// Ends a run. With `keep`, the next one may use its results.
    fn retire(&mut self, keep: bool) {
        let State {
            stage,
            resolved,
            done,
            ..
        } = std::mem::take(self);
        self.earlier = Earlier {
            stage: stage.into_inner(),
            resolved: resolved.into_inner(),
            done: done.into_inner(),
        };
        if !keep {
            self.note_edit(0);
        }
    }
}

/// What a run is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Check,
    /// The same, but only the states of the files are wanted.
    Probe,
    Dependencies,
}

struct Run<'r> {
    catalog: &'r Catalog,
    settings: &'r Settings,
    symbols: &'r Symbols,
    jobs: usize,
    slots: Slots,
    queue: Queue,
    /// The stage that files get from now on.
    stage: AtomicUsize,
    prelude_shape: OnceLock<ModuleShape>,
    edits: Vec<(FileId, u32)>,
    /// Whether some files need each other. What they then get depends on which of them is met
    /// first.
    met_cycle: AtomicBool,
    cycle_errors: Mutex<Vec<Diagnostic>>,
    stats: Mutex<Stats>,
}

/// Runs over the files, and leaves in the catalog what the next run can use.
pub(crate) fn run(
    catalog: &mut Catalog,
    settings: &Settings,
    symbols: &Symbols,
    aim: Aim,
) -> Outcome {
    let mut jobs = settings.threads();
    loop {
        let run = Run::new(catalog, settings, symbols, jobs);
        let outcome = match aim {
            Aim::Check | Aim::Probe => run.check_all(aim),
            Aim::Dependencies => run.dependencies(),
        };
        let met_cycle = run.met_cycle.into_inner();
        catalog.states().for_each(|state| state.retire(!met_cycle));
        // One thread meets the files in the order of their names, and so always cuts a cycle at the
        // same place.
        if !met_cycle || jobs == 1 {
            return outcome;
        }
        jobs = 1;
    }
}

impl<'r> Run<'r> {
    fn new(
        catalog: &'r Catalog,
        settings: &'r Settings,
        symbols: &'r Symbols,
        jobs: usize,
    ) -> Self {
        let edits = catalog
            .file_ids()
            .filter_map(|file| Some((file, catalog.file(file).state.edited_from?)))
            .collect();
        let sizes = catalog.given_ids().map(|file| catalog.size(file));
        settings.progress.start(catalog.given.len(), sizes.sum());
        Run {
            catalog,
            settings,
            symbols,
            jobs,
            slots: Slots::default(),
            queue: Queue::default(),
            stage: AtomicUsize::new(0),
            prelude_shape: OnceLock::new(),
            edits,
            met_cycle: AtomicBool::new(false),
            cycle_errors: Mutex::default(),
            stats: Mutex::default(),
        }
    }

    fn state(&self, file: FileId) -> &'r State {
        &self.catalog.file(file).state
    }

    fn count(&self, add: impl FnOnce(&mut Stats)) {
        add(&mut self.stats.lock().unwrap_or_else(PoisonError::into_inner));
    }

    fn has_met_cycle(&self) -> bool {
        self.met_cycle.load(Ordering::Relaxed)
    }

    /// The caller's files in an order that does not depend on the order that they were given in.
    fn given_by_name(&self) -> Vec<FileId> {
        let mut files: Vec<FileId> = self.catalog.given_ids().collect();
        files.sort_by_cached_key(|&file| {
            self.catalog.known_source(file).map(|source| source.name())
        });
        files
    }

    /// Whether other units may ask the file for its shape and its interface.
    fn has_clients(&self, file: FileId) -> bool {
        let is_alone = self.catalog.given.len() == 1
            && self.catalog.is_given(file)
            && self.state(file).resolved.get().is_none();
        self.catalog.unit_of(file).exporter() == Some(file) && !is_alone
    }

    fn check_all(&self, aim: Aim) -> Outcome {
        let files = self.given_by_name();
        let is_parallel = self.jobs > 1 && files.len() > 1;
        if !is_parallel || self.settings.options.elaborate {
            self.resolve_implicit_modules();
            let mut exporters = files.clone();
            exporters.retain(|&file| self.has_clients(file));
            schedule::for_each(self.jobs, &exporters, |&file| _ = self.resolved(file, None));
        }
        if self.must_start_again() {
            return Outcome::default();
        }
        let linked = self.settings.options.elaborate.then(|| self.link(&files));
        if is_parallel {
            self.check_in_parallel(&files);
        } else {
            for &file in &files {
                _ = self.done(file);
                self.finish(file);
            }
        }
        if self.must_start_again() {
            return Outcome::default();
        }
        if aim == Aim::Probe {
            let mut outcome = Outcome::default();
            self.count(|stats| outcome.stats = *stats);
            return outcome;
        }
        let mut outcome = self.outcome(self.repair(&files));
        if let Some(program) = linked.flatten()
            && outcome.diagnostics.is_empty()
        {
            outcome.diagnostics.extend(self.verify(&program));
            outcome.program = outcome.diagnostics.is_empty().then_some(program);
        }
        self.count(|stats| outcome.stats = *stats);
        outcome
    }

    fn must_start_again(&self) -> bool {
        self.has_met_cycle() && self.jobs > 1
    }

    /// `repaired` has the errors of some files as they are to be shown.
    fn outcome(&self, mut repaired: HashMap<FileId, Vec<Diagnostic>>) -> Outcome {
        let catalog = self.catalog;
        let mut outcome = Outcome {
            diagnostics: catalog.errors.clone(),
            files: catalog.given.clone(),
            ..Outcome::default()
        };
        outcome.diagnostics.extend(self.preprocessor_errors());
        let mut cycle_errors = std::mem::take(
            &mut *self
                .cycle_errors
                .lock()
                .unwrap_or_else(PoisonError::into_inner),
        );
        let in_cycles: Vec<FileId> = cycle_errors
            .iter()
            .map(|error| error.labels[0].file)
            .collect();
        let is_sound = |file: FileId| {
            !catalog.is_given(file)
                || !in_cycles.contains(&file)
                    && self
                        .state(file)
                        .done
                        .get()
                        .is_some_and(|done| done.answer.is_accepted())
        };
        for file in catalog.given_ids() {
            let Some(Done { answer, .. }) = self.state(file).done.get() else {
                continue;
            };
            let errors = repaired
                .remove(&file)
                .unwrap_or_else(|| answer.errors.clone());
            outcome
                .diagnostics
                .extend(self.noting_derivers(file, errors));
            outcome.diagnostics.extend(answer.refusal.get().cloned());
            outcome.warnings.extend(answer.warnings.iter().cloned());
            outcome
                .diagnostics
                .extend(cycle_errors.extract_if(.., |error| error.labels[0].file == file));
            let unit = catalog.unit_of(file);
            if unit
                .interface
                .into_iter()
                .chain(unit.implementation)
                .all(is_sound)
            {
                outcome.signatures.insert(file, answer.signature.clone());
            }
            outcome.types.extend(
                answer
                    .types
                    .iter()
                    .map(|(span, ty)| (file, *span, ty.clone())),
            );
            outcome.observed += &answer.observed;
        }
        if self.settings.verify || self.settings.options.elaborate {
            outcome.diagnostics.extend(self.refusals_of_unknown());
        }
        outcome.sources = catalog.sources();
        if catalog.dune.is_some() {
            outcome.summary = Some(self.summary());
            self.move_to_sources(&mut outcome);
        }
        outcome
    }

    /// Only what keeps a file's dependencies from being known is an error. A missing unit may yet
    /// be generated.
    fn dependencies(&self) -> Outcome {
        let catalog = self.catalog;
        self.resolve_implicit_modules();
        schedule::for_each(self.jobs, &self.given_by_name(), |&file| {
            _ = self.resolved(file, None)
        });
        let mut outcome = Outcome {
            diagnostics: catalog.errors.clone(),
            files: catalog.given.clone(),
            ..Outcome::default()
        };
        for file in catalog.given_ids() {
            let Some(resolved) = self.state(file).resolved.get() else {
                continue;
            };
            outcome.diagnostics.extend(catalog.own_text(file).err());
            outcome.diagnostics.extend(
                resolved
                    .obstacles(file)
                    .into_iter()
                    .filter(|error| error.code != Code::Unsupported),
            );
            let own_interface = catalog
                .unit_of(file)
                .interface
                .filter(|&interface| interface != file);
            let needed = self
                .exporters(file, &resolved.dependencies)
                .chain(own_interface);
            let mut needed: Vec<FileId> = needed
                .filter(|&other| catalog.is_local(other) && catalog.text(other).is_ok())
                .collect();
            needed.sort_by_cached_key(|&other| catalog.file_name(other));
            needed.dedup();
            outcome.dependencies.insert(file, needed);
        }
        outcome.sources = catalog.sources();
        self.count(|stats| outcome.stats = *stats);
        outcome
    }
}

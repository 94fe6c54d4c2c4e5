//! `--preprocess`: running a dune project's preprocessors, on the files that need them.
//!
//! This is the only code that runs a program of the project's. It works in rounds between runs, since
//! only a run shows which libraries are needed and which files have errors as they stand.

mod actions;
mod compiler;
mod drivers;
mod job;
mod marks;
mod process;

use std::sync::{Mutex, PoisonError};

use hashbrown::HashSet;
use sigla_dune::{Place, PreprocessorKind};
use sigla_resolve::UnitId;

use self::drivers::Drivers;
use self::job::Job;
use crate::catalog::Preprocessed;
use crate::run::{Catalog, Settings, for_each};
use crate::{Code, FileId};

/// What is known of a project's preprocessors.
#[derive(Default)]
pub(crate) struct Preprocessors {
    drivers: Drivers,
    /// Those that have hung once, and are not waited for again.
    hanging: Mutex<HashSet<Place>>,
    /// The installed units that the compiler has been asked about.
    asked: HashSet<UnitId>,
}

/// The result for each task, in order.
fn in_parallel<T: Sync, R: Send + Sync>(
    threads: usize,
    tasks: &[T],
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let slots = Vec::from_iter(tasks.iter().map(|task| (task, std::sync::OnceLock::new())));
    for_each(threads, &slots, |(task, slot)| _ = slot.set(work(task)));
    slots
        .into_iter()
        .filter_map(|(_, slot)| slot.into_inner())
        .collect()
}

impl Preprocessors {
    /// Runs what is now known to be needed. Returns whether there was any.
    pub fn advance(&mut self, catalog: &mut Catalog, settings: &Settings) -> bool {
        let files = needy_files(catalog);
        self.drivers.find_for(catalog, &files);
        let expand = |&file: &FileId| Job::new(self, catalog, &settings.limits, file).map(Job::run);
        let outputs = in_parallel(settings.threads(), &files, expand);
        for (&file, output) in files.iter().zip(outputs) {
            catalog.set_preprocessed(file, output.unwrap_or(Preprocessed::Failed(None)));
            catalog.state(file).note_edit(0);
        }

        let mut units = units_without_source(catalog);
        units.retain(|&unit| self.asked.insert(unit));
        let print = |&unit: &UnitId| compiler::interface(catalog, &settings.limits, unit);
        let texts = in_parallel(settings.threads(), &units, print);
        for (&unit, text) in units.iter().zip(texts) {
            catalog.set_printed(unit, text);
        }
        !files.is_empty() || !units.is_empty()
    }

    fn hanging(&self) -> std::sync::MutexGuard<'_, HashSet<Place>> {
        self.hanging.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A file needs its action always. It needs its rewriters if it has anything that is meant for them,
/// or has errors without them, or may lack a name that another file looks for.
fn needy_files(catalog: &Catalog) -> Vec<FileId> {
    let mut suspects = HashSet::new();
    for file in catalog.file_ids() {
        let Some(last) = catalog
            .file(file)
            .state
            .last()
            .filter(|last| !last.errors.is_empty())
        else {
            continue;
        };
        suspects.insert(file);
        if last.errors.iter().any(|error| error.code == Code::Unbound) {
            suspects.extend(
                last.interfaces
                    .iter()
                    .filter_map(|&unit| catalog.unit(unit).exporter()),
            );
        }
    }
    let is_needy = |&id: &FileId| {
        let file = catalog.file(id);
        let is_used = catalog.is_given(id) || file.state.last().is_some();
        let is_opaque = catalog.component_of(id).is_some_and(|own| own.is_opaque);
        if !is_used || is_opaque || !matches!(file.preprocessed, Preprocessed::NotYet) {
            return false;
        }
        match catalog.preprocessor_of(id).map(|own| &own.kind) {
            Some(PreprocessorKind::Ppx(_)) => {
                suspects.contains(&id) || catalog.own_text(id).is_ok_and(marks::has_any)
            }
            other => other.is_some(),
        }
    };
    catalog.file_ids().filter(is_needy).collect()
}

/// The installed units that got in the way of the files to check.
fn units_without_source(catalog: &Catalog) -> Vec<UnitId> {
    let findings = catalog
        .given_ids()
        .filter_map(|file| catalog.file(file).state.last());
    let unknowns = findings.flat_map(|last| last.unknowns);
    unknowns
        .filter_map(|own| catalog.reasons.reason(own)?.unit)
        .collect()
}

//! Trying fixes: a file is checked again with another text, and so are the files that use it.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use sigla_infer::{
    Checked, Diagnostic, FileId, Interface, Interfaces, Trials, UnitName, find_fixes,
};
use sigla_resolve::UnitId;

use super::view::View;
use super::{Run, schedule};

/// Only the first files with errors get fixes, since each may need all the others checked again.
const MOST_FILES: usize = 20;

impl Run<'_> {
    /// The errors of some of the files, with their fixes.
    pub(super) fn repair(&self, files: &[FileId]) -> HashMap<FileId, Vec<Diagnostic>> {
        if !self.settings.fixes || self.has_met_cycle() {
            return HashMap::new();
        }
        let failing = files
            .iter()
            .copied()
            .filter(|&file| !self.errors_of(file).is_empty())
            // An edit of a preprocessor's output is of no use to anyone.
            .filter(|&file| self.expansion(file).is_none());
        let repaired = Mutex::new(HashMap::new());
        schedule::for_each(
            self.jobs,
            &Vec::from_iter(failing.take(MOST_FILES)),
            |&file| {
                let Ok(text) = self.catalog.text(file) else {
                    return;
                };
                let start = Instant::now();
                let mut bench = Bench {
                    run: self,
                    file,
                    affected: self.clients_of(file),
                    interfaces: RefCell::default(),
                    bytes: Cell::new(0),
                };
                let is_interface = self.catalog.file(file).is_interface;
                let errors = find_fixes(
                    self.symbols,
                    text,
                    is_interface,
                    self.errors_of(file).to_vec(),
                    &mut bench,
                );
                repaired
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .insert(file, errors);
                self.count(|stats| stats.infer += start.elapsed());
            },
        );
        repaired
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn errors_of(&self, file: FileId) -> &[Diagnostic] {
        self.state(file)
            .done
            .get()
            .map_or(&[], |done| &done.answer.errors)
    }

    /// The caller's other files that rest on the interface of this one, directly or not.
    fn clients_of(&self, file: FileId) -> Vec<FileId> {
        let mut direct: HashMap<FileId, Vec<FileId>> = HashMap::new();
        for client in self.given_by_name() {
            let used = self
                .state(client)
                .done
                .get()
                .map_or(&[][..], |done| &done.answer.interfaces);
            for exporter in used
                .iter()
                .filter_map(|&unit| self.catalog.unit(unit).exporter())
            {
                direct.entry(exporter).or_default().push(client);
            }
        }
        let mut seen = HashSet::from([file]);
        let mut found = vec![file];
        let mut done = 0;
        while let Some(next) = found.get(done) {
            let clients = direct.remove(next).unwrap_or_default();
            found.extend(clients.into_iter().filter(|&client| seen.insert(client)));
            done += 1;
        }
        found.split_off(1)
    }
}

/// The project as it would be with another text for one file. The shapes stay: a fix renames only
/// what its file does not use, and inference tells if another file does.
struct Bench<'b> {
    run: &'b Run<'b>,
    file: FileId,
    affected: Vec<FileId>,
    /// What has been checked since the last text was given.
    interfaces: RefCell<HashMap<FileId, Verdict>>,
    bytes: Cell<usize>,
}

#[derive(Clone, Default)]
struct Verdict {
    interface: Option<Arc<Interface>>,
    has_errors: bool,
}

impl Bench<'_> {
    fn check(&self, file: FileId, text: &[u8]) -> Vec<Diagnostic> {
        let run = self.run;
        let mut options = run.options_for(file);
        options.signatures = false;
        options.warnings = false;
        options.elaborate = false;
        options.record_types = false;
        options.observe = None;
        let view = BenchView {
            bench: self,
            view: View::new(run, Some(file), None),
        };
        let mut job = run.job(file, &options, &view).for_trial();
        if self.affected.is_empty() {
            job = job.without_clients();
        }
        let Checked {
            diagnostics,
            interface,
            ..
        } = job.check(run.pieces_of(file, text, &view.view));
        let verdict = Verdict {
            interface: interface.map(Arc::new),
            has_errors: !diagnostics.is_empty(),
        };
        self.interfaces.borrow_mut().insert(file, verdict);
        diagnostics
    }

    fn verdict(&self, file: FileId) -> Verdict {
        if !self.interfaces.borrow().contains_key(&file) {
            // Should files need each other after all, this ends the recursion.
            self.interfaces
                .borrow_mut()
                .insert(file, Verdict::default());
            let text = self.run.catalog.text(file).unwrap_or_default();
            self.bytes.update(|bytes| bytes + text.len());
            stacker::maybe_grow(256 << 10, 4 << 20, || self.check(file, text));
        }
        self.interfaces.borrow()[&file].clone()
    }
}

impl Trials for Bench<'_> {
    fn errors(&mut self, text: &[u8]) -> Vec<Diagnostic> {
        *self.interfaces.get_mut() = HashMap::from([(self.file, Verdict::default())]);
        self.check(self.file, text)
    }

    fn breaks_others(&mut self) -> bool {
        let mut clean = self
            .affected
            .iter()
            .filter(|&&client| self.run.errors_of(client).is_empty());
        clean.any(|&client| self.verdict(client).has_errors)
    }

    fn bytes_of_others(&self) -> usize {
        self.bytes.get()
    }
}

struct BenchView<'v> {
    bench: &'v Bench<'v>,
    view: View<'v>,
}

impl Interfaces for BenchView<'_> {
    fn interface(&self, unit: UnitId) -> Arc<Interface> {
        let bench = self.bench;
        let exporter = bench.run.catalog.unit(unit).exporter();
        let changed = exporter.filter(|&file| file == bench.file || bench.affected.contains(&file));
        changed
            .and_then(|file| bench.verdict(file).interface)
            .unwrap_or_else(|| self.view.interface(unit))
    }

    fn find(&self, name: &str) -> Option<UnitId> {
        self.view.find(name)
    }

    fn name(&self, unit: UnitId) -> UnitName {
        self.view.name(unit)
    }
}

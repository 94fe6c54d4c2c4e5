//! The rest of the project, as the passes over one file see it.

use std::cell::{Cell, RefCell};
use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

use hashbrown::HashMap;
use sigla_infer::{Interface, Interfaces, UnitName};
use sigla_resolve::{Found, ModuleShape, Namespace, UnitId, Units};
use sigla_syntax::Symbol;

use super::Run;
use super::slots::Cycle;
use crate::{Code, Diagnostic, FileId, Span};

/// An error names no more units of a cycle than this.
const LONGEST_CYCLE: usize = 12;

pub(super) struct View<'v> {
    run: &'v Run<'v>,
    /// Without a file, it is the view from the command line.
    file: Option<FileId>,
    /// The file that is waiting for this one's shape.
    client: Option<&'v View<'v>>,
    /// The use that this file is waiting at.
    used_at: Cell<Span>,
    names: RefCell<HashMap<String, Found>>,
    /// The units whose interfaces it has asked for.
    pub asked: RefCell<Vec<UnitId>>,
    /// The time that has gone into other files.
    pub away: Cell<Duration>,
}

/// A file's use of the next one in a cycle.
pub(super) struct Use {
    pub file: FileId,
    pub span: Span,
}

impl<'v> View<'v> {
    pub fn new(run: &'v Run<'v>, file: Option<FileId>, client: Option<&'v View<'v>>) -> Self {
        View {
            run,
            file,
            client,
            used_at: Cell::default(),
            names: RefCell::default(),
            asked: RefCell::default(),
            away: Cell::default(),
        }
    }

    fn unit(&self) -> Option<UnitId> {
        self.file.map(|file| self.run.catalog.file(file).unit)
    }

    /// Runs `work`, whose time is another file's.
    pub fn elsewhere<T>(&self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.away.update(|away| away + start.elapsed());
        result
    }

    fn find_text(&self, name: &str) -> Found {
        let run = self.run;
        let find = || {
            let standard = run.prelude_shape.get().and_then(|prelude| {
                prelude.definition(Namespace::Module, run.symbols.intern(name))
            });
            run.catalog.find(self.unit(), name, standard.is_some())
        };
        self.names
            .borrow_mut()
            .entry_ref(name)
            .or_insert_with(find)
            .clone()
    }

    fn note_cycle(&self, needed: FileId) {
        if self.file != Some(needed) {
            self.run.met_cycle.store(true, Ordering::Relaxed);
        }
    }

    /// The uses from `first` to this file, if they are all on this thread.
    fn uses_since(&self, first: FileId) -> Option<Vec<Use>> {
        let mut uses = Vec::new();
        for view in std::iter::successors(Some(self), |view| view.client) {
            uses.push(Use {
                file: view.file?,
                span: view.used_at.get(),
            });
            if view.file == Some(first) {
                uses.reverse();
                return Some(uses);
            }
        }
        None
    }
}

impl Run<'_> {
    /// Reports a cycle at the last of the caller's files in it. One among libraries is reported
    /// where it gets in the way.
    pub(super) fn report_cycle(&self, uses: &[Use], note: Option<&str>) {
        let Some(shown) = uses.iter().rfind(|each| self.catalog.is_given(each.file)) else {
            return;
        };
        self.met_cycle.store(true, Ordering::Relaxed);
        let name = |each: &Use| self.catalog.unit_of(each.file).name.name.as_str();
        let mut names: Vec<&str> = uses.iter().take(LONGEST_CYCLE).map(name).collect();
        if uses.len() > LONGEST_CYCLE {
            names.push("...");
        }
        let message = match uses {
            [only] => format!("the module `{}` depends on itself", name(only)),
            _ => format!(
                "these files depend on each other: {} -> {}",
                names.join(" -> "),
                names[0]
            ),
        };
        let mut diagnostic =
            Diagnostic::new(Code::UnitCycle, message).label(shown.file, shown.span, "");
        diagnostic.notes.extend(note.map(String::from));
        let mut errors = self
            .cycle_errors
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if !errors.contains(&diagnostic) {
            errors.push(diagnostic);
        }
    }
}

impl Units for View<'_> {
    fn find(&self, name: Symbol) -> Found {
        match self.find_text(self.run.symbols.text(name)) {
            Found::Unit(unit) if self.run.catalog.is_internal(unit) => Found::Nothing,
            found => found,
        }
    }

    fn shape(&self, unit: UnitId, used_at: Span) -> ModuleShape {
        self.used_at.set(used_at);
        if let Some(file) = self.file
            && self.unit() == Some(unit)
        {
            self.run.report_cycle(
                &[Use {
                    file,
                    span: used_at,
                }],
                None,
            );
            return ModuleShape::unknown();
        }
        let Some(file) = self.run.catalog.unit(unit).exporter() else {
            return ModuleShape::unknown();
        };
        match self.elsewhere(|| self.run.resolved(file, Some(self))) {
            Ok(resolved) => resolved.shape.clone(),
            Err(Cycle) => {
                self.note_cycle(file);
                self.run
                    .report_cycle(&self.uses_since(file).unwrap_or_default(), None);
                ModuleShape::unknown()
            }
        }
    }
}

impl Interfaces for View<'_> {
    fn interface(&self, unit: UnitId) -> Arc<Interface> {
        let run = self.run;
        let name = &self.run.catalog.unit(unit).name.name;
        self.asked.borrow_mut().push(unit);
        let missing = |reason, is_reported| Arc::new(Interface::missing(unit, reason, is_reported));
        let Some(file) = run.catalog.unit(unit).exporter() else {
            return missing(run.catalog.absence(unit), false);
        };
        if let Ok(done) = self.elsewhere(|| run.done(file))
            && let Some(interface) = &done.answer.interface
        {
            return Arc::clone(interface);
        }
        self.note_cycle(file);
        let is_reported = !run
            .cycle_errors
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .is_empty();
        missing(
            Diagnostic::new(
                Code::UnitCycle,
                format!("the module `{name}` depends on itself"),
            ),
            is_reported,
        )
    }

    fn find(&self, name: &str) -> Option<UnitId> {
        match self.find_text(name) {
            // Any name could be an unknown library's, and a printer looks for one that is free.
            Found::Unit(unit) if !self.run.catalog.is_conjectured(unit) => Some(unit),
            _ => None,
        }
    }

    fn name(&self, unit: UnitId) -> UnitName {
        self.run.catalog.unit(unit).name.clone()
    }
}

//! Checking a file, or finding that the answer of the run before still holds.

use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::time::Instant;

use sigla_infer::{Checked, Interface, Interfaces, Job, Linker, Options, Piece};
use sigla_resolve::{Resolution, UnitId};
use sigla_systemf::Program;

use super::Run;
use super::resolve::{Dependency, Tree};
use super::slots::Cycle;
use super::view::View;
use crate::{Code, Diagnostic, FileId, Span, Warning, WarningFlag};

/// A file with more bytes than this is parsed and resolved on a thread of its own, ahead of
/// inference, and verified on another, behind it.
pub(super) const LARGE: usize = 256 << 10;
/// That thread hands over up to this many pieces at once, since waking a thread is slow.
const LARGEST_BATCH: usize = 8;

/// Where a file's System F goes, if it has any.
enum Output<'o> {
    Whole,
    Parts(&'o dyn Fn(Program)),
    Linked(&'o mut Linker),
}

pub(super) struct Done {
    pub answer: Arc<Answer>,
    /// Whether its interface is another than in the run before.
    is_changed: bool,
}

/// All that checking a file has found, and what that rests on.
#[derive(Default)]
pub(super) struct Answer {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Warning>,
    /// The unknown things that it uses.
    pub unknowns: Vec<Diagnostic>,
    pub is_sound: bool,
    pub signature: String,
    pub interface: Option<Arc<Interface>>,
    pub observed: String,
    pub types: Vec<(Span, String)>,
    /// Its System F waits here, so that its clients need not wait for the verdict.
    pub unverified: Mutex<Option<Program>>,
    /// What the checker has said against an earlier part of that.
    pub refused_part: Option<Diagnostic>,
    pub refusal: OnceLock<Diagnostic>,
    shapes: Vec<Dependency>,
    pub interfaces: Vec<UnitId>,
}

impl Answer {
    pub fn is_accepted(&self) -> bool {
        self.is_sound && self.refusal.get().is_none()
    }

    /// Whether it has a place that an edit of `file` at this offset may have moved.
    fn points_beyond(&self, file: FileId, offset: u32) -> bool {
        let of_errors = self.errors.iter().flat_map(|error| &error.labels);
        let of_warnings = self.warnings.iter().flat_map(|warning| &warning.labels);
        of_errors
            .chain(of_warnings)
            .any(|label| label.file == file && label.span.end() > offset)
            || self
                .interface
                .as_ref()
                .is_some_and(|interface| interface.points_beyond(file, offset))
    }
}

fn add_flags(options: &mut Options, flags: &sigla_dune::Flags) {
    options.rectypes |= flags.rectypes;
    options.nolabels |= flags.nolabels;
    options.strict_sequence |= flags.strict_sequence && !flags.is_incomplete;
    let own = flags.warnings.iter().map(|flag| match flag {
        sigla_dune::Warnings::Enable(text) => WarningFlag::Enable(text.clone()),
        sigla_dune::Warnings::MakeErrors(text) => WarningFlag::MakeErrors(text.clone()),
    });
    // The caller's come last, and so have the last word.
    options.warning_flags.splice(..0, own);
}

impl<'r> Run<'r> {
    pub(super) fn done(&self, file: FileId) -> Result<&'r Done, Cycle> {
        self.slots.get(&self.state(file).done, || {
            self.reuse(file).unwrap_or_else(|| self.check(file, None))
        })
    }

    fn reuse(&self, file: FileId) -> Option<Done> {
        let answer = &self.state(file).earlier.done.as_ref()?.answer;
        if self.has_clients(file) {
            self.resolved(file, None).ok()?;
        }
        let mut used = answer
            .interfaces
            .iter()
            .filter_map(|&unit| self.catalog.unit(unit).exporter())
            .filter(|&other| other != file);
        let holds =
            self.resolves_as_before(file, &answer.shapes, &View::new(self, Some(file), None))
                && !self
                    .edits
                    .iter()
                    .any(|&(edited, offset)| answer.points_beyond(edited, offset))
                && used.all(|other| self.done(other).is_ok_and(|done| !done.is_changed));
        holds.then(|| Done {
            answer: Arc::clone(answer),
            is_changed: false,
        })
    }

    pub(super) fn check(&self, file: FileId, linker: Option<&mut Linker>) -> Done {
        let state = self.state(file);
        let is_given = self.catalog.is_given(file);
        if let Err(error) = self.catalog.text(file) {
            let errors = Vec::from_iter((error.code != Code::Unknown).then(|| error.clone()));
            let interface = Some(Arc::new(Interface::missing(
                self.catalog.file(file).unit,
                error,
                is_given && !errors.is_empty(),
            )));
            return Done {
                answer: Arc::new(Answer {
                    errors,
                    interface,
                    ..Answer::default()
                }),
                is_changed: true,
            };
        }
        let view = View::new(self, Some(file), None);
        let ((mut checked, shapes), refused_part) = match linker {
            Some(linker) => (self.feed(file, &view, Output::Linked(linker)), None),
            None if self.settings.verify && self.catalog.size(file) > LARGE => {
                self.verifying_parts(|take| self.feed(file, &view, Output::Parts(take)))
            }
            None => (self.feed(file, &view, Output::Whole), None),
        };
        if let Some(excuse) = &self.catalog.treatment(file).excuse {
            checked.diagnostics.clear();
            if let Some(interface) = &mut checked.interface {
                interface.excuse(excuse);
            }
        }
        let earlier = state
            .earlier
            .done
            .as_ref()
            .and_then(|done| done.answer.interface.as_deref());
        let is_same = checked
            .interface
            .as_mut()
            .zip(earlier)
            .is_some_and(|(interface, earlier)| interface.succeed(earlier));
        let answer = Answer {
            errors: checked.diagnostics,
            warnings: checked.warnings,
            unknowns: checked.unknowns,
            is_sound: checked.is_sound,
            signature: checked.signature,
            interface: checked.interface.map(Arc::new),
            observed: checked.observed,
            types: checked.types,
            unverified: Mutex::new(checked.program),
            refused_part,
            refusal: OnceLock::new(),
            shapes,
            interfaces: view.asked.take(),
        };
        Done {
            answer: Arc::new(answer),
            is_changed: !is_same,
        }
    }

    /// Gives inference the file's pieces: those that resolving it has left, or else new ones as
    /// they are made.
    fn feed(&self, file: FileId, view: &View, mut output: Output) -> (Checked, Vec<Dependency>) {
        let resolved = if self.has_clients(file) {
            self.resolved(file, None).ok()
        } else {
            self.state(file).resolved.get()
        };
        if let Some(resolved) = resolved {
            // Otherwise each file of a long chain would wait for the one before with its own tables
            // in memory.
            for other in self.exporters(file, &resolved.dependencies) {
                _ = self.done(other);
            }
            if let Some(pieces) = resolved.take_pieces() {
                return (
                    self.infer(file, view, &mut output, &mut pieces.into_iter()),
                    resolved.dependencies.clone(),
                );
            }
        }
        if self.jobs > 1
            && self.catalog.size(file) > LARGE
            && let Some(result) = self.pipeline(file, view, &mut output)
        {
            return result;
        }
        let resolving = View::new(self, Some(file), None);
        let mut pieces = self.pieces(file, &resolving);
        let checked = self.infer(file, view, &mut output, &mut pieces);
        let (dependencies, _) = pieces.finish(false);
        (checked, dependencies)
    }

    /// There is no result if no thread can be started.
    fn pipeline(
        &self,
        file: FileId,
        view: &View,
        output: &mut Output,
    ) -> Option<(Checked, Vec<Dependency>)> {
        let (sender, receiver) = mpsc::sync_channel::<Vec<_>>(1);
        let produce = move || {
            let resolving = View::new(self, Some(file), None);
            let mut pieces = self.pieces(file, &resolving);
            // The first batches are small, so that inference starts at once.
            for size in 1.. {
                let batch: Vec<_> = pieces.by_ref().take(LARGEST_BATCH.min(size)).collect();
                if batch.is_empty() || sender.send(batch).is_err() {
                    break;
                }
            }
            drop(sender);
            let (dependencies, _) = pieces.finish(false);
            dependencies
        };
        std::thread::scope(|scope| {
            let producer = std::thread::Builder::new()
                .spawn_scoped(scope, produce)
                .ok()?;
            let checked = self.infer(file, view, output, &mut receiver.into_iter().flatten());
            Some((
                checked,
                producer
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            ))
        })
    }

    pub(super) fn options_for(&self, file: FileId) -> Options {
        let catalog = self.catalog;
        let mut options = self.settings.options.clone();
        let flags = catalog.flags(file);
        if let Some(own) = flags.dune {
            add_flags(&mut options, own);
        }
        // Nothing says how an installed library was compiled.
        let has_unknown_flags =
            catalog.dune.is_some() && flags.dune.is_none_or(|own| own.is_incomplete);
        // They may allow cyclic types, but MLF refuses any file that is said to have those.
        options.rectypes |= has_unknown_flags && !options.mlf;
        // A library was compiled without the caller's flags.
        options.nolabels &= flags.is_local;
        options.strict_sequence &= flags.is_local;
        options.warnings &= catalog.is_given(file);
        options.elaborate = self.settings.verify && !self.settings.options.elaborate;
        options
    }

    pub(super) fn job<'j>(
        &'j self,
        file: FileId,
        options: &'j Options,
        view: &'j dyn Interfaces,
    ) -> Job<'j> {
        let entry = self.catalog.file(file);
        let mut job = Job::new(self.symbols, options, view, entry.unit, file);
        if let Some(reason) = &self.catalog.treatment(file).own_unknown {
            job = job.with_unknown(reason);
        }
        if entry
            .member
            .as_ref()
            .is_some_and(|own| !own.has_empty_interface)
        {
            job = job.refusing_weak_variables();
        }
        if entry.is_interface {
            job.for_interface()
        } else if self.catalog.unit_of(file).interface.is_some() {
            job.against_interface()
        } else {
            job
        }
    }

    fn infer(
        &self,
        file: FileId,
        view: &View,
        output: &mut Output,
        pieces: &mut dyn Iterator<Item = (Tree, Resolution)>,
    ) -> Checked {
        let catalog = self.catalog;
        let start = Instant::now();
        let options = self.options_for(file);
        let mut job = self.job(file, &options, view);
        if !catalog.is_given(file) || catalog.treatment(file).excuse.is_some() {
            job = job.for_library();
        }
        if !self.has_clients(file) {
            job = job.without_clients();
        }
        job = match output {
            Output::Whole => job,
            Output::Parts(take) => job.in_parts(*take),
            Output::Linked(linker) => job.linked(linker),
        };
        let mut reached = 0;
        let checked = job.check(std::iter::from_fn(|| {
            let (tree, names) = view.elsewhere(|| pieces.next())?;
            if let (Some(first), true) = (tree.items().first(), catalog.is_given(file)) {
                self.settings
                    .progress
                    .advance((first.span.start() - reached) as usize);
                reached = first.span.start();
            }
            Some((tree, names))
        }));
        if catalog.is_given(file) {
            self.settings
                .progress
                .advance(catalog.size(file).saturating_sub(reached as usize));
        }
        self.count(|stats| {
            stats.infer += start.elapsed().saturating_sub(view.away.get());
            stats.files += u64::from(catalog.is_given(file));
            stats.nodes += checked.stats.nodes;
            stats.merges += checked.stats.merges;
            stats.expansions += checked.stats.expansions;
            stats.visits += checked.stats.visits;
        });
        checked
    }
}

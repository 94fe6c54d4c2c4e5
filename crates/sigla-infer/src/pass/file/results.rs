//! What a file leaves once its items are checked: its signature, its interface and its program.

use sigla_constraint::Stats;
use sigla_syntax::Span;
use sigla_systemf::Program;

use super::{File, Progress};
use crate::diagnostic::{Code, Diagnostic};
use crate::elaborate::{Goal, Linker, View};
use crate::exchange::{Exported, Interface};
use crate::pass::{Checked, Job, Side, add_stats};
use crate::print::{Signature, has_broken_part};

impl File<'_> {
    /// The file's code goes to the `shared` linker, if there is one.
    pub(super) fn results(
        &self,
        job: &Job,
        progress: &Progress,
        shared: Option<&mut Linker>,
    ) -> Checked {
        let report = self.report;
        let recorded = self.recorded.take().into_iter();
        let types = recorded
            .map(|(span, ty)| (span, self.printer.show(ty)))
            .collect();
        if job.refuses_weak && self.side == Side::Whole && report.failure().is_none() {
            self.refuse_weak_variables();
        }
        let signature = self.signature(progress);
        let exported = job.exports().then(|| self.export());
        if let Some(fault) = self.exchange.fault() {
            let message = format!("a type could not be carried between units: {fault}");
            report.error(Code::Internal, Span::default(), message);
        }
        let program = self.program(exported.as_ref(), shared);
        Checked {
            diagnostics: report.diagnostics(),
            warnings: if self.options.warnings {
                self.warnings.finish()
            } else {
                Vec::new()
            },
            unknowns: report.unknowns(),
            is_sound: report.failure().is_none(),
            signature,
            interface: exported.map(|exported| exported.interface),
            program,
            observed: self.observed.take(),
            types,
            stats: self.stats(),
        }
    }

    /// The file's own program, if it is sound and no linker takes its code.
    fn program(&self, exported: Option<&Exported>, shared: Option<&mut Linker>) -> Option<Program> {
        let elaborator = self.elaborator.borrow();
        let has_code = self.report.failure().is_none() && self.goal != Goal::Nothing;
        let linker = if has_code {
            elaborator.finish(self.view(exported))
        } else {
            elaborator.give_up()
        };
        // Printing and elaboration open signatures too, and may have met the limit.
        self.report.exhaustion();
        if let Some(shared) = shared {
            *shared = linker;
            return None;
        }
        (has_code && self.report.failure().is_none()).then(|| linker.finish())
    }

    /// The unit as the later files of a linked program see it.
    fn view<'e>(&self, exported: Option<&'e Exported>) -> Option<View<'e>> {
        let store = self.store;
        match exported {
            _ if self.goal != Goal::Linked => None,
            Some(exported) => Some(View {
                module: store.root,
                frozen: &exported.frozen,
            }),
            None if self.side == Side::Sealed => Some(View {
                module: store.unit_module(store.unit),
                frozen: &[],
            }),
            None => None,
        }
    }

    fn stats(&self) -> Stats {
        let mut total = self.solver.stats();
        add_stats(&mut total, self.matcher.judge.stats());
        total
    }

    /// A signature with a broken part is an error, whether or not its text is wanted.
    fn signature(&self, progress: &Progress) -> String {
        let (store, report) = (self.store, self.report);
        let may_have_gaps = || {
            report.failure().is_none()
                && self.exchange.may_reach_cause(store)
                && has_broken_part(store, store.root)
        };
        let is_wanted = self.is_shown && (self.options.signatures || may_have_gaps());
        let (true, Some(structure), Some((moment, _))) =
            (is_wanted, store.structure(store.root), progress.start)
        else {
            return String::new();
        };
        self.printer.visible.return_to(moment);
        let Signature { text, gaps } = self.printer.signature(structure);
        if report.exhaustion().is_none() && report.failure().is_none() {
            let unreported = gaps
                .iter()
                .find(|gap| !store.causes[gap.cause].is_reported.get());
            if let Some(gap) = unreported.or(gaps.first()) {
                let origin = gap.outermost.and_then(|outermost| {
                    progress.origins.get(&(outermost.namespace, outermost.name))
                });
                report.consequence(
                    gap.cause,
                    origin.copied().unwrap_or_default(),
                    Some(gap.name),
                );
            }
        }
        if self.options.signatures {
            text
        } else {
            String::new()
        }
    }

    fn export(&self) -> Exported {
        let store = self.store;
        let cause = match self.report.exhaustion() {
            Some(cause) => cause,
            None => match self
                .exchange
                .export(store, self.solver, self.report.failure())
            {
                Ok(exported) => return exported,
                Err(fault) => self.report.error(
                    Code::Internal,
                    Span::default(),
                    format!("the unit could not be exported: {fault}"),
                ),
            },
        };
        let reason = Diagnostic::clone(&store.causes[cause].diagnostic);
        Exported {
            interface: Interface::missing(store.unit, reason, self.is_shown),
            frozen: Vec::new(),
        }
    }
}

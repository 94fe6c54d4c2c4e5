//! Puts the parts together for one file, and collects what they have found.

mod feed;
mod weak;

use std::cell::RefCell;

use hashbrown::HashMap;
use sigla_abbrev::Type;
use sigla_resolve::{Namespace, Origin, Resolution};
use sigla_syntax::ast::Item;
use sigla_syntax::{ErrorKind, Span, Symbol};

use super::parts::Parts;
use super::{Checked, Job, Piece, Side};
use crate::diagnostic::{Code, Diagnostic};
use crate::elaborate::{Elaborator, Goal, View};
use crate::modules::{Builder, ModuleSystem, Observer};
use crate::names::{Entities, Names};
use crate::options::{Observe, Options};
use crate::print::{Moment, Printer, Signature};
use crate::report::Reporter;
use crate::rules::{Attributed, Discipline, Env, discipline};
use crate::store::{Entity, Exported, Interface, Store};
use crate::types::{Definer, builtin_name};
use crate::warning::Warnings;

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
    store: &'f Store<'f>,
    report: &'f Reporter<'f>,
    printer: &'f Printer<'f>,
    elaborator: RefCell<Elaborator<'f>>,
    parts: Option<RefCell<Parts<'f>>>,
    discipline: &'f dyn Discipline,
    entities: Entities,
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
    let options = job.options;
    let discipline = discipline(job.options);
    let goal = match job.linker {
        _ if !job.is_shown || job.side == Side::Interface => Goal::Nothing,
        Some(_) => Goal::Linked,
        None if options.elaborate || options.record_types => Goal::Alone,
        None => Goal::Nothing,
    };
    let store = Store::new(
        job.unit,
        job.symbols,
        job.interfaces,
        options,
        |types, predefined, engine| {
            let solver = discipline
                .solver(types, predefined, engine, options)
                .elaborating(goal != Goal::Nothing);
            match job.is_trial {
                true => solver.blame_budget(0).error_limit(1),
                false => solver
                    .total_blame_budget(BLAME_BUDGET_OF_FILE)
                    .suspect_limit(MOST_SUSPECTS),
            }
        },
    );
    if let Some(comparer) = discipline.comparer(&store) {
        _ = store.quantified_scratch.set(RefCell::new(comparer));
    }
    let file = File {
        options,
        side: job.side,
        is_shown: job.is_shown,
        store: &store,
        report: &Reporter::new(&store, job.file, job.is_shown, job.own_unknown),
        printer: &Printer::new(&store, job.file, options.abbrev),
        elaborator: RefCell::new(Elaborator::new(
            &store,
            goal,
            job.linker
                .as_deref_mut()
                .map(std::mem::take)
                .unwrap_or_default(),
        )),
        parts: match job.take_part {
            Some(take) if goal == Goal::Alone => Some(RefCell::new(Parts::new(take))),
            _ => None,
        },
        discipline: &*discipline,
        entities: Entities::default(),
        attributes: RefCell::default(),
        warnings: Warnings::new(&options.warning_flags),
        observed: RefCell::default(),
        recorded: RefCell::default(),
    };
    let builder = Builder::new(store.root, job.side == Side::Interface);
    let mut progress = Progress {
        resolution: Resolution::default(),
        builder,
        start: None,
        origins: HashMap::new(),
    };
    let exports = job.has_clients && job.side != Side::Sealed;
    match discipline.refuses_file(options) {
        Some(what) => file.refuse(what, pieces, &mut progress),
        None if discipline.elaborates_late() && goal != Goal::Nothing => {
            file.check_deferring(pieces, &mut progress, exports && goal == Goal::Linked)
        }
        None => file.check_in_pieces(pieces, &mut progress),
    }
    let types = file
        .recorded
        .take()
        .into_iter()
        .map(|(span, ty)| (span, file.printer.show(ty)))
        .collect();
    if job.refuses_weak && job.side == Side::Whole && file.report.failure().is_none() {
        file.refuse_weak_variables();
    }
    let signature = file.signature(&progress);
    let exported = exports.then(|| file.export());
    if let Some(fault) = store.fault.get() {
        file.report.error(
            Code::Internal,
            Span::default(),
            format!("a type could not be carried between units: {fault}"),
        );
    }

    let view = match &exported {
        _ if goal != Goal::Linked => None,
        Some(exported) => Some(View {
            module: store.root,
            frozen: &exported.frozen,
        }),
        None if job.side == Side::Sealed => Some(View {
            module: store.unit_module(job.unit),
            frozen: &[],
        }),
        None => None,
    };
    let linker = if file.report.failure().is_none() && goal != Goal::Nothing {
        Some(file.elaborator.borrow().finish(view))
    } else {
        job.linker
            .is_some()
            .then(|| file.elaborator.borrow().give_up())
    };
    // Printing and elaboration open signatures too, and may have met the limit.
    file.report.exhaustion();
    let is_sound = file.report.failure().is_none();
    let program = match (job.linker, linker) {
        (Some(shared), Some(linker)) => {
            *shared = linker;
            None
        }
        (None, Some(linker)) if is_sound => Some(linker.finish()),
        _ => None,
    };
    Checked {
        diagnostics: file.report.diagnostics(),
        warnings: if file.options.warnings {
            file.warnings.finish()
        } else {
            Vec::new()
        },
        unknowns: file.report.unknowns(),
        is_sound,
        signature,
        interface: exported.map(|exported| exported.interface),
        program,
        observed: file.observed.take(),
        types,
        stats: store.stats(),
    }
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
            resolution,
            entities: &self.entities,
        };
        let analyses = self
            .observer()
            .filter(|observer| observer.observe == Observe::Abbreviations)
            .map(|observer| observer.text);
        let definer = Definer {
            store,
            report,
            names: &names,
            grammar: discipline,
            analyses,
        };
        let recorded = (self.options.record_types && self.is_shown).then_some(&self.recorded);
        work(&Env {
            options: self.options,
            definer: &definer,
            elaborator,
            discipline,
            modules: &ModuleSystem,
            attributes: &self.attributes,
            warnings: (self.is_shown && (self.options.warnings || self.warnings.may_be_errors()))
                .then_some(&self.warnings),
            recorded,
        })
    }

    fn read_attributes(&self, piece: &dyn Piece) {
        let setting = |attribute| match builtin_name(self.store, attribute) {
            "warning" => Some((attribute, false)),
            "warnerror" => Some((attribute, true)),
            _ => None,
        };
        if self.is_shown {
            self.warnings.read_settings(
                piece.items(),
                &Vec::from_iter(piece.attributes().iter().filter_map(setting)),
            );
        }
        let mut attributed = self.attributes.borrow_mut();
        for attribute in piece.attributes() {
            let places = match builtin_name(self.store, attribute) {
                "explicit_arity" => &mut attributed.explicit_arity,
                "remove_aliases" => &mut attributed.remove_aliases,
                _ if attribute.owner == sigla_syntax::ast::Owner::Binding => {
                    &mut attributed.bindings
                }
                _ => continue,
            };
            places.insert(attribute.owner_span);
        }
    }

    /// A preprocessor may give the names in an item with an extension node a meaning, so they are
    /// not reported.
    fn adopt_errors(&self, piece: &dyn Piece, names: &Resolution) {
        let file = self.report.file;
        let items = piece.items();
        let item_at = |span: Span| items.partition_point(|item| item.span.end() <= span.start());
        let extensions = piece
            .errors()
            .iter()
            .filter(|error| error.kind == ErrorKind::Extension);
        let extended: Vec<usize> = extensions.map(|error| item_at(error.span)).collect();
        let scope = names.errors().iter().filter(|error| {
            error.span == Span::default() || !extended.contains(&item_at(error.span))
        });
        let syntax = piece
            .errors()
            .iter()
            .map(|error| Diagnostic::from_syntax(file, error));
        self.report.adopt(
            syntax
                .chain(scope.map(|error| Diagnostic::from_scope(file, error)))
                .collect(),
        );
    }

    /// Makes the modules that are open from the start visible.
    fn begin(&self, env: &Env, items: &[Item]) -> (Moment, Span) {
        let (names, visible) = (env.definer.names, &self.printer.visible);
        for &id in names.resolution.implicitly_open() {
            let Some(Entity::Module(module) | Entity::Alias(module)) =
                names.entity(id, Span::default())
            else {
                continue;
            };
            match names
                .resolution
                .binding(id)
                .map(|binding| (binding.origin(), self.store.text(binding.name())))
            {
                Some((Origin::Unit(prelude), "_")) => {
                    visible.prelude.set(Some(module));
                    env.elaborator.prelude.set(Some(prelude));
                }
                _ if names.structure(module, Span::default()).is_ok() => visible.open(module),
                _ => {}
            }
        }
        let offset = items.first().map_or(0, |item| item.span.start());
        (visible.moment(), Span::new(offset, offset))
    }

    /// A signature with a broken part is an error, whether or not its text is wanted.
    fn signature(&self, progress: &Progress) -> String {
        let (store, report) = (self.store, self.report);
        let may_have_gaps =
            store.may_be_unprintable.get() && store.may_reach_cause() && report.failure().is_none();
        let is_wanted = self.is_shown && (self.options.signatures || may_have_gaps);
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
            None => match store.export(store.root, self.report.failure()) {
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

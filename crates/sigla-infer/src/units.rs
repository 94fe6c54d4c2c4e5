//! Several units at one call, on one thread, for callers who have their trees at hand.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use elsa::FrozenVec;
use hashbrown::HashMap;
use sigla_abbrev::deep;
use sigla_constraint::Stats;
use sigla_resolve::{Found, ModuleShape, Resolution, Resolver, UnitId, Units};
use sigla_syntax::ast::Item;
use sigla_syntax::{Arena, Span, Symbol};
use sigla_systemf::Program;

use crate::diagnostic::{Code, Diagnostic, FileId};
use crate::elaborate::Linker;
use crate::exchange::{Interface, Interfaces};
use crate::options::Options;
use crate::pass::{Checked, Job, Piece, add_stats};
use crate::store::UnitName;

/// The source of an interface.
type Text = (FileId, Vec<u8>);

/// Where the interfaces of units that are not being checked come from.
pub trait Library {
    /// The text of the interface of the unit with this capitalised name, and a file for errors to
    /// refer to.
    fn interface(&self, unit: &str) -> Option<(FileId, Vec<u8>)>;
}

/// A module to check: an implementation, an interface, or both.
#[derive(Clone, Debug)]
pub struct Unit<'s> {
    name: String,
    implementation: Option<(FileId, &'s [Item<'s>])>,
    interface: Option<(FileId, &'s [Item<'s>])>,
}

impl<'s> Unit<'s> {
    /// A unit that others refer to by this capitalised name.
    pub fn new(name: &str) -> Self {
        Unit {
            name: name.into(),
            implementation: None,
            interface: None,
        }
    }

    /// Gives it a structure.
    pub fn implementation(self, file: FileId, items: &'s [Item<'s>]) -> Self {
        Unit {
            implementation: Some((file, items)),
            ..self
        }
    }

    /// Gives it a signature.
    pub fn interface(self, file: FileId, items: &'s [Item<'s>]) -> Self {
        Unit {
            interface: Some((file, items)),
            ..self
        }
    }
}

/// All that inference found.
#[non_exhaustive]
pub struct Inferred {
    /// The errors, by file and position.
    pub diagnostics: Vec<Diagnostic>,
    /// The signature of each file, in OCaml's syntax. What failed to check is left out.
    pub signatures: Vec<(FileId, String)>,
    /// The elaborated units as one program, not yet verified, if it was asked for and there is no
    /// error.
    pub program: Option<Program>,
    /// What [`Options::observe`] asked for.
    pub observed: String,
    /// What [`Options::record_types`] asked for.
    pub types: Vec<(FileId, Span, String)>,
    /// The solver's work.
    pub stats: Stats,
}

/// Checks the units, each after those that it uses.
pub fn infer<'s>(
    arena: &'s Arena,
    library: &'s dyn Library,
    options: &'s Options,
    units: &[Unit<'s>],
) -> Inferred {
    let run = Run {
        arena,
        library,
        options,
        given: units
            .iter()
            .enumerate()
            .map(|(index, unit)| (&*unit.name, UnitId::new(index)))
            .collect(),
        found: RefCell::default(),
        entries: units
            .iter()
            .map(|unit| Box::new(Entry::new(&unit.name, Some(unit))))
            .collect(),
        prelude: Cell::new(None),
        path: RefCell::default(),
        linker: RefCell::default(),
        inferred: RefCell::new(Inferred {
            diagnostics: Vec::new(),
            signatures: Vec::new(),
            program: None,
            observed: String::new(),
            types: Vec::new(),
            stats: Stats::default(),
        }),
        is_sound: Cell::new(true),
    };
    let prelude =
        Some(run.library_unit(&options.prelude)).filter(|&prelude| run.text(prelude).is_some());
    if let Some(prelude) = prelude {
        run.shape(prelude);
    }
    run.prelude.set(prelude);
    for index in 0..units.len() {
        run.shape(UnitId::new(index));
    }
    let mut inferred = run.inferred.into_inner();
    inferred.diagnostics.sort_by_key(|diagnostic| {
        diagnostic
            .labels
            .first()
            .map(|label| (label.file, label.span.start()))
    });
    if (options.elaborate || options.record_types)
        && run.is_sound.get()
        && inferred.diagnostics.is_empty()
    {
        inferred.program = Some(run.linker.into_inner().finish());
    }
    inferred
}

struct Run<'r, 's> {
    arena: &'s Arena,
    library: &'s dyn Library,
    options: &'s Options,
    given: HashMap<&'r str, UnitId>,
    found: RefCell<HashMap<String, UnitId>>,
    entries: FrozenVec<Box<Entry<'r, 's>>>,
    prelude: Cell<Option<UnitId>>,
    /// The units that are being checked, each for the one before it.
    path: RefCell<Vec<UnitId>>,
    linker: RefCell<Linker>,
    inferred: RefCell<Inferred>,
    is_sound: Cell<bool>,
}

struct Entry<'r, 's> {
    name: String,
    given: Option<&'r Unit<'s>>,
    text: OnceCell<Option<Text>>,
    shape: OnceCell<ModuleShape>,
    interface: OnceCell<Arc<Interface>>,
}

impl<'r, 's> Entry<'r, 's> {
    fn new(name: &str, given: Option<&'r Unit<'s>>) -> Self {
        Entry {
            name: name.into(),
            given,
            text: OnceCell::new(),
            shape: OnceCell::new(),
            interface: OnceCell::new(),
        }
    }
}

/// One file of a unit, and the other units as it sees them.
struct File<'f, 'r, 's> {
    run: &'f Run<'r, 's>,
    unit: UnitId,
    id: FileId,
    items: &'s [Item<'s>],
    errors: Vec<sigla_syntax::Error>,
}

impl<'r, 's> Run<'r, 's> {
    fn entry(&self, unit: UnitId) -> &Entry<'r, 's> {
        &self.entries[unit.index()]
    }

    /// The library's unit of this name, whether or not it has one.
    fn library_unit(&self, name: &str) -> UnitId {
        *self.found.borrow_mut().entry_ref(name).or_insert_with(|| {
            self.entries.push(Box::new(Entry::new(name, None)));
            UnitId::new(self.entries.len() - 1)
        })
    }

    fn text(&self, unit: UnitId) -> Option<&Text> {
        let entry = self.entry(unit);
        entry
            .text
            .get_or_init(|| self.library.interface(&entry.name))
            .as_ref()
    }

    /// A unit is checked as soon as it is resolved, so each comes after those that it uses.
    fn shape(&self, unit: UnitId) -> ModuleShape {
        let entry = self.entry(unit);
        if entry.shape.get().is_none() && !self.path.borrow().contains(&unit) {
            self.path.borrow_mut().push(unit);
            let shape = deep(|| self.check(unit));
            self.path.borrow_mut().pop();
            _ = entry.shape.set(shape);
        }
        entry
            .shape
            .get()
            .cloned()
            .unwrap_or_else(ModuleShape::unknown)
    }

    fn check(&self, unit: UnitId) -> ModuleShape {
        let file = |(id, items)| File {
            run: self,
            unit,
            id,
            items,
            errors: Vec::new(),
        };
        let Some(given) = self.entry(unit).given else {
            let Some((id, text)) = self.text(unit) else {
                return ModuleShape::unknown();
            };
            let parsed = self.arena.parse_signature(text);
            return File {
                errors: parsed.errors,
                ..file((*id, parsed.items))
            }
            .check(true, |job| job.for_interface().for_library());
        };
        let declared = given
            .interface
            .map(|interface| file(interface).check(true, |job| job.for_interface()));
        let Some(implementation) = given.implementation else {
            return declared.unwrap_or_else(ModuleShape::unknown);
        };
        match declared {
            Some(declared) => {
                file(implementation).check(false, |job| job.against_interface());
                declared
            }
            None => file(implementation).check(false, |job| job),
        }
    }

    fn collect(&self, file: FileId, checked: Checked) {
        let mut inferred = self.inferred.borrow_mut();
        self.is_sound
            .update(|is_sound| is_sound && checked.is_sound);
        inferred.diagnostics.extend(checked.diagnostics);
        inferred.signatures.push((file, checked.signature));
        inferred.observed += &checked.observed;
        inferred
            .types
            .extend(checked.types.into_iter().map(|(span, ty)| (file, span, ty)));
        add_stats(&mut inferred.stats, checked.stats);
    }
}

impl File<'_, '_, '_> {
    fn is_given(&self) -> bool {
        self.run.entry(self.unit).given.is_some()
    }

    fn resolve(&self, is_interface: bool) -> (Resolution, ModuleShape) {
        let mut resolver = Resolver::new(self.run.arena.symbols(), self.unit, self);
        if is_interface {
            resolver = resolver.for_interface();
        }
        if let Some(prelude) = self.run.prelude.get() {
            resolver.open_prelude(prelude);
        }
        (resolver.resolve(self.items), resolver.finish())
    }

    fn check(&self, is_interface: bool, describe: impl FnOnce(Job) -> Job) -> ModuleShape {
        let run = self.run;
        let (names, shape) = self.resolve(is_interface);
        let job = Job::new(run.arena.symbols(), run.options, self, self.unit, self.id);
        let mut linker = run.linker.take();
        let is_linked = run.options.elaborate || run.options.record_types;
        let mut checked = describe(if is_linked {
            job.linked(&mut linker)
        } else {
            job
        })
        .check([(self, names)]);
        run.linker.replace(linker);
        if let Some(interface) = checked.interface.take() {
            _ = run.entry(self.unit).interface.set(Arc::new(interface));
        }
        if self.is_given() {
            run.collect(self.id, checked);
        }
        shape
    }
}

impl Piece for &File<'_, '_, '_> {
    fn items(&self) -> &[Item<'_>] {
        self.items
    }

    fn errors(&self) -> &[sigla_syntax::Error] {
        &self.errors
    }
}

impl Units for File<'_, '_, '_> {
    fn find(&self, name: Symbol) -> Found {
        Interfaces::find(self, self.run.arena.symbols().text(name))
            .map_or(Found::Nothing, Found::Unit)
    }

    fn shape(&self, unit: UnitId, used_at: Span) -> ModuleShape {
        let run = self.run;
        let cycle: Vec<UnitId> = run
            .path
            .borrow()
            .iter()
            .copied()
            .skip_while(|&other| other != unit)
            .collect();
        if self.is_given() && !cycle.is_empty() {
            let names: Vec<&str> = cycle
                .iter()
                .chain([&unit])
                .map(|&other| &*run.entry(other).name)
                .collect();
            let message = format!("these files depend on each other: {}", names.join(" -> "));
            run.inferred
                .borrow_mut()
                .diagnostics
                .push(Diagnostic::new(Code::UnitCycle, message).label(self.id, used_at, ""));
        }
        run.shape(unit)
    }
}

impl Interfaces for File<'_, '_, '_> {
    fn interface(&self, unit: UnitId) -> Arc<Interface> {
        let run = self.run;
        let entry = self.run.entry(unit);
        run.shape(unit);
        entry.interface.get().cloned().unwrap_or_else(|| {
            let is_cycle = run.path.borrow().contains(&unit);
            let reason = if is_cycle {
                Diagnostic::new(
                    Code::UnitCycle,
                    format!("the module `{}` depends on itself", entry.name),
                )
            } else {
                Diagnostic::new(
                    Code::Unsupported,
                    format!("the module `{}` has no interface", entry.name),
                )
            };
            Arc::new(Interface::missing(
                unit,
                reason,
                is_cycle && self.is_given(),
            ))
        })
    }

    /// The caller's units hide the library's, except from the library and from themselves. A
    /// library may name a unit that it lacks: that is an error only where the unit is used.
    fn find(&self, name: &str) -> Option<UnitId> {
        let run = self.run;
        let given = run
            .given
            .get(name)
            .copied()
            .filter(|&unit| unit != self.unit);
        if self.is_given() && given.is_some() {
            return given;
        }
        let found = run.library_unit(name);
        let is_prelude = run.entry(self.unit).name == run.options.prelude && !self.is_given();
        if is_prelude || run.text(found).is_some() {
            Some(found)
        } else {
            given
        }
    }

    fn name(&self, unit: UnitId) -> UnitName {
        UnitName::new(self.run.entry(unit).name.clone(), None)
    }
}

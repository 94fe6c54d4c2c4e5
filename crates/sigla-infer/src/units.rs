//! Compilation units: the caller's, in order of dependency, and the library's, on demand.

use std::cell::{Cell, RefCell};

use hashbrown::{HashMap, HashSet};
use sigla_constraint::Stats;
use sigla_resolve::{Mark, Namespace};
use sigla_syntax::ast::Item;
use sigla_syntax::{Arena, Span, Symbol};
use sigla_systemf::Program;

use crate::checker::{Checker, Source};
use crate::entities::*;
use crate::modules::Site;
use crate::{Code, Diagnostic, FileId, Options};

/// The source of an interface.
type Text = (FileId, Vec<u8>);

/// Where the interfaces of units that are not being checked come from.
pub trait Library {
    /// The text of the interface of the unit with this capitalised name, and a file for errors to refer to.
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
        Unit { name: name.into(), implementation: None, interface: None }
    }

    /// Gives it a structure.
    pub fn implementation(self, file: FileId, items: &'s [Item<'s>]) -> Self {
        Unit { implementation: Some((file, items)), ..self }
    }

    /// Gives it a signature.
    pub fn interface(self, file: FileId, items: &'s [Item<'s>]) -> Self {
        Unit { interface: Some((file, items)), ..self }
    }
}

/// All that inference found.
#[non_exhaustive]
pub struct Inferred {
    /// The errors, by file and position.
    pub diagnostics: Vec<Diagnostic>,
    /// The signature of each file, in OCaml's syntax. What failed to check is left out.
    pub signatures: Vec<(FileId, String)>,
    /// The elaborated units as one program, not yet verified, if it was asked for and there is no error.
    pub program: Option<Program>,
    /// What [`Options::observe`] asked for.
    pub observed: String,
    /// What [`Options::record_types`] asked for.
    pub types: Vec<(FileId, Span, String)>,
    /// The solver's work.
    pub stats: Stats,
}

#[derive(Default)]
pub(crate) struct Units {
    pub predefined: Cell<Mark>,
    /// Every library unit that has been named, and its text until that is read.
    library: RefCell<HashMap<Symbol, ModuleId>>,
    texts: RefCell<HashMap<Symbol, Option<Text>>>,
    loading: RefCell<Vec<ModuleId>>,
    /// The caller's units that are not checked yet, and the first of them that the current one has used.
    waiting: RefCell<HashSet<ModuleId>>,
    wanted: Cell<Option<(ModuleId, Span)>>,
    /// The units being checked or printed, whose names mean nothing inside them.
    pub current: Cell<Option<ModuleId>>,
}

impl Units {
    pub fn note_use(&self, module: ModuleId, span: Span) {
        if self.wanted.get().is_none() && self.waiting.borrow().contains(&module) {
            self.wanted.set(Some((module, span)));
        }
    }

    pub fn is_interrupted(&self) -> bool {
        self.wanted.get().is_some()
    }
}

/// Checks the units, each after those that it uses. Giving them in that order saves work.
pub fn infer<'s>(arena: &'s Arena, library: &'s dyn Library, options: &'s Options, units: &[Unit<'s>]) -> Inferred {
    let cx = Checker::new(arena, library, options);
    let names: Vec<Symbol> = units.iter().map(|unit| arena.intern(&unit.name)).collect();
    let modules: Vec<ModuleId> = names.iter().map(|&name| cx.new_module(ModulePath::Unit(name), 0)).collect();
    cx.units.waiting.borrow_mut().extend(modules.iter().copied());
    let mut run = Run { cx: &cx, units, names, modules, checked: Vec::new() };
    (0..units.len()).for_each(|unit| run.check(unit, &mut Vec::new()));
    let checked = std::mem::take(&mut run.checked);
    let signatures = checked.into_iter().map(|(unit, file, module)| (file, run.print(unit, file, module))).collect();
    let types = cx.recorded.take().into_iter().map(|(file, span, ty)| (file, span, cx.show(ty))).collect();
    let mut diagnostics = cx.diagnostics.take();
    diagnostics.sort_by_key(|diagnostic| diagnostic.labels.first().map(|label| (label.file, label.span.start())));
    diagnostics.dedup();
    let program = (cx.f.is_on() && diagnostics.is_empty()).then(|| cx.finish_program());
    Inferred { diagnostics, signatures, program, observed: cx.observed.take(), types, stats: cx.solver.stats() }
}

struct Run<'r, 's> {
    cx: &'r Checker<'s>,
    units: &'r [Unit<'s>],
    names: Vec<Symbol>,
    modules: Vec<ModuleId>,
    checked: Vec<(usize, FileId, ModuleId)>,
}

impl<'s> Run<'_, 's> {
    /// Only checking a unit tells which module names are free in it. So one that meets an unchecked unit is dropped,
    /// and starts again after that one.
    fn check(&mut self, unit: usize, path: &mut Vec<usize>) {
        let cx = self.cx;
        path.push(unit);
        while cx.units.waiting.borrow().contains(&self.modules[unit]) {
            let (errors, code, observed) = (cx.error_count(), cx.f.output.borrow().len(), cx.observed.borrow().len());
            let Some((file, (module, span))) = self.attempt(unit) else { continue };
            cx.diagnostics.borrow_mut().truncate(errors);
            cx.f.output.borrow_mut().truncate(code);
            cx.observed.borrow_mut().truncate(observed);
            let needed = self.modules.iter().take_while(|&&other| other != module).count();
            if let Some(start) = path.iter().position(|&other| other == needed) {
                let cycle: Vec<&str> =
                    path[start..].iter().chain([&needed]).map(|&other| &*self.units[other].name).collect();
                let message = format!("these files depend on each other: {}", cycle.join(" -> "));
                cx.report(Diagnostic::new(Code::UnitCycle, message).label(file, span, ""));
                _ = cx.modules[self.modules[unit]].body.set(Body::Broken);
                cx.units.waiting.borrow_mut().remove(&self.modules[unit]);
            } else {
                sigla_abbrev::deep(|| self.check(needed, path));
            }
        }
        path.pop();
    }

    /// Returns the unchecked unit that stopped it, if any.
    fn attempt(&mut self, index: usize) -> Option<(FileId, (ModuleId, Span))> {
        let (cx, unit, public) = (self.cx, &self.units[index], self.modules[index]);
        let site = Site::top(cx);
        let mut sides = Vec::new();
        for (side, is_signature) in [(unit.interface, true), (unit.implementation, false)] {
            let Some((file, items)) = side else { continue };
            self.enter(index, file);
            if cx.options.mlf && (cx.options.rectypes || unit.interface.is_some() && !is_signature) {
                cx.unsupported(
                    Span::default(),
                    if cx.options.rectypes {
                        "under --mlf, cyclic types"
                    } else {
                        "under --mlf, interfaces for implementations"
                    },
                );
                continue;
            }
            let module = cx.new_module(ModulePath::Unit(self.names[index]), 0);
            cx.units.current.set(Some(module));
            // A weak variable's bound may yet be instantiated, so under MLF a unit is elaborated only when it is whole.
            match cx.options.mlf && cx.f.is_on() {
                true => cx.with_rules(|rules| Site::deferring(rules, |site| site.items(module, items, is_signature))),
                false => site.items(module, items, is_signature),
            }
            if let Some(wanted) = cx.units.wanted.take() {
                return Some((file, wanted));
            }
            sides.push((index, file, module));
        }
        if let ([(.., interface), (.., implementation)], Some((_, items))) = (&sides[..], unit.implementation) {
            site.seal(
                *implementation,
                *interface,
                items.first().map_or(Span::default(), |item| Span::new(item.span.start(), item.span.start())),
            );
        }
        cx.units.waiting.borrow_mut().remove(&public);
        match sides.first() {
            Some(&(.., module)) => self.modules[index] = module,
            None => _ = cx.modules[public].body.set(Body::Structure(Structure::default())),
        }
        self.checked.extend(sides);
        None
    }

    /// The caller's units hide the library's, except within themselves.
    fn enter(&self, unit: usize, file: FileId) {
        self.cx.enter_source(Source { file, ..Source::default() }, None);
        for other in (0..self.units.len()).filter(|&other| other != unit) {
            self.cx.bind(Component::new(Namespace::Module, self.names[other], Entity::Module(self.modules[other])));
        }
    }

    fn print(&self, unit: usize, file: FileId, module: ModuleId) -> String {
        self.enter(unit, file);
        self.cx.units.current.set(Some(module));
        self.cx.print_unit(module)
    }
}

impl Checker<'_> {
    /// Starts a file with only the predefined names and the prelude in scope. Returns the file that it interrupts.
    fn enter_source(&self, source: Source, unit: Option<Symbol>) -> Source {
        let prelude = Some(self.arena.intern(&self.options.prelude)).filter(|&prelude| Some(prelude) != unit);
        let prelude = prelude.and_then(|name| self.library_unit(name)).and_then(|prelude| self.structure(prelude));
        let mut scope = self.scope.borrow_mut();
        scope.restore(self.units.predefined.get());
        prelude.inspect(|prelude| scope.open(prelude.shape.clone()));
        self.source.replace(source)
    }

    /// The library's unit of this name, whether or not it has one.
    pub fn named_unit(&self, name: Symbol) -> ModuleId {
        *self.units.library.borrow_mut().entry(name).or_insert_with(|| self.new_module(ModulePath::Unit(name), 0))
    }

    pub fn library_unit(&self, name: Symbol) -> Option<ModuleId> {
        let exists = self
            .units
            .texts
            .borrow_mut()
            .entry(name)
            .or_insert_with(|| self.library.interface(&self.text(name)))
            .is_some();
        exists.then(|| self.named_unit(name))
    }

    pub fn load(&self, module: ModuleId, name: Symbol) {
        if self.units.library.borrow().get(&name) != Some(&module) || self.units.loading.borrow().contains(&module) {
            return;
        }
        self.library_unit(name);
        let text = self
            .units
            .texts
            .borrow_mut()
            .get_mut(&name)
            .and_then(|text| text.as_mut().map(|t| (t.0, std::mem::take(&mut t.1))));
        let Some((file, text)) = text else { return };
        self.units.loading.borrow_mut().push(module);
        let parsed = self.arena.parse_signature(&text);
        let (mark, muted) = (self.mark(), self.muted.replace(false));
        let outer = self.enter_source(Source { file, is_library: true, ..Source::default() }, Some(name));
        let faults = parsed.errors.iter().map(|error| Diagnostic::from_syntax(file, error));
        faults.filter(|fault| fault.code != Code::Unsupported).for_each(|fault| self.report(fault));
        Site::top(self).items(module, parsed.items, true);
        self.source.replace(outer);
        self.scope.borrow_mut().restore(mark);
        self.muted.set(muted);
        self.units.loading.borrow_mut().pop();
    }

    /// Says why a unit has no body, unless that is the consequence of an error already reported.
    pub fn explain_missing_unit(&self, module: ModuleId, span: Span) {
        let ModulePath::Unit(name) = self.modules[module].path else { return };
        if self.units.loading.borrow().contains(&module) {
            // An installed library may have such a forward to an interface that exists only compiled.
            self.error(Code::Unsupported, span, format!("the interface of `{}` refers to itself", self.text(name)));
        } else if self.units.library.borrow().get(&name) == Some(&module) {
            let message = format!("the module `{}` has no embedded interface", self.text(name));
            self.report(
                self.diagnostic(Code::Unsupported, span, message)
                    .note("name the folder that has its .mli file with -I"),
            );
        }
    }
}

//! The System F program under construction.

mod captures;
mod declarations;
mod defaults;
mod foreign;
mod functors;
mod linker;
mod lower;
mod module_types;
mod origins;
mod packages;
mod recursive;
mod rows;
mod shapes;
mod signatures;
mod terms;
mod values;
mod weak;

use std::cell::{Cell, OnceCell, RefCell, RefMut};

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Type};
use sigla_constraint::Solver;
use sigla_resolve::UnitId;
use sigla_syntax::Symbol;
use sigla_systemf::{Binding, Name, Program, Term, TypeTable, Var};

use self::captures::Capturing;
use self::declarations::Declarations;
pub use self::linker::Linker;
use self::lower::Lowered;
pub(crate) use self::packages::Unpacking;
use self::recursive::Recursive;
use self::shapes::Shapes;
use self::values::Values;
use self::weak::Weak;
use crate::copies::Copier;
use crate::judgements::Judge;
use crate::store::{ModuleId, Store};

/// What becomes of a file's System F.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// There is none.
    Nothing,
    /// It stands alone, to be verified. Other units' types are abstract in it, unless it looks into
    /// them.
    Alone,
    /// It is part of a program that declares every type in full.
    Linked,
}

/// A unit as other units see it.
pub(crate) struct View<'v> {
    pub module: ModuleId,
    /// Each weak variable, and the abstract type that stands for it there.
    pub frozen: &'v [(Type, Ctor)],
}

pub(crate) struct Elaborator<'u> {
    store: &'u Store<'u>,
    judge: Judge<'u>,
    copier: Copier<'u>,
    solver: &'u Solver,
    goal: Goal,
    /// Its components go by their own names alone.
    pub prelude: Cell<Option<UnitId>>,
    linker: RefCell<Linker>,
    /// The top-level bindings so far.
    pub output: RefCell<Vec<Binding>>,
    /// Set while items are checked for their types alone.
    pub is_muted: Cell<bool>,
    /// Stands for every variable when nothing is elaborated.
    unused: OnceCell<Var>,
    names: RefCell<HashMap<Symbol, Name>>,

    declarations: Declarations,
    lowered: Lowered,
    weak: Weak,
    captures: Capturing,
    shapes: Shapes,
    recursive: Recursive,
    values: Values,
    /// The modules that the file's code binds, each as a record or a function.
    held: RefCell<HashMap<ModuleId, Var>>,

    /// How many functors are around the code that is being made.
    pub functors: Cell<u32>,

    /// For a function with a default, the term under all its parameters.
    bodies: RefCell<HashMap<Term, Term>>,
}

impl<'u> Elaborator<'u> {
    pub fn new(
        judge: Judge<'u>,
        copier: Copier<'u>,
        solver: &'u Solver,
        goal: Goal,
        linker: Linker,
    ) -> Self {
        Elaborator {
            store: judge.store,
            judge,
            copier,
            solver,
            goal,
            prelude: Cell::new(None),
            unused: OnceCell::new(),
            linker: RefCell::new(linker),
            output: RefCell::default(),
            names: RefCell::default(),
            declarations: Declarations::default(),
            lowered: Lowered::default(),
            weak: Weak::default(),
            captures: Capturing::default(),
            shapes: Shapes::default(),
            recursive: Recursive::default(),
            values: Values::default(),
            bodies: RefCell::default(),
            held: RefCell::default(),
            functors: Cell::new(0),
            is_muted: Cell::new(false),
        }
    }

    /// Adds the file's code and declarations to the linker, and gives that back. `view` is the
    /// module that others see.
    pub fn finish(&self, view: Option<View>) -> Linker {
        if let Some(View { module, frozen }) = view {
            self.link_values(module);
            self.link_modules(module);
            self.link_weak(frozen);
            self.mention_types(module);
        }
        self.declare_all();
        let mut linker = self.linker.take();
        linker.note_linked(self.store.unit);
        for binding in self.output.take() {
            linker.program().bind(binding);
        }
        linker
    }

    /// One that goes on with the same file, in a new program.
    pub fn successor(&self) -> Self {
        Elaborator {
            prelude: self.prelude.clone(),
            ..Self::new(
                self.judge,
                self.copier,
                self.solver,
                self.goal,
                Linker::new(),
            )
        }
    }

    /// Gives the linker back without the file's code.
    pub fn give_up(&self) -> Linker {
        self.linker.take()
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.goal != Goal::Nothing
    }

    #[inline]
    pub fn program(&self) -> RefMut<'_, Program> {
        RefMut::map(self.linker.borrow_mut(), Linker::program)
    }

    #[inline]
    fn types(&self) -> RefMut<'_, TypeTable> {
        RefMut::map(self.program(), Program::types_mut)
    }
}

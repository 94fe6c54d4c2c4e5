//! The System F program under construction, and shorthands for its terms.

mod captures;
mod declarations;
mod defaults;
mod functors;
mod linker;
mod lower;
mod origins;
mod packages;
mod recursive;
mod rows;
mod shapes;
mod signatures;
mod values;
mod weak;

use std::cell::{Cell, OnceCell, RefCell, RefMut};

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Type};
use sigla_constraint::Solver;
use sigla_resolve::UnitId;
use sigla_syntax::Symbol;
use sigla_syntax::ast::{self, LiteralKind};
use sigla_systemf::{
    Binder, Binding, Case, Con, Literal, Name, Pattern, PatternKind, Program, Term, TermKind, Ty,
    TyVar, TypeTable, Var,
};

use self::captures::Captures;
use self::declarations::Declared;
pub use self::linker::Linker;
pub(crate) use self::packages::Unpacking;
use self::shapes::Shapes;
use self::values::Assumed;
use self::weak::Weak;
use crate::copies::Copier;
use crate::judgements::Judge;
use crate::store::{ModuleId, Store, ValueId};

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

    cons: RefCell<HashMap<Ctor, Declared>>,
    undeclared: RefCell<Vec<Ctor>>,
    /// The types whose constructors or fields are used.
    inspected: RefCell<HashSet<Ctor>>,
    /// The abbreviations that the checker must see through, although inference may not have.
    opened: RefCell<HashSet<Ctor>>,
    /// Types without variables, and types with some, whose ids last for one definition only.
    lowered: RefCell<HashMap<Type, Ty>>,
    lowered_here: RefCell<HashMap<Type, Ty>>,
    params: RefCell<Vec<TyVar>>,
    /// The variables that one definition after another binds, and how many this one has bound.
    reused: RefCell<Vec<(TyVar, Ty)>>,
    reused_here: Cell<usize>,
    weak: Weak,
    captures: RefCell<HashMap<Ctor, Captures>>,
    /// The constructors whose captures are being sought.
    capturing: RefCell<HashSet<Ctor>>,
    shapes: Shapes,
    /// The modules that the file's code binds, each as a record or a function.
    held: RefCell<HashMap<ModuleId, Var>>,
    /// The recursive modules, each with the suspension of its record.
    suspended: RefCell<HashMap<ModuleId, Var>>,
    /// How many functors are around the code that is being made.
    pub functors: Cell<u32>,
    /// The types of recursive modules that no body defines.
    self_defined: RefCell<HashSet<Ctor>>,
    /// Modules without a path, each with the one whose name it goes by.
    namesakes: RefCell<HashMap<ModuleId, ModuleId>>,
    /// For a function with a default, the term under all its parameters.
    bodies: RefCell<HashMap<Term, Term>>,
    /// The values that the file's code binds.
    bound: RefCell<HashMap<ValueId, Var>>,
    assumed: RefCell<HashMap<ValueId, Assumed>>,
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
            cons: RefCell::default(),
            undeclared: RefCell::default(),
            inspected: RefCell::default(),
            opened: RefCell::default(),
            lowered: RefCell::default(),
            lowered_here: RefCell::default(),
            params: RefCell::default(),
            reused: RefCell::default(),
            reused_here: Cell::new(0),
            weak: Weak::default(),
            captures: RefCell::default(),
            shapes: Shapes::default(),
            namesakes: RefCell::default(),
            bodies: RefCell::default(),
            held: RefCell::default(),
            suspended: RefCell::default(),
            capturing: RefCell::default(),
            functors: Cell::new(0),
            self_defined: RefCell::default(),
            is_muted: Cell::new(false),
            bound: RefCell::default(),
            assumed: RefCell::default(),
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

    /// How many names and closed types it has put into the program.
    pub fn entries(&self) -> usize {
        self.names.borrow().len() + self.lowered.borrow().len()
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

    pub fn end_definition(&self) {
        self.reused_here.set(0);
        let mut lowered = self.lowered_here.borrow_mut();
        if lowered.capacity() > 1024 {
            *lowered = HashMap::new()
        } else {
            lowered.clear()
        }
    }

    pub fn term(&self, kind: TermKind) -> Term {
        self.program().add_term(kind)
    }

    pub fn pattern(&self, kind: PatternKind) -> Pattern {
        self.program().add_pattern(kind)
    }

    /// A variable that the source does not have.
    pub fn temporary(&self, text: &str) -> Var {
        let mut program = self.program();
        let name = program.name(text);
        program.new_var(name)
    }

    pub fn var(&self, var: Var) -> Term {
        self.term(TermKind::Var(var))
    }

    pub fn ty_app(&self, term: Term, args: Vec<Ty>) -> Term {
        if args.is_empty() {
            term
        } else {
            self.term(TermKind::TyApp(term, args.into()))
        }
    }

    pub fn ty_abs(&self, binders: Vec<Binder>, term: Term) -> Term {
        if binders.is_empty() {
            term
        } else {
            self.term(TermKind::TyAbs(binders.into(), term))
        }
    }

    pub fn apply(&self, function: Term, args: Vec<Term>) -> Term {
        if args.is_empty() {
            function
        } else {
            self.term(TermKind::Apply(function, args.into()))
        }
    }

    pub fn lambda(&self, param: Ty, pattern: Pattern, body: Term) -> Term {
        self.term(TermKind::Function(
            param,
            Box::new([Case::new(pattern, None, body)]),
        ))
    }

    pub fn binding(&self, pattern: PatternKind, term: Term) -> Binding {
        Binding::new(false, Vec::new(), vec![(self.pattern(pattern), term)])
    }

    pub fn lets(&self, bindings: Vec<Binding>, body: Term) -> Term {
        bindings.into_iter().rfold(body, |body, binding| {
            self.term(TermKind::Let(Box::new(binding), body))
        })
    }

    pub fn construct(&self, ty: Ty, name: &str, payload: Option<Term>) -> Term {
        let name = self.program().name(name);
        self.term(TermKind::Construct(ty, name, payload))
    }

    pub fn con(&self, con: Con, args: &[Ty]) -> Ty {
        self.program().types_mut().con(con, args)
    }

    pub fn unit(&self) -> Term {
        self.construct(self.con(Con::UNIT, &[]), "()", None)
    }

    /// `second`, unless `first` is the decisive value already.
    pub fn short_circuit(&self, decisive: bool, first: Term, second: Term) -> Term {
        let constant = self.construct(self.con(Con::BOOL, &[]), &decisive.to_string(), None);
        let (yes, no) = if decisive {
            (constant, second)
        } else {
            (second, constant)
        };
        self.term(TermKind::If(first, yes, Some(no)))
    }

    pub fn literal(&self, ast::Literal(kind, bytes): ast::Literal) -> Literal {
        match (kind, bytes) {
            (LiteralKind::String, _) => Literal::String(bytes.into()),
            (LiteralKind::Char, _) => Literal::Char(bytes.last().copied().unwrap_or(0)),
            _ => Literal::Number(String::from_utf8_lossy(bytes).into()),
        }
    }

    pub fn name(&self, symbol: Symbol) -> Name {
        *self
            .names
            .borrow_mut()
            .entry(symbol)
            .or_insert_with(|| self.program().name(self.store.text(symbol)))
    }

    #[inline]
    pub fn new_var(&self, symbol: Symbol) -> Var {
        if !self.is_on() {
            return *self.unused.get_or_init(|| self.temporary("_"));
        }
        let name = self.name(symbol);
        self.program().new_var(name)
    }
}

//! The System F program under construction, and shorthands for its terms.

mod declarations;
mod lower;

use std::cell::{Cell, RefCell};

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Level, Type};
use sigla_syntax::Symbol;
use sigla_syntax::ast::{self, LiteralKind};
use sigla_systemf::{
    Binder, Binding, Case, Con, Literal, Name, Pattern, PatternKind, Program, Term, TermKind, Ty, TyVar, Var,
};

use crate::checker::Checker;
use crate::entities::{Id, ModuleId, Value};

/// An assumed value, and the types that it is applied to at each use.
type Import = (Var, Vec<Ty>);

pub(crate) struct Elaborator {
    on: bool,
    pub program: RefCell<Program>,
    /// The top-level bindings so far.
    pub output: RefCell<Vec<Binding>>,
    /// Stands for every variable when nothing is elaborated.
    unused: Var,
    names: RefCell<Vec<Option<Name>>>,

    /// Each constructor met so far, with the type variables that its declaration captures.
    cons: RefCell<HashMap<Ctor, (Con, Vec<TyVar>)>>,
    undeclared: RefCell<Vec<Ctor>>,
    /// Types without variables, and types with some, whose ids last for one definition only.
    lowered: RefCell<HashMap<Type, Ty>>,
    lowered_here: RefCell<HashMap<Type, Ty>>,
    params: RefCell<Vec<TyVar>>,
    weak: RefCell<HashMap<Type, Con>>,
    /// The outermost scope of a locally abstract type in this definition. Older constructors capture nothing.
    pub capture_from: Cell<Level>,
    imports: RefCell<HashMap<Id<Value>, Import>>,

    /// Under `--mlf`: the type that a `let` gave each variable, and the engine's variable behind each binder.
    pub schemes: RefCell<HashMap<Var, Type>>,
    pub origins: RefCell<HashMap<TyVar, Type>>,

    /// Modules are compiled away, so System F sees through sealing: these lead from what is sealed to what it hides.
    pub sealed_types: RefCell<HashMap<Ctor, Ctor>>,
    pub sealed_modules: RefCell<HashMap<ModuleId, ModuleId>>,
}

impl Elaborator {
    pub fn new(on: bool) -> Self {
        let mut program = Program::new();
        let name = program.name("_");
        Elaborator {
            on,
            unused: program.new_var(name),
            program: RefCell::new(program),
            output: RefCell::default(),
            names: RefCell::default(),
            cons: RefCell::default(),
            undeclared: RefCell::default(),
            lowered: RefCell::default(),
            lowered_here: RefCell::default(),
            params: RefCell::default(),
            weak: RefCell::default(),
            capture_from: Cell::new(Level::MAX),
            imports: RefCell::default(),
            schemes: RefCell::default(),
            origins: RefCell::default(),
            sealed_types: RefCell::default(),
            sealed_modules: RefCell::default(),
        }
    }

    pub fn is_on(&self) -> bool {
        self.on
    }

    pub fn end_definition(&self) {
        let mut lowered = self.lowered_here.borrow_mut();
        if lowered.capacity() > 1024 {
            *lowered = HashMap::new()
        } else {
            lowered.clear()
        }
        self.capture_from.set(Level::MAX);
    }

    pub fn term(&self, kind: TermKind) -> Term {
        self.program.borrow_mut().add_term(kind)
    }

    pub fn pattern(&self, kind: PatternKind) -> Pattern {
        self.program.borrow_mut().add_pattern(kind)
    }

    /// A variable that the source does not have.
    pub fn temporary(&self, text: &str) -> Var {
        let mut program = self.program.borrow_mut();
        let name = program.name(text);
        program.new_var(name)
    }

    pub fn var(&self, var: Var) -> Term {
        self.term(TermKind::Var(var))
    }

    pub fn ty_app(&self, term: Term, args: Vec<Ty>) -> Term {
        if args.is_empty() { term } else { self.term(TermKind::TyApp(term, args.into())) }
    }

    pub fn ty_abs(&self, binders: Vec<Binder>, term: Term) -> Term {
        if binders.is_empty() { term } else { self.term(TermKind::TyAbs(binders.into(), term)) }
    }

    pub fn apply(&self, function: Term, args: Vec<Term>) -> Term {
        if args.is_empty() { function } else { self.term(TermKind::Apply(function, args.into())) }
    }

    pub fn lambda(&self, param: Ty, pattern: Pattern, body: Term) -> Term {
        self.term(TermKind::Function(param, Box::new([Case::new(pattern, None, body)])))
    }

    pub fn binding(&self, pattern: PatternKind, term: Term) -> Binding {
        Binding::new(false, Vec::new(), vec![(self.pattern(pattern), term)])
    }

    pub fn lets(&self, bindings: Vec<Binding>, body: Term) -> Term {
        bindings.into_iter().rfold(body, |body, binding| self.term(TermKind::Let(Box::new(binding), body)))
    }

    pub fn construct(&self, ty: Ty, name: &str, payload: Option<Term>) -> Term {
        let name = self.program.borrow_mut().name(name);
        self.term(TermKind::Construct(ty, name, payload))
    }

    pub fn con(&self, con: Con, args: &[Ty]) -> Ty {
        self.program.borrow_mut().types_mut().con(con, args)
    }

    pub fn unit(&self) -> Term {
        self.construct(self.con(Con::UNIT, &[]), "()", None)
    }

    pub fn literal(&self, ast::Literal(kind, bytes): ast::Literal) -> Literal {
        match (kind, bytes) {
            (LiteralKind::String, _) => Literal::String(bytes.into()),
            (LiteralKind::Char, _) => Literal::Char(bytes.last().copied().unwrap_or(0)),
            _ => Literal::Number(String::from_utf8_lossy(bytes).into()),
        }
    }
}

impl Checker<'_> {
    pub fn f_name(&self, symbol: Symbol) -> Name {
        let (mut names, index) = (self.f.names.borrow_mut(), symbol.index() as usize);
        if names.len() <= index {
            names.resize(index + 1, None);
        }
        *names[index].get_or_insert_with(|| self.f.program.borrow_mut().name(&self.text(symbol)))
    }

    #[inline]
    pub fn f_var(&self, symbol: Symbol) -> Var {
        if !self.f.on {
            return self.f.unused;
        }
        let name = self.f_name(symbol);
        self.f.program.borrow_mut().new_var(name)
    }
}

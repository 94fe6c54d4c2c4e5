//! The state that all the units of one run share.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Cycles, Level, Type, Types};
use sigla_constraint::Solver;
use sigla_mlf::Graph;
use sigla_resolve::{Mark, Scope};
use sigla_solver::{Naming, Rows, Unifier};
use sigla_syntax::{Arena, Span, Symbol};

use crate::elaborate::Elaborator;
use crate::entities::*;
use crate::predefined::Predefined;
use crate::units::Units;
use crate::{Abbrev, Code, Diagnostic, FileId, Library, Options};

pub(crate) struct Checker<'s> {
    pub arena: &'s Arena,
    pub library: &'s dyn Library,
    pub options: &'s Options,
    pub types: Rc<Types>,
    pub predefined: Predefined,
    pub solver: Solver,
    /// Solves the equations within one written type, and compares finished types. It is empty between uses.
    pub scratch: RefCell<Unifier>,
    pub f: Elaborator,

    pub values: Table<Value>,
    pub extensions: Table<Extension>,
    pub modules: Table<Module>,
    pub module_types: Table<ModuleType>,
    pub reasons: Table<String>,
    decls: Table<TypeDecl>,
    decl_ids: RefCell<Vec<Option<Id<TypeDecl>>>>,
    pub applications: RefCell<HashMap<(ModuleId, ModuleId), ModuleId>>,

    /// What to add to an error that involves some phrase of the current definition.
    pub hints: RefCell<Vec<(Span, crate::print::Hint)>>,
    pub format_tags: RefCell<HashMap<Id<Value>, Id<Value>>>,
    /// Whether a signature might mention something that cannot be named, which only printing it reveals.
    pub has_hidden: Cell<bool>,

    pub scope: RefCell<Scope<Entity>>,
    pub units: Units,
    pub source: RefCell<Source>,
    pub diagnostics: RefCell<Vec<Diagnostic>>,
    /// Set while the solver searches for blame, when rules run again.
    pub muted: Cell<bool>,
    /// Set once an item could not be parsed, which the caller reports.
    pub has_broken_items: Cell<bool>,
    /// Set once a limit has been reported. Nothing more is checked.
    pub exhausted: Cell<bool>,
    pub observed: RefCell<String>,
    pub recorded: RefCell<Vec<(FileId, Span, Type)>>,
}

/// The file being checked.
#[derive(Default)]
pub(crate) struct Source {
    pub file: FileId,
    /// The item being checked.
    pub item: Span,
    /// A library's interface is trusted, and what it has that is not covered is refused only when used.
    pub is_library: bool,
    /// Names in text that could not be parsed. They may well be defined there.
    pub doubtful: HashSet<Symbol>,
    /// A module that could not be checked is open, so any name may be defined.
    pub all_doubtful: bool,
}

impl<'s> Checker<'s> {
    pub fn new(arena: &'s Arena, library: &'s dyn Library, options: &'s Options) -> Self {
        let types = Rc::new(Types::new());
        let rows = Rows::new(&types, sigla_abbrev::Sort::TYPE);
        let naming = match options.abbrev {
            Abbrev::Written | Abbrev::Expand => Naming::Written,
            Abbrev::Leaves => Naming::Leaves,
            Abbrev::Repr => Naming::Repr,
            Abbrev::All => Naming::All,
        };
        let engine =
            sigla_solver::Options::default().cycles(cycles(options)).node_limit(options.graph_limit).theory(rows);
        let elaborates = options.elaborate || options.record_types;
        let predefined = Predefined::new(&types, rows);
        let solver = match options.mlf {
            true => Solver::new(Graph::new(Rc::clone(&types), predefined.poly).node_limit(options.graph_limit)),
            false => Solver::new(Unifier::new(Rc::clone(&types), engine.clone().naming(naming))),
        };
        let checker = Checker {
            arena,
            library,
            options,
            predefined,
            solver: solver.elaborating(elaborates),
            scratch: RefCell::new(Unifier::new(Rc::clone(&types), engine)),
            f: Elaborator::new(elaborates),
            types,
            values: Table::default(),
            extensions: Table::default(),
            modules: Table::default(),
            module_types: Table::default(),
            reasons: Table::default(),
            decls: Table::default(),
            decl_ids: RefCell::default(),
            applications: RefCell::default(),
            hints: RefCell::default(),
            format_tags: RefCell::default(),
            has_hidden: Cell::new(false),
            scope: RefCell::default(),
            units: Units::default(),
            source: RefCell::default(),
            diagnostics: RefCell::default(),
            muted: Cell::new(false),
            has_broken_items: Cell::new(false),
            exhausted: Cell::new(false),
            observed: RefCell::default(),
            recorded: RefCell::default(),
        };
        checker.bind_predefined();
        checker
    }

    pub fn cycles(&self) -> Cycles {
        cycles(self.options)
    }

    pub fn text(&self, symbol: Symbol) -> String {
        self.arena.text(symbol)
    }

    #[inline]
    pub fn decl(&self, ctor: Ctor) -> Option<&TypeDecl> {
        self.decl_ids.borrow().get(ctor.index()).copied().flatten().map(|id| &self.decls[id])
    }

    pub fn set_decl(&self, ctor: Ctor, decl: TypeDecl) {
        let mut ids = self.decl_ids.borrow_mut();
        let length = ids.len().max(ctor.index() + 1);
        ids.resize(length, None);
        ids[ctor.index()] = Some(self.decls.add(decl));
    }

    /// An application that the caller knows to be well formed.
    pub fn apply(&self, ctor: Ctor, args: &[Type]) -> Type {
        self.types.apply(ctor, args).unwrap_or_else(|_| self.types.generic(ctor))
    }

    pub fn new_module(&self, path: ModulePath, scope: Level) -> ModuleId {
        self.modules.add(Module { path, scope, body: Default::default(), declared: Cell::new(None) })
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        self.scope.borrow().mark()
    }

    /// Runs `check`, then forgets the names that it bound.
    #[inline]
    pub fn scoped<T>(&self, check: impl FnOnce() -> T) -> T {
        let mark = self.mark();
        let result = check();
        self.scope.borrow_mut().restore(mark);
        result
    }

    pub fn file(&self) -> FileId {
        self.source.borrow().file
    }

    pub fn is_library(&self) -> bool {
        self.source.borrow().is_library
    }

    pub fn diagnostic(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, message).label(self.file(), span, "")
    }

    pub fn report(&self, diagnostic: Diagnostic) {
        if !self.muted.get() {
            self.diagnostics.borrow_mut().push(diagnostic);
        }
    }

    pub fn error(&self, code: Code, span: Span, message: impl Into<String>) {
        self.report(self.diagnostic(code, span, message));
    }

    /// `what` is a plural, such as "classes".
    pub fn unsupported(&self, span: Span, what: &str) {
        self.error(Code::Unsupported, span, format!("{what} are not supported"));
    }

    /// Something here is broken or missing. That is no new error, unless there is no earlier one to explain it.
    pub fn consequence(&self, span: Span) {
        if self.error_count() == 0 && !self.has_broken_items.get() {
            self.error(Code::Unsupported, span, "this needs part of an interface that Sigla cannot read");
        }
    }

    /// Copies of signatures can grow exponentially, as types can, so they count against the same limit.
    pub fn is_exhausted(&self) -> bool {
        let size = self.types.count().max(self.values.len() + 4 * (self.modules.len() + self.decls.len()));
        if size > self.options.graph_limit / 8 && !self.exhausted.get() {
            let diagnostic = self.too_large(self.source.borrow().item);
            self.diagnostics.borrow_mut().push(diagnostic);
        }
        self.exhausted.get()
    }

    pub fn error_count(&self) -> usize {
        self.diagnostics.borrow().len()
    }

    /// Reports each name that has come before.
    pub fn check_distinct(&self, what: &str, names: impl IntoIterator<Item = sigla_syntax::ast::Ident>) -> bool {
        let mut names: smallvec::SmallVec<[_; 8]> = names.into_iter().map(|name| (name.kind, name.span)).collect();
        names.sort_unstable();
        let repeats = names.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| {
            let message = format!("the {what} `{}` appears twice here", self.text(pair[0].0));
            self.report(self.diagnostic(Code::Duplicate, pair[1].1, message).label(
                self.file(),
                pair[0].1,
                "first here",
            ));
        });
        repeats.count() == 0
    }
}

fn cycles(options: &Options) -> Cycles {
    if options.rectypes { Cycles::All } else { Cycles::Guarded }
}

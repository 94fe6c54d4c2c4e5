//! The typing rules. This file has the state of one top-level definition, and the helpers that the rules share.

mod annotations;
mod applications;
mod bindings;
mod expressions;
mod first_class;
mod formats;
mod functions;
mod labels;
mod locals;
mod objects;
mod patterns;
mod records;
mod suspicion;
mod variants;

use std::cell::{Cell, RefCell};

use sigla_abbrev::{Ctor, Type};
use sigla_constraint::{Co, Constraints, Error, Loc, Name, Ty};
use sigla_resolve::{Mark, Namespace};
use sigla_syntax::ast::{Ident, Label};
use sigla_syntax::{Span, Symbol};
use sigla_systemf::{self as f, Binding, Term, Var};

use self::annotations::TypeVariables;
use crate::Code;
use crate::checker::Checker;
use crate::elaborate::Elaborator;
use crate::entities::Entity;

pub(crate) fn loc(span: Span) -> Loc {
    Loc(u64::from(span.start()) << 32 | u64::from(span.end()))
}

pub(crate) fn span_of(loc: Loc) -> Span {
    Span::new((loc.0 >> 32) as u32, loc.0 as u32)
}

/// A variable bound within the definition.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    pub ident: Ident,
    pub name: Name<'a>,
    pub var: Var,
    pub ty: LocalType<'a>,
    pub kind: LocalKind,
}

/// The type that a variable was bound with.
#[derive(Clone, Copy)]
pub(crate) enum LocalType<'a> {
    Plain(Ty<'a>),
    /// A template whose parameters without an argument are quantified.
    Quantified(Type, &'a [Option<Ty<'a>>]),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LocalKind {
    Ordinary,
    /// A function's parameter with no annotation.
    Parameter,
    InlineRecord,
    Instance {
        this: Var,
        mutable: bool,
    },
}

/// What a rule needs to go on later, from an inspection.
#[derive(Clone, Copy)]
struct Context<'a> {
    type_variables: &'a TypeVariables<'a>,
    /// The innermost object's own variable and type.
    object: Option<(Var, Ty<'a>)>,
}

pub(crate) struct Rules<'a, 's> {
    pub cx: &'a Checker<'s>,
    pub c: &'a Constraints<'a>,
    pub f: &'a Elaborator,
    context: Cell<Context<'a>>,
    locals: RefCell<Vec<Local<'a>>>,
    /// The non-recursive definitions around the current expression, in case one lacks its `rec`.
    defining: RefCell<Vec<Ident>>,
    /// The functions whose applications leave out an argument, and so do not call them yet.
    partial: RefCell<hashbrown::HashSet<Span>>,
    /// The code of the local modules being checked, and the first error in them.
    pub pending: RefCell<Vec<Co<'a, Vec<Binding>>>>,
    pub failure: RefCell<Option<Error>>,
}

impl<'s> Checker<'s> {
    /// Runs the rules of one top-level definition.
    pub fn with_rules<R>(&self, run: impl for<'a> FnOnce(&'a Rules<'a, 's>) -> R) -> R {
        self.solver.definition(self, |c, cx| {
            let context = Cell::new(Context { type_variables: TypeVariables::new(c), object: None });
            let (defining, partial, pending, failure) = Default::default();
            let locals = RefCell::new(Vec::with_capacity(32));
            let rules = c.alloc(Rules { cx, c, f: &cx.f, context, locals, defining, partial, pending, failure });
            let result = run(rules);
            // The arena runs no destructor.
            drop((
                rules.locals.take(),
                rules.defining.take(),
                rules.partial.take(),
                rules.pending.take(),
                rules.failure.take(),
            ));
            cx.f.end_definition();
            result
        })
    }
}

impl<'a, 's> Rules<'a, 's> {
    /// An inspection. While the solver only searches for blame, what it finds wrong is not reported again.
    fn inspect<T: 'a>(&'a self, choose: impl Fn() -> Co<'a, T> + Copy + 'a) -> Co<'a, T> {
        self.c.inspect(move || {
            let muted = self.cx.muted.replace(self.c.is_probing());
            let chosen = choose();
            self.cx.muted.set(muted);
            chosen
        })
    }

    /// The names and type variables now in scope.
    fn suspend(&self) -> (Mark, Context<'a>) {
        (self.cx.mark(), self.context.get())
    }

    fn resume<T>(&self, (mark, context): (Mark, Context<'a>), run: impl FnOnce() -> T) -> T {
        self.cx.scoped(|| {
            self.cx.scope.borrow_mut().restore(mark);
            self.within(context, run)
        })
    }

    fn within<T>(&self, context: Context<'a>, run: impl FnOnce() -> T) -> T {
        let outer = self.context.replace(context);
        let result = run();
        self.context.set(outer);
        result
    }

    /// A term with an error, which has been reported. It has every type.
    fn hole(&'a self) -> Co<'a, Term> {
        self.c.compute(move || self.f.unit())
    }

    fn refuse(&'a self, code: Code, span: Span, message: impl Into<String>) -> Co<'a, Term> {
        self.cx.error(code, span, message);
        self.hole()
    }

    fn unsupported(&'a self, span: Span, what: &str) -> Co<'a, Term> {
        self.cx.unsupported(span, what);
        self.hole()
    }

    #[inline]
    fn constant(&self, ty: Type) -> Ty<'a> {
        self.c.template(ty, &[])
    }

    #[inline]
    fn arrow(&self, label: Label, param: Ty<'a>, result: Ty<'a>) -> Ty<'a> {
        self.c.apply(self.cx.arrow(label), &[param, result])
    }

    fn fresh_list(&self, count: usize) -> &'a [Ty<'a>] {
        self.c.slice((0..count).map(|_| self.c.fresh()))
    }

    /// New unknowns for all the parameters of a constructor.
    fn fresh_args(&self, ctor: Ctor) -> &'a [Ty<'a>] {
        self.c.slice(self.cx.types.param_sorts(ctor).map(|sort| self.c.exists(sort, self.c.level())))
    }

    pub fn lower(&self, ty: Type) -> f::Ty {
        self.cx.lower(ty, &|variable| self.c.is_weak(variable))
    }

    pub fn lower_all(&self, types: Vec<Type>) -> Vec<f::Ty> {
        types.into_iter().map(|ty| self.lower(ty)).collect()
    }

    /// No constraint; the value is the solution of `ty`, in System F.
    #[inline]
    fn decode(&'a self, ty: Ty<'a>) -> Co<'a, f::Ty> {
        self.c.decode(ty).map(move |ty| self.lower(ty))
    }

    fn new_local(&self, ident: Ident, ty: LocalType<'a>, kind: LocalKind) -> u32 {
        let name = match ty {
            LocalType::Plain(ty) => self.c.def(ty),
            LocalType::Quantified(template, args) => self.c.def_polymorphic(template, args),
        };
        let mut locals = self.locals.borrow_mut();
        locals.push(Local { ident, name, var: self.cx.f_var(ident.kind), ty, kind });
        locals.len() as u32 - 1
    }

    #[inline]
    pub fn local(&self, index: u32) -> Local<'a> {
        self.locals.borrow()[index as usize]
    }

    fn bring_into_scope(&self, locals: &[u32]) {
        let mut scope = self.cx.scope.borrow_mut();
        locals
            .iter()
            .for_each(|&index| scope.bind(Namespace::Value, self.local(index).ident.kind, Entity::Local(index)));
    }

    /// Runs a rule with some variables in scope.
    #[inline]
    fn with_locals<T>(&self, locals: &[u32], rule: impl FnOnce() -> T) -> T {
        self.cx.scoped(|| {
            self.bring_into_scope(locals);
            rule()
        })
    }

    fn text(&self, symbol: Symbol) -> String {
        self.cx.text(symbol)
    }

    /// Remembers the type of a phrase, if the caller wants to know it.
    #[inline]
    fn recorded<T: 'a>(&'a self, span: Span, ty: Ty<'a>, phrase: Co<'a, T>) -> Co<'a, T> {
        if !self.cx.options.record_types {
            return phrase;
        }
        phrase.also(self.c.decode(ty)).map(move |value| {
            let found = (self.cx.file(), span, self.c.show(ty));
            self.cx.recorded.borrow_mut().push(found);
            value
        })
    }
}

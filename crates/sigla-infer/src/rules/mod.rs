//! The typing rules. Each construct is one function, which states its constraint and its elaboration
//! together.
//!
//! A feature is a folder, which adds methods to [`Rules`] and has its own [state]. This file has what
//! every rule needs.

mod annotations;
mod bindings;
mod classes;
mod coercions;
mod constructors;
mod discipline;
mod expressions;
mod extensions;
mod formats;
mod functions;
mod gadts;
mod labels;
mod local_modules;
mod matches;
mod objects;
mod patterns;
mod records;
mod state;
mod suspicion;
mod tags;
mod undirected;
mod variables;

use std::cell::{Cell, RefCell};

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Sort, Type};
use sigla_constraint::{Co, Constraints, Let, Solver, Ty};
use sigla_syntax::ast::Label;
use sigla_syntax::{Span, Symbol};
use sigla_systemf::{self as f, Term};

pub(crate) use self::annotations::SolvedNames;
use self::annotations::TypeVariables;
pub(crate) use self::discipline::{Discipline, discipline};
pub(crate) use self::local_modules::{ItemCode, LocalModules};
use self::objects::Innermost;
use self::state::State;
pub(crate) use self::state::keep;
pub(crate) use self::variables::{Local, LocalType};
use crate::diagnostic::{Code, Refusal, loc, span_of};
use crate::elaborate::Elaborator;
use crate::errors::found::{Reporter, Warnings, WeakUses};
use crate::judgements::Judge;
use crate::names::Names;
use crate::options::Options;
use crate::store::Store;
use crate::types::Definer;

/// What the rules borrow from the pass over their file.
pub(crate) struct Env<'s> {
    pub options: &'s Options,
    pub solver: &'s Solver,
    pub judge: Judge<'s>,
    pub definer: &'s Definer<'s>,
    pub elaborator: &'s Elaborator<'s>,
    pub discipline: &'s dyn Discipline,
    pub modules: &'s dyn LocalModules,
    pub attributes: &'s RefCell<Attributed>,
    pub weak_uses: &'s WeakUses,
    pub warnings: Option<&'s Warnings>,
    /// Where the type of each phrase goes, if that is wanted.
    pub recorded: Option<&'s RefCell<Vec<(Span, Type)>>>,
}

/// The phrases with attributes that bear on their types, by their places.
#[derive(Default)]
pub(crate) struct Attributed {
    pub explicit_arity: HashSet<Span>,
    pub remove_aliases: HashSet<Span>,
    /// The left sides of the bindings that have any attribute. They cannot refine a type.
    pub bindings: HashSet<Span>,
}

/// What a rule needs to go on later, from an inspection.
#[derive(Clone, Copy)]
struct Context<'a> {
    type_variables: &'a TypeVariables<'a>,
    object: Option<Innermost<'a>>,
    /// Whether an enclosing case may have local equations.
    is_refined: bool,
}

/// The rules for one top-level definition.
pub(crate) struct Rules<'a, 's> {
    pub env: &'s Env<'s>,
    store: &'s Store<'s>,
    report: &'s Reporter<'s>,
    names: &'s Names<'s>,
    /// Builds constraints.
    pub c: &'a Constraints<'a>,
    /// Builds System F.
    pub f: &'s Elaborator<'s>,
    context: Cell<Context<'a>>,
    locals: &'a RefCell<Vec<Local<'a>>>,
    state: State<'a, 's>,
}

impl<'s> Env<'s> {
    /// Runs the rules of one top-level definition.
    pub fn with_rules<R>(&'s self, run: impl for<'a> FnOnce(&'a Rules<'a, 's>) -> R) -> R {
        let Definer {
            store,
            report,
            names,
            ..
        } = *self.definer;
        self.solver.definition(&self, |c, &env| {
            let rules = keep(
                c,
                Rules {
                    env,
                    store,
                    report,
                    names,
                    c,
                    f: env.elaborator,
                    context: Cell::new(Context {
                        type_variables: TypeVariables::new(c),
                        object: None,
                        is_refined: false,
                    }),
                    locals: c.owned(Vec::with_capacity(32)),
                    state: State::new(c),
                },
            );
            let result = run(rules);
            rules.flush_recorded();

            env.elaborator.end_definition();
            result
        })
    }
}

impl<'a, 's> Rules<'a, 's> {
    /// An inspection. While the solver only searches for blame, what it finds wrong is not reported
    /// again.
    fn inspect<T: 'a>(&'a self, choose: impl Fn() -> Co<'a, T> + Copy + 'a) -> Co<'a, T> {
        let choose = keep(self.c, choose);
        self.c
            .inspect(move || self.report.muting(self.c.is_probing(), choose))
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
        self.report.error(code, span, message);
        self.hole()
    }

    /// A failure that only the solver's work can show.
    fn refusal<T: 'a>(&'a self, code: Code, message: String) -> Co<'a, T> {
        self.c.refuse(Refusal { code, message })
    }

    fn unsupported(&'a self, span: Span, what: &str) -> Co<'a, Term> {
        self.report.unsupported(span, what);
        self.hole()
    }

    fn extension(&'a self, span: Span) -> Co<'a, Term> {
        self.report.extension(span);
        self.hole()
    }

    #[inline]
    fn arrow(&self, label: Label, param: Ty<'a>, result: Ty<'a>) -> Ty<'a> {
        self.c.apply(self.store.arrow(label), &[param, result])
    }

    fn fresh_list(&self, count: usize) -> &'a [Ty<'a>] {
        self.c.slice((0..count).map(|_| self.c.fresh()))
    }

    /// New unknowns for all the parameters of a constructor.
    fn fresh_args(&self, ctor: Ctor) -> &'a [Ty<'a>] {
        self.c.slice(
            self.store
                .types
                .param_sorts(ctor)
                .map(|sort| self.c.exists(sort, self.c.level())),
        )
    }

    /// Tells the variables that outlive this definition.
    pub fn weak(&self) -> impl Fn(u32) -> bool {
        |variable| self.c.is_weak(variable)
    }

    pub fn lower(&self, ty: Type) -> f::Ty {
        self.f.lower(ty, &self.weak())
    }

    pub fn lower_all(&self, types: Vec<Type>) -> Vec<f::Ty> {
        types.into_iter().map(|ty| self.lower(ty)).collect()
    }

    /// No constraint; the value is the solution of `ty`, in System F.
    #[inline]
    fn decode(&'a self, ty: Ty<'a>) -> Co<'a, f::Ty> {
        self.c.decode(ty).map(move |ty| self.lower(ty))
    }

    fn text(&self, symbol: Symbol) -> &'s str {
        self.store.text(symbol)
    }

    /// Remembers the type of a phrase, if the caller wants to know it.
    #[inline]
    fn recorded<T: 'a>(&'a self, span: Span, ty: Ty<'a>, phrase: Co<'a, T>) -> Co<'a, T> {
        match self.env.recorded {
            Some(_) => phrase.also(self.c.note(loc(span), ty)),
            None => phrase,
        }
    }

    /// Passes on the types of the phrases that have been solved, as they are now.
    pub fn flush_recorded(&self) {
        if let Some(recorded) = self.env.recorded {
            let notes = self.c.take_notes().into_iter();
            let types = notes.map(|(place, ty)| (span_of(place), ty));
            recorded.borrow_mut().extend(types);
        }
    }

    fn fresh_row(&self) -> Ty<'a> {
        self.c
            .exists(self.store.predefined.rows.sort(), self.c.level())
    }

    /// A constant that stands for any type of its sort, and that the program has no name for.
    fn rigid(&self, binders: &mut Let<'a>, sort: Sort) -> Ty<'a> {
        self.c.apply(binders.rigid("'any", sort), &[])
    }

    /// One for each parameter of a scheme.
    fn rigid_args(&self, binders: &mut Let<'a>, scheme: Type) -> Vec<Ty<'a>> {
        let sorts = self.store.sorts_of_params(scheme);
        sorts.map(|sort| self.rigid(binders, sort)).collect()
    }

    /// Ends an item that is not within an expression. Some of its errors show only now.
    pub fn end_item(&'a self, is_solved: bool) {
        if is_solved {
            self.explain_undirected();
        }
        self.state.undirected.clear();
        self.state.parameter_uses.clear();
        self.env.weak_uses.settle(self.store, self.env.solver);
        self.judge_matches(is_solved);
    }
}

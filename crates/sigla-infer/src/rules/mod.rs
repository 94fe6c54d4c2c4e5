//! The typing rules. This file has the state of one top-level definition, and the helpers that the
//! rules share.

mod annotations;
mod applications;
mod bindings;
mod class_bodies;
mod class_code;
mod class_groups;
mod class_slots;
mod classes;
mod classic_labels;
mod coercions;
mod constructor_patterns;
mod discipline;
mod expressions;
mod fields;
mod format_grammar;
mod formats;
mod functions;
mod gadts;
mod label_errors;
mod labels;
mod lists;
mod locals;
mod matches;
mod mixed_groups;
mod objects;
mod packages;
mod pattern_variables;
mod patterns;
mod record_patterns;
mod records;
mod recursion;
mod refining;
mod suspicion;
mod tags;
mod undirected;
mod variable_names;
mod variants;

use std::cell::{Cell, RefCell};

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Type};
use sigla_constraint::{Co, Constraints, Error, Name, Solver, Ty};
use sigla_resolve::BindingId;
use sigla_syntax::ast::{Ident, Label};
use sigla_syntax::{Span, Symbol};
use sigla_systemf::{self as f, Binding, Term, Var};

pub(crate) use self::discipline::{Discipline, discipline};
pub(crate) use self::locals::LocalModules;
use self::recursion::Stored;
use self::variable_names::TypeVariables;
use crate::diagnostic::{Code, Refusal, loc, span_of};
use crate::elaborate::Elaborator;
use crate::errors::found::{Reporter, Warnings, WeakUses};
use crate::errors::traced::ParameterUse;
use crate::judgements::Judge;
use crate::names::Names;
use crate::options::Options;
use crate::store::{Entity, Store};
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

/// A variable bound within the definition.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a> {
    pub ident: Ident,
    pub binding: Option<BindingId>,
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
    /// `(module M)` in a pattern.
    Package,
    /// The object at this position among those being defined.
    This(u32),
    /// The name of a parent class.
    Parent,
    /// The class at this position among those being defined.
    Class(u32),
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
    /// Whether an enclosing case may have local equations.
    is_refined: bool,
}

pub(crate) struct Rules<'a, 's> {
    pub env: &'s Env<'s>,
    store: &'s Store<'s>,
    report: &'s Reporter<'s>,
    names: &'s Names<'s>,
    pub c: &'a Constraints<'a>,
    pub f: &'s Elaborator<'s>,
    context: Cell<Context<'a>>,
    locals: RefCell<Vec<Local<'a>>>,
    stored: RefCell<Stored<'a>>,
    matches: RefCell<matches::Matches<'a, 's>>,
    classes: RefCell<class_groups::Classes<'a>>,
    /// How many modules have been unpacked.
    pub unpacked: Cell<u32>,
    /// The type arguments of the recursive uses in a [mixed group](mixed_groups).
    passed_binders: RefCell<HashMap<Var, Vec<f::Ty>>>,
    pub parameter_uses: RefCell<Vec<ParameterUse>>,
    pub undirected: RefCell<Vec<undirected::Undirected<'a>>>,
    /// The code of the local modules being checked, and the first error in them.
    pub pending: RefCell<Vec<Co<'a, Vec<Binding>>>>,
    pub failure: RefCell<Option<Error>>,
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
            let rules = c.alloc(Rules {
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
                locals: RefCell::new(Vec::with_capacity(32)),
                stored: RefCell::default(),
                matches: RefCell::default(),
                classes: RefCell::default(),
                unpacked: Cell::new(0),
                passed_binders: RefCell::default(),
                parameter_uses: RefCell::default(),
                undirected: RefCell::default(),
                pending: RefCell::default(),
                failure: RefCell::default(),
            });
            let result = run(rules);
            rules.flush_recorded();
            // The arena runs no destructor.
            rules.locals.take();
            rules.stored.take();
            rules.matches.take();
            rules.classes.take();
            rules.passed_binders.take();
            rules.parameter_uses.take();
            rules.undirected.take();
            rules.pending.take();
            rules.failure.take();
            env.elaborator.end_definition();
            result
        })
    }
}

impl<'a, 's> Rules<'a, 's> {
    /// An inspection. While the solver only searches for blame, what it finds wrong is not reported
    /// again.
    fn inspect<T: 'a>(&'a self, choose: impl Fn() -> Co<'a, T> + Copy + 'a) -> Co<'a, T> {
        let choose = self.c.alloc(choose);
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

    fn new_local(
        &self,
        ident: Ident,
        binding: Option<BindingId>,
        ty: LocalType<'a>,
        kind: LocalKind,
    ) -> u32 {
        let name = match ty {
            LocalType::Plain(ty) => self.c.def(ty),
            LocalType::Quantified(template, args) => self.c.def_polymorphic(template, args),
        };
        let mut locals = self.locals.borrow_mut();
        let index = locals.len() as u32;
        locals.push(Local {
            ident,
            binding,
            name,
            var: self.f.new_var(ident.kind),
            ty,
            kind,
        });
        if let Some(binding) = binding {
            self.names.entities.set(binding, Entity::Local(index));
        }
        index
    }

    #[inline]
    pub fn local(&self, index: u32) -> Local<'a> {
        self.locals.borrow()[index as usize]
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
}

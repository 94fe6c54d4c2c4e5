//! `let`.

mod mixed_groups;
mod outlines;
mod recursion;

use sigla_abbrev::Type;
use sigla_constraint::{Co, Let, Policy, Quantifiers, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Binding, Bindings, Expr};
use sigla_systemf::{self as f, Binder, Term};
use smallvec::SmallVec;

pub(super) use self::mixed_groups::PassedBinders;
use self::mixed_groups::{Claim, is_mixed};
pub(super) use self::recursion::Stored;
use super::annotations::{Quantified, TypeVariables};
use super::patterns::Bound;
use super::variables::{Local, LocalType};
use super::{Context, Rules};
use crate::store::ValueId;

/// How a variable was generalised.
pub(crate) struct Generalised {
    pub var: f::Var,
    pub quantifiers: Quantifiers,
    /// Its type under them.
    pub ty: Type,
}

/// The left side of one binding.
pub(crate) struct Left<'a> {
    pub(super) pattern: Co<'a, f::Pattern>,
    pub(super) ty: LeftType<'a>,
}

/// The binders of a `let`, its left sides and its right sides.
pub(super) type Definitions = (Vec<Binder>, (Vec<f::Pattern>, Vec<Term>));

pub(super) enum LeftType<'a> {
    Plain(Ty<'a>),
    Quantified(Quantified<'a>),
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn let_in(
        &'a self,
        group: &'s Bindings<'s>,
        body: &'s Expr<'s>,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        if let Some(refined) = self.refining_let(group, body, span, ty) {
            return refined;
        }
        let (bindings, _) = self.definitions(group, group.is_match());
        bindings
            .and(self.expr(body, ty))
            .also(self.check_recursion(group))
            .map(move |(bindings, body)| self.f.lets(bindings, body))
    }

    /// An item of a structure, to which the named type variables in it belong.
    pub fn item<T>(&'a self, rule: impl FnOnce() -> T) -> T {
        self.within(
            Context {
                type_variables: TypeVariables::new(self.c),
                ..self.context.get()
            },
            rule,
        )
    }

    /// An expression as an item.
    pub fn evaluation(&'a self, value: &'s Expr<'s>) -> Co<'a, Vec<f::Binding>> {
        let term = self
            .c
            .generalise(Policy::None, |_| self.expr(value, self.c.fresh()));
        term.map(move |term| vec![self.f.binding(f::PatternKind::Any, term)])
    }

    /// A `let` as an item: its constraint, and the variables that it binds.
    pub fn bindings(&'a self, group: &'s Bindings<'s>) -> (Co<'a, Vec<f::Binding>>, &'a [u32]) {
        let (bindings, locals) = self.definitions(group, false);
        (bindings.also(self.check_recursion(group)), locals)
    }

    /// As in OCaml, a local `let` with a constructor in its pattern `is_match`: it is matched like a
    /// case, after the right side is known.
    fn definitions(
        &'a self,
        group: &'s Bindings<'s>,
        is_match: bool,
    ) -> (Co<'a, Vec<f::Binding>>, &'a [u32]) {
        let c = self.c;
        let discipline = self.env.discipline;
        let mut locals: &[u32] = &[];
        let mut claims: &[Option<Claim>] = &[];
        let definitions = c.generalise(Policy::Restricted, |binders| {
            let mut bound = Bound::default();
            let lefts: SmallVec<[_; 1]> = group
                .bindings
                .iter()
                .map(|binding| discipline.left_side(self, binding, group, &mut bound))
                .collect();
            locals = self.finish(bound);
            for &index in locals {
                binders.bind(self.local(index).name);
            }
            if group.recursive && is_mixed(&lefts) {
                let (found, definitions) = self.mixed_group(group, &lefts, locals, binders);
                claims = found;
                return definitions;
            }
            self.plain_group(group, &lefts, is_match, binders)
        });
        let is_mixed = !claims.is_empty();
        let definitions = claims
            .iter()
            .flatten()
            .fold(definitions, |all, &claim| all.also(self.check_claim(claim)));
        let bindings = definitions.and(self.generalised(locals)).map(
            move |((binders, (patterns, terms)), generalised)| {
                discipline.remember(self, &binders, &generalised);
                let rebindings = discipline.rebindings(self, &binders, &generalised);
                let shared = if is_mixed { Vec::new() } else { binders };
                let sides = patterns.into_iter().zip(terms).collect();
                let mut bindings = vec![f::Binding::new(group.recursive, shared, sides)];
                bindings.extend(rebindings);
                bindings
            },
        );
        (bindings, locals)
    }

    /// The inside of a `let` whose right sides are abstracted together.
    fn plain_group(
        &'a self,
        group: &'s Bindings<'s>,
        lefts: &[Left<'a>],
        is_match: bool,
        binders: &mut Let<'a>,
    ) -> Co<'a, Definitions> {
        let c = self.c;
        let sides = group.bindings.iter().zip(lefts);
        let rights = c.all(sides.map(|(binding, left)| self.right_side(binding, left, binders)));
        let patterns = c.all(lefts.iter().map(|left| left.pattern));
        let both = if is_match {
            patterns.and_after(rights)
        } else {
            patterns.and(rights)
        };
        self.abstraction(binders).and(both)
    }

    pub(super) fn right_side(
        &'a self,
        binding: &'s Binding<'s>,
        left: &Left<'a>,
        binders: &mut Let<'a>,
    ) -> Co<'a, Term> {
        let (ty, term) = match left.ty {
            LeftType::Plain(ty) => (ty, self.env.discipline.right_side(self, binding, ty)),
            LeftType::Quantified(quantified) => (
                self.some_instance(quantified),
                self.forall(quantified, &binding.value),
            ),
        };
        binders.bound_term(ty, term)
    }

    /// A module's value has this scheme, whose parameters are the binders.
    pub(super) fn at_scheme(
        &'a self,
        id: ValueId,
        scheme: Type,
        span: Span,
    ) -> Co<'a, (Vec<Binder>, Term)> {
        let c = self.c;
        c.generalise(Policy::None, |binders| {
            let rigid = self.rigid_args(binders, scheme);
            let term = self
                .env
                .discipline
                .value(self, id, span, c.template(scheme, &rigid));
            self.abstraction(binders).and(term)
        })
    }

    /// Emits what lets other code use these values by their schemes alone.
    pub fn export_values(&self, values: &[ValueId]) {
        for &id in values {
            let binding = self.env.discipline.export(self, id);
            self.f.output.borrow_mut().extend(binding);
        }
    }

    /// The variables of a `let`, bound in System F. Its value must be computed before that of any
    /// type inside.
    pub fn abstraction(&'a self, binders: &Let<'a>) -> Co<'a, Vec<Binder>> {
        let bind = move |variable| self.env.discipline.binder(self, variable);
        binders
            .abstraction()
            .map(move |found| found.variables.into_iter().map(bind).collect())
    }

    pub(super) fn generalised(&'a self, locals: &[u32]) -> Co<'a, Vec<Generalised>> {
        let c = self.c;
        if !c.elaborates() {
            return c.compute(Vec::new);
        }
        c.all(
            locals
                .iter()
                .map(|&index| self.generalised_local(self.local(index))),
        )
    }

    fn generalised_local(&'a self, local: Local<'a>) -> Co<'a, Generalised> {
        let solved = self
            .c
            .quantifiers(local.name)
            .and(self.local_type(local.ty));
        solved.map(move |(quantifiers, mut ty)| {
            if let LocalType::Quantified(_, args) = local.ty {
                ty = self.with_declared(ty, args, &quantifiers.declared);
            }
            Generalised {
                var: local.var,
                quantifiers,
                ty,
            }
        })
    }

    /// Only the quantified parameters are left in `ty`, so the other arguments do not matter.
    fn with_declared(&self, ty: Type, args: &[Option<Ty<'a>>], declared: &[Type]) -> Type {
        let mut declared = declared.iter().copied();
        let image = |arg: &Option<Ty>| match arg {
            None => declared.next().unwrap_or(ty),
            Some(_) => ty,
        };
        self.store
            .types
            .substitute(ty, &Vec::from_iter(args.iter().map(image)))
    }
}

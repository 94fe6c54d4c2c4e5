//! `let`.
//!
//! The right sides are abstracted over every variable that any of the names quantifies. A name with fewer quantifiers,
//! or with them in another order, is then bound again to a coercion of itself (Pottier 2014, appendix B).

use sigla_abbrev::Type;
use sigla_constraint::{Co, Let, Policy, Quantifiers, Ty};
use sigla_resolve::{Namespace, ill_founded};
use sigla_syntax::ast::{
    Binding, Bindings, Expr, ExprKind as E, Ident, Label, Pattern, PatternKind as P, TypeExpr, TypeKind,
};
use sigla_systemf::{self as f, Binder, Term};

use super::annotations::{Quantified, TypeVariables};
use super::patterns::Bound;
use super::{Context, LocalKind, LocalType, Rules, loc};
use crate::Code;
use crate::entities::Entity;

/// How a variable was generalised, if it has a quantifier or might lack one: its quantifiers and its type under them.
pub(super) type Generalised = (f::Var, Quantifiers, Type);

/// The left side of one binding.
enum Left<'a> {
    Pattern(Ty<'a>),
    Quantified(Quantified<'a>),
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn let_in(&'a self, group: &'s Bindings<'s>, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (bindings, locals) = self.bindings(group);
        bindings
            .and(self.with_locals(locals, || self.expr(body, ty)))
            .map(move |(bindings, body)| self.f.lets(bindings, body))
    }

    /// An item of a structure, to which the named type variables in it belong.
    pub fn item<T>(&'a self, rule: impl FnOnce() -> T) -> T {
        self.within(Context { type_variables: TypeVariables::new(self.c), ..self.context.get() }, rule)
    }

    /// An expression as an item.
    pub fn evaluation(&'a self, value: &'s Expr<'s>) -> Co<'a, Vec<f::Binding>> {
        let term = self.c.generalise(Policy::None, |_| self.expr(value, self.c.fresh()));
        term.map(move |term| vec![self.f.binding(f::PatternKind::Any, term)])
    }

    pub fn bindings(&'a self, group: &'s Bindings<'s>) -> (Co<'a, Vec<f::Binding>>, &'a [u32]) {
        let (c, mut locals) = (self.c, &[][..]);

        let definitions = c.generalise(Policy::Restricted, |binders| {
            let mut bound = Bound::default();
            let lefts: smallvec::SmallVec<[_; 1]> =
                group.bindings.iter().map(|binding| self.left_side(binding, group, &mut bound)).collect();
            locals = self.finish(bound);
            locals.iter().for_each(|&index| binders.bind(self.local(index).name));
            let rights = self.with_locals(if group.recursive { locals } else { &[] }, || {
                c.all(
                    group.bindings.iter().zip(&lefts).map(|(binding, left)| self.right_side(binding, &left.1, binders)),
                )
            });
            let patterns = c.all(lefts.iter().map(|left| left.0));
            // As in OCaml, a pattern with a constructor is matched like a case, after the right side is known.
            let matched = matches!(group.bindings, [only] if !group.recursive && has_constructor(&only.pattern));
            self.abstraction(binders).and(if matched { patterns.and_after(rights) } else { patterns.and(rights) })
        });
        let definitions = if group.recursive { definitions.also(self.check_recursion(group)) } else { definitions };
        let bindings =
            definitions.and(self.generalised(locals)).map(move |((binders, (patterns, terms)), generalised)| {
                self.remember_schemes(&binders, &generalised);
                let coercions = self.coercions(&binders, &generalised);
                let mut bindings =
                    vec![f::Binding::new(group.recursive, binders, patterns.into_iter().zip(terms).collect())];
                bindings.extend(coercions);
                bindings
            });
        (bindings, locals)
    }

    fn left_side(
        &'a self,
        binding: &'s Binding<'s>,
        group: &Bindings,
        bound: &mut Bound,
    ) -> (Co<'a, f::Pattern>, Left<'a>) {
        if let Some((name, annotation)) = quantified_variable(&binding.pattern).filter(|_| !self.cx.options.mlf) {
            let quantified = self.quantified(annotation);
            let pattern = self.bind_variable(
                name,
                LocalType::Quantified(quantified.template, quantified.args),
                LocalKind::Ordinary,
                bound,
            );
            return (
                quantified.links.then(pattern).map(move |(var, ty)| self.f.pattern(f::PatternKind::Var(var, ty))),
                Left::Quantified(quantified),
            );
        }
        let ty = self.c.fresh();
        let pattern = self.pattern(&binding.pattern, ty, None, bound);
        let mutual = !self.cx.options.mlf && group.recursive && group.bindings.len() > 1;
        (
            if mutual { pattern.also(self.outline(&binding.value, ty).at(loc(binding.value.span))) } else { pattern },
            Left::Pattern(ty),
        )
    }

    fn right_side(&'a self, binding: &'s Binding<'s>, left: &Left<'a>, binders: &mut Let<'a>) -> Co<'a, Term> {
        let own = variable(&binding.pattern);
        self.defining.borrow_mut().extend(own);
        let (ty, term) = match *left {
            Left::Pattern(ty)
                if let P::Annotated(_, &TypeExpr { kind: TypeKind::ForallAbstract(names, stated), .. }) =
                    binding.pattern.kind =>
            {
                (ty, self.abstracted(names, Some(stated), &binding.value, ty))
            }
            Left::Pattern(ty) if matches!(binding.pattern.kind, P::Annotated(..)) => {
                (ty, self.argument(&binding.value, ty))
            }
            Left::Pattern(ty) => (ty, self.bound_expr(&binding.value, ty)),
            Left::Quantified(quantified) => (self.some_instance(quantified), self.forall(quantified, &binding.value)),
        };
        own.inspect(|_| _ = self.defining.borrow_mut().pop());
        binders.bound_term(ty, term)
    }

    /// This waits for the solver, which tells the applications that leave out an argument.
    fn check_recursion(&'a self, group: &'s Bindings<'s>) -> Co<'a, ()> {
        for binding in group.bindings.iter().filter(|binding| variable(&binding.pattern).is_none()) {
            self.cx.error(Code::Recursion, binding.pattern.span, "`let rec` can define only variables");
        }
        self.inspect(move || {
            if let Some(span) = ill_founded(self.cx.arena, group, &|function| self.partial.borrow().contains(&function))
            {
                let diagnostic = self.cx.diagnostic(
                    Code::Recursion,
                    span,
                    "this could use a value of the `let rec` before it is built",
                );
                self.cx.report(
                    diagnostic
                        .note("use those values only under `fun` or `lazy`, or as parts of a constructor or record"),
                );
            }
            self.c.pure(())
        })
    }

    /// The labels and the result's constructor that a function visibly has, for its siblings to rely on.
    pub(super) fn outline(&'a self, mut value: &Expr, mut ty: Ty<'a>) -> Co<'a, ()> {
        let (c, mut known) = (self.c, self.c.pure(()));
        loop {
            let (label, body) = match value.kind {
                E::Fun(param, body) => (param.label, body),
                E::Function([first, ..]) => (Label::None, &first.body),
                E::Annotated(_, TypeExpr { kind: TypeKind::Apply(sigla_syntax::ast::Path::Name(name), args), .. }) => {
                    return match self.cx.scope.borrow().lookup(Namespace::Type, name.kind) {
                        Some(Entity::Type(ctor)) if self.cx.types.written_arity(ctor) == args.len() => {
                            known.then(c.equal(ty, c.apply(ctor, self.fresh_list(args.len()))))
                        }
                        _ => known,
                    };
                }
                _ => return known,
            };
            let (param, result) = (c.fresh(), c.fresh());
            let param =
                if let Label::Optional(_) = label { c.apply(self.cx.predefined.option, &[param]) } else { param };
            (known, value, ty) = (known.then(c.equal(ty, self.arrow(label, param, result))), body, result);
        }
    }

    /// The variables of a `let`, bound in System F. Its value must be computed before that of any type inside.
    pub fn abstraction(&'a self, binders: &Let<'a>) -> Co<'a, Vec<Binder>> {
        let bind = move |variable| {
            if self.cx.options.mlf { self.bounded_variable(variable) } else { self.cx.abstract_variable(variable) }
        };
        binders.abstraction().map(move |found| found.variables.into_iter().map(bind).collect())
    }

    /// Under MLF each use is coerced from the whole abstraction, so no name is bound again.
    pub(super) fn remember_schemes(&self, binders: &[Binder], generalised: &[Generalised]) {
        generalised
            .iter()
            .filter(|_| self.cx.options.mlf)
            .for_each(|(var, _, ty)| self.remember_scheme(*var, binders, *ty));
    }

    pub(super) fn generalised(&'a self, locals: &[u32]) -> Co<'a, Vec<Generalised>> {
        let c = self.c;
        c.all(locals.iter().filter(|_| c.elaborates()).map(|&index| {
            let local = self.local(index);
            c.quantifiers(local.name).and(self.local_type(local.ty)).map(move |(quantifiers, ty)| {
                let mut own = quantifiers.declared.iter();
                let LocalType::Quantified(_, args) = local.ty else { return (local.var, quantifiers, ty) };
                // Only the quantified parameters are left in `ty`, so the other arguments do not matter.
                let args: Vec<Type> =
                    args.iter().map(|arg| arg.map_or_else(|| own.next().copied(), |_| None).unwrap_or(ty)).collect();
                (local.var, quantifiers, self.cx.types.substitute(ty, &args))
            })
        }))
    }

    /// For each variable whose quantifiers are not the binders: `let x = fun @[quantifiers] -> x @[binders]`.
    pub(super) fn coercions(&self, binders: &[Binder], generalised: &[Generalised]) -> Vec<f::Binding> {
        let (cx, f) = (self.cx, self.f);
        let variable = |ty: Type| cx.f_variable(self.lower(ty)).map(|var| Binder::new(var, None));
        let coercion = |(var, quantifiers, ty): &Generalised| {
            // A declared quantifier that occurs only as a phantom may not be among the name's, and then stays arbitrary.
            let declared = quantifiers.declared.iter().map(|&own| match quantifiers.all.contains(&own) {
                true => variable(own).unwrap_or_else(|| cx.abstract_variable(own)),
                false => Binder::new(f.program.borrow_mut().types_mut().new_var(), None),
            });
            let given: Vec<Binder> = binders.iter().copied().chain(declared).collect();
            let wanted: Vec<Binder> = quantifiers.all.iter().filter_map(|&quantifier| variable(quantifier)).collect();
            if given == wanted {
                return None;
            }
            let (body, arbitrary, kept) = (
                self.lower(*ty),
                cx.arbitrary(sigla_abbrev::Sort::TYPE),
                hashbrown::HashSet::<_>::from_iter(wanted.iter().map(|b| b.var)),
            );
            let args = given.iter().map(|binder| {
                if kept.contains(&binder.var) { f.program.borrow_mut().types_mut().var(binder.var) } else { arbitrary }
            });
            let term = f.ty_app(f.var(*var), args.collect());
            Some(f::Binding::new(false, wanted, vec![(f.pattern(f::PatternKind::Var(*var, body)), term)]))
        };
        generalised.iter().filter(|_| !cx.options.mlf).filter_map(coercion).collect()
    }
}

fn variable(mut pattern: &Pattern) -> Option<Ident> {
    while let P::Annotated(inner, _) = pattern.kind {
        pattern = inner;
    }
    if let P::Var(name) = pattern.kind { Some(name) } else { None }
}

fn quantified_variable<'s>(pattern: &Pattern<'s>) -> Option<(Ident, &'s TypeExpr<'s>)> {
    match pattern.kind {
        P::Annotated(
            &Pattern { kind: P::Var(name), .. },
            ty @ TypeExpr { kind: TypeKind::Forall(..) | TypeKind::ForallAbstract(..), .. },
        ) => Some((name, ty)),
        _ => None,
    }
}

fn has_constructor(pattern: &Pattern) -> bool {
    sigla_abbrev::deep(|| match pattern.kind {
        P::Construct(..) | P::List(_) => true,
        P::Tuple(parts) | P::Or(parts) | P::Array(parts) => parts.iter().any(has_constructor),
        P::Record(fields) => fields.iter().any(|field| has_constructor(&field.1)),
        P::Alias(inner, _) | P::Annotated(inner, _) | P::Lazy(inner) | P::Open(_, inner) => has_constructor(inner),
        _ => false,
    })
}

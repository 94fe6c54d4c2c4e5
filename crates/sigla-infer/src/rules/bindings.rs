//! `let`.

use sigla_abbrev::Type;
use sigla_constraint::{Co, Let, Policy, Quantifiers, Ty};
use sigla_resolve::{Namespace, Origin, ill_founded};
use sigla_syntax::Arena;
use sigla_syntax::ast::{
    Binding, Bindings, Expr, ExprKind as E, Label, Path, Pattern, PatternKind as P, TypeExpr,
    TypeKind,
};
use sigla_systemf::{self as f, Binder, Term};
use smallvec::SmallVec;

use super::annotations::{Quantified, TypeVariables};
use super::patterns::Bound;
use super::{Context, LocalType, Rules};
use crate::diagnostic::Code;
use crate::store::Entity;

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

pub(super) enum LeftType<'a> {
    Plain(Ty<'a>),
    Quantified(Quantified<'a>),
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn let_in(
        &'a self,
        group: &'s Bindings<'s>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (bindings, _) = self.bindings(group);
        bindings
            .and(self.expr(body, ty))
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

    /// The constraint, and the variables that it binds.
    pub fn bindings(&'a self, group: &'s Bindings<'s>) -> (Co<'a, Vec<f::Binding>>, &'a [u32]) {
        let c = self.c;
        let discipline = self.env.discipline;
        let mut locals: &[u32] = &[];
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
            let rights = c.all(
                group
                    .bindings
                    .iter()
                    .zip(&lefts)
                    .map(|(binding, left)| self.right_side(binding, left, binders)),
            );
            let patterns = c.all(lefts.iter().map(|left| left.pattern));
            // As in OCaml, a pattern with a constructor is matched like a case, after the right
            // side is known.
            let is_matched = match group.bindings {
                [only] => !group.recursive && has_constructor(&only.pattern),
                _ => false,
            };
            let both = if is_matched {
                patterns.and_after(rights)
            } else {
                patterns.and(rights)
            };
            self.abstraction(binders).and(both)
        });
        let definitions = if group.recursive {
            definitions.also(self.check_recursion(group))
        } else {
            definitions
        };
        let bindings = definitions.and(self.generalised(locals)).map(
            move |((binders, (patterns, terms)), generalised)| {
                discipline.remember(self, &binders, &generalised);
                let rebindings = discipline.rebindings(self, &binders, &generalised);
                let mut bindings = vec![f::Binding::new(
                    group.recursive,
                    binders,
                    patterns.into_iter().zip(terms).collect(),
                )];
                bindings.extend(rebindings);
                bindings
            },
        );
        (bindings, locals)
    }

    fn right_side(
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

    /// This waits for the solver, which tells the applications that leave out an argument.
    fn check_recursion(&'a self, group: &'s Bindings<'s>) -> Co<'a, ()> {
        for binding in group
            .bindings
            .iter()
            .filter(|binding| !is_variable(&binding.pattern))
        {
            self.report.error(
                Code::Recursion,
                binding.pattern.span,
                "`let rec` can define only variables",
            );
        }
        self.inspect(move || {
            let is_partial = |function| self.partial.borrow().contains(&function);
            if let Some(span) = ill_founded(&Arena::sharing(self.store.symbols), group, &is_partial)
            {
                let diagnostic = self.report.diagnostic(
                    Code::Recursion,
                    span,
                    "this could use a value of the `let rec` before it is built",
                );
                self.report.report(diagnostic.note(
                    "use those values only under `fun` or `lazy`, \
                     or as parts of a constructor or record",
                ));
            }
            self.c.pure(())
        })
    }

    /// The labels and the result's constructor that a function visibly has, for its recursive uses
    /// to rely on.
    pub(super) fn outline(&'a self, mut value: &Expr, mut ty: Ty<'a>) -> Co<'a, ()> {
        let c = self.c;
        let mut known = self.c.pure(());
        loop {
            let (label, body) = match value.kind {
                E::Fun(param, body) => (param.label, body),
                E::Function([first, ..]) => (Label::None, &first.body),
                E::Annotated(
                    _,
                    TypeExpr {
                        kind: TypeKind::Apply(path, args),
                        ..
                    },
                ) => {
                    return match self.outer_type(path) {
                        Some(Entity::Type(ctor))
                            if self.store.types.written_arity(ctor) == args.len() =>
                        {
                            known.then(c.equal(ty, c.apply(ctor, self.fresh_list(args.len()))))
                        }
                        _ => known,
                    };
                }
                _ => return known,
            };
            let param = c.fresh();
            let result = c.fresh();
            let param = if let Label::Optional(_) = label {
                c.apply(self.store.predefined.option, &[param])
            } else {
                param
            };
            (known, value, ty) = (
                known.then(c.equal(ty, self.arrow(label, param, result))),
                body,
                result,
            );
        }
    }

    /// The type that a path names, unless the function itself has yet to introduce its first name.
    fn outer_type(&self, path: &Path) -> Option<Entity> {
        let Some(Path::Name(first)) =
            std::iter::successors(Some(path), |path| path.qualifier()).last()
        else {
            return None;
        };
        let id = self.names.resolution.meaning(first)?;
        if self
            .names
            .resolution
            .binding(id)
            .is_none_or(|binding| binding.origin() == Origin::Written)
        {
            self.names.known(id)?;
        }
        self.names.peek(Namespace::Type, path)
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
        c.all(locals.iter().map(|&index| {
            let local = self.local(index);
            c.quantifiers(local.name)
                .and(self.local_type(local.ty))
                .map(move |(quantifiers, mut ty)| {
                    if let LocalType::Quantified(_, args) = local.ty {
                        // Only the quantified parameters are left in `ty`, so the other arguments
                        // do not matter.
                        let mut own = quantifiers.declared.iter().copied();
                        let args: Vec<Type> = args
                            .iter()
                            .map(|arg| {
                                if arg.is_none() {
                                    own.next().unwrap_or(ty)
                                } else {
                                    ty
                                }
                            })
                            .collect();
                        ty = self.store.types.substitute(ty, &args);
                    }
                    Generalised {
                        var: local.var,
                        quantifiers,
                        ty,
                    }
                })
        }))
    }
}

fn is_variable(mut pattern: &Pattern) -> bool {
    while let P::Annotated(inner, _) = pattern.kind {
        pattern = inner;
    }
    matches!(pattern.kind, P::Var(_))
}

fn has_constructor(pattern: &Pattern) -> bool {
    sigla_abbrev::deep(|| match pattern.kind {
        P::Construct(..) | P::List(_) => true,
        P::Tuple(parts) | P::Or(parts) | P::Array(parts) => parts.iter().any(has_constructor),
        P::Record(fields) => fields.iter().any(|(_, inner)| has_constructor(inner)),
        P::Alias(inner, _) | P::Annotated(inner, _) | P::Lazy(inner) | P::Open(_, inner) => {
            has_constructor(inner)
        }
        _ => false,
    })
}

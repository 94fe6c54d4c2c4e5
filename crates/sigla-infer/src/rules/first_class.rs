//! What `--mlf` adds to the rules, which are otherwise shared with ML.
//!
//! An expression that builds a type of its own is a generalisation node: it is checked as `let x = e in x`. The use of
//! a name stays as polymorphic as its context allows, and elaborates to a coercion from its scheme to its final type.

use sigla_abbrev::{Shape, Sort, Type};
use sigla_constraint::{Co, Let, Policy, Purpose, Ty};
use sigla_mlf::Step;
use sigla_syntax::ast::{Expr, ExprKind as E, Ident, Label, TypeExpr};
use sigla_systemf::{self as f, Binder, Coercion, Term, TermKind};

use super::suspicion::Part;
use super::{Local, LocalType, Rules, loc};
use crate::entities::{Id, Value, ValueCode};

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn first_class(&'a self, e: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let c = self.c;
        match e.kind {
            E::Object(_) | E::Send(..) | E::Override(_) => self.unsupported(e.span, "under --mlf, objects"),
            E::LetModule(..) => self.unsupported(e.span, "under --mlf, module definitions"),
            E::Fun(param, _) if param.label != Label::None => self.unsupported(e.span, "under --mlf, labels"),
            E::Apply(_, args) if args.iter().any(|arg| arg.0 != Label::None) => {
                self.unsupported(e.span, "under --mlf, labels")
            }
            E::NewType(name, body) => self.abstracted(std::slice::from_ref(name), None, body, ty),
            // The type expected still chooses the constructor or the fields.
            E::Construct(..) | E::Record(..) => self.generalised_expr(ty, |_, own| {
                let hint = self.inspect(move || {
                    let head =
                        c.head(ty).filter(|&head| self.cx.decl(head).is_some_and(|decl| !decl.positions.is_empty()));
                    c.optional(
                        head.map(|head| {
                            c.equal(own, c.apply(head, self.fresh_list(self.cx.types.written_arity(head))))
                        }),
                    )
                });
                hint.then(self.form(e, own))
            }),
            E::Fun(..)
            | E::Function(_)
            | E::Apply(..)
            | E::Tuple(_)
            | E::List(_)
            | E::Array(_)
            | E::Field(..)
            | E::Lazy(_)
            | E::Annotated(..)
            | E::LetOperator(..) => self.generalised_expr(ty, |_, own| self.form(e, own)),
            _ => self.form(e, ty),
        }
    }

    /// The right side of a `let`, which is a generalisation node already.
    pub(super) fn bound_expr(&'a self, e: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let plain = match e.kind {
            E::Fun(param, _) => param.label == Label::None,
            kind => matches!(kind, E::Function(_) | E::Tuple(_) | E::List(_) | E::Construct(..) | E::Record(..)),
        };
        if plain && self.cx.options.mlf {
            self.place(Part::Other, e, ty, |ty| self.form(e, ty))
        } else {
            self.expr(e, ty)
        }
    }

    fn generalised_expr(&'a self, ty: Ty<'a>, rule: impl FnOnce(&mut Let<'a>, Ty<'a>) -> Co<'a, Term>) -> Co<'a, Term> {
        let (c, mut result) = (self.c, None);
        let inner = c.generalise(Policy::Restricted, |binders| {
            let own = c.fresh();
            binders.bind(*result.insert(c.def(own)));
            let term = rule(binders, own);
            self.abstraction(binders).and(binders.bound_term(own, term)).and(c.decode(own))
        });
        let Some(result) = result else { return self.hole() };
        inner.also(c.instance(result, ty)).and(c.decode(ty)).map(move |(((binders, term), own), target)| {
            let source = self.source_type(&binders, own);
            self.coerced(self.f.ty_abs(binders, term), source, target)
        })
    }

    /// `fun (type a) -> e`, and the right side of `let f : type a. t = e`.
    pub(super) fn abstracted(
        &'a self,
        names: &[Ident],
        stated: Option<&'s TypeExpr<'s>>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        self.cx.scoped(|| {
            self.generalised_expr(ty, |binders, own| {
                names.iter().for_each(|name| _ = self.abstract_type(binders, name.kind));
                let stated = stated
                    .map(|stated| self.annotation(stated))
                    .map(|(stated, links)| links.then(self.c.equal(own, stated)));
                self.c.optional(stated).then(self.bound_expr(body, own))
            })
        })
    }

    /// One argument at a time, since each result may be polymorphic and need instantiating.
    pub(super) fn curried(&'a self, function: &'s Expr<'s>, args: &'s [(Label, Expr<'s>)], ty: Ty<'a>) -> Co<'a, Term> {
        let (c, [earlier @ .., (_, last)]) = (self.c, args) else { return self.hole() };
        let (param, result) = (c.fresh(), c.fresh());
        let callee = self.arrow(Label::None, param, result);
        let head = match earlier {
            [] => self.expr_as(Part::Callee, function, callee),
            _ => self
                .generalised_expr(callee, |_, own| sigla_abbrev::deep(|| self.curried(function, earlier, own)))
                .at(loc(function.span)),
        };
        head.and(self.expr(last, param))
            .also(c.equal(ty, result).then(c.effect()))
            .map(move |(function, arg)| self.f.apply(function, vec![arg]))
    }

    /// The type of an annotated variable. Each use gets its own copy, and so may instantiate the quantifiers in it.
    pub(super) fn copied_annotation(&'a self, written: &TypeExpr) -> Option<(LocalType<'a>, Ty<'a>, Co<'a, ()>)> {
        let found = self.cx.options.mlf.then(|| self.quantified(written))?;
        Some((LocalType::Quantified(found.template, found.args), self.some_instance(found), found.links))
    }

    pub(super) fn use_local(&'a self, local: Local<'a>, ty: Ty<'a>) -> Co<'a, Term> {
        let c = self.c;
        c.instance(local.name, ty).then(self.local_type(local.ty)).and(c.decode(ty)).map(move |(own, target)| {
            let generalised = self.f.schemes.borrow().get(&local.var).copied();
            self.coerced(self.f.var(local.var), generalised.unwrap_or(own), target)
        })
    }

    pub(super) fn use_value(&'a self, id: Id<Value>, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, cx, value) = (self.c, self.cx, &self.cx.values[id]);
        c.instance_of(value.scheme, ty).then(c.decode(ty)).map(move |target| {
            let generalised = if let ValueCode::Bound(var) = value.code.get() {
                self.f.schemes.borrow().get(&var).copied()
            } else {
                None
            };
            let source = generalised.map_or_else(
                || cx.quantify_params(value.scheme),
                |scheme| cx.solver.resolve(scheme, Purpose::Elaborate),
            );
            self.coerced(cx.value_term(id, &|variable| c.is_weak(variable)), source, target)
        })
    }

    /// Remembers the System F type that a `let` has given a variable.
    pub(super) fn remember_scheme(&self, var: f::Var, binders: &[Binder], ty: Type) {
        let scheme = self.source_type(binders, ty);
        self.f.schemes.borrow_mut().insert(var, scheme);
    }

    fn source_type(&self, binders: &[Binder], body: Type) -> Type {
        let (types, poly) = (&self.cx.types, self.cx.predefined.poly);
        binders.iter().enumerate().rfold(body, |body, (position, binder)| {
            let (variable, fresh) = (self.f.origins.borrow()[&binder.var], poly.outer_variable(types, position));
            poly.forall(types, fresh, self.bound(variable), poly.replace(types, body, variable, fresh))
        })
    }

    /// A variable of the engine with its bound, as a binder of System F.
    pub(super) fn bounded_variable(&self, variable: Type) -> Binder {
        let bound = self.bound(variable).map(|bound| self.lower(bound));
        let var = self.cx.abstract_variable(variable).var;
        self.f.origins.borrow_mut().insert(var, variable);
        Binder::new(var, bound)
    }

    fn bound(&self, variable: Type) -> Option<Type> {
        if let Shape::Var(id) = self.cx.types.shape(variable) { self.c.bound(id) } else { None }
    }

    fn coerced(&self, term: Term, source: Type, target: Type) -> Term {
        let steps =
            self.cx.predefined.poly.instantiation(&self.cx.types, source, target, &|variable| self.c.bound(variable));
        let plain = |step: &Step| {
            if let Step::Apply(ty, inner) = step
                && inner.is_empty()
            {
                Some(*ty)
            } else {
                None
            }
        };
        let has_bounds = std::iter::successors(Some(source), |&ty| {
            Some(self.cx.predefined.poly.hidden_quantifier(&self.cx.types, ty)?.body)
        })
        .any(|ty| {
            self.cx.predefined.poly.hidden_quantifier(&self.cx.types, ty).is_some_and(|found| found.bound.is_some())
        });
        match steps.iter().map(plain).collect::<Option<Vec<Type>>>().filter(|args| args.is_empty() || !has_bounds) {
            Some(args) => self.f.ty_app(term, self.lower_all(args)),
            None => self.f.term(TermKind::Coerce(term, self.lower_steps(steps))),
        }
    }

    fn lower_steps(&self, steps: Vec<Step>) -> Box<[Coercion]> {
        let lower = |step: Step| match step {
            Step::Apply(ty, inner) => Some(Coercion::Apply(self.lower(ty), self.lower_steps(inner))),
            Step::Hide(variable) => self.cx.f_variable(self.lower(variable)).map(Coercion::Hide),
            Step::Under(variable, bound, inner) => {
                let binder =
                    Binder::new(self.cx.f_variable(self.lower(variable))?, bound.map(|bound| self.lower(bound)));
                Some(Coercion::Under(binder, self.lower_steps(inner)))
            }
            _ => None,
        };
        sigla_abbrev::deep(|| steps.into_iter().filter_map(lower).collect())
    }
}

impl crate::checker::Checker<'_> {
    pub fn is_polytype(&self, ty: Type) -> bool {
        self.predefined.poly.hidden_quantifier(&self.types, ty).is_some()
    }

    /// An ML scheme, with a quantifier for each parameter.
    fn quantify_params(&self, scheme: Type) -> Type {
        let (types, poly) = (&self.types, self.predefined.poly);
        let variables: Vec<Type> =
            (0..types.params_needed(scheme)).map(|position| poly.outer_variable(types, position)).collect();
        variables
            .iter()
            .rfold(types.substitute(scheme, &variables), |body, &variable| poly.forall(types, variable, None, body))
    }

    /// What a library's type has that `--mlf` does not cover.
    pub fn beyond_mlf(&self, scheme: Type) -> Option<&'static str> {
        let mut found = None;
        self.types.walk(scheme, |part| {
            if let Shape::Apply(ctor, _) = self.types.shape(part) {
                let head = self.types.head(ctor);
                found = found
                    .or(self.arrow_label(head).filter(|&label| label != Label::None).map(|_| "under --mlf, labels"));
                found = found.or((head == self.predefined.object || self.types.sort(part) != Sort::TYPE)
                    .then_some("under --mlf, objects"));
            }
            true
        });
        found
    }
}

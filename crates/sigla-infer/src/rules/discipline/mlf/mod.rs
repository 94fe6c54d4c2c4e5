//! MLF: first-class polymorphism.
//!
//! An expression that builds a type of its own is a generalisation node: it is checked as
//! `let x = e in x`. The use of a name stays as polymorphic as its context allows.

mod coercions;
mod types;

use std::rc::Rc;

use sigla_abbrev::{Shape, Sort, Type, Types, deep};
use sigla_constraint::{Backend, Co, Let, Policy, Purpose, Solver, Ty};
use sigla_mlf::Graph;
use sigla_syntax::Span;
use sigla_syntax::ast::{
    Binding, Bindings, Expr, ExprKind as E, Ident, Label, Path, PatternKind as P, TypeExpr,
    TypeKind,
};
use sigla_systemf::{self as f, Binder, Term};

use self::coercions::{Schemes, coerced};
use super::Discipline;
use crate::diagnostic::loc;
use crate::errors::traced::ParameterUse;
use crate::options::Options;
use crate::rules::Rules;
use crate::rules::bindings::{Generalised, Left, LeftType};
use crate::rules::functions::Callee;
use crate::rules::patterns::Bound;
use crate::rules::suspicion::{Part, cost};
use crate::rules::variables::{Local, LocalKind};
use crate::store::{Predefined, Store, ValueId};
use crate::types::Grammar;

const LABELS: &str = "under --mlf, labels";
pub(super) const OBJECTS: &str = "under --mlf, objects";
/// The uses of the parameters that have no annotation, for messages.
#[derive(Default)]
pub(in crate::rules) struct ParameterUses(Vec<ParameterUse>);

#[derive(Default)]
pub(super) struct Mlf {
    schemes: Schemes,
}

impl Discipline for Mlf {
    fn solver(
        &self,
        types: &Rc<Types>,
        predefined: &Predefined,
        _: sigla_solver::Options,
        options: &Options,
    ) -> Solver {
        Solver::new(Graph::new(Rc::clone(types), predefined.poly).node_limit(options.graph_limit))
    }

    fn refuses_file(&self, options: &Options) -> Option<&'static str> {
        options.rectypes.then_some("under --mlf, cyclic types")
    }

    fn comparer(&self, types: &Rc<Types>, predefined: &Predefined) -> Option<Box<dyn Backend>> {
        Some(Box::new(Graph::new(Rc::clone(types), predefined.poly)))
    }

    fn coercion<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        id: ValueId,
        scheme: Type,
        span: Span,
    ) -> Co<'a, Term> {
        let term = rules.c.compute(move || self.at_scheme(rules, id, scheme));
        rules.at_scheme(id, scheme, span).then(term)
    }

    /// No substitution reaches into the bound of a weak variable. So the variable becomes an instance of
    /// its bound, as it would have been in ML.
    fn settle<'a, 's>(&'s self, rules: &'a Rules<'a, 's>, id: ValueId) -> Option<Co<'a, ()>> {
        let (c, store) = (rules.c, rules.store);
        let (types, poly) = (&store.types, store.predefined.poly);
        let weak = poly.quantifier(
            types,
            rules
                .env
                .solver
                .resolve(store.value(id).scheme, Purpose::Show),
        )?;
        let (Shape::Var(_), Some(mut body)) = (types.shape(weak.variable), weak.bound) else {
            return None;
        };
        let mut count = 0;
        while let Some(inner) = poly.hidden_quantifier(types, body) {
            body = poly.replace(types, inner.body, inner.variable, types.param(count));
            count += 1;
        }
        Some(c.equal(
            c.template(weak.variable, &[]),
            c.template(body, rules.fresh_list(count)),
        ))
    }

    /// A later definition may yet instantiate the bound of a weak variable.
    fn elaborates_late(&self) -> bool {
        true
    }

    fn copies_annotations(&self) -> bool {
        true
    }

    fn expr<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        e: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        match e.kind {
            E::Object(_) | E::Send(..) | E::Override(_) => rules.unsupported(e.span, OBJECTS),
            E::Variant(..) | E::Coerce(..) | E::New(_) | E::Pack(_)
                if let Some(what) = self.refuses_rows() =>
            {
                rules.unsupported(e.span, what)
            }
            E::Fun(param, _) if param.label != Label::None => rules.unsupported(e.span, LABELS),
            E::Apply(_, args) if args.iter().any(|&(label, _)| label != Label::None) => {
                rules.unsupported(e.span, LABELS)
            }
            E::NewType(name, body) => {
                self.abstracted(rules, std::slice::from_ref(name), None, body, ty)
            }
            E::Construct(..) | E::Record(..) => self.generalised(rules, ty, |_, own| {
                same_head(rules, ty, own).then(rules.form(e, own))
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
            | E::LetOperator(..) => self.generalised(rules, ty, |_, own| rules.form(e, own)),
            _ => rules.form(e, ty),
        }
    }

    fn argument<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        part: Part,
        e: &'s Expr<'s>,
        wanted: Ty<'a>,
    ) -> Co<'a, Term> {
        rules.expr_as(part, e, wanted)
    }

    fn application<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        function: &'s Expr<'s>,
        args: &'s [(Label, Expr<'s>)],
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let callee = rules.callee(function);
        match rules.raised(callee, args) {
            Some(exception) => rules.raise(exception, ty),
            None if rules.short_circuit(callee, args.len()).is_some() => {
                rules.application(callee, args, ty)
            }
            None => self.curried(rules, callee, args, ty),
        }
    }

    fn local<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        local: Local<'a>,
        path: &Path,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = rules.c;
        if local.kind == LocalKind::Parameter {
            rules
                .state
                .parameter_uses
                .borrow_mut()
                .0
                .push(ParameterUse {
                    used: path.span(),
                    parameter: local.ident.span,
                });
        }
        c.instance(local.name, ty)
            .then(rules.local_type(local.ty))
            .and(c.decode(ty))
            .map(move |(own, target)| {
                coerced(
                    rules,
                    rules.f.var(local.var),
                    self.schemes.get(local.var).unwrap_or(own),
                    target,
                )
            })
    }

    fn value<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        id: ValueId,
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = rules.c;
        let value = rules.store.value(id);
        if value.home != rules.store.root
            && let Some(what) = not_covered(rules.store, value.scheme)
        {
            return rules.unsupported(span, what);
        }
        c.instance_of(value.scheme, ty)
            .then(c.decode(ty))
            .map(move |target| {
                let source = self.schemes.of_value(rules, id);
                coerced(
                    rules,
                    rules.f.value_term(id, &|variable| c.is_weak(variable)),
                    source,
                    target,
                )
            })
    }

    fn left_side<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        binding: &'s Binding<'s>,
        _: &Bindings,
        bound: &mut Bound,
    ) -> Left<'a> {
        let ty = rules.c.fresh();
        Left {
            pattern: rules.left_pattern(&binding.pattern, binding.pattern.span, ty, bound),
            ty: LeftType::Plain(ty),
        }
    }

    fn right_side<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        binding: &'s Binding<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        match binding.pattern.kind {
            P::Annotated(
                _,
                &TypeExpr {
                    kind: TypeKind::ForallAbstract(names, stated),
                    ..
                },
            ) => self.abstracted(rules, names, Some(stated), &binding.value, ty),
            P::Annotated(..) => rules.expr(&binding.value, ty),
            _ => bound_expr(rules, &binding.value, ty),
        }
    }

    fn binder(&self, rules: &Rules, variable: Type) -> Binder {
        self.schemes.binder(rules, variable)
    }

    fn remember(&self, rules: &Rules, binders: &[Binder], generalised: &[Generalised]) {
        for &Generalised { var, ty, .. } in generalised {
            self.schemes
                .set(var, self.schemes.quantified(rules, binders, ty));
        }
    }

    /// Each use is coerced from the whole abstraction, so no name is bound again.
    fn rebindings(&self, _: &Rules, _: &[Binder], _: &[Generalised]) -> Vec<f::Binding> {
        Vec::new()
    }

    fn forget_code(&self) {
        self.schemes.clear();
    }

    /// Others know only its scheme, and not the abstraction that it is part of.
    fn export(&self, rules: &Rules, id: ValueId) -> Option<f::Binding> {
        let f = rules.f;
        self.schemes.get(f.bound_var(id)?)?;
        let value = rules.store.value(id);
        let term = self.at_scheme(rules, id, value.scheme);
        let exported = f.new_var(value.name);
        f.bind_value(id, exported);
        Some(f.binding(f::PatternKind::Bind(exported), term))
    }
}

impl Mlf {
    /// The term for a module's value, at a scheme that is an instance of its own.
    fn at_scheme(&self, rules: &Rules, id: ValueId, scheme: Type) -> Term {
        let (store, f) = (rules.store, rules.f);
        let scheme = rules.env.solver.resolve(scheme, Purpose::Elaborate);
        // A parameter may have become a phantom, for which no step would introduce a quantifier.
        let count = store.types.params_needed(scheme);
        let variables: Vec<Type> = (0..count)
            .map(|_| store.predefined.poly.variable(&store.types))
            .collect();
        let binders = variables
            .iter()
            .map(|&variable| f.abstract_variable(variable))
            .collect();
        let target = store.types.substitute(scheme, &variables);
        let term = f.value_term(id, &rules.weak());
        f.ty_abs(
            binders,
            coerced(rules, term, self.schemes.of_value(rules, id), target),
        )
    }

    fn generalised<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        ty: Ty<'a>,
        rule: impl FnOnce(&mut Let<'a>, Ty<'a>) -> Co<'a, Term>,
    ) -> Co<'a, Term> {
        let (c, mut result) = (rules.c, None);
        let inner = c.generalise(Policy::Restricted, |binders| {
            let own = c.fresh();
            binders.bind(*result.insert(c.def(own)));
            let term = rule(binders, own);
            rules
                .abstraction(binders)
                .and(binders.bound_term(own, term))
                .and(c.decode(own))
        });
        let Some(result) = result else {
            return rules.hole();
        };
        inner.also(c.instance(result, ty)).and(c.decode(ty)).map(
            move |(((binders, term), own), target)| {
                let source = self.schemes.quantified(rules, &binders, own);
                coerced(rules, rules.f.ty_abs(binders, term), source, target)
            },
        )
    }

    /// `fun (type a) -> e`, and the right side of `let f : type a. t = e`.
    fn abstracted<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        names: &[Ident],
        stated: Option<&'s TypeExpr<'s>>,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        self.generalised(rules, ty, |binders, own| {
            for name in names {
                rules.abstract_type(binders, name.kind, rules.names.resolution.defined(name));
            }
            let stated = stated
                .map(|stated| rules.annotation(stated))
                .map(|(stated, links)| links.then(rules.c.equal(own, stated)));
            rules.c.optional(stated).then(bound_expr(rules, body, own))
        })
    }

    /// One argument at a time, since each result may be polymorphic and need instantiating.
    fn curried<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        function: Callee<'s>,
        args: &'s [(Label, Expr<'s>)],
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, [earlier @ .., (_, last)]) = (rules.c, args) else {
            return rules.hole();
        };
        let param = c.fresh();
        let result = c.fresh();
        let callee = rules.arrow(Label::None, param, result);
        let head = match earlier {
            [] => rules.callee_term(function, callee),
            _ => self
                .generalised(rules, callee, |_, own| {
                    deep(|| self.curried(rules, function, earlier, own))
                })
                .at(loc(function.expr.span)),
        };
        head.and(rules.expr(last, param))
            .also(c.equal(ty, result).then(c.effect()))
            .map(move |(function, arg)| rules.f.apply(function, vec![arg]))
    }
}

/// The right side of a `let`, which is a generalisation node already.
fn bound_expr<'a, 's>(rules: &'a Rules<'a, 's>, e: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
    let is_plain = match e.kind {
        E::Fun(param, _) => param.label == Label::None,
        kind => matches!(
            kind,
            E::Function(_) | E::Tuple(_) | E::List(_) | E::Construct(..) | E::Record(..)
        ),
    };
    if is_plain {
        rules.place(cost(e), e.span, ty, deep(|| rules.form(e, ty)))
    } else {
        rules.expr(e, ty)
    }
}

/// If `expected` is known to be a variant or a record, so is `own`. That chooses the constructor or
/// the fields.
fn same_head<'a>(rules: &'a Rules<'a, '_>, expected: Ty<'a>, own: Ty<'a>) -> Co<'a, Option<()>> {
    let (c, store) = (rules.c, rules.store);
    rules.inspect(move || {
        let head = c.head(expected).filter(|&head| {
            store
                .decl(head)
                .is_some_and(|decl| decl.repr.names().next().is_some())
        });
        c.optional(head.map(|head| {
            c.equal(
                own,
                c.apply(head, rules.fresh_list(store.types.written_arity(head))),
            )
        }))
    })
}

/// What a library's type has that is not covered.
fn not_covered(store: &Store, scheme: Type) -> Option<&'static str> {
    let mut found = None;
    store.types.walk(scheme, |part| {
        if let Shape::Apply(ctor, _) = store.types.shape(part) {
            let head = store.types.head(ctor);
            if store
                .arrow_label(head)
                .is_some_and(|label| label != Label::None)
            {
                found = Some(LABELS);
            } else if head == store.predefined.object || store.types.sort(part) != Sort::TYPE {
                found = Some(OBJECTS);
            }
        }
        found.is_none()
    });
    found
}

impl Rules<'_, '_> {
    pub fn parameter_uses(&self) -> Vec<ParameterUse> {
        self.state.parameter_uses.borrow().0.clone()
    }
}

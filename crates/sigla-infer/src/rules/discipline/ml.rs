//! ML: quantifiers stand only in front, and a use of a name is an application to types.
//!
//! The right sides of a `let` are abstracted over every variable that any of its names quantifies.
//! A name with fewer quantifiers, or with them in another order, is then bound again to a coercion
//! of itself (Pottier 2014, appendix B).

use std::rc::Rc;

use hashbrown::HashSet;
use sigla_abbrev::{Sort, Type, Types};
use sigla_constraint::{Backend, Co, Solver, Ty};
use sigla_solver::{Naming, Unifier};
use sigla_syntax::Span;
use sigla_syntax::ast::{
    Binding, Bindings, Expr, Ident, Label, Path, Pattern, PatternKind as P, TypeExpr, TypeKind as T,
};
use sigla_systemf::{self as f, Binder, Term};

use super::Discipline;
use crate::diagnostic::{Code, loc};
use crate::options::{Abbrev, Options};
use crate::rules::Rules;
use crate::rules::bindings::{Generalised, Left, LeftType};
use crate::rules::labels::is_inferred;
use crate::rules::patterns::Bound;
use crate::rules::suspicion::Part;
use crate::rules::variables::{Local, LocalKind, LocalType};
use crate::store::{Predefined, ValueId};
use crate::types::{Grammar, Polytype, Translator};

pub(super) struct Ml;

impl Grammar for Ml {
    fn polytype(&self, t: &mut Translator, ty: &TypeExpr) -> Polytype {
        let (names, body): (Vec<&Ident>, _) = match ty.kind {
            T::Forall(binders, body) if binders.iter().all(|(_, bound)| bound.is_none()) => {
                (binders.iter().map(|(name, _)| name).collect(), body)
            }
            T::ForallAbstract(names, body) => (names.iter().collect(), body),
            _ => return Polytype::plain(t.ty(ty)),
        };
        let mut universals = Vec::new();
        for name in names {
            let variable = t.fresh(Sort::TYPE, name.span);
            universals.push(t.universal(name, variable));
        }
        Polytype {
            body: t.under(&universals, |t| t.ty(body)),
            universals,
        }
    }

    fn quantified(&self, t: &mut Translator, ty: &TypeExpr) -> Type {
        let report = t.definer.report;
        let diagnostic = report.diagnostic(
            Code::Unexpected,
            ty.span,
            "a quantifier is not allowed here",
        );
        t.hole(
            report.report(
                diagnostic.note("only a `let` or a record field may have one, except under --mlf"),
            ),
            ty.span,
        )
    }

    fn refuses_rows(&self) -> Option<&'static str> {
        None
    }

    fn object(
        &self,
        t: &mut Translator,
        methods: &[(Option<Ident>, TypeExpr)],
        is_open: bool,
        span: Span,
    ) -> Type {
        t.object(methods, is_open, span)
    }
}

impl Discipline for Ml {
    fn solver(
        &self,
        types: &Rc<Types>,
        _: &Predefined,
        engine: sigla_solver::Options,
        options: &Options,
    ) -> Solver {
        let naming = match options.abbrev {
            Abbrev::Written | Abbrev::Expand => Naming::Written,
            Abbrev::Leaves => Naming::Leaves,
            Abbrev::Repr => Naming::Repr,
            Abbrev::All => Naming::All,
        };
        Solver::new(Unifier::new(Rc::clone(types), engine.naming(naming)))
    }

    fn refuses_file(&self, _: &Options) -> Option<&'static str> {
        None
    }

    fn comparer(&self, _: &Rc<Types>, _: &Predefined) -> Option<Box<dyn Backend>> {
        None
    }

    /// `fun @[a] -> value @[witnesses]`, unless the value has just that scheme.
    fn coercion<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        id: ValueId,
        scheme: Type,
        span: Span,
    ) -> Co<'a, Term> {
        if scheme == rules.store.value(id).scheme && !rules.store.types.has_vars(scheme) {
            return rules
                .c
                .compute(move || rules.f.value_term(id, &rules.weak()));
        }
        rules
            .at_scheme(id, scheme, span)
            .map(move |(binders, term)| rules.f.ty_abs(binders, term))
    }

    fn settle<'a, 's>(&'s self, _: &'a Rules<'a, 's>, _: ValueId) -> Option<Co<'a, ()>> {
        None
    }

    fn elaborates_late(&self) -> bool {
        false
    }

    fn copies_annotations(&self) -> bool {
        false
    }

    fn expr<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        e: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        rules.form(e, ty)
    }

    fn argument<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        part: Part,
        e: &'s Expr<'s>,
        wanted: Ty<'a>,
    ) -> Co<'a, Term> {
        if !is_inferred(e) {
            return rules.expr_as(part, e, wanted);
        }
        let own = rules.c.fresh();
        rules.pass(wanted, e, own, rules.expr_as(part, e, own))
    }

    fn application<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        function: &'s Expr<'s>,
        args: &'s [(Label, Expr<'s>)],
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (callee, args) = rules.without_pipes(function, args);
        match rules.raised(callee, args) {
            Some(exception) => rules.raise(exception, ty),
            None => rules.application(callee, args, ty),
        }
    }

    fn local<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        local: Local<'a>,
        _: &Path,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let var = local.var;
        rules.c.instance(local.name, ty).map(move |witnesses| {
            rules
                .f
                .ty_app(rules.local_term(var), rules.lower_all(witnesses))
        })
    }

    fn value<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        id: ValueId,
        _: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        rules
            .c
            .instance_of(rules.store.value(id).scheme, ty)
            .map(move |witnesses| {
                let term = rules
                    .f
                    .value_term(id, &|variable| rules.c.is_weak(variable));
                rules.f.ty_app(term, rules.lower_all(witnesses))
            })
    }

    fn left_side<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        binding: &'s Binding<'s>,
        group: &Bindings,
        bound: &mut Bound,
    ) -> Left<'a> {
        if let P::Annotated(
            Pattern {
                kind: P::Var(name), ..
            },
            annotation,
        ) = binding.pattern.kind
            && matches!(annotation.kind, T::Forall(..) | T::ForallAbstract(..))
        {
            let quantified = rules.quantified(annotation);
            let names = rules.context.get().type_variables;
            names.suggest_declared(rules.c, name.span, quantified.own);
            let own = LocalType::Quantified(quantified.template, quantified.args);
            let variable =
                quantified
                    .links
                    .then(rules.bind_variable(name, own, LocalKind::Ordinary, bound));
            let pattern =
                variable.map(move |(var, ty)| rules.f.pattern(f::PatternKind::Var(var, ty)));
            return Left {
                pattern,
                ty: LeftType::Quantified(quantified),
            };
        }
        let ty = rules.c.fresh();
        let mut pattern = rules.left_pattern(&binding.pattern, binding.pattern.span, ty, bound);
        if group.recursive {
            pattern = pattern.also(
                rules
                    .outline(&binding.value, ty, group.bindings.len() > 1)
                    .at(loc(binding.value.span)),
            );
        }
        Left {
            pattern,
            ty: LeftType::Plain(ty),
        }
    }

    fn right_side<'a, 's>(
        &'s self,
        rules: &'a Rules<'a, 's>,
        binding: &'s Binding<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        match binding.pattern.annotated_name() {
            Some(_) => rules.argument(&binding.value, ty),
            None => rules.expr(&binding.value, ty),
        }
    }

    fn binder(&self, rules: &Rules, variable: Type) -> Binder {
        rules.f.abstract_variable(variable)
    }

    fn remember(&self, _: &Rules, _: &[Binder], _: &[Generalised]) {}

    fn rebindings(
        &self,
        rules: &Rules,
        binders: &[Binder],
        generalised: &[Generalised],
    ) -> Vec<f::Binding> {
        generalised
            .iter()
            .filter_map(|each| rebinding(rules, binders, each))
            .collect()
    }

    fn export(&self, _: &Rules, _: ValueId) -> Option<f::Binding> {
        None
    }
}

/// If a variable's quantifiers are not the binders: `let x = fun @[quantifiers] -> x @[binders]`.
fn rebinding(
    rules: &Rules,
    binders: &[Binder],
    Generalised {
        var,
        quantifiers,
        ty,
    }: &Generalised,
) -> Option<f::Binding> {
    let f = rules.f;
    let variable = |ty: Type| {
        f.as_variable(rules.lower(ty))
            .map(|var| Binder::new(var, None))
    };
    // A declared quantifier that occurs only as a phantom may not be among the name's, and then
    // stays arbitrary.
    let declared = quantifiers.declared.iter().map(|&own| {
        if quantifiers.all.contains(&own) {
            variable(own).unwrap_or_else(|| f.abstract_variable(own))
        } else {
            Binder::new(f.program().types_mut().new_var(), None)
        }
    });
    let given: Vec<Binder> = binders.iter().copied().chain(declared).collect();
    let wanted: Vec<Binder> = quantifiers
        .all
        .iter()
        .filter_map(|&quantifier| variable(quantifier))
        .collect();
    if given == wanted {
        return None;
    }
    let body = rules.lower(*ty);
    let arbitrary = f.arbitrary(Sort::TYPE);
    let kept: HashSet<_> = wanted.iter().map(|binder| binder.var).collect();
    let args = given.iter().map(|binder| {
        if kept.contains(&binder.var) {
            f.program().types_mut().var(binder.var)
        } else {
            arbitrary
        }
    });
    let term = f.ty_app(f.var(*var), args.collect());
    Some(f::Binding::new(
        false,
        wanted,
        vec![(f.pattern(f::PatternKind::Var(*var, body)), term)],
    ))
}

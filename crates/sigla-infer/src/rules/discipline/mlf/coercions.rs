//! The System F of MLF: a use of a name is a coercion from its scheme to its final type.

use std::cell::RefCell;

use hashbrown::HashMap;
use sigla_abbrev::{Shape, Type, deep};
use sigla_constraint::Purpose;
use sigla_mlf::Step;
use sigla_systemf::{Binder, Coercion, Term, TermKind, TyVar, Var};

use crate::rules::Rules;
use crate::store::{Store, ValueId};

#[derive(Default)]
pub(super) struct Schemes {
    /// The type that a `let` gave each variable.
    of_variables: RefCell<HashMap<Var, Type>>,
    /// The engine's variable behind each binder.
    origins: RefCell<HashMap<TyVar, Type>>,
}

impl Schemes {
    /// A variable of the engine with its bound, as a binder of System F.
    pub fn binder(&self, rules: &Rules, variable: Type) -> Binder {
        let bound = bound(rules, variable).map(|bound| rules.lower(bound));
        let var = rules.f.abstract_variable(variable).var;
        self.origins.borrow_mut().insert(var, variable);
        Binder::new(var, bound)
    }

    /// The type of an abstraction over these binders.
    pub fn quantified(&self, rules: &Rules, binders: &[Binder], body: Type) -> Type {
        let (types, poly) = (&rules.store.types, rules.store.predefined.poly);
        binders
            .iter()
            .enumerate()
            .rfold(body, |body, (position, binder)| {
                let variable = self.origins.borrow()[&binder.var];
                let fresh = poly.outer_variable(types, position);
                poly.forall(
                    types,
                    fresh,
                    bound(rules, variable),
                    poly.replace(types, body, variable, fresh),
                )
            })
    }

    pub fn clear(&self) {
        self.of_variables.borrow_mut().clear();
        self.origins.borrow_mut().clear();
    }

    pub fn set(&self, var: Var, scheme: Type) {
        self.of_variables.borrow_mut().insert(var, scheme);
    }

    pub fn get(&self, var: Var) -> Option<Type> {
        self.of_variables.borrow().get(&var).copied()
    }

    /// The type that the term for a module's value has.
    pub fn of_value(&self, rules: &Rules, id: ValueId) -> Type {
        let resolved = |scheme| rules.env.solver.resolve(scheme, Purpose::Elaborate);
        match rules.f.bound_var(id).and_then(|var| self.get(var)) {
            Some(scheme) => resolved(scheme),
            None => quantify_params(rules.store, resolved(rules.store.value(id).scheme)),
        }
    }
}

/// An ML scheme, with a quantifier for each parameter.
fn quantify_params(store: &Store, scheme: Type) -> Type {
    let (types, poly) = (&store.types, store.predefined.poly);
    let variables: Vec<Type> = (0..types.params_needed(scheme))
        .map(|position| poly.outer_variable(types, position))
        .collect();
    variables
        .iter()
        .rfold(types.substitute(scheme, &variables), |body, &variable| {
            poly.forall(types, variable, None, body)
        })
}

fn bound(rules: &Rules, variable: Type) -> Option<Type> {
    if let Shape::Var(id) = rules.store.types.shape(variable) {
        rules.c.bound(id)
    } else {
        None
    }
}

/// A term of type `source`, at its instance `target`. Where that will do, it is an application to
/// types.
pub(super) fn coerced(rules: &Rules, term: Term, source: Type, target: Type) -> Term {
    let (types, poly) = (&rules.store.types, rules.store.predefined.poly);
    if source == target {
        return term;
    }
    let steps = poly.instantiation(types, source, target, &|variable| rules.c.bound(variable));
    let plain = |step: &Step| match step {
        Step::Apply(ty, inner) if inner.is_empty() => Some(*ty),
        _ => None,
    };
    let mut quantifiers = std::iter::successors(poly.hidden_quantifier(types, source), |outer| {
        poly.hidden_quantifier(types, outer.body)
    });
    let has_bounds = quantifiers.any(|quantifier| quantifier.bound.is_some());
    match steps.iter().map(plain).collect::<Option<Vec<Type>>>() {
        Some(args) if args.is_empty() || !has_bounds => rules.f.ty_app(term, rules.lower_all(args)),
        _ => rules
            .f
            .term(TermKind::Coerce(term, lower_steps(rules, steps))),
    }
}

fn lower_steps(rules: &Rules, steps: Vec<Step>) -> Box<[Coercion]> {
    let lower = |step: Step| match step {
        Step::Apply(ty, inner) => Some(Coercion::Apply(rules.lower(ty), lower_steps(rules, inner))),
        Step::Hide(variable) => rules
            .f
            .as_variable(rules.lower(variable))
            .map(Coercion::Hide),
        Step::Under(variable, bound, inner) => {
            let binder = Binder::new(
                rules.f.as_variable(rules.lower(variable))?,
                bound.map(|bound| rules.lower(bound)),
            );
            Some(Coercion::Under(binder, lower_steps(rules, inner)))
        }
        _ => None,
    };
    deep(|| steps.into_iter().filter_map(lower).collect())
}

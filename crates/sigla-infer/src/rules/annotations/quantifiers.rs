//! Terms and variables that have quantified types, and locally abstract types.

use sigla_abbrev::{Ctor, Sort, Type};
use sigla_constraint::{Co, Let, Policy, Ty};
use sigla_resolve::BindingId;
use sigla_syntax::Symbol;
use sigla_syntax::ast::{Expr, Ident};
use sigla_systemf::{self as f, Term};

use super::{Quantified, Quantifier};
use crate::diagnostic::loc;
use crate::rules::Rules;
use crate::rules::variables::LocalType;
use crate::store::Entity;

impl<'a, 's> Rules<'a, 's> {
    /// The type with new unknowns for its quantifiers.
    pub(in crate::rules) fn some_instance(&self, quantified: Quantified<'a>) -> Ty<'a> {
        let mut sorts = quantified
            .own
            .iter()
            .filter(|own| own.param.is_some())
            .map(|own| own.sort);
        let mut fresh = || {
            self.c
                .exists(sorts.next().unwrap_or(Sort::TYPE), self.c.level())
        };
        self.c.template(
            quantified.template,
            &quantified
                .args
                .iter()
                .map(|arg| arg.unwrap_or_else(&mut fresh))
                .collect::<smallvec::SmallVec<[_; 4]>>(),
        )
    }

    /// The solution of a variable's type. Its own quantifiers stay parameters.
    pub(in crate::rules) fn local_type(&'a self, ty: LocalType<'a>) -> Co<'a, Type> {
        let (c, types) = (self.c, &self.store.types);
        match ty {
            LocalType::Plain(ty) => c.decode(ty),
            LocalType::Quantified(template, args) => c
                .all(
                    args.iter()
                        .map(|arg| c.optional(arg.map(|arg| c.decode(arg)))),
                )
                .map(move |args| {
                    let params = self.store.types.params_of(template);
                    let args: Vec<Type> = params
                        .into_iter()
                        .zip(args)
                        .map(|(param, arg)| arg.or(param).unwrap_or(template))
                        .collect();
                    types.substitute(template, &args)
                }),
        }
    }

    /// A variable's type in System F, with its own quantifiers.
    pub(in crate::rules) fn decode_local(&'a self, ty: LocalType<'a>) -> Co<'a, f::Ty> {
        match ty {
            LocalType::Plain(ty) => self.decode(ty),
            LocalType::Quantified(_, args) => self.local_type(ty).map(move |solved| {
                self.f.lower_quantified(
                    solved,
                    (0..args.len()).filter(|&index| args[index].is_none()),
                    &|variable| self.c.is_weak(variable),
                )
            }),
        }
    }

    pub(in crate::rules) fn abstract_type(
        &self,
        binders: &mut Let<'a>,
        name: Symbol,
        binding: Option<BindingId>,
    ) -> Ctor {
        let ctor = binders.rigid(self.text(name), Sort::TYPE);
        if let Some(binding) = binding {
            self.names.entities.set(binding, Entity::Type(ctor));
        }
        ctor
    }

    /// `value` has the type for all values of its quantifiers: each is a rigid constant while it is
    /// checked.
    pub(in crate::rules) fn forall(
        &'a self,
        quantified: Quantified<'a>,
        value: &'s Expr<'s>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let rule = |binders: &mut Let<'a>| {
            let mut args = quantified.args.to_vec();
            for &Quantifier {
                param,
                sort,
                name,
                binding,
            } in quantified.own
            {
                let ctor = match name {
                    Some(name) if binding.is_some() => self.abstract_type(binders, name, binding),
                    Some(name) => binders.rigid(&format!("'{}", self.text(name)), sort),
                    None => binders.rigid("'any", sort),
                };
                if let Some(param) = param {
                    args[param] = Some(c.apply(ctor, &[]));
                }
            }
            let ty = c.template(
                quantified.template,
                &args.into_iter().flatten().collect::<Vec<_>>(),
            );
            let used = binders.abstraction().map(move |found| {
                let mut used = Vec::new();
                for (constant, own) in found.variables.into_iter().zip(quantified.own) {
                    match own.param {
                        Some(_) => used.push(f.abstract_variable(constant)),
                        None => f.define_variable(constant, f.arbitrary(own.sort)),
                    }
                }
                used
            });
            used.and(binders.bound_term(ty, self.argument(value, ty)))
        };
        c.generalise(Policy::Restricted, rule)
            .at(loc(value.span))
            .map(move |(binders, term)| f.ty_abs(binders, term))
    }

    /// `fun (type a) -> e`: `a` is rigid in `e`, and an unknown afterwards. In System F it is that
    /// unknown's solution.
    pub(in crate::rules) fn new_type(
        &'a self,
        name: &Ident,
        body: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, store) = (self.c, self.store);
        let mut made = None;
        let inner = c.generalise(Policy::None, |binders| {
            let ctor = self.abstract_type(binders, name.kind, self.names.resolution.defined(name));
            let own = c.fresh();
            let result = c.def(c.apply(store.tuple(2), &[c.apply(ctor, &[]), own]));
            binders.bind(result);
            made = Some((ctor, result));
            // System F remembers what the constant stands for, so no later definition may reuse it.
            binders
                .abstraction()
                .and(self.expr(body, own))
                .map(|(_, term)| term)
        });
        let Some((ctor, result)) = made else {
            return inner;
        };
        let (unknown, own) = (c.fresh(), c.fresh());
        if !self.text(name.kind).starts_with('_') {
            self.context
                .get()
                .type_variables
                .suggest(c, name.kind, unknown);
        }
        let solved = c
            .instance(result, c.apply(store.tuple(2), &[unknown, own]))
            .also(c.equal(ty, own))
            .then(self.decode(unknown))
            .map(move |found| self.f.define_variable(store.types.generic(ctor), found));
        solved.and_after(inner).map(|((), term)| term)
    }

    /// The type with a new unknown for each quantifier that occurs, and those unknowns.
    pub(in crate::rules) fn with_unknowns(
        &self,
        quantified: Quantified<'a>,
    ) -> (Ty<'a>, Vec<Ty<'a>>) {
        let c = self.c;
        let mut args = quantified.args.to_vec();
        let mut unknowns = Vec::new();
        for own in quantified.own {
            if let Some(param) = own.param {
                let unknown = c.exists(own.sort, c.level());
                args[param] = Some(unknown);
                unknowns.push(unknown);
            }
        }
        let args = Vec::from_iter(args.into_iter().flatten());
        (c.template(quantified.template, &args), unknowns)
    }
}

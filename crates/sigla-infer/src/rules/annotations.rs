//! Type annotations: flexible variables, quantifiers, and locally abstract types.

use sigla_abbrev::{Ctor, Sort, Type};
use sigla_constraint::{Co, Let, Policy, Ty};
use sigla_resolve::BindingId;
use sigla_syntax::Symbol;
use sigla_syntax::ast::{Expr, Ident, TypeExpr};
use sigla_systemf::{self as f, Term};

use super::suspicion::ANNOTATION;
use super::{LocalType, Rules};
use crate::diagnostic::{Code, loc};
use crate::store::Entity;
use crate::types::{Numbering, Polytype, Translator};

/// A type whose parameters without an argument are quantified.
#[derive(Clone, Copy)]
pub(super) struct Quantified<'a> {
    pub template: Type,
    pub args: &'a [Option<Ty<'a>>],
    pub own: &'a [Quantifier],
    /// What `as` and constrained types require of the named variables.
    pub links: Co<'a, ()>,
}

#[derive(Clone, Copy)]
pub(super) struct Quantifier {
    /// Its parameter, if it occurs.
    pub param: Option<usize>,
    pub sort: Sort,
    pub name: Option<Symbol>,
    /// That of its name, if it is a locally abstract type.
    pub binding: Option<BindingId>,
}

impl<'a, 's> Rules<'a, 's> {
    /// The type that an annotation without quantifiers stands for, and what it requires.
    pub(super) fn annotation(&'a self, written: &TypeExpr) -> (Ty<'a>, Co<'a, ()>) {
        let mut translator = Translator::new(self.env.definer);
        let body = translator.ty(written);
        let found = self.close_annotation(translator, Polytype::plain(body), written);
        let c = self.c;
        let stated = self.some_instance(found);
        let own = self.c.fresh();
        (
            own,
            found
                .links
                .then(c.equal(own, stated))
                .place(loc(written.span), ANNOTATION, own),
        )
    }

    /// The same for a method. A quantified type is given as it is, since no unknown can stand for it.
    pub(super) fn method_annotation(&'a self, written: &TypeExpr) -> (Ty<'a>, Co<'a, ()>) {
        let mut translator = Translator::new(self.env.definer);
        let body = translator.method(written);
        let found = self.close_annotation(translator, Polytype::plain(body), written);
        (self.some_instance(found), found.links)
    }

    /// In a class type, a method is polymorphic in the variables that nothing else there names.
    pub(super) fn implicit_method(&'a self, written: &TypeExpr) -> (Ty<'a>, Co<'a, ()>) {
        let variables = self.context.get().type_variables;
        let mut translator = Translator::new(self.env.definer);
        let body = translator.implicit_method(written, &|name| variables.has(name));
        let found = self.close_annotation(translator, Polytype::plain(body), written);
        (self.some_instance(found), found.links)
    }

    pub(super) fn quantified(&'a self, written: &TypeExpr) -> Quantified<'a> {
        let mut translator = Translator::new(self.env.definer);
        let polytype = translator.polytype(written);
        self.close_annotation(translator, polytype, written)
    }

    fn close_annotation(
        &'a self,
        mut translator: Translator,
        mut polytype: Polytype,
        written: &TypeExpr,
    ) -> Quantified<'a> {
        let c = self.c;
        let types = &self.store.types;
        let variables = self.context.get().type_variables;
        let fresh = |variable: Type| c.exists(types.sort(variable), c.level());
        if translator.equations.is_empty() && polytype.universals.is_empty() {
            let args = c.slice(translator.variables.iter().map(|v| {
                Some(
                    v.name
                        .map_or_else(|| fresh(v.ty), |name| variables.get(c, name)),
                )
            }));
            return Quantified {
                template: polytype.body,
                args,
                own: &[],
                links: c.pure(()),
            };
        }
        let mut named: Vec<(Symbol, Type)> = translator
            .variables
            .iter()
            .filter_map(|v| Some((v.name?, v.ty)))
            .collect();
        translator.solve(
            Code::Mismatch,
            polytype.roots().chain(named.iter_mut().map(|(_, ty)| ty)),
        );
        // A name that `as` gives to a type which cannot leave this annotation holds only within it.
        let quantified: Vec<Type> = polytype
            .universals
            .iter()
            .map(|each| self.store.open_tail(each.ty).unwrap_or(each.ty))
            .collect();
        named.retain(|&(_, ty)| {
            variables.can_hold(types, ty)
                && types
                    .params_in(ty)
                    .iter()
                    .all(|param| !quantified.contains(param))
        });
        let mut numbering = Numbering::starting_at(0);
        for (_, ty) in &mut named {
            *ty = numbering.renumber(types, *ty);
        }
        let universals = translator.universals(&polytype, &numbering);
        if translator.failure.is_some() && !universals.is_empty() {
            // A hole that is outside the quantifiers could not mention them.
            self.report.distrust();
        }
        let template = numbering.renumber(types, polytype.body);
        let is_quantified = |old: &Type| translator.failure.is_none() && universals.contains(old);
        let args = c.slice(
            numbering
                .old
                .iter()
                .map(|old| (!is_quantified(old)).then(|| fresh(*old))),
        );
        for written in translator
            .written
            .iter()
            .filter(|written| types.sort(written.ty) != Sort::TYPE)
        {
            let index = numbering.old.iter().position(|&old| old == written.ty);
            if let Some(row) = index.and_then(|index| args[index]) {
                variables.suggest(c, written.name, row);
            }
        }
        let mut own = Vec::new();
        for (variable, written) in universals.iter().zip(&polytype.universals) {
            if translator.failure.is_none() || written.binding.is_some() {
                let param = numbering.old.iter().position(|old| old == variable);
                own.push(Quantifier {
                    param,
                    sort: types.sort(*variable),
                    name: Some(written.name.kind),
                    binding: written.binding,
                });
            }
        }
        own.sort_by_key(|quantifier| quantifier.param);
        let outer: Vec<Ty<'a>> = args.iter().map_while(|&arg| arg).collect();
        let links = c.all(
            named
                .into_iter()
                .map(|(name, solved)| c.equal(variables.get(c, name), c.template(solved, &outer))),
        );
        Quantified {
            template,
            args,
            own: c.slice(own),
            links: links.map(drop).at(loc(written.span)),
        }
    }

    /// The type with new unknowns for its quantifiers.
    pub(super) fn some_instance(&self, quantified: Quantified<'a>) -> Ty<'a> {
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
    pub(super) fn local_type(&'a self, ty: LocalType<'a>) -> Co<'a, Type> {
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
    pub(super) fn decode_local(&'a self, ty: LocalType<'a>) -> Co<'a, f::Ty> {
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

    pub(super) fn abstract_type(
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
    pub(super) fn forall(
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

    pub(super) fn annotated(
        &'a self,
        inner: &'s Expr<'s>,
        written: &'s TypeExpr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (stated, links) = self.annotation(written);
        let (own, copied) = self.as_stated(stated);
        links
            .then(copied)
            .then(self.argument(inner, stated))
            .also(self.c.equal(ty, own))
    }

    /// `fun (type a) -> e`: `a` is rigid in `e`, and an unknown afterwards. In System F it is that
    /// unknown's solution.
    pub(super) fn new_type(&'a self, name: &Ident, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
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
}

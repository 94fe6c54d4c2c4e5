//! Type annotations, and the flexible variables and quantifiers in them.

mod quantifiers;
mod variable_names;

use sigla_abbrev::{Sort, Type};
use sigla_constraint::{Co, Ty};
use sigla_resolve::BindingId;
use sigla_syntax::Symbol;
use sigla_syntax::ast::{Expr, TypeExpr};
use sigla_systemf::Term;

pub(crate) use self::variable_names::SolvedNames;
pub(super) use self::variable_names::TypeVariables;
use super::Rules;
use super::suspicion::ANNOTATION;
use crate::diagnostic::{Code, loc};
use crate::types::{Numbering, Polytype, Translator, Written};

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
        translator: Translator,
        polytype: Polytype,
        written: &TypeExpr,
    ) -> Quantified<'a> {
        if !translator.equations.is_empty() || !polytype.universals.is_empty() {
            return self.solve_annotation(translator, polytype, written);
        }
        let (c, variables) = (self.c, self.context.get().type_variables);
        let args = translator
            .variables
            .iter()
            .map(|variable| match variable.name {
                Some(name) => variables.get(c, name),
                None => self.unknown_for(variable.ty),
            });
        Quantified {
            template: polytype.body,
            args: c.slice(args.map(Some)),
            own: &[],
            links: c.pure(()),
        }
    }

    fn unknown_for(&self, variable: Type) -> Ty<'a> {
        self.c
            .exists(self.store.types.sort(variable), self.c.level())
    }

    /// An annotation that has quantifiers, or equations within it.
    fn solve_annotation(
        &'a self,
        mut translator: Translator,
        mut polytype: Polytype,
        written: &TypeExpr,
    ) -> Quantified<'a> {
        let (c, types) = (self.c, &self.store.types);
        let mut named = self.solve_named(&mut translator, &mut polytype);
        // The parameters that the named variables need come first.
        let mut numbering = Numbering::starting_at(0);
        for variable in &mut named {
            variable.ty = numbering.renumber(types, variable.ty);
        }
        let universals = translator.universals(&polytype, &numbering);
        let has_hole = translator.failure.is_some();
        if has_hole && !universals.is_empty() {
            // A hole that is outside the quantifiers could not mention them.
            self.report.distrust();
        }
        let template = numbering.renumber(types, polytype.body);
        let args = c.slice(numbering.old.iter().map(|&old| {
            let is_quantified = !has_hole && universals.contains(&old);
            (!is_quantified).then(|| self.unknown_for(old))
        }));
        self.suggest_rows(&translator.written, &numbering, args);
        let mut own = self.quantifiers(&polytype, &universals, &numbering);
        own.retain(|quantifier| !has_hole || quantifier.binding.is_some());
        Quantified {
            template,
            args,
            own: c.slice(own),
            links: self.link_named(&named, args).at(loc(written.span)),
        }
    }

    /// Solves the equations of an annotation. Returns what they make of the item's named variables.
    fn solve_named(&self, translator: &mut Translator, polytype: &mut Polytype) -> Vec<Written> {
        let (store, types) = (self.store, &self.store.types);
        let mut named = Vec::new();
        for variable in &translator.variables {
            named.extend(variable.name.map(|name| Written {
                name,
                ty: variable.ty,
            }));
        }
        let solutions = named.iter_mut().map(|variable| &mut variable.ty);
        translator.solve(Code::Mismatch, polytype.roots().chain(solutions));
        // A name that `as` gives to a type which cannot leave this annotation holds only within it.
        let quantified = polytype.quantified(store);
        let variables = self.context.get().type_variables;
        named.retain(|variable| {
            variables.can_hold(types, variable.ty)
                && types
                    .params_in(variable.ty)
                    .iter()
                    .all(|param| !quantified.contains(param))
        });
        named
    }

    /// Passes on the names that `as` has given to rows.
    fn suggest_rows(&self, written: &[Written], numbering: &Numbering, args: &[Option<Ty<'a>>]) {
        let variables = self.context.get().type_variables;
        for &Written { name, ty } in written {
            if self.store.types.sort(ty) != Sort::TYPE
                && let Some(index) = numbering.position(ty)
                && let Some(row) = args[index]
            {
                variables.suggest(self.c, name, row);
            }
        }
    }

    /// `universals` are the solved variables of the polytype's quantifiers.
    fn quantifiers(
        &self,
        polytype: &Polytype,
        universals: &[Type],
        numbering: &Numbering,
    ) -> Vec<Quantifier> {
        let mut own = Vec::new();
        for (&variable, written) in universals.iter().zip(&polytype.universals) {
            own.push(Quantifier {
                param: numbering.position(variable),
                sort: self.store.types.sort(variable),
                name: Some(written.name.kind),
                binding: written.binding,
            });
        }
        own.sort_by_key(|quantifier| quantifier.param);
        own
    }

    /// Each named variable of the item is what the annotation has made of it.
    fn link_named(&'a self, named: &[Written], args: &[Option<Ty<'a>>]) -> Co<'a, ()> {
        let (c, variables) = (self.c, self.context.get().type_variables);
        let outer: Vec<Ty<'a>> = args.iter().map_while(|&arg| arg).collect();
        let link = |&Written { name, ty }: &Written| {
            c.equal(variables.get(c, name), c.template(ty, &outer))
        };
        c.all(named.iter().map(link)).map(drop)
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
}

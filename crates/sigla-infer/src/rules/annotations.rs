//! Type annotations: flexible variables, quantifiers, and locally abstract types.

use std::cell::Cell;

use sigla_abbrev::{Ctor, Level, Sort, Type};
use sigla_constraint::{Co, Constraints, Let, Policy, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;
use sigla_syntax::ast::{Expr, Ident, TypeExpr, TypeKind};
use sigla_systemf::{self as f, Term};

use super::{LocalType, Rules, loc};
use crate::Code;
use crate::entities::Entity;
use crate::types::{Numbering, Polytype, Translator};

/// The named variables of one item, as a binary search tree in the arena. They belong to the item's own `let`.
pub(super) struct TypeVariables<'a> {
    level: Level,
    root: Slot<'a>,
}

type Slot<'a> = Cell<Option<&'a Named<'a>>>;

struct Named<'a> {
    name: Symbol,
    ty: Ty<'a>,
    children: [Slot<'a>; 2],
}

impl<'a> TypeVariables<'a> {
    pub fn new(c: &Constraints<'a>) -> &'a Self {
        c.alloc(TypeVariables { level: c.level() + 1, root: Cell::new(None) })
    }

    /// Branches on the bits of the name's number, so the tree is never deep.
    fn get(&self, c: &Constraints<'a>, name: Symbol) -> Ty<'a> {
        let (mut slot, mut bits) = (&self.root, name.index());
        while let Some(named) = slot.get() {
            if named.name == name {
                return named.ty;
            }
            (slot, bits) = (&named.children[bits as usize & 1], bits >> 1);
        }
        let ty = c.exists(Sort::TYPE, self.level.min(c.level()));
        slot.set(Some(c.alloc(Named { name, ty, children: Default::default() })));
        ty
    }
}

/// A type whose parameters without an argument are quantified.
#[derive(Clone, Copy)]
pub(super) struct Quantified<'a> {
    pub template: Type,
    pub args: &'a [Option<Ty<'a>>],
    /// For each quantifier: its parameter, if it occurs, its sort, and its name.
    pub own: &'a [(Option<usize>, Sort, Option<Symbol>)],
    /// Whether the names are those of locally abstract types.
    pub is_abstract: bool,
    /// What `as` and constrained types require of the named variables.
    pub links: Co<'a, ()>,
}

impl<'a, 's> Rules<'a, 's> {
    /// The type that an annotation without quantifiers stands for, and what it requires.
    pub(super) fn annotation(&'a self, written: &TypeExpr) -> (Ty<'a>, Co<'a, ()>) {
        let mut translator = Translator::new(self.cx);
        let body = translator.ty(written);
        let found = self.close_annotation(translator, Polytype { body, universals: Vec::new() }, written);
        let (c, stated, own) = (self.c, self.some_instance(found), self.c.fresh());
        (own, found.links.then(c.equal(own, stated)).place(loc(written.span), super::suspicion::ANNOTATION, own))
    }

    pub(super) fn quantified(&'a self, written: &TypeExpr) -> Quantified<'a> {
        let mut translator = Translator::new(self.cx);
        let polytype = translator.polytype(written);
        self.close_annotation(translator, polytype, written)
    }

    fn close_annotation(
        &'a self,
        mut translator: Translator,
        mut polytype: Polytype,
        written: &TypeExpr,
    ) -> Quantified<'a> {
        let (c, types, variables) = (self.c, &self.cx.types, self.context.get().type_variables);
        let is_abstract = matches!(written.kind, TypeKind::ForallAbstract(..));
        let fresh = |variable: Type| c.exists(types.sort(variable), c.level());
        if translator.equations.is_empty() && polytype.universals.is_empty() {
            let args = c.slice(
                translator
                    .variables
                    .iter()
                    .map(|v| Some(v.name.map_or_else(|| fresh(v.ty), |name| variables.get(c, name)))),
            );
            return Quantified { template: polytype.body, args, own: &[], is_abstract, links: c.pure(()) };
        }
        let mut named: Vec<(Symbol, Type)> =
            translator.variables.iter().filter_map(|v| Some((v.name?, v.ty))).collect();
        translator
            .solve(Code::Mismatch, Translator::roots(&mut polytype).chain(named.iter_mut().map(|found| &mut found.1)));
        let mut numbering = Numbering::starting_at(0);
        named.iter_mut().for_each(|found| found.1 = numbering.renumber(types, found.1));
        let universals = translator.universals(&polytype, &numbering);
        let template = numbering.renumber(types, polytype.body);
        let args = c.slice(
            numbering.old.iter().map(|old| (translator.failed || !universals.contains(old)).then(|| fresh(*old))),
        );
        let mut own: Vec<_> =
            (universals.iter().zip(&polytype.universals).filter(|_| !translator.failed || is_abstract))
                .map(|(variable, written)| {
                    (numbering.old.iter().position(|old| old == variable), types.sort(*variable), Some(written.0.kind))
                })
                .collect();
        own.sort_by_key(|own| own.0);
        let outer: Vec<Ty<'a>> = args.iter().map_while(|&arg| arg).collect();
        let links =
            c.all(named.into_iter().map(|(name, solved)| c.equal(variables.get(c, name), c.template(solved, &outer))));
        Quantified { template, args, own: c.slice(own), is_abstract, links: links.map(drop).at(loc(written.span)) }
    }

    /// The type with new unknowns for its quantifiers.
    pub(super) fn some_instance(&self, quantified: Quantified<'a>) -> Ty<'a> {
        let mut sorts = quantified.own.iter().filter(|own| own.0.is_some()).map(|own| own.1);
        let mut fresh = || self.c.exists(sorts.next().unwrap_or(Sort::TYPE), self.c.level());
        self.c.template(
            quantified.template,
            &quantified.args.iter().map(|arg| arg.unwrap_or_else(&mut fresh)).collect::<smallvec::SmallVec<[_; 4]>>(),
        )
    }

    /// The solution of a variable's type. Its own quantifiers stay parameters.
    pub(super) fn local_type(&'a self, ty: LocalType<'a>) -> Co<'a, Type> {
        let (c, types) = (self.c, &self.cx.types);
        match ty {
            LocalType::Plain(ty) => c.decode(ty),
            LocalType::Quantified(template, args) => {
                c.all(args.iter().map(|arg| c.optional(arg.map(|arg| c.decode(arg))))).map(move |args| {
                    let params = self.cx.params_of(template);
                    let args: Vec<Type> =
                        params.into_iter().zip(args).map(|(param, arg)| arg.or(param).unwrap_or(template)).collect();
                    types.substitute(template, &args)
                })
            }
        }
    }

    /// A variable's type in System F, with its own quantifiers.
    pub(super) fn decode_local(&'a self, ty: LocalType<'a>) -> Co<'a, f::Ty> {
        match ty {
            LocalType::Plain(ty) => self.decode(ty),
            LocalType::Quantified(_, args) => self.local_type(ty).map(move |solved| {
                self.cx.lower_quantified(solved, (0..args.len()).filter(|&index| args[index].is_none()), &|variable| {
                    self.c.is_weak(variable)
                })
            }),
        }
    }

    pub(super) fn abstract_type(&self, binders: &mut Let<'a>, name: Symbol) -> Ctor {
        let ctor = binders.rigid(&self.text(name), Sort::TYPE);
        self.cx.scope.borrow_mut().bind(Namespace::Type, name, Entity::Type(ctor));
        self.f.capture_from.update(|from| from.min(self.c.level()));
        ctor
    }

    /// `value` has the type for all values of its quantifiers: each is a rigid constant while it is checked.
    pub(super) fn forall(&'a self, quantified: Quantified<'a>, value: &'s Expr<'s>) -> Co<'a, Term> {
        let (c, cx) = (self.c, self.cx);
        let rule = |binders: &mut Let<'a>| {
            let mut args = quantified.args.to_vec();
            for &(index, sort, name) in quantified.own {
                let ctor = match name {
                    Some(name) if quantified.is_abstract => self.abstract_type(binders, name),
                    _ => binders.rigid(&name.map_or("'any".into(), |name| format!("'{}", self.text(name))), sort),
                };
                index.inspect(|&index| args[index] = Some(c.apply(ctor, &[])));
            }
            let ty = c.template(quantified.template, &args.into_iter().flatten().collect::<Vec<_>>());
            let used = binders.abstraction().map(move |found| {
                let (used, unused): (Vec<_>, Vec<_>) =
                    found.variables.into_iter().zip(quantified.own).partition(|each| each.1.0.is_some());
                unused.into_iter().for_each(|(constant, own)| cx.define_variable(constant, cx.arbitrary(own.1)));
                used.into_iter().map(|each| cx.abstract_variable(each.0)).collect()
            });
            used.and(binders.bound_term(ty, self.argument(value, ty)))
        };
        cx.scoped(|| c.generalise(Policy::Restricted, rule))
            .at(loc(value.span))
            .map(move |(binders, term)| self.f.ty_abs(binders, term))
    }

    pub(super) fn annotated(&'a self, inner: &'s Expr<'s>, written: &'s TypeExpr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (stated, links) = self.annotation(written);
        links.then(self.argument(inner, stated)).also(self.c.equal(ty, stated))
    }

    /// `fun (type a) -> e`: `a` is rigid in `e`, and an unknown afterwards. In System F it is that unknown's solution.
    pub(super) fn new_type(&'a self, name: &Ident, body: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, cx) = (self.c, self.cx);
        let mut made = None;
        let inner = cx.scoped(|| {
            c.generalise(Policy::None, |binders| {
                let (ctor, own) = (self.abstract_type(binders, name.kind), c.fresh());
                binders.bind(made.insert((ctor, c.def(own))).1);
                self.expr(body, own)
            })
        });
        let Some((ctor, result)) = made else { return inner };
        let solved = c.instance(result, ty).map(move |witnesses| {
            cx.define_variable(
                cx.types.generic(ctor),
                witnesses.first().map_or_else(|| cx.arbitrary(Sort::TYPE), |&found| self.lower(found)),
            );
        });
        solved.and_after(inner).map(|((), term)| term)
    }
}

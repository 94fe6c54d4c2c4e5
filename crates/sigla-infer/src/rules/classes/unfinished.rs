//! The classes of the group that is being checked, as the group itself uses them.

use std::cell::Cell;

use sigla_abbrev::{Ctor, Shape, Type};
use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{ClassDefinition, Expr};
use sigla_systemf::{self as f, Binder, Term, TermKind};

use crate::diagnostic::{Code, loc};
use crate::rules::Rules;
use crate::rules::annotations::TypeVariables;
use crate::rules::state::keep;
use crate::rules::variables::{LocalKind, LocalType};
use crate::store::Entity;
use crate::types::unfinished_name;

pub(super) struct Unfinished<'a> {
    stand_in: Ctor,
    pub(super) params: &'a [Ty<'a>],
    /// The types of its objects, of `#c`, of itself, and of `new c`.
    object: Ty<'a>,
    open: Ty<'a>,
    pub(super) ty: Ty<'a>,
    pub(super) constructor: Ty<'a>,
    pub(super) var: f::Var,
    is_virtual: bool,
    pub(super) has_ended: Cell<bool>,
    /// Those of the group, once its code is being made.
    binders: &'a Cell<&'a [Binder]>,
}

/// A coercion of self, which waits for its class to end.
pub(super) struct SelfCoercion<'a> {
    source: Ty<'a>,
    target: Ty<'a>,
    span: Span,
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn declare_class(
        &'a self,
        definition: &'s ClassDefinition<'s>,
        stand_in: Ctor,
        scope: &TypeVariables<'a>,
        binders: &'a Cell<&'a [Binder]>,
    ) -> &'a Unfinished<'a> {
        let c = self.c;
        let index = self.state.classes.borrow().unfinished.len() as u32;
        let local = self.new_local(
            definition.name,
            None,
            LocalType::Plain(c.fresh()),
            LocalKind::Class(index),
        );
        for namespace in [Namespace::Class, Namespace::ClassType] {
            self.names
                .define_as(&definition.name, namespace, Entity::Local(local));
        }
        let some_object = || self.object_type(Vec::new(), self.fresh_row());
        let class = keep(
            c,
            Unfinished {
                stand_in,
                params: c.slice(definition.params.iter().map(|param| {
                    param
                        .name
                        .map_or_else(|| c.fresh(), |name| scope.get(c, name.kind))
                })),
                object: some_object(),
                open: some_object(),
                ty: c.fresh(),
                constructor: c.fresh(),
                var: self.local(local).var,
                is_virtual: definition.is_virtual,
                has_ended: Cell::new(false),
                binders,
            },
        );
        self.state.classes.borrow_mut().unfinished.push(class);
        class
    }

    /// Ties the variables that annotations use for a class to its unknowns.
    pub(super) fn reserve_names(
        &'a self,
        class: &Unfinished<'a>,
        scope: &TypeVariables<'a>,
    ) -> Co<'a, ()> {
        let c = self.c;
        let params = class
            .params
            .iter()
            .enumerate()
            .map(|(index, &param)| (index.to_string(), param));
        let parts = params.chain([(String::new(), class.object), ("#".into(), class.open)]);
        c.all(parts.map(|(part, ty)| {
            c.equal(
                scope.get(c, unfinished_name(self.store, class.stand_in, &part)),
                ty,
            )
        }))
        .map(drop)
    }

    /// A type that mentions self, with a parameter for the row of self.
    fn over_row(&self, ty: Type, row: Option<Type>) -> Type {
        let types = &self.store.types;
        let param = types.sorted_param(0, self.store.predefined.rows.sort());
        types.rewrite(ty, &mut |part| {
            if Some(part) == row {
                Some(param)
            } else {
                (!types.has_vars(part)).then_some(part)
            }
        })
    }

    fn row_of(&self, class: Type) -> Option<Type> {
        let tail = self.store.open_tail(self.store.class_shape(class)?.this)?;
        matches!(self.store.types.shape(tail), Shape::Var(_)).then_some(tail)
    }

    /// The objects of a class have the type of self, closed.
    pub(super) fn end_class(&'a self, class: &'a Unfinished<'a>) -> Co<'a, ()> {
        let (c, store) = (self.c, self.store);
        class.has_ended.set(true);
        let shown = c.show(class.ty);
        let Some(shape) = store.class_shape(shown) else {
            return c.pure(());
        };
        let mut slots = shape.variables.iter().chain(&shape.methods);
        if let Some(slot) = slots.find(|slot| slot.is_virtual && !class.is_virtual) {
            let name = store.types.label_text(slot.label);
            return self.refusal(
                Code::Class,
                format!("this class leaves `{name}` undefined, so it must be declared `virtual`"),
            );
        }
        let row = self.row_of(shown);
        let closed =
            |ty: Type| c.template(self.over_row(ty, row), &[c.constant(store.empty_row())]);
        let named = c.apply(class.stand_in, &[class.params, &[class.object]].concat());
        let constructor = shape
            .arguments
            .iter()
            .rfold(named, |result, &(label, param)| {
                self.arrow(label, closed(param), result)
            });
        let coercions = self.inspect(move || self.waiting_coercions());
        c.equal(class.object, closed(shape.this))
            .then(c.equal(class.open, c.template(self.over_row(shape.this, row), &[])))
            .then(c.equal(class.constructor, constructor))
            .then(coercions)
    }

    /// Whether a coercion is that of self to the type of its own class, and so must wait.
    pub(in crate::rules) fn defer_coercion(
        &self,
        inner: &Expr,
        source: Ty<'a>,
        target: Ty<'a>,
        span: Span,
    ) -> bool {
        let Shape::Apply(ctor, _) = self.store.types.shape(self.c.show(target)) else {
            return false;
        };
        let classes = &mut *self.state.classes.borrow_mut();
        let is_unfinished = classes
            .unfinished
            .iter()
            .any(|class| class.stand_in == ctor && !class.has_ended.get());
        let waits = is_unfinished && self.as_self(inner).is_some();
        if waits {
            classes.coercions.push(SelfCoercion {
                source,
                target,
                span,
            });
        }
        waits
    }

    /// The code of a class of the group, with this row for its type of self.
    fn unfinished_term(&'a self, class: &'a Unfinished<'a>, row: Ty<'a>) -> Co<'a, Term> {
        let f = self.f;
        self.c
            .decode(class.ty)
            .and(self.decode(row))
            .map(move |(ty, row)| {
                let own = self
                    .row_of(ty)
                    .and_then(|own| f.as_variable(self.lower(own)));
                let argument = |binder: &Binder| {
                    if Some(binder.var) == own {
                        row
                    } else {
                        f.program().types_mut().var(binder.var)
                    }
                };
                f.apply(
                    f.ty_app(
                        f.var(class.var),
                        class.binders.get().iter().map(argument).collect(),
                    ),
                    vec![f.unit()],
                )
            })
    }

    /// A class of the group as a parent, and its parameters.
    pub(super) fn earlier_class(&'a self, index: u32, ty: Ty<'a>) -> (Vec<Ty<'a>>, Co<'a, Term>) {
        let c = self.c;
        let class = self.state.classes.borrow().unfinished[index as usize];
        let row = self.fresh_row();
        let instance = self.inspect(move || {
            if !class.has_ended.get() {
                let name = self.store.types.name(class.stand_in);
                return self.refusal(
                    Code::Class,
                    format!("the class `{name}` cannot be used so before its definition ends"),
                );
            }
            let shown = c.show(class.ty);
            c.equal(
                ty,
                c.template(self.over_row(shown, self.row_of(shown)), &[row]),
            )
        });
        (
            class.params.to_vec(),
            instance.then(self.unfinished_term(class, row)),
        )
    }

    /// `new c` within the group, unless `c` is virtual.
    pub(super) fn new_unfinished(&'a self, index: u32, ty: Ty<'a>) -> Option<Co<'a, Term>> {
        let (c, types) = (self.c, &self.store.types);
        let class = self.state.classes.borrow().unfinished[index as usize];
        if class.is_virtual {
            return None;
        }
        let term = self
            .unfinished_term(class, c.constant(self.store.empty_row()))
            .and(c.decode(class.ty));
        Some(
            c.equal(ty, class.constructor)
                .then(term)
                .also(c.effect())
                .map(move |(term, own)| {
                    let closed = types.substitute(
                        self.over_row(own, self.row_of(own)),
                        &[self.store.empty_row()],
                    );
                    self.after_arguments(term, closed, |class, _| self.f.term(TermKind::New(class)))
                }),
        )
    }

    fn waiting_coercions(&'a self) -> Co<'a, ()> {
        let waiting = std::mem::take(&mut self.state.classes.borrow_mut().coercions);
        let each = waiting.into_iter().map(
            |SelfCoercion {
                 source,
                 target,
                 span,
             }| self.subtype(source, target).at(loc(span)),
        );
        self.c.all(each).map(drop)
    }
}

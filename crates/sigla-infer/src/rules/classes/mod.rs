//! Classes. Their expressions and their types share their rules.

mod bodies;
mod code;
mod groups;
mod members;
mod slots;
mod unfinished;

use sigla_abbrev::{Shape, Type, deep};
use sigla_constraint::{Co, Policy, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Class, ClassKind as C, Label, Path, TypeExpr};
use sigla_systemf::{self as f, ClassMember, Con, PatternKind, Term, TermKind};

use self::bodies::Open;
use self::unfinished::{SelfCoercion, Unfinished};
use super::Rules;
use super::variables::LocalKind;
use crate::diagnostic::{Code, loc};
use crate::errors::worded::counted;
use crate::store::{Entity, ValueId};

/// What a tree of the shared syntax is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Class,
    Type,
    /// An immediate object.
    Object,
}

impl Reading {
    pub fn of_parent(self) -> Reading {
        if self == Reading::Type {
            Reading::Type
        } else {
            Reading::Class
        }
    }
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn class_expr(
        &'a self,
        class: &'s Class<'s>,
        reading: Reading,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, span) = (self.c, class.span);
        let found = deep(|| match class.kind {
            C::Path(path, args) => self.named_class(path, args, reading, ty),
            C::Object(body) => self.class_body(body, reading, span, ty),
            C::Fun(param, body) => self.lambda_with(param, span, ty, |result| {
                self.class_expr(body, reading, result)
            }),
            C::Arrow(label, written, rest) => {
                let (mut param, links) = self.annotation(written);
                if let Label::Optional(_) = label {
                    param = c.apply(self.store.predefined.option, &[param]);
                }
                let result = c.fresh();
                links
                    .then(c.equal(ty, self.arrow(label, param, result)))
                    .then(self.class_expr(rest, reading, result))
            }
            C::Apply(function, args) => {
                let callee = c.fresh();
                let head = self.class_expr(function, reading, callee);
                let args = self.arguments(args);
                let filled =
                    self.inspect(move || self.labelled_arguments(callee, function.span, args, ty));
                head.and(filled)
                    .map(move |(function, filled)| self.call(function, filled))
            }
            C::Let(group, body) => {
                let (bindings, _) = self.bindings(group);
                bindings
                    .and(self.class_expr(body, reading, ty))
                    .map(move |(bindings, body)| self.f.lets(bindings, body))
            }
            C::Open(path, body) => {
                _ = self.names.open(class, self.names.module(path));
                self.class_expr(body, reading, ty)
            }
            C::Annotated(inner, written) => self.annotated_class(inner, written, ty),
            _ => self.extension(span),
        });
        found.at(loc(span))
    }

    /// New unknowns for the parameters of a scheme.
    fn unknowns_for(&self, scheme: Type) -> Vec<Ty<'a>> {
        let sorts = self.store.sorts_of_params(scheme);
        sorts
            .map(|sort| self.c.exists(sort, self.c.level()))
            .collect()
    }

    /// The code of a class, at these arguments for its scheme.
    fn class_term(&'a self, id: ValueId, args: &[Ty<'a>]) -> Co<'a, Term> {
        let f = self.f;
        self.c
            .all(args.iter().map(|&arg| self.decode(arg)))
            .map(move |args| {
                f.apply(
                    f.ty_app(f.value_term(id, &self.weak()), args),
                    vec![f.unit()],
                )
            })
    }

    fn named_class(
        &'a self,
        path: &'s Path<'s>,
        written: &'s [TypeExpr<'s>],
        reading: Reading,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, store) = (self.c, self.store);
        let namespace = if reading == Reading::Type {
            Namespace::ClassType
        } else {
            Namespace::Class
        };
        let (params, term) = match self.names.find(namespace, path) {
            Ok(Entity::Local(index)) if let LocalKind::Class(index) = self.local(index).kind => {
                self.earlier_class(index, ty)
            }
            Ok(Entity::Value(id))
                if let Some(declared) = store.declared_class(store.value(id).scheme) =>
            {
                let args = self.unknowns_for(store.value(id).scheme);
                let params = declared
                    .params
                    .iter()
                    .map(|&param| c.template(param, &args))
                    .collect();
                (
                    params,
                    c.equal(ty, c.template(declared.body, &args))
                        .then(self.class_term(id, &args)),
                )
            }
            _ => return self.failed_class(),
        };
        if params.len() != written.len() {
            let takes = counted(params.len(), "type argument");
            let message = format!(
                "the class `{}` takes {takes}, but is given {}",
                self.names.text(path),
                written.len()
            );
            self.report.error(Code::Arity, path.span(), message);
        }
        let given = written.iter().zip(params).map(|(written, param)| {
            let (stated, links) = self.annotation(written);
            links.then(c.equal(param, stated).at(loc(written.span)))
        });
        c.all(given).then(term)
    }

    /// Nothing can be said of what inherits from a class that has an error.
    fn failed_class(&'a self) -> Co<'a, Term> {
        self.report.distrust();
        self.hole()
    }

    /// `(c : t)` has the members that `t` lists.
    fn annotated_class(
        &'a self,
        inner: &'s Class<'s>,
        written: &'s Class<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, store) = (self.c, self.store);
        let (own, stated) = (c.fresh(), c.fresh());
        let term = self
            .class_expr(inner, Reading::Class, own)
            .also(self.class_expr(written, Reading::Type, stated));
        let fits = self.inspect(move || {
            let Some((actual, wanted)) = store
                .class_shape(c.show(own))
                .zip(store.class_shape(c.show(stated)))
            else {
                return c.pure(());
            };
            match self.env.judge.class_equations(&actual, &wanted) {
                Ok(equations) => c
                    .all(
                        equations
                            .into_iter()
                            .map(|(own, stated)| c.equal(c.constant(stated), c.constant(own))),
                    )
                    .map(drop),
                Err(reason) => self.refusal(
                    Code::Class,
                    format!("this class does not have its stated type: {reason}"),
                ),
            }
        });
        term.also(fits)
            .also(c.equal(ty, stated))
            .and(c.decode(stated))
            .map(move |(term, stated)| self.shown_as(term, stated))
    }

    /// `fun x1 ... xn -> finish (term x1 ... xn)`, for the arguments that a class of this type takes.
    pub(super) fn after_arguments(
        &self,
        term: Term,
        class: Type,
        finish: impl FnOnce(Term, Type) -> Term,
    ) -> Term {
        let f = self.f;
        let Some(shape) = self.store.class_shape(class) else {
            return term;
        };
        let params: Vec<_> = shape
            .arguments
            .iter()
            .map(|&(_, ty)| (f.temporary("argument'"), self.lower(ty)))
            .collect();
        let applied = f.apply(term, params.iter().map(|&(var, _)| f.var(var)).collect());
        let body = finish(applied, self.store.class_members(&shape));
        params.into_iter().rfold(body, |body, (var, ty)| {
            f.lambda(ty, f.pattern(PatternKind::Bind(var)), body)
        })
    }

    /// A class that only inherits from `term`, and has the type `shown`.
    fn shown_as(&self, term: Term, shown: Type) -> Term {
        let f = self.f;
        self.after_arguments(term, shown, |class, members| {
            let inherited = ClassMember::Inherit {
                class,
                variables: Box::new([]),
                parent: f.temporary("parent'"),
            };
            let class = f::Class::new(
                self.lower(members),
                f.temporary("self'"),
                f.temporary("own'"),
                vec![inherited],
            );
            f.term(TermKind::Class(Box::new(class)))
        })
    }

    /// A module's class has the scheme that a signature asks for.
    pub fn class_coercion(&'a self, id: ValueId, scheme: Type) -> Co<'a, Term> {
        let (c, f, store) = (self.c, self.f, self.store);
        let own = store.value(id).scheme;
        let (Ok((general, specific)), Some(declared)) = (
            self.env.judge.class_instance(own, scheme),
            store.declared_class(scheme),
        ) else {
            return self.hole();
        };
        c.generalise(Policy::None, |binders| {
            let rigid = self.rigid_args(binders, scheme);
            let args = self.unknowns_for(own);
            let term = c
                .equal(c.template(specific, &rigid), c.template(general, &args))
                .then(self.class_term(id, &args));
            self.abstraction(binders)
                .and(term)
                .and(c.decode(c.template(declared.body, &rigid)))
                .map(move |((binders, term), shown)| {
                    f.ty_abs(binders, self.suspended(self.shown_as(term, shown)))
                })
        })
    }

    /// A class is evaluated anew for each object.
    pub(super) fn suspended(&self, class: Term) -> Term {
        self.f.lambda(
            self.f.con(Con::UNIT, &[]),
            self.f.pattern(PatternKind::Any),
            class,
        )
    }

    /// `new c` is a function of the class's arguments, where the type of self has no further method.
    pub(super) fn new_object(&'a self, path: &'s Path<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        let (c, store, types) = (self.c, self.store, &self.store.types);
        let is_virtual = || {
            self.refuse(
                Code::Class,
                path.span(),
                format!(
                    "the class `{}` is virtual, so it has no objects",
                    self.names.text(path)
                ),
            )
        };
        let (id, declared) = match self.names.find(Namespace::Class, path) {
            Ok(Entity::Local(index)) if let LocalKind::Class(index) = self.local(index).kind => {
                return self.new_unfinished(index, ty).unwrap_or_else(is_virtual);
            }
            Ok(Entity::Value(id))
                if let Some(declared) = store.declared_class(store.value(id).scheme) =>
            {
                (id, declared)
            }
            _ => return self.hole(),
        };
        let (false, Some(shape)) = (declared.is_virtual, store.class_shape(declared.body)) else {
            return is_virtual();
        };
        let mut args = self.unknowns_for(store.value(id).scheme);
        if let Some(Shape::Param(row)) = store.open_tail(shape.this).map(|tail| types.shape(tail)) {
            args[row] = c.constant(store.empty_row());
        }
        let effect = if shape.arguments.is_empty() {
            c.effect()
        } else {
            c.pure(())
        };
        let class = self
            .class_term(id, &args)
            .and(c.decode(c.template(declared.body, &args)));
        c.equal(
            ty,
            c.template(store.function_of(&shape.arguments, declared.object), &args),
        )
        .then(class)
        .also(effect)
        .map(move |(term, class)| {
            self.after_arguments(term, class, |class, _| self.f.term(TermKind::New(class)))
        })
    }
}

#[derive(Default)]
pub(super) struct Classes<'a> {
    objects: Vec<Open<'a>>,
    unfinished: Vec<&'a Unfinished<'a>>,
    coercions: Vec<SelfCoercion<'a>>,
}

//! The children of classes and objects.

use super::{Visitor, visit_exprs, visit_patterns, visit_types};
use crate::ast::{Class, ClassBody, ClassKind as C, Member, MemberBody};
use crate::deep;

/// Visits the children of a class or a class type.
pub fn walk_class<'s, V: Visitor<'s> + ?Sized>(visitor: &mut V, class: &'s Class<'s>) {
    deep(|| match class.kind {
        C::Extension => {}
        C::Path(path, args) => {
            visit_types(visitor, args);
            visitor.visit_path(path);
        }
        C::Object(body) => visitor.visit_class_body(body),
        C::Fun(param, body) => {
            visitor.visit_param(param);
            visitor.visit_class(body);
        }
        C::Arrow(_, param, result) => {
            visit_types(visitor, [param]);
            visitor.visit_class(result);
        }
        C::Apply(function, args) => {
            visitor.visit_class(function);
            visit_exprs(visitor, args.iter().map(|(_, arg)| arg));
        }
        C::Let(bindings, body) => {
            visitor.visit_bindings(bindings);
            visitor.visit_class(body);
        }
        C::Open(path, body) => {
            visitor.visit_path(path);
            visitor.visit_class(body);
        }
        C::Annotated(inner, ty) => {
            visitor.visit_class(inner);
            visitor.visit_class(ty);
        }
    });
}

/// Visits the children of the members of an object or class.
pub fn walk_class_body<'s, V: Visitor<'s> + ?Sized>(visitor: &mut V, body: &'s ClassBody<'s>) {
    visit_patterns(visitor, &body.this);
    for member in body.members {
        match member.kind {
            Member::Extension => {}
            Member::Value(_, _, body) | Member::Method(_, _, body) => match body {
                MemberBody::Defined(value) => visit_exprs(visitor, [value]),
                MemberBody::Declared(ty) | MemberBody::Virtual(ty) => visit_types(visitor, [ty]),
            },
            Member::Inherit(class, _) => visitor.visit_class(class),
            Member::Constraint(sides) => visit_types(visitor, sides),
            Member::Initializer(value) => visit_exprs(visitor, [value]),
        }
    }
}

//! The children of type expressions and definitions.

use super::{Visitor, visit_types};
use crate::ast::{Arguments, Constructor, Representation, TypeDefinition, TypeExpr, TypeKind as T};

/// Visits the children of a type expression.
pub fn walk_type_expr<'s, V: Visitor<'s> + ?Sized>(visitor: &mut V, ty: &'s TypeExpr<'s>) {
    match ty.kind {
        T::Any | T::Var(_) | T::Extension => {}
        T::Arrow(_, sides) => visit_types(visitor, sides),
        T::Tuple(parts) => visit_types(visitor, parts),
        T::Apply(path, args) | T::Class(path, args) => {
            visit_types(visitor, args);
            visitor.visit_path(path);
        }
        T::Object(methods, _) => visit_types(visitor, methods.iter().map(|(_, ty)| ty)),
        T::Alias(inner, _) | T::ForallAbstract(_, inner) => visit_types(visitor, [inner]),
        T::Variant(variant) => visit_types(
            visitor,
            variant.cases.iter().flat_map(|&(_, arguments)| arguments),
        ),
        T::Forall(binders, body) => {
            visit_types(
                visitor,
                binders.iter().filter_map(|(_, bound)| bound.as_ref()),
            );
            visit_types(visitor, [body]);
        }
        T::Package(signature) => visitor.visit_module_type(signature),
    }
}

/// Visits the children of a type definition.
pub fn walk_type_definition<'s, V: Visitor<'s> + ?Sized>(
    visitor: &mut V,
    definition: &'s TypeDefinition<'s>,
) {
    visit_types(visitor, definition.manifest);
    match definition.representation {
        Representation::Abstract | Representation::Open => {}
        Representation::Variant(constructors) => constructors
            .iter()
            .for_each(|each| visitor.visit_constructor(each)),
        Representation::Record(fields) => {
            visit_types(visitor, fields.iter().map(|field| &field.ty))
        }
    }
    visit_types(visitor, definition.constraints.iter().flatten());
}

/// Visits the children of a constructor's declaration.
pub fn walk_constructor<'s, V: Visitor<'s> + ?Sized>(
    visitor: &mut V,
    constructor: &'s Constructor<'s>,
) {
    match constructor.arguments {
        Arguments::Tuple(arguments) => visit_types(visitor, arguments),
        Arguments::Record(fields) => visit_types(visitor, fields.iter().map(|field| &field.ty)),
        Arguments::Rebind(path) => visitor.visit_path(path),
    }
    visit_types(visitor, constructor.result);
}

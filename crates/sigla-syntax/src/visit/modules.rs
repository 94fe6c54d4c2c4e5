//! The children of items, modules and module types.

use super::{Visitor, visit_exprs, visit_types};
use crate::ast::{
    Item, ItemKind as I, ModuleExpr, ModuleKind as M, ModuleType, ModuleTypeKind as S, Refinement,
};
use crate::deep;

/// Visits the children of an item.
pub fn walk_item<'s, V: Visitor<'s> + ?Sized>(visitor: &mut V, item: &'s Item<'s>) {
    match item.kind {
        I::Extension | I::Unexpanded(_) | I::Broken(..) | I::ModuleType(_, None) => {}
        I::Eval(value) => visit_exprs(visitor, [value]),
        I::Let(bindings) => visitor.visit_bindings(bindings),
        I::Value(declaration) => visit_types(visitor, [declaration.ty]),
        I::Type(group) | I::TypeSubstitution(group) => {
            group
                .definitions
                .iter()
                .for_each(|definition| visitor.visit_type_definition(definition));
        }
        I::Extend(definition) => {
            visitor.visit_path(&definition.path);
            visitor.visit_type_definition(definition);
        }
        I::Exception(constructor) => visitor.visit_constructor(constructor),
        I::Module(_, module) | I::Open(module) | I::Include(module) => {
            visitor.visit_module_expr(module)
        }
        I::ModuleDeclaration(_, signature)
        | I::ModuleType(_, Some(signature))
        | I::ModuleTypeSubstitution(_, signature)
        | I::IncludeType(signature) => visitor.visit_module_type(signature),
        I::ModuleSubstitution(_, path) => visitor.visit_path(path),
        I::RecursiveModules(modules) => {
            modules.iter().for_each(|module| visitor.visit_item(module))
        }
        I::Class(_, classes) => classes
            .iter()
            .for_each(|definition| visitor.visit_class(&definition.class)),
    }
}

/// Visits the children of a module expression.
pub fn walk_module_expr<'s, V: Visitor<'s> + ?Sized>(visitor: &mut V, module: &'s ModuleExpr<'s>) {
    deep(|| match module.kind {
        M::Extension => {}
        M::Path(path) => visitor.visit_path(path),
        M::Structure(items) => items.iter().for_each(|item| visitor.visit_item(item)),
        M::Functor(param, body) => {
            if let Some((_, signature)) = param {
                visitor.visit_module_type(signature);
            }
            visitor.visit_module_expr(body);
        }
        M::Apply(functor, argument) => {
            visitor.visit_module_expr(functor);
            if let Some(argument) = argument {
                visitor.visit_module_expr(argument);
            }
        }
        M::Sealed(inner, signature) => {
            visitor.visit_module_expr(inner);
            visitor.visit_module_type(signature);
        }
        M::Unpack(value) => visitor.visit_expr(value),
    });
}

/// Visits the children of a module type.
pub fn walk_module_type<'s, V: Visitor<'s> + ?Sized>(
    visitor: &mut V,
    signature: &'s ModuleType<'s>,
) {
    deep(|| match signature.kind {
        S::Extension => {}
        S::Path(path) | S::Alias(path) => visitor.visit_path(path),
        S::Signature(items) => items.iter().for_each(|item| visitor.visit_item(item)),
        S::Functor(param, result) => {
            if let Some((_, signature)) = param {
                visitor.visit_module_type(signature);
            }
            visitor.visit_module_type(result);
        }
        S::With(base, refinement, _) => {
            visitor.visit_module_type(base);
            walk_refinement(visitor, refinement);
        }
        S::Of(module) => visitor.visit_module_expr(module),
    });
}

fn walk_refinement<'s, V: Visitor<'s> + ?Sized>(visitor: &mut V, refinement: &'s Refinement<'s>) {
    match refinement {
        Refinement::Type(definition) => {
            visitor.visit_path(&definition.path);
            visitor.visit_type_definition(definition);
        }
        Refinement::Module(target, module) => {
            visitor.visit_path(target);
            visitor.visit_path(module);
        }
        Refinement::ModuleType(target, signature) => {
            visitor.visit_path(target);
            visitor.visit_module_type(signature);
        }
    }
}

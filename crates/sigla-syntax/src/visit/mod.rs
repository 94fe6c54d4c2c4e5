//! A walk over the tree.
//!
//! Implement the methods for the nodes that you care about. To go on into a node's children, call
//! the function of the same name that starts with `walk`. The walk follows the text, and is safe at
//! any depth.
//!
//! ```
//! use sigla_syntax::Arena;
//! use sigla_syntax::ast::{Expr, ExprKind};
//! use sigla_syntax::visit::{Visitor, walk_expr};
//!
//! struct Calls(usize);
//!
//! impl<'s> Visitor<'s> for Calls {
//!     fn visit_expr(&mut self, expr: &'s Expr<'s>) {
//!         if let ExprKind::Apply(..) = expr.kind {
//!             self.0 += 1;
//!         }
//!         walk_expr(self, expr);
//!     }
//! }
//!
//! let arena = Arena::new();
//! let mut calls = Calls(0);
//! for item in arena.parse_structure(b"module M = struct let twice f x = f (f x) end").items {
//!     calls.visit_item(item);
//! }
//! assert_eq!(calls.0, 2);
//! ```

mod classes;
mod modules;
mod terms;
mod types;

pub use classes::*;
pub use modules::*;
pub use terms::*;
pub use types::*;

use crate::ast::*;
use crate::deep;

/// What to do at each kind of node. By default, its children are visited.
pub trait Visitor<'s> {
    /// Visits an item.
    fn visit_item(&mut self, node: &'s Item<'s>) {
        walk_item(self, node);
    }

    /// Visits the bindings of a `let`.
    fn visit_bindings(&mut self, node: &'s Bindings<'s>) {
        walk_bindings(self, node);
    }

    /// Visits an expression.
    fn visit_expr(&mut self, node: &'s Expr<'s>) {
        walk_expr(self, node);
    }

    /// Visits a case.
    fn visit_case(&mut self, node: &'s Case<'s>) {
        walk_case(self, node);
    }

    /// Visits a function's parameter.
    fn visit_param(&mut self, node: &'s Param<'s>) {
        walk_param(self, node);
    }

    /// Visits a pattern.
    fn visit_pattern(&mut self, node: &'s Pattern<'s>) {
        walk_pattern(self, node);
    }

    /// Visits a type expression.
    fn visit_type_expr(&mut self, node: &'s TypeExpr<'s>) {
        walk_type_expr(self, node);
    }

    /// Visits a type definition.
    fn visit_type_definition(&mut self, node: &'s TypeDefinition<'s>) {
        walk_type_definition(self, node);
    }

    /// Visits a constructor's declaration.
    fn visit_constructor(&mut self, node: &'s Constructor<'s>) {
        walk_constructor(self, node);
    }

    /// Visits a module expression.
    fn visit_module_expr(&mut self, node: &'s ModuleExpr<'s>) {
        walk_module_expr(self, node);
    }

    /// Visits a module type.
    fn visit_module_type(&mut self, node: &'s ModuleType<'s>) {
        walk_module_type(self, node);
    }

    /// Visits a class or a class type.
    fn visit_class(&mut self, node: &'s Class<'s>) {
        walk_class(self, node);
    }

    /// Visits the members of an object or class.
    fn visit_class_body(&mut self, node: &'s ClassBody<'s>) {
        walk_class_body(self, node);
    }

    /// Visits a name that is used, with its qualifiers.
    fn visit_path(&mut self, _path: &'s Path<'s>) {}
}

fn visit_exprs<'s, V: Visitor<'s> + ?Sized>(
    visitor: &mut V,
    exprs: impl IntoIterator<Item = &'s Expr<'s>>,
) {
    for expr in exprs {
        deep(|| visitor.visit_expr(expr));
    }
}

fn visit_patterns<'s, V: Visitor<'s> + ?Sized>(
    visitor: &mut V,
    patterns: impl IntoIterator<Item = &'s Pattern<'s>>,
) {
    for pattern in patterns {
        deep(|| visitor.visit_pattern(pattern));
    }
}

fn visit_types<'s, V: Visitor<'s> + ?Sized>(
    visitor: &mut V,
    types: impl IntoIterator<Item = &'s TypeExpr<'s>>,
) {
    for ty in types {
        deep(|| visitor.visit_type_expr(ty));
    }
}

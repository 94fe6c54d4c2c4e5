//! The `let`s that a class starts with.

use sigla_syntax::ast::{
    Bindings, Class, ClassKind as C, Expr, ExprKind, Path, PatternKind, TypeExpr, TypeKind,
};
use sigla_syntax::visit::{Visitor, walk_expr, walk_type_expr};
use sigla_syntax::{Span, Symbol};

/// Looks for what ties a `let` to the group of classes.
#[derive(Default)]
struct Ties<'t> {
    names: &'t [Symbol],
    /// The local functions that build an object of the group.
    builders: &'t [Symbol],
    builds: bool,
    names_type: bool,
    has_variable: bool,
}

impl<'s> Visitor<'s> for Ties<'_> {
    fn visit_expr(&mut self, expr: &'s Expr<'s>) {
        self.builds |= match expr.kind {
            ExprKind::New(Path::Name(name)) => self.names.contains(&name.kind),
            ExprKind::Var(Path::Name(name)) => self.builders.contains(&name.kind),
            _ => false,
        };
        walk_expr(self, expr);
    }

    fn visit_type_expr(&mut self, ty: &'s TypeExpr<'s>) {
        match ty.kind {
            TypeKind::Apply(Path::Name(name), _) | TypeKind::Class(Path::Name(name), _) => {
                self.names_type |= self.names.contains(&name.kind)
            }
            TypeKind::Var(_) => self.has_variable = true,
            _ => {}
        }
        walk_type_expr(self, ty);
    }
}

fn without_annotations<'s>(mut value: &'s Expr<'s>) -> &'s Expr<'s> {
    while let ExprKind::Annotated(inner, _) = value.kind {
        value = inner;
    }
    value
}

/// The `let`s that a class starts with are evaluated once, and so are taken out of it where they can be.
/// The error is the place of one that needs an object of the group before the group is defined.
pub(super) fn without_lets<'s>(
    whole: &'s Class<'s>,
    names: &[Symbol],
    lets: &mut Vec<&'s Bindings<'s>>,
) -> Result<&'s Class<'s>, Span> {
    let (mut class, mut kept) = (whole, None);
    let mut builders = Vec::new();
    while let C::Let(group, body) = class.kind {
        for binding in group.bindings {
            let mut ties = Ties {
                names,
                builders: &builders,
                ..Ties::default()
            };
            ties.visit_pattern(&binding.pattern);
            ties.visit_expr(&binding.value);
            let value = without_annotations(&binding.value).kind;
            // A variable in the type of what is computed once cannot be a parameter of the class.
            if ties.builds
                || ties.names_type
                || ties.has_variable && !matches!(value, ExprKind::Apply(..))
            {
                kept.get_or_insert(class);
            }
            match (value, binding.pattern.kind) {
                _ if !ties.builds => {}
                (
                    ExprKind::Fun(..) | ExprKind::Function(_) | ExprKind::Lazy(_),
                    PatternKind::Var(name),
                ) => builders.push(name.kind),
                (ExprKind::Fun(..) | ExprKind::Function(_) | ExprKind::Lazy(_), _) => {}
                _ => return Err(binding.value.span),
            }
        }
        if kept.is_none() {
            lets.push(group);
        }
        class = body;
    }
    Ok(kept.unwrap_or(class))
}

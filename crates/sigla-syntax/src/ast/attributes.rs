//! Attributes.
//!
//! They stand beside the phrases rather than around them, so a match on a phrase need not look
//! through any.

use super::{Expr, Ident, Item, Pattern, TypeExpr};
use crate::Span;

/// `[@name payload]`, `[@@name payload]` or `[@@@name payload]`
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Attribute<'s> {
    /// Its name, with any dots, as in `ocaml.warning`.
    pub name: Ident,
    /// What follows the name.
    pub payload: Payload<'s>,
    /// From bracket to bracket.
    pub span: Span,
    /// The kind of phrase that it belongs to.
    pub owner: Owner,
    /// The place of that phrase.
    pub owner_span: Span,
}

/// The contents of an attribute.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Payload<'s> {
    /// Items, which may be none or one expression.
    Structure(&'s [Item<'s>]),
    /// `: val x : t`
    Signature(&'s [Item<'s>]),
    /// `: t`
    Type(&'s TypeExpr<'s>),
    /// `? p when guard`
    Pattern(&'s Pattern<'s>, Option<&'s Expr<'s>>),
}

/// What an attribute can belong to. A phrase is known by its own span, unless its case says
/// otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Owner {
    /// An expression.
    Expr,
    /// A pattern.
    Pattern,
    /// A type expression.
    Type,
    /// A module expression.
    Module,
    /// A module type.
    ModuleType,
    /// A class or a class type.
    Class,
    /// An item that has no definitions of the next three kinds.
    Item,
    /// One binding of a `let`, known by the span of its pattern.
    Binding,
    /// One type definition, or a type extension.
    TypeDefinition,
    /// One class definition, known by the span of its name.
    ClassDefinition,
    /// A member of an object or class.
    Member,
    /// A constructor, or a tag of a polymorphic variant type, known by the span of its name.
    Constructor,
    /// A field, or a method of an object type, known by the span of its name.
    Field,
    /// Nothing: `[@@@name]` stands among items or members. Its owner's span is its own.
    Floating,
}

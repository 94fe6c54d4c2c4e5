//! The syntax tree. Every node is `Copy`, and borrows its children from the
//! [`Arena`](crate::Arena).

mod attributes;
mod classes;
mod modules;
mod terms;
mod types;

pub use attributes::*;
pub use classes::*;
pub use modules::*;
pub use terms::*;
pub use types::*;

use crate::{Span, Symbol, Symbols};

/// A piece of syntax and its place.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Spanned<T> {
    /// What it is.
    pub kind: T,
    /// Where it is.
    pub span: Span,
}

impl<T> Spanned<T> {
    /// Puts syntax at a place.
    #[inline]
    pub fn new(kind: T, span: Span) -> Self {
        Spanned { kind, span }
    }
}

/// A name where it is written.
pub type Ident = Spanned<Symbol>;

/// A possibly qualified name.
#[derive(Clone, Copy, Debug)]
pub enum Path<'s> {
    /// `x`
    Name(Ident),
    /// `M.x`
    Dot(&'s Path<'s>, Ident),
    /// `F(X)`
    Apply(&'s Path<'s>, &'s Path<'s>),
}

impl<'s> Path<'s> {
    /// The last name.
    #[inline]
    pub fn last(&self) -> Ident {
        *self.name()
    }

    /// The last name, where it lies in the tree.
    #[inline]
    pub fn name(&self) -> &Ident {
        let mut path = self;
        loop {
            match path {
                Path::Name(name) | Path::Dot(_, name) => return name,
                Path::Apply(_, argument) => path = argument,
            }
        }
    }

    /// The module before the last dot.
    #[inline]
    pub fn qualifier(&self) -> Option<&'s Path<'s>> {
        match self {
            Path::Dot(qualifier, _) => Some(qualifier),
            _ => None,
        }
    }

    /// The path as it is written, without spaces.
    pub fn text(&self, symbols: &Symbols) -> String {
        crate::deep(|| match self {
            Path::Name(name) => symbols.text(name.kind).to_string(),
            Path::Dot(qualifier, name) => qualifier.text(symbols) + "." + symbols.text(name.kind),
            Path::Apply(functor, argument) => {
                functor.text(symbols) + "(" + &argument.text(symbols) + ")"
            }
        })
    }

    /// From the first name to the last.
    pub fn span(&self) -> Span {
        let mut path = self;
        loop {
            match path {
                Path::Name(first) => return first.span.to(self.last().span),
                Path::Dot(prefix, _) | Path::Apply(prefix, _) => path = prefix,
            }
        }
    }
}

/// The label of an argument or parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// No label.
    None,
    /// `~name`
    Named(Symbol),
    /// `?name`
    Optional(Symbol),
}

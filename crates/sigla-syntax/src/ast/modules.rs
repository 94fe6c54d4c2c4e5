//! Items, modules and module types.

use super::{
    Attribute, Bindings, ClassDefinition, Constructor, Expr, Ident, Path, Spanned, TypeDefinition,
    TypeExpr, TypeGroup,
};
use crate::Symbol;

/// An item of a structure or of a signature.
pub type Item<'s> = Spanned<ItemKind<'s>>;
/// A module expression.
pub type ModuleExpr<'s> = Spanned<ModuleKind<'s>>;
/// A module type.
pub type ModuleType<'s> = Spanned<ModuleTypeKind<'s>>;
/// `(X : S)`, or none for `()`. An unnamed module is called `_`.
pub type FunctorParam<'s> = Option<&'s (Ident, ModuleType<'s>)>;

/// The forms of item.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ItemKind<'s> {
    /// An expression at the top level.
    Eval(&'s Expr<'s>),
    /// `let bindings`
    Let(&'s Bindings<'s>),
    /// `val x : t`, or `external x : t = "primitive"`
    Value(&'s ValueDeclaration<'s>),
    /// `type ...`
    Type(&'s TypeGroup<'s>),
    /// `type t := a`
    TypeSubstitution(&'s TypeGroup<'s>),
    /// `type t += A | B`, as a definition with those constructors.
    Extend(&'s TypeDefinition<'s>),
    /// `exception E`
    Exception(&'s Constructor<'s>),
    /// `module M = m`
    Module(Ident, &'s ModuleExpr<'s>),
    /// `module M : S`, and `module M = N` in a signature.
    ModuleDeclaration(Ident, &'s ModuleType<'s>),
    /// `module M := N`
    ModuleSubstitution(Ident, &'s Path<'s>),
    /// `module rec ...`, with one module item for each.
    RecursiveModules(&'s [Item<'s>]),
    /// `module type S = T`, or an abstract one.
    ModuleType(Ident, Option<&'s ModuleType<'s>>),
    /// `module type S := T`
    ModuleTypeSubstitution(Ident, &'s ModuleType<'s>),
    /// `open m`
    Open(&'s ModuleExpr<'s>),
    /// `include m`, in a structure.
    Include(&'s ModuleExpr<'s>),
    /// `include S`, in a signature.
    IncludeType(&'s ModuleType<'s>),
    /// `class ...`, and whether it is `class type`.
    Class(bool, &'s [ClassDefinition<'s>]),
    /// `[%%name ...]`
    Extension,
    /// Text that could not be parsed: the values that it seems to define, and every name in it.
    Broken(&'s [Ident], &'s [Symbol]),
    /// Items that a rewriter will make. Only an [unexpanded](crate::Reader::unexpanded) file has it.
    Unexpanded(&'s Unexpanded<'s>),
}

/// What a rewriter's items are likely to define. They may define any name that would otherwise be
/// unbound, but are taken to hide only these.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Unexpanded<'s> {
    /// Values and classes.
    pub values: &'s [Symbol],
    /// Types.
    pub types: &'s [Symbol],
    /// Modules, module types and constructors.
    pub capitalised: &'s [Symbol],
    /// Parts of the names of values, between underscores: `point` stands for `pp_point` too.
    pub stems: &'s [Symbol],
}

/// A value given by its type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ValueDeclaration<'s> {
    /// Its name.
    pub name: Ident,
    /// Its type.
    pub ty: &'s TypeExpr<'s>,
    /// The strings of an `external`; none for a `val`.
    pub primitive: &'s [&'s [u8]],
    /// The names of the attributes in and after it, such as `noalloc`.
    pub attributes: &'s [Ident],
    /// The same attributes, with their payloads and what they belong to.
    pub whole_attributes: &'s [Attribute<'s>],
}

/// The forms of module expression.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ModuleKind<'s> {
    /// `M.N`
    Path(&'s Path<'s>),
    /// `struct ... end`
    Structure(&'s [Item<'s>]),
    /// `functor (X : S) -> m`
    Functor(FunctorParam<'s>, &'s ModuleExpr<'s>),
    /// `f (m)`, or `f ()`.
    Apply(&'s ModuleExpr<'s>, Option<&'s ModuleExpr<'s>>),
    /// `(m : S)`
    Sealed(&'s ModuleExpr<'s>, &'s ModuleType<'s>),
    /// `(val e)`
    Unpack(&'s Expr<'s>),
    /// `[%name ...]`
    Extension,
}

/// The forms of module type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ModuleTypeKind<'s> {
    /// `M.S`
    Path(&'s Path<'s>),
    /// `sig ... end`
    Signature(&'s [Item<'s>]),
    /// `functor (X : S) -> T`
    Functor(FunctorParam<'s>, &'s ModuleType<'s>),
    /// `S with ...`, and whether the refinement is destructive (`:=`).
    With(&'s ModuleType<'s>, &'s Refinement<'s>, bool),
    /// `module type of m`
    Of(&'s ModuleExpr<'s>),
    /// The right side of `module M = N` in a signature.
    Alias(&'s Path<'s>),
    /// `[%name ...]`
    Extension,
}

/// One constraint after `with`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Refinement<'s> {
    /// `type t = a`
    Type(TypeDefinition<'s>),
    /// `module M = N`
    Module(Path<'s>, Path<'s>),
    /// `module type S = T`
    ModuleType(Path<'s>, ModuleType<'s>),
}

//! How values lie in memory, as far as that decides whether a program is accepted.

mod separability;

use sigla_abbrev::{Shape, Type};
use sigla_syntax::ast::LiteralKind;

use super::Judge;
use crate::store::{Constructor, Immediacy, Repr, TypeDecl};

/// Private and unboxed types may lead round in a circle, so only so many are followed.
const LONGEST: usize = 100;

impl Judge<'_> {
    /// What an unboxed type holds. It is `None` if the type could not be unboxed.
    pub fn only_component(&self, decl: &TypeDecl) -> Option<Type> {
        match (decl.constructors(), decl.fields()) {
            ([only], _) if let Some(inline) = only.inline => {
                self.only_component(self.store.decl(inline)?)
            }
            ([only], _) if only.arity == 1 => self.store.stored_payload(only),
            (_, [only]) if !only.mutable => Some(only.ty),
            _ => None,
        }
    }

    /// The type itself, then each one that it is a private abbreviation of or, with `unboxes`, that
    /// it holds unboxed. None has an abbreviation at its top.
    pub fn underlying(&self, ty: Type, unboxes: bool) -> impl Iterator<Item = Type> {
        let types = &self.store.types;
        let next = move |&ty: &Type| {
            let Shape::Apply(ctor, args) = types.shape(ty) else {
                return None;
            };
            let decl = self.store.decl(ctor)?;
            let inner = match decl.manifest {
                None if unboxes && decl.layout.is_unboxed => self.only_component(decl)?,
                manifest => manifest?,
            };
            Some(types.expand_head(types.substitute(inner, args)))
        };
        std::iter::successors(Some(types.expand_head(ty)), next).take(LONGEST)
    }

    pub fn is_float(&self, ty: Type) -> bool {
        self.underlying(ty, true).last() == Some(self.store.predefined.literal(LiteralKind::Float))
    }

    /// Whether an array of this type must look for floats when it is built.
    pub fn may_be_float(&self, ty: Type) -> bool {
        let Some(Shape::Apply(ctor, args)) = self
            .underlying(ty, true)
            .last()
            .map(|ty| self.store.types.shape(ty))
        else {
            return true;
        };
        match self.store.decl(ctor) {
            // A rigid variable has no argument, unlike an arrow, a tuple or an object.
            None => args.is_empty(),
            Some(decl) if decl.place().is_none() => {
                matches!(
                    self.store.text(decl.name),
                    "float" | "floatarray" | "extension_constructor"
                )
            }
            Some(decl) => {
                matches!(decl.repr, Repr::Abstract) && self.immediacy(ty) == Immediacy::Unknown
            }
        }
    }

    /// The immediacy of a type, as far as that is known without expanding it.
    pub fn implied_immediacy(&self, ty: Type) -> Immediacy {
        let Shape::Apply(ctor, _) = self.store.types.shape(ty) else {
            return Immediacy::Unknown;
        };
        match self.store.decl(ctor) {
            Some(decl) if decl.manifest.is_some() || decl.layout.is_unboxed => decl.layout.implied,
            Some(_) => self.immediacy(ty),
            None => Immediacy::Unknown,
        }
    }

    pub fn immediacy(&self, ty: Type) -> Immediacy {
        let last = self.underlying(ty, true).last();
        let Some(Shape::Apply(ctor, _)) = last.map(|ty| self.store.types.shape(ty)) else {
            return Immediacy::Unknown;
        };
        if let Some(bounds) = last.and_then(|ty| self.store.tags(ty)) {
            let is_bare = bounds.is_closed && bounds.tags.iter().all(|tag| tag.is_bare);
            return if is_bare {
                Immediacy::Always
            } else {
                Immediacy::Unknown
            };
        }
        let Some(decl) = self.store.decl(ctor) else {
            return Immediacy::Unknown;
        };
        let is_constant = |constructor: &Constructor| constructor.arity == 0;
        match &decl.repr {
            Repr::Variant(all) if !all.is_empty() && all.iter().all(is_constant) => {
                Immediacy::Always
            }
            Repr::Abstract
                if decl.place().is_none()
                    && matches!(self.store.text(decl.name), "int" | "char") =>
            {
                Immediacy::Always
            }
            Repr::Abstract if decl.manifest.is_none() => decl.layout.immediacy,
            _ => Immediacy::Unknown,
        }
    }
}

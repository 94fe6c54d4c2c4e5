//! Object types and polymorphic variants.

use sigla_abbrev::{Class, Shape, Type};
use sigla_solver::Bounds;
use sigla_syntax::Symbol;

use crate::store::Store;

/// The methods of an object type, in order of label, and the tail of its row.
pub(crate) struct Methods {
    pub known: Vec<(u32, Type)>,
    pub tail: Type,
}

impl Methods {
    pub fn get(&self, label: u32) -> Option<Type> {
        let position = self
            .known
            .binary_search_by_key(&label, |&(own, _)| own)
            .ok()?;
        let (_, method) = self.known[position];
        Some(method)
    }
}

impl Store<'_> {
    /// The label of a method in rows.
    pub fn method_label(&self, name: Symbol) -> u32 {
        self.types.label(self.text(name))
    }

    /// The methods of `ty`, if it is an object type.
    pub fn methods(&self, ty: Type) -> Option<Methods> {
        let Shape::Apply(written, _) = self.types.shape(ty) else {
            return None;
        };
        if self.types.class(written) == Class::Productive
            && self.types.head(written) != self.predefined.object
        {
            return None;
        }
        match self.types.shape(self.types.expand_head(ty)) {
            Shape::Apply(ctor, &[row]) if ctor == self.predefined.object => {
                let (known, tail) = self.predefined.rows.fields(&self.types, row);
                Some(Methods { known, tail })
            }
            _ => None,
        }
    }

    /// The tags of `ty`, if it is a polymorphic variant.
    pub fn tags(&self, ty: Type) -> Option<Bounds<Type>> {
        let Shape::Apply(written, _) = self.types.shape(ty) else {
            return None;
        };
        if self.types.class(written) == Class::Productive
            && self.types.head(written) != self.predefined.variant
        {
            return None;
        }
        match self.types.shape(self.types.expand_head(ty)) {
            Shape::Apply(ctor, &[row]) if ctor == self.predefined.variant => {
                self.predefined.tags.bounds(&self.types, row)
            }
            _ => None,
        }
    }

    pub fn variant_type(&self, bounds: Bounds<Type>) -> Type {
        let row = self
            .predefined
            .tags
            .row(&self.types, bounds, |ctor, args| self.apply(ctor, args));
        self.apply(self.predefined.variant, &[row])
    }

    /// The row with these distinct fields before `tail`.
    pub fn row(&self, fields: Vec<(u32, Type)>, tail: Type) -> Type {
        match self.predefined.rows.extend(&self.types, fields, tail) {
            Some((ctor, args)) if args.len() > 1 => self.apply(ctor, &args),
            _ => tail,
        }
    }

    pub fn object_type(&self, methods: Vec<(u32, Type)>, tail: Type) -> Type {
        self.apply(self.predefined.object, &[self.row(methods, tail)])
    }

    /// The tail of an object type or a polymorphic variant, unless that is exact.
    pub fn open_tail(&self, ty: Type) -> Option<Type> {
        let tail = match self.methods(ty) {
            Some(methods) => methods.tail,
            None => self.types.expand_head(self.tags(ty)?.tail?),
        };
        (tail != self.empty_row()).then_some(tail)
    }

    pub fn empty_row(&self) -> Type {
        self.types.generic(self.predefined.rows.empty())
    }
}

//! Private row types. ``type t = private [> `A ]`` is an abbreviation whose tail is an abstract type
//! with no name. Where another type implements `t`, that tail stands for the rest of it.

use sigla_abbrev::{Ctor, Shape, Type};

use crate::store::Store;
use crate::store::entities::{Link, TypeDecl};

impl TypeDecl {
    pub fn private_row(&self) -> Option<Ctor> {
        match self.link {
            Link::HasRow(row) => Some(row),
            _ => None,
        }
    }
}

impl Store<'_> {
    /// The private row type that has this tail, at the same arguments.
    pub fn row_owner(&self, tail: Type) -> Option<Type> {
        let Shape::Apply(ctor, args) = self.types.shape(tail) else {
            return None;
        };
        let Link::Row(owner) = self.decl(ctor)?.link else {
            return None;
        };
        let general = self.general_shape(owner);
        let written = &self.types.args(self.types.generic(owner))
            [..self.types.arity(owner).checked_sub(args.len())?];
        Some(self.types.substitute(general, &[written, args].concat()))
    }
}

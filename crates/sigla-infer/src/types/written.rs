//! The names that type variables were written with, which signatures keep.

use sigla_abbrev::{Shape, Type};
use sigla_syntax::Symbol;

use super::solve::Numbering;
use crate::store::{Store, VariableName, VariableNames};

/// A name, and the variable that it was given to.
#[derive(Clone, Copy)]
pub(crate) struct Written {
    pub name: Symbol,
    pub ty: Type,
}

/// The name of `ty`, if that is a parameter.
pub(crate) fn variable_name(store: &Store, name: Symbol, ty: Type) -> Option<VariableName> {
    let Shape::Param(index) = store.types.shape(ty) else {
        return None;
    };
    Some(VariableName {
        index,
        sort: store.types.sort(ty),
        name,
    })
}

impl Numbering {
    /// The names of the new parameters, given what the written variables were solved to.
    pub fn names(&self, store: &Store, written: &[Written]) -> VariableNames {
        let renumbered =
            |written: &Written| variable_name(store, written.name, self.get(written.ty)?);
        written.iter().filter_map(renumbered).collect()
    }
}

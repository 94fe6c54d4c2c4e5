//! What other rules see of the local equations.

use sigla_abbrev::{Ctor, Shape, Type};
use sigla_constraint::{Co, Ty};

use crate::rules::Rules;

impl<'a, 's> Rules<'a, 's> {
    /// The type that an annotation gives its context. Within such a case it is a copy, which does not
    /// rely on the equations that the phrase under the annotation needs.
    pub(in crate::rules) fn as_stated(&'a self, stated: Ty<'a>) -> (Ty<'a>, Co<'a, ()>) {
        let c = self.c;
        if !self.context.get().is_refined {
            return (stated, c.pure(()));
        }
        let copy = c.fresh();
        (
            copy,
            self.inspect(move || c.equal(copy, c.detached(stated))),
        )
    }

    /// A type as known so far, with what the local equations make of its top.
    pub(in crate::rules) fn shown_top(&self, ty: Ty<'a>) -> Type {
        self.with_equations(self.c.show(ty))
    }

    /// The local equations that hold here, as known so far.
    pub fn shown_equations(&self) -> Vec<(Ctor, Type)> {
        let equations = self.c.local_equations().into_iter();
        equations
            .map(|(constant, body)| (constant, self.c.show(body)))
            .collect()
    }

    pub fn with_equations(&self, mut ty: Type) -> Type {
        let types = &self.store.types;
        let equations = self.c.local_equations();
        while let Shape::Apply(ctor, []) = types.shape(types.expand_head(ty))
            && let Some(&(_, body)) = equations.iter().find(|&&(constant, _)| constant == ctor)
        {
            ty = self.c.show(body);
        }
        ty
    }
}

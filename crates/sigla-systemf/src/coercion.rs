//! Coercions. They nest as deep as the input says, so nothing here recurses on a small stack.

use crate::{Binder, Ty, TyVar, deep};

/// One step from a type to an instance of it. No step has any effect at run time.
#[derive(Debug, Eq)]
#[non_exhaustive]
pub enum Coercion {
    /// Eliminates the outer quantifier at this type. The steps lead from the quantifier's bound, if
    /// any, to the type.
    Apply(Ty, Box<[Coercion]>),
    /// From the bound of this variable to the variable.
    Hide(TyVar),
    /// Introduces a quantifier, and takes the steps under it.
    Under(Binder, Box<[Coercion]>),
}

impl Clone for Coercion {
    fn clone(&self) -> Self {
        deep(|| match self {
            Coercion::Apply(ty, steps) => Coercion::Apply(*ty, steps.clone()),
            Coercion::Hide(var) => Coercion::Hide(*var),
            Coercion::Under(binder, steps) => Coercion::Under(*binder, steps.clone()),
        })
    }
}

impl PartialEq for Coercion {
    fn eq(&self, other: &Self) -> bool {
        use Coercion::*;
        deep(|| match (self, other) {
            (Apply(one, ones), Apply(other, others)) => one == other && ones == others,
            (Hide(one), Hide(other)) => one == other,
            (Under(one, ones), Under(other, others)) => one == other && ones == others,
            _ => false,
        })
    }
}

/// Drops some steps, one at a time.
pub(crate) fn dismantle(mut steps: Vec<Coercion>) {
    while let Some(step) = steps.pop() {
        if let Coercion::Apply(_, inner) | Coercion::Under(_, inner) = step {
            steps.extend(inner);
        }
    }
}

//! Which parameter of a function each argument of a call is for.

use sigla_abbrev::Type;
use sigla_syntax::ast::Label;

use super::{Conflict, Sides};
use crate::errors::phrases::Call;

/// An argument of the wrong type.
pub(in crate::errors) struct Misfit {
    pub index: usize,
    pub param: Type,
    pub arg: Type,
}

impl Conflict<'_> {
    /// The first argument that cannot be what its parameter is.
    pub(in crate::errors) fn misfit(&self, call: Call, sides: Sides) -> Option<Misfit> {
        let given = self.store.first_arrows(sides.expected, call.args.len());
        let mut each = given.params.iter().zip(call.args).enumerate();
        each.find_map(|(index, (arg, (label, _)))| {
            if arg.label != *label {
                return None;
            }
            let param = self.parameter(call, index, sides.actual)?;
            let misfit = Misfit {
                index,
                param,
                arg: arg.ty,
            };
            (!self.around.judge.can_unify(misfit.arg, param)).then_some(misfit)
        })
    }

    /// The type that a function takes for one argument of a call.
    pub(in crate::errors) fn parameter(
        &self,
        call: Call,
        index: usize,
        function: Type,
    ) -> Option<Type> {
        let params = self.store.arrows(function).params;
        let with_label = |label| params.iter().filter(move |param| param.label == label);
        let (label, _) = call.args[index];
        let earlier = call.args[..index]
            .iter()
            .filter(|(other, _)| *other == label)
            .count();
        match (with_label(label).nth(earlier), label) {
            (Some(param), _) => Some(param.ty),
            (None, Label::Named(name)) => {
                let option = with_label(Label::Optional(name)).next()?.ty;
                self.store
                    .types
                    .args(self.store.types.expand_head(option))
                    .first()
                    .copied()
            }
            (None, _) => None,
        }
    }
}

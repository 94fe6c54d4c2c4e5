//! `C : a -> t`. Its variables are its own, whatever the parameters of its type are called.

use sigla_abbrev::{Ctor, Shape};
use sigla_syntax::ast::{self, TypeExpr};

use super::Definer;
use super::representation::{DraftConstructor, Parts, close, draft_constructor, push_payload};
use super::solve::Numbering;
use super::translate::{Polytype, Translator};
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::store::CauseId;

impl Definer<'_> {
    pub(super) fn indexed_constructor(
        &self,
        written: &ast::Constructor,
        result: &TypeExpr,
        parts: &Parts,
        failure: &mut Option<CauseId>,
    ) -> DraftConstructor {
        let types = &self.store.types;
        let mut translator = Translator::new(self);
        translator.is_in_group = true;
        let t = &mut translator;
        let mut result = t.ty(result);
        let mut slots = Vec::new();
        push_payload(t, written, &mut slots);
        t.solve(
            Code::Definition,
            slots
                .iter_mut()
                .flat_map(Polytype::roots)
                .chain([&mut result]),
        );
        let mut numbering = Numbering::starting_at(0);
        let result = numbering.renumber(types, result);
        for slot in &slots {
            let quantified = slot.quantified(self.store);
            for variable in types.params_in(slot.body) {
                if !quantified.contains(&variable) {
                    numbering.renumber(types, variable);
                }
            }
        }
        let own = numbering.sorts(types);
        let mut draft = draft_constructor(
            written,
            slots
                .iter()
                .map(|slot| close(t, slot, &mut numbering, parts)),
        );
        draft.constructor.result = Some(result);
        draft.own = Some(own);
        *failure = failure.or(translator.failure);
        draft
    }

    /// The result must be written with the very type that the constructor belongs to.
    pub(super) fn check_result(
        &self,
        owner: Ctor,
        draft: &DraftConstructor,
        written: &ast::Constructor,
    ) -> Fallible<()> {
        let types = &self.store.types;
        match (
            draft.constructor.result.map(|result| types.shape(result)),
            written.result,
        ) {
            (Some(Shape::Apply(ctor, _)), _) if ctor == owner => Ok(()),
            (_, None) => Ok(()),
            (_, Some(result)) => {
                let message = format!(
                    "the result of this constructor must be its own type, `{}`",
                    types.name(owner)
                );
                Err(self.report.error(Code::Definition, result.span, message))
            }
        }
    }
}

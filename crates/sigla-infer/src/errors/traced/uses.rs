//! The uses of values that have only one type, where several may be needed.

use sigla_syntax::Span;

use super::Conflict;
use crate::errors::phrases::Phrase;
use crate::store::ValueId;

/// A use of a value whose type has weak variables.
#[derive(Clone, Copy)]
pub(crate) struct WeakUse<'e> {
    pub(in crate::errors) phrase: Phrase<'e>,
    pub(in crate::errors) id: ValueId,
}

impl<'e> Conflict<'e> {
    /// Under `--mlf`, a parameter that is used twice, and is or heads a place of the conflict.
    pub(in crate::errors) fn polymorphic_parameter(&self) -> Option<Span> {
        let places = || self.suspects.iter().take(3).chain([&self.noticed]);
        let uses = self.around.parameter_uses;
        let found = uses.iter().find(|one| {
            places().any(|place| place.span.start() == one.used.start())
                && uses
                    .iter()
                    .any(|other| other.parameter == one.parameter && other.used != one.used)
        });
        found.map(|found| found.parameter)
    }

    pub(in crate::errors) fn weak_uses(&self) -> impl Iterator<Item = WeakUse<'e>> {
        self.suspects
            .iter()
            .chain([&self.noticed])
            .filter_map(|suspect| {
                let phrase = suspect.phrase?;
                let id = self.value(phrase)?;
                self.store
                    .types
                    .has_vars(self.store.value(id).scheme)
                    .then_some(WeakUse { phrase, id })
            })
    }
}

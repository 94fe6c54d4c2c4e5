//! A functor matches a functor's type if, given any argument that the type allows, it gives a result
//! that the type promises. Sealing makes just that into code: a function around the functor.

use super::modules::Walk;
use super::{Mismatch, Outcome, Purpose};
use crate::store::{Body, ModuleId};

impl Walk<'_> {
    /// Both must be generative, or neither.
    pub(super) fn functor(
        &mut self,
        actual: ModuleId,
        wanted: ModuleId,
        purpose: Purpose,
    ) -> Outcome {
        let Body::Functor(gets, promised) = *self.store.body(wanted) else {
            return Ok(());
        };
        let argument = gets.map(|gets| self.fresh_copy(gets));
        if purpose != Purpose::Seal {
            let (applied, _) = self.application(actual, argument, purpose)?;
            return self.module(applied, promised, purpose);
        }
        let matching = self.matching;
        let view = self.fresh_copy(promised);
        let mut outcome = Ok(());
        matching.coercions.function(wanted, argument, &mut || {
            outcome = self
                .application(actual, argument, purpose)
                .and_then(|(applied, passed)| {
                    matching.coercions.call(actual, passed, applied);
                    matching.matches(applied, view, purpose)
                });
            outcome.is_ok().then_some(view)
        });
        outcome
    }

    /// The functor's result for an argument that must match its parameter, and what is passed for that.
    fn application(
        &self,
        functor: ModuleId,
        argument: Option<ModuleId>,
        purpose: Purpose,
    ) -> Result<(ModuleId, Option<ModuleId>), Mismatch> {
        let store = self.store;
        if let (&Body::Functor(Some(takes), _), Some(argument)) = (store.body(functor), argument) {
            let passed = self.matching.argument(argument, takes, purpose)?;
            let applied = self
                .copier
                .application(functor, argument)
                .unwrap_or_else(|| self.anonymous());
            return Ok((applied, Some(passed)));
        }
        Ok((self.copier.generate(functor), None))
    }
}

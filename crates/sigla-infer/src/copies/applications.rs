//! The results of functors.

use super::Copier;
use super::modules::{Mode, Task};
use super::substitution::Substitution;
use crate::store::{Body, ModuleId, ModulePath, Origin};

impl Copier<'_> {
    /// The one module that applying a functor to an argument gives.
    pub fn application(&self, functor: ModuleId, argument: ModuleId) -> Option<ModuleId> {
        self.application_through(functor, argument, argument)
    }

    /// The same, where `outline` has the argument's types.
    pub(super) fn application_through(
        &self,
        functor: ModuleId,
        argument: ModuleId,
        outline: ModuleId,
    ) -> Option<ModuleId> {
        if let Some(known) = self.store.known_application(functor, argument) {
            return Some(known);
        }
        let Body::Functor(Some(_), _) = self.store.body(functor) else {
            return None;
        };
        let scope = self.store.modules[functor]
            .scope
            .max(self.store.modules[argument].scope);
        let applied = self
            .store
            .new_module(ModulePath::Apply(functor, argument), scope);
        self.store.record_application(functor, argument, applied);
        self.instantiate_result(functor, outline, applied);
        Some(applied)
    }

    /// A new result of a generative functor.
    pub fn generate(&self, functor: ModuleId) -> ModuleId {
        let result = self
            .store
            .new_module(ModulePath::Anonymous, self.store.modules[functor].scope);
        self.instantiate_result(functor, functor, result);
        self.store.modules[result]
            .origin
            .set(Origin::Applied(functor, None));
        result
    }

    /// Gives `home` the functor's result for this argument, which a generative functor ignores.
    pub fn instantiate_result(&self, functor: ModuleId, argument: ModuleId, home: ModuleId) {
        self.copy_result(functor, argument, home, None);
    }

    /// The same, with types that equal those of the path `applied`.
    pub fn describe_result(&self, applied: ModuleId, home: ModuleId) {
        if let ModulePath::Apply(functor, argument) = self.store.modules[applied].path {
            self.copy_result(functor, argument, home, Some(applied));
            self.store.modules[home].origin.set(Origin::Same(applied));
        }
    }

    fn copy_result(
        &self,
        functor: ModuleId,
        argument: ModuleId,
        home: ModuleId,
        twin: Option<ModuleId>,
    ) {
        let Body::Functor(param, result) = *self.store.body(functor) else {
            return;
        };
        let task = match twin {
            Some(twin) => Task::new(Mode::Describe, twin),
            None => Task::new(Mode::Fresh, result),
        };
        let mut substitution = Substitution::new(*self, self.store.modules[home].scope);
        substitution
            .modules
            .extend(param.map(|param| (param, argument)));
        substitution.copy_as(result, home, task);
        self.state
            .cyclic
            .update(|known| known.or(substitution.findings.refused));
    }
}

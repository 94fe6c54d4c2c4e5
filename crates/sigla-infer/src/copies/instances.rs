//! Modules that have a named module type.

use super::Copier;
use super::modules::{Mode, Task};
use super::substitution::Substitution;
use crate::store::{Body, Instance, ModuleId, ModuleTypeDecl, ModuleTypeId};

impl Copier<'_> {
    pub(super) fn open(&self, module: ModuleId, Instance { named, equal_to }: Instance) {
        let named = self.store.canonical(named);
        let Some(model) = self.store.module_type(named).model else {
            return self.store.finish(module, Body::Abstract(named));
        };
        let task = match equal_to {
            Some(twin) => Task::new(Mode::Describe, twin),
            None => Task::new(Mode::Fresh, model),
        };
        Substitution::new(*self, self.store.modules[module].scope).fill(model, module, task);
    }

    pub fn instantiate_module_type(&self, named: ModuleTypeId, home: ModuleId) {
        match *self.store.module_type(named) {
            ModuleTypeDecl {
                substituted: true,
                model: Some(model),
                ..
            } => self.copy(model, home, Mode::Fresh),
            _ => self.store.modules[home].set_instance(Instance {
                named,
                equal_to: None,
            }),
        }
    }
}

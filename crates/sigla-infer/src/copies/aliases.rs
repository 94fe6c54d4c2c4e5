//! Which aliases a signature has, for the copies that replace them by modules.

use sigla_abbrev::deep;

use super::Copier;
use crate::store::{Entity, Instance, ModuleId};

/// Some of the aliases in a signature.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Aliases {
    /// Those of its own submodules. A functor does not ask them of its argument.
    Internal,
    All,
}

impl Copier<'_> {
    /// Whether a structure or one of its submodules has such an alias.
    pub fn has_aliases(&self, aliases: Aliases, module: ModuleId) -> bool {
        if let Some(Instance { named, .. }) = self.store.instance(module) {
            if let Some(&known) = self.state.with_aliases.borrow().get(&(named, aliases)) {
                return known;
            }
            let model = self.store.module_type(named).model;
            let found = model.is_some_and(|model| deep(|| self.has_aliases(aliases, model)));
            self.state
                .with_aliases
                .borrow_mut()
                .insert((named, aliases), found);
            return found;
        }
        self.store
            .listed_components(module)
            .iter()
            .any(|component| match component.entity {
                Entity::Alias(named) => {
                    aliases == Aliases::All
                        || self.store.root_of(named) == self.store.root_of(module)
                }
                Entity::Module(inner) => deep(|| self.has_aliases(aliases, inner)),
                _ => false,
            })
    }
}

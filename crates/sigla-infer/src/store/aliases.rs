//! Where a module may be an alias of another.

use sigla_abbrev::deep;

use super::Store;
use super::entities::{Body, Entity, Instance, ModuleId, ModulePath};

/// Some of the aliases in a signature.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Aliases {
    /// Those of its own submodules. A functor does not ask them of its argument.
    Internal,
    All,
}

impl Store<'_> {
    /// Whether a signature can say `module M = module`. One that depends on a functor's argument is
    /// copied instead, but the parts of a parameter may alias each other within its own signature.
    pub fn is_aliasable(&self, module: ModuleId) -> bool {
        let root = self.root_of(module);
        match self.modules[root].path {
            ModulePath::Parameter(_) => {
                root != module && matches!(self.body(root), Body::Broken(None))
            }
            ModulePath::Apply(..) => false,
            _ => true,
        }
    }

    /// Whether a structure or one of its submodules has such an alias.
    pub fn has_aliases(&self, aliases: Aliases, module: ModuleId) -> bool {
        if let Some(Instance { named, .. }) = self.instance(module) {
            if let Some(&known) = self.with_aliases.borrow().get(&(named, aliases)) {
                return known;
            }
            let model = self.module_type(named).model;
            let found = model.is_some_and(|model| deep(|| self.has_aliases(aliases, model)));
            self.with_aliases
                .borrow_mut()
                .insert((named, aliases), found);
            return found;
        }
        self.listed_components(module)
            .iter()
            .any(|component| match component.entity {
                Entity::Alias(named) => {
                    aliases == Aliases::All || self.root_of(named) == self.root_of(module)
                }
                Entity::Module(inner) => deep(|| self.has_aliases(aliases, inner)),
                _ => false,
            })
    }
}

//! How to name a type or module in the current scope.

use sigla_abbrev::{Ctor, deep};
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use crate::checker::Checker;
use crate::entities::*;

impl Checker<'_> {
    /// A path that means `entity`, the component of `home` with this name. There may be none.
    fn component_path(
        &self,
        home: Option<ModuleId>,
        namespace: Namespace,
        name: Symbol,
        entity: Entity,
    ) -> Option<String> {
        if self.scope.borrow().lookup(namespace, name) == Some(entity) {
            return Some(self.text(name));
        }
        let home = home.filter(|&home| self.member(home, namespace, name) == Some(entity))?;
        Some(deep(|| self.module_path(home))? + "." + &self.text(name))
    }

    pub(super) fn type_path(&self, ctor: Ctor) -> Option<String> {
        let decl = self.decl(ctor)?;
        self.component_path(decl.home, Namespace::Type, decl.name, Entity::Type(ctor))
    }

    pub(super) fn module_type_path(&self, id: Id<ModuleType>) -> Option<String> {
        let found = &self.module_types[id];
        self.component_path(Some(found.home), Namespace::ModuleType, found.name, Entity::ModuleType(id))
    }

    pub(super) fn module_path(&self, module: ModuleId) -> Option<String> {
        let own = Entity::Module(module);
        match self.modules[module].path {
            ModulePath::Dot(outer, name) => self.component_path(Some(outer), Namespace::Module, name, own),
            ModulePath::Local(name) | ModulePath::Parameter(name) => {
                self.component_path(None, Namespace::Module, name, own)
            }
            ModulePath::Apply(functor, argument) => {
                deep(|| Some(format!("{}({})", self.module_path(functor)?, self.module_path(argument)?)))
            }
            ModulePath::Unit(_) if self.units.current.get() == Some(module) => None,
            ModulePath::Unit(name) => {
                let found = self.scope.borrow().lookup(Namespace::Module, name);
                if found.is_none_or(|found| found == own || found == Entity::Alias(module)) {
                    return Some(self.text(name));
                }
                let prelude =
                    self.library_unit(self.arena.intern(&self.options.prelude)).filter(|&prelude| prelude != module);
                self.component_path(prelude, Namespace::Module, name, Entity::Alias(module))
            }
            ModulePath::Anonymous => None,
        }
    }
}

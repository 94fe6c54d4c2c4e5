//! How to name a type or module where it is printed.

use sigla_abbrev::{Ctor, deep};
use sigla_resolve::{Namespace, UnitId};
use sigla_syntax::Symbol;

use super::Printer;
use crate::store::{Entity, ModuleId, ModulePath, ModuleTypeId};

impl Printer<'_> {
    /// A path that means `entity`, the component of `home` with this name. There may be none.
    fn component_path(
        &self,
        home: Option<ModuleId>,
        namespace: Namespace,
        name: Symbol,
        entity: Entity,
    ) -> Option<String> {
        let store = self.store;
        if self.visible.lookup(namespace, name) == Some(entity) {
            return Some(store.text(name).to_string());
        }
        if let Some(second) = self.by_second_name(namespace, entity) {
            return Some(second);
        }
        let home = home.filter(|&home| store.member(home, namespace, name) == Some(entity))?;
        Some(deep(|| self.module_path(home))? + "." + store.text(name))
    }

    pub fn type_path(&self, ctor: Ctor) -> Option<String> {
        let decl = self.store.decl(ctor)?;
        self.component_path(decl.home, Namespace::Type, decl.name, Entity::Type(ctor))
    }

    pub(super) fn module_type_path(&self, id: ModuleTypeId) -> Option<String> {
        let found = self.store.module_type(id);
        self.component_path(
            Some(found.home),
            Namespace::ModuleType,
            found.name,
            Entity::ModuleType(id),
        )
    }

    pub(super) fn module_path(&self, module: ModuleId) -> Option<String> {
        let own = Entity::Module(module);
        match self.store.modules[module].path {
            ModulePath::Dot(outer, name) => {
                self.component_path(Some(outer), Namespace::Module, name, own)
            }
            ModulePath::Local(name) | ModulePath::Parameter(name) => {
                self.component_path(None, Namespace::Module, name, own)
            }
            ModulePath::Apply(functor, argument) => deep(|| {
                Some(format!(
                    "{}({})",
                    self.module_path(functor)?,
                    self.module_path(argument)?
                ))
            }),
            ModulePath::Unit(unit) if unit != self.store.unit => self.unit_path(unit),
            ModulePath::Unit(_) | ModulePath::Anonymous => None,
        }
    }

    /// A unit's own name if that means it here, or else a name through its library.
    fn unit_path(&self, unit: UnitId) -> Option<String> {
        let store = self.store;
        let module = store.unit_module(unit);
        let name = store.units.name(unit);
        let meaning = |text: &str| match self
            .visible
            .lookup(Namespace::Module, store.symbols.intern(text))?
        {
            Entity::Module(found) | Entity::Alias(found) => Some(found),
            _ => None,
        };
        let short = meaning(&name.name);
        let symbol = store.symbols.intern(&name.name);
        let in_prelude = || {
            let prelude = self.visible.prelude.get()?;
            let is_there = prelude != module && store.submodule(prelude, symbol) == Some(module);
            is_there.then(|| Some(format!("{}.{}", self.module_path(prelude)?, name.name)))?
        };
        if short == Some(module) || short.is_none() && name.library.is_none() {
            // Within a module of the same name, a reader would take the short one for that.
            if self.enclosing.borrow().contains(&symbol)
                && let Some(path) = in_prelude()
            {
                return Some(path);
            }
            return Some(name.name);
        }
        let Some(library) = &name.library else {
            return in_prelude()
                .or_else(|| self.by_second_name(Namespace::Module, Entity::Module(module)));
        };
        // A library's main module comes after its other units, so none of those can look into it.
        let is_sibling = store.units.name(store.unit).library.as_ref() == Some(library);
        let main = if is_sibling { None } else { meaning(library) };
        if main.is_some_and(|main| !matches!(store.modules[main].path, ModulePath::Unit(_))) {
            return self.by_second_name(Namespace::Module, Entity::Module(module));
        }
        let is_exposed = main.is_some_and(|main| store.submodule(main, symbol) == Some(module));
        let separator = if is_exposed || library.contains('.') {
            "."
        } else {
            "__"
        };
        Some(format!("{library}{separator}{}", name.name))
    }
}

//! Naming what another name hides. A signature can still say it, through a second name that it gives
//! while the first is in scope:
//!
//! ```text
//! type t = A
//! type t' := t
//! module M : sig type t = B  val outer : t' end
//! ```

use sigla_abbrev::deep;
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::Printer;
use crate::store::{Component, Entity, ModuleId, ModulePath};

impl Printer<'_> {
    /// Notes what must get a second name, for there to be a path to `entity`.
    pub(super) fn note_shadowed(&self, entity: Entity) {
        let store = self.store;
        let (namespace, name, home) = match entity {
            Entity::Type(ctor) if let Some(decl) = store.decl(ctor) => {
                (Namespace::Type, decl.name, decl.home)
            }
            Entity::ModuleType(named) => {
                let decl = store.module_type(named);
                (Namespace::ModuleType, decl.name, Some(decl.home))
            }
            Entity::Module(module) => match store.modules[module].path {
                ModulePath::Dot(outer, name) => (Namespace::Module, name, Some(outer)),
                ModulePath::Parameter(name) => (Namespace::Module, name, None),
                ModulePath::Unit(unit) => (
                    Namespace::Module,
                    store.symbols.intern(&store.units.name(unit).name),
                    None,
                ),
                ModulePath::Apply(functor, argument) => {
                    self.note_module(functor);
                    return self.note_module(argument);
                }
                ModulePath::Local(_) | ModulePath::Anonymous => return,
            },
            _ => return,
        };
        let component = Component::new(namespace, name, entity);
        let is_predefined = store.predefined_names.lookup(namespace, name) == Some(entity);
        match home {
            Some(home) if !is_predefined && !self.visible.binds(component) => {
                self.note_module(home)
            }
            _ => self.shadowed.borrow_mut().push(component),
        }
    }

    fn note_module(&self, module: ModuleId) {
        if module != self.store.root && self.module_path(module).is_none() {
            deep(|| self.note_shadowed(Entity::Module(module)));
        }
    }

    /// The component's name with so many primes that the file has no such name.
    pub(super) fn unused_name(&self, component: Component) -> Symbol {
        let symbols = self.store.symbols;
        let mut text = self.store.text(component.name).to_string();
        loop {
            text.push('\'');
            let name = symbols.intern(&text);
            if !self.visible.has_seen(component.namespace, name)
                && self.visible.lookup(component.namespace, name).is_none()
            {
                return name;
            }
        }
    }

    /// The component has a second name, for the rest of the signature that is being written.
    pub(super) fn add_second_name(&self, component: Component) {
        self.visible.bind(component);
        self.second_names
            .borrow_mut()
            .insert(component.entity, component.name);
    }

    /// The second name of an entity, if it is in scope.
    pub(super) fn by_second_name(&self, namespace: Namespace, entity: Entity) -> Option<String> {
        let name = *self.second_names.borrow().get(&entity)?;
        (self.visible.lookup(namespace, name) == Some(entity))
            .then(|| self.store.text(name).to_string())
    }
}

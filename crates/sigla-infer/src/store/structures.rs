//! Looking into modules.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, deep};
use sigla_resolve::{Namespace, Shape};
use sigla_syntax::Symbol;
use smallvec::SmallVec;

use super::Store;
use super::entities::*;

impl Store<'_> {
    #[inline]
    pub fn body(&self, module: ModuleId) -> &Body {
        let found = &self.modules[module];
        match (found.body.get(), found.address) {
            (Some(body), _) => body,
            (None, Some(address)) => self.import_body(module, address),
            (None, None) => &Body::Broken(None),
        }
    }

    /// Gives a module its body, unless it has one.
    pub fn finish(&self, module: ModuleId, body: Body) {
        _ = self.modules[module].body.set(body);
    }

    /// The module type that a module was declared with, if that had a name.
    pub fn declared_type(&self, module: ModuleId) -> Option<ModuleTypeId> {
        self.body(module);
        self.modules[module].declared.get()
    }

    #[inline]
    pub fn structure(&self, module: ModuleId) -> Option<&Structure> {
        if let Body::Structure(structure) = self.body(module) {
            Some(structure)
        } else {
            None
        }
    }

    /// All the components, hidden ones too.
    pub fn components<'a>(&'a self, structure: &'a Structure) -> &'a [Component] {
        structure.components.get_or_init(|| {
            structure
                .address
                .map_or(Vec::new(), |address| self.import_components(address))
        })
    }

    /// The components that no later one hides.
    pub fn visible(&self, structure: &Structure) -> Vec<Component> {
        let components = self.components(structure);
        let key = |component: &Component| (component.namespace, component.name);
        let last: HashMap<_, usize> = components.iter().map(key).zip(0..).collect();
        if last.len() == components.len() {
            return components.to_vec();
        }
        let positions = components.iter().enumerate();
        positions
            .filter(|&(position, component)| last[&key(component)] == position)
            .map(|(_, &component)| component)
            .collect()
    }

    /// A component's name, and for a type the names of its constructors or fields.
    pub fn names_of(&self, component: Component, mut add: impl FnMut(Namespace, Symbol, Entity)) {
        add(component.namespace, component.name, component.entity);
        let Entity::Type(ctor) = component.entity else {
            return;
        };
        let Some(decl) = self.decl(ctor) else { return };
        for (name, position) in decl.repr.names().zip(0..) {
            match decl.repr {
                Repr::Record(_) => add(Namespace::Field, name, Entity::Member(ctor, position)),
                Repr::Unsupported(cause, _) => {
                    add(Namespace::Constructor, name, Entity::Broken(cause))
                }
                _ => add(Namespace::Constructor, name, Entity::Member(ctor, position)),
            }
        }
    }

    fn index<'a>(&'a self, structure: &'a Structure) -> &'a Shape<Entity> {
        structure.index.get_or_init(|| {
            let mut index = Shape::default();
            for &component in self.components(structure) {
                self.names_of(component, |namespace, name, entity| {
                    index.export(namespace, name, entity)
                });
            }
            index
        })
    }

    /// The last meaning of a name in a structure.
    #[inline]
    pub fn lookup(
        &self,
        structure: &Structure,
        namespace: Namespace,
        name: Symbol,
    ) -> Option<Entity> {
        match structure.address {
            Some(address) => self.import_named(address, namespace, name).next(),
            None => self.index(structure).lookup(namespace, name),
        }
    }

    /// Every meaning of a name in a structure, the last first.
    pub fn candidates(
        &self,
        structure: &Structure,
        namespace: Namespace,
        name: Symbol,
    ) -> SmallVec<[Entity; 2]> {
        match structure.address {
            Some(address) => self.import_named(address, namespace, name).collect(),
            None => self.index(structure).candidates(namespace, name).collect(),
        }
    }

    #[inline]
    pub fn member(&self, module: ModuleId, namespace: Namespace, name: Symbol) -> Option<Entity> {
        self.lookup(self.structure(module)?, namespace, name)
    }

    pub fn submodule(&self, module: ModuleId, name: Symbol) -> Option<ModuleId> {
        match self.member(module, Namespace::Module, name)? {
            Entity::Module(found) | Entity::Alias(found) => Some(found),
            _ => None,
        }
    }

    /// The values of a module and of its submodules, the tags of extensions too.
    pub fn values_of(&self, module: ModuleId) -> Vec<ValueId> {
        let mut values = Vec::new();
        self.for_each_entity(module, &mut |entity| match entity {
            Entity::Value(id) => values.push(id),
            Entity::Extension(id) => values.push(self.extensions[id].tag),
            _ => {}
        });
        values
    }

    /// The same for types, inline records too, in an order that every unit agrees on.
    pub fn types_of(&self, module: ModuleId) -> Vec<Ctor> {
        let mut ctors = Vec::new();
        self.for_each_entity(module, &mut |entity| match entity {
            Entity::Type(ctor) => {
                ctors.push(ctor);
                let constructors = self.decl(ctor).map_or(&[][..], TypeDecl::constructors);
                ctors.extend(
                    constructors
                        .iter()
                        .filter_map(|constructor| constructor.inline),
                );
            }
            Entity::Extension(id) => ctors.extend(self.extensions[id].constructor.inline),
            _ => {}
        });
        ctors
    }

    fn for_each_entity(&self, module: ModuleId, visit: &mut dyn FnMut(Entity)) {
        let Some(structure) = self.structure(module) else {
            return;
        };
        for component in self.components(structure) {
            visit(component.entity);
            if let Entity::Module(inner) = component.entity {
                deep(|| self.for_each_entity(inner, visit));
            }
        }
    }

    /// The path of the outermost module that this one is a component of, or else its own.
    pub fn root_path(&self, mut module: ModuleId) -> ModulePath {
        loop {
            match self.modules[module].path {
                ModulePath::Dot(outer, _) => module = outer,
                path => return path,
            }
        }
    }

    /// Whether a signature can say `module M = module`. One that depends on a functor's argument is
    /// copied instead.
    pub fn is_aliasable(&self, module: ModuleId) -> bool {
        !matches!(
            self.root_path(module),
            ModulePath::Parameter(_) | ModulePath::Apply(..)
        )
    }

    /// Whether one unit made both modules, and `module` after `other`.
    pub(super) fn is_younger(&self, module: ModuleId, other: ModuleId) -> bool {
        let (module, other) = (&self.modules[module], &self.modules[other]);
        let unit = |module: &Module| module.address.map(|address| address.unit);
        unit(module) == unit(other) && module.age > other.age
    }
}

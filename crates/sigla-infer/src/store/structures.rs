//! Looking into modules.

use hashbrown::{HashMap, HashSet};
use sigla_resolve::{Namespace, Shape};
use sigla_syntax::Symbol;
use smallvec::SmallVec;

use super::Store;
use super::entities::{
    Body, CauseId, Component, Entity, ModuleId, ModulePath, Repr, Structure, ValueId,
};
use super::forms::ClassKind;

impl Store<'_> {
    /// Gives a module its body, unless it has one.
    pub fn finish(&self, module: ModuleId, body: Body) {
        _ = self.modules[module].body.set(body);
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
                .map_or(Vec::new(), |address| self.units.components(self, address))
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
        let mut visible = Vec::with_capacity(last.len());
        let mut has_first = false;
        for (position, component) in components.iter().enumerate() {
            has_first &= component.joined;
            // A class goes with the type of its objects.
            let is_of_class =
                matches!(component.namespace, Namespace::Class | Namespace::ClassType);
            let is_orphan = is_of_class
                && last
                    .get(&(Namespace::Type, component.name))
                    .is_some_and(|&later| later > position);
            if last[&key(component)] == position && !is_orphan {
                // The first of its group may be hidden.
                visible.push(Component {
                    joined: has_first,
                    ..*component
                });
                has_first = true;
            }
        }
        visible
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

                _ => add(Namespace::Constructor, name, Entity::Member(ctor, position)),
            }
        }
    }

    fn index<'a>(&'a self, structure: &'a Structure) -> &'a Shape<Entity> {
        structure.index.get_or_init(|| {
            let mut index = Shape::with_capacity(self.components(structure).len());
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
            Some(address) => self.units.lookup(self, address, namespace, name),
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
            Some(address) => self.units.candidates(self, address, namespace, name),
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

    /// Why nobody can tell whether a module has the type with a path such as `M.t`, if that is so.
    pub fn broken_on_way(&self, mut module: ModuleId, path: &str) -> Option<CauseId> {
        let mut names = path.split('.').peekable();
        while let Some(name) = names.next() {
            let structure = match self.body(module) {
                Body::Structure(structure) => structure,
                &Body::Broken(cause) => return cause,
                _ => return None,
            };
            let namespace = names.peek().map_or(Namespace::Type, |_| Namespace::Module);
            match self.lookup(structure, namespace, self.symbols.intern(name)) {
                Some(Entity::Module(inner) | Entity::Alias(inner)) => module = inner,
                Some(Entity::Broken(cause)) => return Some(cause),
                Some(_) => return None,
                None => return structure.incomplete,
            }
        }
        None
    }

    /// A module and its submodules, but not what lies in one that is huge and has not been opened.
    pub fn submodules(&self, module: ModuleId) -> Vec<ModuleId> {
        let mut found = vec![module];
        let mut done = 0;
        while let Some(&next) = found.get(done) {
            done += 1;
            for component in self.listed_components(next) {
                if let Entity::Module(inner) = component.entity {
                    found.push(inner);
                }
            }
        }
        found
    }

    /// The components of a structure, unless it is huge and has not been opened.
    pub fn listed_components(&self, module: ModuleId) -> &[Component] {
        if self.stays_closed(module) {
            return &[];
        }
        self.structure(module)
            .map_or(&[], |structure| self.components(structure))
    }

    /// The values of [these](Store::submodules) modules, the tags of extensions too.
    pub fn values_of(&self, module: ModuleId) -> Vec<ValueId> {
        let modules = self.submodules(module).into_iter();
        let components = modules.flat_map(|module| self.listed_components(module));
        components
            .filter_map(|component| self.value_in(component.entity))
            .collect()
    }

    /// A value itself, or the tag of an extension.
    pub fn value_in(&self, entity: Entity) -> Option<ValueId> {
        match entity {
            Entity::Value(id) if self.is_class_type(id) => None,
            Entity::Value(id) => Some(id),
            Entity::Extension(id) => Some(self.extensions[id].tag),
            _ => None,
        }
    }

    /// The value whose code this one runs.
    pub fn original_value(&self, mut id: ValueId) -> ValueId {
        while let Some(other) = self.values[id].same_as {
            id = other;
        }
        id
    }

    /// A class type has no code.
    pub fn is_class_type(&self, id: ValueId) -> bool {
        self.declared_class(self.value(id).scheme)
            .is_some_and(|declared| declared.kind != ClassKind::Class)
    }

    /// The last value or extension of this name. A variant's constructor does not hide one.
    pub fn named_value(
        &self,
        module: ModuleId,
        namespace: Namespace,
        name: Symbol,
    ) -> Option<ValueId> {
        let candidates = self.candidates(self.structure(module)?, namespace, name);
        candidates
            .into_iter()
            .find_map(|entity| self.value_in(entity))
    }

    /// Whether applying a generative functor with this result would make a new type.
    pub fn creates_types(&self, result: ModuleId) -> bool {
        let mut seen = HashSet::new();
        let mut pending = vec![result];
        while let Some(module) = pending.pop() {
            if let Some(named) = self.declared_type(module) {
                match self.module_type(named).model {
                    Some(model) if seen.insert(named) => pending.push(model),
                    Some(_) => {}
                    None => return true,
                }
                continue;
            }
            let components = match self.body(module) {
                _ if self.has_huge_type(module) => continue,
                Body::Structure(structure) => self.components(structure),
                &Body::Functor(_, result) => {
                    pending.push(result);
                    continue;
                }
                Body::Abstract(_) => return true,
                Body::Broken(_) => continue,
            };
            for component in components {
                match component.entity {
                    Entity::Module(inner) => pending.push(inner),
                    Entity::ModuleType(_) => return true,
                    Entity::Type(ctor)
                        if self.decl(ctor).is_some_and(|decl| {
                            !decl.is_abbreviation() || decl.private_row().is_some()
                        }) =>
                    {
                        return true;
                    }
                    Entity::Extension(id) if self.extensions[id].constructor.inline.is_some() => {
                        return true;
                    }
                    _ => {}
                }
            }
        }
        false
    }

    /// The outermost module that this one is a component of, or else itself.
    pub fn root_of(&self, mut module: ModuleId) -> ModuleId {
        while let ModulePath::Dot(outer, _) = self.modules[module].path {
            module = outer;
        }
        module
    }

    pub fn root_path(&self, module: ModuleId) -> ModulePath {
        self.modules[self.root_of(module)].path
    }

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
}

//! The copy of each component of a structure, with the edit of a `with` applied to the one that it
//! names.

use sigla_abbrev::Shape;
use sigla_constraint::Purpose;
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::aliases::Aliases;
use super::modules::{Edit, Mode, Polarity, Task};
use super::substitution::Substitution;
use crate::store::{
    Component, Entity, Extension, Id, ModuleId, ModulePath, ModuleTypeDecl, ModuleTypeId, Store,
    Structure, TypeLabel, ValueDecl, ValueId,
};

/// The edit for a component, if there is one.
pub(super) type EditFor<'f, 'e> = &'f dyn Fn(&Component) -> Option<Edit<'e>>;

impl Substitution<'_> {
    /// Copies some components of `structure`, in order.
    pub(super) fn components(
        &mut self,
        structure: &Structure,
        components: &[Component],
        home: ModuleId,
        task: Task,
    ) -> Vec<Component> {
        let store = self.store;
        let edit_for = |component: &Component| {
            task.edit
                .filter(|edit| edit.is_for(store, structure, component))
        };
        let mut copies = Vec::with_capacity(components.len());
        for group in components.chunk_by(|_, next| next.joined) {
            if let Entity::Type(_) = group[0].entity {
                self.enter_component(group[0]);
                copies.extend(self.type_group(group, home, task, &edit_for));
            } else if !group[0].is_recursive || task.makes_aliases {
                self.group(group, home, task, &edit_for, &mut copies);
            } else {
                let outcome = self.together(|this| {
                    this.declare_group_ahead(group, home, task, &edit_for);
                    this.group(group, home, task, &edit_for, &mut copies);
                });
                if outcome.is_err() {
                    self.findings.refused = Some(group[0].name);
                }
            }
        }
        copies
    }

    /// Adds the copies of some components that are defined together, and are no types.
    fn group<'e>(
        &mut self,
        group: &[Component],
        home: ModuleId,
        task: Task<'e>,
        edit_for: EditFor<'_, 'e>,
        copies: &mut Vec<Component>,
    ) {
        let first = copies.len();
        for component in group {
            self.enter_component(*component);
            let task = Task {
                edit: edit_for(component),
                ..task
            };
            let Some(entity) = self.component(component, home, task) else {
                continue;
            };
            copies.push(Component {
                entity,
                is_recursive: component.is_recursive && !task.makes_aliases,
                joined: component.joined && copies.len() > first,
                ..*component
            });
        }
    }

    fn declare_group_ahead<'e>(
        &mut self,
        group: &[Component],
        home: ModuleId,
        task: Task<'e>,
        edit_for: EditFor<'_, 'e>,
    ) {
        for component in group {
            if let Entity::Module(old) = component.entity
                && !self.ahead.modules.contains_key(&old)
            {
                let target = self.store.new_submodule(home, component.name, self.scope);
                let task = Task {
                    edit: edit_for(component),
                    ..task
                };
                self.declare_ahead(old, target, self.inner_task(old, component.name, task));
            }
        }
    }

    /// `None` if the edit removes the component.
    fn component(&mut self, component: &Component, home: ModuleId, task: Task) -> Option<Entity> {
        let name = component.name;
        match (component.entity, task.edit) {
            (Entity::Value(id), _) => Some(Entity::Value(self.value(id, home, task.mode))),
            (Entity::Extension(id), _) => Some(Entity::Extension(self.extension(id, home, task))),
            (Entity::Module(_) | Entity::Alias(_), Some(edit @ Edit { path: [_], .. })) => {
                self.replaced_module(component, home, edit)
            }
            (Entity::Module(old), _) => Some(self.submodule(old, home, name, task)),
            (Entity::Alias(old), _) => Some(self.alias(old, home, name, task)),
            (Entity::ModuleType(old), _) => self
                .named_module_type(old, home, task)
                .map(Entity::ModuleType),
            (other, _) => Some(other),
        }
    }

    fn replaced_module(
        &mut self,
        component: &Component,
        home: ModuleId,
        edit: Edit,
    ) -> Option<Entity> {
        let Entity::Module(new) = edit.new else {
            return Some(component.entity);
        };
        let mut image = new;
        if !edit.destructive {
            if let Entity::Alias(old) = component.entity
                && self.module(old) == new
            {
                return Some(Entity::Alias(new));
            }
            image = self.store.new_submodule(home, component.name, self.scope);
            self.copier.copy(new, image, Mode::Describe);
        }
        if let Entity::Module(old) = component.entity {
            self.modules.insert(old, image);
        }
        (!edit.destructive).then_some(Entity::Module(image))
    }

    fn submodule(&mut self, old: ModuleId, home: ModuleId, name: Symbol, task: Task) -> Entity {
        let store = self.store;
        if task.makes_aliases {
            self.modules.insert(old, old);
            return Entity::Alias(old);
        }
        let ahead = self.ahead.modules.get(&old).copied();
        let copy = ahead.unwrap_or_else(|| store.new_submodule(home, name, self.scope));
        self.copy_as(old, copy, self.inner_task(old, name, task));
        Entity::Module(copy)
    }

    /// The task for a submodule.
    pub(super) fn inner_task<'e>(&self, old: ModuleId, name: Symbol, task: Task<'e>) -> Task<'e> {
        let twin = if task.mode.keeps_types() {
            self.store.submodule(task.twin, name)
        } else {
            None
        };
        Task {
            edit: task.edit.map(Edit::inner),
            twin: twin.unwrap_or(old),
            ..task
        }
    }

    /// An alias becomes a module if it is removed, or if what it names is hidden or is to lose a
    /// component.
    fn alias(&mut self, old: ModuleId, home: ModuleId, name: Symbol, task: Task) -> Entity {
        let store = self.store;
        if self.expose(old) {
            return self.submodule(
                old,
                home,
                name,
                Task {
                    mode: Mode::Fresh,
                    ..task
                },
            );
        }
        if self.findings.changed.contains(&old) {
            self.findings.alias = Some(name);
        }
        let image = self.module(old);
        let is_removed = match task.removes {
            Some(Aliases::Internal) => image != old,
            removes => removes.is_some(),
        };
        if task.edit.is_none() && !is_removed {
            return Entity::Alias(image);
        }
        let copy = store.new_submodule(home, name, self.scope);
        let described = Task {
            edit: task.edit.map(Edit::inner),
            removes: task.removes,
            ..Task::new(Mode::Describe, image)
        };
        Substitution::new(self.copier, self.scope).copy_as(image, copy, described);
        Entity::Module(copy)
    }

    fn named_module_type(
        &mut self,
        old: ModuleTypeId,
        home: ModuleId,
        task: Task,
    ) -> Option<ModuleTypeId> {
        let store = self.store;
        let decl = *store.module_type(old);
        if let Some(&new) = self.ahead.module_types.get(&old)
            && let Some((model, copy)) = decl.model.zip(store.module_type(new).model)
        {
            self.copy_as(
                model,
                copy,
                Task {
                    polarity: Polarity::Exact,
                    ..Task::new(Mode::Fresh, model)
                },
            );
            store.note_alike(new, old);
            return Some(new);
        }
        let model = match (
            task.edit.map(|edit| (edit.new, edit.destructive)),
            decl.model,
        ) {
            (Some((Entity::ModuleType(new), true)), _) => {
                self.module_types.insert(old, new);
                return None;
            }
            (Some((Entity::ModuleType(new), false)), _) => store.module_type(new).model,
            (_, Some(model)) => self.or_abstract(task.polarity, |this| {
                let exact = Task {
                    polarity: Polarity::Exact,
                    ..Task::new(Mode::Fresh, model)
                };
                this.nested(model, ModulePath::Anonymous, exact)
            }),
            _ if task.mode.keeps_types() => {
                let original = match store.member(task.twin, Namespace::ModuleType, decl.name) {
                    Some(Entity::ModuleType(original)) => original,
                    _ => old,
                };
                let model = store.new_module(ModulePath::Anonymous, self.scope);
                self.copier.instantiate_module_type(original, model);
                Some(model)
            }
            _ => None,
        };
        let new = store.new_module_type(ModuleTypeDecl {
            home,
            model,
            substituted: false,
            ..decl
        });
        if task.edit.is_none() {
            store.note_alike(new, old);
        }
        if task.mode == Mode::Move {
            store.module_types[new].same_as.set(Some(old));
        }
        self.module_types.insert(old, new);
        Some(new)
    }

    fn value(&mut self, id: ValueId, home: ModuleId, mode: Mode) -> ValueId {
        let store = self.store;
        let old = store.value(id);
        let scheme =
            self.needed_scheme(self.copier.state.solver.resolve(old.scheme, Purpose::Show));

        let decl = ValueDecl {
            home,
            scheme,
            ..old.clone()
        };
        store.new_value(decl, mode.keeps_values().then_some(id))
    }

    fn extension(&mut self, id: Id<Extension>, home: ModuleId, task: Task) -> Id<Extension> {
        let (store, old) = (self.store, self.store.extensions[id]);
        if let Some(inline) = old.constructor.inline
            && task.mode != Mode::Strengthen
            && !self.ctors.contains_key(&inline)
        {
            let label = TypeLabel::Inline {
                owner: None,
                constructor: old.constructor.name,
            };
            self.inline_record(inline, label, home, task);
        }
        let result = self.needed(old.result);
        let owner = match store.types.shape(result) {
            Shape::Apply(owner, _) => owner,
            _ => old.owner,
        };
        store.extensions.add(Extension {
            constructor: self.constructor(old.constructor),
            owner,
            result,
            tag: self.value(old.tag, home, task.mode),
            ..old
        })
    }
}

impl Edit<'_> {
    /// The same edit, as the first module on its path sees it.
    fn inner(self) -> Self {
        Edit {
            path: &self.path[1..],
            ..self
        }
    }

    /// Whether its path starts with this component of the structure.
    fn is_for(&self, store: &Store, structure: &Structure, component: &Component) -> bool {
        let namespace = if self.path.len() == 1 {
            self.namespace
        } else {
            Namespace::Module
        };
        self.path.first() == Some(&component.name)
            && namespace == component.namespace
            && store.lookup(structure, namespace, component.name) == Some(component.entity)
    }
}

//! Copies of a module's signature under a substitution: for module types, functors, `include` and
//! `with`.

use hashbrown::HashSet;
use sigla_abbrev::{Level, Shape, deep};
use sigla_constraint::Purpose;
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::avoidance::Polarity;
use super::entities::*;
use super::{Aliases, Findings, Id, Store, Substitution, TypeLabel};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// New types and values.
    Fresh,
    /// New types that take the place of the originals, which nothing can name, and the same values.
    Move,
    /// Types that equal the originals, and the same values.
    Strengthen,
    /// Types that equal the originals, and new values.
    Describe,
}

impl Mode {
    pub(super) fn keeps_types(self) -> bool {
        matches!(self, Mode::Strengthen | Mode::Describe)
    }

    fn keeps_values(self) -> bool {
        matches!(self, Mode::Move | Mode::Strengthen)
    }
}

/// One `with` constraint.
#[derive(Clone, Copy)]
pub(crate) struct Edit<'e> {
    pub path: &'e [Symbol],
    pub namespace: Namespace,
    pub new: Entity,
    pub destructive: bool,
}

/// How one module is to be copied.
#[derive(Clone, Copy)]
pub(super) struct Task<'e> {
    pub mode: Mode,
    /// Where the mode keeps types, they equal those of the same names in this module.
    pub twin: ModuleId,
    pub edit: Option<Edit<'e>>,
    /// Which of its aliases become modules of their own.
    removes: Option<Aliases>,
    /// Whether its submodules become aliases of the twin's.
    makes_aliases: bool,
    pub polarity: Polarity,
    /// Whether an instance in the copy runs the code of the original as it is.
    pub has_code: bool,
}

impl Task<'_> {
    pub fn new(mode: Mode, twin: ModuleId) -> Self {
        Task {
            mode,
            twin,
            edit: None,
            removes: None,
            makes_aliases: false,
            polarity: Polarity::Covariant,
            has_code: false,
        }
    }
}

impl Store<'_> {
    pub fn copy(&self, source: ModuleId, target: ModuleId, mode: Mode) {
        Substitution::new(self, self.modules[target].scope).copy(source, target, mode);
    }

    /// A copy in which some aliases have the signatures of the modules that they name.
    pub fn copy_without(&self, aliases: Aliases, source: ModuleId, target: ModuleId, mode: Mode) {
        let task = Task {
            removes: Some(aliases),
            ..Task::new(mode, source)
        };
        Substitution::new(self, self.modules[target].scope).copy_as(source, target, task);
    }

    /// A copy of `signature` that is to stand for `actual`.
    pub fn view(&self, actual: ModuleId, signature: ModuleId) -> ModuleId {
        let scope = self.modules[actual]
            .scope
            .max(self.modules[signature].scope);
        let view = self.new_module(ModulePath::Anonymous, scope);
        self.copy(signature, view, Mode::Fresh);
        self.modules[view].origin.set(Origin::Sealed(actual));
        view
    }

    pub fn copy_edited(&self, source: ModuleId, target: ModuleId, edit: Edit) -> Findings {
        let mut substitution = Substitution::new(self, self.modules[target].scope);
        let task = Task {
            edit: Some(edit),
            ..Task::new(Mode::Fresh, source)
        };
        substitution.fill(source, target, task);
        substitution.findings
    }

    /// The components of a structure, copied for `home`, but for the values that later ones hide.
    pub fn included(
        &self,
        source: ModuleId,
        home: ModuleId,
        mode: Mode,
        scope: Level,
    ) -> Vec<Component> {
        let Some(structure) = self.structure(source) else {
            return Vec::new();
        };
        let task = Task {
            makes_aliases: mode == Mode::Strengthen && self.is_aliasable(source),
            ..Task::new(mode, source)
        };
        let mut components = Substitution::new(self, scope).components(
            structure,
            self.components(structure),
            home,
            task,
        );
        let mut values = HashSet::new();
        components.reverse();
        components.retain(|each| each.namespace != Namespace::Value || values.insert(each.name));
        components.reverse();
        components
    }

    /// A new result of a generative functor.
    pub fn generate(&self, functor: ModuleId) -> ModuleId {
        let result = self.new_module(ModulePath::Anonymous, self.modules[functor].scope);
        self.instantiate_result(functor, functor, result);
        self.modules[result]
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
        if let ModulePath::Apply(functor, argument) = self.modules[applied].path {
            self.copy_result(functor, argument, home, Some(applied));
            self.modules[home].origin.set(Origin::Same(applied));
        }
    }

    fn copy_result(
        &self,
        functor: ModuleId,
        argument: ModuleId,
        home: ModuleId,
        twin: Option<ModuleId>,
    ) {
        let Body::Functor(param, result) = *self.body(functor) else {
            return;
        };
        let task = match twin {
            Some(twin) => Task::new(Mode::Describe, twin),
            None => Task::new(Mode::Fresh, result),
        };
        let mut substitution = Substitution::new(self, self.modules[home].scope);
        substitution
            .modules
            .extend(param.map(|param| (param, argument)));
        substitution.copy_as(result, home, task);
    }
}

impl Substitution<'_, '_> {
    pub fn copy(&mut self, source: ModuleId, target: ModuleId, mode: Mode) {
        self.copy_as(source, target, Task::new(mode, source));
    }

    /// The copy of an instance is an instance again, and nothing is opened for it.
    pub(super) fn copy_as(&mut self, source: ModuleId, target: ModuleId, task: Task) {
        let entry = &self.store.modules[target];
        if task.mode.keeps_values() {
            entry.origin.set(Origin::Same(source));
        }
        let Some(instance) = self.instance(source, task) else {
            return deep(|| self.fill(source, target, task));
        };
        self.modules.insert(source, target);
        entry.instance.set(Some(instance));
        if task.has_code {
            entry.origin.set(Origin::Same(source));
        }
    }

    /// What the copy is an instance of. A type of ordinary size is opened to get its equations, since
    /// no signature could state them under its name.
    fn instance(&mut self, source: ModuleId, task: Task) -> Option<Instance> {
        let store = self.store;
        let own = store.instance(source)?;
        let equal_to = match own.equal_to {
            Some(twin) if self.loses_module(twin) => return None,
            Some(twin) => Some(self.module(twin)),
            None => task.mode.keeps_types().then_some(task.twin),
        };
        let loses_aliases = task
            .removes
            .is_some_and(|aliases| store.has_aliases(aliases, source));
        if task.edit.is_some() || loses_aliases || self.loses_module_type(own.named) {
            return None;
        }
        let named = self.module_type(own.named);
        let is_opened =
            store.module_type(named).substituted || equal_to.is_some() && !store.is_huge(named);
        (!is_opened).then_some(Instance { named, equal_to })
    }

    /// Gives `target` a copy of the body of `source`.
    pub(super) fn fill(&mut self, source: ModuleId, target: ModuleId, task: Task) {
        let store = self.store;
        if store.is_too_large() {
            return;
        }
        self.modules.insert(source, target);
        if task.edit.is_some_and(|edit| edit.destructive) {
            self.findings.changed.push(source);
        }
        let body = match *store.body(source) {
            Body::Structure(ref structure) => {
                let components =
                    self.components(structure, store.components(structure), target, task);
                Body::Structure(Structure::new(components, structure.incomplete))
            }
            Body::Functor(param, result) => self.functor(param, result, task),
            Body::Abstract(named) => {
                self.need_module_type(named);
                return store.instantiate_module_type(self.module_type(named), target);
            }
            Body::Broken(cause) => Body::Broken(cause),
        };
        store.finish(target, body);
    }

    fn functor(&mut self, param: Option<ModuleId>, result: ModuleId, task: Task) -> Body {
        let store = self.store;
        let fresh = |source, polarity| Task {
            polarity,
            ..Task::new(Mode::Fresh, source)
        };
        let param = param.map(|param| {
            self.nested(
                param,
                store.modules[param].path,
                fresh(param, task.polarity.opposite()),
            )
        });
        let applied = match param {
            Some(param) if task.mode.keeps_types() => store.application(task.twin, param),
            _ => None,
        };
        let task = match applied {
            Some(applied) => Task::new(Mode::Describe, applied),
            None => fresh(result, task.polarity),
        };
        Body::Functor(param, self.nested(result, ModulePath::Anonymous, task))
    }

    fn nested(&mut self, source: ModuleId, path: ModulePath, task: Task) -> ModuleId {
        let copy = self.store.new_module(path, self.scope);
        self.copy_as(source, copy, task);
        copy
    }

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
            let edit = task.edit?;
            let namespace = if edit.path.len() == 1 {
                edit.namespace
            } else {
                Namespace::Module
            };
            let is_named =
                edit.path.first() == Some(&component.name) && namespace == component.namespace;
            (is_named
                && store.lookup(structure, namespace, component.name) == Some(component.entity))
            .then_some(edit)
        };
        let mut copies = Vec::with_capacity(components.len());
        for group in components.chunk_by(|_, next| next.joined) {
            if let Entity::Type(_) = group[0].entity {
                self.enter_component(group[0]);
                copies.extend(self.type_group(group, home, task, &edit_for));
                continue;
            }
            for component in group {
                self.enter_component(*component);
                let task = Task {
                    edit: edit_for(component),
                    ..task
                };
                let entity = self.component(component, home, task);
                copies.extend(entity.map(|entity| Component {
                    entity,
                    ..*component
                }));
            }
        }
        copies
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
            (other, _) => {
                self.store.may_be_unprintable.set(true);
                Some(other)
            }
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
        if edit.destructive && !self.store.is_aliasable(new) {
            self.unaliasable = Some(self.store.root_of(new));
        }
        if !edit.destructive {
            if let Entity::Alias(old) = component.entity
                && self.module(old) == new
            {
                return Some(Entity::Alias(new));
            }
            image = self.store.new_submodule(home, component.name, self.scope);
            self.store.copy(new, image, Mode::Describe);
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
        let mut inner = Task {
            edit: task.edit.map(Edit::inner),
            twin: old,
            ..task
        };
        if task.mode.keeps_types() {
            inner.twin = store.submodule(task.twin, name).unwrap_or(old);
        }
        let copy = store.new_submodule(home, name, self.scope);
        self.copy_as(old, copy, inner);
        Entity::Module(copy)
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
            _ if image != old && Some(store.root_of(image)) == self.unaliasable => true,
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
        Substitution::new(store, self.scope).copy_as(image, copy, described);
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
                store.instantiate_module_type(original, model);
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
        let scheme = self.needed_scheme(store.solver.resolve(old.scheme, Purpose::Show));
        if old.doubt.is_some() {
            store.may_be_unprintable.set(true);
        }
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
}

//! Copies of recursive modules. Any of their types may mention any other, so all are declared first,
//! and defined together at the end.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Definition, Error, Type, Variance, deep};

use super::Copier;
use super::modules::{Mode, Task};
use super::substitution::Substitution;
use crate::store::{
    Body, Component, Entity, ModuleId, ModulePath, ModuleTypeDecl, ModuleTypeId, Opening,
    Structure, TypeDecl, TypeLabel,
};

/// The definitions that wait for the end of the copy.
#[derive(Default)]
pub(super) struct Batch {
    pub group: Vec<(Ctor, TypeDecl)>,
    pub knots: Vec<(Ctor, Definition)>,
}

/// What has been made ahead of its turn.
#[derive(Default)]
pub(super) struct Ahead {
    pub types: HashMap<Ctor, Ctor>,
    pub modules: HashMap<ModuleId, ModuleId>,
    /// Their models have no bodies yet.
    pub module_types: HashMap<ModuleTypeId, ModuleTypeId>,
    /// For a module that has no body yet, one with its types and submodules.
    pub outlines: HashMap<ModuleId, ModuleId>,
}

impl Copier<'_> {
    /// Makes `target` a copy of `body` whose new types equal those of `declared`, which they implement.
    pub fn copy_anchored(&self, body: ModuleId, declared: ModuleId, target: ModuleId) {
        for (label, own) in self
            .store
            .labelled_types(self.store.listed_components(body))
        {
            if let Some(stated) = self.store.labelled_type(declared, label)
                && self
                    .store
                    .types
                    .param_sorts(own)
                    .eq(self.store.types.param_sorts(stated))
            {
                self.store.hidden_types.borrow_mut().insert(stated, own);
            }
        }
        Substitution::new(*self, self.store.modules[target].scope).copy_as(
            body,
            target,
            Task::new(Mode::Strengthen, declared),
        );
    }

    /// Makes each target a copy of its source, in which the sources and their `earlier` readings have
    /// become the targets.
    pub fn tie_modules(
        &self,
        sources: &[ModuleId],
        targets: &[ModuleId],
        earlier: &[(ModuleId, ModuleId)],
    ) -> Result<(), Error> {
        let mut substitution = Substitution::new(*self, self.store.modules[targets[0]].scope);
        let tasks = sources.iter().map(|&source| Task::new(Mode::Fresh, source));
        let members: Vec<_> = sources.iter().zip(targets).zip(tasks).collect();
        substitution.together(|this| {
            for &((&source, &target), task) in &members {
                this.declare_ahead(source, target, task);
            }
            for &(reading, source) in earlier {
                this.identify(reading, source);
            }
            for &((&source, &target), task) in &members {
                this.copy_as(source, target, task);
            }
        })
    }

    /// Defines some copied types, now or with their batch.
    pub(super) fn install_copies(
        &self,
        group: Vec<(Ctor, TypeDecl)>,
        knots: Vec<(Ctor, Definition)>,
    ) -> Result<(), Error> {
        if let Some(batch) = &mut *self.state.batch.borrow_mut() {
            for (ctor, decl) in &group {
                self.store.set_decl(*ctor, decl.clone());
            }
            batch.group.extend(group);
            batch.knots.extend(knots);
            return Ok(());
        }
        self.judge()
            .install_with(group, knots, |ctor| self.kept_variances(ctor))
    }

    /// As in OCaml, a copy of a data type keeps its variances, whatever has been put into it.
    fn kept_variances(&self, ctor: Ctor) -> Vec<(Type, Variance)> {
        let types = &self.store.types;
        let params = types.args(types.generic(ctor)).iter().copied();
        params
            .zip(types.usages(ctor).map(|usage| usage.variance()))
            .collect()
    }

    /// The definitions in a batch are not yet known to the table, so none of them can be opened.
    pub(super) fn opening(&self, owner: Ctor, opening: Opening) -> Option<Ctor> {
        if self.state.batch.borrow().is_some() {
            return self.store.known_opening(owner, opening);
        }
        self.store.opening(owner, opening)
    }
}

impl Substitution<'_> {
    pub(super) fn together(&mut self, copy: impl FnOnce(&mut Self)) -> Result<(), Error> {
        if self.copier.state.batch.borrow().is_some() {
            copy(self);
            return Ok(());
        }
        self.copier.state.batch.replace(Some(Batch::default()));
        copy(self);
        let batch = self.copier.state.batch.take().unwrap_or_default();
        self.ahead = Ahead::default();
        self.copier.install_copies(batch.group, batch.knots)
    }

    /// Declares the types and submodules of a copy.
    pub(super) fn declare_ahead(&mut self, source: ModuleId, target: ModuleId, task: Task) {
        let store = self.store;
        self.modules.insert(source, target);
        self.ahead.modules.insert(source, target);
        if task.edit.is_some_and(|edit| edit.destructive) {
            self.findings.changed.push(source);
        }
        if self.instance(source, task).is_some() {
            return self.copy_as(source, target, task);
        }
        let Some(structure) = store.structure(source) else {
            return;
        };
        let components = store.visible(structure);
        for (label, old) in store.labelled_types(&components) {
            if matches!(label, TypeLabel::Row(_)) && task.mode.keeps_types() {
                continue;
            }
            let new = store.shared_type(target, label, || {
                let new = store.declare_copy(old, store.types.name(old), self.scope);
                self.ahead.types.insert(old, new);
                new
            });
            self.ctors.insert(old, new);
        }
        let mut outline = Vec::new();
        for component in components {
            let entity = match component.entity {
                Entity::Type(old) => Entity::Type(self.ctor(old)),
                Entity::ModuleType(old)
                    if let Some(new) = self.module_type_ahead(old, target, task) =>
                {
                    Entity::ModuleType(new)
                }
                Entity::Module(old) => {
                    let inner = store.new_submodule(target, component.name, self.scope);
                    let task = self.inner_task(old, component.name, Task { edit: None, ..task });
                    deep(|| self.declare_ahead(old, inner, task));
                    Entity::Module(self.ahead.outlines.get(&inner).copied().unwrap_or(inner))
                }
                _ => continue,
            };
            outline.push(Component {
                entity,
                ..component
            });
        }
        let holder = store.new_module(store.modules[target].path, self.scope);
        store.finish(holder, Body::Structure(Structure::new(outline, None)));
        self.ahead.outlines.insert(target, holder);
    }

    fn module_type_ahead(
        &mut self,
        old: ModuleTypeId,
        home: ModuleId,
        task: Task,
    ) -> Option<ModuleTypeId> {
        let (store, decl) = (self.store, *self.store.module_type(old));
        if decl.model.is_none() || task.edit.is_some() || self.avoidance.is_some() {
            return None;
        }
        let model = Some(store.new_module(ModulePath::Anonymous, self.scope));
        let new = store.new_module_type(ModuleTypeDecl {
            home,
            model,
            substituted: false,
            ..decl
        });
        store.declare_signature(new, old);
        self.module_types.insert(old, new);
        self.ahead.module_types.insert(old, new);
        Some(new)
    }

    /// The components of `reading` go where those of the same names in `source` do.
    fn identify(&mut self, reading: ModuleId, source: ModuleId) {
        let store = self.store;
        let target = self.module(source);
        self.modules.insert(reading, target);
        if !self.ahead.outlines.contains_key(&target) {
            return;
        }
        for (label, old) in store.labelled_types(store.listed_components(reading)) {
            if let Some(own) = store.labelled_type(source, label) {
                let new = self.ctor(own);
                self.ctors.insert(old, new);
            }
        }
        for component in store.listed_components(reading) {
            match (
                component.entity,
                store.member(source, component.namespace, component.name),
            ) {
                (Entity::Module(inner), Some(Entity::Module(own))) => {
                    deep(|| self.identify(inner, own))
                }
                (Entity::ModuleType(old), Some(Entity::ModuleType(own)))
                    if let Some(&new) = self.ahead.module_types.get(&own) =>
                {
                    self.module_types.insert(old, new);
                }
                _ => {}
            }
        }
    }

    /// The application of a functor, whose argument may have only its outline so far.
    pub(super) fn application(&self, functor: ModuleId, argument: ModuleId) -> Option<ModuleId> {
        let outline = self.ahead.outlines.get(&argument).copied();
        self.copier
            .application_through(functor, argument, outline.unwrap_or(argument))
    }
}

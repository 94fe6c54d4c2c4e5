//! Copies of a module's signature under a substitution: for module types, functors, `include` and
//! `with`.

use hashbrown::HashSet;
use sigla_abbrev::{Level, deep};
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::Copier;
use super::aliases::Aliases;
use super::substitution::{Findings, Substitution};
use crate::store::{Body, Component, Entity, Instance, ModuleId, ModulePath, Origin, Structure};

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

    pub(super) fn keeps_values(self) -> bool {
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
    pub removes: Option<Aliases>,
    /// Whether its submodules become aliases of the twin's.
    pub makes_aliases: bool,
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

impl Copier<'_> {
    pub fn copy(&self, source: ModuleId, target: ModuleId, mode: Mode) {
        Substitution::new(*self, self.store.modules[target].scope).copy(source, target, mode);
    }

    /// A copy in which some aliases have the signatures of the modules that they name.
    pub fn copy_without(&self, aliases: Aliases, source: ModuleId, target: ModuleId, mode: Mode) {
        let task = Task {
            removes: Some(aliases),
            ..Task::new(mode, source)
        };
        Substitution::new(*self, self.store.modules[target].scope).copy_as(source, target, task);
    }

    /// A copy of `signature` that is to stand for `actual`.
    pub fn view(&self, actual: ModuleId, signature: ModuleId) -> ModuleId {
        let scope = self.store.modules[actual]
            .scope
            .max(self.store.modules[signature].scope);
        let view = self.store.new_module(ModulePath::Anonymous, scope);
        self.copy(signature, view, Mode::Fresh);
        self.store.modules[view].origin.set(Origin::Sealed(actual));
        view
    }

    pub fn copy_edited(&self, source: ModuleId, target: ModuleId, edit: Edit) -> Findings {
        let mut substitution = Substitution::new(*self, self.store.modules[target].scope);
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
        let Some(structure) = self.store.structure(source) else {
            return Vec::new();
        };
        let task = Task {
            makes_aliases: mode == Mode::Strengthen && self.store.is_aliasable(source),
            ..Task::new(mode, source)
        };
        let mut components = Substitution::new(*self, scope).components(
            structure,
            self.store.components(structure),
            home,
            task,
        );
        let mut values = HashSet::new();
        components.reverse();
        components.retain(|each| each.namespace != Namespace::Value || values.insert(each.name));
        components.reverse();
        components
    }
}

impl Substitution<'_> {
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
        entry.set_instance(instance);
        if task.has_code {
            entry.origin.set(Origin::Same(source));
        }
    }

    /// What the copy is an instance of. A type of ordinary size is opened to get its equations, since
    /// no signature could state them under its name.
    pub(super) fn instance(&mut self, source: ModuleId, task: Task) -> Option<Instance> {
        let store = self.store;
        let own = store.instance(source)?;
        let equal_to = match own.equal_to {
            Some(twin) if self.loses_module(twin) => return None,
            Some(twin) => Some(self.module(twin)),
            None => task.mode.keeps_types().then_some(task.twin),
        };
        let loses_aliases = task
            .removes
            .is_some_and(|aliases| self.copier.has_aliases(aliases, source));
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
                let image = self.module_type(named);
                return self.copier.instantiate_module_type(image, target);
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
            Some(param) if task.mode.keeps_types() => self.copier.application(task.twin, param),
            _ => None,
        };
        let task = match applied {
            Some(applied) => Task::new(Mode::Describe, applied),
            None => fresh(result, task.polarity),
        };
        Body::Functor(param, self.nested(result, ModulePath::Anonymous, task))
    }

    pub(super) fn nested(&mut self, source: ModuleId, path: ModulePath, task: Task) -> ModuleId {
        let copy = self.store.new_module(path, self.scope);
        self.copy_as(source, copy, task);
        copy
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Polarity {
    Covariant,
    Contravariant,
    Exact,
}

impl Polarity {
    pub fn opposite(self) -> Polarity {
        match self {
            Polarity::Covariant => Polarity::Contravariant,
            Polarity::Contravariant => Polarity::Covariant,
            Polarity::Exact => Polarity::Exact,
        }
    }
}

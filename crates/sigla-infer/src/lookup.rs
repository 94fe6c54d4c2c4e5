//! From the resolver's bindings to what inference knows of them. There is no scope here, only a table.
//!
//! A question to [`Lookup`] reports nothing, and changes the answer to no other.

use std::cell::RefCell;

use sigla_abbrev::deep;
use sigla_resolve::{Binding, BindingId, Namespace, Origin, Resolution};
use sigla_syntax::ast::{Path, Spanned};
use smallvec::SmallVec;

use crate::store::{Body, CauseId, Entity, ModuleId, Store, Structure};

/// What each binding of a file stands for, so far.
#[derive(Default)]
pub(crate) struct Entities {
    known: RefCell<Vec<Option<Entity>>>,
    /// The bindings whose entities were looked up in an open module.
    members: RefCell<Vec<BindingId>>,
}

impl Entities {
    /// What the latest bindings stand for, whether or not they are still in scope.
    pub fn latest(&self, count: usize) -> Vec<Entity> {
        self.known
            .borrow()
            .iter()
            .rev()
            .take(count)
            .flatten()
            .copied()
            .collect()
    }

    #[inline]
    pub fn get(&self, id: BindingId) -> Option<Entity> {
        self.known.borrow().get(id.index()).copied().flatten()
    }

    #[inline]
    pub fn set(&self, id: BindingId, entity: Entity) {
        let mut known = self.known.borrow_mut();
        if known.len() <= id.index() {
            known.resize(id.index() + 64, None);
        }
        known[id.index()] = Some(entity);
    }

    /// A local module is about to be checked again, so what was found in it is outdated.
    pub fn forget_members(&self) {
        let mut known = self.known.borrow_mut();
        for id in self.members.borrow_mut().drain(..) {
            known[id.index()] = None;
        }
    }
}

/// Why a question has no answer.
#[derive(Clone, Copy)]
pub(crate) enum Obstacle {
    /// Something on the way has an error, or lies within a definition that has failed.
    Failed,
    /// The name may be that of an open module, whose body is broken.
    BrokenModule(Option<CauseId>),
}

/// A name that only a type could give a meaning stands for nothing yet.
pub(crate) type Answer = Result<Option<Entity>, Obstacle>;

#[derive(Clone, Copy)]
pub(crate) struct Lookup<'l> {
    store: &'l Store<'l>,
    pub resolution: &'l Resolution,
    pub entities: &'l Entities,
    supposed: Option<&'l Supposed<'l>>,
}

/// An `open` that has not been checked yet.
struct Supposed<'l> {
    binding: BindingId,
    module: Result<ModuleId, Obstacle>,
    outer: Option<&'l Supposed<'l>>,
}

impl<'l> Lookup<'l> {
    pub fn new(store: &'l Store<'l>, resolution: &'l Resolution, entities: &'l Entities) -> Self {
        Lookup {
            store,
            resolution,
            entities,
            supposed: None,
        }
    }

    /// Asks what holds within a phrase that opens the module at `path`.
    pub fn within_open<N, T>(
        self,
        node: &Spanned<N>,
        path: &Path,
        ask: impl FnOnce(Lookup) -> T,
    ) -> T {
        let Some(binding) = self.resolution.opened(node) else {
            return ask(self);
        };
        let module = self
            .module(path)
            .and_then(|module| self.structure(module).map(|_| module));
        let supposed = Supposed {
            binding,
            module,
            outer: self.supposed,
        };
        ask(Lookup {
            supposed: Some(&supposed),
            ..self
        })
    }

    #[inline]
    pub fn binding(&self, id: BindingId) -> Answer {
        match self.entities.get(id) {
            Some(known) => Ok(Some(known)),
            None => self.look_up(id),
        }
    }

    fn look_up(&self, id: BindingId) -> Answer {
        let mut next = Some(id);
        while let Some(candidate) = next {
            let defined = || {
                self.entities
                    .get(candidate)
                    .map(Some)
                    .ok_or(Obstacle::Failed)
            };
            let Some(binding) = self.resolution.binding(candidate) else {
                return defined();
            };
            let found = match binding.origin() {
                Origin::Unit(unit) => Some(Entity::Module(self.store.unit_module(unit))),
                Origin::Predefined => self
                    .store
                    .predefined_names
                    .lookup(binding.namespace(), binding.name()),
                Origin::Opened(module) => self.opened_members(module, binding)?.first().copied(),
                Origin::ByType | Origin::Qualified => None,
                _ => return defined(),
            };
            if let Some(entity) = found {
                self.remember(id, entity);
                return Ok(found);
            }
            next = binding.hidden();
        }
        Ok(None)
    }

    /// Saves the next question the search.
    fn remember(&self, id: BindingId, entity: Entity) {
        if self.supposed.is_none() {
            self.entities.set(id, entity);
            self.entities.members.borrow_mut().push(id);
        }
    }

    fn opened(&self, module: BindingId) -> Answer {
        let mut supposed = std::iter::successors(self.supposed, |inner| inner.outer);
        match supposed.find(|open| open.binding == module) {
            Some(open) => Ok(Some(Entity::Module(open.module?))),
            None => deep(|| self.binding(module)),
        }
    }

    /// What an open module means by the binding's name, the last first.
    fn opened_members(
        &self,
        module: BindingId,
        binding: &Binding,
    ) -> Result<SmallVec<[Entity; 2]>, Obstacle> {
        let store = self.store;
        let cause = match self.opened(module)? {
            Some(Entity::Module(module) | Entity::Alias(module)) => match store.body(module) {
                Body::Structure(structure) => {
                    let members = store.candidates(structure, binding.namespace(), binding.name());
                    if !members.is_empty() {
                        return Ok(members);
                    }
                    structure.incomplete
                }
                &Body::Broken(cause) => return Err(Obstacle::BrokenModule(cause)),
                _ => None,
            },
            Some(Entity::Broken(cause)) => Some(cause),
            _ => None,
        };
        Ok(cause.map(Entity::Broken).into_iter().collect())
    }

    /// Everything that a binding could stand for, the innermost first.
    pub fn binding_candidates(
        self,
        id: BindingId,
    ) -> impl Iterator<Item = Result<Entity, Obstacle>> {
        self.resolution
            .candidates(id)
            .flat_map(move |(id, binding)| {
                let found = match binding.origin() {
                    Origin::Opened(module) => self.opened_members(module, binding),
                    _ => self.binding(id).map(SmallVec::from_iter),
                };
                let obstacle = found.as_ref().err().copied();
                found.into_iter().flatten().map(Ok).chain(obstacle.map(Err))
            })
    }

    /// A functor that has not been applied to this argument yet is an obstacle too.
    #[inline]
    pub fn path(&self, namespace: Namespace, path: &Path) -> Answer {
        match path {
            Path::Name(name) => {
                self.binding(self.resolution.meaning(name).ok_or(Obstacle::Failed)?)
            }
            Path::Dot(qualifier, name) => {
                let structure = self.structure(self.module(qualifier)?)?;
                match self.store.lookup(structure, namespace, name.kind) {
                    None if self.resolution.meaning(name).is_none() => Err(Obstacle::Failed),
                    found => Ok(found.or(structure.incomplete.map(Entity::Broken))),
                }
            }
            Path::Apply(functor, argument) => {
                let applied = self
                    .store
                    .known_application(self.module(functor)?, self.module(argument)?);
                Ok(Some(Entity::Module(applied.ok_or(Obstacle::Failed)?)))
            }
        }
    }

    pub fn module(&self, path: &Path) -> Result<ModuleId, Obstacle> {
        match deep(|| self.path(Namespace::Module, path))? {
            Some(Entity::Module(module) | Entity::Alias(module)) => Ok(module),
            _ => Err(Obstacle::Failed),
        }
    }

    fn structure(&self, module: ModuleId) -> Result<&'l Structure, Obstacle> {
        self.store.structure(module).ok_or(Obstacle::Failed)
    }

    /// Whether `test` accepts one of the things that a field or constructor could mean.
    pub fn could_mean(
        &self,
        namespace: Namespace,
        path: &Path,
        test: impl Fn(Entity) -> bool,
    ) -> bool {
        match path {
            Path::Name(name) if let Some(id) = self.resolution.meaning(name) => {
                self.binding_candidates(id).flatten().any(test)
            }
            Path::Dot(qualifier, name)
                if let Ok(module) = self.module(qualifier)
                    && let Ok(structure) = self.structure(module) =>
            {
                self.store
                    .candidates(structure, namespace, name.kind)
                    .into_iter()
                    .any(test)
            }
            _ => false,
        }
    }
}

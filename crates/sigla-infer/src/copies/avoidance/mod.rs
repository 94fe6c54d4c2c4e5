//! Signatures that must do without some names: those of an anonymous argument, of an opened
//! structure, and of components that later ones shadow.
//!
//! A hidden abbreviation or module type gives way to its definition. Where that is not enough, the
//! equation or the representation that needs the name is dropped, and the type is abstract:
//!
//! ```text
//! open struct type secret = Secret end
//! type box = Box of secret                  becomes    type box
//! val key : secret                          is an error
//! ```
//!
//! Forgetting is sound only where a module gives: not in a functor's parameter, nor in the definition
//! of a module type.

mod cleaning;
#[cfg(test)]
mod tests;

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Type};
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

pub(super) use self::cleaning::Avoidance;
use super::Copier;
use super::modules::{Mode, Polarity, Task};
use super::substitution::Substitution;
use crate::store::{
    Body, Component, Constructor, Entity, ModuleId, ModuleTypeId, Origin, Structure, TypeDecl,
};

/// What has lost its name. So has all that lies in a module, and each application of or to one.
#[derive(Default)]
pub(crate) struct Hidden {
    types: HashSet<Ctor>,
    modules: HashSet<ModuleId>,
    module_types: HashSet<ModuleTypeId>,
}

impl Hidden {
    pub fn add(&mut self, entity: Entity) {
        match entity {
            Entity::Type(ctor) => _ = self.types.insert(ctor),
            Entity::Module(module) => _ = self.modules.insert(module),
            Entity::ModuleType(named) => _ = self.module_types.insert(named),
            _ => {}
        }
    }

    pub fn is_empty(&self) -> bool {
        self.types.is_empty() && self.modules.is_empty() && self.module_types.is_empty()
    }

    /// Adds the types, modules and module types among some components that later ones shadow.
    pub fn add_shadowed(&mut self, components: &[Component]) {
        let mut later = HashSet::<(Namespace, Symbol)>::new();
        for component in components.iter().rev() {
            if component.namespace != Namespace::Value
                && !later.insert((component.namespace, component.name))
            {
                self.add(component.entity);
            }
        }
    }
}

/// A component that cannot do without a hidden name.
#[derive(Clone, Copy)]
pub(crate) struct Loss {
    pub component: Component,
    /// A type, or an abstract module type.
    pub needed: Entity,
}

#[derive(Default)]
pub(crate) struct Avoided {
    pub loss: Option<Loss>,
    /// Whether the code of the original would not do for the copy as it is.
    pub needs_coercion: bool,
}

impl Copier<'_> {
    /// Gives `target` the signature of `source` without the hidden names, nor the components that have
    /// them. With `has_code`, `source` is a module and not only a signature.
    pub fn avoid(
        &self,
        hidden: Hidden,
        source: ModuleId,
        target: ModuleId,
        has_code: bool,
    ) -> Avoided {
        let mut substitution = Substitution::new(*self, self.store.modules[target].scope);
        substitution.avoidance = Some(Avoidance::new(self.store, hidden));
        let task = Task {
            has_code,
            ..Task::new(Mode::Fresh, source)
        };
        if has_code {
            self.store.modules[target]
                .origin
                .set(Origin::Sealed(source));
        }
        match self.store.instance(source) {
            None if let Some(structure) = self.store.structure(source) => {
                let components = substitution.components(
                    structure,
                    &self.store.visible(structure),
                    target,
                    task,
                );
                self.store.finish(
                    target,
                    Body::Structure(Structure::new(components, structure.incomplete)),
                );
            }
            _ => substitution.copy_as(source, target, task),
        }
        let outcome = substitution.avoidance.map(|avoidance| avoidance.outcome);
        outcome.unwrap_or_default()
    }
}

/// What a copy asks. Without avoidance, nothing is hidden and nothing fails.
impl Substitution<'_> {
    pub(super) fn enter_component(&mut self, component: Component) {
        if let Some(avoidance) = &mut self.avoidance {
            avoidance.component = Some(component);
        }
    }

    pub(super) fn loses_module(&mut self, module: ModuleId) -> bool {
        self.avoidance
            .as_mut()
            .is_some_and(|avoidance| avoidance.loses_module(module))
    }

    pub(super) fn loses_module_type(&mut self, named: ModuleTypeId) -> bool {
        let is_hidden = |avoidance: &Avoidance| avoidance.hidden.module_types.contains(&named);
        self.avoidance.as_ref().is_some_and(is_hidden)
            || self.loses_module(self.store.module_type(named).home)
    }

    /// Whether the module is hidden. If so, the alias that is being copied is its name from now on.
    pub(super) fn expose(&mut self, module: ModuleId) -> bool {
        let is_lost = self.loses_module(module);
        if is_lost && let Some(avoidance) = &mut self.avoidance {
            avoidance.exposed.insert(module);
            avoidance.lost_modules.clear();
            avoidance.cleaned.clear();
            avoidance.outcome.needs_coercion = true;
        }
        is_lost
    }

    pub(super) fn need_module_type(&mut self, named: ModuleTypeId) {
        if self.loses_module_type(named)
            && let Some(avoidance) = &mut self.avoidance
        {
            avoidance.lose(Entity::ModuleType(named));
        }
    }

    /// A variant needs all that its inline records do.
    pub(super) fn need_inline_records(&mut self, constructors: &[Constructor]) {
        if self.avoidance.is_none() {
            return;
        }
        let store = self.store;
        let records = constructors
            .iter()
            .filter_map(|constructor| store.decl(constructor.inline?));
        for field in records.flat_map(TypeDecl::fields) {
            self.needed(field.ty);
        }
    }

    /// The copy of a type that the component must have.
    pub(super) fn needed(&mut self, mut ty: Type) -> Type {
        if let Some(avoidance) = &mut self.avoidance {
            match avoidance.clean_whole(ty) {
                Ok(cleaned) => ty = cleaned,
                Err(lost) => avoidance.lose(Entity::Type(lost)),
            }
        }
        self.ty(ty)
    }

    /// The same for a value. An expansion may drop a quantifier.
    pub(super) fn needed_scheme(&mut self, scheme: Type) -> Type {
        let (types, copy) = (&self.store.types, self.needed(scheme));
        if let Some(avoidance) = &mut self.avoidance
            && copy != scheme
            && types.params_needed(scheme) > 0
        {
            avoidance.outcome.needs_coercion |= types.params_of(scheme) != types.params_of(copy);
        }
        copy
    }

    /// The copy of what a type is, or is a private abbreviation of.
    pub(super) fn through_private(&mut self, ty: Type) -> Option<Type> {
        let avoidance = self.avoidance.as_mut()?;
        let judge = self.judge;
        let mut under = judge.underlying(ty, false);
        let cleaned = under.find_map(|ty| avoidance.clean_whole(ty).ok())?;
        Some(self.ty(cleaned))
    }

    /// What `copy` makes, unless that needs a hidden name and may be forgotten.
    pub(super) fn or_abstract<T>(
        &mut self,
        polarity: Polarity,
        copy: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let earlier = match &mut self.avoidance {
            Some(avoidance) if polarity == Polarity::Covariant => avoidance.outcome.loss.take(),
            _ => return Some(copy(self)),
        };
        let made = copy(self);
        let outcome = &mut self.avoidance.as_mut()?.outcome;
        let has_failed = std::mem::replace(&mut outcome.loss, earlier).is_some();
        (!has_failed).then_some(made)
    }
}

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

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Shape, Type, deep};
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::Store;
use super::copy::{Mode, Task};
use super::declarations::Role;
use super::entities::{
    Body, Component, Constructor, Entity, Link, ModuleId, ModulePath, ModuleTypeId, Origin,
    Structure, TypeDecl,
};
use super::substitution::Substitution;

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

/// A type without hidden names, or else one that it cannot do without.
type Cleaned = Result<Type, Ctor>;

pub(super) struct Avoidance<'c, 's> {
    store: &'c Store<'s>,
    hidden: Hidden,
    /// The hidden modules that have got a name again, as an alias.
    exposed: HashSet<ModuleId>,
    lost_modules: HashMap<ModuleId, bool>,
    cleaned: HashMap<Type, Cleaned>,
    /// The anonymous stand-in for each abbreviation on a cycle, and their definitions so far.
    knots: HashMap<Ctor, Ctor>,
    definitions: Vec<(Ctor, Definition)>,
    component: Option<Component>,
    outcome: Avoided,
}

impl Store<'_> {
    /// Gives `target` the signature of `source` without the hidden names, nor the components that have
    /// them. With `has_code`, `source` is a module and not only a signature.
    pub fn avoid(
        &self,
        hidden: Hidden,
        source: ModuleId,
        target: ModuleId,
        has_code: bool,
    ) -> Avoided {
        let mut substitution = Substitution::new(self, self.modules[target].scope);
        substitution.avoidance = Some(Avoidance {
            store: self,
            hidden,
            exposed: HashSet::new(),
            lost_modules: HashMap::new(),
            cleaned: HashMap::new(),
            knots: HashMap::new(),
            definitions: Vec::new(),
            component: None,
            outcome: Avoided::default(),
        });
        let task = Task {
            has_code,
            ..Task::new(Mode::Fresh, source)
        };
        if has_code {
            self.modules[target].origin.set(Origin::Sealed(source));
        }
        match self.instance(source) {
            None if let Some(structure) = self.structure(source) => {
                let components =
                    substitution.components(structure, &self.visible(structure), target, task);
                self.finish(
                    target,
                    Body::Structure(Structure::new(components, structure.incomplete)),
                );
            }
            _ => substitution.copy_as(source, target, task),
        }
        let outcome = substitution.avoidance.map(|avoidance| avoidance.outcome);
        outcome.unwrap_or_default()
    }

    /// The types, modules and module types among some components that later ones shadow.
    pub fn shadowed(&self, components: &[Component], hidden: &mut Hidden) {
        let mut later = HashSet::<(Namespace, Symbol)>::new();
        for component in components.iter().rev() {
            if component.namespace != Namespace::Value
                && !later.insert((component.namespace, component.name))
            {
                hidden.add(component.entity);
            }
        }
    }
}

impl Avoidance<'_, '_> {
    fn loses_module(&mut self, module: ModuleId) -> bool {
        if let Some(&known) = self.lost_modules.get(&module) {
            return known;
        }
        let is_lost = deep(|| match self.store.modules[module].path {
            _ if self.exposed.contains(&module) => false,
            _ if self.hidden.modules.contains(&module) => true,
            ModulePath::Dot(outer, _) => self.loses_module(outer),
            ModulePath::Apply(functor, argument) => {
                self.loses_module(functor) || self.loses_module(argument)
            }
            _ => false,
        });
        self.lost_modules.insert(module, is_lost);
        is_lost
    }

    fn loses_type(&mut self, ctor: Ctor) -> bool {
        let Some(decl) = self.store.decl(ctor) else {
            return false;
        };
        match decl.link {
            Link::Package(named) => {
                return self.hidden.module_types.contains(&named)
                    || self.loses_module(self.store.module_type(named).home);
            }
            Link::Row(owner) => return self.loses_type(owner),
            _ => {}
        }
        // An inline record goes where its constructor does.
        decl.role != Role::Inline
            && (self.hidden.types.contains(&ctor)
                || decl.home.is_some_and(|home| self.loses_module(home)))
    }

    fn lose(&mut self, needed: Entity) {
        if let (None, Some(component)) = (self.outcome.loss, self.component) {
            self.outcome.loss = Some(Loss { component, needed });
        }
    }

    fn clean_whole(&mut self, ty: Type) -> Cleaned {
        let cleaned = self.clean(ty);
        let definitions = std::mem::take(&mut self.definitions);
        if !definitions.is_empty() {
            _ = self.store.types.define(&definitions, Cycles::All);
        }
        self.knots.clear();
        cleaned
    }

    fn clean(&mut self, ty: Type) -> Cleaned {
        let Shape::Apply(ctor, args) = self.store.types.shape(ty) else {
            return Ok(ty);
        };
        if let Some(&known) = self.cleaned.get(&ty) {
            return known;
        }
        let cleaned = deep(|| {
            let lost = match self.kept(ctor, args) {
                Ok(kept) => return Ok(kept),
                Err(lost) => lost,
            };
            // An expansion that comes back to the type has not got rid of anything.
            self.cleaned.insert(ty, Err(lost));
            match self.expansion(ty, ctor) {
                Some(body) if !self.store.is_too_large() => self.clean(body),
                _ => Err(lost),
            }
        });
        self.cleaned.insert(ty, cleaned);
        cleaned
    }

    /// The application under its own constructor, or under an anonymous one if that is on a cycle.
    fn kept(&mut self, mut ctor: Ctor, args: &[Type]) -> Cleaned {
        let store = self.store;
        let is_lost = self.loses_type(ctor);
        if store.types.is_anonymous(ctor) || is_lost && store.types.is_recursive(ctor) {
            ctor = self.knot(ctor)?;
        } else if is_lost {
            return Err(ctor);
        }
        let mut cleaned = smallvec::SmallVec::<[Type; 4]>::new();
        for &arg in args {
            cleaned.push(self.clean(arg)?);
        }
        Ok(store.apply(ctor, &cleaned))
    }

    fn knot(&mut self, ctor: Ctor) -> Result<Ctor, Ctor> {
        let types = &self.store.types;
        if let Some(&known) = self.knots.get(&ctor) {
            return Ok(known);
        }
        let body = types.body(ctor).ok_or(ctor)?;
        let declaration = Declaration::sorted(
            types.name(ctor),
            types.param_sorts(ctor),
            types.result_sort(ctor),
        );
        let knot = types.declare(declaration.anonymous().scope(types.scope(ctor)));
        self.knots.insert(ctor, knot);
        match self.clean(body) {
            Ok(body) => {
                self.definitions
                    .push((knot, Definition::Abbreviation(body)));
                Ok(knot)
            }
            Err(lost) => {
                // What has succeeded meanwhile may have relied on the stand-in.
                self.cleaned.retain(|_, cleaned| cleaned.is_err());
                self.knots.remove(&ctor);
                Err(lost)
            }
        }
    }

    fn expansion(&self, ty: Type, ctor: Ctor) -> Option<Type> {
        let types = &self.store.types;
        if types.is_anonymous(ctor) || types.is_recursive(ctor) && !self.knots.is_empty() {
            return None;
        }
        types.expand_reduced(ty)
    }
}

/// What a copy asks. Without avoidance, nothing is hidden and nothing fails.
impl Substitution<'_, '_> {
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
        let mut under = self.store.underlying(ty, false);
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

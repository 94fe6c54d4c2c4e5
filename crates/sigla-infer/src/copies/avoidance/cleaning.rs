//! Types without the hidden names.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Cycles, Declaration, Definition, Shape, Type, deep};

use super::{Avoided, Hidden, Loss};
use crate::store::{Component, Entity, Link, ModuleId, ModulePath, Role, Store};

/// A type without hidden names, or else one that it cannot do without.
type Cleaned = Result<Type, Ctor>;

pub(in crate::copies) struct Avoidance<'c> {
    store: &'c Store<'c>,
    pub(super) hidden: Hidden,
    /// The hidden modules that have got a name again, as an alias.
    pub(super) exposed: HashSet<ModuleId>,
    pub(super) lost_modules: HashMap<ModuleId, bool>,
    pub(super) cleaned: HashMap<Type, Cleaned>,
    /// The anonymous stand-in for each abbreviation on a cycle, and their definitions so far.
    knots: HashMap<Ctor, Ctor>,
    definitions: Vec<(Ctor, Definition)>,
    pub(super) component: Option<Component>,
    pub(super) outcome: Avoided,
}

impl<'c> Avoidance<'c> {
    pub(super) fn new(store: &'c Store<'c>, hidden: Hidden) -> Self {
        Avoidance {
            store,
            hidden,
            exposed: HashSet::new(),
            lost_modules: HashMap::new(),
            cleaned: HashMap::new(),
            knots: HashMap::new(),
            definitions: Vec::new(),
            component: None,
            outcome: Avoided::default(),
        }
    }
}

impl Avoidance<'_> {
    pub(super) fn loses_module(&mut self, module: ModuleId) -> bool {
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

    pub(super) fn lose(&mut self, needed: Entity) {
        if let (None, Some(component)) = (self.outcome.loss, self.component) {
            self.outcome.loss = Some(Loss { component, needed });
        }
    }

    pub(super) fn clean_whole(&mut self, ty: Type) -> Cleaned {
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

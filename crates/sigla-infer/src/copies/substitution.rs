//! Substitution of modules, and so of the types that belong to them.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Declaration, Definition, Level, Shape, Type, deep};
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::Copier;
use super::avoidance::Avoidance;
use super::recursive::Ahead;
use crate::judgements::Judge;
use crate::store::{Entity, Link, ModuleId, ModulePath, ModuleTypeId, Opening, Role, Store};

/// Up to this tree size, copying an arrow again costs less than remembering its copy.
const SMALL: u32 = 32;
/// Few signatures have more types than this, apart from small arrows.
const USUAL_TYPES: usize = 56;

/// What a `with` may have made ill formed.
#[derive(Default)]
pub(crate) struct Findings {
    /// The modules that lose a component.
    pub(super) changed: Vec<ModuleId>,
    /// A component that is an alias of one of those.
    pub alias: Option<Symbol>,
    /// The functors that are applied to one of those in a path, each with what that has become.
    pub applications: Vec<(ModuleId, ModuleId)>,
    /// A type whose new definition the table of constructors has refused.
    pub refused: Option<Symbol>,
    /// Whether the type of a packed module mentions a module type that has no name any more.
    pub loses_package: bool,
    /// Whether some type in the copy makes a claim. `module type of` can forget why one holds, and
    /// a refinement can then make it false.
    pub has_claims: bool,
}

pub(crate) struct Substitution<'c> {
    pub(super) store: &'c Store<'c>,
    pub(super) copier: Copier<'c>,
    pub(super) judge: Judge<'c>,
    pub ctors: HashMap<Ctor, Ctor>,
    pub modules: HashMap<ModuleId, ModuleId>,
    /// What some modules become as the arguments of functors, even if they are being copied.
    pub arguments: HashMap<ModuleId, ModuleId>,
    pub module_types: HashMap<ModuleTypeId, ModuleTypeId>,
    /// The scope of the copies.
    pub scope: Level,
    /// No constructor before this one mentions any that is replaced.
    pub oldest: Option<Ctor>,
    /// Set while a group is being copied: the copies of its knots, which are defined with it.
    pub(super) knots: Option<Vec<(Ctor, Definition)>>,
    /// Set if the copy must do without some names.
    pub(super) avoidance: Option<Avoidance<'c>>,
    pub(super) findings: Findings,
    pub(super) ahead: Ahead,

    done: HashMap<Type, Type>,
}

impl<'c> Substitution<'c> {
    pub fn new(copier: Copier<'c>, scope: Level) -> Self {
        Substitution {
            store: copier.store,
            copier,
            judge: copier.judge(),
            ctors: HashMap::new(),
            modules: HashMap::new(),
            arguments: HashMap::new(),
            module_types: HashMap::new(),
            scope,
            oldest: None,
            knots: None,
            avoidance: None,
            findings: Findings::default(),
            ahead: Default::default(),
            done: HashMap::new(),
        }
    }

    pub fn loses_package(&self) -> bool {
        self.findings.loses_package
    }

    pub fn module(&mut self, module: ModuleId) -> ModuleId {
        if let Some(&known) = self.modules.get(&module) {
            return known;
        }
        let store = self.store;
        let image = deep(|| match store.modules[module].path {
            ModulePath::Dot(outer, name) => {
                let image = self.module(outer);
                if image == outer {
                    return None;
                }
                match self.modules.get(&module) {
                    Some(&copied) => Some(copied),
                    None if store.submodule(outer, name) == Some(module) => {
                        store.submodule(image, name)
                    }
                    None => None,
                }
            }
            ModulePath::Apply(functor, argument) => {
                let fixed = self.arguments.get(&argument).copied();
                let images = (
                    self.module(functor),
                    fixed.unwrap_or_else(|| self.module(argument)),
                );
                if self.findings.changed.contains(&argument) {
                    self.findings.applications.push(images);
                }
                self.application(images.0, images.1)
            }
            _ => None,
        });
        // A path can be exponentially long as a tree.
        if let (Some(image), ModulePath::Apply(..)) = (image, store.modules[module].path) {
            self.modules.insert(module, image);
        }
        image.unwrap_or(module)
    }

    /// The component of the same name in the image of `home`, if `own` is what that name means in
    /// `home`.
    fn counterpart(
        &mut self,
        home: ModuleId,
        namespace: Namespace,
        name: Symbol,
        own: Entity,
    ) -> Option<Entity> {
        let image = self.module(home);
        if image == home || self.store.member(home, namespace, name) != Some(own) {
            return None;
        }
        self.store.member(image, namespace, name)
    }

    pub fn module_type(&mut self, id: ModuleTypeId) -> ModuleTypeId {
        let found = self.store.module_type(id);
        let by_name = if self.module_types.contains_key(&id) {
            None
        } else {
            self.counterpart(
                found.home,
                Namespace::ModuleType,
                found.name,
                Entity::ModuleType(id),
            )
        };
        match (self.module_types.get(&id), by_name) {
            (Some(&image), _) | (_, Some(Entity::ModuleType(image))) => image,
            _ => id,
        }
    }

    pub fn ctor(&mut self, ctor: Ctor) -> Ctor {
        if let Some(&known) = self.ctors.get(&ctor) {
            return known;
        }
        if Some(ctor) < self.oldest {
            return ctor;
        }
        if self.store.types.is_anonymous(ctor) {
            return self.copy_knots(ctor);
        }
        match self.store.decl(ctor).map(|decl| decl.link) {
            Some(Link::Package(named)) => {
                let image = self.module_type(named);
                let nameable = self.store.nameable(image);
                self.findings.loses_package |= nameable.is_none();
                if image == named {
                    return ctor;
                }
                return self.store.signature_constant(nameable.unwrap_or(image));
            }
            Some(Link::Row(owner)) => {
                let image = self.ctor(owner);
                return if image == owner {
                    ctor
                } else {
                    self.copier.row_in(ctor, image)
                };
            }
            _ => {}
        }
        let by_name = self.store.decl(ctor).and_then(|decl| {
            self.counterpart(decl.home?, Namespace::Type, decl.name, Entity::Type(ctor))
        });
        match (self.ctors.get(&ctor), by_name) {
            (Some(&image), _) | (_, Some(Entity::Type(image))) => image,
            _ => ctor,
        }
    }

    /// Copies the anonymous abbreviations of one cyclic type.
    fn copy_knots(&mut self, first: Ctor) -> Ctor {
        let types = &self.store.types;
        let mut pending = vec![first];
        let mut group = Vec::new();
        while let Some(knot) = pending.pop() {
            let (Some(body), false) = (types.body(knot), self.ctors.contains_key(&knot)) else {
                continue;
            };
            let declaration = Declaration::sorted(
                types.name(knot),
                types.param_sorts(knot),
                types.result_sort(knot),
            );
            let copy = types.declare(
                declaration
                    .anonymous()
                    .scope(types.scope(knot).max(self.scope)),
            );
            self.ctors.insert(knot, copy);
            group.push((copy, body));
            types.walk(body, |part| {
                if let Shape::Apply(ctor, _) = types.shape(part)
                    && types.is_anonymous(ctor)
                    && Some(ctor) >= self.oldest
                {
                    pending.push(ctor);
                }
                true
            });
        }
        let definitions: Vec<_> = group
            .into_iter()
            .map(|(copy, body)| (copy, Definition::Abbreviation(self.ty(body))))
            .collect();
        match &mut self.knots {
            Some(knots) => knots.extend(definitions),
            None => match &mut *self.copier.state.batch.borrow_mut() {
                Some(batch) => batch.knots.extend(definitions),
                None => _ = types.define(&definitions, sigla_abbrev::Cycles::All),
            },
        }
        self.ctors.get(&first).copied().unwrap_or(first)
    }

    pub fn ty(&mut self, ty: Type) -> Type {
        let store = self.store;
        let Shape::Apply(ctor, args) = store.types.shape(ty) else {
            return ty;
        };
        if let &[param, result] = args
            && ctor == store.predefined.arrow
            && store.types.tree_size(ty) <= SMALL
        {
            let sides = [self.ty(param), self.ty(result)];
            return if sides == [param, result] {
                ty
            } else {
                store.apply(ctor, &sides)
            };
        }
        match self.done.get(&ty) {
            Some(&known) => known,
            None => self.application_type(ty, ctor, args),
        }
    }

    #[inline(never)]
    fn application_type(&mut self, ty: Type, ctor: Ctor, args: &[Type]) -> Type {
        let store = self.store;
        if let Some((owner, opening)) = store.opens(ctor) {
            return deep(|| self.opening(ty, owner, opening));
        }
        let image = deep(|| self.ctor(ctor));
        let mut images = smallvec::SmallVec::<[_; 4]>::new();
        for &arg in args {
            images.push(deep(|| self.ty(arg)));
        }
        let mut result = if image == ctor && images.iter().eq(args) {
            ty
        } else {
            store.types.apply(image, &images).unwrap_or(ty)
        };
        if store
            .decl(image)
            .is_some_and(|decl| decl.role == Role::Substitution)
        {
            result = store.types.expand(result).unwrap_or(result);
        }
        if self.done.is_empty() {
            self.done.reserve(USUAL_TYPES);
        }
        self.done.insert(ty, result);
        result
    }

    /// It stays an abbreviation if the image of its type can be opened in the same way.
    fn opening(&mut self, ty: Type, owner: Ctor, opening: Opening) -> Type {
        let (store, types) = (self.store, &self.store.types);
        let (Shape::Apply(own, args), image) = (types.shape(ty), self.ctor(owner)) else {
            return ty;
        };
        let is_named = store
            .decl(image)
            .is_some_and(|decl| decl.role != Role::Substitution);
        let ctor = if image == owner {
            Some(own)
        } else if is_named {
            self.copier.opening(image, opening)
        } else {
            None
        };
        let args: Vec<Type> = args.iter().map(|&arg| self.ty(arg)).collect();
        let result = match ctor.and_then(|ctor| types.apply(ctor, &args).ok()) {
            Some(result) => result,
            None => types.expand(ty).map_or(ty, |body| self.ty(body)),
        };
        self.done.insert(ty, result);
        result
    }
}

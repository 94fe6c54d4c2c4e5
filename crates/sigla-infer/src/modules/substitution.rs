//! Substitution of modules, and so of the types that belong to them.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Declaration, Definition, Level, Shape, Type, deep};
use sigla_resolve::Namespace;

use super::copy::Mode;
use crate::checker::Checker;
use crate::entities::*;

pub(super) struct Substitution<'c, 's> {
    pub cx: &'c Checker<'s>,
    pub ctors: HashMap<Ctor, Ctor>,
    pub modules: HashMap<ModuleId, ModuleId>,
    pub module_types: HashMap<Id<ModuleType>, Id<ModuleType>>,
    /// Anonymous modules made after this one are part of what is being copied, and are copied when first met.
    first: ModuleId,
    /// The scope of the copies.
    pub scope: Level,
    done: HashMap<Type, Type>,
}

impl<'c, 's> Substitution<'c, 's> {
    pub fn new(cx: &'c Checker<'s>, first: ModuleId, scope: Level) -> Self {
        let (ctors, modules, module_types, done) = Default::default();
        Substitution { cx, ctors, modules, module_types, first, scope, done }
    }

    pub fn module(&mut self, module: ModuleId) -> ModuleId {
        if let Some(&known) = self.modules.get(&module) {
            return known;
        }
        let cx = self.cx;
        let image = deep(|| match cx.modules[module].path {
            ModulePath::Dot(outer, name) => {
                let image = Some(self.module(outer)).filter(|&image| image != outer)?;
                self.modules
                    .get(&module)
                    .copied()
                    .or_else(|| cx.submodule(image, name).filter(|_| cx.submodule(outer, name) == Some(module)))
            }
            ModulePath::Apply(functor, argument) => cx.application(self.module(functor), self.module(argument)),
            ModulePath::Anonymous if module.is_after(self.first) && cx.modules[module].body.get().is_some() => {
                let copy = cx.new_module(ModulePath::Anonymous, self.scope);
                self.copy(module, copy, Mode::Fresh, None);
                Some(copy)
            }
            _ => None,
        });
        image.unwrap_or(module)
    }

    /// The component of the same name in the image of `home`, if `own` is what that name means in `home`.
    fn counterpart(
        &mut self,
        home: ModuleId,
        namespace: Namespace,
        name: sigla_syntax::Symbol,
        own: Entity,
    ) -> Option<Entity> {
        let image = Some(self.module(home)).filter(|&image| image != home)?;
        self.cx.member(image, namespace, name).filter(|_| self.cx.member(home, namespace, name) == Some(own))
    }

    pub fn module_type(&mut self, id: Id<ModuleType>) -> Id<ModuleType> {
        let found = &self.cx.module_types[id];
        let by_name = if self.module_types.contains_key(&id) {
            None
        } else {
            self.counterpart(found.home, Namespace::ModuleType, found.name, Entity::ModuleType(id))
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
        if self.cx.types.is_anonymous(ctor) {
            return self.knots(ctor);
        }
        let by_name = self
            .cx
            .decl(ctor)
            .and_then(|decl| self.counterpart(decl.home?, Namespace::Type, decl.name, Entity::Type(ctor)));
        match (self.ctors.get(&ctor), by_name) {
            (Some(&image), _) | (_, Some(Entity::Type(image))) => image,
            _ => ctor,
        }
    }

    /// Copies the anonymous abbreviations of one cyclic type.
    fn knots(&mut self, first: Ctor) -> Ctor {
        let types = &self.cx.types;
        let (mut pending, mut group) = (vec![first], Vec::new());
        while let Some(knot) = pending.pop() {
            let (Some(body), false) = (types.body(knot), self.ctors.contains_key(&knot)) else { continue };
            let declaration = Declaration::sorted(types.name(knot), types.param_sorts(knot), types.result_sort(knot));
            let copy = types.declare(declaration.anonymous().scope(types.scope(knot).max(self.scope)));
            self.ctors.insert(knot, copy);
            group.push((copy, body));
            types.walk(body, |part| {
                pending.extend(if let Shape::Apply(ctor, _) = types.shape(part) {
                    Some(ctor).filter(|&ctor| types.is_anonymous(ctor))
                } else {
                    None
                });
                true
            });
        }
        let definitions: Vec<_> =
            group.into_iter().map(|(copy, body)| (copy, Definition::Abbreviation(self.ty(body)))).collect();
        _ = types.define(&definitions, sigla_abbrev::Cycles::All);
        self.ctors.get(&first).copied().unwrap_or(first)
    }

    pub fn ty(&mut self, ty: Type) -> Type {
        let cx = self.cx;
        let Shape::Apply(ctor, args) = cx.types.shape(ty) else { return ty };
        if let Some(&known) = self.done.get(&ty) {
            return known;
        }
        let (image, args) =
            deep(|| (self.ctor(ctor), args.iter().map(|&arg| self.ty(arg)).collect::<smallvec::SmallVec<[_; 4]>>()));
        let mut result = cx.types.apply(image, &args).unwrap_or(ty);
        match cx.decl(image) {
            Some(decl) if decl.role == Role::Substitution => result = cx.types.expand(result).unwrap_or(result),
            // An abbreviation that a later one hides has no counterpart, so its body stands for it.
            Some(TypeDecl { home: Some(home), .. })
                if image == ctor && !cx.types.is_recursive(ctor) && self.modules.contains_key(home) =>
            {
                result = cx.types.expand(ty).map_or(result, |body| deep(|| self.ty(body)));
            }
            _ => {}
        }
        self.done.insert(ty, result);
        result
    }
}

//! Copies of a module's signature under a substitution: for module types, functors, `include` and `with`.

use std::cell::Cell;

use sigla_abbrev::{Ctor, Level, deep};
use sigla_constraint::Purpose;
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::substitution::Substitution;
use crate::checker::Checker;
use crate::entities::*;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// New types and values.
    Fresh,
    /// New types that take the place of the originals, which nothing can name, and the same values.
    Move,
    /// Types that equal the originals, and the same values.
    Strengthen,
    /// Types that equal the originals, and new values.
    Describe,
}

/// One `with` constraint.
#[derive(Clone, Copy)]
pub(super) struct Edit<'e> {
    pub path: &'e [Symbol],
    pub namespace: Namespace,
    pub new: Entity,
    pub destructive: bool,
}

impl Mode {
    fn keeps_types(self) -> bool {
        matches!(self, Mode::Strengthen | Mode::Describe)
    }
}

impl<'s> Checker<'s> {
    fn substitution(&self, first: ModuleId, target: ModuleId) -> Substitution<'_, 's> {
        Substitution::new(self, first, self.modules[target].scope)
    }

    pub(super) fn copy(&self, source: ModuleId, target: ModuleId, mode: Mode) {
        self.substitution(if mode.keeps_types() { target } else { source }, target).copy(source, target, mode, None);
    }

    pub(super) fn copy_edited(&self, source: ModuleId, target: ModuleId, edit: Option<Edit>) {
        self.substitution(source, target).copy(source, target, Mode::Fresh, edit);
    }

    /// The components of a structure, copied for `home`.
    pub(super) fn included(&self, source: ModuleId, home: ModuleId, mode: Mode, scope: Level) -> Vec<Component> {
        let mut substitution = Substitution::new(
            self,
            if mode.keeps_types() { self.new_module(ModulePath::Anonymous, 0) } else { source },
            scope,
        );
        substitution.modules.insert(source, source);
        self.structure(source).map_or(Vec::new(), |structure| substitution.components(structure, home, mode, None))
    }

    pub(super) fn instantiate_module_type(&self, named: Id<ModuleType>, home: ModuleId) {
        match self.module_types[named].model {
            Some(model) => self.copy(model, home, Mode::Fresh),
            None => self.finish(home, Body::Abstract(named)),
        }
        if !self.module_types[named].substituted {
            self.modules[home].declared.set(Some(named));
        }
    }

    /// Gives `home` the functor's result for this argument.
    pub(super) fn instantiate_result(&self, functor: ModuleId, argument: ModuleId, home: ModuleId) {
        let Body::Functor(param, result) = *self.body(functor) else { return };
        let mut substitution = self.substitution(param.unwrap_or(result), home);
        substitution.modules.extend(param.map(|param| (param, argument)));
        substitution.copy(result, home, Mode::Fresh, None);
    }
}

impl Substitution<'_, '_> {
    pub fn copy(&mut self, source: ModuleId, target: ModuleId, mode: Mode, edit: Option<Edit>) {
        let cx = self.cx;
        if cx.is_exhausted() {
            return;
        }
        if !mode.keeps_types() {
            self.modules.insert(source, target);
        }
        if mode == Mode::Move {
            cx.f.sealed_modules.borrow_mut().insert(target, source);
        }
        let body = deep(|| match *cx.body(source) {
            Body::Structure(ref structure) => {
                Some(cx.structure_of(self.components(structure, target, mode, edit), structure.incomplete))
            }
            Body::Functor(param, result) => {
                let param = param.map(|param| self.nested(param, cx.modules[param].path, Mode::Fresh, None));
                let applied = param.filter(|_| mode.keeps_types()).and_then(|param| cx.application(source, param));
                let copy = cx.new_module(ModulePath::Anonymous, self.scope);
                match applied {
                    Some(applied) => cx.copy(applied, copy, Mode::Describe),
                    None => self.copy(result, copy, Mode::Fresh, None),
                }
                Some(Body::Functor(param, copy))
            }
            Body::Abstract(named) => (cx.instantiate_module_type(self.module_type(named), target), None).1,
            Body::Broken => Some(Body::Broken),
        });
        let Some(body) = body else { return };
        cx.finish(target, body);
        let declared = cx.modules[source].declared.get().filter(|_| !mode.keeps_types() && edit.is_none());
        // A functor's argument may give an abstract module type a definition, but never changes a defined one.
        cx.modules[target]
            .declared
            .set(declared.map(|named| self.module_type(named)).filter(|&named| !cx.module_types[named].substituted));
    }

    fn nested(&mut self, source: ModuleId, path: ModulePath, mode: Mode, edit: Option<Edit>) -> ModuleId {
        let copy = self.cx.new_module(path, self.scope);
        self.copy(source, copy, mode, edit);
        copy
    }

    fn components(&mut self, structure: &Structure, home: ModuleId, mode: Mode, edit: Option<Edit>) -> Vec<Component> {
        let mut copies = Vec::with_capacity(structure.components.len());
        for group in structure.components.chunk_by(|_, next| next.joined) {
            let edit_for = |component: &Component| {
                let wanted = |edit: &Edit| if edit.path.len() == 1 { edit.namespace } else { Namespace::Module };
                let visible = structure.shape.lookup(component.namespace, component.name) == Some(component.entity);
                edit.filter(|edit| {
                    edit.path.first() == Some(&component.name) && wanted(edit) == component.namespace && visible
                })
            };
            if let Entity::Type(_) = group[0].entity {
                copies.extend(self.type_group(group, home, mode, &edit_for));
                continue;
            }
            for component in group {
                let entity = self.component(component, home, mode, edit_for(component));
                copies.extend(entity.map(|entity| Component { entity, ..*component }));
            }
        }
        copies
    }

    /// `None` if the edit removes the component.
    fn component(&mut self, component: &Component, home: ModuleId, mode: Mode, edit: Option<Edit>) -> Option<Entity> {
        let (cx, path) = (self.cx, ModulePath::Dot(home, component.name));
        let replaced = edit.filter(|edit| edit.path.len() == 1).map(|edit| (edit.new, edit.destructive));
        Some(match (component.entity, replaced) {
            (Entity::Value(id), _) => Entity::Value(self.value(id, home, mode)),
            (Entity::Extension(id), _) => Entity::Extension(self.extension(id, home, mode)),
            (Entity::Module(old) | Entity::Alias(old), Some((Entity::Module(new), destructive))) => {
                let image = if destructive { new } else { cx.new_module(path, self.scope) };
                if !destructive {
                    cx.copy(new, image, Mode::Describe);
                }
                if let Entity::Module(_) = component.entity {
                    self.modules.insert(old, image);
                }
                (!destructive).then_some(if component.entity == Entity::Alias(old) && old == new {
                    component.entity
                } else {
                    Entity::Module(image)
                })?
            }
            (Entity::Module(old), _) if mode.keeps_types() && cx.is_aliasable(old) => Entity::Alias(old),
            (Entity::Module(old), _) => {
                Entity::Module(self.nested(old, path, mode, edit.map(|edit| Edit { path: &edit.path[1..], ..edit })))
            }
            (Entity::Alias(old), _) => match self.module(old) {
                image if cx.is_aliasable(image) => Entity::Alias(image),
                image => {
                    let copy = cx.new_module(path, self.scope);
                    cx.copy(image, copy, Mode::Strengthen);
                    Entity::Module(copy)
                }
            },
            (Entity::ModuleType(old), Some((Entity::ModuleType(new), true))) => {
                (self.module_types.insert(old, new), None).1?
            }
            (Entity::ModuleType(old), _) => {
                let model = match (replaced, cx.module_types[old].model) {
                    (Some((Entity::ModuleType(new), _)), _) => cx.module_types[new].model,
                    (_, Some(model)) => Some(self.nested(model, ModulePath::Anonymous, Mode::Fresh, None)),
                    _ => mode
                        .keeps_types()
                        .then(|| cx.new_module(ModulePath::Anonymous, self.scope))
                        .inspect(|&model| cx.instantiate_module_type(old, model)),
                };
                let new = cx.module_types.add(ModuleType { name: component.name, home, model, substituted: false });
                self.module_types.insert(old, new);
                Entity::ModuleType(new)
            }
            (other, _) => (cx.has_hidden.set(true), other).1,
        })
    }

    fn value(&mut self, id: Id<Value>, home: ModuleId, mode: Mode) -> Id<Value> {
        let (cx, old) = (self.cx, &self.cx.values[id]);
        let code = Cell::new(if matches!(mode, Mode::Move | Mode::Strengthen) {
            ValueCode::Same(id)
        } else {
            ValueCode::Imported
        });
        cx.values.add(Value {
            home,
            scheme: self.ty(cx.solver.resolve(old.scheme, Purpose::Show)),
            code,
            ..old.clone()
        })
    }

    fn extension(&mut self, id: Id<Extension>, home: ModuleId, mode: Mode) -> Id<Extension> {
        let (cx, old) = (self.cx, self.cx.extensions[id]);
        let inline = Vec::from_iter(
            old.constructor
                .inline
                .filter(|inline| !mode.keeps_types() && !self.ctors.contains_key(inline))
                .map(|inline| (inline, None)),
        );
        self.declarations(&inline, home, mode);
        let result = self.ty(old.result);
        let owner = if let sigla_abbrev::Shape::Apply(owner, _) = cx.types.shape(result) { owner } else { old.owner };
        cx.extensions.add(Extension {
            constructor: self.constructor(old.constructor),
            owner,
            result,
            tag: self.value(old.tag, home, mode),
            ..old
        })
    }

    fn constructor(&mut self, old: Constructor) -> Constructor {
        Constructor {
            payload: old.payload.map(|ty| self.ty(ty)),
            inline: old.inline.map(|inline| self.ctor(inline)),
            ..old
        }
    }

    fn type_group<'e>(
        &mut self,
        group: &[Component],
        home: ModuleId,
        mode: Mode,
        edit_for: &dyn Fn(&Component) -> Option<Edit<'e>>,
    ) -> Vec<Component> {
        let (mut kept, mut members) = (Vec::new(), Vec::new());
        for component in group {
            match (component.entity, edit_for(component).map(|edit| (edit.new, edit.destructive))) {
                (Entity::Type(old), Some((Entity::Type(new), true))) => _ = self.ctors.insert(old, new),
                (Entity::Type(old), edit) => {
                    members.push((old, if let Some((Entity::Type(new), _)) = edit { self.cx.decl(new) } else { None }));
                    let inline = self
                        .cx
                        .decl(old)
                        .into_iter()
                        .flat_map(|decl| decl.constructors())
                        .filter_map(|constructor| constructor.inline);
                    members.extend(inline.map(|inline| (inline, None)));
                    kept.push(*component);
                }
                _ => kept.push(*component),
            }
        }
        self.declarations(&members, home, mode);
        let renamed = |entity| if let Entity::Type(old) = entity { Entity::Type(self.ctors[&old]) } else { entity };
        kept.into_iter()
            .enumerate()
            .map(|(index, old)| Component { entity: renamed(old.entity), joined: index > 0, ..old })
            .collect()
    }

    /// Copies mutually recursive declarations. One may have a replacement, whose manifest it takes.
    fn declarations(&mut self, members: &[(Ctor, Option<&TypeDecl>)], home: ModuleId, mode: Mode) {
        let (cx, types) = (self.cx, &self.cx.types);
        for &(old, _) in members {
            let new = cx.declare_copy(old, types.name(old), self.scope);
            self.ctors.insert(old, new);
            if mode == Mode::Move {
                cx.f.sealed_types.borrow_mut().insert(new, old);
            }
        }
        let mut group = Vec::new();
        for (old, decl, replacement) in
            members.iter().filter_map(|&(old, replacement)| Some((old, cx.decl(old)?, replacement)))
        {
            let new = self.ctors[&old];
            if let Some((patterns, sorts)) = types.patterns(old) {
                _ = types.constrain(new, patterns.iter().map(|&pattern| self.ty(pattern)).collect(), sorts.to_vec());
            }
            let is_abstract = matches!(decl.repr, Repr::Abstract);
            let (manifest, private) = match replacement {
                Some(replacement) => (replacement.manifest, replacement.private || decl.private && !is_abstract),
                None if mode.keeps_types() && !decl.is_abbreviation() && decl.role != Role::Inline => {
                    (Some(decl.shape), decl.private && !is_abstract)
                }
                None => (decl.manifest.map(|manifest| self.ty(manifest)), decl.private),
            };
            let repr = match &decl.repr {
                Repr::Variant(constructors) => {
                    Repr::Variant(constructors.iter().map(|&each| self.constructor(each)).collect())
                }
                Repr::Record(fields) => {
                    Repr::Record(fields.iter().map(|field| Field { ty: self.ty(field.ty), ..field.clone() }).collect())
                }
                other => {
                    (cx.has_hidden.update(|hidden| hidden || matches!(other, Repr::Unsupported(..))), other.clone()).1
                }
            };
            let (params, positions) =
                (replacement.filter(|new| new.private).unwrap_or(decl).params.clone(), decl.positions.clone());
            let shape = if decl.role == Role::Inline { self.ty(decl.shape) } else { cx.general_shape(new) };
            group
                .push((new, TypeDecl { home: Some(home), params, shape, manifest, private, repr, positions, ..*decl }));
        }
        _ = cx.install(group);
    }
}

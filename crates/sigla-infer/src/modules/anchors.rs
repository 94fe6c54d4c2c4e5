//! Within the body of a recursive module, its new types are those that its signature declares.

use sigla_abbrev::Ctor;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Ident, TypeGroup};

use super::Site;
use crate::copies::Substitution;
use crate::store::{Component, Entity, ModuleId, ModulePath, Repr, Role, TypeDecl};
use crate::types::member_names;

impl<'a, 's> Site<'a, 's> {
    /// For the rest of a body, a new type's name means the declared type of that name.
    pub(super) fn anchor_types(
        &self,
        group: &TypeGroup,
        components: &[Component],
        anchor: ModuleId,
    ) {
        let (store, types) = (self.store, &self.store.types);
        let mut renaming = Substitution::new(self.copier, store.modules[anchor].scope);
        let mut anchored = Vec::new();
        for (definition, component) in group.definitions.iter().zip(components) {
            if let (Entity::Type(own), Some(Entity::Type(declared))) = (
                component.entity,
                store.member(anchor, Namespace::Type, component.name),
            ) && definition.manifest.is_none()
                && types.param_sorts(own).eq(types.param_sorts(declared))
            {
                renaming.ctors.insert(own, declared);
                anchored.push((definition, own, declared));
            }
        }
        for (definition, own, declared) in anchored {
            let Some(ctor) = self.anchored_type(own, declared, &mut renaming) else {
                continue;
            };
            self.names
                .define(definition.path.name(), Entity::Type(ctor));
            for ((_, name), position) in member_names(definition).zip(0..) {
                self.names.define(name, Entity::Member(ctor, position));
            }
        }
    }

    /// The declared type, with the constructors or fields of the body's own.
    fn anchored_type(
        &self,
        own: Ctor,
        declared: Ctor,
        renaming: &mut Substitution,
    ) -> Option<Ctor> {
        let store = self.store;
        let (has, shown) = (store.decl(own)?, store.decl(declared)?);
        if !shown.private
            && has.repr.names().eq(shown.repr.names())
            && matches!(has.repr, Repr::Open) == matches!(shown.repr, Repr::Open)
        {
            return Some(declared);
        }
        if has
            .constructors()
            .iter()
            .any(|constructor| constructor.inline.is_some())
        {
            return None;
        }
        let ctor = store.declare_copy(declared, store.types.name(own), store.types.scope(declared));
        let shape = store.general_shape(declared);
        let decl = TypeDecl {
            home: None,
            shape,
            manifest: Some(shape),
            role: Role::Substitution,
            repr: renaming.representation(has),
            ..has.clone()
        };
        self.judge
            .install(vec![(ctor, decl)], Vec::new())
            .ok()
            .map(|()| ctor)
    }

    /// Within the body of another recursive module, a body's types are those that the outer one declares.
    pub(super) fn anchored_body(&self, body: ModuleId, name: &Ident) -> ModuleId {
        let store = self.store;
        let Some(declared) = self
            .anchor
            .and_then(|anchor| store.submodule(anchor, name.kind))
        else {
            return body;
        };
        let anchored = self.module(ModulePath::Anonymous);
        self.copier.copy_anchored(body, declared, anchored);
        anchored
    }
}

//! Takes declarations from a unit's store to its interface, or back.

use std::sync::Arc;

use crate::store::{
    ComponentOf, ConstructorOf, EntityOf, ExtensionOf, FieldOf, InstanceOf, LinkOf, ModulePathOf,
    ModuleTypeDeclOf, Refs, ReprOf, TypeDeclOf, ValueDeclOf,
};

pub(crate) trait Translation<A: Refs, B: Refs> {
    fn ty(&mut self, ty: A::Type) -> B::Type;
    fn ctor(&mut self, ctor: A::Ctor) -> B::Ctor;
    fn value(&mut self, value: A::Value) -> B::Value;
    fn extension(&mut self, extension: A::Extension) -> B::Extension;
    fn module(&mut self, module: A::Module) -> B::Module;
    fn module_type(&mut self, module_type: A::ModuleType) -> B::ModuleType;
    fn cause(&mut self, cause: A::Cause) -> B::Cause;
}

impl<R: Refs> EntityOf<R> {
    pub(super) fn translate<B: Refs>(self, t: &mut impl Translation<R, B>) -> EntityOf<B> {
        match self {
            Self::Value(value) => EntityOf::Value(t.value(value)),
            Self::Local(index) => EntityOf::Local(index),
            Self::Type(ctor) => EntityOf::Type(t.ctor(ctor)),
            Self::Member(ctor, position) => EntityOf::Member(t.ctor(ctor), position),
            Self::Extension(extension) => EntityOf::Extension(t.extension(extension)),
            Self::Module(module) => EntityOf::Module(t.module(module)),
            Self::Alias(module) => EntityOf::Alias(t.module(module)),
            Self::ModuleType(named) => EntityOf::ModuleType(t.module_type(named)),
            Self::Broken(cause) => EntityOf::Broken(t.cause(cause)),
        }
    }
}

impl<R: Refs> ComponentOf<R> {
    pub(super) fn translate<B: Refs>(&self, t: &mut impl Translation<R, B>) -> ComponentOf<B> {
        ComponentOf {
            namespace: self.namespace,
            name: self.name,
            entity: self.entity.translate(t),
            place: self.place,
            joined: self.joined,
            is_recursive: self.is_recursive,
        }
    }
}

impl<R: Refs> ValueDeclOf<R> {
    pub(super) fn translate<B: Refs>(&self, t: &mut impl Translation<R, B>) -> ValueDeclOf<B> {
        ValueDeclOf {
            name: self.name,
            home: t.module(self.home),
            place: self.place,
            scheme: t.ty(self.scheme),
            variables: self.variables.clone(),
            primitive: self.primitive.clone(),
            doubt: self.doubt.map(|cause| t.cause(cause)),
        }
    }
}

impl<R: Refs> TypeDeclOf<R> {
    pub(super) fn translate<B: Refs>(&self, t: &mut impl Translation<R, B>) -> TypeDeclOf<B> {
        TypeDeclOf {
            name: self.name,
            home: self.home.map(|home| t.module(home)),
            place: self.place,
            params: Arc::clone(&self.params),
            shape: t.ty(self.shape),
            manifest: self.manifest.map(|manifest| t.ty(manifest)),
            private: self.private,
            repr: self.repr.translate(t),
            positions: self.positions.clone(),
            layout: self.layout,
            variables: self.variables.clone(),
            role: self.role,
            link: self.link.translate(t),
        }
    }
}

impl<R: Refs> ReprOf<R> {
    fn translate<B: Refs>(&self, t: &mut impl Translation<R, B>) -> ReprOf<B> {
        match self {
            Self::Abstract => ReprOf::Abstract,
            Self::Variant(constructors) => {
                ReprOf::Variant(constructors.iter().map(|each| each.translate(t)).collect())
            }
            Self::Record(fields) => {
                ReprOf::Record(fields.iter().map(|each| each.translate(t)).collect())
            }
            Self::Open => ReprOf::Open,
        }
    }
}

impl<R: Refs> ConstructorOf<R> {
    fn translate<B: Refs>(&self, t: &mut impl Translation<R, B>) -> ConstructorOf<B> {
        ConstructorOf {
            name: self.name,
            arity: self.arity,
            payload: self.payload.map(|payload| t.ty(payload)),
            inline: self.inline.map(|inline| t.ctor(inline)),
            result: self.result.map(|result| t.ty(result)),
        }
    }
}

impl<R: Refs> FieldOf<R> {
    fn translate<B: Refs>(&self, t: &mut impl Translation<R, B>) -> FieldOf<B> {
        FieldOf {
            name: self.name,
            mutable: self.mutable,
            ty: t.ty(self.ty),
            quantifiers: self.quantifiers.clone(),
            variables: self.variables.clone(),
        }
    }
}

impl<R: Refs> ExtensionOf<R> {
    pub(super) fn translate<B: Refs>(&self, t: &mut impl Translation<R, B>) -> ExtensionOf<B> {
        ExtensionOf {
            constructor: self.constructor.translate(t),
            owner: t.ctor(self.owner),
            result: t.ty(self.result),
            private: self.private,
            tag: t.value(self.tag),
        }
    }
}

impl<R: Refs> ModulePathOf<R> {
    pub(super) fn translate<B: Refs>(self, t: &mut impl Translation<R, B>) -> ModulePathOf<B> {
        match self {
            Self::Unit(unit) => ModulePathOf::Unit(unit),
            Self::Local(name) => ModulePathOf::Local(name),
            Self::Parameter(name) => ModulePathOf::Parameter(name),
            Self::Dot(outer, name) => ModulePathOf::Dot(t.module(outer), name),
            Self::Apply(functor, argument) => {
                ModulePathOf::Apply(t.module(functor), t.module(argument))
            }
            Self::Anonymous => ModulePathOf::Anonymous,
        }
    }
}

impl<R: Refs> ModuleTypeDeclOf<R> {
    pub(super) fn translate<B: Refs>(&self, t: &mut impl Translation<R, B>) -> ModuleTypeDeclOf<B> {
        ModuleTypeDeclOf {
            name: self.name,
            home: t.module(self.home),
            model: self.model.map(|model| t.module(model)),
            substituted: self.substituted,
        }
    }
}

impl<R: Refs> InstanceOf<R> {
    pub(super) fn translate<B: Refs>(self, t: &mut impl Translation<R, B>) -> InstanceOf<B> {
        InstanceOf {
            named: t.module_type(self.named),
            equal_to: self.equal_to.map(|module| t.module(module)),
        }
    }
}

impl<R: Refs> LinkOf<R> {
    pub(super) fn translate<B: Refs>(self, t: &mut impl Translation<R, B>) -> LinkOf<B> {
        match self {
            Self::None => LinkOf::None,
            Self::HasRow(row) => LinkOf::HasRow(t.ctor(row)),
            Self::Row(owner) => LinkOf::Row(t.ctor(owner)),
            Self::Package(named) => LinkOf::Package(t.module_type(named)),
            Self::Class(open) => LinkOf::Class(t.ty(open)),
            Self::Open(owner, opening) => LinkOf::Open(t.ctor(owner), opening),
            Self::Unfinished => LinkOf::Unfinished,
        }
    }
}

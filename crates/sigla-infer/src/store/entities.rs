//! The entries of a unit's store.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use sigla_abbrev::{Ctor, Level, Type};
use sigla_resolve::{Shape, UnitId};

use super::declarations::{
    ComponentOf, ConstructorOf, EntityOf, ExtensionOf, FieldOf, InstanceOf, LinkOf, ModulePathOf,
    ModuleTypeDeclOf, Refs, ReprOf, TypeDeclOf, ValueDeclOf,
};
use super::table::Id;
use crate::diagnostic::Diagnostic;

/// References within one store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Here;

impl Refs for Here {
    type Type = Type;
    type Ctor = Ctor;
    type Value = ValueId;
    type Extension = Id<Extension>;
    type Module = ModuleId;
    type ModuleType = ModuleTypeId;
    type Cause = CauseId;
}

pub(crate) type Entity = EntityOf<Here>;
pub(crate) type Component = ComponentOf<Here>;
pub(crate) type ValueDecl = ValueDeclOf<Here>;
pub(crate) type TypeDecl = TypeDeclOf<Here>;
pub(crate) type Repr = ReprOf<Here>;
pub(crate) type Link = LinkOf<Here>;
pub(crate) type Constructor = ConstructorOf<Here>;
pub(crate) type Field = FieldOf<Here>;
pub(crate) type Extension = ExtensionOf<Here>;
pub(crate) type ModulePath = ModulePathOf<Here>;
pub(crate) type Instance = InstanceOf<Here>;
pub(crate) type ModuleTypeDecl = ModuleTypeDeclOf<Here>;

pub(crate) type ValueId = Id<Value>;
pub(crate) type ModuleId = Id<Module>;
pub(crate) type ModuleTypeId = Id<ModuleType>;
pub(crate) type CauseId = Id<Cause>;

/// An entry of a unit's interface, in one of its tables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Address {
    pub unit: UnitId,
    pub index: u32,
}

pub(crate) struct Value {
    pub decl: ValueDecl,
    /// The value whose code it runs, if it has none of its own.
    pub same_as: Option<ValueId>,
    /// Where other units find it.
    pub address: Cell<Option<Address>>,
}

/// A module, or the model of one that a module type stands for.
pub(crate) struct Module {
    pub path: ModulePath,
    pub scope: Level,
    pub(super) body: OnceCell<Body>,
    /// If it is set, the body is made from it when it is first asked for.
    pub(super) instance: Cell<Option<Instance>>,
    pub(super) progress: Cell<Progress>,
    pub origin: Cell<Origin>,
    /// Set if it is imported. Its body is then read when it is first asked for.
    pub address: Option<Address>,
    /// Where other units find it, if it is this unit's own.
    pub exported_at: Cell<Option<Address>>,
    /// Its interface has only the name of its type, so each unit opens it for itself.
    pub(super) came_unopened: Cell<bool>,
}

impl Module {
    pub(super) fn new(path: ModulePath, scope: Level, address: Option<Address>) -> Self {
        let progress = if address.is_some() {
            Progress::Unread
        } else {
            Progress::Idle
        };
        Module {
            path,
            scope,
            body: OnceCell::new(),
            instance: Cell::new(None),
            progress: Cell::new(progress),
            origin: Cell::new(Origin::Own),
            address,
            exported_at: Cell::new(None),
            came_unopened: Cell::new(false),
        }
    }

    /// Its body, if that has been made. [`Store::body`](super::Store::body) makes it.
    pub fn made_body(&self) -> Option<&Body> {
        self.body.get()
    }

    /// The name of its type, if that is known without reading another unit.
    pub fn known_instance(&self) -> Option<Instance> {
        self.instance.get()
    }

    pub fn set_instance(&self, instance: Instance) {
        self.instance.set(Some(instance));
    }

    /// Its interface has only the name of its type.
    pub fn leave_unopened(&self) {
        self.came_unopened.set(true);
    }
}

/// How far the body of a module has got.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    /// Its entry in another unit's interface is yet to be read.
    Unread,
    Idle,
    /// It is being made from the module's type.
    Opening,
}

/// What a module's types and code really are. Only System F looks through a signature.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// They are its own, or those that the module around it has under its name.
    Own,
    /// They are those of a module with the same components.
    Same(ModuleId),
    /// They are some of those of another module.
    Sealed(ModuleId),
    /// They are the result of a functor, for an argument that has just the parameter's components.
    Applied(ModuleId, Option<ModuleId>),
}

pub(crate) enum Body {
    Structure(Structure),
    /// A parameter, unless the functor is generative, and a result.
    Functor(Option<ModuleId>, ModuleId),
    Abstract(ModuleTypeId),
    /// Without a cause, its own definition is still under way or was given up.
    Broken(Option<CauseId>),
}

/// Read it through the store, which imports what is asked for.
#[derive(Default)]
pub(crate) struct Structure {
    pub(super) components: OnceCell<Vec<Component>>,
    pub(super) index: OnceCell<Shape<Entity>>,
    pub(super) address: Option<Address>,
    /// Why it may have more components than are known.
    pub incomplete: Option<CauseId>,
}

impl Structure {
    pub fn new(components: Vec<Component>, incomplete: Option<CauseId>) -> Self {
        Structure {
            components: components.into(),
            incomplete,
            ..Self::default()
        }
    }

    /// One whose components are read when they are first asked for.
    pub fn imported(address: Address, incomplete: Option<CauseId>) -> Self {
        Structure {
            address: Some(address),
            incomplete,
            ..Self::default()
        }
    }
}

pub(crate) struct ModuleType {
    pub decl: ModuleTypeDecl,
    /// Where other units find it.
    pub address: Cell<Option<Address>>,
    /// The abstract module type whose place it has taken.
    pub same_as: Cell<Option<ModuleTypeId>>,
    /// Another with the same components: one that it is a copy of, or has been found to equal.
    pub(super) alike: Cell<Option<ModuleTypeId>>,
    /// How many modules its full expansion has.
    pub(super) size: Cell<Option<u32>>,
}

impl ModuleType {
    pub fn new(decl: ModuleTypeDecl, address: Option<Address>) -> Self {
        ModuleType {
            decl,
            address: Cell::new(address),
            same_as: Cell::new(None),
            alike: Cell::new(None),
            size: Cell::new(None),
        }
    }
}

/// The error that left something broken. Whatever follows from it is no further error.
pub(crate) struct Cause {
    pub diagnostic: Arc<Diagnostic>,
    /// Whether the user is told of it. A library's error is reported only where it gets in the way.
    pub is_reported: Cell<bool>,
}

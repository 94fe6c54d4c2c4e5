//! The entries of a unit's store.

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

use sigla_abbrev::{Ctor, Level, Type};
use sigla_resolve::{Shape, UnitId};

use super::declarations::*;
use super::table::Id;
use crate::diagnostic::Diagnostic;

/// References within one store.
#[derive(Clone, Copy, PartialEq)]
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
pub(crate) type Constructor = ConstructorOf<Here>;
pub(crate) type Field = FieldOf<Here>;
pub(crate) type Extension = ExtensionOf<Here>;
pub(crate) type ModulePath = ModulePathOf<Here>;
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
    /// The module type that it was declared with, if that had a name.
    pub(super) declared: Cell<Option<ModuleTypeId>>,
    /// The module that it is the outside view of.
    pub hides: Cell<Option<ModuleId>>,
    /// Set if it is imported. Its body is then read when it is first asked for.
    pub(super) address: Option<Address>,
    /// Orders the modules of one unit by when they were made.
    pub(super) age: u32,
}

impl Module {
    pub(super) fn new(path: ModulePath, scope: Level, address: Option<Address>, age: u32) -> Self {
        Module {
            path,
            scope,
            body: OnceCell::new(),
            declared: Cell::new(None),
            hides: Cell::new(None),
            address,
            age,
        }
    }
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
}

pub(crate) struct ModuleType {
    pub decl: ModuleTypeDecl,
    pub(super) address: Option<Address>,
}

/// The error that left something broken. Whatever follows from it is no further error.
pub(crate) struct Cause {
    pub diagnostic: Arc<Diagnostic>,
    /// Whether the user is told of it. A library's error is reported only where it gets in the way.
    pub is_reported: Cell<bool>,
}

//! What names denote.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use elsa::FrozenVec;
use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Level, Sort, Type};
use sigla_resolve::{Namespace, Shape};
use sigla_syntax::ast::TypeParam;
use sigla_syntax::{Span, Symbol};
use sigla_systemf::Var;

use crate::FileId;

/// An index into a [`Table`] of `T`. Later entries have greater ids.
pub(crate) struct Id<T>(u32, std::marker::PhantomData<T>);

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> std::hash::Hash for Id<T> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> Id<T> {
    pub fn is_after(self, other: Self) -> bool {
        self.0 > other.0
    }
}

/// A table that grows while its entries are borrowed.
pub(crate) struct Table<T>(FrozenVec<Box<T>>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(FrozenVec::new())
    }
}

impl<T> Table<T> {
    pub fn add(&self, entry: T) -> Id<T> {
        self.0.push(Box::new(entry));
        Id(self.0.len() as u32 - 1, std::marker::PhantomData)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl<T> std::ops::Index<Id<T>> for Table<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.0 as usize]
    }
}

pub(crate) type ModuleId = Id<Module>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entity {
    Value(Id<Value>),
    /// A variable of the definition being checked.
    Local(u32),
    Type(Ctor),
    /// A constructor or a field, by its position in its type.
    Member(Ctor, u32),
    Extension(Id<Extension>),
    Module(ModuleId),
    /// Another name for a module.
    Alias(ModuleId),
    ModuleType(Id<ModuleType>),
    /// An item of a library that is refused where it is used, with the reason.
    Unsupported(Id<String>),
    /// Something whose definition failed. Using it is no further error.
    Broken,
}

#[derive(Clone)]
pub(crate) struct Value {
    pub name: Symbol,
    pub home: ModuleId,
    pub scheme: Type,
    pub code: Cell<ValueCode>,
    pub primitive: Option<Rc<Primitive>>,
}

/// Where the System F program gets a value from.
#[derive(Clone, Copy)]
pub(crate) enum ValueCode {
    Bound(Var),
    Same(Id<Value>),
    /// From outside the program. It is declared when first used.
    Imported,
}

#[derive(PartialEq)]
pub(crate) struct Primitive {
    pub names: Vec<Vec<u8>>,
    pub noalloc: bool,
    /// For each parameter and the result, the attribute that fixes how it is passed.
    pub passing: Vec<Option<&'static str>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Named,
    /// The record in a constructor. It has no name of its own.
    Inline,
    /// The right side of `:=`, which is expanded wherever it would occur.
    Substitution,
}

/// The types in a declaration have the parameters of its constructor. A constrained one uses only the hidden ones.
#[derive(Clone)]
pub(crate) struct TypeDecl {
    pub name: Symbol,
    pub home: Option<ModuleId>,
    pub place: Option<(FileId, Span)>,
    pub params: Rc<[TypeParam]>,
    /// The constructor applied to its most general arguments.
    pub shape: Type,
    pub manifest: Option<Type>,
    pub private: bool,
    pub repr: Repr,
    pub positions: Rc<HashMap<Symbol, u32>>,
    pub attribute: Option<&'static str>,
    pub role: Role,
}

#[derive(Clone)]
pub(crate) enum Repr {
    Abstract,
    Variant(Vec<Constructor>),
    Record(Vec<Field>),
    Open,
    /// A library's type that can be named, but whose constructors are not covered.
    Unsupported(Id<String>, Vec<Symbol>),
}

#[derive(Clone, Copy)]
pub(crate) struct Constructor {
    pub name: Symbol,
    pub arity: usize,
    /// A tuple if the arity is more than one.
    pub payload: Option<Type>,
    pub inline: Option<Ctor>,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub name: Symbol,
    pub mutable: bool,
    pub ty: Type,
    /// The field's own quantifiers, which are the parameters after those of its record.
    pub quantifiers: Vec<Sort>,
}

/// An exception, or a constructor of an extensible variant.
#[derive(Clone, Copy)]
pub(crate) struct Extension {
    pub constructor: Constructor,
    pub owner: Ctor,
    pub result: Type,
    pub private: bool,
    /// In System F it is a value of type `tag(payload, result)`.
    pub tag: Id<Value>,
}

/// A module, or the model of one that a module type stands for.
pub(crate) struct Module {
    pub path: ModulePath,
    pub scope: Level,
    pub body: OnceCell<Body>,
    /// The module type that it was declared with, if that had a name.
    pub declared: Cell<Option<Id<ModuleType>>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ModulePath {
    Unit(Symbol),
    Local(Symbol),
    Parameter(Symbol),
    Dot(ModuleId, Symbol),
    Apply(ModuleId, ModuleId),
    Anonymous,
}

pub(crate) enum Body {
    Structure(Structure),
    /// A parameter, unless the functor is generative, and a result.
    Functor(Option<ModuleId>, ModuleId),
    Abstract(Id<ModuleType>),
    Broken,
}

#[derive(Default)]
pub(crate) struct Structure {
    pub components: Vec<Component>,
    pub shape: Rc<Shape<Entity>>,
    /// Some of its items could not be read, so a missing name is no further error.
    pub incomplete: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Component {
    pub namespace: Namespace,
    pub name: Symbol,
    pub entity: Entity,
    /// A type that is defined together with the component before it.
    pub joined: bool,
}

pub(crate) struct ModuleType {
    pub name: Symbol,
    pub home: ModuleId,
    pub model: Option<ModuleId>,
    /// Defined by `:=`, so that no signature may name it.
    pub substituted: bool,
}

impl Component {
    pub fn new(namespace: Namespace, name: Symbol, entity: Entity) -> Self {
        Component { namespace, name, entity, joined: false }
    }
}

impl Structure {
    /// The components that no later one hides.
    pub fn visible(&self) -> impl Iterator<Item = Component> {
        let last: HashMap<_, _> =
            self.components.iter().enumerate().map(|(at, c)| ((c.namespace, c.name), at)).collect();
        self.components
            .iter()
            .enumerate()
            .filter(move |(at, c)| last[&(c.namespace, c.name)] == *at)
            .map(|found| *found.1)
    }
}

impl TypeDecl {
    /// An abstract type with no place.
    pub fn new(name: Symbol, shape: Type) -> Self {
        let (params, positions) = Default::default();
        let (repr, role) = (Repr::Abstract, Role::Named);
        TypeDecl {
            name,
            home: None,
            place: None,
            params,
            shape,
            manifest: None,
            private: false,
            repr,
            positions,
            attribute: None,
            role,
        }
    }

    pub fn with_repr(self, repr: Repr) -> Self {
        let positions = Rc::new(repr.names().into_iter().zip(0..).collect());
        TypeDecl { repr, positions, ..self }
    }

    /// A private abbreviation is a new type.
    pub fn is_abbreviation(&self) -> bool {
        self.manifest.is_some() && !(self.private && matches!(self.repr, Repr::Abstract))
    }

    pub fn constructors(&self) -> &[Constructor] {
        if let Repr::Variant(constructors) = &self.repr { constructors } else { &[] }
    }

    pub fn fields(&self) -> &[Field] {
        if let Repr::Record(fields) = &self.repr { fields } else { &[] }
    }

    pub fn constructor(&self, name: Symbol) -> Option<&Constructor> {
        self.constructors().get(*self.positions.get(&name)? as usize)
    }

    pub fn field(&self, name: Symbol) -> Option<&Field> {
        self.fields().get(*self.positions.get(&name)? as usize)
    }
}

impl Repr {
    /// The names of the constructors or fields.
    pub fn names(&self) -> Vec<Symbol> {
        match self {
            Repr::Variant(constructors) => constructors.iter().map(|constructor| constructor.name).collect(),
            Repr::Record(fields) => fields.iter().map(|field| field.name).collect(),
            Repr::Unsupported(_, names) => names.clone(),
            Repr::Abstract | Repr::Open => Vec::new(),
        }
    }
}

//! OCaml's declarations as data.
//!
//! They have one form in a unit's store and in its interface, and differ only in how they refer to
//! each other. So each is generic in its [`Refs`], and the exchange of interfaces translates it from
//! one to the other.

use std::sync::Arc;

use hashbrown::HashMap;
use sigla_abbrev::{Sort, Variance};
use sigla_resolve::{Namespace, UnitId};
use sigla_syntax::ast::TypeParam;
use sigla_syntax::{Span, Symbol};

use super::forms::Opening;
use crate::diagnostic::FileId;

/// How declarations refer to each other.
pub(crate) trait Refs: Copy + PartialEq {
    type Type: Copy + PartialEq;
    type Ctor: Copy + PartialEq;
    type Value: Copy + PartialEq;
    type Extension: Copy + PartialEq;
    type Module: Copy + PartialEq;
    type ModuleType: Copy + PartialEq;
    type Cause: Copy + PartialEq;
}

/// Something that has no part in whether two interfaces are the same: a place, or what follows from
/// the rest.
#[derive(Clone, Copy, Default)]
pub(crate) struct Incidental<T>(pub T);

impl<T> PartialEq for Incidental<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// What a name denotes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum EntityOf<R: Refs> {
    Value(R::Value),
    /// A variable of the definition being checked.
    Local(u32),
    Type(R::Ctor),
    /// A constructor or a field, by its position in its type.
    Member(R::Ctor, u32),
    Extension(R::Extension),
    Module(R::Module),
    /// Another name for a module.
    Alias(R::Module),
    ModuleType(R::ModuleType),
    /// Something whose definition failed, or is not covered.
    Broken(R::Cause),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ComponentOf<R: Refs> {
    pub namespace: Namespace,
    pub name: Symbol,
    pub entity: EntityOf<R>,
    /// That of its name, unless the entity has a place of its own.
    pub place: Incidental<Option<Place>>,
    /// It is defined together with the component before it.
    pub joined: bool,
    /// It is a module of a `module rec`.
    pub is_recursive: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) struct ValueDeclOf<R: Refs> {
    pub name: Symbol,
    pub home: R::Module,
    /// That of its name.
    pub place: Incidental<Option<Place>>,
    pub scheme: R::Type,
    pub variables: VariableNames,
    pub primitive: Option<Arc<Primitive>>,
    /// Why the scheme may be more general than the true one.
    pub doubt: Option<R::Cause>,
}

/// The names that some parameters of a type were written with.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct VariableNames(Option<Arc<[VariableName]>>);

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct VariableName {
    pub index: usize,
    pub sort: Sort,
    pub name: Symbol,
}

impl VariableNames {
    pub fn iter(&self) -> impl Iterator<Item = VariableName> {
        self.0.iter().flat_map(|names| names.iter().copied())
    }
}

impl FromIterator<VariableName> for VariableNames {
    fn from_iter<I: IntoIterator<Item = VariableName>>(names: I) -> Self {
        let mut names = names.into_iter().peekable();
        VariableNames(names.peek().is_some().then(|| names.collect()))
    }
}

/// How the values of a type lie in memory.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Layout {
    pub is_unboxed: bool,
    /// A record that holds its floats in place.
    pub is_flat: bool,
    /// What its attributes claim.
    pub immediacy: Immediacy,
    /// What the top of its manifest was known to be. That stays true if the manifest is forgotten.
    pub implied: Immediacy,
}

/// When all the values of a type are unboxed integers.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Immediacy {
    #[default]
    Unknown,
    On64Bits,
    Always,
}

#[derive(PartialEq)]
pub(crate) struct Primitive {
    /// That for bytecode, and perhaps that for native code.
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

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub file: FileId,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Param {
    pub name: Option<Symbol>,
    /// As declared: invariant without a sign.
    pub variance: Variance,
    pub injective: bool,
}

/// The types in a declaration have the parameters of its constructor. A constrained one uses only
/// the hidden ones.
#[derive(Clone, PartialEq)]
pub(crate) struct TypeDeclOf<R: Refs> {
    pub name: Symbol,
    pub home: Option<R::Module>,
    pub place: Incidental<Option<Place>>,
    pub params: Arc<[Param]>,
    /// The constructor applied to its most general arguments.
    pub shape: R::Type,
    pub manifest: Option<R::Type>,
    pub private: bool,
    pub repr: ReprOf<R>,
    /// Those of the constructors or fields, if there are too many to search.
    pub positions: Incidental<Option<Arc<HashMap<Symbol, u32>>>>,
    pub layout: Layout,
    /// Those of the variables of its patterns.
    pub variables: VariableNames,
    pub role: Role,
    pub link: LinkOf<R>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum ReprOf<R: Refs> {
    Abstract,
    Variant(Vec<ConstructorOf<R>>),
    Record(Vec<FieldOf<R>>),
    Open,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ConstructorOf<R: Refs> {
    pub name: Symbol,
    pub arity: usize,
    /// A tuple if the arity is more than one.
    pub payload: Option<R::Type>,
    pub inline: Option<R::Ctor>,
    /// The result of `C : a -> t`. It and the payload then have parameters of their own.
    pub result: Option<R::Type>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct FieldOf<R: Refs> {
    pub name: Symbol,
    pub mutable: bool,
    pub ty: R::Type,
    /// The field's own quantifiers, which are the parameters after those of its record.
    pub quantifiers: Vec<Sort>,
    pub variables: VariableNames,
}

/// An exception, or a constructor of an extensible variant.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ExtensionOf<R: Refs> {
    pub constructor: ConstructorOf<R>,
    pub owner: R::Ctor,
    pub result: R::Type,
    pub private: bool,
    /// In System F it is a value of type `tag(payload, result)`.
    pub tag: R::Value,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ModulePathOf<R: Refs> {
    Unit(UnitId),
    Local(Symbol),
    Parameter(Symbol),
    Dot(R::Module, Symbol),
    Apply(R::Module, R::Module),
    Anonymous,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ModuleTypeDeclOf<R: Refs> {
    pub name: Symbol,
    pub home: R::Module,
    pub model: Option<R::Module>,
    /// Defined by `:=`, so that no signature may name it.
    pub substituted: bool,
}

/// The type of a module, as a name that stands for it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct InstanceOf<R: Refs> {
    pub named: R::ModuleType,
    /// The module whose types of the same names its own are equal to.
    pub equal_to: Option<R::Module>,
}

impl From<&TypeParam> for Param {
    fn from(written: &TypeParam) -> Self {
        let variance = match written.covariant {
            None => Variance::Invariant,
            Some(true) => Variance::Covariant,
            Some(false) => Variance::Contravariant,
        };
        Param {
            name: written.name.map(|name| name.kind),
            variance,
            injective: written.injective,
        }
    }
}

impl<R: Refs> ComponentOf<R> {
    pub fn new(namespace: Namespace, name: Symbol, entity: EntityOf<R>) -> Self {
        ComponentOf {
            namespace,
            name,
            entity,
            place: Incidental(None),
            joined: false,
            is_recursive: false,
        }
    }
}

impl<R: Refs> ValueDeclOf<R> {
    pub fn new(name: Symbol, home: R::Module, scheme: R::Type) -> Self {
        ValueDeclOf {
            name,
            home,
            place: Incidental(None),
            scheme,
            variables: VariableNames::default(),
            primitive: None,
            doubt: None,
        }
    }

    pub fn at(self, file: FileId, span: Span) -> Self {
        ValueDeclOf {
            place: Incidental(Some(Place { file, span })),
            ..self
        }
    }

    pub fn place(&self) -> Option<Place> {
        self.place.0
    }
}

impl<R: Refs> TypeDeclOf<R> {
    /// Up to this many constructors or fields are found by a search.
    const FEW: usize = 8;

    /// An abstract type with no place.
    pub fn new(name: Symbol, shape: R::Type) -> Self {
        TypeDeclOf {
            name,
            home: None,
            place: Incidental(None),
            params: Arc::default(),
            shape,
            manifest: None,
            private: false,
            repr: ReprOf::Abstract,
            positions: Incidental(None),
            layout: Layout::default(),
            variables: VariableNames::default(),
            role: Role::Named,
            link: LinkOf::None,
        }
    }

    pub fn with_repr(self, repr: ReprOf<R>) -> Self {
        let is_wide = repr.names().nth(Self::FEW).is_some();
        let positions = is_wide.then(|| Arc::new(repr.names().zip(0..).collect()));
        TypeDeclOf {
            repr,
            positions: Incidental(positions),
            ..self
        }
    }

    pub fn place(&self) -> Option<Place> {
        self.place.0
    }

    /// A private abbreviation is a new type.
    pub fn is_abbreviation(&self) -> bool {
        self.manifest.is_some() && !(self.private && matches!(self.repr, ReprOf::Abstract))
    }

    pub fn constructors(&self) -> &[ConstructorOf<R>] {
        if let ReprOf::Variant(constructors) = &self.repr {
            constructors
        } else {
            &[]
        }
    }

    pub fn fields(&self) -> &[FieldOf<R>] {
        if let ReprOf::Record(fields) = &self.repr {
            fields
        } else {
            &[]
        }
    }

    /// The position of a constructor or field.
    pub fn position(&self, name: Symbol) -> Option<u32> {
        match &self.positions.0 {
            Some(positions) => positions.get(&name).copied(),
            None => self
                .repr
                .names()
                .position(|own| own == name)
                .map(|position| position as u32),
        }
    }

    pub fn constructor(&self, name: Symbol) -> Option<&ConstructorOf<R>> {
        self.constructors().get(self.position(name)? as usize)
    }

    pub fn field(&self, name: Symbol) -> Option<&FieldOf<R>> {
        self.fields().get(self.position(name)? as usize)
    }

    /// Whether it is only a name, perhaps for another type, with no attribute and no mark on a
    /// parameter.
    pub fn claims_nothing(&self) -> bool {
        let is_unmarked = |param: &Param| param.variance == Variance::Invariant && !param.injective;
        matches!((&self.repr, &self.link), (ReprOf::Abstract, LinkOf::None))
            && !self.private
            && !self.layout.is_unboxed
            && self.layout.immediacy == Immediacy::Unknown
            && self.params.iter().all(is_unmarked)
    }
}

impl<R: Refs> ReprOf<R> {
    /// The names of the constructors or fields.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        (0..).map_while(move |position| match self {
            Self::Variant(constructors) => constructors
                .get(position)
                .map(|constructor| constructor.name),
            Self::Record(fields) => fields.get(position).map(|field| field.name),

            Self::Abstract | Self::Open => None,
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LinkOf<R: Refs> {
    None,
    /// It is `private [> ...]` or `private < ...; .. >`, and this abstract type is its tail.
    HasRow(R::Ctor),
    /// It is the tail of this private row type.
    Row(R::Ctor),
    /// It stands for this module type in the types of packed modules.
    Package(R::ModuleType),
    /// It is the type of a class's objects. This is `#c`, whose row is one more parameter.
    Class(R::Type),
    /// It is this type with a row of its own.
    Open(R::Ctor, Opening),
    /// It stands for the type of a class's objects while that class is being defined.
    Unfinished,
}

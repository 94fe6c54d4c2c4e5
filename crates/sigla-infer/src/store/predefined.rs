//! The types that exist before any library: arrows, tuples, objects, and OCaml's predefined names.

use std::cell::{OnceCell, RefCell};

use hashbrown::HashMap;
use sigla_abbrev::{Class, Ctor, Declaration, Family, Shape, Sort, Type, Types, Variance};
use sigla_resolve::{Namespace, UnitId};
use sigla_solver::{Bounds, Rows, Tags, Universals};
use sigla_syntax::Symbol;
use sigla_syntax::ast::{Label, LiteralKind};

use super::Store;
use super::entities::{Component, Constructor, Entity, ModuleId, Repr, TypeDecl, ValueId};
use super::packages::Signatures;
use super::tag_hashes::TagHashes;

/// The module of the predefined exceptions.
const HOME: ModuleId = ModuleId::FIRST;

/// The methods of an object type, in order of label, and the tail of its row.
pub(crate) struct Methods {
    pub known: Vec<(u32, Type)>,
    pub tail: Type,
}

pub(crate) struct Predefined {
    pub rows: Rows,
    pub tags: Tags,
    pub hashes: TagHashes,
    /// The quantifiers of polymorphic methods.
    pub universals: Universals,
    pub signatures: Signatures,
    pub poly: sigla_mlf::Polytypes,
    pub arrow: Ctor,
    guessed_arrow: Ctor,
    labelled_arrows: Family,
    guessed_labelled_arrows: RefCell<HashMap<Label, Ctor>>,
    tuples: Family,
    small_tuples: [OnceCell<Ctor>; 8],
    pub object: Ctor,
    pub variant: Ctor,
    /// A module type, and a closed row of the types that are given for it.
    pub package: Ctor,
    /// Makes the quantifiers in its argument existential.
    pub exists: Ctor,
    /// Two equal types or rows, and the type of what comes with that knowledge.
    pub(super) equations: Family,
    /// The type of self, and closed rows of the instance variables and of all the methods.
    pub class: Ctor,
    pub(super) slots: Family,
    phantoms: Family,
    pub(super) declared_classes: Family,
    pub tag: Ctor,
    pub list: Ctor,
    pub option: Ctor,
    pub array: Ctor,
    pub lazy: Ctor,
    pub exn: Ctor,
    pub bool: Type,
    pub extension_constructor: Type,
    pub unit: Type,
    literals: [Type; 7],
    /// All those that a program can name.
    pub named: Vec<Ctor>,
}

impl Predefined {
    pub(super) fn new(types: &Types, unit: UnitId) -> Self {
        let rows = Rows::labelled(types, Sort::TYPE);
        let mut named = Vec::with_capacity(20);
        let mut declare = |declaration: Declaration| *named.push_mut(types.declare(declaration));
        let covariant = |name| Declaration::new(name, 1).variances([Variance::Covariant]);
        let mut constant = |name| types.generic(declare(Declaration::new(name, 0)));
        let literals = [
            "int",
            "int32",
            "int64",
            "nativeint",
            "float",
            "char",
            "string",
        ]
        .map(&mut constant);
        let [bool, unit_type, .., extension_constructor] = [
            "bool",
            "unit",
            "bytes",
            "floatarray",
            "extension_constructor",
        ]
        .map(constant);
        let object = Declaration::sorted("object", [rows.sort()], Sort::TYPE)
            .variances([Variance::Covariant])
            .guard();
        let poly = sigla_mlf::Polytypes::new(types).in_table(unit.index() as u32);
        let arrow = types.declare(arrow("->"));
        let tags = Tags::new(types);
        let signatures = Signatures::new(types);
        let variant = Declaration::sorted("variant", [tags.sort()], Sort::TYPE)
            .variances([Variance::Covariant])
            .guard();
        let package = Declaration::sorted("package", [signatures.sort, rows.sort()], Sort::TYPE);
        let class =
            Declaration::sorted("class", [Sort::TYPE, rows.sort(), rows.sort()], Sort::TYPE);
        Predefined {
            rows,
            tags,
            hashes: TagHashes::new(tags),
            universals: Universals::new(types, &[Sort::TYPE, rows.sort(), tags.sort()]),
            signatures,
            variant: types.declare(variant),
            package: types.declare(package),
            exists: types.declare(Declaration::new("exists", 1)),
            equations: types.new_family(),
            class: types.declare(class),
            slots: types.new_family(),
            phantoms: types.new_family(),
            declared_classes: types.new_family(),
            poly,
            arrow,
            guessed_arrow: types.declare_tentative(arrow).unwrap_or(arrow),
            guessed_labelled_arrows: RefCell::default(),
            labelled_arrows: types.new_family(),
            tuples: types.new_family(),
            small_tuples: Default::default(),
            object: types.declare(object),
            tag: types.declare(Declaration::new("tag", 2)),
            list: declare(covariant("list")),
            option: declare(covariant("option")),
            array: declare(Declaration::new("array", 1).strict()),
            lazy: declare(covariant("lazy_t")),
            exn: declare(Declaration::new("exn", 0)),
            bool,
            extension_constructor,
            unit: unit_type,
            literals,
            named,
        }
    }

    /// Makes `x:a -> b` a mere name for `a -> b`. Other units still see the label.
    pub fn ignore_labels(&self, types: &Types) {
        types.identify_members(self.labelled_arrows, 0, self.arrow);
    }

    pub fn literal(&self, kind: LiteralKind) -> Type {
        self.literals[kind as usize]
    }
}

fn arrow(name: &str) -> Declaration {
    Declaration::new(name, 2).variances([Variance::Contravariant, Variance::Covariant])
}

impl Store<'_> {
    /// The parameter of an optional arrow is an `option`.
    #[inline]
    pub fn arrow(&self, label: Label) -> Ctor {
        let (mark, name) = match label {
            Label::None => return self.predefined.arrow,
            Label::Named(name) => (0, name),
            Label::Optional(name) => (1, name),
        };
        let declare = || arrow(&format!("{}{}->", ["~", "?"][mark], self.text(name)));
        self.types.member(
            self.predefined.labelled_arrows,
            &[mark as u32, name.index()],
            declare,
        )
    }

    /// The arrow of a function whose type is known only from its applications.
    #[inline]
    pub fn guessed_arrow(&self, label: Label) -> Ctor {
        if label == Label::None {
            return self.predefined.guessed_arrow;
        }
        let arrow = self.arrow(label);
        let mut known = self.predefined.guessed_labelled_arrows.borrow_mut();
        *known
            .entry(label)
            .or_insert_with(|| self.types.declare_tentative(arrow).unwrap_or(arrow))
    }

    /// The label of `ctor`, if it is an arrow.
    #[inline]
    pub fn arrow_label(&self, ctor: Ctor) -> Option<Label> {
        if ctor == self.predefined.arrow {
            return Some(Label::None);
        }
        match self.types.indices(self.predefined.labelled_arrows, ctor) {
            Some(&[0, name]) => Some(Label::Named(Symbol::from_index(name))),
            Some(&[_, name]) => Some(Label::Optional(Symbol::from_index(name))),
            _ => None,
        }
    }

    pub fn tuple(&self, width: usize) -> Ctor {
        let declare =
            || Declaration::new("*", width).variances(std::iter::repeat(Variance::Covariant));
        let find = || {
            self.types
                .member(self.predefined.tuples, &[width as u32], declare)
        };
        match self.predefined.small_tuples.get(width) {
            Some(cached) => *cached.get_or_init(find),
            None => find(),
        }
    }

    pub fn is_tuple(&self, ctor: Ctor) -> bool {
        self.types.indices(self.predefined.tuples, ctor).is_some()
    }

    /// The label of a method in rows.
    pub fn method_label(&self, name: Symbol) -> u32 {
        self.types.label(self.text(name))
    }

    /// The methods of `ty`, if it is an object type.
    pub fn methods(&self, ty: Type) -> Option<Methods> {
        let Shape::Apply(written, _) = self.types.shape(ty) else {
            return None;
        };
        if self.types.class(written) == Class::Productive
            && self.types.head(written) != self.predefined.object
        {
            return None;
        }
        match self.types.shape(self.types.expand_head(ty)) {
            Shape::Apply(ctor, &[row]) if ctor == self.predefined.object => {
                let (known, tail) = self.predefined.rows.fields(&self.types, row);
                Some(Methods { known, tail })
            }
            _ => None,
        }
    }

    /// The tags of `ty`, if it is a polymorphic variant.
    pub fn tags(&self, ty: Type) -> Option<Bounds<Type>> {
        let Shape::Apply(written, _) = self.types.shape(ty) else {
            return None;
        };
        if self.types.class(written) == Class::Productive
            && self.types.head(written) != self.predefined.variant
        {
            return None;
        }
        match self.types.shape(self.types.expand_head(ty)) {
            Shape::Apply(ctor, &[row]) if ctor == self.predefined.variant => {
                self.predefined.tags.bounds(&self.types, row)
            }
            _ => None,
        }
    }

    pub fn variant_type(&self, bounds: Bounds<Type>) -> Type {
        let row = self
            .predefined
            .tags
            .row(&self.types, bounds, |ctor, args| self.apply(ctor, args));
        self.apply(self.predefined.variant, &[row])
    }

    /// The row with these distinct fields before `tail`.
    pub fn row(&self, fields: Vec<(u32, Type)>, tail: Type) -> Type {
        match self.predefined.rows.extend(&self.types, fields, tail) {
            Some((ctor, args)) if args.len() > 1 => self.apply(ctor, &args),
            _ => tail,
        }
    }

    pub fn object_type(&self, methods: Vec<(u32, Type)>, tail: Type) -> Type {
        self.apply(self.predefined.object, &[self.row(methods, tail)])
    }

    /// The tail of an object type or a polymorphic variant, unless that is exact.
    pub fn open_tail(&self, ty: Type) -> Option<Type> {
        let tail = match self.methods(ty) {
            Some(methods) => methods.tail,
            None => self.types.expand_head(self.tags(ty)?.tail?),
        };
        (tail != self.empty_row()).then_some(tail)
    }

    /// A new variable for a polymorphic method to quantify.
    pub fn new_universal(&self, sort: Sort) -> Type {
        let number = self.universal_count.replace(self.universal_count.get() + 1);
        self.predefined
            .universals
            .variable(&self.types, sort, number)
            .unwrap_or(self.predefined.unit)
    }

    /// A constant for a variable of a method that stands only as a phantom argument. It needs no
    /// quantifier, but is printed with one.
    pub fn new_phantom(&self) -> Type {
        let number = self.universal_count.replace(self.universal_count.get() + 1);
        self.types
            .generic(self.types.member(self.predefined.phantoms, &[number], || {
                Declaration::new("'phantom", 0)
            }))
    }

    pub fn is_phantom(&self, ty: Type) -> bool {
        matches!(self.types.shape(ty), Shape::Apply(ctor, []) if self.types.indices(self.predefined.phantoms, ctor).is_some())
    }

    pub fn is_universal(&self, ty: Type) -> bool {
        matches!(self.types.shape(ty), Shape::Apply(ctor, []) if self.predefined.universals.is_variable(&self.types, ctor))
    }

    pub fn quantify(&self, variable: Type, body: Type) -> Type {
        self.predefined
            .universals
            .quantify(&self.types, variable, body)
            .unwrap_or(body)
    }

    fn unknotted(&self, ty: Type) -> Type {
        match self.types.shape(ty) {
            Shape::Apply(ctor, _) if self.types.is_anonymous(ctor) => {
                self.types.expand(ty).unwrap_or(ty)
            }
            _ => ty,
        }
    }

    /// The variables that the type of a method starts with, and the rest of it.
    pub fn quantifiers(&self, mut ty: Type) -> (Vec<Type>, Type) {
        let mut variables = Vec::new();
        while let Some((variable, body)) = self
            .predefined
            .universals
            .parts(&self.types, self.unknotted(ty))
        {
            variables.push(variable);
            ty = body;
        }
        (variables, ty)
    }

    pub fn empty_row(&self) -> Type {
        self.types.generic(self.predefined.rows.empty())
    }

    pub fn is_polytype(&self, ty: Type) -> bool {
        self.predefined
            .poly
            .hidden_quantifier(&self.types, ty)
            .is_some()
    }

    /// Declares OCaml's own types and exceptions, in the same order in every store.
    pub(super) fn declare_predefined(&self) -> sigla_resolve::Shape<Entity> {
        let (types, known) = (&self.types, &self.predefined);
        let mut names = sigla_resolve::Shape::default();
        let a = types.param(0);
        let constructor = |name, arity, payload| Constructor {
            name: self.symbols.intern(name),
            arity,
            payload,
            inline: None,
            result: None,
        };
        for &ctor in &known.named {
            let shape = types.generic(ctor);
            let repr = match types.name(ctor) {
                "bool" => Repr::Variant(vec![
                    constructor("false", 0, None),
                    constructor("true", 0, None),
                ]),
                "unit" => Repr::Variant(vec![constructor("()", 0, None)]),
                "option" => Repr::Variant(vec![
                    constructor("None", 0, None),
                    constructor("Some", 1, Some(a)),
                ]),
                "list" => Repr::Variant(vec![
                    constructor("[]", 0, None),
                    constructor("::", 2, Some(self.apply(self.tuple(2), &[a, shape]))),
                ]),
                "exn" => Repr::Open,
                _ => Repr::Abstract,
            };
            let name = self.symbols.intern(types.name(ctor));
            self.set_decl(ctor, TypeDecl::new(name, shape).with_repr(repr));
            let component = Component::new(Namespace::Type, name, Entity::Type(ctor));
            self.names_of(component, |namespace, name, entity| {
                names.export(namespace, name, entity)
            });
        }
        let int = known.literal(LiteralKind::Int);
        let string = known.literal(LiteralKind::String);
        let location = Some(self.apply(self.tuple(3), &[string, int, int]));
        let bare = [
            "Out_of_memory",
            "Not_found",
            "End_of_file",
            "Division_by_zero",
            "Stack_overflow",
            "Sys_blocked_io",
        ];
        let located = [
            "Match_failure",
            "Assert_failure",
            "Undefined_recursive_module",
        ]
        .map(|name| (name, location));
        let described =
            ["Invalid_argument", "Failure", "Sys_error"].map(|name| (name, Some(string)));
        for (name, payload) in bare
            .map(|name| (name, None))
            .into_iter()
            .chain(located)
            .chain(described)
        {
            let constructor = constructor(name, usize::from(payload.is_some()), payload);
            let extension = self.new_extension(
                HOME,
                known.exn,
                constructor,
                false,
                None,
                Default::default(),
            );
            names.export(
                Namespace::Constructor,
                constructor.name,
                Entity::Extension(extension),
            );
        }
        names
    }

    /// Whether a value is the tag of one of OCaml's own exceptions. It then has the same id in
    /// every store.
    pub fn is_predefined(&self, value: ValueId) -> bool {
        self.value(value).home == HOME
    }
}

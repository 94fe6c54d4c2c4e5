//! The types that exist before any library: arrows, tuples, objects, and OCaml's predefined names.

use std::cell::Cell;

use sigla_abbrev::{Ctor, Declaration, Family, Sort, Type, Types, Variance};
use sigla_resolve::Namespace;
use sigla_solver::Rows;
use sigla_syntax::Symbol;
use sigla_syntax::ast::{Label, LiteralKind};
use sigla_systemf::Con;

use crate::checker::Checker;
use crate::entities::*;

pub(crate) struct Predefined {
    pub rows: Rows,
    pub poly: sigla_mlf::Polytypes,
    pub arrow: Ctor,
    labelled_arrows: Family,
    tuples: Family,
    small_tuples: [Cell<Option<Ctor>>; 8],
    /// Until a labelled arrow exists, applications need not inspect their functions.
    pub has_labels: Cell<bool>,
    pub object: Ctor,
    pub tag: Ctor,
    pub list: Ctor,
    pub option: Ctor,
    pub array: Ctor,
    pub lazy: Ctor,
    pub exn: Ctor,
    pub bool: Type,
    pub unit: Type,
    literals: [Type; 7],
    /// The constructors that System F has too.
    pub shared: Vec<(Ctor, Con)>,
}

impl Predefined {
    pub fn new(types: &Types, rows: Rows) -> Self {
        let mut shared = vec![(rows.empty(), Con::EMPTY_ROW)];
        let mut declare = |con: Con, declaration: Declaration| {
            shared.push((types.declare(declaration), con));
            shared[shared.len() - 1].0
        };
        let covariant = |name| Declaration::new(name, 1).variances([Variance::Covariant]);
        let mut constant = |con, name| types.generic(declare(con, Declaration::new(name, 0)));
        let names = ["int", "int32", "int64", "nativeint", "float", "char", "string"];
        let cons = [Con::INT, Con::INT32, Con::INT64, Con::NATIVE_INT, Con::FLOAT, Con::CHAR, Con::STRING];
        let literals = std::array::from_fn(|index| constant(cons[index], names[index]));
        let (bool, unit) = (constant(Con::BOOL, "bool"), constant(Con::UNIT, "unit"));
        let object = Declaration::sorted("object", [rows.sort()], Sort::TYPE).variances([Variance::Covariant]).guard();
        Predefined {
            rows,
            poly: sigla_mlf::Polytypes::new(types),
            arrow: types.declare(arrow("->")),
            labelled_arrows: types.new_family(),
            tuples: types.new_family(),
            small_tuples: Default::default(),
            has_labels: Cell::new(false),
            object: declare(Con::OBJECT, object),
            tag: declare(Con::TAG, Declaration::new("tag", 2)),
            list: declare(Con::LIST, covariant("list")),
            option: declare(Con::OPTION, covariant("option")),
            array: declare(Con::ARRAY, Declaration::new("array", 1)),
            lazy: declare(Con::LAZY, covariant("lazy_t")),
            exn: declare(Con::EXN, Declaration::new("exn", 0)),
            bool,
            unit,
            literals,
            shared,
        }
    }

    pub fn literal(&self, kind: LiteralKind) -> Type {
        self.literals[kind as usize]
    }
}

fn arrow(name: &str) -> Declaration {
    Declaration::new(name, 2).variances([Variance::Contravariant, Variance::Covariant])
}

impl Checker<'_> {
    /// The parameter of an optional arrow is an `option`.
    pub fn arrow(&self, label: Label) -> Ctor {
        let (mark, name) = match label {
            Label::None => return self.predefined.arrow,
            Label::Named(name) => (0, name),
            Label::Optional(name) => (1, name),
        };
        self.predefined.has_labels.set(true);
        let declare = || arrow(&format!("{}{}->", ["~", "?"][mark], self.text(name)));
        self.types.member(self.predefined.labelled_arrows, &[mark as u32, name.index()], declare)
    }

    /// The label of `ctor`, if it is an arrow.
    pub fn arrow_label(&self, ctor: Ctor) -> Option<Label> {
        match self.types.indices(self.predefined.labelled_arrows, ctor) {
            Some(&[0, name]) => Some(Label::Named(Symbol::from_index(name))),
            Some(&[_, name]) => Some(Label::Optional(Symbol::from_index(name))),
            _ => (ctor == self.predefined.arrow).then_some(Label::None),
        }
    }

    pub fn tuple(&self, width: usize) -> Ctor {
        let cached = self.predefined.small_tuples.get(width);
        cached.and_then(Cell::get).unwrap_or_else(|| {
            let declare = || Declaration::new("*", width).variances(std::iter::repeat(Variance::Covariant));
            let ctor = self.types.member(self.predefined.tuples, &[width as u32], declare);
            cached.inspect(|cell| cell.set(Some(ctor)));
            ctor
        })
    }

    pub fn is_tuple(&self, ctor: Ctor) -> bool {
        self.types.indices(self.predefined.tuples, ctor).is_some()
    }

    pub fn bind_predefined(&self) {
        let (types, known) = (&self.types, &self.predefined);
        let a = types.param(0);
        let constructor =
            |name, arity, payload| Constructor { name: self.arena.intern(name), arity, payload, inline: None };
        let others =
            ["bytes", "floatarray", "extension_constructor"].map(|name| types.declare(Declaration::new(name, 0)));
        let hidden = [known.rows.empty(), known.object, known.tag];
        for ctor in known.shared.iter().map(|shared| shared.0).chain(others).filter(|ctor| !hidden.contains(ctor)) {
            let shape = types.generic(ctor);
            let repr = match types.name(ctor) {
                "bool" => Repr::Variant(vec![constructor("false", 0, None), constructor("true", 0, None)]),
                "unit" => Repr::Variant(vec![constructor("()", 0, None)]),
                "option" => Repr::Variant(vec![constructor("None", 0, None), constructor("Some", 1, Some(a))]),
                "list" => Repr::Variant(vec![
                    constructor("[]", 0, None),
                    constructor("::", 2, Some(self.apply(self.tuple(2), &[a, shape]))),
                ]),
                "exn" => Repr::Open,
                _ => Repr::Abstract,
            };
            let name = self.arena.intern(types.name(ctor));
            self.set_decl(ctor, TypeDecl::new(name, shape).with_repr(repr));
            self.bind(Component::new(Namespace::Type, name, Entity::Type(ctor)));
        }
        let (int, string) = (known.literal(LiteralKind::Int), known.literal(LiteralKind::String));
        let location = Some(self.apply(self.tuple(3), &[string, int, int]));
        let bare =
            ["Out_of_memory", "Not_found", "End_of_file", "Division_by_zero", "Stack_overflow", "Sys_blocked_io"];
        let located = ["Match_failure", "Assert_failure", "Undefined_recursive_module"].map(|name| (name, location));
        let described = ["Invalid_argument", "Failure", "Sys_error"].map(|name| (name, Some(string)));
        let home = self.new_module(ModulePath::Anonymous, 0);
        for (name, payload) in bare.map(|name| (name, None)).into_iter().chain(located).chain(described) {
            let constructor = constructor(name, usize::from(payload.is_some()), payload);
            let extension = self.new_extension(home, known.exn, types.generic(known.exn), constructor, false);
            self.bind(Component::new(Namespace::Constructor, constructor.name, Entity::Extension(extension)));
        }
        self.units.predefined.set(self.mark());
    }
}

//! The constructors that exist before any library.

use std::cell::{OnceCell, RefCell};

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Declaration, Family, Sort, Type, Types, Variance};
use sigla_resolve::UnitId;
use sigla_solver::{Rows, Tags, Universals};
use sigla_syntax::ast::{Label, LiteralKind};

use super::packages::Signatures;
use super::tag_hashes::TagHashes;
use crate::options::Options;

pub(crate) struct Predefined {
    pub rows: Rows,
    pub tags: Tags,
    pub hashes: TagHashes,
    /// The quantifiers of polymorphic methods.
    pub universals: Universals,
    pub signatures: Signatures,
    pub poly: sigla_mlf::Polytypes,
    pub arrow: Ctor,
    pub(super) guessed_arrow: Ctor,
    pub(super) labelled_arrows: Family,
    pub(super) guessed_labelled_arrows: RefCell<HashMap<Label, Ctor>>,
    pub(super) tuples: Family,
    pub(super) small_tuples: [OnceCell<Ctor>; 8],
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
    pub(super) phantoms: Family,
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
    pub fn new(types: &Types, unit: UnitId) -> Self {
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
        let arrow = types.declare(arrow_declaration("->"));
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

    /// The options for a unifier over these constructors.
    pub fn engine(&self, options: &Options) -> sigla_solver::Options {
        sigla_solver::Options::default()
            .cycles(options.cycles())
            .audit(options.audit)
            .node_limit(options.graph_limit)
            .theory(self.rows)
            .theory(self.hashes.clone())
            .theory(self.signatures.clone())
            .universals(self.universals.clone())
    }
}

pub(super) fn arrow_declaration(name: &str) -> Declaration {
    Declaration::new(name, 2).variances([Variance::Contravariant, Variance::Covariant])
}

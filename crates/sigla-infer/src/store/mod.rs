//! OCaml's declarations and signatures as data, for one unit. Nothing here reads syntax or reports
//! an error.
//!
//! A module type is represented by a *model*: a module that has exactly that type. Each type
//! belongs to the module that defines it, so substituting one module for another substitutes the
//! types of the same names. A use of a named module type is an *instance* of it, which copies the
//! model one level at a time, when a component is asked for.
//!
//! What comes from other units is imported piece by piece, when it is first asked for.

mod aliases;
mod applications;
mod arrows;
mod avoidance;
mod classes;
mod compare;
mod compatible;
mod copy;
mod copy_components;
mod copy_types;
mod declarations;
mod entities;
mod export;
mod gadts;
mod import;
mod install;
mod instances;
mod interface;
mod layout;
mod links;
mod openings;
mod packages;
mod plain_instances;
mod predefined;
mod private_rows;
mod recursive;
mod separability;
mod structures;
mod substitution;
mod subtypes;
mod supertypes;
mod table;
mod tag_hashes;
mod translation;
mod variance;
mod weak_uses;

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Cycles, Level, Type, Types};
use sigla_constraint::{Backend, Solver, Stats};
use sigla_resolve::{Shape, UnitId};
use sigla_solver::Unifier;
use sigla_syntax::{Symbol, Symbols};

pub(crate) use self::aliases::Aliases;
use self::applications::Applications;
pub(crate) use self::arrows::{Arrows, Parameter};
pub(crate) use self::avoidance::{Hidden, Loss};
pub(crate) use self::classes::{ClassKind, ClassShape, Declared, Slot};
pub(crate) use self::compatible::PatternRefinement;
pub(crate) use self::copy::{Edit, Mode};
pub(crate) use self::declarations::{
    Immediacy, Incidental, Layout, Param, Place, Primitive, Role, VariableName, VariableNames,
};
pub(crate) use self::entities::{
    Address, Body, CauseId, Component, Constructor, Entity, Extension, Field, Instance, Link,
    ModuleId, ModulePath, ModuleTypeDecl, ModuleTypeId, Origin, Repr, Structure, TypeDecl,
    ValueDecl, ValueId,
};
use self::entities::{Cause, Module, ModuleType, Value};
pub(crate) use self::export::Exported;
use self::import::Imports;
pub(crate) use self::instances::Fit;
pub use self::interface::{Interface, Interfaces, UnitName};
pub(crate) use self::openings::Opening;
pub(crate) use self::packages::Package;
pub(crate) use self::predefined::{Methods, Predefined};
pub(crate) use self::structures::TypeLabel;
pub(crate) use self::substitution::{Findings, Substitution};
pub(crate) use self::subtypes::Subtyping;
pub(crate) use self::table::Id;
use self::table::Table;
pub(crate) use self::weak_uses::WeakUses;
use crate::diagnostic::Diagnostic;
use crate::options::Options;

pub(crate) struct Store<'u> {
    /// The unit whose declarations these are.
    pub unit: UnitId,
    /// The module of the file that is being checked.
    pub root: ModuleId,
    pub symbols: &'u Symbols,
    pub interfaces: &'u dyn Interfaces,
    pub types: Rc<Types>,
    pub predefined: Predefined,
    pub predefined_names: Shape<Entity>,
    /// It outlives each definition, since it knows what the weak variables have become.
    pub solver: Solver,
    /// Solves the equations within one written type, and compares finished types. It is empty
    /// between uses.
    pub scratch: RefCell<Unifier>,
    /// A type that applying a functor has made cyclic, until that is reported.
    pub cyclic: Cell<Option<Symbol>>,
    openings: RefCell<HashMap<(Ctor, Opening), Ctor>>,
    /// The local equations around the module that is being checked.
    pub assumed: RefCell<Vec<(Ctor, Type)>>,
    engine: sigla_solver::Options,
    /// Compares the types that only differ in how their quantifiers are written, where there are such.
    pub quantified_scratch: OnceCell<RefCell<Box<dyn Backend>>>,
    /// The general solution of each mention of a deep pattern so far.
    pub solved_mentions: RefCell<HashMap<Type, Option<Rc<[Type]>>>>,
    pub cycles: Cycles,
    size_limit: usize,

    pub values: Table<Value>,
    pub extensions: Table<Extension>,
    pub modules: Table<Module>,
    pub module_types: Table<ModuleType>,
    pub causes: Table<Cause>,
    decls: Table<TypeDecl>,
    decl_ids: RefCell<Vec<Option<Id<TypeDecl>>>>,
    /// For a type that is the outside view of another, that other.
    pub hidden_types: RefCell<HashMap<Ctor, Ctor>>,
    pub fitting: RefCell<HashSet<Fit>>,
    /// Whether the signature might have a part that is broken, which only printing it reveals.
    pub may_be_unprintable: Cell<bool>,
    /// The weak variables that were written with a name.
    pub weak_names: RefCell<Vec<(Type, Symbol)>>,
    with_aliases: RefCell<HashMap<(ModuleTypeId, Aliases), bool>>,
    certain_params: RefCell<HashMap<Ctor, Vec<variance::Certain>>>,
    tags: RefCell<HashMap<ValueId, ValueId>>,
    /// What stands for each module type that has been packed.
    packages: RefCell<HashMap<ModuleTypeId, Ctor>>,
    /// What the tail of a private row type is, in a type that implements it.
    rows: RefCell<HashMap<(Ctor, Ctor), Ctor>>,
    /// How many variables of polymorphic methods there are.
    universal_count: Cell<u32>,
    /// Set while recursive modules are copied.
    batch: RefCell<Option<recursive::Batch>>,
    /// Whether any declaration so far is a GADT.
    pub has_gadts: Cell<bool>,
    /// Whether a type other than `list` has the constructor `::`, here or in a unit that has been read.
    /// The type expected can then give brackets another meaning.
    pub has_own_list: Cell<bool>,
    applications: Applications,
    imports: Imports,
    /// A fault of Sigla's in carrying a type between units.
    pub fault: OnceCell<sigla_abbrev::Error>,
}

impl<'u> Store<'u> {
    /// `solver` is given the table of types, and the options for a unifier over it.
    pub fn new(
        unit: UnitId,
        symbols: &'u Symbols,
        interfaces: &'u dyn Interfaces,
        options: &Options,
        solver: impl FnOnce(&Rc<Types>, &Predefined, sigla_solver::Options) -> Solver,
    ) -> Self {
        let types = Rc::new(Types::new());
        let predefined = Predefined::new(&types, unit);
        if options.nolabels {
            predefined.ignore_labels(&types);
        }
        let cycles = if options.rectypes {
            Cycles::All
        } else {
            Cycles::Guarded
        };
        let engine = sigla_solver::Options::default()
            .cycles(cycles)
            .audit(options.audit)
            .node_limit(options.graph_limit)
            .theory(predefined.rows)
            .theory(predefined.hashes.clone())
            .theory(predefined.signatures.clone())
            .universals(predefined.universals.clone());
        let modules = Table::default();
        modules.add(Module::new(ModulePath::Anonymous, 0, None));
        let root = modules.add(Module::new(ModulePath::Unit(unit), 0, None));
        let mut store = Store {
            unit,
            root,
            symbols,
            interfaces,
            solver: solver(&types, &predefined, engine.clone()),
            scratch: RefCell::new(Unifier::new(Rc::clone(&types), engine.clone())),
            engine,
            types,
            predefined,
            predefined_names: Shape::default(),
            quantified_scratch: OnceCell::new(),
            cyclic: Cell::new(None),
            openings: RefCell::default(),
            assumed: RefCell::default(),
            solved_mentions: RefCell::default(),
            cycles,
            size_limit: options.graph_limit / 8,
            values: Table::default(),
            extensions: Table::default(),
            modules,
            module_types: Table::default(),
            causes: Table::default(),
            decls: Table::default(),
            decl_ids: RefCell::default(),
            hidden_types: RefCell::default(),
            fitting: RefCell::default(),
            may_be_unprintable: Cell::new(false),
            weak_names: RefCell::default(),
            with_aliases: RefCell::default(),
            certain_params: RefCell::default(),
            tags: RefCell::default(),
            packages: RefCell::default(),
            rows: RefCell::default(),
            universal_count: Cell::new(0),
            batch: RefCell::default(),
            has_gadts: Cell::new(false),
            has_own_list: Cell::new(false),
            applications: Applications::default(),
            imports: Imports::default(),
            fault: OnceCell::new(),
        };
        store.predefined_names = store.declare_predefined();
        store.types.mark_common();
        store
    }

    #[inline]
    pub fn text(&self, symbol: Symbol) -> &'u str {
        self.symbols.text(symbol)
    }

    #[inline]
    pub fn decl(&self, ctor: Ctor) -> Option<&TypeDecl> {
        let known = self.decl_ids.borrow().get(ctor.index()).copied().flatten();
        match known {
            Some(id) => Some(&self.decls[id]),
            None => self.import_decl(ctor),
        }
    }

    pub fn set_decl(&self, ctor: Ctor, decl: TypeDecl) -> &TypeDecl {
        if decl.constructors().iter().any(|each| each.result.is_some()) {
            self.has_gadts.set(true);
        }
        if decl.manifest.is_none()
            && decl.place().is_some()
            && decl
                .constructors()
                .iter()
                .any(|each| each.arity == 2 && self.text(each.name) == "::")
        {
            self.has_own_list.set(true);
        }
        let id = self.decls.add(decl);
        let mut ids = self.decl_ids.borrow_mut();
        if ids.len() <= ctor.index() {
            ids.resize(ctor.index() + 1, None);
        }
        ids[ctor.index()] = Some(id);
        &self.decls[id]
    }

    pub fn new_unifier(&self) -> Unifier {
        Unifier::new(Rc::clone(&self.types), self.engine.clone())
    }

    /// The work of both unifiers.
    pub fn stats(&self) -> Stats {
        let mut total = self.solver.stats();
        let scratch = self.scratch.borrow().stats();
        total.nodes += scratch.nodes;
        total.merges += scratch.merges;
        total.expansions += scratch.expansions;
        total.visits += scratch.visits;
        total
    }

    /// An application that the caller knows to be well formed.
    pub fn apply(&self, ctor: Ctor, args: &[Type]) -> Type {
        self.types
            .apply(ctor, args)
            .unwrap_or_else(|_| self.types.generic(ctor))
    }

    #[inline]
    pub fn value(&self, id: ValueId) -> &ValueDecl {
        &self.values[id].decl
    }

    pub fn new_value(&self, decl: ValueDecl, same_as: Option<ValueId>) -> ValueId {
        self.values.add(Value {
            decl,
            same_as,
            address: Cell::new(None),
        })
    }

    /// An extension, with a tag of its own unless it shares that of another.
    pub fn new_extension(
        &self,
        home: ModuleId,
        owner: Ctor,
        constructor: Constructor,
        private: bool,
        tag: Option<ValueId>,
        variables: VariableNames,
    ) -> Id<Extension> {
        let result = self.general_shape(owner);
        let scheme = self.apply(
            self.predefined.tag,
            &[
                self.stored_payload(&constructor)
                    .unwrap_or(self.predefined.unit),
                result,
            ],
        );
        let tag = self.new_value(
            ValueDecl {
                variables,
                ..ValueDecl::new(constructor.name, home, scheme)
            },
            tag,
        );
        self.extensions.add(Extension {
            constructor,
            owner,
            result,
            private,
            tag,
        })
    }

    /// A function of one argument, as the tag of a constructor with that payload and result.
    pub fn as_tag(&self, function: ValueId) -> ValueId {
        *self.tags.borrow_mut().entry(function).or_insert_with(|| {
            let Value { decl, address, .. } = &self.values[function];
            let scheme = self.apply(self.predefined.tag, self.types.args(decl.scheme));
            // Every unit gives it the same address, from the end of the range that no interface
            // reaches.
            let address = address.get().map(|own| Address {
                index: u32::MAX - own.index,
                ..own
            });
            self.values.add(Value {
                decl: ValueDecl {
                    scheme,
                    ..decl.clone()
                },
                same_as: None,
                address: Cell::new(address),
            })
        })
    }

    pub fn new_module(&self, path: ModulePath, scope: Level) -> ModuleId {
        self.modules.add(Module::new(path, scope, None))
    }

    pub fn module_type(&self, id: ModuleTypeId) -> &ModuleTypeDecl {
        &self.module_types[id].decl
    }

    pub fn new_module_type(&self, decl: ModuleTypeDecl) -> ModuleTypeId {
        self.module_types.add(ModuleType::new(decl, None))
    }

    pub fn new_cause(&self, diagnostic: Arc<Diagnostic>, is_reported: bool) -> CauseId {
        self.causes.add(Cause {
            diagnostic,
            is_reported: Cell::new(is_reported),
        })
    }

    /// Whether anything is broken here, or in an interface that this unit can reach.
    pub fn may_reach_cause(&self) -> bool {
        self.causes.len() > 0 || self.imports.may_reach_cause.get()
    }

    /// Copies of signatures can grow exponentially, as types can, so they count against the same
    /// limit.
    pub fn is_too_large(&self) -> bool {
        self.types
            .count()
            .max(self.values.len() + 4 * (self.modules.len() + self.decls.len()))
            > self.size_limit
    }
}

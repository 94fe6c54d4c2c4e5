//! OCaml's declarations and signatures as data, for one unit. Nothing here reads syntax, judges
//! a declaration or reports an error.
//!
//! A module type is represented by a *model*: a module that has exactly that type. Each type
//! belongs to the module that defines it, so substituting one module for another substitutes the
//! types of the same names. A use of a named module type is an *instance* of it, which copies the
//! model one level at a time, when a component is asked for.
//!
//! What comes from other units is imported piece by piece, when it is first asked for. Both
//! are done by the store's [sources].

mod applications;
mod constructors;
mod declarations;
mod entities;
mod forms;
mod instances;
mod predefined_names;
mod sources;
mod structures;
mod table;
#[cfg(test)]
mod tests;
mod type_labels;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Cycles, Level, Type, Types};
use sigla_resolve::{Shape, UnitId};
use sigla_syntax::{Symbol, Symbols};

use self::applications::Applications;
use self::constructors::ConstructorIndex;
pub(crate) use self::constructors::ConstructorNames;
pub(crate) use self::declarations::{
    ComponentOf, ConstructorOf, EntityOf, ExtensionOf, FieldOf, Immediacy, Incidental, InstanceOf,
    Layout, LinkOf, ModulePathOf, ModuleTypeDeclOf, Param, Place, Primitive, Refs, ReprOf, Role,
    TypeDeclOf, ValueDeclOf, VariableName, VariableNames,
};
pub(crate) use self::entities::{
    Address, Body, Cause, CauseId, Component, Constructor, Entity, Extension, Field, Here,
    Instance, Link, Module, ModuleId, ModulePath, ModuleType, ModuleTypeDecl, ModuleTypeId, Origin,
    Repr, Structure, TypeDecl, Value, ValueDecl, ValueId,
};
use self::forms::OnDemand;
pub(crate) use self::forms::{
    Arrows, ClassKind, ClassShape, Declared, Methods, Opening, Package, Parameter, Predefined, Slot,
};
pub use self::sources::UnitName;
pub(crate) use self::sources::{Opener, OtherUnits};
pub(crate) use self::table::Id;
use self::table::Table;
pub(crate) use self::type_labels::TypeLabel;
use crate::diagnostic::Diagnostic;
use crate::options::Options;

pub(crate) struct Store<'u> {
    /// The unit whose declarations these are.
    pub unit: UnitId,
    /// The module of the file that is being checked.
    pub root: ModuleId,
    pub symbols: &'u Symbols,
    pub units: &'u dyn OtherUnits,
    opener: &'u dyn Opener,
    pub types: Rc<Types>,
    pub predefined: Predefined,
    pub predefined_names: Shape<Entity>,
    pub cycles: Cycles,
    size_limit: usize,
    pub values: Table<Value>,
    pub extensions: Table<Extension>,
    pub modules: Table<Module>,
    pub module_types: Table<ModuleType>,
    pub causes: Table<Cause>,
    decls: Table<TypeDecl>,
    decl_ids: RefCell<Vec<Option<Id<TypeDecl>>>>,
    pub constructors: ConstructorIndex,
    /// For a type that is the outside view of another, that other.
    pub hidden_types: RefCell<HashMap<Ctor, Ctor>>,
    /// The tag that each function of a format stands for.
    tags: RefCell<HashMap<ValueId, ValueId>>,
    on_demand: OnDemand,
    applications: Applications,
}

impl<'u> Store<'u> {
    /// `types` has only the predefined constructors so far.
    pub fn new(
        unit: UnitId,
        symbols: &'u Symbols,
        options: &Options,
        types: Rc<Types>,
        predefined: Predefined,
        units: &'u dyn OtherUnits,
        opener: &'u dyn Opener,
    ) -> Self {
        let modules = Table::default();
        // The first is the home of the predefined exceptions.
        modules.add(Module::new(ModulePath::Anonymous, 0, None));
        let root = modules.add(Module::new(ModulePath::Unit(unit), 0, None));
        let mut store = Store {
            unit,
            root,
            symbols,
            units,
            opener,
            types,
            predefined,
            predefined_names: Shape::default(),
            cycles: options.cycles(),
            size_limit: options.graph_limit / 8,
            values: Table::default(),
            extensions: Table::default(),
            modules,
            module_types: Table::default(),
            causes: Table::default(),
            decls: Table::default(),
            decl_ids: RefCell::default(),
            constructors: ConstructorIndex::default(),
            hidden_types: RefCell::default(),
            tags: RefCell::default(),
            on_demand: OnDemand::default(),
            applications: Applications::default(),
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
        self.constructors.add_type(self.symbols, &decl);
        let id = self.decls.add(decl);
        let mut ids = self.decl_ids.borrow_mut();
        if ids.len() <= ctor.index() {
            ids.resize(ctor.index() + 1, None);
        }
        ids[ctor.index()] = Some(id);
        &self.decls[id]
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
        self.constructors.add_constructor(&constructor);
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

    /// Copies of signatures can grow exponentially, as types can, so they count against the same
    /// limit.
    pub fn is_too_large(&self) -> bool {
        self.types
            .count()
            .max(self.values.len() + 4 * (self.modules.len() + self.decls.len()))
            > self.size_limit
    }

    /// Whether `test` accepts a type, or some part of it as it is written.
    pub fn has_part(&self, ty: Type, mut test: impl FnMut(Type) -> bool) -> bool {
        let mut found = false;
        self.types.walk(ty, |part| {
            found |= test(part);
            !found
        });
        found
    }
}

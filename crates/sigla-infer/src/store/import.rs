//! From other units' interfaces to the store, one declaration at a time.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use elsa::FrozenMap;
use hashbrown::{DefaultHashBuilder, HashMap};
use sigla_abbrev::{Ctor, Error, ExportedCtor, ExportedType, Type, deep};
use sigla_resolve::{Namespace, UnitId};
use sigla_syntax::Symbol;

use super::Store;
use super::declarations::ModulePathOf;
use super::entities::{
    Address, Body, Cause, CauseId, Component, Entity, Extension, Here, Module, ModuleId,
    ModulePath, ModuleType, ModuleTypeDecl, ModuleTypeId, Progress, Structure, TypeDecl, Value,
    ValueId,
};
use super::interface::{Abroad, ExportedBody, ExportedStructure, Interface};
use super::table::Id;
use super::translation::Translation;

type Known<T> = RefCell<HashMap<Address, Id<T>>>;

/// What has been imported so far.
#[derive(Default)]
pub(super) struct Imports {
    interfaces: FrozenMap<UnitId, Arc<Interface>, DefaultHashBuilder>,
    values: Known<Value>,
    extensions: Known<Extension>,
    modules: Known<Module>,
    module_types: Known<ModuleType>,
    causes: Known<Cause>,
    /// Whether some interface that has been read has a broken part, or refers to one that may.
    pub may_reach_cause: Cell<bool>,
}

/// What is known at an address, or else what `import` makes of it.
#[inline]
fn once<T>(known: &Known<T>, address: Address, import: impl FnOnce() -> Id<T>) -> Id<T> {
    if let Some(&id) = known.borrow().get(&address) {
        return id;
    }
    let id = deep(import);
    *known.borrow_mut().entry(address).or_insert(id)
}

/// One interface, as one store reads it.
struct Reader<'r, 'u> {
    store: &'r Store<'u>,
    unit: UnitId,
    interface: &'r Interface,
}

impl<'u> Store<'u> {
    #[inline]
    fn reader(&self, unit: UnitId) -> Reader<'_, 'u> {
        let loaded = &self.imports.interfaces;
        let interface = loaded.get(&unit).unwrap_or_else(|| {
            let interface = self.interfaces.interface(unit);
            self.has_own_list
                .update(|has| has || interface.has_own_list);
            let reaches = interface.may_reach_cause;
            self.imports.may_reach_cause.update(|may| may || reaches);
            loaded.insert(unit, interface)
        });
        Reader {
            store: self,
            unit,
            interface,
        }
    }

    /// The module of another unit. Its interface is not needed until its body is.
    pub fn unit_module(&self, unit: UnitId) -> ModuleId {
        let address = Address { unit, index: 0 };
        once(&self.imports.modules, address, || {
            self.modules
                .add(Module::new(ModulePath::Unit(unit), 0, Some(address)))
        })
    }

    pub(super) fn or_fault<T>(&self, outcome: Result<T, Error>) -> Option<T> {
        outcome.map_err(|error| self.fault.set(error)).ok()
    }

    /// The unit whose interface defines an imported type, and its place there.
    fn origin(&self, ctor: Ctor) -> Option<(UnitId, ExportedCtor)> {
        let (export, place) = self.types.origin(ctor)?;
        Some((UnitId::new(export.name().parse().ok()?), place))
    }

    /// Whether another unit defines the type.
    pub fn is_foreign(&self, ctor: Ctor) -> bool {
        self.origin(ctor).is_some_and(|(unit, _)| unit != self.unit)
    }

    #[inline(never)]
    pub(super) fn import_decl(&self, ctor: Ctor) -> Option<&TypeDecl> {
        let (unit, place) = self.origin(ctor)?;
        let mut reader = self.reader(unit);
        let decl = reader.interface.decls.get(&place)?.translate(&mut reader);
        Some(self.set_decl(ctor, decl))
    }

    #[cold]
    pub(super) fn import_body(&self, module: ModuleId, address: Address) {
        let mut reader = self.reader(address.unit);
        let entry = &self.modules[module];
        entry.progress.set(Progress::Idle);
        let Some(exported) = reader.interface.modules.get(address.index as usize) else {
            return self.finish(module, Body::Broken(None));
        };
        entry.instance.set(
            exported
                .instance
                .map(|instance| instance.translate(&mut reader)),
        );
        let body = match exported.body {
            ExportedBody::Unopened => return entry.came_unopened.set(true),
            ExportedBody::Structure(ref structure) => {
                let incomplete = structure.incomplete.map(|cause| reader.cause(cause));
                Body::Structure(Structure {
                    address: Some(address),
                    incomplete,
                    ..Structure::default()
                })
            }
            ExportedBody::Functor(param, result) => Body::Functor(
                param.map(|param| reader.module(param)),
                reader.module(result),
            ),
            ExportedBody::Abstract(named) => Body::Abstract(reader.module_type(named)),
            ExportedBody::Broken(cause) => Body::Broken(cause.map(|cause| reader.cause(cause))),
        };
        self.finish(module, body);
    }

    pub(super) fn import_components(&self, address: Address) -> Vec<Component> {
        let mut reader = self.reader(address.unit);
        let components = reader
            .structure(address.index)
            .into_iter()
            .flat_map(|structure| &structure.components);
        components
            .map(|component| component.translate(&mut reader))
            .collect()
    }

    /// The last meaning of a name in an imported structure.
    pub(super) fn import_last(
        &self,
        address: Address,
        namespace: Namespace,
        name: Symbol,
    ) -> Option<Entity> {
        let mut reader = self.reader(address.unit);
        let entity = reader
            .structure(address.index)?
            .index
            .0
            .lookup(namespace, name)?;
        Some(entity.translate(&mut reader))
    }

    /// The meanings of one name in an imported structure, the last first.
    #[inline]
    pub(super) fn import_named(
        &self,
        address: Address,
        namespace: Namespace,
        name: Symbol,
    ) -> impl Iterator<Item = Entity> {
        let mut reader = self.reader(address.unit);
        let structure = reader.structure(address.index).into_iter();
        let candidates =
            structure.flat_map(move |structure| structure.index.0.candidates(namespace, name));
        candidates.map(move |entity| entity.translate(&mut reader))
    }

    fn import_module(&self, address: Address) -> ModuleId {
        if address.index == 0 {
            return self.unit_module(address.unit);
        }
        once(&self.imports.modules, address, || {
            let mut reader = self.reader(address.unit);
            let Some(exported) = reader.interface.modules.get(address.index as usize) else {
                return self.new_module(ModulePath::Anonymous, 0);
            };
            let path = exported.path.translate(&mut reader);
            // Several units may each have made an application. The first that the store meets
            // stands for all.
            let known = match (exported.path, path) {
                (_, ModulePath::Apply(functor, argument)) => {
                    self.known_application(functor, argument)
                }
                (ModulePathOf::Dot(written, _), ModulePath::Dot(outer, name))
                    if self.is_replaced(written, outer, address) =>
                {
                    self.derived_submodule(outer, name)
                }
                _ => None,
            };
            known.unwrap_or_else(|| {
                let module = self.modules.add(Module::new(path, 0, Some(address)));
                if let ModulePath::Apply(functor, argument) = path {
                    self.record_application(functor, argument, module);
                }
                module
            })
        })
    }

    fn import_module_type(&self, address: Address) -> ModuleTypeId {
        once(&self.imports.module_types, address, || {
            let mut reader = self.reader(address.unit);
            let Some(exported) = reader.interface.module_types.get(address.index as usize) else {
                let home = self.unit_module(address.unit);
                return self.new_module_type(ModuleTypeDecl {
                    name: Symbol::default(),
                    home,
                    model: None,
                    substituted: true,
                });
            };
            let decl = exported.translate(&mut reader);
            if self.is_replaced(exported.home, decl.home, address)
                && let Some(Entity::ModuleType(known)) =
                    self.member(decl.home, Namespace::ModuleType, decl.name)
            {
                return known;
            }
            self.module_types.add(ModuleType::new(decl, Some(address)))
        })
    }

    /// Whether this unit has components of its own for `module`, which is written as `address`, in
    /// the place of the one at `component`. Each unit that opens or applies a module has them.
    fn is_replaced(&self, address: Address, module: ModuleId, component: Address) -> bool {
        self.modules[module].address != Some(address) || address.unit != component.unit
    }
}

impl<'r> Reader<'r, '_> {
    #[inline]
    fn structure(&self, index: u32) -> Option<&'r ExportedStructure> {
        match &self.interface.modules.get(index as usize)?.body {
            ExportedBody::Structure(structure) => Some(structure),
            _ => None,
        }
    }

    #[inline]
    fn address(&self, index: u32) -> Address {
        Address {
            unit: self.unit,
            index,
        }
    }
}

impl Translation<Abroad, Here> for Reader<'_, '_> {
    fn ty(&mut self, ty: ExportedType) -> Type {
        let store = self.store;
        store
            .or_fault(store.types.import_type(&self.interface.types, ty))
            .unwrap_or(store.predefined.unit)
    }

    fn ctor(&mut self, ctor: ExportedCtor) -> Ctor {
        let store = self.store;
        store
            .or_fault(store.types.import_ctor(&self.interface.types, ctor))
            .unwrap_or(store.predefined.exn)
    }

    #[inline]
    fn value(&mut self, index: u32) -> ValueId {
        let store = self.store;
        let address = self.address(index);
        once(&store.imports.values, address, || {
            let id = store.new_value(self.interface.values[index as usize].translate(self), None);
            store.values[id].address.set(Some(address));
            id
        })
    }

    fn extension(&mut self, index: u32) -> Id<Extension> {
        let store = self.store;
        once(&store.imports.extensions, self.address(index), || {
            store
                .extensions
                .add(self.interface.extensions[index as usize].translate(self))
        })
    }

    fn module(&mut self, address: Address) -> ModuleId {
        self.store.import_module(address)
    }

    fn module_type(&mut self, address: Address) -> ModuleTypeId {
        self.store.import_module_type(address)
    }

    fn cause(&mut self, index: u32) -> CauseId {
        once(&self.store.imports.causes, self.address(index), || {
            let cause = &self.interface.causes[index as usize];
            self.store
                .new_cause(Arc::clone(&cause.diagnostic), cause.is_reported)
        })
    }
}

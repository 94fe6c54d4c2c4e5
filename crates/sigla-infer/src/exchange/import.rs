//! From other units' interfaces to the store, one declaration at a time.

use std::sync::Arc;

use sigla_abbrev::{Ctor, ExportedCtor, ExportedType, Type, deep};
use sigla_resolve::{Namespace, UnitId};
use sigla_syntax::Symbol;
use smallvec::SmallVec;

use super::interface::{Abroad, ExportedBody, ExportedStructure, Interface};
use super::translation::Translation;
use super::{Exchange, Known};
use crate::store::{
    Address, Body, CauseId, Component, Entity, Extension, Here, Id, ModuleId, ModulePath,
    ModulePathOf, ModuleType, ModuleTypeDecl, ModuleTypeId, OtherUnits, Store, Structure, TypeDecl,
    UnitName, ValueId,
};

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
#[derive(Clone, Copy)]
struct Reader<'r> {
    exchange: &'r Exchange<'r>,
    store: &'r Store<'r>,
    unit: UnitId,
    interface: &'r Interface,
}

impl Exchange<'_> {
    #[inline]
    fn reader<'r>(&'r self, store: &'r Store<'r>, unit: UnitId) -> Reader<'r> {
        let interface = self
            .interfaces
            .get(&unit)
            .unwrap_or_else(|| self.load(store, unit));
        Reader {
            exchange: self,
            store,
            unit,
            interface,
        }
    }

    #[cold]
    fn load(&self, store: &Store, unit: UnitId) -> &Interface {
        let interface = self.source.interface(unit);
        store.constructors.add_unit(&interface.constructors);
        self.reaches_cause
            .update(|reaches| reaches || interface.may_reach_cause);
        self.interfaces.insert(unit, interface)
    }
}

impl OtherUnits for Exchange<'_> {
    fn find(&self, name: &str) -> Option<UnitId> {
        self.source.find(name)
    }

    fn name(&self, unit: UnitId) -> UnitName {
        self.source.name(unit)
    }

    fn module(&self, store: &Store, unit: UnitId) -> ModuleId {
        let address = Address { unit, index: 0 };
        once(&self.modules, address, || {
            store.new_imported_module(ModulePath::Unit(unit), address)
        })
    }

    fn decl(&self, store: &Store, unit: UnitId, place: ExportedCtor) -> Option<TypeDecl> {
        let mut reader = self.reader(store, unit);
        Some(reader.interface.decls.get(&place)?.translate(&mut reader))
    }

    fn read_module(&self, store: &Store, module: ModuleId, address: Address) {
        let mut reader = self.reader(store, address.unit);
        let Some(exported) = reader.interface.modules.get(address.index as usize) else {
            return store.finish(module, Body::Broken(None));
        };
        if let Some(instance) = exported.instance {
            store.modules[module].set_instance(instance.translate(&mut reader));
        }
        match reader.body(&exported.body, address) {
            Some(body) => store.finish(module, body),
            None => store.modules[module].leave_unopened(),
        }
    }

    fn components(&self, store: &Store, structure: Address) -> Vec<Component> {
        let mut reader = self.reader(store, structure.unit);
        let Some(exported) = reader.structure(structure.index) else {
            return Vec::new();
        };
        exported
            .components
            .iter()
            .map(|component| component.translate(&mut reader))
            .collect()
    }

    fn lookup(
        &self,
        store: &Store,
        structure: Address,
        namespace: Namespace,
        name: Symbol,
    ) -> Option<Entity> {
        let mut reader = self.reader(store, structure.unit);
        let entity = reader
            .structure(structure.index)?
            .index
            .0
            .lookup(namespace, name)?;
        Some(entity.translate(&mut reader))
    }

    fn candidates(
        &self,
        store: &Store,
        structure: Address,
        namespace: Namespace,
        name: Symbol,
    ) -> SmallVec<[Entity; 2]> {
        let mut reader = self.reader(store, structure.unit);
        let Some(exported) = reader.structure(structure.index) else {
            return SmallVec::new();
        };
        exported
            .index
            .0
            .candidates(namespace, name)
            .map(|entity| entity.translate(&mut reader))
            .collect()
    }
}

impl<'r> Reader<'r> {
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

    /// There is none if the interface has only the name of the module's type.
    fn body(&mut self, exported: &ExportedBody, address: Address) -> Option<Body> {
        Some(match *exported {
            ExportedBody::Unopened => return None,
            ExportedBody::Structure(ref structure) => {
                let incomplete = structure.incomplete.map(|cause| self.cause(cause));
                Body::Structure(Structure::imported(address, incomplete))
            }
            ExportedBody::Functor(param, result) => {
                Body::Functor(param.map(|param| self.module(param)), self.module(result))
            }
            ExportedBody::Abstract(named) => Body::Abstract(self.module_type(named)),
            ExportedBody::Broken(cause) => Body::Broken(cause.map(|cause| self.cause(cause))),
        })
    }

    /// The reader of the interface that has an address.
    fn at(&self, address: Address) -> Self {
        self.exchange.reader(self.store, address.unit)
    }

    fn import_module(mut self, address: Address) -> ModuleId {
        let store = self.store;
        let Some(exported) = self.interface.modules.get(address.index as usize) else {
            return store.new_module(ModulePath::Anonymous, 0);
        };
        let path = exported.path.translate(&mut self);
        // Several units may each have made an application. The first that the store meets stands for
        // all.
        let known = match (exported.path, path) {
            (_, ModulePath::Apply(functor, argument)) => store.known_application(functor, argument),
            (ModulePathOf::Dot(written, _), ModulePath::Dot(outer, name))
                if self.is_replaced(written, outer) =>
            {
                store.derived_submodule(outer, name)
            }
            _ => None,
        };
        if let Some(known) = known {
            return known;
        }
        let module = store.new_imported_module(path, address);
        if let ModulePath::Apply(functor, argument) = path {
            store.record_application(functor, argument, module);
        }
        module
    }

    fn import_module_type(mut self, address: Address) -> ModuleTypeId {
        let store = self.store;
        let Some(exported) = self.interface.module_types.get(address.index as usize) else {
            return store.new_module_type(ModuleTypeDecl {
                name: Symbol::default(),
                home: store.unit_module(self.unit),
                model: None,
                substituted: true,
            });
        };
        let decl = exported.translate(&mut self);
        if self.is_replaced(exported.home, decl.home)
            && let Some(Entity::ModuleType(known)) =
                store.member(decl.home, Namespace::ModuleType, decl.name)
        {
            return known;
        }
        store.module_types.add(ModuleType::new(decl, Some(address)))
    }

    /// Whether the store has components of its own for `module`, in the place of those that this
    /// interface has at `written`. Each unit that opens or applies a module has them.
    fn is_replaced(&self, written: Address, module: ModuleId) -> bool {
        self.store.modules[module].address != Some(written) || written.unit != self.unit
    }
}

impl Translation<Abroad, Here> for Reader<'_> {
    fn ty(&mut self, ty: ExportedType) -> Type {
        let store = self.store;
        self.exchange
            .or_fault(store.types.import_type(&self.interface.types, ty))
            .unwrap_or(store.predefined.unit)
    }

    fn ctor(&mut self, ctor: ExportedCtor) -> Ctor {
        let store = self.store;
        self.exchange
            .or_fault(store.types.import_ctor(&self.interface.types, ctor))
            .unwrap_or(store.predefined.exn)
    }

    #[inline]
    fn value(&mut self, index: u32) -> ValueId {
        let store = self.store;
        let address = self.address(index);
        once(&self.exchange.values, address, || {
            let id = store.new_value(self.interface.values[index as usize].translate(self), None);
            store.values[id].address.set(Some(address));
            id
        })
    }

    fn extension(&mut self, index: u32) -> Id<Extension> {
        let store = self.store;
        once(&self.exchange.extensions, self.address(index), || {
            store
                .extensions
                .add(self.interface.extensions[index as usize].translate(self))
        })
    }

    fn module(&mut self, address: Address) -> ModuleId {
        if address.index == 0 {
            return self.exchange.module(self.store, address.unit);
        }
        once(&self.exchange.modules, address, || {
            self.at(address).import_module(address)
        })
    }

    fn module_type(&mut self, address: Address) -> ModuleTypeId {
        once(&self.exchange.module_types, address, || {
            self.at(address).import_module_type(address)
        })
    }

    fn cause(&mut self, index: u32) -> CauseId {
        once(&self.exchange.causes, self.address(index), || {
            let cause = &self.interface.causes[index as usize];
            self.store
                .new_cause(Arc::clone(&cause.diagnostic), cause.is_reported)
        })
    }
}

//! From a unit's store to its interface.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Declaration, Error, ExportedCtor, ExportedType, Exporter, Shape, Type};
use sigla_constraint::{Purpose, Solver};
use sigla_syntax::Symbol;

use super::Exchange;
use super::interface::{
    Abroad, ExportedBody, ExportedCause, ExportedModule, ExportedStructure, Interface,
};
use super::translation::Translation;
use crate::diagnostic::Code;
use crate::store::{
    Address, Body, Cause, CauseId, ConstructorNames, Extension, Here, Id, Incidental, Module,
    ModuleId, ModuleType, ModuleTypeId, Store, Structure, Value, ValueDecl, ValueDeclOf, ValueId,
};

/// An interface, and what making it has added to the store.
pub(crate) struct Exported {
    pub interface: Interface,
    /// Each weak variable that is still unsolved, and the abstract type that other units see in its
    /// place.
    pub frozen: Vec<(Type, Ctor)>,
}

/// Numbers things in order of first mention. They are written out afterwards, so nothing here
/// recurses.
struct Queue<T> {
    items: Vec<Id<T>>,
    numbers: HashMap<Id<T>, u32>,
}

impl<T> Queue<T> {
    fn new() -> Self {
        Queue {
            items: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    fn number(&mut self, item: Id<T>) -> u32 {
        *self.numbers.entry(item).or_insert_with(|| {
            self.items.push(item);
            self.items.len() as u32 - 1
        })
    }
}

struct Writer<'w, 'u> {
    exchange: &'w Exchange<'u>,
    store: &'w Store<'u>,
    solver: &'w Solver,
    exporter: Exporter<'w>,
    /// These stand for what could not be exported.
    fallback_ctor: ExportedCtor,
    fallback_type: ExportedType,
    /// An error in the unit, which may be why a weak variable is unsolved.
    failure: Option<CauseId>,
    frozen: Vec<(Type, Ctor)>,
    constants: HashMap<Type, Type>,
    values: Queue<Value>,
    extensions: Queue<Extension>,
    modules: Queue<Module>,
    module_types: Queue<ModuleType>,
    causes: Queue<Cause>,
    /// The constructors in its structures that state their results.
    indexed: HashSet<Symbol>,
}

impl Exchange<'_> {
    /// The interface of the store's unit. `failure` is an error in that, if it has one.
    pub fn export(
        &self,
        store: &Store,
        solver: &Solver,
        failure: Option<CauseId>,
    ) -> Result<Exported, Error> {
        let mut exporter = Exporter::new(&store.types, &store.unit.index().to_string());
        let fallback_ctor = exporter.ctor(store.predefined.exn)?;
        let fallback_type = exporter.ty(store.predefined.unit)?;
        let mut writer = Writer {
            exchange: self,
            store,
            solver,
            exporter,
            fallback_ctor,
            fallback_type,
            failure,
            frozen: Vec::new(),
            constants: HashMap::new(),
            values: Queue::new(),
            extensions: Queue::new(),
            modules: Queue::new(),
            module_types: Queue::new(),
            causes: Queue::new(),
            indexed: HashSet::new(),
        };
        // Clients then share the types of the submodules, and can link to their values.
        store.submodules(store.root);
        writer.modules.number(store.root);
        Ok(writer.write())
    }
}

impl Writer<'_, '_> {
    fn write(mut self) -> Exported {
        let store = self.store;
        let mut values = Vec::new();
        let mut extensions = Vec::new();
        let mut modules = Vec::new();
        let mut module_types = Vec::new();
        let mut decls = HashMap::new();
        let mut ctors = 0;
        loop {
            if let Some(&id) = self.modules.items.get(modules.len()) {
                modules.push(self.write_module(id, modules.len() as u32));
            } else if let Some(&id) = self.values.items.get(values.len()) {
                values.push(self.write_value(id, values.len() as u32));
            } else if let Some(&id) = self.extensions.items.get(extensions.len()) {
                extensions.push(store.extensions[id].translate(&mut self));
            } else if let Some(&id) = self.module_types.items.get(module_types.len()) {
                module_types.push(store.module_type(id).translate(&mut self));
            } else if let Some(&(ctor, place)) = self.exporter.defined().get(ctors) {
                ctors += 1;
                if let Some(decl) = store.decl(ctor) {
                    decls.insert(place, decl.translate(&mut self));
                }
            } else {
                break;
            }
        }
        store.share_exported_applications(&self.modules.items);
        let may_reach_cause = !self.causes.items.is_empty() || self.exchange.reaches_cause.get();
        let causes = self.causes.items.iter().map(|&id| &store.causes[id]);
        let causes = causes
            .map(|cause| ExportedCause {
                diagnostic: Arc::clone(&cause.diagnostic),
                // Each file lists what is unknown to it.
                is_reported: cause.is_reported.get() && cause.diagnostic.code != Code::Unknown,
            })
            .collect();
        let types = Arc::new(self.exporter.finish());
        Exported {
            interface: Interface {
                types,
                decls,
                values,
                extensions,
                modules,
                module_types,
                causes,
                constructors: ConstructorNames {
                    indexed: self.indexed,
                    lists: store.constructors.other_lists(),
                },
                may_reach_cause,
            },
            frozen: self.frozen,
        }
    }

    fn write_module(&mut self, id: ModuleId, index: u32) -> ExportedModule {
        let module = &self.store.modules[id];
        module.exported_at.set(Some(self.address(index)));
        let body = match module.made_body() {
            None if module.known_instance().is_some() => ExportedBody::Unopened,
            Some(Body::Structure(structure)) => {
                ExportedBody::Structure(self.write_structure(structure))
            }
            Some(&Body::Functor(param, result)) => {
                ExportedBody::Functor(param.map(|param| self.module(param)), self.module(result))
            }
            Some(&Body::Abstract(named)) => ExportedBody::Abstract(self.module_type(named)),
            Some(&Body::Broken(Some(cause))) => ExportedBody::Broken(Some(self.cause(cause))),
            Some(Body::Broken(None)) | None => {
                ExportedBody::Broken(self.failure.map(|cause| self.cause(cause)))
            }
        };
        ExportedModule {
            instance: module
                .known_instance()
                .map(|instance| instance.translate(self)),
            path: module.path.translate(self),
            body,
        }
    }

    fn write_structure(&mut self, structure: &Structure) -> ExportedStructure {
        let store = self.store;
        let count = store.components(structure).len();
        let mut components = Vec::with_capacity(count);
        let mut index = sigla_resolve::Shape::with_capacity(count);
        for &component in store.components(structure) {
            components.push(component.translate(self));
            store.names_of(component, |namespace, name, entity| {
                if store.is_indexed(entity) {
                    self.indexed.insert(name);
                }
                index.export(namespace, name, entity.translate(self))
            });
        }
        let incomplete = structure.incomplete.map(|cause| self.cause(cause));
        ExportedStructure {
            components,
            index: Incidental(index),
            incomplete,
        }
    }

    fn write_value(&mut self, id: ValueId, index: u32) -> ValueDeclOf<Abroad> {
        let store = self.store;
        let value = &store.values[id];
        if value.address.get().is_none() {
            value.address.set(Some(self.address(index)));
        }
        // A weak variable with a bound becomes that bound, as it does in the unit's own code.
        let mut decl = ValueDecl {
            scheme: self.solver.resolve(value.decl.scheme, Purpose::Elaborate),
            ..value.decl.clone()
        };
        if store.types.has_vars(decl.scheme) {
            match self.failure {
                None => decl.scheme = self.freeze(decl.scheme),
                Some(cause) => {
                    decl.scheme = store.types.param(0);
                    decl.doubt = Some(cause);
                }
            }
        }
        decl.translate(self)
    }

    /// A weak variable stays in its unit. To the others it is a type of its own.
    fn freeze(&mut self, scheme: Type) -> Type {
        let types = &self.store.types;
        types.rewrite(scheme, &mut |part| match types.shape(part) {
            Shape::Var(_) => Some(*self.constants.entry(part).or_insert_with(|| {
                let name = format!("'_weak{}", self.frozen.len() + 1);
                let ctor = types.declare(Declaration::sorted(&name, [], types.sort(part)));
                self.frozen.push((part, ctor));
                types.generic(ctor)
            })),
            _ => (!types.has_vars(part)).then_some(part),
        })
    }

    fn address(&self, index: u32) -> Address {
        Address {
            unit: self.store.unit,
            index,
        }
    }
}

impl Translation<Here, Abroad> for Writer<'_, '_> {
    fn ty(&mut self, ty: Type) -> ExportedType {
        let exported = self.exporter.ty(ty);
        self.exchange
            .or_fault(exported)
            .unwrap_or(self.fallback_type)
    }

    fn ctor(&mut self, ctor: Ctor) -> ExportedCtor {
        let exported = self.exporter.ctor(ctor);
        self.exchange
            .or_fault(exported)
            .unwrap_or(self.fallback_ctor)
    }

    fn value(&mut self, value: ValueId) -> u32 {
        self.values.number(value)
    }

    fn extension(&mut self, extension: Id<Extension>) -> u32 {
        self.extensions.number(extension)
    }

    fn module(&mut self, module: ModuleId) -> Address {
        self.store.modules[module].address.unwrap_or_else(|| {
            let index = self.modules.number(module);
            self.address(index)
        })
    }

    fn module_type(&mut self, named: ModuleTypeId) -> Address {
        let known = &self.store.module_types[named].address;
        let address = known.get().unwrap_or_else(|| {
            let index = self.module_types.number(named);
            self.address(index)
        });
        known.set(Some(address));
        address
    }

    fn cause(&mut self, cause: CauseId) -> u32 {
        self.causes.number(cause)
    }
}

//! The types of a module, as one structure: its *shape*.
//!
//! A shape has what the module's own signature leaves open: the types that are no abbreviations, the
//! abstract module types, and the shapes of the submodules. A functor's is a function, unless it is generative. The argument
//! of that is always the shape of a view, which has just the components of the parameter.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Class, Ctor, deep};
use sigla_systemf::{Con, Declaration, Name, Ty, TyVar};

use super::Elaborator;
use super::linker::ConKey;
use super::module_types::{Forward, Named};
use super::origins::Source;
use super::signatures::Part;
use crate::copies::Mode;
use crate::store::{
    Body, Entity, Instance, ModuleId, ModulePath, ModuleTypeId, Origin, Structure, TypeLabel,
};

#[derive(Default)]
pub(super) struct Shapes {
    known: RefCell<HashMap<ModuleId, Ty>>,
    /// The models and functors' results that stand for any module of their type.
    described: RefCell<HashSet<ModuleId>>,
    /// That of a module as a named type shows it.
    viewed: RefCell<HashMap<(ModuleId, ModuleTypeId), Ty>>,
    /// For an application, a view of its argument that matching has made.
    pub views: RefCell<HashMap<ModuleId, ModuleId>>,
    pub variables: RefCell<HashMap<ModuleId, TyVar>>,
    pub named: RefCell<HashMap<ModuleId, Named>>,
    /// The models of the module types that are being made.
    pub unfinished: RefCell<HashMap<ModuleId, Forward>>,
    /// The imported modules and abstract module types whose constructors are yet to be declared.
    pub undeclared: RefCell<Vec<(Con, Part)>>,
}

impl Shapes {
    pub fn is_described(&self, module: ModuleId) -> bool {
        self.described.borrow().contains(&module)
    }

    /// Says that the module's types are the components of `shape`.
    pub fn describe(&self, module: ModuleId, shape: Ty) {
        self.described.borrow_mut().insert(module);
        self.known.borrow_mut().insert(module, shape);
    }
}

impl Elaborator<'_> {
    /// What a type of an opaque module is, if it is no abbreviation.
    pub(super) fn selection(&self, ctor: Ctor) -> Option<Ty> {
        let store = self.store;
        if !self.is_open_type(ctor) || self.source(store.decl(ctor)?.home?) != Source::Opaque {
            return None;
        }
        let (home, label) = store.label_of(ctor)?;
        let (shape, label) = (self.shape(home), self.type_label(label));
        Some(self.types().select(shape, label))
    }

    pub(super) fn type_label(&self, label: TypeLabel) -> Name {
        let store = self.store;
        let text = match label {
            TypeLabel::Named(name) => return self.name(name),
            TypeLabel::Row(name) => format!("{}.row", store.text(name)),
            TypeLabel::Inline { owner, constructor } => {
                format!(
                    "{}.{}",
                    owner.map_or("type", |owner| store.text(owner)),
                    store.text(constructor)
                )
            }
        };
        self.program().name(&text)
    }

    fn is_open_type(&self, ctor: Ctor) -> bool {
        self.store.types.class(ctor) == Class::Primitive && self.stands_for(ctor).is_none()
    }

    /// The types of a structure that its shape has.
    pub(super) fn open_types(&self, structure: &Structure) -> Vec<(TypeLabel, Ctor)> {
        let store = self.store;
        let mut types = store.labelled_types(&store.visible(structure));
        types.retain(|&(_, ctor)| self.is_open_type(ctor));
        types
    }

    pub(super) fn shape(&self, module: ModuleId) -> Ty {
        if let Some(&known) = self.shapes.known.borrow().get(&module) {
            return known;
        }
        let shape = deep(|| match self.store.modules[module].address {
            Some(address) if self.is_whole_import(module) => {
                let con = self.keyed_con(ConKey::Module(address), || self.module_name(module));
                self.shapes
                    .undeclared
                    .borrow_mut()
                    .push((con, Part::Module(module)));
                self.con(con, &[])
            }
            _ => self.own_shape(module),
        });
        self.shapes.known.borrow_mut().insert(module, shape);
        shape
    }

    pub(super) fn own_shape(&self, module: ModuleId) -> Ty {
        let store = self.store;
        if let Some(Instance {
            named,
            equal_to: Some(twin),
        }) = store.instance(module)
        {
            return self.shape_as(twin, named);
        }
        match self.source(module) {
            Source::Same(other) => self.shape(other),
            Source::Sealed(other) => self.view_shape(module, other),
            Source::Opaque => self.opaque_shape(module),
            Source::Concrete => match *store.body(module) {
                Body::Structure(ref structure) => self.structure_shape(structure),
                Body::Functor(Some(param), result) => self.function_shape(param, result),
                Body::Functor(None, _) | Body::Abstract(_) | Body::Broken(_) => {
                    self.types().structure(Vec::new())
                }
            },
        }
    }

    fn opaque_shape(&self, module: ModuleId) -> Ty {
        let store = self.store;
        let (functor, view) = match (
            store.modules[module].origin.get(),
            store.modules[module].path,
        ) {
            (Origin::Applied(functor, view), _) => (functor, view),
            (_, ModulePath::Apply(functor, argument)) => {
                let known = self.shapes.views.borrow().get(&module).copied();
                match (known, store.body(functor)) {
                    (None, &Body::Functor(Some(param), _)) => {
                        (functor, Some(self.copier.view(argument, param)))
                    }
                    _ => (functor, known),
                }
            }
            (_, ModulePath::Dot(outer, name)) => {
                let (outer, label) = (self.shape(outer), self.name(name));
                return self.types().select(outer, label);
            }
            _ => {
                let var = self.parameter(module);
                return self.types().var(var);
            }
        };
        let function = self.shape(functor);
        let argument = view.map(|view| self.shape(view));
        self.types().apply(function, argument.as_slice())
    }

    /// The shape of a module, as a named type shows it.
    fn shape_as(&self, actual: ModuleId, named: ModuleTypeId) -> Ty {
        let store = self.store;
        let view = store.new_module(ModulePath::Anonymous, store.modules[actual].scope);
        self.copier.instantiate_module_type(named, view);
        store.modules[view].origin.set(Origin::Sealed(actual));
        self.shape(view)
    }

    fn view_shape(&self, view: ModuleId, actual: ModuleId) -> Ty {
        let store = self.store;
        let Some(named) = store
            .declared_type(view)
            .map(|named| self.defined_type(named))
        else {
            return self.open_view(view, actual);
        };
        let own = store
            .instance(actual)
            .map(|own| self.defined_type(own.named));
        if own
            .is_some_and(|own| own == named || store.is_huge(named) && store.are_alike(own, named))
        {
            return self.shape(actual);
        }
        if let Some(&known) = self.shapes.viewed.borrow().get(&(actual, named)) {
            return known;
        }
        let shape = match (store.body(view), store.module_type(named).model) {
            (Body::Abstract(_), Some(_)) => self.shape_as(actual, named),
            _ => self.open_view(view, actual),
        };
        self.shapes
            .viewed
            .borrow_mut()
            .insert((actual, named), shape);
        shape
    }

    fn open_view(&self, view: ModuleId, actual: ModuleId) -> Ty {
        let store = self.store;
        if let Body::Structure(structure) = store.body(view) {
            return self.structure_shape(structure);
        }
        // The view's own parameter and result may yet have to stand for any modules of their types.
        let copy = store.new_module(ModulePath::Anonymous, store.modules[view].scope);
        self.copier.copy(view, copy, Mode::Fresh);
        let Body::Functor(Some(param), result) = *store.body(copy) else {
            return self.shape(actual);
        };
        if let Some(applied) = self.copier.application(actual, param) {
            store.modules[result].origin.set(Origin::Sealed(applied));
        }
        self.function_shape(param, result)
    }

    fn function_shape(&self, param: ModuleId, result: ModuleId) -> Ty {
        let (var, body) = (self.parameter(param), self.shape(result));
        self.types().lambda(var, body)
    }

    fn structure_shape(&self, structure: &Structure) -> Ty {
        let store = self.store;
        let mut components = Vec::new();
        for (label, ctor) in self.open_types(structure) {
            components.push((self.type_label(label), self.constructor(ctor)));
        }
        for component in store.visible(structure) {
            match component.entity {
                Entity::Module(inner) => {
                    components.push((self.name(component.name), self.shape(inner)))
                }
                Entity::ModuleType(named) if store.module_type(named).model.is_none() => {
                    let [kind, values] = self.module_type_labels(component.name);
                    components.push((kind, self.named_kind(named)));
                    components.push((values, self.named_values(named)));
                }
                _ => {}
            }
        }
        self.types().structure(components)
    }

    /// A constructor, as a function of its parameters.
    fn constructor(&self, ctor: Ctor) -> Ty {
        if self
            .store
            .decl(ctor)
            .is_some_and(|decl| decl.repr.names().next().is_some())
        {
            self.inspects(ctor);
        }
        let params = self.sorted_params(ctor);
        let args: Vec<Ty> = params
            .iter()
            .map(|&param| self.types().var(param))
            .collect();
        let mut ty = self.lower_application(ctor, &args);
        for &param in params.iter().rev() {
            ty = self.types().lambda(param, ty);
        }
        ty
    }

    /// Declares the constructors that stand for imported modules and abstract module types. The unit
    /// that defines one says what it is.
    pub(super) fn declare_modules(&self) {
        while let Some((con, part)) = { self.shapes.undeclared.borrow_mut().pop() } {
            if self.is_declared(con) {
                continue;
            }
            // Its kind may mention it.
            self.declare(con, Vec::new(), Declaration::Abstract(Vec::new()));
            let kind = match part {
                Part::Module(module) => self.kind(module),
                Part::Kind => self.types().sort(sigla_systemf::Sort::Kind),
                Part::Values(named) => self.values_kind(self.named_kind(named)),
            };
            self.declare(con, Vec::new(), Declaration::Opaque(kind));
        }
    }
}

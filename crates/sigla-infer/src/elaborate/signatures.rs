//! A module type is two things in System F: the kind of a module's [shape](super::shapes), and the
//! type of its values, which mentions that shape.

use sigla_abbrev::{self as engine, Ctor, deep};
use sigla_systemf::{Binder, Declaration, Sort, Ty, TyVar, Variance};

use super::Elaborator;
use crate::store::{Body, Entity, Instance, ModuleId, ModuleTypeId, Repr, Structure, TypeDecl};

/// What a constructor without a definition stands for.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Module(ModuleId),
    Kind,
    Values(ModuleTypeId),
}

impl Elaborator<'_> {
    /// The variable for the shape of a functor's parameter.
    pub(super) fn parameter(&self, param: ModuleId) -> TyVar {
        if let Some(&known) = self.shapes.variables.borrow().get(&param) {
            return known;
        }
        let var = self.stand_for(param);
        self.shapes.variables.borrow_mut().insert(param, var);
        let kind = self.kind(param);
        self.types().set_kind(var, kind);
        var
    }

    pub(super) fn stand_for(&self, module: ModuleId) -> TyVar {
        let var = self.types().new_var();
        let shape = self.types().var(var);
        self.describe(module, shape);
        var
    }

    /// A module whose types all equal another's has nothing to select, and takes that one's shape.
    fn describe(&self, module: ModuleId, shape: Ty) {
        if self
            .store
            .instance(module)
            .is_none_or(|instance| instance.equal_to.is_none())
        {
            self.shapes.describe(module, shape);
        }
    }

    /// The kind of an opaque module's shape.
    pub(super) fn kind(&self, module: ModuleId) -> Ty {
        let store = self.store;
        deep(|| match store.instance(module) {
            Some(Instance {
                named,
                equal_to: None,
            }) => self.named_kind(named),
            Some(_) => self.empty_signature(),
            None => match *store.body(module) {
                Body::Structure(ref structure) => self.signature(module, structure),
                Body::Functor(Some(param), result) => {
                    let var = self.open_functor(module, param, result);
                    let kind = self.kind(result);
                    self.types().operator(var, Variance::Invariant, kind)
                }
                Body::Abstract(named) => self.named_kind(named),
                Body::Functor(None, _) | Body::Broken(_) => self.empty_signature(),
            },
        })
    }

    pub(super) fn empty_signature(&self) -> Ty {
        let this = self.types().new_var();
        self.types().signature(this, Vec::new())
    }

    /// Makes the result of an opaque functor its application to the parameter's variable.
    fn open_functor(&self, functor: ModuleId, param: ModuleId, result: ModuleId) -> TyVar {
        let (function, var) = (self.shape(functor), self.parameter(param));
        let argument = self.types().var(var);
        let applied = self.types().apply(function, &[argument]);
        self.describe(result, applied);
        self.name_after(result, functor);
        var
    }

    fn signature(&self, module: ModuleId, structure: &Structure) -> Ty {
        let store = self.store;
        let shape = self.shape(module);
        let mut components = Vec::new();
        for (label, ctor) in self.open_types(structure) {
            let declaration = match store.decl(ctor) {
                // Nothing makes a tag of a private type, so it may hide some of its variance.
                Some(TypeDecl {
                    repr: Repr::Open,
                    private: true,
                    ..
                }) => Declaration::Abstract(Vec::new()),
                _ => self.representation(ctor),
            };
            let kind = self.constructor_kind(ctor, &declaration);
            components.push((self.type_label(label), kind));
        }
        for component in store.visible(structure) {
            match component.entity {
                Entity::Module(inner) => {
                    components.push((self.name(component.name), self.kind(inner)))
                }
                Entity::ModuleType(named) if store.module_type(named).model.is_none() => {
                    let [kind, values] = self.module_type_labels(component.name);
                    components.push((kind, self.types().sort(Sort::Kind)));
                    components.push((values, self.values_kind(self.named_kind(named))));
                }
                _ => {}
            }
        }
        let mut types = self.types();
        let var = types.new_var();
        let this = types.var(var);
        for (_, kind) in &mut components {
            *kind = types.replace(*kind, &[(shape, this)]);
        }
        types.signature(var, components)
    }

    /// New variables for the parameters of a constructor. Those for rows have that kind.
    pub(super) fn sorted_params(&self, ctor: Ctor) -> Vec<TyVar> {
        let sorts = self
            .store
            .types
            .param_sorts(ctor)
            .skip(self.dropped_params(ctor));
        let mut types = self.types();
        let mut params = Vec::new();
        for sort in sorts {
            let param = *params.push_mut(types.new_var());
            if sort != engine::Sort::TYPE {
                let row = types.sort(Sort::Row);
                types.set_kind(param, row);
            }
        }
        params
    }

    /// The kind of the constructors that have the parameters of this one, and are declared so.
    pub(super) fn constructor_kind(&self, ctor: Ctor, declaration: &Declaration) -> Ty {
        let (written, params) = (self.own_params(ctor), self.sorted_params(ctor));
        let variances = self.variances(ctor);
        if let (Declaration::Abstract(_), Some(decl)) = (declaration, self.store.decl(ctor))
            && self.dropped_params(ctor) == 0
        {
            for (&param, stated) in params.iter().zip(decl.params.iter()) {
                if stated.injective {
                    let injective = self.types().sort(Sort::Injective);
                    self.types().set_kind(param, injective);
                }
            }
        }
        let mut types = self.types();
        let args: Vec<Ty> = params.iter().map(|&param| types.var(param)).collect();
        let described = types.described(declaration);
        let mut kind = types.substitute(described, &written, &args);
        for (param, variance) in params.into_iter().zip(variances).rev() {
            kind = types.operator(param, variance, kind);
        }
        kind
    }

    /// The kind of the functions from the shapes of a kind to types.
    pub(super) fn values_kind(&self, kind: Ty) -> Ty {
        let mut types = self.types();
        let (var, result) = (types.new_var(), types.sort(Sort::Type));
        types.set_kind(var, kind);
        types.operator(var, Variance::Invariant, result)
    }

    /// The type of an opaque module's values.
    pub(super) fn values_type(&self, module: ModuleId) -> Ty {
        let by_name = |named| {
            let (function, shape) = (self.named_values(named), self.shape(module));
            self.types().apply(function, &[shape])
        };
        deep(|| match self.store.instance(module) {
            Some(instance) => by_name(instance.named),
            None => match *self.store.body(module) {
                Body::Abstract(named) => by_name(named),
                Body::Structure(ref structure) => self.record_type(structure),
                Body::Functor(param, result) => self.functor_type(module, param, result),
                Body::Broken(_) => self.types().module(Vec::new()),
            },
        })
    }

    fn record_type(&self, structure: &Structure) -> Ty {
        let store = self.store;
        let mut fields = Vec::new();
        for component in store.visible(structure) {
            let ty = match component.entity {
                Entity::Module(inner) => self.values_type(inner),
                entity if let Some(id) = store.value_in(entity) => {
                    self.lower_scheme(store.value(id).scheme, &|_| true)
                }
                _ => continue,
            };
            fields.push((self.field_label(component.namespace, component.name), ty));
        }
        self.types().module(fields)
    }

    fn functor_type(&self, functor: ModuleId, param: Option<ModuleId>, result: ModuleId) -> Ty {
        let var = param.map(|param| self.open_functor(functor, param, result));
        let takes = self.argument_type(param);
        let gives = match param {
            Some(_) => self.values_type(result),
            None => self.package_like(result),
        };
        let arrow = self.types().arrow(takes, gives);
        self.types()
            .forall(var.map(|var| Binder::new(var, None)).as_slice(), arrow)
    }
}

//! A named module type keeps its name in System F, and each of its two halves is made once.

use sigla_resolve::Namespace;
use sigla_syntax::Symbol;
use sigla_systemf::{Con, Declaration, Name, Ty, TyVar};

use super::Elaborator;
use super::linker::ConKey;
use super::origins::Source;
use super::signatures::Part;
use crate::store::{Address, Entity, ModuleId, ModuleTypeId};

/// A defined module type.
#[derive(Clone, Copy)]
pub(super) struct Named {
    /// It stands for the shape of the model.
    var: TyVar,
    kind: Ty,
    /// The function from a shape to the type of the values, once it has been needed.
    values: Option<Ty>,
}

/// In a recursive module, a module type may mention packages of itself. These stand for its halves there.
#[derive(Default)]
pub(super) struct Forward {
    kind: Option<Con>,
    values: Option<Con>,
}

impl Elaborator<'_> {
    /// The components of a shape that stand for an abstract module type.
    pub(super) fn module_type_labels(&self, name: Symbol) -> [Name; 2] {
        ["kind", "values"].map(|part| {
            self.program()
                .name(&format!("{}.{part}", self.store.text(name)))
        })
    }

    /// The module type that gives this one its meaning, through every signature that hides it.
    pub(super) fn defined_type(&self, mut named: ModuleTypeId) -> ModuleTypeId {
        let store = self.store;
        loop {
            named = store.canonical(named);
            let entry = &store.module_types[named];
            named = match (entry.same_as.get(), self.source(entry.decl.home)) {
                _ if entry.decl.model.is_some() => return named,
                (Some(moved), _) => moved,
                (_, Source::Same(inner) | Source::Sealed(inner))
                    if let Some(Entity::ModuleType(hidden)) =
                        store.member(inner, Namespace::ModuleType, entry.decl.name)
                        && hidden != named =>
                {
                    hidden
                }
                _ => return named,
            };
        }
    }

    pub(super) fn named_kind(&self, named: ModuleTypeId) -> Ty {
        let named = self.defined_type(named);
        match self.store.module_type(named).model {
            Some(model)
                if !self.shapes.named.borrow().contains_key(&model)
                    && let Some(forward) =
                        self.forward(named, model, "", |forward| &mut forward.kind) =>
            {
                forward
            }
            Some(model) => self.model(named, model).kind,
            None => self.abstract_part(named, Part::Kind),
        }
    }

    /// The function from a shape to the type of the values.
    pub(super) fn named_values(&self, named: ModuleTypeId) -> Ty {
        let named = self.defined_type(named);
        let Some(model) = self.store.module_type(named).model else {
            return self.abstract_part(named, Part::Values(named));
        };
        if let Some(forward) = self.forward(named, model, ".values", |forward| &mut forward.values)
        {
            return forward;
        }
        let known = self.model(named, model);
        if let Some(values) = known.values {
            return values;
        }
        self.shapes
            .unfinished
            .borrow_mut()
            .insert(model, Forward::default());
        let body = self.values_type(model);
        let function = self.types().lambda(known.var, body);
        let values = self.with_name(named, ".values", ConKey::Values, function);
        self.shapes.named.borrow_mut().insert(
            model,
            Named {
                values: Some(values),
                ..known
            },
        );
        self.finish_forward(named, model);
        values
    }

    /// A constructor for half of a module type, if that is being made.
    fn forward(
        &self,
        named: ModuleTypeId,
        model: ModuleId,
        suffix: &str,
        half: fn(&mut Forward) -> &mut Option<Con>,
    ) -> Option<Ty> {
        let mut unfinished = self.shapes.unfinished.borrow_mut();
        let con = half(unfinished.get_mut(&model)?).get_or_insert_with(|| {
            let name = self.module_type_name(named, suffix);
            self.program().new_con(&name)
        });
        Some(self.con(*con, &[]))
    }

    fn finish_forward(&self, named: ModuleTypeId, model: ModuleId) {
        let forward = self
            .shapes
            .unfinished
            .borrow_mut()
            .remove(&model)
            .unwrap_or_default();
        if let Some(con) = forward.kind {
            self.declare(con, Vec::new(), Declaration::Alias(self.named_kind(named)));
        }
        if let Some(con) = forward.values {
            self.declare(
                con,
                Vec::new(),
                Declaration::Alias(self.named_values(named)),
            );
        }
    }

    fn model(&self, named: ModuleTypeId, model: ModuleId) -> Named {
        if let Some(&known) = self.shapes.named.borrow().get(&model) {
            return known;
        }
        self.shapes
            .unfinished
            .borrow_mut()
            .insert(model, Forward::default());
        let var = self.stand_for(model);
        let kind = self.with_name(named, "", ConKey::Kind, self.kind(model));
        self.types().set_kind(var, kind);
        let known = Named {
            var,
            kind,
            values: None,
        };
        self.shapes.named.borrow_mut().insert(model, known);
        self.finish_forward(named, model);
        self.shapes.named.borrow()[&model]
    }

    fn module_type_name(&self, named: ModuleTypeId, suffix: &str) -> String {
        let decl = self.store.module_type(named);
        self.qualified(Some(decl.home), decl.name) + suffix
    }

    /// An abbreviation for half of a module type, unless that depends on some variable.
    fn with_name(
        &self,
        named: ModuleTypeId,
        suffix: &str,
        key: fn(Address) -> ConKey,
        ty: Ty,
    ) -> Ty {
        if !self.types().is_closed(ty) {
            return ty;
        }
        let name = self.module_type_name(named, suffix);
        let con = match self.store.module_types[named].address.get() {
            Some(address) => self.keyed_con(key(address), || name),
            None => self.program().new_con(&name),
        };
        if !self.is_declared(con) {
            self.declare(con, Vec::new(), Declaration::Alias(ty));
        }
        self.con(con, &[])
    }

    /// Half of a module type that nothing in this unit defines.
    fn abstract_part(&self, named: ModuleTypeId, part: Part) -> Ty {
        let store = self.store;
        let decl = store.module_type(named);
        let [kind, values] = self.module_type_labels(decl.name);
        let (label, suffix, key): (_, _, fn(Address) -> ConKey) = match part {
            Part::Kind => (kind, "", ConKey::Kind),
            _ => (values, ".values", ConKey::Values),
        };
        if self.source(decl.home) == Source::Opaque {
            let shape = self.shape(decl.home);
            return self.types().select(shape, label);
        }
        match store.module_types[named].address.get() {
            Some(address) if store.modules[decl.home].address.is_some() => {
                let con = self.keyed_con(key(address), || self.module_type_name(named, suffix));
                self.shapes.undeclared.borrow_mut().push((con, part));
                self.con(con, &[])
            }
            // No module has a type that its own structure leaves abstract, so any will do.
            _ if matches!(part, Part::Kind) => self.empty_signature(),
            _ => {
                let kind = self.empty_signature();
                let mut types = self.types();
                let (var, nothing) = (types.new_var(), types.module(Vec::new()));
                types.set_kind(var, kind);
                types.lambda(var, nothing)
            }
        }
    }

    /// Tells later files what an abstract module type of the unit is.
    pub(super) fn link_module_type(&self, named: ModuleTypeId) {
        let entry = &self.store.module_types[named];
        let (None, Some(address)) = (entry.decl.model, entry.address.get()) else {
            return;
        };
        let halves = [
            (ConKey::Kind(address), "", self.named_kind(named)),
            (ConKey::Values(address), ".values", self.named_values(named)),
        ];
        for (key, suffix, ty) in halves {
            let con = self.keyed_con(key, || self.module_type_name(named, suffix));
            self.declare(con, Vec::new(), Declaration::Alias(ty));
        }
    }
}

//! What to say of a component that is missing or has another type, and which others then cannot be
//! judged.

use sigla_abbrev::{Ctor, Shape, Type};
use sigla_resolve::nearest;

use super::modules::Walk;
use super::problems::{Problem, noun, place_of};
use crate::diagnostic::{Kinship, Remedy};
use crate::store::{Component, Entity, ModuleId, ModulePath, Structure};

impl Walk<'_> {
    pub(super) fn other_type(&self, own: Type, required: Type) -> Problem {
        let (store, printer) = (self.store, self.matching.printer);
        let [mut has, mut asks] = printer.show_together([own, required]);
        let mut problem = Problem::default();
        if store.types.has_vars(own) && self.judge.is_instance(required, own) {
            has = printer.show_weak(own);
            asks = printer.show(required);
            problem.notes.push("a weak variable stands for one type that is not known yet: the value is computed, and so is not polymorphic".into());
            if !store.arrows(own).params.is_empty() {
                problem
                    .notes
                    .push("a function that is written with its parameter is polymorphic".into());
                problem.remedies.push(Remedy::Parameter);
            }
        } else if let Some(part) = self.matching.matcher.wording.differing_part(required, own) {
            problem.notes.push(part);
        } else if self.judge.is_instance(own, required) {
            problem
                .notes
                .push("the definition is less general than the signature says".into());
        }
        problem.message = format!("the type is `{has}`, but `{asks}` is required");
        problem.own.says = format!("this is `{has}`");
        problem.required.says = format!("required as `{asks}`");
        problem
    }

    pub(super) fn missing(
        &mut self,
        has: &Structure,
        asks: &Structure,
        wanted: Component,
    ) -> Problem {
        let store = self.store;
        self.problems += 1;
        self.lost.insert(wanted.entity);
        let name = store.text(wanted.name);
        let mut problem = Problem::new(format!(
            "the {} `{name}` is missing",
            noun(wanted.namespace)
        ));
        problem.required.place = place_of(store, wanted);
        problem.required.says = "required here, but missing".into();
        let is_spare = |own: &&Component| {
            own.namespace == wanted.namespace
                && store.lookup(asks, own.namespace, own.name).is_none()
        };
        let spare = store.components(has).iter().filter(is_spare);
        let near = nearest(
            name,
            spare.clone().map(|own| store.text(own.name).to_string()),
        );
        if let Some(own) = spare.into_iter().find(|own| {
            near.first()
                .is_some_and(|near| near == store.text(own.name))
        }) {
            problem.own.place = place_of(store, *own);
            problem.own.says = format!("is this meant to be `{name}`?");
            problem
                .remedies
                .push(Remedy::rename(name, Kinship::Spelling));
        }
        problem
    }

    /// Whether a component of the signature mentions one that the module has nothing for. Whatever
    /// differs in it then follows from that.
    pub(super) fn needs_lost(&self, wanted: Entity) -> bool {
        let store = self.store;
        let is_lost =
            |part| matches!(store.types.shape(part), Shape::Apply(ctor, _) if self.is_lost(ctor));
        let has_lost = |ty: Type| store.has_part(ty, is_lost);
        match wanted {
            Entity::Value(_) | Entity::Extension(_) => store
                .value_in(wanted)
                .is_none_or(|id| has_lost(store.value(id).scheme)),
            Entity::Type(ctor) => store.decl(ctor).is_some_and(|decl| {
                let payloads = decl.constructors().iter().filter_map(|each| each.payload);
                let fields = decl.fields().iter().map(|field| field.ty);
                payloads.chain(fields).chain(decl.manifest).any(has_lost)
            }),
            Entity::Module(module)
                if store.declared_type(module).is_none() && store.structure(module).is_some() =>
            {
                false
            }
            _ => self
                .lost
                .iter()
                .any(|lost| !matches!(lost, Entity::Value(_) | Entity::Extension(_))),
        }
    }

    fn is_lost(&self, ctor: Ctor) -> bool {
        let outer = |&module: &ModuleId| match self.store.modules[module].path {
            ModulePath::Dot(outer, _) => Some(outer),
            _ => None,
        };
        let mut homes =
            std::iter::successors(self.store.decl(ctor).and_then(|decl| decl.home), outer);
        self.lost.contains(&Entity::Type(ctor))
            || homes.any(|home| self.lost.contains(&Entity::Module(home)))
    }
}

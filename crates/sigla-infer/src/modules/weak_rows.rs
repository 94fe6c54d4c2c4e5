//! All the applications of a functor share its weak variables. The tail of a variant is solved by a
//! whole row, payloads included, so it cannot be shared if those mention the parameter. Such a variant
//! is given just the tags that it lists.

use sigla_abbrev::{Shape, Type};
use sigla_constraint::Purpose;

use super::Site;
use crate::store::{Entity, ModuleId, ModulePath};

impl Site<'_, '_> {
    pub(super) fn close_weak_rows(&self, result: ModuleId) {
        let (store, types) = (self.store, &self.store.types);
        if self.is_local() {
            return;
        }
        for component in store
            .submodules(result)
            .into_iter()
            .flat_map(|module| store.listed_components(module))
        {
            if let Entity::Value(id) = component.entity
                && types.has_vars(store.value(id).scheme)
            {
                types.walk(
                    self.solver.resolve(store.value(id).scheme, Purpose::Show),
                    |part| {
                        self.close_weak_row(part);
                        types.has_vars(part)
                    },
                );
            }
        }
    }

    /// Whether a type mentions one that is not the same in every application.
    fn is_of_functor(&self, ty: Type) -> bool {
        let store = self.store;
        store.has_part(ty, |part| {
            let Shape::Apply(ctor, _) = store.types.shape(part) else {
                return false;
            };
            let home = store.decl(ctor).and_then(|decl| decl.home);
            home.is_some_and(|home| !matches!(store.root_path(home), ModulePath::Unit(_)))
        })
    }

    fn close_weak_row(&self, ty: Type) {
        let (store, types) = (self.store, &self.store.types);
        let Some(mut bounds) = store.tags(ty) else {
            return;
        };
        let is_weak = bounds
            .tail
            .is_some_and(|tail| matches!(types.shape(tail), Shape::Var(_)));
        if !is_weak || !self.is_of_functor(ty) {
            return;
        }
        for tag in &mut bounds.tags {
            tag.is_present = true;
            tag.payloads.truncate(usize::from(!tag.is_bare));
        }
        bounds.is_closed = true;
        let exact = store.variant_type(bounds);
        self.with_rules(|step| {
            let c = step.rules.c;
            _ = c.solve(c.equal(c.constant(ty), c.constant(exact)));
        });
    }
}

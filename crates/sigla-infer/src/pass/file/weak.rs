//! The weak variables that an implementation without an interface would export.

use hashbrown::HashSet;
use sigla_constraint::Purpose;

use super::File;
use crate::diagnostic::Code;
use crate::store::{Body, Entity, ValueId};

impl File<'_> {
    /// Refuses the first value that has one. An annotation there often settles the others.
    pub(super) fn refuse_weak_variables(&self) {
        let store = self.store;
        let scheme = |id: ValueId| self.solver.resolve(store.value(id).scheme, Purpose::Show);
        let is_weak = |&id: &ValueId| {
            store.types.has_vars(store.value(id).scheme) && store.types.has_vars(scheme(id))
        };
        let mut seen = HashSet::new();
        let mut values = Vec::new();
        let mut modules = vec![store.root];
        while let Some(module) = modules.pop() {
            if !seen.insert(module) || store.is_unopened(module) {
                continue;
            }
            match store.body(module) {
                &Body::Functor(_, result) => modules.push(result),
                Body::Structure(structure) => {
                    for component in store.visible(structure) {
                        match component.entity {
                            Entity::Value(id) => values.push(id),
                            Entity::Module(inner) => modules.push(inner),
                            _ => {}
                        }
                    }
                }
                _ => {}
            }
        }
        let span = |id: ValueId| {
            let own = store
                .value(id)
                .place()
                .filter(|place| place.file == self.report.file);
            own.map(|place| place.span).unwrap_or_default()
        };
        let Some(first) = values
            .into_iter()
            .filter(is_weak)
            .min_by_key(|&id| span(id))
        else {
            return;
        };
        let message = format!(
            "the type of `{}`, `{}`, has a variable that cannot be generalised",
            store.text(store.value(first).name),
            self.printer.show(scheme(first))
        );
        let error = self
            .report
            .diagnostic(Code::Polymorphism, span(first), message);
        self.report.report(error.note(
            "other files could use it at different types; annotate it, give it a parameter, or add an .mli",
        ));
    }
}

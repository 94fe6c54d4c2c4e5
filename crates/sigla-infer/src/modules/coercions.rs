//! Matching a module against a signature with the solver's help, which fixes weak variables and
//! gives code.

use sigla_syntax::Span;
use sigla_systemf::PatternKind;

use super::Site;
use crate::matching::{Coercion, Coercions, Matching, Purpose};
use crate::store::ModuleId;

impl Site<'_, '_> {
    /// Makes `signature` the view of `actual` from outside. After an error it still is.
    pub fn seal(&self, actual: ModuleId, signature: ModuleId, span: Span) {
        _ = self.matching(span).check(actual, signature, self.sealing());
    }

    /// Without code, to seal is only to compare.
    pub(super) fn sealing(&self) -> Purpose {
        if self.has_code() {
            Purpose::Seal
        } else {
            Purpose::Compare
        }
    }

    pub(super) fn matching(&self, span: Span) -> Matching<'_> {
        self.names.matcher.at(span, self)
    }
}

impl Coercions for Site<'_, '_> {
    fn coerce(&self, coercion: Coercion) -> bool {
        let (store, f) = (self.store, self.env.elaborator);
        let Coercion {
            actual,
            wanted,
            scheme,
            purpose,
            span,
        } = coercion;
        let is_closed =
            !store.types.has_vars(store.value(actual).scheme) && !store.types.has_vars(scheme);
        if is_closed && purpose != Purpose::Seal {
            return self.names.matcher.coerce(coercion);
        }
        self.with_rules(|step| {
            let rules = step.rules;
            let var = f.new_var(store.value(wanted).name);
            let term = match store.declared_class(scheme) {
                Some(_) => rules.class_coercion(actual, scheme),
                None => rules.env.discipline.coercion(rules, actual, scheme, span),
            };
            let code = term.map(move |term| {
                let ty = f.lower_scheme(store.value(wanted).scheme, &rules.weak());
                vec![f.binding(PatternKind::Var(var, ty), term)]
            });
            let Ok(solved) = step.solve(code, span) else {
                return false;
            };
            if purpose == Purpose::Seal {
                f.bind_value(wanted, var);
                step.emit(solved);
            }
            true
        })
    }

    fn function(
        &self,
        functor: ModuleId,
        param: Option<ModuleId>,
        body: &mut dyn FnMut() -> Option<ModuleId>,
    ) {
        self.emit_function(functor, param, body);
    }

    fn call(&self, functor: ModuleId, view: Option<ModuleId>, result: ModuleId) {
        self.emit_call(functor, view, result);
    }
}

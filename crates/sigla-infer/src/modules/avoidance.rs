//! What a structure or an application leaves of its signature, once some names are out of scope.

use sigla_syntax::Span;

use super::Site;
use super::items::Builder;
use crate::copies::{Hidden, Loss};
use crate::diagnostic::Code;
use crate::store::{Entity, ModuleId, ModulePath};

impl Site<'_, '_> {
    /// Gives the builder's module its body. With `is_sealed` an interface follows, which is matched
    /// against all that the module has.
    pub fn finish(&self, mut builder: Builder, is_sealed: bool) {
        let store = self.store;
        let mut home = builder.home;
        let mut hidden = std::mem::take(&mut builder.hidden);
        if builder.borrowing.is_some() {
            hidden.add_shadowed(&builder.components);
        }
        // Nothing copies the root, but to avoid a name.
        if home != store.root || !hidden.is_empty() {
            self.settle_values(&builder.components);
        }
        // What is unknown may hide nothing after all.
        let is_unknown = |cause| self.report.is_unknown(cause);
        let needs_nothing = hidden.is_empty() || builder.incomplete.is_some_and(is_unknown);
        let (Some(span), false) = (builder.borrowing, needs_nothing) else {
            return store.finish(home, builder.into_body());
        };
        let has_code = !builder.is_signature && !is_sealed;
        let mut whole = store.new_module(ModulePath::Anonymous, store.modules[home].scope);
        if is_sealed {
            std::mem::swap(&mut whole, &mut home);
        }
        store.finish(whole, builder.into_body());
        match self.copier.avoid(hidden, whole, home, has_code).loss {
            Some(loss) => {
                self.report_loss(loss, span, "give its module a name, or do not shadow it")
            }
            None if has_code && self.has_code() => self.seal(whole, home, span),
            None => {}
        }
    }

    /// Gives `home` the signature of an application's result, without the argument that has no name.
    pub(super) fn forget_argument(
        &self,
        argument: ModuleId,
        result: ModuleId,
        home: ModuleId,
        span: Span,
    ) {
        let mut hidden = Hidden::default();
        hidden.add(Entity::Module(argument));
        let avoided = self.copier.avoid(hidden, result, home, true);
        match avoided.loss {
            Some(loss) => self.report_loss(loss, span, "bind the argument to a name first"),
            None if avoided.needs_coercion && self.has_code() => self.seal(result, home, span),
            None => {}
        }
    }

    fn report_loss(&self, Loss { component, needed }: Loss, span: Span, advice: &str) {
        let store = self.store;
        let (what, name, place) = match needed {
            Entity::Type(ctor) if let Some(decl) = store.decl(ctor) => {
                ("type", decl.name, decl.place())
            }
            Entity::ModuleType(named) => ("module type", store.module_type(named).name, None),
            _ => return,
        };
        let message = format!(
            "the {} `{}` needs the {what} `{}`, which has no name outside",
            component.namespace,
            store.text(component.name),
            store.text(name)
        );
        let mut diagnostic = self.report.diagnostic(Code::Module, span, message);
        if let Some(place) = place {
            diagnostic = diagnostic.label(place.file, place.span, "it is defined here");
        }
        self.report.report(diagnostic.note(advice));
    }
}

//! A field or constructor whose type is learnt only after the place that needs it.

use sigla_abbrev::Ctor;
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::Ident;

use super::Wording;
use crate::diagnostic::{Diagnostic, Kinship, Remedy};

#[derive(Clone, Copy)]
pub(crate) struct Member {
    pub namespace: Namespace,
    pub name: Ident,
    /// The phrase whose type would tell which one is meant.
    pub typed: Span,
}

impl Member {
    /// Completes an error at the name, now that it is known to belong to `owner`.
    pub fn learnt_late(
        self,
        wording: Wording,
        owner: Ctor,
        mut diagnostic: Diagnostic,
    ) -> Diagnostic {
        let store = wording.store;
        let name = store.text(self.name.kind);
        let path = wording.printer.type_path(owner);
        let shown = path.as_deref().unwrap_or(store.types.name(owner));
        diagnostic.labels[0].message = format!(
            "`{shown}` has this {}, but the type is not yet known here",
            self.namespace
        );
        diagnostic = diagnostic.note("types are learnt from left to right, and a function's arguments in turn; name the module, or annotate what has the type");
        let Some(path) = path else {
            return diagnostic;
        };
        if let Some((module, _)) = path.rsplit_once('.') {
            let qualified = Remedy::rename(format!("{module}.{name}"), Kinship::Qualified);
            diagnostic = diagnostic.lead(self.name.span, [qualified]);
        }
        let annotation = match store.types.written_arity(owner) {
            0 => path,
            _ => format!("_ {path}"),
        };
        diagnostic.lead(self.typed, [Remedy::Annotate(annotation)])
    }
}

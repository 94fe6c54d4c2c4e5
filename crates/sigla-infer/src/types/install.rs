//! Hands a finished group to the store, and says what is wrong with it.

use sigla_abbrev::{Ctor, Definition, Error};
use sigla_syntax::Span;

use super::Definer;
use crate::diagnostic::{Code, Diagnostic, Remedy};
use crate::errors::found::Fallible;
use crate::errors::worded::listed;
use crate::store::{Role, TypeDecl};

impl Definer<'_> {
    /// A false claim is an error, but leaves the definitions fit for use.
    pub(super) fn install(
        &self,
        group: Vec<(Ctor, TypeDecl)>,
        knots: Vec<(Ctor, Definition)>,
        span: Span,
    ) -> Fallible<()> {
        let store = self.store;
        let ctors: Vec<Ctor> = group.iter().map(|&(ctor, _)| ctor).collect();
        self.judge
            .install(group, knots)
            .map_err(|error| self.report.report(self.ill_formed(&error, span)))?;
        for ctor in ctors {
            let Some(decl) = store.decl(ctor) else {
                continue;
            };
            if decl.role != Role::Inline
                && let Err(message) = self.judge.check_claims(ctor, decl)
            {
                self.report
                    .error(Code::Definition, self.place(ctor, span), message);
            }
            if let Some(analyses) = self.analyses
                && decl.role != Role::Inline
                && !self.report.is_muted()
            {
                analyses
                    .borrow_mut()
                    .push_str(&self.names.printer.describe_definition(ctor, decl));
            }
        }
        Ok(())
    }

    fn place(&self, ctor: Ctor, group: Span) -> Span {
        self.store
            .decl(ctor)
            .and_then(TypeDecl::place)
            .map_or(group, |place| place.span)
    }

    pub fn ill_formed(&self, error: &Error, span: Span) -> Diagnostic {
        let types = &self.store.types;
        let (path, problem, advice) = match error {
            Error::Unproductive(path) => (&path[..], "expands to itself", None),
            Error::Cyclic(path) => (
                &path[..],
                "contains itself",
                Some("only a cycle through an object or a data type is allowed without --rectypes"),
            ),
            Error::Irregular(path) => (
                &path[..],
                "recurs with changing arguments",
                Some("each argument of a recursive use must be the same parameter, or closed"),
            ),
            _ => (&[][..], "", None),
        };
        let mut path: Vec<Ctor> = path
            .iter()
            .copied()
            .filter(|&ctor| !types.is_anonymous(ctor))
            .collect();
        // A constrained type goes through a helper of its own name.
        path.dedup_by_key(|ctor| types.name(*ctor));
        let Some(&first) = path.first() else {
            return self
                .report
                .diagnostic(Code::Definition, span, error.to_string());
        };
        let name = types.name(first);
        let mut message = format!("the abbreviation `{name}` {problem}");
        if path.len() > 1 {
            let others = path[1..].iter().map(|&ctor| types.name(ctor).to_string());
            message += &format!(", through {}", listed(others));
        }
        let place = self.place(first, span);
        let mut diagnostic = self
            .report
            .diagnostic(Code::Definition, place, message)
            .lead(place, [Remedy::Nonrec]);
        for &ctor in path.iter().skip(1).take(4) {
            diagnostic = diagnostic.label(
                self.report.file,
                self.place(ctor, span),
                "through this definition",
            );
        }
        if path.len() == 1 && !matches!(error, Error::Irregular(_)) {
            diagnostic = diagnostic.note(format!("within its own definition, `{name}` means the type being defined; to mean an earlier `{name}`, write `type nonrec`"));
        }
        diagnostic.notes.extend(advice.map(String::from));
        diagnostic
    }
}

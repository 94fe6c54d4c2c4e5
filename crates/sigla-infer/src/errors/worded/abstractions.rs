//! Errors about types that hold only within a scope: existential and locally abstract types, rigid
//! variables, and the equations of GADTs.

use sigla_abbrev::Ctor;
use sigla_syntax::ast::ExprKind as E;

use crate::diagnostic::{Code, Diagnostic, Remedy};
use crate::errors::phrases::Phrase;
use crate::errors::traced::{Conflict, Constructed, Suspect, constructors_around};

impl<'e> Conflict<'e> {
    /// A constant would leave its scope.
    pub(super) fn escape(&self, ctor: Ctor) -> Diagnostic {
        let is_function = |suspect: &&Suspect| {
            matches!(
                suspect.phrase.map(Phrase::kind),
                Some(E::Fun(..) | E::Function(_))
            )
        };
        let blamed = *self
            .suspects
            .iter()
            .find(|suspect| !is_function(suspect))
            .unwrap_or(&self.noticed);
        let mut diagnostic =
            self.wording()
                .conflict(Code::Mismatch, self.mark(blamed), self.failure, false);
        let name = self.store.types.name(ctor);
        if self.add_unpacking(blamed, ctor, &mut diagnostic) {
            diagnostic.labels[0].message = format!("this takes `{name}` out of the case");
        } else if let Some(place) = self.store.decl(ctor).and_then(|decl| decl.place()) {
            diagnostic.labels[0].message =
                format!("this takes `{name}` out of the scope of its module");
            diagnostic =
                diagnostic.label(place.file, place.span, format!("`{name}` is declared here"));
        }
        match blamed
            .phrase
            .and_then(|phrase| phrase.outwards().find_map(Phrase::bound))
        {
            Some(bound) => diagnostic.lead(bound.binding.pattern.span, [Remedy::Parameter]),
            None => diagnostic,
        }
    }

    /// For a clash with a type that stands for any other, or between the cases of a GADT.
    pub(super) fn add_abstract_causes(&self, blamed: Suspect, diagnostic: &mut Diagnostic) {
        let store = self.store;
        let is_rigid = |&ctor: &Ctor| {
            store.decl(ctor).is_none()
                && store.types.arity(ctor) == 0
                && store.types.result_sort(ctor) == sigla_abbrev::Sort::TYPE
        };
        let rigid = self
            .clash(blamed)
            .and_then(|ctors| ctors.into_iter().find(is_rigid));
        if let Some(ctor) = rigid {
            let is_told = self.add_unpacking(blamed, ctor, diagnostic)
                || self.add_refining_case(blamed, diagnostic);
            let name = store.types.name(ctor);
            if !is_told
                && name.starts_with(|first: char| first.is_ascii_lowercase() || first == '\'')
            {
                diagnostic.notes.push(format!(
                    "`{name}` is declared to stand for any type, so the code must work for all"
                ));
            }
        } else if self.is_pattern(blamed.span) && self.refines(blamed.span) {
            diagnostic.notes.push("the cases of a GADT can differ in type only where that is locally abstract, as in `let f : type a. a t -> a = ...`".into());
        }
    }

    /// Marks the pattern that an existential type comes from. Returns whether there is one.
    fn add_unpacking(&self, blamed: Suspect, ctor: Ctor, diagnostic: &mut Diagnostic) -> bool {
        let name = self.store.types.name(ctor);
        let is_named_after = |pattern: &Constructed| {
            let constructor = self.store.text(pattern.path.last().kind);
            name.strip_prefix('$')
                .is_some_and(|rest| rest.starts_with(constructor))
        };
        let Some(pattern) = constructors_around(blamed.phrase)
            .into_iter()
            .find(is_named_after)
        else {
            return false;
        };
        self.add_label(
            diagnostic,
            pattern.span,
            format!("`{name}` is the type that this value hides"),
        );
        true
    }

    /// Marks the innermost pattern around a place that has a GADT's constructor. Returns whether there is one.
    pub(super) fn add_refining_case(&self, blamed: Suspect, diagnostic: &mut Diagnostic) -> bool {
        let mut patterns = constructors_around(blamed.phrase).into_iter();
        let Some((pattern, result)) =
            patterns.find_map(|pattern| Some((pattern, self.stated_result(pattern)?)))
        else {
            return false;
        };
        let message = format!(
            "in this case the value is `{}`",
            self.around.printer.show(result)
        );
        self.add_label(diagnostic, pattern.span, message);
        true
    }
}

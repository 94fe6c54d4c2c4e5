//! Causes that the two types alone do not show.

use sigla_abbrev::Ctor;
use sigla_constraint::{Cause, Purpose};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{ExprKind as E, Path};

use super::members::Member;
use super::subject;
use crate::diagnostic::{Code, Diagnostic, Remedy};
use crate::errors::phrases::Phrase;
use crate::errors::traced::{Conflict, Suspect};

impl<'e> Conflict<'e> {
    /// The whole error, where it is more than a phrase of the wrong type.
    pub(in crate::errors) fn special_cause(&self) -> Option<Diagnostic> {
        match *self.failure.cause() {
            Cause::Ambivalent(..) | Cause::Refused => {
                let mut diagnostic = self.wording().conflict(
                    Code::Mismatch,
                    self.mark(self.noticed),
                    self.failure,
                    false,
                );
                if diagnostic.code == Code::Ambivalent {
                    self.add_refining_case(self.noticed, &mut diagnostic);
                }
                Some(diagnostic)
            }
            Cause::Escape(ctor) => self.too_early(ctor).or_else(|| Some(self.escape(ctor))),
            _ => self
                .suspects
                .iter()
                .find_map(|&suspect| self.wrong_record(suspect)),
        }
    }

    /// Adds what else there is to say of a blamed place.
    pub(super) fn add_causes(&self, blamed: Suspect, diagnostic: &mut Diagnostic) {
        let lacks_else = |phrase: Phrase| {
            let is_its_branch = |parent: Phrase| matches!(parent.kind(), E::If(_, yes, None) if yes.span == phrase.span());
            matches!(phrase.kind(), E::If(_, _, None)) || phrase.parent().is_some_and(is_its_branch)
        };
        let is_unit = |ctor| Some(ctor) == self.head(self.store.predefined.unit);
        let mut places = self
            .suspects
            .iter()
            .chain([&self.noticed])
            .filter_map(|place| place.phrase);
        if self
            .clash(blamed)
            .is_some_and(|ctors| ctors.into_iter().any(is_unit))
            && places.any(lacks_else)
        {
            diagnostic.add_guess("an `if` without `else` has type `unit`, and so must its branch; is the `else` missing?");
        }
        self.add_abstract_causes(blamed, diagnostic);
        if let Some(parameter) = self.polymorphic_parameter() {
            let advice = "to be used at several types, this parameter needs an annotation";
            self.add_label(diagnostic, parameter, advice.into());
        }
        for weak in self.weak_uses() {
            let (Some(fixed), Some(place)) = (
                self.around.weak_uses.fixed_at(weak.id),
                self.store.value(weak.id).place(),
            ) else {
                continue;
            };
            let name = subject(weak.phrase);
            self.add_label(
                diagnostic,
                fixed,
                format!("this use has fixed the type of {name}"),
            );
            diagnostic.notes.push(format!("{name} is not polymorphic, since it is computed: it has one type, which its first uses decide"));
            *diagnostic = diagnostic.clone().lead(place.span, [Remedy::Parameter]);
            break;
        }
    }

    /// A weak variable has met a type that is defined after it.
    fn too_early(&self, ctor: Ctor) -> Option<Diagnostic> {
        let store = self.store;
        let (file, late) = (self.around.file, store.decl(ctor)?.place()?);
        let (weak, early) = self.weak_uses().find_map(|weak| {
            let value = store.value(weak.id);
            let is_open = store
                .types
                .has_vars(self.around.solver.resolve(value.scheme, Purpose::Show));
            let place = value
                .place()
                .filter(|place| is_open && place.file == file)?;
            (late.file != file || place.span.start() < late.span.start()).then_some((weak, place))
        })?;
        let (name, ty) = (subject(weak.phrase), store.types.name(ctor));
        let own = self.around.printer.show_weak(
            self.around
                .solver
                .resolve(store.value(weak.id).scheme, Purpose::Show),
        );
        let message =
            format!("the type of {name} cannot have `{ty}` in it, which is defined after {name}");
        let diagnostic = Diagnostic::new(Code::Escape, message)
            .label(file, weak.phrase.span(), format!("this use needs `{ty}`"))
            .label(
                file,
                early.span,
                format!("this is `{own}`: not polymorphic, but waiting for a use to fix its type"),
            )
            .label(late.file, late.span, format!("`{ty}` is defined only here"))
            .note(format!(
                "move the definition of `{ty}` above that of {name}"
            ));
        Some(diagnostic.lead(late.span, [Remedy::MoveBefore(early.span)]))
    }

    /// A field was taken for that of the last record with its name, and its record is another.
    fn wrong_record(&self, holder: Suspect) -> Option<Diagnostic> {
        let (E::Field(record, Path::Name(name)) | E::SetField(record, Path::Name(name), _)) =
            holder.phrase?.parent()?.kind()
        else {
            return None;
        };
        if record.span != holder.span {
            return None;
        }
        let sides = holder.sides()?;
        let [guessed, owner] = [self.head(sides.expected)?, self.head(sides.actual)?];
        if guessed == owner || self.store.decl(owner)?.field(name.kind).is_none() {
            return None;
        }
        let [guessed, actual] = self
            .around
            .printer
            .show_together([sides.expected, sides.actual]);
        let message = format!(
            "`{}` is taken for the field of `{guessed}`, but its record is `{actual}`",
            self.store.text(name.kind)
        );
        let diagnostic =
            Diagnostic::new(Code::Mismatch, message).label(self.around.file, name.span, "");
        let member = Member {
            namespace: Namespace::Field,
            name: *name,
            typed: holder.span,
        };
        Some(member.learnt_late(self.wording(), owner, diagnostic))
    }
}

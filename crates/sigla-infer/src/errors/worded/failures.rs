//! The solver's errors, in words.

use sigla_abbrev::{Ctor, Type};
use sigla_constraint::{Cause, Failure};
use sigla_syntax::Span;

use super::Wording;
use super::differences::expansions;
use crate::diagnostic::{Code, Diagnostic, Refusal};
use crate::errors::traced::{Difference, Sides, difference};
use crate::print::{Homonyms, MessageTypes};

/// A type with more characters than this is told from another by the parts that differ.
const LONGEST_TYPE: usize = 60;

const CYCLE_ADVICE: &str =
    "a value is used both as a whole and as one of its parts, which only --rectypes allows";

/// The two types that could not be unified, and their text.
struct Equation {
    sides: Sides,
    expected: String,
    actual: String,
}

impl Wording<'_> {
    /// An equation within a written type has no solution.
    pub fn unsatisfied(&self, code: Code, span: Span, failure: &Failure) -> Diagnostic {
        let mut diagnostic = self.conflict(code, span, failure, true);
        if let (Cause::Clash(..), Some((expected, actual))) = (failure.cause(), failure.equation())
        {
            let [expected, actual] = self.printer.show_together([expected, actual]);
            diagnostic.message =
                format!("this type needs `{actual}` to be `{expected}`, and it cannot be");
            diagnostic.labels[0].message.clear();
        }
        diagnostic
    }

    /// With `own`, the failure's actual type is that of the phrase at `span`.
    pub fn conflict(&self, code: Code, span: Span, failure: &Failure, own: bool) -> Diagnostic {
        self.printer.in_message(|shown| {
            let equation = failure.equation().map(|(expected, actual)| Equation {
                sides: Sides { expected, actual },
                expected: shown.show(expected),
                actual: shown.show(actual),
            });
            let label = match &equation {
                Some(Equation {
                    expected, actual, ..
                }) if own => format!("this is `{actual}`, but should be `{expected}`"),
                _ => String::new(),
            };
            let mut diagnostic = Diagnostic::new(code, "").label(self.file, span, label);
            match (failure.cause(), equation) {
                (&Cause::Clash(one, other), Some(equation)) => {
                    self.clash(shown, [one, other], &equation, &mut diagnostic)
                }
                (
                    &Cause::Cycle(_),
                    Some(Equation {
                        expected, actual, ..
                    }),
                ) if own && !shown.has_aliased() => {
                    let message = format!(
                        "expected `{expected}`, found `{actual}`, and no type can contain itself"
                    );
                    diagnostic = Diagnostic {
                        code: Code::Cycle,
                        message,
                        ..diagnostic
                    }
                    .note(CYCLE_ADVICE);
                }
                (&Cause::Cycle(ty), _) => {
                    let message = format!(
                        "this needs a type that contains itself: `{}`",
                        self.printer.show(ty)
                    );
                    diagnostic = Diagnostic::new(Code::Cycle, message)
                        .label(self.file, span, "")
                        .note(CYCLE_ADVICE);
                }
                (Cause::Limit, _) => diagnostic = Diagnostic::too_large(self.file, span),
                _ => {
                    diagnostic = Diagnostic {
                        labels: diagnostic.labels,
                        ..self.other_failure(shown, failure)
                    }
                }
            }
            self.tell_apart(shown.homonyms(), diagnostic)
        })
    }

    /// `parts` are those of the equation's sides that the solver could not unify.
    fn clash(
        &self,
        shown: &mut MessageTypes,
        parts: [Type; 2],
        equation: &Equation,
        diagnostic: &mut Diagnostic,
    ) {
        let Equation {
            sides,
            expected,
            actual,
        } = equation;
        let [one, other] = parts;
        diagnostic.message = format!("expected `{expected}`, found `{actual}`");
        // The way to the parts is not known if they differ only because of a variable.
        let of_parts = || {
            Some(Difference {
                way: Vec::new(),
                ..difference(self.store, one, other)?
            })
        };
        if let Some(difference) =
            difference(self.store, sides.expected, sides.actual).or_else(of_parts)
        {
            let summary = self.summary(shown, &difference, (sides.expected, sides.actual));
            diagnostic.notes = expansions(shown, &difference);
            match summary {
                Some(summary)
                    if shown.has_cut() || expected.len().max(actual.len()) > LONGEST_TYPE =>
                {
                    diagnostic.message = summary;
                    diagnostic.labels[0].message.clear();
                    let whole = [
                        format!("the whole should be `{expected}`"),
                        format!("the whole is `{actual}`"),
                    ];
                    diagnostic.notes.splice(0..0, whole);
                }
                _ => diagnostic.notes.extend(summary),
            }
            diagnostic
                .notes
                .extend(self.advice(&difference, sides.expected, sides.actual));
        }
        diagnostic.notes.extend(self.store.hash_clash(one, other));
    }

    /// It has no label yet.
    fn other_failure(&self, shown: &mut MessageTypes, failure: &Failure) -> Diagnostic {
        match *failure.cause() {
            Cause::Refused if let Some(refusal) = failure.refusal::<Refusal>() => {
                Diagnostic::new(refusal.code, &refusal.message)
            }
            Cause::Ambivalent(constant, other) => {
                let (constant, other) = (
                    shown.show(self.store.types.generic(constant)),
                    shown.show(other),
                );
                let message = format!(
                    "a type here is both `{constant}` and `{other}`, which are equal only within this case"
                );
                let advice = "say which one it is outside, with an annotation on the `match` or on what is defined";
                Diagnostic::new(Code::Ambivalent, message).note(advice)
            }
            Cause::Escape(ctor) => self.escape(ctor),
            Cause::Monomorphic(needed, found) => {
                let (found, needed) = (shown.show(found), shown.show(needed));
                Diagnostic::new(
                    Code::Polymorphism,
                    format!("`{found}` is not as polymorphic as `{needed}`"),
                )
            }
            ref cause => Diagnostic::new(
                Code::Internal,
                format!("the solver refused a constraint: {cause}"),
            ),
        }
    }

    fn escape(&self, ctor: Ctor) -> Diagnostic {
        let store = self.store;
        let name = store.types.name(ctor);
        let error = |message: String| Diagnostic::new(Code::Escape, message);
        if name.starts_with('$') {
            return error(format!(
                "the existential type `{name}` would leave its case"
            ))
            .note("a pattern has found it hidden in a value, and each value may hide another");
        }
        if let Some(named) = store.signature_of(ctor) {
            let name = store.text(store.module_type(named).name);
            return error(format!("the module type `{name}` would leave its scope"));
        }
        if store.decl(ctor).is_none() {
            let advice = "it is tied to a type from outside its definition, or the value restriction applies";
            return error(format!(
                "this is not general enough: `{name}` must stand for any type"
            ))
            .note(advice);
        }
        error(format!("the type `{name}` would leave its scope"))
    }

    /// Marks the definitions of the types that are shown with one name.
    fn tell_apart(&self, homonyms: Vec<Homonyms>, mut diagnostic: Diagnostic) -> Diagnostic {
        for Homonyms { name, types } in homonyms {
            diagnostic = diagnostic.note(format!(
                "`{name}` and `{name}/2` are different types with the same name"
            ));
            for (ctor, number) in types.into_iter().zip(1..) {
                let Some(place) = self.store.decl(ctor).and_then(|decl| decl.place()) else {
                    continue;
                };
                let message = if number == 1 {
                    format!("this is `{name}`")
                } else {
                    format!("this is `{name}/{number}`")
                };
                diagnostic = diagnostic.label(place.file, place.span, message);
            }
        }
        diagnostic
    }
}

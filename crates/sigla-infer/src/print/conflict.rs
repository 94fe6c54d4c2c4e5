//! The solver's errors, in words.

use sigla_abbrev::{Sort, Type};
use sigla_constraint::{Cause, Failure};
use sigla_syntax::Span;
use sigla_syntax::ast::Label;

use super::Printer;
use super::difference::{Difference, Expansion, Kind, Turn};
use super::types::{Names, TypePrinter};
use super::words::ordinal;
use crate::diagnostic::{Code, Diagnostic, Refusal};

/// A type with more characters than this is told from another by the parts that differ.
const LONGEST_TYPE: usize = 60;
/// Of the way to those parts, only this many steps are told.
const MOST_STEPS: usize = 4;

impl Printer<'_> {
    /// An equation within a written type has no solution.
    pub fn unsatisfied(&self, code: Code, span: Span, failure: &Failure) -> Diagnostic {
        let mut diagnostic = self.conflict(code, span, failure, true);
        if let (Cause::Clash(..), Some((expected, actual))) = (failure.cause(), failure.equation())
        {
            let [expected, actual] = self.show_together([expected, actual]);
            diagnostic.message =
                format!("this type needs `{actual}` to be `{expected}`, and it cannot be");
            diagnostic.labels[0].message.clear();
        }
        diagnostic
    }

    /// With `own`, the failure's actual type is that of the phrase at `span`.
    pub fn conflict(&self, code: Code, span: Span, failure: &Failure, own: bool) -> Diagnostic {
        let mut names = Names::default();
        let mut p = TypePrinter::new(self, &mut names);
        let equation = failure
            .equation()
            .map(|(expected, actual)| (p.brief(expected), p.brief(actual)));
        let label = match &equation {
            Some((expected, actual)) if own => {
                format!("this is `{actual}`, but should be `{expected}`")
            }
            _ => String::new(),
        };
        let at =
            |code, message: String| Diagnostic::new(code, message).label(self.file, span, &label);
        let mut diagnostic = match (failure.cause(), failure.equation().zip(equation)) {
            (&Cause::Clash(one, other), Some(((wanted, found), (expected, actual)))) => {
                let mut diagnostic = at(code, format!("expected `{expected}`, found `{actual}`"));
                let difference = self.difference(wanted, found, &mut Default::default());
                let is_inner = difference.is_none();
                let difference =
                    difference.or_else(|| self.difference(one, other, &mut Default::default()));
                if let Some(mut difference) = difference {
                    if is_inner {
                        difference.way.clear();
                    }
                    let summary = self.summary(&mut p, &difference, (wanted, found));
                    diagnostic.notes = expansions(&mut p, &difference);
                    match summary {
                        Some(summary)
                            if p.has_cut || expected.len().max(actual.len()) > LONGEST_TYPE =>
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
                        .extend(self.advice(&difference, wanted, found));
                }
                diagnostic.notes.extend(self.store.hash_clash(one, other));
                diagnostic
            }
            (&Cause::Cycle(ty), equation) => {
                let advice = "a value is used both as a whole and as one of its parts, which only --rectypes allows";
                match equation {
                    Some((_, (expected, actual))) if own && !p.has_aliased => {
                        at(Code::Cycle, format!("expected `{expected}`, found `{actual}`, and no type can contain itself")).note(advice)
                    }
                    _ => {
                        let message = format!("this needs a type that contains itself: `{}`", self.show(ty));
                        Diagnostic::new(Code::Cycle, message).label(self.file, span, "").note(advice)
                    }
                }
            }
            (Cause::Refused, _) if let Some(refusal) = failure.refusal::<Refusal>() => {
                at(refusal.code, refusal.message.clone())
            }
            (&Cause::Ambivalent(constant, other), _) => {
                let (constant, other) =
                    (p.brief(self.store.types.generic(constant)), p.brief(other));
                let message = format!(
                    "a type here is both `{constant}` and `{other}`, which are equal only within this case"
                );
                at(Code::Ambivalent, message).note("say which one it is outside, with an annotation on the `match` or on what is defined")
            }
            (&Cause::Escape(ctor), _) if self.store.types.name(ctor).starts_with('$') => {
                let message = format!(
                    "the existential type `{}` would leave its case",
                    self.store.types.name(ctor)
                );
                at(Code::Escape, message).note(
                    "a pattern has found it hidden in a value, and each value may hide another",
                )
            }
            (&Cause::Escape(ctor), _) if let Some(named) = self.store.signature_of(ctor) => {
                let name = self.store.text(self.store.module_type(named).name);
                at(
                    Code::Escape,
                    format!("the module type `{name}` would leave its scope"),
                )
            }
            (&Cause::Escape(ctor), _) if self.store.decl(ctor).is_none() => {
                let name = self.store.types.name(ctor);
                let message =
                    format!("this is not general enough: `{name}` must stand for any type");
                at(Code::Escape, message).note(
                    "it is tied to a type from outside its definition, \
                     or the value restriction applies",
                )
            }
            (&Cause::Escape(ctor), _) => {
                let name = self.store.types.name(ctor);
                at(
                    Code::Escape,
                    format!("the type `{name}` would leave its scope"),
                )
            }
            (&Cause::Monomorphic(needed, found), _) => {
                let found = p.brief(found);
                let needed = p.brief(needed);
                at(
                    Code::Polymorphism,
                    format!("`{found}` is not as polymorphic as `{needed}`"),
                )
            }
            (Cause::Limit, _) => Diagnostic::too_large(self.file, span),
            (cause, _) => at(
                Code::Internal,
                format!("the solver refused a constraint: {cause}"),
            ),
        };
        let mut homonyms: Vec<_> = names
            .homonyms
            .into_iter()
            .filter(|(_, ctors)| ctors.len() > 1)
            .collect();
        homonyms.sort();
        for (text, ctors) in homonyms {
            diagnostic = diagnostic.note(format!(
                "`{text}` and `{text}/2` are different types with the same name"
            ));
            for (index, ctor) in ctors.into_iter().enumerate() {
                let Some(place) = self.store.decl(ctor).and_then(|decl| decl.place()) else {
                    continue;
                };
                let message = if index == 0 {
                    format!("this is `{text}`")
                } else {
                    format!("this is `{text}/{}`", index + 1)
                };
                diagnostic = diagnostic.label(place.file, place.span, message);
            }
        }
        diagnostic
    }

    /// The notes for a clash whose place within the types has been told already.
    pub fn clash_advice(&self, expected: Type, actual: Type) -> Vec<String> {
        let Some(difference) = self.difference(expected, actual, &mut Default::default()) else {
            return Vec::new();
        };
        let mut notes = expansions(
            &mut TypePrinter::new(self, &mut Names::default()),
            &difference,
        );
        notes.extend(self.advice(&difference, expected, actual));
        notes
    }

    /// Whether two types differ whatever their variables are.
    pub fn plainly_differ(&self, expected: Type, actual: Type) -> bool {
        self.difference(expected, actual, &mut Default::default())
            .is_some()
    }

    /// Where two types differ, in a sentence, unless that is at their tops.
    pub fn differing_part(&self, expected: Type, actual: Type) -> Option<String> {
        let difference = self.difference(expected, actual, &mut Default::default())?;
        let mut names = Names::default();
        let mut p = TypePrinter::new(self, &mut names);
        // The variables get the names that they have when both types are shown.
        p.brief(actual);
        p.brief(expected);
        self.summary(&mut p, &difference, (expected, actual))
    }

    fn summary(
        &self,
        p: &mut TypePrinter,
        difference: &Difference,
        whole: (Type, Type),
    ) -> Option<String> {
        let name = |label| self.store.types.label_text(label);
        let what = match difference.kind {
            Kind::MissingMethod(label) => format!("the object has no method `{}`", name(label)),
            Kind::ExtraMethod(label) => {
                format!("the expected type has no method `{}`", name(label))
            }
            Kind::MissingTag(label) => {
                format!("the type found does not allow the tag `{}", name(label))
            }
            Kind::ExtraTag(label) => {
                format!("the expected type does not allow the tag `{}", name(label))
            }
            Kind::Payload(label) => format!(
                "the tag `{} has a payload in only one of the types",
                name(label)
            ),
            Kind::Parts(one, other)
                if (one, other) == whole || self.store.types.sort(one) != Sort::TYPE =>
            {
                return None;
            }
            Kind::Parts(one, other) => format!("`{}` is not `{}`", p.brief(other), p.brief(one)),
        };
        Some(match self.way_text(&difference.way) {
            Some(way) => format!("in {way}, {what}"),
            None => what,
        })
    }

    /// "the second component of the result"
    fn way_text(&self, way: &[Turn]) -> Option<String> {
        let store = self.store;
        let mut steps = Vec::new();
        // The results that have been passed since the last step.
        let mut results = 0;
        for &turn in way.iter().rev() {
            let step = match turn {
                Turn::Argument(ctor, 1) if store.arrow_label(ctor).is_some() => {
                    results += 1;
                    continue;
                }
                Turn::Argument(ctor, _) if let Some(label) = store.arrow_label(ctor) => {
                    let position = std::mem::take(&mut results);
                    match label {
                        Label::None => format!("the {} parameter", ordinal(position)),
                        _ => format!("the parameter `{}`", store.label_text(label)),
                    }
                }
                Turn::Argument(ctor, index) if store.is_tuple(ctor) => {
                    format!("the {} component", ordinal(index))
                }
                Turn::Argument(ctor, index)
                    if store.types.written_arity(ctor) > 1 && store.decl(ctor).is_some() =>
                {
                    format!(
                        "the {} argument of `{}`",
                        ordinal(index),
                        self.type_path(ctor)
                            .as_deref()
                            .unwrap_or(store.types.name(ctor))
                    )
                }
                Turn::Argument(..) => continue,
                Turn::Method(label) => format!("the method `{}`", store.types.label_text(label)),
                Turn::Payload(label) => {
                    format!("the payload of `{}", store.types.label_text(label))
                }
            };
            if std::mem::take(&mut results) > 0 {
                steps.push("the result".to_string());
            }
            steps.push(step);
        }
        if results > 0 {
            steps.push("the result".into());
        }
        let innermost: Vec<String> = steps.into_iter().rev().take(MOST_STEPS).collect();
        (!innermost.is_empty()).then(|| innermost.join(" of "))
    }
}

/// The abbreviations that hide a difference, the outermost first.
fn expansions(p: &mut TypePrinter, difference: &Difference) -> Vec<String> {
    let mut notes = Vec::new();
    let count = difference.steps.len();
    for (index, &Expansion { name, body }) in difference.steps.iter().rev().enumerate() {
        if index < 4 || index + 2 >= count {
            notes.push(format!(
                "`{}` stands for `{}`",
                p.brief(name),
                p.brief(body)
            ));
        } else if index == 4 {
            notes.push(format!("({} more steps)", count - 6));
        }
    }
    notes
}

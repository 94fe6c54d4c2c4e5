//! Where two types differ, in words.

use sigla_abbrev::{Sort, Type};
use sigla_syntax::ast::Label;

use super::Wording;
use super::words::ordinal;
use crate::errors::traced::{Difference, Expansion, Turn, Unlike, difference};
use crate::print::MessageTypes;

/// Of the way to those parts, only this many steps are told.
const MOST_STEPS: usize = 4;

impl Wording<'_> {
    /// The notes for a clash whose place within the types has been told already.
    pub fn clash_advice(&self, expected: Type, actual: Type) -> Vec<String> {
        let Some(difference) = difference(self.store, expected, actual) else {
            return Vec::new();
        };
        let mut notes = self
            .printer
            .in_message(|shown| expansions(shown, &difference));
        notes.extend(self.advice(&difference, expected, actual));
        notes
    }

    /// Where two types differ, in a sentence, unless that is at their tops.
    pub fn differing_part(&self, expected: Type, actual: Type) -> Option<String> {
        let difference = difference(self.store, expected, actual)?;
        self.printer.in_message(|shown| {
            // The variables get the names that they have when both types are shown.
            shown.show(actual);
            shown.show(expected);
            self.summary(shown, &difference, (expected, actual))
        })
    }

    pub(super) fn summary(
        &self,
        shown: &mut MessageTypes,
        difference: &Difference,
        whole: (Type, Type),
    ) -> Option<String> {
        let name = |label| self.store.types.label_text(label);
        let what = match difference.kind {
            Unlike::MissingMethod(label) => format!("the object has no method `{}`", name(label)),
            Unlike::ExtraMethod(label) => {
                format!("the expected type has no method `{}`", name(label))
            }
            Unlike::MissingTag(label) => {
                format!("the type found does not allow the tag `{}", name(label))
            }
            Unlike::ExtraTag(label) => {
                format!("the expected type does not allow the tag `{}", name(label))
            }
            Unlike::Payload(label) => format!(
                "the tag `{} has a payload in only one of the types",
                name(label)
            ),
            Unlike::Parts(one, other)
                if (one, other) == whole || self.store.types.sort(one) != Sort::TYPE =>
            {
                return None;
            }
            Unlike::Parts(one, other) => {
                format!("`{}` is not `{}`", shown.show(other), shown.show(one))
            }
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
                        self.printer
                            .type_path(ctor)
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
pub(super) fn expansions(shown: &mut MessageTypes, difference: &Difference) -> Vec<String> {
    let mut notes = Vec::new();
    let count = difference.steps.len();
    for (index, &Expansion { name, body }) in difference.steps.iter().rev().enumerate() {
        if index < 4 || index + 2 >= count {
            notes.push(format!(
                "`{}` stands for `{}`",
                shown.show(name),
                shown.show(body)
            ));
        } else if index == 4 {
            notes.push(format!("({} more steps)", count - 6));
        }
    }
    notes
}

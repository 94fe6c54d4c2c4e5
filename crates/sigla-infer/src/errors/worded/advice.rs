//! The usual slips that a pair of types suggests.

use sigla_abbrev::Type;
use sigla_syntax::ast::{Label, LiteralKind};

use super::Wording;
use super::words::{counted, listed};
use crate::errors::traced::{Difference, Turn, Unlike};
use crate::store::Arrows;

impl Wording<'_> {
    pub(super) fn advice(
        &self,
        difference: &Difference,
        expected: Type,
        actual: Type,
    ) -> Option<String> {
        let store = self.store;
        let Unlike::Parts(one, other) = difference.kind else {
            return None;
        };
        let [int, float] =
            [LiteralKind::Int, LiteralKind::Float].map(|kind| store.predefined.literal(kind));
        if [(int, float), (float, int)].contains(&(one, other)) {
            return Some("`int` and `float` do not mix: `+` `-` `*` `/` and `1` are for `int`; `+.` `-.` `*.` `/.` and `1.` are for `float`".into());
        }
        let (wanted, found) = (store.arrows(one), store.arrows(other));
        if !wanted.params.is_empty() && !found.params.is_empty() {
            // Within a parameter, it is the expected type that supplies the function.
            let is_parameter = |turn: &&Turn| matches!(turn, Turn::Argument(ctor, 0) if store.arrow_label(*ctor).is_some());
            return Some(
                match difference.way.iter().filter(is_parameter).count() % 2 {
                    0 => self.other_labels(&wanted, &found),
                    _ => self.other_labels(&found, &wanted),
                },
            );
        }
        let (wanted, found) = (store.arrows(expected), store.arrows(actual));
        let count = found
            .params
            .len()
            .checked_sub(wanted.params.len())
            .filter(|&count| count > 0)?;
        let missing = store.first_arrows(actual, count);
        if !store.is_known(wanted.result) || !self.judge.can_unify(expected, missing.result) {
            return None;
        }
        Some(self.missing_arguments(&missing))
    }

    /// Two functions whose first labels differ.
    fn other_labels(&self, wanted: &Arrows, found: &Arrows) -> String {
        let text = |label| self.store.label_text(label);
        let (asked, own) = (wanted.params[0].label, found.params[0].label);
        let has = |arrows: &Arrows, label| arrows.labels().any(|other| other == label);
        match (own, asked) {
            (Label::Optional(_), _) if !has(wanted, own) => format!(
                "the optional parameter `{}` is not dropped here: that happens only in a call with a later argument that has no label, or where a function without labels is already known to be expected", text(own)),
            _ if has(wanted, own) && has(found, asked) => "the parameters come in another order: labels commute in a call, but not when a function is passed".into(),
            (Label::None, _) => format!("the function has no label where `{}` is expected", text(asked)),
            (_, Label::None) => format!("the function has the label `{}` where none is expected; a function that is passed keeps its labels", text(own)),
            _ => format!("the function has the label `{}` where `{}` is expected", text(own), text(asked)),
        }
    }

    fn missing_arguments(&self, missing: &Arrows) -> String {
        let texts =
            |labels: &[Label]| listed(labels.iter().map(|&label| self.store.label_text(label)));
        let (optional, required): (Vec<Label>, Vec<Label>) = missing
            .labels()
            .partition(|label| matches!(label, Label::Optional(_)));
        if required.is_empty() {
            return format!(
                "it still waits for {}: an optional parameter is dropped only when a later argument without a label is given, so the function needs a last parameter `()`",
                texts(&optional)
            );
        }
        if !required.contains(&Label::None) {
            return format!("it is a function that still waits for {}", texts(&required));
        }
        format!(
            "it is a function that still waits for {}",
            counted(required.len(), "argument")
        )
    }
}

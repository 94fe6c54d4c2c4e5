//! A function that does not fit its call, in terms of arguments and results.

use sigla_abbrev::Type;
use sigla_syntax::ast::Label;

use super::{Conflict, Sides, subject};
use crate::diagnostic::{Code, Diagnostic};
use crate::phrases::Call;
use crate::print::{counted, ordinal};

/// An argument of the wrong type.
pub(super) struct Misfit {
    pub index: usize,
    pub param: Type,
    pub arg: Type,
}

impl Conflict<'_> {
    pub(super) fn reword_call(&self, call: Call, sides: Sides, diagnostic: &mut Diagnostic) {
        let store = self.store;
        let name = subject(call.callee);
        let count = call.args.len();
        let given = store.first_arrows(sides.expected, count);
        let own = store.arrows(sides.actual);
        let [actual, expected] = self.printer.show_together([sides.actual, sides.expected]);
        let is_whole = diagnostic.span() != call.callee.span();
        let this = if is_whole { name.as_str() } else { "this" };
        let is_brief = !diagnostic.labels[0].message.is_empty();
        if own.params.is_empty() && store.is_known(own.result) {
            diagnostic.message = format!(
                "{name} is not a function, but is given {}",
                counted(count, "argument")
            );
            diagnostic.labels[0].message = format!("{this} is `{actual}`");
            diagnostic.notes = vec!["is an operator, a `,` or a `;` missing after it?".into()];
            return;
        }
        if is_brief {
            diagnostic.labels[0].message =
                format!("{this} is `{actual}`, but is used as `{expected}`");
        }
        let required = own
            .labels()
            .filter(|label| !matches!(label, Label::Optional(_)))
            .count();
        let has_labels = call.args.iter().any(|(label, _)| *label != Label::None);
        let most = if has_labels {
            own.params.len()
        } else {
            required
        };
        let has_too_many = most < count && store.is_known(own.result);
        let wants_value =
            store.is_known(given.result) && store.arrows(given.result).params.is_empty();
        let has_too_few = own.params.len() > count
            && wants_value
            && own.labels().all(|label| label == Label::None);
        if has_too_many || has_too_few {
            diagnostic.message = format!(
                "{name} takes {}, but is given {count}",
                counted(most, "argument")
            );
            diagnostic.labels[0].message = format!("{this} is `{actual}`");
            diagnostic.notes.clear();
            return;
        }
        if diagnostic.code != Code::Mismatch {
            return;
        }
        let rest = store.first_arrows(sides.actual, count).result;
        let shown = |one, other| {
            let [.., one, other] =
                self.printer
                    .show_together([sides.actual, sides.expected, one, other]);
            (one, other)
        };
        // The heading is to say where the types differ, so the notes are about that part alone.
        if let Some(Misfit { index, param, arg }) = self.misfit(call, sides) {
            let (takes, is_given) = shown(param, arg);
            diagnostic.message = format!("expected `{takes}`, found `{is_given}`");
            diagnostic.labels[0].message = format!(
                "{name} takes `{takes}`{}, but is given `{is_given}`",
                self.position(call, index)
            );
            diagnostic.notes = self.printer.clash_advice(param, arg);
            return;
        } else if has_labels || own.labels().any(|label| label != Label::None) {
            diagnostic.message = format!("{name} does not fit this call");
            diagnostic.notes.clear();
        } else if own.params.len() >= count && !self.judge.can_unify(given.result, rest) {
            let (gives, wanted) = shown(rest, given.result);
            diagnostic.message = format!("expected `{wanted}`, found `{gives}`");
            diagnostic.labels[0].message =
                format!("{name} gives `{gives}`, but `{wanted}` is expected");
            diagnostic.notes = self.printer.clash_advice(given.result, rest);
            return;
        } else if is_brief {
            diagnostic.message =
                format!("the arguments and the result of {name} do not fit together");
            diagnostic.notes.clear();
        } else {
            return;
        }
        if !is_brief {
            diagnostic.labels[0].message = format!("{this} is `{actual}`");
        }
    }

    /// The first argument that cannot be what its parameter is.
    pub(super) fn misfit(&self, call: Call, sides: Sides) -> Option<Misfit> {
        let given = self.store.first_arrows(sides.expected, call.args.len());
        let mut each = given.params.iter().zip(call.args).enumerate();
        each.find_map(|(index, (arg, (label, _)))| {
            if arg.label != *label {
                return None;
            }
            let param = self.parameter(call, index, sides.actual)?;
            let misfit = Misfit {
                index,
                param,
                arg: arg.ty,
            };
            (!self.judge.can_unify(misfit.arg, param)).then_some(misfit)
        })
    }

    /// The type that a function takes for one argument of a call.
    pub(super) fn parameter(&self, call: Call, index: usize, function: Type) -> Option<Type> {
        let params = self.store.arrows(function).params;
        let with_label = |label| params.iter().filter(move |param| param.label == label);
        let (label, _) = call.args[index];
        let earlier = call.args[..index]
            .iter()
            .filter(|(other, _)| *other == label)
            .count();
        match (with_label(label).nth(earlier), label) {
            (Some(param), _) => Some(param.ty),
            (None, Label::Named(name)) => {
                let option = with_label(Label::Optional(name)).next()?.ty;
                self.store
                    .types
                    .args(self.store.types.expand_head(option))
                    .first()
                    .copied()
            }
            (None, _) => None,
        }
    }

    /// " as its second argument". It is empty where that goes without saying.
    pub(super) fn position(&self, call: Call, index: usize) -> String {
        match (index, call.args[index].0) {
            (0, _) if call.is_binary() => " on its left".into(),
            _ if call.is_binary() => " on its right".into(),
            (_, Label::None) if call.args.len() == 1 => String::new(),
            (_, Label::None) => format!(" as its {} argument", ordinal(index)),
            (_, label) => format!(" for `{}`", self.store.label_text(label)),
        }
    }
}

//! A function that does not fit its call, in terms of arguments and results.

use sigla_syntax::ast::Label;

use super::subject;
use super::words::{counted, ordinal};
use crate::diagnostic::{Code, Diagnostic};
use crate::errors::phrases::Call;
use crate::errors::traced::{Conflict, Misfit, Sides};

impl Conflict<'_> {
    pub(super) fn reword_call(&self, call: Call, sides: Sides, diagnostic: &mut Diagnostic) {
        let name = subject(call.callee);
        let [actual, expected] = self
            .around
            .printer
            .show_together([sides.actual, sides.expected]);
        let is_whole = diagnostic.span() != call.callee.span();
        let this = if is_whole { name.as_str() } else { "this" };
        let own_type = format!("{this} is `{actual}`");
        if self.reword_count(call, sides, diagnostic) {
            diagnostic.labels[0].message = own_type;
            return;
        }
        let is_brief = !diagnostic.labels[0].message.is_empty();
        if is_brief {
            diagnostic.labels[0].message = format!("{own_type}, but is used as `{expected}`");
        }
        if diagnostic.code != Code::Mismatch {
            return;
        }
        if let Some(misfit) = self.misfit(call, sides) {
            return self.reword_argument(call, sides, misfit, diagnostic);
        }
        let own = self.store.arrows(sides.actual);
        if has_labels(call) || own.labels().any(|label| label != Label::None) {
            diagnostic.message = format!("{name} does not fit this call");
            if !is_brief {
                diagnostic.labels[0].message = own_type;
            }
            diagnostic.notes.clear();
        } else if !self.reword_result(call, sides, diagnostic) && is_brief {
            diagnostic.message =
                format!("the arguments and the result of {name} do not fit together");
            diagnostic.notes.clear();
        }
    }

    /// Says that the call has the wrong number of arguments. Returns whether it has.
    fn reword_count(&self, call: Call, sides: Sides, diagnostic: &mut Diagnostic) -> bool {
        let store = self.store;
        let (name, count) = (subject(call.callee), call.args.len());
        let given = store.first_arrows(sides.expected, count);
        let own = store.arrows(sides.actual);
        if own.params.is_empty() && store.is_known(own.result) {
            diagnostic.message = format!(
                "{name} is not a function, but is given {}",
                counted(count, "argument")
            );
            diagnostic.notes.clear();
            diagnostic.add_guess("is an operator, a `,` or a `;` missing after it?");
            return true;
        }
        let most = if has_labels(call) {
            own.params.len()
        } else {
            own.required()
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
            diagnostic.notes.clear();
        }
        has_too_many || has_too_few
    }

    /// The heading is to say where the types differ, so the notes are about that part alone.
    fn reword_argument(
        &self,
        call: Call,
        sides: Sides,
        misfit: Misfit,
        diagnostic: &mut Diagnostic,
    ) {
        let Misfit { index, param, arg } = misfit;
        let [.., takes, given] =
            self.around
                .printer
                .show_together([sides.actual, sides.expected, param, arg]);
        diagnostic.message = format!("expected `{takes}`, found `{given}`");
        diagnostic.labels[0].message = format!(
            "{} takes `{takes}`{}, but is given `{given}`",
            subject(call.callee),
            self.position(call, index)
        );
        diagnostic.notes = self.wording().clash_advice(param, arg);
    }

    /// Says that the call gives the wrong type. Returns whether it does.
    fn reword_result(&self, call: Call, sides: Sides, diagnostic: &mut Diagnostic) -> bool {
        let (store, count) = (self.store, call.args.len());
        let result = store.first_arrows(sides.actual, count).result;
        let needed = store.first_arrows(sides.expected, count).result;
        if store.arrows(sides.actual).params.len() < count
            || self.around.judge.can_unify(needed, result)
        {
            return false;
        }
        let [.., gives, wanted] =
            self.around
                .printer
                .show_together([sides.actual, sides.expected, result, needed]);
        diagnostic.message = format!("expected `{wanted}`, found `{gives}`");
        diagnostic.labels[0].message = format!(
            "{} gives `{gives}`, but `{wanted}` is expected",
            subject(call.callee)
        );
        diagnostic.notes = self.wording().clash_advice(needed, result);
        true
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

fn has_labels(call: Call) -> bool {
    call.args.iter().any(|(label, _)| *label != Label::None)
}

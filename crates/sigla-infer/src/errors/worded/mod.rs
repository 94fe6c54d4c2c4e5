//! The third step: the sentences, labels and notes of an error.

mod abstractions;
mod advice;
mod blamed;
mod calls;
mod causes;
mod differences;
mod failures;
mod members;
mod origins;
mod words;

use sigla_syntax::Span;

pub(crate) use self::members::Member;
pub(crate) use self::words::{counted, listed};
use super::phrases::Phrase;
use super::traced::Conflict;
use crate::diagnostic::{Diagnostic, FileId, Label};
use crate::judgements::Judge;
use crate::print::Printer;
use crate::store::Store;

/// Words what is wrong with two types, wherever they have met.
#[derive(Clone, Copy)]
pub(crate) struct Wording<'w> {
    store: &'w Store<'w>,
    judge: Judge<'w>,
    printer: &'w Printer<'w>,
    file: FileId,
}

impl<'w> Wording<'w> {
    pub fn new(judge: Judge<'w>, printer: &'w Printer<'w>, file: FileId) -> Self {
        Wording {
            store: judge.store,
            judge,
            printer,
            file,
        }
    }
}

impl<'e> Conflict<'e> {
    fn wording(&self) -> Wording<'e> {
        Wording::new(self.around.judge, self.around.printer, self.around.file)
    }

    /// Adds a label, unless its place has one.
    fn add_label(&self, diagnostic: &mut Diagnostic, span: Span, message: String) {
        let file = self.around.file;
        if diagnostic
            .labels
            .iter()
            .all(|label| (label.file, label.span) != (file, span))
        {
            diagnostic.labels.push(Label {
                file,
                span,
                message,
            });
        }
    }
}

/// What a sentence calls a phrase: its name, or else "this".
pub(super) fn subject(phrase: Phrase) -> String {
    match phrase.path() {
        Some(path) => format!("`{}`", path.text(phrase.symbols()).trim_start_matches('~')),
        None => "this".into(),
    }
}

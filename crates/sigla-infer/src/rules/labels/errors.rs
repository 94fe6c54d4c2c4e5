//! Arguments whose labels the function does not take.

use sigla_constraint::Ty;
use sigla_syntax::Span;
use sigla_syntax::ast::{Ident, Label};

use super::{Argument, LONGEST};
use crate::diagnostic::{Code, Remedy};
use crate::errors::mended::relabellings;
use crate::errors::worded::listed;
use crate::rules::Rules;

impl<'a> Rules<'a, '_> {
    /// The function at `span` has no parameter for the label of an argument.
    #[cold]
    pub(super) fn no_such_label(
        &self,
        callee: Ty<'a>,
        span: Span,
        args: &[Argument],
        label: Ident,
    ) {
        let own: Vec<Label> = self
            .known_arrows(callee)
            .take(LONGEST)
            .map(|arrow| arrow.label)
            .collect();
        let name = self.text(label.kind);
        let message = if own.contains(&Label::Named(label.kind))
            || own.contains(&Label::Optional(label.kind))
        {
            format!("the label `~{name}` is given twice")
        } else {
            format!("the function has no parameter labelled `~{name}`")
        };
        let labels = own
            .iter()
            .filter(|&&label| label != Label::None)
            .map(|&label| self.store.label_text(label));
        let about_callee = match labels.clone().count() {
            0 => "this has no labels".to_string(),
            _ => format!("this has {}", listed(labels)),
        };
        let given: Vec<Label> = args.iter().map(|arg| arg.label).collect();
        let diagnostic = self
            .report
            .diagnostic(Code::Label, label.span, message)
            .label(self.report.file, span, about_callee);
        self.report
            .report(diagnostic.lead(span, relabellings(self.store.symbols, &given, &own)));
    }

    /// The function at `span` is known only from another call, which has `expected` in this position.
    #[cold]
    pub(super) fn out_of_order(
        &self,
        arg: &Argument,
        expected: Label,
        span: Span,
        args: &[Argument],
    ) {
        let describe = |label: Label| match label {
            Label::None => "an argument without a label".to_string(),
            _ => format!("`{}`", self.store.label_text(label)),
        };
        let message = format!(
            "this is {}, where another call of the function has {}",
            describe(arg.label),
            describe(expected)
        );
        let mut diagnostic = self.report.diagnostic(Code::Label, arg.expr.span, message).note(
            "the function's type is known only from its calls, so they must all have the same labels in the same order; annotate it to let them differ",
        );
        if let Some(position) = args
            .iter()
            .position(|other| other.expr.span == arg.expr.span)
        {
            let remedy = match args.iter().rposition(|other| other.label == expected) {
                Some(later) if later > position => Remedy::Swap(position, later),
                _ => Remedy::Relabel(position, self.store.label_text(expected)),
            };
            diagnostic = diagnostic.lead(span, [remedy]);
        }
        self.report.report(diagnostic);
    }
}

//! Applications under `-nolabels`, where a labelled arrow is only a name for the plain one.
//!
//! Arguments go to the parameters in order. A label may still be written, if it is the one that its
//! parameter has.

use sigla_abbrev::Shape;
use sigla_constraint::Ty;
use sigla_syntax::ast::Label;

use super::{Argument, Arrow, LONGEST};
use crate::diagnostic::Code;
use crate::rules::Rules;

impl<'a, 's> Rules<'a, 's> {
    /// The arguments, with a label only on those that are for optional parameters.
    pub(super) fn classic_arguments(
        &'a self,
        callee: Ty<'a>,
        args: &'a [Argument<'a, 's>],
    ) -> &'a [Argument<'a, 's>] {
        let arrows = Vec::from_iter(self.known_arrows(callee).take(args.len() + LONGEST));
        let mut required = arrows.iter().filter(|arrow| arrow.label == Label::None);
        let mut relabelled = args.to_vec();
        for arg in &mut relabelled {
            match arg.label {
                Label::Optional(_) => {}
                Label::None => _ = required.next(),
                Label::Named(name)
                    if arrows.iter().any(|own| own.label == Label::Optional(name)) => {}
                Label::Named(_) => {
                    if let Some(arrow) = required.next() {
                        self.check_written_label(arrow, arg);
                    }
                    arg.label = Label::None;
                }
            }
        }
        self.c.slice(relabelled)
    }

    fn check_written_label(&self, arrow: &Arrow<'a>, arg: &Argument) {
        let store = self.store;
        let Shape::Apply(ctor, _) = store.types.shape(self.c.show(arrow.whole)) else {
            return;
        };
        let written = store.arrow_label(ctor);
        if written.is_none_or(|written| written == arg.label) || self.c.is_tentative(arrow.whole) {
            return;
        }
        let message = format!(
            "the parameter at this position does not have the label `{}`",
            store.label_text(arg.label)
        );
        let error = self.report.diagnostic(Code::Label, arg.expr.span, message);
        self.report
            .report(error.note("under -nolabels, arguments come in the order of the parameters"));
    }
}

//! What the right sides of a `let rec` may do with its names.

use hashbrown::HashMap;
use sigla_constraint::{Co, Ty};
use sigla_resolve::{Storage, ill_founded_in};
use sigla_syntax::Span;
use sigla_syntax::ast::{Bindings, Expr, ExprKind as E, Pattern, PatternKind as P};

use crate::diagnostic::{Code, Remedy};
use crate::rules::Rules;

/// What the solver has found of how some expressions store their parts.
#[derive(Default)]
pub(in crate::rules) struct Stored<'a> {
    /// By the place of a constructor or a record, or of the function of an application.
    unusual: HashMap<Span, Storage>,
    /// The type of the elements of each array.
    arrays: HashMap<Span, Ty<'a>>,
}

impl<'a, 's> Rules<'a, 's> {
    /// It waits for the solver, since types tell how values are stored.
    pub(super) fn check_recursion(&'a self, group: &'s Bindings<'s>) -> Co<'a, ()> {
        if !group.recursive {
            return self.c.pure(());
        }
        for binding in group.bindings {
            if !is_variable(&binding.pattern) {
                let message = "`let rec` can define only variables";
                self.report
                    .error(Code::Recursion, binding.pattern.span, message);
            }
        }
        self.inspect(move || {
            let storage = |expr| self.storage(expr);
            if let Some(span) = ill_founded_in(self.names.resolution, group, &storage) {
                // A function that is not known may be `ref`, or may be short of a label.
                self.report.guess();
                let diagnostic = self.report.diagnostic(
                    Code::Recursion,
                    span,
                    "this could use a value of the `let rec` before it is built",
                );
                self.report
                    .report(diagnostic.lead(span, [Remedy::NoRec]).note(
                        "use those values only under `fun` or `lazy`, \
                     or as parts of a constructor or record",
                    ));
            }
            self.c.pure(())
        })
    }

    pub(in crate::rules) fn note_storage(&self, span: Span, storage: Storage) {
        self.state.stored.borrow_mut().unusual.insert(span, storage);
    }

    fn storage(&self, expr: &'s Expr<'s>) -> Storage {
        let stored = self.state.stored.borrow();
        let noted = |span: Span| stored.unusual.get(&span).copied().unwrap_or(Storage::Usual);
        match expr.kind {
            E::Apply(function, args) => {
                let (callee, args) = self.without_pipes(function, args);
                match (self.primitive_name(callee), args, noted(callee.expr.span)) {
                    (b"%makemutable", [_], _) | (_, _, Storage::Block) => Storage::Block,
                    _ => Storage::Usual,
                }
            }
            E::Array(_) => match stored.arrays.get(&expr.span) {
                Some(&element) if !self.env.judge.may_be_float(self.c.show(element)) => {
                    Storage::Usual
                }
                _ => Storage::Flat,
            },
            _ => noted(expr.span),
        }
    }

    pub(in crate::rules) fn note_array(&self, span: Span, element: Ty<'a>) {
        self.state.stored.borrow_mut().arrays.insert(span, element);
    }
}

fn is_variable(pattern: &Pattern) -> bool {
    match unannotated(pattern).kind {
        P::Var(_) => true,
        P::Alias(inner, _) => matches!(unannotated(inner).kind, P::Any),
        _ => false,
    }
}

fn unannotated<'p>(mut pattern: &'p Pattern<'p>) -> &'p Pattern<'p> {
    while let P::Annotated(inner, _) = pattern.kind {
        pattern = inner;
    }
    pattern
}

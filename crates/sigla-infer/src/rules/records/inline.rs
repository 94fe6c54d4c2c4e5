//! The variables that stand for inline records, which may be used only as records.

use sigla_constraint::{Co, Ty};
use sigla_syntax::ast::{Expr, ExprKind, Path};
use sigla_systemf::Term;

use crate::diagnostic::{Code, loc};
use crate::rules::Rules;
use crate::rules::variables::{Local, LocalKind, LocalType};
use crate::store::{Entity, Role};

impl<'a, 's> Rules<'a, 's> {
    /// An expression in a place where it may be the variable of an inline record.
    pub(in crate::rules) fn record_or_argument(
        &'a self,
        record: &'s Expr<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        self.inline_record(record, ty)
            .unwrap_or_else(|| self.argument(record, ty))
    }

    /// An expression that is a record, and so has no optional parameters to drop.
    pub(super) fn holder(&'a self, record: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        self.inline_record(record, ty)
            .unwrap_or_else(|| self.expr(record, ty))
    }

    fn inline_record(&'a self, record: &'s Expr<'s>, ty: Ty<'a>) -> Option<Co<'a, Term>> {
        let ExprKind::Var(path @ Path::Name(name)) = record.kind else {
            return None;
        };
        let Entity::Local(index) = self.names.peek_name(name)? else {
            return None;
        };
        let local = self.local(index);
        (local.kind == LocalKind::InlineRecord).then(|| {
            self.env
                .discipline
                .local(self, local, path, ty)
                .at(loc(record.span))
        })
    }

    /// A variable that may stand for an inline record, used otherwise than as a record. It does not
    /// if a type has chosen another constructor of the same name.
    #[cold]
    #[inline(never)]
    pub(in crate::rules) fn whole_payload(
        &'a self,
        local: Local<'a>,
        path: &Path,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let name = path.last();
        self.inspect(move || {
            let head = match local.ty {
                LocalType::Plain(own) => self.c.head(own),
                LocalType::Quantified(..) => None,
            };
            if head
                .and_then(|head| self.store.decl(head))
                .is_some_and(|decl| decl.role == Role::Inline)
            {
                let message = "an inline record cannot leave its constructor";
                return self.refuse(Code::Misplaced, name.span, message);
            }
            self.env
                .discipline
                .local(self, local, &Path::Name(name), ty)
        })
    }
}

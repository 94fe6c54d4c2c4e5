//! Instance variables: assignment, and copies of self.

use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, Ident, Path};
use sigla_systemf::{self as f, Term, TermKind};

use super::Innermost;
use crate::diagnostic::Code;
use crate::rules::Rules;
use crate::rules::variables::{Local, LocalKind, LocalType};
use crate::store::Entity;

struct Instance<'a> {
    var: f::Var,
    ty: Ty<'a>,
    /// Its object.
    this: f::Var,
    mutable: bool,
}

impl<'a, 's> Rules<'a, 's> {
    fn instance_variable(&self, name: &Ident) -> Option<Instance<'a>> {
        let found = self
            .names
            .require(
                self.names.peek_name(name),
                Namespace::Value,
                &Path::Name(*name),
            )
            .ok()?;
        if let Entity::Local(index) = found
            && let Local {
                var,
                ty: LocalType::Plain(ty),
                kind: LocalKind::Instance { this, mutable },
                ..
            } = self.local(index)
        {
            return Some(Instance {
                var,
                ty,
                this,
                mutable,
            });
        }
        let diagnostic = self.report.diagnostic(
            Code::Misplaced,
            name.span,
            format!("`{}` is not an instance variable", self.text(name.kind)),
        );
        self.report
            .report(diagnostic.note("to assign a reference, write `:=`"));
        None
    }

    pub(in crate::rules) fn set_instance(
        &'a self,
        name: &Ident,
        value: &'s Expr<'s>,
    ) -> Co<'a, Term> {
        match self.instance_variable(name) {
            Some(Instance {
                var,
                ty,
                mutable: true,
                ..
            }) => self
                .expr(value, ty)
                .map(move |value| self.f.term(TermKind::Assign(var, value))),
            Some(_) => self.refuse(
                Code::Misplaced,
                name.span,
                format!(
                    "the instance variable `{}` is not mutable",
                    self.text(name.kind)
                ),
            ),
            None => self.hole(),
        }
    }

    pub(in crate::rules) fn copy_self(
        &'a self,
        values: &'s [(Ident, Expr<'s>)],
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let Some(Innermost { var: this, ty: own }) = self.context.get().object else {
            return self.refuse(Code::Misplaced, span, "`{< >}` belongs in a method");
        };
        let values = self.c.all(values.iter().filter_map(|(name, value)| {
            let Instance {
                var,
                ty,
                this: owner,
                ..
            } = self.instance_variable(name)?;
            if owner != this {
                self.report.error(
                    Code::Misplaced,
                    name.span,
                    "this instance variable belongs to another object",
                );
            }
            Some(self.expr(value, ty).map(move |value| (var, value)))
        }));
        values
            .also(self.c.equal(ty, own))
            .also(self.c.effect())
            .map(move |values| self.f.term(TermKind::Copy(this, values.into())))
    }
}

//! Reading a field, and assigning one.

use sigla_constraint::{Co, Ty};
use sigla_syntax::ast::{Expr, Path};
use sigla_systemf::{Term, TermKind};

use super::fields::{Named, Record};
use crate::diagnostic::{Code, Remedy, loc};
use crate::rules::Rules;
use crate::store::{Field, TypeDecl};

/// A field of a record that has been chosen, and the record's type arguments.
struct Access<'a> {
    decl: &'a TypeDecl,
    field: &'a Field,
    args: &'a [Ty<'a>],
}

impl<'a, 's> Rules<'a, 's> {
    /// Checks `record`, chooses its field, and goes on with the field and the record's type
    /// arguments.
    fn with_field<T: 'a>(
        &'a self,
        record: &'s Expr<'s>,
        named: Named<'a, 's>,
        go_on: impl Fn(Option<Access<'a>>) -> Co<'a, T> + Copy + 'a,
    ) -> Co<'a, (Term, T)> {
        let c = self.c;
        let holder = self.c.fresh();
        self.holder(record, holder).and(self.inspect(move || {
            let Ok(Record { owner, decl }) = self.choose_record(named, holder, record.span) else {
                return go_on(None);
            };
            let Some(field) = decl.field(named.path.last().kind) else {
                return go_on(None);
            };
            let args = self.fresh_args(owner);
            c.equal(c.template(decl.shape, args), holder)
                .at(loc(record.span))
                .then(go_on(Some(Access { decl, field, args })))
        }))
    }

    pub(in crate::rules) fn field(
        &'a self,
        record: &'s Expr<'s>,
        path: &'s Path<'s>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let f = self.f;
        let named = self.field_names(path, [path].into_iter(), false);
        let access = self.with_field(record, named, move |found| {
            found.map_or(
                self.c.compute(Vec::new),
                |Access { field, args, .. }| self.field_instance(field, args, ty),
            )
        });
        access.map(move |(record, witnesses)| {
            f.ty_app(
                f.term(TermKind::Field(record, self.f.name(path.last().kind))),
                witnesses,
            )
        })
    }

    pub(in crate::rules) fn set_field(
        &'a self,
        record: &'s Expr<'s>,
        path: &'s Path<'s>,
        value: &'s Expr<'s>,
    ) -> Co<'a, Term> {
        let named = self.field_names(path, [path].into_iter(), false);
        let given = self.given(named, path.last().kind, value);
        let assignment = self.with_field(record, named, move |found| {
            let Some(Access { decl, field, args }) = found else {
                return self.without_record(&[given]);
            };
            if !field.mutable || decl.private {
                let problem = if field.mutable {
                    "belongs to a private type"
                } else {
                    "is not mutable"
                };
                let name = self.text(field.name);
                let message = format!("the field `{name}` {problem}");
                let mut diagnostic = self.report.diagnostic(Code::Record, path.span(), message);
                if let Some(place) = decl.place().filter(|place| place.file == self.report.file) {
                    diagnostic = diagnostic.lead(place.span, [Remedy::Mutable(name.into())]);
                }
                self.report.report(diagnostic);
            }
            self.field_value(field, args, given)
        });
        assignment.map(move |(record, value)| {
            self.f.term(TermKind::SetField(
                record,
                self.f.name(path.last().kind),
                value,
            ))
        })
    }
}

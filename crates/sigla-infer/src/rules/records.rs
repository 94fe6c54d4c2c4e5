//! Records in expressions.

use sigla_abbrev::Ctor;
use sigla_constraint::{Co, Policy, Ty};
use sigla_resolve::Storage;
use sigla_syntax::ast::{Expr, ExprKind, Ident, Path};
use sigla_syntax::{Span, Symbol};
use sigla_systemf::{self as f, Term, TermKind};

use super::annotations::{Quantified, Quantifier};
use super::fields::{Named, Record};
use super::{Context, Local, LocalKind, LocalType, Rules};
use crate::diagnostic::{Code, Remedy, loc};
use crate::store::{Entity, Field, Role, TypeDecl};

/// The value given to a field.
#[derive(Clone, Copy)]
struct Given<'a, 's> {
    value: &'s Expr<'s>,
    /// It is checked in advance, unless the field is likely to be polymorphic.
    checked: Option<(Ty<'a>, Co<'a, Term>)>,
    context: Context<'a>,
}

/// A field of a record that has been chosen, and the record's type arguments.
struct Access<'a> {
    decl: &'a TypeDecl,
    field: &'a Field,
    args: &'a [Ty<'a>],
}

impl<'a, 's> Rules<'a, 's> {
    pub(super) fn field_type(&'a self, field: &Field, args: &[Ty<'a>]) -> Quantified<'a> {
        let all: Vec<_> = args
            .iter()
            .copied()
            .map(Some)
            .chain(field.quantifiers.iter().map(|_| None))
            .collect();
        let quantifier = |(index, &sort)| Quantifier {
            param: Some(args.len() + index),
            sort,
            name: None,
            binding: None,
        };
        let own = self
            .c
            .slice(field.quantifiers.iter().enumerate().map(quantifier));
        Quantified {
            template: field.ty,
            args: self.c.slice(all),
            own,
            links: self.c.pure(()),
        }
    }

    /// `ty` is an instance of the field's type. The value has a witness for each of its
    /// quantifiers.
    pub(super) fn field_instance(
        &'a self,
        field: &Field,
        args: &[Ty<'a>],
        ty: Ty<'a>,
    ) -> Co<'a, Vec<f::Ty>> {
        let c = self.c;
        let own: Vec<_> = field
            .quantifiers
            .iter()
            .map(|&sort| c.exists(sort, c.level()))
            .collect();
        let stated = if own.is_empty() {
            c.template(field.ty, args)
        } else {
            c.template(field.ty, &[args, &own].concat())
        };
        c.equal(ty, stated)
            .then(c.all(own.into_iter().map(|own| self.decode(own))))
    }

    fn given(&'a self, named: Named, name: Symbol, value: &'s Expr<'s>) -> Given<'a, 's> {
        let context = self.context.get();
        if self
            .likely_field(named, name)
            .is_some_and(|field| !field.quantifiers.is_empty())
        {
            return Given {
                value,
                checked: None,
                context,
            };
        }
        let ty = self.c.fresh();
        Given {
            value,
            checked: Some((ty, self.argument(value, ty))),
            context,
        }
    }

    fn field_value(&'a self, field: &Field, args: &[Ty<'a>], given: Given<'a, 's>) -> Co<'a, Term> {
        match given.checked {
            Some((ty, term)) if field.quantifiers.is_empty() => {
                self.c.equal(ty, self.c.template(field.ty, args)).then(term)
            }
            _ => self.within(given.context, || {
                self.forall(self.field_type(field, args), given.value)
            }),
        }
    }

    /// What the values require on their own, for when their record is unknown.
    fn without_record(&'a self, given: &[Given<'a, 's>]) -> Co<'a, Term> {
        self.c
            .all(
                given
                    .iter()
                    .filter_map(|given| given.checked)
                    .map(|(_, term)| term),
            )
            .then(self.hole())
    }

    /// An expression in a place where it may be the variable of an inline record.
    pub(super) fn record_or_argument(&'a self, record: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
        self.inline_record(record, ty)
            .unwrap_or_else(|| self.argument(record, ty))
    }

    /// An expression that is a record, and so has no optional parameters to drop.
    fn holder(&'a self, record: &'s Expr<'s>, ty: Ty<'a>) -> Co<'a, Term> {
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
    pub(super) fn whole_payload(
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

    pub(super) fn record(
        &'a self,
        base: Option<&'s Expr<'s>>,
        fields: &'s [(Path<'s>, Expr<'s>)],
        span: Span,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let c = self.c;
        let f = self.f;
        let old = self.c.fresh();
        let [(first, _), ..] = fields else {
            return self.hole();
        };
        let named = self.field_names(first, fields.iter().map(|(path, _)| path), base.is_none());
        let base_term = c.optional(base.map(|base| self.holder(base, old)));
        let given = c.slice(
            fields
                .iter()
                .map(|(path, value)| self.given(named, path.last().kind, value)),
        );
        let values = self.inspect(move || {
            let is_told_by_base = c.head(ty).is_none() && c.head(old).is_some();
            let known = if is_told_by_base { old } else { ty };
            let Ok(Record { owner, decl }) = self.choose_record(named, known, span) else {
                return self.without_record(given).then(c.compute(Vec::new));
            };
            if decl.private {
                self.report.error(
                    Code::Misplaced,
                    span,
                    format!("the record type `{}` is private", self.text(decl.name)),
                );
            }
            if decl.layout.is_unboxed {
                self.note_storage(span, Storage::Unboxed);
            } else if decl.layout.is_flat {
                self.note_storage(span, Storage::Flat);
            }
            let args = self.fresh_args(owner);
            let mut links = c.equal(ty, c.template(decl.shape, args));
            if let Some(base) = base {
                links = links.then(
                    self.other_fields_kept(owner, named.names, old, args)
                        .at(loc(base.span)),
                );
            } else if decl.fields().len() > given.len() {
                let missing = decl
                    .fields()
                    .iter()
                    .filter(|field| named.names.iter().all(|name| name.kind != field.name))
                    .take(8);
                let names: Vec<&str> = missing.map(|field| self.text(field.name)).collect();
                self.report.error(
                    Code::Record,
                    span,
                    format!("this record lacks `{}`", names.join("`, `")),
                );
            }
            let values = named.names.iter().zip(given).filter_map(|(name, &given)| {
                let field = decl.field(name.kind)?;
                let value = self
                    .field_value(field, args, given)
                    .map(move |term| (self.f.name(field.name), term));
                Some(if field.mutable {
                    value.also(c.effect())
                } else {
                    value
                })
            });
            links.then(c.all(values))
        });
        base_term
            .and(values)
            .and(self.decode(ty))
            .map(move |((base, values), ty)| f.term(TermKind::Record(ty, base, values.into())))
    }

    /// `old` is the same record, and the fields that are not named have the types there that `args`
    /// give them.
    pub(super) fn other_fields_kept(
        &'a self,
        owner: Ctor,
        names: &[Ident],
        old: Ty<'a>,
        args: &'a [Ty<'a>],
    ) -> Co<'a, ()> {
        let c = self.c;
        let before = self.fresh_args(owner);
        let Some(decl) = self.store.decl(owner) else {
            return c.pure(());
        };
        let varying = decl
            .fields()
            .iter()
            .filter(|field| !args.is_empty() && self.store.types.params_needed(field.ty) > 0);
        let kept = varying
            .filter(|field| names.iter().all(|name| name.kind != field.name))
            .map(|field| self.same_field(field, before, args));
        c.equal(c.template(decl.shape, before), old)
            .also(c.all(kept))
    }

    fn same_field(&'a self, field: &Field, one: &[Ty<'a>], other: &[Ty<'a>]) -> Co<'a, ()> {
        let c = self.c;
        if field.quantifiers.is_empty() {
            return c.equal(c.template(field.ty, one), c.template(field.ty, other));
        }
        c.generalise(Policy::None, |binders| {
            let own: Vec<_> = field
                .quantifiers
                .iter()
                .map(|&sort| c.apply(binders.rigid("'any", sort), &[]))
                .collect();
            c.equal(
                c.template(field.ty, &[one, &own].concat()),
                c.template(field.ty, &[other, &own].concat()),
            )
        })
    }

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

    pub(super) fn field(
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

    pub(super) fn set_field(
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

//! Records in expressions.

mod access;
mod fields;
mod inline;
mod patterns;

use sigla_abbrev::Ctor;
use sigla_constraint::{Co, Policy, Ty};
use sigla_resolve::Storage;
use sigla_syntax::ast::{Expr, Ident, Path};
use sigla_syntax::{Span, Symbol};
use sigla_systemf::{self as f, Term, TermKind};

use self::fields::{Named, Record};
use super::annotations::{Quantified, Quantifier};
use super::{Context, Rules};
use crate::diagnostic::{Code, loc};
use crate::store::{Field, TypeDecl};

/// The value given to a field.
#[derive(Clone, Copy)]
struct Given<'a, 's> {
    value: &'s Expr<'s>,
    /// It is checked in advance, unless the field is likely to be polymorphic.
    checked: Option<(Ty<'a>, Co<'a, Term>)>,
    context: Context<'a>,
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
            self.note_building(decl, span);
            let args = self.fresh_args(owner);
            let mut links = c.equal(ty, c.template(decl.shape, args));
            match base {
                Some(base) => {
                    let kept = self.other_fields_kept(owner, named.names, old, args);
                    links = links.then(kept.at(loc(base.span)));
                }
                None => self.check_complete(decl, named.names, span),
            }
            let values = named.names.iter().zip(given).filter_map(|(name, &given)| {
                Some(self.initial_value(decl.field(name.kind)?, args, given))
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
                .map(|&sort| self.rigid(binders, sort))
                .collect();
            c.equal(
                c.template(field.ty, &[one, &own].concat()),
                c.template(field.ty, &[other, &own].concat()),
            )
        })
    }

    /// A record of this type is built at `span`.
    fn note_building(&self, decl: &TypeDecl, span: Span) {
        if decl.private {
            let message = format!("the record type `{}` is private", self.text(decl.name));
            self.report.error(Code::Misplaced, span, message);
        }
        if decl.layout.is_unboxed {
            self.note_storage(span, Storage::Unboxed);
        } else if decl.layout.is_flat {
            self.note_storage(span, Storage::Flat);
        }
    }

    fn check_complete(&self, decl: &TypeDecl, given: &[Ident], span: Span) {
        if decl.fields().len() <= given.len() {
            return;
        }
        let is_missing = |field: &&Field| given.iter().all(|name| name.kind != field.name);
        let missing = decl.fields().iter().filter(is_missing).take(8);
        let names: Vec<&str> = missing.map(|field| self.text(field.name)).collect();
        let message = format!("this record lacks `{}`", names.join("`, `"));
        self.report.error(Code::Record, span, message);
    }

    fn initial_value(
        &'a self,
        field: &'s Field,
        args: &[Ty<'a>],
        given: Given<'a, 's>,
    ) -> Co<'a, (f::Name, Term)> {
        let value = self
            .field_value(field, args, given)
            .map(move |term| (self.f.name(field.name), term));
        if field.mutable {
            value.also(self.c.effect())
        } else {
            value
        }
    }
}

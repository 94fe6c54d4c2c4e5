//! Records in patterns.

use sigla_abbrev::Ctor;
use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Path, Pattern, PatternKind as P};
use sigla_systemf::{self as f, Coercion, PatternKind};

use super::fields::{Named, Record};
use crate::rules::Rules;
use crate::rules::matches::Meaning;
use crate::rules::patterns::Bound;
use crate::rules::variables::{LocalKind, LocalType};
use crate::store::Field;

/// A record in a pattern, before its type is known.
#[derive(Clone, Copy)]
struct RecordPattern<'a, 's> {
    named: Named<'a, 's>,
    likely_args: &'a [Ty<'a>],
    parts: &'a [FieldPattern<'a>],
    span: Span,
    is_case: bool,
}

/// The pattern for one field.
#[derive(Clone, Copy)]
struct FieldPattern<'a> {
    pattern: Co<'a, f::Pattern>,
    /// A variable for a polymorphic field stays polymorphic, and has no type of its own here.
    ty: Option<Ty<'a>>,
    /// Its part in the type of an enclosing `as`.
    also: Option<Ty<'a>>,
}

impl<'a, 's> Rules<'a, 's> {
    /// `_` for an inline record under `as`. Only its fields tie the alias to the parameters of its type.
    pub(in crate::rules) fn any_record(&'a self, ty: Ty<'a>, also: Ty<'a>) -> Co<'a, f::Pattern> {
        let (c, f) = (self.c, self.f);
        self.inspect(move || {
            let record = c
                .head(ty)
                .and_then(|owner| Some((owner, self.store.decl(owner)?)));
            let Some((owner, decl, first)) =
                record.and_then(|(owner, decl)| Some((owner, decl, decl.fields().first()?)))
            else {
                return c.equal(also, ty).then(self.wildcard());
            };
            f.inspects(owner);
            let others = self.fresh_args(owner);
            c.equal(also, c.template(decl.shape, others))
                .then(self.other_fields_kept(owner, &[], ty, others))
                .map(move |()| {
                    f.pattern(PatternKind::Record(Box::new([(
                        f.name(first.name),
                        f.pattern(PatternKind::Any),
                    )])))
                })
        })
    }

    pub(in crate::rules) fn record_pattern(
        &'a self,
        fields: &'s [(Path<'s>, Pattern<'s>)],
        span: Span,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let c = self.c;
        let [(first, _), ..] = fields else {
            return self.wildcard();
        };
        let named = self.field_names(first, fields.iter().map(|(path, _)| path), false);
        let likely_args = named.likely.map_or(&[][..], |owner| self.fresh_args(owner));
        let is_case = bound.case.is_some();
        let parts = c.slice(fields.iter().map(|(path, pattern)| {
            let likely = self.likely_field(named, path.last().kind);
            self.field_pattern(pattern, likely, likely_args, also.is_some(), bound)
        }));
        let written = RecordPattern {
            named,
            likely_args,
            parts,
            span,
            is_case,
        };
        self.inspect(move || match self.choose_record(named, ty, span) {
            Ok(record) => self.match_record(written, record, ty, also),
            Err(_) => {
                self.distrust_pattern(named.broken);
                c.all(parts.iter().map(|part| part.pattern))
                    .then(self.wildcard())
            }
        })
    }

    /// `likely` is the field that its name means without a type, of a record with these arguments.
    fn field_pattern(
        &'a self,
        pattern: &'s Pattern<'s>,
        likely: Option<&Field>,
        args: &[Ty<'a>],
        is_aliased: bool,
        bound: &mut Bound,
    ) -> FieldPattern<'a> {
        if let (Some(field), P::Var(name)) = (likely, &pattern.kind)
            && (!field.quantifiers.is_empty() || self.store.is_polytype(field.ty))
        {
            let own = self.field_type(field, args);
            let own = LocalType::Quantified(own.template, own.args);
            let variable = self.bind_variable(name, own, LocalKind::Ordinary, bound);
            return FieldPattern {
                pattern: variable.map(move |(var, ty)| self.f.pattern(PatternKind::Var(var, ty))),
                ty: None,
                also: None,
            };
        }
        let ty = self.c.fresh();
        let also = is_aliased.then(|| self.c.fresh());
        let (own, copied) = self.as_stated(ty);
        FieldPattern {
            pattern: copied.then(self.pattern(pattern, own, also, bound)),
            ty: Some(ty),
            also,
        }
    }

    fn match_record(
        &'a self,
        written: RecordPattern<'a, 's>,
        Record { owner, decl }: Record<'s>,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
    ) -> Co<'a, f::Pattern> {
        let c = self.c;
        self.note_meaning(written.span, Meaning::Record(owner));
        let args = self.record_args(written, owner);
        let others = self.fresh_args(owner);
        let mut fields: Vec<_> = written.named.names.iter().zip(written.parts).collect();
        if written.is_case {
            // What one field shows of a GADT holds for those that are declared after it.
            fields.sort_by_key(|(name, _)| decl.position(name.kind));
        }
        let mut links = c.equal(ty, c.template(decl.shape, args));
        let mut refined = Vec::new();
        let mut patterns = Vec::with_capacity(fields.len());
        for (name, part) in fields {
            let Some(field) = decl.field(name.kind) else {
                continue;
            };
            if let Some(other) = part.also
                && !field.mutable
                && field.quantifiers.is_empty()
                && !decl.private
            {
                refined.push(*name);
                links = links.then(c.equal(other, c.template(field.ty, others)));
            }
            patterns.push(self.match_field(field, args, part));
        }
        let general = also.map(|also| {
            if decl.private {
                return c.equal(also, ty);
            }
            c.equal(also, c.template(decl.shape, others))
                .then(self.other_fields_kept(owner, &refined, ty, others))
        });
        links
            .then(c.all(patterns))
            .also(c.optional(general))
            .map(move |fields| self.f.pattern(PatternKind::Record(fields.into())))
    }

    /// The variables for polymorphic fields have been bound already, at the arguments of the likely record.
    fn record_args(&self, written: RecordPattern<'a, 's>, owner: Ctor) -> &'a [Ty<'a>] {
        if written.named.likely == Some(owner) {
            return written.likely_args;
        }
        if written.parts.iter().any(|part| part.ty.is_none()) {
            let what = "patterns where only the type tells a polymorphic field from another";
            self.report.unsupported(written.span, what);
        }
        self.fresh_args(owner)
    }

    fn match_field(
        &'a self,
        field: &'s Field,
        args: &[Ty<'a>],
        part: &FieldPattern<'a>,
    ) -> Co<'a, (f::Name, f::Pattern)> {
        let f = self.f;
        let witnesses = match part.ty {
            Some(ty) => self.field_instance(field, args, ty),
            None => self.c.compute(Vec::new),
        };
        witnesses
            .and(part.pattern)
            .map(move |(witnesses, mut pattern)| {
                let name = f.name(field.name);
                if !witnesses.is_empty() {
                    let step = |witness| Coercion::Apply(witness, Box::new([]));
                    pattern = f.pattern(PatternKind::Coerce(
                        pattern,
                        witnesses.into_iter().map(step).collect(),
                    ));
                }
                (name, pattern)
            })
    }
}

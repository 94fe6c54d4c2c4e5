//! Records in patterns.

use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Path, Pattern, PatternKind as P};
use sigla_systemf::{self as f, Coercion, PatternKind};

use super::fields::Record;
use super::matches::Meaning;
use super::patterns::Bound;
use super::{LocalKind, LocalType, Rules};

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
    pub(super) fn any_record(&'a self, ty: Ty<'a>, also: Ty<'a>) -> Co<'a, f::Pattern> {
        let (c, f) = (self.c, self.f);
        self.inspect(move || {
            let record = c
                .head(ty)
                .and_then(|owner| Some((owner, self.store.decl(owner)?)));
            let Some((owner, decl, first)) =
                record.and_then(|(owner, decl)| Some((owner, decl, decl.fields().first()?)))
            else {
                return c.equal(also, ty).then(self.pattern_hole());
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

    pub(super) fn record_pattern(
        &'a self,
        fields: &'s [(Path<'s>, Pattern<'s>)],
        span: Span,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let (c, f) = (self.c, self.f);
        let [(first, _), ..] = fields else {
            return self.pattern_hole();
        };
        let named = self.field_names(first, fields.iter().map(|(path, _)| path), false);
        let is_case = bound.case.is_some();
        let likely_args = named.likely.map_or(&[][..], |owner| self.fresh_args(owner));
        let parts = c.slice(fields.iter().map(|(path, pattern)| {
            match (self.likely_field(named, path.last().kind), &pattern.kind) {
                (Some(field), P::Var(name))
                    if !field.quantifiers.is_empty() || self.store.is_polytype(field.ty) =>
                {
                    let own = self.field_type(field, likely_args);
                    let variable = self.bind_variable(
                        name,
                        LocalType::Quantified(own.template, own.args),
                        LocalKind::Ordinary,
                        bound,
                    );
                    let pattern =
                        variable.map(move |(var, ty)| f.pattern(PatternKind::Var(var, ty)));
                    FieldPattern {
                        pattern,
                        ty: None,
                        also: None,
                    }
                }
                _ => {
                    let ty = c.fresh();
                    let also = also.map(|_| c.fresh());
                    let (own, copied) = self.as_stated(ty);
                    FieldPattern {
                        pattern: copied.then(self.pattern(pattern, own, also, bound)),
                        ty: Some(ty),
                        also,
                    }
                }
            }
        }));
        self.inspect(move || {
            let Ok(Record { owner, decl }) = self.choose_record(named, ty, span) else {
                self.distrust_pattern(named.broken);
                return c
                    .all(parts.iter().map(|part| part.pattern))
                    .then(self.pattern_hole());
            };
            self.note_meaning(span, Meaning::Record(owner));
            let is_likely = named.likely == Some(owner);
            if !is_likely && parts.iter().any(|part| part.ty.is_none()) {
                self.report.unsupported(
                    span,
                    "patterns where only the type tells a polymorphic field from another",
                );
            }
            let args = if is_likely {
                likely_args
            } else {
                self.fresh_args(owner)
            };
            let others = self.fresh_args(owner);
            let mut links = c.equal(ty, c.template(decl.shape, args));
            let mut refined = Vec::new();
            let mut written: Vec<_> = named.names.iter().zip(parts).collect();
            if is_case {
                // What one field shows of a GADT holds for those that are declared after it.
                written.sort_by_key(|(name, _)| decl.position(name.kind));
            }
            let patterns = c.all(written.into_iter().filter_map(|(name, part)| {
                let field = decl.field(name.kind)?;
                let witnesses = part.ty.map_or(c.compute(Vec::new), |ty| {
                    self.field_instance(field, args, ty)
                });
                if let Some(other) = part.also
                    && !field.mutable
                    && field.quantifiers.is_empty()
                    && !decl.private
                {
                    refined.push(*name);
                    links = links.then(c.equal(other, c.template(field.ty, others)));
                }
                Some(
                    witnesses
                        .and(part.pattern)
                        .map(move |(witnesses, pattern)| {
                            let steps: Box<[_]> = witnesses
                                .into_iter()
                                .map(|witness| Coercion::Apply(witness, Box::new([])))
                                .collect();
                            (
                                self.f.name(field.name),
                                if steps.is_empty() {
                                    pattern
                                } else {
                                    f.pattern(PatternKind::Coerce(pattern, steps))
                                },
                            )
                        }),
                )
            }));
            let general = also.map(|also| match decl.private {
                true => c.equal(also, ty),
                false => c
                    .equal(also, c.template(decl.shape, others))
                    .then(self.other_fields_kept(owner, &refined, ty, others)),
            });
            links
                .then(patterns)
                .also(c.optional(general))
                .map(move |fields| f.pattern(PatternKind::Record(fields.into())))
        })
    }
}

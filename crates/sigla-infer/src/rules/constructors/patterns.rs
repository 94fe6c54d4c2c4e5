//! Constructors in patterns.

use sigla_abbrev::deep;
use sigla_constraint::{Co, Ty};
use sigla_syntax::Span;
use sigla_syntax::ast::{Path, Pattern, PatternKind as P};
use sigla_systemf::{self as f, PatternKind};

use super::{Chosen, Named, Payload};
use crate::diagnostic::Code;
use crate::rules::Rules;
use crate::rules::gadts::CaseScope;
use crate::rules::matches::Meaning;
use crate::rules::patterns::Bound;
use crate::rules::variables::LocalKind;
use crate::store::Constructor;

impl<'a, 's> Rules<'a, 's> {
    pub(in crate::rules) fn constructor_pattern(
        &'a self,
        path: &'s Path<'s>,
        argument: Option<&'s Pattern<'s>>,
        span: Span,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let named = self.named_constructor(path, span);
        let payload =
            argument.map(|argument| self.payload_pattern(named, argument, also.is_some(), bound));
        self.destruction(named, payload, ty, also, bound.case)
    }

    fn payload_pattern(
        &'a self,
        named: Named<'s>,
        argument: &'s Pattern<'s>,
        is_aliased: bool,
        bound: &mut Bound,
    ) -> Payload<'a, f::Pattern> {
        let c = self.c;
        let (existentials, argument) = match argument.kind {
            P::Existential(names, inner) => (self.name_existentials(names), inner),
            _ => (&[][..], argument),
        };
        let ty = c.fresh();
        let also = is_aliased.then(|| c.fresh());
        let phrase = match &argument.kind {
            P::Var(name) if self.holds_record(named) => {
                let variable = self.variable_pattern(name, ty, LocalKind::InlineRecord, bound);
                also.map_or(variable, |also| variable.also(c.equal(also, ty)))
            }
            P::Alias(inner, name) if self.holds_record(named) => {
                self.alias(inner, name, LocalKind::InlineRecord, ty, also, bound)
            }
            P::Any
                if let Some(also) = also
                    && self.holds_record(named) =>
            {
                self.any_record(ty, also)
            }
            _ => self.pattern(argument, ty, also, bound),
        };
        let width = match argument.kind {
            P::Any => None,
            P::Annotated(Pattern { kind: P::Any, .. }, _) if self.takes_several(named) => None,
            P::Tuple(parts)
            | P::Annotated(
                &Pattern {
                    kind: P::Tuple(parts),
                    ..
                },
                _,
            ) => Some(parts.len()),
            _ => Some(1),
        };
        Payload {
            phrase,
            ty,
            also,
            width,
            other_than_record: annotation_in(argument),
            existentials,
        }
    }

    /// The pattern for what an ordinary constructor holds, and the type that it builds.
    fn plain_payload(
        &'a self,
        chosen: Chosen,
        payload: Option<Payload<'a, f::Pattern>>,
        ty: Ty<'a>,
    ) -> (Ty<'a>, Co<'a, Option<f::Pattern>>) {
        if payload.is_some_and(|payload| !payload.existentials.is_empty()) {
            return (
                ty,
                self.refusal(
                    Code::Escape,
                    "this constructor has no existential type for `type` to name".into(),
                ),
            );
        }
        let (args, links) =
            self.constructor_instance(chosen, ty, payload.map(|payload| payload.ty));
        let inner = links.then(self.c.optional(payload.map(|payload| payload.phrase)));
        let built = if chosen.tag.is_some() {
            self.built(chosen, args)
        } else {
            ty
        };
        // A wildcard may follow a constructor that has no argument.
        (
            built,
            inner.map(move |inner| {
                if chosen.constructor.arity > 0 {
                    inner
                } else {
                    None
                }
            }),
        )
    }

    /// What `as` around a constructor learns: `also` is built from `held`, and is no more than that.
    fn with_alias<T: 'a>(
        &'a self,
        chosen: Chosen,
        pattern: Co<'a, T>,
        ty: Ty<'a>,
        also: Ty<'a>,
        held: Option<Ty<'a>>,
    ) -> Co<'a, T> {
        let is_indexed = chosen.constructor.result.is_some();
        let same = self.c.equal(also, ty);
        if is_indexed
            && (chosen.private
                || chosen.tag.is_some()
                || self.store.has_existentials(&chosen.constructor))
        {
            return pattern.also(same);
        }
        let (_, general) = self.constructor_instance(chosen, also, held);
        let pattern = pattern.also(general);
        if chosen.private || chosen.tag.is_some() {
            pattern.also(same)
        } else {
            pattern
        }
    }

    /// The type that a tag is matched at. The equations of a GADT hold only once it has matched.
    fn matched(&self, chosen: Chosen, built: Ty<'a>, ty: Ty<'a>) -> Ty<'a> {
        if chosen.constructor.result.is_some() {
            ty
        } else {
            built
        }
    }

    pub(super) fn destruction(
        &'a self,
        named: Named<'s>,
        payload: Option<Payload<'a, f::Pattern>>,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        case: Option<CaseScope>,
    ) -> Co<'a, f::Pattern> {
        let (c, f) = (self.c, self.f);
        self.inspect(move || {
            let inner = c.optional(payload.map(|payload| payload.phrase));
            let Ok(chosen) = self.choose_constructor(
                named,
                ty,
                payload.map_or(Some(0), |payload| payload.width),
                true,
            ) else {
                return inner.then(self.wildcard());
            };
            self.check_inline_record(chosen, payload);
            let Constructor {
                name,
                arity,
                result,
                ..
            } = chosen.constructor;
            self.note_meaning(
                named.span,
                match chosen.tag {
                    Some(tag) => Meaning::Extension(self.store.original_value(tag), arity > 0),
                    None => Meaning::Constructor(chosen.owner, name),
                },
            );
            let (built, mut inner) = match result {
                Some(result) => self.refining_payload(chosen, result, payload, ty, case),
                None => self.plain_payload(chosen, payload, ty),
            };
            if let Some(also) = also {
                inner = self.with_alias(
                    chosen,
                    inner,
                    ty,
                    also,
                    payload.and_then(|payload| payload.also),
                );
            }
            match chosen.tag {
                Some(tag) => inner
                    .and(self.extension_tag(tag, self.matched(chosen, built, ty)))
                    .map(move |(inner, tag)| f.pattern(PatternKind::Inject(tag, inner))),
                None => {
                    inner.map(move |inner| f.pattern(PatternKind::Construct(f.name(name), inner)))
                }
            }
        })
    }
}

/// The place of an annotation on the whole value that a pattern matches.
fn annotation_in(pattern: &Pattern) -> Option<Span> {
    match pattern.kind {
        P::Annotated(..) => Some(pattern.span),
        P::Alias(inner, _) => deep(|| annotation_in(inner)),
        P::Or(alternatives) => deep(|| alternatives.iter().find_map(annotation_in)),
        _ => None,
    }
}

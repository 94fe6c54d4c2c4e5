//! Polymorphic variant types.

use sigla_abbrev::{Shape, Type};
use sigla_solver::{Bounds, Tag};
use sigla_syntax::Span;
use sigla_syntax::ast::{Ident, TypeExpr, VariantType};

use super::translate::{Equation, Translator};
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::store::Opening;

impl Translator<'_> {
    pub(super) fn variant(&mut self, written: &VariantType, span: Span) -> Type {
        let mut inherited = None;
        match self.bounds(written, span, &mut inherited) {
            Ok(bounds) => inherited
                .and_then(|only| self.named_bound(written, only, bounds.tail?))
                .unwrap_or_else(|| self.store.variant_type(bounds)),
            Err(cause) => self.hole(cause, span),
        }
    }

    /// `[< t ]` and `[> t ]` keep the name of their type.
    fn named_bound(&self, written: &VariantType, inherited: Type, tail: Type) -> Option<Type> {
        match (written.cases, written.present) {
            _ if self.is_in_group => None,
            ([_], None) => self.store.opened(inherited, Opening::AtLeast, tail),
            ([_], Some([])) => self.store.opened(inherited, Opening::AtMost, tail),
            _ => None,
        }
    }

    /// `inherited` becomes the last type whose tags it takes.
    fn bounds(
        &mut self,
        written: &VariantType,
        span: Span,
        inherited: &mut Option<Type>,
    ) -> Fallible<Bounds<Type>> {
        let (store, report) = (self.store, self.definer.report);
        let mut listed = Vec::new();
        for &(name, payloads) in written.cases {
            match name {
                Some(name) => listed.push(self.tag(name, payloads, written)),
                None => {
                    let ty = *inherited.insert(self.ty(&payloads[0]));
                    listed.extend(self.inherited_tags(ty, payloads[0].span)?)
                }
            }
        }
        let mut bounds = Bounds {
            tags: self.distinct_tags(listed, span)?,
            is_closed: !written.open,
            tail: None,
        };
        for tag in &mut bounds.tags {
            tag.is_present = written.present.is_none();
        }
        for name in written.present.unwrap_or_default() {
            let label = store.method_label(name.kind);
            let Ok(position) = bounds.tags.binary_search_by_key(&label, |tag| tag.label) else {
                let message = format!(
                    "the tag `{} must be present, but is not among those allowed",
                    store.text(name.kind)
                );
                return Err(report.error(Code::Variant, name.span, message));
            };
            bounds.tags[position].is_present = true;
        }
        let is_conjunction = |tag: &&Tag<Type>| tag.payloads.len() + usize::from(tag.is_bare) > 1;
        if let Some(tag) = bounds
            .tags
            .iter()
            .filter(is_conjunction)
            .find(|tag| tag.is_present)
        {
            let message = format!(
                "the tag `{} is present, so it cannot have types joined by `&`",
                store.types.label_text(tag.label)
            );
            return Err(report.error(Code::Variant, span, message));
        }
        if !bounds.is_exact() {
            bounds.tail = Some(self.fresh(store.predefined.tags.sort(), span));
        }
        Ok(bounds)
    }

    fn tag(&mut self, name: Ident, payloads: &[TypeExpr], written: &VariantType) -> Tag<Type> {
        Tag {
            label: self.store.tag_label(name.kind),
            is_present: true,
            is_bare: payloads.is_empty()
                || written
                    .also_bare
                    .iter()
                    .any(|other| other.span == name.span),
            payloads: payloads.iter().map(|payload| self.ty(payload)).collect(),
        }
    }

    fn inherited_tags(&self, ty: Type, span: Span) -> Fallible<Vec<Tag<Type>>> {
        let store = self.store;
        let problem = match (store.tags(ty), self.failure, store.types.shape(ty)) {
            (Some(bounds), ..) if bounds.tail.is_none() => return Ok(bounds.tags),
            (_, Some(cause), _) => return Err(cause),
            (_, _, Shape::Apply(ctor, _))
                if self.is_in_group
                    && store.decl(ctor).is_none()
                    && store.types.result_sort(ctor) == sigla_abbrev::Sort::TYPE
                    && ctor > store.predefined.exn =>
            {
                "the tags of a type cannot be inherited before its definition ends"
            }
            _ => "only a polymorphic variant with an exact set of tags can be inherited",
        };
        Err(self.definer.report.error(Code::Variant, span, problem))
    }

    /// A tag may be listed again, with the same payload.
    fn distinct_tags(
        &mut self,
        mut listed: Vec<Tag<Type>>,
        span: Span,
    ) -> Fallible<Vec<Tag<Type>>> {
        let (types, report) = (&self.store.types, self.definer.report);
        listed.sort_by_key(|tag| tag.label);
        let mut distinct: Vec<Tag<Type>> = Vec::new();

        for tag in listed {
            let name = types.label_text(tag.label);
            match distinct.last() {
                Some(first) if first.label == tag.label => {
                    if first.is_bare != tag.is_bare || first.payloads.len() != tag.payloads.len() {
                        return Err(report.error(
                            Code::Variant,
                            span,
                            format!("the tag `{name} is listed twice, with different payloads"),
                        ));
                    }
                    let pairs = first
                        .payloads
                        .iter()
                        .zip(&tag.payloads)
                        .filter(|(left, right)| left != right);
                    self.equations.extend(pairs.map(|(&left, &right)| Equation {
                        left,
                        right,
                        span,
                    }));
                }
                _ => distinct.push(tag),
            }
        }
        let is_listed = |label| {
            distinct
                .binary_search_by_key(&label, |tag| tag.label)
                .is_ok()
        };
        if let Some(message) = self.store.predefined.hashes.clash(types, is_listed) {
            return Err(report.error(Code::Variant, span, message));
        }
        Ok(distinct)
    }
}

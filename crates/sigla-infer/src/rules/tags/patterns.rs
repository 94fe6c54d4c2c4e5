//! Tags in patterns.
//!
//! A pattern alone does not say whether its variant is open. So its tags wait until the patterns of
//! the whole match are known, unless the type that it matches can no longer change.

use std::cell::Cell;

use sigla_constraint::{Co, Ty};
use sigla_resolve::Namespace;
use sigla_solver::Tag;
use sigla_syntax::Span;
use sigla_syntax::ast::{Ident, Path, Pattern};
use sigla_systemf::{self as f, PatternKind};

use crate::diagnostic::Code;
use crate::rules::Rules;
use crate::rules::matches::Meaning;
use crate::rules::patterns::Bound;
use crate::rules::state::keep;
use crate::store::Entity;

#[derive(Default)]
pub(in crate::rules) struct TagUses<'a> {
    /// Those in the patterns that have been built since they were last taken.
    recent: Vec<&'a TagUse<'a>>,
    /// Those of the whole definition.
    all: Vec<&'a TagUse<'a>>,
}

/// One tag of a pattern.
pub(in crate::rules) struct TagUse<'a> {
    pub(super) ty: Ty<'a>,
    pub(super) label: u32,
    pub(super) payload: Option<Ty<'a>>,
    pub(super) span: Span,
    pub(super) is_waiting: Cell<bool>,
}

/// What is known so far of one tag of a variant.
struct KnownTag<'a> {
    /// Whether the tags of the variant can no longer change.
    is_fixed: bool,
    tag: Option<Tag<Ty<'a>>>,
}

impl<'a, 's> Rules<'a, 's> {
    pub(in crate::rules) fn tag_pattern(
        &'a self,
        name: Ident,
        argument: Option<&'s Pattern<'s>>,
        span: Span,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let c = self.c;
        let label = self.store.tag_label(name.kind);
        let payload = argument.map(|_| c.fresh());
        let other = also.and(argument).map(|_| c.fresh());
        let matched = self.match_tag(label, payload, span, ty, bound);
        let inner = argument.zip(payload).map(|(argument, ty)| {
            self.pattern(argument, ty, other, bound)
                .and(self.decode(ty))
        });
        let general = also.map(|also| {
            c.equal(
                also,
                self.variant(vec![Tag::new(label, true, other)], false),
            )
        });
        self.note_tags(span, ty, &[label])
            .then(matched)
            .then(c.optional(inner))
            .also(c.optional(general))
            .map(move |inner| {
                self.f.pattern(PatternKind::Tag(
                    self.f.label(label),
                    inner.map(|(pattern, ty)| (ty, pattern)),
                ))
            })
    }

    /// `#t` has an alternative for each tag that is present in `t`.
    pub(in crate::rules) fn type_pattern(
        &'a self,
        path: &Path,
        span: Span,
        ty: Ty<'a>,
        also: Option<Ty<'a>>,
        bound: &mut Bound,
    ) -> Co<'a, f::Pattern> {
        let (c, f, store) = (self.c, self.f, self.store);
        let Ok(Entity::Type(ctor)) = self.names.find(Namespace::Type, path) else {
            // Without its tags, the other cases would close the row.
            self.report.distrust();
            return self.wildcard();
        };
        let mut listed = store
            .tags(store.general_shape(ctor))
            .map_or(Vec::new(), |bounds| bounds.tags);
        listed.retain(|tag| tag.is_present);
        if listed.is_empty() {
            self.report.error(
                Code::Variant,
                span,
                format!(
                    "the type `{}` is not a polymorphic variant with some tag present",
                    self.names.text(path)
                ),
            );
            return self.wildcard();
        }
        let args = self.fresh_args(ctor);
        let payload = |tag: &Tag<_>| {
            tag.payloads
                .first()
                .map(|&payload| c.template(payload, args))
        };
        let tags: Vec<_> = listed
            .iter()
            .map(|tag| Tag::new(tag.label, true, payload(tag)))
            .collect();
        let labels: Vec<u32> = tags.iter().map(|tag| tag.label).collect();
        let alternatives = c.all(
            tags.iter()
                .map(|tag| self.any_payload(tag, span, ty, bound)),
        );
        let general = also.map(|also| c.equal(also, self.variant(tags, false)));
        self.note_tags(span, ty, &labels)
            .then(alternatives)
            .also(c.optional(general))
            .map(move |all| match all[..] {
                [only] => only,
                _ => f.pattern(PatternKind::Or(all.into())),
            })
    }

    fn note_tags(&'a self, span: Span, ty: Ty<'a>, labels: &[u32]) -> Co<'a, ()> {
        let (c, labels) = (self.c, self.c.slice(labels.iter().copied()));
        self.keep_meanings();
        self.inspect(move || {
            // An equation may be all that makes a variant of the type, and it ends with the case.
            let own = match self.known_row(ty) {
                Some(row) if !c.local_equations().is_empty() => {
                    c.apply(self.store.predefined.variant, &[row])
                }
                _ => ty,
            };
            self.note_meaning(span, Meaning::Tags(own, labels));
            c.pure(())
        })
    }

    fn match_tag(
        &'a self,
        label: u32,
        payload: Option<Ty<'a>>,
        span: Span,
        ty: Ty<'a>,
        bound: &Bound,
    ) -> Co<'a, ()> {
        let c = self.c;
        let is_annotated = bound.is_annotated;
        // A case with a scope of its own ends before the match does.
        let outer = |ty: Ty<'a>| {
            bound
                .case
                .map_or(ty, |case| c.exists(sigla_abbrev::Sort::TYPE, case.outer))
        };
        let used = keep(
            c,
            TagUse {
                ty: outer(ty),
                label,
                payload: payload.map(outer),
                span,
                is_waiting: Cell::new(false),
            },
        );
        let mut uses = self.state.tags.borrow_mut();
        uses.recent.push(used);
        uses.all.push(used);
        self.inspect(move || self.meet_tag(used, payload, ty, is_annotated))
    }

    /// `ty` and `payload` are the types within the case, and those of `used` the ones outside.
    fn meet_tag(
        &'a self,
        used: &TagUse<'a>,
        payload: Option<Ty<'a>>,
        ty: Ty<'a>,
        is_annotated: bool,
    ) -> Co<'a, ()> {
        let c = self.c;
        let KnownTag { is_fixed, tag } = self.known_tag(ty, used.label);
        used.is_waiting.set(!is_fixed);
        let agreed = match tag {
            None if is_fixed => Err(self.absent_tag(ty, used.label)),
            Some(tag) if is_fixed || is_annotated || tag.is_present => {
                self.same_payload(&tag, payload)
            }
            _ => Ok(c.pure(())),
        };
        let agreed = match agreed {
            Ok(agreed) => agreed,
            Err(message) => return self.refusal(Code::Variant, message),
        };
        if is_fixed {
            return agreed;
        }
        let is_variant = c.equal(ty, self.variant(Vec::new(), false));
        let payloads = used
            .payload
            .zip(payload)
            .map(|(outer, own)| c.equal(outer, own));
        is_variant
            .then(agreed)
            .then(c.equal(used.ty, ty))
            .also(c.optional(payloads))
    }

    fn same_payload(
        &'a self,
        tag: &Tag<Ty<'a>>,
        payload: Option<Ty<'a>>,
    ) -> Result<Co<'a, ()>, String> {
        let name = self.store.types.label_text(tag.label);
        match (tag.payloads.first(), payload) {
            (Some(&stated), Some(payload)) => Ok(self.c.equal(stated, payload)),
            (_, None) if tag.is_bare => Ok(self.c.pure(())),
            (_, Some(_)) => Err(format!("the tag `{name} has no payload in this type")),
            (_, None) => Err(format!("the tag `{name} has a payload in this type")),
        }
    }

    fn absent_tag(&self, ty: Ty<'a>, label: u32) -> String {
        let (name, shown) = (
            self.store.types.label_text(label),
            self.names.printer.show(self.c.show(ty)),
        );
        format!("this pattern has the tag `{name}, which the type `{shown}` does not allow")
    }

    /// The tags of the patterns that have been built since this was last called.
    #[inline]
    pub(in crate::rules) fn take_tags(&self) -> Vec<&'a TagUse<'a>> {
        let uses = self.state.tags.if_used();
        uses.map_or(Vec::new(), |mut uses| std::mem::take(&mut uses.recent))
    }

    /// The rest of a definition may have ruled out the tag of a pattern. Without `is_reliable`, the tags
    /// are only forgotten.
    pub(in crate::rules) fn judge_tags(&self, is_reliable: bool) {
        let Some(mut uses) = self.state.tags.if_used() else {
            return;
        };
        for used in uses.all.drain(..) {
            if is_reliable
                && used.is_waiting.get()
                && let KnownTag {
                    is_fixed: true,
                    tag: None,
                } = self.known_tag(used.ty, used.label)
            {
                self.report.error(
                    Code::Variant,
                    used.span,
                    self.absent_tag(used.ty, used.label),
                );
            }
        }
    }

    fn known_tag(&self, ty: Ty<'a>, label: u32) -> KnownTag<'a> {
        let (c, types, tags) = (self.c, &self.store.types, self.store.predefined.tags);
        let Some((row, labels)) = self
            .known_row(ty)
            .and_then(|row| Some((row, tags.labels(types, c.head(row)?)?)))
        else {
            return KnownTag {
                is_fixed: false,
                tag: None,
            };
        };
        let is_fixed = c
            .argument(row, labels.len())
            .is_none_or(|tail| c.head(tail).is_some());
        let field = labels
            .binary_search(&label)
            .ok()
            .and_then(|position| c.argument(row, position));
        let read = |field| tags.tag(types, label, c.head(field)?, c.arguments(field).to_vec());
        KnownTag {
            is_fixed,
            tag: field.and_then(read),
        }
    }

    /// `` `A _ ``, or `` `A ``.
    fn any_payload(
        &'a self,
        tag: &Tag<Ty<'a>>,
        span: Span,
        ty: Ty<'a>,
        bound: &Bound,
    ) -> Co<'a, f::Pattern> {
        let f = self.f;
        let (label, payload) = (tag.label, tag.payloads.first().copied());
        let typed = self.c.optional(payload.map(|payload| self.decode(payload)));
        self.match_tag(label, payload, span, ty, bound)
            .then(typed)
            .map(move |payload| {
                let name = f.label(label);
                let payload = payload.map(|ty| (ty, f.pattern(PatternKind::Any)));
                f.pattern(PatternKind::Tag(name, payload))
            })
    }
}

//! Polymorphic variants, in expressions and in patterns.
//!
//! A pattern alone does not say whether its variant is open. So its tags wait until the patterns of
//! the whole match are known, unless the type that it matches can no longer change.

use std::cell::Cell;
use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use sigla_constraint::{Co, Ty};
use sigla_coverage::Family;
use sigla_resolve::Namespace;
use sigla_solver::{Bounds, Tag};
use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, Ident, Path, Pattern};
use sigla_systemf::{self as f, PatternKind, Term, TermKind};

use super::Rules;
use super::matches::{Arm, Families, Meaning, Possible};
use super::patterns::Bound;
use crate::diagnostic::{Code, loc};
use crate::store::Entity;

/// One tag of a pattern.
pub(super) struct TagUse<'a> {
    ty: Ty<'a>,
    label: u32,
    payload: Option<Ty<'a>>,
    span: Span,
    is_waiting: Cell<bool>,
}

/// The tags that wait, by the class of their variant and then by label.
type Groups<'a> = Vec<(u32, BTreeMap<u32, &'a TagUse<'a>>)>;

impl<'a, 's> Rules<'a, 's> {
    fn variant(&self, tags: Vec<Tag<Ty<'a>>>, is_closed: bool) -> Ty<'a> {
        let (c, known) = (self.c, &self.store.predefined);
        let tail = Some(c.exists(known.tags.sort(), c.level()));
        let row = known.tags.row(
            &self.store.types,
            Bounds {
                tags,
                is_closed,
                tail,
            },
            |ctor, args| c.apply(ctor, args),
        );
        c.apply(known.variant, &[row])
    }

    /// `` `A e `` has every type with that tag.
    pub(super) fn tagged(
        &'a self,
        name: Ident,
        argument: Option<&'s Expr<'s>>,
        ty: Ty<'a>,
    ) -> Co<'a, Term> {
        let (c, f) = (self.c, self.f);
        let payload = argument.map(|argument| (argument, c.fresh()));
        let tag = Tag::new(
            self.store.tag_label(name.kind),
            true,
            payload.map(|(_, ty)| ty),
        );
        let term = c.optional(payload.map(|(argument, ty)| self.argument(argument, ty)));
        c.equal(ty, self.variant(vec![tag], false))
            .then(self.decode(ty))
            .and(term)
            .map(move |(ty, payload)| f.term(TermKind::Tag(ty, f.name(name.kind), payload)))
    }

    fn known_row(&self, ty: Ty<'a>) -> Option<Ty<'a>> {
        let is_variant = self.c.head(ty) == Some(self.store.predefined.variant);
        if is_variant {
            self.c.argument(ty, 0)
        } else {
            None
        }
    }

    /// The tags of a variant, as known so far.
    pub(super) fn known_tags(&self, ty: Ty<'a>) -> Option<Bounds<Ty<'a>>> {
        let top = |part| Some((self.c.head(part)?, self.c.arguments(part).to_vec()));
        self.store
            .predefined
            .tags
            .read(&self.store.types, self.known_row(ty)?, top)
    }

    /// A number that two variants share if they are known to have the same tags.
    pub(super) fn row_class(&self, ty: Ty<'a>) -> u32 {
        let c = self.c;
        let Some((row, head)) = self.known_row(ty).and_then(|row| Some((row, c.head(row)?))) else {
            return c.class_of(ty).unwrap_or_default();
        };
        let count = self
            .store
            .predefined
            .tags
            .labels(&self.store.types, head)
            .map_or(0, <[u32]>::len);
        match c
            .argument(row, count)
            .filter(|&tail| c.head(tail).is_none())
        {
            Some(tail) => c.class_of(tail).unwrap_or_default(),
            None => u32::MAX - head.index() as u32,
        }
    }

    pub(super) fn tag_pattern(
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
    pub(super) fn type_pattern(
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
            return self.pattern_hole();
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
            return self.pattern_hole();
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
        let alternatives = c.all(tags.iter().map(|tag| {
            let (label, payload) = (tag.label, tag.payloads.first().copied());
            let typed = c.optional(payload.map(|payload| self.decode(payload)));
            self.match_tag(label, payload, span, ty, bound)
                .then(typed)
                .map(move |payload| {
                    f.pattern(PatternKind::Tag(
                        f.label(label),
                        payload.map(|ty| (ty, f.pattern(PatternKind::Any))),
                    ))
                })
        }));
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
        self.matches.borrow_mut().keeps_meanings = true;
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
        let used = c.alloc(TagUse {
            ty: outer(ty),
            label,
            payload: payload.map(outer),
            span,
            is_waiting: Cell::new(false),
        });
        self.matches.borrow_mut().tags.push(used);
        self.matches.borrow_mut().all_tags.push(used);
        self.inspect(move || {
            let (is_fixed, known) = self.known_tag(ty, label);
            used.is_waiting.set(!is_fixed);
            let name = || self.store.types.label_text(label);
            let agreed = match known {
                None if is_fixed => return self.refusal(Code::Variant, self.absent_tag(ty, label)),
                Some(tag) if is_fixed || is_annotated || tag.is_present => {
                    match (tag.payloads.first(), payload) {
                        (Some(&stated), Some(payload)) => c.equal(stated, payload),
                        (_, None) if tag.is_bare => c.pure(()),
                        (_, Some(_)) => {
                            return self.refusal(
                                Code::Variant,
                                format!("the tag `{} has no payload in this type", name()),
                            );
                        }
                        (_, None) => {
                            return self.refusal(
                                Code::Variant,
                                format!("the tag `{} has a payload in this type", name()),
                            );
                        }
                    }
                }
                _ => c.pure(()),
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
        })
    }

    fn absent_tag(&self, ty: Ty<'a>, label: u32) -> String {
        let (name, shown) = (
            self.store.types.label_text(label),
            self.names.printer.show(self.c.show(ty)),
        );
        format!("this pattern has the tag `{name}, which the type `{shown}` does not allow")
    }

    /// The rest of a definition may rule out the tag of a pattern.
    pub(super) fn check_possible(&self, used: &TagUse<'a>) {
        if used.is_waiting.get()
            && let (true, None) = self.known_tag(used.ty, used.label)
        {
            self.report.error(
                Code::Variant,
                used.span,
                self.absent_tag(used.ty, used.label),
            );
        }
    }

    /// Whether the tags of a variant can no longer change, and what is known of one of them.
    fn known_tag(&self, ty: Ty<'a>, label: u32) -> (bool, Option<Tag<Ty<'a>>>) {
        let (c, types, tags) = (self.c, &self.store.types, self.store.predefined.tags);
        let Some((row, labels)) = self
            .known_row(ty)
            .and_then(|row| Some((row, tags.labels(types, c.head(row)?)?)))
        else {
            return (false, None);
        };
        let is_fixed = c
            .argument(row, labels.len())
            .is_none_or(|tail| c.head(tail).is_some());
        let field = labels
            .binary_search(&label)
            .ok()
            .and_then(|position| c.argument(row, position));
        (
            is_fixed,
            field.and_then(|field| {
                tags.tag(types, label, c.head(field)?, c.arguments(field).to_vec())
            }),
        )
    }

    /// Gives the tags that have waited to their variants, each of which the match may close.
    pub(super) fn close_tags(
        &'a self,
        uses: &'a [&'a TagUse<'a>],
        arms: &'a [Arm<'s>],
    ) -> Co<'a, ()> {
        self.inspect(move || self.merge_payloads(uses, arms, usize::MAX))
    }

    /// The patterns for one tag have one payload type. That may show more variants to be one.
    fn merge_payloads(
        &'a self,
        uses: &'a [&'a TagUse<'a>],
        arms: &'a [Arm<'s>],
        earlier: usize,
    ) -> Co<'a, ()> {
        let c = self.c;
        let mut groups = Groups::new();
        let mut positions = HashMap::new();
        let mut equations = Vec::new();
        for &used in uses.iter().filter(|used| used.is_waiting.get()) {
            let class = self.row_class(used.ty);
            let position = *positions.entry(class).or_insert(groups.len());
            if position == groups.len() {
                groups.push((class, BTreeMap::new()));
            }
            let first = *groups[position].1.entry(used.label).or_insert(used);
            equations.push(match (first.payload, used.payload) {
                (Some(one), Some(other)) if !std::ptr::eq(first, used) => {
                    c.equal(one, other).at(loc(used.span))
                }
                (Some(_), None) | (None, Some(_)) => {
                    let message = format!(
                        "the tag `{} has a payload in only some of these patterns",
                        self.store.types.label_text(used.label)
                    );
                    self.refusal(Code::Variant, message).at(loc(used.span))
                }
                _ => continue,
            });
        }
        let count = groups.len();
        if equations.is_empty() || count == earlier {
            return self.bound_variants(&groups, arms);
        }
        c.all(equations)
            .then(self.inspect(move || self.merge_payloads(uses, arms, count)))
    }

    fn bound_variants(&'a self, groups: &Groups<'a>, arms: &'a [Arm<'s>]) -> Co<'a, ()> {
        let c = self.c;
        let by_class: HashMap<u32, _> = groups.iter().map(|(class, tags)| (*class, tags)).collect();
        let possible = |ty: Ty<'a>| {
            let matched = by_class.get(&self.row_class(ty));
            let bounds = self.known_tags(ty);
            let known = bounds
                .iter()
                .flat_map(|bounds| &bounds.tags)
                .filter(|tag| tag.is_present || matched.is_none());
            let mut tags: BTreeMap<u32, bool> = known
                .map(|tag| (tag.label, !tag.payloads.is_empty()))
                .collect();
            tags.extend(
                matched
                    .into_iter()
                    .flat_map(|tags| tags.values())
                    .map(|used| (used.label, used.payload.is_some())),
            );
            Possible {
                tags: tags.into_iter().collect(),
                is_closed: matched.is_none() && bounds.is_some_and(|bounds| bounds.is_closed),
            }
        };
        let mut families = Families::new(self, &possible);
        let patterns: Vec<_> = arms
            .iter()
            .filter_map(|arm| families.side(arm.pattern, false))
            .collect();
        let open: Vec<Family> = groups
            .iter()
            .filter_map(|&(class, _)| families.of_variant(class))
            .collect();
        let closed = HashSet::<Family>::from_iter(families.patterns.closed_by(&patterns, &open));
        let bounded = groups.iter().filter_map(|(class, matched)| {
            let is_closed = families
                .of_variant(*class)
                .is_some_and(|family| closed.contains(&family));
            let first = matched.values().min_by_key(|used| used.span.start())?;
            let mut tags: Vec<_> = matched
                .values()
                .map(|used| Tag::new(used.label, !is_closed, used.payload))
                .collect();
            if let Some(message) = self
                .store
                .predefined
                .hashes
                .clash(&self.store.types, |label| matched.contains_key(&label))
            {
                return Some(self.refusal(Code::Variant, message).at(loc(first.span)));
            }
            let known = self
                .known_tags(first.ty)
                .into_iter()
                .flat_map(|bounds| bounds.tags);
            tags.extend(
                known
                    .filter(|tag| is_closed && tag.is_present && !matched.contains_key(&tag.label)),
            );
            Some(
                c.equal(first.ty, self.variant(tags, is_closed))
                    .at(loc(first.span)),
            )
        });
        c.all(bounded.collect::<Vec<_>>()).map(drop)
    }
}

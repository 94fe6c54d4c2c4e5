//! The tags that have waited for the end of their match, which may close their variants.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use sigla_constraint::{Co, Ty};
use sigla_coverage::Family;
use sigla_solver::Tag;

use super::patterns::TagUse;
use crate::diagnostic::{Code, loc};
use crate::rules::Rules;
use crate::rules::matches::{Arm, Families, Possible};

/// The tags that wait for one variant.
struct Group<'a> {
    class: u32,
    tags: Waiting<'a>,
}

/// The first use of each tag, by its label.
type Waiting<'a> = BTreeMap<u32, &'a TagUse<'a>>;

impl<'a, 's> Rules<'a, 's> {
    /// Gives the tags that have waited to their variants, each of which the match may close.
    pub(in crate::rules) fn close_tags(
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
        let mut groups = Vec::new();
        let mut positions = HashMap::new();
        let mut equations = Vec::new();
        for &used in uses.iter().filter(|used| used.is_waiting.get()) {
            let class = self.row_class(used.ty);
            let position = *positions.entry(class).or_insert(groups.len());
            if position == groups.len() {
                groups.push(Group {
                    class,
                    tags: Waiting::new(),
                });
            }
            let first = *groups[position].tags.entry(used.label).or_insert(used);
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

    fn bound_variants(&'a self, groups: &[Group<'a>], arms: &'a [Arm<'s>]) -> Co<'a, ()> {
        let closed = self.closed_classes(groups, arms);
        let bounded = groups
            .iter()
            .filter_map(|group| self.bound_variant(&group.tags, closed.contains(&group.class)));
        self.c.all(bounded.collect::<Vec<_>>()).map(drop)
    }

    /// The variants in which a value with a further tag would reach no case.
    fn closed_classes(&'a self, groups: &[Group<'a>], arms: &'a [Arm<'s>]) -> HashSet<u32> {
        let waiting: HashMap<u32, _> = groups
            .iter()
            .map(|group| (group.class, &group.tags))
            .collect();
        let possible = |ty: Ty<'a>| match waiting.get(&self.row_class(ty)) {
            Some(tags) => self.possible_with(ty, tags),
            None => self.possible_tags(ty),
        };
        let mut families = Families::new(self, &possible);
        let patterns: Vec<_> = arms
            .iter()
            .filter_map(|arm| families.side(arm.pattern, false))
            .collect();
        let mut classes = HashMap::<Family, u32>::new();
        for group in groups {
            classes.extend(
                families
                    .of_variant(group.class)
                    .map(|family| (family, group.class)),
            );
        }
        let open: Vec<Family> = classes.keys().copied().collect();
        let closed = families.patterns.closed_by(&patterns, &open);
        closed.iter().map(|family| classes[family]).collect()
    }

    /// The tags that are present in a variant, and those that wait for it.
    fn possible_with(&self, ty: Ty<'a>, waiting: &Waiting<'a>) -> Possible {
        let mut tags = BTreeMap::new();
        for tag in self
            .known_tags(ty)
            .into_iter()
            .flat_map(|bounds| bounds.tags)
        {
            if tag.is_present {
                tags.insert(tag.label, !tag.payloads.is_empty());
            }
        }
        for used in waiting.values() {
            tags.insert(used.label, used.payload.is_some());
        }
        Possible {
            tags: tags.into_iter().collect(),
            is_closed: false,
        }
    }

    fn bound_variant(&'a self, waiting: &Waiting<'a>, is_closed: bool) -> Option<Co<'a, ()>> {
        let first = waiting.values().min_by_key(|used| used.span.start())?;
        let is_waiting = |label| waiting.contains_key(&label);
        if let Some(message) = self
            .store
            .predefined
            .hashes
            .clash(&self.store.types, is_waiting)
        {
            return Some(self.refusal(Code::Variant, message).at(loc(first.span)));
        }
        let mut tags: Vec<_> = waiting
            .values()
            .map(|used| Tag::new(used.label, !is_closed, used.payload))
            .collect();
        let known = self
            .known_tags(first.ty)
            .into_iter()
            .flat_map(|bounds| bounds.tags);
        tags.extend(known.filter(|tag| is_closed && tag.is_present && !is_waiting(tag.label)));
        Some(
            self.c
                .equal(first.ty, self.variant(tags, is_closed))
                .at(loc(first.span)),
        )
    }
}

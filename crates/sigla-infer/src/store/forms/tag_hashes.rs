//! A tag is its hash value when the program runs, so no variant may have two tags with the same one.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Sort, Type, Types};
use sigla_constraint::Node;
use sigla_solver::{Collision, Mutation, Tags, Theory};
use sigla_syntax::Symbol;

use crate::store::Store;

fn hash(name: &str) -> u32 {
    let sum = name.bytes().fold(0u32, |sum, byte| {
        sum.wrapping_mul(223).wrapping_add(byte.into())
    });
    sum & 0x7fff_ffff
}

/// The theory of tags, which also keeps such tags apart.
#[derive(Clone)]
pub(crate) struct TagHashes {
    tags: Tags,
    /// The labels that the file has written, by their hash values.
    labels: Rc<RefCell<HashMap<u32, Vec<u32>>>>,
    rivals: Rc<RefCell<Vec<(u32, u32)>>>,
}

impl TagHashes {
    pub fn new(tags: Tags) -> Self {
        TagHashes {
            tags,
            labels: Rc::default(),
            rivals: Rc::default(),
        }
    }

    /// What is wrong with a variant that has the tags which `has` accepts.
    pub fn clash(&self, types: &Types, has: impl Fn(u32) -> bool) -> Option<String> {
        let rivals = self.rivals.borrow();
        let &(one, other) = rivals
            .iter()
            .find(|&&(one, other)| has(one) && has(other))?;
        let (one, other) = (types.label_text(one), types.label_text(other));
        Some(format!(
            "the tags `{one} and `{other} have the same hash value, so one must be renamed"
        ))
    }
}

impl Theory for TagHashes {
    fn sort(&self) -> Sort {
        self.tags.sort()
    }

    fn collides(&self, types: &Types, left: Ctor, right: Ctor) -> bool {
        let lists = |row: Ctor, label: u32| {
            self.tags
                .labels(types, row)
                .is_some_and(|labels| labels.binary_search(&label).is_ok())
        };
        self.tags.collides(types, left, right)
            || self
                .clash(types, |label| lists(left, label) || lists(right, label))
                .is_some()
    }

    fn is_provisional(&self, types: &Types, ctor: Ctor) -> bool {
        self.tags.is_provisional(types, ctor)
    }

    fn mutate(&self, mutation: &mut Mutation, left: Node, right: Node) -> Result<(), Collision> {
        self.tags.mutate(mutation, left, right)
    }
}

impl Store<'_> {
    /// Why two rows of tags cannot be unified, if that is the reason.
    pub fn hash_clash(&self, one: Type, other: Type) -> Option<String> {
        let bounds = |ty: Type| {
            self.tags(ty)
                .or_else(|| self.predefined.tags.bounds(&self.types, ty))
        };
        let (one, other) = (bounds(one)?, bounds(other)?);
        self.predefined.hashes.clash(&self.types, |label| {
            one.tag(label).or(other.tag(label)).is_some()
        })
    }

    pub fn tag_label(&self, name: Symbol) -> u32 {
        let (label, hashes) = (self.method_label(name), &self.predefined.hashes);
        let mut labels = hashes.labels.borrow_mut();
        let alike = labels.entry(hash(self.text(name))).or_default();
        if !alike.contains(&label) {
            hashes
                .rivals
                .borrow_mut()
                .extend(alike.iter().map(|&other| (other, label)));
            alike.push(label);
        }
        label
    }
}

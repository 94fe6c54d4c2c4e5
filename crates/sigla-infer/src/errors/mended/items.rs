//! The items of a file at every depth of its modules. A trial is judged by which of them fail.

use sigla_syntax::Span;
use sigla_syntax::ast::{Expr, Item};
use sigla_syntax::visit::{Visitor, walk_item};

use crate::diagnostic::length;

struct Entry<'s> {
    item: &'s Item<'s>,
    parent: Option<usize>,
}

/// In order of their starts. A module within an expression is a part of its definition.
#[derive(Default)]
pub(super) struct Items<'s> {
    entries: Vec<Entry<'s>>,
    open: Option<usize>,
}

impl<'s> Visitor<'s> for Items<'s> {
    fn visit_item(&mut self, item: &'s Item<'s>) {
        let parent = self.open.replace(self.entries.len());
        self.entries.push(Entry { item, parent });
        sigla_abbrev::deep(|| walk_item(self, item));
        self.open = parent;
    }

    fn visit_expr(&mut self, _: &'s Expr<'s>) {}
}

impl<'s> Items<'s> {
    pub fn new(top: &'s [Item<'s>]) -> Self {
        let mut items = Items::default();
        top.iter().for_each(|item| items.visit_item(item));
        items
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = &'s Item<'s>> {
        self.entries.iter().map(|entry| entry.item)
    }

    /// The items that have this offset, the innermost first.
    pub fn outwards(&self, offset: u32) -> impl Iterator<Item = &'s Item<'s>> {
        let last = self
            .entries
            .partition_point(|entry| entry.item.span.start() <= offset)
            .checked_sub(1);
        let chain = std::iter::successors(last, |&index| self.entries[index].parent);
        chain
            .map(|index| self.entries[index].item)
            .filter(move |item| offset < item.span.end())
    }

    /// The innermost item that a place starts in. An empty place stands for the whole file.
    pub fn around(&self, place: Span) -> Option<&'s Item<'s>> {
        if length(place) == 0 {
            return None;
        }
        self.outwards(place.start()).next()
    }
}

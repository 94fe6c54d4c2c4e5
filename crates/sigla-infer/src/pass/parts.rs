//! Where the System F of a long file is cut into programs, so that each can be verified and dropped
//! while inference goes on.
//!
//! A part assumes the values of the earlier ones at their schemes, as a unit does those of other
//! units, and ends by stating the schemes of its own. Only types can carry the rest of what the
//! parts share, so there is no cut after a module, a class or a weak variable.

use sigla_syntax::ast::{Item, ItemKind, ModuleKind};
use sigla_systemf::Program;

use crate::store::{Component, Store, ValueId};

/// A part is the code of at least this many bytes of source.
const SHORTEST: usize = 32 << 10;
/// Each part declares anew the types that it uses. So that this stays a small share of the work,
/// the next has this many bytes for each name and type of the one before, and for each declaration.
const BYTES_PER_ENTRY: usize = 8;
const BYTES_PER_DECLARATION: usize = 128;

pub(super) struct Parts<'p> {
    take: &'p dyn Fn(Program),
    /// The offset that the items have reached, and the one before which there is no cut.
    reached: usize,
    earliest_cut: usize,
    /// How many of the file's components the earlier parts have.
    components: usize,
    is_last: bool,
}

fn is_flat(item: &Item) -> bool {
    match item.kind {
        ItemKind::Let(_) | ItemKind::Eval(_) | ItemKind::Value(_) => true,
        ItemKind::Type(_) | ItemKind::Exception(_) | ItemKind::Extend(_) => true,
        ItemKind::Open(module) => matches!(module.kind, ModuleKind::Path(_)),
        _ => false,
    }
}

impl<'p> Parts<'p> {
    pub fn new(take: &'p dyn Fn(Program)) -> Self {
        Parts {
            take,
            reached: 0,
            earliest_cut: SHORTEST,
            components: 0,
            is_last: false,
        }
    }

    /// Notes items that have been checked. If the part can end after them, returns its values.
    /// `components` are those of the whole file so far.
    pub fn advance(
        &mut self,
        store: &Store,
        items: &[Item],
        components: &[Component],
    ) -> Option<Vec<ValueId>> {
        self.is_last |= !items.iter().all(is_flat);
        self.reached = items.last()?.span.end() as usize;
        if self.is_last || self.reached < self.earliest_cut {
            return None;
        }
        let own = components[self.components..].iter();
        let values = Vec::from_iter(own.filter_map(|component| store.value_in(component.entity)));
        self.components = components.len();
        self.is_last = values
            .iter()
            .any(|&id| store.types.has_vars(store.value(id).scheme));
        (!self.is_last).then_some(values)
    }

    /// Hands over the part that has ended, which had this many names and types.
    pub fn cut(&mut self, program: Program, entries: usize) {
        let length = BYTES_PER_ENTRY * entries + BYTES_PER_DECLARATION * program.cons().count();
        self.earliest_cut = self.reached + SHORTEST.max(length);
        (self.take)(program);
    }
}

//! Items whose definitions are not all known: an `include` of an unknown module, and what a
//! rewriter will make.
//!
//! Such an item acts as an open module, for the rest of its structure. It may also hide earlier
//! members of the structure, as the derived `compare` does in
//! `include Base  type 'a t = ... [@@deriving compare]`.

use hashbrown::HashMap;

use super::Pass;
use super::items::Exports;
use crate::doubt::{Doubt, stems_of};
use crate::shape::{Key, KeyMap};
use crate::{BindingId, ModuleShape, Namespace};

/// The members of a structure that a later item could hide, and that none has yet.
#[derive(Default)]
pub(super) struct Hideable {
    /// How many of the members have been looked at.
    seen: usize,
    positions: KeyMap<usize>,
    by_stem: HashMap<String, Vec<Key>>,
}

impl Hideable {
    /// Removes those that the doubt covers, and returns their positions.
    fn take(&mut self, doubt: &Doubt) -> Vec<usize> {
        let mut found = Vec::new();
        if doubt.any {
            found.extend(self.positions.drain().map(|(_, position)| position));
        } else if let Some(rewritten) = &doubt.rewritten {
            let mut keys = Vec::from_iter(rewritten.keys.iter().copied());
            for stem in &rewritten.stems {
                keys.extend(self.by_stem.remove(stem).unwrap_or_default());
            }
            found.extend(keys.iter().filter_map(|key| self.positions.remove(key)));
        }
        found.sort_unstable();
        found
    }
}

impl Pass<'_> {
    /// Adds what the binding `module` may define to the scope, and to the structure.
    #[cold]
    pub(super) fn add_unknown(&mut self, module: BindingId, doubt: Doubt, exports: &mut Exports) {
        let mut hideable = exports.hideable.take().unwrap_or_default();
        self.note_new_members(&mut hideable, exports);
        let mut hidden = Vec::new();
        for position in hideable.take(&doubt) {
            let member = &mut exports.members[position];
            member.shape = ModuleShape::unknown();
            hidden.push((member.key.namespace, member.key.name));
        }
        exports.hideable = Some(hideable);
        exports.doubt.add(&doubt);
        self.out.hidden_members.insert(module, hidden);
        self.scopes
            .open(module, ModuleShape::structure(Vec::new(), doubt));
    }

    /// A value can be defined again, and so can whatever came from an `include`.
    fn note_new_members(&self, hideable: &mut Hideable, exports: &Exports) {
        use Namespace::{Module, ModuleType, Type, Value};
        for (position, member) in exports.members.iter().enumerate().skip(hideable.seen) {
            let key = member.key;
            match key.namespace {
                Value => {
                    hideable.positions.insert(key, position);
                    for stem in stems_of(self.text(key.name)) {
                        hideable.by_stem.entry_ref(stem).or_default().push(key);
                    }
                }
                Type | Module | ModuleType if !exports.claimed.contains_key(&key) => {
                    hideable.positions.insert(key, position);
                }
                _ => _ = hideable.positions.remove(&key),
            }
        }
        hideable.seen = exports.members.len();
    }
}

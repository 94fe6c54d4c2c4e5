//! The names in scope. Opening a module takes constant time; its members get bindings only when they are used.

use hashbrown::HashMap;
use sigla_syntax::Symbol;

use crate::module_shape::Doubt;
use crate::shape::Key;
use crate::{BindingId, ModuleShape, Namespace};

#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub binding: BindingId,
    /// How many modules were open when it came into scope. The later ones hide it.
    pub opens: u32,
}

#[derive(Clone)]
pub(super) struct Open {
    pub binding: BindingId,
    pub shape: ModuleShape,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    hidden: usize,
    opens: usize,
}

#[derive(Default)]
pub(super) struct Scopes {
    bound: HashMap<Key, Bound>,
    /// What each binding in scope has replaced.
    hidden: Vec<(Key, Option<Bound>)>,
    pub opens: Vec<Open>,
    pub prelude: Option<Open>,
    /// The bindings made so far for the members of open modules.
    pub members: HashMap<(BindingId, Key), BindingId>,
    /// What is known of names that the file does not bind.
    pub outermost: HashMap<Key, Option<BindingId>>,
    /// What the file's unreadable items may define.
    pub doubt: Doubt,
}

impl Scopes {
    pub fn set_prelude(&mut self, binding: BindingId, shape: ModuleShape) {
        self.prelude = Some(Open { binding, shape });
    }

    #[inline]
    pub fn bind(&mut self, key: Key, binding: BindingId) {
        let hidden = self.bound.insert(key, Bound { binding, opens: self.opens.len() as u32 });
        self.hidden.push((key, hidden));
    }

    #[inline]
    pub fn bound(&self, key: Key) -> Option<Bound> {
        self.bound.get(&key).copied()
    }

    pub fn open(&mut self, binding: BindingId, shape: ModuleShape) {
        self.opens.push(Open { binding, shape });
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { hidden: self.hidden.len(), opens: self.opens.len() }
    }

    #[inline]
    pub fn restore(&mut self, mark: Mark) {
        self.opens.truncate(mark.opens);
        for (key, hidden) in self.hidden.drain(mark.hidden..).rev() {
            match hidden {
                Some(hidden) => self.bound.insert(key, hidden),
                None => self.bound.remove(&key),
            };
        }
    }

    /// The names of one kind that are in scope, in no order.
    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = Symbol> {
        let own = self.bound.keys().filter(move |key| key.namespace == namespace).map(|key| key.name);
        own.chain(self.opens.iter().chain(&self.prelude).flat_map(move |open| open.shape.names(namespace)))
    }
}

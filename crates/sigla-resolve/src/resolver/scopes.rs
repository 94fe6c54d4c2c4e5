//! The names in scope. Opening a module takes constant time; its members get bindings only when
//! they are used.

use hashbrown::HashMap;
use sigla_syntax::Symbol;

use crate::doubt::Doubt;
use crate::shape::{Key, KeyMap};
use crate::suggest::Names;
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
    /// A name that goes out of scope keeps its entry, since it is likely to be bound again.
    bound: KeyMap<Option<Bound>>,
    /// What each binding in scope has replaced.
    hidden: Vec<(Key, Option<Bound>)>,
    pub opens: Vec<Open>,
    pub prelude: Option<Open>,
    /// The bindings made so far for the members of open modules.
    pub members: HashMap<(BindingId, Key), BindingId>,
    /// What each name has been found to mean just within an open module, whether or not it is a member.
    pub within: HashMap<(BindingId, Key), BindingId>,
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
        let hidden = self.bound.entry(key).or_default().replace(Bound {
            binding,
            opens: self.opens.len() as u32,
        });
        self.hidden.push((key, hidden));
    }

    #[inline]
    pub fn bound(&self, key: Key) -> Option<Bound> {
        self.bound.get(&key).copied().flatten()
    }

    pub fn open(&mut self, binding: BindingId, shape: ModuleShape) {
        self.opens.push(Open { binding, shape });
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            hidden: self.hidden.len(),
            opens: self.opens.len(),
        }
    }

    #[inline]
    pub fn restore(&mut self, mark: Mark) {
        self.opens.truncate(mark.opens);
        while self.hidden.len() > mark.hidden
            && let Some((key, hidden)) = self.hidden.pop()
            && let Some(bound) = self.bound.get_mut(&key)
        {
            *bound = hidden;
        }
    }

    /// The innermost of the open modules to which a rewriter may add any name.
    pub fn rewritten(&self) -> Option<BindingId> {
        let is_rewritten = |open: &&Open| {
            let structure = open.shape.as_structure();
            structure.is_some_and(|structure| structure.doubt.rewritten.is_some())
        };
        self.opens
            .iter()
            .rfind(is_rewritten)
            .map(|open| open.binding)
    }

    /// The modules in scope that the file has defined or named, in no order.
    pub fn known_modules(&self) -> impl Iterator<Item = (Symbol, BindingId)> {
        let own = self
            .bound
            .iter()
            .filter_map(|(key, bound)| Some((*key, bound.as_ref()?.binding)));
        let outer = self
            .outermost
            .iter()
            .filter_map(|(key, binding)| Some((*key, (*binding)?)));
        let opened = self
            .members
            .iter()
            .map(|(&(_, key), &binding)| (key, binding));
        let modules = own
            .chain(outer)
            .chain(opened)
            .filter(|(key, _)| key.namespace == Namespace::Module);
        modules.map(|(key, binding)| (key.name, binding))
    }

    /// The names of one kind that are in scope, and these others.
    pub fn names(&self, namespace: Namespace, mut names: Vec<Symbol>) -> Names {
        for (key, bound) in &self.bound {
            if key.namespace == namespace && bound.is_some() {
                names.push(key.name);
            }
        }
        let opens = self.opens.iter().chain(&self.prelude);
        Names {
            namespace,
            listed: names,
            modules: opens.map(|open| open.shape.clone()).collect(),
        }
    }
}

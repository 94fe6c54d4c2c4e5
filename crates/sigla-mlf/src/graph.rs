//! The term graph and its binding tree.

use std::rc::Rc;

use ena::unify::{InPlace, InPlaceUnificationTable, NoError, Snapshot, UnifyKey, UnifyValue};
use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Level, Owner, Types};
use sigla_constraint::{Cause, Failure, Node, Stats};
use smallvec::SmallVec;

use crate::Polytypes;

pub(crate) type Nodes = SmallVec<[Node; 4]>;

/// Most terms are arrows, for which this beats a call of `memcpy`.
pub(crate) fn nodes(args: &[Node]) -> Nodes {
    match *args {
        [first, second] => Nodes::from_buf_and_len([first, second, second, second], 2),
        _ => Nodes::from_slice(args),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Key(Node);

impl UnifyKey for Key {
    type Value = Class;

    fn index(&self) -> u32 {
        self.0.index()
    }

    fn from_index(index: u32) -> Self {
        Key(Node::from_index(index))
    }

    fn tag() -> &'static str {
        "Node"
    }
}

/// Where a binding edge leads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binder {
    /// The generalisation node of the open `let` at this level.
    Let(Level),
    Node(Node),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Class {
    /// The node with the most expanded term; none for a bottom node.
    pub term: Option<Node>,
    /// A node with an abbreviation that the class was written as.
    pub name: Option<Node>,
    /// The abbreviation that a quantified node was copied from. The node may since have become a
    /// proper instance.
    pub origin: Option<Ctor>,
    pub binder: Binder,
    pub rigid: bool,
    /// False only if no node is bound here.
    pub binds: bool,
    /// Its `let` has ended, and has quantified it.
    pub quantified: bool,
}

impl Class {
    pub fn bottom(binder: Binder) -> Self {
        Class {
            term: None,
            name: None,
            origin: None,
            binder,
            rigid: false,
            binds: false,
            quantified: false,
        }
    }
}

impl UnifyValue for Class {
    type Error = NoError;

    /// The caller works out the new class, and passes it second.
    fn unify_values(_: &Self, new: &Self) -> Result<Self, NoError> {
        Ok(*new)
    }
}

/// A constructor, and a range of the graph's arguments.
#[derive(Clone, Copy)]
struct Term {
    ctor: Ctor,
    start: u32,
    count: u32,
}

pub(crate) struct Checkpoint {
    table: Snapshot<InPlace<Key>>,
    args: usize,
    level: Level,
    outer_levels: Vec<Level>,
}

/// A value for some nodes, which is forgotten in constant time.
pub(crate) struct Marks<T> {
    entries: Vec<Option<(u64, T)>>,
    epoch: u64,
}

impl<T: Copy> Marks<T> {
    pub fn clear(&mut self) {
        self.epoch += 1;
    }

    #[inline]
    pub fn get(&self, node: Node) -> Option<T> {
        let (epoch, value) = (*self.entries.get(node.index() as usize)?)?;
        (epoch == self.epoch).then_some(value)
    }

    #[inline]
    pub fn set(&mut self, node: Node, value: T) {
        let index = node.index() as usize;
        if index >= self.entries.len() {
            self.entries.resize(index + 64, None);
        }
        self.entries[index] = Some((self.epoch, value));
    }
}

impl<T> Default for Marks<T> {
    fn default() -> Self {
        Marks {
            entries: Vec::new(),
            epoch: 0,
        }
    }
}

/// Graphic types under a stack of generalisation nodes. Its main operations are those of
/// [`Backend`](crate::Backend).
///
/// It has no cyclic types and no theories. Abbreviations are expanded on demand, except that those
/// with a phantom parameter, or that stand for an argument, are expanded at once.
pub struct Graph {
    pub(crate) types: Rc<Types>,
    pub(crate) poly: Polytypes,
    node_limit: usize,
    table: InPlaceUnificationTable<Key>,
    terms: Vec<Option<Term>>,
    args: Vec<Node>,
    pub(crate) level: Level,
    pub(crate) outer_levels: Vec<Level>,
    pub(crate) checkpoints: Vec<Checkpoint>,
    pub(crate) stats: Stats,
    pub(crate) trace: Option<Vec<String>>,
    pub(crate) owner: Owner,
    pub(crate) slots: Marks<usize>,
    pub(crate) members: Vec<crate::unify::Member>,
    pub(crate) read: Marks<sigla_abbrev::Type>,
    /// What elaboration has read since the graph last changed: the types that need no quantified
    /// variable, and the bounds.
    pub(crate) settled: Marks<sigla_abbrev::Type>,
    pub(crate) bounds: Marks<sigla_abbrev::Type>,
    pub(crate) numbered: Vec<sigla_abbrev::Type>,
    pub(crate) argument_orders: HashMap<Ctor, Rc<[usize]>>,
}

impl Graph {
    /// An empty graph at level 0.
    pub fn new(types: Rc<Types>, poly: Polytypes) -> Self {
        Graph {
            types,
            poly,
            node_limit: 16_000_000,
            table: InPlaceUnificationTable::new(),
            terms: Vec::new(),
            args: Vec::new(),
            level: 0,
            outer_levels: Vec::new(),
            checkpoints: Vec::new(),
            stats: Stats::default(),
            trace: None,
            owner: Owner::default(),
            slots: Marks::default(),
            members: Vec::new(),
            read: Marks::default(),
            settled: Marks::default(),
            bounds: Marks::default(),
            numbered: Vec::new(),
            argument_orders: HashMap::new(),
        }
    }

    /// The most nodes that may be alive at once; 16 million by default. An eighth as many finished
    /// types may exist.
    pub fn node_limit(self, node_limit: usize) -> Self {
        Graph {
            node_limit: node_limit.min(u32::MAX as usize / 2),
            ..self
        }
    }

    pub(crate) fn check_size(&self) -> Result<(), Failure> {
        if self.terms.len() <= self.node_limit && self.types.count() <= self.node_limit / 8 {
            Ok(())
        } else {
            Err(Cause::Limit.into())
        }
    }

    pub(crate) fn check_node(&self, node: Node) -> Result<Node, Failure> {
        if (node.index() as usize) < self.terms.len() {
            Ok(node)
        } else {
            Err(Cause::Misuse.into())
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, class: Class) -> Node {
        self.stats.nodes += 1;
        self.terms.push(None);
        let Key(node) = self.table.new_key(class);
        node
    }

    /// A node whose term is given afterwards, so that its arguments can be bound on it.
    #[inline]
    pub(crate) fn push_structure(&mut self, class: Class, is_abbreviation: bool) -> Node {
        let own = Some(Node::from_index(self.terms.len() as u32));
        self.push(Class {
            term: own,
            name: if is_abbreviation { own } else { None },
            ..class
        })
    }

    #[inline]
    pub(crate) fn fill(&mut self, node: Node, ctor: Ctor, args: &[Node]) {
        self.terms[node.index() as usize] = Some(Term {
            ctor,
            start: self.args.len() as u32,
            count: args.len() as u32,
        });
        self.args.extend_from_slice(args);
    }

    /// The term that a node was created with.
    #[inline]
    pub(crate) fn term(&self, node: Node) -> Option<(Ctor, &[Node])> {
        self.terms[node.index() as usize].map(|Term { ctor, start, count }| {
            (ctor, &self.args[start as usize..][..count as usize])
        })
    }

    #[inline]
    pub(crate) fn ctor(&self, node: Node) -> Option<Ctor> {
        self.terms[node.index() as usize].map(|term| term.ctor)
    }

    #[inline]
    pub(crate) fn args(&self, class: Class) -> Nodes {
        class
            .term
            .and_then(|term| self.term(term))
            .map_or(Nodes::new(), |(_, args)| nodes(args))
    }

    #[inline(always)]
    pub(crate) fn find(&mut self, node: Node) -> (Node, Class) {
        if let Some(&class) = self.table.try_probe_value(Key(node)) {
            return (node, class);
        }
        let root @ Key(representative) = self.table.find(Key(node));
        (representative, self.table.inlined_probe_value(root))
    }

    #[inline]
    pub(crate) fn representative(&mut self, node: Node) -> Node {
        let (representative, _) = self.find(node);
        representative
    }

    #[inline]
    pub(crate) fn state(&mut self, node: Node) -> Class {
        let (_, state) = self.find(node);
        state
    }

    #[inline]
    pub(crate) fn note_change(&mut self) {
        self.settled.clear();
        self.bounds.clear();
    }

    #[inline]
    pub(crate) fn set(&mut self, node: Node, class: Class) {
        self.note_change();
        self.table.union_value(Key(node), class);
    }

    /// The result is the class of `kept`.
    #[inline]
    pub(crate) fn union(&mut self, other: Node, kept: Node) {
        self.note_change();
        self.stats.merges += 1;
        self.table.union(Key(other), Key(kept));
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            table: self.table.snapshot(),
            args: self.args.len(),
            level: self.level,
            outer_levels: self.outer_levels.clone(),
        }
    }

    pub(crate) fn keep(&mut self, checkpoint: Checkpoint) {
        self.table.commit(checkpoint.table);
    }

    pub(crate) fn restore(&mut self, checkpoint: Checkpoint) {
        self.note_change();
        self.table.rollback_to(checkpoint.table);
        self.terms.truncate(self.table.len());
        self.args.truncate(checkpoint.args);
        self.level = checkpoint.level;
        self.outer_levels = checkpoint.outer_levels;
    }
}

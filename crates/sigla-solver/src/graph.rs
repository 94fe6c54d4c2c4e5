//! Nodes and their classes.
//!
//! A node keeps for ever the term that it was created with, which is its written name. What
//! unification learns goes into its class. Variables are never merged with terms: they link to the
//! node that they first met.

use std::rc::Rc;

use ena::unify::{InPlace, InPlaceUnificationTable, NoError, Snapshot, UnifyKey, UnifyValue};
use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Level, Owner, Sort, Type, Types};
use sigla_constraint::{Cause, Failure, Node, Stats};
use smallvec::SmallVec;

use crate::Options;
use crate::decode::Memo;
use crate::equations::{Local, LocalMark};
use crate::knots::Knots;
use crate::levels::Generations;

pub(crate) type Nodes = SmallVec<[Node; 4]>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Key(Node);

impl UnifyKey for Key {
    type Value = State;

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum State {
    Free(Level),
    Quantified,
    /// A solved variable, or a degenerate term. Links into a class form its degenerate view.
    Link(Node),
    Class(Class),
}

/// A class with a productive view. No variable in its expansion is younger than `level`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Class {
    pub level: Level,
    /// The term of lowest rank.
    pub root: Node,
    /// The other terms, as a list in `views`. Their top symbols are distinct.
    pub view: u32,
}

/// One term of a view, and the index of the next.
pub(crate) struct ViewCell {
    term: Node,
    next: u32,
}

/// A new table has room for as many nodes as the old one had, up to this many.
const MOST_RESERVED: usize = 1 << 14;

pub(crate) const NO_VIEW: u32 = u32::MAX;

impl UnifyValue for State {
    type Error = NoError;

    /// The caller works out the new state, and passes it second.
    fn unify_values(_: &Self, new: &Self) -> Result<Self, NoError> {
        Ok(*new)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Term {
    Variable(Sort),
    Apply {
        ctor: Ctor,
        start: u32,
        count: u32,
    },
    /// A type without variables. It is immutable, so each look at its arguments makes new nodes for
    /// them.
    Finished(Ctor, Type),
}

impl Term {
    pub fn ctor(self) -> Option<Ctor> {
        match self {
            Term::Variable(_) => None,
            Term::Apply { ctor, .. } | Term::Finished(ctor, _) => Some(ctor),
        }
    }
}

pub(crate) struct Checkpoint {
    table: Snapshot<InPlace<Key>>,
    args: usize,
    views: usize,
    local: LocalMark,
}

/// A graph of types with unification, levels and lazy abbreviations. Its operations are those of
/// [`Backend`](crate::Backend).
pub struct Unifier {
    pub(crate) types: Rc<Types>,
    pub(crate) options: Options,
    /// Theories are mostly about other sorts, and ordinary types then need not ask them.
    pub(crate) has_theory_of_types: bool,
    table: InPlaceUnificationTable<Key>,
    terms: Vec<Term>,
    pub(crate) args: Vec<Node>,
    pub(crate) views: Vec<ViewCell>,
    /// The nodes that expansions have made during this equation. Sharing them keeps towers linear
    /// and closes cycles.
    pub(crate) shared: HashMap<(Ctor, Nodes), Node>,
    pub(crate) shared_finished: HashMap<Type, Node>,
    pub(crate) equations: Vec<(Node, Node)>,
    pub(crate) lowerings: Vec<(Node, Level)>,
    pub(crate) generations: Generations,
    pub(crate) local: Local,
    pub(crate) memo: Memo,
    pub(crate) snapshots: Vec<(Option<Checkpoint>, crate::levels::Position)>,
    pub(crate) stats: Stats,
    pub(crate) trace: Option<Vec<String>>,
    pub(crate) owner: Owner,
    /// While variables are watched, those that have been solved or merged.
    pub(crate) changed: Option<Vec<Node>>,
    /// The constructors that reading has declared. Reading the same again declares no more.
    pub(crate) knots: Knots,
    pub(crate) synonyms: HashMap<(Sort, usize), Ctor>,
}

impl Unifier {
    /// An empty graph at level 0.
    pub fn new(types: Rc<Types>, options: Options) -> Self {
        Unifier {
            types,
            has_theory_of_types: options
                .theories
                .iter()
                .any(|theory| theory.sort() == Sort::TYPE),
            options,
            table: InPlaceUnificationTable::new(),
            terms: Vec::new(),
            args: Vec::new(),
            views: Vec::new(),
            shared: HashMap::new(),
            shared_finished: HashMap::new(),
            equations: Vec::new(),
            lowerings: Vec::new(),
            generations: Generations::default(),
            local: Local::default(),
            memo: Memo::default(),
            snapshots: Vec::new(),
            stats: Stats::default(),
            trace: None,
            owner: Owner::default(),
            changed: None,
            knots: Knots::default(),
            synonyms: HashMap::new(),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.terms.len() as u32
    }

    #[inline]
    pub(crate) fn check_node(&self, node: Node) -> Result<Node, Failure> {
        if node.index() < self.len() {
            Ok(node)
        } else {
            Err(Cause::Misuse.into())
        }
    }

    #[inline]
    pub(crate) fn check_size(&self) -> Result<(), Failure> {
        let limit = self.options.node_limit;
        let fits = self.terms.len() <= limit
            && self.args.len() / 4 <= limit
            && self.types.count() <= limit / 8;
        if fits {
            Ok(())
        } else {
            Err(Cause::Limit.into())
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, term: Term, state: State) -> Node {
        self.stats.nodes += 1;
        self.terms.push(term);
        let Key(node) = self.table.new_key(state);
        node
    }

    /// A class that holds only `term`.
    #[inline]
    pub(crate) fn push_class(&mut self, term: Term, level: Level) -> Node {
        self.push(
            term,
            State::Class(Class {
                level,
                root: Node::from_index(self.len()),
                view: NO_VIEW,
            }),
        )
    }

    #[inline]
    pub(crate) fn store(&mut self, ctor: Ctor, args: &[Node]) -> Term {
        let start = self.args.len() as u32;
        // Most terms have one or two arguments, for which this beats a call of `memcpy`.
        match *args {
            [only] => self.args.push(only),
            [first, second] => self.args.extend([first, second]),
            _ => self.args.extend_from_slice(args),
        }
        Term::Apply {
            ctor,
            start,
            count: args.len() as u32,
        }
    }

    #[inline]
    pub(crate) fn term(&self, node: Node) -> Term {
        self.terms[node.index() as usize]
    }

    /// The arguments of a term, except that a finished one shows none: it holds no variable.
    #[inline]
    pub(crate) fn open_args(&self, term: Term) -> &[Node] {
        match term {
            Term::Apply { start, count, .. } => &self.args[start as usize..][..count as usize],
            _ => &[],
        }
    }

    #[inline]
    pub(crate) fn sort_of(&self, node: Node) -> Sort {
        match self.term(node) {
            Term::Variable(sort) => sort,
            Term::Apply { ctor, .. } | Term::Finished(ctor, _) => self.types.result_sort(ctor),
        }
    }

    #[inline(always)]
    fn lookup(&mut self, node: Node) -> (Node, State) {
        match self.table.try_probe_value(Key(node)) {
            Some(&state) => (node, state),
            None => self.lookup_root(node),
        }
    }

    #[inline(never)]
    fn lookup_root(&mut self, node: Node) -> (Node, State) {
        let root @ Key(representative) = self.table.find(Key(node));
        (representative, self.table.inlined_probe_value(root))
    }

    /// The node that names this position: itself if it has a term, else the term that it met, else
    /// its variable.
    #[inline]
    pub(crate) fn position(&mut self, node: Node) -> Node {
        if !matches!(self.term(node), Term::Variable(_)) {
            return node;
        }
        match self.lookup(node) {
            (_, State::Link(target)) | (target, _) => target,
        }
    }

    pub(crate) fn is_linked(&mut self, node: Node) -> bool {
        matches!(self.lookup(node), (_, State::Link(_)))
    }

    /// The representative of the node's class, and its state, which is not a link.
    #[inline]
    pub(crate) fn find(&mut self, mut node: Node) -> (Node, State) {
        loop {
            match self.lookup(node) {
                (_, State::Link(target)) => node = target,
                found => return found,
            }
        }
    }

    #[inline]
    pub(crate) fn class_of(&mut self, node: Node) -> Node {
        let (representative, _) = self.find(node);
        representative
    }

    #[inline]
    pub(crate) fn state(&mut self, node: Node) -> State {
        let (_, state) = self.find(node);
        state
    }

    #[inline]
    pub(crate) fn set(&mut self, node: Node, state: State) {
        self.table.union_value(Key(node), state);
    }

    /// Joins two classes. `known` is the state of `second`.
    #[inline]
    pub(crate) fn union(&mut self, first: Node, second: Node, known: State, state: State) {
        self.table.union(Key(first), Key(second));
        if state != known {
            self.set(second, state);
        }
    }

    /// The terms of a class's productive view, lowest rank first and then newest first.
    pub(crate) fn view(&self, class: Class) -> impl Iterator<Item = Node> {
        let cell = |index: u32| self.views.get(index as usize);
        std::iter::once(class.root).chain(
            std::iter::successors(cell(class.view), move |at| cell(at.next)).map(|at| at.term),
        )
    }

    pub(crate) fn extend_view(&mut self, view: u32, term: Node) -> u32 {
        self.views.push(ViewCell { term, next: view });
        self.views.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn forget_sharing(&mut self) {
        if !self.shared.is_empty() || !self.shared_finished.is_empty() {
            empty(&mut self.shared);
            empty(&mut self.shared_finished);
        }
    }

    #[inline]
    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            table: self.table.snapshot(),
            args: self.args.len(),
            views: self.views.len(),
            local: self.local.mark(),
        }
    }

    #[inline]
    pub(crate) fn keep(&mut self, checkpoint: Checkpoint) {
        self.table.commit(checkpoint.table);
    }

    /// Without a checkpoint, the graph becomes empty.
    pub(crate) fn restore(&mut self, checkpoint: Option<Checkpoint>) {
        let (args, views) = checkpoint
            .as_ref()
            .map_or((0, 0), |checkpoint| (checkpoint.args, checkpoint.views));
        self.local.return_to(
            checkpoint
                .as_ref()
                .map_or(LocalMark::default(), |checkpoint| checkpoint.local),
        );
        match checkpoint {
            Some(checkpoint) => self.table.rollback_to(checkpoint.table),
            None if self.terms.is_empty() => {}
            None => {
                self.table = InPlaceUnificationTable::new();
                self.table.reserve(self.terms.capacity().min(MOST_RESERVED));
            }
        }
        self.terms.truncate(self.table.len());
        self.args.truncate(args);
        self.views.truncate(views);
        self.forget_sharing();
        self.memo.invalidate();
    }
}

/// Clearing a table costs its capacity, so a large one is replaced.
#[inline(never)]
fn empty<K, V>(table: &mut HashMap<K, V>) {
    if table.capacity() < 64 {
        table.clear();
    } else {
        *table = HashMap::new();
    }
}

/// Most terms have up to two arguments, for which this beats a call of `memcpy`.
#[inline]
pub(crate) fn nodes(args: &[Node]) -> Nodes {
    match *args {
        [] => Nodes::new(),
        [only] => Nodes::from_buf_and_len([only; 4], 1),
        [first, second] => Nodes::from_buf_and_len([first, second, second, second], 2),
        _ => Nodes::from_slice(args),
    }
}

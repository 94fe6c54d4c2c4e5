//! Equational theories, by their mutation rule.

use std::rc::Rc;

use sigla_abbrev::{Ctor, Level, Sort, Types};
use sigla_constraint::{Backend, LabelClash, Node};

use crate::graph::{Term, Unifier};

/// Equations between the terms of one sort.
///
/// The theory must be *regular*: both sides of each axiom have the same variables. It must be
/// *unitary*: solvable equations have one most general solution. Two terms with the same symbol are
/// compared argument by argument, unless the symbol was declared
/// [indecomposable](sigla_abbrev::Declaration::indecomposable).
pub trait Theory {
    /// The sort whose terms the theory compares.
    fn sort(&self) -> Sort;

    /// Whether no term under `left` equals any term under `right`. It lets abbreviations clash
    /// unexpanded.
    fn collides(&self, _types: &Types, _left: Ctor, _right: Ctor) -> bool {
        false
    }

    /// Whether a term under `ctor` only states bounds on its last argument. Once that argument is a
    /// term that does not collide with it, the unifier takes the argument in its place.
    fn is_provisional(&self, _types: &Types, _ctor: Ctor) -> bool {
        false
    }

    /// Replaces the equation between two terms by equivalent, simpler ones.
    fn mutate(&self, mutation: &mut Mutation, left: Node, right: Node) -> Result<(), Collision>;
}

/// The terms cannot be equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Collision;

impl std::fmt::Display for Collision {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("two terms cannot be equal in their theory")
    }
}

impl std::error::Error for Collision {}

/// The top of a node, with abbreviations expanded away.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum View {
    /// An unsolved variable. Equal variables have the same node here.
    Variable(Node),
    /// A primitive constructor, which may be a rigid constant, and its arguments.
    Term(Ctor, Vec<Node>),
}

/// What a mutation rule may do. The unifier sees to levels and rollback.
pub struct Mutation<'u> {
    graph: &'u mut Unifier,
    level: Level,
    label: Option<LabelClash>,
}

impl Mutation<'_> {
    /// The constructors.
    pub fn types(&self) -> Rc<Types> {
        Rc::clone(&self.graph.types)
    }

    /// The top of a node.
    pub fn view(&mut self, node: Node) -> Result<View, Collision> {
        self.graph.check_node(node).map_err(|_| Collision)?;
        self.graph.stats.visits += 1;
        let node = self.graph.assumed(node);
        Ok(match self.graph.primitive(node) {
            Some((term, level)) => {
                let args = self.graph.args(term, level);
                self.graph.stats.visits += args.len() as u64;
                View::Term(term.ctor().ok_or(Collision)?, args.into_vec())
            }
            None => View::Variable(self.graph.class_of(node)),
        })
    }

    /// The constructor of the [view](Mutation::view), in constant time however many arguments it has.
    pub fn head(&mut self, node: Node) -> Option<Ctor> {
        self.graph.head(node)
    }

    /// One argument of the [view](Mutation::view), likewise.
    pub fn argument(&mut self, node: Node, index: usize) -> Option<Node> {
        let (term, level) = self.graph.primitive(self.graph.check_node(node).ok()?)?;
        self.graph.arg(term, index, level)
    }

    /// Whether two nodes are already known to be equal.
    pub fn is_same(&mut self, one: Node, other: Node) -> bool {
        self.graph.representative(one) == self.graph.representative(other)
            || self
                .graph
                .finished(one)
                .is_some_and(|ty| self.graph.finished(other) == Some(ty))
    }

    /// A new variable.
    pub fn variable(&mut self, sort: Sort) -> Node {
        self.graph.new_variable(sort, self.level)
    }

    /// A new term. An ill-sorted one is a collision.
    pub fn apply(&mut self, ctor: Ctor, args: &[Node]) -> Result<Node, Collision> {
        // The arguments may be younger than the equation; whatever the term is bound to will lower
        // them.
        self.graph
            .checked_term(ctor, args, self.graph.generations.level)
            .map_err(|_| Collision)
    }

    /// A collision whose [failure](crate::Failure::label) names a label. The left term of a
    /// mutation is the expected one.
    pub fn collision_over(&mut self, label: LabelClash) -> Collision {
        self.label = Some(label);
        Collision
    }

    /// Adds an equation. The last one added is solved first.
    pub fn equate(&mut self, left: Node, right: Node) -> Result<(), Collision> {
        let sort = |node| {
            self.graph
                .check_node(node)
                .map(|node| self.graph.sort_of(node))
                .map_err(|_| Collision)
        };
        if sort(left)? != sort(right)? {
            return Err(Collision);
        }
        self.graph.equations.push((left, right));
        Ok(())
    }
}

impl Unifier {
    /// The theory that might make terms under these primitive symbols equal.
    #[inline]
    pub(crate) fn theory_for(&self, left: Ctor, right: Ctor) -> Option<Rc<dyn Theory>> {
        let sort = self.types.result_sort(left);
        if sort == Sort::TYPE && !self.has_theory_of_types {
            return None;
        }
        let theory = self
            .options
            .theories
            .iter()
            .find(|theory| theory.sort() == sort)?;
        (!theory.collides(&self.types, left, right)).then(|| Rc::clone(theory))
    }

    pub(crate) fn is_provisional(&self, ctor: Ctor) -> bool {
        let sort = self.types.result_sort(ctor);
        let mut theories = self.options.theories.iter();
        sort != Sort::TYPE
            && theories
                .any(|theory| theory.sort() == sort && theory.is_provisional(&self.types, ctor))
    }

    /// What has taken the place of a provisional term.
    pub(crate) fn successor(&mut self, term: Term) -> Option<Node> {
        let ctor = term.ctor().filter(|&ctor| self.is_provisional(ctor))?;
        let last = self.arg(
            term,
            self.types.arity(ctor).checked_sub(1)?,
            self.generations.level,
        )?;
        let inner = self.own_head(last)?;
        self.theory_for(ctor, inner).map(|_| last)
    }

    /// The last of the successors of a node, or else itself.
    pub(crate) fn latest(&mut self, mut node: Node) -> Node {
        // Only an ill-formed graph has a cycle of them.
        for _ in 0..=self.len() {
            let Some((term, level)) = self.primitive(node) else {
                break;
            };
            let Some(next) = self
                .successor(term)
                .or_else(|| self.assumed_successor(term, level))
            else {
                break;
            };
            node = next;
        }
        node
    }

    /// The error has the label that the theory named, if it did.
    pub(crate) fn mutate(
        &mut self,
        theory: &dyn Theory,
        left: Node,
        right: Node,
        level: Level,
    ) -> Result<(), Option<LabelClash>> {
        let mut mutation = Mutation {
            graph: self,
            level,
            label: None,
        };
        let (left, right) = (mutation.graph.latest(left), mutation.graph.latest(right));
        if mutation.graph.class_of(left) == mutation.graph.class_of(right) {
            return Ok(());
        }
        let outcome = theory.mutate(&mut mutation, left, right);
        outcome.map_err(|Collision| mutation.label)
    }
}

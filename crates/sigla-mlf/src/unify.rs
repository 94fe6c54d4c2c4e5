//! Unification in three steps. The first two work on a side table, so a failure leaves the graph
//! untouched.
//!
//! Only the merged nodes are visited, and those below a grafted node that might have to be raised.

use sigla_abbrev::Level;
use sigla_constraint::{Cause, Failure, Node, Purpose};
use smallvec::SmallVec;

use crate::graph::{Binder, Class, Graph};

/// A place in the new binding tree.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Let(Level),
    Class(usize),
}

/// A node of the graph as it was. The first member of a merged class also describes that class.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    node: Node,
    old: Class,
    /// Towards the first member of its class, and along the list of that class's members.
    leader: usize,
    next: usize,
    last: usize,
    /// A rigid edge is on its old binding path.
    locked: bool,
    /// A bottom node was bound on it through flexible edges alone.
    polymorphic: bool,

    new: Class,
    structures: u32,
    /// 1 while the traversal is below it, and 2 afterwards.
    visited: u8,
    pruned: bool,
    binder: Option<Place>,
    depth: u32,
    level: Level,
}

const NONE: usize = usize::MAX;

struct Unification<'g> {
    graph: &'g mut Graph,
    members: Vec<Member>,
    /// Nothing bound further out than every merged bottom node can change, or lie on a new cycle.
    horizon: Level,
}

impl Graph {
    pub(crate) fn equate(&mut self, expected: Node, actual: Node) -> Result<(), Failure> {
        let (left, first) = self.find(self.check_node(expected)?);
        let (right, second) = self.find(self.check_node(actual)?);
        let (Binder::Let(one), Binder::Let(other), false) = (
            first.binder,
            second.binder,
            first.quantified || second.quantified,
        ) else {
            return Err(Cause::Misuse.into());
        };
        if self.trace.is_some() {
            let [left, right] = [expected, actual].map(|node| self.show(node));
            self.trace
                .get_or_insert_default()
                .push(format!("Unify      {left}  with  {right}"));
        }
        // A variable meets something that cannot contain it and need not be raised.
        let is_variable = |class: Class| class.term.is_none() && !class.rigid;
        let harmless = |(variable, own): (Class, Level), (class, level): (Class, Level)| {
            is_variable(variable) && (level < own || level == own && class.term.is_none())
        };
        match () {
            _ if left == right => {}
            _ if harmless((first, one), (second, other)) => self.union(left, right),
            _ if harmless((second, other), (first, one)) => self.union(right, left),
            _ => {
                self.slots.clear();
                let members = std::mem::take(&mut self.members);
                let mut unification = Unification {
                    graph: self,
                    members,
                    horizon: Level::MAX,
                };
                let outcome = unification.run(left, right);
                self.members = unification.members;
                self.members.clear();
                return outcome.map_err(|failure| {
                    failure.in_equation(
                        self.decoded(expected, Purpose::Show),
                        self.decoded(actual, Purpose::Show),
                    )
                });
            }
        }
        Ok(())
    }
}

impl Unification<'_> {
    fn run(&mut self, left: Node, right: Node) -> Result<(), Failure> {
        self.merge_terms(left, right)?;
        let root = self.class_of(left);
        let order = self.bottom_up(root)?;
        order
            .iter()
            .rev()
            .try_for_each(|&class| self.rebind(class))?;
        if !order.iter().all(|&class| self.is_permitted(class)) {
            return Err(Cause::Monomorphic(
                self.graph.decoded(left, Purpose::Show),
                self.graph.decoded(right, Purpose::Show),
            )
            .into());
        }
        order.into_iter().for_each(|class| self.commit(class));
        Ok(())
    }

    #[inline]
    fn member(&mut self, node: Node) -> usize {
        let (node, old) = self.graph.find(node);
        self.graph.slots.get(node).unwrap_or_else(|| {
            let index = self.members.len();
            let structures = u32::from(old.term.is_some());
            self.members.push(Member {
                node,
                old,
                leader: index,
                next: NONE,
                last: index,
                locked: false,
                polymorphic: false,
                new: old,
                structures,
                visited: 0,
                pruned: false,
                binder: None,
                depth: 0,
                level: 0,
            });
            self.graph.slots.set(node, index);
            index
        })
    }

    #[inline]
    fn class_of(&mut self, node: Node) -> usize {
        let mut index = self.member(node);
        while self.members[index].leader != index {
            let leader = self.members[index].leader;
            self.members[index].leader = self.members[leader].leader;
            index = leader;
        }
        index
    }

    /// Step 1: first-order unification of the term graph.
    fn merge_terms(&mut self, left: Node, right: Node) -> Result<(), Failure> {
        let mut pending: SmallVec<[(Node, Node); 16]> = smallvec::smallvec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            let one = self.class_of(left);
            let other = self.class_of(right);
            if one == other {
                continue;
            }
            let terms = [one, other].map(|class| {
                self.members[class]
                    .new
                    .term
                    .and_then(|term| self.graph.term(term))
            });
            if let [Some((first, ones)), Some((second, others))] = terms {
                let types = &self.graph.types;
                if first == second {
                    pending.extend(ones.iter().copied().zip(others.iter().copied()).rev());
                } else if types.rank(first) + types.rank(second) > 0 {
                    self.expand(if types.rank(first) >= types.rank(second) {
                        one
                    } else {
                        other
                    })?;
                    pending.push((left, right));
                    continue;
                } else {
                    let [one, other] =
                        [one, other].map(|class| self.members[class].new.term.unwrap_or(left));
                    return Err(Cause::Clash(
                        self.graph.decoded(one, Purpose::Show),
                        self.graph.decoded(other, Purpose::Show),
                    )
                    .into());
                }
            }
            let (first, second) = (self.members[one], self.members[other]);
            let (a, b) = (first.new, second.new);
            let kept = &mut self.members[one];
            kept.new = Class {
                term: a.term.or(b.term),
                name: a.name.or(b.name),
                origin: a.origin.or(b.origin),
                rigid: a.rigid || b.rigid,
                binds: a.binds || b.binds,
                ..a
            };
            (kept.structures, kept.last) = (first.structures + second.structures, second.last);
            (self.members[first.last].next, self.members[other].leader) = (other, one);
        }
        for member in self
            .members
            .iter()
            .filter(|member| member.old.term.is_none())
        {
            self.horizon = self
                .horizon
                .min(if let Binder::Let(level) = member.old.binder {
                    level
                } else {
                    self.graph.level
                });
        }
        Ok(())
    }

    /// Expands the member that gives a class its term. That changes no type, so it is done in the
    /// graph itself.
    fn expand(&mut self, class: usize) -> Result<(), Failure> {
        let term = self.members[class].new.term;
        let owner = self
            .members_of(class)
            .find(|&index| self.members[index].old.term == term)
            .unwrap_or(class);
        let expanded = self
            .graph
            .expand(self.members[owner].node, self.members[owner].old)?;
        let node = self.graph.representative(self.members[owner].node);
        self.graph.slots.set(node, owner);
        (self.members[owner].node, self.members[owner].old) = (node, expanded);
        let new = &mut self.members[class].new;
        *new = Class {
            term: expanded.term,
            rigid: new.rigid || expanded.rigid,
            binds: new.binds || expanded.binds,
            ..*new
        };
        Ok(())
    }

    fn members_of(&self, class: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(class), |&index| {
            Some(self.members[index].next).filter(|&next| next != NONE)
        })
    }

    /// The classes that may change, children first. It fails on a cycle.
    fn bottom_up(&mut self, root: usize) -> Result<SmallVec<[usize; 16]>, Failure> {
        let mut order = SmallVec::new();
        let mut pending = SmallVec::<[(usize, bool); 16]>::from_slice(&[(root, false)]);
        while let Some((class, leaving)) = pending.pop() {
            let member = self.members[class];
            match (leaving, member.visited) {
                (true, _) => {
                    self.members[class].visited = 2;
                    order.push(class);
                }
                (_, 1) => {
                    return Err(Cause::Cycle(
                        self.graph
                            .decoded(member.new.term.unwrap_or(member.node), Purpose::Show),
                    )
                    .into());
                }
                (_, 0) => {
                    let is_old = |index: usize| {
                        let old = self.members[index].old;
                        old.term.is_some()
                            && matches!(old.binder, Binder::Let(level) if level < self.horizon)
                    };
                    let pruned = member.structures == 1 && self.members_of(class).any(is_old);
                    (self.members[class].visited, self.members[class].pruned) = (1, pruned);
                    self.graph.stats.visits += 1;
                    pending.push((class, true));
                    if pruned {
                        continue;
                    }
                    for arg in self.graph.args(member.new) {
                        pending.push((self.class_of(arg), false));
                    }
                }
                _ => {}
            }
        }
        Ok(order)
    }

    fn common_ancestor(&self, mut one: Place, mut other: Place) -> Place {
        let level = |place| match place {
            Place::Let(level) => level,
            Place::Class(class) => self.members[class].level,
        };
        while let (Place::Class(a), Place::Class(b), true) = (one, other, one != other) {
            let (deeper, place) = if self.members[a].depth >= self.members[b].depth {
                (a, &mut one)
            } else {
                (b, &mut other)
            };
            *place = self.members[deeper].binder.unwrap_or(Place::Let(0));
        }
        if one == other {
            one
        } else {
            Place::Let(level(one).min(level(other)))
        }
    }

    fn old_binder(&mut self, index: usize) -> (Place, Option<usize>) {
        match self.members[index].old.binder {
            Binder::Let(level) => (Place::Let(level), None),
            Binder::Node(node) => (Place::Class(self.class_of(node)), Some(self.member(node))),
        }
    }

    /// Step 2: a class is bound at the least common ancestor of its members' binders and of its
    /// parents.
    fn rebind(&mut self, class: usize) -> Result<(), Failure> {
        let (mut binder, mut index) = (self.members[class].binder, class);
        while index != NONE {
            let (place, owner) = self.old_binder(index);
            self.members[index].locked = self.members[index].old.rigid
                || owner.is_some_and(|owner| self.members[owner].locked);
            binder = Some(binder.map_or(place, |binder| self.common_ancestor(binder, place)));
            index = self.members[index].next;
        }
        let (depth, level) = match binder {
            Some(Place::Class(owner)) => (self.members[owner].depth + 1, self.members[owner].level),
            Some(Place::Let(level)) => (0, level),
            None => (0, 0),
        };
        let member = &mut self.members[class];
        (member.binder, member.depth, member.level) = (binder, depth, level);
        let Member { new, pruned, .. } = *member;
        let Some((ctor, _)) = new.term.and_then(|term| self.graph.term(term)) else {
            return Ok(());
        };
        let types = &self.graph.types;
        if types.scope(ctor) > level
            && let Some(escaping) = types.escaping(types.generic(ctor), level)
        {
            return Err(Cause::Escape(escaping).into());
        }
        if pruned {
            return Ok(());
        }
        for arg in self.graph.args(new) {
            let child = self.class_of(arg);
            let here = Place::Class(class);
            self.members[child].binder = Some(
                self.members[child]
                    .binder
                    .map_or(here, |other| self.common_ancestor(other, here)),
            );
        }
        Ok(())
    }

    /// Step 3, children first: no bottom node under a rigid edge is grafted, and no red node is
    /// raised, weakened, or merged with another of the same binder.
    fn is_permitted(&mut self, class: usize) -> bool {
        let (Member { new, binder, .. }, mut index) = (self.members[class], class);
        let mut red_owners = SmallVec::<[Option<usize>; 2]>::new();
        while index != NONE {
            let Member {
                old,
                locked,
                polymorphic,
                next,
                ..
            } = self.members[index];
            let (place, owner) = self.old_binder(index);
            let matters = !old.rigid && (old.term.is_none() || polymorphic);
            if matters && let Some(owner) = owner {
                self.members[owner].polymorphic = true;
            }
            if locked && old.term.is_none() && new.term.is_some()
                || locked
                    && matters
                    && (new.rigid || binder != Some(place) || red_owners.contains(&owner))
            {
                return false;
            }
            if locked && matters {
                red_owners.push(owner);
            }
            index = next;
        }
        true
    }

    fn commit(&mut self, class: usize) {
        let Member {
            node,
            old,
            mut new,
            binder,
            mut next,
            ..
        } = self.members[class];
        new.binder = match binder {
            Some(Place::Class(owner)) => match self.old_binder(class) {
                (Place::Class(earlier), _) if earlier == owner => old.binder,
                _ => Binder::Node(self.members[owner].node),
            },
            Some(Place::Let(level)) => Binder::Let(level),
            _ => old.binder,
        };
        while next != NONE {
            self.graph.union(self.members[next].node, node);
            next = self.members[next].next;
        }
        if new != old {
            self.graph.set(node, new);
        }
    }
}

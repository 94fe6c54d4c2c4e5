//! Unification of multi-equations with views.

use std::rc::Rc;

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Level};
use sigla_constraint::{Cause, Failure, Node, Purpose};

use crate::graph::{Checkpoint, Class, NO_VIEW, Nodes, State, Term, Unifier};
use crate::{Naming, Theory};

/// Of two roots, the lighter one becomes that of the joined class.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Weight {
    rank: Option<u32>,
    is_finished: bool,
}

/// One side of an equation.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    /// The node that names it.
    pub position: Node,
    pub representative: Node,
    pub state: State,
}

impl Side {
    /// Whether the equation takes one step that lowers no level, and so cannot fail and needs no
    /// checkpoint.
    #[inline]
    fn is_safe_with(self, other: Side) -> bool {
        match (self.state, other.state) {
            (State::Free(one), State::Free(other)) => one == other,
            (State::Free(level), State::Class(class))
            | (State::Class(class), State::Free(level)) => class.level <= level,
            _ => self.representative == other.representative,
        }
    }
}

impl Unifier {
    /// Solves one equation, or leaves the graph as it was.
    pub(crate) fn equate(&mut self, expected: Node, actual: Node) -> Result<(), Failure> {
        if self.sort_of(self.check_node(expected)?) != self.sort_of(self.check_node(actual)?) {
            return Err(Cause::Misuse.into());
        }
        let Some((left, right)) = self.sides(expected, actual) else {
            return Ok(());
        };
        self.memo.invalidate();
        if left.is_safe_with(right) {
            return self
                .step(left, right)
                .map_err(|failure| self.in_equation(failure, [expected, actual]));
        }
        self.try_solve(left, right, [expected, actual])
    }

    #[inline(never)]
    fn try_solve(&mut self, left: Side, right: Side, equation: [Node; 2]) -> Result<(), Failure> {
        let mut result = self.atomically(|graph| graph.solve(left, right));
        if result.is_err() && self.local.has_equations() {
            result = self.atomically(|graph| graph.relate_whole(equation, None));
        }
        result.map_err(|failure| self.in_equation(failure, equation))
    }

    /// Solves an equation in some way. If that fails, the graph is as it was.
    #[inline(always)]
    pub(crate) fn atomically(
        &mut self,
        solve: impl FnOnce(&mut Self) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let checkpoint = self.checkpoint();
        let level = self.generations.level;
        let result = solve(self).and_then(|()| self.propagate());
        self.generations.level = level;
        self.forget_sharing();
        match result {
            Ok(()) => self.keep(checkpoint),
            Err(_) => self.abandon(checkpoint),
        }
        result
    }

    #[cold]
    fn abandon(&mut self, checkpoint: Checkpoint) {
        self.equations.clear();
        self.lowerings.clear();
        self.restore(Some(checkpoint));
    }

    #[cold]
    pub(crate) fn in_equation(&mut self, failure: Failure, sides: [Node; 2]) -> Failure {
        if *failure.cause() == Cause::Limit {
            return failure;
        }
        let [expected, actual] = sides.map(|side| self.read(side, Purpose::Show));
        failure.in_equation(expected, actual)
    }

    /// There is nothing to solve if both are the same finished type, and names belong to positions
    /// and not to classes.
    #[inline(always)]
    pub(crate) fn sides(&mut self, left: Node, right: Node) -> Option<(Side, Side)> {
        let left = self.position(left);
        let right = self.position(right);
        if let (Term::Finished(_, one), Term::Finished(_, other)) =
            (self.term(left), self.term(right))
            && one == other
            && self.options.naming == Naming::Written
            && self.trace.is_none()
            && !self.local.has_equations()
        {
            return None;
        }
        Some((self.side(left), self.side(right)))
    }

    #[inline(always)]
    fn side(&mut self, position: Node) -> Side {
        let (representative, state) = self.find(position);
        Side {
            position,
            representative,
            state,
        }
    }

    #[inline]
    fn solve(&mut self, left: Side, right: Side) -> Result<(), Failure> {
        let mut next = Some((left, right));
        loop {
            if let Some((left, right)) = next {
                self.step(left, right)?;
            }
            let Some((left, right)) = self.equations.pop() else {
                return Ok(());
            };
            next = self.sides(left, right);
        }
    }

    #[inline(always)]
    pub(crate) fn step(&mut self, left: Side, right: Side) -> Result<(), Failure> {
        let Side {
            position: left,
            representative: a,
            state: first,
        } = left;
        let Side {
            position: right,
            representative: b,
            state: second,
        } = right;
        if a == b {
            self.record("Stutter", &[a]);
            return Ok(());
        }
        self.stats.merges += 1;
        match (first, second) {
            (State::Class(first), State::Class(second)) => {
                return self.merge((left, a, first), (right, b, second));
            }
            // A variable takes the name of a degenerate term, even of one that stands for another
            // variable.
            (State::Free(one), State::Free(other)) if (a == left) == (b == right) => {
                self.union(a, b, second, State::Free(one.min(other)));
            }
            (State::Free(_), State::Free(level)) if b == right => {
                self.bind(b, level, left, first)?
            }
            (State::Free(level), State::Free(_) | State::Class(_)) => {
                self.bind(a, level, right, second)?
            }
            (State::Class(_), State::Free(level)) => self.bind(b, level, left, first)?,
            _ => return Err(Cause::Misuse.into()),
        }
        if let Some(changed) = &mut self.changed {
            changed.extend([a, b]);
        }
        self.record("Merge", &[a]);
        Ok(())
    }

    #[inline]
    fn bind(
        &mut self,
        variable: Node,
        level: Level,
        target: Node,
        state: State,
    ) -> Result<(), Failure> {
        let term = self.term(target);
        if term.ctor().is_some_and(|ctor| self.is_binder(ctor)) {
            return Err(self.clash(variable, target));
        }
        self.local.note_solved(variable, level);
        self.set(variable, State::Link(target));
        if let State::Free(inner) | State::Class(Class { level: inner, .. }) = state
            && inner > level
        {
            self.lowerings.push((target, level));
        }
        self.generations.note_solved(variable, level);
        if !self.open_args(term).is_empty() {
            self.generations.suspect(variable, level);
        }
        Ok(())
    }

    /// Each side is a position, the representative of its class, and the class.
    #[inline(never)]
    fn merge(
        &mut self,
        (left, a, mut first): (Node, Node, Class),
        (right, b, mut second): (Node, Node, Class),
    ) -> Result<(), Failure> {
        loop {
            let (Some(one), Some(other)) =
                (self.term(first.root).ctor(), self.term(second.root).ctor())
            else {
                return Err(Cause::Misuse.into());
            };
            let terms = self
                .common_terms((left, first), (right, second))
                .or_else(|| self.confirmed_terms((left, first), (right, second)));
            if let Some((x, y)) = terms {
                self.record("Decompose", &[a, b]);
                self.decompose(self.term(x), self.term(y), first.level.min(second.level));
                self.join((a, first), (b, second));
                return Ok(());
            }
            let head = self.types.head(one);
            let other_head = self.types.head(other);
            let theory = self.theory_for(head, other_head);
            if head != other_head && theory.is_none() {
                return Err(self.clash(left, right));
            }
            self.check_size()?;
            let height = |ctor: Ctor| (self.types.rank(ctor), !self.types.is_tentative(ctor));
            let (node, class) = if height(one) >= height(other) {
                (a, &mut first)
            } else {
                (b, &mut second)
            };
            if let Some(expanded) = self.expand(node, *class) {
                *class = expanded;
            } else {
                self.record("Mutate", &[a, b]);
                let level = first.level.min(second.level);
                self.compare_primitives([left, right], theory, level)?;
                // A provisional term may now lead to the other, and must not be taken for it.
                if !self.is_provisional(head)
                    && !self.is_provisional(other_head)
                    && let ((a, State::Class(first)), (b, State::Class(second))) =
                        (self.find(a), self.find(b))
                {
                    self.join((a, first), (b, second));
                }
                return Ok(());
            }
        }
    }

    /// Adds the equations between two primitive terms that cannot be decomposed.
    pub(crate) fn compare_primitives(
        &mut self,
        [left, right]: [Node; 2],
        theory: Option<Rc<dyn Theory>>,
        level: Level,
    ) -> Result<(), Failure> {
        let Some(theory) = theory else {
            return self.compare_quantified(left, right);
        };
        match self.mutate(&*theory, left, right, level) {
            Ok(()) => Ok(()),
            Err(Some(label)) => Err(self.clash(left, right).over_label(label)),
            Err(None) => Err(self.clash(left, right)),
        }
    }

    #[cold]
    pub(crate) fn clash(&mut self, left: Node, right: Node) -> Failure {
        self.record("Clash", &[left, right]);
        Cause::Clash(
            self.read(left, Purpose::Show),
            self.read(right, Purpose::Show),
        )
        .into()
    }

    /// A term of each class with the same decomposable symbol. The written terms come first, so
    /// that their names flow.
    #[inline(always)]
    pub(crate) fn common_terms(
        &self,
        (left, first): (Node, Class),
        (right, second): (Node, Class),
    ) -> Option<(Node, Node)> {
        let ctor = |node: Node| self.term(node).ctor();
        let usable = |ctor: Ctor| {
            self.types
                .usages(ctor)
                .all(|usage| usage.is_decomposable() || usage.is_phantom())
        };
        let one = ctor(first.root)?;
        let other = ctor(second.root)?;
        let written =
            |position: Node, class: Class, wanted: Ctor| match ctor(position) == Some(wanted) {
                true => Some(position),
                false => self.view(class).find(|&term| ctor(term) == Some(wanted)),
            };
        // Views are subtrees of the forest of heads, so if they meet, they meet at the higher of
        // their roots.
        let higher = if one == other || self.types.rank(one) >= self.types.rank(other) {
            one
        } else {
            other
        };
        let terms = (
            written(left, first, higher)?,
            written(right, second, higher)?,
        );
        usable(higher).then_some(terms)
    }

    /// The same where a tentative root meets the constructor that it stands for.
    fn confirmed_terms(
        &self,
        (left, first): (Node, Class),
        (right, second): (Node, Class),
    ) -> Option<(Node, Node)> {
        let one = self.term(first.root).ctor()?;
        let other = self.term(second.root).ctor()?;
        let head = self.types.head(one);
        let term = |position: Node, class: Class| match self.term(position).ctor() {
            Some(ctor) if self.shows_arguments(ctor) && self.types.head(ctor) == head => position,
            _ => class.root,
        };
        let is_confirmed = head == self.types.head(other)
            && self.shows_arguments(one)
            && self.shows_arguments(other)
            && self.types.usages(head).all(|usage| usage.is_decomposable());
        is_confirmed.then(|| (term(left, first), term(right, second)))
    }

    pub(crate) fn decompose(&mut self, left: Term, right: Term, level: Level) {
        if let (Term::Finished(_, one), Term::Finished(_, other)) = (left, right)
            && one == other
        {
            return;
        }
        let Some(ctor) = left.ctor() else { return };
        if self.types.is_helper(ctor) {
            return self.decompose_helper(ctor, [left, right], level);
        }
        if let (Term::Apply { start: one, .. }, Term::Apply { start: other, .. }) = (left, right) {
            let usages = self.types.usages(ctor).enumerate().rev();
            for (index, _) in usages.filter(|(_, usage)| !usage.is_phantom()) {
                self.equations.push((
                    self.args[one as usize + index],
                    self.args[other as usize + index],
                ));
            }
            return;
        }
        let left = self.args(left, level);
        let right = self.args(right, level);
        for (index, usage) in self.types.usages(ctor).enumerate().rev() {
            if !usage.is_phantom() {
                self.equations.push((left[index], right[index]));
            }
        }
    }

    /// Unites two classes and their views. The pending equations between their arguments bring the
    /// levels into line.
    fn join(&mut self, (a, first): (Node, Class), (b, second): (Node, Class)) {
        let weight = |class: Class| {
            let root = self.term(class.root);
            Weight {
                rank: root.ctor().map(|ctor| self.types.rank(ctor)),
                is_finished: matches!(root, Term::Finished(..)),
            }
        };
        let one = weight(first);
        let other = weight(second);
        let (low, high) = if other <= one {
            (second, first)
        } else {
            (first, second)
        };
        let mut joined = Class {
            level: low.level.min(high.level),
            ..low
        };
        let is_tentative = |node: Node| {
            self.term(node)
                .ctor()
                .is_some_and(|ctor| self.types.is_tentative(ctor))
        };
        if high.view != NO_VIEW || one.rank != other.rank && !is_tentative(high.root) {
            let ctor = |node: Node| self.term(node).ctor();
            let rank = |node: Node| ctor(node).map_or(0, |ctor| self.types.rank(ctor));
            let mut added: Nodes = self.view(high).filter(|&term| rank(term) > 0).collect();
            if let [only] = added[..] {
                if self.view(low).any(|term| ctor(term) == ctor(only)) {
                    added.clear();
                }
            } else {
                let known: HashSet<_> = self.view(low).map(ctor).collect();
                added.retain(|&mut term| !known.contains(&ctor(term)));
            }
            joined.view = added
                .into_iter()
                .fold(joined.view, |view, term| self.extend_view(view, term));
        }
        self.union(a, b, State::Class(second), State::Class(joined));
        if self.local.has_equations() {
            self.share_reliance(a, b);
        }
    }
}

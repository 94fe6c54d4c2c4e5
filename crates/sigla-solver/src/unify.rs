//! Unification of multi-equations with views.

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Level};
use sigla_constraint::{Cause, Failure, Node, Purpose};

use crate::graph::{Checkpoint, Class, NO_VIEW, State, Term, Unifier};

impl Unifier {
    /// Solves one equation, or leaves the graph as it was.
    pub(crate) fn equate(&mut self, expected: Node, actual: Node) -> Result<(), Failure> {
        if self.sort(self.check_node(expected)?) != self.sort(self.check_node(actual)?) {
            return Err(Cause::Misuse.into());
        }
        self.memo.invalidate();
        let checkpoint = self.checkpoint();
        let result = self.solve(expected, actual).and_then(|()| self.propagate());
        self.forget_sharing();
        let Err(failure) = result else {
            self.keep(checkpoint);
            return Ok(());
        };
        Err(self.abandon(checkpoint, failure, [expected, actual]))
    }

    #[cold]
    fn abandon(&mut self, checkpoint: Checkpoint, failure: Failure, sides: [Node; 2]) -> Failure {
        self.equations.clear();
        self.lowerings.clear();
        self.restore(Some(checkpoint));
        if *failure.cause() == Cause::Limit {
            return failure;
        }
        let [expected, actual] = sides.map(|side| self.read(side, Purpose::Show));
        failure.in_equation(expected, actual)
    }

    #[inline]
    fn solve(&mut self, left: Node, right: Node) -> Result<(), Failure> {
        let mut next = Some((left, right));
        while let Some((left, right)) = next {
            self.step(left, right)?;
            next = self.equations.pop();
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, left: Node, right: Node) -> Result<(), Failure> {
        let (left, right) = (self.position(left), self.position(right));
        let ((a, first), (b, second)) = (self.find(left), self.find(right));
        if a == b {
            self.record("Stutter", &[a]);
            return Ok(());
        }
        self.stats.merges += 1;
        match (first, second) {
            (State::Class(first), State::Class(second)) => return self.merge((left, a, first), (right, b, second)),
            // A variable takes the name of a degenerate term, even of one that stands for another variable.
            (State::Free(one), State::Free(other)) if (a == left) == (b == right) => {
                self.union(a, b, second, State::Free(one.min(other)));
            }
            (State::Free(_), State::Free(level)) if b == right => self.bind(b, level, left, first),
            (State::Free(level), State::Free(_) | State::Class(_)) => self.bind(a, level, right, second),
            (State::Class(_), State::Free(level)) => self.bind(b, level, left, first),
            _ => return Err(Cause::Misuse.into()),
        }
        self.record("Merge", &[a]);
        Ok(())
    }

    #[inline]
    fn bind(&mut self, variable: Node, level: Level, target: Node, state: State) {
        self.set(variable, State::Link(target));
        if let State::Free(inner) | State::Class(Class { level: inner, .. }) = state
            && inner > level
        {
            self.lowerings.push((target, level));
        }
        if !self.open_args(self.term(target)).is_empty() {
            self.generations.suspect(variable, level);
        }
    }

    /// Each side is a position, the representative of its class, and the class.
    fn merge(
        &mut self,
        (left, a, mut first): (Node, Node, Class),
        (right, b, mut second): (Node, Node, Class),
    ) -> Result<(), Failure> {
        loop {
            let (Some(one), Some(other)) = (self.term(first.root).ctor(), self.term(second.root).ctor()) else {
                return Err(Cause::Misuse.into());
            };
            if let Some((x, y)) = self.common_terms((left, first), (right, second)) {
                self.record("Decompose", &[a, b]);
                self.decompose(self.term(x), self.term(y), first.level.min(second.level));
                self.join((a, first), (b, second));
                return Ok(());
            }
            let (head, other_head) = (self.types.head(one), self.types.head(other));
            let theory = self.theory_for(head, other_head);
            if head != other_head && theory.is_none() {
                return Err(self.clash(left, right));
            }
            self.check_size()?;
            let expanded = match self.types.rank(one) >= self.types.rank(other) {
                true => self.expand(a, first).map(|class| first = class),
                false => self.expand(b, second).map(|class| second = class),
            };
            if expanded.is_none() {
                self.record("Mutate", &[a, b]);
                let level = first.level.min(second.level);
                if theory.is_none_or(|theory| self.mutate(&*theory, a, b, level).is_err()) {
                    return Err(self.clash(left, right));
                }
                if let ((a, State::Class(first)), (b, State::Class(second))) = (self.find(a), self.find(b)) {
                    self.join((a, first), (b, second));
                }
                return Ok(());
            }
        }
    }

    #[cold]
    fn clash(&mut self, left: Node, right: Node) -> Failure {
        self.record("Clash", &[left, right]);
        Cause::Clash(self.read(left, Purpose::Show), self.read(right, Purpose::Show)).into()
    }

    /// A term of each class with the same decomposable symbol. The written terms come first, so that their names flow.
    #[inline]
    fn common_terms(&self, (left, first): (Node, Class), (right, second): (Node, Class)) -> Option<(Node, Node)> {
        let ctor = |node: Node| self.term(node).ctor();
        let usable = |ctor: Ctor| self.types.usages(ctor).all(|usage| usage.is_decomposable() || usage.is_phantom());
        let (one, other) = (ctor(first.root)?, ctor(second.root)?);
        let written = |position: Node, class: Class, wanted: Ctor| match ctor(position) == Some(wanted) {
            true => Some(position),
            false => self.view(class).find(|&term| ctor(term) == Some(wanted)),
        };
        // Views are subtrees of the forest of heads, so if they meet, they meet at the higher of their roots.
        let higher = if one == other || self.types.rank(one) >= self.types.rank(other) { one } else { other };
        Some((written(left, first, higher)?, written(right, second, higher)?)).filter(|_| usable(higher))
    }

    fn decompose(&mut self, left: Term, right: Term, level: Level) {
        if let (Term::Finished(_, one), Term::Finished(_, other)) = (left, right)
            && one == other
        {
            return;
        }
        let Some(ctor) = left.ctor() else { return };
        let (left, right) = (self.args(left, level), self.args(right, level));
        for (index, usage) in self.types.usages(ctor).enumerate().rev() {
            if !usage.is_phantom() {
                self.equations.push((left[index], right[index]));
            }
        }
    }

    /// Unites two classes and their views. The pending equations between their arguments bring the levels into line.
    fn join(&mut self, (a, first): (Node, Class), (b, second): (Node, Class)) {
        let weight = |class: Class| {
            let root = self.term(class.root);
            (root.ctor().map(|ctor| self.types.rank(ctor)), matches!(root, Term::Finished(..)))
        };
        let (low, high) = if weight(second) <= weight(first) { (second, first) } else { (first, second) };
        let mut joined = Class { level: low.level.min(high.level), ..low };
        if high.view != NO_VIEW || weight(high).0 != weight(low).0 {
            let ctor = |node: Node| self.term(node).ctor();
            let rank = |node: Node| ctor(node).map_or(0, |ctor| self.types.rank(ctor));
            let mut added: Vec<Node> = self.view(high).filter(|&term| rank(term) > 0).collect();
            if let [only] = added[..] {
                added.retain(|_| self.view(low).all(|term| ctor(term) != ctor(only)));
            } else {
                let known: HashSet<_> = self.view(low).map(ctor).collect();
                added.retain(|&term| !known.contains(&ctor(term)));
            }
            joined.view = added.into_iter().fold(joined.view, |view, term| self.extend_view(view, term));
        }
        self.union(a, b, State::Class(second), State::Class(joined));
    }
}

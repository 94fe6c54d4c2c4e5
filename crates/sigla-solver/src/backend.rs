//! The unifier's public operations.

use std::rc::Rc;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Level, Owner, Sort, Type, Types};
use sigla_constraint::{Backend, Cause, Failure, Generalised, Node, Purpose, Refinement, Stats};

use crate::decode::Ending;
use crate::graph::{Nodes, State, Term, Unifier};
use crate::levels::Frame;

impl Unifier {
    pub(crate) fn checked_term(
        &mut self,
        ctor: Ctor,
        args: &[Node],
        level: Level,
    ) -> Result<Node, Failure> {
        for &arg in args {
            self.check_node(arg)?;
        }
        self.types
            .check_signature(ctor, args.iter().map(|&arg| self.sort_of(arg)))?;
        self.check_size()?;
        Ok(self.new_term(ctor, args, level))
    }

    /// Whether the arguments of `ctor` are those of its head.
    #[inline]
    pub(crate) fn shows_arguments(&self, ctor: Ctor) -> bool {
        self.types.class(ctor) == sigla_abbrev::Class::Primitive || self.types.is_tentative(ctor)
    }

    /// The node that tells what this one is now: through local equations and provisional terms.
    #[inline(always)]
    fn current(&mut self, node: Node) -> Option<Node> {
        let node = self.assumed(self.check_node(node).ok()?);
        Some(if self.sort_of(node) == Sort::TYPE {
            node
        } else {
            self.latest(node)
        })
    }

    /// The primitive constructor of a class, whatever is assumed of it.
    #[inline(always)]
    pub(crate) fn own_head(&mut self, node: Node) -> Option<Ctor> {
        let (_, State::Class(class)) = self.find(node) else {
            return None;
        };
        self.term(class.root)
            .ctor()
            .map(|ctor| self.types.head(ctor))
    }

    /// The primitive term of a node's class: the one written there if it is one, so that its names
    /// are kept.
    #[inline]
    fn top(&mut self, node: Node) -> Option<(Term, Level)> {
        let node = self.current(node)?;
        let position = self.position(node);
        let written = self.term(position);
        if let Term::Apply { ctor, .. } = written
            && self.shows_arguments(ctor)
            && self.theory_for(ctor, ctor).is_none()
        {
            return Some((written, self.generations.level));
        }
        let (primitive, level) = self.primitive(node)?;
        Some((
            if written.ctor() == primitive.ctor() {
                written
            } else {
                primitive
            },
            level,
        ))
    }

    /// The eager half of a deconstructive constructor: its patterns meet its arguments.
    fn deconstruct(
        &mut self,
        ctor: Ctor,
        args: &[Node],
        patterns: &[Type],
        sorts: &[Sort],
    ) -> Result<Node, Failure> {
        let level = self.generations.level;
        let mut variables: Vec<_> = sorts
            .iter()
            .map(|&sort| Some(self.new_variable(sort, level)))
            .collect();
        let hidden = if self.types.is_helper(ctor) {
            &variables[..]
        } else {
            &[]
        };
        let node = self.checked_term(
            ctor,
            &args
                .iter()
                .chain(hidden.iter().flatten())
                .copied()
                .collect::<Nodes>(),
            level,
        )?;
        for (&arg, &pattern) in args.iter().zip(patterns) {
            let pattern = self.instantiate_template(pattern, &mut variables)?;
            self.equate(pattern, arg)?;
        }
        Ok(node)
    }
}

impl Backend for Unifier {
    fn types(&self) -> &Rc<Types> {
        &self.types
    }

    fn level(&self) -> Level {
        self.generations.level
    }

    fn variable(&mut self, sort: Sort, level: Level) -> Node {
        self.new_variable(sort, level.min(self.generations.level))
    }

    fn apply(&mut self, ctor: Ctor, args: &[Node]) -> Result<Node, Failure> {
        let types = Rc::clone(&self.types);
        match types.lazy_patterns(ctor) {
            Some((patterns, sorts)) => self.deconstruct(ctor, args, patterns, sorts),
            None => self.checked_term(ctor, args, self.generations.level),
        }
    }

    fn build(&mut self, template: Type, args: &mut [Option<Node>]) -> Result<Node, Failure> {
        self.instantiate_template(template, args)
    }

    fn unify(&mut self, expected: Node, actual: Node) -> Result<(), Failure> {
        let outcome = self.equate(expected, actual);
        if let Some(audit) = self.options.audit {
            audit(self);
        }
        outcome
    }

    fn head(&mut self, node: Node) -> Option<Ctor> {
        let head = self.own_head(self.check_node(node).ok()?)?;
        if !self.local.has_equations() && self.types.result_sort(head) == Sort::TYPE {
            return Some(head);
        }
        let node = self.current(node)?;
        self.own_head(node)
    }

    fn is_tentative(&mut self, node: Node) -> bool {
        let Ok(State::Class(class)) = self.check_node(node).map(|node| self.state(node)) else {
            return false;
        };
        let ctor = self.term(class.root).ctor();
        ctor.is_some_and(|ctor| self.types.is_tentative(ctor))
    }

    fn arguments(&mut self, node: Node) -> Vec<Node> {
        let args = self
            .top(node)
            .map_or(Nodes::new(), |(term, level)| self.args(term, level));
        self.forget_sharing();
        args.into_vec()
    }

    fn argument(&mut self, node: Node, index: usize) -> Option<Node> {
        let found = match self.top(node)? {
            (Term::Finished(_, ty), _) => self
                .instantiate_template(*self.types.args(ty).get(index)?, &mut [])
                .ok(),
            (term, _) => self.open_args(term).get(index).copied(),
        };
        self.forget_sharing();
        found
    }

    fn written_arguments(&mut self, node: Node, ctor: Ctor) -> Option<&[Node]> {
        let position = self.position(self.check_node(node).ok()?);
        let term = self.term(position);
        let types = &*self.types;
        let is_plain = term.ctor() == Some(ctor)
            && self.trace.is_none()
            && self.shows_arguments(ctor)
            && types.patterns(ctor).is_none()
            && types.usages(ctor).all(|usage| usage.is_decomposable())
            && types.param_sorts(ctor).all(|sort| sort == Sort::TYPE);
        let term = match term {
            _ if !is_plain => return None,
            Term::Finished(_, ty) => self.opened(ctor, ty)?,
            _ => term,
        };
        Some(self.open_args(term))
    }

    fn enter(&mut self) {
        let frame = Frame {
            outer: self.generations.level,
            start: self.len(),
        };
        self.generations.frames.push(frame);
        self.advance();
    }

    fn advance(&mut self) {
        self.generations.level += 1;
    }

    fn restrict(&mut self, node: Node) -> Result<(), Failure> {
        self.weaken(self.check_node(node)?)
    }

    fn leave(
        &mut self,
        roots: &[Node],
        rigid: &[Ctor],
        flexible: bool,
    ) -> Result<Vec<Generalised>, Failure> {
        let frame = *self.generations.frames.last().ok_or(Cause::Misuse)?;
        let mut checked = self.check_young(frame.outer);
        if self.local.has_equations() {
            checked = checked.and(self.end_equations(frame.outer));
        }
        self.generations.frames.pop();
        self.generations.level = frame.outer;
        checked?;
        let local = !self.generations.frames.is_empty();
        let schemes = self.generalise_roots(
            roots,
            Ending {
                frame,
                rigid,
                flexible,
                local,
            },
        )?;
        self.record_schemes(&schemes);
        Ok(schemes)
    }

    fn check_cycles(&mut self) -> Result<(), Failure> {
        self.check_all()?;
        self.settle_weak()
    }

    fn decode(&mut self, node: Node, purpose: Purpose) -> Type {
        match self.check_node(node) {
            Ok(node) => self.read(node, purpose),
            Err(_) => self.types.owned_var(self.owner, node.index(), Sort::TYPE),
        }
    }

    fn variable_level(&mut self, node: Node) -> Option<Level> {
        let (node, State::Free(level)) = self.find(self.check_node(node).ok()?) else {
            return None;
        };
        matches!(self.term(node), Term::Variable(_)).then_some(level)
    }

    fn snapshot(&mut self) {
        // Going back to an empty graph needs no log.
        let snapshot = (
            (self.len() > 0).then(|| self.checkpoint()),
            self.generations.position(),
        );
        self.snapshots.push(snapshot);
    }

    fn rollback(&mut self) {
        if let Some((checkpoint, position)) = self.snapshots.pop() {
            self.restore(checkpoint);
            self.generations.return_to(position);
        }
    }

    fn commit(&mut self) {
        if let Some((Some(checkpoint), _)) = self.snapshots.pop() {
            self.keep(checkpoint);
        }
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn trace(&mut self, on: bool) -> Vec<String> {
        std::mem::replace(&mut self.trace, on.then(Vec::new)).unwrap_or_default()
    }

    fn draw(&mut self, roots: &[(&str, Node)]) -> String {
        self.dot(roots)
    }

    fn set_owner(&mut self, owner: Owner) {
        self.owner = owner;
        self.memo.invalidate();
    }

    fn sort(&mut self, node: Node) -> Sort {
        self.check_node(node)
            .map_or(Sort::TYPE, |node| self.sort_of(node))
    }

    fn representative(&mut self, node: Node) -> Node {
        self.check_node(node)
            .map_or(node, |node| self.class_of(node))
    }

    fn finished(&mut self, node: Node) -> Option<Type> {
        let position = self.position(self.check_node(node).ok()?);
        match self.term(position) {
            Term::Finished(_, ty) => Some(ty),
            _ => None,
        }
    }

    fn assume(
        &mut self,
        expected: Node,
        actual: Node,
        refinement: &dyn Refinement,
    ) -> Result<(), Failure> {
        let equation = [self.check_node(expected)?, self.check_node(actual)?];
        if self.generations.frames.is_empty() || self.sort_of(expected) != self.sort_of(actual) {
            return Err(Cause::Misuse.into());
        }
        self.memo.invalidate();
        let result = self.atomically(|graph| graph.relate_whole(equation, Some(refinement)));
        result.map_err(|failure| self.in_equation(failure, equation))
    }

    fn assumptions(&mut self) -> Vec<(Ctor, Node)> {
        self.local.definitions()
    }

    fn has_assumptions(&self) -> bool {
        self.local.has_equations()
    }

    fn detach(&mut self, node: Node) -> Node {
        self.check_node(node)
            .map_or(node, |node| self.detached(node, &mut HashMap::new()))
    }

    fn eliminate(&mut self, polytype: Node, witness: Node) -> Result<Node, Failure> {
        let body = self.quantified_body(self.check_node(polytype)?, self.check_node(witness)?);
        self.forget_sharing();
        body
    }

    fn watch(&mut self, on: bool) -> Option<Vec<Node>> {
        let changed = std::mem::replace(&mut self.changed, on.then(Vec::new));
        Some(changed.unwrap_or_default())
    }
}

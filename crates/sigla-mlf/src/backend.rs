//! The graph as a backend for constraints.

use std::rc::Rc;

use sigla_abbrev::{Ctor, Level, Owner, Sort, Type, Types};
use sigla_constraint::{Backend, Cause, Failure, Generalised, Node, Purpose, Stats};

use crate::graph::{Binder, Class, Graph};

impl Graph {
    /// The class with a primitive term at its top.
    fn primitive(&mut self, node: Node) -> Option<Class> {
        loop {
            let (node, class) = self.find(self.check_node(node).ok()?);
            if self.types.rank(self.ctor(class.term?)?) == 0 {
                return Some(class);
            }
            self.expand(node, class).ok()?;
        }
    }
}

impl Backend for Graph {
    fn types(&self) -> &Rc<Types> {
        &self.types
    }

    fn level(&self) -> Level {
        self.level
    }

    fn variable(&mut self, _: Sort, level: Level) -> Node {
        self.push(Class::bottom(Binder::Let(level.min(self.level))))
    }

    fn apply(&mut self, ctor: Ctor, args: &[Node]) -> Result<Node, Failure> {
        let types = Rc::clone(&self.types);
        if types.body(ctor).is_none() && types.patterns(ctor).is_none() && ctor != self.poly.forall
        {
            types.check_signature(ctor, args.iter().map(|_| Sort::TYPE))?;
            args.iter()
                .try_for_each(|&arg| self.check_node(arg).map(drop))?;
            let node = self.push_structure(Class::bottom(Binder::Let(self.level)), false);
            self.fill(node, ctor, args);
            return self.check_size().map(|()| node);
        }
        let (mut nodes, written): (Vec<_>, Vec<_>) = args
            .iter()
            .enumerate()
            .map(|(index, &arg)| (Some(arg), types.param(index)))
            .unzip();
        let (ty, equations) = types.occurrence(ctor, &written, |_| {
            nodes.push(None);
            types.param(nodes.len() - 1)
        })?;
        for (arg, pattern) in equations {
            let pattern = self.build(pattern, &mut nodes)?;
            let arg = self.build(arg, &mut nodes)?;
            self.equate(pattern, arg)?;
        }
        self.build(ty, &mut nodes)
    }

    fn build(&mut self, template: Type, args: &mut [Option<Node>]) -> Result<Node, Failure> {
        self.copy_template(template, args, Binder::Let(self.level), false)
    }

    fn build_instance(&mut self, scheme: Type, args: &mut [Option<Node>]) -> Result<Node, Failure> {
        self.copy_template(scheme, args, Binder::Let(self.level), true)
    }

    fn unify(&mut self, expected: Node, actual: Node) -> Result<(), Failure> {
        self.equate(expected, actual)
    }

    fn head(&mut self, node: Node) -> Option<Ctor> {
        let class = self.primitive(node)?;
        self.ctor(class.term?)
    }

    /// A node that binds others shows no argument, since those are not in scope outside it.
    fn arguments(&mut self, node: Node) -> Vec<Node> {
        self.primitive(node)
            .filter(|class| !class.binds)
            .map_or(Vec::new(), |class| self.args(class).into_vec())
    }

    fn written_arguments(&mut self, node: Node, ctor: Ctor) -> Option<&[Node]> {
        let class = self.state(self.check_node(node).ok()?);
        if class.binds || class.name.is_some() || self.trace.is_some() {
            return None;
        }
        let (own, args) = self.term(class.term?)?;
        (own == ctor && self.types.patterns(ctor).is_none()).then_some(args)
    }

    fn enter(&mut self) {
        self.outer_levels.push(self.level);
        self.level += 1;
    }

    fn advance(&mut self) {
        self.level += 1;
    }

    fn restrict(&mut self, node: Node) -> Result<(), Failure> {
        let node = self.check_node(node)?;
        self.outer_levels
            .last()
            .copied()
            .map_or(Ok(()), |outer| self.restrict_weak(node, outer))
    }

    fn leave(
        &mut self,
        roots: &[Node],
        rigid: &[Ctor],
        flexible: bool,
    ) -> Result<Vec<Generalised>, Failure> {
        self.level = self.outer_levels.pop().ok_or(Cause::Misuse)?;
        let schemes = roots
            .iter()
            .map(|&root| self.scheme(self.check_node(root)?, self.level, rigid, flexible))
            .collect::<Result<Vec<_>, _>>()?;
        for &node in schemes.iter().flat_map(|scheme| &scheme.quantifiers) {
            let (node, class) = self.find(node);
            if class.term.is_none() || class.binds {
                self.set(
                    node,
                    Class {
                        quantified: true,
                        ..class
                    },
                );
            }
        }
        if let Some(trace) = &mut self.trace {
            trace.extend(
                schemes
                    .iter()
                    .map(|each| format!("Generalise {}", self.types.display(each.scheme))),
            );
        }
        Ok(schemes)
    }

    /// Unification has already refused every cycle.
    fn check_cycles(&mut self) -> Result<(), Failure> {
        Ok(())
    }

    fn decode(&mut self, node: Node, purpose: Purpose) -> Type {
        match self.check_node(node) {
            Ok(node) => self.decoded(node, purpose),
            Err(_) => self.types.owned_var(self.owner, node.index(), Sort::TYPE),
        }
    }

    fn resolve(&mut self, scheme: Type, purpose: Purpose) -> Type {
        self.resolved(scheme, purpose)
    }

    fn bound(&mut self, variable: Node) -> Option<Type> {
        self.bound_of(self.check_node(variable).ok()?)
    }

    fn variable_level(&mut self, node: Node) -> Option<Level> {
        match self.state(self.check_node(node).ok()?) {
            Class {
                term: None,
                quantified: false,
                binder: Binder::Let(level),
                ..
            } => Some(level),
            _ => None,
        }
    }

    fn snapshot(&mut self) {
        let checkpoint = self.checkpoint();
        self.checkpoints.push(checkpoint);
    }

    fn rollback(&mut self) {
        if let Some(checkpoint) = self.checkpoints.pop() {
            self.restore(checkpoint);
        }
    }

    fn commit(&mut self) {
        if let Some(checkpoint) = self.checkpoints.pop() {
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
        self.note_change();
        self.owner = owner;
    }

    fn sort(&mut self, _: Node) -> Sort {
        Sort::TYPE
    }
}

//! Well-formedness, permissions, and the four steps of the instance relation.

use hashbrown::HashSet;
use sigla_abbrev::Type;
use sigla_constraint::{Node, Purpose};

use crate::graph::{Binder, Class, Graph};

/// What may be done to a node, by the flags on its binding path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Permission {
    /// Green: only flexible edges. It may be grafted, raised, merged and weakened.
    Instantiable,
    /// Orange: its own edge is rigid. It may be raised and merged.
    Rigid,
    /// Red: a flexible edge under a rigid one. Nothing may be done.
    Locked,
    /// It holds no polymorphism of its own, so raising, merging and weakening it change nothing.
    Inert,
}

/// An instance step that permissions, or the shape of the graph, do not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this step does not give an instance of the type")]
pub struct Forbidden;

fn allow(condition: bool) -> Result<(), Forbidden> {
    condition.then_some(()).ok_or(Forbidden)
}

impl Graph {
    fn class(&mut self, node: Node) -> Result<(Node, Class), Forbidden> {
        self.check_node(node)
            .map(|node| self.find(node))
            .map_err(|_| Forbidden)
    }

    /// The arguments of a node's term, whoever binds them.
    pub fn children(&mut self, node: Node) -> Vec<Node> {
        self.class(node).map_or(Vec::new(), |(_, class)| {
            self.args(class)
                .into_iter()
                .map(|arg| self.representative(arg))
                .collect()
        })
    }

    /// The node that `node` is bound on; none if a `let` binds it.
    pub fn binder(&mut self, node: Node) -> Option<Node> {
        let (_, class) = self.class(node).ok()?;
        if let Binder::Node(owner) = class.binder {
            Some(self.representative(owner))
        } else {
            None
        }
    }

    /// `root` and every node below it.
    pub fn descendants(&mut self, root: Node) -> Vec<Node> {
        let mut found = Vec::from_iter(self.class(root).map(|(node, _)| node));
        let mut seen = HashSet::new();
        for index in 0.. {
            let Some(&node) = found.get(index) else { break };
            found.extend(
                self.children(node)
                    .into_iter()
                    .filter(|&child| seen.insert(child)),
            );
        }
        found
    }

    fn binding_path(&mut self, node: Node) -> Vec<Node> {
        std::iter::successors(Some(self.representative(node)), |&node| self.binder(node)).collect()
    }

    /// The permission of a node.
    pub fn permission(&mut self, node: Node) -> Permission {
        let Ok((node, class)) = self.class(node) else {
            return Permission::Locked;
        };
        let is_quantified = |ty: Type, graph: &Graph| {
            graph.poly.quantifier(&graph.types, ty).is_some() || class.rigid
        };
        if class.term.is_some() && !(class.binds && is_quantified(self.local_type(node), self)) {
            return Permission::Inert;
        }
        match self
            .binding_path(node)
            .into_iter()
            .position(|node| self.state(node).rigid)
        {
            None => Permission::Instantiable,
            Some(0) => Permission::Rigid,
            Some(_) => Permission::Locked,
        }
    }

    /// Whether every node's binder dominates it: it is on the binding path of each parent.
    pub fn is_well_formed(&mut self, root: Node) -> bool {
        self.descendants(root).into_iter().all(|parent| {
            let path = self.binding_path(parent);
            let top = self.state(path[path.len() - 1]).binder;
            self.children(parent)
                .into_iter()
                .all(|child| match (self.state(child).binder, top) {
                    (Binder::Let(own), Binder::Let(level)) => own <= level,
                    _ => self
                        .binder(child)
                        .is_some_and(|owner| path.contains(&owner)),
                })
        })
    }

    /// Whether two types differ only in how inert and rigid nodes are shared and bound.
    pub fn is_similar(&mut self, one: Node, other: Node) -> bool {
        self.class(one).is_ok()
            && self.class(other).is_ok()
            && self.decoded(one, Purpose::Elaborate) == self.decoded(other, Purpose::Elaborate)
    }

    /// Replaces a green bottom node by a closed type.
    pub fn graft(&mut self, node: Node, ty: Type) -> Result<(), Forbidden> {
        let (node, class) = self.class(node)?;
        allow(
            class.term.is_none()
                && self.permission(node) == Permission::Instantiable
                && !self.types.has_vars(ty),
        )?;
        let graft = self
            .copy_template(ty, &mut [], class.binder, true)
            .map_err(|_| Forbidden)?;
        self.union(node, graft);
        Ok(())
    }

    /// Moves a binding edge up one step. Nothing that the node reaches may be bound where it was.
    pub fn raise(&mut self, node: Node) -> Result<(), Forbidden> {
        let ((node, class), owner) = (self.class(node)?, self.binder(node).ok_or(Forbidden)?);
        allow(self.permission(node) != Permission::Locked)?;
        allow(
            self.descendants(node)
                .into_iter()
                .skip(1)
                .all(|below| self.binder(below) != Some(owner)),
        )?;
        let binder = self.state(owner).binder;
        self.set(node, Class { binder, ..class });
        Ok(())
    }

    /// Makes a flexible edge rigid.
    pub fn weaken(&mut self, node: Node) -> Result<(), Forbidden> {
        let (node, class) = self.class(node)?;
        match self.permission(node) {
            Permission::Instantiable => self.set(
                node,
                Class {
                    rigid: true,
                    ..class
                },
            ),
            permission => allow(permission == Permission::Inert)?,
        }
        Ok(())
    }

    /// Fuses two nodes with the same binder and flag, below which the graph is the same.
    pub fn merge(&mut self, one: Node, other: Node) -> Result<(), Forbidden> {
        let (_, first) = self.class(one)?;
        let (_, second) = self.class(other)?;
        let same_binder = self
            .binder(one)
            .map_or(first.binder == second.binder, |owner| {
                self.binder(other) == Some(owner)
            });
        allow(
            same_binder
                && first.rigid == second.rigid
                && self.permission(one) != Permission::Locked,
        )?;
        allow(
            first.term.is_none() && second.term.is_none()
                || self.local_type(one) == self.local_type(other),
        )?;
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let (one, first) = self.find(one);
            let (other, second) = self.find(other);
            let [a, b] = [first, second].map(|class| class.term.and_then(|term| self.ctor(term)));
            if one != other && a == b {
                pending.extend(self.args(first).into_iter().zip(self.args(second)));
                self.union(one, other);
            }
        }
        Ok(())
    }
}

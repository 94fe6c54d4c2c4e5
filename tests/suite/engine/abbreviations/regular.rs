//! Regular trees as a graph, with textbook unification. A row is a chain of fields.

use std::collections::{HashMap, HashSet};

#[derive(Clone)]
pub enum Node {
    Variable,
    Link(usize),
    /// A field's name starts with `#`; its arguments are its type and the rest of the row.
    Term(String, Vec<usize>),
}

#[derive(Clone, Default)]
pub struct Graph(pub Vec<Node>);

impl Graph {
    pub fn fresh(&mut self) -> usize {
        self.0.push(Node::Variable);
        self.0.len() - 1
    }

    pub fn term(&mut self, name: &str, args: &[usize]) -> usize {
        self.0.push(Node::Term(name.into(), args.to_vec()));
        self.0.len() - 1
    }

    pub fn find(&self, node: usize) -> usize {
        if let Node::Link(next) = self.0[node] {
            self.find(next)
        } else {
            node
        }
    }

    pub fn row(&self, node: usize) -> (Vec<(String, usize)>, usize) {
        let Node::Term(name, args) = &self.0[self.find(node)] else {
            return (Vec::new(), self.find(node));
        };
        let (Some(rest), true) = (args.get(1), name.starts_with('#')) else {
            return (Vec::new(), self.find(node));
        };
        let (mut fields, tail) = self.row(*rest);
        fields.push((name.clone(), args[0]));
        fields.sort();
        (fields, tail)
    }

    pub fn extend(&mut self, fields: Vec<(String, usize)>, tail: usize) -> usize {
        fields
            .into_iter()
            .fold(tail, |rest, (name, ty)| self.term(&name, &[ty, rest]))
    }

    pub fn unify(&mut self, one: usize, other: usize) -> Option<()> {
        let one = self.find(one);
        let other = self.find(other);
        match (self.0[one].clone(), self.0[other].clone()) {
            _ if one == other => {}
            (Node::Variable, _) => self.0[one] = Node::Link(other),
            (_, Node::Variable) => self.0[other] = Node::Link(one),
            (Node::Term(a, ones), Node::Term(b, others)) if a == "object" && b == a => {
                self.0[one] = Node::Link(other);
                self.unify_rows(ones[0], others[0])?;
            }
            (Node::Term(a, ones), Node::Term(b, others))
                if a == b && ones.len() == others.len() =>
            {
                self.0[one] = Node::Link(other);
                ones.into_iter()
                    .zip(others)
                    .try_for_each(|(one, other)| self.unify(one, other))?;
            }
            _ => return None,
        }
        Some(())
    }

    pub fn unify_rows(&mut self, one: usize, other: usize) -> Option<()> {
        let sides = [self.row(one), self.row(other)];
        let rest = self.fresh();
        for (own, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
            let lacking: Vec<_> = other
                .0
                .iter()
                .filter(|field| own.0.iter().all(|has| has.0 != field.0))
                .cloned()
                .collect();
            (own.1 != other.1 || lacking.is_empty()).then_some(())?;
            let extended = self.extend(lacking, rest);
            self.unify(own.1, extended)?;
        }
        let common = sides[0]
            .0
            .iter()
            .filter_map(|field| Some((field.1, sides[1].0.iter().find(|has| has.0 == field.0)?.1)));
        common
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|(one, other)| self.unify(one, other))
    }

    /// The nodes that one or more edges lead to from the roots, perhaps not through objects.
    pub fn below(&self, roots: &[usize], through_objects: bool) -> HashSet<usize> {
        let mut found = HashSet::new();
        let mut pending = roots.to_vec();
        while let Some(node) = pending.pop() {
            if let Node::Term(name, args) = &self.0[self.find(node)]
                && (through_objects || name != "object")
            {
                pending.extend(args.iter().filter(|&&arg| found.insert(self.find(arg))));
            }
        }
        found
    }

    /// The roots, and all that is below them.
    pub fn within(&self, roots: impl IntoIterator<Item = usize>) -> HashSet<usize> {
        let roots: Vec<usize> = roots.into_iter().map(|root| self.find(root)).collect();
        self.below(&roots, true).into_iter().chain(roots).collect()
    }

    pub fn copy(
        &mut self,
        node: usize,
        fixed: &HashSet<usize>,
        copies: &mut HashMap<usize, usize>,
    ) -> usize {
        let node = self.find(node);
        if let Some(&copy) = copies.get(&node).or(fixed.get(&node)) {
            return copy;
        }
        let copy = *copies.entry(node).or_insert(self.fresh());
        if let Node::Term(name, args) = self.0[node].clone() {
            self.0[copy] = Node::Term(
                name,
                args.into_iter()
                    .map(|arg| self.copy(arg, fixed, copies))
                    .collect(),
            );
        }
        copy
    }

    /// Whether two nodes are the same regular tree, up to a renaming of variables.
    pub fn same(&self, one: usize, other: usize, assumed: &mut HashSet<(usize, usize)>) -> bool {
        let one = self.find(one);
        let other = self.find(other);
        let renames = |pairs: &HashSet<(usize, usize)>| {
            pairs
                .iter()
                .all(|pair| (pair.0 == one) == (pair.1 == other))
        };
        !assumed.insert((one, other))
            || match (&self.0[one], &self.0[other]) {
                (Node::Variable, Node::Variable) => renames(assumed),
                (Node::Term(a, ones), Node::Term(b, others)) if a == "object" && a == b => {
                    let (ones, tail) = self.row(ones[0]);
                    let (others, other_tail) = self.row(others[0]);
                    ones.len() == others.len()
                        && self.same(tail, other_tail, assumed)
                        && ones
                            .iter()
                            .zip(&others)
                            .all(|(a, b)| a.0 == b.0 && self.same(a.1, b.1, assumed))
                }
                (Node::Term(a, ones), Node::Term(b, others)) => {
                    a == b
                        && ones
                            .iter()
                            .zip(others)
                            .all(|(&a, &b)| self.same(a, b, assumed))
                }
                _ => false,
            }
    }
}

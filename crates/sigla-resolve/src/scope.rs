//! Lexical scopes.
//!
//! Bindings form a tree that only grows, and a table holds the path to the current one. So lookup
//! takes constant time, and yet any earlier scope can be entered again, at the cost of the distance
//! to it.

use std::rc::Rc;

use sigla_syntax::Symbol;

use crate::shape::{Key, KeyMap};
use crate::{Namespace, Shape};

/// A scope that can be [restored](Scope::restore). The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark(u32);

enum Step<Id> {
    /// With the binding that it hides.
    Bind(Namespace, Symbol, Id, Mark),
    Open(Rc<Shape<Id>>),
}

/// The names in scope.
pub struct Scope<Id> {
    /// Each step and its parent. Mark `n` is step `n - 1`.
    steps: Vec<(Step<Id>, Mark)>,
    current: Mark,
    latest: KeyMap<Mark>,
    opens: Vec<(Mark, Rc<Shape<Id>>)>,
}

impl<Id: Copy> Default for Scope<Id> {
    fn default() -> Self {
        Self::new()
    }
}

impl<Id: Copy> Scope<Id> {
    /// No name.
    pub fn new() -> Self {
        Scope {
            steps: Vec::new(),
            current: Mark(0),
            latest: KeyMap::default(),
            opens: Vec::new(),
        }
    }

    /// The current scope.
    #[inline]
    pub fn mark(&self) -> Mark {
        self.current
    }

    fn step(&self, mark: Mark) -> Option<&(Step<Id>, Mark)> {
        self.steps.get((mark.0 as usize).wrapping_sub(1))
    }

    fn latest(&self, namespace: Namespace, name: Symbol) -> Mark {
        self.latest
            .get(&Key { namespace, name })
            .copied()
            .unwrap_or_default()
    }

    /// Adds a meaning of the name, which hides the earlier ones.
    pub fn bind(&mut self, namespace: Namespace, name: Symbol, id: Id) {
        self.push(Step::Bind(
            namespace,
            name,
            id,
            self.latest(namespace, name),
        ));
    }

    /// Adds all that a module exports, in constant time.
    pub fn open(&mut self, shape: Rc<Shape<Id>>) {
        self.push(Step::Open(shape));
    }

    fn push(&mut self, step: Step<Id>) {
        self.steps.push((step, self.current));
        self.enter(Mark(self.steps.len() as u32));
    }

    fn enter(&mut self, mark: Mark) {
        let (step, _) = &self.steps[mark.0 as usize - 1];
        match step {
            &Step::Bind(namespace, name, ..) => {
                _ = self.latest.insert(Key { namespace, name }, mark)
            }
            Step::Open(shape) => self.opens.push((mark, Rc::clone(shape))),
        }
        self.current = mark;
    }

    /// Returns to a scope of this table, whether it encloses the current one or not.
    pub fn restore(&mut self, mut target: Mark) {
        let mut descent = Vec::new();
        while self.current != target {
            let Some((step, parent)) = self.step(self.current.max(target)) else {
                return;
            };
            let parent = *parent;
            if target > self.current {
                descent.push(std::mem::replace(&mut target, parent));
                continue;
            }
            match *step {
                Step::Bind(namespace, name, _, hidden) => {
                    _ = self.latest.insert(Key { namespace, name }, hidden)
                }
                Step::Open(_) => {
                    self.opens.pop();
                }
            }
            self.current = parent;
        }
        descent.into_iter().rev().for_each(|mark| self.enter(mark));
    }

    /// The innermost meaning of the name.
    #[inline]
    pub fn lookup(&self, namespace: Namespace, name: Symbol) -> Option<Id> {
        let bound = self.latest(namespace, name);
        let mut newer = self
            .opens
            .iter()
            .rev()
            .take_while(|(opened, _)| *opened > bound);
        newer
            .find_map(|(_, shape)| shape.lookup(namespace, name))
            .or_else(|| self.binding(bound).map(|(id, _)| id))
    }

    fn binding(&self, mark: Mark) -> Option<(Id, Mark)> {
        if let (Step::Bind(_, _, id, hidden), _) = self.step(mark)? {
            Some((*id, *hidden))
        } else {
            None
        }
    }

    /// Every meaning of the name, the innermost first. Types choose among those of a field or a
    /// constructor.
    pub fn candidates(&self, namespace: Namespace, name: Symbol) -> impl Iterator<Item = Id> {
        let mut bound = self.latest(namespace, name);
        let mut opens = self.opens.iter().rev().peekable();
        let groups =
            std::iter::from_fn(move || match opens.next_if(|(opened, _)| *opened > bound) {
                Some((_, shape)) => Some((None, Some(shape.candidates(namespace, name)))),
                None => {
                    let (id, hidden) = self.binding(bound)?;
                    bound = hidden;
                    Some((Some(id), None))
                }
            });
        groups.flat_map(|(single, opened)| single.into_iter().chain(opened.into_iter().flatten()))
    }

    /// The names of one kind that are in scope, in no order.
    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = Symbol> {
        let bound = self
            .latest
            .iter()
            .filter(move |&(key, &mark)| key.namespace == namespace && mark != Mark(0));
        bound.map(|(key, _)| key.name).chain(
            self.opens
                .iter()
                .flat_map(move |(_, shape)| shape.names(namespace)),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closed_scope_can_be_entered_again() {
        let x = Symbol::from_index(7);
        let mut scope = Scope::new();
        let mut shape = Shape::default();
        shape.export(Namespace::Value, x, "opened");
        scope.bind(Namespace::Value, x, "outer");
        let outer = scope.mark();
        scope.open(Rc::new(shape));
        let inner = scope.mark();
        scope.restore(outer);
        scope.bind(Namespace::Value, x, "sibling");
        scope.restore(inner);
        assert_eq!(
            scope.candidates(Namespace::Value, x).collect::<Vec<_>>(),
            ["opened", "outer"]
        );
    }
}

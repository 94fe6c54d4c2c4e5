//! The value restriction. It raises what a `let` may not quantify, and leaves bounds as polymorphic
//! as they are.

use hashbrown::HashSet;
use sigla_abbrev::Level;
use sigla_constraint::{Cause, Failure, Node};
use smallvec::{SmallVec, smallvec};

use crate::graph::{Binder, Class, Graph};

impl Graph {
    pub(crate) fn restrict_weak(&mut self, root: Node, outer: Level) -> Result<(), Failure> {
        self.slots.clear();
        let (mut pending, mut raised): (SmallVec<[_; 16]>, SmallVec<[Node; 8]>) =
            (smallvec![(root, false)], SmallVec::new());
        while let Some((node, weak)) = pending.pop() {
            let (node, class) = self.find(node);
            if matches!(class.binder, Binder::Let(level) if level <= outer)
                || self
                    .slots
                    .get(node)
                    .is_some_and(|seen| seen >= usize::from(weak))
            {
                continue;
            }
            self.slots.set(node, usize::from(weak));
            self.stats.visits += 1;
            let is_free = matches!(class.binder, Binder::Let(_));
            let is_quantifier = !class.rigid && (class.term.is_none() || class.binds);
            if weak && is_free && is_quantifier {
                raised.push(node);
            }
            let Some((ctor, args)) = class.term.and_then(|term| self.term(term)) else {
                continue;
            };
            if weak
                && self.types.scope(ctor) > outer
                && let Some(escaping) = self.types.escaping(self.types.generic(ctor), outer)
            {
                return Err(Cause::Escape(escaping).into());
            }
            // The bound of an inner quantifier counts as invariant.
            let weak = weak || is_quantifier && !is_free;
            pending.extend(
                args.iter()
                    .zip(self.types.usages(ctor))
                    .map(|(&arg, usage)| (arg, weak || usage.is_weak())),
            );
        }
        raised
            .into_iter()
            .for_each(|node| self.raise_out(node, outer));
        Ok(())
    }

    /// Binds at `outer` the node, and all that it reaches that a deeper `let` binds.
    pub(crate) fn raise_out(&mut self, node: Node, outer: Level) {
        let (mut pending, mut seen): (SmallVec<[Node; 8]>, _) = (smallvec![node], HashSet::new());
        while let Some(node) = pending.pop() {
            let (node, class) = self.find(node);
            match class.binder {
                Binder::Let(level) if level > outer => self.set(
                    node,
                    Class {
                        binder: Binder::Let(outer),
                        ..class
                    },
                ),
                Binder::Node(_) if class.term.is_some() && seen.insert(node) => {}
                _ => continue,
            }
            pending.extend(self.args(class));
        }
    }
}

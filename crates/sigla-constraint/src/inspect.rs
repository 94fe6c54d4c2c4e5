//! Choosing a constraint in the light of what is known so far.

use std::cell::Cell;

use sigla_abbrev::{Ctor, Type};

use crate::tree::{Raw, Tree, TyShape};
use crate::{Co, Constraints, Purpose, Ty};

impl<'a> Constraints<'a> {
    /// Chooses a constraint when the solver gets here, in the light of [`head`](Constraints::head)
    /// and [`arguments`](Constraints::arguments). The search for blame may call `choose` again.
    pub fn inspect<T: 'a>(&'a self, choose: impl Fn() -> Co<'a, T> + Copy + 'a) -> Co<'a, T> {
        self.chosen_later(Tree::Inspect, choose)
    }

    #[inline]
    pub(crate) fn chosen_later<T: 'a>(
        &'a self,
        tree: impl FnOnce(&'a dyn Fn() -> Raw<'a>) -> Tree<'a>,
        choose: impl Fn() -> Co<'a, T> + Copy + 'a,
    ) -> Co<'a, T> {
        if !self.elaborates {
            return self.without_value(self.alloc(tree(self.alloc(move || choose().raw))));
        }
        let chosen = self.alloc(Cell::new(None));
        let record = move || {
            let co = choose();
            chosen.set(co.value);
            co.raw
        };
        self.co(self.alloc(tree(self.alloc(record))), move || {
            match chosen.get() {
                Some(value) => value(),
                None => unreachable!("values are computed only where every choice has been made"),
            }
        })
    }

    /// Inside [`inspect`](Constraints::inspect): the primitive constructor at the top of `ty`, as
    /// known so far.
    pub fn head(&self, ty: Ty<'a>) -> Option<Ctor> {
        if let (TyShape::Variable(..), None) = (ty.0.shape, self.run.existing(ty)) {
            return None;
        }
        let backend = &mut **self.solver.backend();
        self.run
            .node(backend, ty)
            .ok()
            .and_then(|node| backend.head(node))
    }

    /// Inside [`inspect`](Constraints::inspect): whether that constructor has so far been only
    /// [tentative](sigla_abbrev::Types::declare_tentative).
    pub fn is_tentative(&self, ty: Ty<'a>) -> bool {
        let backend = &mut **self.solver.backend();
        let node = self.run.node(backend, ty);
        node.is_ok_and(|node| backend.is_tentative(node))
    }

    /// Inside [`inspect`](Constraints::inspect): the arguments of that constructor.
    pub fn arguments(&self, ty: Ty<'a>) -> &'a [Ty<'a>] {
        let backend = &mut **self.solver.backend();
        let nodes = self
            .run
            .node(backend, ty)
            .map_or(Vec::new(), |node| backend.arguments(node));
        self.slice(nodes.into_iter().map(|node| self.known(backend, node)))
    }

    /// One of the [`arguments`](Constraints::arguments), in constant time however many there are.
    pub fn argument(&self, ty: Ty<'a>, index: usize) -> Option<Ty<'a>> {
        let backend = &mut **self.solver.backend();
        let node = self.run.node(backend, ty).ok()?;
        backend
            .argument(node, index)
            .map(|node| self.known(backend, node))
    }

    /// A shortcut to the two [`arguments`](Constraints::arguments) of `ty`, if it is written with
    /// `ctor` itself. After `None` the type may still be that.
    pub fn written_pair(&self, ty: Ty<'a>, ctor: Ctor) -> Option<[Ty<'a>; 2]> {
        let backend = &mut **self.solver.backend();
        let &[first, second] = backend.written_arguments(self.run.existing(ty)?, ctor)? else {
            return None;
        };
        let sorts = &mut self.solver.types().param_sorts(ctor);
        Some([
            self.with_node(sorts.next()?, first),
            self.with_node(sorts.next()?, second),
        ])
    }

    /// `ty` as known so far, for people to read.
    pub fn show(&self, ty: Ty<'a>) -> Type {
        let backend = &mut **self.solver.backend();
        let node = self
            .run
            .node(backend, ty)
            .unwrap_or_else(|_| backend.fresh());
        let shown = backend.decode(node, Purpose::Show);
        self.solver.ledger.hand_out(shown)
    }

    /// The solved graph below the named types, in Graphviz's DOT language.
    pub fn draw(&self, roots: &[(&str, Ty<'a>)]) -> String {
        let roots: Vec<_> = roots
            .iter()
            .filter_map(|&(name, ty)| Some((name, self.run.existing(ty)?)))
            .collect();
        self.solver.backend().draw(&roots)
    }
}

//! From nodes to finished types: generalisation and decoding, which differ only in what they make
//! of variables.

use std::rc::Rc;

use sigla_abbrev::{Ctor, Level, Type, Types, deep};
use sigla_constraint::{Cause, Failure, Generalised, Node, Purpose};
use smallvec::SmallVec;

use crate::graph::{Class, Nodes, State, Term, Unifier};
use crate::levels::Frame;
use crate::naming::{Naming, Step};

/// The type already found for each position. Any change to the graph invalidates them all.
#[derive(Default)]
pub(crate) struct Memo {
    entries: Vec<(u32, Option<Type>)>,
    epoch: u32,
    valid_for: Option<Purpose>,
}

impl Memo {
    #[inline]
    pub fn invalidate(&mut self) {
        self.valid_for = None;
    }

    pub fn restart(&mut self) {
        if self.epoch == u32::MAX {
            self.entries.clear();
            self.epoch = 0;
        }
        self.epoch += 1;
    }

    /// `Some(None)` while the position is being read.
    #[inline]
    pub fn get(&self, node: Node) -> Option<Option<Type>> {
        let &(epoch, ty) = self.entries.get(node.index() as usize)?;
        (epoch == self.epoch).then_some(ty)
    }

    #[inline]
    pub fn set(&mut self, node: Node, entry: Option<Option<Type>>) {
        let index = node.index() as usize;
        if index >= self.entries.len() {
            self.entries.resize(index + 64, (0, None));
        }
        self.entries[index] = entry.map_or((0, None), |ty| (self.epoch, ty));
    }
}

/// The `let` that is ending.
#[derive(Clone, Copy)]
pub(crate) struct Ending<'r> {
    pub frame: Frame,
    pub rigid: &'r [Ctor],
    pub flexible: bool,
    /// A local scheme shares nodes with its context. An outermost one shares only variables, so its
    /// names are final.
    pub local: bool,
}

pub(crate) struct Reader<'r> {
    pub graph: &'r mut Unifier,
    pub types: &'r Types,
    pub naming: Naming,
    pub purpose: Purpose,
    pub ending: Option<Ending<'r>>,
    pub quantifiers: Nodes,
    pub misused: bool,
    /// How many cycles have been read.
    pub cycles: usize,
}

/// The graph has a cycle on the way.
pub(crate) struct Cyclic;

impl Unifier {
    pub(crate) fn read(&mut self, node: Node, purpose: Purpose) -> Type {
        if self.memo.valid_for.replace(purpose) != Some(purpose) {
            self.memo.restart();
        }
        let position = self.position(node);
        if let Some(Some(known)) = self.memo.get(position) {
            return known;
        }
        let types = Rc::clone(&self.types);
        let naming = if purpose == Purpose::Show {
            self.options.naming
        } else {
            Naming::Written
        };
        Reader::new(self, &types, naming, purpose, None).root(node)
    }

    pub(crate) fn generalise_roots(
        &mut self,
        roots: &[Node],
        ending: Ending,
    ) -> Result<Vec<Generalised>, Failure> {
        let types = Rc::clone(&self.types);
        let naming = self.options.naming;
        let mut schemes = Vec::with_capacity(roots.len());
        for &root in roots {
            self.check_node(root)?;
            self.memo.invalidate();
            self.memo.restart();
            let mut reader = Reader::new(self, &types, naming, Purpose::Show, Some(ending));
            schemes.push(Generalised::new(reader.root(root), &reader.quantifiers));
            if reader.misused {
                return Err(Cause::Misuse.into());
            }
            self.check_size()?;
        }
        for &variable in schemes.iter().flat_map(|scheme| &scheme.quantifiers) {
            if let (variable, State::Free(_)) = self.find(variable) {
                self.set(variable, State::Quantified);
            }
        }
        Ok(schemes)
    }
}

impl<'r> Reader<'r> {
    pub fn new(
        graph: &'r mut Unifier,
        types: &'r Types,
        naming: Naming,
        purpose: Purpose,
        ending: Option<Ending<'r>>,
    ) -> Self {
        Reader {
            graph,
            types,
            naming,
            purpose,
            ending,
            quantifiers: Nodes::new(),
            misused: false,
            cycles: 0,
        }
    }

    pub fn root(&mut self, node: Node) -> Type {
        let ty = self.read(node).or_else(|Cyclic| {
            self.tie_knots(node);
            self.read(node)
        });
        self.graph.forget_sharing();
        self.misused |= ty.is_err();
        ty.unwrap_or_else(|Cyclic| self.reference(node))
    }

    /// The variable that stands for a node of the graph.
    pub fn reference(&self, node: Node) -> Type {
        let sort = self.graph.sort_of(node);
        self.types.owned_var(self.graph.owner, node.index(), sort)
    }

    pub fn read(&mut self, node: Node) -> Result<Type, Cyclic> {
        let node = self.graph.position(node);
        if let Some(known) = self.graph.memo.get(node) {
            return known.ok_or(Cyclic);
        }
        self.graph.stats.visits += 1;
        let result = match self.graph.term(node) {
            Term::Variable(_) => Ok(self.variable(node)),
            _ => self.term(node),
        };
        self.graph
            .memo
            .set(node, result.as_ref().ok().map(|&ty| Some(ty)));
        result
    }

    #[inline(never)]
    fn term(&mut self, node: Node) -> Result<Type, Cyclic> {
        self.graph.memo.set(node, Some(None));
        if let Some((ctor, args)) = self.plain_pair(node) {
            let parts = deep(|| Ok([self.read(args[0])?, self.read(args[1])?]))?;
            return Ok(self.finish(node, ctor, &parts));
        }
        match self.step(node) {
            Step::Finished(ty) => Ok(ty),
            Step::Variable => Ok(self.variable(node)),
            Step::Rigid(ctor) => Ok(self.rigid(node, ctor)),
            Step::Same(other) => deep(|| self.read(other)),
            Step::Apply(ctor, args) => deep(|| self.apply(node, ctor, &args)),
        }
    }

    fn apply(&mut self, node: Node, ctor: Ctor, args: &[Option<Node>]) -> Result<Type, Cyclic> {
        let types = self.types;
        let mut parts = SmallVec::<[Type; 4]>::new();
        for (arg, sort) in args.iter().zip(types.param_sorts(ctor)) {
            parts.push(arg.map_or_else(|| Ok(types.var(u32::MAX, sort)), |arg| self.read(arg))?);
        }
        Ok(self.finish(node, ctor, &parts))
    }

    /// The type at a node whose arguments have been read.
    #[inline(always)]
    fn finish(&mut self, node: Node, ctor: Ctor, parts: &[Type]) -> Type {
        let types = self.types;
        // With no quantifier below it the node is as old as the context, so instances share it
        // rather than copy it.
        if let Some(Ending {
            local: true, frame, ..
        }) = self.ending
            && parts.iter().all(|&part| types.params_needed(part) == 0)
            && parts.iter().any(|&part| types.has_vars(part))
        {
            self.age(node, frame.outer);
            return self.reference(node);
        }
        types
            .apply(ctor, parts)
            .unwrap_or_else(|_| self.reference(node))
    }

    fn age(&mut self, node: Node, level: Level) {
        match self.graph.find(node) {
            (node, State::Class(class)) if class.level > level => {
                self.graph.set(node, State::Class(Class { level, ..class }))
            }
            (node, State::Free(own)) if own > level => self.graph.set(node, State::Free(level)),
            _ => {}
        }
    }

    fn variable(&mut self, node: Node) -> Type {
        if let Some(Ending {
            frame, flexible, ..
        }) = self.ending
        {
            match self.graph.state(node) {
                State::Free(level) if level <= frame.outer => {}
                State::Free(_) if node.index() >= frame.start && flexible => {
                    return self.quantify(node);
                }
                State::Free(_) if node.index() >= frame.start => self.age(node, frame.outer),
                _ => self.misused = true,
            }
        }
        self.reference(node)
    }

    fn rigid(&mut self, node: Node, ctor: Ctor) -> Type {
        match self
            .quantifiers
            .iter()
            .position(|&known| self.graph.term(known).ctor() == Some(ctor))
        {
            Some(index) => self.types.sorted_param(index, self.types.result_sort(ctor)),
            None => self.quantify(node),
        }
    }

    fn quantify(&mut self, node: Node) -> Type {
        self.quantifiers.push(node);
        self.types
            .sorted_param(self.quantifiers.len() - 1, self.graph.sort_of(node))
    }
}

//! Walks a constraint from left to right, with an explicit stack, and drives the backend.

use std::cell::{Cell, RefCell};

use sigla_abbrev::{Ctor, Level, Sort, Type, deep};
use smallvec::{SmallVec, smallvec};

use crate::blame::{Probe, Treatment};
use crate::tree::{Declared, LetData, Located, Place, Raw, Tree, TyShape, Witnesses};
use crate::{Backend, Cause, Constraints, Failure, Loc, Name, Node, Policy, Ty};

type Args = SmallVec<[Option<Node>; 8]>;

/// The state of solving, which nested runs share.
#[derive(Default)]
pub(crate) struct Run<'a> {
    depth: Cell<u32>,
    pub effect: Cell<bool>,
    /// What solving has written into the tree, so that it can be solved again.
    nodes: RefCell<Vec<Ty<'a>>>,
    names: RefCell<Vec<Name<'a>>>,
    pub probe: RefCell<Option<Probe>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    nodes: usize,
    names: usize,
    level: Level,
}

enum Task<'a> {
    Solve(Raw<'a>),
    Rest(&'a [Raw<'a>]),
    Relocate(Option<Loc>),
    /// With the node that the context sees, if the place was given another.
    LeavePlace(Ty<'a>, Option<Node>),
    LeaveLet(&'a LetData<'a>, bool),
    RestoreEffect(bool),
    RecordEffect(&'a Cell<bool>, bool),
}

impl<'a> Run<'a> {
    pub fn is_active(&self) -> bool {
        self.depth.get() > 0
    }

    pub fn release(&self) {
        self.nodes.take();
        self.names.take();
    }

    #[inline]
    pub fn node(&self, backend: &mut dyn Backend, ty: Ty<'a>) -> Result<Node, Failure> {
        ty.0.node.get().map_or_else(|| self.create(backend, ty), Ok)
    }

    /// Makes `ty` be `node` without unifying, if it has no node yet and is only unknowns of the
    /// current level under the constructors that `node` has. After a false answer, whatever was set
    /// still follows from the equation.
    #[inline]
    fn adopt(&self, backend: &mut dyn Backend, ty: Ty<'a>, node: Node, level: Level) -> bool {
        let adopted = match (ty.0.node.get(), ty.0.shape) {
            (Some(own), _) => return own == node,
            (_, TyShape::Variable(sort, own)) => own == level && sort == Sort::TYPE,
            (_, TyShape::Apply(ctor, args)) => {
                self.adopt_arguments(backend, ctor, args, node, level)
            }
            _ => false,
        };
        if adopted {
            self.set(ty, node);
        }
        adopted
    }

    fn adopt_arguments(
        &self,
        backend: &mut dyn Backend,
        ctor: Ctor,
        args: &[Ty<'a>],
        node: Node,
        level: Level,
    ) -> bool {
        let Some(nodes) = backend
            .written_arguments(node, ctor)
            .filter(|nodes| nodes.len() == args.len())
        else {
            return false;
        };
        if let (&[first, second], &[one, other]) = (args, nodes) {
            return self.adopt(backend, first, one, level)
                && deep(|| self.adopt(backend, second, other, level));
        }
        let nodes = SmallVec::<[Node; 4]>::from_slice(nodes);
        deep(|| {
            args.iter()
                .zip(nodes)
                .all(|(&arg, node)| self.adopt(backend, arg, node, level))
        })
    }

    fn create(&self, backend: &mut dyn Backend, ty: Ty<'a>) -> Result<Node, Failure> {
        let node = match ty.0.shape {
            TyShape::Variable(_, level) if level > backend.level() => {
                return Err(Cause::Misuse.into());
            }
            TyShape::Variable(sort, level) => backend.variable(sort, level),
            TyShape::Apply(ctor, args) => {
                let mut nodes = SmallVec::<[Node; 4]>::new();
                for &arg in args {
                    nodes.push(deep(|| self.node(backend, arg))?);
                }
                backend.apply(ctor, &nodes)?
            }
            TyShape::Template(template, args) => {
                let mut nodes = self.args(backend, template, args.iter().copied().map(Some))?;
                backend.build(template, &mut nodes)?
            }
        };
        self.set(ty, node);
        Ok(node)
    }

    #[inline]
    fn set(&self, ty: Ty<'a>, node: Node) {
        ty.0.node.set(Some(node));
        self.nodes.borrow_mut().push(ty);
    }

    fn args(
        &self,
        backend: &mut dyn Backend,
        template: Type,
        given: impl Iterator<Item = Option<Ty<'a>>>,
    ) -> Result<Args, Failure> {
        let mut nodes = Args::new();
        for arg in given {
            nodes.push(
                arg.map(|arg| deep(|| self.node(backend, arg)))
                    .transpose()?,
            );
        }
        nodes.resize(
            nodes.len().max(backend.types().params_needed(template)),
            None,
        );
        Ok(nodes)
    }

    /// The type that a name was defined with, and the new variables for its own quantifiers.
    fn declared(
        &self,
        backend: &mut dyn Backend,
        name: Name<'a>,
        used: bool,
    ) -> Result<(Node, Args), Failure> {
        match name.0.declared {
            Declared::Monomorphic(ty) => Ok((self.node(backend, ty)?, Args::new())),
            Declared::Polymorphic(template, given) => {
                let mut args = self.args(backend, template, given.iter().copied())?;
                let node = if used {
                    backend.build_instance(template, &mut args)
                } else {
                    backend.build(template, &mut args)
                }?;
                let own = args.iter().zip(given).filter(|(_, given)| given.is_none());
                Ok((
                    node,
                    own.map(|(arg, _)| Some(arg.unwrap_or_else(|| backend.fresh())))
                        .collect(),
                ))
            }
        }
    }
}

impl<'a> Constraints<'a> {
    pub(crate) fn begin(&self) -> Mark {
        self.run.nodes.borrow_mut().reserve(256);
        self.solver.backend().snapshot();
        Mark {
            nodes: self.run.nodes.borrow().len(),
            names: self.run.names.borrow().len(),
            level: self.level(),
        }
    }

    pub(crate) fn undo(
        &self,
        Mark {
            nodes,
            names,
            level,
        }: Mark,
    ) {
        self.solver.backend().rollback();
        self.run
            .nodes
            .borrow_mut()
            .drain(nodes..)
            .for_each(|ty| ty.0.node.set(None));
        self.run
            .names
            .borrow_mut()
            .drain(names..)
            .for_each(|name| name.0.scheme.set(None));
        self.level.set(level);
    }

    pub(crate) fn interpret_whole(&self, raw: Raw<'a>) -> Result<(), Located> {
        self.interpret(raw)?;
        let outermost = if let Tree::At(loc, _) = raw {
            Some(*loc)
        } else {
            None
        };
        self.solver
            .backend()
            .check_cycles()
            .map_err(|failure| Located {
                failure,
                loc: outermost,
            })
    }

    pub(crate) fn interpret(&self, raw: Raw<'a>) -> Result<(), Located> {
        self.run.depth.update(|depth| depth + 1);
        let level = self.solver.backend().level();
        let mut machine = Machine {
            c: self,
            level,
            tasks: Vec::with_capacity(40),
            loc: None,
            probing: self.is_probing(),
        };
        machine.tasks.push(Task::Solve(raw));
        let result = machine.run().map_err(|failure| Located {
            failure,
            loc: machine.loc,
        });
        self.run.depth.update(|depth| depth - 1);
        result
    }
}

struct Machine<'c, 'a> {
    c: &'c Constraints<'a>,
    level: Level,
    tasks: Vec<Task<'a>>,
    loc: Option<Loc>,
    probing: bool,
}

impl<'a> Machine<'_, 'a> {
    fn run(&mut self) -> Result<(), Failure> {
        let (c, run) = (self.c, &self.c.run);
        while let Some(task) = self.tasks.pop() {
            let mut next = None;
            match task {
                Task::Solve(raw) => next = Some(raw),
                Task::Rest(parts) => next = self.first_of(parts),
                Task::Relocate(loc) => self.loc = loc,
                Task::RestoreEffect(effect) => run.effect.set(effect),
                Task::RecordEffect(cell, earlier) => {
                    cell.set(run.effect.get());
                    run.effect.update(|effect| effect || earlier);
                }
                Task::LeavePlace(ty, outer) => {
                    let nodes =
                        outer.and_then(|outer| Some((outer, ty.0.node.replace(Some(outer))?)));
                    if let Some(probe) = &mut *run.probe.borrow_mut() {
                        probe.leave(nodes);
                    }
                }
                Task::LeaveLet(data, earlier_effect) => {
                    self.leave_let(&mut **c.solver.backend(), data)?;
                    self.level = data.level - 1;
                    run.effect.update(|effect| effect || earlier_effect);
                }
            }
            while let Some(raw) = next {
                next = self.step(raw)?;
            }
        }
        Ok(())
    }

    /// The first of some constraints. The others are left for afterwards.
    #[inline]
    fn first_of(&mut self, parts: &'a [Raw<'a>]) -> Option<Raw<'a>> {
        let (first, rest) = parts.split_first()?;
        if !rest.is_empty() {
            self.tasks.push(Task::Rest(rest));
        }
        Some(first)
    }

    /// Solves a constraint that has no parts.
    fn atom(&mut self, raw: Raw<'a>) -> Result<(), Failure> {
        let (c, run) = (self.c, &self.c.run);
        match *raw {
            Tree::Equal(expected, actual) => {
                let backend = &mut **c.solver.backend();
                if expected
                    .0
                    .node
                    .get()
                    .is_some_and(|known| run.adopt(backend, actual, known, self.level))
                {
                    return Ok(());
                }
                let actual = run.node(backend, actual)?;
                self.equate(backend, expected, actual)
            }
            Tree::Touch(ty) => run.node(&mut **c.solver.backend(), ty).map(drop),
            Tree::Instance(name, expected, witnesses) => {
                if let Some(scheme) = name.0.scheme.get() {
                    return self.instance(scheme, expected, witnesses);
                }
                let backend = &mut **c.solver.backend();
                let node = match name.0.declared {
                    Declared::Monomorphic(ty) => run.node(backend, ty)?,
                    Declared::Polymorphic(..) => {
                        let (node, own) = run.declared(backend, name, true)?;
                        if let Some(witnesses) = witnesses {
                            witnesses.set(c.slice(own));
                        }
                        node
                    }
                };
                self.equate(backend, expected, node)
            }
            Tree::SchemeInstance(scheme, expected, witnesses) => {
                self.instance(scheme, expected, witnesses)
            }
            Tree::Effect => {
                run.effect.set(true);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Does the first step of `raw`, and returns what must be solved next.
    #[inline]
    fn step(&mut self, raw: Raw<'a>) -> Result<Option<Raw<'a>>, Failure> {
        let (c, run) = (self.c, &self.c.run);
        match *raw {
            Tree::True
            | Tree::Equal(..)
            | Tree::Touch(_)
            | Tree::Instance(..)
            | Tree::SchemeInstance(..)
            | Tree::Effect => self.atom(raw)?,
            Tree::And(first, second) if first.is_atom() => {
                self.atom(first)?;
                return Ok(Some(second));
            }
            Tree::And(first, second) => {
                self.tasks.push(Task::Solve(second));
                return Ok(Some(first));
            }
            Tree::All(parts) => return Ok(self.first_of(parts)),
            Tree::Let(data) => {
                let mut backend = c.solver.backend();
                if backend.level() + 1 != data.level {
                    return Err(Cause::Misuse.into());
                }
                backend.enter();
                self.level = data.level;
                self.tasks.push(Task::LeaveLet(data, run.effect.take()));
                return Ok(Some(data.body));
            }
            Tree::At(loc, body) | Tree::Place(Place { loc, body, .. })
                if body.is_atom() && !self.probing =>
            {
                let outer = self.loc.replace(loc);
                self.atom(body)?;
                self.loc = outer;
            }
            Tree::At(loc, body) => {
                self.relocate(loc);
                return Ok(Some(body));
            }
            Tree::Place(ref place) => {
                self.relocate(place.loc);
                return if self.probing {
                    self.probe_place(place)
                } else {
                    Ok(Some(place.body))
                };
            }
            Tree::Inspect(choose) => {
                let outer = c.level.replace(self.level);
                let chosen = deep(choose);
                self.level = c.level.replace(outer);
                return Ok(Some(chosen));
            }
            Tree::Delayed(body) => {
                self.tasks.push(Task::RestoreEffect(run.effect.get()));
                return Ok(Some(body));
            }
            Tree::Watched(cell, body) => {
                self.tasks.push(Task::RecordEffect(cell, run.effect.take()));
                return Ok(Some(body));
            }
            Tree::Fail(index) => {
                let Located { failure, loc } = c.failures.borrow()[index].clone();
                self.loc = loc.or(self.loc);
                return Err(failure);
            }
        }
        Ok(None)
    }

    #[inline]
    fn equate(
        &self,
        backend: &mut dyn Backend,
        expected: Ty<'a>,
        actual: Node,
    ) -> Result<(), Failure> {
        let run = &self.c.run;
        if run.adopt(backend, expected, actual, self.level) {
            return Ok(());
        }
        let expected = run.node(backend, expected)?;
        if self.probing
            && let Some(probe) = &mut *run.probe.borrow_mut()
        {
            return probe.unify(backend, expected, actual);
        }
        backend.unify(expected, actual)
    }

    fn instance(
        &self,
        scheme: Type,
        expected: Ty<'a>,
        witnesses: Witnesses<'a>,
    ) -> Result<(), Failure> {
        let backend = &mut **self.c.solver.backend();
        let mut args: Args = smallvec![None; self.c.solver.types().params_needed(scheme)];
        let node = backend.build_instance(scheme, &mut args)?;
        if let Some(witnesses) = witnesses {
            witnesses.set(self.c.slice(args));
        }
        self.equate(backend, expected, node)
    }

    #[inline]
    fn relocate(&mut self, loc: Loc) {
        let outer = self.loc.replace(loc);
        if !matches!(self.tasks.last(), Some(Task::Relocate(_))) {
            self.tasks.push(Task::Relocate(outer));
        }
    }

    #[cold]
    fn probe_place(&mut self, place: &'a Place<'a>) -> Result<Option<Raw<'a>>, Failure> {
        let backend = &mut **self.c.solver.backend();
        let run = &self.c.run;
        let outer = run.node(backend, place.ty)?;
        let treatment = run
            .probe
            .borrow_mut()
            .as_mut()
            .map_or(Treatment::Keep, |probe| probe.enter(place.loc, place.cost));
        let inner = match treatment {
            Treatment::Keep | Treatment::Skip => None,
            Treatment::Detach => Some(backend.fresh()),
            Treatment::Expose(level) => {
                let old = backend.variable(Sort::TYPE, level);
                backend.unify(old, outer)?;
                Some(backend.variable(Sort::TYPE, level))
            }
        };
        if let Some(inner) = inner {
            run.set(place.ty, inner);
        }
        self.tasks
            .push(Task::LeavePlace(place.ty, inner.map(|_| outer)));
        Ok((treatment != Treatment::Skip).then_some(place.body))
    }

    fn leave_let(&self, backend: &mut dyn Backend, data: &'a LetData<'a>) -> Result<(), Failure> {
        let (c, run) = (self.c, &self.c.run);
        if data.policy == Policy::Covariant || data.policy == Policy::Restricted && run.effect.get()
        {
            for &(ty, has_effect) in data.restricted {
                if data.policy == Policy::Covariant || has_effect.get() {
                    let node = run.node(backend, ty)?;
                    backend.restrict(node)?;
                }
            }
            let whole = if data.restricted.is_empty() {
                data.names
            } else {
                &[]
            };
            for &name in whole {
                let (node, _) = run.declared(backend, name, false)?;
                backend.restrict(node)?;
            }
        }
        let mut roots = SmallVec::<[Node; 4]>::new();
        for &name in data.names {
            let (root, own) = run.declared(backend, name, false)?;
            name.0
                .own
                .set(c.slice(own.into_iter().map(|node| node.unwrap_or(root))));
            roots.push(root);
        }
        for (&name, result) in
            data.names
                .iter()
                .zip(backend.leave(&roots, data.rigid, data.policy != Policy::None)?)
        {
            name.0.scheme.set(Some(result.scheme));
            name.0.quantifiers.set(c.slice(result.quantifiers));
            run.names.borrow_mut().push(name);
        }
        Ok(())
    }
}

//! The state of solving, and how the types of a constraint become nodes.

use std::cell::{Cell, RefCell};

use sigla_abbrev::{Ctor, Level, Sort, Type, deep};
use smallvec::SmallVec;

use crate::blame::Probe;
use crate::recover::{Mending, Surroundings};
use crate::tree::{Declared, TyShape};
use crate::waiting::Waiting;
use crate::{Backend, Cause, Constraints, Failure, Loc, Name, Node, Ty};

pub(crate) type Args = SmallVec<[Option<Node>; 8]>;

/// What nested runs share.
#[derive(Default)]
pub(crate) struct Run<'a> {
    /// The address of the solver, which each of its types bears.
    pub solver: usize,
    /// Whether a constraint is being solved, so that another solve would be part of it.
    pub is_active: Cell<bool>,
    pub effect: Cell<bool>,
    /// Whether a local equation may hold, so that each use of a name needs its own copy of its type.
    pub has_assumed: Cell<bool>,
    /// What solving has written into the tree, so that it can be solved again.
    nodes: RefCell<Vec<Ty<'a>>>,
    pub names: RefCell<Vec<Name<'a>>>,
    pub notes: RefCell<Vec<(Loc, Node)>>,
    /// How many assumptions have been numbered.
    pub assumptions: Cell<u32>,
    /// Whether something within an inspection has failed half way, so that the run must not succeed.
    pub is_spoilt: Cell<bool>,
    pub waiting: Waiting<'a>,
    pub probe: RefCell<Option<Probe>>,
    /// The types that a place which is set aside might have determined.
    pub holes: RefCell<Vec<Node>>,
    pub mending: RefCell<Option<Mending>>,
    pub surroundings: Cell<Surroundings<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    nodes: usize,
    names: usize,
    notes: usize,
    variables: usize,
    assumptions: u32,
    level: Level,
}

impl<'a> Run<'a> {
    pub fn new(solver: usize) -> Self {
        Run {
            solver,
            ..Run::default()
        }
    }

    /// The arena runs no destructor.
    pub fn release(&self) {
        self.nodes.take();
        self.names.take();
        self.notes.take();
        self.holes.take();
    }

    /// Takes their nodes from all but the first `kept` types that were given one.
    pub fn forget_nodes(&self, kept: usize) {
        for ty in self.nodes.borrow_mut().drain(kept..) {
            ty.0.node.set(None);
        }
    }

    /// The node that `ty` already has in this solver.
    #[inline]
    pub fn existing(&self, ty: Ty<'a>) -> Option<Node> {
        if ty.0.solver != self.solver {
            return None;
        }
        ty.0.node.get()
    }

    #[inline]
    pub fn node(&self, backend: &mut dyn Backend, ty: Ty<'a>) -> Result<Node, Failure> {
        self.existing(ty)
            .map_or_else(|| self.create(backend, ty), Ok)
    }

    /// Makes `ty` be `node` without unifying, if it has no node yet and is only unknowns of the
    /// current level under the constructors that `node` has. After a false answer, whatever was set
    /// still follows from the equation. `sort` gives that of the node.
    #[inline]
    pub fn adopt(
        &self,
        backend: &mut dyn Backend,
        ty: Ty<'a>,
        node: Node,
        sort: impl FnOnce() -> Sort,
        level: Level,
    ) -> bool {
        let is_unknown = ty.0.node.get().is_none() && matches!(ty.0.shape, TyShape::Variable(..));
        if is_unknown && sort() != Sort::TYPE {
            return false;
        }
        self.adopt_ordinary(backend, ty, node, level)
    }

    #[inline(always)]
    fn adopt_ordinary(
        &self,
        backend: &mut dyn Backend,
        ty: Ty<'a>,
        node: Node,
        level: Level,
    ) -> bool {
        let adopted = match (ty.0.node.get(), ty.0.shape) {
            _ if ty.0.solver != self.solver => return false,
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

    /// The recursion is cut here, so that a variable is adopted without a call.
    #[inline(never)]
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
            return self.adopt_ordinary(backend, first, one, level)
                && deep(|| self.adopt_ordinary(backend, second, other, level));
        }
        let nodes = SmallVec::<[Node; 4]>::from_slice(nodes);
        deep(|| {
            args.iter()
                .zip(nodes)
                .all(|(&arg, node)| self.adopt_ordinary(backend, arg, node, level))
        })
    }

    fn create(&self, backend: &mut dyn Backend, ty: Ty<'a>) -> Result<Node, Failure> {
        let node = match ty.0.shape {
            _ if ty.0.solver != self.solver => return Err(Cause::Misuse.into()),
            TyShape::Misused => return Err(Cause::Misuse.into()),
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
    pub fn set(&self, ty: Ty<'a>, node: Node) {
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
    pub fn declared(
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
        let run = &self.run;
        run.nodes.borrow_mut().reserve(256);
        self.solver.backend().snapshot();
        Mark {
            nodes: run.nodes.borrow().len(),
            names: run.names.borrow().len(),
            notes: run.notes.borrow().len(),
            variables: self.solver.ledger.mark(),
            assumptions: run.assumptions.get(),
            level: self.level(),
        }
    }

    pub(crate) fn undo(&self, mark: Mark) {
        let run = &self.run;
        self.solver.roll_back(mark.variables);
        run.forget_nodes(mark.nodes);
        for name in run.names.borrow_mut().drain(mark.names..) {
            name.0.scheme.set(None);
        }
        run.notes.borrow_mut().truncate(mark.notes);
        run.assumptions.set(mark.assumptions);
        self.level.set(mark.level);
    }
}

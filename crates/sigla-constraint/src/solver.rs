//! The solver: one backend, kept across the definitions of a program.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use sigla_abbrev::{Level, Type, Types};

use crate::build::Arena;
use crate::interpret::Run;
use crate::tree::Located;
use crate::{Backend, Co, Constraints, Error, Purpose, Stats};

/// Solves the definitions of a program, one at a time.
pub struct Solver {
    backend: RefCell<Box<dyn Backend>>,
    types: Rc<Types>,
    arena: Cell<Arena>,
    elaborates: bool,
    pub(crate) blame_budget: u64,
    pub(crate) blame_left: Cell<u64>,
    /// Whether some scheme still refers to nodes of an earlier definition.
    has_weak: Cell<bool>,
}

/// A constraint that holds.
pub struct Solved<'a, T>(Co<'a, T>);

impl<'a, T> Solved<'a, T> {
    /// Computes the value; `None` if the solver does not elaborate.
    pub fn value(&self) -> Option<T> {
        self.0.value.map(|value| value())
    }

    /// The value alone, to be computed with that of an enclosing constraint, once that one is
    /// solved too.
    pub fn later(&self) -> Co<'a, T> {
        Co {
            raw: &crate::tree::Tree::True,
            ..self.0
        }
    }
}

impl Solver {
    /// A solver that elaborates, and looks for the best place to blame for an error.
    pub fn new(backend: impl Backend + 'static) -> Self {
        let types = Rc::clone(backend.types());
        Solver {
            backend: RefCell::new(Box::new(backend)),
            types,
            arena: Cell::default(),
            elaborates: true,
            blame_budget: 0,
            blame_left: Cell::new(0),
            has_weak: Cell::new(false),
        }
        .blame_budget(3_000_000)
    }

    /// Whether to compute values. A solver that only checks is faster.
    pub fn elaborating(self, elaborates: bool) -> Self {
        Solver { elaborates, ..self }
    }

    /// How much [work](Stats::work) the search for blame may do for one definition; all the
    /// definitions together get ten times as much. With 0, errors have no suspects.
    pub fn blame_budget(self, blame_budget: u64) -> Self {
        Solver {
            blame_budget,
            blame_left: Cell::new(blame_budget.saturating_mul(10)),
            ..self
        }
    }

    /// The constructors and finished types.
    #[inline]
    pub fn types(&self) -> &Rc<Types> {
        &self.types
    }

    #[inline]
    pub(crate) fn backend(&self) -> RefMut<'_, Box<dyn Backend>> {
        self.backend.borrow_mut()
    }

    /// Runs `define` with an empty arena. Afterwards the arena is reused, and so are the nodes,
    /// unless a scheme that was taken out of the definition still refers to them.
    ///
    /// `context` is handed back to `define`. Constraints may borrow from it, so put the syntax tree
    /// there.
    pub fn definition<C: ?Sized, R>(
        &self,
        context: &C,
        define: impl for<'a> FnOnce(&'a Constraints<'a>, &'a C) -> R,
    ) -> R {
        let mut arena = self.arena.take();
        self.backend().snapshot();
        let c = Constraints {
            arena: &arena,
            solver: self,
            elaborates: self.elaborates,
            level: Cell::new(self.backend().level()),
            failures: RefCell::default(),
            pinned: Cell::new(false),
            run: Run::default(),
        };
        // The builder refers to itself, so it lives in the arena and its vectors are emptied here.
        let c = &*arena.alloc(c);
        let result = define(c, context);
        c.failures.take();
        c.run.release();
        if c.pinned.get() {
            self.has_weak.set(true);
            self.backend().commit();
        } else {
            self.backend().rollback();
        }
        arena.reset();
        self.arena.set(arena);
        result
    }

    /// Between definitions: the scope for new constructors, which the weak variables made so far
    /// cannot meet.
    pub fn advance(&self) -> Level {
        let mut backend = self.backend();
        if self.has_weak.take() {
            backend.advance();
        }
        backend.level()
    }

    /// The scheme with what has since been learnt of its weak variables.
    pub fn resolve(&self, scheme: Type, purpose: Purpose) -> Type {
        if self.types.has_vars(scheme) {
            self.backend().resolve(scheme, purpose)
        } else {
            scheme
        }
    }

    /// The work done so far.
    pub fn stats(&self) -> Stats {
        self.backend().stats()
    }

    /// Turns the recording of steps on or off, and returns those recorded so far, one line each.
    pub fn trace(&self, on: bool) -> Vec<String> {
        self.backend().trace(on)
    }
}

impl<'a> Constraints<'a> {
    /// Solves a constraint. After an error the graph is as it was before.
    ///
    /// It may be called inside an [`inspect`](Constraints::inspect), whose answer must then
    /// [propagate](Constraints::propagate) any error.
    pub fn solve<T>(&'a self, constraint: Co<'a, T>) -> Result<Solved<'a, T>, Error> {
        if self.run.is_active() {
            return self
                .interpret(constraint.raw)
                .map(|()| Solved(constraint))
                .map_err(|Located { failure, loc }| Error::new(failure, loc));
        }
        let mark = self.begin();
        match self.interpret_whole(constraint.raw) {
            Ok(()) => {
                self.solver.backend().commit();
                Ok(Solved(constraint))
            }
            Err(Located { failure, loc }) => {
                self.undo(mark);
                Err(self.blame(constraint.raw, Error::new(failure, loc)))
            }
        }
    }

    /// Whether the constraint is being solved again, in search of blame. Side effects of
    /// inspections should be skipped.
    pub fn is_probing(&self) -> bool {
        self.run.probe.borrow().is_some()
    }
}

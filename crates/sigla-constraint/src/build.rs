//! Types and atomic constraints.

use std::cell::{Cell, RefCell};

use sigla_abbrev::{Ctor, Level, Shape, Sort, Type};

use crate::run::Run;
use crate::tree::{Declared, Located, NameData, Tree, TyData, TyShape, Witnesses};
use crate::{Backend, Cause, Co, Error, Failure, Loc, Name, Node, Purpose, Solver, Ty};

/// Nearly all that it holds is aligned to a word, so no allocation need check that.
pub(crate) type Arena = bumpalo::Bump<8>;

/// Builds and solves the constraints of one definition. See [`Solver::definition`].
pub struct Constraints<'a> {
    pub(crate) arena: &'a Arena,
    pub(crate) solver: &'a Solver,
    pub(crate) elaborates: bool,
    /// The level of the `let` being built.
    pub(crate) level: Cell<Level>,
    pub(crate) failures: RefCell<Vec<Located>>,
    /// Whether a scheme that outlives the definition refers to its nodes.
    pub(crate) pinned: Cell<bool>,
    pub(crate) run: Run<'a>,
    /// What must be dropped when the definition ends. The arena runs no destructor.
    pub(crate) cleanups: RefCell<Vec<&'a dyn Fn()>>,
}

impl<'a> Constraints<'a> {
    /// Moves a value into the definition's arena. Its destructor never runs, unlike that of one which is
    /// [`owned`](Self::owned).
    #[inline]
    pub fn alloc<T>(&self, value: T) -> &'a T {
        self.arena.alloc(value)
    }

    /// Moves a value that owns memory into the definition's arena. When the definition ends, it is
    /// replaced by the default, and dropped.
    pub fn owned<T: Default + 'a>(&self, value: T) -> &'a RefCell<T> {
        let cell = self.alloc(RefCell::new(value));
        let cleanup = self.alloc(move || {
            // A borrow that was never given back leaves the value where it is.
            if let Ok(mut value) = cell.try_borrow_mut() {
                *value = T::default();
            }
        });
        self.cleanups.borrow_mut().push(cleanup);
        cell
    }

    /// Copies text into the definition's arena, where `Copy` closures can refer to it.
    pub fn alloc_str(&self, text: &str) -> &'a str {
        self.arena.alloc_str(text)
    }

    /// Collects values into the definition's arena, where `Copy` closures can refer to them.
    #[inline]
    pub fn slice<T: Copy>(
        &self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    ) -> &'a [T] {
        self.arena.alloc_slice_fill_iter(items)
    }

    /// Whether values will be computed.
    #[inline]
    pub fn elaborates(&self) -> bool {
        self.elaborates
    }

    /// The level of the innermost `let` or scope being built.
    #[inline]
    pub fn level(&self) -> Level {
        self.level.get()
    }

    #[inline]
    pub(crate) fn ty(&self, shape: TyShape<'a>) -> Ty<'a> {
        Ty(self.alloc(TyData {
            shape,
            node: Cell::new(None),
            solver: self.run.solver,
        }))
    }

    pub(crate) fn known(&self, backend: &mut dyn Backend, node: Node) -> Ty<'a> {
        self.with_node(backend.sort(node), node)
    }

    pub(crate) fn with_node(&self, sort: Sort, node: Node) -> Ty<'a> {
        let ty = self.exists(sort, self.level());
        ty.0.node.set(Some(node));
        ty
    }

    /// An unknown ordinary type, existentially bound in the innermost `let` being built.
    #[inline]
    pub fn fresh(&self) -> Ty<'a> {
        self.exists(Sort::TYPE, self.level())
    }

    /// An unknown of any sort, existentially bound in the enclosing `let` of that level.
    #[inline]
    pub fn exists(&self, sort: Sort, level: Level) -> Ty<'a> {
        self.ty(TyShape::Variable(sort, level))
    }

    /// A constructor applied to its written arguments.
    #[inline]
    pub fn apply(&self, ctor: Ctor, args: &[Ty<'a>]) -> Ty<'a> {
        self.ty(TyShape::Apply(ctor, self.copy_args(args)))
    }

    /// A finished type without parameters, such as `int`.
    #[inline]
    pub fn constant(&self, ty: Type) -> Ty<'a> {
        self.template(ty, &[])
    }

    /// A finished type, with `args` for its parameters and new variables for any further ones.
    ///
    /// Its [variables](Shape::Var) must be ones that this solver has handed out, in this definition
    /// or in one that left weak variables. Any other is a [misuse](Cause::Misuse). Numbers are
    /// reused, so one case is not caught: a variable kept from an earlier definition is the same
    /// `Type` as one of the same number and sort that has been handed out since.
    #[inline]
    pub fn template(&self, template: Type, args: &[Ty<'a>]) -> Ty<'a> {
        let types = self.solver.types();
        if let (Shape::Apply(ctor, params @ [_, ..]), true) = (
            types.shape(template),
            types.tree_size(template) as usize == args.len() + 1,
        ) && params.len() == args.len()
            && params
                .iter()
                .enumerate()
                .all(|(index, &param)| types.shape(param) == Shape::Param(index))
            && types.patterns(ctor).is_none()
        {
            return self.apply(ctor, args);
        }
        if !self.admits(template) {
            return self.ty(TyShape::Misused);
        }
        self.ty(TyShape::Template(template, self.copy_args(args)))
    }

    /// Most types have up to two arguments, for which this beats a call of `memcpy`.
    #[inline]
    fn copy_args(&self, args: &[Ty<'a>]) -> &'a [Ty<'a>] {
        match *args {
            [] => &[],
            [only] => self.alloc([only]),
            [first, second] => self.alloc([first, second]),
            _ => self.arena.alloc_slice_copy(args),
        }
    }

    /// Whether a type from the client means something here. The nodes that it mentions are kept.
    #[inline]
    pub(crate) fn admits(&self, ty: Type) -> bool {
        if !self.solver.types().has_vars(ty) {
            return true;
        }
        let is_known = self.solver.ledger.knows(ty);
        self.pinned.update(|pinned| pinned || is_known);
        is_known
    }

    /// The two types are equal.
    #[inline]
    pub fn equal(&'a self, expected: Ty<'a>, actual: Ty<'a>) -> Co<'a, ()> {
        self.co(self.alloc(Tree::Equal(expected, actual)), || ())
    }

    /// No constraint; the value is the solution of `ty`.
    ///
    /// A variable in it is an [abstracted](crate::Abstraction) one, a [weak](Constraints::is_weak)
    /// one, or else unconstrained: any type will do for it.
    #[inline]
    pub fn decode(&'a self, ty: Ty<'a>) -> Co<'a, Type> {
        if !self.elaborates {
            return self.without_value(&Tree::True);
        }
        self.touch(ty)
    }

    #[inline(never)]
    fn touch(&'a self, ty: Ty<'a>) -> Co<'a, Type> {
        let found = self.alloc(Cell::new(None));
        let raw = self.alloc(Tree::Touch(ty, found));
        self.co(raw, move || self.solution(found.get()))
    }

    /// No constraint; remembers that the phrase at `loc` has the type `ty`, for
    /// [`take_notes`](Constraints::take_notes). The solver need not elaborate.
    #[inline]
    pub fn note(&'a self, loc: Loc, ty: Ty<'a>) -> Co<'a, ()> {
        self.co(self.alloc(Tree::Note(loc, ty)), || ())
    }

    /// The [notes](Constraints::note) that have been solved since the last call, in that order,
    /// with their types for people to read. Within a blamed place, a phrase has its own type and
    /// not the one that its context wants.
    pub fn take_notes(&self) -> Vec<(Loc, Type)> {
        let notes = self.run.notes.take().into_iter();
        notes
            .map(|(loc, node)| (loc, self.solver.decode(node, Purpose::Show)))
            .collect()
    }

    pub(crate) fn solution(&self, node: Option<Node>) -> Type {
        let node = node.unwrap_or_else(|| self.solver.backend().fresh());
        self.solver.decode(node, Purpose::Elaborate)
    }

    /// Under first-class polymorphism, the lower bound of an abstracted variable of a decoded type.
    pub fn bound(&self, variable: u32) -> Option<Type> {
        let bound = self.solver.backend().bound(Node::from_index(variable))?;
        Some(self.solver.ledger.hand_out(bound))
    }

    /// Whether this definition has so far used or left a [weak](Constraints::is_weak) variable. If
    /// not, no later one can change its solution.
    pub fn has_weak(&self) -> bool {
        self.pinned.get()
    }

    /// Whether the variable of a decoded type outlives this definition, so that a later one may yet
    /// fix it.
    pub fn is_weak(&self, variable: u32) -> bool {
        let mut backend = self.solver.backend();
        self.pinned.get()
            && backend
                .variable_level(Node::from_index(variable))
                .is_some_and(|at| at <= backend.level())
    }

    fn name(&self, declared: Declared<'a>) -> Name<'a> {
        Name(self.alloc(NameData {
            declared,
            scheme: Cell::new(None),
            quantifiers: Cell::new(&[]),
            own: Cell::new(&[]),
            binder: Cell::new(None),
            has_hole: Cell::new(false),
        }))
    }

    /// A term variable of type `ty`. It is monomorphic until the end of a [`Let`](crate::Let) that
    /// binds it.
    #[inline]
    pub fn def(&self, ty: Ty<'a>) -> Name<'a> {
        self.name(Declared::Monomorphic(ty))
    }

    /// A term variable that is polymorphic from the start, in those parameters of `template` that
    /// have no argument.
    pub fn def_polymorphic(&self, template: Type, args: &[Option<Ty<'a>>]) -> Name<'a> {
        if !self.admits(template) {
            return self.def(self.ty(TyShape::Misused));
        }
        self.name(Declared::Polymorphic(
            template,
            self.arena.alloc_slice_copy(args),
        ))
    }

    #[inline]
    fn witnessed(&'a self, tree: impl FnOnce(Witnesses<'a>) -> Tree<'a>) -> Co<'a, Vec<Type>> {
        let witnesses = self.elaborates.then(|| self.alloc(Cell::new(&[][..])));
        let decoded = move || {
            witnesses
                .iter()
                .flat_map(|nodes| nodes.get())
                .map(|&node| self.solution(node))
                .collect()
        };
        self.co(self.alloc(tree(witnesses)), decoded)
    }

    /// `expected` is an instance of the name's scheme. The value has a witness for each quantifier.
    #[inline]
    pub fn instance(&'a self, name: Name<'a>, expected: Ty<'a>) -> Co<'a, Vec<Type>> {
        self.witnessed(|witnesses| Tree::Instance(name, expected, witnesses))
    }

    /// `expected` is an instance of a finished scheme. The value has a witness for each parameter.
    /// The scheme's variables are checked as those of a [`template`](Constraints::template) are.
    #[inline]
    pub fn instance_of(&'a self, scheme: Type, expected: Ty<'a>) -> Co<'a, Vec<Type>> {
        if !self.admits(scheme) {
            return self.fail_with(Cause::Misuse.into(), None);
        }
        self.witnessed(|witnesses| Tree::SchemeInstance(scheme, expected, witnesses))
    }

    /// Evaluating this part of the program may allocate or have other effects. See
    /// [`Policy`](crate::Policy).
    pub fn effect(&'a self) -> Co<'a, ()> {
        self.co(&Tree::Effect, || ())
    }

    /// Inside [`inspect`](Constraints::inspect): runs `solve`, and forgets the effects of the
    /// constraints that it solves.
    pub fn without_effects<R>(&self, solve: impl FnOnce() -> R) -> R {
        let before = self.run.effect.get();
        let result = solve();
        self.run.effect.set(before);
        result
    }

    /// The constraint that never holds. The error's cause is [`Cause::Client`] with this number.
    pub fn fail<T: 'a>(&'a self, reason: usize) -> Co<'a, T> {
        self.fail_with(Cause::Client(reason).into(), None)
    }

    /// The constraint that never holds, for a reason of the client's own type.
    /// [`Failure::refusal`] gives that back.
    pub fn refuse<T: 'a>(
        &'a self,
        reason: impl std::error::Error + Send + Sync + 'static,
    ) -> Co<'a, T> {
        self.fail_with(Failure::refused(reason), None)
    }

    /// Passes on the error of a [`solve`](Constraints::solve) that ran inside an
    /// [`inspect`](Constraints::inspect).
    pub fn propagate<T: 'a>(&'a self, error: Error) -> Co<'a, T> {
        self.fail_with(error.failure, error.loc)
    }

    #[cold]
    pub(crate) fn fail_with<T: 'a>(&'a self, failure: Failure, loc: Option<Loc>) -> Co<'a, T> {
        let mut failures = self.failures.borrow_mut();
        failures.push(Located { failure, loc });
        let raw = self.alloc(Tree::Fail(failures.len() - 1));
        self.co(raw, || {
            unreachable!("values are computed only for constraints that hold")
        })
    }
}

//! Equality of finished types, and instances of schemes. Both are decided by a unifier of their own.

mod plain_instances;
mod representations;

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Declaration, Shape, Type, Types};
use sigla_constraint::Stats;
use sigla_solver::{Backend, Unifier};

use super::Judge;
use super::compatibility::PatternRefinement;

pub(super) struct Equality {
    engine: sigla_solver::Options,
    /// It is empty between uses.
    scratch: RefCell<Unifier>,
    quantified: Option<RefCell<Box<dyn Backend>>>,
    /// The local equations around the module that is being checked.
    assumed: RefCell<Vec<(Ctor, Type)>>,
}

impl Equality {
    pub fn new(
        types: &Rc<Types>,
        engine: sigla_solver::Options,
        quantified: Option<Box<dyn Backend>>,
    ) -> Self {
        Equality {
            scratch: RefCell::new(Unifier::new(Rc::clone(types), engine.clone())),
            engine,
            quantified: quantified.map(RefCell::new),
            assumed: RefCell::default(),
        }
    }
}

impl Judge<'_> {
    /// The type with a constant for each parameter and variable.
    fn rigid(&self, ty: Type, constants: &mut HashMap<Type, Type>) -> Type {
        let types = &self.store.types;
        types.rewrite(ty, &mut |part| match types.shape(part) {
            Shape::Apply(..) => None,
            _ => Some(*constants.entry(part).or_insert_with(|| {
                types.generic(types.declare(Declaration::sorted("'", [], types.sort(part))))
            })),
        })
    }

    /// The parameters of both are unknowns. With `instantiates`, so are the outer quantifiers of `other`.
    fn unifiable(&self, one: Type, other: Type, instantiates: bool) -> bool {
        let attempt = |scratch: &mut dyn Backend| {
            scratch.snapshot();
            let unifiable = self.unify_in(scratch, one, other, instantiates);
            scratch.rollback();
            unifiable
        };
        let Equality {
            scratch,
            quantified,
            ..
        } = &self.state.equality;
        attempt(&mut *scratch.borrow_mut())
            || quantified
                .as_ref()
                .is_some_and(|second| attempt(&mut **second.borrow_mut()))
    }

    fn unify_in(
        &self,
        scratch: &mut dyn Backend,
        one: Type,
        other: Type,
        instantiates: bool,
    ) -> bool {
        let unknowns = |ty| vec![None; self.store.types.params_needed(ty)];
        self.assume_in(scratch);
        let one = scratch.build(one, &mut unknowns(one));
        let other = if instantiates {
            scratch.build_instance(other, &mut unknowns(other))
        } else {
            scratch.build(other, &mut unknowns(other))
        };
        matches!((one, other), (Ok(one), Ok(other)) if scratch.unify(one, other).is_ok())
    }

    fn assume_in(&self, scratch: &mut dyn Backend) {
        let assumed = self.state.equality.assumed.borrow();
        if assumed.is_empty() {
            return;
        }
        scratch.enter();
        for &(constant, body) in assumed
            .iter()
            .filter(|&&(_, body)| !self.store.types.has_vars(body))
        {
            let sides = (
                scratch.build(self.store.types.generic(constant), &mut []),
                scratch.build(body, &mut []),
            );
            if let (Ok(constant), Ok(body)) = sides {
                _ = scratch.assume(constant, body, &PatternRefinement::unnamed(*self));
            }
        }
    }

    /// Whether two types are equal for all values of their parameters.
    pub fn equivalent(&self, one: Type, other: Type) -> bool {
        let constants = &mut HashMap::new();
        one == other
            || self.unifiable(
                self.rigid(one, constants),
                self.rigid(other, constants),
                false,
            )
    }

    /// Whether two constructors with the same sorts of parameters accept the same arguments.
    pub fn has_same_constraints(&self, one: Ctor, other: Ctor) -> bool {
        let [ones, others] =
            [one, other].map(|ctor| self.store.types.args(self.store.general_shape(ctor)));
        ones.iter()
            .zip(others)
            .all(|(&one, &other)| self.equivalent(one, other))
    }

    /// Whether one scheme is an instance of another. A weak variable in either may be any type, and
    /// stays as it is.
    pub fn is_instance(&self, specific: Type, general: Type) -> bool {
        if specific == general || self.is_plain_instance(specific, general) {
            return true;
        }
        let types = &self.store.types;
        let mut constants = HashMap::new();
        let specific = types.rewrite(specific, &mut |part| match types.shape(part) {
            Shape::Param(_) => Some(self.rigid(part, &mut constants)),
            _ => None,
        });
        self.unifiable(
            self.without_weak(specific),
            self.without_weak(general),
            true,
        )
    }

    /// Whether some types for their parameters and variables, which the two share, make them equal.
    pub fn can_unify(&self, one: Type, other: Type) -> bool {
        let pair = self.without_weak(self.store.apply(self.store.tuple(2), &[one, other]));
        let mut unknowns = vec![None; self.store.types.params_needed(pair)];
        self.with_unifier(|scratch| {
            let sides =
                [0, 1].map(|side| scratch.build(self.store.types.args(pair)[side], &mut unknowns));
            match sides {
                [Ok(one), Ok(other)] => {
                    scratch.unify(one, other).is_ok() && scratch.check_cycles().is_ok()
                }
                _ => false,
            }
        })
    }

    /// The scheme with a new parameter for each weak variable.
    fn without_weak(&self, scheme: Type) -> Type {
        let types = &self.store.types;
        let mut params = HashMap::new();
        types.rewrite(scheme, &mut |part| match types.shape(part) {
            Shape::Var(_) => {
                let index = types.params_needed(scheme) + params.len();
                Some(
                    *params
                        .entry(part)
                        .or_insert_with(|| types.sorted_param(index, types.sort(part))),
                )
            }
            _ => (!types.has_vars(part)).then_some(part),
        })
    }

    /// Runs `work` with these local equations in the place of any others.
    pub fn assuming<T>(&self, equations: Vec<(Ctor, Type)>, work: impl FnOnce() -> T) -> T {
        let assumed = &self.state.equality.assumed;
        let outer = assumed.replace(equations);
        let result = work();
        assumed.replace(outer);
        result
    }

    pub fn assumes_nothing(&self) -> bool {
        self.state.equality.assumed.borrow().is_empty()
    }

    /// Lends an empty unifier, and then undoes all that `work` did to it. `work` may not ask for
    /// another judgement.
    pub fn with_unifier<T>(&self, work: impl FnOnce(&mut Unifier) -> T) -> T {
        let mut scratch = self.state.equality.scratch.borrow_mut();
        scratch.snapshot();
        let result = work(&mut scratch);
        scratch.rollback();
        result
    }

    /// A unifier for the caller to keep.
    pub fn new_unifier(&self) -> Unifier {
        Unifier::new(
            Rc::clone(&self.store.types),
            self.state.equality.engine.clone(),
        )
    }

    /// The work of the one that is lent.
    pub fn stats(&self) -> Stats {
        self.state.equality.scratch.borrow().stats()
    }
}

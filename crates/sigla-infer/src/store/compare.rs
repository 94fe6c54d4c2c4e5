//! Equality of finished types and of declarations.

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Declaration, Shape, Type};
use sigla_solver::Backend;

use super::Store;
use super::compatible::PatternRefinement;
use super::entities::{Constructor, Repr, TypeDecl};

impl Store<'_> {
    /// Whether a scheme has any instance but itself.
    pub fn is_polymorphic(&self, scheme: Type) -> bool {
        self.types.params_needed(scheme) > 0 || self.is_polytype(scheme)
    }

    /// The type with a constant for each parameter and variable.
    fn rigid(&self, ty: Type, constants: &mut HashMap<Type, Type>) -> Type {
        let types = &self.types;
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
            let unknowns = |ty| vec![None; self.types.params_needed(ty)];
            scratch.snapshot();
            self.assume_in(scratch);
            let one = scratch.build(one, &mut unknowns(one));
            let other = if instantiates {
                scratch.build_instance(other, &mut unknowns(other))
            } else {
                scratch.build(other, &mut unknowns(other))
            };
            let unifiable =
                matches!((one, other), (Ok(one), Ok(other)) if scratch.unify(one, other).is_ok());
            scratch.rollback();
            unifiable
        };
        let second = self.quantified_scratch.get();
        attempt(&mut *self.scratch.borrow_mut())
            || second.is_some_and(|scratch| attempt(&mut **scratch.borrow_mut()))
    }

    fn assume_in(&self, scratch: &mut dyn Backend) {
        let assumed = self.assumed.borrow();
        if assumed.is_empty() {
            return;
        }
        scratch.enter();
        for &(constant, body) in assumed
            .iter()
            .filter(|&&(_, body)| !self.types.has_vars(body))
        {
            let sides = (
                scratch.build(self.types.generic(constant), &mut []),
                scratch.build(body, &mut []),
            );
            if let (Ok(constant), Ok(body)) = sides {
                _ = scratch.assume(constant, body, &PatternRefinement::unnamed(self));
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
        let [ones, others] = [one, other].map(|ctor| self.types.args(self.general_shape(ctor)));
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
        let types = &self.types;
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
        let pair = self.without_weak(self.apply(self.tuple(2), &[one, other]));
        let mut unknowns = vec![None; self.types.params_needed(pair)];
        let scratch = &mut *self.scratch.borrow_mut();
        scratch.snapshot();
        let sides = [0, 1].map(|side| scratch.build(self.types.args(pair)[side], &mut unknowns));
        let can = match sides {
            [Ok(one), Ok(other)] => {
                scratch.unify(one, other).is_ok() && scratch.check_cycles().is_ok()
            }
            _ => false,
        };
        scratch.rollback();
        can
    }

    /// The scheme with a new parameter for each weak variable.
    fn without_weak(&self, scheme: Type) -> Type {
        let types = &self.types;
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

    /// Whether `actual` has the constructors or fields that `claimed` lists, once `rename` is
    /// applied to their types.
    pub fn same_representation(
        &self,
        actual: &TypeDecl,
        claimed: &TypeDecl,
        rename: &mut dyn FnMut(Type) -> Type,
    ) -> Result<(), String> {
        match (&actual.repr, &claimed.repr) {
            (_, Repr::Abstract) => return Ok(()),
            (Repr::Variant(_), Repr::Variant(_))
            | (Repr::Record(_), Repr::Record(_))
            | (Repr::Open, Repr::Open) => {}
            _ => return Err("they are different kinds of type".into()),
        }
        if actual.private && !claimed.private {
            return Err("a private type would be revealed".into());
        }
        if actual.layout.is_unboxed != claimed.layout.is_unboxed {
            return Err("only one of them is unboxed".into());
        }
        if actual.layout.is_flat != claimed.layout.is_flat {
            return Err("only one of them is known to be a record of floats".into());
        }
        let own = Vec::from_iter(actual.repr.names());
        let listed = Vec::from_iter(claimed.repr.names());
        if let Some(at) = (0..own.len().max(listed.len())).find(|&at| own.get(at) != listed.get(at))
        {
            return Err(match (own.get(at), listed.get(at)) {
                (Some(&one), Some(&other)) => {
                    format!(
                        "one has `{}` where the other has `{}`",
                        self.text(one),
                        self.text(other)
                    )
                }
                (one, other) => {
                    format!(
                        "only one of them has `{}`",
                        one.or(other).map_or("", |&name| self.text(name))
                    )
                }
            });
        }
        for (one, other) in actual.fields().iter().zip(claimed.fields()) {
            if one.mutable != other.mutable
                || one.quantifiers != other.quantifiers
                || !self.equivalent(one.ty, rename(other.ty))
            {
                return Err(format!("the field `{}` differs", self.text(one.name)));
            }
        }
        actual
            .constructors()
            .iter()
            .zip(claimed.constructors())
            .try_for_each(|(one, other)| self.same_constructor(one, other, rename))
    }

    pub fn same_constructor(
        &self,
        actual: &Constructor,
        claimed: &Constructor,
        rename: &mut dyn FnMut(Type) -> Type,
    ) -> Result<(), String> {
        if actual.result.is_some() || claimed.result.is_some() {
            let whole = |constructor: &Constructor| {
                Some(self.whole_constructor(constructor, constructor.result?))
            };
            let is_same = |(one, other)| {
                let other = rename(other);
                self.is_instance(one, other) && self.is_instance(other, one)
            };
            if !whole(actual).zip(whole(claimed)).is_some_and(is_same) {
                return Err(format!("the types of `{}` differ", self.text(actual.name)));
            }
        }
        let same = match [actual, claimed]
            .map(|constructor| constructor.inline.and_then(|inline| self.decl(inline)))
        {
            [Some(one), Some(other)] => return self.same_representation(one, other, rename),
            [None, None] if actual.result.is_some() => true,
            [None, None] => actual
                .payload
                .zip(claimed.payload)
                .is_none_or(|(one, other)| self.equivalent(one, rename(other))),
            _ => false,
        };
        if same && actual.arity == claimed.arity {
            Ok(())
        } else {
            Err(format!(
                "the arguments of `{}` differ",
                self.text(actual.name)
            ))
        }
    }
}

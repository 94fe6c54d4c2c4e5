//! Whether two declarations have the same constructors or fields.

use sigla_abbrev::Type;

use crate::judgements::Judge;
use crate::store::{Constructor, Repr, TypeDecl};

impl Judge<'_> {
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
                        self.store.text(one),
                        self.store.text(other)
                    )
                }
                (one, other) => {
                    format!(
                        "only one of them has `{}`",
                        one.or(other).map_or("", |&name| self.store.text(name))
                    )
                }
            });
        }
        for (one, other) in actual.fields().iter().zip(claimed.fields()) {
            if one.mutable != other.mutable
                || one.quantifiers != other.quantifiers
                || !self.equivalent(one.ty, rename(other.ty))
            {
                return Err(format!("the field `{}` differs", self.store.text(one.name)));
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
                Some(
                    self.store
                        .whole_constructor(constructor, constructor.result?),
                )
            };
            let is_same = |(one, other)| {
                let other = rename(other);
                self.is_instance(one, other) && self.is_instance(other, one)
            };
            if !whole(actual).zip(whole(claimed)).is_some_and(is_same) {
                return Err(format!(
                    "the types of `{}` differ",
                    self.store.text(actual.name)
                ));
            }
        }
        let same = match [actual, claimed].map(|constructor| {
            constructor
                .inline
                .and_then(|inline| self.store.decl(inline))
        }) {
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
                self.store.text(actual.name)
            ))
        }
    }
}

//! The syntactic form of MLF types, as finished [`Type`]s.

use std::rc::Rc;

use sigla_abbrev::{Ctor, Declaration, Family, Shape, Type, Types, Variance};

use crate::{Backend, Graph, Purpose};

/// The constructors that put quantifiers into types.
///
/// A flexible bound is written on its quantifier. A rigid one is written in place: a quantified
/// type that is an argument of a constructor is rigid there.
#[derive(Clone, Copy, Debug)]
pub struct Polytypes {
    pub(crate) forall: Ctor,
    bottom: Type,
    variables: Family,
    table: u32,
}

/// `∀(variable ≥ bound). body`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quantifier {
    /// The type that stands for the variable in `body`.
    pub variable: Type,
    /// None if the variable ranges over all types.
    pub bound: Option<Type>,
    /// The type under the quantifier.
    pub body: Type,
}

impl Polytypes {
    /// Declares the constructors. One table needs them once.
    pub fn new(types: &Types) -> Self {
        let variances = [
            Variance::Bivariant,
            Variance::Invariant,
            Variance::Covariant,
        ];
        let forall = types.declare(Declaration::new("forall", 3).variances(variances));
        Polytypes {
            forall,
            bottom: types.generic(types.declare(Declaration::new("bottom", 0))),
            variables: types.new_family(),
            table: 0,
        }
    }

    /// Gives the table a number. Tables that [exchange types](sigla_abbrev::Export) need different
    /// ones, so that each new [variable](Polytypes::variable) differs from the imported ones too.
    pub fn in_table(self, table: u32) -> Self {
        Polytypes { table, ..self }
    }

    /// A variable to quantify, different from every other.
    pub fn variable(&self, types: &Types) -> Type {
        self.unnamed(types, &[0, types.count() as u32, self.table])
    }

    /// A variable that no decoded type uses, the same for each `position`. It serves to put a run
    /// of quantifiers before a decoded type, and unlike [`variable`](Polytypes::variable) does not
    /// grow the table each time.
    pub fn outer_variable(&self, types: &Types, position: usize) -> Type {
        self.unnamed(types, &[1, position as u32])
    }

    /// The variables that one search for a witness introduces.
    pub(crate) fn opened(&self, types: &Types, number: u32) -> Type {
        self.unnamed(types, &[2, number])
    }

    /// The indices are a series, then a number within it. Only the variables of decoding have a
    /// single index.
    fn unnamed(&self, types: &Types, indices: &[u32]) -> Type {
        types.generic(types.member(self.variables, indices, || Declaration::new("'", 0)))
    }

    /// The variables of one decoded type, numbered so that equal types are spelt alike.
    pub(crate) fn numbered(&self, types: &Types, number: u32) -> Type {
        types.generic(types.member(self.variables, &[number], || {
            Declaration::new(&format!("'{number}"), 0)
        }))
    }

    /// Whether `ctor` is a quantified variable.
    pub fn is_variable(&self, types: &Types, ctor: Ctor) -> bool {
        types.indices(self.variables, ctor).is_some()
    }

    /// Quantifies a [variable](Polytypes::variable) in an ordinary type.
    pub fn forall(&self, types: &Types, variable: Type, bound: Option<Type>, body: Type) -> Type {
        types
            .apply(self.forall, &[variable, bound.unwrap_or(self.bottom), body])
            .unwrap_or(body)
    }

    /// The quantifier that `ty` is written with at its top.
    pub fn quantifier(&self, types: &Types, ty: Type) -> Option<Quantifier> {
        match types.shape(ty) {
            Shape::Apply(ctor, &[variable, bound, body]) if ctor == self.forall => {
                Some(Quantifier {
                    variable,
                    bound: Some(bound).filter(|&bound| bound != self.bottom),
                    body,
                })
            }
            _ => None,
        }
    }

    /// The quantifier at the top of `ty`, expanding abbreviations only if they hide one.
    pub fn hidden_quantifier(&self, types: &Types, ty: Type) -> Option<Quantifier> {
        let Shape::Apply(ctor, _) = types.shape(ty) else {
            return None;
        };
        if ctor == self.forall {
            return self.quantifier(types, ty);
        }
        let may_hide = types.head(ctor) == self.forall
            || matches!(types.class(ctor), sigla_abbrev::Class::Degenerate(_));
        may_hide.then(|| self.quantifier(types, types.expand_head(ty)))?
    }

    /// The normal form of a type, which decoding gives too: see
    /// [`Backend::decode`](crate::Backend::decode). Its quantifiers get new variables, and its free
    /// variables and parameters stay.
    pub fn normalise(&self, types: &Rc<Types>, ty: Type) -> Type {
        let mut graph = Graph::new(Rc::clone(types), *self);
        let mut args: Vec<_> = (0..types.params_needed(ty))
            .map(|_| Some(graph.fresh()))
            .collect();
        let Ok(node) = graph.build(ty, &mut args) else {
            return ty;
        };
        let mut renamed = hashbrown::HashMap::new();
        types.rewrite(
            graph.decode(node, Purpose::Elaborate),
            &mut |part| match types.shape(part) {
                Shape::Var(id) => Some(types.param(id as usize)),
                Shape::Apply(ctor, _)
                    if types
                        .indices(self.variables, ctor)
                        .is_some_and(|indices| indices.len() == 1) =>
                {
                    Some(*renamed.entry(part).or_insert_with(|| self.variable(types)))
                }
                _ => None,
            },
        )
    }

    /// Replaces a variable, where no inner quantifier binds it again.
    pub fn replace(&self, types: &Types, ty: Type, variable: Type, by: Type) -> Type {
        types.rewrite(ty, &mut |part| match self.quantifier(types, part) {
            Some(inner) if inner.variable == variable => Some(
                self.forall(
                    types,
                    variable,
                    inner
                        .bound
                        .map(|bound| self.replace(types, bound, variable, by)),
                    inner.body,
                ),
            ),
            _ => (part == variable).then_some(by),
        })
    }
}

//! Where two types first differ, and which abbreviations must be expanded to see it.

use hashbrown::HashSet;
use sigla_abbrev::{Shape, Type, deep};
use sigla_syntax::Symbol;

use crate::checker::Checker;

/// The search gives up after this many pairs.
const BUDGET: usize = 20_000;

pub(super) enum Kind {
    /// These parts have different constructors.
    Parts(Type, Type),
    /// Only one side has the method; the flag says whether it is the expected one.
    Method(Symbol, bool),
}

pub(super) struct Difference {
    pub kind: Kind,
    /// The innermost method whose types hold the difference.
    pub method: Option<Symbol>,
    /// Each abbreviation on the way, innermost first, with its expansion.
    pub steps: Vec<(Type, Type)>,
}

impl Checker<'_> {
    /// A variable is taken to fit anything, so a conflict between two of its occurrences is not found.
    pub(super) fn difference(
        &self,
        expected: Type,
        actual: Type,
        seen: &mut HashSet<(Type, Type)>,
    ) -> Option<Difference> {
        let types = &self.types;
        let (Shape::Apply(one, ones), Shape::Apply(other, others)) = (types.shape(expected), types.shape(actual))
        else {
            return None;
        };
        let is_variable = |ctor| self.predefined.poly.is_variable(types, ctor);
        if self.options.mlf
            && (is_variable(one) || is_variable(other) || self.is_polytype(expected) || self.is_polytype(actual))
        {
            return None;
        }
        if expected == actual || seen.len() > BUDGET || !seen.insert((expected, actual)) {
            return None;
        }
        let found = |kind| Some(Difference { kind, method: None, steps: Vec::new() });
        let height =
            |ctor| if types.body(ctor).is_some() && types.rank(ctor) == 0 { u32::MAX } else { types.rank(ctor) };
        deep(|| {
            if one == self.predefined.object && other == one {
                return self.object_difference(expected, actual, seen);
            }
            if one == other {
                let mut pairs = ones.iter().zip(others).zip(types.usages(one)).filter(|pair| !pair.1.is_phantom());
                return pairs.find_map(|((&one, &other), _)| self.difference(one, other, seen));
            }
            let side = if height(one) >= height(other) { expected } else { actual };
            let Some(body) = types.expand(side) else { return found(Kind::Parts(expected, actual)) };
            let mut inner = if side == expected {
                self.difference(body, actual, seen)
            } else {
                self.difference(expected, body, seen)
            }?;
            let named = matches!(types.shape(side), Shape::Apply(ctor, _) if self.decl(ctor).is_some());
            inner.steps.extend(named.then_some((side, body)));
            Some(inner)
        })
    }

    fn object_difference(&self, expected: Type, actual: Type, seen: &mut HashSet<(Type, Type)>) -> Option<Difference> {
        let sides = [self.methods(expected)?, self.methods(actual)?];
        let find = |side: usize, label: u32| {
            sides[side].0.binary_search_by_key(&label, |method| method.0).ok().map(|at| sides[side].0[at].1)
        };
        for (has, lacks) in
            [(0, 1), (1, 0)].into_iter().filter(|pair| matches!(self.types.shape(sides[pair.1].1), Shape::Apply(..)))
        {
            if let Some(&(label, _)) = sides[has].0.iter().find(|method| find(lacks, method.0).is_none()) {
                return Some(Difference {
                    kind: Kind::Method(Symbol::from_index(label), has == 0),
                    method: None,
                    steps: Vec::new(),
                });
            }
        }
        sides[0].0.iter().find_map(|&(label, ty)| {
            let inner = self.difference(ty, find(1, label)?, seen)?;
            Some(Difference { method: inner.method.or(Some(Symbol::from_index(label))), ..inner })
        })
    }
}

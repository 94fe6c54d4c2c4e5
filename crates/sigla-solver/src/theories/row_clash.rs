//! Which field of two rows a clash is in. The unifier does not track that, so it is found afterwards.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Shape, Type, Types};

use crate::{Cause, Failure, Label, Rows};

/// The most pairs to compare. Two towers of abbreviations can have very many.
const MOST_PAIRS: usize = 10_000;

/// Parts of the expected and of the actual type that stand at the same position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    expected: Type,
    actual: Type,
}

impl Rows {
    /// For a clash within a field that both rows have, the innermost such label. For a label that
    /// only one has, see [`Failure::label`].
    ///
    /// It is `None` too if the clash is within what a variable became during the failed equation.
    pub fn differing_field(&self, types: &Types, failure: &Failure) -> Option<Label> {
        let &Cause::Clash(expected_part, actual_part) = failure.cause() else {
            return None;
        };
        let (expected, actual) = failure.equation()?;
        let is_variable = |ty| matches!(types.shape(ty), Shape::Var(_));
        let mut seen = HashSet::new();
        let mut pending = vec![(Pair { expected, actual }, None)];
        while let Some((pair, label)) = pending.pop() {
            if pair.expected == pair.actual || !seen.insert(pair) || seen.len() > MOST_PAIRS {
                continue;
            }
            // One side may have been a variable until an earlier field solved it.
            let is_clash = match (pair.expected == expected_part, pair.actual == actual_part) {
                (true, true) => true,
                (true, false) => is_variable(pair.actual),
                (false, true) => is_variable(pair.expected),
                (false, false) => false,
            };
            if is_clash {
                return label;
            }
            for (part, own) in self.parts(types, pair) {
                pending.push((part, own.or(label)));
            }
        }
        None
    }

    /// The pairs just below, each with its label if it is a field.
    fn parts(&self, types: &Types, pair: Pair) -> Vec<(Pair, Option<Label>)> {
        let [expected, actual] = [pair.expected, pair.actual].map(|ty| types.expand_head(ty));
        let mut parts = Vec::new();
        if types.sort(expected) == self.sort() {
            let (fields, _) = self.fields(types, expected);
            let (others, _) = self.fields(types, actual);
            let others: HashMap<Label, Type> = others.into_iter().collect();
            for (label, expected) in fields {
                if let Some(&actual) = others.get(&label) {
                    parts.push((Pair { expected, actual }, Some(label)));
                }
            }
        } else if let (Shape::Apply(one, left), Shape::Apply(other, right)) =
            (types.shape(expected), types.shape(actual))
            && one == other
        {
            for (&expected, &actual) in left.iter().zip(right) {
                parts.push((Pair { expected, actual }, None));
            }
        }
        parts
    }
}

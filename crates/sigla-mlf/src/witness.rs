//! Evidence that one type is an instance of another, in the style of xMLF's instantiations.
//!
//! It is found after solving, by matching the two types. So the unifier records nothing, and
//! checking alone pays nothing.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Shape, Sort, Type, Types, deep};

use crate::Polytypes;

/// One step from a type to an instance of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Eliminates the outer quantifier at this type. The steps lead from its bound, if it has one,
    /// to that type.
    Apply(Type, Vec<Step>),
    /// From the bound of this variable to the variable.
    Hide(Type),
    /// Introduces a quantifier, with this variable and bound, and takes the steps under it.
    Under(Type, Option<Type>, Vec<Step>),
}

/// Up to this tree size, matching a type again costs less than remembering that it was.
const SMALL: u32 = 32;

struct Matcher<'m> {
    types: &'m Types,
    poly: Polytypes,
    outer_bound: &'m dyn Fn(u32) -> Option<Type>,
    bounds: HashMap<Type, Type>,
    /// The eliminated variables, and what each turns out to be.
    unknowns: HashMap<Type, Option<Type>>,
    matched: HashSet<(Type, Type)>,
    opened: u32,
}

impl Polytypes {
    /// The steps from `source` to `target`, two decoded types. `bound` gives the bounds of their
    /// free variables.
    ///
    /// It trusts that `target` is an instance; if not, a checker will refuse the steps. Where any
    /// type will do, it uses a variable that nothing binds.
    pub fn instantiation(
        &self,
        types: &Types,
        source: Type,
        target: Type,
        bound: &dyn Fn(u32) -> Option<Type>,
    ) -> Vec<Step> {
        let mut matcher = Matcher {
            types,
            poly: *self,
            outer_bound: bound,
            bounds: HashMap::new(),
            unknowns: HashMap::new(),
            matched: HashSet::new(),
            opened: 0,
        };
        let mut steps = matcher.instantiate(source, target);
        matcher.settle(&mut steps);
        steps
    }
}

impl Matcher<'_> {
    fn bound(&self, variable: Type) -> Option<Type> {
        if let Shape::Var(id) = self.types.shape(variable) {
            (self.outer_bound)(id)
        } else {
            self.bounds.get(&variable).copied()
        }
    }

    /// The outer quantifier's variable, under a new name; its bound; and the body.
    fn open(&mut self, ty: Type) -> Option<(Type, Option<Type>, Type)> {
        let quantifier = self.poly.hidden_quantifier(self.types, ty)?;
        let fresh = self.poly.opened(self.types, self.opened);
        self.opened += 1;
        Some((
            fresh,
            quantifier.bound,
            self.poly
                .replace(self.types, quantifier.body, quantifier.variable, fresh),
        ))
    }

    fn instantiate(&mut self, source: Type, target: Type) -> Vec<Step> {
        if source == target {
            return Vec::new();
        }
        if self.poly.hidden_quantifier(self.types, source).is_none() {
            self.compare(source, target);
            return Vec::new();
        }
        if let Some((variable, bound, body)) = self.open(target) {
            self.bounds.extend(bound.map(|bound| (variable, bound)));
            return vec![Step::Under(
                variable,
                bound,
                deep(|| self.instantiate(source, body)),
            )];
        }
        // An earlier quantifier may stand for a variable inside the target's bound, so that must be
        // opened first.
        if !self.is_leaf(source, target)
            && let Some(bound) = self.bound(target)
        {
            let mut steps = deep(|| self.instantiate(source, bound));
            steps.push(Step::Hide(target));
            return steps;
        }
        let mut prefix = Vec::new();
        let mut body = source;
        while let Some((variable, bound, inner)) = self.open(body) {
            self.unknowns.insert(variable, None);
            prefix.push((variable, bound));
            body = inner;
        }
        self.compare(body, target);
        // A variable that occurs only in bounds is found when the later quantifiers reach theirs.
        let eliminate =
            |(variable, bound): (Type, Option<Type>)| match (self.unknowns[&variable], bound) {
                (Some(found), Some(bound)) => {
                    Step::Apply(found, deep(|| self.instantiate(bound, found)))
                }
                (Some(found), None) => Step::Apply(found, Vec::new()),
                (None, _) => {
                    self.unknowns.insert(
                        variable,
                        Some(bound.unwrap_or_else(|| self.types.var(u32::MAX, Sort::TYPE))),
                    );
                    Step::Apply(variable, Vec::new())
                }
            };
        let mut steps: Vec<Step> = prefix.into_iter().rev().map(eliminate).collect();
        steps.reverse();
        steps
    }

    /// Whether under its quantifiers `source` is just the target, or an unknown that can become it.
    fn is_leaf(&self, source: Type, target: Type) -> bool {
        let quantifier = |ty: Type| self.poly.hidden_quantifier(self.types, ty);
        let prefix = std::iter::successors(quantifier(source), |outer| quantifier(outer.body));
        match prefix.enumerate().last() {
            Some((_, last)) if last.body == target => true,
            Some((0, only)) => only.body == only.variable || self.unknowns.contains_key(&only.body),
            _ => false,
        }
    }

    /// First-order matching of equal types, which finds the unknowns in `pattern`.
    fn compare(&mut self, pattern: Type, target: Type) {
        let types = self.types;
        if let Some(unknown) = self.unknowns.get_mut(&pattern) {
            unknown.get_or_insert(target);
            return;
        }
        let (Shape::Apply(one, ones), true) = (types.shape(pattern), pattern != target) else {
            return;
        };
        let is_small = types.tree_size(pattern) <= SMALL && types.body(one).is_none();
        if ones.is_empty() || !is_small && !self.matched.insert((pattern, target)) {
            return;
        }
        let height = |ty| match types.shape(ty) {
            Shape::Apply(ctor, _) if types.body(ctor).is_some() => {
                types.rank(ctor).wrapping_sub(1).saturating_add(1)
            }
            _ => 0,
        };
        deep(|| match types.shape(target) {
            Shape::Apply(other, others) if one == other => {
                ones.iter()
                    .zip(others)
                    .zip(types.usages(one))
                    .filter(|(_, usage)| !usage.is_phantom())
                    .for_each(|((&a, &b), _)| self.compare(a, b));
            }
            _ if height(pattern) >= height(target) => {
                if let Some(body) = types.expand_reduced(pattern) {
                    self.compare(body, target);
                }
            }
            _ => {
                if let Some(body) = types.expand_reduced(target) {
                    self.compare(pattern, body);
                }
            }
        });
    }

    fn solved(&self, ty: Type) -> Type {
        self.types.rewrite(ty, &mut |part| {
            self.unknowns
                .get(&part)
                .copied()
                .flatten()
                .map(|found| deep(|| self.solved(found)))
        })
    }

    fn settle(&self, steps: &mut [Step]) {
        for step in steps {
            match step {
                Step::Apply(ty, inner) => {
                    *ty = self.solved(*ty);
                    deep(|| self.settle(inner));
                }
                Step::Under(_, _, inner) => deep(|| self.settle(inner)),
                Step::Hide(_) => {}
            }
        }
    }
}

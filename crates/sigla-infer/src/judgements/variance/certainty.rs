//! How the parts of a type are certain to occur in it, whatever its abstract types turn out to be.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Shape, Type, Variance, deep};

use super::parts::components;
use crate::judgements::Judge;
use crate::store::{Repr, Store, TypeDecl};

/// What is certain of the parameters of each constructor whose fixed point has been reached.
#[derive(Default)]
pub(crate) struct Settled(RefCell<HashMap<Ctor, Vec<Certain>>>);

/// How a part is certain to occur in a type.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Certain {
    positive: bool,
    negative: bool,
    /// Equal types have equal parts here.
    pub(super) injective: bool,
    /// So have a type and its subtypes.
    pub(super) invariant: bool,
}

impl Certain {
    const INJECTIVE: Certain = Certain {
        positive: false,
        negative: false,
        injective: true,
        invariant: false,
    };

    fn of(variance: Variance) -> Certain {
        Certain {
            positive: matches!(variance, Variance::Covariant | Variance::Invariant),
            negative: matches!(variance, Variance::Contravariant | Variance::Invariant),
            injective: true,
            invariant: variance == Variance::Invariant,
        }
    }

    pub(super) fn or(self, other: Certain) -> Certain {
        Certain {
            positive: self.positive || other.positive,
            negative: self.negative || other.negative,
            injective: self.injective || other.injective,
            invariant: self.invariant || other.invariant,
        }
    }

    /// That of a path through `self` and then through `inner`.
    fn then(self, inner: Certain) -> Certain {
        if self.invariant && inner.injective || (self.positive || self.negative) && inner.invariant
        {
            return Certain::of(Variance::Invariant);
        }
        Certain {
            positive: self.positive && inner.positive || self.negative && inner.negative,
            negative: self.positive && inner.negative || self.negative && inner.positive,
            injective: self.injective && inner.injective,
            invariant: false,
        }
    }

    pub(super) fn covers(self, sign: Sign) -> bool {
        match sign {
            Sign::Positive => self.positive,
            Sign::Negative => self.negative,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sign {
    Positive,
    Negative,
}

impl Sign {
    /// The signs of an argument of this variance, in a type that has the sign `self`.
    pub(super) fn through(self, variance: Variance) -> &'static [Sign] {
        match (variance, self) {
            (Variance::Bivariant, _) => &[],
            (Variance::Invariant, _) => &[Sign::Positive, Sign::Negative],
            (Variance::Covariant, Sign::Positive) | (Variance::Contravariant, Sign::Negative) => {
                &[Sign::Positive]
            }
            _ => &[Sign::Negative],
        }
    }
}

/// What is certain of the parameters of the constructors met so far: a least fixed point.
pub(super) struct Certainties<'c> {
    store: &'c Store<'c>,
    settled: &'c Settled,
    known: HashMap<Ctor, Vec<Certain>>,
    visited: HashSet<Ctor>,
    has_changed: bool,
}

impl Certainties<'_> {
    /// How each part with a variable is certain to occur in some types, each of a given variance.
    pub(super) fn within(judge: &Judge, roots: &[(Type, Variance)]) -> HashMap<Type, Certain> {
        let mut all = Certainties {
            store: judge.store,
            settled: &judge.state.variance,
            known: HashMap::new(),
            visited: HashSet::new(),
            has_changed: false,
        };
        loop {
            let found = all.spread(roots);
            if !std::mem::take(&mut all.has_changed) {
                all.settled.0.borrow_mut().extend(all.known);
                return found;
            }
            all.visited.clear();
        }
    }

    fn spread(&mut self, roots: &[(Type, Variance)]) -> HashMap<Type, Certain> {
        let types = &self.store.types;
        let mut found = HashMap::<Type, Certain>::new();
        let mut pending: Vec<_> = roots
            .iter()
            .map(|&(ty, variance)| (ty, Certain::of(variance)))
            .collect();
        while let Some((ty, path)) = pending.pop() {
            let known = found.entry(ty).or_default();
            if types.params_needed(ty) == 0 || known.or(path) == *known {
                continue;
            }
            *known = known.or(path);
            if let Shape::Apply(ctor, args) = types.shape(ty) {
                let params = deep(|| self.params(ctor));
                pending.extend(
                    args.iter()
                        .zip(params)
                        .map(|(&arg, param)| (arg, path.then(param))),
                );
            }
        }
        found
    }

    fn params(&mut self, ctor: Ctor) -> Vec<Certain> {
        if let Some(settled) = self.settled.0.borrow().get(&ctor) {
            return settled.clone();
        }
        if self.visited.insert(ctor) {
            let params = self.compute(ctor);
            self.has_changed |= self.known.insert(ctor, params.clone()).as_ref() != Some(&params);
        }
        self.known.get(&ctor).cloned().unwrap_or_default()
    }

    fn compute(&mut self, ctor: Ctor) -> Vec<Certain> {
        let (store, types) = (self.store, &self.store.types);
        let own = types.args(types.generic(ctor));
        if let Some(body) = types.body(ctor) {
            let found = self.spread(&[(body, Variance::Covariant)]);
            return own
                .iter()
                .map(|param| found.get(param).copied().unwrap_or_default())
                .collect();
        }
        if store
            .predefined
            .tags
            .tag(types, 0, ctor, Vec::<Type>::new())
            .is_some_and(|tag| !tag.is_present)
        {
            // The tag may turn out to be absent, and its payload with it.
            return vec![Certain::default(); own.len()];
        }
        let Some(decl) = store.decl(ctor).filter(|decl| decl.place().is_some()) else {
            return types
                .usages(ctor)
                .map(|usage| Certain::of(usage.variance()))
                .collect();
        };
        let found = self.spread(&body_parts(store, decl));
        let is_new = !matches!(decl.repr, Repr::Abstract);
        let general = types.args(decl.shape);
        // A constrained type is judged by its written arguments, which hold the hidden ones.
        let count = if types.patterns(ctor).is_some() {
            decl.params.len()
        } else {
            own.len()
        };
        let param = |index: usize| {
            let declared = decl.params.get(index);
            let certain = match (types.shape(general[index]), declared) {
                (Shape::Apply(..), Some(declared)) if is_new => Certain::of(declared.variance),
                _ => found.get(&general[index]).copied().unwrap_or_default(),
            };
            if is_new && certain.positive && certain.negative {
                Certain::of(Variance::Invariant)
            } else if is_new || declared.is_some_and(|declared| declared.injective) {
                certain.or(Certain::INJECTIVE)
            } else {
                certain
            }
        };
        (0..count).map(param).collect()
    }
}

/// The types that a definition's values hold, each with the variance of its position.
pub(super) fn body_parts(store: &Store, decl: &TypeDecl) -> Vec<(Type, Variance)> {
    let mut parts = components(store, decl);
    parts.extend(
        decl.manifest
            .map(|manifest| (manifest, Variance::Covariant)),
    );
    parts
}

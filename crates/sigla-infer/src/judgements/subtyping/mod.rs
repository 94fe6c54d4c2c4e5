//! Whether one type is a subtype of another. Where an unknown stands in the way, the two parts must
//! be equal instead.

mod supertypes;
#[cfg(test)]
mod tests;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Ctor, Shape, Sort, Type, Variance, deep};
use sigla_solver::Bounds;

use super::Judge;
use crate::store::{Methods, Package, Repr, Store};

/// A keyword, and so the name of no real method.
const CARRIER: &str = "method";

/// The types have the solver's variables, and new unknowns as parameters.
pub(crate) struct Subtyping<'s> {
    judge: Judge<'s>,
    store: &'s Store<'s>,
    /// The local equations that hold.
    assumed: HashMap<Ctor, Type>,
    seen: HashSet<(Type, Type)>,
    /// The variables of the quantifiers that have been passed.
    bound: Vec<Type>,
    pub unknowns: Vec<Sort>,
    pub equations: Vec<(Type, Type)>,
}

/// The search stops after this many pairs. Private types may recur with growing arguments.
const MOST_PAIRS: usize = 1_000_000;

impl<'s> Subtyping<'s> {
    pub fn new(judge: Judge<'s>, assumed: HashMap<Ctor, Type>) -> Self {
        Subtyping {
            judge,
            store: judge.store,
            assumed,
            seen: HashSet::new(),
            bound: Vec::new(),
            unknowns: Vec::new(),
            equations: Vec::new(),
        }
    }

    fn unknown(&mut self, sort: Sort) -> Type {
        self.unknowns.push(sort);
        self.store.types.sorted_param(self.unknowns.len() - 1, sort)
    }

    fn equate(&mut self, mut one: Type, mut other: Type) {
        let store = self.store;
        if store.types.sort(one) == store.predefined.rows.sort() {
            [one, other] = [one, other].map(|row| store.apply(store.predefined.object, &[row]));
        }
        if !self.bound.is_empty()
            || [one, other].iter().any(|&ty| {
                store
                    .predefined
                    .universals
                    .parts(&store.types, ty)
                    .is_some()
            })
        {
            [one, other] = [one, other].map(|ty| {
                let method = self
                    .bound
                    .iter()
                    .rfold(ty, |body, &variable| store.quantify(variable, body));
                store.object_type(
                    vec![(store.types.label(CARRIER), method)],
                    store.empty_row(),
                )
            });
        }
        self.equations.push((one, other));
    }

    /// A side of one of the equations, without the object that may only carry its quantifiers.
    pub fn shown(&self, side: Type) -> Type {
        let store = self.store;
        match store.methods(side).map(|methods| methods.known).as_deref() {
            Some(&[(label, method)]) if store.types.label_text(label) == CARRIER => method,
            _ => side,
        }
    }

    fn top(&self, ty: Type) -> Type {
        let types = &self.store.types;
        let mut top = types.expand_head(ty);
        while let Shape::Apply(ctor, []) = types.shape(top)
            && let Some(&body) = self.assumed.get(&ctor)
        {
            top = types.expand_head(body);
        }
        top
    }

    pub fn require(&mut self, from: Type, to: Type) {
        let (store, types) = (self.store, &self.store.types);
        if from == to || !self.seen.insert((from, to)) {
            return;
        }
        let (own, wanted) = (self.top(from), self.top(to));
        let (Shape::Apply(one, ones), Shape::Apply(other, others)) =
            (types.shape(own), types.shape(wanted))
        else {
            return self.equate(from, to);
        };
        if self.seen.len() > MOST_PAIRS {
            return self.equate(from, to);
        }
        deep(|| {
            if store.predefined.universals.is_binder(one) {
                self.quantified(own, wanted);
            } else if let Some((ones, others)) = store.methods(own).zip(store.methods(wanted)) {
                self.objects((from, ones), (to, others));
            } else if let Some((ones, others)) = store.tags(own).zip(store.tags(wanted)) {
                self.variants((from, ones), (to, others));
            } else if let Some((one, other)) = store.package(own).zip(store.package(wanted)) {
                self.packages((from, one), (to, other));
            } else if one == other {
                self.arguments(one, ones, others);
            } else if let Some(manifest) = private_manifest(store, one) {
                self.require(types.substitute(manifest, ones), to);
            } else {
                self.equate(from, to);
            }
        })
    }

    fn variants(&mut self, (from, own): (Type, Bounds<Type>), (to, wanted): (Type, Bounds<Type>)) {
        let Some(pairs) = payload_pairs(self.store, &own, &wanted) else {
            return self.equate(from, to);
        };
        for (one, other) in pairs {
            self.require(one, other);
        }
    }

    fn arguments(&mut self, ctor: Ctor, ones: &[Type], others: &[Type]) {
        let types = &self.store.types;
        for (index, (&one, &other)) in ones
            .iter()
            .zip(others)
            .enumerate()
            .take(types.written_arity(ctor))
        {
            match self.judge.written_variance(ctor, index) {
                Variance::Covariant => self.require(one, other),
                Variance::Contravariant => self.require(other, one),
                Variance::Invariant => self.equate(one, other),
                Variance::Bivariant => {}
            }
        }
    }

    fn quantified(&mut self, from: Type, to: Type) {
        let (types, universals) = (&self.store.types, &self.store.predefined.universals);
        match (universals.parts(types, from), universals.parts(types, to)) {
            (Some((one, own)), Some((other, wanted))) if types.sort(one) == types.sort(other) => {
                // A recursive type meets the same pair of variables again, and so the same types.
                self.bound.push(one);
                self.require(own, universals.replace(types, wanted, other, one));
                self.bound.pop();
            }
            _ => self.equate(from, to),
        }
    }

    fn objects(&mut self, (from, own): (Type, Methods), (to, wanted): (Type, Methods)) {
        let store = self.store;
        let is_unknown = |tail: Type| !matches!(store.types.shape(tail), Shape::Apply(..));
        if is_unknown(own.tail) && is_unknown(wanted.tail) {
            return self.equate(from, to);
        }

        let mut missing = Vec::new();
        for &(label, method) in &wanted.known {
            match own.get(label) {
                Some(has) => self.require(has, method),
                None => missing.push((label, method)),
            }
        }
        if wanted.tail != store.empty_row() {
            let forgotten = own
                .known
                .iter()
                .copied()
                .filter(|&(label, _)| wanted.get(label).is_none());
            self.equate(store.row(forgotten.collect(), own.tail), wanted.tail);
        }
        if !missing.is_empty() {
            let rest = self.unknown(store.predefined.rows.sort());
            missing.extend(&own.known);
            self.equate(from, store.object_type(missing, rest));
        }
    }

    /// A packed module may forget constraints, and components that take no room.
    fn packages(&mut self, (from, own): (Type, Package), (to, wanted): (Type, Package)) {
        for &(label, ty) in &wanted.constraints {
            match own.constraints.iter().find(|&&(other, _)| other == label) {
                Some(&(_, given)) => self.equate(given, ty),
                None => return self.equate(from, to),
            }
        }
        let types = &self.store.types;
        let pair = if types.has_vars(from)
            || types.has_vars(to)
            || types.params_needed(from) > 0
            || types.params_needed(to) > 0
        {
            (
                types.generic(own.signature),
                types.generic(wanted.signature),
            )
        } else {
            (self.top(from), self.top(to))
        };
        self.store
            .predefined
            .signatures
            .assumed
            .borrow_mut()
            .push(pair);
    }
}

fn private_manifest(store: &Store, ctor: Ctor) -> Option<Type> {
    let decl = store.decl(ctor)?;
    if matches!(decl.repr, Repr::Abstract) {
        decl.manifest
    } else {
        None
    }
}

/// The payloads that must be subtypes, if the tags allow one variant to be a subtype of the other.
fn payload_pairs(
    store: &Store,
    own: &Bounds<Type>,
    wanted: &Bounds<Type>,
) -> Option<Vec<(Type, Type)>> {
    let is_universal = |tail: Option<Type>| tail.is_some_and(|tail| store.is_universal(tail));
    let has_same_tail =
        is_universal(own.tail) && own.tail == wanted.tail && own.tags.len() == wanted.tags.len();
    if !has_same_tail && (!own.is_closed || is_universal(own.tail) || is_universal(wanted.tail)) {
        return None;
    }
    let mut pairs = Vec::new();
    for tag in &own.tags {
        let other = wanted.tag(tag.label)?;
        let is_allowed = if has_same_tail {
            tag.is_present == other.is_present
        } else {
            other.is_present
        };
        if !is_allowed || tag.is_bare != other.is_bare {
            return None;
        }
        pairs.extend(
            tag.payloads
                .first()
                .copied()
                .zip(other.payloads.first().copied()),
        );
    }
    Some(pairs)
}

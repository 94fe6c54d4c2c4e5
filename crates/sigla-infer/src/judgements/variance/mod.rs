//! Claims of variance and injectivity, where a constraint or a private abbreviation stands between
//! a parameter and its uses.
//!
//! The table of constructors knows how a parameter *may* occur, which is enough for a plain
//! definition. In `type +'a t = 'b ref constraint 'a = 'b list`, the body may use `'b` both ways, so
//! the pattern must be *certain* to hold it both ways; a covariant `'b list` is not. And nothing is
//! certain of the argument of an abstract type, unless that is declared injective.

mod certainty;
mod parts;
#[cfg(test)]
mod tests;

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::{Class, Ctor, Shape, Type, Variance};

pub(super) use self::certainty::Settled;
use self::certainty::{Certain, Certainties, Sign, body_parts};
pub(super) use self::parts::definition;
use super::Judge;
use crate::store::{Constructor, Repr, TypeDecl};

impl Judge<'_> {
    /// The variance of a written parameter. That of a pattern is what it is declared to be.
    pub fn written_variance(&self, ctor: Ctor, index: usize) -> Variance {
        let types = &self.store.types;
        let (Some(decl), Some(_)) = (self.store.decl(ctor), types.patterns(ctor)) else {
            return types.usage(ctor, index).variance();
        };
        match (
            types.shape(types.args(decl.shape)[index]),
            decl.params.get(index),
        ) {
            (Shape::Param(hidden), _) => types.usage(ctor, hidden).variance(),
            (_, declared) => declared.map_or(Variance::Invariant, |declared| declared.variance),
        }
    }

    /// Whether equal applications of a type have equal arguments at `index`, whatever its abstract
    /// types turn out to be.
    pub fn is_injective(&self, decl: &TypeDecl, index: usize) -> bool {
        let types = &self.store.types;
        let manifest = match (&decl.repr, decl.manifest) {
            (Repr::Abstract, Some(manifest)) => manifest,
            (Repr::Abstract, None) => {
                return decl.params.get(index).is_none_or(|param| param.injective);
            }
            _ => return true,
        };
        let found = Certainties::within(self, &[(manifest, Variance::Covariant)]);
        let mut is_determined = true;
        let mut pending = vec![types.args(decl.shape)[index]];
        let mut seen = HashSet::new();
        while let Some(part) = pending.pop() {
            if !seen.insert(part) || self.certainty(&found, part).injective {
                continue;
            }
            match types.shape(part) {
                Shape::Apply(ctor, args) => {
                    let used = args
                        .iter()
                        .zip(types.usages(ctor))
                        .filter(|(_, usage)| !usage.is_phantom());
                    pending.extend(used.map(|(&arg, _)| arg));
                }
                _ => is_determined = false,
            }
        }
        is_determined
    }

    /// What `found` has for the parts that equal `part`.
    fn certainty(&self, found: &HashMap<Type, Certain>, part: Type) -> Certain {
        let types = &self.store.types;
        let head = |ty: Type| match types.shape(ty) {
            Shape::Apply(ctor, _) => Some(types.head(ctor)),
            _ => None,
        };
        let own = found.get(&part).copied().unwrap_or_default();
        // Below any other constructor, the arguments of equal types are found anyway.
        let is_abstract = |ctor| {
            self.store
                .decl(ctor)
                .is_some_and(|decl| decl.place().is_some() && matches!(decl.repr, Repr::Abstract))
        };
        if !head(part).is_some_and(is_abstract) {
            return own;
        }
        let equal = found
            .iter()
            .filter(|&(&other, _)| head(other) == head(part) && self.equivalent(other, part));
        equal.fold(own, |sum, (_, &certain)| sum.or(certain))
    }

    /// The variables that may occur in some types, each with its sign, outside the parts that
    /// `is_covered` accepts.
    fn occurrences(
        &self,
        roots: &[(Type, Variance)],
        is_covered: &dyn Fn(Type, Sign) -> bool,
    ) -> Vec<(Type, Sign)> {
        let types = &self.store.types;
        let certain = Certainties::within(self, roots);
        let signed = |ty: Type, outer: Sign, variance| {
            let is_invariant = certain.get(&ty).is_some_and(|certain| certain.invariant);
            let signs = outer.through(if is_invariant {
                Variance::Invariant
            } else {
                variance
            });
            signs.iter().map(move |&sign| (ty, sign))
        };
        let mut pending: Vec<_> = roots
            .iter()
            .flat_map(|&(ty, variance)| signed(ty, Sign::Positive, variance))
            .collect();
        let mut seen = HashSet::new();
        let mut found = Vec::new();
        while let Some((ty, sign)) = pending.pop() {
            if types.params_needed(ty) == 0 || !seen.insert((ty, sign)) || is_covered(ty, sign) {
                continue;
            }
            let Shape::Apply(ctor, args) = types.shape(ty) else {
                found.push((ty, sign));
                continue;
            };
            let is_constrained = types.patterns(ctor).is_some();
            if is_constrained && types.class(ctor) == Class::Primitive {
                for (index, &arg) in args[..types.written_arity(ctor)].iter().enumerate() {
                    pending.extend(signed(arg, sign, self.written_variance(ctor, index)));
                }
            } else if is_constrained && !types.is_recursive(ctor) {
                pending.extend(types.expand(ty).map(|body| (body, sign)));
            } else {
                for (&arg, usage) in args.iter().zip(types.usages(ctor)) {
                    pending.extend(signed(arg, sign, usage.variance()));
                }
            }
        }
        found
    }

    /// Checks the signs and the `!` of a definition's parameters, and that its patterns determine
    /// the variables that it uses.
    pub(super) fn check_variances(&self, ctor: Ctor, decl: &TypeDecl) -> Result<(), String> {
        let (types, name) = (&self.store.types, self.store.text(decl.name));
        let general = types.args(decl.shape);
        let is_constrained = types.patterns(ctor).is_some();
        let is_plain = !is_constrained && (decl.manifest.is_none() || decl.is_abbreviation());
        let parts = if is_plain {
            Vec::new()
        } else {
            body_parts(self.store, decl)
        };
        for (index, param) in decl.params.iter().enumerate() {
            let found = match types.shape(general[index]) {
                _ if is_plain => types.usage(ctor, index).variance(),
                Shape::Param(_) if param.variance != Variance::Invariant => {
                    self.variance_in(&parts, general[index])
                }
                _ => param.variance,
            };
            if !found.satisfies(param.variance) {
                let [claim, found] =
                    [param.variance, found].map(|variance| format!("{variance:?}").to_lowercase());
                return Err(format!(
                    "parameter {} of `{name}` is declared {claim}, but is {found}",
                    index + 1
                ));
            }
            if param.injective && !self.is_injective(decl, index) {
                return Err(format!(
                    "parameter {} of `{name}` is declared injective, but the definition does not determine it",
                    index + 1
                ));
            }
        }
        if is_constrained {
            self.check_patterns(decl, &parts)?;
        }
        Ok(())
    }

    /// A variable that a constructor's result shares with its payload must follow from that result.
    pub fn check_determined(&self, constructor: &Constructor) -> Result<(), String> {
        let types = &self.store.types;
        let (Some(result), Some(payload)) = (constructor.result, constructor.payload) else {
            return Ok(());
        };
        let mut stated = types.params_in(result);
        // What only arrows, tuples and data types are around is certain to follow.
        for &index in types.args(result) {
            types.walk(index, |part| {
                stated.retain(|&variable| variable != part);
                matches!(types.shape(part), Shape::Apply(ctor, _) if self.is_plain_data(ctor))
            });
        }
        if stated.is_empty() {
            return Ok(());
        }
        let indices: Vec<_> = types
            .args(result)
            .iter()
            .map(|&arg| (arg, Variance::Invariant))
            .collect();
        let certain = Certainties::within(self, &indices);
        let is_covered = |part: Type, _| self.certainty(&certain, part).injective;
        let used = self.occurrences(&[(payload, Variance::Covariant)], &is_covered);
        if used.iter().any(|(variable, _)| stated.contains(variable)) {
            return Err(format!(
                "`{}` holds a type variable that its result does not determine: it occurs there only under a type that is not known to be injective",
                self.store.text(constructor.name)
            ));
        }
        Ok(())
    }

    fn is_plain_data(&self, ctor: Ctor) -> bool {
        let is_data = |decl: &TypeDecl| {
            decl.manifest.is_none() && matches!(decl.repr, Repr::Variant(_) | Repr::Record(_))
        };
        ctor == self.store.predefined.arrow
            || self.store.is_tuple(ctor)
            || self.store.decl(ctor).is_some_and(is_data)
                && self.store.types.patterns(ctor).is_none()
    }

    fn variance_in(&self, parts: &[(Type, Variance)], variable: Type) -> Variance {
        let found = self.occurrences(parts, &|_, _| false);
        match [Sign::Positive, Sign::Negative].map(|sign| found.contains(&(variable, sign))) {
            [false, false] => Variance::Bivariant,
            [true, false] => Variance::Covariant,
            [false, true] => Variance::Contravariant,
            [true, true] => Variance::Invariant,
        }
    }

    fn check_patterns(&self, decl: &TypeDecl, parts: &[(Type, Variance)]) -> Result<(), String> {
        let types = &self.store.types;
        let general = types.args(decl.shape);
        let declared = general.iter().zip(decl.params.iter());
        let patterns: Vec<_> = declared
            .filter(|&(&pattern, _)| matches!(types.shape(pattern), Shape::Apply(..)))
            .map(|(&pattern, param)| (pattern, param.variance))
            .collect();
        let certain = Certainties::within(self, &patterns);
        let is_covered = |part: Type, sign: Sign| self.certainty(&certain, part).covers(sign);
        let (written, hidden) = general.split_at(decl.params.len());
        let is_safe = |variable: &Type| {
            written.contains(variable)
                || is_covered(*variable, Sign::Positive) && is_covered(*variable, Sign::Negative)
        };
        if hidden.iter().all(is_safe) {
            return Ok(());
        }
        let is_of_pattern = |&(variable, _): &(Type, Sign)| {
            hidden.contains(&variable) && !written.contains(&variable)
        };
        let Some((variable, _)) = self
            .occurrences(parts, &is_covered)
            .into_iter()
            .find(is_of_pattern)
        else {
            return Ok(());
        };
        let written = decl
            .variables
            .iter()
            .find(|each| types.shape(variable) == Shape::Param(each.index));
        let subject = written.map_or("a variable".into(), |each| {
            format!("`'{}`", self.store.text(each.name))
        });
        let name = self.store.text(decl.name);
        Err(if self.certainty(&certain, variable).injective {
            format!(
                "`{name}` uses {subject} with a variance that the signs of its parameters do not give it"
            )
        } else {
            format!(
                "`{name}` uses {subject}, which its parameters do not determine: it occurs there only under a type that is not known to be injective"
            )
        })
    }
}

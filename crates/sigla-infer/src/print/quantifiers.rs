//! Quantifiers in printed types, under `--mlf`.
//!
//! A flexible bound whose variable is only ever produced is printed in place, with its own
//! variables free. That is the ML type, which is an instance; any other flexible bound is printed
//! on its quantifier.

use hashbrown::HashSet;
use sigla_abbrev::{Shape, Type, Variance};

use super::types::{Precedence, TypePrinter};
use crate::store::Store;

/// A scheme as it is printed: its outer quantifiers without bounds are left implicit.
pub(super) fn simplified(store: &Store, scheme: Type) -> Type {
    let (types, poly) = (&store.types, store.predefined.poly);
    let mut kept = Vec::new();
    let mut body = scheme;
    while let Some(found) = poly.quantifier(types, body) {
        // Bounds are numbered apart only from what encloses them, so a variable that becomes free
        // is renamed.
        let fresh = if types.has_vars(found.variable) {
            found.variable
        } else {
            poly.variable(types)
        };
        body = poly.replace(types, found.body, found.variable, fresh);
        let Some(mut bound) = found.bound else {
            continue;
        };
        if types.has_vars(fresh) || !is_only_produced(store, fresh, body) {
            kept.push((fresh, bound));
            continue;
        }
        let mut prefix = Vec::new();
        while let Some(inner) = poly.quantifier(types, bound) {
            let fresh = poly.variable(types);
            prefix.push((fresh, inner.bound));
            bound = poly.replace(types, inner.body, inner.variable, fresh);
        }
        body = prefix.into_iter().rfold(
            poly.replace(types, body, fresh, bound),
            |body, (own, bound)| poly.forall(types, own, bound, body),
        );
    }
    kept.into_iter().rfold(body, |body, (variable, bound)| {
        poly.forall(types, variable, Some(bound), body)
    })
}

fn is_only_produced(store: &Store, variable: Type, body: Type) -> bool {
    let types = &store.types;
    let mut seen = HashSet::new();
    let mut pending = vec![(body, true)];
    while let Some((ty, produced)) = pending.pop() {
        if ty == variable && !produced {
            return false;
        }
        if let (Shape::Apply(ctor, args), true) = (types.shape(ty), seen.insert((ty, produced))) {
            let is_quantifier = store.predefined.poly.quantifier(types, ty).is_some();
            let covariant = |usage: sigla_abbrev::Usage| {
                is_quantifier || usage.variance().satisfies(Variance::Covariant)
            };
            pending.extend(
                args.iter()
                    .zip(types.usages(ctor))
                    .map(|(&arg, usage)| (arg, produced && covariant(usage))),
            );
        }
    }
    true
}

impl TypePrinter<'_> {
    /// `'a ('b >= bound). body`
    pub(super) fn quantified(&mut self, mut ty: Type, room: Precedence) {
        let (store, bracketed) = (self.store, room > Precedence::Alias);
        self.put(if bracketed { "(" } else { "" });
        let mut bound = Vec::new();
        while let Some(found) = store.predefined.poly.quantifier(&store.types, ty) {
            self.put(if bound.is_empty() { "" } else { " " })
                .put(if found.bound.is_some() { "(" } else { "" });
            bound.push((found.variable, self.variables.forget(found.variable)));
            self.variable(found.variable);
            if let Some(inner) = found.bound {
                self.put(" >= ").ty(inner, Precedence::Alias).put(")");
            }
            ty = found.body;
        }
        self.put(". ")
            .ty(ty, Precedence::Arrow)
            .put(if bracketed { ")" } else { "" });
        for (variable, outer) in bound.into_iter().rev() {
            self.variables.forget(variable);
            if let Some(name) = outer {
                self.variables.set(variable, name);
            }
        }
    }
}

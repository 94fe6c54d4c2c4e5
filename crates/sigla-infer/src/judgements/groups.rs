//! Whether a group of declarations is well formed. It is judged as it enters the table of constructors.

use hashbrown::HashSet;
use sigla_abbrev::{Ctor, Definition, Error, Shape, Type, Variance};

use super::Judge;
use super::variance::definition;
use crate::store::TypeDecl;

impl Judge<'_> {
    /// `knots` are the anonymous abbreviations on the group's cycles.
    pub fn install(
        &self,
        group: Vec<(Ctor, TypeDecl)>,
        knots: Vec<(Ctor, Definition)>,
    ) -> Result<(), Error> {
        self.install_with(group, knots, |_| Vec::new())
    }

    /// A data type varies as if it also held what `more` gives for it.
    pub fn install_with(
        &self,
        group: Vec<(Ctor, TypeDecl)>,
        knots: Vec<(Ctor, Definition)>,
        more: impl Fn(Ctor) -> Vec<(Type, Variance)>,
    ) -> Result<(), Error> {
        let mut definitions: Vec<_> = group
            .iter()
            .filter_map(|(ctor, decl)| Some((*ctor, definition(self.store, *ctor, decl)?)))
            .chain(knots)
            .collect();
        for (ctor, definition) in &mut definitions {
            if let Definition::Data(parts) = definition {
                parts.extend(more(*ctor));
            }
        }
        // A re-exported constructor's inline record is the original's, under the same fields.
        for (_, decl) in group.iter().filter(|(_, decl)| decl.is_abbreviation()) {
            for constructor in decl
                .constructors()
                .iter()
                .filter(|constructor| constructor.inline.is_some())
            {
                let original = self
                    .original(decl)
                    .and_then(|original| original.constructor(constructor.name)?.inline);
                let own = definitions
                    .iter_mut()
                    .find(|(ctor, _)| Some(*ctor) == constructor.inline);
                if let (Some((_, definition)), Some(original)) = (own, original) {
                    let args = self
                        .store
                        .types
                        .args(constructor.payload.unwrap_or(decl.shape));
                    *definition = Definition::Abbreviation(self.store.apply(original, args));
                }
            }
        }
        let outcome = self
            .store
            .types
            .define(&definitions, self.store.cycles)
            .and_then(|()| self.check_universals(&definitions));
        for (ctor, decl) in group {
            self.store.set_decl(ctor, decl);
        }
        outcome
    }

    /// To the table a method's variable is a constant, and so may be an argument of a recursive use.
    fn check_universals(&self, definitions: &[(Ctor, Definition)]) -> Result<(), Error> {
        let types = &self.store.types;
        let holds_universal = |&arg: &Type| {
            self.store
                .has_part(arg, |part| self.store.is_universal(part))
        };
        for &(ctor, ref definition) in definitions {
            let (&Definition::Abbreviation(body), true) = (definition, types.is_recursive(ctor))
            else {
                continue;
            };
            let mut is_irregular = false;
            types.walk(body, |part| {
                if let Shape::Apply(inner, args) = types.shape(part)
                    && types.is_recursive(inner)
                {
                    is_irregular |= args.iter().any(holds_universal) && self.leads_to(inner, ctor);
                }
                !is_irregular
            });
            if is_irregular {
                return Err(Error::Irregular(vec![ctor]));
            }
        }
        Ok(())
    }

    /// Whether expanding one abbreviation can meet another.
    fn leads_to(&self, first: Ctor, target: Ctor) -> bool {
        let mut seen = HashSet::<Ctor>::from_iter([first]);
        let mut pending = Vec::from_iter(self.store.types.body(first));
        while let Some(body) = pending.pop() {
            self.store.types.walk(body, |part| {
                if let Shape::Apply(inner, _) = self.store.types.shape(part)
                    && self.store.types.is_recursive(inner)
                    && seen.insert(inner)
                {
                    pending.extend(self.store.types.body(inner));
                }
                true
            });
        }
        seen.contains(&target)
    }

    /// The declaration that a manifest names, if it passes on the parameters unchanged.
    pub(super) fn original(&self, decl: &TypeDecl) -> Option<&TypeDecl> {
        let Shape::Apply(ctor, args) = self.store.types.shape(decl.manifest?) else {
            return None;
        };
        let own = self.store.types.args(decl.shape);
        let same = args == own
            || args.len() == own.len()
                && args
                    .iter()
                    .zip(own)
                    .all(|(&one, &other)| self.equivalent(one, other));
        if same { self.store.decl(ctor) } else { None }
    }
}

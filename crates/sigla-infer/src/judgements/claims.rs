//! Whether what a definition says of itself is true.

use hashbrown::HashSet;
use sigla_abbrev::{Class, Ctor, Cycles, Shape};

use super::Judge;
use crate::store::{Immediacy, Repr, TypeDecl};

impl Judge<'_> {
    pub fn check_claims(&self, ctor: Ctor, decl: &TypeDecl) -> Result<(), String> {
        let name = || self.store.text(decl.name);
        self.check_variances(ctor, decl)?;
        decl.constructors()
            .iter()
            .try_for_each(|each| self.check_determined(each))?;
        if decl.manifest.is_some() && !matches!(decl.repr, Repr::Abstract) {
            let original = self
                .original(decl)
                .ok_or("it must name a type with exactly the same parameters".to_string());
            let outcome = original
                .and_then(|original| self.same_representation(original, decl, &mut |ty| ty));
            outcome.map_err(|reason| {
                format!(
                    "`{}` does not repeat the type that it equals: {reason}",
                    name()
                )
            })?;
        }
        match decl.repr {
            _ if decl.layout.is_unboxed && self.only_component(decl).is_none() => Err(format!(
                "`{}` cannot be unboxed: it must hold exactly one immutable value",
                name()
            )),
            _ if !self.is_separable(decl) => Err(format!(
                "`{}` cannot be unboxed: some of its values could be floats, and others not",
                name()
            )),
            _ if decl.layout.immediacy > Immediacy::Unknown
                && decl.layout.immediacy > self.immediacy(decl.shape) =>
            {
                Err(format!("`{}` is not an immediate type", name()))
            }
            Repr::Abstract if decl.private && self.contains_itself(ctor, decl) => Err(format!(
                "the private abbreviation `{}` contains itself",
                name()
            )),
            Repr::Abstract if decl.private && decl.manifest.is_none() => {
                Err("an abstract type cannot be private".into())
            }
            _ => Ok(()),
        }
    }

    /// Whether a private abbreviation would be cyclic if it were public.
    fn contains_itself(&self, ctor: Ctor, decl: &TypeDecl) -> bool {
        let types = &self.store.types;
        let mut pending = Vec::from_iter(decl.manifest);
        let mut seen = HashSet::new();
        while let Some(ty) = pending.pop() {
            let Shape::Apply(inner, args) = types.shape(ty) else {
                continue;
            };
            if inner == ctor {
                return true;
            }
            if !seen.insert(ty) {
                continue;
            }
            // Only the types of its own group can lead back to it.
            if types.scope(inner) == types.scope(ctor) && !self.store.is_foreign(inner) {
                pending.extend(self.store.decl(inner).and_then(|decl| decl.manifest));
            }
            for (index, &arg) in args.iter().enumerate() {
                let is_top = types.class(inner) == Class::Degenerate(index);
                if is_top
                    || self.store.cycles == Cycles::Guarded
                        && types.usage(inner, index).is_unguarded()
                {
                    pending.push(arg);
                }
            }
        }
        false
    }
}

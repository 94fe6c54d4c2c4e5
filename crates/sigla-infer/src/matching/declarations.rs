//! Whether a type is declared as a signature asks.

use sigla_abbrev::{Ctor, Shape, Type};

use super::modules::Walk;
use super::{Outcome, Purpose, differs};
use crate::store::{Entity, Immediacy, Repr, TypeDecl};

impl Walk<'_> {
    pub(super) fn type_declaration(
        &mut self,
        actual: Ctor,
        wanted: Ctor,
        purpose: Purpose,
    ) -> Outcome {
        let Some((has, asks)) = self.store.decl(actual).zip(self.store.decl(wanted)) else {
            return Ok(());
        };
        if self.store.types.arity(actual) != self.store.types.arity(wanted) {
            self.lost.insert(Entity::Type(wanted));
        }
        self.same_declaration(actual, has, wanted, asks, purpose)
            .or_else(differs)
    }

    fn same_declaration(
        &mut self,
        actual: Ctor,
        has: &TypeDecl,
        wanted: Ctor,
        asks: &TypeDecl,
        purpose: Purpose,
    ) -> Result<(), String> {
        let types = &self.store.types;
        if types.written_arity(actual) != types.written_arity(wanted) {
            return Err("the number of parameters differs".into());
        }
        let mut params = types.args(has.shape).iter().zip(types.args(asks.shape));
        if types.arity(actual) != types.arity(wanted)
            || !params.all(|(&one, &other)| self.judge.equivalent(one, self.to_actual.ty(other)))
        {
            return Err("the constraints on the parameters differ".into());
        }
        if purpose == Purpose::Refine {
            self.judge.check_claims(actual, has)?;
        }
        self.same_manifest(has, asks)?;
        self.judge
            .same_representation(has, asks, &mut |ty| self.to_actual.ty(ty))?;
        self.same_variances(actual, has, asks)?;
        if asks.layout.immediacy > Immediacy::Unknown
            && asks.layout.immediacy > self.judge.immediacy(has.shape)
        {
            return Err("it is not immediate".into());
        }
        Ok(())
    }

    fn same_manifest(&mut self, has: &TypeDecl, asks: &TypeDecl) -> Result<(), String> {
        let store = self.store;
        let Some(manifest) = asks.manifest.map(|manifest| self.to_actual.ty(manifest)) else {
            return Ok(());
        };
        if let Some(row) = asks.private_row() {
            // The tail of the manifest has been taken from the type itself, whatever its bounds are.
            let bounds = asks
                .manifest
                .map(|stated| self.to_actual.ty(store.types.expand_head(stated)));
            if bounds.is_some_and(|bounds| self.judge.fits_row(has.shape, bounds, row)) {
                return Ok(());
            }
            let own = self
                .matching
                .printer
                .show(has.manifest.unwrap_or(has.shape));
            return Err(format!(
                "`{own}` is not within the bounds of the private row type"
            ));
        }
        // A private abbreviation is matched by anything that is one in turn.
        let under = |&ty: &Type| match store.types.shape(store.types.expand_head(ty)) {
            Shape::Apply(ctor, args) if !asks.is_abbreviation() => {
                Some(store.types.substitute(store.decl(ctor)?.manifest?, args))
            }
            _ => None,
        };
        if std::iter::successors(Some(has.shape), under)
            .take(64)
            .any(|ty| self.judge.equivalent(ty, manifest))
        {
            return Ok(());
        }
        let own = match has.manifest {
            Some(own) if has.is_abbreviation() => own,
            _ => has.shape,
        };
        let [own, manifest] = self.matching.printer.show_together([own, manifest]);
        Err(format!("`{own}` is not `{manifest}`"))
    }

    fn same_variances(&self, actual: Ctor, has: &TypeDecl, asks: &TypeDecl) -> Result<(), String> {
        let is_open = matches!(asks.repr, Repr::Open) && asks.manifest.is_none() && !asks.private;
        for (index, param) in asks.params.iter().enumerate() {
            let variance = self.judge.written_variance(actual, index);
            // Others may add constructors to an open type, so its variance cannot be hidden.
            if !variance.satisfies(param.variance) || is_open && variance != param.variance {
                return Err(format!("parameter {} has another variance", index + 1));
            }
            let is_opaque = !asks.is_abbreviation() || asks.private_row().is_some();
            if param.injective && is_opaque && !self.judge.is_injective(has, index) {
                return Err(format!(
                    "parameter {} is not known to be injective",
                    index + 1
                ));
            }
        }
        Ok(())
    }
}

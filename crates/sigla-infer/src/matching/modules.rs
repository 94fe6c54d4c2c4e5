//! Two modules, by the names of their types where that decides it, and else by their bodies.

use hashbrown::{HashMap, HashSet};
use sigla_abbrev::deep;

use super::{Matching, Mismatch, Outcome, Purpose, differs};
use crate::copies::{Copier, Mode, Substitution};
use crate::judgements::Judge;
use crate::store::{Body, Entity, Instance, ModuleId, ModulePath, ModuleTypeId, Origin, Store};

/// The way through one module and its signature.
pub(super) struct Walk<'m> {
    pub(super) matching: Matching<'m>,
    pub(super) judge: Judge<'m>,
    pub(super) copier: Copier<'m>,
    pub(super) store: &'m Store<'m>,
    /// From the signature's types to the module's.
    pub(super) to_actual: Substitution<'m>,
    /// For a module and a named type that it has matched, the part of the signature that had the type.
    pub(super) matched: HashMap<(ModuleId, ModuleTypeId), ModuleId>,
    /// The signature's types and modules that the module has nothing for.
    pub(super) lost: HashSet<Entity>,
    /// How many have been found.
    pub(super) problems: usize,
}

impl Walk<'_> {
    pub(super) fn anonymous(&self) -> ModuleId {
        self.store
            .new_module(ModulePath::Anonymous, self.to_actual.scope)
    }

    /// A part of the signature, in terms of the module's own types.
    pub(super) fn fresh_copy(&mut self, source: ModuleId) -> ModuleId {
        let copy = self
            .store
            .new_module(self.store.modules[source].path, self.to_actual.scope);
        self.to_actual.copy(source, copy, Mode::Fresh);
        copy
    }

    fn set_origin(&self, wanted: ModuleId, origin: Origin, purpose: Purpose) {
        if purpose == Purpose::Seal {
            self.store.modules[wanted].origin.set(origin);
        }
    }

    pub(super) fn module(
        &mut self,
        actual: ModuleId,
        wanted: ModuleId,
        purpose: Purpose,
    ) -> Outcome {
        let store = self.store;
        self.to_actual.modules.insert(wanted, actual);
        if let Some(same) = self.match_by_name(actual, wanted, purpose) {
            self.set_origin(wanted, Origin::Same(same), purpose);
            return Ok(());
        }
        deep(|| self.open(actual, wanted, purpose))?;
        if let Some(named) = store.declared_type(wanted)
            && purpose != Purpose::Refine
        {
            self.matched.insert((actual, named), wanted);
            if let Some(own) = store.declared_type(actual)
                && self.judge.assumes_nothing()
            {
                let fit = Fit {
                    actual: own,
                    wanted: self.to_actual.module_type(named),
                    is_ordered: purpose.is_ordered(),
                };
                self.matching.matcher.fits.borrow_mut().insert(fit);
            }
        }
        Ok(())
    }

    /// Decides a match from the names of the two types, and opens neither. Returns a module with just
    /// the components that are wanted.
    fn match_by_name(
        &mut self,
        actual: ModuleId,
        wanted: ModuleId,
        purpose: Purpose,
    ) -> Option<ModuleId> {
        let store = self.store;
        let Instance { named, equal_to } = store.instance(wanted)?;
        if equal_to.is_none()
            && let Some(&earlier) = self.matched.get(&(actual, named))
        {
            return Some(earlier);
        }
        let own = store.instance(actual)?;
        if let Some(twin) = equal_to.map(|twin| self.to_actual.module(twin))
            && twin != actual
            && Some(twin) != own.equal_to
        {
            return None;
        }
        let image = self.to_actual.module_type(named);
        if purpose != Purpose::Seal {
            let fit = Fit {
                actual: own.named,
                wanted: image,
                is_ordered: purpose.is_ordered(),
            };
            let fits = store.canonical(own.named) == store.canonical(image)
                || self.matching.matcher.fits.borrow().contains(&fit);
            return fits.then_some(actual);
        }
        // A type that is only equivalent gets code of its own, unless that would be huge.
        let own = store.canonical(own.named);
        let is_same = own == store.canonical(named)
            || store.is_huge(named) && self.are_equivalent(own, image);
        is_same.then_some(actual)
    }

    fn instance(&self, named: ModuleTypeId) -> ModuleId {
        let instance = self.anonymous();
        self.copier.instantiate_module_type(named, instance);
        instance
    }

    /// Each matches the other.
    fn identify(&self, one: ModuleId, other: ModuleId) -> Outcome {
        self.matching.matches(one, other, Purpose::Identify)?;
        self.matching.matches(other, one, Purpose::Identify)
    }

    fn are_equivalent(&self, one: ModuleTypeId, other: ModuleTypeId) -> bool {
        let are_equivalent = self
            .identify(self.instance(one), self.instance(other))
            .is_ok();
        if are_equivalent {
            self.store.note_alike(one, other);
        }
        are_equivalent
    }

    pub(super) fn module_type(&mut self, actual: ModuleTypeId, wanted: ModuleTypeId) -> Outcome {
        let Some(model) = self.store.module_type(wanted).model else {
            return Ok(());
        };
        let model = self.fresh_copy(model);
        self.identify(self.instance(actual), model)?;
        self.store.note_alike(wanted, actual);
        Ok(())
    }

    fn open(&mut self, actual: ModuleId, wanted: ModuleId, purpose: Purpose) -> Outcome {
        let (store, matching) = (self.store, self.matching);
        self.set_origin(wanted, Origin::Sealed(actual), purpose);
        match (store.body(actual), store.body(wanted)) {
            (&Body::Broken(cause), _) | (_, &Body::Broken(cause)) => Err(Mismatch::Broken(
                matching.report.broken_module(cause, matching.span),
            )),
            (_, &Body::Abstract(named)) => self.abstract_module(actual, wanted, named, purpose),
            (Body::Structure(has), Body::Structure(asks)) => self.structure(has, asks, purpose),
            (&Body::Functor(takes, _), &Body::Functor(gets, _))
                if takes.is_some() != gets.is_some() =>
            {
                differs("only one of the functors is generative".into())
            }
            (Body::Functor(..), Body::Functor(..)) => self.functor(actual, wanted, purpose),
            (Body::Functor(..), _) => differs("it is a functor".into()),
            (_, Body::Functor(..)) => differs("it is not a functor".into()),
            _ => differs("its type is abstract".into()),
        }
    }

    /// The signature leaves the type abstract, but the module may define it.
    fn abstract_module(
        &mut self,
        actual: ModuleId,
        wanted: ModuleId,
        named: ModuleTypeId,
        purpose: Purpose,
    ) -> Outcome {
        let store = self.store;
        let image = self.to_actual.module_type(named);
        let model = self.instance(image);
        match (store.body(actual), store.body(model)) {
            (Body::Abstract(one), Body::Abstract(other)) if one == other => {
                self.set_origin(wanted, Origin::Same(actual), purpose);
                Ok(())
            }
            (_, Body::Abstract(_)) => differs(format!(
                "it is not known to have the type `{}`",
                store.text(store.module_type(named).name)
            )),
            _ => {
                self.set_origin(wanted, Origin::Same(model), purpose);
                self.matching.matches(actual, model, purpose)
            }
        }
    }
}

/// One named module type is known to match another.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Fit {
    actual: ModuleTypeId,
    wanted: ModuleTypeId,
    /// Whether the order of the components was compared too.
    is_ordered: bool,
}

//! A structure matches a signature if it has a fitting component for each one that is asked for.

use sigla_abbrev::Type;
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::modules::Walk;
use super::problems::{MOST_PROBLEMS, Problem, place_of};
use super::{Coercion, Mismatch, Outcome, Purpose, differs};
use crate::store::{ClassKind, Component, Entity, Extension, Structure, ValueId};

impl Walk<'_> {
    pub(super) fn structure(
        &mut self,
        has: &Structure,
        asks: &Structure,
        mut purpose: Purpose,
    ) -> Outcome {
        let mut problems = Vec::new();
        let pairs = self.pairs(has, asks, &mut problems);
        if let Some(cause) = asks.incomplete {
            self.matching
                .report
                .consequence(cause, self.matching.span, None);
        }
        for (found, wanted) in pairs {
            if self.problems > 0 {
                // All that is left to do is to list the other problems, and only for a reader.
                if self.problems >= MOST_PROBLEMS
                    || !matches!(purpose, Purpose::Seal | Purpose::Compare)
                {
                    break;
                }
                purpose = Purpose::Compare;
                if self.needs_lost(wanted.entity) {
                    self.lost.insert(wanted.entity);
                    continue;
                }
            }
            let counted = self.problems;
            match self.component(found, wanted, purpose) {
                Ok(()) => {}
                Err(Mismatch::Differs(inner)) => {
                    self.problems = counted + inner.len();
                    self.add_problems(has, found, wanted, inner, &mut problems);
                }
                Err(broken) if problems.is_empty() => return Err(broken),
                Err(_) => break,
            }
        }
        if !problems.is_empty() {
            return Err(Mismatch::Differs(problems));
        }
        if purpose.is_ordered()
            && self
                .layout(has)
                .zip(self.layout(asks))
                .is_some_and(|(own, other)| own != other)
        {
            return differs("the components differ, or come in another order".into());
        }
        Ok(())
    }

    /// Each component that is asked for, after what the structure has for it.
    fn pairs(
        &mut self,
        has: &Structure,
        asks: &Structure,
        missing: &mut Vec<Problem>,
    ) -> Vec<(Entity, Component)> {
        let store = self.store;
        let mut pairs = Vec::new();
        for wanted in store.visible(asks) {
            // An exception and a constructor of a variant may share a name.
            let mut candidates = store
                .candidates(has, wanted.namespace, wanted.name)
                .into_iter();
            let found = candidates.find(|found| !matches!(found, Entity::Member(..)));
            match (found.or(has.incomplete.map(Entity::Broken)), wanted.entity) {
                (Some(found), _) => pairs.push((found, wanted)),
                (None, Entity::Broken(_)) => pairs.push((wanted.entity, wanted)),
                (None, _) if self.problems < MOST_PROBLEMS => {
                    missing.push(self.missing(has, asks, wanted))
                }
                (None, _) => break,
            }
        }
        pairs
    }

    /// Adds the `inner` problems of one component to those of its structure.
    fn add_problems(
        &self,
        has: &Structure,
        found: Entity,
        wanted: Component,
        inner: Vec<Problem>,
        problems: &mut Vec<Problem>,
    ) {
        let store = self.store;
        if matches!(wanted.namespace, Namespace::Class | Namespace::ClassType) {
            // The type of its objects differs for the same reason.
            problems.retain(|problem| !problem.is_in(Namespace::Type, wanted.name));
        }
        let own = store
            .components(has)
            .iter()
            .rfind(|own| own.entity == found);
        let own = own.and_then(|&own| place_of(store, own));
        for mut problem in inner {
            problem.enter(wanted.namespace, wanted.name, own, place_of(store, wanted));
            problems.push(problem);
        }
    }

    /// The components that take room at run time, unless one is broken.
    fn layout(&self, structure: &Structure) -> Option<Vec<Symbol>> {
        let mut names = Vec::new();
        for component in self.store.visible(structure) {
            match component.entity {
                Entity::Value(id)
                    if self.store.value(id).primitive.is_none()
                        && !self.store.is_class_type(id) =>
                {
                    names.push(component.name)
                }
                Entity::Extension(_) | Entity::Module(_) => names.push(component.name),
                Entity::Broken(_) => return None,
                _ => {}
            }
        }
        structure.incomplete.is_none().then_some(names)
    }

    fn component(&mut self, found: Entity, wanted: Component, purpose: Purpose) -> Outcome {
        let (store, matching) = (self.store, self.matching);
        match (found, wanted.entity) {
            (Entity::Value(_) | Entity::Extension(_), _) | (_, Entity::Broken(_))
                if purpose == Purpose::Refine =>
            {
                Ok(())
            }
            (_, Entity::Broken(cause)) => {
                matching.consequence(cause, wanted.name);
                Ok(())
            }
            (Entity::Broken(cause), _) => {
                matching.consequence(cause, wanted.name);
                // No other component can mention a value or an exception.
                match wanted.namespace {
                    Namespace::Value | Namespace::Constructor => Ok(()),
                    _ => Err(Mismatch::Broken(cause)),
                }
            }
            (Entity::Value(actual), Entity::Value(asked))
                if wanted.namespace != Namespace::Value =>
            {
                self.class(actual, asked, purpose)
            }
            (Entity::Value(actual), Entity::Value(wanted)) => self.value(actual, wanted, purpose),
            (Entity::Type(actual), Entity::Type(wanted)) => {
                self.type_declaration(actual, wanted, purpose)
            }
            (Entity::Extension(actual), Entity::Extension(wanted)) => {
                self.extension(store.extensions[actual], store.extensions[wanted], purpose)
            }
            (Entity::Module(actual) | Entity::Alias(actual), Entity::Module(wanted)) => {
                self.module(actual, wanted, purpose)
            }
            (_, Entity::Alias(wanted)) if !store.is_aliasable(wanted) => {
                differs("a functor's parameter or application cannot have an alias".into())
            }
            (Entity::Module(actual) | Entity::Alias(actual), Entity::Alias(wanted))
                if self.to_actual.module(wanted) == actual =>
            {
                Ok(())
            }
            (Entity::ModuleType(actual), Entity::ModuleType(wanted)) => {
                self.module_type(actual, wanted)
            }
            _ => differs("it is not an alias of the same module".into()),
        }
    }

    fn extension(&mut self, actual: Extension, wanted: Extension, purpose: Purpose) -> Outcome {
        if !self
            .judge
            .equivalent(actual.result, self.to_actual.ty(wanted.result))
            || actual.private && !wanted.private
        {
            return differs("it extends another type, or is private".into());
        }
        self.judge
            .same_constructor(&actual.constructor, &wanted.constructor, &mut |ty| {
                self.to_actual.ty(ty)
            })
            .or_else(differs)?;
        self.to_actual
            .ctors
            .extend(wanted.constructor.inline.zip(actual.constructor.inline));
        self.value(actual.tag, wanted.tag, purpose)
    }

    /// Either may hide some of its members. A class may also be more general than is asked.
    fn class(&mut self, actual: ValueId, wanted: ValueId, purpose: Purpose) -> Outcome {
        let (store, matching) = (self.store, self.matching);
        let (own, scheme) = (
            store.value(actual).scheme,
            self.to_actual.ty(store.value(wanted).scheme),
        );
        let (general, specific) = match self.judge.class_instance(own, scheme) {
            Ok(both) => both,
            Err(reason) => return differs(reason),
        };
        let fits = |general: Type, specific: Type| {
            if self.judge.is_instance(specific, general) {
                Ok(())
            } else {
                differs("the types of the parameters or of the members differ".into())
            }
        };
        fits(general, specific)?;
        match store.declared_class(scheme).map(|declared| declared.kind) {
            Some(ClassKind::Type) => fits(specific, general),
            Some(ClassKind::Class) if purpose == Purpose::Seal => {
                matching.coercions.coerce(Coercion {
                    actual,
                    wanted,
                    scheme,
                    purpose,
                    span: matching.span,
                });
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn value(&mut self, actual: ValueId, wanted: ValueId, purpose: Purpose) -> Outcome {
        let (store, matching) = (self.store, self.matching);
        let has = store.value(actual);
        let asks = store.value(wanted);
        if let Some(cause) = has.doubt.or(asks.doubt) {
            matching.consequence(cause, asks.name);
            return Ok(());
        }
        if asks.primitive.is_some() && asks.primitive != has.primitive {
            return differs("it is not the same primitive".into());
        }
        let resolved = |scheme| {
            matching
                .matcher
                .solver
                .resolve(scheme, sigla_constraint::Purpose::Show)
        };
        let scheme = self.to_actual.ty(resolved(asks.scheme));
        if matching.coercions.coerce(Coercion {
            actual,
            wanted,
            scheme,
            purpose,
            span: matching.span,
        }) {
            return Ok(());
        }
        Err(Mismatch::Differs(vec![
            self.other_type(resolved(has.scheme), scheme),
        ]))
    }
}

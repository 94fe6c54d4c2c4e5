//! How much of another unit's types a program declares.

use sigla_abbrev::{Class, Ctor, Shape, Type};

use super::origins::Source;
use super::{Elaborator, Goal};
use crate::store::TypeDecl;

impl Elaborator<'_> {
    /// Notes that a term builds or takes apart a value of this type.
    #[inline]
    pub fn inspects(&self, ctor: Ctor) {
        if self.goal == Goal::Alone || self.is_foreign_gadt(self.store.types.head(ctor)) {
            self.declarations.inspected.borrow_mut().insert(ctor);
        }
    }

    /// Even in a linked program such a type is declared in full only if some file looks into it. Every
    /// format string has one.
    pub(super) fn is_foreign_gadt(&self, ctor: Ctor) -> bool {
        let is_indexed =
            |decl: &TypeDecl| decl.constructors().iter().any(|each| each.result.is_some());
        self.store.is_foreign(ctor) && self.store.decl(ctor).is_some_and(is_indexed)
    }

    /// Whether the file's code is well typed without knowing what another unit's type is.
    ///
    /// Verifying a file then costs what the file uses, and not all that its libraries' types
    /// mention.
    pub(super) fn may_stay_abstract(&self, ctor: Ctor) -> bool {
        let types = &self.store.types;
        let is_enough = match self.goal {
            Goal::Alone => self.store.is_foreign(ctor),
            _ => types.class(ctor) == Class::Primitive && self.is_foreign_gadt(ctor),
        };
        if !is_enough {
            return false;
        }
        let home = self.store.decl(ctor).and_then(|decl| decl.home);
        if home.is_some_and(|home| self.source(home) == Source::Opaque) {
            return false;
        }
        match types.class(ctor) {
            Class::Primitive if self.stands_for(ctor).is_some() => false,
            Class::Primitive => !self.declarations.inspected.borrow().contains(&ctor),
            Class::Productive => {
                let is_opened =
                    !types.is_unopened(ctor) || self.declarations.opened.borrow().contains(&ctor);
                !is_opened
                    && !types.is_helper(ctor)
                    && !types.usages(ctor).any(|usage| usage.is_phantom())
            }
            _ => false,
        }
    }

    /// An inspected type must be known through every abbreviation and signature, down to its
    /// definition.
    pub(super) fn follow_inspected(&self) {
        let types = &self.store.types;
        let mut pending = Vec::from_iter(self.declarations.inspected.borrow().iter().copied());
        while let Some(ctor) = pending.pop() {
            types.expand_head(types.generic(ctor));
            let next = self.hidden_behind(ctor).unwrap_or_else(|| types.head(ctor));
            let restated = self.component_types(ctor);
            if next != ctor && !restated.is_empty() {
                // Inference has used these components, and the checker will use those of the
                // definition.
                self.open_abbreviations(restated);
                self.open_abbreviations(self.component_types(next));
            }
            if self.declarations.inspected.borrow_mut().insert(next) {
                pending.push(next);
            }
        }
    }

    /// Keeps the abbreviations in these types, and those in their bodies, from staying abstract.
    fn open_abbreviations(&self, mut pending: Vec<Type>) {
        let types = &self.store.types;
        while let Some(ty) = pending.pop() {
            types.walk(ty, |part| {
                if let Shape::Apply(ctor, _) = types.shape(part)
                    && self.declarations.opened.borrow_mut().insert(ctor)
                {
                    pending.extend(types.reduced_body(ctor));
                }
                true
            });
        }
    }

    /// Inference opens only what the reduced body names, and the rest may stay abstract.
    pub(super) fn declared_body(&self, ctor: Ctor) -> Option<Type> {
        if self.goal == Goal::Alone && self.store.is_foreign(ctor) {
            return self
                .store
                .types
                .reduced_body(ctor)
                .or_else(|| self.stands_for(ctor));
        }
        self.stands_for(ctor)
    }
}

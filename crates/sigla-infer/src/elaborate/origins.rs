//! What stands behind a module or a type. System F sees through every signature but those of
//! parameters and imports.

use sigla_abbrev::{Class, Ctor, deep};

use super::Elaborator;
use crate::store::{Body, ModuleId, ModulePath, Origin, TypeLabel};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// Its components are declared one by one.
    Concrete,
    /// It has the same components as this module.
    Same(ModuleId),
    /// It has some of those of this module.
    Sealed(ModuleId),
    /// Its types are selected from a structure that only a kind describes.
    Opaque,
}

impl Elaborator<'_> {
    pub(super) fn source(&self, module: ModuleId) -> Source {
        let store = self.store;
        match (
            store.modules[module].origin.get(),
            store.modules[module].path,
        ) {
            (Origin::Same(other), _) => Source::Same(other),
            (Origin::Sealed(other), _) => Source::Sealed(other),
            (Origin::Applied(..), _) | (_, ModulePath::Parameter(_) | ModulePath::Apply(..)) => {
                Source::Opaque
            }
            _ if self.shapes.is_described(module) => Source::Opaque,
            (_, ModulePath::Dot(outer, name)) => {
                // A component that a copy has taken the place of keeps its path, but not its name.
                let behind = |other| match store.submodule(outer, name) {
                    Some(named) if named == module => store
                        .submodule(other, name)
                        .filter(|&inner| inner != module),
                    _ => None,
                };
                match deep(|| self.source(outer)) {
                    Source::Opaque => Source::Opaque,
                    Source::Same(other) if let Some(inner) = behind(other) => Source::Same(inner),
                    Source::Sealed(other) if let Some(inner) = behind(other) => {
                        Source::Sealed(inner)
                    }
                    _ if self.is_whole_import(module) => Source::Opaque,
                    _ => Source::Concrete,
                }
            }
            _ => Source::Concrete,
        }
    }

    /// Whether other units take the module as one value, and not component by component.
    pub(super) fn is_whole(&self, module: ModuleId) -> bool {
        let store = self.store;
        store.stays_closed(module)
            || matches!(store.body(module), Body::Functor(..) | Body::Abstract(_))
    }

    pub(super) fn is_whole_import(&self, module: ModuleId) -> bool {
        let store = self.store;
        let ModulePath::Dot(outer, _) = store.modules[module].path else {
            return false;
        };
        store.modules[module].address.is_some()
            && matches!(store.root_path(outer), ModulePath::Unit(_))
            && !store.came_unopened(outer)
            && self.is_whole(module)
    }

    /// The constructor that a signature hides behind this one.
    pub(super) fn hidden_behind(&self, ctor: Ctor) -> Option<Ctor> {
        let store = self.store;
        if store.types.class(ctor) != Class::Primitive
            || self.recursive.self_defined.borrow().contains(&ctor)
        {
            return None;
        }
        if let Some(&moved) = store.hidden_types.borrow().get(&ctor) {
            return Some(moved);
        }
        let (Source::Same(inner) | Source::Sealed(inner)) = self.source(store.decl(ctor)?.home?)
        else {
            return None;
        };
        let (_, label) = store.label_of(ctor)?;
        let found = match label {
            TypeLabel::Row(name) => self
                .copier
                .row_in(ctor, store.labelled_type(inner, TypeLabel::Named(name))?),
            _ => store.labelled_type(inner, label)?,
        };
        (found != ctor && store.types.arity(found) == store.types.arity(ctor)).then_some(found)
    }
}

//! Applications of functors to paths. Equal applications are one module, in a unit and across
//! units.
//!
//! Any unit may derive `Set.Make(String)` for itself. Each gives the application the same key, made
//! from the addresses of the functor and the argument, and shares its types under that key. The
//! engine then takes them to be the same.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};

use hashbrown::HashMap;
use sigla_abbrev::deep;

use super::Store;
use super::entities::*;

/// A digest of a module's path. The path itself, written out, can be exponentially long.
#[derive(Clone, Copy, Hash)]
struct Key(u128);

impl Key {
    fn of(parts: impl Hash) -> Key {
        let half = |salt: u8| {
            let mut hasher = DefaultHasher::new();
            (salt, &parts).hash(&mut hasher);
            u128::from(hasher.finish())
        };
        Key(half(0) << 64 | half(1))
    }

    /// Units' exports are named by decimal numbers, so this is the name of none.
    fn group(self) -> String {
        format!("({:x})", self.0)
    }
}

#[derive(Default)]
pub(super) struct Applications {
    modules: RefCell<HashMap<(ModuleId, ModuleId), ModuleId>>,
    /// A module that no other unit can name has no key.
    keys: RefCell<HashMap<ModuleId, Option<Key>>>,
}

impl Store<'_> {
    pub fn known_application(&self, functor: ModuleId, argument: ModuleId) -> Option<ModuleId> {
        self.applications
            .modules
            .borrow()
            .get(&(functor, argument))
            .copied()
    }

    pub(super) fn record_application(
        &self,
        functor: ModuleId,
        argument: ModuleId,
        applied: ModuleId,
    ) {
        self.applications
            .modules
            .borrow_mut()
            .insert((functor, argument), applied);
    }

    /// The one module that applying a functor to an argument gives.
    pub fn application(&self, functor: ModuleId, argument: ModuleId) -> Option<ModuleId> {
        if let Some(known) = self.known_application(functor, argument) {
            return Some(known);
        }
        let Body::Functor(Some(_), _) = self.body(functor) else {
            return None;
        };
        let group = self.application_key(functor, argument).map(Key::group);
        if let Some(imported) = group.as_ref().and_then(|group| self.types.shared(group)) {
            // One of its types has come from another unit. Importing that one's declaration brings
            // the module too.
            self.decl(imported);
        }
        if let Some(known) = self.known_application(functor, argument) {
            return Some(known);
        }
        let scope = self.modules[functor]
            .scope
            .max(self.modules[argument].scope);
        let applied = self.new_module(ModulePath::Apply(functor, argument), scope);
        self.record_application(functor, argument, applied);
        self.instantiate_result(functor, argument, applied);
        if let Some(group) = group {
            self.share_types(applied, &group);
        }
        Some(applied)
    }

    /// The unit's own modules have addresses only now: these, in order. Shares the applications
    /// among them.
    pub(super) fn share_exported_applications(&self, exported: &[ModuleId]) {
        let plain = exported
            .iter()
            .zip(0..)
            .filter(|&(&module, _)| !self.is_derived(module));
        let keys = plain.map(|(&module, index)| {
            (
                module,
                Some(Key::of(Address {
                    unit: self.unit,
                    index,
                })),
            )
        });
        self.applications.keys.replace(keys.collect());
        for &module in exported {
            if let ModulePath::Apply(functor, argument) = self.modules[module].path
                && let Some(key) = self.application_key(functor, argument)
            {
                self.share_types(module, &key.group());
            }
        }
    }

    /// Whether the module is an application, or a component of one.
    fn is_derived(&self, module: ModuleId) -> bool {
        matches!(self.root_path(module), ModulePath::Apply(..))
    }

    fn application_key(&self, functor: ModuleId, argument: ModuleId) -> Option<Key> {
        Some(Key::of(("apply", self.key(functor)?, self.key(argument)?)))
    }

    fn key(&self, module: ModuleId) -> Option<Key> {
        if let Some(&known) = self.applications.keys.borrow().get(&module) {
            return known;
        }
        let key = deep(|| match self.modules[module].path {
            ModulePath::Apply(functor, argument) => self.application_key(functor, argument),
            ModulePath::Dot(outer, name) if self.is_derived(outer) => {
                let is_visible = self.submodule(outer, name) == Some(module);
                is_visible.then_some(Key::of(("dot", self.key(outer)?, self.text(name))))
            }
            _ => self.modules[module].address.map(Key::of),
        });
        self.applications.keys.borrow_mut().insert(module, key);
        key
    }

    fn share_types(&self, applied: ModuleId, group: &str) {
        self.types.share(group, &self.types_of(applied));
    }
}

//! Applications of functors to paths. Equal applications are one module, in a unit and across
//! units.
//!
//! Any unit may derive `Set.Make(String)` for itself, or open a module that another has left
//! unopened. Each gives such a module the same key, made from the addresses in its path, and shares
//! its types under that key. The engine then takes them to be the same.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};

use hashbrown::HashMap;
use sigla_abbrev::{Ctor, Level, deep};
use sigla_syntax::Symbol;

use super::Store;
use super::entities::{Address, ModuleId, ModulePath};
use super::type_labels::TypeLabel;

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
    /// The submodules of derived modules, from when they are made.
    submodules: RefCell<HashMap<(ModuleId, Symbol), ModuleId>>,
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

    pub fn record_application(&self, functor: ModuleId, argument: ModuleId, applied: ModuleId) {
        self.applications
            .modules
            .borrow_mut()
            .insert((functor, argument), applied);
    }

    /// The unit's own modules have addresses only now: these, in order. Shares the applications
    /// among them.
    pub fn share_exported_applications(&self, exported: &[ModuleId]) {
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
            if self.is_unopened(module) || !self.is_derived(module) {
                continue;
            }
            for (label, ctor) in self.labelled_types(self.listed_components(module)) {
                if let Some(group) = self.shared_name(module, label) {
                    self.types.share(&group, &[ctor]);
                }
            }
        }
    }

    /// Whether each unit makes the components of the module for itself.
    fn is_derived(&self, mut module: ModuleId) -> bool {
        loop {
            match self.modules[module].path {
                _ if self.modules[module].came_unopened.get() => return true,
                ModulePath::Dot(outer, _) => module = outer,
                path => return matches!(path, ModulePath::Apply(..)),
            }
        }
    }

    /// A new submodule. Another unit's types may lead to it before `outer` has its body.
    pub fn new_submodule(&self, outer: ModuleId, name: Symbol, scope: Level) -> ModuleId {
        let module = self.new_module(ModulePath::Dot(outer, name), scope);
        if self.is_derived(outer) {
            self.applications
                .submodules
                .borrow_mut()
                .insert((outer, name), module);
        }
        module
    }

    pub fn derived_submodule(&self, outer: ModuleId, name: Symbol) -> Option<ModuleId> {
        let known = self
            .applications
            .submodules
            .borrow()
            .get(&(outer, name))
            .copied();
        known.or_else(|| self.submodule(outer, name))
    }

    /// The name that all units share a type of a derived module under.
    fn shared_name(&self, home: ModuleId, label: TypeLabel) -> Option<String> {
        let (owner, name) = match label {
            TypeLabel::Named(name) => (None, name),
            TypeLabel::Row(name) => (Some(self.symbols.intern("#row")), name),
            TypeLabel::Inline { owner, constructor } => (owner, constructor),
        };
        let owner = owner.map(|owner| self.text(owner));
        Some(Key::of((self.key(home)?, owner, self.text(name))).group())
    }

    /// The type of `home` with this label, if it has already come from another unit. If not, `declare`
    /// makes it.
    pub fn shared_type(
        &self,
        home: ModuleId,
        label: TypeLabel,
        declare: impl FnOnce() -> Ctor,
    ) -> Ctor {
        if !self.is_derived(home) {
            return declare();
        }
        let Some(group) = self.shared_name(home, label) else {
            return declare();
        };
        self.types.shared(&group).unwrap_or_else(|| {
            let ctor = declare();
            self.types.share(&group, &[ctor]);
            ctor
        })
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
                Some(Key::of(("dot", self.key(outer)?, self.text(name))))
            }
            _ => self.modules[module].address.map(Key::of),
        });
        self.applications.keys.borrow_mut().insert(module, key);
        key
    }
}

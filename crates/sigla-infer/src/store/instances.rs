//! Named module types are lazy, as abbreviations are. A module that has one holds only the name,
//! until a component is asked for. Then it gets one level of them.

use sigla_abbrev::deep;

use super::Store;
use super::entities::{Body, Entity, Instance, ModuleId, ModuleTypeId, Progress};

/// A module type with more modules than this in its full expansion is *huge*. Anything smaller may be
/// opened whole, where that gives plainer signatures, interfaces or code.
const MOST_MODULES: u32 = 256;

impl Store<'_> {
    #[inline]
    pub fn body(&self, module: ModuleId) -> &Body {
        match self.modules[module].body.get() {
            Some(body) => body,
            None => self.make_body(module),
        }
    }

    #[cold]
    fn make_body(&self, module: ModuleId) -> &Body {
        let entry = &self.modules[module];
        if let Some(instance) = self.instance(module)
            && entry.body.get().is_none()
            && entry.progress.replace(Progress::Opening) == Progress::Idle
        {
            deep(|| self.opener.open(self, module, instance));
        }
        entry.body.get().unwrap_or(&Body::Broken(None))
    }

    /// The name of a module's type, if it has one.
    pub fn instance(&self, module: ModuleId) -> Option<Instance> {
        let entry = &self.modules[module];
        if let (Progress::Unread, Some(address)) = (entry.progress.get(), entry.address) {
            entry.progress.set(Progress::Idle);
            self.units.read_module(self, module, address);
        }
        entry.instance.get()
    }

    /// The same, unless its types have equations that the name does not give them.
    pub fn declared_type(&self, module: ModuleId) -> Option<ModuleTypeId> {
        match self.instance(module)? {
            Instance {
                named,
                equal_to: None,
            } => Some(named),
            _ => None,
        }
    }

    pub fn is_unopened(&self, module: ModuleId) -> bool {
        self.instance(module).is_some() && self.modules[module].body.get().is_none()
    }

    /// Whether another unit has left the module for each of its clients to open.
    pub fn came_unopened(&self, module: ModuleId) -> bool {
        self.instance(module);
        self.modules[module].came_unopened.get()
    }

    /// Whether all that walks a whole module stops at this one.
    pub fn stays_closed(&self, module: ModuleId) -> bool {
        self.came_unopened(module) || self.is_unopened(module) && self.has_huge_type(module)
    }

    /// The module type that this one is another name for, or else itself.
    pub fn canonical(&self, mut named: ModuleTypeId) -> ModuleTypeId {
        while let Some(model) = self.module_type(named).model
            && let Some(other) = self.declared_type(model)
        {
            named = other;
        }
        named
    }

    /// Whether two module types are known to have the same components, if perhaps of other types.
    pub fn are_alike(&self, one: ModuleTypeId, other: ModuleTypeId) -> bool {
        self.representative(one) == self.representative(other)
    }

    pub fn note_alike(&self, one: ModuleTypeId, other: ModuleTypeId) {
        let (one, other) = (self.representative(one), self.representative(other));
        if one != other {
            self.module_types[one].alike.set(Some(other));
        }
    }

    fn representative(&self, named: ModuleTypeId) -> ModuleTypeId {
        let link = &self.module_types[named].alike;
        let Some(other) = link.get() else {
            return named;
        };
        let found = deep(|| self.representative(other));
        link.set(Some(found));
        found
    }

    pub fn is_huge(&self, named: ModuleTypeId) -> bool {
        self.named_size(named) > MOST_MODULES
    }

    pub fn has_huge_type(&self, module: ModuleId) -> bool {
        self.instance(module)
            .is_some_and(|instance| self.is_huge(instance.named))
    }

    fn named_size(&self, named: ModuleTypeId) -> u32 {
        let entry = &self.module_types[named];
        if let Some(known) = entry.size.get() {
            return known;
        }
        let size = entry
            .decl
            .model
            .map_or(1, |model| deep(|| self.size(model)));
        entry.size.set(Some(size));
        size
    }

    fn size(&self, module: ModuleId) -> u32 {
        if let Some(instance) = self.instance(module) {
            return self.named_size(instance.named);
        }
        let mut parts = Vec::new();
        match self.body(module) {
            Body::Structure(structure) => {
                for component in self.components(structure) {
                    if let Entity::Module(inner) = component.entity {
                        parts.push(inner);
                    }
                }
            }
            &Body::Functor(param, result) => parts.extend(param.into_iter().chain([result])),
            Body::Abstract(_) | Body::Broken(_) => {}
        }
        let sizes = parts.into_iter().map(|part| deep(|| self.size(part)));
        sizes.fold(1, u32::saturating_add)
    }
}

//! Whether a signature could have a gap. That is much cheaper to rule out than the text is to write.

use hashbrown::HashSet;

use crate::store::{Body, Entity, ModuleId, Store};

/// Whether anything is broken in a module, or in a module type that its signature could spell out.
pub(crate) fn has_broken_part(store: &Store, root: ModuleId) -> bool {
    let mut seen = HashSet::new();
    let mut pending = vec![root];
    while let Some(module) = pending.pop() {
        if !seen.insert(module) {
            continue;
        }
        if let Some(instance) = store.instance(module) {
            pending.extend(store.module_type(instance.named).model);
            continue;
        }
        let structure = match store.body(module) {
            Body::Structure(structure) if structure.incomplete.is_none() => structure,
            Body::Structure(_) | Body::Broken(Some(_)) => return true,
            &Body::Functor(param, result) => {
                pending.extend(param);
                pending.push(result);
                continue;
            }
            Body::Abstract(_) | Body::Broken(None) => continue,
        };
        for component in store.components(structure) {
            match component.entity {
                Entity::Broken(_) => return true,
                Entity::Value(id) if store.value(id).doubt.is_some() => return true,
                Entity::Module(inner) => pending.push(inner),
                // An alias of another unit's module is always written as a path.
                Entity::Alias(inner) if store.modules[inner].address.is_none() => {
                    pending.push(inner)
                }
                Entity::ModuleType(named) => pending.extend(store.module_type(named).model),
                _ => {}
            }
        }
    }
    false
}

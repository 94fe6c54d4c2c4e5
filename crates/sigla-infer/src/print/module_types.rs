//! The type of a module, by its name where it has one.

use sigla_abbrev::deep;
use sigla_resolve::Namespace;
use sigla_syntax::Symbol;

use super::signature::Writer;
use crate::store::{Body, Component, Entity, ModuleId, ModulePath, Origin};

impl Writer<'_> {
    /// The type of a module that is, or is part of, the component `name`.
    pub(super) fn module_type(&mut self, name: Symbol, module: ModuleId) {
        let (printer, store) = (self.printer, self.store);
        if let Some(path) = store
            .declared_type(module)
            .and_then(|named| printer.module_type_path(named))
        {
            return self.out.push_str(&path);
        }
        // Its definition will do, unless there is none or that is huge.
        if let Some(named) = store.declared_type(module)
            && (store.module_type(named).model.is_none() || store.is_huge(named))
        {
            printer.note_shadowed(Entity::ModuleType(named));
            if self.is_draft && !printer.shadowed.borrow().is_empty() {
                return;
            }
        }
        if let Some(path) = self.huge_twin(module) {
            return self
                .out
                .push_str(&format!("module type of struct include {path} end"));
        }
        printer.visible.scoped(|| match *store.body(module) {
            Body::Structure(ref structure) => {
                self.note_gap(name, structure.incomplete);
                if store.components(structure).is_empty() {
                    return self.out.push_str("sig end");
                }
                self.out.push_str("sig\n");
                self.depth += 1;
                deep(|| self.structure(structure));
                self.depth -= 1;
                self.line("end");
            }
            Body::Functor(param, result) => {
                self.out.push_str("functor (");
                if let Some(param) = param
                    && let ModulePath::Parameter(param_name) = store.modules[param].path
                {
                    self.parameter(
                        name,
                        Component::new(Namespace::Module, param_name, Entity::Module(param)),
                    );
                }
                self.out.push_str(") -> ");
                deep(|| self.module_type(name, result));
            }
            Body::Abstract(named) => {
                let path = printer.module_type_path(named);
                self.out.push_str(
                    path.as_deref()
                        .unwrap_or(store.text(store.module_type(named).name)),
                );
            }
            Body::Broken(cause) => {
                self.note_gap(name, cause);
                self.out.push_str("sig end");
            }
        });
    }

    /// The path of a module whose signature, with the equations of its types, is that of this one but
    /// too large to write.
    fn huge_twin(&self, module: ModuleId) -> Option<String> {
        let store = self.store;
        let instance = store.instance(module)?;
        let twin = instance.equal_to?;
        if let Origin::Same(applied) = store.modules[module].origin.get()
            && let ModulePath::Apply(..) = store.modules[applied].path
        {
            return self.printer.module_path(applied);
        }
        let is_alike = store.are_alike(store.instance(twin)?.named, instance.named);
        // Including a module that can have aliases would make aliases of its submodules.
        if !is_alike || store.is_aliasable(twin) {
            return None;
        }
        self.printer.module_path(twin)
    }

    /// One that a later name hides is renamed.
    fn parameter(&mut self, owner: Symbol, mut param: Component) {
        let (printer, store) = (self.printer, self.store);
        let Entity::Module(module) = param.entity else {
            return;
        };
        let is_renamed = self.shadowed.contains(&param.entity);
        if is_renamed {
            param.name = printer.unused_name(param);
        }
        self.out.push_str(&format!("{} : ", store.text(param.name)));
        deep(|| self.module_type(owner, module));
        if is_renamed {
            printer.add_second_name(param);
        } else {
            printer.visible.add(param);
        }
    }
}

//! The items of structures and signatures.

use sigla_syntax::Span;
use sigla_syntax::ast::{
    Ident, Item, ItemKind as I, ModuleKind, ModuleTypeKind, Representation, Spanned,
};

use super::Pass;
use super::unknown::Hideable;
use crate::doubt::Doubt;
use crate::module_shape::Member;
use crate::shape::{Key, KeyMap};
use crate::{Error, ErrorKind, ModuleShape, Namespace, Origin};

/// A structure or signature so far.
#[derive(Default)]
pub(super) struct Exports {
    pub members: Vec<Member>,
    pub doubt: Doubt,
    pub hideable: Option<Box<Hideable>>,
    /// The names that may not be defined again. Values may, and so may what came from an `include`.
    pub claimed: KeyMap<Span>,
}

impl Exports {
    #[inline]
    pub fn add(&mut self, member: Member) {
        self.members.push(member);
    }

    /// Says that the module just added is an alias. One named `_` is never added.
    fn mark_alias(&mut self, name: &Ident) {
        if let Some(member) = self.members.last_mut()
            && member.definition.span == name.span
        {
            member.is_alias = true;
        }
    }

    pub fn into_shape(self) -> ModuleShape {
        ModuleShape::structure(self.members, self.doubt)
    }
}

impl Pass<'_> {
    pub(super) fn structure<'s>(
        &mut self,
        items: &'s [Item<'s>],
        is_signature: bool,
    ) -> ModuleShape {
        let mut exports = Exports::default();
        let outer = std::mem::replace(&mut self.in_signature, is_signature);
        self.scoped(|this| items.iter().for_each(|item| this.item(item, &mut exports)));
        self.in_signature = outer;
        exports.into_shape()
    }

    pub(super) fn item<'s>(&mut self, item: &'s Item<'s>, exports: &mut Exports) {
        match &item.kind {
            I::Eval(value) => self.exprs([*value]),
            I::Let(group) => {
                for variable in self.bindings(group).all {
                    let name = Ident::new(variable.key.name, variable.span);
                    exports.add(self.member_here(
                        variable.key.namespace,
                        name,
                        ModuleShape::unknown(),
                    ));
                }
            }
            I::Value(declaration) => {
                self.type_expr(declaration.ty);
                self.export(
                    exports,
                    Namespace::Value,
                    &declaration.name,
                    ModuleShape::unknown(),
                );
            }
            I::Type(group) => self.type_group(group, exports),
            I::TypeSubstitution(group) => self.type_group(group, &mut Exports::default()),
            I::Extend(definition) => {
                self.path(Namespace::Type, &definition.path);
                self.type_definition(definition);
                if let Representation::Variant(constructors) = definition.representation {
                    for constructor in constructors {
                        self.export(
                            exports,
                            Namespace::Constructor,
                            &constructor.name,
                            ModuleShape::unknown(),
                        );
                    }
                }
            }
            I::Exception(constructor) => {
                self.constructor(constructor);
                self.export(
                    exports,
                    Namespace::Constructor,
                    &constructor.name,
                    ModuleShape::unknown(),
                );
            }
            I::Module(name, module) => {
                let shape = self.module_expr(module);
                self.export(exports, Namespace::Module, name, shape);
                if let ModuleKind::Path(_) = module.kind {
                    exports.mark_alias(name);
                }
            }
            I::ModuleDeclaration(name, signature) => {
                let shape = self.module_type(signature);
                self.export(exports, Namespace::Module, name, shape);
                if let ModuleTypeKind::Alias(_) = signature.kind {
                    exports.mark_alias(name);
                }
            }
            I::ModuleSubstitution(name, path) => {
                let shape = self.module_path(path);
                self.define_with_shape(Namespace::Module, name, shape);
            }
            I::RecursiveModules(modules) => self.recursive_modules(modules, exports),
            I::ModuleType(name, signature) => {
                let shape = signature.map_or_else(ModuleShape::unknown, |signature| {
                    self.module_type(signature)
                });
                self.export(exports, Namespace::ModuleType, name, shape);
            }
            I::ModuleTypeSubstitution(name, signature) => {
                let shape = self.module_type(signature);
                self.define_with_shape(Namespace::ModuleType, name, shape);
            }
            I::Open(module) => {
                let shape = self.module_expr(module);
                self.open(module, shape);
            }
            I::Include(module) => {
                let shape = self.used_module(module);
                self.include(module, shape, exports);
            }
            I::IncludeType(signature) => {
                let shape = self.module_type(signature);
                self.include(signature, shape, exports);
            }
            I::Class(is_type, classes) => self.classes(*is_type, classes, exports),
            I::Broken(values, names) => {
                self.scopes.doubt.names.extend(*names);
                exports.doubt.names.extend(*names);
                for name in *values {
                    self.export(exports, Namespace::Value, name, ModuleShape::unknown());
                }
            }
            I::Unexpanded(made) => {
                let module = self.opening(item);
                self.add_unknown(module, Doubt::of_unexpanded(made, self.symbols), exports);
            }
            // A preprocessor could make it define anything.
            _ => self.include(item, ModuleShape::unknown(), exports),
        }
    }

    pub(super) fn member_here(
        &self,
        namespace: Namespace,
        name: Ident,
        shape: ModuleShape,
    ) -> Member {
        Member {
            key: Key {
                namespace,
                name: name.kind,
            },
            definition: self.here(name.span),
            shape,
            owner: None,
            is_alias: false,
        }
    }

    /// Defines a name for the rest of the structure, and as one of its members.
    fn export(
        &mut self,
        exports: &mut Exports,
        namespace: Namespace,
        name: &Ident,
        shape: ModuleShape,
    ) {
        let id = self.define(namespace, name);
        self.remember_shape(id, &shape);
        self.add_member(exports, namespace, *name, shape);
    }

    pub(super) fn add_member(
        &mut self,
        exports: &mut Exports,
        namespace: Namespace,
        name: Ident,
        shape: ModuleShape,
    ) {
        if namespace == Namespace::Module && name.kind == self.anonymous {
            return;
        }
        if namespace != Namespace::Value {
            self.claim(exports, namespace, name, name.span.start());
        }
        exports.add(self.member_here(namespace, name, shape));
    }

    /// Reports a second definition of the name, if the first came before the offset `group`.
    pub(super) fn claim(
        &mut self,
        exports: &mut Exports,
        namespace: Namespace,
        name: Ident,
        group: u32,
    ) {
        let key = Key {
            namespace,
            name: name.kind,
        };
        if let Some(earlier) = exports.claimed.insert(key, name.span)
            && earlier.start() < group
        {
            self.out.errors.push(Error {
                related: Some((earlier, "first here")),
                ..self.defined_twice(key, name.span)
            });
        }
    }

    fn defined_twice(&self, key: Key, span: Span) -> Error {
        Error::new(
            ErrorKind::Duplicate,
            span,
            format!(
                "the {} `{}` is defined twice",
                key.namespace,
                self.text(key.name)
            ),
        )
    }

    fn include<T>(&mut self, node: &Spanned<T>, shape: ModuleShape, exports: &mut Exports) {
        let module = self.opening(node);
        let Some(structure) = shape.as_structure() else {
            let anything = Doubt {
                any: true,
                ..Doubt::default()
            };
            return self.add_unknown(module, anything, exports);
        };
        if !structure.doubt.is_none() {
            self.add_unknown(module, structure.doubt.clone(), exports);
        }
        for member in structure.included() {
            let key = member.key;
            if member.owner.is_none()
                && let Some(&earlier) = exports.claimed.get(&key)
            {
                let note = Some("an `include` defines it again".to_string());
                self.out.errors.push(Error {
                    note,
                    ..self.defined_twice(key, earlier)
                });
            }
            let hidden = if key.namespace.is_overloaded() {
                self.lookup(key)
            } else {
                None
            };
            let id = self.add_binding(key, Origin::Opened(module), Some(member.definition), hidden);
            self.remember_shape(id, &member.shape);
            self.scopes.bind(key, id);
            exports.add(member.clone());
        }
    }

    /// Within the signatures the modules are unknown, and within the bodies they have the shapes of
    /// the signatures.
    fn recursive_modules<'s>(&mut self, modules: &'s [Item<'s>], exports: &mut Exports) {
        let mut declared = Vec::new();
        for module in modules {
            let (name, signature, body) = match &module.kind {
                I::ModuleDeclaration(name, signature) => (name, Some(*signature), None),
                I::Module(
                    name,
                    Spanned {
                        kind: ModuleKind::Sealed(body, signature),
                        ..
                    },
                ) => (name, Some(*signature), Some(*body)),
                I::Module(name, body) => (name, None, Some(*body)),
                _ => continue,
            };
            declared.push((*name, self.define(Namespace::Module, name), signature, body));
        }
        for &(name, id, signature, _) in &declared {
            let shape = signature.map_or_else(ModuleShape::unknown, |signature| {
                self.module_type(signature)
            });
            self.remember_shape(id, &shape);
            self.add_member(exports, Namespace::Module, name, shape);
        }
        for body in declared.into_iter().filter_map(|(.., body)| body) {
            self.used_module(body);
        }
    }
}

//! The items of structures and signatures.

use sigla_abbrev::Ctor;
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{
    self, Arguments, Ident, Item, ItemKind as I, ModuleTypeKind, Representation, Spanned,
    TypeDefinition, TypeGroup,
};

use super::Site;
use crate::copies::{Hidden, Mode};
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::store::{
    Body, CauseId, Component, Entity, Incidental, ModuleId, ModulePath, Place, Role, Structure,
};
use crate::types::Target;

/// A structure or signature so far.
pub(crate) struct Builder {
    pub home: ModuleId,
    pub(super) is_signature: bool,
    pub components: Vec<Component>,
    /// Why it may have more components than these.
    pub(super) incomplete: Option<CauseId>,
    /// The structures that it has opened, which have no names.
    pub(super) hidden: Hidden,
    /// The last item that has opened one of those, or has brought in components that others may shadow.
    pub(super) borrowing: Option<Span>,
}

impl Builder {
    pub fn new(home: ModuleId, is_signature: bool) -> Self {
        Builder {
            home,
            is_signature,
            components: Vec::new(),
            incomplete: None,
            hidden: Hidden::default(),
            borrowing: None,
        }
    }

    pub fn lacks(&mut self, cause: CauseId) {
        self.incomplete.get_or_insert(cause);
    }

    pub(super) fn into_body(self) -> Body {
        Body::Structure(Structure::new(self.components, self.incomplete))
    }
}

impl<'s> Site<'_, 's> {
    /// Checks the items, and makes them the body of `home`.
    pub(super) fn items(&self, home: ModuleId, items: &'s [Item<'s>], is_signature: bool) {
        let mut builder = Builder::new(home, is_signature);
        self.visible()
            .scoped(|| items.iter().for_each(|item| self.item(item, &mut builder)));
        if let Some(item) = items
            .iter()
            .find(|item| matches!(item.kind, I::ModuleTypeSubstitution(..)))
        {
            self.check_package_names(&builder, item.span);
        }
        self.finish(builder, false);
    }

    /// Defines a name for the rest of the structure, but not as one of its components.
    pub(super) fn define_locally(
        &self,
        namespace: Namespace,
        name: &Ident,
        entity: Fallible<Entity>,
    ) -> Component {
        let component = Component {
            place: Incidental(Some(Place {
                file: self.report.file,
                span: name.span,
            })),
            ..Component::new(namespace, name.kind, entity.unwrap_or_else(Entity::Broken))
        };
        self.names.define(name, component.entity);
        self.visible().add(component);
        component
    }

    pub(super) fn define(
        &self,
        builder: &mut Builder,
        namespace: Namespace,
        name: &Ident,
        entity: Fallible<Entity>,
    ) {
        if namespace != Namespace::Module || self.store.text(name.kind) != "_" {
            builder
                .components
                .push(self.define_locally(namespace, name, entity));
        }
    }

    pub fn item(&self, item: &'s Item<'s>, builder: &mut Builder) {
        let report = self.report;
        let definer = self.env.definer;
        let home = builder.home;
        let span = item.span;
        if let Some(cause) = report.exhaustion() {
            return builder.lacks(cause);
        }
        report.item.set(span);
        match &item.kind {
            _ if self.is_approximate && self.approximate(item, builder) => {}
            I::Eval(value) => self.evaluate(value, span),
            I::Let(group) => self.bindings(group, span, builder),
            I::Value(declaration) => self.define(
                builder,
                Namespace::Value,
                &declaration.name,
                Ok(definer.declare_value(home, declaration)),
            ),
            I::Type(group) => {
                let components = self.type_group(group, Some(home), Role::Named);
                if let Some(anchor) = self.anchor {
                    self.anchor_types(group, &components, anchor);
                }
                builder.components.extend(components)
            }
            I::TypeSubstitution(group) => {
                let components = self.type_group(group, None, Role::Substitution);
                for (component, definition) in components.iter().zip(group.definitions) {
                    self.check_removable(component.entity, definition);
                }
            }
            I::Exception(constructor) => self.extension(Ok(None), constructor, builder),
            I::Extend(definition) => {
                let extends = definer
                    .extended_type(definition, builder.is_signature)
                    .map(|owner| Some((owner, *definition)));
                if let Representation::Variant(constructors) = definition.representation {
                    constructors
                        .iter()
                        .for_each(|constructor| self.extension(extends, constructor, builder));
                }
            }
            I::Module(name, module) => {
                let anchor = self
                    .anchor
                    .and_then(|anchor| self.store.submodule(anchor, name.kind));
                let defined = Site { anchor, ..*self }
                    .named_module(module, self.module(ModulePath::Dot(home, name.kind)));
                self.define(builder, Namespace::Module, name, defined);
            }
            I::ModuleDeclaration(name, written) => self.define(
                builder,
                Namespace::Module,
                name,
                self.declared_module(written, home, name),
            ),
            I::ModuleSubstitution(name, path) => {
                self.define_locally(
                    Namespace::Module,
                    name,
                    self.names.module(path).map(Entity::Module),
                );
            }
            I::ModuleType(name, written) => self.define(
                builder,
                Namespace::ModuleType,
                name,
                self.named_module_type(home, name.kind, *written, false),
            ),
            I::ModuleTypeSubstitution(name, written) => {
                self.define_locally(
                    Namespace::ModuleType,
                    name,
                    self.named_module_type(home, name.kind, Some(written), true),
                );
            }
            I::Open(module) => {
                let found = self.module_expr(module, None);
                if let Ok(found) = found
                    && !found.is_named
                {
                    builder.hidden.add(Entity::Module(found.module));
                    builder.borrowing = Some(span);
                }
                if let Ok(opened) = self.names.open(module, found.map(|found| found.module)) {
                    self.visible().open(opened);
                }
            }
            I::Include(module) => {
                let mode = |is_named| {
                    if is_named {
                        Mode::Strengthen
                    } else {
                        Mode::Move
                    }
                };
                let source = self
                    .module_expr(module, None)
                    .map(|found| (found.module, mode(found.is_named)));
                self.include(module, source, builder);
            }
            I::IncludeType(written) => self.include(
                written,
                self.model(written).map(|model| (model, Mode::Fresh)),
                builder,
            ),
            I::Broken(values, _) => {
                let cause = report.unparsed(span);
                builder.lacks(cause);
                values
                    .iter()
                    .for_each(|name| self.define(builder, Namespace::Value, name, Err(cause)));
            }
            I::RecursiveModules(modules) => self.recursive_modules(modules, span, builder),
            I::Class(is_type, classes) => self.classes(classes, *is_type, span, builder),
            I::Unexpanded(_) if let Some(cause) = report.own_unknown(span) => {
                self.include(item, Err(cause), builder)
            }
            _ => self.include(item, Err(report.extension(span)), builder),
        }
        self.check_packages(span);
        if let Some(name) = self.copier.take_cyclic() {
            report.error(
                Code::Definition,
                span,
                format!(
                    "applying a functor here makes a type abbreviation cyclic, in `{}`",
                    self.store.text(name)
                ),
            );
        }
    }

    fn type_group(&self, group: &TypeGroup, home: Option<ModuleId>, role: Role) -> Vec<Component> {
        let components = self
            .env
            .definer
            .define_group(group.definitions, Target::new(home, self.new_scope(), role));
        components
            .iter()
            .for_each(|&component| self.visible().add(component));
        components
    }

    fn extension(
        &self,
        extends: Fallible<Option<(Ctor, &TypeDefinition)>>,
        written: &ast::Constructor,
        builder: &mut Builder,
    ) {
        if builder.is_signature && matches!(written.arguments, Arguments::Rebind(_)) {
            self.report.error(
                Code::Unexpected,
                written.name.span,
                "a signature cannot rebind a constructor",
            );
        }
        let defined = extends.and_then(|extends| {
            self.env
                .definer
                .define_extension(builder.home, self.new_scope(), extends, written)
        });
        if let (Ok(extension), false) = (defined, builder.is_signature) {
            self.with_rules(|step| {
                if let Ok(solved) = step.solve(step.rules.new_tag(extension), written.name.span) {
                    step.emit(solved);
                }
            });
        }
        self.define(
            builder,
            Namespace::Constructor,
            &written.name,
            defined.map(Entity::Extension),
        );
    }

    fn declared_module(
        &self,
        written: &'s ast::ModuleType<'s>,
        outer: ModuleId,
        name: &Ident,
    ) -> Fallible<Entity> {
        let ModuleTypeKind::Alias(path) = written.kind else {
            let module = self.module(ModulePath::Dot(outer, name.kind));
            self.module_type(written, module)?;
            return Ok(Entity::Module(module));
        };
        let module = self.names.module(path)?;
        if !self.store.is_aliasable(module) {
            return Err(self.report.error(
                Code::Module,
                written.span,
                "a functor's parameter cannot have an alias",
            ));
        }
        Ok(Entity::Alias(module))
    }

    /// The names that `node` brings in mean the copies, which a module of their own holds for
    /// looking them up.
    fn include<T>(
        &self,
        node: &Spanned<T>,
        source: Fallible<(ModuleId, Mode)>,
        builder: &mut Builder,
    ) {
        let store = self.store;
        let copied = source.and_then(|(source, mode)| {
            let incomplete = self.names.structure(source, node.span)?.incomplete;
            if let Some(cause) = incomplete {
                self.report.consequence(cause, node.span, None);
                self.include_broken(node, cause, builder);
            }

            builder.borrowing = Some(node.span);
            let components = self
                .copier
                .included(source, builder.home, mode, self.new_scope());
            components
                .iter()
                .for_each(|&component| self.visible().add(component));
            builder.components.extend(&components);
            let holder = store.new_module(ModulePath::Anonymous, 0);
            store.finish(
                holder,
                Body::Structure(Structure::new(components, incomplete)),
            );
            Ok(holder)
        });
        if let Err(cause) = self.names.open(node, copied) {
            self.include_broken(node, cause, builder);
        }
    }

    /// What `node` brings in is not all known, and may hide some of the components so far.
    fn include_broken<T>(&self, node: &Spanned<T>, cause: CauseId, builder: &mut Builder) {
        builder.lacks(cause);
        if !self.report.is_unknown(cause) {
            return;
        }
        for &(namespace, name) in self.names.resolution.may_hide(node) {
            let hiding = Component::new(namespace, name, Entity::Broken(cause));
            builder.components.push(hiding);
        }
    }
}

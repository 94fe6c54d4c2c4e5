//! The items of structures and signatures.

use sigla_abbrev::Ctor;
use sigla_resolve::Namespace;
use sigla_syntax::Span;
use sigla_syntax::ast::{
    self, Arguments, Ident, Item, ItemKind as I, ModuleExpr, ModuleTypeKind, Representation,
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
        if let Some(cause) = self.report.exhaustion() {
            return builder.lacks(cause);
        }
        self.report.item.set(item.span);
        if !(self.is_approximate && self.approximate(item, builder)) {
            self.item_form(item, builder);
        }
        self.check_packages(item.span);
        if let Some(name) = self.copier.take_cyclic() {
            let name = self.store.text(name);
            let message =
                format!("applying a functor here makes a type abbreviation cyclic, in `{name}`");
            self.report.error(Code::Definition, item.span, message);
        }
    }

    fn item_form(&self, item: &'s Item<'s>, builder: &mut Builder) {
        let (report, home, span) = (self.report, builder.home, item.span);
        match &item.kind {
            I::Eval(value) => self.evaluate(value, span),
            I::Let(group) => self.bindings(group, span, builder),
            I::Value(declaration) => {
                let value = self.env.definer.declare_value(home, declaration);
                self.define(builder, Namespace::Value, &declaration.name, Ok(value));
            }
            I::Type(group) => self.types(group, builder),
            I::TypeSubstitution(group) => self.type_substitution(group),
            I::Exception(constructor) => self.extension(Ok(None), constructor, builder),
            I::Extend(definition) => self.extend(definition, builder),
            I::Module(name, module) => {
                let module = self.defined_module(module, home, name);
                self.define(builder, Namespace::Module, name, module);
            }
            I::ModuleDeclaration(name, written) => {
                let module = self.declared_module(written, home, name);
                self.define(builder, Namespace::Module, name, module);
            }
            I::ModuleSubstitution(name, path) => {
                let module = self.names.module(path).map(Entity::Module);
                self.define_locally(Namespace::Module, name, module);
            }
            I::ModuleType(name, written) => {
                let named = self.named_module_type(home, name.kind, *written, false);
                self.define(builder, Namespace::ModuleType, name, named);
            }
            I::ModuleTypeSubstitution(name, written) => {
                let named = self.named_module_type(home, name.kind, Some(written), true);
                self.define_locally(Namespace::ModuleType, name, named);
            }
            I::Open(module) => self.open(module, span, builder),
            I::Include(module) => self.include_module(module, builder),
            I::IncludeType(written) => {
                let source = self.model(written).map(|model| (model, Mode::Fresh));
                self.include(written, source, builder);
            }
            I::Broken(values, _) => {
                let cause = report.unparsed(span);
                builder.lacks(cause);
                for name in *values {
                    self.define(builder, Namespace::Value, name, Err(cause));
                }
            }
            I::RecursiveModules(modules) => self.recursive_modules(modules, span, builder),
            I::Class(is_type, classes) => self.classes(classes, *is_type, span, builder),
            I::Unexpanded(_) if let Some(cause) = report.own_unknown(span) => {
                self.include(item, Err(cause), builder)
            }
            _ => self.include(item, Err(report.extension(span)), builder),
        }
    }

    fn types(&self, group: &TypeGroup, builder: &mut Builder) {
        let components = self.type_group(group, Some(builder.home), Role::Named);
        if let Some(anchor) = self.anchor {
            self.anchor_types(group, &components, anchor);
        }
        builder.components.extend(components);
    }

    fn type_substitution(&self, group: &TypeGroup) {
        let components = self.type_group(group, None, Role::Substitution);
        for (component, definition) in components.iter().zip(group.definitions) {
            self.check_removable(component.entity, definition);
        }
    }

    fn extend(&self, definition: &TypeDefinition, builder: &mut Builder) {
        let owner = self
            .env
            .definer
            .extended_type(definition, builder.is_signature);
        let extends = owner.map(|owner| Some((owner, definition)));
        if let Representation::Variant(constructors) = definition.representation {
            for constructor in constructors {
                self.extension(extends, constructor, builder);
            }
        }
    }

    fn defined_module(
        &self,
        written: &'s ModuleExpr<'s>,
        outer: ModuleId,
        name: &Ident,
    ) -> Fallible<Entity> {
        let anchor = self
            .anchor
            .and_then(|anchor| self.store.submodule(anchor, name.kind));
        let home = self.module(ModulePath::Dot(outer, name.kind));
        Site { anchor, ..*self }.named_module(written, home)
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
}

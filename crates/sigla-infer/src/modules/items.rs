//! The items of structures and signatures.

use hashbrown::HashMap;
use sigla_abbrev::Ctor;
use sigla_resolve::Namespace;
use sigla_syntax::ast::{
    self, Arguments, Ident, Item, ItemKind as I, ModuleKind, ModuleTypeKind, Path, Representation, TypeDefinition,
    TypeGroup,
};
use sigla_syntax::{Span, Symbol};

use super::Site;
use super::copy::Mode;
use crate::Code;
use crate::checker::Checker;
use crate::entities::*;

/// A structure or signature so far.
pub(super) struct Builder {
    pub home: ModuleId,
    is_signature: bool,
    components: Vec<Component>,
    /// The names that may not be defined again. Values may, and so may what came from an `include`.
    defined: HashMap<(Namespace, Symbol), Span>,
    incomplete: bool,
}

impl Checker<'_> {
    pub fn type_components(&self, group: &TypeGroup, ctors: &[Option<Ctor>]) -> Vec<Component> {
        let mut components = Vec::new();
        for (index, (definition, ctor)) in group.definitions.iter().zip(ctors).enumerate() {
            components.push(Component {
                joined: index > 0,
                ..Component::new(
                    Namespace::Type,
                    definition.path.last().kind,
                    ctor.map_or(Entity::Broken, Entity::Type),
                )
            });
            if ctor.is_none() {
                components.extend(
                    member_names(definition)
                        .map(|(namespace, name)| Component::new(namespace, name.kind, Entity::Broken)),
                );
            }
        }
        components
    }
}

fn member_names(definition: &TypeDefinition) -> impl Iterator<Item = (Namespace, Ident)> {
    let (constructors, fields): (&[_], &[_]) = match definition.representation {
        Representation::Variant(constructors) => (constructors, &[]),
        Representation::Record(fields) => (&[], fields),
        _ => (&[], &[]),
    };
    constructors
        .iter()
        .map(|each| (Namespace::Constructor, each.name))
        .chain(fields.iter().map(|each| (Namespace::Field, each.name)))
}

impl<'s> Site<'_, 's> {
    /// Checks the items, and makes them the body of `home`.
    pub fn items(&self, home: ModuleId, items: &'s [Item<'s>], is_signature: bool) {
        let cx = self.cx;
        let mut builder =
            Builder { home, is_signature, components: Vec::new(), defined: HashMap::new(), incomplete: false };
        cx.scoped(|| {
            for item in items.iter().take_while(|_| !cx.units.is_interrupted() && !cx.is_exhausted()) {
                let (errors, first) = (cx.error_count(), builder.components.len());
                cx.source.borrow_mut().item = item.span;
                self.item(item, &mut builder);
                if cx.is_library() && cx.error_count() > errors {
                    self.defer_refusal(errors, &mut builder.components[first..]);
                }
            }
        });
        cx.finish(home, cx.structure_of(builder.components, builder.incomplete));
    }

    /// What a library has that is not covered is refused where it is used, and not here.
    fn defer_refusal(&self, first_error: usize, components: &mut [Component]) {
        let cx = self.cx;
        let mut diagnostics = cx.diagnostics.borrow_mut();
        let deferred: Vec<_> = diagnostics.extract_if(first_error.., |found| found.code == Code::Unsupported).collect();
        let Some(first) = deferred.into_iter().next() else { return };
        let reason = Entity::Unsupported(cx.reasons.add(first.message));
        for component in components.iter_mut().filter(|component| component.entity == Entity::Broken) {
            component.entity = reason;
            cx.bind(*component);
        }
    }

    /// Adds a component. With `span`, it is the item's own and later items may not define its name again.
    pub(super) fn add(&self, builder: &mut Builder, component: Component, span: Option<Span>) {
        let (cx, key) = (self.cx, (component.namespace, component.name));
        if !matches!(component.namespace, Namespace::Value | Namespace::Field) && component.entity != Entity::Broken {
            let earlier = if let Some(span) = span {
                builder.defined.insert(key, span)
            } else {
                builder.defined.get(&key).copied()
            };
            if let Some(earlier) = earlier.filter(|_| !component.joined || span.is_none()) {
                let message = format!("the {} `{}` is defined twice", component.namespace, cx.text(component.name));
                let diagnostic = cx.diagnostic(Code::Duplicate, span.unwrap_or(earlier), message);
                cx.report(if span.is_some() {
                    diagnostic.label(cx.file(), earlier, "first here")
                } else {
                    diagnostic.note("an `include` defines it again")
                });
            }
        }
        cx.bind(component);
        builder.components.push(component);
    }

    fn define(&self, builder: &mut Builder, namespace: Namespace, name: Ident, entity: Entity) {
        if namespace != Namespace::Module || name.kind != self.cx.arena.intern("_") {
            self.add(builder, Component::new(namespace, name.kind, entity), Some(name.span));
        }
    }

    fn item(&self, item: &'s Item<'s>, builder: &mut Builder) {
        let (cx, home, span) = (self.cx, builder.home, item.span);
        match item.kind {
            I::Eval(_) | I::Let(_) if cx.is_library() => cx.unsupported(span, "definitions in a library's interface"),
            I::Eval(value) => self.evaluate(value),
            I::Let(group) => self.bindings(group, span, builder),
            I::Value(declaration) => {
                self.define(builder, Namespace::Value, declaration.name, cx.declare_value(home, declaration))
            }
            I::Type(group) => {
                let ctors =
                    cx.define_types(group.definitions, group.recursive, Some(home), self.new_scope(), Role::Named);
                let mut names = group.definitions.iter().map(|definition| definition.path.last().span);
                for component in cx.type_components(group, &ctors) {
                    self.add(
                        builder,
                        component,
                        if component.namespace == Namespace::Type { names.next() } else { None },
                    );
                }
            }
            I::TypeSubstitution(group) => {
                let ctors = cx.define_types(group.definitions, false, None, self.new_scope(), Role::Substitution);
                cx.type_components(group, &ctors).into_iter().for_each(|component| cx.bind(component));
            }
            I::Exception(constructor) => self.extension(None, constructor, builder),
            I::Extend(definition) => {
                let (owner, Representation::Variant(constructors)) =
                    (cx.extended_type(definition, builder.is_signature), definition.representation)
                else {
                    return;
                };
                constructors.iter().for_each(|constructor| match owner {
                    Some(owner) => self.extension(Some((owner, definition)), constructor, builder),
                    None => self.define(builder, Namespace::Constructor, constructor.name, Entity::Broken),
                });
            }
            I::Module(name, module) => self.define(
                builder,
                Namespace::Module,
                name,
                self.named_module(module, self.module(ModulePath::Dot(home, name.kind))),
            ),
            I::ModuleDeclaration(name, written) => {
                self.define(builder, Namespace::Module, name, self.declared_module(written, home, name))
            }
            I::ModuleSubstitution(name, path) => cx.bind(Component::new(
                Namespace::Module,
                name.kind,
                cx.module(path).map_or(Entity::Broken, Entity::Module),
            )),
            I::ModuleType(name, written) => {
                self.define(builder, Namespace::ModuleType, name, self.named_module_type(home, name, written, false))
            }
            I::ModuleTypeSubstitution(name, written) => {
                cx.bind(Component::new(
                    Namespace::ModuleType,
                    name.kind,
                    self.named_module_type(home, name, Some(written), true),
                ));
            }
            I::Open(module) => {
                cx.has_hidden.update(|hidden| hidden || !matches!(module.kind, ModuleKind::Path(_)));
                cx.open(self.module_expr(module, None).map(|found| found.0), module.span);
            }
            I::Include(module) => {
                let found = self.module_expr(module, None);
                self.include(
                    found.map(|(module, named)| (module, if named { Mode::Strengthen } else { Mode::Move })),
                    span,
                    builder,
                );
            }
            I::IncludeType(written) => {
                self.include(self.model(written).map(|model| (model, Mode::Fresh)), span, builder)
            }
            I::Broken(values, names) => {
                cx.source.borrow_mut().doubtful.extend(names);
                cx.has_broken_items.set(true);
                builder.incomplete = true;
                values.iter().for_each(|&name| self.define(builder, Namespace::Value, name, Entity::Broken));
            }
            I::RecursiveModules(modules) => {
                cx.unsupported(span, "recursive modules");
                for module in modules {
                    if let I::Module(name, _) | I::ModuleDeclaration(name, _) = module.kind {
                        self.define(builder, Namespace::Module, name, Entity::Broken);
                    }
                }
            }
            I::Class(_, classes) => {
                cx.unsupported(span, "classes");
                classes.iter().for_each(|class| self.define(builder, Namespace::Type, class.name, Entity::Broken));
            }
            _ => cx.unsupported(span, "extension nodes"),
        }
    }

    fn extension(&self, extends: Option<(Ctor, &TypeDefinition)>, written: &ast::Constructor, builder: &mut Builder) {
        if builder.is_signature && matches!(written.arguments, Arguments::Rebind(_)) {
            self.cx.error(Code::Unexpected, written.name.span, "a signature cannot rebind a constructor");
        }
        let defined = self.cx.define_extension(builder.home, self.new_scope(), extends, written);
        if let Some((extension, true)) = defined.filter(|_| !builder.is_signature) {
            self.with_rules(|step| {
                step.solve(step.rules.new_tag(extension), written.name.span).map(|solved| step.emit(solved)).ok()
            });
        }
        self.define(
            builder,
            Namespace::Constructor,
            written.name,
            defined.map_or(Entity::Broken, |defined| Entity::Extension(defined.0)),
        );
    }

    fn declared_module(&self, written: &'s ast::ModuleType<'s>, outer: ModuleId, name: Ident) -> Entity {
        let cx = self.cx;
        let ModuleTypeKind::Alias(path) = written.kind else {
            let module = self.module(ModulePath::Dot(outer, name.kind));
            return if self.module_type(written, module) { Entity::Module(module) } else { Entity::Broken };
        };
        // A library's alias of one of its units must not read that unit yet.
        if let (Path::Name(unit), true) = (path, cx.is_library())
            && cx.scope.borrow().lookup(Namespace::Module, unit.kind).is_none()
        {
            return Entity::Alias(cx.named_unit(unit.kind));
        }
        match cx.module(path) {
            Ok(module) if cx.is_aliasable(module) => return Entity::Alias(module),
            Ok(_) => cx.error(Code::Module, written.span, "a functor's parameter cannot have an alias"),
            Err(_) => {}
        }
        Entity::Broken
    }

    fn include(&self, source: Option<(ModuleId, Mode)>, span: Span, builder: &mut Builder) {
        let cx = self.cx;
        let Some((source, mode, structure)) =
            source.and_then(|(source, mode)| Some((source, mode, cx.require_structure(source, span).ok()?)))
        else {
            builder.incomplete = true;
            return cx.open(None, span);
        };
        if structure.incomplete {
            builder.incomplete = true;
            cx.consequence(span);
        }
        cx.has_hidden.set(true);
        for component in cx.included(source, builder.home, mode, self.new_scope()) {
            self.add(builder, component, None);
        }
    }
}

//! The items that define classes and class types.

use sigla_abbrev::{Ctor, Sort, Type, Types};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{Bindings, Class, ClassDefinition};
use sigla_syntax::{Span, Symbol};
use sigla_systemf::Var;

use super::Site;
use super::class_lets::without_lets;
use super::items::Builder;
use super::step::Step;
use crate::diagnostic::Code;
use crate::errors::found::Fallible;
use crate::errors::phrases::Root;
use crate::store::{ClassKind, Component, Declared, Entity, Role, ValueDecl};
use crate::types::{Numbering, SolvedClass, Target, variable_name};

impl<'s> Site<'_, 's> {
    pub(super) fn classes(
        &self,
        definitions: &'s [ClassDefinition<'s>],
        is_type: bool,
        span: Span,
        builder: &mut Builder,
    ) {
        let outcome = match self.env.discipline.refuses_rows() {
            Some(what) => Err(self.report.unsupported(span, what)),
            None => {
                let target = Target::new(Some(builder.home), self.new_scope(), Role::Named);
                self.with_rules(|step| {
                    step.class_group(definitions, is_type, span, target, builder)
                })
            }
        };
        let Err(cause) = outcome else { return };
        let namespaces = [Namespace::Type, Namespace::ClassType, Namespace::Class];
        for definition in definitions {
            for &namespace in &namespaces[..if is_type { 2 } else { 3 }] {
                self.names
                    .define_as(&definition.name, namespace, Entity::Broken(cause));
                builder.components.push(Component::new(
                    namespace,
                    definition.name.kind,
                    Entity::Broken(cause),
                ));
            }
        }
    }

    /// The classes without the `lets` that can be taken out of them.
    fn class_bodies(
        &self,
        definitions: &'s [ClassDefinition<'s>],
        lets: &mut Vec<&'s Bindings<'s>>,
    ) -> Fallible<Vec<&'s Class<'s>>> {
        let names: Vec<Symbol> = definitions.iter().map(|each| each.name.kind).collect();
        let bodies = definitions
            .iter()
            .map(|each| without_lets(&each.class, &names, lets));
        bodies.collect::<Result<_, Span>>().map_err(|span| {
  let message = "this is evaluated before the classes are defined, so it cannot build one of their objects";
  self.report.error(Code::Class, span, message)
 })
    }

    fn add_object_types(
        &self,
        definitions: &[ClassDefinition],
        ctors: &[Ctor],
        builder: &mut Builder,
    ) {
        for (index, (definition, &ctor)) in definitions.iter().zip(ctors).enumerate() {
            let mut component =
                Component::new(Namespace::Type, definition.name.kind, Entity::Type(ctor));
            component.joined = index > 0;
            self.names.define(&definition.name, component.entity);
            self.visible().add(component);
            builder.components.push(component);
        }
    }
}

impl<'b, 's> Step<'b, 's> {
    fn class_group(
        &self,
        definitions: &'s [ClassDefinition<'s>],
        is_type: bool,
        span: Span,
        target: Target,
        builder: &mut Builder,
    ) -> Fallible<()> {
        let Step { rules, site } = *self;
        let (c, definer) = (rules.c, site.env.definer);
        let declare = |definition| definer.declare_stand_in(definition, target.scope);
        let stand_ins: Vec<Ctor> = definitions.iter().map(declare).collect();
        let mut lets = Vec::new();
        let bodies = site.class_bodies(definitions, &mut lets)?;
        let attempt = site.report.begin(span, site.is_local());
        let lets = c.all(lets.into_iter().map(|group| rules.bindings(group).0));
        let has_code = !is_type && !builder.is_signature;
        let group = rules.class_group(definitions, &bodies, &stand_ins, !has_code);
        let code = lets
            .and(group.code)
            .map(|(lets, classes)| [lets.concat(), classes].concat());
        let solved = self.check(code, Root::Classes(definitions), span, &[]);
        let (solved, scheme) = self.require_sound(attempt, solved, group.name, span)?;
        let mut classes = solved_classes(&site.store.types, definitions, &stand_ins, scheme);
        let ctors = definer.define_objects(&mut classes, target)?;
        site.add_object_types(definitions, &ctors, builder);
        if has_code {
            self.emit(solved);
        }
        let sorts = c.slice(site.store.sorts_of_params(scheme));
        let kinds: &[ClassKind] = if is_type {
            &[ClassKind::Type]
        } else {
            &[ClassKind::Implied, ClassKind::Class]
        };
        for &kind in kinds {
            for (index, (class, &var)) in classes.iter().zip(&group.vars).enumerate() {
                let code = (has_code && kind == ClassKind::Class).then_some((var, sorts));
                let component = self.class_value(class, kind, code, builder);
                builder.components.push(Component {
                    joined: index > 0,
                    ..component
                });
            }
        }
        Ok(())
    }

    /// With `code`, the variable that the group's code binds, and the sorts of the group's variables.
    fn class_value(
        &self,
        class: &SolvedClass,
        kind: ClassKind,
        code: Option<(Var, &'b [Sort])>,
        builder: &Builder,
    ) -> Component {
        let (rules, store) = (self.rules, self.site.store);
        let definition = class.definition;
        let members = store
            .class_shape(class.body)
            .map(|shape| store.class_members(&shape));
        let body = if kind == ClassKind::Class {
            class.body
        } else {
            members.unwrap_or(class.body)
        };
        let object = class.object.unwrap_or(store.predefined.unit);
        let mut numbering = Numbering::starting_at(0);
        let declared = Declared {
            kind,
            is_virtual: definition.is_virtual,
            params: &class.params,
            object,
            body,
        };
        let scheme = numbering.renumber(&store.types, store.class_declaration(&declared));
        let named = definition.params.iter().zip(&class.params);
        let variables = named
            .filter_map(|(written, &param)| {
                variable_name(store, written.name?.kind, numbering.get(param)?)
            })
            .collect();
        let id = store.new_value(
            ValueDecl {
                variables,
                ..ValueDecl::new(definition.name.kind, builder.home, scheme)
                    .at(self.site.report.file, definition.name.span)
            },
            None,
        );
        if let Some((var, sorts)) = code
            && let Ok(solved) = self.solve(
                rules.class_at_scheme(var, sorts, rules.c.slice(numbering.old), scheme),
                definition.name.span,
            )
        {
            rules.f.bind_value(id, var);
            self.emit(solved);
        }
        let namespace = if kind == ClassKind::Class {
            Namespace::Class
        } else {
            Namespace::ClassType
        };
        self.site
            .names
            .define_as(&definition.name, namespace, Entity::Value(id));
        Component::new(namespace, definition.name.kind, Entity::Value(id))
    }
}

/// Takes the scheme of a group apart.
fn solved_classes<'s>(
    types: &Types,
    definitions: &'s [ClassDefinition<'s>],
    stand_ins: &[Ctor],
    scheme: Type,
) -> Vec<SolvedClass<'s>> {
    let mut classes = Vec::new();
    for ((definition, &stand_in), &summary) in
        definitions.iter().zip(stand_ins).zip(types.args(scheme))
    {
        if let Some((&body, params)) = types.args(summary).split_first() {
            classes.push(SolvedClass {
                definition,
                stand_in,
                params: params.to_vec(),
                body,
                object: None,
            });
        }
    }
    classes
}

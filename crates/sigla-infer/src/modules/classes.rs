//! The items that define classes and class types.

use sigla_abbrev::{Ctor, Sort, Type};
use sigla_resolve::Namespace;
use sigla_syntax::ast::{
    Bindings, Class, ClassDefinition, ClassKind as C, Expr, ExprKind, Path, PatternKind, TypeExpr,
    TypeKind,
};
use sigla_syntax::visit::{Visitor, walk_expr, walk_type_expr};
use sigla_syntax::{Span, Symbol};
use sigla_systemf::Var;

use super::items::Builder;
use super::{Site, Step};
use crate::diagnostic::Code;
use crate::errors::found::{Fallible, Verdict};
use crate::errors::phrases::Root;
use crate::store::{ClassKind, Component, Declared, Entity, Role, ValueDecl};
use crate::types::{Numbering, SolvedClass, Target, variable_name};

/// Looks for what ties a `let` to the group of classes.
#[derive(Default)]
struct Ties<'t> {
    names: &'t [Symbol],
    /// The local functions that build an object of the group.
    builders: &'t [Symbol],
    builds: bool,
    names_type: bool,
    has_variable: bool,
}

impl<'s> Visitor<'s> for Ties<'_> {
    fn visit_expr(&mut self, expr: &'s Expr<'s>) {
        self.builds |= match expr.kind {
            ExprKind::New(Path::Name(name)) => self.names.contains(&name.kind),
            ExprKind::Var(Path::Name(name)) => self.builders.contains(&name.kind),
            _ => false,
        };
        walk_expr(self, expr);
    }

    fn visit_type_expr(&mut self, ty: &'s TypeExpr<'s>) {
        match ty.kind {
            TypeKind::Apply(Path::Name(name), _) | TypeKind::Class(Path::Name(name), _) => {
                self.names_type |= self.names.contains(&name.kind)
            }
            TypeKind::Var(_) => self.has_variable = true,
            _ => {}
        }
        walk_type_expr(self, ty);
    }
}

fn without_annotations<'s>(mut value: &'s Expr<'s>) -> &'s Expr<'s> {
    while let ExprKind::Annotated(inner, _) = value.kind {
        value = inner;
    }
    value
}

/// The `let`s that a class starts with are evaluated once, and so are taken out of it where they can be.
/// The error is the place of one that needs an object of the group before the group is defined.
fn without_lets<'s>(
    whole: &'s Class<'s>,
    names: &[Symbol],
    lets: &mut Vec<&'s Bindings<'s>>,
) -> Result<&'s Class<'s>, Span> {
    let (mut class, mut kept) = (whole, None);
    let mut builders = Vec::new();
    while let C::Let(group, body) = class.kind {
        for binding in group.bindings {
            let mut ties = Ties {
                names,
                builders: &builders,
                ..Ties::default()
            };
            ties.visit_pattern(&binding.pattern);
            ties.visit_expr(&binding.value);
            let value = without_annotations(&binding.value).kind;
            // A variable in the type of what is computed once cannot be a parameter of the class.
            if ties.builds
                || ties.names_type
                || ties.has_variable && !matches!(value, ExprKind::Apply(..))
            {
                kept.get_or_insert(class);
            }
            match (value, binding.pattern.kind) {
                _ if !ties.builds => {}
                (
                    ExprKind::Fun(..) | ExprKind::Function(_) | ExprKind::Lazy(_),
                    PatternKind::Var(name),
                ) => builders.push(name.kind),
                (ExprKind::Fun(..) | ExprKind::Function(_) | ExprKind::Lazy(_), _) => {}
                _ => return Err(binding.value.span),
            }
        }
        if kept.is_none() {
            lets.push(group);
        }
        class = body;
    }
    Ok(kept.unwrap_or(class))
}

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
        let (rules, site) = (self.rules, self.site);
        let (c, types) = (rules.c, &site.store.types);

        let stand_ins: Vec<Ctor> = definitions
            .iter()
            .map(|definition| site.env.definer.declare_stand_in(definition, target.scope))
            .collect();
        let names: Vec<Symbol> = definitions
            .iter()
            .map(|definition| definition.name.kind)
            .collect();
        let mut lets = Vec::new();
        let bodies: Result<Vec<_>, Span> = definitions
            .iter()
            .map(|definition| without_lets(&definition.class, &names, &mut lets))
            .collect();
        let bodies = bodies.map_err(|span| site.report.error(Code::Class, span, "this is evaluated before the classes are defined, so it cannot build one of their objects"))?;
        let attempt = site.report.begin(span, site.is_local());
        let lets = c.all(lets.into_iter().map(|group| rules.bindings(group).0));
        let has_code = !is_type && !builder.is_signature;
        let group = rules.class_group(definitions, &bodies, &stand_ins, !has_code);
        let solved = self.check(
            lets.and(group.code)
                .map(|(lets, classes)| [lets.concat(), classes].concat()),
            Root::Classes(definitions),
            span,
            &[],
        );
        let (solved, scheme) = match (
            site.report.settle(attempt, solved.is_some()),
            solved,
            c.scheme(group.name),
        ) {
            (Verdict::Sound, Some(solved), Some(scheme)) => (
                solved,
                site.solver.resolve(scheme, sigla_constraint::Purpose::Show),
            ),
            (Verdict::Partial(cause) | Verdict::Failed(cause), ..) => return Err(cause),
            _ => return Err(site.report.already_reported(span)),
        };
        let solved_class =
            |((definition, &stand_in), &summary): ((&'s ClassDefinition<'s>, &Ctor), &Type)| {
                let (&body, params) = types.args(summary).split_first()?;
                Some(SolvedClass {
                    definition,
                    stand_in,
                    params: params.to_vec(),
                    body,
                    object: None,
                })
            };
        let mut classes: Vec<_> = definitions
            .iter()
            .zip(&stand_ins)
            .zip(types.args(scheme))
            .filter_map(solved_class)
            .collect();
        let ctors = site.env.definer.define_objects(&mut classes, target)?;
        for (index, (definition, ctor)) in definitions.iter().zip(ctors).enumerate() {
            let component = Component {
                joined: index > 0,
                ..Component::new(Namespace::Type, definition.name.kind, Entity::Type(ctor))
            };
            site.names.define(&definition.name, component.entity);
            site.visible().add(component);
            builder.components.push(component);
        }
        if has_code {
            self.emit(solved);
        }
        let sorts = c.slice(
            types
                .params_of(scheme)
                .into_iter()
                .map(|param| param.map_or(Sort::TYPE, |param| types.sort(param))),
        );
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

//! Classes and objects. The shape of a class is that of its instance variables, which `inherit`
//! brings into scope.

use sigla_syntax::ast::{
    Class, ClassBody, ClassDefinition, ClassKind as C, Expr, ExprKind, Ident, Member, MemberBody,
    TypeExpr, TypeKind,
};

use super::Pass;
use super::items::Exports;
use crate::doubt::Doubt;
use crate::{ModuleShape, Namespace};

impl Pass<'_> {
    /// A class also defines a class type and a type of its name, and a class type a type.
    pub(super) fn classes<'s>(
        &mut self,
        is_type: bool,
        classes: &'s [ClassDefinition<'s>],
        exports: &mut Exports,
    ) {
        let namespaces: &[Namespace] = if is_type {
            &[Namespace::Type, Namespace::ClassType]
        } else {
            &[Namespace::Type, Namespace::ClassType, Namespace::Class]
        };
        let mut bindings = Vec::new();
        for definition in classes {
            bindings.extend(
                namespaces
                    .iter()
                    .map(|&namespace| self.define(namespace, &definition.name)),
            );
        }
        for (definition, bindings) in classes.iter().zip(bindings.chunks(namespaces.len())) {
            let is_described = is_type || self.in_signature;
            let shape = self.class(
                &definition.class,
                if is_described {
                    Namespace::ClassType
                } else {
                    Namespace::Class
                },
            );
            bindings
                .iter()
                .for_each(|&id| self.remember_shape(id, &shape));
            self.add_member(
                exports,
                Namespace::Type,
                definition.name,
                ModuleShape::unknown(),
            );
            for &namespace in &namespaces[1..] {
                exports.add(self.member_here(namespace, definition.name, shape.clone()));
            }
        }
    }

    /// `namespace` is that of the classes or of the class types, whichever this is.
    fn class<'s>(&mut self, class: &'s Class<'s>, namespace: Namespace) -> ModuleShape {
        self.scoped(|this| match class.kind {
            C::Path(path, args) => {
                args.iter().for_each(|arg| this.type_expr(arg));
                let id = this.path(namespace, path);
                this.shape_of(id)
            }
            C::Object(body) => this.class_body(body, namespace),
            C::Fun(param, body) => {
                this.param(param);
                this.class(body, namespace)
            }
            C::Arrow(_, param, result) => {
                this.type_expr(param);
                this.class(result, Namespace::ClassType)
            }
            C::Apply(function, args) => {
                this.exprs(args.iter().map(|(_, arg)| arg));
                this.class(function, namespace)
            }
            C::Let(group, body) => {
                this.bindings(group);
                this.class(body, namespace)
            }
            C::Open(path, body) => {
                let shape = this.module_path(path);
                this.open(class, shape);
                this.class(body, namespace)
            }
            C::Annotated(inner, ty) => {
                this.class(inner, namespace);
                this.class(ty, Namespace::ClassType)
            }
            _ => ModuleShape::unknown(),
        })
    }

    /// Initial values and parents see nothing of the object. A method sees self, and the variables
    /// before it.
    pub(super) fn class_body<'s>(
        &mut self,
        body: &'s ClassBody<'s>,
        namespace: Namespace,
    ) -> ModuleShape {
        let mut parents = Vec::new();
        let mut values = Vec::<Ident>::new();
        let mut methods = Vec::<Ident>::new();
        for member in body.members {
            match member.kind {
                Member::Inherit(parent, _) => parents.push(self.class(parent, namespace)),
                Member::Value(name, _, MemberBody::Defined(value)) => {
                    values.push(name);
                    self.exprs([value]);
                }
                Member::Method(name, _, MemberBody::Defined(_)) => methods.push(name),
                _ => {}
            }
        }
        self.check_distinct("method", methods);
        self.check_distinct("instance variable", values);
        self.scoped(|this| this.members(body, parents))
    }

    fn members<'s>(&mut self, body: &'s ClassBody<'s>, parents: Vec<ModuleShape>) -> ModuleShape {
        let mut variables = Vec::new();
        let mut doubt = Doubt::default();
        let mut parents = parents.into_iter();
        if let Some(this) = &body.this {
            self.bind_pattern(this);
        }
        for member in body.members {
            match &member.kind {
                Member::Inherit(parent, name) => {
                    let shape = parents.next().unwrap_or_else(ModuleShape::unknown);
                    match shape.as_structure() {
                        Some(inherited) => {
                            variables.extend(inherited.members.iter().cloned());
                            doubt.any |= inherited.doubt.any;
                        }
                        None => doubt.any = true,
                    }
                    self.open(parent, shape);
                    if let Some(name) = name {
                        self.define(Namespace::Value, name);
                    }
                }
                Member::Value(name, _, given) => {
                    if let MemberBody::Declared(ty) | MemberBody::Virtual(ty) = given {
                        self.type_expr(ty);
                    }
                    self.define(Namespace::Value, name);
                    variables.push(self.member_here(
                        Namespace::Value,
                        *name,
                        ModuleShape::unknown(),
                    ));
                }
                Member::Method(_, _, MemberBody::Defined(value)) => self.method(value),
                Member::Method(_, _, MemberBody::Declared(ty) | MemberBody::Virtual(ty)) => {
                    self.type_expr(ty)
                }
                Member::Constraint(sides) => sides.iter().for_each(|side| self.type_expr(side)),
                Member::Initializer(value) => self.exprs([*value]),
                _ => {}
            }
        }
        ModuleShape::structure(variables, doubt)
    }

    /// In `method m : type a. t = e`, the `a` of `t` is in scope in `e` too.
    fn method<'s>(&mut self, value: &'s Expr<'s>) {
        let ExprKind::Annotated(
            inner,
            ty @ TypeExpr {
                kind: TypeKind::ForallAbstract(names, _),
                ..
            },
        ) = value.kind
        else {
            return self.exprs([value]);
        };
        self.type_expr(ty);
        self.scoped(|this| {
            this.bind_again(names);
            this.exprs([inner]);
        });
    }
}

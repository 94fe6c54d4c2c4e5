//! Type expressions and definitions. Type variables are not names in this sense: inference gives
//! them their scope.

use sigla_syntax::ast::{
    Arguments, Constructor, FieldDefinition, Ident, Representation, TypeDefinition, TypeExpr,
    TypeGroup, TypeKind as T,
};
use sigla_syntax::visit::{walk_constructor, walk_type_definition, walk_type_expr};

use super::Pass;
use super::items::Exports;
use crate::shape::Key;
use crate::{ModuleShape, Namespace, deep};

impl Pass<'_> {
    pub(super) fn type_expr<'s>(&mut self, ty: &'s TypeExpr<'s>) {
        match ty.kind {
            T::Apply(path, args) | T::Class(path, args) => {
                for arg in args {
                    deep(|| self.type_expr(arg));
                }
                self.path(Namespace::Type, path);
            }
            T::ForallAbstract(names, body) => self.scoped(|this| {
                for name in names {
                    this.define(Namespace::Type, name);
                }
                this.type_expr(body);
            }),
            _ => walk_type_expr(self, ty),
        }
    }

    /// Brings back into scope the types that these names have defined.
    pub(super) fn bind_again(&mut self, names: &[Ident]) {
        for name in names {
            if let Some(id) = self.out.defined(name) {
                self.scopes.bind(
                    Key {
                        namespace: Namespace::Type,
                        name: name.kind,
                    },
                    id,
                );
            }
        }
    }

    pub(super) fn type_group<'s>(&mut self, group: &'s TypeGroup<'s>, exports: &mut Exports) {
        let names = group
            .definitions
            .iter()
            .map(|definition| definition.path.name());
        if group.definitions.len() > 1 {
            self.check_distinct("type", names.clone().copied());
        }
        if !group.recursive {
            group
                .definitions
                .iter()
                .for_each(|definition| self.type_definition(definition));
        }
        let start = group
            .definitions
            .first()
            .map_or(0, |first| first.span.start());
        for name in names {
            self.define(Namespace::Type, name);
            self.claim(exports, Namespace::Type, *name, start);
            exports.add(self.member_here(Namespace::Type, *name, ModuleShape::unknown()));
        }
        for definition in group.definitions {
            if group.recursive {
                self.type_definition(definition);
            }
            self.representation(definition, exports);
        }
    }

    /// The types that a definition mentions.
    pub(super) fn type_definition<'s>(&mut self, definition: &'s TypeDefinition<'s>) {
        if definition.params.len() > 1 {
            self.check_distinct(
                "type parameter",
                definition.params.iter().filter_map(|param| param.name),
            );
        }
        walk_type_definition(self, definition);
        if let Representation::Variant(constructors) = definition.representation {
            constructors
                .iter()
                .for_each(|constructor| self.inline_record(constructor));
        }
    }

    /// The types that an exception mentions.
    pub(super) fn constructor<'s>(&mut self, constructor: &'s Constructor<'s>) {
        walk_constructor(self, constructor);
        self.inline_record(constructor);
    }

    /// The fields of an inline record are never in scope: its constructor's type tells them.
    fn inline_record(&mut self, constructor: &Constructor) {
        if let Arguments::Record(fields) = constructor.arguments {
            self.distinct_fields(fields);
        }
    }

    fn distinct_fields(&mut self, fields: &[FieldDefinition]) {
        self.check_distinct("field", fields.iter().map(|field| field.name));
    }

    fn representation(&mut self, definition: &TypeDefinition, exports: &mut Exports) {
        let mut define = |this: &mut Self, namespace, name: &Ident| {
            this.define(namespace, name);
            let mut member = this.member_here(namespace, *name, ModuleShape::unknown());
            member.owner = Some(definition.path.last().kind);
            exports.add(member);
        };
        match definition.representation {
            Representation::Variant(constructors) => {
                self.check_distinct(
                    "constructor",
                    constructors.iter().map(|constructor| constructor.name),
                );
                for constructor in constructors {
                    define(self, Namespace::Constructor, &constructor.name);
                }
            }
            Representation::Record(fields) => {
                self.distinct_fields(fields);
                for field in fields {
                    define(self, Namespace::Field, &field.name);
                }
            }
            _ => {}
        }
    }
}

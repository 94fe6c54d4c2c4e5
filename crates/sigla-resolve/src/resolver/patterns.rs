//! Patterns. Their variables are collected first, and come into scope when the enclosing phrase
//! says.

use hashbrown::{HashMap, HashSet};
use sigla_syntax::Span;
use sigla_syntax::ast::{Ident, Pattern, PatternKind as P, TypeExpr, TypeKind};
use smallvec::SmallVec;

use super::Pass;
use crate::doubt::Doubt;
use crate::resolution::{Role, Site};
use crate::shape::Key;
use crate::{BindingId, Error, ErrorKind, ModuleShape, Namespace, deep};

/// A name that a pattern binds: a value, an unpacked module, or an existential type.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub key: Key,
    pub span: Span,
    pub binding: BindingId,
}

#[derive(Default)]
pub(super) struct Variables {
    pub all: SmallVec<[Variable; 4]>,
    /// Those of earlier alternatives, which the later ones bind again.
    shared: Option<HashMap<Key, BindingId>>,
}

impl Pass<'_> {
    #[inline]
    pub(super) fn bind_pattern<'s>(&mut self, pattern: &'s Pattern<'s>) {
        let mut variables = Variables::default();
        self.pattern(pattern, &mut variables);
        self.bring_into_scope(&variables);
    }

    pub(super) fn bring_into_scope(&mut self, variables: &Variables) {
        if variables.all.len() > 1 {
            let terms = variables
                .all
                .iter()
                .filter(|variable| variable.key.namespace != Namespace::Type);
            self.check_distinct(
                "variable",
                terms.map(|variable| Ident::new(variable.key.name, variable.span)),
            );
        }
        for variable in &variables.all {
            self.scopes.bind(variable.key, variable.binding);
        }
    }

    pub(super) fn pattern<'s>(&mut self, pattern: &'s Pattern<'s>, variables: &mut Variables) {
        match &pattern.kind {
            P::Var(name) => {
                self.variable(Namespace::Value, name, variables);
            }
            P::Alias(inner, name) => {
                self.patterns([*inner], variables);
                self.variable(Namespace::Value, name, variables);
            }
            P::Tuple(parts) | P::Array(parts) => self.patterns(*parts, variables),
            P::List(elements) => {
                self.list(elements);
                self.patterns(*elements, variables);
            }
            P::Construct(path, argument) => {
                self.path(Namespace::Constructor, path);
                self.patterns(*argument, variables);
            }
            P::Variant(_, argument) => self.patterns(*argument, variables),
            P::Lazy(inner) | P::Exception(inner) => self.patterns([*inner], variables),
            P::Record(fields) => {
                self.fields(fields);
                self.patterns(fields.iter().map(|(_, inner)| inner), variables);
            }
            P::Or(alternatives) => self.alternatives(alternatives, variables),
            P::Annotated(
                Pattern {
                    kind: P::Unpack(name),
                    ..
                },
                TypeExpr {
                    kind: TypeKind::Package(signature),
                    ..
                },
            ) => {
                let shape = self.module_type(signature);
                self.unpacked(name, shape, variables);
            }
            P::Unpack(name) => self.unpacked(name, ModuleShape::unknown(), variables),
            P::Annotated(inner, ty) => {
                self.patterns([*inner], variables);
                self.type_expr(ty);
            }
            P::Existential(names, inner) => self.scoped(|this| {
                for name in *names {
                    let variable = this.variable(Namespace::Type, name, variables);
                    this.scopes.bind(variable.key, variable.binding);
                }
                this.pattern(inner, variables);
            }),
            P::Type(path) => {
                self.path(Namespace::Type, path);
            }
            P::Open(path, inner) => self.scoped(|this| {
                let shape = this.module_path(path);
                this.open(pattern, shape);
                this.pattern(inner, variables);
            }),
            // It may bind any variable.
            P::Extension => {
                let shape = ModuleShape::structure(Vec::new(), Doubt::of_rewriter());
                self.open(pattern, shape);
            }
            _ => {}
        }
    }

    fn patterns<'s>(
        &mut self,
        patterns: impl IntoIterator<Item = &'s Pattern<'s>>,
        variables: &mut Variables,
    ) {
        for pattern in patterns {
            deep(|| self.pattern(pattern, variables));
        }
    }

    #[inline]
    fn variable(
        &mut self,
        namespace: Namespace,
        name: &Ident,
        variables: &mut Variables,
    ) -> Variable {
        let key = Key {
            namespace,
            name: name.kind,
        };
        let binding = match variables
            .shared
            .as_ref()
            .and_then(|shared| shared.get(&key))
        {
            Some(&earlier) => {
                self.out
                    .sites
                    .insert(Site::new(name, Role::Definition), earlier);
                earlier
            }
            None => self.declare(namespace, name),
        };
        let variable = Variable {
            key,
            span: name.span,
            binding,
        };
        variables.all.push(variable);
        variable
    }

    fn unpacked(&mut self, name: &Ident, shape: ModuleShape, variables: &mut Variables) {
        if name.kind != self.anonymous {
            let variable = self.variable(Namespace::Module, name, variables);
            self.remember_shape(variable.binding, &shape);
        }
    }

    /// Every alternative must bind the variables of the first. One that only a later one binds is
    /// in scope too.
    fn alternatives<'s>(&mut self, alternatives: &'s [Pattern<'s>], variables: &mut Variables) {
        let [first, others @ ..] = alternatives else {
            return;
        };
        let start = variables.all.len();
        self.patterns([first], variables);
        let mut expected: Vec<Variable> = variables.all.drain(start..).collect();
        for alternative in others {
            variables
                .shared
                .get_or_insert_default()
                .extend(expected.iter().map(|each| (each.key, each.binding)));
            self.patterns([alternative], variables);
            let own: Vec<Variable> = variables.all.drain(start..).collect();
            let lacking = only_in(&expected, &own);
            let extra = only_in(&own, &expected);
            if let Some(variable) = lacking.first() {
                self.not_in_every_alternative(variable, alternative.span);
            } else if let Some(variable) = extra.first() {
                self.not_in_every_alternative(variable, first.span);
            } else if own.len() > expected.len() {
                let message = "a variable appears twice in this alternative";
                self.out
                    .errors
                    .push(Error::new(ErrorKind::Duplicate, alternative.span, message));
            }
            expected.extend(extra);
        }
        variables.all.extend(expected);
    }

    fn not_in_every_alternative(&mut self, variable: &Variable, span: Span) {
        let message = format!(
            "`{}` is bound by another alternative, but not by this one",
            self.text(variable.key.name)
        );
        self.out
            .errors
            .push(Error::new(ErrorKind::Alternatives, span, message));
    }
}

fn only_in(these: &[Variable], those: &[Variable]) -> Vec<Variable> {
    let known: HashSet<Key> = those.iter().map(|variable| variable.key).collect();
    these
        .iter()
        .filter(|variable| !known.contains(&variable.key))
        .copied()
        .collect()
}

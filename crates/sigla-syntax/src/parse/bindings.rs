//! `let` and `fun`, with their parameters and annotations.

use super::attributes::{INNER, Loose, TRAILING};
use super::patterns::starts_simple_pattern;
use super::{List, Parse, Parser};
use crate::Span;
use crate::ast::{
    Binding, Bindings, Expr, ExprKind as E, Ident, Label, Owner, Param, Pattern, PatternKind as P,
    TypeExpr, TypeKind,
};
use crate::lex::{Kind, Kind::*, Token};

/// The types after `:` and after `:>`.
pub(super) type Annotation<'s> = (Option<&'s TypeExpr<'s>>, Option<&'s TypeExpr<'s>>);

#[derive(Clone, Copy)]
enum Parameter<'s> {
    Value(&'s Param<'s>),
    Type(&'s Ident),
}

pub(super) fn starts_parameter(kind: Kind) -> bool {
    starts_simple_pattern(kind) || matches!(kind, Kind::Label | OptionalLabel | Tilde | Question)
}

impl<'s> Parser<'s, '_> {
    #[inline]
    pub(super) fn annotation(&mut self) -> Parse<Annotation<'s>> {
        Ok((
            self.after(Colon, Self::poly_type)?,
            self.after(ColonGreater, Self::type_expr)?,
        ))
    }

    #[inline]
    pub(super) fn annotate(&self, value: Expr<'s>, annotation: Annotation<'s>) -> Expr<'s> {
        match annotation {
            (None, None) => value,
            (Some(ty), None) => {
                Expr::new(E::Annotated(self.alloc(value), ty), value.span.to(ty.span))
            }
            (from, Some(to)) => Expr::new(
                E::Coerce(self.alloc(value), from, to),
                value.span.to(to.span),
            ),
        }
    }

    pub(super) fn annotation_after(&mut self, value: Expr<'s>) -> Parse<Expr<'s>> {
        self.annotation()
            .map(|annotation| self.annotate(value, annotation))
    }

    /// Every form of `let ... in e` but binding operators.
    #[inline(never)]
    pub(super) fn let_in(&mut self) -> Parse<E<'s>> {
        let start = self.bump().span;
        let body = |p: &mut Self| p.close(In, start).and_then(|()| p.boxed(Self::sequence));
        let keyword = self.peek();
        if self.eat(Type) {
            return Ok(E::LetType(self.boxed(Self::type_group)?, body(self)?));
        }
        if !matches!(keyword, Module | Open | Exception) {
            return Ok(E::Let(self.bindings()?, body(self)?));
        }
        self.bump();
        if keyword == Open {
            self.eat(Bang);
        }
        let leading = self.loose(INNER)?;
        let kind = match keyword {
            Module => E::LetModule(
                self.boxed(Self::module_name)?,
                self.boxed(Self::module_binding)?,
                body(self)?,
            ),
            Open => E::Open(self.boxed(Self::module_expr)?, body(self)?),
            _ => E::LetException(self.boxed(Self::constructor)?, body(self)?),
        };
        self.attach(leading, Owner::Expr, self.since(start));
        Ok(kind)
    }

    #[inline(never)]
    pub(super) fn let_operator(&mut self) -> Parse<E<'s>> {
        let start = self.here();
        let mut bindings = List::new();
        while bindings.is_empty() || self.peek() == AndOperator {
            let operator = self.bump();
            let punned = self.peek() == Lower && matches!(self.ahead(1), In | AndOperator);
            let name = Ident::new(self.token(0).symbol, self.here());
            let pun = |p: &mut Self| Binding {
                pattern: Pattern::new(P::Var(p.bump()), name.span),
                value: p.pun(name),
            };
            bindings.push((operator, if punned { pun(self) } else { self.binding()? }));
        }
        self.close(In, start)?;
        Ok(E::LetOperator(
            self.slice(&bindings),
            self.boxed(Self::sequence)?,
        ))
    }

    #[inline(never)]
    pub(super) fn bindings(&mut self) -> Parse<&'s Bindings<'s>> {
        let may_pun = self.tokens[self.at - 1].is_extended;
        let leading = self.loose(INNER)?;
        let recursive = self.eat(Rec);
        let first = self.attributed_binding(leading, may_pun)?;
        let bindings = self.continued(first, And, |p| {
            let leading = p.loose(INNER)?;
            p.attributed_binding(leading, may_pun)
        })?;
        Ok(self.alloc(Bindings {
            recursive,
            bindings,
        }))
    }

    #[cold]
    fn punned_binding(&mut self) -> Binding<'s> {
        let name = self.bump();
        Binding {
            pattern: self.node(name.span, P::Var(name)),
            value: self.pun(name),
        }
    }

    /// With `may_pun`, a name alone stands for `x = x`, as in `let%bind x in`.
    #[inline(always)]
    fn attributed_binding(&mut self, leading: Loose<'s>, may_pun: bool) -> Parse<Binding<'s>> {
        let binding = if may_pun && self.peek() == Lower && matches!(self.ahead(1), In | And) {
            self.punned_binding()
        } else {
            self.binding()?
        };
        self.attach(leading, Owner::Binding, binding.pattern.span);
        self.attributes_after(TRAILING, Owner::Binding, binding.pattern.span)?;
        Ok(binding)
    }

    fn binding(&mut self) -> Parse<Binding<'s>> {
        let named = self.peek() == Lower || self.operator_name_at(0);
        let (mut pattern, is_simple) = self.binding_pattern()?;
        let is_name = named && matches!(pattern.kind, P::Var(_)) && is_simple;
        if is_name && (starts_parameter(self.peek()) || self.peek() == ColonGreater) {
            return Ok(Binding {
                pattern,
                value: self.function_body(Equal)?,
            });
        }
        if !is_simple && self.peek() == Colon {
            let message = "this pattern needs parentheses before it can have an annotation";
            return self.refuse(pattern.span, message);
        }
        let (ty, coerced) = if is_name {
            self.binding_annotation()?
        } else {
            (self.after(Colon, Self::type_expr)?, None)
        };
        if let (Some(ty), None) = (ty, coerced) {
            pattern = self.node(pattern.span, P::Annotated(self.alloc(pattern), ty));
        }
        self.expect(Equal)?;
        let value = self.sequence()?;
        Ok(Binding {
            pattern,
            value: if coerced.is_some() {
                self.annotate(value, (ty, coerced))
            } else {
                value
            },
        })
    }

    /// The annotation of a name without parameters.
    fn binding_annotation(&mut self) -> Parse<Annotation<'s>> {
        Ok((
            self.after(Colon, Self::binding_type)?,
            self.after(ColonGreater, Self::type_expr)?,
        ))
    }

    fn binding_type(&mut self) -> Parse<TypeExpr<'s>> {
        let start = self.here();
        if !self.eat(Type) {
            return self.poly_type();
        }
        let names = self.many(|kind| kind == Lower, |p| Ok(p.bump()))?;
        if names.is_empty() {
            return self.expected("a name");
        }
        self.expect(Dot)?;
        let first = self.at;
        let body = self.boxed(Self::type_expr)?;
        let is_taken = |pair: &&[Token]| {
            pair[0].kind == Quote && names.iter().any(|name| name.kind == pair[1].symbol)
        };
        if let Some(pair) = self.tokens[first..self.at].windows(2).find(is_taken) {
            let span = pair[0].span.to(pair[1].span);
            return self.refuse(
                span,
                "this variable has the name of a type that is bound here",
            );
        }
        Ok(self.node(start, TypeKind::ForallAbstract(names, body)))
    }

    #[inline(never)]
    pub(super) fn lambda(&mut self) -> Parse<Expr<'s>> {
        let start = self.bump().span;
        let leading = self.loose(INNER)?;
        if !starts_parameter(self.peek()) {
            return self.expected("a parameter");
        }
        let function = self.function_body(Arrow)?;
        self.attach(leading, Owner::Expr, self.since(start));
        Ok(self.node(start, function.kind))
    }

    /// Parameters, perhaps a result type, `separator`, and a body, as nested functions.
    pub(super) fn function_body(&mut self, separator: Kind) -> Parse<Expr<'s>> {
        let mut parameters = List::<(Span, Parameter)>::new();
        while starts_parameter(self.peek()) {
            let start = self.here();
            if self.peek() == LParen && self.ahead(1) == Type {
                parameters.extend(
                    self.abstract_types()?
                        .iter()
                        .map(|name| (start, Parameter::Type(name))),
                );
            } else {
                parameters.push((start, Parameter::Value(self.boxed(Self::parameter)?)));
            }
        }
        let annotation = match separator {
            Arrow => (self.after(Colon, Self::applied_type)?, None),
            _ if parameters.is_empty() => self.binding_annotation()?,
            _ => self.annotation()?,
        };
        self.expect(separator)?;
        let body = self.sequence()?;
        Ok(parameters.iter().rfold(
            self.annotate(body, annotation),
            |body, &(start, parameter)| match parameter {
                Parameter::Value(param) => self.node(start, E::Fun(param, self.alloc(body))),
                Parameter::Type(name) => self.node(start, E::NewType(name, self.alloc(body))),
            },
        ))
    }

    /// `(type a b)`
    pub(super) fn abstract_types(&mut self) -> Parse<&'s [Ident]> {
        let start = self.bump().span;
        self.bump();
        if self.peek() != Lower {
            return self.expected("a name");
        }
        let names = self.many(|kind| kind == Lower, |p| Ok(p.bump()))?;
        self.close(RParen, start).map(|()| names)
    }

    pub(super) fn parameter(&mut self) -> Parse<Param<'s>> {
        let kind = self.peek();
        if starts_simple_pattern(kind) {
            return Ok(Param {
                label: Label::None,
                pattern: self.simple_pattern()?,
                default: None,
            });
        }
        let first = self.bump();
        let punned = matches!(kind, Tilde | Question);
        let label = if matches!(kind, Tilde | Kind::Label) {
            Label::Named
        } else {
            Label::Optional
        };
        if kind == OptionalLabel && !matches!(self.peek(), Lower | Underscore | LParen) {
            return self.expected("a name, `_`, or a pattern in parentheses");
        }
        if kind == Kind::Label || kind == OptionalLabel && self.peek() != LParen {
            return Ok(Param {
                label: label(first.kind),
                pattern: self.simple_pattern()?,
                default: None,
            });
        }
        let start = self.here();
        let bracketed = self.eat(LParen);
        let name = if punned { self.expect(Lower)? } else { first };
        let mut pattern = if punned {
            Pattern::new(P::Var(name), name.span)
        } else {
            self.pattern()?
        };
        let mut default = None;
        if bracketed {
            pattern = self.annotated_pattern(pattern)?;
            default = if kind == Tilde {
                None
            } else {
                self.after(Equal, Self::sequence)?
            };
            self.close(RParen, start)?;
        }
        Ok(Param {
            label: label(name.kind),
            pattern,
            default,
        })
    }
}

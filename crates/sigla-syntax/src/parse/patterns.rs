//! Patterns.

use super::attributes::INNER;
use super::names::is_number;
use super::{Parse, Parser};
use crate::Span;
use crate::ast::{Owner, Path, Pattern, PatternKind as P};
use crate::lex::{Kind, Kind::*};

const ALIAS: u8 = 0;
const OR: u8 = 1;
const TUPLE: u8 = 2;
const ATTRIBUTE: u8 = 3;
const CONS: u8 = 4;
const APPLIED: u8 = 5;

#[inline]
pub(super) fn starts_simple_pattern(kind: Kind) -> bool {
    matches!(
        kind,
        Lower
            | Upper
            | Underscore
            | Literal(_)
            | LParen
            | LBracket
            | LArray
            | LBrace
            | True
            | False
    ) || matches!(kind, Minus | Plus | Backquote | Hash | Extension)
}

impl<'s> Parser<'s, '_> {
    pub(super) fn pattern(&mut self) -> Parse<Pattern<'s>> {
        self.pattern_above(ALIAS)
    }

    fn pattern_above(&mut self, least: u8) -> Parse<Pattern<'s>> {
        self.nested(|p| {
            let start = p.here();
            let mut left = p.applied_pattern()?;
            loop {
                let kind = match p.peek() {
                    As if least == ALIAS => {
                        p.bump();
                        P::Alias(p.alloc(left), p.value_name()?)
                    }
                    INNER if least <= ATTRIBUTE => {
                        p.attributes_after(INNER, Owner::Pattern, left.span)?;
                        continue;
                    }
                    Bar if least <= OR => {
                        P::Or(p.continued(left, Bar, |p| p.pattern_above(TUPLE))?)
                    }
                    Comma if least <= TUPLE => {
                        P::Tuple(p.continued(left, Comma, |p| p.pattern_above(ATTRIBUTE))?)
                    }
                    Cons if least <= CONS => {
                        let cons = Path::Name(p.bump());
                        let tail = p.pattern_above(CONS)?;
                        P::Construct(
                            p.alloc(cons),
                            Some(p.alloc(p.node(start, P::Tuple(p.slice(&[left, tail]))))),
                        )
                    }
                    _ => return Ok(left),
                };
                left = p.node(start, kind);
            }
        })
    }

    fn applied_pattern(&mut self) -> Parse<Pattern<'s>> {
        let start = self.here();
        let argument = |p: &mut Self| p.boxed(|p| p.pattern_above(APPLIED));
        let mut leading: &[_] = &[];
        let kind = if self.eat(Lazy) {
            leading = self.loose(INNER)?;
            P::Lazy(self.boxed(Self::simple_pattern)?)
        } else if self.eat(Exception) {
            leading = self.loose(INNER)?;
            P::Exception(argument(self)?)
        } else {
            let bare = self.peek() != LParen || self.ahead(1) == Cons;
            let head = self.simple_pattern()?;
            match head.kind {
                _ if !bare || !starts_simple_pattern(self.peek()) && self.peek() != Lazy => {
                    return Ok(head);
                }
                P::Construct(path, None) if (self.peek(), self.ahead(1)) == (LParen, Type) => {
                    let existential =
                        P::Existential(self.abstract_types()?, self.boxed(Self::simple_pattern)?);
                    P::Construct(path, Some(self.alloc(self.node(start, existential))))
                }
                P::Construct(path, None) => P::Construct(path, Some(argument(self)?)),
                P::Variant(tag, None) => P::Variant(tag, Some(argument(self)?)),
                _ => return Ok(head),
            }
        };
        self.attach(leading, Owner::Pattern, self.since(start));
        Ok(self.node(start, kind))
    }

    pub(super) fn simple_pattern(&mut self) -> Parse<Pattern<'s>> {
        let start = self.here();
        let kind = match self.peek() {
            Lower => P::Var(self.bump()),
            Upper => self.qualified_pattern()?,
            Literal(_) | Minus | Plus => {
                let low = self.signed_literal()?;
                if self.eat(DotDot) {
                    P::Range(self.boxed(|p| Ok([low, p.signed_literal()?]))?)
                } else {
                    P::Literal(low)
                }
            }
            _ if self.operator_name_at(0) => P::Var(self.value_name()?),
            _ if let Some(name) = self.constructor_name() => {
                P::Construct(self.alloc(Path::Name(name)), None)
            }
            kind if starts_simple_pattern(kind) => {
                self.bump();
                self.bracketed_pattern(kind, start)?
            }
            _ => return self.expected("a pattern"),
        };
        Ok(self.node(start, kind))
    }

    fn signed_literal(&mut self) -> Parse<crate::ast::Literal<'s>> {
        let negative = self.eat(Minus);
        if (negative || self.eat(Plus)) && !is_number(self.peek()) {
            return self.expected("a number");
        }
        self.literal(negative)
    }

    fn qualified_pattern(&mut self) -> Parse<P<'s>> {
        let path = self.boxed(Self::upper_path)?;
        if !self.eat(Dot) {
            return Ok(P::Construct(path, None));
        }
        match (self.peek(), self.ahead(1)) {
            (LParen, Cons) if let Some(name) = self.constructor_name() => {
                Ok(P::Construct(self.alloc(Path::Dot(path, name)), None))
            }
            (LParen | LBracket | LArray | LBrace, _) => {
                Ok(P::Open(path, self.boxed(Self::simple_pattern)?))
            }
            _ => self.expected("a constructor or a bracket"),
        }
    }

    fn bracketed_pattern(&mut self, opening: Kind, start: Span) -> Parse<P<'s>> {
        Ok(match opening {
            Underscore => P::Any,
            LParen if self.eat(Module) => {
                let leading = self.loose(INNER)?;
                let name = self.module_name()?;
                let mut unpack = Pattern::new(P::Unpack(name), name.span);
                if let Some(ty) = self.after(Colon, Self::package_type)? {
                    unpack = self.node(start, P::Annotated(self.alloc(unpack), ty));
                }
                self.attach(leading, Owner::Pattern, unpack.span);
                self.bracketed(unpack, RParen, start, Owner::Pattern)?.kind
            }
            LParen => {
                let inner = self.pattern()?;
                let inner = self.annotated_pattern(inner)?;
                self.bracketed(inner, RParen, start, Owner::Pattern)?.kind
            }
            LBracket => P::List(self.terminated(RBracket, start, Self::pattern)?),
            LArray => P::Array(self.terminated(RArray, start, Self::pattern)?),
            LBrace => {
                let mut fields = vec![self.field_pattern()?];
                while self.eat(Semi) && self.peek() != RBrace {
                    if self.eat(Underscore) {
                        self.eat(Semi);
                        break;
                    }
                    fields.push(self.field_pattern()?);
                }
                self.close(RBrace, start)
                    .map(|()| P::Record(self.slice(&fields)))?
            }
            Backquote => P::Variant(self.any_name()?, None),
            Hash => P::Type(self.boxed(Self::lower_path)?),
            _ => P::Extension,
        })
    }

    fn field_pattern(&mut self) -> Parse<(Path<'s>, Pattern<'s>)> {
        let field = self.lower_path()?;
        let ty = self.after(Colon, Self::type_expr)?;
        let pattern = if self.eat(Equal) {
            self.pattern()?
        } else {
            Pattern::new(P::Var(field.last()), field.last().span)
        };
        Ok((
            field,
            ty.map_or(pattern, |ty| {
                Pattern::new(P::Annotated(self.alloc(pattern), ty), pattern.span)
            }),
        ))
    }

    pub(super) fn annotated_pattern(&mut self, pattern: Pattern<'s>) -> Parse<Pattern<'s>> {
        let ty = self.after(Colon, Self::poly_type)?;
        Ok(ty.map_or(pattern, |ty| {
            self.node(pattern.span, P::Annotated(self.alloc(pattern), ty))
        }))
    }
}

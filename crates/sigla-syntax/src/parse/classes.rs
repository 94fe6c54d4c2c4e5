//! Objects, classes and class types.

use super::bindings::starts_parameter;
use super::expressions::starts_argument;
use super::{Parse, Parser};
use crate::Span;
use crate::ast::{self, ClassBody, ClassDefinition, ClassKind as C, ItemKind, Label, Member, MemberBody, PatternKind};
use crate::lex::{Kind, Kind::*};

type ClassNode<'s> = ast::Class<'s>;

impl<'s> Parser<'s, '_> {
    pub(super) fn class_item(&mut self, signature: bool) -> Parse<ItemKind<'s>> {
        let is_type = self.eat(Type);
        let definitions = self.separated(And, |p| {
            let (is_virtual, params, name) = (p.eat(Virtual), p.class_arguments(Self::type_param)?, p.expect(Lower)?);
            let class = match is_type || signature {
                true => (p.expect(if is_type { Equal } else { Colon })?, p.class_type()?).1,
                false => p.class_function(Equal)?,
            };
            Ok(ClassDefinition { name, is_virtual, params, class })
        })?;
        Ok(ItemKind::Class(is_type, definitions))
    }

    /// `[a, b]`, or nothing.
    fn class_arguments<T: Copy>(&mut self, parse: impl FnMut(&mut Self) -> Parse<T>) -> Parse<&'s [T]> {
        let start = self.here();
        if self.eat(LBracket) { Ok((self.separated(Comma, parse)?, self.close(RBracket, start)?).0) } else { Ok(&[]) }
    }

    fn class_function(&mut self, separator: Kind) -> Parse<ClassNode<'s>> {
        let (start, params) = (self.here(), self.many(starts_parameter, |p| p.boxed(Self::parameter))?);
        let (ty, _, body) = (self.after(Colon, Self::class_type)?, self.expect(separator)?, self.class_expr()?);
        let body = ty.map_or(body, |ty| self.node(start, C::Annotated(self.alloc(body), ty)));
        Ok(params.iter().rfold(body, |body, param| self.node(start, C::Fun(param, self.alloc(body)))))
    }

    fn class_expr(&mut self) -> Parse<ClassNode<'s>> {
        self.nested(|p| {
            let start = p.here();
            let kind = match (p.peek(), p.ahead(1)) {
                (Fun, _) => return (p.bump(), p.class_function(Arrow)).1,
                (Let, next) if next != Open => {
                    C::Let((p.bump(), p.bindings()?, p.close(In, start)?).1, p.boxed(Self::class_expr)?)
                }
                (LParen, _) => {
                    let (_, inner, ty) = (p.bump(), p.boxed(Self::class_expr)?, p.after(Colon, Self::class_type)?);
                    p.close(RParen, start).map(|()| ty.map_or(inner.kind, |ty| C::Annotated(inner, ty)))?
                }
                _ => p.simple_class(false)?,
            };
            let class = p.node(start, kind);
            if !starts_argument(p.peek()) {
                return Ok(class);
            }
            p.arguments().map(|arguments| p.node(start, C::Apply(p.alloc(class), arguments)))
        })
    }

    fn class_type(&mut self) -> Parse<ClassNode<'s>> {
        self.nested(|p| {
            let (start, first, known) = (p.here(), p.at, p.errors.len());
            // Only the arrow after it tells a parameter's type from the name of a class.
            let (label, domain) = (p.arrow_label(), p.boxed(Self::tuple_type));
            let kind = match domain {
                Ok(domain) if p.eat(Arrow) => C::Arrow(label, domain, p.boxed(Self::class_type)?),
                _ if label != Label::None => return domain.and_then(|_| p.expected("`->`")),
                _ => {
                    p.at = first;
                    p.errors.truncate(known);
                    p.simple_class(true)?
                }
            };
            Ok(p.node(start, kind))
        })
    }

    /// The forms that classes and class types share.
    fn simple_class(&mut self, is_type: bool) -> Parse<C<'s>> {
        let start = self.here();
        Ok(if self.eat(Object) {
            C::Object(self.class_body(start, is_type)?)
        } else if self.eat(Extension) {
            C::Extension
        } else if self.eat(Let) {
            let path =
                (self.expect(Open)?, self.eat(Bang), self.boxed(|p| p.module_path(false))?, self.close(In, start)?).2;
            C::Open(path, self.boxed(if is_type { Self::class_type } else { Self::class_expr })?)
        } else {
            let args = self.class_arguments(Self::type_expr)?;
            C::Path(self.boxed(Self::lower_path)?, args)
        })
    }

    /// What follows `object`.
    pub(super) fn class_body(&mut self, start: Span, is_type: bool) -> Parse<&'s ClassBody<'s>> {
        let this = match self.peek() {
            LParen if is_type => {
                let (opened, ty) = (self.bump().span, self.boxed(Self::type_expr)?);
                self.close(RParen, opened)?;
                Some(self.node(opened, PatternKind::Annotated(self.alloc(self.node(opened, PatternKind::Any)), ty)))
            }
            LParen => Some(self.simple_pattern()?),
            _ => None,
        };
        let starts_member = |kind| matches!(kind, Val | Method | Inherit | Constraint | Initializer | ItemExtension);
        let members = self.many(starts_member, |p| {
            let start = p.here();
            p.member(is_type).map(|member| p.node(start, member))
        })?;
        self.close(End, start).map(|()| self.alloc(ClassBody { this, members }))
    }

    fn member(&mut self, is_type: bool) -> Parse<Member<'s>> {
        let (keyword, _) = (self.peek(), self.bump());
        if matches!(keyword, Val | Method | Inherit) {
            self.eat(Bang);
        }
        Ok(match keyword {
            Val | Method => {
                let modifier = if keyword == Val { Mutable } else { Private };
                let (early, is_virtual, late) = (self.eat(modifier), self.eat(Virtual), self.eat(modifier));
                let name = self.expect(Lower)?;
                let body = if is_virtual || is_type {
                    let ty = (self.expect(Colon)?, self.boxed(Self::poly_type)?).1;
                    if is_virtual { MemberBody::Virtual(ty) } else { MemberBody::Declared(ty) }
                } else {
                    MemberBody::Defined(self.boxed(|p| p.function_body(Equal))?)
                };
                (if keyword == Val { Member::Value } else { Member::Method })(name, early || late, body)
            }
            Inherit => {
                let class = self.boxed(if is_type { Self::class_type } else { Self::class_expr })?;
                Member::Inherit(class, self.after(As, |p| p.expect(Lower))?.copied())
            }
            Constraint => Member::Constraint(self.boxed(Self::type_equation)?),
            Initializer => Member::Initializer(self.boxed(Self::sequence)?),
            _ => Member::Extension,
        })
    }
}

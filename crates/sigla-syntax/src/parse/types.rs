//! Type expressions.

use super::{List, Parse, Parser};
use crate::Span;
use crate::ast::{Ident, Label, TypeExpr, TypeKind as T, VariantType};
use crate::lex::{Kind, Kind::*};

impl<'s> Parser<'s, '_> {
    pub(super) fn type_variable(&mut self) -> Parse<Ident> {
        let start = self.expect(Quote)?.span;
        if self.text(self.here()).starts_with(b"_") {
            return self
                .refuse(self.here(), "a type variable cannot start with `_`, which marks a weak one in signatures");
        }
        self.any_name().map(|name| self.node(start, name.kind))
    }

    fn bound_at(&self, ahead: usize) -> bool {
        (self.ahead(ahead), self.ahead(ahead + 1)) == (LParen, Quote) && self.text(self.token(ahead + 3).span) == b">="
    }

    /// A type that may start with quantifiers.
    pub(super) fn poly_type(&mut self) -> Parse<TypeExpr<'s>> {
        let (start, mut ahead) = (self.here(), 0);
        while self.ahead(ahead) == Quote {
            ahead += 2;
        }
        if !(ahead > 0 && self.ahead(ahead) == Dot || self.bound_at(ahead)) {
            return self.type_expr();
        }
        let binders = self.many(
            |kind| matches!(kind, Quote | LParen),
            |p| {
                if !p.bound_at(0) {
                    return Ok((p.type_variable()?, None));
                }
                let (opened, name, _) = (p.bump().span, p.type_variable()?, p.bump());
                let bound = p.nested(Self::poly_type)?;
                p.close(RParen, opened).map(|()| (name, Some(bound)))
            },
        )?;
        self.expect(Dot)?;
        let body = self.boxed(Self::type_expr)?;
        Ok(self.node(start, T::Forall(binders, body)))
    }

    pub(super) fn type_expr(&mut self) -> Parse<TypeExpr<'s>> {
        let start = self.here();
        let mut ty = self.arrow_type()?;
        while self.eat(As) {
            let name = self.type_variable()?;
            ty = self.node(start, T::Alias(self.alloc(ty), name));
        }
        Ok(ty)
    }

    pub(super) fn arrow_label(&mut self) -> Label {
        let (label, width) = match (self.peek(), self.ahead(1), self.ahead(2)) {
            (OptionalLabel, ..) => (Label::Optional(self.token(0).symbol), 1),
            (Lower, Colon, _) => (Label::Named(self.token(0).symbol), 2),
            (Question, Lower, Colon) => (Label::Optional(self.token(1).symbol), 3),
            _ => (Label::None, 0),
        };
        self.at += width;
        label
    }

    fn arrow_type(&mut self) -> Parse<TypeExpr<'s>> {
        self.nested(|p| {
            let (start, label, domain) = (p.here(), p.arrow_label(), p.tuple_type()?);
            if label == Label::None && p.peek() != Arrow {
                return Ok(domain);
            }
            p.expect(Arrow)?;
            let sides = [domain, p.arrow_type()?];
            Ok(p.node(start, T::Arrow(label, p.alloc(sides))))
        })
    }

    pub(super) fn tuple_type(&mut self) -> Parse<TypeExpr<'s>> {
        let (start, first) = (self.here(), self.applied_type()?);
        if self.peek() != Star {
            return Ok(first);
        }
        self.continued(first, Star, Self::applied_type).map(|parts| self.node(start, T::Tuple(parts)))
    }

    /// An atom, and the constructors applied to it.
    pub(super) fn applied_type(&mut self) -> Parse<TypeExpr<'s>> {
        let (start, opening) = (self.here(), self.peek());
        let mut args: &'s [TypeExpr<'s>] = match opening {
            Lower | Upper | Hash => &[],
            LParen if self.ahead(1) != Module => {
                self.bump();
                (self.separated(Comma, Self::poly_type)?, self.close(RParen, start)?).0
            }
            _ => std::slice::from_ref(self.boxed(|p| p.atomic_type(opening).map(|kind| p.node(start, kind)))?),
        };
        loop {
            if let ([only], false) = (args, matches!(self.peek(), Lower | Upper | Hash)) {
                return Ok(*only);
            }
            let apply = if self.eat(Hash) { T::Class } else { T::Apply };
            let path = self.boxed(Self::lower_path)?;
            args = self.slice(&[self.node(start, apply(path, args))]);
        }
    }

    fn atomic_type(&mut self, opening: Kind) -> Parse<T<'s>> {
        if opening == Quote {
            return self.type_variable().map(T::Var);
        }
        if !matches!(opening, Underscore | Extension | Less | LParen | LBracket | LBracketLess | LBracketGreater) {
            return self.expected("a type");
        }
        let start = self.bump().span;
        match opening {
            Underscore => Ok(T::Any),
            Extension => Ok(T::Extension),
            Less => self.object_type(start),
            LParen => Ok((self.bump(), self.package_type()?.kind, self.close(RParen, start)?).1),
            _ => self.variant_type(opening, start),
        }
    }

    pub(super) fn package_type(&mut self) -> Parse<TypeExpr<'s>> {
        self.boxed(Self::module_type).map(|signature| TypeExpr::new(T::Package(signature), signature.span))
    }

    fn object_type(&mut self, start: Span) -> Parse<T<'s>> {
        let mut fields = List::new();
        while !matches!(self.peek(), Greater | DotDot) {
            fields.push(match (self.peek(), self.ahead(1)) {
                (Lower, Colon) => ((Some(self.bump()), self.bump()).0, self.poly_type()?),
                _ => (None, self.nested(Self::applied_type)?),
            });
            if !self.eat(Semi) {
                break;
            }
        }
        let open = self.eat(DotDot);
        self.close(Greater, start).map(|()| T::Object(self.slice(&fields), open))
    }

    fn variant_type(&mut self, opening: Kind, start: Span) -> Parse<T<'s>> {
        self.eat(Bar);
        let case = |p: &mut Self| {
            if !p.eat(Backquote) {
                return Ok((None, std::slice::from_ref(p.boxed(Self::type_expr)?)));
            }
            let (tag, has_argument) = (p.any_name()?, p.eat(Of));
            p.eat(Ampersand);
            Ok((Some(tag), if has_argument { p.separated(Ampersand, Self::type_expr)? } else { &[] }))
        };
        let cases = if self.peek() == RBracket { &[] } else { self.separated(Bar, case)? };
        self.eat(Greater);
        let tags = self.many(|kind| kind == Backquote, |p| (p.bump(), p.any_name()).1)?;
        let variant =
            VariantType { cases, open: opening == LBracketGreater, present: (opening == LBracketLess).then_some(tags) };
        self.close(RBracket, start).map(|()| T::Variant(self.alloc(variant)))
    }
}

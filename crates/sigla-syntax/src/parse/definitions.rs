//! Type definitions.

use super::{Parse, Parser};
use crate::ast::{
    Arguments, Constructor, FieldDefinition, ItemKind, Path, Representation, TypeDefinition, TypeGroup, TypeParam,
};
use crate::lex::{Kind, Kind::*};

impl<'s> Parser<'s, '_> {
    /// What follows `type` in a structure or signature.
    pub(super) fn type_item(&mut self) -> Parse<ItemKind<'s>> {
        let start = self.at;
        self.eat(Nonrec);
        let mut head = self.definition_head()?;
        let operator = self.peek();
        if self.eat(PlusEqual) {
            head.private = self.eat(Private);
            head.representation = self.constructors()?;
            head.span = self.since(head.span);
            return Ok(ItemKind::Extend(self.alloc(head)));
        }
        self.at = start;
        if operator != ColonEqual {
            return self.boxed(Self::type_group).map(ItemKind::Type);
        }
        let definitions = self.separated(And, |p| p.unqualified_definition(ColonEqual))?;
        if let Some(other) =
            definitions.iter().find(|each| each.private || !matches!(each.representation, Representation::Abstract))
        {
            return self.refuse(other.span, "only a type expression may follow `:=`");
        }
        Ok(ItemKind::TypeSubstitution(self.alloc(TypeGroup { recursive: false, definitions })))
    }

    pub(super) fn type_group(&mut self) -> Parse<TypeGroup<'s>> {
        Ok(TypeGroup {
            recursive: !self.eat(Nonrec),
            definitions: self.separated(And, |p| p.unqualified_definition(Equal))?,
        })
    }

    fn unqualified_definition(&mut self, operator: Kind) -> Parse<TypeDefinition<'s>> {
        let head = self.definition_head()?;
        if !matches!(head.path, Path::Name(_)) {
            return self.refuse(head.path.span(), "a type is defined under a plain name");
        }
        self.definition_body(head, operator)
    }

    pub(super) fn definition_head(&mut self) -> Parse<TypeDefinition<'s>> {
        let span = self.here();
        let params = match self.peek() {
            Lower | Upper => &[],
            LParen => (self.bump(), self.separated(Comma, Self::type_param)?, self.close(RParen, span)?).1,
            _ => std::slice::from_ref(self.boxed(Self::type_param)?),
        };
        let (path, representation) = (self.lower_path()?, Representation::Abstract);
        Ok(TypeDefinition {
            path,
            params,
            manifest: None,
            representation,
            private: false,
            constraints: &[],
            attributes: &[],
            span,
        })
    }

    pub(super) fn type_param(&mut self) -> Parse<TypeParam> {
        let mut param = TypeParam { name: None, covariant: None, injective: false };
        while matches!(self.text(self.here()), b"+" | b"-" | b"!" | b"+!" | b"-!" | b"!+" | b"!-") {
            let span = self.bump().span;
            for &mark in self.text(span) {
                param.injective |= mark == b'!';
                param.covariant = if mark == b'!' { param.covariant } else { Some(mark == b'+') };
            }
        }
        if !matches!(self.peek(), Quote | Underscore) {
            return self.expected("a type's name or parameter");
        }
        param.name = if self.eat(Underscore) { None } else { Some(self.type_variable()?) };
        Ok(param)
    }

    pub(super) fn definition_body(
        &mut self,
        mut definition: TypeDefinition<'s>,
        operator: Kind,
    ) -> Parse<TypeDefinition<'s>> {
        if self.eat(operator) {
            definition.private = self.eat(Private);
            let mut represented = self.representation_follows();
            if !represented {
                definition.manifest =
                    Some(self.boxed(|p| if p.peek() == Quote { p.poly_type() } else { p.type_expr() })?);
                represented = !definition.private && self.eat(Equal);
                definition.private |= represented && self.eat(Private);
            }
            definition.representation = match self.peek() {
                _ if !represented => Representation::Abstract,
                LBrace => Representation::Record(self.fields()?),
                DotDot => (self.bump(), Representation::Open).1,
                _ => self.constructors()?,
            };
        }
        definition.constraints = self.many(|kind| kind == Constraint, |p| (p.bump(), p.type_equation()).1)?;
        definition.attributes = self.attributes_since(definition.span);
        definition.span = self.since(definition.span);
        Ok(definition)
    }

    pub(super) fn type_equation(&mut self) -> Parse<[crate::ast::TypeExpr<'s>; 2]> {
        Ok([self.type_expr()?, (self.expect(Equal)?, self.type_expr()?).1])
    }

    fn representation_follows(&self) -> bool {
        match (self.peek(), self.ahead(1)) {
            (Upper, next) => next != Dot && next != LParen,
            (LBrace | Bar | DotDot | True | False, _) | (LParen, RParen | Cons) | (LBracket, RBracket) => true,
            _ => false,
        }
    }

    fn constructors(&mut self) -> Parse<Representation<'s>> {
        let empty = self.eat(Bar) && !matches!(self.peek(), Upper | True | False | LParen | LBracket);
        Ok(Representation::Variant(if empty { &[] } else { self.separated(Bar, Self::constructor)? }))
    }

    pub(super) fn constructor(&mut self) -> Parse<Constructor<'s>> {
        let Some(name) = self.constructor_name() else { return self.expected("a constructor") };
        let mut constructor = Constructor { name, arguments: Arguments::Tuple(&[]), result: None };
        let introducer = self.peek();
        if self.eat(Equal) {
            let path = match self.peek() {
                Upper => self.upper_path()?,
                _ => self
                    .constructor_name()
                    .map_or_else(|| self.expected("a constructor"), |name| Ok(Path::Name(name)))?,
            };
            constructor.arguments = Arguments::Rebind(self.alloc(path));
        } else if self.eat(Of) || self.eat(Colon) {
            constructor.arguments = match self.peek() {
                LBrace => Arguments::Record(self.fields()?),
                _ => Arguments::Tuple(self.separated(Star, Self::applied_type)?),
            };
        }
        if introducer == Colon {
            constructor.result = Some(match constructor.arguments {
                Arguments::Tuple([result]) if self.peek() != Arrow => {
                    constructor.arguments = Arguments::Tuple(&[]);
                    result
                }
                _ => (self.expect(Arrow)?, self.boxed(Self::applied_type)?).1,
            });
        }
        Ok(constructor)
    }

    fn fields(&mut self) -> Parse<&'s [FieldDefinition<'s>]> {
        let start = self.bump().span;
        if self.peek() == RBrace {
            return self.expected("a field");
        }
        self.terminated(RBrace, start, |p| {
            let (mutable, name, _) = (p.eat(Mutable), p.expect(Lower)?, p.expect(Colon)?);
            Ok(FieldDefinition { name, mutable, ty: p.poly_type()? })
        })
    }
}

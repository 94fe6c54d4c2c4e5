//! Module expressions and module types.

use super::{Parse, Parser};
use crate::ast::{FunctorParam, Ident, ModuleExpr, ModuleKind as M, ModuleType, ModuleTypeKind as S, Path, Refinement};
use crate::lex::{Kind, Kind::*};

impl<'s> Parser<'s, '_> {
    pub(super) fn module_name(&mut self) -> Parse<Ident> {
        if self.peek() == Underscore { Ok(self.bump()) } else { self.expect(Upper) }
    }

    fn functor_params(&mut self) -> Parse<&'s [FunctorParam<'s>]> {
        self.many(
            |kind| kind == LParen,
            |p| {
                let start = p.bump().span;
                if p.eat(RParen) {
                    return Ok(None);
                }
                let param = (p.module_name()?, (p.expect(Colon)?, p.module_type()?).1);
                p.close(RParen, start).map(|()| Some(p.alloc(param)))
            },
        )
    }

    /// What follows the name in `module F (X : S) : T = m`.
    pub(super) fn module_binding(&mut self) -> Parse<ModuleExpr<'s>> {
        self.functor(Equal)
    }

    fn functor(&mut self, separator: Kind) -> Parse<ModuleExpr<'s>> {
        let (start, params) = (self.here(), self.functor_params()?);
        let signature = if separator == Equal { self.after(Colon, Self::module_type)? } else { None };
        self.expect(separator)?;
        let body = self.module_expr()?;
        let body =
            signature.map_or(body, |signature| ModuleExpr::new(M::Sealed(self.alloc(body), signature), body.span));
        Ok(params.iter().rfold(body, |body, &param| self.node(start, M::Functor(param, self.alloc(body)))))
    }

    pub(super) fn module_expr(&mut self) -> Parse<ModuleExpr<'s>> {
        self.nested(|p| {
            let start = p.here();
            let kind = match p.peek() {
                Functor => return (p.bump(), p.functor(Arrow)).1,
                Upper => M::Path(p.boxed(|p| p.module_path(false))?),
                Struct => M::Structure((p.bump(), p.items(false)?, p.close(End, start)?).1),
                LParen => p.bracketed_module()?.kind,
                Extension => (p.bump(), M::Extension).1,
                _ => return p.expected("a module"),
            };
            let mut module = p.node(start, kind);
            while p.peek() == LParen {
                let argument = if p.ahead(1) == RParen {
                    (p.bump(), p.bump(), None).2
                } else {
                    Some(p.boxed(Self::bracketed_module)?)
                };
                module = p.node(start, M::Apply(p.alloc(module), argument));
            }
            Ok(module)
        })
    }

    fn bracketed_module(&mut self) -> Parse<ModuleExpr<'s>> {
        let start = self.bump().span;
        let kind = if self.eat(Val) {
            let value = self.expression()?;
            let annotation = (self.after(Colon, Self::package_type)?, self.after(ColonGreater, Self::package_type)?);
            M::Unpack(self.alloc(self.annotate(value, annotation)))
        } else {
            let module = self.boxed(Self::module_expr)?;
            self.after(Colon, Self::module_type)?.map_or(module.kind, |signature| M::Sealed(module, signature))
        };
        self.close(RParen, start).map(|()| self.node(start, kind))
    }

    /// Parameters, `separator`, and a result.
    pub(super) fn functor_type(&mut self, separator: Kind) -> Parse<ModuleType<'s>> {
        let (start, params, _, result) =
            (self.here(), self.functor_params()?, self.expect(separator)?, self.module_type()?);
        Ok(params.iter().rfold(result, |result, &param| self.node(start, S::Functor(param, self.alloc(result)))))
    }

    pub(super) fn module_type(&mut self) -> Parse<ModuleType<'s>> {
        self.nested(|p| {
            let start = p.here();
            let kind = match p.peek() {
                Functor => return (p.bump(), p.functor_type(Arrow)).1,
                Upper | Lower => S::Path(p.boxed(Self::module_type_path)?),
                Sig => S::Signature((p.bump(), p.items(true)?, p.close(End, start)?).1),
                LParen => (p.bump(), p.module_type()?.kind, p.close(RParen, start)?).1,
                Module => S::Of((p.bump(), p.expect(Type)?, p.expect(Of)?, p.boxed(Self::module_expr)?).3),
                Extension => (p.bump(), S::Extension).1,
                _ => return p.expected("a module type"),
            };
            let mut signature = p.node(start, kind);
            let mut refining = false;
            while p.eat(With) || refining && matches!(p.ahead(1), Type | Module) && p.eat(And) {
                let (refinement, destructive) = p.refinement()?;
                signature = p.node(start, S::With(p.alloc(signature), p.alloc(refinement), destructive));
                refining = true;
            }
            let Some(result) = p.after(Arrow, Self::module_type)? else { return Ok(signature) };
            Ok(p.node(start, S::Functor(Some(p.alloc((p.implied("_", start), signature))), result)))
        })
    }

    fn module_type_path(&mut self) -> Parse<Path<'s>> {
        if self.peek() == Lower {
            return self.lower_path();
        }
        let path = self.module_path(true)?;
        if self.eat(Dot) { Ok(Path::Dot(self.alloc(path), self.expect(Lower)?)) } else { Ok(path) }
    }

    fn refinement(&mut self) -> Parse<(Refinement<'s>, bool)> {
        let operator = |p: &mut Self| if p.eat(ColonEqual) { Ok(true) } else { p.expect(Equal).map(|_| false) };
        if self.eat(Type) {
            let mut definition = self.definition_head()?;
            let destructive = operator(self)?;
            definition.private = !destructive && self.eat(Private);
            definition.manifest = Some(self.boxed(Self::type_expr)?);
            return Ok((Refinement::Type(self.definition_body(definition, Invalid)?), destructive));
        }
        self.expect(Module)?;
        if self.eat(Type) {
            let (path, destructive) = (self.module_type_path()?, operator(self)?);
            return Ok((Refinement::ModuleType(path, self.module_type()?), destructive));
        }
        let (path, destructive) = (self.upper_path()?, operator(self)?);
        Ok((Refinement::Module(path, self.module_path(true)?), destructive))
    }
}

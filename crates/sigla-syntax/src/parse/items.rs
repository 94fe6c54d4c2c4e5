//! The items of structures and signatures.

use super::expressions::starts_expression;
use super::{Parse, Parser};
use crate::ast::{
    Item, ItemKind as I, LiteralKind, ModuleExpr, ModuleKind, ModuleType, ModuleTypeKind, ValueDeclaration,
};
use crate::lex::Kind::*;

impl<'s> Parser<'s, '_> {
    /// The items up to `end`, which is left.
    pub(super) fn items(&mut self, signature: bool) -> Parse<&'s [Item<'s>]> {
        let mut items = Vec::new();
        while let Some(may_evaluate) = self.next_item(items.is_empty()).filter(|_| self.peek() != End) {
            items.push(self.item(signature, may_evaluate)?);
        }
        Ok(self.slice(&items))
    }

    /// Skips `;;`. Unless the file ends, says whether an expression may come next.
    pub(super) fn next_item(&mut self, mut may_evaluate: bool) -> Option<bool> {
        while self.eat(SemiSemi) {
            may_evaluate = true;
        }
        (self.peek() != Eof).then_some(may_evaluate)
    }

    pub(super) fn item(&mut self, signature: bool, may_evaluate: bool) -> Parse<Item<'s>> {
        let (start, first, keyword) = (self.here(), self.at, self.peek());
        let local = keyword == Let && matches!(self.ahead(1), Module | Open | Exception | Type);
        if !signature && may_evaluate && starts_expression(keyword) && (keyword != Let || local) {
            return self.boxed(Self::sequence).map(|value| self.node(start, I::Eval(value)));
        }
        self.bump();
        let kind = match keyword {
            Let if !signature => match self.bindings()? {
                bindings if may_evaluate && self.eat(In) => {
                    let body = self.boxed(Self::sequence)?;
                    I::Eval(self.alloc(self.node(start, crate::ast::ExprKind::Let(bindings, body))))
                }
                _ if self.peek() == In => {
                    return self.refuse(
                        self.here(),
                        "this `let` is a definition and takes no `in`; is `;;` missing before it?",
                    );
                }
                bindings => I::Let(bindings),
            },
            Val if signature => self.value(false)?,
            External => self.value(true)?,
            Type => match self.type_item()? {
                I::TypeSubstitution(_) if !signature => {
                    return self.refuse(start, "`type ... :=` belongs in a signature");
                }
                kind => kind,
            },
            Exception => I::Exception(self.boxed(Self::constructor)?),
            Module if self.eat(Type) => match (self.any_name()?, signature && self.eat(ColonEqual)) {
                (name, true) => I::ModuleTypeSubstitution(name, self.boxed(Self::module_type)?),
                (name, false) => I::ModuleType(name, self.after(Equal, Self::module_type)?),
            },
            Module if self.eat(Rec) => I::RecursiveModules(self.separated(And, |p| {
                let start = p.here();
                p.module_item(signature).map(|kind| p.node(start, kind))
            })?),
            Module => self.module_item(signature)?,
            Open => {
                self.eat(Bang);
                let path = |p: &mut Self| {
                    p.boxed(|p| p.module_path(true)).map(|path| ModuleExpr::new(ModuleKind::Path(path), path.span()))
                };
                I::Open(if signature { self.boxed(path)? } else { self.boxed(Self::module_expr)? })
            }
            Include if signature => I::IncludeType(self.boxed(Self::module_type)?),
            Include => I::Include(self.boxed(Self::module_expr)?),
            Class => self.class_item(signature)?,
            ItemExtension => I::Extension,
            _ => {
                self.at = first;
                return self.expected(if signature { "a specification" } else { "a definition" });
            }
        };
        Ok(self.node(start, kind))
    }

    fn value(&mut self, external: bool) -> Parse<I<'s>> {
        let (name, _, ty) = (self.value_name()?, self.expect(Colon)?, self.boxed(Self::poly_type)?);
        let string = Literal(LiteralKind::String);
        if external && (self.expect(Equal)?, self.peek()).1 != string {
            return self.expected("the name of a primitive");
        }
        let primitive = self.many(|kind| external && kind == string, |p| Ok(p.literal(false)?.1))?;
        Ok(I::Value(self.alloc(ValueDeclaration { name, ty, primitive, attributes: self.attributes_since(name.span) })))
    }

    fn module_item(&mut self, signature: bool) -> Parse<I<'s>> {
        let name = self.module_name()?;
        Ok(if !signature {
            I::Module(name, self.boxed(Self::module_binding)?)
        } else if let Some(path) = self.after(ColonEqual, |p| p.module_path(true))? {
            I::ModuleSubstitution(name, path)
        } else if let Some(path) = self.after(Equal, |p| p.module_path(false))? {
            I::ModuleDeclaration(name, self.alloc(ModuleType::new(ModuleTypeKind::Alias(path), path.span())))
        } else {
            I::ModuleDeclaration(name, self.boxed(|p| p.functor_type(Colon))?)
        })
    }
}

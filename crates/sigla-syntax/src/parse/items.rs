//! The items of structures and signatures.

use super::attributes::{INNER, Loose, TRAILING};
use super::expressions::starts_expression;
use super::{Parse, Parser, Stop};
use crate::Span;
use crate::ast::{
    ExprKind, Item, ItemKind as I, LiteralKind, ModuleExpr, ModuleKind, ModuleType, ModuleTypeKind,
    Owner, ValueDeclaration,
};
use crate::lex::Kind::*;

impl<'s> Parser<'s, '_> {
    /// The items up to `end` or a closing bracket, which is left.
    pub(super) fn items(&mut self, signature: bool) -> Parse<&'s [Item<'s>]> {
        let mut items = Vec::new();
        loop {
            let start = self.position();
            match self.next_item(signature, items.is_empty())? {
                Some(item) => self.add_item(item, start, &mut items),
                None => return Ok(self.slice(&items)),
            }
        }
    }

    /// Skips `;;` and floating attributes, and reads an item unless the items end. Only the first
    /// of a structure, or one after `;;`, may be an expression.
    pub fn next_item(
        &mut self,
        signature: bool,
        mut may_evaluate: bool,
    ) -> Parse<Option<Item<'s>>> {
        loop {
            if self.depth == 0 {
                self.item_start = self.at;
            }
            if self.eat(SemiSemi) {
                may_evaluate = true;
            } else if self.floating_attributes()? {
                may_evaluate = false;
            } else if matches!(self.peek(), Eof | End | RBracket) {
                return Ok(None);
            } else {
                let start = self.position();
                let item = self.item(signature, may_evaluate)?;
                if self.is_unexpanded {
                    return self.unexpanded_item(item, start, signature).map(Some);
                }
                return Ok(Some(item));
            }
        }
    }

    /// Reports the next token, where an item should start.
    pub fn unexpected_end(&mut self, signature: bool) -> Stop {
        _ = self.expected::<()>(if signature {
            "a specification"
        } else {
            "a definition"
        });
        Stop
    }

    fn item(&mut self, signature: bool, may_evaluate: bool) -> Parse<Item<'s>> {
        let start = self.here();
        let keyword = self.peek();
        let local = keyword == Let && matches!(self.ahead(1), Module | Open | Exception | Type);
        if !signature && may_evaluate && starts_expression(keyword) && (keyword != Let || local) {
            let value = self.boxed(Self::sequence)?;
            return self.finish_item(start, I::Eval(value), &[]);
        }
        let kind = match keyword {
            Let if !signature => return self.let_item(may_evaluate),
            Val if signature => return self.value(),
            External => return self.value(),
            Module => return self.module_item(signature),
            Exception | Open | Include | ItemExtension => return self.simple_item(signature),
            Type => self.type_item()?,
            Class => self.class_item(signature)?,
            _ => return Err(self.unexpected_end(signature)),
        };
        if !signature && matches!(kind, I::TypeSubstitution(_)) {
            return self.refuse(start, "`type ... :=` belongs in a signature");
        }
        Ok(self.node(start, kind))
    }

    /// Ends an item, with the attributes after its keyword and those that follow.
    fn finish_item(&mut self, start: Span, kind: I<'s>, leading: Loose<'s>) -> Parse<Item<'s>> {
        let item = self.node(start, kind);
        self.attach(leading, Owner::Item, item.span);
        self.attributes_after(TRAILING, Owner::Item, item.span)?;
        Ok(item)
    }

    fn let_item(&mut self, may_evaluate: bool) -> Parse<Item<'s>> {
        let start = self.bump().span;
        let bindings = self.bindings()?;
        if self.peek() != In {
            return Ok(self.node(start, I::Let(bindings)));
        }
        if !may_evaluate {
            let message =
                "this `let` is a definition and takes no `in`; is `;;` missing before it?";
            return self.refuse(self.here(), message);
        }
        self.bump();
        let body = self.boxed(Self::sequence)?;
        let value = self.alloc(self.node(start, ExprKind::Let(bindings, body)));
        self.finish_item(start, I::Eval(value), &[])
    }

    fn simple_item(&mut self, signature: bool) -> Parse<Item<'s>> {
        let keyword = self.peek();
        let start = self.bump().span;
        if keyword == ItemExtension {
            return self.finish_item(start, I::Extension, &[]);
        }
        if keyword == Open {
            self.eat(Bang);
        }
        let leading = self.loose(INNER)?;
        let kind = match keyword {
            Exception => I::Exception(self.boxed(Self::constructor)?),
            Open if signature => {
                let path = self.boxed(|p| p.module_path(true))?;
                I::Open(self.alloc(ModuleExpr::new(ModuleKind::Path(path), path.span())))
            }
            Open => I::Open(self.boxed(Self::module_expr)?),
            _ if signature => I::IncludeType(self.boxed(Self::module_type)?),
            _ => I::Include(self.boxed(Self::module_expr)?),
        };
        self.finish_item(start, kind, leading)
    }

    fn value(&mut self) -> Parse<Item<'s>> {
        let is_external = self.peek() == External;
        let start = self.bump().span;
        let known = self.attributes.len();
        let leading = self.loose(INNER)?;
        let name = self.value_name()?;
        self.expect(Colon)?;
        let ty = self.boxed(Self::poly_type)?;
        let mut primitive: &[&[u8]] = &[];
        if is_external {
            self.expect(Equal)?;
            primitive = self.many(
                |kind| kind == Literal(LiteralKind::String),
                |p| p.literal(false).map(|crate::ast::Literal(_, bytes)| bytes),
            )?;
            if primitive.is_empty() {
                return self.expected("the name of a primitive");
            }
        }
        let span = self.since(start);
        self.attach(leading, Owner::Item, span);
        self.attributes_after(TRAILING, Owner::Item, span)?;
        let attributes = self.attribute_names(&self.attributes[known..]);
        Ok(Item::new(
            I::Value(self.alloc(ValueDeclaration {
                name,
                ty,
                primitive,
                attributes,
                whole_attributes: self.slice(&self.attributes[known..]),
            })),
            span,
        ))
    }

    fn module_item(&mut self, signature: bool) -> Parse<Item<'s>> {
        let start = self.bump().span;
        if self.eat(Type) {
            let leading = self.loose(INNER)?;
            let name = self.any_name()?;
            let kind = if signature && self.eat(ColonEqual) {
                I::ModuleTypeSubstitution(name, self.boxed(Self::module_type)?)
            } else {
                I::ModuleType(name, self.after(Equal, Self::module_type)?)
            };
            return self.finish_item(start, kind, leading);
        }
        let leading = self.loose(INNER)?;
        if !self.eat(Rec) {
            return self.module_definition(start, signature, leading);
        }
        let first = self.module_definition(self.here(), signature, leading)?;
        let modules = self.continued(first, And, |p| {
            let leading = p.loose(INNER)?;
            p.module_definition(p.here(), signature, leading)
        })?;
        Ok(self.node(start, I::RecursiveModules(modules)))
    }

    fn module_definition(
        &mut self,
        start: Span,
        signature: bool,
        leading: Loose<'s>,
    ) -> Parse<Item<'s>> {
        let name = self.module_name()?;
        let kind = if !signature {
            I::Module(name, self.boxed(Self::module_binding)?)
        } else if let Some(path) = self.after(ColonEqual, |p| p.module_path(true))? {
            I::ModuleSubstitution(name, path)
        } else if let Some(path) = self.after(Equal, |p| p.module_path(false))? {
            I::ModuleDeclaration(
                name,
                self.alloc(ModuleType::new(ModuleTypeKind::Alias(path), path.span())),
            )
        } else {
            I::ModuleDeclaration(name, self.boxed(|p| p.functor_type(Colon))?)
        };
        self.finish_item(start, kind, leading)
    }
}

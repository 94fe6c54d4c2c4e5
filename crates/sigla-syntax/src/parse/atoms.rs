//! Expressions that can be arguments: names, brackets, and what follows a dot.

use super::attributes::INNER;
use super::{Parse, Parser};
use crate::Span;
use crate::ast::{Expr, ExprKind as E, Ident, ModuleExpr, ModuleKind, Owner, Path};
use crate::lex::Kind::*;

impl<'s> Parser<'s, '_> {
    pub(super) fn simple(&mut self) -> Parse<Expr<'s>> {
        self.postfix(false)
    }

    /// An atom with its fields, indices and methods, then an assignment to it if one is allowed and
    /// follows.
    #[inline]
    pub(super) fn postfix(&mut self, assignable: bool) -> Parse<Expr<'s>> {
        let start = self.here();
        let atom = self.atom()?;
        match self.peek() {
            Dot | DotOperator | Hash | HashOperator | LessMinus => {
                self.suffixes(start, atom, assignable, true)
            }
            _ => Ok(atom),
        }
    }

    #[inline(never)]
    fn suffixes(
        &mut self,
        start: Span,
        mut subject: Expr<'s>,
        assignable: bool,
        hashes: bool,
    ) -> Parse<Expr<'s>> {
        // What is in brackets cannot be assigned to.
        let mut is_bare = self.tokens[self.at - 1].kind == Lower;
        loop {
            let kind = match (self.peek(), self.ahead(1), subject.kind) {
                (Hash | HashOperator, ..) if !hashes => return Ok(subject),
                (Dot, LParen | LBracket | LBrace, _) | (DotOperator, ..) => {
                    self.index(start, subject, None, assignable)?
                }
                (Dot, Upper, _) if self.qualified_index_follows() => {
                    self.bump();
                    let module = self.boxed(|p| p.module_path(false))?;
                    self.index(start, subject, Some(module), assignable)?
                }
                (Dot, ..) => {
                    self.bump();
                    E::Field(self.alloc(subject), self.boxed(Self::lower_path)?)
                }
                (Hash, ..) => {
                    self.bump();
                    E::Send(self.alloc(subject), self.expect(Lower)?)
                }
                (HashOperator, ..) => {
                    let operator = Path::Name(self.bump());
                    let first = self.here();
                    let atom = self.atom()?;
                    let right = self.suffixes(first, atom, false, false)?;
                    if self.is_unexpanded && self.text(operator.span()).starts_with(b"##") {
                        E::Extension
                    } else {
                        self.call(start, self.alloc(operator), &[subject, right])
                            .kind
                    }
                }
                (LessMinus, _, E::Field(record, field)) if assignable && is_bare => {
                    E::SetField(record, field, self.assigned()?)
                }
                (LessMinus, _, E::Var(&Path::Name(name))) if assignable && is_bare => {
                    E::SetInstance(name, self.assigned()?)
                }
                _ => return Ok(subject),
            };
            subject = self.node(start, kind);
            is_bare = true;
        }
    }

    fn assigned(&mut self) -> Parse<&'s Expr<'s>> {
        self.bump();
        self.boxed(Self::expression)
    }

    fn qualified_index_follows(&self) -> bool {
        let mut ahead = 0;
        while self.ahead(ahead) == Dot && self.ahead(ahead + 1) == Upper {
            ahead += 2;
        }
        self.ahead(ahead) == DotOperator
    }

    /// `a.(i)` is `Array.get a i`, and so on.
    fn index(
        &mut self,
        start: Span,
        subject: Expr<'s>,
        module: Option<&'s Path<'s>>,
        assignable: bool,
    ) -> Parse<E<'s>> {
        let custom = self.peek() == DotOperator;
        let dot = self.bump();
        let (open, close) = self.index_brackets()?;
        let first = self.here();
        let mut is_multiple = false;
        let index = if custom && self.peek() != close {
            match self.terminated(close, dot.span, Self::expression)? {
                [only] => *only,
                indices => {
                    is_multiple = true;
                    self.node(first, E::Array(indices))
                }
            }
        } else {
            let index = self.sequence()?;
            self.close(close, dot.span)?;
            index
        };
        let value = if assignable && self.peek() == LessMinus {
            Some(*self.assigned()?)
        } else {
            None
        };
        let mut arguments = vec![subject];
        let function = if custom {
            arguments.push(index);
            let name = self.index_operator(dot, open, is_multiple, value.is_some());
            module.map_or(Path::Name(name), |module| Path::Dot(module, name))
        } else {
            let indices = if let (LBrace, E::Tuple(parts)) = (open, index.kind) {
                parts
            } else {
                std::slice::from_ref(&index)
            };
            let modules: &[&str] = match (open, indices.len()) {
                (LParen, _) => &["Array"],
                (LBracket, _) => &["String"],
                (_, count @ 1..=3) => &["Bigarray", ["Array1", "Array2", "Array3"][count - 1]],
                _ => &["Bigarray", "Genarray"],
            };
            match indices.len() {
                ..=3 => arguments.extend(indices),
                _ => arguments.push(Expr::new(E::Array(self.slice(indices)), index.span)),
            }
            let names =
                modules[1..]
                    .iter()
                    .chain(if value.is_some() { &["set"] } else { &["get"] });
            let root = Path::Name(self.implied(modules[0], dot.span));
            names.fold(root, |path, name| {
                Path::Dot(self.alloc(path), self.implied(name, dot.span))
            })
        };
        arguments.extend(value);
        Ok(self.call(start, self.alloc(function), &arguments).kind)
    }

    #[inline]
    fn atom(&mut self) -> Parse<Expr<'s>> {
        let start = self.here();
        let kind = match self.peek() {
            Lower => E::Var(self.boxed(|p| Ok(Path::Name(p.bump())))?),
            Literal(_) => E::Literal(self.literal(false)?),
            _ => self.compound_atom()?,
        };
        Ok(self.node(start, kind))
    }

    #[inline(never)]
    fn compound_atom(&mut self) -> Parse<E<'s>> {
        if self.peek() == Upper {
            return self.qualified();
        }
        if let Some(name) = self.constructor_name() {
            return Ok(E::Construct(self.alloc(Path::Name(name)), None));
        }
        if self.operator_name_at(0) {
            return Ok(E::Var(self.boxed(|p| p.value_name().map(Path::Name))?));
        }
        if !super::expressions::starts_atom(self.peek()) {
            return self.expected("an expression");
        }
        let first = self.at;
        let kind = self.delimited()?;
        if self.is_unexpanded && self.is_atom_for_rewriter(first) {
            return Ok(E::Extension);
        }
        Ok(kind)
    }

    /// An atom that starts with a bracket, a keyword or a sign.
    fn delimited(&mut self) -> Parse<E<'s>> {
        let kind = self.peek();
        let first = self.bump();
        let start = first.span;
        Ok(match kind {
            LParen => {
                let inner = if self.eat(Module) {
                    self.package(start)?
                } else {
                    self.sequence()?
                };
                let inner = self.annotation_after(inner)?;
                self.bracketed(inner, RParen, start, Owner::Expr)?.kind
            }
            Begin => {
                let leading = self.loose(INNER)?;
                let kind = if self.eat(End) {
                    E::Construct(self.implied_path("()", self.since(start)), None)
                } else {
                    let inner = self.sequence()?;
                    self.bracketed(inner, End, start, Owner::Expr)?.kind
                };
                self.attach(leading, Owner::Expr, self.since(start));
                kind
            }
            LBracket => E::List(self.terminated(RBracket, start, Self::expression)?),
            LArray => E::Array(self.terminated(RArray, start, Self::expression)?),
            LBrace => self.record(start)?,
            LOverride => E::Override(self.terminated(ROverride, start, |p| {
                let name = p.expect(Lower)?;
                Ok((
                    name,
                    if p.eat(Equal) {
                        p.expression()?
                    } else {
                        p.pun(name)
                    },
                ))
            })?),
            Bang | Prefix => {
                let operand = self.nested(Self::atom)?;
                self.call(start, self.alloc(Path::Name(first)), &[operand])
                    .kind
            }
            Backquote => E::Variant(self.any_name()?, None),
            New => {
                let leading = self.loose(INNER)?;
                let class = self.boxed(Self::lower_path)?;
                self.attach(leading, Owner::Expr, self.since(start));
                E::New(class)
            }
            LConstructor => {
                let path = self.boxed(Self::upper_path)?;
                self.close(RBracket, start)?;
                E::ExtensionConstructor(path)
            }
            _ => E::Extension,
        })
    }

    fn package(&mut self, start: Span) -> Parse<Expr<'s>> {
        let leading = self.loose(INNER)?;
        let module = self.boxed(Self::module_expr)?;
        let mut pack = self.node(start, E::Pack(module));
        if let Some(ty) = self.after(Colon, Self::package_type)? {
            pack = self.node(start, E::Annotated(self.alloc(pack), ty));
        }
        self.attach(leading, Owner::Expr, pack.span);
        Ok(pack)
    }

    pub(super) fn pun(&self, name: Ident) -> Expr<'s> {
        Expr::new(E::Var(self.alloc(Path::Name(name))), name.span)
    }

    fn qualified(&mut self) -> Parse<E<'s>> {
        let path = self.boxed(Self::upper_path)?;
        if !self.eat(Dot) {
            return Ok(E::Construct(path, None));
        }
        if self.peek() == Lower || self.operator_name_at(0) {
            return Ok(E::Var(
                self.boxed(|p| Ok(Path::Dot(path, p.value_name()?)))?,
            ));
        }
        if (self.peek(), self.ahead(1)) == (LParen, Cons)
            && let Some(name) = self.constructor_name()
        {
            return Ok(E::Construct(self.alloc(Path::Dot(path, name)), None));
        }
        if !matches!(self.peek(), LParen | LBracket | LArray | LBrace | LOverride) {
            return self.expected("a name or a bracket");
        }
        let module = self.alloc(ModuleExpr::new(ModuleKind::Path(path), path.span()));
        if self.peek() != LParen || matches!(self.ahead(1), RParen | Module) {
            let inner = self.boxed(Self::atom)?;
            if let E::Pack(_) = inner.kind {
                return self.refuse(inner.span, "after a dot, this needs its module type");
            }
            return Ok(E::Open(module, inner));
        }
        // Unlike plain parentheses, these take no annotation.
        let start = self.bump().span;
        let inner = self.sequence()?;
        let inner = self.bracketed(inner, RParen, start, Owner::Expr)?;
        Ok(E::Open(module, self.alloc(inner)))
    }

    fn record(&mut self, start: Span) -> Parse<E<'s>> {
        let mut ahead = 0;
        while self.ahead(ahead) == Upper && self.ahead(ahead + 1) == Dot {
            ahead += 2;
        }
        let starts_with_field = self.ahead(ahead) == Lower
            && matches!(
                self.ahead(ahead + 1),
                Equal | Semi | RBrace | Colon | ColonGreater
            );
        let base = if starts_with_field {
            None
        } else {
            let base = self.boxed(|p| p.nested(Self::simple))?;
            self.expect(With)?;
            Some(base)
        };
        if self.peek() == RBrace {
            return self.expected("a field");
        }
        let fields = self.terminated(RBrace, start, |p| {
            let field = p.lower_path()?;
            let annotation = p.annotation()?;
            let value = if p.eat(Equal) {
                p.expression()?
            } else {
                p.pun(field.last())
            };
            Ok((field, p.annotate(value, annotation)))
        })?;
        Ok(E::Record(base, fields))
    }
}

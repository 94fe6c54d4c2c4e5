//! Expressions: operators, and the forms that start with a keyword.

use super::attributes::INNER;
use super::names::is_number;
use super::{List, Parse, Parser};
use crate::Span;
use crate::ast::{Case, Expr, ExprKind as E, Label, LiteralKind, Owner, Path};
use crate::lex::{Kind, Kind::*};

const ASSIGN: u8 = 0;
const TUPLE: u8 = 1;
/// An attribute binds more tightly than `^`, and less than `::`.
const ATTRIBUTE: u8 = 5;
const UNARY: u8 = 10;

/// The precedence of an operator, and whether it groups to the right.
#[inline]
fn precedence(kind: Kind) -> Option<(u8, bool)> {
    Some(match kind {
        ColonEqual => (ASSIGN, true),
        Comma => (TUPLE, false),
        Or | BarBar => (2, true),
        Ampersand | AndAnd => (3, true),
        Infix(0) | Equal | Less | Greater => (4, false),
        Infix(1) => (5, true),
        Cons => (6, true),
        Infix(2) | Plus | PlusDot | PlusEqual | Minus | MinusDot => (7, false),
        Infix(3) | Star | Percent => (8, false),
        Infix(_) => (9, true),
        _ => return None,
    })
}

#[inline]
pub(super) fn starts_atom(kind: Kind) -> bool {
    matches!(
        kind,
        Lower
            | Upper
            | Literal(_)
            | LParen
            | LBracket
            | LArray
            | LBrace
            | LOverride
            | Begin
            | True
            | False
    ) || matches!(
        kind,
        Bang | Prefix | Backquote | New | Extension | LConstructor
    )
}

#[inline]
pub(super) fn starts_argument(kind: Kind) -> bool {
    starts_atom(kind) || matches!(kind, Kind::Label | OptionalLabel | Tilde | Question)
}

pub(super) fn starts_expression(kind: Kind) -> bool {
    starts_atom(kind)
        || matches!(
            kind,
            Let | LetOperator
                | Match
                | Try
                | Fun
                | Function
                | If
                | While
                | For
                | Assert
                | Lazy
                | Object
        )
        || matches!(kind, Minus | MinusDot | Plus | PlusDot)
}

impl<'s> Parser<'s, '_> {
    /// `a; b; c`, with perhaps a `;` after.
    pub(super) fn sequence(&mut self) -> Parse<Expr<'s>> {
        let first = self.expression()?;
        if self.peek() == Semi {
            self.rest_of_sequence(first)
        } else {
            Ok(first)
        }
    }

    #[inline(never)]
    fn rest_of_sequence(&mut self, first: Expr<'s>) -> Parse<Expr<'s>> {
        let mut statements = Vec::new();
        let mut last = first;
        let mut is_extended = false;
        while self.eat(Semi) && starts_expression(self.peek()) {
            is_extended |= self.tokens[self.at - 1].is_extended;
            statements.push(std::mem::replace(&mut last, self.expression()?));
        }
        let span = first.span.to(last.span);
        Ok(if statements.is_empty() {
            last
        } else if is_extended {
            Expr::new(E::Extension, span)
        } else {
            Expr::new(E::Sequence(self.slice(&statements), self.alloc(last)), span)
        })
    }

    pub(super) fn expression(&mut self) -> Parse<Expr<'s>> {
        self.binary(ASSIGN)
    }

    fn binary(&mut self, least: u8) -> Parse<Expr<'s>> {
        self.nested(|p| {
            let start = p.here();
            let mut left = p.operand()?;
            loop {
                match precedence(p.peek()) {
                    Some((level, to_right)) if level >= least => {
                        left = p.operation(start, left, level + u8::from(!to_right))?;
                    }
                    None if p.peek() == INNER && least <= ATTRIBUTE => {
                        p.attributes_after(INNER, Owner::Expr, left.span)?
                    }
                    _ => return Ok(left),
                }
            }
        })
    }

    #[inline(never)]
    fn operation(&mut self, start: Span, left: Expr<'s>, least: u8) -> Parse<Expr<'s>> {
        let kind = self.peek();
        if kind == Comma {
            let parts = self.continued(left, Comma, |p| p.binary(least))?;
            return Ok(self.node(start, E::Tuple(parts)));
        }
        let operator = self.bump();
        let path = self.alloc(Path::Name(operator));
        let right = self.binary(least)?;
        if kind == Cons {
            let pair = self.node(start, E::Tuple(self.slice(&[left, right])));
            return Ok(self.node(start, E::Construct(path, Some(self.alloc(pair)))));
        }
        Ok(self.call(start, path, &[left, right]))
    }

    /// The application of a named function to unlabelled arguments.
    pub(super) fn call(
        &self,
        start: Span,
        function: &'s Path<'s>,
        arguments: &[Expr<'s>],
    ) -> Expr<'s> {
        let function = self.alloc(Expr::new(E::Var(function), function.span()));
        let arguments = self
            .arena
            .bump
            .alloc_slice_fill_iter(arguments.iter().map(|&argument| (Label::None, argument)));
        self.node(start, E::Apply(function, arguments))
    }

    fn operand(&mut self) -> Parse<Expr<'s>> {
        let start = self.here();
        let first = self.at;
        let kind = match self.peek() {
            Let => self.let_in()?,
            LetOperator => self.let_operator()?,
            Fun => self.lambda()?.kind,
            Minus | MinusDot | Plus | PlusDot => return self.signed(),
            Match | Try | Function | If | While | For | Assert | Lazy | Object => self.control()?,
            _ => return self.application(),
        };
        if self.is_unexpanded && self.is_extended_at(first) {
            return Ok(self.node(start, E::Extension));
        }
        Ok(self.node(start, kind))
    }

    #[inline(never)]
    fn control(&mut self) -> Parse<E<'s>> {
        let keyword = self.peek();
        let start = self.bump().span;
        let leading = self.loose(INNER)?;
        let kind = match keyword {
            Function => E::Function(self.cases()?),
            Match | Try => {
                let subject = self.boxed(Self::sequence)?;
                self.close(With, start)?;
                (if keyword == Match { E::Match } else { E::Try })(subject, self.cases()?)
            }
            If => {
                let condition = self.boxed(Self::sequence)?;
                self.close(Then, start)?;
                E::If(
                    condition,
                    self.boxed(Self::expression)?,
                    self.after(Else, Self::expression)?,
                )
            }
            While => E::While(self.boxed(Self::sequence)?, self.boxed(Self::loop_body)?),
            For => {
                let index = self.boxed(Self::pattern)?;
                self.expect(Equal)?;
                let first = self.sequence()?;
                let upward = !self.eat(Downto);
                if upward {
                    self.expect(To)?;
                }
                let parts = [first, self.sequence()?, self.loop_body()?];
                E::For(index, upward, self.alloc(parts))
            }
            Assert => E::Assert(self.boxed(Self::simple)?),
            Lazy => E::Lazy(self.boxed(Self::simple)?),
            _ => E::Object(self.class_body(start, false)?),
        };
        self.attach(leading, Owner::Expr, self.since(start));
        Ok(kind)
    }

    fn loop_body(&mut self) -> Parse<Expr<'s>> {
        let start = self.expect(Do)?.span;
        let body = self.sequence()?;
        self.close(Done, start).map(|()| body)
    }

    fn cases(&mut self) -> Parse<&'s [Case<'s>]> {
        self.eat(Bar);
        self.separated(Bar, |p| {
            let pattern = p.pattern()?;
            let guard = p.after(When, Self::sequence)?;
            p.expect(Arrow)?;
            let body = if p.peek() == Dot {
                Expr::new(E::Unreachable, p.bump().span)
            } else {
                p.sequence()?
            };
            Ok(Case {
                pattern,
                guard,
                body,
            })
        })
    }

    #[inline(never)]
    fn signed(&mut self) -> Parse<Expr<'s>> {
        let sign = self.peek();
        let operator = self.bump();
        let folds = |kind| {
            if matches!(sign, Minus | Plus) {
                is_number(Literal(kind))
            } else {
                kind == LiteralKind::Float
            }
        };
        let operand = self.binary(UNARY)?;
        if let E::Literal(crate::ast::Literal(kind, text)) = operand.kind
            && folds(kind)
        {
            let text = match text {
                _ if matches!(sign, Plus | PlusDot) => text,
                [b'-', magnitude @ ..] => magnitude,
                _ => self.slice(&[b"-", text].concat()),
            };
            return Ok(self.node(operator.span, E::Literal(crate::ast::Literal(kind, text))));
        }
        let name = self.implied_path(
            &format!("~{}", self.arena.text(operator.kind)),
            operator.span,
        );
        Ok(self.call(operator.span, name, &[operand]))
    }

    fn application(&mut self) -> Parse<Expr<'s>> {
        let start = self.here();
        let bare = self.is_bare_constructor();
        let head = self.postfix(true)?;
        if !starts_argument(self.peek()) {
            return Ok(head);
        }
        let kind = match head.kind {
            E::Construct(path, None) if bare && starts_atom(self.peek()) => {
                E::Construct(path, Some(self.boxed(Self::simple)?))
            }
            E::Variant(tag, None) if bare => E::Variant(tag, Some(self.boxed(Self::simple)?)),
            _ => E::Apply(self.alloc(head), self.arguments()?),
        };
        if starts_argument(self.peek()) {
            return self.refuse(
                self.here(),
                "a constructor takes its arguments as one tuple, as in `C (a, b)`",
            );
        }
        Ok(self.node(start, kind))
    }

    pub(super) fn arguments(&mut self) -> Parse<&'s [(Label, Expr<'s>)]> {
        let mut arguments = List::new();
        while starts_argument(self.peek()) {
            let kind = self.peek();
            let label = if matches!(kind, Tilde | Kind::Label) {
                Label::Named
            } else {
                Label::Optional
            };
            arguments.push(match kind {
                Kind::Label | OptionalLabel => (label(self.bump().kind), self.simple()?),
                Tilde | Question => {
                    self.bump();
                    let name = self.expect(Lower)?;
                    (
                        label(name.kind),
                        Expr::new(E::Var(self.alloc(Path::Name(name))), name.span),
                    )
                }
                _ => (Label::None, self.simple()?),
            });
        }
        Ok(self.slice(&arguments))
    }
}

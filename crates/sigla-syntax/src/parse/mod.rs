//! A recursive-descent parser. This file has its cursor and helpers; each other file has one part
//! of the grammar.

mod atoms;
mod attributes;
mod bindings;
mod classes;
mod definitions;
mod expressions;
mod items;
mod modules;
mod names;
mod patterns;
mod recovery;
mod types;
mod unexpanded;

use smallvec::SmallVec;

use crate::ast::{Attribute, Ident, Owner, Spanned};
use crate::lex::{Kind, Token};
use crate::{Arena, Error, ErrorKind, Span};

/// The error has been recorded, and the current item is given up.
pub(crate) struct Stop;

type Parse<T> = Result<T, Stop>;
type List<T> = SmallVec<[T; 4]>;

pub(crate) struct Parser<'s, 'p> {
    arena: &'s Arena,
    source: &'p [u8],
    tokens: Vec<Token>,
    attributes: Vec<Attribute<'s>>,
    at: usize,
    /// The first token of the file's item that is being read.
    item_start: usize,
    depth: u32,
    /// Whether it is within an attribute, whose contents are parsed but have no meaning.
    in_payload: bool,
    /// Whether a rewriter will see the text before the compiler does.
    pub is_unexpanded: bool,
    errors: Vec<Error>,
}

/// A state of the parser that it can return to.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    at: usize,
    attributes: usize,
    errors: usize,
}

impl<'s, 'p> Parser<'s, 'p> {
    /// The tokens end with [`Kind::Eof`].
    pub fn new(arena: &'s Arena, source: &'p [u8], tokens: Vec<Token>) -> Self {
        Parser {
            arena,
            source,
            tokens,
            attributes: Vec::new(),
            at: 0,
            item_start: 0,
            depth: 0,
            in_payload: false,
            is_unexpanded: false,
            errors: Vec::new(),
        }
    }

    /// The attributes and the errors of what was read, and the tokens that were not.
    pub fn finish(mut self) -> (&'s [Attribute<'s>], Vec<Error>, Vec<Token>) {
        self.attributes
            .sort_by_key(|attribute| (attribute.owner_span, attribute.span));
        self.tokens.drain(..self.at);
        (self.slice(&self.attributes), self.errors, self.tokens)
    }

    pub fn position(&self) -> Position {
        Position {
            at: self.at,
            attributes: self.attributes.len(),
            errors: self.errors.len(),
        }
    }

    pub fn return_to(&mut self, position: Position) {
        self.at = position.at;
        self.attributes.truncate(position.attributes);
        self.errors.truncate(position.errors);
    }

    pub fn tokens_left(&self) -> usize {
        self.tokens.len() - self.at
    }

    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    #[inline]
    fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    #[inline]
    pub fn peek(&self) -> Kind {
        self.tokens[self.at].kind
    }

    #[inline]
    fn ahead(&self, ahead: usize) -> Kind {
        self.token(ahead).kind
    }

    #[inline]
    fn here(&self) -> Span {
        self.tokens[self.at].span
    }

    #[inline]
    fn bump(&mut self) -> Ident {
        let token = self.tokens[self.at];
        self.at += usize::from(token.kind != Kind::Eof);
        Ident::new(token.symbol, token.span)
    }

    #[inline]
    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        self.at += usize::from(found);
        found
    }

    #[inline]
    fn expect(&mut self, kind: Kind) -> Parse<Ident> {
        if self.peek() == kind {
            Ok(self.bump())
        } else {
            self.expected(&kind.describe())
        }
    }

    /// Expects the token that closes what began at `opened`.
    #[inline]
    fn close(&mut self, kind: Kind, opened: Span) -> Parse<()> {
        if self.eat(kind) {
            return Ok(());
        }
        let known = self.errors.len();
        let outcome = self.expected(&kind.describe());
        if let Some(error) = self.errors.get_mut(known) {
            error.opened = Some(opened);
        }
        outcome
    }

    /// Closes the bracket around a phrase, whose place then includes both brackets.
    #[inline]
    fn bracketed<T>(
        &mut self,
        inner: Spanned<T>,
        end: Kind,
        opened: Span,
        owner: Owner,
    ) -> Parse<Spanned<T>> {
        self.close(end, opened)?;
        let whole = self.since(opened);
        self.widen(owner, inner.span, whole);
        Ok(Spanned::new(inner.kind, whole))
    }

    #[cold]
    fn expected<T>(&mut self, wanted: &str) -> Parse<T> {
        let found = match self.peek() {
            Kind::Invalid => return Err(Stop),
            kind @ (Kind::Eof | Kind::Literal(crate::ast::LiteralKind::String)) => kind.describe(),
            _ => format!(
                "`{}`",
                String::from_utf8_lossy(self.text(self.here()))
                    .chars()
                    .take(40)
                    .collect::<String>()
            ),
        };
        self.refuse(self.here(), format!("expected {wanted}, found {found}"))
    }

    fn refuse<T>(&mut self, span: Span, message: impl Into<String>) -> Parse<T> {
        self.errors
            .push(Error::new(ErrorKind::Unexpected, span, message));
        Err(Stop)
    }

    fn text(&self, span: Span) -> &'p [u8] {
        &self.source[span.start() as usize..span.end() as usize]
    }

    /// From `start` to the end of the last token taken.
    #[inline]
    fn since(&self, start: Span) -> Span {
        Span::new(
            start.start(),
            self.tokens[self.at.saturating_sub(1)].span.end(),
        )
    }

    #[inline]
    fn node<T>(&self, start: Span, kind: T) -> Spanned<T> {
        Spanned::new(kind, self.since(start))
    }

    #[inline]
    fn alloc<T>(&self, value: T) -> &'s T {
        self.arena.bump.alloc(value)
    }

    #[inline]
    fn slice<T: Copy>(&self, items: &[T]) -> &'s [T] {
        self.arena.bump.alloc_slice_copy(items)
    }

    /// Runs a parser and moves its result into the arena.
    #[inline]
    fn boxed<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<&'s T> {
        parse(self).map(|value| self.alloc(value))
    }

    /// Runs a parser if the next token, which it does not see, is `kind`.
    fn after<T>(
        &mut self,
        kind: Kind,
        parse: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<Option<&'s T>> {
        if self.eat(kind) {
            self.boxed(parse).map(Some)
        } else {
            Ok(None)
        }
    }

    /// Runs a parser one level deeper. Every cycle of the grammar passes through here.
    #[inline]
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth >= self.arena.depth_limit {
            let message = format!(
                "phrases nest more than {} deep here",
                self.arena.depth_limit
            );
            self.errors
                .push(Error::new(ErrorKind::Depth, self.here(), message));
            return Err(Stop);
        }
        self.depth += 1;
        let result = crate::deep(|| parse(self));
        self.depth -= 1;
        result
    }

    /// `first`, then more for as long as the separator follows.
    fn continued<T: Copy>(
        &mut self,
        first: T,
        separator: Kind,
        mut parse: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<&'s [T]> {
        let mut items: List<T> = smallvec::smallvec![first];
        while self.eat(separator) {
            items.push(parse(self)?);
        }
        Ok(self.slice(&items))
    }

    /// One or more, with a separator between.
    fn separated<T: Copy>(
        &mut self,
        separator: Kind,
        mut parse: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<&'s [T]> {
        let first = parse(self)?;
        self.continued(first, separator, parse)
    }

    /// Zero or more, for as long as `more` accepts the next token.
    fn many<T: Copy>(
        &mut self,
        more: impl Fn(Kind) -> bool,
        mut parse: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<&'s [T]> {
        let mut items = List::new();
        while more(self.peek()) {
            items.push(parse(self)?);
        }
        Ok(self.slice(&items))
    }

    /// Zero or more with `;` between and perhaps after, then the closing token.
    fn terminated<T: Copy>(
        &mut self,
        end: Kind,
        opened: Span,
        mut parse: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<&'s [T]> {
        let mut items = List::new();
        while self.peek() != end {
            items.push(parse(self)?);
            if !self.eat(Kind::Semi) {
                break;
            }
        }
        self.close(end, opened)?;
        Ok(self.slice(&items))
    }
}

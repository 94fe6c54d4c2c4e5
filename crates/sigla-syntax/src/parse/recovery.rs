//! Going on after an error.

use super::Parser;
use crate::ast::{Ident, Item, ItemKind};
use crate::lex::Kind::*;

impl<'s> Parser<'s, '_> {
    /// Whether the token at `index` is a keyword that starts an item, at the very start of its
    /// line.
    fn starts_line_and_item(&self, index: usize) -> bool {
        let token = self.tokens[index];
        matches!(
            token.kind,
            Let | Type | Module | Exception | External | Val | Open | Include | Class
        ) && self.source[..token.span.start() as usize].ends_with(b"\n")
    }

    /// An unclosed bracket swallows the next definition as a local `let`, and fails only at that
    /// one's end. This is the index of such a `let`.
    fn swallowed_definition(&self) -> Option<usize> {
        if !matches!(self.peek(), Eof | SemiSemi) && !self.starts_line_and_item(self.at) {
            return None;
        }
        let unclosed = self.errors.last()?.opened?;
        let index =
            (self.item_start + 1..self.at).rfind(|&index| self.tokens[index].span == unclosed)?;
        (self.tokens[index].kind == Let && self.starts_line_and_item(index)).then_some(index)
    }

    /// Skips from the start of the broken item to where the next one seems to begin.
    pub fn recover(&mut self) -> Item<'s> {
        let first = self.item_start;
        if let Some(index) = self.swallowed_definition() {
            self.at = index;
            if let Some(error) = self.errors.last_mut() {
                error.span = self.tokens[index].span;
                error.opened = Some(self.tokens[first].span);
                error.message =
                    "this `let` has no `in`, or the definition before it is unfinished".into();
            }
        } else {
            self.at = self.at.max(first + 1).min(self.tokens.len() - 1);
            let separator = self.tokens[first..]
                .iter()
                .position(|token| token.kind == SemiSemi);
            let nested = separator.is_some_and(|at| self.open_structures(first, first + at) > 0);
            while self.peek() != Eof
                && (nested || self.peek() != SemiSemi)
                && !self.starts_line_and_item(self.at)
            {
                self.bump();
            }
        }
        let start = self.tokens[first].span.start();
        while self
            .attributes
            .pop_if(|attribute| attribute.span.start() >= start)
            .is_some()
        {}
        let tokens = &self.tokens[first..self.at];
        let names: Vec<_> = tokens
            .iter()
            .filter(|token| matches!(token.kind, Lower | Upper))
            .map(|token| token.symbol)
            .collect();
        let defines = |index: usize| {
            tokens[index].kind == Lower
                && (tokens[index - 1].kind == And
                    || index <= 2 && matches!(tokens[index - 1].kind, Let | Rec))
        };
        let values = (1..tokens.len()).filter(|&index| tokens[0].kind == Let && defines(index));
        let values: Vec<_> = values
            .map(|index| Ident::new(tokens[index].symbol, tokens[index].span))
            .collect();
        self.node(
            self.tokens[first].span,
            ItemKind::Broken(self.slice(&values), self.slice(&names)),
        )
    }

    fn open_structures(&self, from: usize, to: usize) -> isize {
        let weight = |kind| {
            isize::from(matches!(kind, Struct | Sig | Begin | Object)) - isize::from(kind == End)
        };
        self.tokens[from..to]
            .iter()
            .map(|token| weight(token.kind))
            .sum()
    }
}

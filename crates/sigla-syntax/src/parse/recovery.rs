//! Whole files, and going on after an error.

use super::Parser;
use crate::ast::{Ident, Item, ItemKind};
use crate::lex::Kind::*;
use crate::{ErrorKind, Parsed};

/// A file with more faults than this is not a program, and the rest of it is not read.
const MOST_ERRORS: usize = 100;

impl<'s> Parser<'s, '_> {
    pub fn file(mut self, signature: bool) -> Parsed<'s> {
        let (mut items, lexical) = (Vec::new(), self.errors.len());
        while let Some(may_evaluate) = self.next_item(items.is_empty()) {
            let first = self.at;
            items.push(self.item(signature, may_evaluate).unwrap_or_else(|_| self.recover(first)));
            let new = &self.errors[lexical..];
            if new.len() >= MOST_ERRORS || new.last().is_some_and(|error| error.kind == ErrorKind::Depth) {
                break;
            }
        }
        self.errors.sort_by_key(|error| error.span);
        self.errors.dedup_by_key(|error| error.span);
        self.errors.truncate(MOST_ERRORS);
        Parsed { items: self.slice(&items), errors: self.errors }
    }

    /// Whether the token at `index` is a keyword that starts an item, at the very start of its line.
    fn starts_line_and_item(&self, index: usize) -> bool {
        let token = self.tokens[index];
        matches!(token.kind, Let | Type | Module | Exception | External | Val | Open | Include | Class)
            && self.source[..token.span.start() as usize].ends_with(b"\n")
    }

    /// Skips from the broken item that begins at `first` to where the next one seems to.
    fn recover(&mut self, first: usize) -> Item<'s> {
        let failed = self.at;
        // An unclosed bracket swallows the next definition as a local `let`, and fails only at that one's end.
        let unclosed = self
            .errors
            .last()
            .and_then(|error| error.opened)
            .filter(|_| matches!(self.peek(), Eof | SemiSemi) || self.starts_line_and_item(failed));
        let swallowed = (first + 1..failed).rev().find(|&index| Some(self.tokens[index].span) == unclosed);
        if let Some(index) =
            swallowed.filter(|&index| self.tokens[index].kind == Let && self.starts_line_and_item(index))
        {
            self.at = index;
            if let Some(error) = self.errors.last_mut() {
                (error.span, error.opened) = (self.tokens[index].span, Some(self.tokens[first].span));
                error.message = "this `let` has no `in`, or the definition before it is unfinished".into();
            }
        } else {
            self.at = failed.max(first + 1).min(self.tokens.len() - 1);
            let in_structure = |p: &Self, at: usize| p.tokens[at].kind == SemiSemi && p.open_structures(first, at) > 0;
            let nested = self.tokens[first..]
                .iter()
                .position(|t| t.kind == SemiSemi)
                .is_some_and(|at| in_structure(self, first + at));
            while self.peek() != Eof && (nested || self.peek() != SemiSemi) && !self.starts_line_and_item(self.at) {
                self.bump();
            }
        }
        let tokens = &self.tokens[first..self.at];
        let names: Vec<_> =
            tokens.iter().filter(|token| matches!(token.kind, Lower | Upper)).map(|token| token.symbol).collect();
        let defines = |index: usize| {
            tokens[index].kind == Lower
                && (tokens[index - 1].kind == And || index <= 2 && matches!(tokens[index - 1].kind, Let | Rec))
        };
        let values = (1..tokens.len()).filter(|&index| tokens[0].kind == Let && defines(index));
        let values: Vec<_> = values.map(|index| Ident::new(tokens[index].symbol, tokens[index].span)).collect();
        self.node(self.tokens[first].span, ItemKind::Broken(self.slice(&values), self.slice(&names)))
    }

    fn open_structures(&self, from: usize, to: usize) -> isize {
        let weight = |kind| isize::from(matches!(kind, Struct | Sig | Begin | Object)) - isize::from(kind == End);
        self.tokens[from..to].iter().map(|token| weight(token.kind)).sum()
    }
}

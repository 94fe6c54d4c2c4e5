//! Files, read a run of items at a time.

use crate::ast::Item;
use crate::lex::{Kind, Lexer, Token};
use crate::parse::Parser;
use crate::{Arena, Error, ErrorKind, Parsed, Symbols};

/// A file with more faults than this is not a program, and the rest of it is not read.
const MOST_ERRORS: usize = 100;
/// The parser decides that an item has ended by looking at fewer tokens than this.
const LOOKAHEAD: usize = 8;
/// The end of a long item is sought in up to this many times the tokens that were asked for.
const MOST_STRETCH: usize = 32;

/// Parses one file in pieces, so that each can be used, and dropped, before the next exists.
///
/// The items and errors are those of [`Arena::parse_structure`], whatever the size of the pieces.
///
/// ```
/// use sigla_syntax::{Arena, Reader, Symbols};
///
/// let symbols = Symbols::new();
/// let source = "let x = 1\n".repeat(1000);
/// let mut reader = Reader::structure(&symbols, source.as_bytes());
/// let mut items = 0;
/// while !reader.is_done() {
///     items += reader.read(&Arena::sharing(&symbols), 100).items.len();
/// }
/// assert_eq!(items, 1000);
/// ```
pub struct Reader<'r> {
    lexer: Lexer<'r>,
    source: &'r [u8],
    is_signature: bool,
    /// The tokens that are lexed and not yet parsed.
    tokens: Vec<Token>,
    may_evaluate: bool,
    errors: usize,
    is_done: bool,
    gave_up: bool,
}

/// Why a run of items ended.
enum Pause {
    EndOfFile,
    /// The next item goes beyond the tokens at hand.
    OutOfTokens,
    /// The next item is broken, and recovery may look anywhere after it.
    Broken,
}

impl<'r> Reader<'r> {
    /// Reads an implementation.
    pub fn structure(symbols: &'r Symbols, source: &'r [u8]) -> Self {
        Reader {
            lexer: Lexer::new(symbols, source),
            source,
            is_signature: false,
            tokens: Vec::new(),
            may_evaluate: true,
            errors: 0,
            is_done: false,
            gave_up: false,
        }
    }

    /// Reads an interface.
    pub fn signature(symbols: &'r Symbols, source: &'r [u8]) -> Self {
        Reader {
            is_signature: true,
            ..Self::structure(symbols, source)
        }
    }

    /// Says that a ppx rewriter will see the file before the compiler does.
    ///
    /// What is written for it is then no error. An expression such as `let%lwt x = a in b` or
    /// `a##b` is an [extension node](crate::ast::ExprKind::Extension). An item with an extension
    /// is [unexpanded](crate::ast::Unexpanded), and one such item follows each `[@@deriving]`.
    pub fn unexpanded(mut self) -> Self {
        self.lexer.is_unexpanded = true;
        self
    }

    /// Whether every item has been read.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// Whether the rest of the file was skipped, after too many errors or too deep a phrase.
    pub fn gave_up(&self) -> bool {
        self.gave_up
    }

    /// The next items: whole ones, of about this many tokens together. The arena must share the
    /// reader's symbols.
    pub fn read<'s>(&mut self, arena: &'s Arena, tokens: usize) -> Parsed<'s> {
        let mut wanted = tokens.max(LOOKAHEAD);
        while !self.is_done {
            // There is room for the rest of a usual item too, so that the tokens are not moved.
            self.tokens
                .reserve(wanted.saturating_mul(2).min(self.source.len() / 8));
            self.lexer.fill(&mut self.tokens, wanted);
            self.fill_to_next_item(wanted.saturating_mul(MOST_STRETCH));
            let mut parser = Parser::new(arena, self.source, std::mem::take(&mut self.tokens));
            parser.is_unexpanded = self.lexer.is_unexpanded;
            let mut items = Vec::new();
            let pause = self.items(&mut parser, &mut items);
            let (attributes, errors, rest) = parser.finish();
            self.tokens = rest;
            self.is_done = matches!(pause, Pause::EndOfFile);
            if self.is_done || !items.is_empty() {
                let mut parsed = Parsed {
                    items: arena.bump.alloc_slice_copy(&items),
                    errors,
                    attributes,
                };
                self.add_lexical_errors(&mut parsed);
                return parsed;
            }
            wanted = match pause {
                Pause::Broken => usize::MAX,
                _ => wanted.saturating_mul(4),
            };
        }
        Parsed {
            items: &[],
            errors: Vec::new(),
            attributes: &[],
        }
    }

    /// Lexes on until an item seems to start, since one that is cut off is parsed in vain. It is a
    /// guess from the layout, and only speed depends on it.
    fn fill_to_next_item(&mut self, most: usize) {
        let earliest = self.tokens.len().saturating_sub(LOOKAHEAD + 1);
        let mut blocks = 0usize;
        let mut index = 0;
        while !self.lexer.is_done() && index < most {
            while index + LOOKAHEAD + 1 < self.tokens.len() {
                let token = self.tokens[index];
                match token.kind {
                    Kind::Struct | Kind::Sig | Kind::Object | Kind::Begin => blocks += 1,
                    Kind::End => blocks = blocks.saturating_sub(1),
                    _ if index >= earliest && blocks == 0 && self.heads_line(token) => return,
                    _ => {}
                }
                index += 1;
            }
            self.lexer.fill(&mut self.tokens, 2 * LOOKAHEAD);
        }
    }

    /// Whether the token is the keyword of an item, at the start of a line.
    fn heads_line(&self, token: Token) -> bool {
        use Kind::{Class, Exception, External, Include, Let, Module, Open, Type, Val};
        let before = &self.source[..token.span.start() as usize];
        before.ends_with(b"\n")
            && matches!(
                token.kind,
                Let | Val | External | Type | Exception | Module | Open | Include | Class
            )
    }

    fn items<'s>(&mut self, parser: &mut Parser<'s, '_>, items: &mut Vec<Item<'s>>) -> Pause {
        let has_all_tokens = self.lexer.is_done();
        loop {
            let start = parser.position();
            let outcome = parser.next_item(self.is_signature, self.may_evaluate);
            if !has_all_tokens && (parser.tokens_left() <= LOOKAHEAD || outcome.is_err()) {
                let pause = if parser.tokens_left() <= LOOKAHEAD {
                    Pause::OutOfTokens
                } else {
                    Pause::Broken
                };
                parser.return_to(start);
                return pause;
            }
            match outcome {
                Ok(Some(item)) => parser.add_item(item, start, items),
                Ok(None) if parser.peek() == Kind::Eof => return Pause::EndOfFile,
                Ok(None) => {
                    parser.unexpected_end(self.is_signature);
                    items.push(parser.recover());
                }
                Err(_) => items.push(parser.recover()),
            }
            self.may_evaluate = false;
            let errors = parser.errors();
            let too_deep = errors
                .last()
                .is_some_and(|error| error.kind == ErrorKind::Depth);
            if too_deep || self.errors + errors.len() >= MOST_ERRORS {
                self.gave_up = true;
                return Pause::EndOfFile;
            }
        }
    }

    /// Adds the lexer's errors up to the end of these items, and puts all in order.
    fn add_lexical_errors(&mut self, parsed: &mut Parsed) {
        let end = match self.tokens.first() {
            Some(next) if !self.is_done => next.span.start(),
            _ => u32::MAX,
        };
        let mut errors: Vec<Error> = self
            .lexer
            .errors
            .extract_if(.., |error| error.span.start() < end)
            .collect();
        if errors
            .iter()
            .any(|error| error.kind == ErrorKind::Extension)
        {
            // A payload is only data, so an extension in it needs no preprocessor.
            let mut payloads: Vec<_> = parsed
                .attributes
                .iter()
                .map(|attribute| attribute.span)
                .collect();
            payloads.sort();
            payloads.dedup_by(|inner, outer| inner.end() <= outer.end());
            errors.retain(|error| {
                let before = &payloads
                    [..payloads.partition_point(|payload| payload.start() < error.span.start())];
                error.kind != ErrorKind::Extension
                    || before
                        .last()
                        .is_none_or(|last| last.end() < error.span.end())
            });
        }
        errors.append(&mut parsed.errors);
        errors.sort_by_key(|error| error.span);
        errors.dedup_by_key(|error| error.span);
        errors.truncate(MOST_ERRORS.saturating_sub(self.errors));
        self.errors += errors.len();
        parsed.errors = errors;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(source: &str, tokens: usize) -> (String, Vec<Error>) {
        let symbols = Symbols::new();
        let mut reader = Reader::structure(&symbols, source.as_bytes());
        let mut items = String::new();
        let mut errors = Vec::new();
        while !reader.is_done() {
            let arena = Arena::sharing(&symbols);
            let parsed = reader.read(&arena, tokens);
            items.extend(parsed.items.iter().map(|item| format!("{item:?}")));
            errors.extend(parsed.errors);
        }
        (items, errors)
    }

    #[test]
    fn the_size_of_the_pieces_changes_nothing() {
        let good =
            "let f x = x + 1 [@@inline]\nlet g = f 2 ;; f 3 ;;\n[@@@a]\ntype t = A | B of int\nlet%e h = 1\n".repeat(9);
        for source in [
            good.clone(),
            format!("{good}let x = (1 +\n{good}let y = 'ab\u{7}\nend\n{good}"),
        ] {
            let whole = pieces(&source, usize::MAX);
            for tokens in 1..60 {
                assert_eq!(pieces(&source, tokens), whole, "in pieces of {tokens}");
            }
        }
    }
}

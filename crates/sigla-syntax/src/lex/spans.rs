//! Where the tokens of a text are.

use super::{Kind, Lexeme, Lexer};
use crate::{Span, Symbols};

/// The place of each token, those within extension nodes too. Comments and line directives have
/// none, and text that is not OCaml is cut into tokens somehow.
///
/// ```
/// let spans = sigla_syntax::token_spans(b"f (* twice *) [%e 1]");
/// let starts: Vec<u32> = spans.iter().map(|span| span.start()).collect();
/// assert_eq!(starts, [0, 14, 16, 18, 19]);
/// ```
pub fn token_spans(source: &[u8]) -> Vec<Span> {
    let symbols = Symbols::new();
    let mut lexer = Lexer::new(&symbols, source);
    let mut spans = Vec::new();
    loop {
        let (start, lexeme) = lexer.next();
        if let Lexeme::Token(Kind::Eof) = lexeme {
            return spans;
        }
        spans.push(lexer.span(start));
    }
}

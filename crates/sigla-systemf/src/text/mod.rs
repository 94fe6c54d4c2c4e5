//! The text format.

mod parse_terms;
mod parse_types;
mod parser;
mod print_terms;
mod print_types;
mod printer;
mod tokens;

pub(crate) use print_types::sketch;

const FORMAT: &str = "sigla-system-f";
const VERSION: &str = "1";

/// A name that is one of these is written in backquotes.
const KEYWORDS: &[&str] = &[
    "_",
    "abstract",
    "absurd",
    "and",
    "as",
    "assert",
    "coerce",
    "copy",
    "do",
    "done",
    "downto",
    "else",
    "end",
    "exception",
    "for",
    "forall",
    "fun",
    "function",
    "hide",
    "if",
    "in",
    "initializer",
    "inject",
    "lazy",
    "let",
    "make",
    "match",
    "method",
    "mutable",
    "newtag",
    "object",
    "of",
    "open",
    "raise",
    "rec",
    "record",
    "then",
    "to",
    "try",
    "type",
    "val",
    "variant",
    "when",
    "while",
    "with",
];

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | b'.')
}

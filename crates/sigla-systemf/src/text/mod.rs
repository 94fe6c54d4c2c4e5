//! The text format.

mod parse;
mod print;
mod sketch;

pub(crate) use sketch::sketch;

const FORMAT: &str = "sigla-system-f";

/// Each version has all the forms of the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Version {
    One = 1,
    /// Modules, and a plain notation for `()`, booleans and `::`.
    Two = 2,
    /// Polymorphic variants, packages, subtyping and classes.
    Three = 3,
}

impl Version {
    /// A name that is a keyword is written in backquotes.
    fn is_keyword(self, word: &str) -> bool {
        KEYWORDS.binary_search(&word).is_ok()
            || self >= Version::Two && SECOND_KEYWORDS.contains(&word)
            || self >= Version::Three && THIRD_KEYWORDS.contains(&word)
    }
}

const SECOND_KEYWORDS: &[&str] = &["false", "functor", "module", "sig", "struct", "true"];

const THIRD_KEYWORDS: &[&str] = &[
    "atleast",
    "atmost",
    "class",
    "exactly",
    "exists",
    "given",
    "inherit",
    "injective",
    "maybe",
    "new",
    "pack",
    "slot",
    "subsume",
    "tagged",
    "tags",
    "unpack",
    "virtual",
];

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

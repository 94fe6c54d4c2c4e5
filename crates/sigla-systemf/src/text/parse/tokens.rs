//! The tokens of the text format.

use crate::text::{Version, is_name_byte};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'t> {
    /// A keyword or punctuation.
    Fixed(&'t str),
    /// A name, and the number after `/` that tells it from others of the same text.
    Name(String, &'t str),
    TyVar(&'t str),
    Shared(&'t str),
    Number(&'t str),
    Char(u8),
    String(Vec<u8>),
    Invalid,
    End,
}

const PUNCTUATION: &[&str] = &[
    "@[", "::", "->", "<-", ">=", "..", "[|", "|]", "(", ")", "[", "]", "{", "}", ",", ";", ":",
    "=", "|", "*", ".", "#", "+", "-", "&", "!",
];

/// The token at or after `at`, where it starts, and where it ends.
pub(super) fn next(text: &str, at: usize, version: Version) -> (Token<'_>, usize, usize) {
    let bytes = text.as_bytes();
    let start = skip(bytes, at, |byte| byte.is_ascii_whitespace());
    let found = match &bytes[start..] {
        [] => Some((Token::End, start)),
        [b'c', b'"', ..] => character(bytes, start),
        [b'"', ..] => quoted(bytes, start).map(|(content, end)| (Token::String(content), end)),
        [b'`', ..] => quoted_name(text, start),
        [b'\'', ..] => {
            let end = skip(bytes, start + 1, is_name_byte);
            Some((Token::TyVar(&text[start..end]), end))
        }
        [b'%', ..] => {
            let end = skip(bytes, start + 1, is_name_byte);
            Some((Token::Shared(&text[start..end]), end))
        }
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => Some(number(text, start)),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => Some(word(text, start, version)),
        rest => PUNCTUATION
            .iter()
            .find(|mark| rest.starts_with(mark.as_bytes()))
            .map(|mark| (Token::Fixed(mark), start + mark.len())),
    };
    let (token, end) = found.unwrap_or((Token::Invalid, start));
    (token, start, end)
}

/// Where the run of such bytes ends.
fn skip(bytes: &[u8], from: usize, test: impl Fn(u8) -> bool) -> usize {
    from + bytes[from..].iter().take_while(|&&byte| test(byte)).count()
}

fn character(bytes: &[u8], start: usize) -> Option<(Token<'_>, usize)> {
    let (content, end) = quoted(bytes, start + 1)?;
    match content[..] {
        [byte] => Some((Token::Char(byte), end)),
        _ => None,
    }
}

fn number(text: &str, start: usize) -> (Token<'_>, usize) {
    let bytes = text.as_bytes();
    let mut end = skip(bytes, start + 1, is_name_byte);
    if let [b'e' | b'E' | b'p' | b'P', b'+' | b'-', b'0'..=b'9', ..] = bytes[end - 1..] {
        end = skip(bytes, end + 1, is_name_byte);
    }
    (Token::Number(&text[start..end]), end)
}

fn word(text: &str, start: usize, version: Version) -> (Token<'_>, usize) {
    let end = skip(text.as_bytes(), start, is_name_byte);
    let word = &text[start..end];
    if version.is_keyword(word) {
        return (Token::Fixed(word), end);
    }
    with_suffix(text, word.into(), end)
}

fn quoted_name(text: &str, start: usize) -> Option<(Token<'_>, usize)> {
    let (content, end) = quoted(text.as_bytes(), start)?;
    let name = String::from_utf8(content).ok()?;
    Some(with_suffix(text, name, end))
}

/// A name that ends at `end`, with its number if one follows.
fn with_suffix(text: &str, name: String, end: usize) -> (Token<'_>, usize) {
    let bytes = text.as_bytes();
    let mut last = end;
    if bytes.get(end) == Some(&b'/') {
        last = skip(bytes, end + 1, |byte| byte.is_ascii_digit());
    }
    (Token::Name(name, &text[end..last]), last)
}

/// The bytes between the quote at `start` and its match. The only escape is `\xHH`.
fn quoted(bytes: &[u8], start: usize) -> Option<(Vec<u8>, usize)> {
    let mut content = Vec::new();
    let mut at = start + 1;
    loop {
        match *bytes.get(at)? {
            byte if byte == bytes[start] => return Some((content, at + 1)),
            b'\\' => {
                let digits = bytes.get(at + 1..at + 4)?.strip_prefix(b"x")?;
                content.push(digits.iter().try_fold(0, |sum, &digit| {
                    Some(sum * 16 + char::from(digit).to_digit(16)? as u8)
                })?);
                at += 3;
            }
            byte => content.push(byte),
        }
        at += 1;
    }
}

#[test]
fn keywords_are_sorted() {
    assert!(crate::text::KEYWORDS.is_sorted());
}

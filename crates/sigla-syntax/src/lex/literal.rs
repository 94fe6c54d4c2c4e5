//! Numbers, characters and strings.

use std::borrow::Cow;

use super::{Kind, Lexer, STRING, is_name};
use crate::ErrorKind;
use crate::ast::LiteralKind;

impl Lexer<'_> {
    pub(super) fn number(&mut self) -> Kind {
        let start = self.at;
        let radix = match (self.peek(0), self.peek(1).to_ascii_lowercase()) {
            (b'0', b'x') => 16,
            (b'0', b'o') => 8,
            (b'0', b'b') => 2,
            _ => 10,
        };
        let radix = if char::from(self.peek(2)).is_digit(radix) {
            radix
        } else {
            10
        };
        let digit = |byte: u8| byte == b'_' || char::from(byte).is_digit(radix);
        self.at += if radix == 10 { 0 } else { 2 };
        self.take_while(digit);
        let whole = self.at;
        if radix >= 10 && self.peek(0) == b'.' {
            self.at += 1;
            self.take_while(digit);
        }
        let sign = usize::from(matches!(self.peek(1), b'+' | b'-'));
        if matches!(
            (radix, self.peek(0).to_ascii_lowercase()),
            (10, b'e') | (16, b'p')
        ) && self.peek(1 + sign).is_ascii_digit()
        {
            self.at += 1 + sign;
            self.take_while(|byte| byte == b'_' || byte.is_ascii_digit());
        }
        let end = self.at;
        self.take_while(is_name);
        Kind::Literal(match (&self.source[end..self.at], end > whole) {
            (b"", true) => LiteralKind::Float,
            (b"", _) => LiteralKind::Int,
            (b"l", false) => LiteralKind::Int32,
            (b"L", false) => LiteralKind::Int64,
            (b"n", false) => LiteralKind::NativeInt,
            // OCaml leaves these suffixes to rewriters.
            ([b'g'..=b'z' | b'G'..=b'Z'], _) if self.is_unexpanded => return Kind::Extension,
            _ => return self.fault(ErrorKind::Literal, start, "this number is malformed"),
        })
    }

    pub(super) fn character_width(&self) -> Option<usize> {
        let inner = match self.rest() {
            [_, b'\\', rest @ ..] if !rest.starts_with(b"u") => 1 + escape(rest, &mut Vec::new())?,
            [_, b'\r', b'\n', ..] => 2,
            [_, b'\'' | b'\r', ..] => return None,
            _ => 1,
        };
        (self.peek(1 + inner) == b'\'').then_some(inner + 2)
    }

    pub(super) fn character(&mut self) -> Kind {
        let start = self.at;
        if let Some(width) = self.character_width() {
            self.at += width;
            return Kind::Literal(LiteralKind::Char);
        }
        if self.peek(1) != b'\\' && self.peek(1).is_ascii() {
            return self.single(Kind::Quote);
        }
        let message = if self.peek(1) == b'\\' {
            "this escape is not a character"
        } else {
            "a character literal holds one byte; use a string"
        };
        self.at += 2;
        self.take_while(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
        self.at += usize::from(self.peek(0) == b'\'');
        self.fault(ErrorKind::Literal, start, message)
    }

    pub(super) fn string(&mut self) -> Kind {
        let (start, mut kind) = (self.at, STRING);
        self.at += 1;
        loop {
            if self.peek(0) != b'\\' {
                self.skip_until(|byte| (byte == b'"') | (byte == b'\\'));
            }
            let escape_start = self.at;
            match self.rest() {
                [b'"', ..] => return self.single(kind),
                [_, rest @ ..] if !rest.is_empty() => {
                    let out_of_range = is_out_of_range(rest);
                    self.at += 2;
                    if out_of_range {
                        kind = self.fault(
                            ErrorKind::Literal,
                            escape_start,
                            "this escape is out of range",
                        );
                    }
                }
                _ => return self.unterminated(start, 1, "string"),
            }
        }
    }

    /// For `{id|` or `{%name id|`: where `id` starts, and where the bar is.
    pub(super) fn quoted_opening(&self) -> Option<(usize, usize)> {
        let skip = |from: usize, test: fn(u8) -> bool| {
            (from..).find(|&at| !test(self.peek(at))).unwrap_or(from)
        };
        let mut id = 1;
        if self.peek(1) == b'%' {
            // Each turn skips a sign or a dot, and then one part of the extension's name.
            id += usize::from(self.peek(2) == b'%');
            loop {
                if !self.peek(id + 1).is_ascii_alphabetic() && self.peek(id + 1) != b'_' {
                    return None;
                }
                id = skip(id + 1, is_name);
                if self.peek(id) != b'.' {
                    break;
                }
            }
            id = skip(id, |byte| matches!(byte, b' ' | b'\t' | b'\x0C'));
        }
        let bar = skip(id, |byte| byte.is_ascii_lowercase() || byte == b'_');
        (self.peek(bar) == b'|').then_some((id, bar))
    }

    pub(super) fn quoted(&mut self) -> Kind {
        let start = self.at;
        let (id, bar) = self.quoted_opening().unwrap_or((1, 1));
        let kind = match (self.peek(1), self.peek(2)) {
            (b'%', b'%') => Kind::ItemExtension,
            (b'%', _) => Kind::Extension,
            _ => STRING,
        };
        let closing = [b"|", &self.rest()[id..bar], b"}"].concat();
        self.at += bar + 1;
        match self
            .rest()
            .windows(closing.len())
            .position(|window| window[0] == b'|' && window == closing)
        {
            Some(length) => self.at += length + closing.len(),
            None => return self.unterminated(start, bar + 1, "string"),
        }
        kind
    }
}

/// Whether the escape whose backslash precedes `text` is a number that stands for nothing.
fn is_out_of_range(text: &[u8]) -> bool {
    match *text {
        [a @ b'0'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9', ..] => (a, b, c) > (b'2', b'5', b'5'),
        [b'o', first @ b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => first > b'3',
        [b'u', b'{', ref code @ ..] => {
            let digits = code.iter().take_while(|byte| byte.is_ascii_hexdigit());
            let count = digits.count();
            count > 0 && code.get(count) == Some(&b'}') && escape(text, &mut Vec::new()).is_none()
        }
        _ => false,
    }
}

/// Decodes the escape whose backslash precedes `text`, and returns its width.
fn escape(text: &[u8], out: &mut Vec<u8>) -> Option<usize> {
    let number = |digits: &[u8], radix| {
        digits.iter().try_fold(0, |sum, &d| {
            Some(sum * radix + char::from(d).to_digit(radix)?)
        })
    };
    let (code, width) = match *text.first()? {
        byte @ (b'\\' | b'\'' | b'"' | b' ') => (byte.into(), 1),
        b'n' => (10, 1),
        b't' => (9, 1),
        b'b' => (8, 1),
        b'r' => (13, 1),
        b'x' => (number(text.get(1..3)?, 16)?, 3),
        b'o' => (number(text.get(1..4)?, 8)?, 4),
        b'u' if text.get(1) == Some(&b'{') => {
            let end = text.iter().take(9).position(|&byte| byte == b'}')?;
            if end == 2 {
                return None;
            }
            out.extend(
                char::from_u32(number(&text[2..end], 16)?)?
                    .encode_utf8(&mut [0; 4])
                    .bytes(),
            );
            return Some(end + 1);
        }
        _ => (number(text.get(..3)?, 10)?, 3),
    };
    out.push(u8::try_from(code).ok()?);
    Some(width)
}

/// The bytes that a character or string token denotes. CRLF counts as one newline.
pub(crate) fn unescape(token: &[u8]) -> Cow<'_, [u8]> {
    let quoted = token.starts_with(b"{");
    let margin = if quoted {
        token
            .iter()
            .position(|&byte| byte == b'|')
            .map_or(1, |bar| bar + 1)
    } else {
        1
    };
    let mut text = token
        .get(margin..token.len().saturating_sub(margin))
        .unwrap_or_default();
    if !text.iter().any(|&byte| byte == b'\\' || byte == b'\r') {
        return Cow::Borrowed(text);
    }
    let mut out = Vec::with_capacity(text.len());
    while let [first, rest @ ..] = text {
        text = match (first, rest) {
            (b'\r', [b'\n', ..]) => rest,
            (b'\\', [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..]) if !quoted => {
                &rest[rest
                    .iter()
                    .take_while(|byte| matches!(byte, b' ' | b'\t'))
                    .count()..]
            }
            (b'\\', _) if !quoted && let Some(width) = escape(rest, &mut out) => &rest[width..],
            _ => {
                out.push(*first);
                rest
            }
        };
    }
    Cow::Owned(out)
}

/// Whether an unsigned integer token is in range. As in OCaml, the magnitude of the least integer
/// is.
pub(crate) fn fits(kind: LiteralKind, token: &[u8]) -> bool {
    let bits = match kind {
        LiteralKind::Int => 63,
        LiteralKind::Int32 => 32,
        LiteralKind::Int64 | LiteralKind::NativeInt => 64,
        _ => return true,
    };
    let (radix, digits) = match token {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'o' | b'O', digits @ ..] => (8, digits),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits),
        _ => (10, token),
    };
    let digits = digits
        .iter()
        .filter_map(|&byte| char::from(byte).to_digit(radix));
    let value = digits.fold(0u128, |sum, digit| {
        sum.saturating_mul(radix.into())
            .saturating_add(digit.into())
    });
    if radix == 10 {
        value <= 1 << (bits - 1)
    } else {
        value < 1 << bits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_decoded() {
        assert_eq!(
            unescape(br#""a\n\065\x41\o101\u{e9}\q""#),
            "a\nAAA\u{e9}\\q".as_bytes()
        );
        assert_eq!(*unescape(b"\"a\\\r\n   b\""), *b"ab");
        assert_eq!(*unescape(br"{id|a\n|}|id}"), *br"a\n|}");
    }

    #[test]
    fn numeric_escapes_have_a_range() {
        for escape in ["256", "300", "o400", "u{D800}"] {
            assert!(is_out_of_range(escape.as_bytes()), "{escape}");
        }
        for escape in ["255", "199", "o377", "u{e9}", "99", "n"] {
            assert!(!is_out_of_range(escape.as_bytes()), "{escape}");
        }
    }

    #[test]
    fn integers_have_a_range() {
        assert!(
            fits(LiteralKind::Int, b"4611686018427387904")
                && !fits(LiteralKind::Int, b"4611686018427387905")
        );
        assert!(
            fits(LiteralKind::Int32, b"0xFFFF_FFFFl")
                && !fits(LiteralKind::Int32, b"0x1_0000_0000l")
        );
    }
}

//! Characters that editors and word processors put into code.

use super::{Kind, Lexer};
use crate::ErrorKind;

impl Lexer<'_> {
    /// Reports a character that starts no token. A byte that is not UTF-8 is read as Windows-1252.
    #[cold]
    pub(super) fn foreign(&mut self) -> Kind {
        let start = self.at;
        let window = &self.rest()[..self.rest().len().min(4)];
        let decoded = window
            .utf8_chunks()
            .next()
            .and_then(|chunk| chunk.valid().chars().next());
        let character = decoded.unwrap_or(match self.peek(0) {
            0x91 => '\u{2018}',
            0x92 => '\u{2019}',
            0x93 => '\u{201C}',
            0x94 => '\u{201D}',
            0x96 => '\u{2013}',
            byte => char::from(byte),
        });
        self.at += decoded.map_or(1, char::len_utf8);
        self.take_while(|byte| !byte.is_ascii() || byte == 0);
        let (name, advice) = match character {
            '\u{201C}'..='\u{201F}' | '«' | '»' => {
                ("a typographic quote", "; write a straight `\"`")
            }
            '\u{2018}'..='\u{201B}' | '´' | '\u{2032}' => {
                ("a typographic quote", "; write a straight `'`")
            }
            '\u{A0}' | '\u{202F}' | '\u{2007}' => ("a no-break space", "; write an ordinary space"),
            '\u{200B}'..='\u{200D}' | '\u{2060}' => ("a zero-width character", "; delete it"),
            '\u{FEFF}' => ("a byte-order mark", "; it may only start the file"),
            '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", "; write `-`"),
            '\u{2192}' => ("an arrow symbol", "; write `->`"),
            '\u{2026}' => ("an ellipsis", ""),
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                ("a text-direction mark", "; delete it")
            }
            '\0' => (
                "a NUL byte",
                "; is the file binary, or UTF-16 without a byte-order mark?",
            ),
            '\\' => ("a backslash", ""),
            _ if character.is_whitespace() => ("an unusual space", "; write an ordinary space"),
            _ if character.is_control() => ("a control character", ""),
            _ if character.is_alphabetic() => (
                "a letter outside ASCII",
                "; only strings and comments may hold one",
            ),
            _ => (
                "a symbol outside ASCII",
                "; only strings and comments may hold one",
            ),
        };
        self.fault(
            ErrorKind::Character,
            start,
            format!(
                "{name} (U+{:04X}) is not allowed in code{advice}",
                u32::from(character)
            ),
        )
    }
}

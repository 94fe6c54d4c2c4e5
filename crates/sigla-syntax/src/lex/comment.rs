//! What the lexer skips: comments and line directives.

use super::{Lexer, is_name};

impl Lexer<'_> {
    /// Skips `# 12 "file"` at the start of a line. Positions stay those of the real file.
    pub(super) fn line_directive(&mut self) -> bool {
        let start = self.at;
        if matches!(&self.source[..start], [] | [.., b'\n'] | b"\xEF\xBB\xBF") {
            self.at += 1;
            self.take_while(|byte| byte == b' ' || byte == b'\t');
            let number = self.at;
            self.take_while(|byte| byte.is_ascii_digit());
            let digits = self.at - number;
            self.take_while(|byte| byte == b' ' || byte == b'\t');
            let mut line = self.rest().iter().take_while(|&&byte| byte != b'\n');
            let has_name = line.next() == Some(&b'"') && line.any(|&byte| byte == b'"');
            if (1..=18).contains(&digits) && has_name {
                self.take_while(|byte| byte != b'\n');
                return true;
            }
        }
        self.at = start;
        false
    }

    /// Skips a comment, with the comments and literals in it. False if it never ends.
    pub(super) fn comment(&mut self) -> bool {
        let mut depth = 0usize;
        let known = self.errors.len();
        while self.at < self.source.len() {
            self.skip_prose();
            match (self.peek(0), self.peek(1)) {
                (b'(', b'*') => {
                    depth += 1;
                    self.at += 2;
                }
                (b'*', b')') if depth == 1 => {
                    self.at += 2;
                    self.errors.truncate(known);
                    return true;
                }
                (b'*', b')') => {
                    depth -= 1;
                    self.at += 2;
                }
                (b'"', _) => {
                    self.string();
                }
                (b'{', _) if self.quoted_opening().is_some() => {
                    self.quoted();
                }
                (b'\'', b'\'') => self.at += 2,
                (b'\'', _) => self.at += self.character_width().unwrap_or(1),
                (b'a'..=b'z' | b'A'..=b'Z' | b'_', _) => self.take_while(is_name),
                _ => self.at += 1,
            }
        }
        self.errors.truncate(known);
        false
    }

    /// Within a comment, goes to where a bracket of a comment or a literal may start. A quote may
    /// be part of a word, so it goes to the start of that.
    fn skip_prose(&mut self) {
        let start = self.at;
        self.skip_until(|byte| (byte == b'*') | (byte == b'"') | (byte == b'{') | (byte == b'\''));
        let skipped = &self.source[start..self.at];
        match self.peek(0) {
            b'*' if skipped.ends_with(b"(") => self.at -= 1,
            b'\'' => {
                let word = skipped.iter().rev().take_while(|&&byte| is_name(byte));
                self.at -= word.count();
                self.take_while(|byte| byte.is_ascii_digit());
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Kind;
    use super::*;
    use crate::Symbols;

    fn kinds(source: &str) -> Vec<Kind> {
        let mut tokens = Vec::new();
        Lexer::new(&Symbols::new(), source.as_bytes()).fill(&mut tokens, usize::MAX);
        tokens.iter().map(|token| token.kind).collect()
    }

    #[test]
    fn a_comment_ends_at_the_same_place_wherever_the_chunks_fall() {
        let insides = [
            r#"(* inner *) (a*b) "*)" {|*)|} {x}"#,
            r#"'"' and 1'"'"#,
            r#"it's"'*)" and x1'"'*)""#,
        ];
        for inside in insides {
            for width in 0..40 {
                let (blank, word) = (" ".repeat(width), "w".repeat(width + 1));
                let source = format!("(*{blank}{inside} {word}*){blank}{word}{blank}");
                assert_eq!(kinds(&source), [Kind::Lower, Kind::Eof], "{source}");
            }
        }
    }
}

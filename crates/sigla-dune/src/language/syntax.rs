//! Atoms, strings and lists.

use std::ops::Range;

use super::{Evaluated, Fault, malformed};

/// Everything else recurses on lists, and no real file nests a tenth as deep.
const DEEPEST: usize = 200;

#[derive(Clone, Debug)]
pub(crate) struct Sexp {
    pub form: Form,
    pub bytes: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Word(Word),
    List(Vec<Sexp>),
}

/// An atom or a string.
#[derive(Clone, Debug, Default)]
pub(crate) struct Word {
    pub text: String,
    pub is_quoted: bool,
    /// The offsets of each `%` that starts no variable.
    pub plain_percents: Vec<usize>,
}

impl Sexp {
    /// The text of an atom or a string, with its variables as they are written.
    pub fn text(&self) -> Option<&str> {
        match &self.form {
            Form::Word(word) => Some(&word.text),
            Form::List(_) => None,
        }
    }

    pub fn atom(&self) -> Option<&str> {
        match &self.form {
            Form::Word(word) if !word.is_quoted => Some(&word.text),
            _ => None,
        }
    }

    pub fn list(&self) -> Option<&[Sexp]> {
        match &self.form {
            Form::List(items) => Some(items),
            Form::Word(_) => None,
        }
    }

    /// The atom that a list starts with, and the rest of the list.
    pub fn call(&self) -> Option<(&str, &[Sexp])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.atom()?, rest))
    }

    /// The first of a list's items that is `(name ...)`.
    pub fn field(&self, name: &str) -> Option<&Sexp> {
        let is_named = |item: &&Sexp| item.call().is_some_and(|(own, _)| own == name);
        self.list()?.iter().find(is_named)
    }

    /// What follows the atom that a list starts with.
    pub fn arguments(&self) -> &[Sexp] {
        self.call().map_or(&[], |(_, rest)| rest)
    }

    /// The arguments of a field, or none if it is absent.
    pub fn values(&self, name: &str) -> &[Sexp] {
        self.field(name).map_or(&[], Sexp::arguments)
    }

    /// The word of a field that takes just one.
    pub fn word(&self, name: &str) -> Evaluated<Option<&str>> {
        let Some(field) = self.field(name) else {
            return Ok(None);
        };
        match field.arguments() {
            [only] if only.text().is_some() => Ok(only.text()),
            _ => malformed(field, format!("`{name}` takes one word")),
        }
    }

    /// The value of a field that is `true`, `false`, or there with no value.
    pub fn switch(&self, name: &str) -> Option<bool> {
        let value = self.field(name)?.arguments().first();
        Some(value.and_then(Sexp::text) != Some("false"))
    }
}

/// The phrases that are whole, and the first fault.
pub(crate) fn parse(text: &[u8]) -> (Vec<Sexp>, Option<Fault>) {
    let mut parser = Parser {
        text,
        at: if text.starts_with(b"\xEF\xBB\xBF") {
            3
        } else {
            0
        },
    };
    let mut phrases = Vec::new();
    let mut first_fault = None;
    while let Some(byte) = parser.next_start() {
        if byte == b')' {
            parser.at += 1;
            first_fault.get_or_insert(fault(parser.at - 1, 1, "this `)` closes nothing"));
            continue;
        }
        match parser.phrase(0) {
            Ok(phrase) => phrases.push(phrase),
            Err(fault) => return (phrases, first_fault.or(Some(fault))),
        }
    }
    (phrases, first_fault)
}

fn fault(start: usize, length: usize, message: &str) -> Fault {
    Fault {
        bytes: start..start + length,
        message: message.into(),
    }
}

struct Parser<'t> {
    text: &'t [u8],
    at: usize,
}

impl<'t> Parser<'t> {
    fn rest(&self) -> &'t [u8] {
        &self.text[self.at..]
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'t [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| test(byte)).count();
        self.at += length;
        &rest[..length]
    }

    fn rest_of_line(&mut self) -> &'t [u8] {
        self.take_while(|byte| byte != b'\n' && byte != b'\r')
    }

    /// Skips blanks and comments, and returns the byte after them.
    fn next_start(&mut self) -> Option<u8> {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace());
            match self.rest().first() {
                Some(b';') => self.rest_of_line(),
                other => return other.copied(),
            };
        }
    }

    fn phrase(&mut self, depth: usize) -> Result<Sexp, Fault> {
        let start = self.at;
        let form = match self.rest() {
            [b'(', ..] if depth == DEEPEST => {
                return Err(fault(start, 1, "lists nest too deeply here"));
            }
            [b'(', ..] => Form::List(self.items(depth)?),
            [b'"', b'\\', b'|' | b'>', ..] => Form::Word(self.block()),
            [b'"', ..] => Form::Word(self.string()?),
            _ => Form::Word(self.atom()?),
        };
        Ok(Sexp {
            form,
            bytes: start..self.at,
        })
    }

    fn items(&mut self, depth: usize) -> Result<Vec<Sexp>, Fault> {
        let start = self.at;
        self.at += 1;
        let mut items = Vec::new();
        loop {
            match self.next_start() {
                None => return Err(fault(start, 1, "this `(` is never closed")),
                Some(b')') => break,
                Some(_) => items.push(self.phrase(depth + 1)?),
            }
        }
        self.at += 1;
        Ok(items)
    }

    fn atom(&mut self) -> Result<Word, Fault> {
        let start = self.at;
        let bytes =
            self.take_while(|byte| !byte.is_ascii_whitespace() && !b"();\"".contains(&byte));
        let text = String::from_utf8_lossy(bytes);
        // Either would end up unseen within a name.
        if text.chars().any(|c| c.is_control() || c.is_whitespace()) {
            let message = "this word has an invisible character, which dune does not allow";
            return Err(fault(start, bytes.len(), message));
        }
        Ok(Word {
            text: text.into_owned(),
            ..Word::default()
        })
    }

    fn string(&mut self) -> Result<Word, Fault> {
        let start = self.at;
        self.at += 1;
        let mut string = Unescaped::default();
        loop {
            match self.rest() {
                [] => return Err(fault(start, 1, "this string is never closed")),
                [b'"', ..] => break,
                rest => self.at += string.add_next(rest),
            }
        }
        self.at += 1;
        Ok(string.finish())
    }

    /// Lines that each start with `"\|`, which has escapes, or with `"\>`, which has none.
    fn block(&mut self) -> Word {
        let mut string = Unescaped::default();
        while let [b'"', b'\\', mark @ (b'|' | b'>'), ..] = *self.rest() {
            self.at += 3;
            let line = self.rest_of_line();
            let mut line = line.strip_prefix(b" ").unwrap_or(line);
            while let Some(&byte) = line.first() {
                let width = if mark == b'|' {
                    string.add_next(line)
                } else {
                    string.add_plain(byte)
                };
                line = &line[width..];
            }
            string.add_plain(b'\n');
            self.take_while(|byte| byte.is_ascii_whitespace());
        }
        string.finish()
    }
}

/// A string so far.
#[derive(Default)]
struct Unescaped {
    bytes: Vec<u8>,
    plain_percents: Vec<usize>,
}

impl Unescaped {
    /// Returns the width of a byte.
    fn add_plain(&mut self, byte: u8) -> usize {
        if byte == b'%' {
            self.plain_percents.push(self.bytes.len());
        }
        self.bytes.push(byte);
        1
    }

    /// Adds the byte or the escape that the text starts with, and returns its width.
    fn add_next(&mut self, text: &[u8]) -> usize {
        let number = |digits: Option<&[u8]>, radix| {
            u8::from_str_radix(str::from_utf8(digits?).ok()?, radix).ok()
        };
        let (byte, width) = match *text {
            [b'\\', b'\n' | b'\r', ..] => return text.len() - text[1..].trim_ascii_start().len(),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'b', ..] => (8, 2),
            [b'\\', b'x', ..] if let Some(byte) = number(text.get(2..4), 16) => (byte, 4),
            [b'\\', ..] if let Some(byte) = number(text.get(1..4), 10) => (byte, 4),
            [b'\\', other, ..] => (other, 2),
            _ => {
                self.bytes.extend(text.first());
                return 1;
            }
        };
        self.add_plain(byte);
        width
    }

    fn finish(self) -> Word {
        Word {
            text: String::from_utf8_lossy(&self.bytes).into_owned(),
            is_quoted: true,
            plain_percents: self.plain_percents,
        }
    }
}

#[cfg(test)]
pub(crate) fn phrases(text: &str) -> Vec<Sexp> {
    let (phrases, fault) = parse(text.as_bytes());
    assert_eq!(fault, None);
    phrases
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_read_as_the_manual_says() {
        for (source, text) in [
            ("; (no\r\na\\b", "a\\b"),
            (r#""a\n\065\x42\\\"""#, "a\nAB\\\""),
            ("\"abc\\\n   def\"", "abcdef"),
            ("\"\\| one\\t\n  \"\\> two\\t\n", "one\t\ntwo\\t\n"),
            ("\u{FEFF}é", "é"),
        ] {
            assert_eq!(phrases(source)[0].text(), Some(text));
        }
    }

    #[test]
    fn a_fault_has_its_place_and_spares_the_whole_phrases() {
        let deep = "(".repeat(100_000);
        for (source, whole, start) in [
            ("(a) (b (c)", 1, 4),
            ("(a)) (b)", 2, 3),
            ("(a \"b)", 0, 3),
            ("(a\u{A0}b)", 0, 1),
            (&deep, 0, DEEPEST),
        ] {
            let (phrases, fault) = parse(source.as_bytes());
            assert_eq!((phrases.len(), fault.unwrap().bytes.start), (whole, start));
        }
    }

    #[test]
    fn every_prefix_of_a_file_can_be_read() {
        let text = "(library ; é\n (name é) (flags \"\\é\\x4\\1\\\n\" \"\\| x\\\n -open))";
        for end in 1..text.len() {
            assert!(parse(&text.as_bytes()[..end]).1.is_some());
        }
    }
}

//! Source files as people save them.

use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use crate::{Code, Diagnostic};

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// From 1, in characters. A tab is one character, and so is a byte that is not UTF-8.
    pub column: usize,
    /// From 0, in bytes of the file as it is stored.
    pub offset: usize,
}

/// A file's name and text. UTF-16 with a byte-order mark is converted to UTF-8; anything else is
/// kept as it is.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: Vec<u8>,
    was_utf16: bool,
    /// How many bytes the stored file has.
    stored_size: usize,
    lines: OnceLock<Vec<LineStart>>,
}

#[derive(Clone, Copy, Debug)]
struct LineStart {
    in_text: usize,
    /// In the file as it is stored.
    in_file: usize,
}

const MARK: &[u8] = b"\xEF\xBB\xBF";

/// Each character of `text`, and its width there. A byte that is not UTF-8 is read as Latin-1.
fn characters(text: &[u8]) -> impl Iterator<Item = (char, usize)> {
    text.utf8_chunks().flat_map(|chunk| {
        chunk
            .valid()
            .chars()
            .map(|c| (c, c.len_utf8()))
            .chain(chunk.invalid().iter().map(|&byte| (char::from(byte), 1)))
    })
}

impl Source {
    pub(crate) fn new(name: String, stored: Vec<u8>) -> Self {
        let unit: Option<fn([u8; 2]) -> u16> = match stored[..] {
            [0xFF, 0xFE, ..] => Some(u16::from_le_bytes),
            [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
            _ => None,
        };
        let converted = unit.map(|unit| {
            let units = stored
                .chunks(2)
                .map(|pair| pair.try_into().map_or(0xFFFD, unit));
            char::decode_utf16(units)
                .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect::<String>()
                .into_bytes()
        });
        let mut source = Source {
            name,
            was_utf16: converted.is_some(),
            text: converted.unwrap_or(stored),
            stored_size: 0,
            lines: OnceLock::new(),
        };
        source.stored_size = source.stored_width(&source.text);
        source
    }

    /// The same source, with a line feed for each carriage return that ends a line by itself.
    pub(crate) fn with_line_feeds(mut self) -> Self {
        for index in 0..self.text.len() {
            if self.text[index] == b'\r' && self.text.get(index + 1) != Some(&b'\n') {
                self.text[index] = b'\n';
            }
        }
        self.lines = OnceLock::new();
        self
    }

    /// Reads one byte more than the limit at most, which is enough to refuse the file.
    pub(crate) fn read(path: &Path, name: String, limit: usize) -> io::Result<Self> {
        let file = std::fs::File::open(path)?;
        let mut stored = Vec::with_capacity(
            file.metadata()
                .map_or(0, |found| (found.len() as usize).min(limit) + 1),
        );
        file.take((limit as u64).saturating_add(1))
            .read_to_end(&mut stored)?;
        Ok(Source::new(name, stored))
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bytes that [`Span`](crate::Span)s refer to.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The text, unless the stored file has more bytes than the limit.
    pub(crate) fn within(&self, limit: usize) -> Result<&[u8], Diagnostic> {
        if self.stored_size <= limit {
            return Ok(&self.text);
        }
        Err(Diagnostic::new(
            Code::FileSize,
            format!("this file has more than {limit} bytes"),
        )
        .note("--max-file-size raises the limit"))
    }

    fn stored_width(&self, text: &[u8]) -> usize {
        if self.was_utf16 {
            characters(text).map(|(c, _)| 2 * c.len_utf16()).sum()
        } else {
            text.len()
        }
    }

    fn lines(&self) -> &[LineStart] {
        self.lines.get_or_init(|| {
            let first = if self.text.starts_with(MARK) {
                MARK.len()
            } else {
                0
            };
            let mut starts = vec![LineStart {
                in_text: first,
                in_file: self.stored_width(&self.text[..first]),
            }];
            for line in self.text[first..]
                .split_inclusive(|&byte| byte == b'\n')
                .filter(|line| line.ends_with(b"\n"))
            {
                let last = starts[starts.len() - 1];
                starts.push(LineStart {
                    in_text: last.in_text + line.len(),
                    in_file: last.in_file + self.stored_width(line),
                });
            }
            starts
        })
    }

    /// The position of an offset into the [text](Source::text).
    pub fn position(&self, offset: u32) -> Position {
        let lines = self.lines();
        let offset = (offset as usize).clamp(lines[0].in_text, self.text.len());
        let line = lines.partition_point(|start| start.in_text <= offset);
        let LineStart {
            in_text: start,
            in_file: stored,
        } = lines[line - 1];
        let before = &self.text[start..offset];
        let width = if before.is_ascii() {
            before.len()
        } else {
            characters(before).count()
        };
        Position {
            line,
            column: width + 1,
            offset: stored + self.stored_width(before),
        }
    }

    /// The offsets in the [text](Source::text) of a line, counted from 1, without its end.
    pub(crate) fn line_range(&self, line: usize) -> Option<std::ops::Range<usize>> {
        let start = self.lines().get(line.checked_sub(1)?)?.in_text;
        let next = self.lines().get(line);
        let end = next.map_or(self.text.len(), |next| next.in_text - 1);
        Some(start..end - usize::from(self.text[start..end].ends_with(b"\r")))
    }

    /// The characters of a line, counted from 1, without its end.
    pub fn line(&self, line: usize) -> Option<impl Iterator<Item = char>> {
        Some(characters(&self.text[self.line_range(line)?]).map(|(c, _)| c))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_are_those_of_the_stored_file() {
        let stored = "\u{FEFF}é\r\n\t𝔞x"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        let source = Source::new(String::new(), stored);
        assert_eq!(
            source.position(source.text().len() as u32 - 1),
            Position {
                line: 2,
                column: 3,
                offset: 14
            }
        );
        assert_eq!(source.line(1).map(String::from_iter), Some("é".into()));
    }
}

//! Source files as people save them.

use std::sync::OnceLock;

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

/// A file's name and text. UTF-16 with a byte-order mark is converted to UTF-8; anything else is kept as it is.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: Vec<u8>,
    was_utf16: bool,
    /// For each line, where it starts in the text and in the stored file.
    lines: OnceLock<Vec<(usize, usize)>>,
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
            let units = stored.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit));
            char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect::<String>().into_bytes()
        });
        Source { name, was_utf16: converted.is_some(), text: converted.unwrap_or(stored), lines: OnceLock::new() }
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bytes that [`Span`](crate::Span)s refer to.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub(crate) fn stored_size(&self) -> usize {
        self.stored_width(&self.text)
    }

    fn stored_width(&self, text: &[u8]) -> usize {
        if self.was_utf16 { characters(text).map(|c| 2 * c.0.len_utf16()).sum() } else { text.len() }
    }

    fn lines(&self) -> &[(usize, usize)] {
        self.lines.get_or_init(|| {
            let first = if self.text.starts_with(MARK) { MARK.len() } else { 0 };
            let mut starts = vec![(first, self.stored_width(&self.text[..first]))];
            for line in self.text[first..].split_inclusive(|&byte| byte == b'\n').filter(|line| line.ends_with(b"\n")) {
                let (start, stored) = starts[starts.len() - 1];
                starts.push((start + line.len(), stored + self.stored_width(line)));
            }
            starts
        })
    }

    /// The position of an offset into the [text](Source::text).
    pub fn position(&self, offset: u32) -> Position {
        let lines = self.lines();
        let offset = (offset as usize).clamp(lines[0].0, self.text.len());
        let line = lines.partition_point(|start| start.0 <= offset);
        let (start, stored) = lines[line - 1];
        let before = &self.text[start..offset];
        let width = if before.is_ascii() { before.len() } else { characters(before).count() };
        Position { line, column: width + 1, offset: stored + self.stored_width(before) }
    }

    /// The characters of a line, counted from 1, without its end.
    pub fn line(&self, line: usize) -> Option<impl Iterator<Item = char>> {
        let (start, end) = (
            self.lines().get(line.checked_sub(1)?)?.0,
            self.lines().get(line).map_or(self.text.len(), |next| next.0 - 1),
        );
        let text = &self.text[start..end];
        Some(characters(text.strip_suffix(b"\r").unwrap_or(text)).map(|c| c.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_are_those_of_the_stored_file() {
        let stored = "\u{FEFF}é\r\n\t𝔞x".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let source = Source::new(String::new(), stored);
        assert_eq!(source.position(source.text().len() as u32 - 1), Position { line: 2, column: 3, offset: 14 });
        assert_eq!(source.line(1).map(String::from_iter), Some("é".into()));
    }
}

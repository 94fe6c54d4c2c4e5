//! A preprocessor's output, and the way back from it to the user's own text.
//!
//! Line directives are honoured if it has any. Otherwise the tokens of the two texts are aligned, which
//! works whatever the version of the compiler or of the rewriter.

mod alignment;
mod directives;

use std::path::Path;
use std::sync::OnceLock;

use self::alignment::Alignment;
pub(crate) use self::directives::{Directives, Lines};
use crate::{Source, Span};

pub(crate) struct Expansion {
    text: Vec<u8>,
    directives: Option<Directives>,
    /// It is worked out when a place is first needed.
    alignment: OnceLock<Alignment>,
}

/// Where some of the output comes from.
pub(crate) enum Located<'l> {
    Written(Span),
    /// The user has written none of it. This is the text that it was made from, or is next to.
    Generated(Span),
    /// A directive says that it is from another file.
    Elsewhere(&'l Path, Lines),
}

impl Expansion {
    pub fn new(text: Vec<u8>, directives: Option<Directives>) -> Self {
        Expansion {
            text,
            directives,
            alignment: OnceLock::new(),
        }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn locate(&self, span: Span, own: &Source) -> Located<'_> {
        match &self.directives {
            _ if span.end() == 0 => Located::Written(span),
            Some(directives) => match directives.locate(span) {
                (Some(path), lines) => Located::Elsewhere(path, lines),
                (None, lines) => Located::Written(lines.within(own)),
            },
            None => {
                let alignment = self
                    .alignment
                    .get_or_init(|| Alignment::new(own.text(), &self.text));
                alignment.locate(span)
            }
        }
    }

    /// The message in the `[%error "message"]` that starts at this place.
    pub fn embedded_error(&self, start: Span) -> Option<String> {
        let opening = self
            .text
            .get(start.start() as usize..start.end() as usize)?;
        if !opening.starts_with(b"[%") || !opening.ends_with(b"error") {
            return None;
        }
        let rest = self.text[start.end() as usize..]
            .trim_ascii_start()
            .strip_prefix(b"\"")?;
        let mut message = Vec::new();
        let mut bytes = rest.iter().copied();
        loop {
            match bytes.next()? {
                b'"' => return Some(String::from_utf8_lossy(&message).into_owned()),
                b'\\' => message.push(bytes.next().filter(|&byte| byte != b'n').unwrap_or(b' ')),
                byte => message.push(byte),
            }
        }
    }
}

//! Places in the source, and what can be wrong there.

/// A range of bytes in one source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span(codespan::Span);

impl Span {
    /// From `start` up to but not including `end`.
    #[inline]
    pub fn new(start: u32, end: u32) -> Self {
        Span(codespan::Span::new(start, end.max(start)))
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(self) -> u32 {
        self.0.start().0
    }

    /// The offset after the last byte.
    #[inline]
    pub fn end(self) -> u32 {
        self.0.end().0
    }

    /// The smallest span that covers both.
    #[inline]
    pub fn to(self, other: Span) -> Span {
        Span(self.0.merge(other.0))
    }
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A character that has no place in code.
    Character,
    /// A comment or string without its end.
    Unterminated,
    /// A malformed or out-of-range literal.
    Literal,
    /// A token where the grammar has no use for it.
    Unexpected,
    /// A keyword with an extension, such as `let%lwt`. The tree is that of the plain keyword.
    Extension,
    /// Nesting beyond the limit.
    Depth,
}

/// A fault in the text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// Its class.
    pub kind: ErrorKind,
    /// What is wrong, for people.
    pub message: String,
    /// Where.
    pub span: Span,
    /// The opening bracket or keyword that is still unclosed there.
    pub opened: Option<Span>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, span: Span, message: impl Into<String>) -> Self {
        Error {
            kind,
            message: message.into(),
            span,
            opened: None,
        }
    }
}

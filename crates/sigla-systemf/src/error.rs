//! Why a program is refused.

use crate::Term;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not in the format.
    Syntax,
    /// A name is not bound where it is used.
    Scope,
    /// The program is ill typed.
    Type,
    /// The program nests too deep, or its types grow too large.
    Limit,
}

/// A fault in a System F program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// Its class.
    pub kind: ErrorKind,
    /// What is wrong, for people.
    pub message: String,
    /// The innermost term around it.
    pub term: Option<Term>,
    /// Its byte offset, if the program came from text.
    pub offset: Option<usize>,
}

pub(crate) type Outcome<T> = Result<T, Box<Error>>;

#[cold]
pub(crate) fn refuse<T>(kind: ErrorKind, message: impl Into<String>) -> Outcome<T> {
    Err(Box::new(Error {
        kind,
        message: message.into(),
        term: None,
        offset: None,
    }))
}

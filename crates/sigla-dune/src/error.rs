//! What can be wrong with a project.

use std::ops::Range;
use std::path::PathBuf;

/// Some bytes of a `dune` file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The file.
    pub file: PathBuf,
    /// Offsets into what the [`Disk`](crate::Disk) gave for it.
    pub bytes: Range<usize>,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or a folder cannot be read.
    Unreadable,
    /// The text is not in dune's language.
    Malformed,
    /// Libraries depend on each other.
    Cycle,
    /// Two libraries have one name.
    SameLibrary,
    /// Two files give one module.
    SameModule,
}

/// One fault. The stanzas that it does not touch are read all the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// Its class.
    pub kind: ErrorKind,
    /// What is wrong, for people.
    pub message: String,
    /// Where. For what cannot be read, it has no bytes.
    pub place: Place,
    /// The first of the two things that have one name.
    pub first: Option<Place>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, place: Place, message: impl Into<String>) -> Self {
        Error {
            kind,
            message: message.into(),
            place,
            first: None,
        }
    }

    pub(crate) fn unreadable(file: PathBuf, problem: &std::io::Error) -> Self {
        let place = Place { file, bytes: 0..0 };
        Error::new(ErrorKind::Unreadable, place, problem.to_string())
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}: {}", self.place.file.display(), self.message)
    }
}

impl std::error::Error for Error {}

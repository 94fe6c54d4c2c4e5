//! What a user is told, as data: errors, warnings and fixes.

mod codes;
mod fix;
mod places;
mod remedy;
mod warning;
mod wrappers;

use sigla_resolve::{Namespace, did_you_mean};
use sigla_syntax::Span;

pub use self::codes::{Code, Kind};
pub use self::fix::{Edit, Fix};
pub(crate) use self::fix::{apply, original_offset};
pub(crate) use self::places::{contains, length, loc, span_of};
pub(crate) use self::remedy::{Forwarded, Kinship, Remedy};
pub use self::warning::{Warning, WarningFlag};
pub(crate) use self::wrappers::{Form, WRAPPERS, Wrapper};

/// A source file, numbered by whoever reads the files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(usize);

impl FileId {
    /// The file with this number.
    pub fn new(index: usize) -> Self {
        FileId(index)
    }

    /// Its number.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A place that an error points at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The file.
    pub file: FileId,
    /// The bytes.
    pub span: Span,
    /// What is said of them. It may be empty.
    pub message: String,
}

/// One error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its code.
    pub code: Code,
    /// What is wrong.
    pub message: String,
    /// Where. The first is the primary label.
    pub labels: Vec<Label>,
    /// Explanations and advice.
    pub notes: Vec<String>,
    /// The changes that cure it, best first. `find_fixes` adds them.
    pub fixes: Vec<Fix>,
    /// An error is returned by value, so this is boxed.
    pub(crate) hints: Box<Hints>,
}

/// What is known of an error besides its words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hints {
    pub leads: Vec<Lead>,
    /// Those of its notes that only guess at the mistake.
    guesses: Vec<String>,
    /// What an unbound name should denote.
    pub unbound: Option<Namespace>,
}

/// A place where a change may cure an error.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lead {
    pub span: Span,
    pub remedies: Vec<Remedy>,
    /// If the place names a value of an earlier item of the file, the name in that item.
    pub definition: Option<Span>,
    /// The error as it reads with the blame on this place.
    pub retold: Option<Box<Diagnostic>>,
}

impl Diagnostic {
    /// An error with no place yet.
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Diagnostic {
            code,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
            hints: Box::default(),
        }
    }

    /// Adds a place.
    pub fn label(mut self, file: FileId, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label {
            file,
            span,
            message: message.into(),
        });
        self
    }

    /// Adds a note.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds a note that guesses at the mistake. A fix makes it needless.
    pub(crate) fn add_guess(&mut self, note: impl Into<String>) {
        let note = note.into();
        self.hints.guesses.push(note.clone());
        self.notes.push(note);
    }

    /// Guesses that one of these names was meant, if there is any.
    pub(crate) fn guess_names(&mut self, names: &[String]) {
        if let Some(question) = did_you_mean(names) {
            self.add_guess(question);
        }
    }

    pub(crate) fn drop_guesses(&mut self) {
        self.notes.retain(|note| !self.hints.guesses.contains(note));
    }

    pub(crate) fn copy_notes(&mut self, other: &Diagnostic) {
        self.notes.clone_from(&other.notes);
        self.hints.guesses.clone_from(&other.hints.guesses);
    }

    /// Adds a place where these changes are worth trying.
    pub(crate) fn lead(mut self, span: Span, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        let remedies = Vec::from_iter(remedies);
        self.hints.leads.push(Lead {
            span,
            remedies,
            ..Lead::default()
        });
        self
    }

    /// Adds the names that may have been meant at `span`.
    pub(crate) fn alternatives(self, span: Span, names: &[String]) -> Self {
        let remedy = |name: &String| {
            if name.contains('.') && !name.ends_with('.') {
                Remedy::rename(name, Kinship::Qualified)
            } else {
                Remedy::rename(name, Kinship::Spelling)
            }
        };
        self.lead(span, names.iter().map(remedy))
    }

    /// The diagnostic for an error of the parser's.
    pub fn from_syntax(file: FileId, error: &sigla_syntax::Error) -> Self {
        use sigla_syntax::ErrorKind;
        let code = match error.kind {
            ErrorKind::Character => Code::Character,
            ErrorKind::Unterminated => Code::Unterminated,
            ErrorKind::Literal => Code::Literal,
            ErrorKind::Extension => Code::Unsupported,
            ErrorKind::Depth => Code::Depth,
            _ => Code::Unexpected,
        };
        let diagnostic = Diagnostic::new(code, &error.message).label(file, error.span, "");
        error
            .opened
            .into_iter()
            .fold(diagnostic, |diagnostic, span| {
                diagnostic.label(file, span, "this is still open")
            })
    }

    /// The diagnostic for an error of the resolver's.
    pub fn from_scope(file: FileId, error: &sigla_resolve::Error) -> Self {
        use sigla_resolve::ErrorKind;
        let code = match error.kind {
            ErrorKind::Duplicate | ErrorKind::Ambiguous => Code::Duplicate,
            ErrorKind::Alternatives => Code::Alternatives,
            _ => Code::Unbound,
        };
        let mut diagnostic = Diagnostic::new(code, &error.message).label(file, error.span, "");
        if let Some((span, message)) = error.related {
            diagnostic = diagnostic.label(file, span, message);
        }
        match &error.note {
            Some(note) if error.note != did_you_mean(&error.alternatives) => {
                diagnostic.notes.push(note.clone())
            }
            Some(question) => diagnostic.add_guess(question),
            None => {}
        }
        diagnostic.hints.unbound = error.namespace;
        diagnostic.alternatives(error.span, &error.alternatives)
    }

    pub(crate) fn too_large(file: FileId, span: Span) -> Self {
        Diagnostic::new(Code::GraphSize, "the types here grow beyond the limit")
            .label(file, span, "")
            .note("--max-graph raises it")
    }

    /// The place of the primary label.
    pub(crate) fn span(&self) -> Span {
        self.labels
            .first()
            .map_or(Span::default(), |label| label.span)
    }
}

/// What a rule finds wrong while the solver is at work.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub code: Code,
    pub message: String,
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}: {}", self.code.as_str(), self.message)
    }
}

impl std::error::Error for Diagnostic {}

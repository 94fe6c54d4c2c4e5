//! Errors as data.

use sigla_constraint::Loc;
use sigla_resolve::Namespace;
use sigla_syntax::Span;

use crate::fix::Fix;
use crate::remedy::{Kinship, Remedy};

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

/// The broad class of an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The text is not in the language.
    Syntax,
    /// A name is unbound, or bound twice.
    Scope,
    /// The program is ill typed.
    Type,
    /// The program may be valid OCaml, but Sigla does not cover it.
    Unsupported,
    /// The input is beyond a stated limit.
    Limit,
    /// A fault of Sigla's.
    Internal,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(
            [
                "syntax",
                "scope",
                "type",
                "unsupported",
                "limit",
                "internal",
            ][*self as usize],
        )
    }
}

macro_rules! codes {
    ($($name:ident $text:literal $kind:ident $doc:literal)*) => {
        /// The stable code of an error.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!($text, ": ", $doc)] $name,)*
        }

        impl Code {
            /// Every code, in order.
            pub const ALL: &[Code] = &[$(Code::$name),*];

            /// As in `E0301`.
            pub fn as_str(self) -> &'static str {
                match self { $(Code::$name => $text,)* }
            }

            /// Its broad class.
            pub fn kind(self) -> Kind {
                match self { $(Code::$name => Kind::$kind,)* }
            }
        }
    };
}

codes! {
    Usage "E0001" Scope "a file that cannot be read, or a bad command line"
    Character "E0101" Syntax "a character that has no place in code"
    Unterminated "E0102" Syntax "a comment or string without its end"
    Literal "E0103" Syntax "a malformed literal"
    Unexpected "E0104" Syntax "a phrase that the grammar does not allow"
    Unbound "E0201" Scope "an unbound name"
    Duplicate "E0202" Scope "a name bound twice"
    Alternatives "E0203" Scope "alternatives that bind different variables"
    TypeVariable "E0204" Scope "an unbound type variable"
    UnitCycle "E0205" Scope "files that depend on each other"
    Mismatch "E0301" Type "two types that differ"
    Cycle "E0302" Type "a type that would contain itself"
    Escape "E0303" Type "a rigid or local type that would leave its scope"
    Arity "E0304" Type "the wrong number of arguments for a constructor"
    Record "E0305" Type "a missing, foreign or immutable field"
    Label "E0306" Type "an argument with a label that the function lacks"
    Recursion "E0307" Type "a `let rec` that could read a value before it exists"
    Definition "E0308" Type "an ill-formed type definition"
    Signature "E0309" Type "a module that does not match its signature"
    Module "E0310" Type "a module used in a way that its type forbids"
    Format "E0311" Type "a malformed format string"
    Misplaced "E0312" Type "a construct where it is not allowed"
    Polymorphism "E0313" Type "a type that is not polymorphic enough"
    Variant "E0314" Type "an ill-formed polymorphic variant, or a tag that its type lacks"
    Ambivalent "E0315" Type "a type that relies on an equation of a GADT outside its case"
    Refutation "E0316" Type "a refutation case that some value reaches"
    Coercion "E0317" Type "a coercion to a type that is no supertype"
    Class "E0318" Type "an ill-formed class"
    Warning "E0319" Type "a warning that an attribute makes an error"
    Unsupported "E0401" Unsupported "a part of OCaml that Sigla does not cover"
    Unknown "E0402" Unsupported "a file that cannot be verified, since something in it is unknown"
    FileSize "E0501" Limit "a file beyond the size limit"
    Depth "E0502" Limit "nesting beyond the depth limit"
    GraphSize "E0503" Limit "types beyond the size limit"
    TargetSyntax "E0601" Syntax "malformed System F text"
    TargetScope "E0602" Scope "an unbound name in System F"
    TargetType "E0603" Type "ill-typed System F"
    Dune "E0701" Syntax "a malformed `dune` file"
    Libraries "E0702" Scope "libraries that depend on each other, or have one name"
    Preprocessor "E0703" Unsupported "a preprocessor that fails, hangs or is not built"
    Internal "E0901" Internal "a fault of Sigla's"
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
    #[expect(
        clippy::box_collection,
        reason = "an error is returned by value, and so kept small"
    )]
    pub(crate) leads: Box<Vec<Lead>>,
    /// What an unbound name should denote.
    pub(crate) unbound: Option<Namespace>,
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
            leads: Box::default(),
            unbound: None,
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

    /// Adds a place where these changes are worth trying.
    pub(crate) fn lead(mut self, span: Span, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        let remedies = Vec::from_iter(remedies);
        self.leads.push(Lead {
            span,
            remedies,
            ..Lead::default()
        });
        self
    }

    /// Adds the names that may have been meant at `span`.
    pub(crate) fn alternatives(self, span: Span, names: &[String]) -> Self {
        let remedy = |name: &String| match name.contains('.') && !name.ends_with('.') {
            true => Remedy::rename(name, Kinship::Qualified),
            false => Remedy::rename(name, Kinship::Spelling),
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
        diagnostic.notes.extend(error.note.clone());
        diagnostic.unbound = error.namespace;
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

/// A span, as the solver keeps it.
#[inline]
pub(crate) fn loc(span: Span) -> Loc {
    Loc(u64::from(span.start()) << 32 | u64::from(span.end()))
}

pub(crate) fn span_of(loc: Loc) -> Span {
    Span::new((loc.0 >> 32) as u32, loc.0 as u32)
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}: {}", self.code.as_str(), self.message)
    }
}

impl std::error::Error for Diagnostic {}

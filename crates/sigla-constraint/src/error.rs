//! Why, and where, a constraint has no solution.

use sigla_abbrev::{Ctor, Type};

/// A place in the client's source, in whatever encoding it likes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Loc(pub u64);

/// The reason for a [`Failure`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// These parts of the expected and of the actual type cannot be equal.
    #[error("two types differ")]
    Clash(Type, Type),
    /// This type would contain itself.
    #[error("a type would contain itself")]
    Cycle(Type),
    /// A rigid variable or a local type would leave its scope.
    #[error("a type would leave its scope")]
    Escape(Ctor),
    /// The second type is less polymorphic than the first requires.
    #[error("a type is not polymorphic enough")]
    Monomorphic(Type, Type),
    /// A type is ill-formed.
    #[error(transparent)]
    Malformed(#[from] sigla_abbrev::Error),
    /// A type or a constraint is used outside the `let` that it was made in, or two sorts are
    /// mixed.
    #[error("a type or constraint is used outside its scope, or at the wrong sort")]
    Misuse,
    /// The types have outgrown their limit.
    #[error("the types are too large")]
    Limit,
    /// The client's own refusal, with the number that it gave to
    /// [`fail`](crate::Constraints::fail).
    #[error("refused by the client")]
    Client(usize),
}

/// A step that a [`Backend`](crate::Backend) refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.cause)]
pub struct Failure(Box<Refusal>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Refusal {
    cause: Cause,
    equation: Option<(Type, Type)>,
}

impl Failure {
    /// The reason.
    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }

    /// The expected and the actual type, if the step was an equation.
    pub fn equation(&self) -> Option<(Type, Type)> {
        self.0.equation
    }

    /// Records the equation that failed.
    pub fn in_equation(mut self, expected: Type, actual: Type) -> Self {
        self.0.equation = Some((expected, actual));
        self
    }
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Failure(Box::new(Refusal {
            cause,
            equation: None,
        }))
    }
}

impl From<sigla_abbrev::Error> for Failure {
    fn from(error: sigla_abbrev::Error) -> Self {
        Cause::Malformed(error).into()
    }
}

/// A [place](crate::Co::place) whose replacement would remove a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suspect {
    /// Where it is.
    pub loc: Loc,
    /// How the type that it has fails to be the type that everything else requires of it, where
    /// that is known.
    pub failure: Option<Failure>,
}

/// An unsatisfiable constraint.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{failure}")]
#[non_exhaustive]
pub struct Error {
    /// The first conflict that the solver met.
    pub failure: Failure,
    /// The innermost location around that conflict.
    pub loc: Option<Loc>,
    /// The places to blame, best first. It is empty if the search found none within its budget.
    pub suspects: Vec<Suspect>,
    /// The errors that remain once this one is mended.
    pub others: Vec<Error>,
}

impl Error {
    pub(crate) fn new(failure: Failure, loc: Option<Loc>) -> Self {
        Error {
            failure,
            loc,
            suspects: Vec::new(),
            others: Vec::new(),
        }
    }
}

//! Dune's small languages: its syntax, ordered sets, predicates, conditions and variables.

pub(crate) mod conditions;
pub(crate) mod sets;
pub(crate) mod syntax;
pub(crate) mod template;

use self::syntax::Sexp;

/// Why a phrase has no value.
#[derive(Debug, PartialEq)]
pub(crate) enum Failure {
    Malformed(Fault),
    /// It depends on something that only a build can tell.
    Undecided,
}

/// A phrase that is not in the language.
#[derive(Debug, PartialEq)]
pub(crate) struct Fault {
    pub bytes: std::ops::Range<usize>,
    pub message: String,
}

pub(crate) type Evaluated<T> = Result<T, Failure>;

pub(crate) fn malformed<T>(phrase: &Sexp, message: impl Into<String>) -> Evaluated<T> {
    Err(Failure::Malformed(Fault {
        bytes: phrase.bytes.clone(),
        message: message.into(),
    }))
}

/// What the languages ask of the stanza that they stand in.
pub(crate) trait Environment {
    /// The values of `%{name}` or `%{name:argument}`.
    fn variable(&self, name: &str, argument: Option<&str>) -> Option<Vec<String>>;

    /// The text of a file, by its path from the stanza's folder.
    fn contents(&self, path: &str) -> Option<Vec<u8>>;
}

/// Knows `%{ocaml_version}`, `%{two}` and the file `more`.
#[cfg(test)]
pub(crate) struct Example;

#[cfg(test)]
impl Environment for Example {
    fn variable(&self, name: &str, _: Option<&str>) -> Option<Vec<String>> {
        match name {
            "ocaml_version" => Some(vec!["4.13.1".into()]),
            "two" => Some(vec!["a".into(), "b".into()]),
            _ => None,
        }
    }

    fn contents(&self, path: &str) -> Option<Vec<u8>> {
        (path == "more").then(|| b"(x y)".to_vec())
    }
}

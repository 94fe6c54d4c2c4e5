//! Warnings, and the flags about them.

use super::Label;

/// Something that is well typed, and likely to be a mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// OCaml's number for it.
    pub number: u16,
    /// What is wrong.
    pub message: String,
    /// Where. The first is the primary label.
    pub labels: Vec<Label>,
    /// Explanations and advice.
    pub notes: Vec<String>,
}

impl Warning {
    /// As in `W0008`.
    pub fn code(&self) -> String {
        format!("W{:04}", self.number)
    }
}

impl std::fmt::Display for Warning {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}: {}", self.code(), self.message)
    }
}

/// One of `ocamlc`'s flags about warnings, with its argument, such as `+a-8`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningFlag {
    /// `-w`
    Enable(String),
    /// `-warn-error`
    MakeErrors(String),
}

//! Types and signatures in OCaml's syntax, and the wording of conflicts.

mod analysis;
mod conflict;
mod difference;
mod paths;
mod quantifiers;
mod signature;
mod types;

pub(crate) use conflict::Hint;

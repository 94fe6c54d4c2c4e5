//! Written types: expressions, definitions and declarations.

mod compare;
mod declarations;
mod define;
mod install;
mod representation;
mod solve;
mod translate;

pub(crate) use define::declared_variance;
pub(crate) use solve::Numbering;
pub(crate) use translate::{Polytype, Translator};

//! The remedies that are worth a trial. The [syntax](syntactic) of a phrase allows some. Where the
//! solver has found the two types that meet there, only those that [reconcile](typed) them are kept.

mod renamings;
mod syntactic;
mod typed;

pub(crate) use self::syntactic::relabellings;
pub(super) use self::syntactic::{suggested, suggested_around};

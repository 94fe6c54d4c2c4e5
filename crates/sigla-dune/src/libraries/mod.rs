//! Libraries: which one a name means, what each requires, and which a component may name.

mod entries;
mod graph;
mod names;
mod visibility;

pub(crate) use self::entries::{Choice, Entry, entries};
pub(crate) use self::graph::Graph;
pub(crate) use self::names::{Names, is_enabled, library_name};
pub use self::visibility::Visibility;

//! The theories that come with the solver.

mod row_clash;
pub(crate) mod rows;
pub(crate) mod tags;
mod tags_meet;
pub(crate) mod universals;

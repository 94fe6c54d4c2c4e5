//! The binary, and the ways to run the front end on files.

mod command_line;
mod files;
mod incremental;
mod limits;
mod parts;
mod units;

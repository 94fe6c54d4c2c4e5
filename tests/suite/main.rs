//! The tests that cross crates.

mod architecture;
mod book;
mod cases;
mod checker;
mod driver;
mod dune;
mod engine;
mod erasure;
mod formats;
mod generated;
mod independence;
mod messages;
mod ocamlc;
mod programs;
mod projects;
mod recovery;
mod resolution;
mod runs;
mod signatures;
mod support;
mod warnings;
mod work;

//! The tests that cross crates.

mod abbreviations;
mod architecture;
mod book;
mod cases;
mod checker;
mod command_line;
mod erasure;
mod exchange;
mod files;
mod limits;
mod misuse;
mod mlf;
mod ocamlc;
mod programs;
mod support;
mod theory;
mod work;

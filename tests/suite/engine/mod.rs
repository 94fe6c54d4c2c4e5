//! The engine, through its public API.

pub mod abbreviations;
mod equations;
mod exchange;
mod long_lived;
mod misuse;
mod mlf;
mod notation;
mod theory;
pub mod waiting;

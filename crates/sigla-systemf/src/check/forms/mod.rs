//! One file for each family of values: how they are built and taken apart.

mod classes;
pub mod data;
mod literals;
pub mod objects;
mod packages;
mod tags;

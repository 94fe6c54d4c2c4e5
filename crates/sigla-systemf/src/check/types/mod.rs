//! What the checker asks of types alone: whether they are well formed, equal, or subtypes.

pub mod claims;
mod declarations;
mod equality;
pub mod equations;
mod kinds;
pub mod reduction;
pub mod sorts;
mod subtypes;
pub mod variance;

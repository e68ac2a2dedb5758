//! What a unit costs and emits: thermal curves, and renewable sources with their expected costs.

pub mod lattice;
pub mod renewable;
pub mod source;
mod thermal;

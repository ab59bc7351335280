//! Chooses how to go through the switching classes of a connected matrix.

pub mod engine;
pub mod factor;
pub mod orbits;
pub mod selection;
pub mod settle;
pub mod survivors;
pub mod work;

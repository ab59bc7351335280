//! The signings of one matrix, and their switching classes: how to name, draw and group them.

pub(crate) mod code;
pub(crate) mod cost;
pub(crate) mod cube;
pub(crate) mod cycle_space;
pub(crate) mod decoder;
pub(crate) mod digest;
pub mod draw;
mod edges;
pub(crate) mod frustration;
pub(crate) mod function;
pub(crate) mod meter;
pub(crate) mod scaling;
pub(crate) mod symmetry;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod variety;

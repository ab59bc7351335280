//! The signings of one matrix, and their switching classes: how to name, draw, group and walk them.

pub(crate) mod code;
pub(crate) mod cost;
pub(crate) mod cube;
pub(crate) mod cycle_space;
pub(crate) mod determinant;
pub(crate) mod digest;
pub mod draw;
mod dyadic;
mod each;
mod edges;
mod frequencies;
pub(crate) mod goal;
mod judge;
mod kernel;
pub(crate) mod legend;
pub(crate) mod meter;
mod ranker;
pub(crate) mod scaling;
pub(crate) mod schur;
pub(crate) mod selection;
pub(crate) mod settle;
pub(crate) mod starts;
pub(crate) mod symmetry;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod trial;
pub(crate) mod twins;
pub(crate) mod units;
pub(crate) mod variety;
mod words;

//! The signings of one matrix, and their switching classes: how to name, draw, group and walk them.

pub(crate) mod cycle_space;
pub(crate) mod draw;
pub(crate) mod schur;
pub(crate) mod symmetry;

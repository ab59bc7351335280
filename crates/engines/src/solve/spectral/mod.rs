//! Signings by their extreme eigenvalue: bounded ones, and the best one.
//!
//! Both searches work on one connected [`problem::Problem`] at a time. Local search ([`barrier`],
//! or [`descent`] on large graphs) supplies a good signing, also from the start
//! that [`short_cycles`] gives; [`branch`] then walks the tree of all
//! switching classes in `kernels::schur`. Floats decide only beyond their proved error.

mod barrier;
pub mod bounded;
mod branch;
mod descent;
pub mod exact;
pub mod maximize;
pub mod minimize;
mod problem;
mod short_cycles;
mod start;

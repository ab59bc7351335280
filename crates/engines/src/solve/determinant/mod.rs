//! Signings by their determinant: invertible ones and singular ones.

mod edge_by_edge;
mod even_set;
mod flips;
pub mod invertible;
pub mod singular;

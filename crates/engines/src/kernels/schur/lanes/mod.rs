//! The search of the tree's last levels, with one node in each vector lane.

mod kernel;
mod leaf;
mod node;
mod queue;
mod search;
pub(super) mod trailing;
pub(super) mod tree;

pub use kernel::{BoundKernel, longest_row};
pub use leaf::ORDER as MIN_ORDER;

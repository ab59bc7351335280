//! The search of the tree's last levels, with one node in each vector lane.

mod float;
mod kernel;
mod leaf;
mod node;
mod queue;
mod search;
mod trailing;
mod tree;

pub use kernel::BoundKernel;
pub use leaf::ORDER as MIN_ORDER;

//! The search of the tree's last levels, with one node in each vector lane.

mod leaf;
mod node;
mod queue;
mod search;
mod spectra;
pub(super) mod tail;
pub(super) mod tree;

pub use leaf::ORDER as MIN_ORDER;
pub use spectra::{Spectra, longest_row};

//! The search of the tree's last levels for many bounds at once, with one bound in each vector lane.

mod kernel;
mod search;
mod step;

pub use kernel::Histograms;

//! The bin in which an extreme eigenvalue lies: estimated first, and then proved at both its edges.

mod certifier;
mod edges;

mod locator;

pub use certifier::BinCertifier;
pub use edges::Bins;

pub use locator::Block;

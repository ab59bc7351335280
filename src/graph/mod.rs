//! Symmetric matrices and the structure of their support graphs. Everything else builds on this.

mod adjacency;
mod contraction;
mod diagonal;
mod essential;
mod matching;
mod matrix;
pub(crate) mod order;
mod parts;
mod two_matching;

pub(crate) use adjacency::{Adjacency, Forest};
pub(crate) use contraction::Contraction;
pub use diagonal::Diagonal;
pub(crate) use essential::{Blocks, essential_part};
pub(crate) use matching::CoverMatching;
pub use matrix::Matrix;
pub(crate) use parts::Part;
pub use two_matching::DeficientSet;
pub(crate) use two_matching::TwoMatching;

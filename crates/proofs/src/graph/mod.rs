//! Symmetric matrices and the structure of their support graphs. Everything else builds on this.

mod adjacency;
mod contraction;
mod diagonal;
mod essential;
mod matching;
mod matrix;
pub mod order;
mod parts;
mod two_matching;

pub use adjacency::{Adjacency, Forest};
pub use contraction::Contraction;
pub use diagonal::Diagonal;
pub use essential::{Blocks, essential_part};
pub use matching::CoverMatching;
pub use matrix::Matrix;
pub use parts::Part;
pub use two_matching::DeficientSet;
pub use two_matching::TwoMatching;

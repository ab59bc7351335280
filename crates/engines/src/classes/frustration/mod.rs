//! The frustration index: the fewest negative edges in a switching class.
//!
//! `least` finds it for one signed matrix. It cuts the graph down to blocks (`graph`), and gives each
//! to `planar`, `elimination` or `dolls`, which are exact. Meanwhile `annealing` bounds it from above,
//! and `packing` and `spectral` from below. `distances` has the indices of all classes of a graph at
//! once, and `most` seeks the largest of them.

mod annealing;
pub mod distances;
mod dolls;
mod elimination;
mod embedding;
mod graph;
mod least;
mod matching;
mod most;
mod packing;
mod planar;
mod routes;
mod spectral;
#[cfg(test)]
mod tests;

pub use least::{Switching, blocks, index, least, plain_index, tried_steps, usual_steps};
pub use most::most;

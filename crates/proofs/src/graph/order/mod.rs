//! Orders in which to eliminate the vertices.
//!
//! A factorisation wants little `fill`, and on a large expander a `dissection` helps with that.
//! A search over signings wants a narrow `frontier`, the set of
//! later vertices that neighbour the earlier ones. The crates for minimum degree neither hold a
//! given set back to the end nor stop at a limit on memory, and both are needed here.

pub mod dissection;
pub mod fill;
pub mod frontier;

//! Invertibility, determinants and ranks where some vertices are *twins*: they have the same entries to all other vertices.
//!
//! The rest of the matrix is eliminated once for each start. Every twin then chooses its row from
//! the same list, and the order of their choices does not matter.

mod bases;
mod kernel;
mod pairs;
mod set;
mod values;

pub use kernel::TwinKernel;
pub use set::TwinSet;

//! Determinants, ranks and inertias by elimination modulo 2^32 or 2^64, at about ten products a class.
//!
//! Signs do not change a matrix modulo 2. So pivots that are odd under one signing are odd under
//! all, and have inverses modulo every power of two: no class needs a branch or a detour. That
//! leaves a last block of four rows, which must hold the kernel of the matrix modulo 2. The cost does
//! not depend on the number of terms of the determinant, which suits sparse graphs with odd cycles.

mod kernel;
mod leaf;
mod ranks;
mod search;
mod tower;
mod volume;

pub use kernel::DyadicKernel;
pub use ranks::Ranks;
pub use tower::twos_in_determinant;

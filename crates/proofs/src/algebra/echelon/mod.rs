//! Gaussian elimination modulo a prime, of a matrix that need not be symmetric.
//!
//! `sparse` is the plain version, for one matrix. `lanes` eliminates four small dense matrices at
//! once, which is what sampling needs.

pub mod lanes;
pub mod sparse;

//! The signings at which the determinant, the rank or the frustration index is least or greatest.
//!
//! Each component is taken by itself. `climb` looks for a good signing, which is optimal if it meets
//! a bound that holds for all. Otherwise `scan` goes through all classes as a distribution does.

mod climb;
pub mod frustration;
mod scan;
pub mod search;
mod subcube;
#[cfg(test)]
mod tests;

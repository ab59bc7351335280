//! One file for each format.

pub mod matrix_market;
pub mod nauty;

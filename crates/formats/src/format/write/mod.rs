//! One file for each format.

pub mod dot;
pub mod edges;
pub mod graphml;
pub mod matrix;
pub mod matrix_market;
pub mod nauty;
pub mod spelling;
pub mod tikz;
pub mod writer;

//! From bytes to lines, fields and numbers. Nothing here knows what a graph is.

pub mod config;
pub mod decimals;
pub mod directive;
pub mod encoding;
pub mod fault;
pub mod lines;
pub mod number;
pub mod row;
pub mod six_bit;
pub mod words;

//! One file for each format, the detection that chooses among them, and what they share.

pub mod adjacency;
pub mod brackets;
pub mod columns;
pub mod dense;
pub mod detect;
pub mod dimacs;
pub mod edge_list;
pub mod entries;
pub mod matrix_market;
pub mod names;
pub mod nauty;
pub mod reader;
pub mod shape;
pub mod showg;
pub mod table;

//! The tables of a run: their columns, the numbers in their cells, and reading them back.

pub mod answers;
mod betting;
mod interval;
mod lines;
mod statistics;
pub mod summary;

pub(crate) use lines::{Columns, Layout, Row, csv_lines, graph_file_of, read, stored_lines};

//! The tables of a run: their columns, the numbers in their cells, and reading them back.

pub mod answers;
mod betting;
pub mod histogram;
mod interval;
mod lines;
pub mod number;
pub mod row;
mod statistics;
pub mod summary;
pub mod threshold;

pub(crate) use lines::{Columns, Layout, Row, csv_lines, graph_file_of, read, stored_lines};

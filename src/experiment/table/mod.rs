//! The tables of a run: their columns, the numbers in their cells, and reading them back.

pub mod answers;
mod betting;
mod interval;
mod layout;
mod lines;
pub mod search_summary;
pub mod searches;
mod statistics;
pub mod summary;

pub(crate) use layout::Layout;
pub(crate) use lines::{Columns, Row, csv_lines, graph_file_of, read, read_from, stored_lines};

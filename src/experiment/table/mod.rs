//! The tables of a run: their columns, the numbers in their cells, and reading them back.

mod lines;
pub mod number;
pub mod row;
mod statistics;
pub mod summary;

pub(crate) use lines::{
    Columns, Row, csv_lines, graph_file_of, read, stored_columns, stored_lines,
};

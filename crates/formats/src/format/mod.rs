//! Reads graphs and matrices as people save them, and writes them for other programs.
//!
//! `text` turns bytes into lines, fields and numbers. `read` picks a reader from the first lines,
//! and `write` has a file for each format. Every line, column and stated size of an input is used,
//! or known to be harmless, or reported in an error or a [`Warning`].

mod labels;
pub mod limits;
mod options;
mod origin;
mod read;
mod reading;
mod record;
#[cfg(test)]
mod tests;
mod text;
mod warning;
mod write;

pub use crate::choice::Choice;
pub use labels::Labels;
pub use options::{DecimalMark, Delimiter, Format, Opposite, ReadOptions};
pub use origin::{Input, Origin, spreadsheet_text};
pub use read::nauty::decode;
pub use read::reader::open;
pub use reading::Reading;
pub use record::Record;
pub use text::config::decode_config;
pub use text::fault::quoted;
pub use text::number;
pub use warning::Warning;
pub use write::matrix_market::write_matrix_market;
pub use write::nauty::{encode, signed_graph6};
pub use write::writer::{GraphFormat, OutputFormat, Writer};

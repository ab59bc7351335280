//! A matrix together with where it came from, for error messages and for the columns of a table.

use std::borrow::Cow;
use std::fmt;

use super::labels::Labels;
use super::reading::Reading;
use crate::graph::Matrix;

#[derive(Debug, Clone)]
pub struct Input {
    pub matrix: Matrix,
    pub labels: Labels,
    pub reading: Reading,
    pub origin: Origin,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Origin {
    /// Instances count from 0.
    Family {
        name: String,
        parameters: String,
        instance: u64,
    },
    /// The path is `-` for standard input.
    File { path: String, line: u64 },
}

impl Origin {
    pub const COLUMNS: [&str; 5] = ["family", "parameters", "instance", "file", "line"];

    /// One cell for each of [`Origin::COLUMNS`], safe to open in a spreadsheet.
    pub fn cells(&self) -> [String; 5] {
        let empty = String::new;
        match self {
            Self::Family {
                name,
                parameters,
                instance,
            } => [
                name.clone(),
                parameters.clone(),
                instance.to_string(),
                empty(),
                empty(),
            ],
            Self::File { path, line } => [
                empty(),
                empty(),
                empty(),
                spreadsheet_text(path).into(),
                line.to_string(),
            ],
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Family {
                name,
                parameters,
                instance,
            } => match instance {
                _ if parameters.is_empty() => f.write_str(name),
                0 => write!(f, "{name}:{parameters}"),
                _ => write!(f, "{name}:{parameters}, instance {instance}"),
            },
            Self::File { path, line } => f.write_str(&place(path, *line)),
        }
    }
}

/// `path:line`, or the path alone for line 0.
pub(super) fn place(path: &str, line: u64) -> String {
    let name = if path == "-" { "standard input" } else { path };
    if line == 0 {
        name.into()
    } else {
        format!("{name}:{line}")
    }
}

/// `text` behind an apostrophe if a spreadsheet would take it for a formula.
///
/// Negative numbers are left alone, and so is a lone character, such as the graph6 string `@`.
pub fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    let is_number = || text.splitn(2, '/').all(|part| part.parse::<f64>().is_ok());
    let is_formula = match text.trim_start().as_bytes() {
        [b'=' | b'+' | b'@', _, ..] => true,
        [b'-', _, ..] => !is_number(),
        _ => false,
    };
    if is_formula {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

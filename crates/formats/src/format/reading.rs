//! What a reader tells of its own choices.

/// How a graph or matrix was read from its file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The name of the format, such as `edges` or `matrix-market`.
    pub format: &'static str,
    /// The line that was taken for a header.
    pub header: Option<u64>,
    /// The columns or attributes that gave the ends and the weights, by name or by number from 1.
    pub used: Vec<String>,
    /// The columns, attributes and kinds of lines that were not used.
    pub dropped: Vec<String>,
}

//! What a reader hands out: a matrix, the names of its vertices, and how it was read.

use super::labels::Labels;
use super::reading::Reading;
use super::warning::Warning;
use crate::graph::Matrix;

/// One graph or matrix of a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Record {
    /// The matrix, or the graph's adjacency matrix.
    pub matrix: Matrix,
    /// What the file calls the vertices.
    pub labels: Labels,
    /// The line on which it starts, from 1.
    pub line: u64,
    /// What was dropped or could mean another thing. Each kind of doubt is raised once for a file,
    /// with the first record that shows it.
    pub warnings: Vec<Warning>,
    /// How it was read.
    pub reading: Reading,
    /// The entries as the file lists them, with their mirrors and zeros.
    pub(super) listed: usize,
}

impl Record {
    pub(super) fn new(matrix: Matrix, labels: Labels, line: u64) -> Self {
        Self {
            matrix,
            labels,
            line,
            warnings: Vec::new(),
            reading: Reading::default(),
            listed: 0,
        }
    }

    pub(super) fn warn(&mut self, topic: &'static str, line: u64, message: impl Into<String>) {
        self.warnings.push(Warning::new(topic, line, message));
    }
}

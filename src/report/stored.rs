//! The tables of a finished run, a row at a time.

use std::path::Path;

use super::labels::Bounds;
use crate::error::Result;
use crate::experiment::table::answers::block_of;
use crate::experiment::table::{self, Row};
use crate::experiment::{Config, Manifest, each_summary_row, stored_graph};
use crate::graph::Matrix;
use crate::prove::Question;

/// The excerpt that a folder may keep in place of bulky results: its exact rows of least fraction.
pub const EXCERPT: &str = "least.csv";

pub struct Stored<'a> {
    folder: &'a Path,
    manifest: &'a Manifest,
    config: Config,
    pub bounds: Bounds,
}

impl<'a> Stored<'a> {
    pub fn new(folder: &'a Path, manifest: &'a Manifest) -> Result<Self> {
        let config = manifest.parse_config()?;
        Ok(Self {
            folder,
            manifest,
            bounds: Bounds::of_run(&config),
            config,
        })
    }

    /// The graph of a row.
    pub fn graph(&self, row: &Row) -> Result<Matrix> {
        stored_graph(self.folder, row.get("graph"), row.get("graph_file"))
    }

    /// What the config asks of the graph of a row.
    pub fn questions(&self, row: &Row) -> Result<Vec<Question>> {
        let tasks = block_of(&self.config, row)?.tasks.iter();
        Ok(tasks.filter_map(|task| task.question().cloned()).collect())
    }

    /// Streams a table. One that the run did not write has no rows, unless it is the excerpt.
    pub fn each_row(&self, name: &str, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        if name != EXCERPT && !self.manifest.files.contains_key(name) {
            return Ok(());
        }
        let path = self.folder.join(name);
        table::read(&path)?.try_for_each(|row| {
            let row = row?;
            visit(&row).map_err(|error| error.at(format!("{}:{}", path.display(), row.line())))
        })
    }

    /// Streams the summary with guaranteed intervals, whichever release stored it.
    pub fn each_summary_row(&self, visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        each_summary_row(self.manifest, self.folder, visit)
    }
}

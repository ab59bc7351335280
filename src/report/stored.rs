//! The tables of a finished run, a row at a time.

use std::path::Path;

use super::labels::Bounds;
use crate::error::Result;
use crate::experiment::table::{self, Row};
use crate::experiment::{Manifest, each_summary_row};

pub struct Stored<'a> {
    folder: &'a Path,
    manifest: &'a Manifest,
    pub bounds: Bounds,
}

impl<'a> Stored<'a> {
    pub fn new(folder: &'a Path, manifest: &'a Manifest) -> Result<Self> {
        Ok(Self {
            folder,
            manifest,
            bounds: Bounds::of_run(manifest)?,
        })
    }

    /// Streams a table. One that the run did not write has no rows.
    pub fn each_row(&self, name: &str, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        if !self.manifest.files.contains_key(name) {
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

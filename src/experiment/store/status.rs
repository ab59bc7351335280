//! How far a folder has got, from the first lines of its files and without disturbing a run.

use std::path::Path;

use super::doubt;
use super::folder::{CHECKPOINT, Folder};
use super::intake::doubtful_rows;
use super::journal::{Reader, is_log, journal_header};
use super::manifest::Manifest;
use crate::error::Result;
use crate::experiment::plan::shard::Shard;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// A process holds the folder, and has saved nothing yet.
    Starting,
    Running,
    Interrupted,
    Finished,
}

pub struct Standing {
    pub state: State,
    pub name: String,
    pub shard: Option<Shard>,
    pub rows_done: u64,
    pub rows: u64,
    /// The part of the modelled cost that is paid.
    pub done: f64,
    pub seconds: f64,
}

/// The warning for whoever reads a folder, if some of its rows may be wrong. Damage is not its matter.
pub fn doubts(folder: &Path) -> Option<String> {
    let rows = doubtful_rows(folder).ok().filter(|&rows| rows > 0)?;
    Some(doubt::message(
        rows,
        folder,
        "`run` with the same config, or `merge`, computes such rows again",
    ))
}

/// `None` if the folder holds no run.
pub fn status(folder: &Path) -> Result<Option<Standing>> {
    let is_held = Folder::is_locked(folder);
    // In the order in which a finishing run would not be missed.
    let checkpoint = folder.join(CHECKPOINT);
    let saved = if is_log(&checkpoint) {
        Reader::new(&checkpoint).status()?
    } else {
        None
    };
    let header = journal_header(folder)?;
    Ok(if let Some(manifest) = Manifest::read(folder)? {
        let rows = header
            .filter(|header| header.identity == manifest.identity)
            .map_or(manifest.identity.totals.rows, |header| header.schedule.rows);
        Some(Standing {
            state: State::Finished,
            name: manifest.name,
            shard: manifest.identity.shard,
            rows_done: rows,
            rows,
            done: 1.0,
            seconds: manifest.timings.iter().map(|timing| timing.seconds).sum(),
        })
    } else if let Some(header) = header {
        let saved = saved.map(|saved| (saved.rows_done, saved.cost_done, saved.timing.seconds));
        let (rows_done, cost_done, seconds) = saved.unwrap_or_default();
        Some(Standing {
            state: if is_held {
                State::Running
            } else {
                State::Interrupted
            },
            name: header.name,
            shard: header.identity.shard,
            rows_done,
            rows: header.schedule.rows,
            done: (cost_done as f64 / header.schedule.cost.max(1) as f64).min(1.0),
            seconds,
        })
    } else {
        is_held.then(|| Standing {
            state: State::Starting,
            name: String::new(),
            shard: None,
            rows_done: 0,
            rows: 0,
            done: 0.0,
            seconds: 0.0,
        })
    })
}

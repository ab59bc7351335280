//! Earlier runs. A run whose config or build has changed gives way to the new one: its files move,
//! unchanged, into a folder `earlier-N` within, where the new run finds the rows that they share.
//!
//! They gather in a folder of a fixed name, which takes its number last. While that folder exists
//! nothing new is written, so after a kill the move is simply finished.

use std::fs;
use std::path::{Path, PathBuf};

use super::folder::{CHECKPOINT, Folder, GRAPHS, JOURNAL, MANIFEST, io_at};
use super::graphs::sound_graphs;
use super::journal::is_log;
use super::manifest::Manifest;
use super::ownership::{is_input, remove_untouched, set_aside_unlisted_tables, tables};
use super::report_files::remove_report;
use crate::error::Result;
use crate::experiment::plan::source::InputFile;
use crate::files;

const PREFIX: &str = "earlier-";
const MOVING: &str = ".earlier-moving";

/// The folders of the earlier runs within `path`, oldest first.
pub fn folders(path: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    let numbered = entries.filter_map(|entry| {
        let number: u64 = entry
            .file_name()
            .to_str()?
            .strip_prefix(PREFIX)?
            .parse()
            .ok()?;
        Some((number, entry.path())).filter(|(_, path)| path.is_dir())
    });
    let mut numbered = Vec::from_iter(numbered);
    numbered.sort();
    numbered.into_iter().map(|(_, path)| path).collect()
}

/// Makes the run in a folder an earlier one, and tells where it went. Its report is removed.
pub fn retire(folder: &Folder, inputs: &[InputFile]) -> Result<PathBuf> {
    let (from, moving) = (folder.path(), folder.path().join(MOVING));
    remove_report(from, |warning| folder.warn(warning))?;
    folder.make_folder(MOVING)?;
    let shift = |name: &str| {
        let path = from.join(name);
        files::rename(&path, &moving.join(name)).map_err(io_at(&path))
    };
    if folder.has(MANIFEST) {
        shift(MANIFEST)?;
    }
    [JOURNAL, CHECKPOINT]
        .into_iter()
        .filter(|name| is_log(&from.join(name)))
        .try_for_each(shift)?;
    let manifest = Manifest::read(&moving)?;
    set_aside_unlisted_tables(folder, manifest.as_ref())?;
    tables(manifest.as_ref())
        .filter(|name| folder.has(name))
        .try_for_each(shift)?;
    for name in sound_graphs(from) {
        let (source, target) = (from.join(&name), moving.join(&name));
        fs::create_dir_all(moving.join(GRAPHS)).map_err(io_at(&moving))?;
        if is_input(&name, inputs) {
            fs::copy(&source, &target).map_err(io_at(&target))?;
        } else {
            fs::rename(&source, &target).map_err(io_at(&source))?;
        }
    }
    if moving.join(GRAPHS).exists() {
        drop(fs::remove_dir(from.join(GRAPHS)));
    }
    let mut places = (1u64..).map(|number| from.join(format!("{PREFIX}{number}")));
    let place = places
        .find(|place| place.symlink_metadata().is_err())
        .expect("a folder is finite");
    files::rename(&moving, &place).map_err(io_at(&moving))?;
    Ok(place)
}

/// Finishes a move that was cut short. One that had not begun is called off.
pub fn settle(folder: &Folder, inputs: &[InputFile]) -> Result<()> {
    let moving = folder.path().join(MOVING);
    if moving.is_dir() && fs::remove_dir(moving).is_err() {
        retire(folder, inputs)?;
    }
    Ok(())
}

/// Removes an earlier run, and its folder unless something else is in it. Tells whether there was one.
pub fn discard(path: &Path, inputs: &[InputFile]) -> Result<bool> {
    let is_run =
        Manifest::read(path).is_ok_and(|found| found.is_some()) || is_log(&path.join(JOURNAL));
    if is_run {
        remove_report(path, |_| {})?;
        remove_untouched(path, inputs)?;
        drop(fs::remove_dir(path));
    }
    Ok(is_run)
}

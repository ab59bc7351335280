//! Which files of a folder are a run's. They are known by their content and never by their names: a
//! manifest by its checksum, a table by the manifest, a journal by its records and a graph by its
//! hash. Only these are ever removed, and whatever else has one of their names is set aside.

use std::fs;
use std::path::Path;

use super::folder::{
    CHECKPOINT, Folder, GRAPHS, JOURNAL, MANIFEST, MERGING, TABLES, holds, remove,
};
use super::graphs::sound_graphs;
use super::journal::{is_log, is_untouched, journal_header};
use super::manifest::Manifest;
use super::report_files::remove_report;
use crate::error::{Error, Result};
use crate::experiment::plan::source::InputFile;

/// What becomes of a run in the folder that is not the one asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    Refuse,
    /// The rows that both share are kept.
    Extend,
    /// It is discarded, as is a finished run of the same config.
    Discard,
}

impl Policy {
    pub fn new(extend: bool, force: bool) -> Self {
        match (extend, force) {
            (true, _) => Self::Extend,
            (_, true) => Self::Discard,
            _ => Self::Refuse,
        }
    }
}

/// Refuses a folder without a manifest if files that no run accounts for are in a run's way.
pub fn check_strangers(folder: &Folder) -> Result<()> {
    let path = |name| folder.path().join(name);
    if journal_header(folder.path())?.is_some() {
        return Ok(());
    }
    let logs = [JOURNAL, CHECKPOINT]
        .into_iter()
        .filter(|&name| !is_log(&path(name)));
    let tables = TABLES.into_iter().filter(|_| !folder.has(MERGING));
    let strangers = Vec::from_iter(logs.chain(tables).filter(|name| folder.has(name)));
    if strangers.is_empty() {
        return Ok(());
    }
    Err(Error::input(format!(
        "{} holds {} without a manifest; choose another --out, or use --force to set such files aside",
        folder.path().display(),
        strangers.join(", ")
    )))
}

/// Removes the run in a folder, with its report. A graph that is one of the `inputs` stays.
pub fn discard(folder: &Folder, inputs: &[InputFile]) -> Result<()> {
    let manifest = Manifest::read(folder.path()).ok().flatten();
    remove_report(folder.path(), |warning| folder.warn(warning))?;
    set_aside_unlisted_tables(folder, manifest.as_ref())?;
    for name in [CHECKPOINT, JOURNAL] {
        if folder.has(name) && !is_untouched(&folder.path().join(name)) {
            folder.set_aside(name, "was edited, or not written by signings")?;
        }
    }
    if manifest.is_none() && folder.has(MANIFEST) {
        folder.set_aside(MANIFEST, "was edited, or not written by signings")?;
    }
    remove_untouched(folder.path(), inputs)
}

/// The names of the tables that a folder with this manifest may have.
pub fn tables(manifest: Option<&Manifest>) -> impl Iterator<Item = &'static str> {
    TABLES
        .into_iter()
        .chain(manifest.into_iter().flat_map(Manifest::search_tables))
}

/// Leaves only the tables that are as the manifest lists them.
pub fn set_aside_unlisted_tables(folder: &Folder, manifest: Option<&Manifest>) -> Result<()> {
    for name in tables(manifest).filter(|name| folder.has(name)) {
        match manifest.and_then(|manifest| manifest.files.get(name)) {
            Some(hash) if holds(&folder.path().join(name), hash) => {}
            Some(_) => folder.set_aside(name, "was edited")?,
            None => folder.set_aside(name, "is no table of a finished run")?,
        }
    }
    Ok(())
}

/// Removes the files of a run that are as it wrote them. The manifest goes last, so that what a kill
/// leaves of the tables is still known.
pub fn remove_untouched(path: &Path, inputs: &[InputFile]) -> Result<()> {
    let graphs = sound_graphs(path);
    for name in graphs.iter().filter(|name| !is_input(name, inputs)) {
        remove(&path.join(name))?;
    }
    if !graphs.is_empty() {
        drop(fs::remove_dir(path.join(GRAPHS)));
    }
    remove_logs(path, &[CHECKPOINT, JOURNAL])?;
    let Ok(Some(manifest)) = Manifest::read(path) else {
        return Ok(());
    };
    for name in tables(Some(&manifest)) {
        if manifest
            .files
            .get(name)
            .is_some_and(|hash| holds(&path.join(name), hash))
        {
            remove(&path.join(name))?;
        }
    }
    remove(&path.join(MANIFEST))
}

/// Removes those of the named journal and checkpoint that are untouched.
pub fn remove_logs(folder: &Path, names: &[&str]) -> Result<()> {
    let paths = names.iter().map(|name| folder.join(name));
    paths
        .filter(|path| is_untouched(path))
        .try_for_each(|path| remove(&path))
}

/// Whether a kept graph, which is named by its hash, is also read as an input.
pub fn is_input(graph_file: &str, inputs: &[InputFile]) -> bool {
    let hash = Path::new(graph_file)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    inputs.iter().any(|input| input.sha256.starts_with(&*hash))
}

//! Where tables and graphs are printed: standard output, or the file that takes its place.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, OnceLock};

use super::progress::suspend;
use crate::error::{Error, Result};
use crate::request::parallel::locked;

/// The file is made with its first bytes, so that a refused command leaves an earlier one alone.
static FILE: OnceLock<(PathBuf, Mutex<Option<File>>)> = OnceLock::new();

/// From now on, what is printed goes to this file, unless its name is `-`.
pub fn redirect(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if path.as_os_str() != "-" {
        check(path, inputs)?;
        FILE.get_or_init(|| (path.into(), Mutex::default()));
    }
    Ok(())
}

pub fn is_terminal() -> bool {
    static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
    *IS_TERMINAL && FILE.get().is_none()
}

pub fn print(bytes: &[u8]) -> Result<()> {
    let Some((path, file)) = FILE.get() else {
        let mut out = io::stdout();
        let written = suspend(|| out.write_all(bytes).and_then(|()| out.flush()));
        return written.map_err(|error| Error::from(error).at("standard output"));
    };
    let written = match &mut *locked(file) {
        Some(file) => file.write_all(bytes),
        none => File::create(path).and_then(|file| none.insert(file).write_all(bytes)),
    };
    written.map_err(|error| Error::from(error).at(path.display()))
}

/// Text that is no table. Dropping it prints what it holds, so that this precedes any error message.
#[derive(Default)]
pub struct Lines(Vec<u8>);

impl Lines {
    pub fn add(&mut self, text: &[u8]) -> Result<()> {
        self.0.extend(text);
        match self.0.len() > 1 << 13 || is_terminal() {
            true => self.flush(),
            false => Ok(()),
        }
    }

    pub fn flush(&mut self) -> Result<()> {
        print(&std::mem::take(&mut self.0))
    }
}

impl Drop for Lines {
    fn drop(&mut self) {
        if !self.0.is_empty() {
            drop(self.flush());
        }
    }
}

/// Refuses, before any work, a destination that would lose the result or the input.
pub fn check(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let existing = path.canonicalize().ok();
    // Standard input may be redirected from it.
    let piped = [PathBuf::from("/dev/stdin")];
    let piped = piped.iter().filter(|_| path.is_file());
    let mut inputs = inputs.iter().chain(piped);
    let problem = if path.as_os_str() == "-" {
        "standard output holds the table; name a file"
    } else if path.is_dir() {
        "it is a folder"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if existing.is_some() && inputs.any(|file| file.canonicalize().ok() == existing) {
        "it is the input"
    } else {
        return Ok(());
    };
    let path = path.display();
    Err(Error::input(format!("cannot write to {path}: {problem}")))
}

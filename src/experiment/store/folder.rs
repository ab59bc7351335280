//! A results folder: its lock, its files, and writes that either happen whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::experiment::digest::{file_sha256, hex};
use crate::experiment::plan::shard::Shard;
use crate::experiment::table::searches::SEARCH_TABLES;
use crate::files;

pub const RESULTS: &str = "results.csv";
pub const SUMMARY: &str = "summary.csv";
pub const HISTOGRAMS: &str = "histograms.csv";
pub const MANIFEST: &str = "manifest.json";
pub const JOURNAL: &str = "journal";
pub const CHECKPOINT: &str = "checkpoint";
pub const TABLES: [&str; 3] = [RESULTS, SUMMARY, HISTOGRAMS];
/// The folder of the graphs that fit no cell.
pub const GRAPHS: &str = "graphs";
/// An empty file that marks tables without a manifest as those of a merge that was cut short.
pub const MERGING: &str = ".merging";
/// Names the drafts in which long lists wait for their turn in the journal.
pub const SPOOL: &str = "spool";
/// How the names of a report's files start.
pub const REPORT_PREFIXES: [&str; 3] = ["report.", "figure-", "table-"];
const LOCK: &str = ".lock";

/// Tells the user something.
pub type Tell = fn(&str);

/// A folder that this process alone may write, until it drops this or dies.
pub struct Folder {
    path: PathBuf,
    _lock: File,
    pub tell: Tell,
    /// Two rows may bring the same graph at once.
    pub(super) keeping: Mutex<()>,
}

impl Folder {
    pub fn lock(path: &Path, tell: Tell) -> Result<Self> {
        if path.is_file() {
            return Err(Error::input(format!(
                "{} is a file; --out names a folder",
                path.display()
            )));
        }
        fs::create_dir_all(path).map_err(io_at(path))?;
        let name = path.join(LOCK);
        // Windows locks no file that is open only for appending.
        let lock = File::options()
            .create(true)
            .truncate(false)
            .read(true)
            .write(true)
            .open(&name)
            .map_err(io_at(&name))?;
        // `status` holds the lock for an instant, and a killed process for as long as it takes to die.
        for _ in 0..10 {
            match lock.try_lock() {
                Ok(()) => {
                    let written = [JOURNAL, CHECKPOINT, MANIFEST, MERGING, SPOOL];
                    files::remove_drafts(path, |name| {
                        TABLES.contains(&name)
                            || SEARCH_TABLES.contains(&name)
                            || written.contains(&name)
                            || REPORT_PREFIXES.iter().any(|start| name.starts_with(start))
                    });
                    files::remove_drafts(&path.join(GRAPHS), |_| true);
                    return Ok(Self {
                        tell,
                        path: path.to_owned(),
                        _lock: lock,
                        keeping: Mutex::new(()),
                    });
                }
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(30)),
                Err(TryLockError::Error(error)) => {
                    let message =
                        format!("cannot be locked ({error}); use a file system with locks");
                    return Err(Error::failure(message).at(name.display()));
                }
            }
        }
        Err(Error::failure(format!(
            "{} is in use by another process; wait for it, or give each run and each shard its own folder",
            path.display()
        )))
    }

    pub fn is_locked(path: &Path) -> bool {
        File::open(path.join(LOCK))
            .is_ok_and(|lock| matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn has(&self, name: &str) -> bool {
        fs::symlink_metadata(self.path.join(name)).is_ok()
    }

    pub fn warn(&self, warning: &str) {
        (self.tell)(&format!("warning: {warning}"));
    }

    /// Frees a name, and keeps what had it. `why` goes on from the name, as in "was edited".
    pub fn set_aside(&self, name: &str, why: &str) -> Result<()> {
        files::set_aside(&self.path.join(name), why).map(|warning| self.warn(&warning))
    }

    /// Makes a folder within, and sets aside anything else of its name.
    pub fn make_folder(&self, name: &str) -> Result<()> {
        let path = self.path.join(name);
        if self.has(name) && !path.is_dir() {
            self.set_aside(name, "was not written by signings")?;
        }
        fs::create_dir_all(&path).map_err(io_at(&path))
    }

    pub fn draft(&self, name: &'static str) -> Result<Draft> {
        let path = self.path.join(name);
        let out = files::Draft::beside(&path).map_err(io_at(&path))?;
        Ok(Draft {
            out,
            hash: Sha256::new(),
            name,
            path,
        })
    }

    /// Gives a table its name, and returns its SHA-256. Any other bytes of that name are set aside.
    pub fn publish(&self, draft: Draft) -> Result<String> {
        let hash = hex(&draft.hash.finalize());
        let staged = draft.out.stage().map_err(io_at(&draft.path))?;
        if self.has(draft.name) && !holds(&draft.path, &hash) {
            self.set_aside(draft.name, "is not this run's")?;
        }
        staged.publish().map(|()| hash).map_err(io_at(&draft.path))
    }

    /// Replaces a file that the caller knows to be the program's.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.path.join(name);
        files::Staged::beside(&path, bytes)
            .and_then(files::Staged::publish)
            .map_err(io_at(&path))
    }
}

/// Whether `path` is a file with this SHA-256.
pub fn holds(path: &Path, sha256: &str) -> bool {
    path.is_file() && file_sha256(path).is_ok_and(|found| found == sha256)
}

/// Removes a file that the caller knows to be the program's, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(io_at(path)(error)),
        _ => Ok(()),
    }
}

/// Refuses to replace what a folder holds, and says what that is.
pub fn occupied(path: &Path, by: &str) -> Error {
    Error::input(format!(
        "{} holds {by}; choose another --out, or discard it with --force",
        path.display()
    ))
}

/// A table being written, for [`Folder::publish`].
pub struct Draft {
    out: files::Draft,
    hash: Sha256,
    pub name: &'static str,
    path: PathBuf,
}

impl Draft {
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.hash.update(bytes);
        self.out.write_all(bytes).map_err(io_at(&self.path))
    }

    /// Where all that was written so far can be read.
    pub fn flushed(&mut self) -> Result<&Path> {
        self.out.flushed().map_err(io_at(&self.path))
    }
}

/// The name of a shard's folder within that of its experiment.
pub fn shard_name(shard: Shard) -> String {
    format!("shard-{}-of-{}", shard.index, shard.count)
}

/// The folders named by [`shard_name`] within `path`, in order.
pub fn shard_folders(path: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    let shards = entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let shard: Shard = name
            .strip_prefix("shard-")?
            .replace("-of-", "/")
            .parse()
            .ok()?;
        Some(((shard.count, shard.index), entry.path())).filter(|(_, path)| path.is_dir())
    });
    shards
        .collect::<std::collections::BTreeMap<_, _>>()
        .into_values()
        .collect()
}

/// The folder of the experiment, if `path` is named like that of one of its shards.
pub fn shard_parent(path: &Path, shard: Shard) -> Option<&Path> {
    let parent = path
        .parent()
        .filter(|_| path.ends_with(shard_name(shard)))?;
    Some(if parent.as_os_str().is_empty() {
        Path::new(".")
    } else {
        parent
    })
}

pub fn io_at(path: &Path) -> impl Fn(io::Error) -> Error + '_ {
    use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    move |error| {
        let advice = match error.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => {
                "; make room, and the same command resumes"
            }
            _ => "",
        };
        Error::failure(format!("{}: {error}{advice}", path.display()))
    }
}

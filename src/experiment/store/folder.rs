//! A results folder: its lock, its files, and writes that either happen whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::experiment::digest::hex;
use crate::experiment::plan::shard::Shard;

pub const RESULTS: &str = "results.csv";
pub const SUMMARY: &str = "summary.csv";
pub const HISTOGRAMS: &str = "histograms.csv";
pub const MANIFEST: &str = "manifest.json";
pub const JOURNAL: &str = "journal";
pub const CHECKPOINT: &str = "checkpoint";
const LOCK: &str = ".lock";

/// In the order of removal: nothing is left that vouches for a file already gone.
const FILES: [&str; 6] = [CHECKPOINT, JOURNAL, MANIFEST, RESULTS, SUMMARY, HISTOGRAMS];

/// A folder that this process alone may write, until it drops this or dies.
pub struct Folder {
    path: PathBuf,
    _lock: File,
    /// Two rows may bring the same graph at once.
    pub(super) keeping: Mutex<()>,
}

impl Folder {
    pub fn lock(path: &Path) -> Result<Self> {
        if path.is_file() {
            return Err(Error::input(format!(
                "{} is a file; --out names a folder",
                path.display()
            )));
        }
        fs::create_dir_all(path).map_err(io_at(path))?;
        let name = path.join(LOCK);
        let lock = File::options()
            .create(true)
            .append(true)
            .open(&name)
            .map_err(io_at(&name))?;
        // `status` holds the lock for an instant, and a killed process for as long as it takes to die.
        for _ in 0..10 {
            match lock.try_lock() {
                Ok(()) => {
                    return Ok(Self {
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
            "{} is in use by another process; each run and each shard needs its own folder",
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
        self.path.join(name).exists()
    }

    pub fn has_tables(&self) -> bool {
        [RESULTS, SUMMARY, HISTOGRAMS]
            .iter()
            .any(|name| self.has(name))
    }

    /// Refuses to replace what the folder holds, and says what that is.
    pub fn occupied(&self, by: &str) -> Error {
        Error::input(format!(
            "{} holds {by}; choose another --out, or discard it with --force",
            self.path.display()
        ))
    }

    pub fn draft(&self, name: &str) -> Result<Draft> {
        let (path, temporary) = (self.path.join(name), self.path.join(format!("{name}.tmp")));
        let file = File::create(&temporary).map_err(io_at(&path))?;
        Ok(Draft {
            out: BufWriter::with_capacity(1 << 16, file),
            hash: Sha256::new(),
            path,
            temporary,
        })
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let mut draft = self.draft(name)?;
        draft.write(bytes)?;
        draft.publish().map(drop)
    }

    pub fn remove(&self, name: &str) -> Result<()> {
        for path in [self.path.join(name), self.path.join(format!("{name}.tmp"))] {
            match fs::remove_file(&path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    return Err(io_at(&path)(error));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Removes what a run wrote, and nothing else.
    pub fn clear(&self) -> Result<()> {
        super::report_files::remove_report(&self.path, |_| {})?;
        FILES.iter().try_for_each(|name| self.remove(name))?;
        self.remove_graphs()
    }
}

/// A file being written. It takes its name only when published, and is removed if dropped before.
pub struct Draft {
    out: BufWriter<File>,
    hash: Sha256,
    path: PathBuf,
    temporary: PathBuf,
}

impl Draft {
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.hash.update(bytes);
        self.out.write_all(bytes).map_err(io_at(&self.path))
    }

    /// Where all that was written so far can be read.
    pub fn flushed(&mut self) -> Result<&Path> {
        self.out.flush().map_err(io_at(&self.path))?;
        Ok(&self.temporary)
    }

    /// Gives its SHA-256.
    pub fn publish(mut self) -> Result<String> {
        self.flushed()?;
        self.out.get_ref().sync_all().map_err(io_at(&self.path))?;
        fs::rename(&self.temporary, &self.path).map_err(io_at(&self.path))?;
        // Not every system can sync a directory; there, the rename lasts once the system says so.
        if let Some(Ok(directory)) = self.path.parent().map(File::open) {
            drop(directory.sync_all());
        }
        Ok(hex(&self.hash.finalize_reset()))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        drop(fs::remove_file(&self.temporary));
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
        Some(((shard.count, shard.index), entry.path()))
    });
    shards
        .collect::<std::collections::BTreeMap<_, _>>()
        .into_values()
        .collect()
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

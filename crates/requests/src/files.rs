//! Writing a file whole, and setting one aside.
//!
//! A file is written under a temporary name beside its place, put on the disk, and then renamed. So
//! a failure or a kill at any moment leaves the old file or the new one, and never a part.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::{Error, Result};

/// A temporary name is `PROCESS-SERIAL-NAME` between these.
const TEMPORARY: (&str, &str) = (".signings-", ".tmp");
/// Linux follows no more symbolic links in one path.
const MOST_LINKS: usize = 40;

/// Writes a file whole, as [`Draft::create`] describes. An error names the file.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = Draft::create(path).and_then(|mut draft| {
        draft.write_all(bytes)?;
        draft.publish()
    });
    written.map_err(|error| Error::from(error).at(path.display()))
}

/// A file being written. It takes its name only when published, and is removed if dropped before.
pub struct Draft {
    out: BufWriter<File>,
    staged: Staged,
}

/// A file that is whole on the disk and closed, and has yet to take its name.
pub struct Staged {
    /// `None` for a device or a pipe, which is written directly.
    temporary: Option<PathBuf>,
    path: PathBuf,
}

impl Draft {
    /// For a path that the user named. A symbolic link is followed, and a device or a pipe is
    /// written directly. An existing file keeps its permissions, and a read-only one is refused.
    pub fn create(path: &Path) -> io::Result<Self> {
        let found = fs::metadata(path).ok();
        let target = link_target(path).filter(|_| found.as_ref().is_none_or(fs::Metadata::is_file));
        let Some(target) = target else {
            let file = File::options().append(true).open(path)?;
            return Ok(Self::new(file, None, path));
        };
        if found.is_some() {
            File::options().append(true).open(&target)?;
        }
        Self::beside(&target)
    }

    /// Replaces the very name `path`, whatever it is. An existing file keeps its permissions.
    pub fn beside(path: &Path) -> io::Result<Self> {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let ((start, end), process) = (TEMPORARY, std::process::id());
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = String::from_iter(name.chars().take(40));
        let draft = loop {
            let serial = SERIAL.fetch_add(1, Relaxed);
            let temporary = path.with_file_name(format!("{start}{process}-{serial}-{name}{end}"));
            match File::create_new(&temporary) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                file => break Self::new(file?, Some(temporary), path),
            }
        };
        if let Some(old) = fs::symlink_metadata(path)
            .ok()
            .filter(fs::Metadata::is_file)
        {
            // Some file systems have no permissions to keep.
            drop(draft.out.get_ref().set_permissions(old.permissions()));
        }
        Ok(draft)
    }

    fn new(file: File, temporary: Option<PathBuf>, path: &Path) -> Self {
        let path = path.to_owned();
        Self {
            out: BufWriter::with_capacity(1 << 16, file),
            staged: Staged { temporary, path },
        }
    }

    /// Where all that was written so far can be read.
    pub fn flushed(&mut self) -> io::Result<&Path> {
        self.out.flush()?;
        Ok(self.staged.place())
    }

    pub fn stage(mut self) -> io::Result<Staged> {
        self.out.flush()?;
        if self.staged.temporary.is_some() {
            self.out.get_ref().sync_all()?;
        }
        Ok(self.staged)
    }

    pub fn publish(self) -> io::Result<()> {
        self.stage()?.publish()
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Staged {
    /// As [`Draft::beside`], with all its bytes.
    pub fn beside(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let mut draft = Draft::beside(path)?;
        draft.write_all(bytes)?;
        draft.stage()
    }

    /// An empty file that is never to be published.
    pub fn scratch(path: &Path) -> io::Result<Self> {
        Ok(Draft::beside(path)?.staged)
    }

    /// Where it is for now.
    pub fn place(&self) -> &Path {
        self.temporary.as_ref().unwrap_or(&self.path)
    }

    pub fn publish(mut self) -> io::Result<()> {
        if let Some(temporary) = &self.temporary {
            rename(temporary, &self.path)?;
            self.temporary = None;
        }
        Ok(())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        drop(self.temporary.as_ref().map(fs::remove_file));
    }
}

/// Where the links from `path` end. `None` if they never do, or if they lead to one of the process's
/// open files, as /dev/stdout does: what the shell opened must not be replaced under it.
fn link_target(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&path).canonicalize().unwrap_or_default();
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return None;
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Some(path),
        }
    }
    None
}

fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// Removes the drafts that killed processes left in a folder, for the names that the caller alone
/// may be writing.
pub fn remove_drafts(folder: &Path, is_own: impl Fn(&str) -> bool) {
    let is_draft = |name: &str| {
        let middle = name.strip_prefix(TEMPORARY.0)?.strip_suffix(TEMPORARY.1)?;
        middle.splitn(3, '-').nth(2).map(&is_own)
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().and_then(is_draft) == Some(true) {
            drop(fs::remove_file(entry.path()));
        }
    }
}

/// Renames a file so that the new name outlasts a power cut.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)?;
    // Not every system can sync a folder; there, the rename lasts once the system says so.
    drop(File::open(folder_of(to)).and_then(|folder| folder.sync_all()));
    Ok(())
}

/// The first of `NAME.kept-1`, `NAME.kept-2`, … that nothing has.
pub fn unused_name(path: &Path) -> PathBuf {
    let mut names = (1u64..).map(|number| {
        let mut name = path.as_os_str().to_owned();
        name.push(format!(".kept-{number}"));
        PathBuf::from(name)
    });
    names
        .find(|name| fs::symlink_metadata(name).is_err())
        .expect("a folder is finite")
}

/// Gives a file that is in the way an unused name, and returns the warning that says so. `why`
/// goes on from the file's name, as in "was edited".
pub fn set_aside(path: &Path, why: &str) -> Result<String> {
    let aside = unused_name(path);
    rename(path, &aside).map_err(|error| Error::from(error).at(path.display()))?;
    Ok(format!(
        "{} {why}; it is kept as {}",
        path.display(),
        aside.display()
    ))
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_file_changes_only_when_published_and_keeps_its_link_and_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        symlink("file", &link).unwrap();
        write(&link, b"old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        let mut draft = Draft::create(&link).unwrap();
        draft.write_all(b"half").unwrap();
        assert_eq!(fs::read(draft.flushed().unwrap()).unwrap(), b"half");
        drop(draft);
        assert_eq!(fs::read(&file).unwrap(), b"old");
        write(&link, b"new").unwrap();
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(
            fs::metadata(&file).unwrap().permissions().mode() & 0o777,
            0o640
        );
        assert!(link.is_symlink() && fs::read_dir(folder.path()).unwrap().count() == 2);
    }

    #[test]
    fn an_open_file_or_a_pipe_is_written_directly() {
        use std::os::fd::AsRawFd;
        let (reader, writer) = io::pipe().unwrap();
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(b"first ").unwrap();
        for descriptor in [writer.as_raw_fd(), file.as_raw_fd()] {
            write(Path::new(&format!("/dev/fd/{descriptor}")), b"second").unwrap();
        }
        drop(writer);
        assert_eq!(io::read_to_string(reader).unwrap(), "second");
        assert_eq!(fs::read(file.path()).unwrap(), b"first second");
    }

    #[test]
    fn nothing_set_aside_replaces_another() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.tex");
        for text in ["1", "2"] {
            fs::write(&path, text).unwrap();
            assert!(
                set_aside(&path, "is yours")
                    .unwrap()
                    .ends_with(&format!("a.tex.kept-{text}"))
            );
        }
        assert_eq!(fs::read(folder.path().join("a.tex.kept-1")).unwrap(), b"1");
    }
}

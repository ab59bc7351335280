//! The files of a report, known by their content, so that none outlives the tables that it shows
//! and nobody's own work is lost with it.
//!
//! Each ends in a *checksum footer*: a comment with its name and the SHA-256 of all before. A file that matches
//! its footer may be replaced or removed. Any other is at most set aside.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::folder::{Folder, REPORT_PREFIXES, Tell};
use super::manifest::Manifest;
use crate::error::{Error, Result};
use crate::experiment::digest::sha256;
use crate::files;

/// Stands near the start of each file of a report, of any release.
pub const REPORT_STAMP: &str = "Written by signings report";
const STAMP_WITHIN: usize = 64;
const FOOTER: &str = "signings report: sealed as ";
/// No file of a report is this long, so no more is read of any.
const LONGEST: u64 = 1 << 28;

/// Who has written a file that is named like those of a report.
enum Author {
    Report,
    /// A report, and then someone else.
    Editor,
    /// A report of version 1, which had no footers: an edit cannot be told.
    Unknown,
    User,
}

/// Keeps other processes from changing the tables of a finished run while its report is made.
pub fn lock_for_report(path: &Path, tell: Tell) -> Result<Folder> {
    // A folder without a run is to get no lock file.
    if !Folder::is_locked(path) {
        Manifest::of_results(path)?;
    }
    Folder::lock(path, tell)
}

/// Makes `files`, given by name and text, the report of a folder. `warn` hears of what is set aside.
pub fn replace_report(
    folder: &Path,
    files: &[(String, String)],
    mut warn: impl FnMut(&str),
) -> Result<()> {
    // All are on the disk before any takes its name, so that a failure leaves the old report whole.
    let staged = files.iter().map(|(name, text)| {
        let path = folder.join(name);
        files::Staged::beside(&path, with_checksum_footer(name, text).as_bytes())
            .map_err(failed_at(&path))
    });
    let staged = staged.collect::<Result<Vec<_>>>()?;
    clear(
        folder,
        |name| files.iter().any(|(new, _)| new == name),
        &mut warn,
    )?;
    for (staged, (name, _)) in staged.into_iter().zip(files) {
        staged.publish().map_err(failed_at(&folder.join(name)))?;
    }
    Ok(())
}

/// Takes away the report of tables that are about to change.
pub fn remove_report(folder: &Path, mut warn: impl FnMut(&str)) -> Result<()> {
    clear(folder, |_| false, &mut warn)
}

/// Leaves of the old report only untouched files that are about to be replaced.
fn clear(
    folder: &Path,
    is_needed: impl Fn(&str) -> bool,
    warn: &mut impl FnMut(&str),
) -> Result<()> {
    let entries = fs::read_dir(folder).map_err(failed_at(folder))?.flatten();
    let mut names =
        Vec::from_iter(entries.filter_map(|entry| entry.file_name().into_string().ok()));
    names.retain(|name| is_needed(name) || is_report_name(name));
    names.sort();
    let mut unchecked = Vec::new();
    for name in names {
        let path = folder.join(&name);
        match (author(&path, &name), is_needed(&name)) {
            (Author::Report, true) | (Author::User, false) => {}
            (Author::Report, false) => fs::remove_file(&path).map_err(failed_at(&path))?,
            (Author::Unknown, _) => unchecked.push(name),
            (Author::Editor, _) => warn(&files::set_aside(&path, "was edited")?),
            (Author::User, true) => warn(&files::set_aside(&path, "was not written by signings")?),
        }
    }
    if !unchecked.is_empty() {
        let aside = move_together(folder, &unchecked)?;
        warn(&format!(
            "the earlier report is of a release that cannot tell whether it was edited; it is kept in {}",
            aside.display()
        ));
    }
    Ok(())
}

fn move_together(folder: &Path, names: &[String]) -> Result<PathBuf> {
    let aside = files::unused_name(&folder.join("report"));
    fs::create_dir(&aside).map_err(failed_at(&aside))?;
    for name in names {
        let path = folder.join(name);
        fs::rename(&path, aside.join(name)).map_err(failed_at(&path))?;
    }
    Ok(aside)
}

fn is_report_name(name: &str) -> bool {
    REPORT_PREFIXES.iter().any(|start| name.starts_with(start))
        && [".html", ".tex", ".svg"]
            .iter()
            .any(|end| name.ends_with(end))
}

fn with_checksum_footer(name: &str, text: &str) -> String {
    let text = text.strip_suffix('\n').unwrap_or(text).to_owned() + "\n";
    let (open, close) = if name.ends_with(".tex") {
        ("%", "")
    } else {
        ("<!--", " -->")
    };
    let hash = sha256(text.as_bytes());
    format!("{text}{open} {FOOTER}{name} {hash}{close}\n")
}

fn author(path: &Path, name: &str) -> Author {
    let mut bytes = Vec::new();
    let is_file = fs::symlink_metadata(path).is_ok_and(|found| found.is_file());
    let read = |file: File| file.take(LONGEST).read_to_end(&mut bytes);
    if !is_file || File::open(path).and_then(read).is_err() {
        return Author::User;
    }
    let text = String::from_utf8_lossy(&bytes);
    let Some(at) = text.rfind(FOOTER) else {
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(STAMP_WITHIN)]);
        return if start.contains(REPORT_STAMP) {
            Author::Unknown
        } else {
            Author::User
        };
    };
    let body = text[..at].rfind('\n').map_or("", |end| &text[..=end]);
    if with_checksum_footer(name, body).as_bytes() == bytes {
        Author::Report
    } else if text[at..].starts_with(&format!("{FOOTER}{name} ")) {
        Author::Editor
    } else {
        // A copy under another name is its maker's.
        Author::User
    }
}

fn failed_at(path: &Path) -> impl Fn(std::io::Error) -> Error + '_ {
    move |error| Error::from(error).at(path.display())
}

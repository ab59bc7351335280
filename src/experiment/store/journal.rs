//! The format of `journal` and `checkpoint`: one record a line, after a CRC-32 that covers the
//! record and the checksum before it, so that a lost or moved line shows as well as a changed one.
//!
//! The journal is a header and then the finished rows, in order; it is only appended to. The
//! checkpoint is a status and then the rows under way; it is replaced whole. Each line of either
//! is true on its own, so any prefix of one goes with any prefix of the other.
//!
//! Earlier versions lack fields that have a default below.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::folder::{JOURNAL, io_at};
use super::manifest::{Identity, Timing, check_version};
use crate::error::{Error, Result};
use crate::experiment::config::{Block, Config};
use crate::experiment::plan::shard::Schedule;
use crate::experiment::plan::source::ConfigCopy;
use crate::experiment::table::answers::{block_index, origin_of, task_of};
use crate::experiment::table::{Layout, Row};
use crate::format::Choice;
use crate::request::work::{Partial, Work};
use crate::request::{Method, Task};

pub const VERSION: u32 = 3;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Record {
    Header(Box<Header>),
    Status(Box<Status>),
    Finished(Entry),
    /// In a journal, these come before the entry of their listing.
    Classes(Box<Chunk>),
    Running {
        row: u64,
        #[serde(default)]
        heading: Option<Box<Heading>>,
        partial: Partial,
    },
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Header {
    pub name: String,
    pub identity: Identity,
    pub schedule: Schedule,
    /// Marks the program file, which need not plan everything again to trust its own plan.
    pub program: Option<String>,
    /// Tells by what settings the rows were made, once the config has changed.
    #[serde(default)]
    pub config: Option<ConfigCopy>,
    #[serde(default = "Layout::first")]
    pub layout: Layout,
    /// Of the readers of the config and the inputs.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// Where a shard found its inputs, for a `merge` that has rows to compute.
    #[serde(default)]
    pub directory: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Status {
    pub identity: Identity,
    pub rows_done: u64,
    /// Modelled microseconds.
    pub cost_done: u64,
    pub timing: Timing,
}

/// All that one shard has to do for one row, done.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Entry {
    pub row: u64,
    pub cost: u64,
    pub body: Body,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Body {
    /// A line of `results.csv`.
    Result(String),
    /// Lines of `histograms.csv`.
    Histogram(String),
    Share(Box<Share>),
    /// The line of a search, with the place of its block and of its verb.
    Search(usize, usize, String),
}

/// Some lines of `classes.csv`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Chunk {
    pub row: u64,
    pub lines: String,
    /// Of these and all before.
    pub listed: Listed,
}

/// What a listing has so far.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Listed {
    pub classes: u64,
    pub undecided: u64,
    /// In decimal digits, or empty for none.
    pub signings: String,
}

/// A place between two records, from which a file can be read again.
#[derive(Clone, Copy)]
pub struct Mark {
    length: u64,
    checksum: u32,
}

/// A shard's part of a split row, with what `merge` needs to finish the row without the inputs.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Share {
    #[serde(flatten)]
    pub heading: Heading,
    pub partial: Partial,
}

/// What a tally is of.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Heading {
    pub block: usize,
    pub task: usize,
    pub method: Method,
    pub origin: Vec<String>,
    pub graph: String,
    pub graph_file: String,
    #[serde(flatten)]
    pub partition: Partition,
}

/// How a row was cut into units, and what their tallies mean.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Partition {
    /// Of the plan itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub digest: Option<String>,
    /// Turns the whole tally of a count into its answer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recipe: Option<String>,
    /// All that versions 1 and 2 tell. Where it is missing too, it is that of the header's build.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub split_version: Option<u32>,
}

impl Partition {
    pub fn of(work: &Work) -> Self {
        Self {
            digest: Some(work.digest()),
            recipe: work.recipe(),
            split_version: None,
        }
    }
}

impl Heading {
    /// That of the first line of a finished row.
    pub fn of_lines(config: &Config, lines: &[Row]) -> Result<Self> {
        let (row, asked) = (&lines[0], task_of(lines)?);
        let block = block_index(config, row)?;
        let task = config.blocks[block]
            .tasks
            .iter()
            .position(|task| *task == asked);
        Ok(Self {
            block,
            task: task.ok_or_else(|| Error::failure("the config does not ask this"))?,
            method: Method::named(row.find("method").unwrap_or("exact"))?,
            origin: origin_of(row),
            graph: row.get("graph").to_owned(),
            graph_file: row.get("graph_file").to_owned(),
            partition: Partition::default(),
        })
    }

    pub fn asked<'a>(&self, config: &'a Config) -> Option<(&'a Block, &'a Task)> {
        let block = config.blocks.get(self.block)?;
        Some((block, block.tasks.get(self.task)?))
    }
}

/// Turns records into lines.
#[derive(Default)]
pub struct Encoder {
    pub bytes: Vec<u8>,
    checksum: u32,
}

impl Encoder {
    pub fn push(&mut self, record: &Record) {
        let start = self.bytes.len();
        self.bytes.extend(b"00000000 ");
        self.write(record).expect("memory takes any record");
        self.checksum = chained(self.checksum, &self.bytes[start + 9..]);
        write!(&mut self.bytes[start..], "{:08x}", self.checksum).expect("it has room");
    }

    fn write(&mut self, record: &Record) -> io::Result<()> {
        match record {
            // The common case skips JSON.
            Record::Finished(Entry {
                row,
                cost,
                body: Body::Result(text),
            }) if text.find('\n') == Some(text.len() - 1) => {
                return write!(self.bytes, "{row} {cost} {text}");
            }
            Record::Header(_) | Record::Status(_) => write!(self.bytes, "v{VERSION} ")?,
            _ => {}
        }
        serde_json::to_writer(&mut self.bytes, record)?;
        writeln!(self.bytes)
    }
}

fn chained(previous: u32, payload: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(&previous.to_le_bytes());
    crc.update(payload);
    crc.sum()
}

/// Reads the sound records of a file. A bad last line was torn, and just ends it.
pub struct Reader {
    path: PathBuf,
    source: BufReader<Reopened>,
    line: Vec<u8>,
    lines: u64,
    checksum: u32,
    /// The bytes of the records read so far.
    pub length: u64,
}

impl Reader {
    pub fn new(path: &Path) -> Self {
        let source = Reopened {
            path: path.to_owned(),
            offset: 0,
        };
        Self {
            path: path.to_owned(),
            source: BufReader::with_capacity(1 << 15, source),
            line: Vec::new(),
            lines: 0,
            checksum: 0,
            length: 0,
        }
    }

    /// The checksums show whether the file is still the one that was marked.
    pub fn from_mark(path: &Path, Mark { length, checksum }: Mark) -> Self {
        let mut reader = Self::new(path);
        reader.source.get_mut().offset = length;
        Self {
            lines: 1,
            checksum,
            length,
            ..reader
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            length: self.length,
            checksum: self.checksum,
        }
    }

    pub fn read(&mut self) -> Result<Option<Record>> {
        self.line.clear();
        self.source
            .read_until(b'\n', &mut self.line)
            .map_err(io_at(&self.path))?;
        let Some((checksum, payload)) = unframe(&self.line, self.checksum) else {
            if self
                .source
                .fill_buf()
                .map_err(io_at(&self.path))?
                .is_empty()
            {
                return Ok(None);
            }
            return Err(self.damaged("its checksum is wrong"));
        };
        let mut json = payload;
        if let Some((version, rest)) = payload.strip_prefix('v').and_then(|p| p.split_once(' ')) {
            check_version(version.parse().ok(), VERSION).map_err(|e| e.at(self.path.display()))?;
            json = rest;
        }
        let record = plain_row(payload).or_else(|| serde_json::from_str(json).ok());
        let is_opening = |record: &Record| matches!(record, Record::Header(_) | Record::Status(_));
        let record = record.filter(|record| is_opening(record) == (self.lines == 0));
        let record = record.ok_or_else(|| self.damaged("it is no record"))?;
        self.checksum = checksum;
        self.lines += 1;
        self.length += self.line.len() as u64;
        Ok(Some(record))
    }

    /// The first record of a journal, unless it is missing or torn.
    pub fn header(&mut self) -> Result<Option<Header>> {
        Ok(match self.read()? {
            Some(Record::Header(header)) => Some(*header),
            _ => None,
        })
    }

    /// The first record of a checkpoint, unless it is missing or torn.
    pub fn status(&mut self) -> Result<Option<Status>> {
        Ok(match self.read()? {
            Some(Record::Status(status)) => Some(*status),
            _ => None,
        })
    }

    /// The next record of a journal, which is an entry or a chunk, and its row.
    pub fn next_of_row(&mut self) -> Result<Option<(u64, Record)>> {
        let row = |record: &Record| match record {
            Record::Finished(entry) => Some(entry.row),
            Record::Classes(chunk) => Some(chunk.row),
            _ => None,
        };
        let Some(record) = self.read()? else {
            return Ok(None);
        };
        let row = row(&record).ok_or_else(|| self.damaged("it follows a record that is no row"))?;
        Ok(Some((row, record)))
    }

    /// After the last record: whether what follows it could be more than a torn one.
    pub fn ends_oddly(&self) -> bool {
        let is_torn = !self.line.ends_with(b"\n")
            && match self.lines {
                0 => is_opening_line(&self.line),
                _ => self.line.iter().take(8).all(u8::is_ascii_hexdigit),
            };
        !self.line.is_empty() && !is_torn
    }

    /// Continues the chain of checksums from the last record read.
    pub fn encoder(&self) -> Encoder {
        Encoder {
            bytes: Vec::new(),
            checksum: self.checksum,
        }
    }

    fn damaged(&self, why: &str) -> Error {
        Error::failure(format!(
            "{}:{}: this line is damaged ({why}); delete it and all after it to have them \
             computed again, or start afresh with --force",
            self.path.display(),
            self.lines + 1
        ))
    }
}

/// The header of a folder's journal, unless that is missing, torn or someone else's file.
pub fn journal_header(folder: &Path) -> Result<Option<Header>> {
    let path = folder.join(JOURNAL);
    if is_log(&path) {
        Reader::new(&path).header()
    } else {
        Ok(None)
    }
}

/// Whether a file is a journal or a checkpoint by its start, though it may be torn or damaged.
pub fn is_log(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = |file: File| file.take(1024).read_to_end(&mut start);
    path.is_file()
        && File::open(path).and_then(read).is_ok()
        && (is_opening_line(&start)
            || (start.len() <= 9
                && start.trim_ascii_end().iter().all(u8::is_ascii_hexdigit)
                && !start.ends_with(b"\n"))
            || String::from_utf8_lossy(&start).contains(r#""identity":{"experiment":"#))
}

/// Whether a journal or a checkpoint holds nothing but what the program wrote.
pub fn is_untouched(path: &Path) -> bool {
    let mut reader = Reader::new(path);
    is_log(path)
        && std::iter::from_fn(|| reader.read().transpose()).all(|record| record.is_ok())
        && !reader.ends_oddly()
}

/// Whether `line` starts with a checksum, and agrees with a version and a record as far as it goes.
fn is_opening_line(line: &[u8]) -> bool {
    let shape = b"00000000 v0 {\"";
    let fits =
        |(byte, like): (&u8, &u8)| byte == like || (*like == b'0' && byte.is_ascii_hexdigit());
    line.len() >= 10 && line.iter().zip(shape).all(fits)
}

fn unframe(line: &[u8], previous: u32) -> Option<(u32, &str)> {
    let (stated, payload) = str::from_utf8(line).ok()?.split_once(' ')?;
    let checksum = chained(previous, payload.as_bytes());
    let is_sound = stated.len() == 8 && u32::from_str_radix(stated, 16) == Ok(checksum);
    (is_sound && payload.ends_with('\n')).then_some((checksum, payload))
}

fn plain_row(payload: &str) -> Option<Record> {
    let mut parts = payload.splitn(3, ' ');
    Some(Record::Finished(Entry {
        row: parts.next()?.parse().ok()?,
        cost: parts.next()?.parse().ok()?,
        body: Body::Result(parts.next()?.to_owned()),
    }))
}

/// Open only during each read, since `merge` may read more journals than a process may hold open.
/// A missing file reads as empty.
struct Reopened {
    path: PathBuf,
    offset: u64,
}

impl Read for Reopened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = match File::open(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(0),
            file => file?,
        };
        file.seek(SeekFrom::Start(self.offset))?;
        let length = file.read(buffer)?;
        self.offset += length as u64;
        Ok(length)
    }
}

//! A run's memory: finished rows on their way to the journal, and the rows under way, which each
//! checkpoint saves. Workers pay for a lock; the waiting on the disk falls to whoever calls `save`.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex};

use super::folder::{CHECKPOINT, Folder, JOURNAL, SPOOL, io_at, occupied};
use super::journal::{
    Encoder, Entry, Header, Heading, Listed, Reader, Record, Status, is_log, is_untouched,
};
use super::manifest::{Identity, Timing};
use crate::error::{Error, Result};
use crate::experiment::plan::source::Experiment;
use crate::files;
use crate::request::parallel::locked;
use crate::request::work::Partial;

/// Rows are handed to the system at each checkpoint, or sooner once they fill this many bytes.
const BUFFER: usize = 1 << 20;

#[derive(Clone)]
pub enum Pending {
    Running(Box<Heading>, Arc<Mutex<Partial>>),
    /// Waiting for an earlier row.
    Finished(Entry),
    /// A listing whose start is in the journal.
    Listing(Listed),
}

/// What earlier processes left, read and checked but not yet touched.
pub struct Saved {
    /// Rows before this one are in the journal.
    pub next_row: u64,
    pub rows: u64,
    pub cost: u64,
    pub timing: Timing,
    journal: Reader,
    pending: BTreeMap<u64, Pending>,
}

impl Saved {
    pub fn read(folder: &Folder, identity: &Identity) -> Result<Self> {
        let mut journal = Reader::new(&folder.path().join(JOURNAL));
        journal.header()?;
        let mut saved = Self {
            next_row: 0,
            rows: 0,
            cost: 0,
            timing: Timing::default(),
            journal,
            pending: BTreeMap::new(),
        };
        while let Some((row, record)) = saved.journal.next_of_row()? {
            saved.pending.clear();
            match record {
                Record::Classes(chunk) => {
                    drop(saved.pending.insert(row, Pending::Listing(chunk.listed)))
                }
                Record::Finished(entry) => {
                    (saved.next_row, saved.rows) = (row + 1, saved.rows + 1);
                    saved.cost = saved.cost.saturating_add(entry.cost);
                }
                _ => unreachable!("a row has no other records"),
            }
        }
        let path = folder.path().join(CHECKPOINT);
        if !is_log(&path) {
            return Ok(saved);
        }
        let mut checkpoint = Reader::new(&path);
        let Some(status) = checkpoint.status()? else {
            return Ok(saved);
        };
        if status.identity != *identity {
            return Err(occupied(
                folder.path(),
                "the checkpoint of another experiment, shard or build",
            ));
        }
        saved.timing = status.timing;
        while let Some(record) = checkpoint.read()? {
            let (row, pending) = match record {
                Record::Running {
                    row,
                    heading: Some(heading),
                    partial,
                } => (
                    row,
                    Pending::Running(heading, Arc::new(Mutex::new(partial))),
                ),
                Record::Running { heading: None, .. } | Record::Classes(_) => continue,
                Record::Finished(entry) => (entry.row, Pending::Finished(entry)),
                Record::Header(_) | Record::Status(_) => unreachable!("these come first only"),
            };
            if row >= saved.next_row {
                saved.pending.insert(row, pending);
            }
        }
        Ok(saved)
    }

    pub fn is_empty(&self) -> bool {
        self.rows == 0 && self.pending.is_empty()
    }
}

pub struct Ledger {
    pub experiment: Experiment,
    pub folder: Folder,
    pub header: Header,
    file: File,
    tail: Mutex<Tail>,
    pending: Mutex<BTreeMap<u64, Pending>>,
}

struct Tail {
    encoder: Encoder,
    rows: u64,
    next_row: u64,
    /// A failed write may have torn a record, and nothing may follow one.
    failure: Option<Error>,
}

impl Ledger {
    /// Cuts a torn record off the journal, and carries on from there.
    pub fn open(
        experiment: Experiment,
        folder: Folder,
        header: Header,
        saved: Saved,
    ) -> Result<Self> {
        if folder.has(CHECKPOINT) && !is_untouched(&folder.path().join(CHECKPOINT)) {
            folder.set_aside(CHECKPOINT, "was edited, or not written by signings")?;
        }
        let path = folder.path().join(JOURNAL);
        if saved.journal.ends_oddly() {
            let copy = files::unused_name(&path);
            fs::copy(&path, &copy).map_err(io_at(&copy))?;
            let (path, copy) = (path.display(), copy.display());
            folder.warn(&format!(
                "{path} ends in a line that is no record; a copy is kept as {copy}"
            ));
        }
        let (mut encoder, mut length) = (saved.journal.encoder(), saved.journal.length);
        if length == 0 {
            encoder.push(&Record::Header(Box::new(header.clone())));
            length = encoder.bytes.len() as u64;
            folder.write(JOURNAL, &std::mem::take(&mut encoder.bytes))?;
        }
        // Windows cuts no file that is open only for appending.
        let mut file = File::options()
            .write(true)
            .open(&path)
            .map_err(io_at(&path))?;
        file.set_len(length)
            .and_then(|()| file.seek(SeekFrom::End(0)))
            .map_err(io_at(&path))?;
        let tail = Mutex::new(Tail {
            encoder,
            rows: saved.rows,
            next_row: saved.next_row,
            failure: None,
        });
        Ok(Self {
            experiment,
            folder,
            header,
            file,
            tail,
            pending: Mutex::new(saved.pending),
        })
    }

    pub fn pending(&self, row: u64) -> Option<Pending> {
        locked(&self.pending).get(&row).cloned()
    }

    /// Has checkpoints save a row from now on.
    pub fn hold(&self, row: u64, pending: Pending) {
        locked(&self.pending).insert(row, pending);
    }

    /// Takes the entries and chunks in order.
    fn append(&self, record: &Record) -> Result<()> {
        let mut tail = locked(&self.tail);
        tail.encoder.push(record);
        if let Record::Finished(Entry { row, .. }) = record {
            (tail.rows, tail.next_row) = (tail.rows + 1, row + 1);
            locked(&self.pending).remove(row);
        }
        if tail.encoder.bytes.len() > BUFFER {
            self.flush(&mut tail)
        } else {
            Ok(())
        }
    }

    fn flush(&self, tail: &mut Tail) -> Result<()> {
        if tail.failure.is_none() {
            let path = self.folder.path().join(JOURNAL);
            let write = |()| {
                (&self.file)
                    .write_all(&tail.encoder.bytes)
                    .map_err(io_at(&path))
            };
            tail.failure = self.experiment.check_inputs().and_then(write).err();
        }
        tail.encoder.bytes.clear();
        tail.failure.clone().map_or(Ok(()), Err)
    }

    /// Puts on disk all the work done before the call.
    pub fn save(&self, cost_done: u64, timing: Timing) -> Result<()> {
        // First, so that a row which is no longer pending is in the journal below.
        let pending = locked(&self.pending).clone();
        let mut tail = locked(&self.tail);
        self.flush(&mut tail)?;
        let status = Status {
            identity: self.header.identity.clone(),
            rows_done: tail.rows,
            cost_done,
            timing,
        };
        drop(tail);
        self.file
            .sync_data()
            .map_err(io_at(&self.folder.path().join(JOURNAL)))?;
        let mut encoder = Encoder::default();
        encoder.push(&Record::Status(Box::new(status)));
        for (row, pending) in pending {
            encoder.push(&match pending {
                Pending::Running(heading, partial) => Record::Running {
                    row,
                    heading: Some(heading),
                    partial: locked(&partial).clone(),
                },
                Pending::Finished(entry) => Record::Finished(entry),
                Pending::Listing(_) => continue,
            });
        }
        self.folder.write(CHECKPOINT, &encoder.bytes)
    }
}

/// The records of one graph, on their way to the journal. A long list goes straight there once the
/// graphs before it are in, and until then waits in a temporary file.
pub struct Outbox {
    /// Its turn has come when the journal has all of the shard's rows before this one.
    turn: u64,
    /// The earlier ones.
    spool: Option<files::Staged>,
    records: Vec<Record>,
}

impl Outbox {
    pub fn new(turn: u64) -> Self {
        Self {
            turn,
            spool: None,
            records: Vec::new(),
        }
    }

    pub fn push(&mut self, record: Record) {
        self.records.push(record);
    }

    /// Holds nothing in memory after it.
    pub fn relieve(&mut self, ledger: &Ledger) -> Result<()> {
        if locked(&ledger.tail).next_row >= self.turn {
            return self.deliver(ledger);
        }
        let path = ledger.folder.path().join(SPOOL);
        let mut spill = || -> io::Result<()> {
            let spool = match &mut self.spool {
                Some(spool) => spool,
                none => none.insert(files::Staged::scratch(&path)?),
            };
            // Thousands may be waiting, so none is kept open.
            let mut out = BufWriter::new(File::options().append(true).open(spool.place())?);
            for record in self.records.drain(..) {
                serde_json::to_writer(&mut out, &record)?;
                writeln!(out)?;
            }
            out.flush()
        };
        spill().map_err(io_at(&path))
    }

    /// Only when its turn has come.
    pub fn deliver(&mut self, ledger: &Ledger) -> Result<()> {
        if let Some(spool) = self.spool.take() {
            let failed = io_at(ledger.folder.path());
            let file = File::open(spool.place()).map_err(&failed)?;
            for line in BufReader::new(file).lines() {
                let record = line.and_then(|line| Ok(serde_json::from_str(&line)?));
                ledger.append(&record.map_err(&failed)?)?;
            }
        }
        self.records
            .drain(..)
            .try_for_each(|record| ledger.append(&record))
    }
}

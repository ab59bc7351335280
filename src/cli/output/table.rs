//! The table on standard output: CSV when piped, aligned on a terminal, and streamed either way.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard};
use std::{mem, thread, time::Duration};

use super::aligned::Aligned;
use super::progress::{say, suspend};
use super::{readable, screen};
use crate::error::{Error, Result};
use crate::format::Origin;
use crate::report::labels::unguarded;

/// Rows are held back no longer than this, so slow ones appear as they come.
const FLUSH_INTERVAL: Duration = Duration::from_millis(250);
const HELD_BYTES: usize = 1 << 16;

/// A table being printed. Dropping it prints the rows so far, so they precede any error message.
pub struct Table(Arc<Mutex<Sink>>);

struct Sink {
    /// The header, until the first row or the end.
    header: Option<Vec<String>>,
    csv: csv::Writer<Vec<u8>>,
    aligned: Option<Aligned>,
    /// Whether rows begin with the columns of an [`Origin`], which people see as one.
    has_origin: bool,
    held: usize,
    failure: Option<Error>,
}

impl Table {
    pub fn new(columns: &[&str]) -> Self {
        Self::with_optional(columns, &[])
    }

    /// A terminal that has no room for the `optional` columns is told that it goes without.
    pub fn with_optional(columns: &[&str], optional: &[&str]) -> Self {
        let rest = columns.strip_prefix(&Origin::COLUMNS);
        let shown = rest.map_or(columns.to_vec(), |rest| [&["source"], rest].concat());
        let sink = Arc::new(Mutex::new(Sink {
            header: Some(columns.iter().map(|&name| name.to_owned()).collect()),
            csv: csv::Writer::from_writer(Vec::new()),
            aligned: Self::is_for_people().then(|| Aligned::new(&shown, optional)),
            has_origin: rest.is_some(),
            held: 0,
            failure: None,
        }));
        let weak = Arc::downgrade(&sink);
        thread::spawn(move || {
            loop {
                thread::sleep(FLUSH_INTERVAL);
                let Some(sink) = weak.upgrade() else { return };
                drop(Self(sink));
            }
        });
        Self(sink)
    }

    /// Whether tables are for people to read, and may be abridged.
    pub fn is_for_people() -> bool {
        static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
        *IS_TERMINAL
    }

    /// Adds a row. On a terminal, a column is left out for as long as it is empty.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        let sink = &mut *self.lock();
        sink.start();
        let cells = cells
            .into_iter()
            .inspect(|cell| sink.held += cell.as_ref().len() + 1);
        match &mut sink.aligned {
            Some(aligned) => {
                let mut cells =
                    Vec::from_iter(cells.map(|cell| unguarded(cell.as_ref()).to_owned()));
                if sink.has_origin {
                    let source = readable::origin(std::array::from_fn(|at| cells[at].as_str()));
                    cells.splice(..Origin::COLUMNS.len(), [source]);
                }
                aligned.push(cells);
            }
            None => {
                for cell in cells {
                    sink.csv.write_field(cell.as_ref()).map_err(failed)?;
                }
                sink.csv.write_record(None::<&[u8]>).map_err(failed)?;
            }
        }
        sink.after_a_row()
    }

    /// The same for a record, which can be written whole.
    pub fn record(&mut self, cells: &csv::StringRecord) -> Result<()> {
        if Self::is_for_people() {
            return self.row(cells);
        }
        let sink = &mut *self.lock();
        sink.start();
        sink.held += cells.as_slice().len() + cells.len();
        sink.csv
            .write_byte_record(cells.as_byte_record())
            .map_err(failed)?;
        sink.after_a_row()
    }

    pub fn finish(self) -> Result<()> {
        let mut sink = self.lock();
        sink.start();
        sink.flush();
        let left_out = sink
            .aligned
            .as_ref()
            .map(|aligned| aligned.left_out().join("`, `"));
        if let Some(names) = left_out.filter(|names| !names.is_empty()) {
            say(format!(
                "A wider terminal also shows `{names}`; the CSV has every column."
            ));
        }
        sink.failure.take().map_or(Ok(()), Err)
    }

    fn lock(&self) -> MutexGuard<'_, Sink> {
        crate::request::parallel::locked(&self.0)
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        self.lock().flush();
    }
}

fn failed(error: csv::Error) -> Error {
    Error::failure(format!("cannot write a row: {error}"))
}

impl Sink {
    fn after_a_row(&mut self) -> Result<()> {
        if self.held > HELD_BYTES {
            self.flush();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn start(&mut self) {
        if let Some(header) = self.header.take() {
            self.csv
                .write_record(header)
                .expect("memory takes any header");
            self.held += 1;
        }
    }

    fn flush(&mut self) {
        if mem::take(&mut self.held) == 0 || self.failure.is_some() {
            return;
        }
        let bytes = match &mut self.aligned {
            Some(aligned) => aligned.take_text(screen::stdout_width()).into_bytes(),
            None => {
                let csv = mem::replace(&mut self.csv, csv::Writer::from_writer(Vec::new()));
                csv.into_inner().expect("memory takes any row")
            }
        };
        let mut out = io::stdout();
        let written = suspend(|| out.write_all(&bytes).and_then(|()| out.flush()));
        self.failure = written
            .err()
            .map(|error| Error::from(error).at("standard output"));
    }
}

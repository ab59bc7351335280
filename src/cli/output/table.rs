//! The table on standard output: CSV when piped, aligned on a terminal, and streamed either way.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::{mem, thread, time::Duration};

use csv::StringRecord;

use super::aligned::Aligned;
use super::destination::{self, is_terminal};
use super::progress::say;
use super::{readable, screen};
use crate::error::{Error, Result, suggestion};
use crate::format::Origin;
use crate::report::labels::unguarded;
use crate::request::parallel::locked;

/// Rows are held back no longer than this, so slow ones appear as they come.
const FLUSH_INTERVAL: Duration = Duration::from_millis(250);
const HELD_BYTES: usize = 1 << 16;

/// What `--columns` asks for.
static CHOSEN: OnceLock<Vec<String>> = OnceLock::new();

/// A table being printed. Dropping it prints the rows so far, so they precede any error message.
pub struct Table {
    sink: Arc<Mutex<Sink>>,
    /// The place in a row of each cell that is printed, unless all are.
    places: Option<Vec<usize>>,
    picked: StringRecord,
}

struct Sink {
    /// The header, until the first row or the end.
    header: Option<Vec<String>>,
    csv: csv::Writer<Vec<u8>>,
    /// Rows that came as CSV. They follow those in `csv`.
    encoded: Vec<u8>,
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
        Self::showing(columns, columns, optional)
    }

    /// Of the `columns` that rows have, only the `usual` ones are printed, unless others are chosen.
    pub fn showing(columns: &[&str], usual: &[&str], optional: &[&str]) -> Self {
        let chosen = CHOSEN.get().map(|names| names.iter().map(String::as_str));
        let chosen = chosen.map(Vec::from_iter);
        let (printed, optional) = chosen.as_ref().map_or((usual, optional), |own| (own, &[]));
        let place = |name: &&str| {
            columns.iter().position(|own| own == name).ok_or_else(|| {
                let hint = suggestion(name, columns);
                Error::input(format!("--columns: this table has no `{name}`; {hint}"))
            })
        };
        let places = printed.iter().map(place).collect::<Result<Vec<_>>>();
        let rest = printed.strip_prefix(&Origin::COLUMNS);
        let rest = rest.filter(|_| Self::is_for_people());
        let shown = rest.map_or(printed.to_vec(), |rest| [&["source"], rest].concat());
        let sink = Arc::new(Mutex::new(Sink {
            header: Some(printed.iter().map(|&name| name.to_owned()).collect()),
            csv: csv::Writer::from_writer(Vec::new()),
            encoded: Vec::new(),
            aligned: is_terminal().then(|| Aligned::new(&shown, optional)),
            has_origin: rest.is_some(),
            held: 0,
            failure: places.as_ref().err().cloned(),
        }));
        let weak = Arc::downgrade(&sink);
        thread::spawn(move || {
            loop {
                thread::sleep(FLUSH_INTERVAL);
                let Some(sink) = weak.upgrade() else { return };
                locked(&sink).flush();
            }
        });
        Self {
            sink,
            places: places.ok().filter(|_| printed != columns),
            picked: StringRecord::new(),
        }
    }

    /// Makes every table print just these columns of its CSV.
    pub fn choose(columns: Vec<String>) {
        CHOSEN.set(columns).expect("they are chosen once");
    }

    /// Whether tables are for people to read, and may be abridged and put into other words.
    pub fn is_for_people() -> bool {
        is_terminal() && CHOSEN.get().is_none()
    }

    /// Whether tables are printed whole, as CSV.
    pub fn is_plain() -> bool {
        !is_terminal() && CHOSEN.get().is_none()
    }

    /// Fails before the first row if a chosen column is unknown.
    pub fn check(&self) -> Result<()> {
        self.lock().failure.clone().map_or(Ok(()), Err)
    }

    /// Adds a row. On a terminal, a column is left out for as long as it is empty.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        self.record(&cells.into_iter().collect())
    }

    pub fn record(&mut self, cells: &StringRecord) -> Result<()> {
        match self.places {
            Some(_) => self.cells(&Vec::from_iter(cells)),
            None => self.write(cells),
        }
    }

    pub fn cells(&mut self, cells: &[&str]) -> Result<()> {
        self.picked.clear();
        match &self.places {
            Some(places) => places
                .iter()
                .for_each(|&at| self.picked.push_field(cells[at])),
            None => self.picked.extend(cells),
        }
        self.write(&self.picked)
    }

    /// Adds rows to a [plain](Self::is_plain) table that gets all its rows in this way.
    pub fn encoded(&mut self, csv: &[u8]) -> Result<()> {
        let sink = &mut *self.lock();
        sink.start();
        sink.encoded.extend(csv);
        sink.held += csv.len();
        if sink.held > HELD_BYTES {
            sink.flush();
        }
        sink.failure.clone().map_or(Ok(()), Err)
    }

    fn write(&self, cells: &StringRecord) -> Result<()> {
        let sink = &mut *self.lock();
        sink.failure.clone().map_or(Ok(()), Err)?;
        sink.start();
        sink.held += cells.as_slice().len() + cells.len();
        if let Some(aligned) = &mut sink.aligned {
            let mut cells = Vec::from_iter(cells.iter().map(|cell| unguarded(cell).to_owned()));
            if sink.has_origin {
                let source = readable::origin(std::array::from_fn(|at| cells[at].as_str()));
                cells.splice(..Origin::COLUMNS.len(), [source]);
            }
            aligned.push(cells);
        } else {
            let written = sink.csv.write_byte_record(cells.as_byte_record());
            written.map_err(|error| Error::failure(format!("cannot write a row: {error}")))?;
        }
        if sink.held > HELD_BYTES {
            sink.flush();
        }
        sink.failure.clone().map_or(Ok(()), Err)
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
        locked(&self.sink)
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        self.lock().flush();
    }
}

impl Sink {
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
        let parts = [&bytes, &self.encoded];
        self.failure = (parts.iter().filter(|part| !part.is_empty()))
            .try_for_each(|part| destination::print(part))
            .err();
        self.encoded.clear();
    }
}

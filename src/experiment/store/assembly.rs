//! From journals to tables, in one pass and in memory that grows with the shards but not the rows.
//! A split row is prepared once more here, to turn the sum of its tallies into the answer.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::path::Path;

use csv::StringRecord;

use super::folder::{Draft, Folder, HISTOGRAMS, JOURNAL, RESULTS, SUMMARY};
use super::graphs::stored_graph;
use super::journal::{Body, Entry, Reader, Share};
use super::manifest::{Build, Identity, TABLE_VERSION};
use crate::count::Tally;
use crate::error::{Error, Result};
use crate::experiment::config::{Config, Settings, Task};
use crate::experiment::parallel::Meter;
use crate::experiment::table::row::{Subject, histogram_columns, result_columns};
use crate::experiment::table::{csv_lines, graph_file_of, stored_columns, stored_lines, summary};

/// Writes the tables of the journals in `shards`, and gives the SHA-256 of each.
pub fn write_tables(
    config: &Config,
    identity: &Identity,
    shards: &[&Path],
    out: &Folder,
    meter: &Meter,
) -> Result<BTreeMap<String, String>> {
    if identity.build.table_version != TABLE_VERSION {
        return Err(other_build());
    }
    let start = |name, columns: &[&'static str]| {
        let mut draft = out.draft(name)?;
        draft.write((stored_columns(columns).join(",") + "\n").as_bytes())?;
        Ok::<Draft, Error>(draft)
    };
    let mut results = start(RESULTS, &result_columns())?;
    let mut histograms = start(HISTOGRAMS, &histogram_columns())?;
    let mut journals = Journals::open(shards)?;
    let mut adopted = String::new();
    meter.expect(identity.totals.rows);
    for row in 0..identity.totals.rows {
        let (holder, mut body) = journals.take(row)?;
        if let Body::Share(share) = body {
            if identity.build != Build::THIS {
                return Err(other_build());
            }
            body = join(config, *share, shards[holder], &mut journals, row)?;
        }
        let (table, lines) = match &body {
            Body::Result(line) => (&mut results, line),
            Body::Histogram(lines) => (&mut histograms, lines),
            Body::Share(_) => unreachable!("shares are joined"),
        };
        table.write(lines.as_bytes())?;
        let graph_file = graph_file_of(lines);
        if !graph_file.is_empty() && graph_file != adopted {
            out.adopt_graph(shards[holder], graph_file)?;
            graph_file.clone_into(&mut adopted);
        }
        meter.finish_rows(1);
    }
    if let Some(&Reverse((row, _))) = journals.order.peek() {
        return Err(misfit(row));
    }
    let mut summary = out.draft(SUMMARY)?;
    summary.write(&csv_lines([summary::COLUMNS]))?;
    summary::summarize(config, results.flushed()?, |cells| {
        summary.write(&csv_lines([cells]))
    })?;
    let histograms = config
        .has_distributions()
        .then_some((HISTOGRAMS, histograms));
    let tables = histograms
        .into_iter()
        .chain([(SUMMARY, summary), (RESULTS, results)]);
    tables
        .map(|(name, draft)| Ok((name.to_owned(), draft.publish()?)))
        .collect()
}

fn other_build() -> Error {
    Error::input(
        "the shards are from a build that splits the work differently; merge them with that build",
    )
}

fn misfit(row: u64) -> Error {
    Error::failure(format!("the journals do not fit together at row {row}"))
}

pub fn finished_body(block: usize, task: &Task, rows: &[StringRecord], graph_file: &str) -> Body {
    let lines = stored_lines(block, rows, graph_file);
    match task {
        Task::Property(_) => Body::Result(lines),
        Task::Distribution(..) => Body::Histogram(lines),
    }
}

/// Finishes a split row from its first share, in the folder `holder`, and those of the other shards.
fn join(
    config: &Config,
    first: Share,
    holder: &Path,
    journals: &mut Journals,
    row: u64,
) -> Result<Body> {
    let block = config.blocks.get(first.block).ok_or_else(|| misfit(row))?;
    let task = block.tasks.get(first.task).ok_or_else(|| misfit(row))?;
    let matrix = stored_graph(holder, &first.graph, &first.graph_file)?;
    let settings = Settings {
        method: first.method,
        ..block.settings
    };
    let work = settings.price(&matrix, task)?.prepare()?;
    let (mut tally, mut done) = (Tally::default(), 0);
    let others = (1..journals.readers.len()).map(|_| match journals.take(row)? {
        (_, Body::Share(share)) => Ok(share.partial),
        _ => Err(misfit(row)),
    });
    for partial in [Ok(first.partial)].into_iter().chain(others) {
        let partial = partial?;
        work.check_split(&partial)?;
        done += partial.done();
        tally = tally.merged(partial.tally);
    }
    if done != work.units() {
        return Err(misfit(row));
    }
    let rows = Subject::new(first.origin, &matrix).rows(task, &work.answer(&tally)?);
    Ok(finished_body(first.block, task, &rows, &first.graph_file))
}

/// The entries of all shards, in the order of their rows.
struct Journals {
    readers: Vec<(Reader, Option<Entry>)>,
    /// The next row of each journal that has one.
    order: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Journals {
    fn open(shards: &[&Path]) -> Result<Self> {
        let mut journals = Self {
            readers: Vec::new(),
            order: BinaryHeap::new(),
        };
        for (shard, path) in shards.iter().enumerate() {
            let mut reader = Reader::new(&path.join(JOURNAL));
            reader.header()?;
            journals.readers.push((reader, None));
            journals.step(shard)?;
        }
        Ok(journals)
    }

    /// Reads ahead in one journal, and gives the entry that was next.
    fn step(&mut self, shard: usize) -> Result<Option<Entry>> {
        let (reader, next) = &mut self.readers[shard];
        let entry = reader.entry()?;
        self.order
            .extend(entry.as_ref().map(|entry| Reverse((entry.row, shard))));
        Ok(std::mem::replace(next, entry))
    }

    /// The next entry, which must be of `row`, and its shard.
    fn take(&mut self, row: u64) -> Result<(usize, Body)> {
        match self.order.pop() {
            Some(Reverse((next, shard))) if next == row => {
                Ok((shard, self.step(shard)?.expect("it was in the order").body))
            }
            _ => Err(misfit(row)),
        }
    }
}

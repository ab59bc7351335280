//! Computes the rows of one shard, several graphs at a time, and hands them to the ledger.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::error::Result;
use crate::experiment::parallel::{Meter, locked};
use crate::experiment::plan::shard::{Shard, Stride};
use crate::experiment::plan::source::Item;
use crate::experiment::plan::work::Partial;
use crate::experiment::store::assembly::finished_body;
use crate::experiment::store::journal::{Body, Entry, Header, Share};
use crate::experiment::store::ledger::{Ledger, Pending};
use crate::experiment::table::row::Subject;
use crate::graph::Matrix;

/// A row that waits for an earlier one is checkpointed only if its graph has taken this long.
const WORTH_SAVING: Duration = Duration::from_millis(1);

pub struct Worker {
    pub ledger: Arc<Ledger>,
    pub meter: Arc<Meter>,
    /// Rows before this one are in the journal.
    pub next_row: u64,
}

/// A graph whose rows are being computed.
struct Loaded {
    block: usize,
    first_row: u64,
    matrix: Matrix,
    subject: Subject,
    graph_file: String,
}

impl Worker {
    pub fn run(self) -> Result<()> {
        let items = self.ledger.experiment.items();
        let own =
            items.filter(|item| !matches!(item, Ok(item) if self.tasks(item).next().is_none()));
        self.meter.map_in_order(
            own,
            |item| self.graph(item),
            |entries| {
                entries
                    .into_iter()
                    .try_for_each(|entry| self.ledger.append(entry))
            },
        )
    }

    /// The tasks of a graph that remain for this shard.
    fn tasks(&self, item: &Item) -> impl Iterator<Item = (usize, Stride)> {
        let Header {
            identity, schedule, ..
        } = &self.ledger.header;
        let shard = identity.shard.unwrap_or(Shard::ONLY);
        let tasks = self.ledger.experiment.config.blocks[item.block].tasks.len();
        let rows = (0..tasks)
            .zip(item.first_row..)
            .filter(|&(_, row)| row >= self.next_row);
        rows.filter_map(move |(task, row)| Some((task, schedule.stride(shard, item.graph, row)?)))
    }

    fn graph(&self, item: Item) -> Result<Vec<Entry>> {
        let start = Instant::now();
        let tasks: Vec<_> = self.tasks(&item).collect();
        let (origin, matrix) = item.content.load()?;
        let subject = Subject::new(origin.cells().into(), &matrix);
        let graph_file = match subject.graph.as_str() {
            "" => self.ledger.folder.keep_graph(&matrix)?,
            _ => String::new(),
        };
        let loaded = Loaded {
            block: item.block,
            first_row: item.first_row,
            matrix,
            subject,
            graph_file,
        };
        let entries = tasks.into_iter().map(|(task, stride)| {
            let entry = self
                .row(&loaded, task, stride)
                .map_err(|error| error.at(&origin))?;
            if start.elapsed() > WORTH_SAVING {
                self.ledger
                    .hold(entry.row, Pending::Finished(entry.clone()));
            }
            self.meter.finish_rows(1);
            Ok(entry)
        });
        entries.collect()
    }

    fn row(&self, loaded: &Loaded, index: usize, stride: Stride) -> Result<Entry> {
        let row = loaded.first_row + index as u64;
        let resumed = match self.ledger.pending(row) {
            Some(Pending::Finished(entry)) => {
                self.meter.restore(entry.cost);
                return Ok(entry);
            }
            Some(Pending::Running(partial)) => Some(partial),
            None => None,
        };
        let block = &self.ledger.experiment.config.blocks[loaded.block];
        let task = &block.tasks[index];
        let priced = block.settings.price(&loaded.matrix, task)?;
        let (method, cost) = (priced.method(), stride.share(priced.cost()));
        let work = priced.prepare()?;
        let partial = resumed.unwrap_or_else(|| Arc::new(Mutex::new(Partial::new(work.units()))));
        work.check_split(&locked(&partial))?;
        if work.units() > 1 {
            self.ledger.hold(row, Pending::Running(partial.clone()));
        }
        work.advance(&partial, stride, cost, &self.meter)?;
        let partial = locked(&partial).clone();
        let body = if stride.is_whole() {
            let rows = loaded.subject.rows(task, &work.answer(&partial.tally)?);
            finished_body(loaded.block, task, &rows, &loaded.graph_file)
        } else {
            Body::Share(Box::new(Share {
                block: loaded.block,
                task: index,
                method,
                origin: loaded.subject.origin.clone(),
                graph: loaded.subject.graph.clone(),
                graph_file: loaded.graph_file.clone(),
                partial,
            }))
        };
        Ok(Entry { row, cost, body })
    }
}

//! Computes the rows of one shard, several graphs at a time, and hands them to the ledger.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::algebra::real::Real;
use crate::error::Result;
use crate::experiment::plan::preflight::{WantedRow, cost_when_kept};
use crate::experiment::plan::shard::{Shard, Stride};
use crate::experiment::plan::source::Item;
use crate::experiment::store::assembly::finished_body;
use crate::experiment::store::journal::{Body, Entry, Header, Heading, Partition, Share};
use crate::experiment::store::ledger::{Ledger, Pending};
use crate::experiment::store::reusable::ReusableWork;
use crate::format::Origin;
use crate::graph::Matrix;
use crate::request::parallel::{Meter, locked};
use crate::request::pose::Poser;
use crate::request::table::row::Subject;
use crate::request::work::{Answer, Partial};
use crate::request::{Method, Task};

/// A row that waits for an earlier one is checkpointed only if its graph has taken this long.
const WORTH_SAVING: Duration = Duration::from_millis(1);

pub struct Worker {
    pub ledger: Arc<Ledger>,
    pub meter: Arc<Meter>,
    pub reusable: Arc<ReusableWork>,
    /// Rows before this one are in the journal.
    pub next_row: u64,
}

/// A graph whose rows are being computed.
struct Loaded {
    block: usize,
    first_row: u64,
    origin: Origin,
    matrix: Matrix,
    /// Of the matrix, unless there is no earlier work to look it up in.
    fingerprint: Option<[u8; 32]>,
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
            fingerprint: (!self.reusable.is_empty()).then(|| matrix.fingerprint()),
            origin,
            matrix,
            subject,
            graph_file,
        };
        let mut poser = self
            .ledger
            .experiment
            .thresholds
            .take(item.graph, &loaded.matrix);
        let entries = tasks.into_iter().map(|(task, stride)| {
            let entry = self
                .row(&loaded, &mut poser, task, stride)
                .map_err(|error| error.at(&loaded.origin))?;
            if start.elapsed() > WORTH_SAVING {
                self.ledger
                    .hold(entry.row, Pending::Finished(entry.clone()));
            }
            self.meter.finish_rows(1);
            Ok(entry)
        });
        entries.collect()
    }

    fn row(
        &self,
        loaded: &Loaded,
        poser: &mut Poser,
        index: usize,
        stride: Stride,
    ) -> Result<Entry> {
        let row = loaded.first_row + index as u64;
        let resumed = match self.ledger.pending(row) {
            Some(Pending::Finished(entry)) => {
                self.meter.restore(entry.cost);
                return Ok(entry);
            }
            Some(Pending::Running(heading, partial)) => Some((heading.partition, partial)),
            None => None,
        };
        let block = &self.ledger.experiment.config.blocks[loaded.block];
        let task = &block.tasks[index];
        let priced = block.settings.price(poser, task)?;
        let threshold = priced.threshold.clone();
        let (method, cost) = (priced.method(), stride.share(priced.cost()));
        let (origin, matrix) = (&loaded.origin, &loaded.matrix);
        let asked = loaded.fingerprint.map(|fingerprint| WantedRow {
            block,
            origin,
            matrix,
            fingerprint,
            task,
            method,
        });
        if let Some(asked) = asked.as_ref().filter(|_| resumed.is_none())
            && let Some(body) = self.kept(loaded, index, asked, threshold.as_ref(), stride)?
        {
            let cost = cost_when_kept(self.ledger.header.identity.shard, cost);
            self.meter.restore(cost);
            return Ok(Entry { row, cost, body });
        }
        let work = priced.prepare()?;
        let units = work.units();
        // A row of one unit is never saved half done, and is spared the digest.
        let is_saved = units > 1 || !stride.is_whole();
        let partition = if is_saved {
            Partition::of(&work)
        } else {
            Partition::default()
        };
        let partial = self.start(
            asked.as_ref(),
            resumed,
            stride,
            (&partition, units),
            &|| format!("{origin}: {task:#}"),
        );
        if units > 1 {
            let heading = Box::new(loaded.heading(index, method, partition.clone()));
            self.ledger
                .hold(row, Pending::Running(heading, partial.clone()));
        }
        work.advance(&partial, stride, cost, &self.meter)?;
        let partial = locked(&partial).clone();
        let body = if stride.is_whole() {
            loaded.finished(task, threshold.as_ref(), &work.answer(&partial.tally)?)
        } else {
            Body::Share(Box::new(Share {
                heading: loaded.heading(index, method, partition),
                partial,
            }))
        };
        Ok(Entry { row, cost, body })
    }

    /// All that this shard has to do for a row, if earlier work has done it.
    fn kept(
        &self,
        loaded: &Loaded,
        index: usize,
        asked: &WantedRow,
        threshold: Option<&Real>,
        stride: Stride,
    ) -> Result<Option<Body>> {
        if let Some(answer) = self.reusable.answer(asked)? {
            return Ok(Some(loaded.finished(asked.task, threshold, &answer)));
        }
        Ok(self.reusable.finished_share(asked, stride).map(|part| {
            Body::Share(Box::new(Share {
                heading: loaded.heading(index, part.method, part.partition.clone()),
                partial: part.partial.clone(),
            }))
        }))
    }

    /// Where a row of so many units goes on from. Saved work that was cut into others is of no use.
    fn start(
        &self,
        asked: Option<&WantedRow>,
        resumed: Option<(Partition, Arc<Mutex<Partial>>)>,
        stride: Stride,
        (partition, units): (&Partition, u64),
        name: &dyn Fn() -> String,
    ) -> Arc<Mutex<Partial>> {
        let had_begun =
            resumed.is_some() || asked.is_some_and(|asked| self.reusable.had_begun(asked));
        if let Some((saved, partial)) = resumed
            && saved == *partition
            && locked(&partial).units == units
        {
            return partial;
        }
        let earlier = asked.and_then(|asked| self.reusable.start(asked, stride, partition, units));
        if earlier.is_none() && had_begun {
            (self.ledger.folder.tell)(&format!(
                "{} was under way in other units of work, and will start again",
                name()
            ));
        }
        Arc::new(Mutex::new(earlier.unwrap_or_else(|| Partial::new(units))))
    }
}

impl Loaded {
    fn finished(&self, task: &Task, threshold: Option<&Real>, answer: &Answer) -> Body {
        finished_body(
            self.block,
            task,
            &self.subject.rows(task, threshold, answer),
            &self.graph_file,
        )
    }

    fn heading(&self, task: usize, method: Method, partition: Partition) -> Heading {
        Heading {
            block: self.block,
            task,
            method,
            origin: self.subject.origin.clone(),
            graph: self.subject.graph.clone(),
            graph_file: self.graph_file.clone(),
            partition,
        }
    }
}

//! Computes the rows of one shard, several graphs at a time, and hands them to the ledger.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::search::SearchJob;
use crate::algebra::real::Real;
use crate::error::Result;
use crate::experiment::plan::preflight::{WantedRow, cost_when_kept};
use crate::experiment::plan::shard::{Shard, Stride};
use crate::experiment::plan::source::Item;
use crate::experiment::store::assembly::finished_body;
use crate::experiment::store::journal::{
    Body, Chunk, Entry, Header, Heading, Listed, Partition, Record, Share,
};
use crate::experiment::store::ledger::{Ledger, Outbox, Pending};
use crate::experiment::store::reusable::ReusableWork;
use crate::request::parallel::{Meter, locked};
use crate::request::pose::Poser;
use crate::request::price::Priced;
use crate::request::table::form::Named;
use crate::request::table::row::Subject;
use crate::request::work::{Answer, Partial};
use crate::request::{Method, Task, Verb};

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
    graph: Named,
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
        // Each graph's turn in the journal comes after the last row of the one before.
        let mut turn = self.next_row;
        let own = own.map(|item| {
            let item = item?;
            let last = self.tasks(&item).last().map_or(0, |(task, _)| task as u64);
            let outbox = Outbox::new(std::mem::replace(&mut turn, item.first_row + last + 1));
            Ok((item, outbox))
        });
        self.meter.map_in_order(
            own,
            |(item, outbox)| self.graph(item, outbox),
            |mut outbox| outbox.deliver(&self.ledger),
        )
    }

    /// The verbs of a graph that remain for this shard.
    fn tasks(&self, item: &Item) -> impl Iterator<Item = (usize, Stride)> {
        let Header {
            identity, schedule, ..
        } = &self.ledger.header;
        let shard = identity.shard.unwrap_or(Shard::ONLY);
        let tasks = self.ledger.experiment.config.blocks[item.block]
            .request
            .verbs
            .len();
        let rows = (0..tasks)
            .zip(item.first_row..)
            .filter(|&(_, row)| row >= self.next_row);
        rows.filter_map(move |(task, row)| Some((task, schedule.stride(shard, item.graph, row)?)))
    }

    fn graph(&self, item: Item, mut outbox: Outbox) -> Result<Outbox> {
        let (start, experiment) = (Instant::now(), &self.ledger.experiment);
        let tasks: Vec<_> = self.tasks(&item).collect();
        let input = item.content.load()?;
        let subject = Subject::new(input.origin.cells().into(), &input.matrix);
        let graph_file = match subject.graph.as_str() {
            "" => self.ledger.folder.keep_graph(&input.matrix)?,
            _ => String::new(),
        };
        let loaded = Loaded {
            block: item.block,
            first_row: item.first_row,
            fingerprint: (!self.reusable.is_empty()).then(|| input.matrix.fingerprint()),
            graph: Named::new(input),
            subject,
            graph_file,
        };
        let (block, input) = (&experiment.config.blocks[item.block], &loaded.graph.input);
        let mut poser = experiment.thresholds.take(item.graph, &input.matrix);
        let mut decisions = experiment
            .decisions
            .take(item.graph)
            .into_iter()
            .enumerate();
        for (index, stride) in tasks {
            let row = item.first_row + index as u64;
            let decision = decisions
                .find(|(at, _)| *at == index)
                .map(|(_, decision)| decision);
            let entry = match (self.ledger.pending(row), block.tasks.get(index)) {
                (Some(Pending::Finished(entry)), _) => {
                    self.meter.restore(entry.cost);
                    Ok(entry)
                }
                (pending, Some(task)) => {
                    let priced = block.settings().price_again(&mut poser, task, decision);
                    priced.and_then(|priced| self.tally(&loaded, index, priced, stride, pending))
                }
                (pending, None) => self.search(&loaded, index, &mut poser, pending, &mut outbox),
            };
            let entry = entry.map_err(|error| error.at(&input.origin))?;
            // The entry of a listing is of no use without its classes.
            if start.elapsed() > WORTH_SAVING
                && !matches!(block.request.verbs[index], Verb::Enumerate { .. })
            {
                self.ledger.hold(row, Pending::Finished(entry.clone()));
            }
            self.meter.finish_rows(1);
            outbox.push(Record::Finished(entry));
        }
        Ok(outbox)
    }

    /// The row as earlier work would know it, if there is any.
    fn wanted<'a>(
        &'a self,
        loaded: &'a Loaded,
        index: usize,
        method: Method,
    ) -> Option<WantedRow<'a>> {
        let block = &self.ledger.experiment.config.blocks[loaded.block];
        Some(WantedRow {
            block,
            input: &loaded.graph.input,
            fingerprint: loaded.fingerprint?,
            verb: &block.request.verbs[index],
            method,
        })
    }

    fn search(
        &self,
        loaded: &Loaded,
        index: usize,
        poser: &mut Poser,
        pending: Option<Pending>,
        outbox: &mut Outbox,
    ) -> Result<Entry> {
        let (row, header) = (loaded.first_row + index as u64, &self.ledger.header);
        let block = &self.ledger.experiment.config.blocks[loaded.block];
        let search = SearchJob {
            layout: &header.layout,
            block,
            places: (loaded.block, index),
            graph: &loaded.graph,
            origin: &loaded.subject.origin,
            cells: [&loaded.subject.graph, &loaded.graph_file],
        };
        let guess = block
            .request
            .guess(&block.request.verbs[index], poser.matrix)?;
        let stored = self
            .wanted(loaded, index, Method::Exact)
            .and_then(|asked| self.reusable.search(&asked));
        let cost = match stored {
            Some(_) => cost_when_kept(header.identity.shard, guess.cost),
            None => guess.cost,
        };
        let mut credited = 0;
        let mut sink = |lines, listed: Listed, goes_on| {
            let credit = cost.min((cost as f64 * listed.classes as f64 / guess.classes) as u64);
            self.meter
                .advance(credit - std::mem::replace(&mut credited, credit), 0);
            outbox.push(Record::Classes(Box::new(Chunk { row, lines, listed })));
            if goes_on {
                self.meter.check()?;
                outbox.relieve(&self.ledger)?;
            }
            Ok(())
        };
        let (mut listed, mut line) = (Listed::default(), None);
        if let Some(Pending::Listing(saved)) = pending {
            listed = saved;
        }
        if let Some((run, stored)) = stored {
            let classes = stored.row.parse("classes").unwrap_or(0);
            if classes > 0 {
                listed = search.copy(&mut self.reusable.classes(run, stored), listed, &mut sink)?;
            }
            line = (listed.classes == classes).then(|| search.copied(&stored.row));
        }
        let line = line.map_or_else(|| search.run(poser, listed, &self.meter, &mut sink), Ok)?;
        self.meter.advance(cost - credited, 0);
        Ok(Entry {
            row,
            cost,
            body: Body::Search(loaded.block, index, line),
        })
    }

    fn tally(
        &self,
        loaded: &Loaded,
        index: usize,
        priced: Priced,
        stride: Stride,
        pending: Option<Pending>,
    ) -> Result<Entry> {
        let (row, origin) = (loaded.first_row + index as u64, &loaded.graph.input.origin);
        let resumed = match pending {
            Some(Pending::Running(heading, partial)) => Some((heading.partition, partial)),
            _ => None,
        };
        let task = &self.ledger.experiment.config.blocks[loaded.block].tasks[index];
        let threshold = priced.threshold.clone();
        let (method, cost) = (priced.method(), stride.share(priced.cost()));
        let asked = self.wanted(loaded, index, method);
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
        let task = &asked.block.tasks[index];
        if let Some(answer) = self.reusable.answer(asked, task)? {
            return Ok(Some(loaded.finished(task, threshold, &answer)));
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

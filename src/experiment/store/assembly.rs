//! From journals to tables, in one pass and in memory that grows with the shards but not the rows.
//!
//! The journals may be of different builds, which divided the rows differently. So a row is taken
//! from any journal that has it whole, or else from any complete set of its shares. A row that may
//! be wrong, or whose shares do not fit together, can be computed from the graph stored with it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::path::Path;

use csv::StringRecord;

use super::doubt;
use super::folder::{Draft, Folder, HISTOGRAMS, JOURNAL, RESULTS, SUMMARY};
use super::graphs::stored_graph;
use super::journal::{Body, Heading, Reader, Share};
use super::manifest::{Identity, TABLE_VERSION};
use super::shares::{self, Part};
use crate::error::{Error, Result};
use crate::experiment::config::Config;
use crate::experiment::plan::shard::{Shard, Stride};
use crate::experiment::table::answers::{answer_of, block_index, origin_of, task_of};
use crate::experiment::table::{
    Columns, Layout, Row, csv_lines, graph_file_of, stored_lines, summary,
};
use crate::request::Task;
use crate::request::parallel::Meter;
use crate::request::pose::Poser;
use crate::request::table::row::Subject;

/// Tables that are written, and have yet to take their names.
pub struct Tables<'a> {
    drafts: Vec<Draft>,
    /// Each `graph_file` of theirs, and a folder that has it.
    graphs: BTreeMap<String, &'a Path>,
}

/// Drafts in `out` the tables of the journals in `folders`. `None` if they lack one of the `rows`,
/// or if computing those that are of no use would take more modelled seconds than the `allowance`.
pub fn assemble<'a>(
    config: &Config,
    rows: u64,
    folders: &[&'a Path],
    out: &Folder,
    allowance: f64,
    meter: &Meter,
) -> Result<Option<Tables<'a>>> {
    let start = |name, header: String| {
        let mut draft = out.draft(name)?;
        draft.write((header + "\n").as_bytes()).map(|()| draft)
    };
    let layout = Layout::present();
    let mut results = start(RESULTS, layout.results)?;
    let mut histograms = start(HISTOGRAMS, layout.histograms)?;
    let (mut journals, mut graphs) = (Journals::open(config, folders, allowance)?, BTreeMap::new());
    meter.expect(rows);
    for row in 0..rows {
        let Some((holder, body)) = journals.finish_row(row)? else {
            return Ok(None);
        };
        let (table, lines) = match &body {
            Body::Result(line) => (&mut results, line),
            Body::Histogram(lines) => (&mut histograms, lines),
            Body::Share(_) => unreachable!("shares are joined"),
        };
        table.write(lines.as_bytes())?;
        match graph_file_of(lines) {
            "" => {}
            name => drop(graphs.insert(name.to_owned(), folders[holder])),
        }
        meter.finish_rows(1);
    }
    if !journals.order.is_empty() {
        return Ok(None);
    }
    if journals.doubtful > 0 {
        let home = folders[0]
            .parent()
            .filter(|home| folders.len() > 1 && home.is_dir());
        let fate = "such rows have been computed again";
        out.warn(&doubt::message(
            journals.doubtful,
            home.unwrap_or(folders[0]),
            fate,
        ));
    }
    let mut summary = start(SUMMARY, summary::COLUMNS.join(","))?;
    summary::summarize(config, results.flushed()?, TABLE_VERSION, |cells| {
        summary.write(&csv_lines([cells]))
    })?;
    let histograms = config.has_distributions().then_some(histograms);
    let drafts = histograms.into_iter().chain([summary, results]).collect();
    Ok(Some(Tables { drafts, graphs }))
}

impl Tables<'_> {
    /// Gives the SHA-256 of each.
    pub fn publish(self, out: &Folder) -> Result<BTreeMap<String, String>> {
        for (name, holder) in &self.graphs {
            out.adopt_graph(holder, name)?;
        }
        let drafts = self.drafts.into_iter();
        drafts
            .map(|draft| Ok((draft.name.to_owned(), out.publish(draft)?)))
            .collect()
    }
}

pub fn finished_body(block: usize, task: &Task, rows: &[StringRecord], graph_file: &str) -> Body {
    let lines = stored_lines(block, rows, graph_file);
    match task.question() {
        Some(_) => Body::Result(lines),
        None => Body::Histogram(lines),
    }
}

/// The entries of all shards, in the order of their rows.
struct Journals<'a, 'c> {
    config: &'c Config,
    journals: Vec<Journal<'a>>,
    /// The next row of each journal that has one.
    order: BinaryHeap<Reverse<(u64, usize)>>,
    allowance: f64,
    /// The rows so far that were computed because they might be wrong.
    doubtful: u64,
}

struct Journal<'a> {
    folder: &'a Path,
    identity: Identity,
    /// Of its results and of its histograms.
    columns: [Columns; 2],
    has_present_columns: bool,
    is_in_question: bool,
    reader: Reader,
    next: Option<Body>,
}

impl<'a, 'c> Journals<'a, 'c> {
    fn open(config: &'c Config, folders: &[&'a Path], allowance: f64) -> Result<Self> {
        let mut all = Self {
            config,
            allowance,
            doubtful: 0,
            journals: Vec::new(),
            order: BinaryHeap::new(),
        };
        for (index, folder) in folders.iter().enumerate() {
            let path = folder.join(JOURNAL);
            let mut reader = Reader::new(&path);
            let header = reader
                .header()?
                .ok_or_else(|| Error::failure("it has no header").at(path.display()))?;
            all.journals.push(Journal {
                folder,
                is_in_question: doubt::is_in_question(header.identity.build, config),
                identity: header.identity,
                columns: header.layout.columns(),
                has_present_columns: header.layout == Layout::present(),
                reader,
                next: None,
            });
            all.step(index)?;
        }
        Ok(all)
    }

    /// Reads ahead in one journal, and gives the entry that was next.
    fn step(&mut self, index: usize) -> Result<Option<Body>> {
        let journal = &mut self.journals[index];
        let entry = journal.reader.entry()?;
        self.order
            .extend(entry.as_ref().map(|entry| Reverse((entry.row, index))));
        Ok(std::mem::replace(
            &mut journal.next,
            entry.map(|entry| entry.body),
        ))
    }

    /// The lines of the next row, and a journal that has its graph.
    fn finish_row(&mut self, row: u64) -> Result<Option<(usize, Body)>> {
        let (mut whole, mut shares, mut doubted) = (None, Vec::new(), None);
        while let Some(&Reverse((next, index))) = self.order.peek()
            && next == row
        {
            self.order.pop();
            let body = self.step(index)?.expect("it was in the order");
            match (self.journals[index].doubted(self.config, &body)?, body) {
                (Some(heading), _) => doubted = Some((index, heading)),
                (_, Body::Share(share)) => shares.push((index, *share)),
                (_, body) => whole = whole.or(Some((index, body))),
            }
        }
        if let Some((index, body)) = whole {
            return Ok(Some((
                index,
                self.journals[index].in_present_columns(self.config, body)?,
            )));
        }
        self.doubtful += u64::from(doubted.is_some());
        let first = shares
            .first()
            .map(|(index, share)| (*index, share.heading.clone()));
        let Some((holder, heading)) = first.or(doubted) else {
            return Ok(None);
        };
        Ok(self
            .join(row, holder, &heading, shares)?
            .map(|body| (holder, body)))
    }

    /// A row from its shares, or else from its graph, which the journal `holder` has.
    fn join(
        &mut self,
        row: u64,
        holder: usize,
        heading: &Heading,
        shares: Vec<(usize, Share)>,
    ) -> Result<Option<Body>> {
        let Some((block, task)) = heading.asked(self.config) else {
            return Ok(None);
        };
        let matrix = stored_graph(
            self.journals[holder].folder,
            &heading.graph,
            &heading.graph_file,
        )?;
        let is_of_graph = |other: &Heading| {
            (&other.graph, &other.graph_file) == (&heading.graph, &heading.graph_file)
        };
        let own = shares
            .into_iter()
            .filter(|(_, share)| is_of_graph(&share.heading));
        let parts = Vec::from_iter(own.map(|(index, share)| {
            let Identity { shard, build, .. } = self.journals[index].identity;
            let stride = Stride::of_row(shard.unwrap_or(Shard::ONLY), row);
            Part::new(&share.heading, build, stride, share.partial)
        }));
        let mut poser = Poser::new(&matrix);
        let answer = match shares::answer(&parts, &mut poser, task, &block.settings)? {
            Some(answer) => answer,
            None => {
                let priced = block.settings.price(&mut poser, task)?;
                self.allowance -= priced.seconds;
                if self.allowance < 0.0 {
                    return Ok(None);
                }
                priced.answer(&Meter::default())?
            }
        };
        let threshold = poser.threshold(task)?;
        let rows =
            Subject::new(heading.origin.clone(), &matrix).rows(task, threshold.as_ref(), &answer);
        Ok(Some(finished_body(
            heading.block,
            task,
            &rows,
            &heading.graph_file,
        )))
    }
}

impl Journal<'_> {
    /// The lines of a finished count or sample.
    fn lines(&self, body: &Body) -> Result<Vec<Row>> {
        match body {
            Body::Result(text) => self.columns[0].rows(text),
            Body::Histogram(text) => self.columns[1].rows(text),
            Body::Share(_) => unreachable!("a share has no lines"),
        }
    }

    /// The heading of an entry, if it may be wrong.
    fn doubted(&self, config: &Config, body: &Body) -> Result<Option<Heading>> {
        let heading = match body {
            _ if !self.is_in_question => return Ok(None),
            Body::Share(share) => share.heading.clone(),
            _ => Heading::of_lines(config, &self.lines(body)?)?,
        };
        Ok(doubt::is_doubtful(config, self.folder, &heading)?.then_some(heading))
    }

    fn in_present_columns(&self, config: &Config, body: Body) -> Result<Body> {
        if self.has_present_columns {
            return Ok(body);
        }
        let lines = self.lines(&body)?;
        let (row, task) = (&lines[0], task_of(&lines)?);
        let matrix = stored_graph(self.folder, row.get("graph"), row.get("graph_file"))?;
        let threshold = Poser::new(&matrix).threshold(&task)?;
        let rows = Subject::new(origin_of(row), &matrix).rows(
            &task,
            threshold.as_ref(),
            &answer_of(&lines)?,
        );
        Ok(finished_body(
            block_index(config, row)?,
            &task,
            &rows,
            row.get("graph_file"),
        ))
    }
}

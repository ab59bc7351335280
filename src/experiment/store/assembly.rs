//! From journals to tables, in one pass and in memory that grows with the shards but not the rows.
//!
//! The journals may be of different builds, which divided the rows differently. So a row is taken
//! from any journal that has it whole, or else from any complete set of its shares.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::path::Path;

use csv::StringRecord;

use super::folder::{Draft, Folder, HISTOGRAMS, JOURNAL, RESULTS, SUMMARY};
use super::graphs::stored_graph;
use super::journal::{Body, Heading, Reader, Share};
use super::manifest::{Identity, TABLE_VERSION};
use super::shares::{self, Part};
use crate::error::{Error, Result};
use crate::experiment::config::Config;
use crate::experiment::plan::shard::{Shard, Stride};
use crate::experiment::table::answers::{answer_of, block_index, origin_of, task_of};
use crate::experiment::table::{Columns, Layout, csv_lines, graph_file_of, stored_lines, summary};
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

/// Drafts in `out` the tables of the journals in `folders`. `None` if they lack one of the `rows`.
pub fn assemble<'a>(
    config: &Config,
    rows: u64,
    folders: &[&'a Path],
    out: &Folder,
    meter: &Meter,
) -> Result<Option<Tables<'a>>> {
    let start = |name, header: String| {
        let mut draft = out.draft(name)?;
        draft.write((header + "\n").as_bytes()).map(|()| draft)
    };
    let layout = Layout::present();
    let mut results = start(RESULTS, layout.results)?;
    let mut histograms = start(HISTOGRAMS, layout.histograms)?;
    let (mut journals, mut graphs) = (Journals::open(folders)?, BTreeMap::new());
    meter.expect(rows);
    for row in 0..rows {
        let Some((holder, body)) = journals.finish_row(config, row)? else {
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
struct Journals<'a> {
    journals: Vec<Journal<'a>>,
    /// The next row of each journal that has one.
    order: BinaryHeap<Reverse<(u64, usize)>>,
}

struct Journal<'a> {
    folder: &'a Path,
    identity: Identity,
    /// The columns of its results and of its histograms, unless they are the present ones.
    columns: Option<[Columns; 2]>,
    reader: Reader,
    next: Option<Body>,
}

impl<'a> Journals<'a> {
    fn open(folders: &[&'a Path]) -> Result<Self> {
        let mut all = Self {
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
                identity: header.identity,
                columns: (header.layout != Layout::present()).then(|| header.layout.columns()),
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
    fn finish_row(&mut self, config: &Config, row: u64) -> Result<Option<(usize, Body)>> {
        let (mut whole, mut shares) = (None, Vec::new());
        while let Some(&Reverse((next, index))) = self.order.peek()
            && next == row
        {
            self.order.pop();
            match self.step(index)?.expect("it was in the order") {
                Body::Share(share) => shares.push((index, *share)),
                body => whole = whole.or(Some((index, body))),
            }
        }
        let Some((index, body)) = whole else {
            return self.join(config, row, shares);
        };
        Ok(Some((
            index,
            self.journals[index].in_present_columns(config, body)?,
        )))
    }

    fn join(
        &self,
        config: &Config,
        row: u64,
        shares: Vec<(usize, Share)>,
    ) -> Result<Option<(usize, Body)>> {
        let Some((holder, Share { heading, .. })) = shares.first() else {
            return Ok(None);
        };
        let block = config.blocks.get(heading.block);
        let Some((block, task)) =
            block.and_then(|block| Some((block, block.tasks.get(heading.task)?)))
        else {
            return Ok(None);
        };
        let matrix = stored_graph(
            self.journals[*holder].folder,
            &heading.graph,
            &heading.graph_file,
        )?;
        let is_of_graph = |other: &Heading| {
            (&other.graph, &other.graph_file) == (&heading.graph, &heading.graph_file)
        };
        let parts = shares
            .iter()
            .filter(|(_, share)| is_of_graph(&share.heading))
            .map(|(index, share)| {
                let Identity { shard, build, .. } = self.journals[*index].identity;
                Part {
                    method: share.heading.method,
                    split_version: share.heading.split_version.unwrap_or(build.split_version),
                    stride: Stride::of_row(shard.unwrap_or(Shard::ONLY), row),
                    partial: share.partial.clone(),
                }
            });
        let (parts, mut poser) = (Vec::from_iter(parts), Poser::new(&matrix));
        for set in shares::sets(&parts)
            .iter()
            .filter(|set| shares::is_complete(set))
        {
            if let Some(answer) = shares::answer(set, &mut poser, task, &block.settings)? {
                let threshold = poser.threshold(task)?;
                let rows = Subject::new(heading.origin.clone(), &matrix).rows(
                    task,
                    threshold.as_ref(),
                    &answer,
                );
                return Ok(Some((
                    *holder,
                    finished_body(heading.block, task, &rows, &heading.graph_file),
                )));
            }
        }
        Ok(None)
    }
}

impl Journal<'_> {
    fn in_present_columns(&self, config: &Config, body: Body) -> Result<Body> {
        let lines = match (&self.columns, &body) {
            (Some([columns, _]), Body::Result(text))
            | (Some([_, columns]), Body::Histogram(text)) => columns.rows(text)?,
            _ => return Ok(body),
        };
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

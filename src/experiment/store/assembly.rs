//! From journals to tables, in one pass and in memory that grows with the shards but not the rows.
//!
//! The journals may be of different builds, which divided the rows differently. So a row is taken
//! from any journal that has it whole, or else from any complete set of its shares. A row that may
//! be wrong, or whose shares do not fit together, can be computed from the graph stored with it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::path::{Path, PathBuf};

use csv::StringRecord;

use super::doubt;
use super::folder::{Draft, Folder, HISTOGRAMS, JOURNAL, RESULTS, SUMMARY};
use super::graphs::stored_graph;
use super::journal::{Body, Heading, Reader, Record, Share};
use super::manifest::{Identity, TABLE_VERSION};
use super::shares::{self, Part};
use crate::error::{Error, Result};
use crate::experiment::config::Config;
use crate::experiment::plan::shard::{Shard, Stride};
use crate::experiment::table::answers::{answer_of, block_index, origin_of, task_of};
use crate::experiment::table::search_summary;
use crate::experiment::table::searches::{CLASSES, SEARCH_TABLES, Shaper, table_of};
use crate::experiment::table::{
    Columns, Layout, Row, csv_lines, graph_file_of, stored_lines, summary,
};
use crate::request::Task;
use crate::request::parallel::Meter;
use crate::request::pose::Poser;
use crate::request::table::row::{LAST, Subject};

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
    let start = |name, header: &str| {
        let mut draft = out.draft(name)?;
        draft
            .write(format!("{header}\n").as_bytes())
            .map(|()| draft)
    };
    let layout = Layout::present(config);
    let mut drafts = BTreeMap::from([(RESULTS, start(RESULTS, &layout.results)?)]);
    if config.has_distributions() {
        drafts.insert(HISTOGRAMS, start(HISTOGRAMS, &layout.histograms)?);
    }
    for name in SEARCH_TABLES {
        if let Some(header) = layout.searches.get(name) {
            drafts.insert(name, start(name, header)?);
        }
    }
    let mut write = |name: &str, lines: &str| match drafts.get_mut(name) {
        Some(draft) => draft.write(lines.as_bytes()),
        None => Err(Error::failure(format!(
            "the config asks for no row of {name}"
        ))),
    };
    let (mut journals, mut graphs) = (
        Journals::open(config, &layout, folders, allowance)?,
        BTreeMap::new(),
    );
    meter.expect(rows);
    for row in 0..rows {
        let Some((holder, body)) = journals.finish_row(row, &mut |lines| write(CLASSES, lines))?
        else {
            return Ok(None);
        };
        let graph_file = match &body {
            Body::Result(line) => write(RESULTS, line).map(|()| graph_file_of(line, LAST.len()))?,
            Body::Histogram(lines) => {
                write(HISTOGRAMS, lines).map(|()| graph_file_of(lines, LAST.len()))?
            }
            Body::Search(block, verb, line) => write(search_table(config, *block, *verb)?, line)
                .map(|()| graph_file_of(line, 0))?,
            Body::Share(_) => unreachable!("shares are joined"),
        };
        if !graph_file.is_empty() {
            graphs.insert(graph_file.to_owned(), folders[holder]);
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
    let mut places = BTreeMap::new();
    for (&name, draft) in &mut drafts {
        places.insert(name, draft.flushed()?.to_owned());
    }
    let mut summary = start(SUMMARY, &search_summary::columns(config).join(","))?;
    let mut emit = |cells| summary.write(&csv_lines([cells]));
    summarize_all(
        config,
        &|name| places[name].clone(),
        TABLE_VERSION,
        &mut emit,
    )?;
    let drafts = drafts.into_values().chain([summary]).collect();
    Ok(Some(Tables { drafts, graphs }))
}

/// Hands over the cells of each row of the summary of the tables that are at these places.
pub fn summarize_all(
    config: &Config,
    place: &dyn Fn(&str) -> PathBuf,
    version: u32,
    emit: &mut dyn FnMut(Vec<String>) -> Result<()>,
) -> Result<()> {
    let width = search_summary::columns(config).len();
    summary::summarize(config, &place(RESULTS), version, |mut cells| {
        cells.resize(width, String::new());
        emit(cells)
    })?;
    for table in SEARCH_TABLES {
        if config.searches().any(|verb| table_of(verb) == table) {
            search_summary::summarize(config, table, &place(table), emit)?;
        }
    }
    Ok(())
}

fn search_table(config: &Config, block: usize, verb: usize) -> Result<&'static str> {
    let verb = config
        .blocks
        .get(block)
        .and_then(|block| block.request.verbs.get(verb));
    verb.map(table_of)
        .ok_or_else(|| Error::failure("the config does not ask this"))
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
    layout: &'c Layout,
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
    layout: Layout,
    has_present_columns: bool,
    is_in_question: bool,
    reader: Reader,
    next: Option<Record>,
}

impl<'a, 'c> Journals<'a, 'c> {
    fn open(
        config: &'c Config,
        layout: &'c Layout,
        folders: &[&'a Path],
        allowance: f64,
    ) -> Result<Self> {
        let mut all = Self {
            config,
            layout,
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
                has_present_columns: header.layout == *layout,
                layout: header.layout,
                reader,
                next: None,
            });
            all.step(index)?;
        }
        Ok(all)
    }

    /// Reads ahead in one journal, and gives the record that was next.
    fn step(&mut self, index: usize) -> Result<Option<Record>> {
        let journal = &mut self.journals[index];
        let next = journal.reader.next_of_row()?;
        self.order
            .extend(next.as_ref().map(|&(row, _)| Reverse((row, index))));
        Ok(std::mem::replace(
            &mut journal.next,
            next.map(|(_, record)| record),
        ))
    }

    /// The lines of the next row, and a journal that has its graph. Those of its classes go to `list`.
    fn finish_row(
        &mut self,
        row: u64,
        list: &mut dyn FnMut(&str) -> Result<()>,
    ) -> Result<Option<(usize, Body)>> {
        let (mut whole, mut shares, mut doubted) = (None, Vec::new(), None);
        // One journal's records of a row all come before the next one's.
        while let Some(&Reverse((next, index))) = self.order.peek()
            && next == row
        {
            self.order.pop();
            let body = match self.step(index)? {
                Some(Record::Finished(entry)) => entry.body,
                Some(Record::Classes(chunk)) if whole.is_none() => {
                    list(&self.journals[index].reshaped(self.layout, CLASSES, chunk.lines)?)?;
                    continue;
                }
                _ => continue,
            };
            match (self.journals[index].doubted(self.config, &body)?, body) {
                (Some(heading), _) => doubted = Some((index, heading)),
                (_, Body::Share(share)) => shares.push((index, *share)),
                (_, body) => whole = whole.or(Some((index, body))),
            }
        }
        if let Some((index, body)) = whole {
            return Ok(Some((
                index,
                self.journals[index].in_present_columns(self.config, self.layout, body)?,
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
        let answer = match shares::answer(&parts, &mut poser, task, block.settings())? {
            Some(answer) => answer,
            None => {
                let priced = block.settings().price(&mut poser, task)?;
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
            _ => unreachable!("the row is a whole tally"),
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

    /// Lines of a table of searches, in the columns of the `present` layout.
    fn reshaped(&self, present: &Layout, table: &str, lines: String) -> Result<String> {
        let Some(header) = present
            .searches
            .get(table)
            .filter(|_| !self.has_present_columns)
        else {
            return Ok(lines);
        };
        let columns = self.layout.search_columns(table);
        let mut shaper = Shaper::new(header, &[], &|name| columns.place(name));
        columns
            .rows(&lines)?
            .iter()
            .for_each(|row| shaper.push(&row.cells));
        Ok(shaper.take())
    }

    fn in_present_columns(&self, config: &Config, present: &Layout, body: Body) -> Result<Body> {
        if self.has_present_columns {
            return Ok(body);
        } else if let Body::Search(block, verb, line) = body {
            let line = self.reshaped(present, search_table(config, block, verb)?, line)?;
            return Ok(Body::Search(block, verb, line));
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

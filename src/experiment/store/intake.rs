//! Reads the work of a folder for reuse, be it a finished run, a shard or a run under way.

use std::path::Path;

use super::doubt::{is_doubtful, is_in_question};
use super::folder::{CHECKPOINT, HISTOGRAMS, JOURNAL, RESULTS};
use super::graphs::stored_graph;
use super::journal::{Body, Entry, Header, Heading, Mark, Reader, Record, is_log};
use super::manifest::{Build, Identity, Manifest};
use super::reusable::{Content, List, ReusableWork, StoredRun, StoredSearch, Terms};
use super::shares::Part;
use crate::error::Result;
use crate::experiment::config::Config;
use crate::experiment::plan::shard::Stride;
use crate::experiment::plan::source::{Experiment, stamp};
use crate::experiment::table::answers::{self, answer_of, task_of};
use crate::experiment::table::searches::{self, CLASSES, SEARCH_TABLES, table_of};
use crate::experiment::table::{Columns, Row};
use crate::request::work::Partial;
use crate::request::{Method, Verb};

struct Intake<'a> {
    reusable: &'a mut ReusableWork,
    folder: &'a Path,
    config: Option<&'a Config>,
    /// Samples of other signings must not pass for this build's, whatever their settings.
    has_same_streams: bool,
    /// Whether some of the rows may be wrong, and whether only those are wanted.
    is_in_question: bool,
    wants_doubts_only: bool,
    /// The cells and the fingerprint of the last graph, which the next rows are likely to have too.
    graph: Option<([String; 2], [u8; 32])>,
}

/// How many rows of a folder's run may be wrong.
pub fn doubtful_rows(folder: &Path) -> Result<u64> {
    let mut work = ReusableWork::default();
    work.read(folder, true, None)?;
    Ok(work.runs.iter().map(|run| run.doubtful).sum())
}

impl ReusableWork {
    /// Takes in the run of a folder, if it has one. On an error, the sound rows before it are in.
    ///
    /// A journal of version 1 lacks its config, which is known only if it is that of `experiment`.
    pub fn take_in(&mut self, folder: &Path, is_own: bool, experiment: &Experiment) -> Result<()> {
        self.read(folder, is_own, Some(experiment))
    }

    /// Without an `experiment`, only the doubtful rows are taken in.
    fn read(&mut self, folder: &Path, is_own: bool, experiment: Option<&Experiment>) -> Result<()> {
        let manifest = Manifest::read(folder)?;
        let mut journal = Reader::new(&folder.join(JOURNAL));
        let has_tables = manifest
            .as_ref()
            .is_some_and(|manifest| manifest.identity.shard.is_none());
        let header = if has_tables || !is_log(&folder.join(JOURNAL)) {
            None
        } else {
            journal.header()?
        };
        let (identity, copy) = match (&manifest, &header) {
            (Some(manifest), _) => (&manifest.identity, Some(&manifest.config)),
            (None, Some(header)) => (&header.identity, header.config.as_ref()),
            (None, None) => return Ok(()),
        };
        let same = experiment.filter(|experiment| experiment.id == identity.experiment);
        let copy = copy.or(same.map(|experiment| &experiment.copy));
        let config = copy
            .map(|copy| Config::stored(&copy.text, &copy.file))
            .transpose()?;
        let has_same_streams = identity.build.stream_version == Build::THIS.stream_version;

        let is_in_question = config
            .as_ref()
            .is_some_and(|config| is_in_question(identity.build, config));
        if experiment.is_none() && !is_in_question {
            return Ok(());
        }
        self.runs.push(StoredRun {
            path: folder.to_owned(),
            experiment: identity.experiment.clone(),
            is_own,
            timings: manifest
                .iter()
                .flat_map(|manifest| manifest.timings.clone())
                .collect(),
            settings: config.as_ref().map(|config| {
                config
                    .blocks
                    .iter()
                    .map(|block| *block.settings())
                    .collect()
            }),
            nameless: 0,
            doubtful: 0,
        });
        let mut intake = Intake {
            reusable: self,
            folder,
            config: config.as_ref(),
            has_same_streams,
            is_in_question,
            wants_doubts_only: experiment.is_none(),
            graph: None,
        };
        match (header, manifest) {
            (Some(header), _) => intake.logs(&header, journal),
            (None, manifest) => manifest.map_or(Ok(()), |manifest| intake.tables(&manifest)),
        }
    }
}

impl Intake<'_> {
    fn tables(&mut self, manifest: &Manifest) -> Result<()> {
        for name in [RESULTS, HISTOGRAMS]
            .into_iter()
            .filter(|&name| manifest.files.contains_key(name))
        {
            manifest.check_file(self.folder, name)?;
            answers::read(&self.folder.join(name))?.try_for_each(|lines| self.lines(&lines?))?;
        }
        let classes = self.folder.join(CLASSES);
        let known = stamp(&classes);
        for name in manifest.search_tables() {
            manifest.check_file(self.folder, name)?;
        }
        let Some(config) = self.config else {
            return Ok(());
        };
        for name in manifest.search_tables().filter(|&name| name != CLASSES) {
            for line in searches::read(config, name, &self.folder.join(name), Some(&classes))? {
                let line = line?;
                self.search(line.row, line.verb, List::Table(line.offset, known))?;
            }
        }
        Ok(())
    }

    fn search(&mut self, row: Row, verb: usize, list: List) -> Result<()> {
        let index = row.parse::<usize>("block")?.wrapping_sub(1);
        let block = self.config.and_then(|config| config.blocks.get(index));
        if let Some(block) = block
            && let Some(verb) = block.request.verbs.get(verb)
        {
            let fingerprint = self.fingerprint([row.get("graph"), row.get("graph_file")])?;
            let search = StoredSearch {
                row,
                terms: Terms::new(block, verb),
                list,
            };
            self.reusable.add(
                fingerprint,
                verb.clone(),
                index,
                Content::Search(search.into()),
            );
        }
        Ok(())
    }

    fn logs(&mut self, header: &Header, mut journal: Reader) -> Result<()> {
        let searches = SEARCH_TABLES.map(|table| header.layout.search_columns(table));
        let columns = (header.layout.columns(), searches);
        let (mut next_row, mut mark, mut is_listing) = (0, journal.mark(), false);
        while let Some((row, record)) = journal.next_of_row()? {
            is_listing = matches!(record, Record::Classes(_));
            if let Record::Finished(entry) = record {
                self.entry(header, &columns, entry, mark)?;
                (next_row, mark) = (row + 1, journal.mark());
            }
        }
        self.run().nameless += u64::from(is_listing);
        let path = self.folder.join(CHECKPOINT);
        let mut checkpoint = Reader::new(&path);
        let status = if is_log(&path) {
            checkpoint.status()?
        } else {
            None
        };
        let Some(status) = status.filter(|status| status.identity == header.identity) else {
            return Ok(());
        };
        if self.run().timings.is_empty() {
            self.run().timings.push(status.timing);
        }
        while let Some(record) = checkpoint.read()? {
            match record {
                Record::Finished(Entry { row, .. }) | Record::Running { row, .. }
                    if row < next_row => {}
                Record::Finished(entry) => self.entry(header, &columns, entry, mark)?,
                Record::Running {
                    row,
                    heading: Some(heading),
                    partial,
                } => self.part(header, row, &heading, partial)?,
                _ => self.run().nameless += 1,
            }
        }
        Ok(())
    }

    fn run(&mut self) -> &mut StoredRun {
        self.reusable.runs.last_mut().expect("it was added")
    }

    fn entry(
        &mut self,
        header: &Header,
        ([results, histograms], searches): &([Columns; 2], [Columns; SEARCH_TABLES.len()]),
        entry: Entry,
        start: Mark,
    ) -> Result<()> {
        match entry.body {
            Body::Result(text) => self.lines(&results.rows(&text)?),
            Body::Histogram(text) => self.lines(&histograms.rows(&text)?),
            Body::Search(block, verb, line) => {
                let asked = self
                    .config
                    .and_then(|config| config.blocks.get(block)?.request.verbs.get(verb));
                let place = |table| SEARCH_TABLES.iter().position(|&own| own == table);
                let (Some(own), Some(classes)) =
                    (asked.map(table_of).and_then(place), place(CLASSES))
                else {
                    return Ok(());
                };
                let list = List::Journal(start, searches[classes].clone());
                let row = searches[own].rows(&line)?.pop();
                row.map_or(Ok(()), |row| self.search(row, verb, list))
            }
            Body::Share(share) => self.part(header, entry.row, &share.heading, share.partial),
        }
    }

    fn lines(&mut self, lines: &[Row]) -> Result<()> {
        if let Some(config) = self.config.filter(|_| self.is_in_question)
            && self.leaves_out(config, &Heading::of_lines(config, lines)?)?
        {
            return Ok(());
        }
        let row = &lines[0];
        let fingerprint = self.fingerprint([row.get("graph"), row.get("graph_file")])?;
        let block = row.parse::<usize>("block")?.wrapping_sub(1);
        let answer = answer_of(lines)?;
        if self.has_same_streams || answer.method() == Method::Exact {
            self.reusable.add(
                fingerprint,
                Verb::Tally(task_of(lines)?),
                block,
                Content::Answer(answer),
            );
        }
        Ok(())
    }

    fn part(
        &mut self,
        header: &Header,
        row: u64,
        heading: &Heading,
        partial: Partial,
    ) -> Result<()> {
        if let Some(config) = self.config.filter(|_| self.is_in_question)
            && self.leaves_out(config, heading)?
        {
            return Ok(());
        }
        let asked = self.config.and_then(|config| heading.asked(config));
        let Some((_, task)) =
            asked.filter(|_| self.has_same_streams || heading.method == Method::Exact)
        else {
            self.run().nameless += 1;
            return Ok(());
        };
        let Identity { shard, build, .. } = header.identity;
        let stride = match shard {
            Some(shard) if header.schedule.is_split(row) => Stride::of_row(shard, row),
            _ => Stride::WHOLE,
        };
        let part = Part::new(heading, build, stride, partial);
        let fingerprint = self.fingerprint([&heading.graph, &heading.graph_file])?;
        self.reusable.add(
            fingerprint,
            Verb::Tally(task.clone()),
            heading.block,
            Content::Part(Box::new(part)),
        );
        Ok(())
    }

    /// Counts a row if it is doubtful, and tells whether it is not to be taken in.
    fn leaves_out(&mut self, config: &Config, heading: &Heading) -> Result<bool> {
        let is_doubtful = is_doubtful(config, self.folder, heading)?;
        self.run().doubtful += u64::from(is_doubtful);
        Ok(is_doubtful || self.wants_doubts_only)
    }

    fn fingerprint(&mut self, cells: [&str; 2]) -> Result<[u8; 32]> {
        if let Some((_, fingerprint)) = self.graph.as_ref().filter(|(last, _)| *last == cells) {
            return Ok(*fingerprint);
        }
        let fingerprint = stored_graph(self.folder, cells[0], cells[1])?.fingerprint();
        self.graph = Some((cells.map(str::to_owned), fingerprint));
        Ok(fingerprint)
    }
}

//! Reads the work of a folder into the stock, be it a finished run, a shard or a run under way.

use std::path::Path;

use super::folder::{CHECKPOINT, HISTOGRAMS, JOURNAL, RESULTS};
use super::graphs::stored_graph;
use super::journal::{Body, Entry, Header, Heading, Reader, Record, is_log};
use super::manifest::{Build, Identity, Manifest};
use super::shares::Part;
use super::stock::{Content, Stock, StoredRun};
use crate::error::Result;
use crate::experiment::config::Config;
use crate::experiment::plan::shard::Stride;
use crate::experiment::plan::source::Experiment;
use crate::experiment::table::answers::{self, answer_of, task_of};
use crate::experiment::table::{Columns, Row};
use crate::request::Method;
use crate::request::work::Partial;

struct Intake<'a> {
    stock: &'a mut Stock,
    folder: &'a Path,
    config: Option<&'a Config>,
    /// Samples of other signings must not pass for this build's, whatever their settings.
    has_same_streams: bool,
    /// The cells and the fingerprint of the last graph, which the next rows are likely to have too.
    graph: Option<([String; 2], [u8; 32])>,
}

impl Stock {
    /// Takes in the run of a folder, if it has one. On an error, the sound rows before it are in.
    ///
    /// A journal of version 1 lacks its config, which is known only if it is that of `experiment`.
    pub fn take_in(&mut self, folder: &Path, is_own: bool, experiment: &Experiment) -> Result<()> {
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
        let copy = copy.or((identity.experiment == experiment.id).then_some(&experiment.copy));
        let config = copy
            .map(|copy| Config::parse(&copy.text, &copy.file))
            .transpose()?;
        let has_same_streams = identity.build.stream_version == Build::THIS.stream_version;

        self.runs.push(StoredRun {
            path: folder.to_owned(),
            experiment: identity.experiment.clone(),
            is_own,
            timings: manifest
                .iter()
                .flat_map(|manifest| manifest.timings.clone())
                .collect(),
            settings: config
                .as_ref()
                .map(|config| config.blocks.iter().map(|block| block.settings).collect()),
            nameless: 0,
        });
        let mut intake = Intake {
            stock: self,
            folder,
            config: config.as_ref(),
            has_same_streams,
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
        Ok(())
    }

    fn logs(&mut self, header: &Header, mut journal: Reader) -> Result<()> {
        let (columns, mut next_row) = (header.layout.columns(), 0);
        while let Some(entry) = journal.entry()? {
            next_row = entry.row + 1;
            self.entry(header, &columns, entry)?;
        }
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
                Record::Finished(entry) => self.entry(header, &columns, entry)?,
                Record::Running { row, .. } if row < next_row => {}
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
        self.stock.runs.last_mut().expect("it was added")
    }

    fn entry(
        &mut self,
        header: &Header,
        [results, histograms]: &[Columns; 2],
        entry: Entry,
    ) -> Result<()> {
        match entry.body {
            Body::Result(text) => self.lines(&results.rows(&text)?),
            Body::Histogram(text) => self.lines(&histograms.rows(&text)?),
            Body::Share(share) => self.part(header, entry.row, &share.heading, share.partial),
        }
    }

    fn lines(&mut self, lines: &[Row]) -> Result<()> {
        let row = &lines[0];
        let fingerprint = self.fingerprint([row.get("graph"), row.get("graph_file")])?;
        let block = row.parse::<usize>("block")?.wrapping_sub(1);
        let answer = answer_of(lines)?;
        if self.has_same_streams || answer.method() == Method::Exact {
            self.stock
                .add(fingerprint, task_of(lines)?, block, Content::Answer(answer));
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
        let block = self
            .config
            .and_then(|config| config.blocks.get(heading.block));
        let block = block.filter(|_| self.has_same_streams || heading.method == Method::Exact);
        let Some(task) = block.and_then(|block| block.tasks.get(heading.task)) else {
            self.run().nameless += 1;
            return Ok(());
        };
        let Identity { shard, build, .. } = header.identity;
        let part = Part {
            method: heading.method,
            split_version: heading.split_version.unwrap_or(build.split_version),
            stride: match shard {
                Some(shard) if header.schedule.is_split(row) => Stride::of_row(shard, row),
                _ => Stride::WHOLE,
            },
            partial,
        };
        let fingerprint = self.fingerprint([&heading.graph, &heading.graph_file])?;
        self.stock.add(
            fingerprint,
            task.clone(),
            heading.block,
            Content::Part(Box::new(part)),
        );
        Ok(())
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

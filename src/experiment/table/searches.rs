//! The tables of all verbs but counts, samples and distributions. They are called *searches* here.
//!
//! Each search of a graph has one line, in the table of its verb. The lines of a block's searches come
//! round in turn, so their order tells what each was asked. The line of a listing says how many lines
//! of `classes.csv` are its own.

use std::collections::BTreeMap;
use std::path::Path;

use csv::StringRecord;

use super::answers::block_index;
use super::lines::{self, Row};
use crate::error::{Error, Result};
use crate::experiment::config::{Block, Config};
use crate::format::{Input, Labels, Origin};
use crate::request::Verb;
use crate::request::table::fields::READING;
use crate::request::table::form::Form;

const LISTINGS: &str = "listings.csv";
pub const CLASSES: &str = "classes.csv";

/// In the order of [`table_of`].
#[rustfmt::skip]
pub const SEARCH_TABLES: [&str; 10] = [
    "findings.csv", "optima.csv", LISTINGS, "inspections.csv", "spectra.csv", "canonical.csv",
    "frustration.csv", "solvability.csv", "lifts.csv", CLASSES,
];

/// The columns of a listing's own line, after those of its origin.
#[rustfmt::skip]
pub const LISTING: [&str; 12] = [
    "graph", "n", "m", "up_to", "property", "bound", "strict", "classes", "signings", "undecided",
    "limit_reached", "matrix",
];

/// The table that has a line for each graph.
pub fn table_of(verb: &Verb) -> &'static str {
    SEARCH_TABLES[match verb {
        Verb::Find { .. } => 0,
        Verb::Optimize { .. } => 1,
        Verb::Enumerate { .. } => 2,
        Verb::Inspect { .. } => 3,
        Verb::Spectrum(_) => 4,
        Verb::Canonical => 5,
        Verb::Frustration => 6,
        Verb::Solvability => 7,
        Verb::Lift { .. } => 8,
        Verb::Tally(_) => unreachable!("it is no search"),
    }]
}

/// The header line of each of these tables that a config has.
pub fn headers(config: &Config) -> BTreeMap<String, String> {
    let has_partitions = config.blocks.iter().any(|block| block.has_partitions);
    let mut headers = BTreeMap::new();
    for table in SEARCH_TABLES {
        let verbs = Vec::from_iter(config.searches().filter(|verb| table_of(verb) == table));
        if verbs.is_empty() {
            continue;
        }
        let mut columns = Form::new(&verbs, has_partitions).columns;
        // A stored row stands for its graph, however that was read.
        columns.retain(|column| !READING.contains(column));
        let mut columns = columns.join(",");
        if table == LISTINGS {
            headers.insert(CLASSES.into(), format!("block,{columns},graph_file"));
            columns = [&Origin::COLUMNS[..], &LISTING].concat().join(",");
        }
        headers.insert(
            table.into(),
            format!("block,{columns},vertex_names,graph_file"),
        );
    }
    headers
}

/// The cell `vertex_names`, which with the graph gives the text of every witness.
pub fn names_cell(Input { labels, matrix, .. }: &Input) -> String {
    match labels.numbering() {
        "from 0" => String::new(),
        "from 1" => "from 1".into(),
        _ => {
            let names = (0..matrix.order()).map(|vertex| labels.name(vertex));
            serde_json::Value::from_iter(names).to_string()
        }
    }
}

/// The names of a stored line's vertices.
pub fn labels_of(row: &Row) -> Result<Labels> {
    let names = match row.get("vertex_names") {
        "" => return Ok(Labels::default()),
        "from 1" => Some(Vec::from_iter(
            (1..=row.parse::<usize>("n")?).map(|v| v.to_string()),
        )),
        list => serde_json::from_str(list).ok(),
    };
    let labels = match names {
        Some(names) if names.is_empty() => Some(Labels::default()),
        names => Labels::distinct(names.map(|names| names.into_iter().map(Into::into).collect())),
    };
    labels.ok_or_else(|| Error::failure("`vertex_names` is no list of distinct names"))
}

/// Writes records of other columns as the lines of a table.
pub struct Shaper {
    /// For each column, its text in every line, or else its place in a record.
    cells: Vec<Result<String, usize>>,
    csv: csv::Writer<Vec<u8>>,
}

impl Shaper {
    /// A column of the `header` that is neither `fixed` nor has a `place` stays empty.
    pub fn new(
        header: &str,
        fixed: &[(&str, String)],
        place: &dyn Fn(&str) -> Option<usize>,
    ) -> Self {
        let cell = |column| match fixed.iter().find(|(name, _)| *name == column) {
            Some((_, text)) => Ok(text.clone()),
            None => place(column).map_or(Ok(String::new()), Err),
        };
        Self {
            cells: header.split(',').map(cell).collect(),
            csv: lines::writer(),
        }
    }

    pub fn push(&mut self, record: &StringRecord) {
        let cells = self
            .cells
            .iter()
            .map(|cell| cell.as_deref().unwrap_or_else(|&place| &record[place]));
        self.csv
            .write_record(cells)
            .expect("the lines are of one table");
    }

    /// About the bytes that wait to be taken.
    pub fn length(&self) -> usize {
        self.csv.get_ref().len()
    }

    pub fn take(&mut self) -> String {
        let bytes = std::mem::replace(&mut self.csv, lines::writer()).into_inner();
        String::from_utf8(bytes.expect("memory takes any line")).expect("cells are text")
    }
}

/// The line of a search, with what it was asked.
pub struct SearchLine<'a> {
    pub row: Row,
    pub block: &'a Block,
    /// The place of its verb in the block's request.
    pub verb: usize,
    /// For a listing, the byte of `classes.csv` at which its classes start.
    pub offset: u64,
}

impl SearchLine<'_> {
    pub fn verb(&self) -> &Verb {
        &self.block.request.verbs[self.verb]
    }
}

/// The lines of a `table`, which is at `path`. Their offsets are found only in the file of `classes`.
pub fn read<'a>(
    config: &'a Config,
    table: &'static str,
    path: &Path,
    classes: Option<&Path>,
) -> Result<impl Iterator<Item = Result<SearchLine<'a>>> + use<'a>> {
    let mut classes = classes
        .filter(|_| table == LISTINGS)
        .map(lines::read)
        .transpose()?;
    let (mut present, mut turns, mut turn) = (None, Vec::new(), 0);
    let name = path.display().to_string();
    let mut identify = move |row: Row| {
        let index = block_index(config, &row)?;
        let block = &config.blocks[index];
        if present.replace(index) != Some(index) {
            let searches = block.tasks.len()..block.request.verbs.len();
            turns =
                Vec::from_iter(searches.filter(|&at| table_of(&block.request.verbs[at]) == table));
            turn = 0;
        }
        let verb = *turns
            .get(turn)
            .ok_or_else(|| Error::failure("the config does not ask this"))?;
        turn = (turn + 1) % turns.len();
        let mut offset = None;
        if let Some(classes) = &mut classes {
            for _ in 0..row.parse::<u64>("classes")? {
                let lacking = || Error::failure(format!("{CLASSES} lacks some of its classes"));
                offset.get_or_insert(classes.next().ok_or_else(lacking)??.offset());
            }
        }
        Ok(SearchLine {
            row,
            block,
            verb,
            offset: offset.unwrap_or(0),
        })
    };
    Ok(lines::read(path)?.map(move |row| {
        let row = row?;
        let line = row.line();
        identify(row).map_err(|error: Error| error.at(format!("{name}:{line}")))
    }))
}

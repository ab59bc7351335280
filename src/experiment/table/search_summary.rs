//! The rows of `summary.csv` for searches: how many graphs of each family and parameters, or of each
//! file, gave each answer, and which graphs are the extreme ones. Memory is constant.

use std::path::Path;

use num_rational::BigRational;

use super::lines::Row;
use super::searches::{self, SearchLine};
use super::summary::{self, KEY};
use crate::algebra::decimal::{self, Limits};
use crate::error::{Error, Result};
use crate::experiment::config::Config;
use crate::format::Choice;
use crate::request::Verb;
use crate::request::table::number::{DIGITS, rounded};

/// These follow the usual columns, where a config has a search.
#[rustfmt::skip]
const COLUMNS: [&str; 16] = [
    "command", "objective", "up_to", "yes", "no", "unknown", "optimal", "classes", "min_value",
    "max_value", "yes_at", "yes_graph", "no_at", "no_graph", "unknown_at", "unknown_graph",
];
const ANSWERS: [&str; 3] = ["yes", "no", "unknown"];

/// All columns of the summary of a config.
pub fn columns(config: &Config) -> Vec<&'static str> {
    let added = COLUMNS
        .iter()
        .filter(|_| config.searches().next().is_some());
    summary::COLUMNS.iter().chain(added).copied().collect()
}

/// Hands over the cells of each row that sums up a `table` of searches, which is at `path`.
pub fn summarize(
    config: &Config,
    table: &'static str,
    path: &Path,
    emit: &mut dyn FnMut(Vec<String>) -> Result<()>,
) -> Result<()> {
    // One for each verb of the present source.
    let mut groups: Vec<Answers> = Vec::new();
    for line in searches::read(config, table, path, None)? {
        let line = line?;
        let is_other = |group: &Answers| {
            KEY.iter()
                .any(|key| group.first.get(key) != line.row.get(key))
        };
        if groups.first().is_some_and(is_other) {
            groups.drain(..).try_for_each(|group| emit(group.cells()))?;
        }
        let at = groups.partition_point(|group| group.place < line.verb);
        if at == groups.len() {
            groups.push(Answers::new(&line));
        }
        let place = |error: Error| error.at(format!("{}:{}", path.display(), line.row.line()));
        groups[at].add(&line.row).map_err(place)?;
    }
    groups.into_iter().try_for_each(|group| emit(group.cells()))
}

struct Answers<'a> {
    verb: &'a Verb,
    place: usize,
    first: Row,
    graphs: u64,
    sizes: [f64; 2],
    shares_threshold: bool,
    /// For each of [`ANSWERS`], the number of graphs and the first of them.
    answers: [(u64, Option<Row>); 3],
    optimal: u64,
    classes: u128,
    /// The first graph of the least value, and of the greatest.
    extremes: [Option<(BigRational, Row)>; 2],
}

impl<'a> Answers<'a> {
    fn new(line: &SearchLine<'a>) -> Self {
        Self {
            verb: &line.block.request.verbs[line.verb],
            place: line.verb,
            first: line.row.clone(),
            graphs: 0,
            sizes: [0.0; 2],
            shares_threshold: true,
            answers: Default::default(),
            optimal: 0,
            classes: 0,
            extremes: Default::default(),
        }
    }

    /// The columns by which the least graph and the greatest are told.
    fn measures(&self) -> &'static [&'static str] {
        match self.verb {
            Verb::Enumerate { .. } => &["classes"; 2],
            Verb::Optimize { .. } => &["value_low", "value_high"],
            Verb::Frustration => &["frustration_low", "frustration_high"],
            Verb::Canonical => &["automorphisms"; 2],
            Verb::Solvability => &["deficiency"; 2],
            _ => &[],
        }
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        self.graphs += 1;
        self.sizes[0] += row.parse::<f64>("n")?;
        self.sizes[1] += row.parse::<f64>("m")?;
        self.shares_threshold &= row.get("bound_value") == self.first.get("bound_value");
        self.optimal += u64::from(row.get("optimal") == "true");
        let answer = match self.verb {
            Verb::Enumerate { .. } => {
                let (classes, undecided): (u64, u64) =
                    (row.parse("classes")?, row.parse("undecided")?);
                self.classes += u128::from(classes);
                match classes {
                    _ if classes > undecided => "yes",
                    0 if row.get("limit_reached") == "false" => "no",
                    _ => "unknown",
                }
            }
            _ => row.get("answer"),
        };
        if let Some(at) = ANSWERS.iter().position(|&own| own == answer) {
            self.answers[at].0 += 1;
            self.answers[at].1.get_or_insert_with(|| row.clone());
        }
        for (side, column) in self.measures().iter().enumerate() {
            let (text, extreme) = (row.get(column), &mut self.extremes[side]);
            let limits = Limits {
                digits: 60_000,
                exponent: 5_000,
            };
            let value = match decimal::parse(text, limits) {
                Ok(number) => number.to_rational(),
                Err(_) => row.parse(column)?,
            };
            if extreme
                .as_ref()
                .is_none_or(|(known, _)| [value < *known, value > *known][side])
            {
                *extreme = Some((value, row.clone()));
            }
        }
        Ok(())
    }

    fn cells(self) -> Vec<String> {
        let names = [&summary::COLUMNS[..], &COLUMNS].concat();
        let mut cells = vec![String::new(); names.len()];
        let mut put = |name: &str, text: &dyn ToString| {
            let at = names.iter().position(|&own| own == name);
            cells[at.expect("it is a column")] = text.to_string();
        };
        for name in KEY
            .iter()
            .chain(&["property", "bound", "strict", "objective", "up_to"])
        {
            put(name, &self.first.get(name));
        }
        put("command", &self.verb.name());
        put("matrix", &self.verb.matrix().name());
        put("instances", &self.graphs);
        for (name, sum) in ["mean_n", "mean_m"].into_iter().zip(self.sizes) {
            put(name, &rounded(sum / self.graphs as f64, DIGITS));
        }
        if self.shares_threshold {
            put("bound_value", &self.first.get("bound_value"));
        }
        let mut graphs = Vec::new();
        match self.verb {
            Verb::Optimize { diagonal, .. } => {
                put("diagonal", diagonal);
                put("optimal", &self.optimal);
            }
            Verb::Frustration => put("optimal", &self.optimal),
            Verb::Find { .. } | Verb::Enumerate { .. } => {
                for (name, (count, first)) in ANSWERS.into_iter().zip(&self.answers) {
                    put(name, count);
                    graphs.extend(first.as_ref().map(|row| (name, row)));
                }
            }
            _ => {}
        }
        if let Verb::Enumerate { diagonal, .. } = self.verb {
            put("diagonal", diagonal);
            put("classes", &self.classes);
        } else if let Some(question) = self.verb.question() {
            put("diagonal", &question.diagonal());
        }
        let extremes = ["min", "max"]
            .into_iter()
            .zip(self.extremes.iter().flatten());
        for ((name, (_, row)), column) in extremes.zip(self.measures()) {
            put(&format!("{name}_value"), &row.get(column));
            graphs.push((name, row));
        }
        for (name, row) in graphs {
            put(&format!("{name}_at"), &row.position());
            put(
                &format!("{name}_graph"),
                &[row.get("graph"), row.get("graph_file")].concat(),
            );
        }
        cells
    }
}

//! The worst graphs of each file and order: how many have no signing with the property, and which
//! have the least fraction among the rest. Fractions are compared as integers, so a tie is a tie.

use std::cmp::Ordering;
use std::collections::HashMap;

use num_bigint::BigUint;

use super::listing::{MOST_ROWS, source};
use crate::error::Result;
use crate::experiment::table::Row;
use crate::prove::Property;
use crate::report::document::Align::{Left, Right};
use crate::report::document::Table;
use crate::report::figure::points::Certainty;
use crate::report::labels::{Bounds, CaptionTerms, PropertyKind, unguarded, unusual_negative};
use crate::report::number;
use crate::report::text::Text;

/// Of the graphs that attain one minimum.
const MOST_NAMED: usize = 6;
/// A longer graph6 string gives way to its line number.
const LONGEST_CODE: usize = 48;

#[derive(Default)]
pub struct WorstGraphs {
    groups: Vec<Census>,
    index: HashMap<String, usize>,
    is_cut: bool,
}

/// The graphs of one file and order, under one question.
struct Census {
    kind: PropertyKind,
    bound: String,
    source: Text,
    n: u64,
    graphs: u64,
    zeros: u64,
    is_exact: bool,
    least: Option<LeastFraction>,
}

struct LeastFraction {
    count: BigUint,
    total: BigUint,
    fraction: Text,
    ties: u64,
    /// The first by their lines.
    names: Vec<(u64, Text)>,
}

impl WorstGraphs {
    /// Takes in a row of the results.
    pub fn add(&mut self, row: &Row, bounds: &Bounds) -> Result<()> {
        if !row.get("family").is_empty() {
            return Ok(());
        }
        let key = key(row, "n");
        let at = match self.index.get(&key) {
            Some(&at) => at,
            None if self.groups.len() == MOST_ROWS => {
                self.is_cut = true;
                return Ok(());
            }
            None => {
                self.index.insert(key, self.groups.len());
                self.groups.push(Census::new(row, bounds)?);
                self.groups.len() - 1
            }
        };
        self.groups[at].add(row)
    }

    /// Takes in a row of the summary, after an excerpt of the results, which lacks most graphs.
    pub fn add_mean(&mut self, row: &Row) -> Result<()> {
        let Some(&at) = self.index.get(&key(row, "mean_n")) else {
            return Ok(());
        };
        let group = &mut self.groups[at];
        group.graphs = row.parse("instances")?;
        group.is_exact &= Certainty::of(row) == Certainty::Exact;
        if group.kind.property == Property::Invertible && !group.kind.is_laplacian {
            // Of simple graphs, the paper's bound applies to just those with an invertible signing.
            group.is_exact &= row.get("file").ends_with(".g6") && unusual_negative(row).is_none();
            group.zeros = group.graphs.saturating_sub(row.parse("bounded_instances")?);
        }
        Ok(())
    }

    /// One for each property that some file of several graphs has exact counts of.
    pub fn tables(mut self) -> Vec<Table> {
        self.groups.retain(|group| group.is_exact);
        self.groups.sort_by_key(|group| group.kind.name());
        let parts = self.groups.chunk_by(|a, b| a.kind == b.kind);
        let parts = parts.filter(|groups| groups.iter().any(|group| group.graphs > 1));
        parts.map(|groups| table(groups, self.is_cut)).collect()
    }
}

fn key(row: &Row, order: &str) -> String {
    #[rustfmt::skip]
    let columns = ["block", "property", "strict", "bound", "negative_probability", order, "file"];
    columns.map(|column| row.get(column)).join(" ")
}

fn table(groups: &[Census], is_cut: bool) -> Table {
    let (kind, mut terms) = (groups[0].kind, CaptionTerms::default());
    groups.iter().for_each(|group| terms.add(&group.bound, ""));
    let caption = Text::marked(
        "For each file and order: the graphs with no such signing at all, the least fraction among \
         the others, and the graphs that attain it, in graph6 or by their line.",
    );
    let is_invertible = kind.property == Property::Invertible && !kind.is_laplacian;
    let caption = (caption + terms.explained(kind))
        .and_if(
            is_invertible,
            " The others are the graphs with a perfect 2-matching.",
        )
        .and_if(
            is_cut,
            " Later files and orders are left out; `results.csv` has all.",
        );
    let columns = [
        ("source", Left),
        ("*n*", Right),
        ("graphs", Right),
        ("with none", Right),
        ("least fraction", Left),
        ("attained by", Left),
    ];
    let title = format!("Graphs with the fewest {} signings", kind.adjective());
    let rows = groups.iter().flat_map(Census::rows).collect();
    let name = format!("least-{}", kind.name());
    Table::new(name, &title, caption, &columns, rows)
}

impl Census {
    fn new(row: &Row, bounds: &Bounds) -> Result<Self> {
        Ok(Self {
            kind: PropertyKind::of(row)?,
            bound: row.get("bound").into(),
            source: source(row, bounds),
            n: row.parse("n")?,
            graphs: 0,
            zeros: 0,
            is_exact: true,
            least: None,
        })
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        self.graphs += 1;
        self.is_exact &= Certainty::of(row) == Certainty::Exact;
        if row.get("count") == "0" {
            self.zeros += 1;
            return Ok(());
        }
        let (count, total): (BigUint, BigUint) = (row.parse("count")?, row.parse("total")?);
        let compare = |least: &LeastFraction| (&count * &least.total).cmp(&(&least.count * &total));
        let least = match (self.least.as_ref().map(compare), &mut self.least) {
            (Some(Ordering::Greater), _) => return Ok(()),
            (Some(Ordering::Equal), Some(least)) => least,
            (_, slot) => slot.insert(LeastFraction {
                count,
                total,
                fraction: number::fraction(row, "fraction", "log10_fraction")?,
                ties: 0,
                names: Vec::new(),
            }),
        };
        least.ties += 1;
        let line = row.parse("line").unwrap_or(0);
        let name = match unguarded(row.get("graph")) {
            code if (1..=LONGEST_CODE).contains(&code.len()) => Text::code(code),
            _ => Text::plain(&format!("line {}", row.get("line"))),
        };
        let at = least.names.partition_point(|&(other, _)| other <= line);
        least.names.insert(at, (line, name));
        least.names.truncate(MOST_NAMED);
        Ok(())
    }

    /// A row for each graph named.
    fn rows(&self) -> Vec<Vec<Text>> {
        let mut first = vec![self.source.clone()];
        first.extend([self.n, self.graphs, self.zeros].map(|k| Text::plain(&k.to_string())));
        let Some(least) = &self.least else {
            return vec![[first, vec![Text::default(); 2]].concat()];
        };
        let ratio = number::ratio(&least.count, &least.total);
        let ratio = ratio.map_or(String::new(), |ratio| format!(" ({ratio})"));
        first.push(least.fraction.clone() + Text::plain(&ratio));
        let unnamed = least.ties - least.names.len() as u64;
        let more = (unnamed > 0).then(|| Text::plain(&format!("and {unnamed} more")));
        let names = least.names.iter().map(|(_, name)| name.clone()).chain(more);
        let blank = vec![Text::default(); first.len()];
        let row = |name| [std::mem::replace(&mut first, blank.clone()), vec![name]].concat();
        names.map(row).collect()
    }
}

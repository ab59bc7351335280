//! The rows of one property as points. A point holds the graphs that differ in nothing that the
//! user chose: the instances of a family, or the graphs of one order in a file. Fractions are kept
//! as their logarithms, which do not underflow.

use std::collections::{BTreeMap, HashMap};

use crate::error::Result;
use crate::experiment::table::Row;

use crate::report::labels::{Bounds, FAIR, Kind, has_interval, unguarded};
use crate::report::number::Decimal;

/// Of one property. This is more than its figures can show, and it bounds the memory.
pub const MOST_POINTS: usize = 50_000;
/// Rows of one kind belong to one row of the summary while these agree.
#[rustfmt::skip]
const KEY: [&str; 6] = ["block", "family", "parameters", "file", "bound", "diagonal"];

/// From best to worst: a point is as good as its worst row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quality {
    Exact,
    Sampled,
    Uncertified,
}

/// Keys and their values as typed: `family` or `file`, the parameters, `bound`, `negative` and
/// `diagonal`.
pub type Settings = Vec<(String, String)>;

pub struct Sweep {
    pub kind: Kind,
    pub points: Vec<Point>,
    /// How many rows there are of each [`Quality`].
    pub rows: [u64; 3],
    /// Whether there were more than [`MOST_POINTS`].
    pub is_cut: bool,
    /// For each row of the summary, its points by their order.
    index: HashMap<String, BTreeMap<u64, usize>>,
}

pub struct Point {
    pub block: u64,
    pub settings: Settings,
    /// The number of vertices.
    pub order: u64,
    pub fractions: Fractions,
}

pub struct Fractions {
    pub graphs: u64,
    log10_sum: f64,
    /// The least and the greatest.
    pub range: [f64; 2],
    /// For the mean: a single graph's own, or else the summary's.
    pub interval: Option<[f64; 2]>,
    pub quality: Quality,
    /// Whether some signing has no verdict.
    pub has_undecided: bool,
    /// The least of the graphs to which the paper's bound applies.
    pub lowest: Option<Lowest>,
}

#[derive(Clone, Copy)]
pub struct Lowest {
    pub log10: f64,
    pub interval: Option<[f64; 2]>,
    pub quality: Quality,
}

impl Sweep {
    /// The one that a row belongs to, which is added if it is new.
    pub fn of<'a>(sweeps: &'a mut Vec<Self>, row: &Row) -> Result<&'a mut Self> {
        let kind = Kind::of(row)?;
        let known = sweeps.iter().position(|sweep| sweep.kind == kind);
        let at = known.unwrap_or_else(|| {
            sweeps.push(Self {
                kind,
                points: Vec::new(),
                rows: [0; 3],
                is_cut: false,
                index: HashMap::new(),
            });
            sweeps.len() - 1
        });
        Ok(&mut sweeps[at])
    }

    /// Takes in a row of the results.
    pub fn add(&mut self, row: &Row, bounds: &Bounds) -> Result<()> {
        let (key, order, fractions) = (key(row), row.parse("n")?, Fractions::new(row)?);
        self.rows[fractions.quality as usize] += 1;
        match self.index.get(&key).and_then(|orders| orders.get(&order)) {
            Some(&at) => self.points[at].fractions.absorb(&fractions),
            None if self.points.len() == MOST_POINTS => self.is_cut = true,
            None => {
                let orders = self.index.entry(key).or_default();
                orders.insert(order, self.points.len());
                self.points.push(Point {
                    block: row.parse("block")?,
                    settings: settings(row, bounds),
                    order,
                    fractions,
                });
            }
        }
        Ok(())
    }

    /// Takes in a row of the summary, once the results are in. Its interval goes to the point of
    /// just that row's graphs, if there is one.
    pub fn add_summary(&mut self, row: &Row) -> Result<()> {
        let graphs: u64 = row.parse("instances")?;
        let Some(orders) = self.index.remove(&key(row)) else {
            return Ok(());
        };
        for &at in orders.values() {
            let point = &mut self.points[at];
            if orders.len() > 1 {
                let order = ("n".into(), point.order.to_string());
                point.settings.insert(1, order);
            } else if graphs > 1 && point.fractions.graphs == graphs && has_interval(row) {
                point.fractions.interval = Some(interval(row)?);
            }
        }
        Ok(())
    }
}

impl Point {
    pub fn get(&self, key: &str) -> Option<&str> {
        lookup(&self.settings, key)
    }
}

pub fn lookup<'a>(settings: &'a Settings, key: &str) -> Option<&'a str> {
    let (_, value) = settings.iter().find(|(name, _)| name == key)?;
    Some(value)
}

impl Fractions {
    fn new(row: &Row) -> Result<Self> {
        let log10: f64 = row.parse("log10_fraction")?;
        let quality = match (row.get("method"), row.get("certified")) {
            ("exact", "true") => Quality::Exact,
            (_, "true") => Quality::Sampled,
            _ => Quality::Uncertified,
        };
        let interval = match quality {
            Quality::Exact => None,
            _ => Some(interval(row)?),
        };
        let lowest = Lowest {
            log10,
            interval,
            quality,
        };
        Ok(Self {
            graphs: 1,
            log10_sum: log10,
            range: [log10; 2],
            interval,
            quality,
            has_undecided: !["", "0"].contains(&row.get("undecided")),
            lowest: (!row.get("log10_bound_fraction").is_empty()).then_some(lowest),
        })
    }

    fn absorb(&mut self, other: &Self) {
        self.graphs += other.graphs;
        let (a, b) = (self.log10_sum, other.log10_sum);
        self.log10_sum = match a.min(b) {
            f64::NEG_INFINITY => a.max(b),
            less => a.max(b) + libm::log10(1.0 + libm::exp10(less - a.max(b))),
        };
        self.range = [
            self.range[0].min(other.range[0]),
            self.range[1].max(other.range[1]),
        ];
        self.interval = None;
        self.has_undecided |= other.has_undecided;
        self.quality = self.quality.max(other.quality);
        let both = self.lowest.into_iter().chain(other.lowest);
        self.lowest = both.min_by(|a, b| a.log10.total_cmp(&b.log10));
    }

    pub fn log10_mean(&self) -> f64 {
        (self.log10_sum - libm::log10(self.graphs as f64)).min(0.0)
    }
}

fn key(row: &Row) -> String {
    KEY.map(|column| row.get(column)).join("\0") + negative(row)
}

fn negative(row: &Row) -> &str {
    row.find("negative_probability").unwrap_or(FAIR)
}

fn settings(row: &Row, bounds: &Bounds) -> Settings {
    let source = match row.get("family") {
        "" => ("file", unguarded(row.get("file"))),
        family => ("family", family),
    };
    // A comma in `n=32,jumps=[1,2]` may be within a list.
    let mut is_in_list = false;
    let parameters = row.get("parameters").split(move |letter| {
        is_in_list = letter == '[' || is_in_list && letter != ']';
        letter == ',' && !is_in_list
    });
    let pairs = [source]
        .into_iter()
        .chain(parameters.filter_map(|pair| pair.split_once('=')))
        .chain(bounds.typed(row).map(|bound| ("bound", bound)))
        .chain([
            ("negative", negative(row)),
            ("diagonal", row.get("diagonal")),
        ]);
    pairs
        .map(|(key, value)| (key.into(), value.into()))
        .collect()
}

fn interval(row: &Row) -> Result<[f64; 2]> {
    let end = |column| row.parse::<Decimal>(column).map(|end| end.log10());
    Ok([end("ci_low")?, end("ci_high")?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_far_below_the_least_double_keeps_its_digits() {
        let single = |log10| Fractions {
            graphs: 1,
            log10_sum: log10,
            range: [log10; 2],
            interval: None,
            quality: Quality::Exact,
            has_undecided: false,
            lowest: None,
        };
        let mut all = single(f64::NEG_INFINITY);
        (1000..1099).for_each(|k| all.absorb(&single(-f64::from(k))));
        assert_eq!(all.range, [f64::NEG_INFINITY, -1000.0]);
        // The terms are a geometric series with ratio 1/10.
        let mean = -1000.0 + libm::log10(10.0 / 9.0 / 100.0);
        assert!((all.log10_mean() - mean).abs() < 1e-9);
    }
}

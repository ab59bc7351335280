//! The rows of one property as points. A point holds the graphs that differ in nothing that the
//! user chose: the instances of a family, or the graphs of one order in a file. Fractions are kept
//! as their logarithms, which do not underflow.

use std::collections::{BTreeMap, HashMap};

use crate::error::{Error, Result};
use crate::experiment::table::Row;
use crate::report::labels::{Bounds, FAIR, PropertyKind, has_interval, unguarded};
use crate::report::number::Decimal;

/// Of one property. This is more than its figures can show, and it bounds the memory.
pub const MOST_POINTS: usize = 50_000;
/// Rows of one kind belong to one row of the summary while these agree.
#[rustfmt::skip]
const KEY: [&str; 6] = ["block", "family", "parameters", "file", "bound", "diagonal"];

/// From best to worst: a point is as good as its worst row.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    #[default]
    Exact,
    Sampled,
    Uncertified,
}

/// Keys and their values as typed: `family` or `file`, the parameters, `bound`, `negative` and
/// `diagonal`.
pub type Settings = Vec<(String, String)>;

pub struct PropertyPoints {
    pub kind: PropertyKind,
    pub points: Vec<Point>,
    /// Whether there were more than [`MOST_POINTS`].
    pub is_cut: bool,
    /// For each row of the summary, its points by their order.
    index: HashMap<String, BTreeMap<u64, usize>>,
}

#[derive(Default)]
pub struct Point {
    pub block: u64,
    pub settings: Settings,
    /// The number of vertices.
    pub order: u64,
    pub graphs: u64,
    /// Its interval is the summary's, unless the point has only one graph, or copies of one.
    pub mean: Fraction,
    /// The least and the greatest.
    pub range: [f64; 2],
    /// Whether some signing has no verdict.
    pub has_undecided: bool,
    /// The least of the graphs to which the paper's bound applies.
    pub lowest: Option<Fraction>,
}

#[derive(Clone, Copy, Default)]
pub struct Fraction {
    pub log10: f64,
    pub interval: Option<[f64; 2]>,
    pub certainty: Certainty,
}

impl PropertyPoints {
    /// The one that a row belongs to, which is added if it is new.
    pub fn of<'a>(all: &'a mut Vec<Self>, row: &Row) -> Result<&'a mut Self> {
        let kind = PropertyKind::of(row)?;
        let at = all.iter().take_while(|own| own.kind != kind).count();
        all.extend((at == all.len()).then(|| Self {
            kind,
            points: Vec::new(),
            is_cut: false,
            index: HashMap::new(),
        }));
        Ok(&mut all[at])
    }

    /// The point of a row, which is added if it is new and there is room.
    fn point(&mut self, row: &Row, order: u64, bounds: &Bounds) -> Result<Option<&mut Point>> {
        let (key, next) = (key(row), self.points.len());
        if let Some(&at) = self.index.get(&key).and_then(|orders| orders.get(&order)) {
            return Ok(self.points.get_mut(at));
        } else if next == MOST_POINTS {
            self.is_cut = true;
            return Ok(None);
        }
        self.index.entry(key).or_default().insert(order, next);
        self.points.push(Point {
            block: row.parse("block")?,
            settings: settings(row, bounds),
            order,
            ..Point::default()
        });
        Ok(self.points.last_mut())
    }

    /// Takes in a row of the results, or of an excerpt, whose points are there already.
    pub fn add(&mut self, row: &Row, bounds: &Bounds, is_excerpt: bool) -> Result<()> {
        let own = Fraction::of(row, "log10_fraction")?;
        let Some(point) = self.point(row, row.parse("n")?, bounds)? else {
            return Ok(());
        };
        if !is_excerpt {
            point.absorb(own);
            point.has_undecided |= !["", "0"].contains(&row.get("undecided"));
        } else if point.graphs == 0 {
            return Err(Error::failure("no row of the summary has this order"));
        }
        // An excerpt has no sampled rows, so it knows only the least of exact ones.
        let is_known = !is_excerpt || point.mean.certainty == Certainty::Exact;
        let is_less = point.lowest.is_none_or(|lowest| own.log10 < lowest.log10);
        if is_known && is_less && !row.get("log10_bound_fraction").is_empty() {
            point.lowest = Some(own);
        }
        Ok(())
    }

    /// Makes a point of a row of the summary, for want of the results.
    pub fn add_mean(&mut self, row: &Row, bounds: &Bounds) -> Result<()> {
        let mixed =
            |_| Error::failure("graphs of several orders are drawn only from `results.csv`");
        if let Some(point) = self.point(row, row.get("mean_n").parse().map_err(mixed)?, bounds)? {
            point.graphs = row.parse("instances")?;
            point.mean = Fraction::of(row, "log10_mean_fraction")?;
            point.range = logarithms(row, "min_fraction", "max_fraction")?;
            point.has_undecided = !["", "0"].contains(&row.get("undecided_instances"));
        }
        Ok(())
    }

    /// Takes in a row of the summary, once the points are there. Its interval goes to the point of
    /// just that row's graphs, if there is one.
    pub fn add_summary(&mut self, row: &Row) -> Result<()> {
        let orders = self.index.remove(&key(row)).unwrap_or_default();
        let is_whole = has_interval(row) && orders.len() == 1;
        for &at in orders.values() {
            let point = &mut self.points[at];
            if orders.len() > 1 {
                let order = ("n".into(), point.order.to_string());
                point.settings.insert(1, order);
            }
            if point.is_mixture() {
                let is_own = is_whole && point.graphs == row.parse::<u64>("instances")?;
                let interval = is_own.then(|| logarithms(row, "ci_low", "ci_high"));
                point.mean.interval = interval.transpose()?;
            }
        }
        Ok(())
    }
}

impl Point {
    pub fn get(&self, key: &str) -> Option<&str> {
        lookup(&self.settings, key)
    }

    /// Whether it has several graphs that may differ. A random family with no edges, or with all
    /// that it can have, gives one graph again and again.
    pub fn is_mixture(&self) -> bool {
        let value = |key| self.get(key)?.parse::<f64>().ok();
        let is_extreme = |key, most| [Some(0.0), Some(most)].contains(&value(key));
        let n = self.order as f64;
        let is_forced = match self.get("family").unwrap_or_default() {
            "gnp" | "bipartite-gnp" => is_extreme("p", 1.0) || is_extreme("degree", n - 1.0),
            "gnm" => is_extreme("m", n * (n - 1.0) / 2.0),
            "regular" => is_extreme("d", n - 1.0),
            "regular-bipartite" => is_extreme("d", n / 2.0),
            "biregular" => is_extreme("d", value("b").unwrap_or(0.0)),
            _ => false,
        };
        self.graphs > 1 && !is_forced
    }

    fn absorb(&mut self, own: Fraction) {
        self.graphs += 1;
        if self.graphs == 1 {
            return (self.mean, self.range) = (own, [own.log10; 2]);
        }
        let (mean, count) = (&mut self.mean, self.graphs as f64);
        let top = mean.log10.max(own.log10);
        if top.is_finite() {
            let sum = (count - 1.0) * libm::exp10(mean.log10 - top) + libm::exp10(own.log10 - top);
            mean.log10 = (top + libm::log10(sum / count)).min(0.0);
        }
        // For copies of one graph, this holds the mean and is as sure as each of its parts.
        mean.interval = mean.interval.zip(own.interval).map(|(a, b)| hull(a, b));
        mean.certainty = mean.certainty.max(own.certainty);
        self.range = hull(self.range, [own.log10; 2]);
    }
}

impl Certainty {
    pub fn of(row: &Row) -> Self {
        match (row.get("method"), row.get("certified")) {
            (_, "false") => Self::Uncertified,
            ("sample" | "mixed", _) => Self::Sampled,
            _ => Self::Exact,
        }
    }
}

impl Fraction {
    fn of(row: &Row, log10_column: &str) -> Result<Self> {
        let certainty = Certainty::of(row);
        let is_doubtful = certainty != Certainty::Exact && !row.get("ci_low").is_empty();
        let interval = is_doubtful.then(|| logarithms(row, "ci_low", "ci_high"));
        Ok(Self {
            log10: row.parse(log10_column)?,
            interval: interval.transpose()?,
            certainty,
        })
    }
}

pub fn lookup<'a>(settings: &'a Settings, key: &str) -> Option<&'a str> {
    let (_, value) = settings.iter().find(|(name, _)| name == key)?;
    Some(value)
}

/// The least interval that holds two others.
pub fn hull(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

fn key(row: &Row) -> String {
    KEY.map(|column| row.get(column)).join("\0") + negative(row)
}

fn negative(row: &Row) -> &str {
    row.find("negative_probability").unwrap_or(FAIR)
}

fn settings(row: &Row, bounds: &Bounds) -> Settings {
    let mut pairs = vec![match row.get("family") {
        "" => ("file", unguarded(row.get("file"))),
        family => ("family", family),
    }];
    // A comma in `n=32,jumps=[1,2]` may be within a list.
    let mut is_in_list = false;
    let parameters = row.get("parameters").split(move |letter| {
        is_in_list = letter == '[' || is_in_list && letter != ']';
        letter == ',' && !is_in_list
    });
    pairs.extend(parameters.filter_map(|pair| pair.split_once('=')));
    pairs.extend(bounds.typed(row).map(|bound| ("bound", bound)));
    pairs.push(("negative", negative(row)));
    pairs.push(("diagonal", row.get("diagonal")));
    Vec::from_iter(pairs.iter().map(|&(key, value)| (key.into(), value.into())))
}

fn logarithms(row: &Row, low: &str, high: &str) -> Result<[f64; 2]> {
    let end = |column| row.parse::<Decimal>(column).map(|end| end.log10());
    Ok([end(low)?, end(high)?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_far_below_the_least_double_keeps_its_digits() {
        let (mut all, mut own) = (Point::default(), Fraction::default());
        for zeros in (1000..1099).map(f64::from).chain([f64::INFINITY]).rev() {
            own.log10 = -zeros;
            all.absorb(own);
        }
        assert_eq!(all.range, [f64::NEG_INFINITY, -1000.0]);
        // The terms are a geometric series with ratio 1/10.
        let mean = -1000.0 + libm::log10(10.0 / 9.0 / 100.0);
        assert!((all.mean.log10 - mean).abs() < 1e-9);
    }
}

//! `summary.csv`: the rows of each family and parameters, or of each file, taken together. It is
//! made from `results.csv` alone, in one pass. Memory is constant, but for eight bytes that
//! tell each sampled graph of a group from the others.
//!
//! Signings of one graph are no independent draws from its family, so the interval comes from the
//! spread between the graphs and never from pooled samples.

use std::cmp::Ordering;
use std::path::Path;

use num_bigint::BigUint;
use num_traits::Zero;

use super::answers::{block_of, undecided_of};
use super::interval::MeanInterval;
use super::lines::{self, Row};
use super::statistics::{Moments, student_quantile};
use crate::error::{Error, Result};
use crate::experiment::config::{Block, Config};
use crate::request::table::number::{
    DIGITS, Wide, log10_of_one_minus, log10_text, rounded, shortest,
};

#[rustfmt::skip]
pub const COLUMNS: [&str; 37] = [
    "block", "family", "parameters", "file", "property", "bound", "diagonal", "method",
    "instances", "mean_n", "mean_m", "mean_fraction", "log10_mean_fraction", "sd",
    "ci_low", "ci_high", "confidence", "interval",
    "min_fraction", "min_at", "min_graph", "max_fraction", "max_at", "max_graph",
    "certified", "bounded_instances", "log10_bound_fraction", "bound_holds",
    "log10_sharp_bound_fraction", "sharp_bound_holds", "approx_low", "approx_high",
    "bound_value", "strict", "negative_probability", "undecided_instances", "matrix",
];
/// Rows belong together while these agree.
pub(super) const KEY: [&str; 4] = ["block", "family", "parameters", "file"];

/// Hands over the cells of each row of the summary, as a version of the tables has them.
pub fn summarize(
    config: &Config,
    results: &Path,
    version: u32,
    mut emit: impl FnMut(Vec<String>) -> Result<()>,
) -> Result<()> {
    // One for each property of the present group; the rows come round in turn.
    let mut groups: Vec<SummaryGroup> = Vec::new();
    let mut seen = 0;
    for row in lines::read(results)? {
        let row = row?;
        if groups
            .first()
            .is_some_and(|group| KEY.iter().any(|key| group.first.get(key) != row.get(key)))
        {
            groups
                .drain(..)
                .try_for_each(|group| emit(group.cells(version)))?;
            seen = 0;
        }
        let line = row.line();
        let place = |error: Error| error.at(format!("{}:{line}", results.display()));
        let instance = Instance::new(row).map_err(place)?;
        if groups
            .first()
            .is_none_or(|group| groups.len() < group.block.questions())
        {
            let block = block_of(config, &instance.row).map_err(place)?;
            groups.push(SummaryGroup::new(block, &instance));
        }
        let turn = seen % groups[0].block.questions().max(1);
        groups[turn].add(instance).map_err(place)?;
        seen += 1;
    }
    groups
        .into_iter()
        .try_for_each(|group| emit(group.cells(version)))
}

#[derive(Clone)]
struct Instance {
    row: Row,
    count: BigUint,
    total: BigUint,
    undecided: BigUint,
    fraction: Wide,
}

impl Instance {
    fn new(row: Row) -> Result<Self> {
        let (count, total): (BigUint, BigUint) = (row.parse("count")?, row.parse("total")?);
        let undecided = undecided_of(&row)?;
        if total.is_zero() || &count + &undecided > total {
            return Err(Error::failure("`count` of `total` is no fraction"));
        }
        Ok(Self {
            fraction: Wide::ratio(&count, &total),
            row,
            count,
            total,
            undecided,
        })
    }

    fn compare(&self, other: &Self) -> Ordering {
        if self.total == other.total {
            return self.count.cmp(&other.count);
        }
        // Rounding keeps the order, so doubles that differ decide it.
        match self
            .fraction
            .mantissa_at(0)
            .total_cmp(&other.fraction.mantissa_at(0))
        {
            Ordering::Equal => (&self.count * &other.total).cmp(&(&other.count * &self.total)),
            order => order,
        }
    }

    fn cells(&self) -> [String; 3] {
        [
            self.row.get("fraction").into(),
            self.row.position().into(),
            self.graph(),
        ]
    }

    fn graph(&self) -> String {
        self.row.get("graph").to_owned() + self.row.get("graph_file")
    }
}

struct SummaryGroup<'a> {
    block: &'a Block,
    first: Row,
    least: Instance,
    greatest: Instance,
    moments: Moments,
    /// Of 1 − fraction, which keeps the digits of fractions near 1.
    gaps: Moments,
    interval: MeanInterval,
    sizes: [f64; 2],
    is_mixed: bool,
    certified: bool,
    /// The instances that leave some signing undecided.
    undecided: u64,
    /// Whether all instances have the same threshold.
    shares_threshold: bool,
    bounds: [Floor; 2],
}

/// A lower bound on the fraction, over the instances to which it applies.
#[derive(Default)]
struct Floor {
    instances: u64,
    /// The weakest, which holds for them all.
    log10: f64,
    fails: bool,
    undecided: bool,
}

impl<'a> SummaryGroup<'a> {
    fn new(block: &'a Block, first: &Instance) -> Self {
        Self {
            block,
            first: first.row.clone(),
            least: first.clone(),
            greatest: first.clone(),
            moments: Moments::default(),
            gaps: Moments::default(),
            interval: MeanInterval::new(block.settings()),
            sizes: [0.0; 2],
            is_mixed: false,
            certified: true,
            undecided: 0,
            shares_threshold: true,
            bounds: Default::default(),
        }
    }

    fn add(&mut self, instance: Instance) -> Result<()> {
        let row = &instance.row;
        self.moments.add(instance.fraction);
        let rest = &instance.total - &instance.count;
        self.gaps.add(Wide::ratio(&rest, &instance.total));
        if row.get("method") == "sample" {
            let (hits, samples): (u64, u64) = (row.parse("count")?, row.parse("total")?);
            let misses = samples - hits - undecided_of::<u64>(row)?;
            self.interval
                .add_sample(&instance.graph(), [hits, misses], samples);
            if row
                .find("verdict_error")
                .is_some_and(|cell| !cell.is_empty())
            {
                let error = &mut self.interval.verdict_error;
                *error = error.max(row.parse("verdict_error")?);
            }
        } else {
            let lacking = Wide::ratio(&(rest - &instance.undecided), &instance.total);
            self.interval.add_exact([instance.fraction, lacking]);
        }
        self.undecided += u64::from(!instance.undecided.is_zero());
        self.shares_threshold &= row.get("bound_value") == self.first.get("bound_value");
        self.sizes[0] += row.parse::<f64>("n")?;
        self.sizes[1] += row.parse::<f64>("m")?;
        self.is_mixed |= row.get("method") != self.first.get("method");
        self.certified &= row.get("certified") == "true";
        let columns = [
            ("log10_bound_fraction", "bound_holds"),
            ("log10_sharp_bound_fraction", "sharp_bound_holds"),
        ];
        for (floor, (bound, holds)) in self.bounds.iter_mut().zip(columns) {
            if row.get(bound).is_empty() {
                break;
            }
            floor.instances += 1;
            floor.log10 = floor.log10.min(row.parse(bound)?);
            floor.fails |= row.get(holds) == "false";
            floor.undecided |= row.get(holds).is_empty();
        }
        if instance.compare(&self.least).is_lt() {
            self.least = instance;
        } else if instance.compare(&self.greatest).is_gt() {
            self.greatest = instance;
        }
        Ok(())
    }

    fn cells(self, version: u32) -> Vec<String> {
        let copied = KEY.iter().chain(&["property", "bound", "diagonal"]);
        let mut cells: Vec<String> = copied.map(|column| self.first.get(column).into()).collect();
        cells.push(
            if self.is_mixed {
                "mixed"
            } else {
                self.first.get("method")
            }
            .into(),
        );
        cells.push(self.moments.count.to_string());
        cells.extend(
            self.sizes
                .map(|sum| rounded(sum / self.moments.count as f64, DIGITS)),
        );
        cells.extend(self.mean());
        cells.extend(self.interval(version));
        cells.extend(self.least.cells().into_iter().chain(self.greatest.cells()));
        cells.extend([
            self.certified.to_string(),
            self.bounds[0].instances.to_string(),
        ]);
        for floor in &self.bounds {
            let applies = floor.instances > 0;
            let is_decided = applies && (floor.fails || !floor.undecided);
            cells.push(if applies {
                rounded(floor.log10, DIGITS)
            } else {
                String::new()
            });
            cells.push(if is_decided {
                (!floor.fails).to_string()
            } else {
                String::new()
            });
        }
        cells.extend(self.approximate().map(|(ends, _)| ends).unwrap_or_default());
        let own = |column, default| self.first.find(column).unwrap_or(default).to_owned();
        cells.extend([
            if self.shares_threshold {
                own("bound_value", "")
            } else {
                String::new()
            },
            own("strict", "false"),
            own("negative_probability", "0.5"),
            self.undecided.to_string(),
            own("matrix", "adjacency"),
        ]);
        cells
    }

    fn is_constant(&self) -> bool {
        self.least.compare(&self.greatest).is_eq()
    }

    /// The mean, its logarithm and the standard deviation.
    fn mean(&self) -> [String; 3] {
        let Instance {
            row, count, total, ..
        } = &self.least;
        if self.is_constant() {
            let sd = if self.moments.count > 1 { "0" } else { "" };
            return [
                row.get("fraction").into(),
                log10_text(count, total),
                sd.into(),
            ];
        }
        let mean = self.moments.wide(self.moments.mean);
        let (log10, precise) = if mean.mantissa_at(0) < 0.5 {
            (rounded(mean.log10(), DIGITS), &self.moments)
        } else {
            (
                log10_of_one_minus(self.gaps.wide(self.gaps.mean)),
                &self.gaps,
            )
        };
        // The fractions differ, so their mean is below 1 however it rounds.
        let mean = mean.text(|mean| rounded(mean.min(1f64.next_down()), DIGITS));
        [mean, log10, precise.text(precise.sd())]
    }

    /// The ends, the confidence and the kind of the interval for the mean.
    fn interval(&self, version: u32) -> [String; 4] {
        let ([low, high], kind) = match self.moments.count {
            1 if self.block.is_random() => return Default::default(),
            1 => return self.own_interval(),
            // Version 1 had the approximate interval in these columns.
            _ if version == 1 => self.approximate().expect("there are two instances"),
            _ => (self.interval.ends(), "betting"),
        };
        [
            low,
            high,
            shortest(self.block.settings().design.confidence),
            kind.into(),
        ]
    }

    /// That of the only row.
    fn own_interval(&self) -> [String; 4] {
        let is_exact = self.first.get("method") == "exact";
        let kind = if is_exact { "exact" } else { "clopper-pearson" };
        let own = |column| self.first.get(column);
        [own("ci_low"), own("ci_high"), own("confidence"), kind].map(str::to_owned)
    }

    /// The ends and the kind of an interval without a guarantee, for two instances or more.
    fn approximate(&self) -> Option<([String; 2], &'static str)> {
        let (count, confidence) = (self.moments.count, self.block.settings().design.confidence);
        let mean = self.moments.mean;
        if count == 1 {
            return None;
        }
        if self.is_constant() {
            // No spread is no certainty: graphs of any other fraction may have a share up to this.
            let unseen = -libm::expm1(libm::log((1.0 - confidence) / 2.0) / count as f64);
            let high = self.least.fraction.mantissa_at(0) * (1.0 - unseen) + unseen;
            let low = self.moments.text(mean * (1.0 - unseen));
            return Some(([low, rounded(high.min(1.0), DIGITS)], "no-spread"));
        }
        let error = self.moments.sd() / (count as f64).sqrt();
        let margin = student_quantile(confidence, count - 1) * error;
        let one = Wide::from(1.0).mantissa_at(self.moments.exponent);
        let low = self.moments.wide((mean - margin).max(0.0));
        let low = low.text(|low| rounded(low.min(1f64.next_down()), DIGITS));
        Some((
            [low, self.moments.text((mean + margin).min(one))],
            "student-t",
        ))
    }
}

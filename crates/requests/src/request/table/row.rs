//! The columns of `count`, `sample`, `results.csv` and `histograms.csv`, and the lower bounds on
//! the invertible signings that stand beside the counts. Time linear in the graph.

use std::cell::RefCell;
use std::f64::consts::{LN_10, LOG10_2};

use csv::StringRecord;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::histogram;
use super::number::{DIGITS, Wide, log10_text, rounded, shortest};
use super::threshold::threshold_text;
use crate::algebra::real::Real;
use crate::count::Count;
use crate::format::{self, Choice, Origin, spreadsheet_text};
use crate::graph::{Adjacency, CoverMatching, Forest, Matrix};
use crate::prove::{Bound, Property, Question};
use crate::request::lists::probability_text;
use crate::request::matrix_kind::MatrixKind;
use crate::request::task::{Task, Topic};
use crate::request::work::Answer;
use crate::sample::Estimate;

/// The most characters that a spreadsheet keeps in a cell.
const MAX_CELL: usize = 32_767;

const GRAPH: &[&str] = &["graph", "n", "m"];
#[rustfmt::skip]
const RESULT: &[&str] = &[
    "property", "bound", "diagonal", "method", "count", "total", "fraction", "log10_fraction",
    "ci_low", "ci_high", "confidence", "certified",
    "log10_bound_count", "log10_bound_fraction", "bound_holds",
    "log10_sharp_bound_fraction", "sharp_bound_holds",
    "components", "cycle_rank", "min_degree", "max_degree", "loops", "bipartite",
    "perfect_2_matching",
    "bound_value", "strict", "negative_probability", "undecided",
];

/// These end every row, even in a stored table, which has a column of its own before them.
pub const LAST: [&str; 2] = ["matrix", "verdict_error"];

pub fn result_columns() -> Vec<&'static str> {
    [&Origin::COLUMNS, GRAPH, RESULT, &LAST].concat()
}

pub fn histogram_columns() -> Vec<&'static str> {
    [&Origin::COLUMNS, GRAPH, &histogram::COLUMNS, &LAST].concat()
}

/// The `graph` column: graph6 or sparse6, or empty for a weighted matrix and where too long.
pub fn graph_cell(matrix: &Matrix) -> String {
    let code = (matrix.size() <= 6 * MAX_CELL).then(|| format::encode(matrix));
    code.flatten()
        .filter(|code| code.len() <= MAX_CELL)
        .unwrap_or_default()
}

/// A row's `bound` column.
pub fn bound_cell(question: &Question) -> String {
    let text = |bound: &Bound| spreadsheet_text(&bound.to_string()).into_owned();
    question.bound().map(text).unwrap_or_default()
}

/// A graph, with all that its rows say of it.
pub struct Subject {
    pub origin: Vec<String>,
    pub graph: String,
    n: usize,
    m: usize,
    components: usize,
    degrees: (usize, usize),
    loops: usize,
    bipartite: bool,
    perfect_2_matching: bool,
    simple: bool,
}

impl Subject {
    /// `origin` has a cell for each of [`Origin::COLUMNS`].
    pub fn new(origin: Vec<String>, matrix: &Matrix) -> Self {
        let adjacency = Adjacency::new(matrix);
        let forest = Forest::with(matrix, &adjacency);
        let degrees = (0..matrix.order()).map(|v| adjacency.degree(v));
        Self {
            origin,
            graph: graph_cell(matrix),
            n: matrix.order(),
            m: matrix.size(),
            components: forest.components.len(),
            degrees: (
                degrees.clone().min().unwrap_or(0),
                degrees.max().unwrap_or(0),
            ),
            loops: matrix.loops(),
            bipartite: forest.bipartite,
            perfect_2_matching: CoverMatching::new(&adjacency).deficiency() == 0,
            simple: matrix.is_simple_graph(),
        }
    }

    /// One row of [`result_columns`], or a row of [`histogram_columns`] for each value.
    pub fn rows(
        &self,
        task: &Task,
        threshold: Option<&Real>,
        answer: &Answer,
    ) -> Vec<StringRecord> {
        let mut rows = match (&task.topic, answer) {
            (Topic::Distribution(_), _) => {
                let mut rows = Vec::new();
                self.each_value(task, answer, &mut |cells| rows.push(cells.into()));
                return rows;
            }
            (Topic::Property(_), Answer::Count(exact)) => {
                vec![self.result(task, threshold, exact, None)]
            }
            (Topic::Property(_), &Answer::Estimate(estimate, confidence)) => {
                let hits = Count::new(
                    estimate.hits.into(),
                    estimate.samples.into(),
                    estimate.undecided.into(),
                );
                vec![self.result(task, threshold, &hits, Some((estimate, confidence)))]
            }
            _ => unreachable!("an answer is of its task's kind"),
        };
        let error = verdict_error(answer);
        rows.iter_mut()
            .for_each(|row| row.extend([task.matrix.name(), &error]));
        rows
    }

    /// The rows of a distribution, one at a time.
    pub fn each_value(&self, task: &Task, answer: &Answer, emit: &mut dyn FnMut(&[&str])) {
        let (start, error) = (self.start().record, verdict_error(answer));
        histogram::each_row(
            task,
            answer,
            [&Vec::from_iter(&start), &[task.matrix.name(), &error]],
            emit,
        );
    }

    fn start(&self) -> Cells {
        let mut record = StringRecord::with_capacity(256 + self.graph.len(), 40);
        record.extend(&self.origin);
        Cells { record }.with(&[&self.graph, &self.n, &self.m])
    }

    fn result(
        &self,
        task: &Task,
        threshold: Option<&Real>,
        Count {
            count,
            total,
            undecided,
            ..
        }: &Count,
        sampled: Option<(Estimate, f64)>,
    ) -> StringRecord {
        let question = task.question().expect("only a property has a count");
        let fraction = Wide::ratio(count, total).text(shortest);
        let method = if sampled.is_some() { "sample" } else { "exact" };
        let cells = self
            .start()
            .with(&[
                &question.property().name(),
                &bound_cell(question),
                &question.diagonal().to_string(),
                &method,
            ])
            .with(&[count, total, &fraction, &log10_text(count, total)]);
        let cells = match sampled {
            None if undecided.is_zero() => cells.with(&[&fraction, &fraction, &"", &true]),
            None => {
                let most = Wide::ratio(&(count + undecided), total).text(shortest);
                cells.with(&[&fraction, &most, &"", &false])
            }
            Some((estimate, confidence)) => {
                let [low, high] = [estimate.low, estimate.high].map(shortest);
                cells.with(&[&low, &high, &confidence.to_string(), &estimate.certified])
            }
        };
        let is_bounded = task.matrix == MatrixKind::Adjacency
            && self.simple
            && self.perfect_2_matching
            && task.is_fair();
        let cells = if question.property() == Property::Invertible && is_bounded {
            self.bounds(
                cells,
                count,
                sampled.map(|(estimate, _)| (estimate.low, estimate.high)),
            )
        } else {
            cells.with(&[&"" as &dyn Cell; 5])
        };
        let cycle_rank = self.m + self.components - self.n;
        cells
            .with(&[
                &self.components,
                &cycle_rank,
                &self.degrees.0,
                &self.degrees.1,
            ])
            .with(&[&self.loops, &self.bipartite, &self.perfect_2_matching])
            .with(&[
                &threshold.map(threshold_text).unwrap_or_default(),
                &question.is_strict(),
                &probability_text(task.negative),
                undecided,
            ])
            .record
    }

    /// The paper's fraction 1/(2ⁿ n!), and 2^−k for the degree k of det A, or of det B if bipartite.
    fn bounds(&self, cells: Cells, count: &BigUint, interval: Option<(f64, f64)>) -> Cells {
        let (n, m) = (self.n, self.m);
        let degree = if self.bipartite { n / 2 } else { n };
        let logarithms = || {
            let log10_factorial = libm::lgamma(n as f64 + 1.0) / LN_10;
            let paper_count = (m as f64 - n as f64) * LOG10_2 - log10_factorial;
            [
                paper_count,
                -(n as f64) * LOG10_2 - log10_factorial,
                -(degree as f64) * LOG10_2,
            ]
        };
        let [paper_holds, sharp_holds] = match interval {
            None => [meets_paper_bound(count, n, m), reaches(count, degree, m)].map(Some),
            // An interval that straddles a bound says nothing of it.
            Some((low, high)) => [1, 2].map(|at| {
                let bound = logarithms()[at];
                let holds = libm::log10(low) >= bound;
                (holds || libm::log10(high) < bound).then_some(holds)
            }),
        };
        let verdict = |holds: Option<bool>| holds.map_or("", |h| if h { "true" } else { "false" });
        BOUNDS.with_borrow_mut(|known| {
            let (key, texts) = &mut known[(2 * m + usize::from(self.bipartite)) % REMEMBERED];
            if *key != Some((n, m, degree)) {
                (*key, *texts) = (
                    Some((n, m, degree)),
                    logarithms().map(|x| rounded(x, DIGITS)),
                );
            }
            let [paper_count, paper, sharp] = &*texts;
            cells.with(&[
                paper_count,
                paper,
                &verdict(paper_holds),
                sharp,
                &verdict(sharp_holds),
            ])
        })
    }
}

/// Empty for a sample that an earlier release judged without any such bound.
fn verdict_error(answer: &Answer) -> String {
    let estimate = match answer {
        Answer::Estimate(estimate, _) => Some(estimate),
        Answer::Estimates(rows, _) => rows.first().map(|(_, estimate)| estimate),
        _ => None,
    };
    match estimate.map_or(0.0, |own| own.verdict_error) {
        unknown if unknown.is_nan() => String::new(),
        0.0 => "0".into(),
        error => format!("{error:e}"),
    }
}

/// The texts of the bounds, for an order, a size and a degree of the determinant.
type Bounds = (Option<(usize, usize, usize)>, [String; 3]);
const REMEMBERED: usize = 64;

thread_local! {
    /// The graphs of a census share a few of them, and writing one takes as long as a small count.
    static BOUNDS: RefCell<Vec<Bounds>> = RefCell::new(vec![Bounds::default(); REMEMBERED]);
}

/// Whether count · 2^k ≥ 2^m.
fn reaches(count: &BigUint, k: usize, m: usize) -> bool {
    count.bits() > 0 && count.bits() + k as u64 > m as u64
}

/// Whether count · n! · 2ⁿ ≥ 2^m, multiplying no further than it takes.
fn meets_paper_bound(count: &BigUint, n: usize, m: usize) -> bool {
    let mut product = count.clone();
    (1..=n.max(1)).any(|factor| {
        product *= factor;
        reaches(&product, n, m)
    })
}

struct Cells {
    record: StringRecord,
}

impl Cells {
    fn with(mut self, cells: &[&dyn Cell]) -> Self {
        cells.iter().for_each(|cell| cell.push(&mut self));
        self
    }
}

/// What a cell can hold. `Display` would cost a census more than its counts do.
trait Cell {
    fn push(&self, cells: &mut Cells);
}

impl Cell for &str {
    fn push(&self, cells: &mut Cells) {
        cells.record.push_field(self);
    }
}

impl Cell for String {
    fn push(&self, cells: &mut Cells) {
        cells.record.push_field(self);
    }
}

impl Cell for bool {
    fn push(&self, cells: &mut Cells) {
        cells
            .record
            .push_field(if *self { "true" } else { "false" });
    }
}

impl Cell for usize {
    fn push(&self, cells: &mut Cells) {
        cells.record.push_field(itoa::Buffer::new().format(*self));
    }
}

impl Cell for BigUint {
    fn push(&self, cells: &mut Cells) {
        match self.to_usize() {
            Some(short) => short.push(cells),
            None => self.to_string().push(cells),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_are_decided_to_the_last_unit() {
        // 2^(300 − 30) / 30! is no integer, and doubles cannot tell its neighbours apart.
        let floor = (BigUint::from(1u32) << 270) / (1..=30u32).product::<BigUint>();
        assert!(!meets_paper_bound(&floor, 30, 300));
        assert!(meets_paper_bound(&(floor + 1u32), 30, 300));
        assert!(!meets_paper_bound(&BigUint::ZERO, 4, 2));
        assert!(reaches(&8u32.into(), 2, 5) && !reaches(&7u32.into(), 2, 5));
    }
}

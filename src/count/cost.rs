//! The cost model, in seconds on one core with AVX2. It chooses engines and sizes units, so it
//! reads no clock, and a change to it is a change of `SPLIT_VERSION`.

use super::{Goal, Statistic};
use crate::graph::{Forest, Matrix};
use crate::prove::Criterion;

/// One class in each kernel's inner loop.
const DETERMINANT_CLASS: f64 = 0.08e-9;
const HISTOGRAM_CLASS: f64 = 2e-9;
pub const SPECTRAL_CLASS: f64 = 1e-9;

/// Building a kernel, for each vertex of a small matrix, and handing the Schur kernel one start.
pub const KERNEL_SETUP: f64 = 4e-6;
const SPECTRAL_START: f64 = 10e-6;

pub const CIRCUIT_STEP: f64 = 1.5e-9;
pub const BUTTERFLY: f64 = 5e-9;
pub const SCALAR_STEP: f64 = 2e-9;

/// The steps of the symmetry phase.
pub const STABILISER: f64 = 0.3e-3;
pub const SIEVE_CLASS: f64 = 25e-9;
pub const SIEVE_ELEMENT: f64 = 10e-6;
pub const NORMAL_FORM: f64 = 2e-6;

/// Dense exact arithmetic would not fit in memory above this order.
const MAX_DENSE_ORDER: usize = 2000;

/// What an engine costs for each start, and for each class below it.
#[derive(Debug, Clone, Copy)]
pub struct Rates {
    pub start: f64,
    pub class: f64,
}

impl Rates {
    pub fn plain(matrix: &Matrix) -> Self {
        Self {
            start: 0.0,
            class: exact_verdict(matrix),
        }
    }

    /// For a connected matrix with `rank` free signs.
    pub fn kernel(matrix: &Matrix, goal: &Goal, rank: usize) -> Self {
        if matches!(goal, Goal::Count(criterion) if *criterion != Criterion::Invertible) {
            return Self {
                start: SPECTRAL_START,
                class: SPECTRAL_CLASS,
            };
        }
        // A circuit has about 2^width states. In a sparse graph with odd cycles it has so many terms
        // that it outweighs the fold, the more so the larger the graph.
        let (n, sparse) = (matrix.order(), matrix.size() < 3 * matrix.order());
        let (width, excess) = match (Forest::new(matrix).bipartite, sparse) {
            (true, true) => (n / 4, rank.saturating_sub(50) / 2),
            (true, false) => (n / 2, 0),
            (false, true) => (n.min(7 + n / 2), rank.saturating_sub(20)),
            (false, false) => (n, 0),
        };
        let class =
            DETERMINANT_CLASS * libm::exp2(excess.min(30) as f64 / 3.0) + visit(matrix, goal);
        Self {
            start: 3.0 * CIRCUIT_STEP * power_of_two(width.min(24)),
            class,
        }
    }
}

pub fn power_of_two(exponent: usize) -> f64 {
    libm::exp2(exponent as f64)
}

pub fn exact_verdict(matrix: &Matrix) -> f64 {
    let n = matrix.order() as f64;
    match matrix.order() {
        0..=24 => 0.5e-6 + 2e-9 * n * n * n,
        // Here the integers outgrow the machine's, and grow with n.
        25..=MAX_DENSE_ORDER => 1e-9 * n * n * n * n,
        _ => f64::INFINITY,
    }
}

/// What the determinant kernel spends on each class after the fold.
pub fn visit(matrix: &Matrix, goal: &Goal) -> f64 {
    match goal {
        Goal::Count(_) => DETERMINANT_CLASS / 4.0,
        Goal::Distribution(Statistic::Determinant) => HISTOGRAM_CLASS,
        // Each singular class takes an exact rank.
        Goal::Distribution(Statistic::Rank) => exact_verdict(matrix) / 4.0,
    }
}

/// Core-seconds in the largest unit that leaves a number above 1.
pub fn in_words(seconds: f64) -> String {
    let units = [
        (365.25 * 86400.0, "years"),
        (86400.0, "days"),
        (3600.0, "hours"),
        (1.0, "seconds"),
    ];
    let (size, name) = units
        .into_iter()
        .find(|&(size, _)| seconds >= size)
        .unwrap_or(units[3]);
    match seconds / size {
        amount if amount < 1e4 => format!("about {amount:.1} core-{name}"),
        amount if amount.is_finite() => format!("about {amount:.0e} core-{name}"),
        _ => "more time or memory than any machine has".into(),
    }
}

//! The cost model, in seconds on one core with AVX2. It chooses methods and sizes units, so it
//! reads no clock.

use crate::graph::Matrix;
use crate::prove::cost::dense_core;
use crate::routes;

/// One step of a [`Budget`](crate::budget::Budget).
pub const STEP: f64 = 1e-9;

pub const YEAR: f64 = 365.25 * 86400.0;

/// Work that is estimated to take longer than this, ten core-years, is refused.
pub const MAX_CORE_SECONDS: f64 = 10.0 * YEAR;

/// One class in each kernel's inner loop.
pub const DETERMINANT_CLASS: f64 = 0.08e-9;
pub const RESIDUE_CLASS: f64 = 0.7e-9;
pub const HISTOGRAM_CLASS: f64 = 2e-9;
pub const SPECTRAL_CLASS: f64 = 1e-9;

/// The share of ties just below a start that has symmetries of its own. A trial meets no such start.
pub const SYMMETRIC_TIES: f64 = 5e-4;

/// One product in the lanes of the dyadic kernel, one class of the kernel for two twins, and one
/// point that the kernel for more twins files under its line.
pub const DYADIC_PRODUCT: f64 = 0.05e-9;
pub const PAIR_CLASS: f64 = 0.02e-9;
pub const LINE_POINT: f64 = 2e-9;

/// One residue of a determinant that is too long for a word, on its way into a histogram.
pub const LONG_HISTOGRAM_CLASS: f64 = 60e-9;

/// Putting a long value, which few classes share, into its tallies.
pub const LONG_VALUE: f64 = 0.4e-6;

/// The value of one class of two twins, on its way into a histogram.
pub const PAIR_VALUE: f64 = 1e-9;

/// Handing the Schur kernel one start of a small matrix.
pub const SPECTRAL_START: f64 = 20e-6;

pub const CIRCUIT_STEP: f64 = 1.5e-9;
pub const MODULAR_CIRCUIT_STEP: f64 = 10e-9;
pub const BUTTERFLY: f64 = 5e-9;
pub const SCALAR_STEP: f64 = 2e-9;

/// Laying out one arc of a Laplace expansion, or one step of a circuit.
pub const LAYOUT_STEP: f64 = 30e-9;

/// Laying out a circuit takes as long as evaluating it for so many starts.
pub const CIRCUIT_LAYOUT: f64 = 100.0;

/// The steps of the symmetry phase.
pub const STABILISER: f64 = 0.3e-3;
pub const SIEVE_CLASS: f64 = 25e-9;
pub const SIEVE_ELEMENT: f64 = 10e-6;
pub const NORMAL_FORM: f64 = 2e-6;
pub const CANDIDATE: f64 = 0.3e-6;

/// What a kernel costs to build, for each start, and for each class below it.
#[derive(Debug, Clone, Copy)]
pub struct Rates {
    pub setup: f64,
    pub start: f64,
    pub class: f64,
}

impl Rates {
    /// For all classes, where the kernel chooses its own starts.
    pub fn whole(self, rank: usize) -> f64 {
        self.setup + power_of_two(rank) * self.class
    }

    /// For some starts that leave `open` signs each to the engine.
    pub fn total(self, starts: f64, open: usize) -> f64 {
        starts
            * (self.start * power_of_two(open.saturating_sub(21)) + self.class * power_of_two(open))
    }
}

/// Building any kernel but the plainest.
pub fn kernel_setup(matrix: &Matrix) -> f64 {
    4e-6 * matrix.order() as f64
}

pub fn power_of_two(exponent: usize) -> f64 {
    libm::exp2(exponent as f64)
}

/// A budget's steps for so many seconds.
pub fn steps(seconds: f64) -> u64 {
    (seconds / STEP) as u64
}

/// One climb of the ladder of proofs, for a matrix with short entries and no tie.
pub fn ladder(matrix: &Matrix) -> f64 {
    let (n, m) = (matrix.order() as f64, matrix.size() as f64);
    if matrix.order() <= 24 {
        return 1e-6 + 2e-9 * n * n * n;
    }
    let core = dense_core(n, m);
    1e-6 * (n + m) + 1e-9 * core * core * core
}

/// Analysing a matrix for a certifier.
pub fn certifier_setup(matrix: &Matrix) -> f64 {
    20e-6 + 2e-6 * (matrix.order() + matrix.size()) as f64
}

/// The modelled seconds of a unit of work: a thousandth of the whole, within limits. Short work
/// still gets enough units for some threads.
pub fn unit(whole: f64) -> f64 {
    if routes::SHORT_UNITS.is_taken(false) {
        return whole / 20.0;
    }
    (whole / 1000.0).clamp((whole / 32.0).clamp(0.0003, 0.002), 0.05)
}

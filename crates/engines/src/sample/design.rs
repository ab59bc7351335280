//! What to sample, and after how many samples to consider stopping.

use num_rational::Ratio;

use crate::classes::draw::FAIR;
use crate::error::{Error, Result};

/// Every count up to this is exact as a double.
const MAX_SAMPLES: u64 = 1_000_000_000_000_000;

/// How many signings to draw, from which seed, and how sure the interval is to be.
///
/// ```
/// # use signings_engines::api as signings;
/// let mut design = signings::Design::new(1_000_000);
/// design.seed = 7;
/// design.width = Some(0.01);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The number of signings to draw; with a `width`, the most that may be drawn.
    pub samples: u64,
    /// Chooses the signings, together with the matrix.
    pub seed: u64,
    /// The least probability that the interval holds the true fraction.
    pub confidence: f64,
    /// Stop early, once the interval is no wider than this. It keeps its confidence.
    pub width: Option<f64>,
    /// Judge eigenvalue bounds by Lanczos iteration: linear memory, and a chance of at most
    /// 10^-6 that a verdict is wrong.
    pub lanczos: bool,
    /// The probability that each sign is negative.
    pub negative: Ratio<u64>,
}

impl Design {
    /// Exactly `samples` proved verdicts on uniform signings, from seed 1 and at confidence 0.95.
    pub fn new(samples: u64) -> Self {
        Self {
            samples,
            seed: 1,
            confidence: 0.95,
            width: None,
            lanczos: false,
            negative: FAIR,
        }
    }

    /// Refuses settings that make no sense, whatever the matrix.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        if !(1..=MAX_SAMPLES).contains(&self.samples) {
            return Err(Error::input(format!(
                "`samples` must be from 1 to 10^15, not {}",
                self.samples
            )));
        }
        if *self.negative.denom() == 0 || self.negative.numer() > self.negative.denom() {
            return Err(Error::input(format!(
                "`negative` is a probability from 0 to 1, like 1/10, not {}",
                self.negative
            )));
        }
        let fractions = [
            ("confidence", Some(self.confidence), "0.95"),
            ("width", self.width, "0.01"),
        ];
        for (name, value, example) in fractions {
            if let Some(value) = value.filter(|&x| !(0.0 < x && x < 1.0)) {
                return Err(Error::input(format!(
                    "`{name}` must lie strictly between 0 and 1, like {example}, not {value}"
                )));
            }
        }
        Ok(())
    }

    /// The most samples that are drawn for one interval.
    pub(crate) fn most(&self) -> u64 {
        self.looks().last().copied().unwrap_or(0)
    }

    /// The increasing sample counts at which the interval is looked at, fixed before any is drawn.
    #[doc(hidden)]
    pub fn looks(&self) -> Vec<u64> {
        self.looks_for(Some(1))
    }

    /// The same for so many intervals, or for those of values that are not known in advance.
    pub(crate) fn looks_for(&self, rows: Option<usize>) -> Vec<u64> {
        let Some(width) = self.width else {
            return vec![self.samples];
        };
        // Such a value has a share of the risk like its fraction, and a rarer one a narrow interval.
        let risk = (1.0 - self.confidence) / rows.map_or(8.0 / width, |rows| rows as f64);
        // Not even a run of misses is narrow enough before `first`. By Hoeffding's inequality any
        // outcome is at `last`, with the risk shared among 100 looks, and 1.5^100 > MAX_SAMPLES.
        let first = (libm::log(2.0 / risk) / -libm::log1p(-width)).ceil() as u64;
        let last = (2.0 * libm::log(200.0 / risk) / (width * width)).ceil() as u64;
        let last = last.min(self.samples);
        let growing = std::iter::successors(Some(first), |n| n.checked_add(n.div_ceil(2)));
        growing.take_while(|&n| n < last).chain([last]).collect()
    }
}

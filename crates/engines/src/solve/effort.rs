//! How hard a search tries. Work is counted in steps, never in seconds, so answers repeat.

use rand_chacha::ChaCha8Rng;

use crate::budget::Budget;
use crate::graph::Matrix;

/// The limits and the seed of a search. Equal efforts give equal answers on every machine.
///
/// ```
/// # use signings_engines::api as signings;
/// let patient = signings::Effort::default().with_budget(10 * signings::Effort::DEFAULT_BUDGET);
/// assert_ne!(patient, signings::Effort::default());
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Effort {
    budget: u64,
    seed: u64,
}

impl Effort {
    /// The steps allowed by default. A step is modelled on a nanosecond of one core.
    pub const DEFAULT_BUDGET: u64 = 20_000_000_000;

    /// Sets the steps that the search may take. Checking its result may take as many again, and
    /// always has about a second.
    pub fn with_budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    /// Sets the seed of the random tries, which is 1 by default.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(super) fn budget(&self) -> Budget {
        Budget(self.budget)
    }

    /// What the check of a result may take. A tiny budget stops the search, and not an easy check.
    pub(super) fn checking_budget(&self, matrix: &Matrix) -> Budget {
        let linear = 2000 * (matrix.order() + matrix.size()) as u64;
        Budget(self.budget.max(1_000_000_000 + linear))
    }

    pub(super) fn stream(&self) -> ChaCha8Rng {
        crate::random::stream(self.seed, &[b"solve"])
    }
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            budget: Self::DEFAULT_BUDGET,
            seed: 1,
        }
    }
}

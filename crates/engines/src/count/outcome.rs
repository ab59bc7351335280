//! What counts and distributions give.

use num_bigint::BigUint;
use num_rational::BigRational;

use super::frequencies::Frequencies;

/// How many signings have a property, of how many.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// The signings that have the property.
    pub count: BigUint,
    /// All signings.
    pub total: BigUint,
    /// The signings on which no verdict could be proved, as an eigenvalue cannot be told apart from
    /// the bound `cover`. They are not in `count`.
    pub undecided: BigUint,
}

/// Each value that occurs, in increasing order, with the number of signings that give it.
pub type Histogram = Vec<(BigRational, BigUint)>;

/// What a finished job gives.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outcome {
    Count(Count),
    Frequencies(Frequencies),
}

impl Count {
    #[doc(hidden)]
    pub fn new(count: BigUint, total: BigUint, undecided: BigUint) -> Self {
        Self {
            count,
            total,
            undecided,
        }
    }
}

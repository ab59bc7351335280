//! Bins, as a rising list of bounds.

use std::convert::Infallible;

use num_rational::BigRational;

use crate::algebra::real::Real;
use crate::prove::sides::Sides;
use crate::prove::threshold::Threshold;

/// The *place* of a signed matrix is the number of the bounds that it misses. That of a disjoint
/// union is the greatest place of its parts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bins {
    pub sides: Sides,
    /// The number of lower bounds that were left out, because every signing misses them.
    pub first: usize,
    pub thresholds: Vec<Threshold>,
}

impl Bins {
    /// For increasing edges, each of which belongs to the bin below it. The places of the smallest
    /// eigenvalue count from the top: it is above an edge t if its negative is strictly below −t.
    pub fn new<'a>(sides: Sides, edges: impl DoubleEndedIterator<Item = &'a Real>) -> Self {
        let thresholds = match sides {
            Sides::Lower => {
                Vec::from_iter(edges.rev().map(|t| Threshold::below(t.negated(), sides)))
            }
            _ => Vec::from_iter(edges.map(|t| Threshold::at_most(t.clone(), sides))),
        };
        Self {
            sides,
            first: 0,
            thresholds,
        }
    }

    /// The same bins for the matrix times a positive `factor`.
    pub fn times(&self, factor: &BigRational) -> Self {
        Self {
            thresholds: self.thresholds.iter().map(|t| t.times(factor)).collect(),
            ..*self
        }
    }

    /// Leaves out the bounds at either end on which all signings have one `verdict`.
    pub fn narrow(&mut self, verdict: impl Fn(&Threshold) -> Option<bool>) {
        let Ok(met) = self.bisect(|t| Ok::<_, Infallible>(verdict(t) == Some(true)));
        self.thresholds.truncate(met);
        let Ok(missed) = self.bisect(|t| Ok::<_, Infallible>(verdict(t) != Some(false)));
        self.thresholds.drain(..missed);
        self.first += missed;
    }

    /// The place of one signed matrix, from its verdicts.
    pub fn place<E>(&self, holds: impl FnMut(&Threshold) -> Result<bool, E>) -> Result<usize, E> {
        Ok(self.first + self.bisect(holds)?)
    }

    /// A threshold that passed the test, or the end; the one before it failed, if there is one.
    fn bisect<E>(&self, mut test: impl FnMut(&Threshold) -> Result<bool, E>) -> Result<usize, E> {
        let (mut low, mut high) = (0, self.thresholds.len());
        while low < high {
            let middle = low.midpoint(high);
            if test(&self.thresholds[middle])? {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        Ok(low)
    }
}

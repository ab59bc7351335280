//! The ways to count eigenvalues, and the order in which they are tried.

use super::count::Count;
use super::factor::{DOUBLE_GAPS, Factor};
use crate::algebra::real::{Real, STAGES};
use crate::budget::{Budget, Spent};
use crate::prove::plain::QUICK;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rung {
    /// A rounded factorisation, at this gap.
    Gap(u64),
    /// Exact elimination in a field, as far as the pivots are not negative.
    Field,
    /// The multiplicity of t, from a rank.
    Rank,
}

impl Factor<'_> {
    /// The rungs in the order of their cost.
    pub fn rungs(&self, t: &Real) -> impl Iterator<Item = Rung> + use<> {
        // A small entry moves an eigenvalue by about its square.
        let matrix = self.rounded.matrix;
        let shortest = (0..matrix.size())
            .map(|edge| matrix.bits(edge))
            .min()
            .unwrap_or(0);
        let first = 64 + 2 * self.length.saturating_sub(shortest);
        let (first, last) = match self.separation(t) {
            Some(last) => (first, last),
            None => (64, u64::from(STAGES[STAGES.len() - 1])),
        };
        let longer = move |&gap: &u64| (gap < last).then(|| last.min(2 * gap));
        let mut fixed = std::iter::successors(Some(first.min(last).max(64)), longer).map(Rung::Gap);
        // Where a fixed-point factorisation is cheap, it spares near misses the exact rungs.
        let early = (self.steps(first) <= 10 * QUICK)
            .then(|| fixed.next())
            .flatten();
        let doubles = DOUBLE_GAPS.map(Rung::Gap).into_iter();
        doubles
            .chain(early)
            .chain([Rung::Field, Rung::Rank])
            .chain(fixed)
    }

    /// At this gap, an eigenvalue that is not counted above or below t equals it: it is within 4ε.
    fn separation(&self, t: &Real) -> Option<u64> {
        let matrix = self.rounded.matrix;
        let reach = self.length + u64::from(matrix.max_degree().max(1).ilog2()) + 1;
        let t = t.times(&matrix.denominator().clone().into());
        Some(
            t.separation(matrix.order() as u64, reach)?
                .saturating_add(self.length + 3),
        )
    }

    /// Whether this rung, on both sides of t, costs more than dense exact arithmetic at `price`.
    pub fn is_dearer(&self, rung: Rung, price: u64) -> bool {
        let steps = match rung {
            Rung::Gap(gap) => self.steps(gap).saturating_mul(2),
            // Even on a small matrix, its fractions take about this long.
            Rung::Field => 10 * QUICK,
            Rung::Rank => 20_000 * self.rounded.order() as u64,
        };
        price < steps
    }

    /// Looks for eigenvalues above t, and may stop once it has `enough`.
    pub fn count_above(
        &self,
        count: &mut Count,
        rung: Rung,
        enough: usize,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        match rung {
            Rung::Gap(gap) => {
                count.above = count
                    .above
                    .max(self.above(count.side, count.t, gap, enough, budget)?)
            }
            Rung::Field => self.eliminate_exactly(count, budget),
            Rung::Rank => {}
        }
        Ok(())
    }

    /// Looks for eigenvalues at and below t, after [`Self::count_above`] on the same rung.
    pub fn count_rest(
        &self,
        count: &mut Count,
        rung: Rung,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let n = self.rounded.order();
        match rung {
            _ if count.is_complete(n) => {}
            Rung::Gap(gap) => {
                count.below =
                    count
                        .below
                        .max(self.above(-count.side, &count.t.negated(), gap, n, budget)?);
                if !count.is_complete(n)
                    && gap >= 64
                    && self.separation(count.t).is_some_and(|last| gap >= last)
                {
                    count.at = Some(n - count.above - count.below);
                }
            }
            Rung::Rank if count.at.is_none() => count.at = self.multiplicity(count, budget),
            Rung::Rank | Rung::Field => {}
        }
        Ok(())
    }
}

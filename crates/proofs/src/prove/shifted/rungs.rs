//! The ways to count eigenvalues, and the order in which they are tried.

use super::count::Count;
use super::deflation::Deflation;
use super::factor::{DOUBLE_GAPS, Factor};
use crate::algebra::real::{Real, STAGES};
use crate::budget::{Budget, Spent};
use crate::prove::plain::QUICK;
use crate::prove::routes;
use crate::route::Outcome::Taken;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rung {
    /// A factorisation in doubles, at this gap.
    Doubles(u64),
    /// A factorisation in fixed point, at this gap.
    Fixed(u64),
    /// The Schur complement on a few vertices, at this gap.
    Refined(u64),
    /// The cheaper of the last two. If `early`, only where it costs less than exact work would.
    Long { gap: u64, early: bool },
    /// Exact elimination in a field, as far as the pivots are not negative.
    Field,
    /// The multiplicity of t, from a rank.
    Rank,
}

impl Factor<'_> {
    /// The gaps beyond doubles. For an algebraic t they end at its separation.
    fn gaps(&self, t: &Real) -> Vec<u64> {
        // A small entry moves an eigenvalue by about its square.
        let matrix = self.rounded.matrix;
        let shortest = (0..matrix.size()).map(|edge| matrix.bits(edge)).min();
        // Up to a few words, numbers cost about the same at any length.
        let least = if self.steps(64) <= 10 * QUICK {
            64
        } else {
            192
        };
        let first = least + 2 * self.length.saturating_sub(shortest.unwrap_or(0));
        let (first, last) = match self.separation(t) {
            Some(last) => (first, last),
            None => (64, u64::from(STAGES[STAGES.len() - 1])),
        };
        // The last stride is the dear one, so it is not taken twice over.
        let longer = |&gap: &u64| (gap < last).then(|| if gap > last / 4 { last } else { 2 * gap });
        std::iter::successors(Some(first.min(last).max(64)), longer).collect()
    }

    /// The rungs in the order of their cost.
    pub fn rungs(&self, t: &Real) -> Vec<Rung> {
        let gaps = self.gaps(t);
        let long = |early| gaps.iter().map(move |&gap| Rung::Long { gap, early });
        let mut rungs = Vec::from_iter(DOUBLE_GAPS.map(Rung::Doubles));
        // Refinement takes two factorisations, where the gaps in doubles take up to eight.
        let is_first = routes::REFINED_FIRST.is_taken(self.cholesky.steps() > 10 * QUICK);
        let place = if is_first { 0 } else { rungs.len() };
        rungs.splice(place..place, long(true));
        rungs.extend([Rung::Field, Rung::Rank]);
        rungs.extend(long(false));
        // Refinement may fall short of its gap, and a factorisation never does.
        rungs.push(Rung::Fixed(gaps[gaps.len() - 1]));
        rungs
    }

    /// At this gap, an eigenvalue that is not counted above or below t equals it: it is within 4ε.
    fn separation(&self, t: &Real) -> Option<u64> {
        let matrix = self.rounded.matrix;
        let t = t.times(&matrix.denominator().clone().into());
        Some(t.separation(matrix)?.saturating_add(self.length + 3))
    }

    /// The cheaper way to a gap beyond doubles, and its steps.
    fn way_to(&self, count: &Count, gap: u64) -> (Rung, u64) {
        let fixed = self.steps(gap).saturating_mul(2);
        let refined = count
            .deflation
            .as_ref()
            .and_then(|own| own.steps(self, gap));
        match refined.filter(|&steps| routes::REFINED.is_chosen(steps < fixed)) {
            Some(steps) => (Rung::Refined(gap), steps),
            None => (Rung::Fixed(gap), fixed),
        }
    }

    /// What a rung comes to for this count, and its steps on both sides of t. `None` passes it over.
    pub fn settle(
        &self,
        count: &mut Count,
        rung: Rung,
        budget: &mut Budget,
    ) -> Result<Option<(Rung, u64)>, Spent> {
        let n = self.rounded.order();
        if matches!(rung, Rung::Long { .. }) && std::mem::take(&mut count.may_deflate) {
            budget.pay(self.cholesky.steps())?;
            count.deflation = Deflation::new(self, count.side, count.t);
            let below = count.deflation.as_ref().map_or(0, Deflation::below);
            count.below = count.below.max(below);
        }
        Ok(match rung {
            _ if count.is_complete(n) => None,
            Rung::Doubles(gap) => routes::GAPS_IN_DOUBLES
                .is_chosen(count.reached == 0)
                .then(|| (rung, self.steps(gap).saturating_mul(2))),
            Rung::Long { gap, .. } if gap <= count.reached => None,
            Rung::Long { gap, early } => Some(self.way_to(count, gap)).filter(|&(_, steps)| {
                // A cheap first gap spares near misses the exact rungs.
                let is_cheap = count.reached == 0 && steps <= 20 * QUICK;
                let exact = self
                    .cholesky
                    .steps()
                    .saturating_mul(4 * count.degree().pow(2));
                !early || routes::EARLY_GAP.is_taken(is_cheap || steps <= exact)
            }),
            Rung::Fixed(gap) | Rung::Refined(gap) => {
                (gap > count.factored).then(|| (rung, self.steps(gap).saturating_mul(2)))
            }
            // Even on a small matrix, its fractions take about this long.
            Rung::Field => Some((rung, 10 * QUICK)),
            Rung::Rank => (count.at.is_none() && routes::MULTIPLICITY.is_chosen(true))
                .then_some((rung, 20_000 * n as u64)),
        })
    }

    /// Looks for eigenvalues above t on a settled rung, and may stop once it has `enough`.
    pub fn count_above(
        &self,
        count: &mut Count,
        (rung, steps): (Rung, u64),
        enough: usize,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        match rung {
            Rung::Doubles(gap) | Rung::Fixed(gap) => {
                let above = self.above(count.side, count.t, gap, enough, budget)?;
                count.above = count.above.max(above);
            }
            Rung::Refined(gap) => {
                budget.pay(steps)?;
                let deflation = count.deflation.as_mut().expect("it was priced");
                let parted = deflation.refine(self, count.t, gap, budget)?;
                count.above = count.above.max(parted.above);
                count.below = count.below.max(parted.below);
                self.separate(count, parted.gap);
            }
            Rung::Field => self.eliminate_exactly(count, budget),
            Rung::Rank | Rung::Long { .. } => {}
        }
        self.note(count, rung, count.above >= enough);
        Ok(())
    }

    /// Looks for eigenvalues at and below t, after [`Self::count_above`] found fewer than enough.
    pub fn count_rest(
        &self,
        count: &mut Count,
        rung: Rung,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let n = self.rounded.order();
        match rung {
            _ if count.is_complete(n) => {}
            Rung::Doubles(gap) | Rung::Fixed(gap) => {
                let below = self.above(-count.side, &count.t.negated(), gap, n, budget)?;
                count.below = count.below.max(below);
                if rung == Rung::Fixed(gap) {
                    count.factored = gap;
                    self.separate(count, gap);
                }
            }
            Rung::Rank => {
                // A rank whose kernel does not lift can cost more than going on to the separation.
                let rest = self
                    .separation(count.t)
                    .map_or(0, |gap| self.way_to(count, gap).1);
                let steps = rest.max(100 * QUICK).min(budget.0 / 4 * 3);
                count.at = budget.lend(steps, |budget| self.multiplicity(count, budget));
            }
            Rung::Field | Rung::Refined(_) | Rung::Long { .. } => {}
        }
        if let Rung::Fixed(gap) | Rung::Refined(gap) = rung {
            count.reached = gap;
        }
        self.note(count, rung, count.is_complete(n));
        Ok(())
    }

    /// Takes in that every eigenvalue is counted, except perhaps those within this gap of t.
    fn separate(&self, count: &mut Count, gap: u64) {
        let n = self.rounded.order();
        if !count.is_complete(n) && self.separation(count.t).is_some_and(|last| gap >= last) {
            count.at = Some(n - count.above - count.below);
            routes::SEPARATION.note(Taken, true);
        }
    }

    /// Notes the rung that `decided`.
    fn note(&self, count: &Count, rung: Rung, decided: bool) {
        debug_assert!(count.above + count.at.unwrap_or(0) + count.below <= self.rounded.order());
        let route = match rung {
            Rung::Doubles(_) => routes::GAPS_IN_DOUBLES,
            Rung::Fixed(_) | Rung::Long { .. } => routes::FIXED_POINT,
            Rung::Refined(_) => routes::REFINED,
            Rung::Field => routes::FIELD,
            Rung::Rank => routes::MULTIPLICITY,
        };
        route.note(Taken, decided || rung == Rung::Rank && count.at.is_some());
    }
}

//! The extreme eigenvalue of one signed matrix, as a bound that can be typed.

use crate::algebra::real::Real;
use crate::budget::{Budget, SMALL_STEPS, Spent};
use crate::graph::{Matrix, Part};
use crate::prove::{self, Bound, Criterion, Enclosure, Sides, Threshold};
use crate::solve::effort::Effort;

/// For a value between `ends`. It is an extra, and gets a small share of the budget.
pub fn value(signed: &Matrix, sides: Sides, ends: &Enclosure, effort: &Effort) -> Option<Bound> {
    let budget = &mut Budget((effort.budget().0 / 40).max(4 * SMALL_STEPS));
    let value =
        surd(signed, sides, ends, budget).or_else(|| largest(signed, sides, budget).ok())?;
    Bound::exactly(&value)
}

/// The square root of a rational is found without any polynomial, and so at any size.
fn surd(signed: &Matrix, sides: Sides, ends: &Enclosure, budget: &mut Budget) -> Option<Real> {
    let unit = signed.denominator();
    let [low, high] = [&ends.low, &ends.high].map(|end| (end * unit).pow(2));
    let square = Some(high.floor()).filter(|square| *square == low.ceil())?;
    let t = Real::surd((1.into(), unit.clone()).into(), square.to_integer());
    let mut holds = |bound| prove::holds(signed, &Criterion::Within(bound), budget).ok();
    let is_equal =
        holds(Threshold::at_most(t.clone(), sides))? && !holds(Threshold::below(t.clone(), sides))?;
    is_equal.then_some(t)
}

/// From the characteristic polynomial of each component.
pub fn largest(signed: &Matrix, sides: Sides, budget: &mut Budget) -> Result<Real, Spent> {
    let mut largest: Option<Real> = None;
    for (part, _) in Part::distinct(signed) {
        let own = prove::value(&part, sides, budget)?;
        largest = match largest {
            Some(other) if other.compare(&own, budget)?.is_ge() => Some(other),
            _ => Some(own),
        };
    }
    largest.ok_or(Spent)
}

//! Counts the eigenvalues of one signed matrix on each side of a threshold t, ties included.
//!
//! **Away from t.** A rounded LDLᵀ of (t + ε)I − A is the exact one of a matrix within some e of it.
//! If e ≤ ε, each negative pivot stands for an eigenvalue above t (Sylvester and Weyl). The same for −A
//! and −t counts those below. The factorisation runs in doubles and then in ever longer fixed-point
//! numbers, with e measured from its own rows, until every eigenvalue is accounted for.
//!
//! **Near t.** Where few eigenvalues are near t or above it, `deflation` reaches the same precisions
//! from two factorisations in doubles.
//!
//! **At t.** A thin matrix is eliminated exactly in a field that holds t, so trees and paths take
//! linear time. Otherwise the multiplicity of a radical t is read off a rank. And any algebraic t equals
//! every eigenvalue that is nearer to it than two different such numbers can be.

mod count;
mod deflation;
mod exact;
mod factor;
mod rungs;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use self::count::Count;
pub use self::factor::Factor;
use self::rungs::Rung;
use super::plain::{self, QUICK};
use super::routes;
use super::sides::Sides;
use super::threshold::Threshold;
use crate::algebra::bareiss::Inertia;
use crate::algebra::characteristic::{self, characteristic};
use crate::algebra::real::Real;
use crate::budget::{Budget, Spent};
use crate::graph::{Diagonal, Forest, Matrix};

/// The verdict on one signed matrix.
pub fn within(signed: &Matrix, threshold: &Threshold, budget: &mut Budget) -> Result<bool, Spent> {
    if threshold.holds_by_balance(signed) {
        return Ok(true);
    }
    let Threshold { t, sides, .. } = threshold;
    let order = by_tops(signed, *sides, t, budget);
    Ok(threshold.admits(order.map_or_else(|| compare(signed, *sides, t, budget), Ok)?))
}

/// The value of a connected matrix with at most one cycle, against a t that is known only roughly but
/// as the largest eigenvalue of others like it.
///
/// The largest eigenvalue of σA is at most that of its positive version, with the same diagonal, and
/// equals it just if σA is balanced (Perron and Frobenius).
fn by_tops(signed: &Matrix, sides: Sides, t: &Real, budget: &mut Budget) -> Option<Ordering> {
    if t.is_algebraic() || signed.size() > signed.order() + signed.loops() {
        return None;
    }
    let forest = Some(Forest::new(signed)).filter(|forest| forest.components.len() == 1)?;
    let (mut value, mut known) = (Ordering::Less, None);
    for &side in sides.signs() {
        let own = if side < 0.0 {
            &signed.negated()
        } else {
            signed
        };
        let top = match known.filter(|_| signed.loops() == 0) {
            Some(top) => top,
            None => t.top_against(&own.made_positive(false), budget)?.ok()?,
        };
        known = Some(top);
        if forest.is_balanced_with(signed, side, Diagonal::Fixed) {
            value = value.max(top);
        } else if top.is_gt() {
            return None;
        }
    }
    Some(value)
}

/// The value on `sides` against `t`.
pub fn compare(
    signed: &Matrix,
    sides: Sides,
    t: &Real,
    budget: &mut Budget,
) -> Result<Ordering, Spent> {
    let price = plain::steps_to_compare(signed, sides, t);
    if routes::PLAIN.is_taken(price <= QUICK) {
        budget.pay(price)?;
        return plain::compare(signed, sides, t, budget);
    }
    let factor = Factor::new(signed, sides, budget)?;
    let mut open: Vec<Count> = factor
        .rounded
        .sides
        .signs()
        .iter()
        .map(|&side| Count::new(side, t, true))
        .collect();
    let mut value = Ordering::Less;
    for rung in factor.rungs(t) {
        // One side that exceeds t decides, so that is looked for first.
        let mut begun = Vec::new();
        for count in &mut open {
            let Some(way) = factor.settle(count, rung, budget)? else {
                continue;
            };
            if routes::PLAIN_AFTER_ALL.is_taken(price < way.1) {
                budget.pay(price)?;
                return plain::compare(signed, sides, t, budget);
            }
            factor.count_above(count, way, 1, budget)?;
            if count.above > 0 {
                return Ok(Ordering::Greater);
            }
            begun.push((count, way.0));
        }
        for (count, rung) in begun {
            factor.count_rest(count, rung, budget)?;
        }
        for done in open.extract_if(.., |count| count.is_complete(signed.order())) {
            if done.below < signed.order() {
                value = Ordering::Equal;
            }
        }
        if open.is_empty() {
            return Ok(value);
        }
    }
    Err(Spent)
}

/// How many eigenvalues lie above, at and below `t`.
pub fn inertia_at(signed: &Matrix, t: &Real, budget: &mut Budget) -> Result<Inertia, Spent> {
    let (n, price) = (signed.order(), plain::steps(signed, t));
    if !routes::PLAIN.is_taken(price <= QUICK) {
        let (factor, mut count) = (
            Factor::new(signed, Sides::Upper, budget)?,
            Count::new(1.0, t, false),
        );
        // At zero, a kernel is common and cheap to find.
        let order = t
            .is_zero()
            .then_some(Rung::Rank)
            .into_iter()
            .chain(factor.rungs(t));
        for rung in order.filter(|&rung| rung != Rung::Field) {
            let Some(way) = factor.settle(&mut count, rung, budget)? else {
                continue;
            };
            if routes::PLAIN_AFTER_ALL.is_taken(price < way.1) {
                break;
            }
            factor.count_above(&mut count, way, n, budget)?;
            factor.count_rest(&mut count, way.0, budget)?;
            if count.is_complete(n) {
                let (positive, negative) = (count.above, count.below);
                return Ok(Inertia {
                    positive,
                    zero: n - positive - negative,
                    negative,
                });
            }
        }
    }
    if price == u64::MAX {
        return Err(Spent);
    }
    budget.pay(price)?;
    plain::inertia_at(signed, t, budget)
}

/// The value on `sides` of a matrix that has a row, as an exact number.
pub fn value(signed: &Matrix, sides: Sides, budget: &mut Budget) -> Result<Real, Spent> {
    budget.pay(characteristic::steps(signed))?;
    let polynomial = characteristic(signed);
    let mut largest: Option<Real> = None;
    for &side in sides.signs() {
        let root = Real::largest_root(&polynomial.stretched(&BigInt::from(side as i8)), budget)?;
        largest = Some(match largest {
            Some(other) if other.compare(&root, budget)?.is_ge() => other,
            _ => root,
        });
    }
    let unit = BigRational::new_raw(BigInt::one(), signed.denominator().clone());
    Ok(largest.expect("there is a side").times(&unit))
}

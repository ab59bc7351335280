//! Counts the eigenvalues of one signed matrix on each side of a threshold t, ties included.
//!
//! **Away from t.** A rounded LDLᵀ of (t + ε)I − A is the exact one of a matrix within some e of it.
//! If e ≤ ε, each negative pivot stands for an eigenvalue above t (Sylvester and Weyl). The same for −A
//! and −t counts those below. The factorisation runs in doubles and then in ever longer fixed-point
//! numbers, with e measured from its own rows, until every eigenvalue is accounted for.
//!
//! **At t.** A thin matrix is eliminated exactly in a field that holds t, so trees and paths take
//! linear time. Otherwise the multiplicity of t = a·√q is read off a rank. Any other algebraic t equals
//! every eigenvalue that is nearer to it than two different such numbers can be.

mod count;
mod exact;
mod factor;
mod rungs;

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use self::count::Count;
use self::factor::Factor;
use self::rungs::Rung;
use super::plain::{self, QUICK};
use super::sides::Sides;
use super::threshold::Threshold;
use crate::algebra::bareiss::Inertia;
use crate::algebra::characteristic::{self, characteristic};
use crate::algebra::real::Real;
use crate::budget::{Budget, Spent};
use crate::graph::Matrix;

/// The verdict on one signed matrix.
pub fn within(signed: &Matrix, threshold: &Threshold, budget: &mut Budget) -> Result<bool, Spent> {
    match threshold.by_balance(signed) {
        Some(verdict) => Ok(verdict),
        None => Ok(threshold.admits(compare(signed, threshold.sides, &threshold.t, budget)?)),
    }
}

/// The value on `sides` against `t`.
pub fn compare(
    signed: &Matrix,
    sides: Sides,
    t: &Real,
    budget: &mut Budget,
) -> Result<Ordering, Spent> {
    let price = plain::steps_to_compare(signed, sides, t);
    if price <= QUICK {
        budget.pay(price)?;
        return plain::compare(signed, sides, t, budget);
    }
    let factor = Factor::new(signed, sides, budget)?;
    let mut open: Vec<Count> = factor
        .rounded
        .sides
        .signs()
        .iter()
        .map(|&side| Count::new(side, t))
        .collect();
    let mut value = Ordering::Less;
    for rung in factor.rungs(t) {
        if factor.is_dearer(rung, price) {
            budget.pay(price)?;
            return plain::compare(signed, sides, t, budget);
        }
        // One side that exceeds t decides, so that is looked for first.
        for count in &mut open {
            factor.count_above(count, rung, 1, budget)?;
            if count.above > 0 {
                return Ok(Ordering::Greater);
            }
        }
        for count in &mut open {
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
    if price > QUICK {
        let (factor, mut count) = (
            Factor::new(signed, Sides::Upper, budget)?,
            Count::new(1.0, t),
        );
        // At zero, a kernel is common and cheap to find.
        let order = t
            .is_zero()
            .then_some(Rung::Rank)
            .into_iter()
            .chain(factor.rungs(t));
        for rung in order.filter(|&rung| rung != Rung::Field) {
            if factor.is_dearer(rung, price) {
                break;
            }
            factor.count_above(&mut count, rung, n, budget)?;
            factor.count_rest(&mut count, rung, budget)?;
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

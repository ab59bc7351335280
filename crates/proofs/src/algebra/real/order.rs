//! Compares a real number with another, and with the roots of a polynomial.

use std::cmp::Ordering;
use std::sync::PoisonError;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::value::{Real, STAGES, Unit};
use crate::algebra::bareiss::Inertia;
use crate::algebra::polynomial::Polynomial;
use crate::budget::{Budget, Spent};
use crate::graph::Matrix;

/// The most polynomials whose comparison with one number is remembered.
const MAX_REMEMBERED: usize = 1 << 14;

impl Real {
    /// A monic polynomial that has the root `self` times the denominator of the coefficient.
    fn polynomial(&self) -> Option<Polynomial> {
        let unit = match &self.unit {
            Unit::Surd(radicand) if radicand.is_one() => &Polynomial(vec![1.into(), (-1).into()]),
            Unit::Surd(radicand) => &Polynomial(vec![1.into(), 0.into(), -radicand]),
            Unit::Algebraic(algebraic) => &algebraic.root.polynomial,
            Unit::Enclosed(_) => return None,
        };
        Some(unit.stretched(self.coefficient.numer()))
    }

    /// Each eigenvalue of the numerators of `matrix` is either equal to `self` or further from it
    /// than 2 to the minus this power.
    ///
    /// Let s = D·`self` be a root of the monic p of degree d, and λ an eigenvalue of D·A. Then s − λ is
    /// an algebraic integer, so the product of its conjugates s' − λ' is 0 or at least 1. Over all roots
    /// and eigenvalues, Π max(1, |s' − λ'|) ≤ Π (|s'| + r)ⁿ, where r² ≥ 1 + mean λ'², by the inequality of
    /// the means. And Π (|s'| + r) ≤ 2^d·Π max(|s'|, r) ≤ 2^d·‖p(r·x)‖₂ (Landau).
    pub fn separation(&self, matrix: &Matrix) -> Option<u64> {
        let (own, denominator) = (self.polynomial()?, self.coefficient.denom());
        let square = |edge| matrix.numerator(edge).pow(2) << u8::from(!matrix.is_loop(edge));
        let (n, squares) = (matrix.order() as u64, (0..matrix.size()).map(square));
        let r_squared = squares.sum::<BigInt>() * denominator * denominator / n.max(1) + 2;
        let norm_squared = own
            .0
            .iter()
            .fold(BigInt::ZERO, |sum, c| sum * &r_squared + c * c);
        let each = 2 * own.degree() as u64 + norm_squared.bits();
        Some((n.saturating_mul(each) / 2).saturating_add(denominator.bits() + 1))
    }

    /// How many roots of a monic polynomial with real roots lie above, at and below this number.
    pub fn locate(&self, polynomial: &Polynomial, budget: &mut Budget) -> Result<Inertia, Spent> {
        let Unit::Algebraic(algebraic) = &self.unit else {
            return self.locate_afresh(polynomial, budget);
        };
        let memory = || {
            algebraic
                .located
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let key = (polynomial.clone(), self.coefficient.clone());
        if let Some(&(inertia, steps)) = memory().get(&key) {
            return budget.pay(steps).map(|()| inertia);
        }
        // Work that runs out is not charged, just as a remembered result that cannot be paid is not.
        let mut trial = Budget(budget.0);
        let inertia = self.locate_afresh(polynomial, &mut trial)?;
        let steps = std::mem::replace(&mut budget.0, trial.0) - trial.0;
        let mut memory = memory();
        if memory.len() < MAX_REMEMBERED {
            memory.insert(key, (inertia, steps));
        }
        Ok(inertia)
    }

    fn locate_afresh(
        &self,
        polynomial: &Polynomial,
        budget: &mut Budget,
    ) -> Result<Inertia, Spent> {
        let mut multiplicity = None;
        for bits in self.precisions() {
            let shift = (bits - self.exponent()).max(0);
            let [low, high] = self.ends(&BigInt::one(), shift);
            let positive = polynomial.roots_above(&high, shift as u64, budget)?;
            let zero = polynomial.roots_above(&(low - 1), shift as u64, budget)? - positive;
            if zero > 0 && multiplicity.is_none() {
                multiplicity = Some(self.multiplicity_in(polynomial, budget)?);
            }
            if zero == multiplicity.unwrap_or(0) {
                return Ok(Inertia {
                    positive,
                    zero,
                    negative: polynomial.degree() - positive - zero,
                });
            }
        }
        Err(Spent)
    }

    /// Ever more significant bits, as far as the number is known.
    fn precisions(&self) -> impl Iterator<Item = i64> + use<> {
        let count = if self.is_algebraic() {
            32
        } else {
            STAGES.len()
        };
        (0..count).map(|round| 32 << round)
    }

    /// How often this is proved to be a root of a monic polynomial.
    fn multiplicity_in(
        &self,
        polynomial: &Polynomial,
        budget: &mut Budget,
    ) -> Result<usize, Spent> {
        let Some(mut common) = self.polynomial() else {
            return Ok(0);
        };
        let (mut rest, mut count) = (polynomial.stretched(self.coefficient.denom()), 0);
        loop {
            common = common.gcd(&rest, budget)?;
            let is_root = match &self.unit {
                Unit::Algebraic(algebraic) => {
                    algebraic.root.belongs_to(&common, self.coefficient.numer())
                }
                _ => common.degree() > 0,
            };
            if !is_root {
                return Ok(count);
            }
            (rest, count) = (
                rest.over(&common).expect("a common divisor divides"),
                count + 1,
            );
        }
    }

    /// This number against `other`, whose conjugates must all be real.
    pub fn compare(&self, other: &Self, budget: &mut Budget) -> Result<Ordering, Spent> {
        if let (Some(a), Some(b)) = (self.as_surd(), other.as_surd()) {
            // x·|x| is rational, and increases with x.
            let side = |(a, q): (&BigRational, &BigInt), b: &BigRational| {
                let x = a.numer() * b.denom();
                x.abs() * x * q
            };
            return Ok(side(a, b.0).cmp(&side(b, a.0)));
        }
        // The larger sets the scale, so that a tiny number asks no narrow interval of the other.
        let sizes = [self, other].map(|x| (!x.is_zero()).then(|| x.exponent()));
        let exponent = sizes.into_iter().flatten().max().unwrap_or(0);
        for bits in self.precisions().take(STAGES.len()) {
            let shift = bits - exponent;
            let [own, others] = [self, other].map(|x| x.ends(&BigInt::one(), shift));
            if own[1] < others[0] || others[1] < own[0] {
                return Ok(own[0].cmp(&others[0]));
            }
        }
        let polynomial = other.polynomial().ok_or(Spent)?;
        let scale = BigRational::from(other.coefficient.denom().clone());
        let mut place = |x: &Self| {
            let roots = x.times(&scale).locate(&polynomial, budget)?;
            Ok(2 * roots.negative + roots.zero)
        };
        Ok(place(self)?.cmp(&place(other)?))
    }
}

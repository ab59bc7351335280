//! One real root of a monic square-free polynomial, held in an interval that narrows on demand.

use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::polynomial::Polynomial;
use crate::budget::{Budget, Spent};
use crate::integer::shifted;

/// The numbers from `low / 2^shift` up to, and without, `high / 2^shift`.
#[derive(Debug, Clone, PartialEq)]
struct Interval {
    low: BigInt,
    high: BigInt,
    shift: u64,
}

impl Interval {
    fn middle(&self) -> BigInt {
        &self.low + &self.high
    }

    fn halve(&mut self, upper: bool) {
        let (middle, low, high) = (self.middle(), &self.low << 1, &self.high << 1);
        (self.low, self.high) = if upper { (middle, high) } else { (low, middle) };
        self.shift += 1;
    }
}

#[derive(Debug)]
pub struct Root {
    pub polynomial: Polynomial,
    /// It holds no other root, not even at its ends.
    isolating: Interval,
    /// Whether the polynomial is negative below the root.
    rising: bool,
    narrowest: Mutex<Interval>,
}

/// Bisection is deterministic, so one root of one polynomial always gets the same interval.
impl PartialEq for Root {
    fn eq(&self, other: &Self) -> bool {
        self.polynomial == other.polynomial && self.isolating == other.isolating
    }
}

/// What bisection finds.
pub enum Isolated {
    Integer(BigInt),
    Root(Root),
}

impl Root {
    /// Bisects for a root. `against` compares the root with `numerator / 2^shift`.
    ///
    /// This ends if the polynomial is irreducible, or if all its roots are real.
    pub fn isolate(
        polynomial: Polynomial,
        mut against: impl FnMut(&Polynomial, &BigInt, u64, &mut Budget) -> Result<Ordering, Spent>,
        budget: &mut Budget,
    ) -> Result<Isolated, Spent> {
        let high = BigInt::one() << polynomial.root_bits();
        let mut interval = Interval {
            low: -&high,
            high,
            shift: 0,
        };
        let mut changes = [polynomial.degree(), 0];
        loop {
            let (middle, shift) = (interval.middle(), interval.shift + 1);
            let side = against(&polynomial, &middle, shift, budget)?;
            if side.is_eq() {
                return Ok(Isolated::Integer(middle >> shift));
            }
            changes[usize::from(side.is_lt())] = polynomial.roots_above(&middle, shift, budget)?;
            interval.halve(side.is_gt());
            let below = polynomial.value(&interval.low, shift);
            if changes[0] == changes[1] + 1 && !below.is_zero() {
                let root = Self {
                    rising: below.is_negative(),
                    narrowest: Mutex::new(interval.clone()),
                    isolating: interval,
                    polynomial,
                };
                let floor = root.floor(0);
                let is_integer = root.polynomial.value(&floor, 0).is_zero()
                    && &floor << shift > root.isolating.low;
                return Ok(if is_integer {
                    Isolated::Integer(floor)
                } else {
                    Isolated::Root(root)
                });
            }
        }
    }

    /// Whether `factor` times the root is a root of `divisor`, which must divide the polynomial
    /// stretched by `factor`.
    pub fn belongs_to(&self, divisor: &Polynomial, factor: &BigInt) -> bool {
        let Interval { low, high, shift } = &self.isolating;
        let [below, above] = [low, high].map(|end| divisor.value(&(end * factor), *shift).sign());
        below != above
    }

    /// The root times 2 to the power `places`, rounded down.
    ///
    /// The secant proposes an ever smaller part of the interval, and signs confirm it (Abbott's
    /// quadratic interval refinement). The result does not depend on what was asked before.
    pub fn floor(&self, places: i64) -> BigInt {
        let mut interval = self
            .narrowest
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let is_passed = |point: &BigInt, shift: u64| {
            let value = self.polynomial.value(point, shift);
            value.is_zero() || value.is_negative() == self.rising
        };
        let mut gain = 2;
        loop {
            let Interval { low, high, shift } = &*interval;
            let missing = places - *shift as i64;
            let floor = shifted(low, missing);
            if missing <= 0 && floor == shifted(&(high - 1), missing) {
                return floor;
            }
            let width = high - low;
            gain = gain.min((missing + width.bits() as i64).max(0) as u64 + 8);
            let [below, above] = [low, high].map(|end| self.polynomial.value(end, *shift));
            let low = (low << gain) + (&below << gain) / (below - above) * &width;
            let part = Interval {
                high: &low + width,
                low,
                shift: shift + gain,
            };
            if is_passed(&part.low, part.shift) && !is_passed(&part.high, part.shift) {
                (*interval, gain) = (part, 2 * gain);
            } else {
                let upper = is_passed(&interval.middle(), shift + 1);
                interval.halve(upper);
                gain = gain.div_ceil(2);
            }
        }
    }
}

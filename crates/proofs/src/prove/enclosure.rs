//! Short decimals that are proved to enclose the value of one signed matrix.
//!
//! On a small matrix, bisection in doubles proves both ends. On a large one the lower end is the exact
//! Rayleigh quotient of a Lanczos vector, and the upper end is proved by a sparse factorisation;
//! where that is out of reach, it is the largest sum of a row.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use rand_chacha::ChaCha8Rng;

use super::criterion::Criterion;
use super::gauge::Gauge;
use super::magnitudes::ceiling;
use super::rounded::Rounded;
use super::sides::Sides;
use super::threshold::Threshold;
use super::{ladder, shifted};
use crate::algebra::decimal::{leading_place, tens};
use crate::algebra::lanczos::ritz;
use crate::budget::{Budget, SMALL_STEPS};
use crate::graph::{Diagonal, Matrix};

/// Up to this order an enclosure takes a millisecond or so, and is found whatever the budget.
const SMALL_ORDER: usize = 64;

/// The significant digits that are aimed for.
const SMALL_DIGITS: i64 = 10;
const LARGE_DIGITS: i64 = 8;

/// Two decimals with a real number between them, ends included. They are equal only if it is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Enclosure {
    /// At most the number.
    pub low: BigRational,
    /// At least the number.
    pub high: BigRational,
}

impl Enclosure {
    /// Encloses the larger of the two numbers.
    #[doc(hidden)]
    pub fn max(self, other: Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.max(other.high),
        }
    }

    #[doc(hidden)]
    pub fn negated(self) -> Self {
        Self {
            low: -self.high,
            high: -self.low,
        }
    }
}

/// Encloses the value of a non-empty matrix as it is signed.
pub fn enclose(
    signed: &Matrix,
    sides: Sides,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Enclosure {
    let rounded = &Rounded::new(signed, sides);
    match (signed.order() <= SMALL_ORDER)
        .then(|| Gauge::new(rounded))
        .flatten()
    {
        Some(gauge) => {
            budget.lend_at_least(SMALL_STEPS, |budget| enclose_small(rounded, &gauge, budget))
        }
        None => enclose_large(rounded, rng, budget),
    }
}

fn enclose_small(rounded: &Rounded, gauge: &Gauge, budget: &mut Budget) -> Enclosure {
    let [low, high] = gauge
        .enclose(&vec![false; rounded.matrix.size()])
        .map(|end| rounded.to_exact(end));
    let width = (&high - &low).max(rounded.to_exact(1e-13));
    let unit = power_of_ten(&low.abs().max(high.abs()), SMALL_DIGITS).max(power_of_ten(&width, 0));
    // The ends are closer than one unit, so at most one multiple of it lies between them.
    let (low, high) = ((low / &unit).floor() * &unit, (high / &unit).ceil() * &unit);
    let middle = &low + &unit;
    let against = || {
        shifted::compare(
            rounded.matrix,
            rounded.sides,
            &middle.clone().into(),
            budget,
        )
    };
    let (low, high) = match (middle < high).then(against) {
        Some(Ok(Ordering::Equal)) => (middle.clone(), middle),
        Some(Ok(Ordering::Less)) => (low, middle),
        Some(Ok(Ordering::Greater)) => (middle, high),
        Some(Err(_)) | None => (low, high),
    };
    Enclosure { low, high }
}

fn enclose_large(rounded: &Rounded, rng: &mut ChaCha8Rng, budget: &mut Budget) -> Enclosure {
    let (matrix, sides, reach) = (rounded.matrix, rounded.sides, rounded.reach());
    let ritz = budget.lend(budget.0 / 8, |budget| {
        ritz::extreme(
            &rounded.adjacency,
            &rounded.weights,
            sides.signs(),
            1e-10,
            rng,
            budget,
        )
    });
    let low = match rayleigh_quotient(matrix, &ritz.vector) {
        Some(quotient) if ritz.side > 0.0 => quotient,
        Some(quotient) => -quotient,
        None => -rounded.to_exact(reach + 1.0),
    };
    let ceiling = ceiling(matrix, sides, Diagonal::Fixed);
    let unit = power_of_ten(&rounded.to_exact(reach), LARGE_DIGITS);
    let round_up = |x: &BigRational| (x / &unit).ceil() * &unit;
    // Far enough above the value that the factorisation decides in doubles.
    let margin = 4.0 * rounded.slack(reach, 0.0).max(1e-9 * reach);
    let gaps = (0..4).map(|power| rounded.to_exact(margin * f64::from(1 << (6 * power))));
    let proved = |high: &BigRational| {
        let criterion = Criterion::Within(Threshold::at_most(high.clone().into(), sides));
        ladder::holds(matrix, &criterion, budget) == Ok(true)
    };
    let high = gaps
        .map(|gap| round_up(&(&low + gap)))
        .take_while(|high| *high < ceiling)
        .find(proved);
    Enclosure {
        high: high.unwrap_or_else(|| round_up(&ceiling)),
        low: -round_up(&-low),
    }
}

/// xᵀAx / xᵀx, exactly, for a vector of integers near a multiple of the unit vector given.
fn rayleigh_quotient(matrix: &Matrix, vector: &[f64]) -> Option<BigRational> {
    let x: Vec<i64> = vector
        .iter()
        .map(|x| (x.clamp(-1.0, 1.0) * 2e12) as i64)
        .collect();
    let product = |u: usize, v: usize| i128::from(x[u]) * i128::from(x[v]);
    let terms = matrix.edges().enumerate();
    let form: BigInt = terms
        .map(|(edge, (u, v))| matrix.numerator(edge) * (product(u, v) << u8::from(u != v)))
        .sum();
    let square = (0..x.len()).map(|v| product(v, v)).sum::<i128>() * matrix.denominator();
    (!square.is_zero()).then(|| BigRational::new(form, square))
}

/// The place value of the last of `digits` significant digits of a positive `x`. For no digits,
/// that is the least power of ten above `x`.
fn power_of_ten(x: &BigRational, digits: i64) -> BigRational {
    tens(leading_place(x) + 1 - digits)
}

//! An algebraic number as the one root of a polynomial in an interval, and the way back.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{FromPrimitive, One, ToPrimitive, Zero};

use super::value::{Real, Unit};
use crate::algebra::decimal::ten_to;
use crate::algebra::polynomial::Polynomial;
use crate::algebra::root::Root;
use crate::budget::{Budget, Spent};
use crate::integer::content;

/// Up to this degree, every set of roots is tried as a factor.
const MAX_FACTORED: usize = 16;

impl Real {
    /// The only real root from `low` to `high` of a polynomial whose first coefficient is not zero.
    /// Or else whether there are several.
    pub fn root_between(
        coefficients: &[BigRational],
        [low, high]: [BigRational; 2],
        budget: &mut Budget,
    ) -> Result<Result<Self, bool>, Spent> {
        let monic = Vec::from_iter(coefficients.iter().map(|c| c / &coefficients[0]));
        let (polynomial, scale) = Self::integral(&monic, budget)?;
        let polynomial = polynomial.square_free(budget)?;
        let ends = [&low * &scale, &high * &scale];
        let sign = |x: &BigRational| polynomial.stretched(x.denom()).value(x.numer(), 0).sign();
        let signs = ends.each_ref().map(sign);
        let [at_low, at_high] = signs.map(|sign| sign == num_bigint::Sign::NoSign);
        let on_ends = usize::from(at_low) + usize::from(at_high && low < high);
        match (on_ends + roots_within(&polynomial, &ends, budget)?, on_ends) {
            (1, 0) => {}
            (1, _) => return Ok(Ok(if at_low { low } else { high }.into())),
            (roots, _) => return Ok(Err(roots > 1)),
        }
        let against = |p: &Polynomial, point: &BigInt, shift: u64, _: &mut Budget| {
            let x = BigRational::new_raw(point.clone(), BigInt::one() << shift);
            Ok(match p.value(point, shift).sign() {
                _ if x < ends[0] => Ordering::Greater,
                _ if x > ends[1] => Ordering::Less,
                sign if sign == signs[0] => Ordering::Greater,
                sign if sign == signs[1] => Ordering::Less,
                _ => Ordering::Equal,
            })
        };
        let isolated = Root::isolate(polynomial, against, budget)?;
        Ok(Ok(
            Self::isolated(isolated, None).times(&BigRational::new(1.into(), scale))
        ))
    }

    /// An integer polynomial, and two neighbouring multiples of 10^-`places` between which this is
    /// its only root: the polynomial, the lower multiple, and `places`. `None` for a surd.
    pub fn as_root(&self, budget: &mut Budget) -> Option<(Polynomial, BigInt, usize)> {
        let Unit::Algebraic(algebraic) = &self.unit else {
            return None;
        };
        let own = least_factor(&algebraic.root).stretched(self.coefficient.numer());
        let denominator = self.coefficient.denom();
        for places in 1..1000 {
            let unit = ten_to(places);
            let low: BigInt =
                self.ends(&unit, 64 + 4 * places as i64)[0].clone() >> (64 + 4 * places);
            let ends = [low.clone(), &low + 1]
                .map(|end| BigRational::new(end * denominator, unit.clone()));
            let is_root = |x: &BigRational| own.stretched(x.denom()).value(x.numer(), 0).is_zero();
            let above = Self::from(BigRational::new(&low + 1, unit));
            if !ends.iter().any(is_root)
                && roots_within(&own, &ends, budget).ok()? == 1
                && self.compare(&above, budget).ok()?.is_lt()
            {
                let scaled = reversed(&reversed(&own).stretched(denominator)).0;
                let common = content(scaled.iter().cloned());
                return Some((
                    Polynomial(scaled.iter().map(|c| c / &common).collect()),
                    low,
                    places,
                ));
            }
        }
        None
    }
}

fn reversed(polynomial: &Polynomial) -> Polynomial {
    Polynomial(polynomial.0.iter().rev().cloned().collect())
}

/// The real roots strictly between two numbers, counted up to 2, of a polynomial without a repeated
/// root. The interval is halved until Descartes' rule gives 0 or 1 (Vincent, Collins and Akritas).
fn roots_within(
    polynomial: &Polynomial,
    [low, high]: &[BigRational; 2],
    budget: &mut Budget,
) -> Result<usize, Spent> {
    let (mut waiting, mut roots) = (vec![(low.clone(), high.clone())], 0);
    while let Some((low, high)) = waiting.pop().filter(|(low, high)| roots < 2 && low < high) {
        let unit = crate::integer::common_multiple(low.denom(), high.denom());
        let [start, width] = [&low, &(&high - &low)].map(|x| (x * &unit).to_integer());
        let moved = polynomial.stretched(&unit).moved(&start, 0, budget)?;
        match reversed(&moved)
            .stretched(&width)
            .roots_above(&BigInt::one(), 0, budget)?
        {
            few @ ..=1 => roots += few,
            _ => {
                let middle = (&low + &high) / BigInt::from(2);
                let value = polynomial
                    .stretched(middle.denom())
                    .value(middle.numer(), 0);
                roots += usize::from(value.is_zero());
                waiting.extend([(low, middle.clone()), (middle, high)]);
            }
        }
    }
    Ok(roots)
}

/// A factor of the root's polynomial that has the root. Doubles propose the least, if the degree is
/// small and all roots are real, and exact division confirms it.
fn least_factor(root: &Root) -> Polynomial {
    let whole = &root.polynomial;
    if whole.degree() > MAX_FACTORED || whole.root_bits() > 40 {
        return whole.clone();
    }
    let doubles = Vec::from_iter(whole.0.iter().map(|c| c.to_f64().unwrap_or(f64::NAN)));
    let roots = real_roots(&doubles, (1u64 << whole.root_bits()) as f64);
    let (mut least, mut sums) = (whole.clone(), vec![0.0]);
    for root in &roots {
        sums.extend(sums.clone().iter().map(|sum| sum + root));
    }
    for (set, sum) in sums.into_iter().enumerate().skip(1) {
        if set.count_ones() as usize >= least.degree() || (sum - sum.round()).abs() > 1e-5 {
            continue;
        }
        let mut factor = vec![1.0];
        for root in crate::integer::ones(set as u64).map(|at| roots[at]) {
            factor.push(0.0);
            (1..factor.len())
                .rev()
                .for_each(|k| factor[k] -= root * factor[k - 1]);
        }
        let near = |c: &f64| BigInt::from_f64(c.round()).filter(|_| (c - c.round()).abs() < 0.01);
        if let Some(factor) = factor
            .iter()
            .map(near)
            .collect::<Option<_>>()
            .map(Polynomial)
            && least.over(&factor).is_some()
            && root.belongs_to(&factor, &BigInt::one())
        {
            least = factor;
        }
    }
    least
}

/// By bisection between the roots of the derivative, if all are real, simple and within `reach`.
fn real_roots(p: &[f64], reach: f64) -> Vec<f64> {
    if p.len() < 2 {
        return Vec::new();
    }
    let derivative = p.iter().zip((1..p.len()).rev()).map(|(c, k)| c * k as f64);
    let turns = real_roots(&Vec::from_iter(derivative), reach);
    let is_negative = |x: f64| p.iter().fold(0.0, |sum, c| sum * x + c) < 0.0;
    let root = |ends: &[f64]| {
        let (mut low, mut high, at_low) = (ends[0], ends[1], is_negative(ends[0]));
        for _ in 0..56 {
            let middle = (low + high) / 2.0;
            *if is_negative(middle) == at_low {
                &mut low
            } else {
                &mut high
            } = middle;
        }
        low
    };
    [&[-reach], &turns[..], &[reach]]
        .concat()
        .windows(2)
        .map(root)
        .collect()
}

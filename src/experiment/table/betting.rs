//! A lower confidence bound on the mean of independent numbers that are not negative, valid whatever
//! their distribution (Waudby-Smith and Ramdas, *Estimating means of bounded random variables by
//! betting*, 2024).
//!
//! A gambler who doubts that the mean is at most m stakes a share c of her wealth on each number x,
//! which multiplies it by 1 − c + cx/m. If the mean is at most m, she expects to end with no more than
//! she began with, and so does a dozen of gamblers with different c. By Markov's inequality their
//! wealth then grows 1/r-fold with probability at most r. The bound is the greatest m at which it has.
//!
//! Wealth grows with each x and falls with m, so rounding either down keeps the guarantee. The
//! numbers are tallied on a grid: their order does not matter, and memory is bounded.

use std::collections::BTreeMap;

use crate::request::table::number::Wide;

/// The shares staked are 1, 1/2, 1/4, … The least suits some 10^7 numbers.
const STAKES: i32 = 12;
/// The grid keeps this many leading bits of a number,
const BITS: i32 = 16;
/// and takes it for 0 if it is this many powers of two below the greatest.
const OCTAVES: i64 = 64;
/// The bound is sought from this share of the greatest number.
const LEAST_BOUND: f64 = 1e-60;

#[derive(Default)]
pub struct Bets {
    /// How often each exponent and leading bits have come. Zeros are only in `count`.
    grid: BTreeMap<(i64, u32), u64>,
    count: u64,
}

impl Bets {
    pub fn add(&mut self, x: Wide) {
        self.count += 1;
        let x = x.normalized();
        if x.mantissa > 0.0 {
            let bits = libm::ldexp(x.mantissa, BITS) as u32;
            *self.grid.entry((x.exponent, bits)).or_default() += 1;
            let least = self.unit() - OCTAVES;
            while let Some(first) = self
                .grid
                .first_entry()
                .filter(|first| first.key().0 < least)
            {
                first.remove();
            }
        }
    }

    /// The exponent of the greatest number.
    fn unit(&self) -> i64 {
        self.grid.last_key_value().map_or(0, |(key, _)| key.0)
    }

    /// It exceeds the mean with probability at most `risk`.
    pub fn lower_bound(&self, risk: f64) -> Wide {
        let unit = self.unit();
        let scaled = |(&(exponent, bits), &times): (&(i64, u32), &u64)| {
            (
                libm::ldexp(bits.into(), (exponent - unit) as i32 - BITS),
                times,
            )
        };
        let mut numbers = Vec::from_iter(self.grid.iter().map(scaled));
        numbers.push((0.0, self.count - self.grid.values().sum::<u64>()));
        // Each number brings fewer than eight roundings of 2^-53 into a product of positive terms.
        let goal = f64::from(STAKES) / risk * (1.0 + 2e-15 * (self.count + 20) as f64);
        let is_refuted = |mean: f64| total_wealth(&numbers, mean) > goal;
        if !is_refuted(LEAST_BOUND) {
            return 0.0.into();
        }
        // Positive doubles are ordered as their bits are. The last 24 bits would not be printed.
        let (mut refuted, mut possible) = (LEAST_BOUND.to_bits(), 1f64.to_bits());
        while possible - refuted > 1 << 24 {
            let middle = refuted.midpoint(possible);
            if is_refuted(f64::from_bits(middle)) {
                refuted = middle;
            } else {
                possible = middle;
            }
        }
        Wide {
            mantissa: f64::from_bits(refuted),
            exponent: unit,
        }
    }
}

/// What all gamblers end with, if each began with 1.
fn total_wealth(numbers: &[(f64, u64)], mean: f64) -> f64 {
    let wealth = |halvings: i32| {
        let stake = libm::ldexp(1.0, -halvings);
        let gains = numbers
            .iter()
            .map(|&(x, times)| power(1.0 - stake + stake * x / mean, times));
        gains.fold(Wide::from(1.0), Wide::times).mantissa_at(0)
    };
    (0..STAKES).map(wealth).sum()
}

fn power(base: f64, exponent: u64) -> Wide {
    let Some(top) = exponent.checked_ilog2() else {
        return 1.0.into();
    };
    (0..top).rev().fold(base.into(), |power: Wide, bit| {
        let square = power.times(power);
        if exponent >> bit & 1 == 1 {
            square.times(base.into())
        } else {
            square
        }
    })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use statrs::distribution::{Binomial, Discrete};

    use super::*;
    use crate::testing::cases;

    fn bound(numbers: impl IntoIterator<Item = f64>, exponent: i64, risk: f64) -> Wide {
        let mut bets = Bets::default();
        for mantissa in numbers {
            bets.add(Wide { mantissa, exponent });
        }
        bets.lower_bound(risk)
    }

    #[test]
    fn the_bound_is_just_below_that_of_the_plain_formula_in_any_order_and_scale() {
        cases("betting", 20, |rng| {
            let draw = |_| f64::from(rng.random_range(0..9)) / 8.3;
            let numbers: Vec<f64> = (0..60).map(draw).collect();
            let plain = |mean: f64| {
                let wealth = |c: f64| {
                    numbers
                        .iter()
                        .map(|x| 1.0 + c / mean * (x - mean))
                        .product::<f64>()
                };
                (0..12).map(|j| wealth(0.5f64.powi(j))).sum::<f64>() / 12.0
            };
            let found = bound(numbers.iter().copied(), 0, 0.025);
            let low = found.mantissa_at(0);
            assert!(plain(low) > 40.0 && plain(low * 1.0001) < 40.0, "{low}");
            let tiny = bound(numbers.iter().rev().copied(), -5000, 0.025);
            assert_eq!(tiny.mantissa_at(-5000), low);
        });
    }

    #[test]
    fn two_valued_numbers_miss_no_more_often_than_allowed() {
        for count in [1, 2, 12, 100] {
            for (common, rare) in [(1.0, 0.0), (0.99, 0.3), (0.001, 1.0)] {
                let bounds = (0..=count).map(|rares| {
                    let numbers = (0..count).map(|i| if i < rares { rare } else { common });
                    bound(numbers, 0, 0.025).mantissa_at(0)
                });
                let bounds = Vec::from_iter(bounds);
                for chance in (1..100).map(|percent| f64::from(percent) / 100.0) {
                    let mean = chance * rare + (1.0 - chance) * common;
                    let binomial = Binomial::new(chance, count).unwrap();
                    let misses = (0..=count).filter(|&rares| bounds[rares as usize] > mean);
                    assert!(misses.map(|rares| binomial.pmf(rares)).sum::<f64>() <= 0.025);
                }
            }
        }
    }
}

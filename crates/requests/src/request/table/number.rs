//! Fractions and logarithms as text: the same on every CPU, with any exponent, and never rounded
//! to 0 or 1 unless they are 0 or 1.

use std::f64::consts::{LN_10, LOG10_2};

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use crate::algebra::decimal::Digits;

/// A number with a lower exponent is written with it.
pub const LEAST_POSITIONAL: i64 = -5;
/// Significant digits of logarithms and statistics: few enough to hide rounding errors.
pub const DIGITS: usize = 12;
/// Significant digits of a number beyond the range of a double, which comes from its logarithm.
const WIDE_DIGITS: usize = 7;
/// Twice the greatest relative error of rounding to that many.
const OUTWARD: f64 = 1e-6;

/// `mantissa · 2^exponent`: a double that does not underflow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wide {
    pub mantissa: f64,
    pub exponent: i64,
}

impl From<f64> for Wide {
    fn from(mantissa: f64) -> Self {
        Self {
            mantissa,
            exponent: 0,
        }
    }
}

impl Wide {
    /// `count / total`, correctly rounded, except that it stays below 1 if it is below 1.
    pub fn ratio(count: &BigUint, total: &BigUint) -> Self {
        let deficit = total.bits().saturating_sub(count.bits());
        let shift = if deficit > 900 && !count.is_zero() {
            deficit
        } else {
            0
        };
        let ratio = if total.bits() <= 53 {
            count
                .to_f64()
                .zip(total.to_f64())
                .map(|(count, total)| count / total)
        } else {
            BigRational::new_raw((count << shift).into(), total.clone().into()).to_f64()
        };
        let mantissa = ratio.expect("a total is positive");
        let rounded_up = mantissa == 1.0 && shift == 0 && count < total;
        Self {
            mantissa: if rounded_up {
                mantissa.next_down()
            } else {
                mantissa
            },
            exponent: -(shift as i64),
        }
    }

    /// The mantissa that goes with another exponent.
    pub fn mantissa_at(self, exponent: i64) -> f64 {
        libm::ldexp(
            self.mantissa,
            (self.exponent - exponent).clamp(-4000, 4000) as i32,
        )
    }

    /// The same number, with a mantissa of 0 or in [1/2, 1).
    pub fn normalized(self) -> Self {
        let (mantissa, shift) = libm::frexp(self.mantissa);
        Self {
            mantissa,
            exponent: self.exponent + i64::from(shift),
        }
    }

    /// The product, with one rounding.
    pub fn times(self, other: Self) -> Self {
        Self {
            mantissa: self.mantissa * other.mantissa,
            exponent: self.exponent + other.exponent,
        }
        .normalized()
    }

    pub fn log10(self) -> f64 {
        libm::log10(self.mantissa) + self.exponent as f64 * LOG10_2
    }

    /// Written by `plain` where a double holds it.
    pub fn text(self, plain: impl Fn(f64) -> String) -> String {
        match self.mantissa_at(0) {
            value if value.is_normal() || self.mantissa == 0.0 => plain(value),
            _ => power_of_ten(self.log10(), WIDE_DIGITS),
        }
    }
}

/// The shortest text that reads back as `value`.
pub fn shortest(value: f64) -> String {
    if value == 0.0 || value.abs() >= 1e-5 {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

/// `value` to some significant digits; what is below 1 stays below 1.
pub fn rounded(value: f64, digits: usize) -> String {
    // No two decimals of up to 15 digits have the same normal double, so these are its shortest text.
    let text = if digits <= 15 && (1e-300..1e300).contains(&value.abs()) {
        match Digits::of_double(value, digits).trimmed() {
            near if near.exponent < LEAST_POSITIONAL => near.scientific(),
            near => near.positional(),
        }
    } else {
        through_a_double(value, digits)
    };
    match text == "1" && value < 1.0 {
        true => format!("0.{}", "9".repeat(digits)),
        false => text,
    }
}

fn through_a_double(value: f64, digits: usize) -> String {
    shortest(format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}

/// The lower end of an interval, rounded down. The margin exceeds the error of the digits kept.
pub fn rounded_down(low: Wide) -> String {
    low.times((1.0 - OUTWARD).into())
        .text(|low| rounded(low, WIDE_DIGITS))
}

/// The upper end of an interval for a fraction, rounded up.
pub fn rounded_up(high: f64) -> String {
    rounded((high * (1.0 + OUTWARD)).min(1.0), WIDE_DIGITS)
}

/// 10 to the given power, in scientific notation.
pub fn power_of_ten(log10: f64, digits: usize) -> String {
    let exponent = log10.floor();
    match rounded(libm::exp10(log10 - exponent), digits).as_str() {
        "10" => format!("1e{}", exponent + 1.0),
        mantissa => format!("{mantissa}e{exponent}"),
    }
}

/// log₁₀(`count` / `total`), to full relative precision even where the fraction is nearly 1.
pub fn log10_text(count: &BigUint, total: &BigUint) -> String {
    let fraction = Wide::ratio(count, total);
    if fraction.mantissa_at(0) < 0.5 {
        return rounded(fraction.log10(), DIGITS);
    }
    log10_of_one_minus(Wide::ratio(&(total - count), total))
}

/// log₁₀(1 − `gap`).
pub fn log10_of_one_minus(gap: Wide) -> String {
    if gap.mantissa_at(0) > 1e-20 {
        return rounded(libm::log1p(-gap.mantissa_at(0)) / LN_10, DIGITS);
    } else if gap.mantissa == 0.0 {
        return "0".to_owned();
    }
    let size = Wide {
        mantissa: gap.mantissa / LN_10,
        ..gap
    };
    format!("-{}", size.text(|size| rounded(size, DIGITS)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(count: &BigUint, total: &BigUint) -> [String; 2] {
        [
            Wide::ratio(count, total).text(shortest),
            log10_text(count, total),
        ]
    }

    #[test]
    fn digits_are_those_of_the_nearest_double() {
        let mut bits = 1u64;
        for round in 0..20_000 {
            bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let power = libm::exp10((round % 41 - 20).into());
            let digits = 1 + round as usize % 17;
            let usual = (bits as i64) as f64 / 1e18 * power;
            for value in [f64::from_bits(bits), usual, power, -power.next_down()] {
                let plain = through_a_double(value, digits);
                assert!(rounded(value, digits) == plain || plain == "1" && value < 1.0);
            }
        }
    }

    #[test]
    fn only_zero_and_one_print_as_zero_and_one() {
        let power = |k: u32| BigUint::from(1u32) << k;
        let total = power(2000);
        assert_eq!(texts(&BigUint::ZERO, &total), ["0", "-inf"]);
        assert_eq!(texts(&total, &total), ["1", "0"]);
        assert_eq!(texts(&power(0), &total), ["8.70981e-603", "-602.059991328"]);
        assert_eq!(
            texts(&(&total - 1u32), &total),
            ["0.9999999999999999", "-3.782622e-603"]
        );
        assert_eq!(
            texts(&(power(100) - 1u32), &power(100))[1],
            "-3.42597938127e-31"
        );
        assert_eq!(
            texts(&power(1050), &total)[0],
            format!("{:e}", libm::exp2(-950.0))
        );
        assert_eq!(texts(&3u32.into(), &power(2)), ["0.75", "-0.124938736608"]);
        assert_eq!(rounded(0.999_999_9, 4), "0.9999");
    }
}

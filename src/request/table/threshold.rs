//! The column `bound_value`: a threshold as a decimal that is correctly rounded at its last digit.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::algebra::decimal::tens;
use crate::algebra::real::Real;
use crate::format::number;

const MOST_DIGITS: i32 = 15;
/// A threshold that is a decimal of at most this many characters is written in full.
const LONGEST_EXACT: usize = 40;
const MOST_REMEMBERED: usize = 16;

thread_local! {
    /// A census meets the same few square roots in every row.
    static SURDS: RefCell<Vec<(Real, String)>> = const { RefCell::new(Vec::new()) };
}

/// Has fewer digits where the threshold is known less well, and is empty if not one is certain.
pub fn threshold_text(t: &Real) -> String {
    if t.as_surd().is_none() {
        return rounded(t);
    }
    SURDS.with_borrow_mut(|known| {
        if let Some((_, text)) = known.iter().find(|(other, _)| other == t) {
            return text.clone();
        }
        let rational = t.as_surd().filter(|(_, radicand)| radicand.is_one());
        let exact = rational.map(|(value, _)| number::write(value));
        let exact = exact.filter(|text| text.len() <= LONGEST_EXACT && !text.contains('/'));
        let text = exact.unwrap_or_else(|| rounded(t));
        known.truncate(MOST_REMEMBERED - 1);
        known.push((t.clone(), text.clone()));
        text
    })
}

fn rounded(t: &Real) -> String {
    shared_digits(&t.interval(0)).unwrap_or_default()
}

/// The longest decimal to which both ends of an interval round.
fn shared_digits(ends: &[BigRational; 2]) -> Option<String> {
    let size = ends[0].abs().max(ends[1].abs());
    let bits = size.numer().bits() as f64 - size.denom().bits() as f64;
    let below = (bits * std::f64::consts::LOG10_2) as i32 - 2;
    let exponent = (below..).find(|&exponent| tens(exponent + 1) > size)?;
    (exponent + 1 - MOST_DIGITS..=exponent).find_map(|last| {
        let [low, high] = ends
            .each_ref()
            .map(|end| (end / tens(last)).round().to_integer());
        (low == high).then(|| written(&low, last))
    })
}

/// `digits` × 10^`last`. Zeros at the end stay, since they tell the precision.
fn written(digits: &BigInt, last: i32) -> String {
    let (sign, digits) = (
        if digits.is_negative() { "-" } else { "" },
        digits.magnitude().to_string(),
    );
    let exponent = last + digits.len() as i32 - 1;
    let is_plain = last <= 0 && exponent >= -5;
    let places = if is_plain {
        -last as usize
    } else {
        digits.len() - 1
    };
    let padded = format!("{digits:0>width$}", width = places + 1);
    let (whole, part) = padded.split_at(padded.len() - places);
    let point = if part.is_empty() { "" } else { "." };
    let scale = if is_plain {
        String::new()
    } else {
        format!("e{exponent}")
    };
    format!("{sign}{whole}{point}{part}{scale}")
}

/// Whether two such cells can be of one number: the one with fewer digits is the other, rounded.
pub fn agree(a: &str, b: &str) -> bool {
    let read = |text: &str| {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let places = mantissa.split_once('.').map_or(0, |(_, part)| part.len());
        let value = number::parse(text).ok()?.to_rational();
        Some((value, tens(exponent.parse::<i32>().ok()? - places as i32)))
    };
    read(a)
        .zip(read(b))
        .is_some_and(|((a, a_unit), (b, b_unit))| {
            (a - b).abs() * BigInt::from(2) <= a_unit.max(b_unit)
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::Bound;

    #[test]
    fn every_digit_is_right() {
        for (bound, expected) in [
            ("sqrt(8)", "2.82842712474619"),
            ("-sqrt(2)/1000", "-0.00141421356237310"),
            ("sqrt(2+sqrt(2))", "1.84775906502257"),
            ("2.00000000000000000001", "2.00000000000000000001"),
            ("2/3", "0.666666666666667"),
            ("0", "0"),
            ("sqrt(2)*1e300", "1.41421356237310e300"),
            ("1e-50", "1.00000000000000e-50"),
        ] {
            let bound: Bound = bound.parse().unwrap();
            assert_eq!(threshold_text(bound.number().unwrap()), expected);
        }
    }

    #[test]
    fn a_wide_interval_has_few_digits() {
        let text = |ends: [&str; 2]| {
            shared_digits(&ends.map(|end| number::parse(end).unwrap().to_rational()))
        };
        assert_eq!(text(["2.99996", "3.00002"]).unwrap(), "3.0000");
        assert_eq!(text(["2.7149", "2.7151"]).unwrap(), "2.715");
        assert_eq!(text(["2", "3"]), None);
        assert!(agree("2.715", "2.71459") && !agree("2.715", "2.7144") && !agree("2.715", "2.716"));
    }
}

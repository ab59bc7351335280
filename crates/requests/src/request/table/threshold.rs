//! The column `bound_value`: a threshold as a decimal that is correctly rounded at its last digit.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::number::LEAST_POSITIONAL;
use crate::algebra::decimal::{Digits, leading_place, tens};
use crate::algebra::real::Real;
use crate::format::number;

const MOST_DIGITS: i64 = 15;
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
    let first = leading_place(&ends[0].abs().max(ends[1].abs()));
    let shared = (first + 1 - MOST_DIGITS..=first).find_map(|last| {
        let units = |end: &BigRational| (end / tens(last)).round().to_integer();
        let low = units(&ends[0]);
        (low == units(&ends[1])).then(|| Digits::of_units(&low, last))
    })?;
    // Zeros that only fill places would pass for digits that are known.
    Some(match (shared.exponent, shared.last_place()) {
        (LEAST_POSITIONAL.., ..=0) => shared.positional(),
        _ => shared.scientific(),
    })
}

/// Whether two such cells can be of one number: the one with fewer digits is the other, rounded.
pub fn agree(a: &str, b: &str) -> bool {
    let read = |text: &str| {
        let value = number::parse(text).ok()?.to_rational();
        Some((value, tens(text.parse::<Digits>().ok()?.last_place())))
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

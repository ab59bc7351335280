//! Numbers for readers, in a report and on a terminal. They are rounded as the decimals that the
//! tables hold, so any exponent works, an interval can be rounded outwards, and nothing but 0 and 1
//! is shown as 0 or 1.

use std::f64::consts::LN_10;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;

use super::text::Text;
use crate::algebra::decimal::Digits;
pub use crate::algebra::decimal::Round;
use crate::error::{Error, Result};
use crate::experiment::table::Row;
use crate::request::table::number::shortest;

const DIGITS: usize = 4;
/// With more nines than this, 1 − x is easier to read than x.
const MOST_NINES: usize = 7;
/// An integer with more digits is shown rounded.
const LONGEST_INTEGER: usize = 48;

/// A cell that is not negative, with no zeros at the end of its digits.
pub struct Decimal(Digits);

impl FromStr for Decimal {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let digits = text.parse().ok().filter(|own: &Digits| !own.is_negative);
        Ok(Self(digits.ok_or(())?.trimmed()))
    }
}

impl Decimal {
    pub fn log10(&self) -> f64 {
        libm::log10(self.mantissa()) + self.0.exponent as f64
    }

    fn mantissa(&self) -> f64 {
        self.0.clone().mantissa().parse().expect("it is a number")
    }

    /// Two digits past any run of nines, which is what keeps it below 1.
    pub fn fraction(&self, round: Round) -> Text {
        let near = self.0.rounded(DIGITS.max(self.nines() + 2), round);
        match (self.0.digits.as_str(), self.0.exponent) {
            ("", _) => Text::plain("0"),
            (_, 0..) => Text::plain("1"),
            (_, -3..0) => Text::plain(&near.positional()),
            _ => scientific(near),
        }
    }

    fn nines(&self) -> usize {
        let is_leading = |&digit: &u8| digit == b'9' && self.0.exponent == -1;
        self.0.digits.bytes().take_while(is_leading).count()
    }
}

fn scientific(digits: Digits) -> Text {
    let power = power(10, digits.exponent);
    Text::plain(&(digits.mantissa() + " × ")) + power
}

/// The fraction in a column. Very near 1, only the column with its logarithm has the digits.
pub fn fraction(row: &Row, column: &str, log10_column: &str) -> Result<Text> {
    let fraction: Decimal = row.parse(column)?;
    if fraction.nines() <= MOST_NINES {
        return Ok(fraction.fraction(Round::Nearest));
    }
    // 1 − x is −ln x, to more digits than are shown.
    let log10 = row.get(log10_column).trim_start_matches('-').parse().ok();
    let gap = log10.filter(|log10: &Decimal| !log10.0.digits.is_empty());
    let gap = gap.and_then(|gap| {
        let text = format!("{}e{}", gap.mantissa() * LN_10, gap.0.exponent);
        text.parse::<Digits>().ok()
    });
    let gap =
        gap.ok_or_else(|| Error::failure(format!("`{log10_column}` is not of `{column}`")))?;
    Ok(Text::plain("1 − ") + scientific(gap.rounded(2, Round::Nearest)))
}

/// The confidence interval of a row, rounded outwards so that it keeps its confidence.
pub fn interval(row: &Row) -> Result<Text> {
    let low = row.parse::<Decimal>("ci_low")?.fraction(Round::Down);
    let high = row.parse::<Decimal>("ci_high")?.fraction(Round::Up);
    Ok(Text::plain("[") + low + ", " + high + "]")
}

/// A number that is not a result, such as that of a tick, with all its digits.
pub fn plain(value: f64) -> Text {
    let text = match value.abs() {
        1e8.. => format!("{value:e}"),
        _ => shortest(value),
    };
    Text::plain(&text.replace('-', "−"))
}

/// To as many digits as a fraction has.
pub fn approximate(value: f64) -> Text {
    plain(format!("{value:.*e}", DIGITS - 1).parse().unwrap_or(value))
}

pub fn power(base: u32, exponent: i64) -> Text {
    Text::marked(&format!("{base}{{{exponent}}}").replace('-', "−"))
}

/// In full where that fits a line, and else as a power of two or rounded.
pub fn integer(value: &BigInt) -> Text {
    let whole = Digits::of_units(&value.abs(), 0);
    let sign = Text::plain(if value.is_negative() { "−" } else { "" });
    if whole.digits.len() <= LONGEST_INTEGER {
        sign + Text::plain(&whole.digits)
    } else if value.magnitude().count_ones() == 1 {
        sign + power(2, value.bits() as i64 - 1)
    } else {
        Text::plain("≈ ") + sign + scientific(whole.rounded(2 * DIGITS, Round::Nearest))
    }
}

pub fn rational(value: &BigRational) -> Text {
    match value.is_integer() {
        true => integer(value.numer()),
        false => integer(value.numer()) + " / " + integer(value.denom()),
    }
}

/// A number of signings, as the power of two that it usually is.
pub fn total(value: &BigUint) -> Text {
    match value.trailing_zeros() {
        Some(exponent) if value.count_ones() == 1 => power(2, exponent as i64),
        _ => integer(&value.clone().into()),
    }
}

/// In lowest terms, if those are short.
pub fn ratio(count: &BigUint, total: &BigUint) -> Option<String> {
    let common = count.gcd(total);
    let text = format!("{}/{}", count / &common, total / &common);
    (count < total && text.len() <= 24).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::table::Columns;

    #[test]
    fn rounding_keeps_to_its_side_and_off_zero_and_one() {
        for (text, expected) in [
            ("0", ["0", "0", "0"]),
            ("1", ["1", "1", "1"]),
            ("0.5", ["0.5000", "0.5000", "0.5000"]),
            ("0.123451", ["0.1234", "0.1235", "0.1235"]),
            ("0.99999", ["0.9999900", "0.9999900", "0.9999900"]),
            ("0.9998999", ["0.99989", "0.99990", "0.99990"]),
            ("0.0999991", ["0.09999", "0.1000", "0.1000"]),
            (
                "9.99991e-603",
                ["9.999 × 10−603", "1.000 × 10−602", "1.000 × 10−602"],
            ),
        ] {
            let decimal: Decimal = text.parse().unwrap();
            let rounds = [Round::Down, Round::Nearest, Round::Up];
            assert_eq!(
                rounds.map(|round| decimal.fraction(round).unstyled()),
                expected
            );
        }
    }

    #[test]
    fn the_gap_to_one_comes_from_the_logarithm() {
        let cells = vec!["0.9999999999999999", "-3.782622e-603"];
        let row = Columns::new(["x", "log"]).row(cells.into());
        assert_eq!(
            fraction(&row, "x", "log").unwrap().unstyled(),
            "1 − 8.7 × 10−603"
        );
    }
}

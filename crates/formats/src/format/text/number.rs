//! Exact numbers, read and written: `0.1` is one tenth.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::fault::{quoted, refuse};
use crate::algebra::decimal::{self, Number};
use crate::error::Result;
use crate::format::limits;

const LIMITS: decimal::Limits = decimal::Limits {
    digits: limits::DIGITS.most,
    exponent: limits::EXPONENT.most,
};

/// Reads `3`, `-0.5`, `1.0e+00`, `1/3`, Fortran's `1D0` or Mathematica's `1.*^-3`, with any minus.
#[inline]
pub fn parse(text: &str) -> Result<Number> {
    match recognise(text)? {
        Some(number) => Ok(number),
        None if is_not_finite(text) => refuse!(_ => "{} is not a finite number", quoted(text)),
        None if text.is_empty() => refuse!(_ => "a number is missing"),
        None => refuse!(_ => "{} is not a number", quoted(text)),
    }
}

/// As [`parse`], and also the likes of `np.float64(0.5)`, `Fraction(1, 3)` and `Rational[1, 3]`.
#[inline]
pub fn parse_call(text: &str) -> Result<Number> {
    let call = text
        .strip_suffix([')', ']'])
        .and_then(|call| call.split_once(['(', '[']));
    match call.map(|(name, inside)| (name, inside.trim_matches('\''))) {
        Some(("Fraction" | "Rational", inside)) => parse(&inside.replacen(',', "/", 1)),
        Some((
            "Decimal" | "np.float64" | "np.float32" | "np.int64" | "np.int32" | "np.int8",
            inside,
        )) => parse(inside),
        _ => parse(text),
    }
}

/// Whether `text` has the form of a number, though it may be infinite or over a limit.
pub fn is_numeric(text: &str) -> bool {
    is_not_finite(text) || !matches!(recognise(text), Ok(None))
}

/// Whether `text` is what some program writes for an infinite or a missing number.
pub fn is_not_finite(text: &str) -> bool {
    let (words, text) = (
        ["nan", "inf", "infinity", "∞", "indeterminate"],
        decimal::split_sign(text).1,
    );
    words.iter().any(|word| text.eq_ignore_ascii_case(word)) || starts_with_error(text)
}

/// Whether `text` starts as a spreadsheet's cell does after a failed formula.
pub fn starts_with_error(text: &str) -> bool {
    let errors = [
        "#N/A", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?", "#NULL!",
    ];
    text.starts_with('#') && errors.iter().any(|error| text.starts_with(error))
}

pub fn is_negative(number: &Number) -> bool {
    match number {
        Number::Short { digits, .. } => *digits < 0,
        Number::Long(x) => x.is_negative(),
    }
}

/// A run of at most 18 digits.
#[inline]
pub fn natural(text: &str) -> Option<u64> {
    let step = |sum: u64, byte: u8| {
        byte.is_ascii_digit()
            .then(|| 10 * sum + u64::from(byte - b'0'))
    };
    (1..=18)
        .contains(&text.len())
        .then(|| text.bytes().try_fold(0, step))?
}

/// A count in a header. One too long to hold is over every limit.
pub fn size(text: &str) -> Option<usize> {
    (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().unwrap_or(usize::MAX))
}

/// The counts on a line of sizes. Beyond five, the line is not looked at.
pub fn sizes(line: &str) -> Option<Vec<usize>> {
    line.split_whitespace().take(5).map(size).collect()
}

/// Whether `fields` are the whole numbers from `first`, in order.
pub fn count_from<'a>(first: u64, fields: impl Iterator<Item = &'a str>) -> bool {
    (first..).zip(fields).all(|(i, x)| natural(x) == Some(i))
}

/// The same from 0 or from 1.
pub fn counts<'a>(fields: impl Iterator<Item = &'a str> + Clone) -> bool {
    count_from(0, fields.clone()) || count_from(1, fields)
}

/// The row and the column that two numbers from 1 stand for, in a matrix of these sizes.
#[inline]
pub fn place([u, v]: [&str; 2], [rows, columns]: [usize; 2]) -> Result<[u32; 2]> {
    Ok([index(u, 1, rows)?, index(v, 1, columns)?])
}

/// The row that `text` stands for, among `order` rows numbered from `first`.
#[inline]
pub fn index(text: &str, first: usize, order: usize) -> Result<u32> {
    match natural(text).and_then(|number| number.checked_sub(first as u64)) {
        Some(row) if row < order as u64 => Ok(row as u32),
        _ => refuse!(_ =>
            "{} is out of range: the {order} vertices are numbered from {first}", quoted(text)),
    }
}

#[inline]
fn recognise(text: &str) -> Result<Option<Number>> {
    if let Some(integer) = natural(text) {
        return Ok(Some(Number::integer(integer as i64)));
    }
    if let Some(integer) = text.strip_prefix('-').and_then(natural) {
        return Ok(Some(Number::integer(-(integer as i64))));
    }
    match decimal::parse(text, LIMITS) {
        Ok(number) => Ok(Some(number)),
        Err(decimal::Refusal::NotANumber) => {
            with_exponent_letter(text).map_or(Ok(None), |x| recognise(&x))
        }
        Err(decimal::Refusal::Digits) => Err(limits::DIGITS.exceeded().at(quoted(text))),
        Err(decimal::Refusal::Exponent) => Err(limits::EXPONENT.exceeded().at(quoted(text))),
        Err(decimal::Refusal::DivisionByZero) => {
            refuse!(_ => "{} divides by zero", quoted(text))
        }
    }
}

/// Fortran leaves out the letter before an exponent of three digits, as in `0.25-100`.
fn with_exponent_letter(text: &str) -> Option<String> {
    let (mantissa, exponent) = text.split_at_checked(text.len().checked_sub(4)?)?;
    let (whole, fraction) = decimal::split_sign(mantissa).1.split_once('.')?;
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_exponent = exponent.starts_with(['+', '-']) && natural(&exponent[1..]) >= Some(100);
    (is_exponent && whole.len() <= 1 && is_digits(whole) && is_digits(fraction))
        .then(|| format!("{mantissa}e{exponent}"))
}

/// The decimal places that the multiples of `1 / denominator` need, if they end at all.
pub fn places(denominator: &BigInt) -> Option<usize> {
    let twos = denominator.trailing_zeros()? as usize;
    let (mut rest, mut fives) = (denominator >> twos, 0);
    while (&rest % 5u8).is_zero() {
        (rest, fives) = (rest / 5u8, fives + 1);
    }
    rest.is_one().then_some(twos.max(fives))
}

/// `digits / 10^places` as a decimal without trailing zeros.
pub fn write_decimal(digits: &BigInt, places: usize) -> String {
    let digits_text = digits.magnitude().to_string();
    let padded = "0".repeat((places + 1).saturating_sub(digits_text.len())) + &digits_text;
    let (whole, fraction) = padded.split_at(padded.len() - places);
    let sign = if digits.is_negative() { "-" } else { "" };
    match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    }
}

/// A decimal where one is exact, and else a fraction.
pub fn write(x: &BigRational) -> String {
    let mut text = String::new();
    push_all(std::slice::from_ref(x), &mut text);
    text
}

/// Appends each number as [`write`] gives it, with spaces between them.
pub fn push_all(numbers: &[BigRational], text: &mut String) {
    for (at, x) in numbers.iter().enumerate() {
        text.extend((at > 0).then_some(' '));
        if let Some(short) = x.numer().to_i64().filter(|_| x.is_integer()) {
            text.push_str(itoa::Buffer::new().format(short));
        } else if let Some(places) = places(x.denom()) {
            *text += &write_decimal(&(x.numer() * decimal::ten_to(places) / x.denom()), places);
        } else {
            *text += &x.to_string();
        }
    }
}

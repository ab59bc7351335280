//! Decimal text as an exact rational: `0.1` is one tenth. Entries of files and bounds share it.
//! The other way, [`Digits`] rounds and writes the numbers of tables and reports.

use std::fmt::Write;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint};
use num_rational::{BigRational, Ratio};

/// The longest decimal that a caller takes, which keeps parsing instant.
///
/// The two must add up to less than 2^16, the most places that [`Number::Short`] holds.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub digits: usize,
    /// The largest absolute value of an exponent.
    pub exponent: usize,
}

/// Why a text has no value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    NotANumber,
    Digits,
    Exponent,
    DivisionByZero,
}

/// An exact number, held without allocation where it is a short decimal.
#[derive(Debug, Clone)]
pub enum Number {
    /// `digits / 10^places`, with as few places as possible.
    Short {
        digits: i64,
        places: u16,
    },
    Long(Box<BigRational>),
}

impl Number {
    pub const fn integer(digits: i64) -> Self {
        Self::Short { digits, places: 0 }
    }

    #[inline]
    pub fn to_integer(&self) -> Option<i64> {
        match *self {
            Self::Short { digits, places: 0 } => Some(digits),
            _ => None,
        }
    }

    pub fn to_rational(&self) -> BigRational {
        match *self {
            Self::Short {
                digits,
                places: places @ 0..=18,
            } => {
                let (above, below) =
                    Ratio::new(i128::from(digits), 10i128.pow(places.into())).into();
                BigRational::new_raw(above.into(), below.into())
            }
            Self::Short { digits, places } => {
                BigRational::new(digits.into(), ten_to(places.into()))
            }
            Self::Long(ref x) => (**x).clone(),
        }
    }
}

impl From<BigRational> for Number {
    fn from(x: BigRational) -> Self {
        match i64::try_from(x.numer()) {
            Ok(integer) if x.is_integer() => Self::integer(integer),
            _ => Self::Long(Box::new(x)),
        }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (
                Self::Short {
                    digits: a,
                    places: p,
                },
                Self::Short {
                    digits: b,
                    places: q,
                },
            ) => (a, p) == (b, q),
            _ => self.to_rational() == other.to_rational(),
        }
    }
}

pub fn ten_to(power: usize) -> BigInt {
    BigInt::from(10).pow(power as u32)
}

/// Ten to a power of either sign.
pub fn tens(exponent: impl Into<i64>) -> BigRational {
    num_traits::Pow::pow(BigRational::from(BigInt::from(10)), exponent.into())
}

/// The power of ten at the first digit of a positive number.
pub fn leading_place(x: &BigRational) -> i64 {
    let bits = x.numer().bits() as f64 - x.denom().bits() as f64;
    let mut place = (bits * std::f64::consts::LOG10_2) as i64 - 2;
    while tens(place + 1) <= *x {
        place += 1;
    }
    place
}

/// Which way the absolute value of a number is rounded.
#[derive(Clone, Copy)]
pub enum Round {
    Down,
    Nearest,
    Up,
}

/// ±d.ddd × 10^exponent. Zeros at the end count as digits, since they tell the precision.
#[derive(Debug, Clone, PartialEq)]
pub struct Digits {
    pub is_negative: bool,
    pub digits: String,
    pub exponent: i64,
}

impl Digits {
    /// `units` × 10^`last_place`.
    pub fn of_units(units: &BigInt, last_place: i64) -> Self {
        let digits = units.magnitude().to_string();
        Self {
            is_negative: *units < BigInt::ZERO,
            exponent: last_place + digits.len() as i64 - 1,
            digits,
        }
    }

    /// A finite double, correctly rounded to `count` digits. Each row of a census needs several, so
    /// this and the writing of it work in one buffer.
    pub fn of_double(value: f64, count: usize) -> Self {
        let mut digits = String::with_capacity(count + 12);
        write!(digits, "{:.*e}", count - 1, value.abs()).expect("a string takes any text");
        let end = count + usize::from(count > 1);
        let exponent = digits[end + 1..].parse().expect("it is finite");
        digits.truncate(end);
        if count > 1 {
            digits.remove(1);
        }
        Self {
            is_negative: value < 0.0,
            digits,
            exponent,
        }
    }

    /// The power of ten at the last digit.
    pub fn last_place(&self) -> i64 {
        self.exponent + 1 - self.digits.len() as i64
    }

    /// Without zeros at the end. Zero then has no digits.
    pub fn trimmed(mut self) -> Self {
        let kept = self.digits.trim_end_matches('0').len();
        self.digits.truncate(kept);
        self
    }

    /// To exactly `count` digits.
    pub fn rounded(&self, count: usize, round: Round) -> Self {
        let padded = format!("{:0<count$}", self.digits);
        let (kept, rest) = padded.split_at(count);
        let is_raised = match round {
            Round::Down => false,
            Round::Nearest => rest >= "5",
            Round::Up => rest.bytes().any(|digit| digit != b'0'),
        };
        let kept: BigUint = kept.parse().expect("digits are a number");
        let digits = format!("{:0>count$}", kept + u8::from(is_raised));
        Self {
            exponent: self.exponent + (digits.len() - count) as i64,
            digits: digits[..count].to_owned(),
            ..*self
        }
    }

    /// Without an exponent: `0.00120` or `1200`.
    pub fn positional(self) -> String {
        let (mut text, whole) = (self.digits, self.exponent.max(0) as usize + 1);
        (self.exponent..0).for_each(|_| text.insert(0, '0'));
        (text.len()..whole).for_each(|_| text.push('0'));
        if text.len() > whole {
            text.insert(whole, '.');
        }
        if self.is_negative {
            text.insert(0, '-');
        }
        text
    }

    /// What comes before the power of ten: `1.20`.
    pub fn mantissa(mut self) -> String {
        self.exponent = 0;
        self.positional()
    }

    /// As in `1.20e-3`.
    pub fn scientific(self) -> String {
        let exponent = self.exponent;
        format!("{}e{exponent}", self.mantissa())
    }
}

/// Reads what [`Digits`] writes, with an exponent far beyond those that [`parse`] takes.
impl FromStr for Digits {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<Self, Refusal> {
        let (is_negative, text) = split_sign(text);
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, part) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, part].concat();
        if all.is_empty() || !split_digits(&all).1.is_empty() {
            return Err(Refusal::NotANumber);
        }
        let exponent: i32 = exponent.parse().map_err(|_| Refusal::Exponent)?;
        let digits = all.trim_start_matches('0').to_owned();
        Ok(Self {
            is_negative,
            exponent: i64::from(exponent) + digits.len() as i64 - 1 - part.len() as i64,
            digits,
        })
    }
}

/// Reads a decimal such as `-3`, `.5`, `1e-3`, `1D0` or `1.*^-3`, or a quotient of two.
#[inline]
pub fn parse(text: &str, limits: Limits) -> Result<Number, Refusal> {
    debug_assert!(limits.digits + limits.exponent <= u16::MAX.into());
    let Some((above, below)) = text.split_once('/') else {
        return decimal(text, limits);
    };
    let above = decimal(above.trim_end(), limits)?;
    let below = decimal(below.trim_start(), limits)?;
    if below.to_integer() == Some(0) {
        return Err(Refusal::DivisionByZero);
    }
    Ok((above.to_rational() / below.to_rational()).into())
}

/// Whether `text` starts with a minus, and what follows its sign.
#[inline]
pub fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−', '–', '‐', '‑', '－']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn decimal(text: &str, limits: Limits) -> Result<Number, Refusal> {
    let (negative, rest) = split_sign(text);
    let (whole, rest) = split_digits(rest);
    let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
    let marked = rest
        .strip_prefix(['e', 'E', 'd', 'D'])
        .or_else(|| rest.strip_prefix("*^"));
    let (shrinks, power) = match marked.map(split_sign) {
        _ if whole.is_empty() && fraction.is_empty() => return Err(Refusal::NotANumber),
        None if rest.is_empty() => (false, 0),
        Some((shrinks, power)) if !power.is_empty() && split_digits(power).1.is_empty() => {
            (shrinks, power.parse().unwrap_or(usize::MAX))
        }
        _ => return Err(Refusal::NotANumber),
    };
    if whole.len() + fraction.len() > limits.digits {
        return Err(Refusal::Digits);
    } else if power > limits.exponent {
        return Err(Refusal::Exponent);
    }
    let power = power as isize;

    let fraction = fraction.trim_end_matches('0');
    let mut places = fraction.len() as isize + if shrinks { power } else { -power };
    let all = whole
        .bytes()
        .chain(fraction.bytes())
        .map(|byte| byte - b'0');
    let sign = if negative { -1 } else { 1 };
    let short = all.clone().try_fold(0i64, |sum, digit| {
        sum.checked_mul(10)?.checked_add(digit.into())
    });
    if let Some(mut digits) = short {
        if digits == 0 {
            return Ok(Number::integer(0));
        }
        while places > 0 && digits % 10 == 0 {
            (digits, places) = (digits / 10, places - 1);
        }
        let scale = 10i64.checked_pow(-places.min(0) as u32);
        if let Some(digits) = scale.and_then(|scale| digits.checked_mul(sign * scale)) {
            return Ok(Number::Short {
                digits,
                places: places.max(0) as u16,
            });
        }
        let scaled = ten_to(places.unsigned_abs()) * digits * sign;
        return Ok(BigRational::from_integer(scaled).into());
    }
    let digits = BigInt::from_radix_be(num_bigint::Sign::Plus, &all.collect::<Vec<_>>(), 10);
    let digits = digits.expect("each is a decimal digit") * sign * ten_to(-places.min(0) as usize);
    Ok(BigRational::new(digits, ten_to(places.max(0) as usize)).into())
}

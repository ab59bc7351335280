//! Decimal text as an exact rational: `0.1` is one tenth. Entries of files and bounds share it.

use num_bigint::BigInt;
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

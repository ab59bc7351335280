//! Exact eigenvalue bounds of the form a·√q.

use std::{fmt, str::FromStr};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::{Error, Result};

/// Longer texts and larger exponents are refused, which keeps parsing instant.
const MAX_DIGITS: usize = 1000;

/// An exact real number `a·√q`, with `a` rational and `q` a positive integer.
///
/// ```
/// use signings::Bound;
/// assert_eq!("sqrt(8)".parse::<Bound>()?, "2*sqrt(2)".parse()?);
/// assert_eq!("2.5".parse::<Bound>()?.to_string(), "5/2");
/// # Ok::<(), signings::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Bound {
    coefficient: BigRational,
    /// 1 exactly when the number is rational.
    radicand: BigInt,
    spelling: Spelling,
}

/// The text that a bound was read from, if any. It takes no part in comparisons.
#[derive(Debug, Clone, Default, Eq)]
struct Spelling(Option<Box<str>>);

impl PartialEq for Spelling {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::hash::Hash for Spelling {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl Bound {
    /// `coefficient · √radicand`, for a radicand that is not negative.
    pub(crate) fn new(mut coefficient: BigRational, mut radicand: BigInt) -> Self {
        let root = radicand.sqrt();
        if coefficient.is_zero() || &root * &root == radicand {
            return Self::from(coefficient * root);
        }
        // Only tidiness rests on this: a square factor that stays behind does no harm.
        for factor in (2..1000u32).take_while(|&factor| root >= factor.into()) {
            while (&radicand % (factor * factor)).is_zero() {
                radicand /= factor * factor;
                coefficient *= BigInt::from(factor);
            }
        }
        Self {
            coefficient,
            radicand,
            spelling: Spelling::default(),
        }
    }

    /// 2√(Δ−1), or Δ where Δ ≤ 1.
    pub(crate) fn ramanujan(max_degree: usize) -> Self {
        match max_degree {
            0 | 1 => Self::from(BigRational::from(BigInt::from(max_degree))),
            _ => Self::new(BigInt::from(2).into(), (max_degree - 1).into()),
        }
    }

    pub(crate) fn zero() -> Self {
        BigRational::zero().into()
    }

    pub(crate) fn coefficient(&self) -> &BigRational {
        &self.coefficient
    }

    pub(crate) fn radicand(&self) -> &BigInt {
        &self.radicand
    }

    pub(crate) fn square(&self) -> BigRational {
        &self.coefficient * &self.coefficient * &self.radicand
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.coefficient.is_negative()
    }

    /// Whether this is at most `other`, exactly: x·|x| is rational, and increases with x.
    pub(crate) fn is_at_most(&self, other: &Self) -> bool {
        let signed_square = |x: &Self| x.coefficient.abs() * &x.coefficient * &x.radicand;
        signed_square(self) <= signed_square(other)
    }

    pub(crate) fn times(&self, factor: &BigRational) -> Self {
        Self::new(&self.coefficient * factor, self.radicand.clone())
    }

    /// As its author wrote it, such as `2.72` or `sqrt(8)`. `Display` gives the lowest terms.
    pub(crate) fn as_typed(&self) -> String {
        let typed = self.spelling.0.as_deref();
        typed.map_or_else(|| self.to_string(), str::to_owned)
    }

    /// A double within a relative 2^-51 of the number, unless that overflows or underflows.
    pub fn to_f64(&self) -> f64 {
        // An integer root with 64 spare bits leaves one rounding that matters.
        let root = BigRational::new((&self.radicand << 128u32).sqrt(), BigInt::one() << 64u32);
        (&self.coefficient * root).to_f64().unwrap_or(f64::NAN)
    }
}

impl From<BigRational> for Bound {
    fn from(coefficient: BigRational) -> Self {
        Self {
            coefficient,
            radicand: BigInt::one(),
            spelling: Spelling::default(),
        }
    }
}

impl FromStr for Bound {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let compact = text.replace('−', "-").replace(" * ", "*");
        let spelling = Spelling(Some(text.trim().into()));
        let bound = parse(compact.trim()).map(|bound| Self { spelling, ..bound });
        bound.ok_or_else(|| {
            Error::input(format!(
                "`{text}` is not a bound: write it like 2.5, -1, 5/2, sqrt(8) or 2*sqrt(2), \
                 with at most {MAX_DIGITS} digits"
            ))
        })
    }
}

fn parse(text: &str) -> Option<Bound> {
    let Some((before, rest)) = text.split_once("sqrt(") else {
        return rational(text).map(Bound::from);
    };
    let (inside, after) = rest.split_once(')')?;
    let mut coefficient = match before {
        "" | "+" | "-" => rational(&format!("{before}1"))?,
        _ => rational(before.strip_suffix('*').unwrap_or(before))?,
    };
    if !after.is_empty() {
        coefficient /= decimal(after.strip_prefix('/')?).filter(|x| !x.is_zero())?;
    }
    let (p, q) = rational(inside).filter(|x| !x.is_negative())?.into();
    Some(Bound::new(coefficient / &q, p * q))
}

fn rational(text: &str) -> Option<BigRational> {
    match text.split_once('/') {
        Some((p, q)) => Some(decimal(p)? / decimal(q).filter(|q| !q.is_zero())?),
        None => decimal(text),
    }
}

fn decimal(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text
        .trim()
        .split_once(['e', 'E'])
        .unwrap_or((text.trim(), "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i32 = exponent.parse().ok()?;
    if text.len().max(exponent.unsigned_abs() as usize) > MAX_DIGITS
        || whole.contains('_')
        || !fraction.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let digits: BigInt = format!("{whole}{fraction}").parse().ok()?;
    Some(BigRational::from(BigInt::from(10)).pow(exponent - fraction.len() as i32) * digits)
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.coefficient.is_one(), self.radicand.is_one()) {
            (_, true) => write!(f, "{}", self.coefficient),
            (true, false) => write!(f, "sqrt({})", self.radicand),
            (false, false) => write!(f, "{}*sqrt({})", self.coefficient, self.radicand),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling_exactly() {
        for (text, expected) in [
            ("2.5", "5/2"),
            ("−1", "-1"),
            ("1e-3", "1/1000"),
            ("sqrt(8)", "2*sqrt(2)"),
            ("-sqrt(9)", "-3"),
            ("2 * sqrt(2)", "2*sqrt(2)"),
            ("sqrt(1/2)", "1/2*sqrt(2)"),
            ("3*sqrt(5)/2", "3/2*sqrt(5)"),
            ("sqrt(0)", "0"),
        ] {
            let bound: Bound = text.parse().unwrap();
            assert_eq!(bound.to_string(), expected);
            assert_eq!(bound.as_typed(), text);
            assert_eq!(expected.parse::<Bound>().unwrap(), bound);
        }
    }

    #[test]
    fn compares_exactly() {
        let rising = [
            "-sqrt(3)",
            "-1.7",
            "0",
            "1.41421356237309504880",
            "sqrt(2)",
            "3/2",
        ];
        let rising = rising.map(|text| text.parse::<Bound>().unwrap());
        for (i, a) in rising.iter().enumerate() {
            for (j, b) in rising.iter().enumerate() {
                assert_eq!(a.is_at_most(b), i <= j, "{a} against {b}");
            }
        }
    }

    #[test]
    fn refuses_what_is_no_number() {
        for text in [
            "",
            "x",
            "1/0",
            "sqrt(-1)",
            "sqrt(2",
            "1e999999999",
            "nan",
            "1.-2",
            ".",
            "1 2",
        ] {
            assert!(text.parse::<Bound>().is_err(), "{text}");
        }
    }
}

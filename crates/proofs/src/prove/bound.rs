//! A bound on eigenvalues as a user gives it: a number, or the name of one that the graph determines.

use std::hash::{Hash, Hasher};
use std::{fmt, str::FromStr};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use super::sides::Sides;
use super::threshold::Threshold;
use super::{cover, expression, matching_root, root_bound};
use crate::algebra::real::Real;
use crate::error::{Error, Result};
use crate::graph::{Diagonal, Matrix};

/// An exact bound on eigenvalues.
///
/// It is a number made of rationals by sums, products, quotients and square roots, or the only root
/// of a polynomial in an interval, as in `root([1,0,0,-2],1,2)`. Or it is one of
/// two names: `cover` is the spectral radius of the graph's universal cover, and `matching` is the
/// largest root of its matching polynomial.
///
/// ```
/// # use signings_proofs::api as signings;
/// use signings::Bound;
/// assert_eq!("sqrt(8)".parse::<Bound>()?, "2*sqrt(2)".parse()?);
/// assert_eq!("sqrt(3+2*sqrt(2))".parse::<Bound>()?, "1+sqrt(2)".parse()?);
/// assert_eq!("2.5".parse::<Bound>()?.to_string(), "5/2");
/// # Ok::<(), signings::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Bound {
    kind: Kind,
    typed: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Kind {
    Number(Real),
    Cover,
    Matching,
}

impl Bound {
    /// A double within a relative 2^-51 of the number, unless that overflows or underflows. It is
    /// NaN for `cover` and `matching`, which depend on the graph.
    pub fn to_f64(&self) -> f64 {
        let one = BigInt::one();
        self.number().map_or(f64::NAN, |t| t.doubles(&one, &one)[0])
    }

    #[doc(hidden)]
    pub fn number(&self) -> Option<&Real> {
        match &self.kind {
            Kind::Number(t) => Some(t),
            Kind::Cover | Kind::Matching => None,
        }
    }

    /// An algebraic number, unless its text would be too long to read back.
    #[doc(hidden)]
    pub fn exactly(value: &Real) -> Option<Self> {
        match value.as_surd() {
            Some(_) => Some(Self {
                kind: Kind::Number(value.clone()),
                typed: None,
            }),
            None => root_bound::write(value)?.parse().ok(),
        }
    }

    /// The text that the bound was read from.
    #[doc(hidden)]
    pub fn as_typed(&self) -> String {
        self.typed.clone().unwrap_or_else(|| self.to_string())
    }

    /// The claim that the value of a signing of `whole` is at most this bound.
    pub(crate) fn threshold(
        &self,
        whole: &Matrix,
        sides: Sides,
        diagonal: Diagonal,
    ) -> Result<Threshold> {
        match &self.kind {
            Kind::Number(t) => Ok(Threshold::at_most(t.clone(), sides)),
            Kind::Cover => Ok(cover::threshold(whole, sides, diagonal)),
            Kind::Matching => matching_root::threshold(whole, sides, diagonal),
        }
    }
}

impl PartialEq for Bound {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

impl Eq for Bound {}

impl Hash for Bound {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.kind.hash(state);
    }
}

impl From<BigRational> for Bound {
    fn from(value: BigRational) -> Self {
        Self {
            kind: Kind::Number(value.into()),
            typed: None,
        }
    }
}

impl FromStr for Bound {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let evaluate = |number: &str| match number.strip_prefix("root") {
            Some(rest) => root_bound::read(rest),
            None => expression::evaluate(number),
        };
        let kind = match text.trim() {
            "cover" => Kind::Cover,
            "matching" => Kind::Matching,
            number => Kind::Number(evaluate(number).map_err(|cause| {
                let shown: String = text.chars().take(60).collect();
                let more = if shown.len() < text.len() { "…" } else { "" };
                Error::input(format!(
                    "`{shown}{more}` is not a bound: {cause}; write it like 2.5, -1, 5/2, sqrt(8), \
                     2*sqrt(2), sqrt(2+sqrt(2)), root([1,0,0,-2],1,2), cover or matching"
                ))
            })?),
        };
        Ok(Self {
            kind,
            typed: Some(text.trim().into()),
        })
    }
}

/// A number a·√q is written in one way, and any other bound as it was typed.
impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number().and_then(Real::as_surd) {
            Some((a, q)) if q.is_one() => write!(f, "{a}"),
            Some((a, q)) if a.is_one() => write!(f, "sqrt({q})"),
            Some((a, q)) => write!(f, "{a}*sqrt({q})"),
            None => self
                .typed
                .iter()
                .flat_map(|text| text.split_whitespace())
                .try_for_each(|word| f.write_str(word)),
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
            ("2sqrt(2)", "2*sqrt(2)"),
            ("1/2sqrt(2)", "1/2*sqrt(2)"),
            ("1009*sqrt(2)", "1009*sqrt(2)"),
            ("1/-2", "-1/2"),
            ("sqrt(2)*sqrt(3)", "sqrt(6)"),
            ("sqrt(2)+sqrt(8)", "3*sqrt(2)"),
            ("sqrt(2+sqrt(3))+sqrt(2-sqrt(3))", "sqrt(6)"),
            ("1/(sqrt(2)-1)-1", "sqrt(2)"),
            ("sqrt(5+2*sqrt(6))-sqrt(2)", "sqrt(3)"),
            ("2e+1-1e1", "10"),
            ("sqrt(3) + sqrt(4)", "sqrt(3)+sqrt(4)"),
            ("cover", "cover"),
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
            "sqrt(2)-1e-200",
            "sqrt(2)",
            "3/2",
            "3/2+1e-200*sqrt(2)",
            "(1+sqrt(5))/2",
            "sqrt(2+sqrt(2))",
            "1+sqrt(2)",
            "2.41421356237309504880168872420969807856967187537695",
            "sqrt(2)+sqrt(3)",
        ];
        let rising = rising.map(|text| text.parse::<Bound>().unwrap());
        for (i, a) in rising.iter().enumerate() {
            for (j, b) in rising.iter().enumerate() {
                let order = a
                    .number()
                    .unwrap()
                    .compare(b.number().unwrap(), &mut crate::budget::Budget::unlimited());
                assert_eq!(order, Ok(i.cmp(&j)), "{a} against {b}");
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
            "sqrt(1-sqrt(2))",
            "1/(sqrt(8)-2*sqrt(2))",
            "2+",
            "sqrt(2)+sqrt(3)+sqrt(5)+sqrt(7)+sqrt(11)+sqrt(13)",
            "sqrt(1e1000+1)+sqrt(3)+sqrt(5)+sqrt(7)+sqrt(11)",
            &"(".repeat(100_000),
            ".",
            "1 2",
        ] {
            assert!(text.parse::<Bound>().is_err(), "{text}");
        }
    }
}

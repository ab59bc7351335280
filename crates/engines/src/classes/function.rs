//! What is asked of each class.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};

use super::{code, meter};
use crate::algebra::bareiss::Inertia;
use crate::algebra::characteristic::characteristic;
use crate::budget::{Budget, Spent};
use crate::graph::{Matrix, Part};
use crate::prove::{self, Bins, Criterion, Threshold, plain, polynomial};

/// The number of verdicts.
pub const VERDICTS: usize = 3;

/// Stands for the place in bins of classes whose proof does not fit in memory.
pub const UNDECIDED: i8 = -1;

/// A function of a signed matrix that switching keeps. Its values are integers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ClassFunction {
    /// The number of a [`Verdict`].
    Meets(Criterion),
    /// The determinant of the numerators.
    Determinant,
    Rank,
    /// The [`code`] of the inertia.
    Inertia,
    /// The [`code`] of the characteristic polynomial of an integer matrix, with digits of this width.
    Spectrum(usize),
    /// The place in the bins.
    Bin(Bins),
}

/// As much of a [`ClassFunction`] as it takes to combine its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    Verdict,
    Determinant,
    Rank,
    Inertia,
    Spectrum(usize),
    Bin,
}

impl ValueKind {
    /// The value of a disjoint union, from those of its two parts.
    pub fn joined(self, x: &BigInt, y: &BigInt) -> BigInt {
        match self {
            Self::Verdict => (x * y).min(Verdict::Undecided.into()),
            Self::Determinant | Self::Spectrum(_) => x * y,
            Self::Rank | Self::Inertia => x + y,
            Self::Bin => x.max(y).clone(),
        }
    }

    /// The value that changes no other when it is joined to it.
    pub fn neutral(self) -> BigInt {
        match self {
            Self::Rank | Self::Inertia | Self::Bin => BigInt::zero(),
            _ => BigInt::one(),
        }
    }
}

/// Whether a class meets a criterion. The numbers are those of stored tallies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Fails = 0,
    Holds = 1,
    /// An eigenvalue cannot be told apart from a bound that is not known exactly.
    Undecided = 2,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }
}

impl From<Result<bool, Spent>> for Verdict {
    fn from(proof: Result<bool, Spent>) -> Self {
        proof.map_or(Self::Undecided, Self::from)
    }
}

impl From<Verdict> for BigInt {
    fn from(verdict: Verdict) -> Self {
        (verdict as u8).into()
    }
}

impl ClassFunction {
    pub fn criterion(&self) -> Option<&Criterion> {
        match self {
            Self::Meets(criterion) => Some(criterion),
            _ => None,
        }
    }

    pub fn threshold(&self) -> Option<&Threshold> {
        self.criterion()?.threshold()
    }

    /// That of a bound, or the edges of bins.
    pub fn thresholds(&self) -> &[Threshold] {
        match self {
            Self::Meets(Criterion::Within(threshold)) => std::slice::from_ref(threshold),
            Self::Bin(bins) => &bins.thresholds,
            _ => &[],
        }
    }

    /// The value at one signed matrix, by the ladder of proofs.
    pub fn value(&self, signed: &Matrix, budget: &mut Budget) -> Result<BigInt, Spent> {
        Ok(match self {
            Self::Meets(criterion) => {
                Verdict::from(prove::holds(signed, criterion, budget)?).into()
            }
            Self::Determinant => {
                let unit = BigRational::from(Pow::pow(signed.denominator(), signed.order()));
                (prove::determinant(signed, budget)? * unit).to_integer()
            }
            Self::Rank => prove::rank(signed, budget)?.into(),
            Self::Inertia => inertia_code(prove::inertia(signed, budget)?),
            &Self::Spectrum(width) => {
                let mut product = BigInt::one();
                for (part, copies) in Part::distinct(signed) {
                    let own = polynomial::polynomial(&part, budget)?;
                    product *= Pow::pow(code::of_polynomial(&own, width), copies);
                }
                product
            }
            Self::Bin(bins) => {
                let holds =
                    |t: &Threshold| prove::holds(signed, &Criterion::Within(t.clone()), budget);
                bins.place(holds)?.into()
            }
        })
    }

    /// The same by plain exact arithmetic.
    pub fn plainly(&self, signed: &Matrix) -> Result<BigInt, Spent> {
        Ok(match self {
            Self::Meets(criterion) => Verdict::from(plain::holds(signed, criterion)).into(),
            Self::Determinant => plain::integer_determinant(signed),
            Self::Rank => plain::inertia(signed).rank().into(),
            Self::Inertia => inertia_code(plain::inertia(signed)),
            &Self::Spectrum(width) => code::of_polynomial(&characteristic(signed), width),
            Self::Bin(bins) => {
                let holds = |t: &Threshold| plain::holds(signed, &Criterion::Within(t.clone()));
                bins.place(holds)?.into()
            }
        })
    }

    /// Whether the values of the components add up.
    pub fn is_additive(&self) -> bool {
        matches!(self, Self::Rank | Self::Inertia)
    }

    pub fn kind(&self) -> ValueKind {
        match *self {
            Self::Meets(_) => ValueKind::Verdict,
            Self::Determinant => ValueKind::Determinant,
            Self::Rank => ValueKind::Rank,
            Self::Inertia => ValueKind::Inertia,
            Self::Spectrum(width) => ValueKind::Spectrum(width),
            Self::Bin(_) => ValueKind::Bin,
        }
    }

    /// The value of a statistic without bins, at a matrix whose classes can be counted.
    pub fn statistic(&self, signed: &Matrix) -> BigInt {
        meter::unlimited(|budget| self.value(signed, budget))
            .expect("with so few cycles, elimination fits in memory")
    }
}

fn inertia_code(inertia: Inertia) -> BigInt {
    code::of_inertia(inertia.positive, inertia.negative)
}

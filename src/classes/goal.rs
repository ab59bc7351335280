//! What is asked of each class.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Pow;

use super::meter;
use crate::budget::{Budget, Spent};
use crate::graph::Matrix;
use crate::prove::{self, Criterion, Threshold};

/// A function of a signed matrix that switching keeps. Its values are integers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Goal {
    /// The number of a [`Verdict`].
    Meets(Criterion),
    /// The determinant of the numerators.
    Determinant,
    Rank,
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

impl Goal {
    pub fn criterion(&self) -> Option<&Criterion> {
        match self {
            Self::Meets(criterion) => Some(criterion),
            Self::Determinant | Self::Rank => None,
        }
    }

    pub fn threshold(&self) -> Option<&Threshold> {
        self.criterion()?.threshold()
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
        })
    }

    /// The determinant or the rank of a matrix whose classes can be counted.
    pub fn statistic(&self, signed: &Matrix) -> BigInt {
        meter::unlimited(|budget| self.value(signed, budget))
            .expect("with so few cycles, elimination fits in memory")
    }
}

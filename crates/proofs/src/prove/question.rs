//! The properties that a signed matrix may have, and their exact meaning.

use std::{fmt, str::FromStr};

use num_bigint::BigInt;
use num_rational::BigRational;

use super::bound::Bound;
use super::criterion::{Criterion, Query};
use super::ladder;
use super::sides::Sides;
use super::threshold::Threshold;
use crate::algebra::real::Real;
use crate::budget::Budget;
use crate::error::{Error, Result, suggestion};
use crate::graph::{Diagonal, Matrix};

/// A property of a signed matrix. Equality counts as holding, unless the question is strict.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Property {
    /// det ≠ 0.
    Invertible,
    /// det = 0.
    Singular,
    /// λ_min ≥ 0.
    Psd,
    /// λ_max ≤ the bound.
    Bounded,
    /// max |λ| ≤ the bound.
    Radius,
    /// max |λ| ≤ 2√(Δ−1), where Δ is the largest number of non-zero entries in a row.
    Ramanujan,
    /// λ_max ≤ 2√(Δ−1).
    RamanujanUpper,
}

impl Property {
    #[doc(hidden)]
    pub const ALL: [Self; 7] = [
        Self::Invertible,
        Self::Singular,
        Self::Psd,
        Self::Bounded,
        Self::Radius,
        Self::Ramanujan,
        Self::RamanujanUpper,
    ];

    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Invertible => "invertible",
            Self::Singular => "singular",
            Self::Psd => "psd",
            Self::Bounded => "bounded",
            Self::Radius => "radius",
            Self::Ramanujan => "ramanujan",
            Self::RamanujanUpper => "ramanujan-upper",
        }
    }

    /// Whether the property bounds eigenvalues, so that it can be strict.
    #[doc(hidden)]
    pub fn is_spectral(self) -> bool {
        !matches!(self, Self::Invertible | Self::Singular)
    }

    #[doc(hidden)]
    pub fn takes_bound(self) -> bool {
        matches!(self, Self::Bounded | Self::Radius)
    }
}

impl FromStr for Property {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL
            .into_iter()
            .find(|property| property.name() == text)
            .ok_or_else(|| {
                let hint = suggestion(text, &Self::ALL.map(Self::name));
                Error::input(format!("unknown property `{text}`; {hint}"))
            })
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A property with all that is needed to ask it: its bound, and which entries take signs.
///
/// ```
/// # use signings_proofs::api as signings;
/// use signings::{Matrix, Property, Question};
/// let path = Matrix::from_edges(3, [(0, 1), (1, 2)])?;
/// assert!(Question::new(Property::Singular)?.holds(&path));
/// assert!(Question::with_bound(Property::Radius, "sqrt(2)".parse()?)?.holds(&path));
/// # Ok::<(), signings::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Question {
    property: Property,
    bound: Option<Bound>,
    diagonal: Diagonal,
    strict: bool,
}

impl Question {
    /// Asks a property that needs no bound. The diagonal is signed for `Invertible` and `Psd`.
    pub fn new(property: Property) -> Result<Self> {
        Self::from_options(property, None, None)
    }

    /// Asks `Bounded` or `Radius`, with the diagonal fixed.
    pub fn with_bound(property: Property, bound: Bound) -> Result<Self> {
        if !property.takes_bound() {
            return Err(Error::input(format!(
                "the property `{property}` takes no bound"
            )));
        }
        Self::from_options(property, Some(&bound), None)
    }

    /// Overrides the property's default for the diagonal.
    pub fn with_diagonal(self, diagonal: Diagonal) -> Self {
        Self { diagonal, ..self }
    }

    /// Chooses whether equality fails, so that a strict `Psd` is positive definite. This has no
    /// effect on `Invertible` and `Singular`.
    pub fn with_strict(self, strict: bool) -> Self {
        Self {
            strict: strict && self.property.is_spectral(),
            ..self
        }
    }

    /// For settings shared by several properties: one that takes no bound ignores it.
    #[doc(hidden)]
    pub fn from_options(
        property: Property,
        bound: Option<&Bound>,
        diagonal: Option<Diagonal>,
    ) -> Result<Self> {
        if property.takes_bound() && bound.is_none() {
            return Err(Error::input(format!(
                "the property `{property}` needs a bound: --bound, or `bound` in a config"
            )));
        }
        let diagonal = diagonal.unwrap_or(match property {
            Property::Invertible | Property::Psd => Diagonal::Signed,
            _ => Diagonal::Fixed,
        });
        Ok(Self {
            property,
            bound: bound.filter(|_| property.takes_bound()).cloned(),
            diagonal,
            strict: false,
        })
    }

    /// Whether `matrix`, as it is signed, has the property.
    ///
    /// # Panics
    /// Where [`Question::decide`] fails.
    pub fn holds(&self, matrix: &Matrix) -> bool {
        self.decide(matrix)
            .unwrap_or_else(|error| panic!("{error}"))
    }

    /// Whether `matrix`, as it is signed, has the property.
    ///
    /// Fails where the proof does not fit in memory, where the bound `matching` is out of reach, and
    /// where an eigenvalue cannot be told apart from the bound `cover`.
    pub fn decide(&self, matrix: &Matrix) -> Result<bool> {
        let criterion = self.pose(matrix)?.criterion;
        ladder::holds(matrix, &criterion, &mut Budget::unlimited()).map_err(|_| {
            Error::failure("no verdict could be proved: the matrix is too large, or an eigenvalue is too near the bound")
        })
    }

    #[doc(hidden)]
    pub fn is_strict(&self) -> bool {
        self.strict
    }

    #[doc(hidden)]
    pub fn property(&self) -> Property {
        self.property
    }

    #[doc(hidden)]
    pub fn bound(&self) -> Option<&Bound> {
        self.bound.as_ref()
    }

    #[doc(hidden)]
    pub fn diagonal(&self) -> Diagonal {
        self.diagonal
    }

    /// Settles the threshold from the whole matrix. That takes time for `cover` and `matching`, so
    /// do it once.
    #[doc(hidden)]
    pub fn pose(&self, whole: &Matrix) -> Result<Query> {
        let within = |sides| {
            let threshold = match &self.bound {
                Some(bound) => bound.threshold(whole, sides, self.diagonal)?,
                None if self.property == Property::Psd => Threshold::at_most(Real::zero(), sides),
                None => Threshold::at_most(ramanujan_bound(whole.max_degree()), sides),
            };
            Ok::<_, Error>(Criterion::Within(Threshold {
                strict: self.strict,
                ..threshold
            }))
        };
        let criterion = match self.property {
            Property::Invertible => Criterion::Invertible,
            Property::Singular => Criterion::Singular,
            Property::Psd => within(Sides::Lower)?,
            Property::Bounded | Property::RamanujanUpper => within(Sides::Upper)?,
            Property::Radius | Property::Ramanujan => within(Sides::Both)?,
        };
        Ok(Query {
            criterion,
            diagonal: self.diagonal,
        })
    }
}

/// 2√(Δ−1), or Δ where Δ ≤ 1.
pub fn ramanujan_bound(max_degree: usize) -> Real {
    match max_degree {
        0 | 1 => BigRational::from(BigInt::from(max_degree)).into(),
        _ => Real::surd(BigInt::from(2).into(), (max_degree - 1).into()),
    }
}

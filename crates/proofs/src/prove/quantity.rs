//! The quantities that have a distribution over the signings, and the values that they take.

use std::{fmt, str::FromStr};

use num_rational::BigRational;

use super::bound::Bound;
use crate::algebra::bareiss::Inertia;
use crate::budget::Budget;
use crate::error::{Error, Result, suggestion};
use crate::graph::Diagonal;

/// The most edges that bins may have.
const MAX_EDGES: usize = 1000;

/// A function of a signed matrix whose distribution over the signings can be counted or sampled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Statistic {
    /// The determinant.
    Determinant,
    /// The rank.
    Rank,
    /// The characteristic polynomial.
    Spectrum,
    /// The numbers of positive, negative and zero eigenvalues.
    Inertia,
    /// The largest eigenvalue, in bins.
    Largest,
    /// The smallest eigenvalue, in bins.
    Smallest,
    /// The largest magnitude of an eigenvalue, in bins.
    Radius,
    /// The frustration index: the fewest negative edges over all switchings.
    Frustration,
}

impl Statistic {
    /// Every statistic.
    pub const ALL: [Self; 8] = [
        Self::Determinant,
        Self::Rank,
        Self::Spectrum,
        Self::Inertia,
        Self::Largest,
        Self::Smallest,
        Self::Radius,
        Self::Frustration,
    ];

    /// Its name on the command line and in a config.
    pub fn name(self) -> &'static str {
        match self {
            Self::Determinant => "determinant",
            Self::Rank => "rank",
            Self::Spectrum => "spectrum",
            Self::Inertia => "inertia",
            Self::Largest => "largest",
            Self::Smallest => "smallest",
            Self::Radius => "radius",
            Self::Frustration => "frustration",
        }
    }

    #[doc(hidden)]
    pub fn has_numbers(self) -> bool {
        matches!(self, Self::Determinant | Self::Rank | Self::Frustration)
    }

    #[doc(hidden)]
    pub fn has_bins(self) -> bool {
        matches!(self, Self::Largest | Self::Smallest | Self::Radius)
    }
}

impl FromStr for Statistic {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = |statistic: &Self| statistic.name() == text;
        Self::ALL.into_iter().find(named).ok_or_else(|| {
            let hint = suggestion(text, &Self::ALL.map(Self::name));
            Error::input(format!("unknown distribution `{text}`; {hint}"))
        })
    }
}

impl fmt::Display for Statistic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A statistic with all that is needed to tabulate it: its bins, and which entries take signs.
///
/// ```
/// # use signings_proofs::api as signings;
/// use signings::{Quantity, Statistic};
/// let edges = vec!["2.5".parse()?, "2*sqrt(2)".parse()?];
/// assert!(Quantity::new(Statistic::Radius).with_bins(edges.clone()).is_ok());
/// assert!(Quantity::new(Statistic::Rank).with_bins(edges).is_err());
/// # Ok::<(), signings::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Quantity {
    statistic: Statistic,
    diagonal: Diagonal,
    bins: Option<Vec<Bound>>,
}

impl Quantity {
    /// Any bins are chosen from the matrix. The diagonal is fixed for a statistic that has bins, as
    /// it is for a bound on eigenvalues, and takes signs for the others.
    pub fn new(statistic: Statistic) -> Self {
        Self {
            statistic,
            diagonal: if statistic.has_bins() {
                Diagonal::Fixed
            } else {
                Diagonal::Signed
            },
            bins: None,
        }
    }

    /// Chooses whether diagonal entries take signs.
    pub fn with_diagonal(self, diagonal: Diagonal) -> Self {
        Self { diagonal, ..self }
    }

    /// Chooses the edges of the bins, which must be increasing numbers. Each edge belongs to the bin
    /// below it, and there is an open bin at either end.
    pub fn with_bins(self, edges: Vec<Bound>) -> Result<Self> {
        let refuse = |cause: String| Err(Error::input(cause));
        if !self.statistic.has_bins() {
            return refuse(format!(
                "the distribution `{}` has no bins; `largest`, `smallest` and `radius` do",
                self.statistic
            ));
        } else if !(1..=MAX_EDGES).contains(&edges.len()) {
            return refuse(format!(
                "bins need from 1 to {MAX_EDGES} edges, not {}",
                edges.len()
            ));
        } else if let Some(name) = edges.iter().find(|edge| edge.number().is_none()) {
            return refuse(format!(
                "the edge of a bin is a number, like 2.5 or 2*sqrt(2), not `{name}`; \
                 `count` and `sample` take that as a bound"
            ));
        }
        let rises = |pair: &[Bound]| {
            let numbers = pair[0].number().zip(pair[1].number());
            numbers.is_some_and(|(low, high)| {
                let order = low.compare(high, &mut Budget::unlimited());
                order.is_ok_and(|order| order.is_lt())
            })
        };
        if let Some(pair) = edges.windows(2).find(|pair| !rises(pair)) {
            return refuse(format!(
                "the edges of bins must increase, but {} is followed by {}",
                pair[0].as_typed(),
                pair[1].as_typed()
            ));
        }
        Ok(Self {
            bins: Some(edges),
            ..self
        })
    }

    #[doc(hidden)]
    pub fn statistic(&self) -> Statistic {
        self.statistic
    }

    #[doc(hidden)]
    pub fn diagonal(&self) -> Diagonal {
        self.diagonal
    }

    /// The edges, unless they are left to be chosen from the matrix.
    #[doc(hidden)]
    pub fn bins(&self) -> Option<&[Bound]> {
        self.bins.as_deref()
    }
}

/// What a row of a distribution is about.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A determinant, a rank or a frustration index.
    Number(BigRational),
    /// The coefficients of det(xI − A) from the highest degree down, displayed with spaces between.
    Polynomial(Vec<BigRational>),
    /// Displayed as the numbers of positive, negative and zero eigenvalues, with spaces between.
    Inertia(Inertia),
    /// The eigenvalues λ with `low` < λ ≤ `high`, displayed like `(2.5, 2.6]`.
    Bin {
        /// `None` for the lowest bin.
        low: Option<Bound>,
        /// `None` for the highest bin.
        high: Option<Bound>,
    },
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Polynomial(coefficients) => {
                f.write_str(&Vec::from_iter(coefficients.iter().map(ToString::to_string)).join(" "))
            }
            Self::Inertia(counts) => {
                write!(f, "{} {} {}", counts.positive, counts.negative, counts.zero)
            }
            Self::Bin { low, high } => {
                let low = low.as_ref().map_or("-inf".into(), Bound::as_typed);
                match high {
                    Some(high) => write!(f, "({low}, {}]", high.as_typed()),
                    None => write!(f, "({low}, inf)"),
                }
            }
        }
    }
}

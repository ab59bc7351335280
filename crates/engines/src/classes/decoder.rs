//! Turns a quantity into a function for one matrix, and the function's codes back into values.

use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{One, Pow, ToPrimitive};

use super::function::{ClassFunction, ValueKind};
use super::{code, edges};
use crate::error::{Error, Result};
use crate::graph::Matrix;
use crate::prove::{Bins, Bound, Quantity, Sides, Statistic, Value, polynomial};

/// The longest code of a polynomial.
const MAX_CODE_BYTES: usize = 1 << 26;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ValueDecoder {
    pub kind: ValueKind,
    pub order: usize,
    /// The matrix is this multiple of the one that the function is asked of.
    pub multiple: BigRational,
    pub edges: Vec<Bound>,
    /// Whether the places in the bins count from the top.
    pub is_reversed: bool,
}

impl ValueDecoder {
    /// Also gives the function, and the integer matrix that it is to be asked of, which has the same edges.
    /// Bins that are not given suit signs that are `negative` with this probability.
    pub fn new(
        matrix: &Matrix,
        quantity: &Quantity,
        negative: Ratio<u64>,
    ) -> Result<(Self, ClassFunction, Matrix)> {
        let ((integers, multiple), order) = (matrix.primitive(), matrix.order());
        let mut edges = Vec::new();
        let mut bins = |sides| {
            if order == 0 {
                return Err(Error::input(
                    "a matrix without rows has no eigenvalues to put in bins",
                ));
            }
            edges = match quantity.bins() {
                Some(given) => given.to_vec(),
                None => edges::chosen(matrix, sides, quantity.diagonal(), negative),
            };
            let bins = Bins::new(sides, edges.iter().filter_map(Bound::number));
            Ok(ClassFunction::Bin(bins.times(&multiple.recip())))
        };
        let function = match quantity.statistic() {
            Statistic::Determinant => ClassFunction::Determinant,
            Statistic::Frustration => ClassFunction::Frustration,
            Statistic::Rank => ClassFunction::Rank,
            Statistic::Inertia => ClassFunction::Inertia,
            Statistic::Spectrum => match (polynomial::bits(&integers) as usize + 2).div_ceil(8) {
                width if width * order <= MAX_CODE_BYTES => ClassFunction::Spectrum(width),
                _ => {
                    return Err(Error::input(format!(
                        "the characteristic polynomials of this matrix of order {order} are too long \
                         to tabulate; `largest`, `smallest` and `radius` need much less memory"
                    )));
                }
            },
            Statistic::Largest => bins(Sides::Upper)?,
            Statistic::Smallest => bins(Sides::Lower)?,
            Statistic::Radius => bins(Sides::Both)?,
            other => unreachable!("`{other}` has no function"),
        };
        let decoder = Self {
            kind: function.kind(),
            is_reversed: quantity.statistic() == Statistic::Smallest,
            order,
            multiple,
            edges,
        };
        Ok((decoder, function, integers))
    }

    /// The number of rows, where it is known in advance.
    pub fn bins(&self) -> Option<usize> {
        (!self.edges.is_empty()).then_some(self.edges.len() + 1)
    }

    /// The rows for increasing codes with their counts. An empty bin has the default count.
    pub fn rows<T: Default>(&self, codes: impl Iterator<Item = (BigInt, T)>) -> Vec<(Value, T)> {
        if self.kind != ValueKind::Bin {
            let unit = match self.kind {
                ValueKind::Determinant => Pow::pow(&self.multiple, self.order),
                _ => BigRational::one(),
            };
            return codes
                .map(|(code, count)| (self.value(code, &unit), count))
                .collect();
        }
        let bin = |row: usize| Value::Bin {
            low: row.checked_sub(1).map(|below| self.edges[below].clone()),
            high: self.edges.get(row).cloned(),
        };
        let last = self.edges.len();
        let mut rows = Vec::from_iter((0..=last).map(|row| (bin(row), T::default())));
        for (code, count) in codes {
            let place = code.to_usize().unwrap_or(last).min(last);
            rows[if self.is_reversed {
                last - place
            } else {
                place
            }]
            .1 = count;
        }
        rows
    }

    fn value(&self, code: BigInt, unit: &BigRational) -> Value {
        let times =
            |x: BigInt, unit: &BigRational| fraction(x * unit.numer(), unit.denom().clone());
        match self.kind {
            ValueKind::Inertia => Value::Inertia(code::inertia(&code, self.order)),
            ValueKind::Spectrum(width) => {
                let (above, below) = (self.multiple.numer(), self.multiple.denom());
                let powers = std::iter::successors(Some(BigRational::one()), |power| {
                    Some(BigRational::new_raw(
                        power.numer() * above,
                        power.denom() * below,
                    ))
                });
                let coefficients = code::coefficients(&code, self.order, width).into_iter();
                Value::Polynomial(
                    coefficients
                        .zip(powers)
                        .map(|(c, power)| times(c, &power))
                        .collect(),
                )
            }
            _ => Value::Number(times(code, unit)),
        }
    }
}

/// In lowest terms, quickly even if one part is far longer than the other. The denominator is positive.
pub fn fraction(numerator: BigInt, denominator: BigInt) -> BigRational {
    if denominator.is_one() {
        return numerator.into();
    }
    let common = crate::integer::content([numerator.clone(), denominator.clone()]);
    BigRational::new_raw(numerator / &common, denominator / common)
}

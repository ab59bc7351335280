//! The integer vector at a leaf: rounded from doubles where they suffice, and otherwise exact.

use std::ops::{AddAssign, Mul};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::budget::{Budget, Spent, big_steps, cube};
use crate::graph::{Adjacency, Matrix};

/// With entries and a scale below 2^31 and at most 2^24 terms, xᵀAx fits in 128 bits.
const MAX_SCALE: f64 = (1u64 << 31) as f64;

/// The bound t = `sign`·√`square`, and whether equality fails it.
#[derive(Debug, Clone)]
pub struct Surd {
    pub sign: i8,
    pub square: BigRational,
    pub strict: bool,
}

/// A signed matrix in which some loops may have no factor yet: those have the factor 0.
pub struct Partial<'a> {
    pub matrix: &'a Matrix,
    pub adjacency: &'a Adjacency,
    pub factors: &'a [i8],
    pub side: i8,
}

/// Judges vectors for one matrix and bound, as the checker will.
pub struct Judge {
    /// The bound, in the units of the numerators.
    bound: Surd,
    t: f64,
    small: Option<Vec<i128>>,
}

impl Partial<'_> {
    /// The sign that an edge has in σA beside its own, which for an open loop is the least favourable.
    pub fn sign(&self, edge: usize) -> i8 {
        match self.factors[edge] {
            0 if self.matrix.is_negative(edge) => 1,
            0 => -1,
            factor => self.side * factor,
        }
    }

    /// σ·xᵀAx and xᵀx, for a vector that is zero off its `support`.
    pub fn sums<T>(&self, entry: impl Fn(usize) -> T, x: &[T], support: &[usize]) -> [T; 2]
    where
        T: Clone + Signed + AddAssign + for<'a> Mul<&'a T, Output = T>,
    {
        let (mut form, mut norm) = (T::zero(), T::zero());
        for &v in support.iter().filter(|&&v| !x[v].is_zero()) {
            let mut row = T::zero();
            for (u, edge) in self.adjacency.arcs(v) {
                let term = entry(edge) * &x[u];
                row += if self.sign(edge) < 0 { -term } else { term };
            }
            form += row * &x[v];
            norm += x[v].clone() * &x[v];
        }
        [form, norm]
    }
}

impl Judge {
    pub fn new(matrix: &Matrix, bound: &Surd) -> Self {
        let square = &bound.square * matrix.denominator().pow(2);
        let small = |edge| {
            matrix
                .small_numerator(edge)
                .filter(|x| x.unsigned_abs() < 1 << 31)
                .map(i128::from)
        };
        Self {
            t: f64::from(bound.sign) * square.to_f64().unwrap_or(f64::NAN).sqrt(),
            bound: Surd { square, ..*bound },
            small: (0..matrix.size()).map(small).collect(),
        }
    }

    fn is_missed(&self, [form, norm]: [BigInt; 2]) -> bool {
        // y·|y| rises with y, so it may be compared in place of y.
        let left = &form * form.abs() * self.bound.square.denom();
        let right = &norm * &norm * self.bound.square.numer() * self.bound.sign;
        !norm.is_zero() && (left > right || self.bound.strict && left == right)
    }

    fn accepts(&self, partial: &Partial, x: &[i128], support: &[usize]) -> bool {
        let Some(entries) = &self.small else {
            let x = Vec::from_iter(x.iter().map(|&entry| BigInt::from(entry)));
            return self.is_missed(partial.sums(
                |edge| partial.matrix.numerator(edge),
                &x,
                support,
            ));
        };
        let [form, norm] = partial.sums(|edge| entries[edge], x, support);
        // The three doubles are within a relative 2^-50, or t is so small that it cannot matter.
        let (left, right) = (form as f64, self.t * norm as f64);
        match (left - right).abs() > 1e-12 * right.abs() + 1e-100 {
            true => left > right,
            false => self.is_missed([form.into(), norm.into()]),
        }
    }

    /// Rounds `x`, whose largest entry is 1, to the first scale from `scale` up that still proves it.
    pub fn round(
        &self,
        partial: &Partial,
        (x, support): (&[f64], &[usize]),
        mut scale: f64,
        rounded: &mut [i128],
    ) -> bool {
        while scale < MAX_SCALE {
            for &v in support {
                rounded[v] = i128::from((x[v] * scale + 0.5f64.copysign(x[v])) as i32);
            }
            if self.accepts(partial, rounded, support) {
                return true;
            }
            scale *= 1.5;
        }
        false
    }

    /// A vector on the `support` by exact elimination, or `None` if there is none that rationals
    /// near t find: the submatrix meets the bound, or ties with an irrational one.
    pub fn exactly(
        &self,
        partial: &Partial,
        support: &[usize],
        budget: &mut Budget,
    ) -> Result<Option<Vec<BigInt>>, Spent> {
        let (above, below) = (self.bound.square.numer(), self.bound.square.denom());
        let longest = partial.matrix.largest_numerator().bits() + below.bits();
        for bits in [0, 64, 256 + 4 * longest] {
            // √(a/b) = √(ab)/b, and t is rounded up.
            let radicand = (above * below) << (2 * bits);
            let root = radicand.sqrt();
            let is_exact = &root * &root == radicand;
            let root = root * self.bound.sign + u8::from(!is_exact && self.bound.sign > 0);
            if is_exact || bits > 0 {
                let length = support.len() as u64 * (bits + longest);
                budget.pay(big_steps(cube(support.len()), length / 2))?;
                let t = (root, below << bits);
                let x = lowest_direction(partial, support, t, self.bound.strict);
                if x.is_some() || is_exact {
                    let sums = |x: &Vec<_>| {
                        partial.sums(|edge| partial.matrix.numerator(edge), x, support)
                    };
                    return Ok(x.filter(|x| self.is_missed(sums(x))));
                }
            }
        }
        Ok(None)
    }
}

/// An integer x with xᵀ(tI − σA)x < 0, or = 0 if `strict`, for the fraction t. Each row of the
/// matrix carries the combination of unit vectors that it has become (Bareiss).
fn lowest_direction(
    partial: &Partial,
    support: &[usize],
    (above, below): (BigInt, BigInt),
    strict: bool,
) -> Option<Vec<BigInt>> {
    let k = support.len();
    let row = |(i, &v): (usize, &usize)| {
        let mut row = vec![BigInt::ZERO; 2 * k];
        (row[i], row[k + i]) = (above.clone(), BigInt::one());
        for (j, &u) in support.iter().enumerate() {
            if let Some(edge) = partial.matrix.edge_between(u, v) {
                row[j] -= partial.matrix.numerator(edge) * &below * partial.sign(edge);
            }
        }
        row
    };
    let (mut rows, mut before) = (
        Vec::from_iter(support.iter().enumerate().map(row)),
        BigInt::one(),
    );
    for i in 0..k {
        let (pivot, later) = rows[i..].split_first_mut()?;
        let combination = if pivot[i].is_positive() {
            for row in later {
                let factor = row[i].clone();
                for (entry, own) in row.iter_mut().zip(&*pivot).skip(i) {
                    *entry = (&*entry * &pivot[i] - &factor * own) / &before;
                }
            }
            before = pivot[i].clone();
            continue;
        } else if pivot[i].is_negative() || strict {
            pivot[k..].to_vec()
        } else if let Some(j) = (i + 1..k).find(|&j| !pivot[j].is_zero()) {
            // On the 2 × 2 block [[0, b], [b, c]], the vector (−|c| − 1, b) gives under 0.
            let (other, b) = (&later[j - i - 1], &pivot[j]);
            let a = other[j].abs() + 1;
            (k..2 * k)
                .map(|at| b * &other[at] - &a * &pivot[at])
                .collect()
        } else {
            continue;
        };
        let common = crate::integer::content(combination.iter().cloned());
        let mut x = vec![BigInt::ZERO; partial.matrix.order()];
        support
            .iter()
            .zip(combination)
            .for_each(|(&v, entry)| x[v] = entry / &common);
        return Some(x);
    }
    None
}

//! A matrix in doubles, and the slack that makes floating-point verdicts on it proofs.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::sides::Sides;
use crate::algebra::real::Real;
use crate::graph::{Adjacency, Forest, Matrix};

/// Far above all that underflow can lose, on entries of at most 1.
pub const TINY: f64 = 1e-140;

thread_local! {
    /// The last surd that was rounded for a graph: the graphs of a census share it.
    static LAST: RefCell<Option<(Real, [f64; 2])>> = const { RefCell::new(None) };
}

/// A matrix in units of its largest entry.
pub struct Rounded<'a> {
    pub matrix: &'a Matrix,
    pub adjacency: Adjacency,
    /// The entries, each at most 1 and within a relative 2^-51 or an absolute 2^-1000.
    pub weights: Vec<f64>,
    pub asked: Sides,
    /// Those of them that need a look.
    pub sides: Sides,
    /// The largest magnitude of a numerator.
    unit: BigInt,
}

impl<'a> Rounded<'a> {
    pub fn new(matrix: &'a Matrix, sides: Sides) -> Self {
        let unit = matrix.largest_numerator();
        let weight = |edge| match (matrix.small_numerator(edge), unit.to_i64()) {
            (Some(small), Some(unit)) => small as f64 / unit as f64,
            _ => BigRational::new_raw(matrix.numerator(edge), unit.clone())
                .to_f64()
                .unwrap_or(f64::NAN),
        };
        let weights: Vec<f64> = (0..matrix.size()).map(weight).collect();
        debug_assert!(weights.iter().all(|weight| weight.abs() <= 1.0));
        let adjacency = Adjacency::new(matrix);
        Self {
            matrix,
            asked: sides,
            sides: sides.needed(Forest::with(matrix, &adjacency).bipartite),
            adjacency,
            weights,
            unit,
        }
    }

    pub fn order(&self) -> usize {
        self.matrix.order()
    }

    pub fn signed_weights(&self, negative: &[bool]) -> Vec<f64> {
        let weights = self.weights.iter().zip(negative);
        weights
            .map(|(&w, &negative)| if negative { -w } else { w })
            .collect()
    }

    /// The ends of an interval around `t` in these units, each within a relative 2^-51. A proof that
    /// a value is below `t` must use the first, and a proof that it is above `t` the second.
    pub fn doubles(&self, t: &Real) -> [f64; 2] {
        let afresh = || t.doubles(self.matrix.denominator(), &self.unit);
        if !self.matrix.is_graph() || t.as_surd().is_none() {
            return afresh();
        }
        LAST.with_borrow_mut(|last| match last {
            Some((known, ends)) if known == t => *ends,
            _ => last.insert((t.clone(), afresh())).1,
        })
    }

    pub fn to_exact(&self, value: f64) -> BigRational {
        let (numerator, denominator) = BigRational::from_float(value)
            .expect("values are finite")
            .into();
        BigRational::new(
            numerator * &self.unit,
            denominator * self.matrix.denominator(),
        )
    }

    /// About the largest sum of magnitudes in a row, which no eigenvalue exceeds in magnitude.
    pub fn reach(&self) -> f64 {
        let row = |v| {
            self.adjacency
                .arcs(v)
                .map(|(_, edge)| self.weights[edge].abs())
                .sum()
        };
        (0..self.order()).map(row).fold(1.0, f64::max)
    }

    /// What to add to the diagonal entry t − a, or take from it, so that elimination proves a verdict.
    ///
    /// Rounding moves entry (i, j) of a matrix B that is factored without a negative pivot by at
    /// most γ√(bᵢᵢbⱼⱼ), γ ≈ (n + 1)·2^-53, and so moves B by at most nγ·diag B (Demmel; Rump). Four
    /// times that also covers the rounding of t and of the entries. So elimination succeeds on a
    /// raised diagonal if B is semidefinite, and on a lowered one only if B is definite.
    pub fn slack(&self, t: f64, a: f64) -> f64 {
        Self::relative_slack(self.order()) * (t.abs() + a.abs()) + TINY
    }

    /// The slack over |t| + |a|, where no row of L + Lᵀ has more than so many `entries`. That
    /// number may stand for n above, as it bounds both the terms of a sum and the errors in a row.
    pub fn relative_slack(entries: usize) -> f64 {
        let n = entries as f64 + 4.0;
        2.0 * f64::EPSILON * n * n
    }
}

//! One connected matrix whose value is to be made small, and the signs that a search may change.

use std::ops::Deref;

use crate::algebra::real::Real;
use crate::graph::{Diagonal, Matrix};
use crate::kernels::schur::tree::Tree;
use crate::kernels::schur::walk_plan::MAX_ORDER;
use crate::prove::{Gauge, Rounded, Sides, magnitudes};

pub struct Problem<'a> {
    rounded: Rounded<'a>,
    /// The edges whose signs are searched.
    pub signable: Vec<usize>,
    /// The signing to start from. It is final on the edges that are not searched.
    pub base: Vec<bool>,
}

impl<'a> Deref for Problem<'a> {
    type Target = Rounded<'a>;

    fn deref(&self) -> &Self::Target {
        &self.rounded
    }
}

impl<'a> Problem<'a> {
    /// For the largest eigenvalue or the spectral radius.
    pub fn new(matrix: &'a Matrix, sides: Sides, diagonal: Diagonal) -> Self {
        let rounded = Rounded::new(matrix, sides);
        // With one side only, a lower diagonal is never worse.
        let lowered = diagonal == Diagonal::Signed && rounded.sides != Sides::Both;
        let searched = if lowered { Diagonal::Fixed } else { diagonal };
        Self {
            rounded,
            signable: searched.signable_edges(matrix).collect(),
            base: (0..matrix.size())
                .map(|e| lowered && matrix.is_loop(e) && !matrix.is_negative(e))
                .collect(),
        }
    }

    pub fn gauge(&self) -> Option<Gauge<'_>> {
        (self.order() <= MAX_ORDER)
            .then(|| Gauge::new(self))
            .flatten()
    }

    /// `None` if the order is too wide.
    pub fn tree(&self, order: &[usize]) -> Option<Tree> {
        Tree::new(self, self.signable.len() == self.matrix.size(), true, order)
    }

    /// A value that no signing is below.
    pub fn floor(&self) -> Real {
        magnitudes::floor(&self.matrix.signed(&self.base), self.sides, Diagonal::Fixed)
    }

    /// About the greatest length of a row, which is the spectral radius if the rows are orthogonal.
    pub fn longest_row(&self) -> f64 {
        let square = |v| {
            self.adjacency
                .arcs(v)
                .map(|(_, edge)| self.weights[edge] * self.weights[edge])
                .sum()
        };
        (0..self.order()).map(square).fold(0.0, f64::max).sqrt()
    }

    /// The switching classes number 2 to this power.
    pub fn free_signs(&self) -> usize {
        self.signable.len() + 1 - self.order()
    }

    pub fn random_signing(&self, rng: &mut impl rand::Rng) -> Vec<bool> {
        let mut negative = self.base.clone();
        self.signable
            .iter()
            .for_each(|&edge| negative[edge] = rng.next_u32() & 1 == 1);
        negative
    }
}

/// A signing, with an unproved estimate of its value.
#[derive(Clone)]
pub struct Candidate {
    pub negative: Vec<bool>,
    pub value: f64,
}

impl Candidate {
    /// Whether the true value may be as low as `goal`, for all that the estimate says.
    pub fn is_near(&self, problem: &Problem, goal: f64) -> bool {
        self.value <= goal + 2e-4 * problem.reach()
    }
}

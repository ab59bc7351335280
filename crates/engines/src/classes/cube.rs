//! The classes of a connected matrix as a cube of free signs, split into inner and outer ones.
//!
//! A kernel is handed *starts*, each a choice of the outer signs with a weight, and runs through all
//! choices of the inner signs itself. The starts are either all choices, or one from each orbit.

use super::cycle_space::Span;
use crate::graph::{Diagonal, Matrix};
use crate::integer::ones;

/// A choice of the outer signs, which stands for `weight` such choices.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OuterSigning {
    pub signs: u128,
    pub weight: u128,
}

/// The signs that a kernel may choose among.
#[derive(Clone)]
pub struct SignChoices<'a> {
    pub matrix: &'a Matrix,
    pub diagonal: Diagonal,
    /// The class vector of each edge; zero for an edge that is not to be chosen.
    pub vectors: Vec<u128>,
    /// Classes that differ by a vector of this space need be visited only once.
    pub quotient: Span,
    /// Edges whose signs come with each start, above all the chosen ones.
    pub given: &'a [usize],
    /// The most inner signs to take.
    pub max_inner: usize,
}

impl SignChoices<'_> {
    /// How many signs are to be chosen.
    pub fn choices(&mut self) -> usize {
        self.quotient.gain(self.vectors.iter().copied())
    }

    /// The cube with these inner signs, and any outer ones that complete them.
    pub fn cube(mut self, inner: &[usize]) -> Cube {
        let edges = inner.iter().copied().chain(0..self.matrix.size());
        let chosen = edges.filter(|&edge| self.quotient.insert(self.vectors[edge]));
        let mut free = Vec::with_capacity(self.matrix.size());
        free.extend(chosen.chain(self.given.iter().copied()));
        assert!(free.starts_with(inner), "the inner signs are independent");
        Cube {
            matrix: self.matrix.clone(),
            free,
            inner: inner.len(),
        }
    }
}

/// A matrix with its free signs: bit `i` of a class negates the edge `free[i]`.
pub struct Cube {
    pub matrix: Matrix,
    pub free: Vec<usize>,
    /// How many of the low bits are inner signs.
    pub inner: usize,
}

impl Cube {
    pub fn signed(&self, class: u128) -> Matrix {
        let mut negative = vec![false; self.matrix.size()];
        ones(class).for_each(|bit| negative[self.free[bit]] = true);
        self.matrix.signed(&negative)
    }

    /// For each edge, a mask of those among up to 64 `classes` that negate it.
    pub fn words(&self, classes: &[u128]) -> Vec<u64> {
        let mut words = vec![0; self.matrix.size()];
        for (place, &class) in classes.iter().enumerate() {
            ones(class).for_each(|bit| words[self.free[bit]] |= 1 << place);
        }
        words
    }
}

/// Permutes the numbers modulo every power of two, so that the first ones look random. A list that
/// began with the nearly positive signings might not meet an eigenvalue bound for ages.
pub fn scattered(index: u128) -> u128 {
    index.wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835)
}

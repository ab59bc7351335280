//! The oracle: one exact decision for each switching class, in O(2^r n³), and no other reduction.

use super::Goal;
use super::kernel::Values;
use crate::graph::{Diagonal, Forest, Matrix};

const UNIT_BITS: usize = 8;

pub struct Classes {
    matrix: Matrix,
    goal: Goal,
    free: Vec<usize>,
}

impl Classes {
    pub fn new(matrix: &Matrix, diagonal: Diagonal, goal: &Goal) -> Self {
        let forest = Forest::new(matrix);
        let free = diagonal
            .signable_edges(matrix)
            .filter(|&edge| !forest.contains[edge])
            .collect();
        Self {
            matrix: matrix.clone(),
            goal: goal.clone(),
            free,
        }
    }

    pub fn units(&self) -> u64 {
        1 << self.free.len().saturating_sub(UNIT_BITS)
    }

    pub fn run(&self, unit: u64) -> Values {
        let mut values = Values::new();
        let bits = self.free.len().min(UNIT_BITS);
        let mut negative = vec![false; self.matrix.size()];
        for class in unit << bits..(unit + 1) << bits {
            for (bit, &edge) in self.free.iter().enumerate() {
                negative[edge] = class >> bit & 1 == 1;
            }
            *values
                .entry(self.goal.value(&self.matrix.signed(&negative)))
                .or_default() += 1;
        }
        values
    }
}

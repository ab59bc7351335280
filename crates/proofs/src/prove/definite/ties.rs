//! Exact verdicts on one component, for the signings that doubles cannot decide.

use std::collections::HashMap;
use std::sync::{PoisonError, RwLock};

use crate::budget::{Budget, Spent};
use crate::graph::{Forest, Matrix};
use crate::prove::shifted;
use crate::prove::threshold::Threshold;

/// With up to this many free signs the same ties come up again and again, and are remembered.
const MAX_REMEMBERED_SIGNS: usize = 16;

pub struct Ties {
    matrix: Matrix,
    /// The number of each edge in the whole matrix.
    edges: Vec<u32>,
    threshold: Threshold,
    /// For each edge, the free edges whose fundamental cycle passes through it, if there are few.
    cycles: Option<Vec<u128>>,
    verdicts: RwLock<HashMap<u128, Result<bool, Spent>>>,
}

impl Ties {
    pub fn new(matrix: Matrix, edges: Vec<u32>, threshold: Threshold) -> Self {
        let is_few = matrix.size() < matrix.order() + MAX_REMEMBERED_SIGNS;
        let cycles = is_few.then(|| Forest::new(&matrix).cycles(&matrix));
        Self {
            matrix,
            edges,
            threshold,
            cycles,
            verdicts: RwLock::default(),
        }
    }

    /// The verdict on one signing of a block. A remembered verdict is not paid for.
    pub fn holds(&self, words: &[u64], signing: usize, budget: &mut Budget) -> Result<bool, Spent> {
        let is_negated = |&edge: &u32| words[edge as usize] >> signing & 1 == 1;
        let mut decide = || {
            let signed = self
                .matrix
                .signed(&Vec::from_iter(self.edges.iter().map(is_negated)));
            shifted::within(&signed, &self.threshold, budget)
        };
        let Some(cycles) = &self.cycles else {
            return decide();
        };
        let negated = cycles
            .iter()
            .zip(&self.edges)
            .filter(|(_, edge)| is_negated(edge));
        let class = negated.fold(0, |class, (cycles, _)| class ^ cycles);
        let known = self
            .verdicts
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&class)
            .copied();
        known.unwrap_or_else(|| {
            let verdict = decide();
            self.verdicts
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(class, verdict);
            verdict
        })
    }
}

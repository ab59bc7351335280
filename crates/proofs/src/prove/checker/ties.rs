//! Exact verdicts on one component, for the signings that doubles cannot decide.

use std::collections::HashMap;
use std::sync::{PoisonError, RwLock};

use crate::budget::{Budget, Spent};
use crate::graph::{Forest, Matrix};
use crate::prove::group::signing as signs_of;
use crate::prove::routes::{REMEMBERED_TIE, TIE};
use crate::prove::shifted;
use crate::prove::threshold::Threshold;

/// With up to this many free signs the same ties come up again and again, and are remembered.
const MAX_REMEMBERED_SIGNS: usize = 16;

pub struct Ties {
    matrix: Matrix,
    threshold: Threshold,
    /// For each edge, the free edges whose fundamental cycle passes through it, if there are few.
    cycles: Option<Vec<u128>>,
    verdicts: RwLock<HashMap<u128, Result<bool, Spent>>>,
}

impl Ties {
    pub fn new(matrix: Matrix, threshold: Threshold) -> Self {
        let is_few = matrix.size() < matrix.order() + MAX_REMEMBERED_SIGNS;
        let cycles = is_few.then(|| Forest::new(&matrix).cycles(&matrix));
        Self {
            matrix,
            threshold,
            cycles,
            verdicts: RwLock::default(),
        }
    }

    /// The verdict on one signing of a block. A remembered verdict is not paid for.
    pub fn holds(&self, words: &[u64], signing: usize, budget: &mut Budget) -> Result<bool, Spent> {
        let negative = signs_of(words, signing);
        let mut decide = || {
            shifted::within(&self.matrix.signed(&negative), &self.threshold, budget)
                .map(|holds| TIE.proved(holds))
        };
        let Some(cycles) = &self.cycles else {
            return decide();
        };
        let negated = cycles
            .iter()
            .zip(&negative)
            .filter(|(_, negative)| **negative);
        let class = negated.fold(0, |class, (cycles, _)| class ^ cycles);
        let known = self
            .verdicts
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&class)
            .copied();
        let known = known.map(|verdict| verdict.map(|holds| REMEMBERED_TIE.proved(holds)));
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

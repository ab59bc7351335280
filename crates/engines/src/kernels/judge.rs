//! Hands the classes that an engine cannot settle to the ladder of proofs, 64 at a time.

use std::sync::OnceLock;

use fearless_simd::Level;

use super::trial;
use crate::classes::cost;
use crate::classes::cube::Cube;
use crate::classes::function::Verdict;
use crate::classes::meter;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{self, Certifier, Criterion, Query};
use crate::routes;

/// The signings in a block.
pub const BLOCK: usize = 64;

/// Decides one criterion for signings of one matrix, which every call names.
pub struct Judge {
    query: Query,
    /// Made for the first block that pays for it. `None` if it would not fit in memory.
    certifier: OnceLock<Option<Certifier>>,
}

impl Judge {
    pub fn new(criterion: &Criterion, diagonal: Diagonal) -> Self {
        Self {
            query: Query {
                criterion: criterion.clone(),
                diagonal,
            },
            certifier: OnceLock::new(),
        }
    }

    pub fn criterion(&self) -> &Criterion {
        &self.query.criterion
    }

    /// Modelled seconds for one of many classes that is neither singular nor a tie.
    pub fn rate(matrix: &Matrix, criterion: &Criterion) -> f64 {
        50e-9 + prove::cost::verdict(matrix, criterion)
    }

    /// The verdict on one signed matrix.
    pub fn once(&self, signed: &Matrix) -> Verdict {
        meter::unlimited(|budget| prove::holds(signed, self.criterion(), budget)).into()
    }

    /// The verdicts on `count` signings. Bit j of `words[e]` negates edge e in signing j.
    pub fn block(
        &self,
        level: Level,
        matrix: &Matrix,
        words: &[u64],
        count: usize,
    ) -> Vec<Verdict> {
        let signed = |place| matrix.signed(&prove::signing(words, place));
        let pays = count as f64 * cost::ladder(matrix) > cost::certifier_setup(matrix);
        let make = || Certifier::new(matrix, &self.query, level).ok();
        let certifier = if routes::CERTIFIED_BLOCK.is_taken(pays) {
            Some(self.certifier.get_or_init(make))
        } else {
            self.certifier.get()
        };
        let Some(Some(certifier)) = certifier.filter(|_| count > 0) else {
            return (0..count).map(|place| self.once(&signed(place))).collect();
        };
        meter::record(|| {
            let ties: f64 = trial::with_tie_costs(matrix, self.criterion(), |tie| {
                (0..count)
                    .filter_map(|place| tie(&prove::signing(words, place)))
                    .sum()
            });
            count as f64 * Self::rate(matrix, self.criterion()) + ties
        });
        let verdicts = certifier.verdicts(words, u64::MAX >> (BLOCK - count));
        let verdict = |place| verdicts.on(place).map_or(Verdict::Undecided, Verdict::from);
        (0..count).map(verdict).collect()
    }

    /// The verdicts on any number of the classes of a cube.
    pub fn classes(&self, level: Level, cube: &Cube, classes: &[u128]) -> Vec<Verdict> {
        let block =
            |block: &[u128]| self.block(level, &cube.matrix, &cube.words(block), block.len());
        classes.chunks(BLOCK).flat_map(block).collect()
    }
}

//! The ranks of single classes: in lanes where the minors fit in a word, and else on the ladder.

use std::sync::OnceLock;

use fearless_simd::Level;

use super::dyadic::Ranks;
use super::kernel::Values;
use crate::classes::cube::{Cube, OuterSigning};
use crate::classes::function::ClassFunction;
use crate::routes;

/// For the classes of one cube, which every call names.
#[derive(Default)]
pub struct Ranker(OnceLock<Option<Ranks>>);

impl Ranker {
    /// Adds the weight of each class, given with all its signs, to its rank.
    pub fn add(&self, level: Level, cube: &Cube, classes: &[OuterSigning], values: &mut Values) {
        let make = || Ranks::new(cube).filter(|_| !routes::LADDER_RANKS.is_taken(false));
        let Some(ranks) = self.0.get_or_init(make) else {
            for class in classes {
                *values
                    .entry(ClassFunction::Rank.statistic(&cube.signed(class.signs)))
                    .or_default() += class.weight;
            }
            return;
        };
        let mut weights = vec![0; cube.matrix.order() + 1];
        let signs = Vec::from_iter(classes.iter().map(|class| class.signs));
        for (class, rank) in classes.iter().zip(ranks.of(level, &signs)) {
            weights[rank] += class.weight;
        }
        for (rank, weight) in weights
            .into_iter()
            .enumerate()
            .filter(|&(_, weight)| weight > 0)
        {
            *values.entry(rank.into()).or_default() += weight;
        }
    }
}

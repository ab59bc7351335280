//! Runs the units of a count.

use rayon::prelude::*;

use super::outcome::Outcome;
use super::recipe::Recipe;
use super::tally::Tally;
use crate::classes::digest::Digest;
use crate::error::Result;
use crate::kernels::units::Units;

/// A prepared count: units of about equal cost, each well under a second.
pub struct Job {
    recipe: Recipe,
    /// The work of each factor of the recipe, and where its units end.
    factors: Vec<Box<dyn Units>>,
    ends: Vec<u64>,
}

impl Job {
    pub(super) fn new(recipe: Recipe, factors: Vec<Box<dyn Units>>) -> Self {
        let ends = factors.iter().scan(0, |end, work| {
            // The limit on the cost keeps this far below 2^64.
            *end += work.count() as u64;
            Some(*end)
        });
        Self {
            recipe,
            ends: ends.collect(),
            factors,
        }
    }

    /// The number of units. Zero where the reductions alone give the answer.
    pub fn units(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// Equal for two jobs of one question only if each unit has the same classes and weights in both.
    pub fn digest(&self) -> String {
        let mut digest = Digest::default();
        digest.bytes(self.recipe.to_string().as_bytes());
        self.factors
            .iter()
            .for_each(|work| work.digest(&mut digest));
        digest.finish()
    }

    pub fn run(&self, unit: u64) -> Tally {
        let factor = self.ends.partition_point(|&end| end <= unit);
        let first = factor.checked_sub(1).map_or(0, |before| self.ends[before]);
        Tally::of(
            factor as u32,
            self.factors[factor].tally((unit - first).into()),
        )
    }

    /// Runs every unit on the current thread pool.
    pub fn complete(&self) -> Result<Outcome> {
        let tallies = (0..self.units()).into_par_iter().map(|unit| self.run(unit));
        self.finish(&tallies.reduce(Tally::default, Tally::merged))
    }

    /// The answer, from the sum of the tallies of all units. Fails if they miss or repeat a class.
    pub fn finish(&self, tally: &Tally) -> Result<Outcome> {
        self.recipe.finish(tally)
    }
}

//! Bins, from a count of its own for each edge. A value of the tallies names an edge and a verdict.

use num_bigint::{BigInt, BigUint};

use super::units::{Cover, Units};
use crate::classes::digest::Digest;
use crate::classes::function::VERDICTS;

pub struct EdgeCounts {
    /// The place of the lowest bin.
    pub first: usize,
    pub counts: Vec<Box<dyn Units>>,
}

impl Units for EdgeCounts {
    fn count(&self) -> u128 {
        self.counts.iter().map(|count| count.count()).sum()
    }

    fn cost(&self) -> f64 {
        self.counts.iter().map(|count| count.cost()).sum()
    }

    fn tally(&self, mut unit: u128) -> Vec<(BigInt, BigUint)> {
        let mut edge = 0;
        while let Some(later) = unit.checked_sub(self.counts[edge].count()) {
            (unit, edge) = (later, edge + 1);
        }
        // Otherwise each edge would keep a kernel's memory for each thread.
        let others = self
            .counts
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != edge);
        others.for_each(|(_, count)| count.release());
        let mut verdicts = self.counts[edge].tally(unit);
        verdicts
            .iter_mut()
            .for_each(|(verdict, _)| *verdict += VERDICTS * edge);
        verdicts
    }

    fn digest(&self, digest: &mut Digest) {
        self.counts.iter().for_each(|count| count.digest(digest));
    }

    fn covers(&self) -> Vec<Cover> {
        self.counts
            .iter()
            .flat_map(|count| count.covers())
            .collect()
    }

    fn first_edge(&self) -> Option<usize> {
        Some(self.first)
    }
}

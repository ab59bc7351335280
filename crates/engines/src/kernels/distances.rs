//! Counts the classes by their frustration index, from the tables of some cosets for each unit.

use std::ops::Range;

use fearless_simd::Level;
use num_bigint::{BigInt, BigUint};

use super::units::Units;
use crate::classes::cost::{self, STEP};
use crate::classes::digest::Digest;
use crate::classes::frustration::distances::{Distances, tally};

pub struct Cosets {
    pub distances: Distances,
    pub level: Level,
}

impl Cosets {
    fn of_unit(&self, unit: u128) -> Range<u64> {
        let start = |unit: u128| ((unit << self.distances.outer) / self.count()) as u64;
        start(unit)..start(unit + 1)
    }
}

impl Units for Cosets {
    fn count(&self) -> u128 {
        let wanted = self.cost() / cost::unit(self.cost());
        (wanted as u128).clamp(1, 1 << self.distances.outer)
    }

    fn cost(&self) -> f64 {
        STEP * self.distances.steps()
    }

    fn digest(&self, digest: &mut Digest) {
        (self.distances.vectors()).for_each(|vector| digest.add(vector.into()));
        digest.add(self.distances.outer as u128);
        digest.add(self.count());
    }

    fn tally(&self, unit: u128) -> Vec<(BigInt, BigUint)> {
        let (mut table, mut counts) = (Vec::new(), [0; 128]);
        for coset in self.of_unit(unit) {
            self.distances.fill(self.level, coset, &mut table);
            tally(&table, &mut counts);
        }
        let met = counts.into_iter().enumerate().filter(|own| own.1 > 0);
        met.map(|(index, count)| (index.into(), count.into()))
            .collect()
    }
}

//! The result of one unit of work, or of many: tallies add up exactly, in any order.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

/// For each factor of a plan and each value, the number of switching classes seen with that value.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tally(BTreeMap<(u32, BigInt), BigUint>);

impl Tally {
    pub fn add(&mut self, factor: u32, value: BigInt, classes: BigUint) {
        if !classes.is_zero() {
            *self.0.entry((factor, value)).or_default() += classes;
        }
    }

    pub fn merged(self, other: Self) -> Self {
        let (mut large, small) = if self.0.len() < other.0.len() {
            (other, self)
        } else {
            (self, other)
        };
        for ((factor, value), classes) in small.0 {
            large.add(factor, value, classes);
        }
        large
    }

    /// The entries in increasing order; [`Tally::add`] of each rebuilds the tally.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &BigInt, &BigUint)> {
        self.0
            .iter()
            .map(|((factor, value), classes)| (*factor, value, classes))
    }
}

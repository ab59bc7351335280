//! The result of one unit of work, or of many: tallies add up exactly, in any order.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

/// For each factor of a plan and each value, the number of switching classes seen with that value.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tally(BTreeMap<(u32, BigInt), BigUint>);

impl Tally {
    /// Of one factor. Values that come in increasing order need no search.
    pub fn of(factor: u32, mut values: Vec<(BigInt, BigUint)>) -> Self {
        values.retain(|(_, classes)| !classes.is_zero());
        let is_increasing = values.is_sorted_by(|a, b| a.0 < b.0);
        let (mut tally, entries) = (Self::default(), values.into_iter());
        if is_increasing {
            return Self(
                entries
                    .map(|(value, classes)| ((factor, value), classes))
                    .collect(),
            );
        }
        entries.for_each(|(value, classes)| tally.add(factor, value, classes));
        tally
    }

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
        // One pass over both beats a search for each, unless one is far longer.
        if 8 * small.0.len() < large.0.len() {
            (small.0.into_iter())
                .for_each(|((factor, value), classes)| large.add(factor, value, classes));
            return large;
        }
        let mut both = Vec::with_capacity(large.0.len() + small.0.len());
        let mut others = large.0.into_iter().peekable();
        for (key, mut classes) in small.0 {
            both.extend(std::iter::from_fn(|| others.next_if(|other| other.0 < key)));
            classes += others.next_if(|other| other.0 == key).unwrap_or_default().1;
            both.push((key, classes));
        }
        both.extend(others);
        Self(both.into_iter().collect())
    }

    /// The entries in increasing order; [`Tally::add`] of each rebuilds the tally.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &BigInt, &BigUint)> {
        self.0
            .iter()
            .map(|((factor, value), classes)| (*factor, value, classes))
    }
}

//! The weight of each value, for determinants that fit in a word.

use foldhash::HashMap;
use num_bigint::BigInt;

use super::words::Word;
use crate::classes::cube::OuterSigning;

pub struct Frequencies {
    /// Every value is a multiple of 2 to this power. Were that not divided out, the counters would
    /// all compete for the same few lines of the cache.
    twos: u32,
    /// The quotients up to this in magnitude have a place in `near`.
    reach: i64,
    near: Vec<u128>,
    far: HashMap<i64, u128>,
    /// How often each place of `near` has still to get `weight`. Short counters are the faster.
    pending: Vec<u64>,
    weight: u128,
}

impl Frequencies {
    /// For multiples of 2^`twos` of at most `bound` in magnitude.
    pub fn new(bound: i64, twos: usize) -> Self {
        let twos = twos.min(62) as u32;
        let reach = (bound >> twos).min(1 << 16);
        Self {
            twos,
            reach,
            near: vec![0; 2 * reach as usize + 1],
            far: HashMap::default(),
            pending: Vec::new(),
            weight: 0,
        }
    }

    /// Adds one value below each start.
    #[inline(always)]
    pub fn add<T: Word>(&mut self, starts: &[OuterSigning], values: &[T]) {
        self.add_each(
            starts
                .iter()
                .zip(values)
                .map(|(start, &value)| (value.into(), start.weight)),
        );
    }

    #[inline(always)]
    pub fn add_each(&mut self, weighted: impl Iterator<Item = (i64, u128)>) {
        let (twos, reach, near) = (self.twos, self.reach, &mut self.near[..]);
        for (value, weight) in weighted {
            debug_assert!(value.trailing_zeros() >= twos);
            match near.get_mut((value >> twos).wrapping_add(reach) as usize) {
                Some(classes) => *classes += weight,
                None => *self.far.entry(value >> twos).or_default() += weight,
            }
        }
    }

    /// Adds `weight` so many `times` to each value. A change of weight costs a pass over the table.
    #[inline(always)]
    pub fn add_alike(&mut self, weight: u128, times: u64, values: impl Iterator<Item = i64>) {
        if weight != self.weight {
            self.settle();
            self.pending.resize(self.near.len(), 0);
            self.weight = weight;
        }
        let (twos, reach, pending) = (self.twos, self.reach, &mut self.pending[..]);
        for value in values {
            debug_assert!(value.trailing_zeros() >= twos);
            match pending.get_mut((value >> twos).wrapping_add(reach) as usize) {
                Some(count) => *count += times,
                None => add_far(&mut self.far, value >> twos, weight, times),
            }
        }
    }

    fn settle(&mut self) {
        for (classes, count) in self.near.iter_mut().zip(self.pending.drain(..)) {
            *classes += self.weight * u128::from(count);
        }
    }

    pub fn rows(mut self) -> Vec<(BigInt, u128)> {
        self.settle();
        let all = (-self.reach..).zip(self.near).chain(self.far);
        let found = all.filter(|&(_, classes)| classes > 0);
        found
            .map(|(value, classes)| ((value << self.twos).into(), classes))
            .collect()
    }
}

/// Out of line, so that the loop around it keeps its registers.
#[cold]
#[inline(never)]
fn add_far(far: &mut HashMap<i64, u128>, quotient: i64, weight: u128, times: u64) {
    *far.entry(quotient).or_default() += weight * u128::from(times);
}

//! The weight of each value, for determinants that fit in a word.

use foldhash::HashMap;
use num_bigint::BigInt;

use super::words::Word;
use crate::classes::cube::OuterSigning;

pub struct Frequencies {
    /// The values up to this in magnitude have a place in `near`.
    reach: i64,
    near: Vec<u128>,
    far: HashMap<i64, u128>,
}

impl Frequencies {
    /// For values of at most `bound` in magnitude.
    pub fn new(bound: i64) -> Self {
        let reach = bound.min(1 << 16);
        Self {
            reach,
            near: vec![0; 2 * reach as usize + 1],
            far: HashMap::default(),
        }
    }

    /// Adds one value below each start.
    #[inline(always)]
    pub fn add<T: Word>(&mut self, starts: &[OuterSigning], values: &[T]) {
        for (start, &value) in starts.iter().zip(values) {
            let value: i64 = value.into();
            match self.near.get_mut(value.wrapping_add(self.reach) as usize) {
                Some(classes) => *classes += start.weight,
                None => *self.far.entry(value).or_default() += start.weight,
            }
        }
    }

    pub fn rows(self) -> Vec<(BigInt, u128)> {
        let all = (-self.reach..).zip(self.near).chain(self.far);
        let found = all.filter(|&(_, classes)| classes > 0);
        found
            .map(|(value, classes)| (value.into(), classes))
            .collect()
    }
}

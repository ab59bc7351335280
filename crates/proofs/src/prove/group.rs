//! Deals the 64 signings of a block into the lanes of a vector, leaving none idle.

use crate::algebra::lanes::LANES;
use crate::integer::ones;

/// One signing of a block: for each edge, whether it is negated.
pub fn signing(words: &[u64], sample: usize) -> Vec<bool> {
    words.iter().map(|word| word >> sample & 1 == 1).collect()
}

/// The signings of a block that fill `N` lanes.
#[derive(Clone, Copy)]
pub struct Group<'a, const N: usize = LANES> {
    words: &'a [u64],
    /// The signing in each lane.
    signings: [u8; N],
    consecutive: bool,
}

impl<'a, const N: usize> Group<'a, N> {
    /// The `wanted` signings in groups, each with its mask of used lanes.
    pub fn all(words: &'a [u64], mut wanted: u64) -> impl Iterator<Item = (Self, u64)> {
        std::iter::from_fn(move || {
            let (mut signings, mut used) = ([0; N], 0usize);
            for (place, signing) in signings.iter_mut().zip(ones(wanted)) {
                *place = signing as u8;
                wanted &= wanted - 1;
                used += 1;
            }
            let consecutive = usize::from(signings[used.checked_sub(1)?] - signings[0]) == used - 1;
            let group = Self {
                words,
                signings,
                consecutive,
            };
            Some((group, (1 << used) - 1))
        })
    }

    /// The signings whose lanes `decide` returns.
    pub fn each(words: &'a [u64], wanted: u64, mut decide: impl FnMut(Self, u64) -> u64) -> u64 {
        let chosen = |(group, lanes): (Self, u64)| group.signings(decide(group, lanes));
        Self::all(words, wanted).map(chosen).sum()
    }

    /// The signings in the given used `lanes`, as a mask of the block.
    pub fn signings(self, lanes: u64) -> u64 {
        if self.consecutive {
            lanes << self.signings[0]
        } else {
            ones(lanes).map(|lane| 1 << self.signings[lane]).sum()
        }
    }

    /// The group that has one of these signings in every lane.
    pub fn only(self, lane: usize) -> Self {
        Self {
            signings: [self.signings[lane]; N],
            consecutive: false,
            ..self
        }
    }

    /// The mask of the lanes in which `edge` is negated.
    #[inline(always)]
    pub fn negated(self, edge: u32) -> usize {
        let word = self.words[edge as usize];
        if self.consecutive {
            return (word >> self.signings[0]) as usize % (1 << N);
        }
        let mut mask = 0;
        for (lane, signing) in self.signings.into_iter().enumerate() {
            mask |= (word >> signing & 1) << lane;
        }
        mask as usize
    }

    pub fn is_negated(self, edge: u32, lane: usize) -> bool {
        self.words[edge as usize] >> self.signings[lane] & 1 == 1
    }
}

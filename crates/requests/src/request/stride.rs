//! Shards, and the units of one row that fall to each.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

const MAX_SHARDS: u64 = 100_000;

/// Shard `index` of `count`, from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const ONLY: Self = Self { index: 0, count: 1 };
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = text
            .split_once('/')
            .and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        match parsed {
            Some((index, count)) if index < count && count <= MAX_SHARDS => {
                Ok(Self { index, count })
            }
            _ => Err(Error::input(format!(
                "write a shard as I/N with 0 ≤ I < N ≤ {MAX_SHARDS}: the first of four is 0/4"
            ))),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// One of every `count` consecutive things. Each round starts at another place, since with a fixed
/// stride a shard would always get the same low signs of a count, or the same `d` of a sweep.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stride {
    pub shard: Shard,
    salt: u64,
}

impl Stride {
    pub const WHOLE: Self = Self {
        shard: Shard::ONLY,
        salt: 0,
    };

    /// A shard's part of a split row.
    pub fn of_row(shard: Shard, row: u64) -> Self {
        Self { shard, salt: row }
    }

    pub fn is_whole(self) -> bool {
        self.shard.count == 1
    }

    /// Its part of a row's cost.
    pub fn share(self, cost: u64) -> u64 {
        cost / self.shard.count
    }

    pub fn unit(self, position: u64) -> u64 {
        let Shard { index, count } = self.shard;
        position * count + (index + rotation(self.salt, position, count)) % count
    }

    /// The index of the shard that has a unit.
    pub fn owner(self, unit: u64) -> u64 {
        let count = self.shard.count;
        (unit % count + count - rotation(self.salt, unit / count, count)) % count
    }

    /// Whether both are parts of one division of the units.
    pub fn fits(self, other: Self) -> bool {
        (self.shard.count, self.salt) == (other.shard.count, other.salt)
    }

    /// How many of the first `units` it has.
    pub fn length(self, units: u64) -> u64 {
        let rounds = units / self.shard.count;
        rounds + u64::from(self.unit(rounds) < units)
    }
}

/// SplitMix64's finaliser, reduced.
pub fn rotation(salt: u64, round: u64, count: u64) -> u64 {
    let mut x = round.wrapping_add(salt.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    (x ^ x >> 31) % count
}

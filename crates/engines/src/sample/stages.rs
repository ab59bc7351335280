//! Cuts the samples into stages, and the stages into units.

use std::ops::Range;

use crate::classes::digest::Digest;
use crate::classes::draw::Signs;

/// A unit is modelled to take between half of this and this, unless a few samples take longer.
const UNIT_SECONDS: f64 = 0.02;

pub struct Stages {
    unit_size: u64,
    /// The number of samples by the end of each stage.
    pub looks: Vec<u64>,
    /// The number of units by the end of each stage.
    pub ends: Vec<u64>,
}

impl Stages {
    /// For samples that take so many modelled `seconds` each, and are best taken `least` at a time.
    pub fn new(looks: Vec<u64>, seconds: f64, least: u64) -> Self {
        let unit_size = 1 << ((UNIT_SECONDS / seconds) as u64).max(least).ilog2();
        let (mut drawn, mut units) = (0, 0);
        let ends = looks.iter().map(|&look| {
            units += (look - std::mem::replace(&mut drawn, look)).div_ceil(unit_size);
            units
        });
        Self {
            unit_size,
            ends: ends.collect(),
            looks,
        }
    }

    pub fn units(&self) -> u64 {
        self.ends[self.ends.len() - 1]
    }

    /// Begins the digest of a sample that draws these `signs`.
    pub fn digest(&self, signs: &Signs) -> Digest {
        let mut digest = Digest::default();
        digest.add(self.unit_size.into());
        self.looks.iter().for_each(|&look| digest.add(look.into()));
        signs.for_each_block(0..128, |words, _| {
            words.iter().for_each(|&word| digest.add(word.into()));
        });
        digest
    }

    /// The samples that make up a unit.
    pub fn samples(&self, unit: u64) -> Range<u64> {
        let stage = self.ends.partition_point(|&end| end <= unit);
        let before = |ends: &[u64]| stage.checked_sub(1).map_or(0, |previous| ends[previous]);
        let start = before(&self.looks) + (unit - before(&self.ends)) * self.unit_size;
        start..self.looks[stage].min(start + self.unit_size)
    }

    /// Whether an interval of this `width` is as narrow as `wanted`, or comes from the last stage.
    pub fn is_enough(&self, samples: u64, width: f64, wanted: Option<f64>) -> bool {
        self.looks.last() == Some(&samples) || wanted.is_some_and(|wanted| width <= wanted)
    }
}

//! A short name for a division of work into units, so that the tallies of two are never mixed.
//!
//! It guards against accident and not against malice, and is the same on every machine.

use super::symmetry::partition::mix;

#[derive(Default)]
pub struct Digest(u64, u64);

impl Digest {
    pub fn add(&mut self, number: u128) {
        for word in [number as u64, (number >> 64) as u64] {
            (self.0, self.1) = (mix(!self.1 ^ word).wrapping_add(self.0), mix(self.0 ^ word));
        }
    }

    pub fn list(&mut self, numbers: &[usize]) {
        self.add(numbers.len() as u128);
        numbers.iter().for_each(|&number| self.add(number as u128));
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.add(bytes.len() as u128);
        bytes.iter().for_each(|&byte| self.add(byte.into()));
    }

    pub fn finish(mut self) -> String {
        self.add(0);
        format!("{:016x}{:016x}", self.0, self.1)
    }
}

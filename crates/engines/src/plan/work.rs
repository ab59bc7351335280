//! The units of one factor of a count.

use num_bigint::{BigInt, BigUint};

use crate::classes::digest::Digest;
use crate::classes::function::VERDICTS;
use crate::kernels::reference;
use crate::kernels::units::Units;

#[allow(clippy::large_enum_variant, reason = "never stored in bulk")]
pub enum Work {
    Reference(reference::Classes),
    Units(Box<dyn Units>),
    /// The place of the lowest bin, and a count for each edge above it. A value of its tallies
    /// names an edge and a verdict.
    Counts(usize, Vec<Work>),
}

impl Work {
    /// The limit on the cost keeps this far below 2^64.
    pub fn units(&self) -> u64 {
        match self {
            Self::Reference(classes) => classes.units(),
            Self::Units(units) => units.count() as u64,
            Self::Counts(_, counts) => counts.iter().map(Self::units).sum(),
        }
    }

    pub fn tally(&self, mut unit: u64) -> Vec<(BigInt, BigUint)> {
        match self {
            Self::Reference(classes) => classes.tally(unit),
            Self::Units(units) => units.tally(unit.into()),
            Self::Counts(_, counts) => {
                let mut edge = 0;
                while let Some(later) = unit.checked_sub(counts[edge].units()) {
                    (unit, edge) = (later, edge + 1);
                }
                // Otherwise each edge would keep a kernel's memory for each thread.
                for (other, count) in counts.iter().enumerate() {
                    match count {
                        Self::Units(units) if other != edge => units.release(),
                        _ => {}
                    }
                }
                let verdicts = counts[edge].tally(unit).into_iter();
                verdicts
                    .map(|(verdict, classes)| (verdict + VERDICTS * edge, classes))
                    .collect()
            }
        }
    }

    pub fn digest(&self, digest: &mut Digest) {
        match self {
            Self::Reference(classes) => classes.digest(digest),
            Self::Units(units) => units.digest(digest),
            Self::Counts(_, counts) => counts.iter().for_each(|count| count.digest(digest)),
        }
    }

    pub fn scales(&self) -> Vec<u128> {
        match self {
            Self::Reference(_) => vec![1],
            Self::Units(units) => vec![units.scale()],
            Self::Counts(_, counts) => counts.iter().flat_map(Self::scales).collect(),
        }
    }
}

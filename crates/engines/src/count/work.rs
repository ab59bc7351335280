//! The units of one factor of a count.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{CheckedSub, Zero};

use super::join::Classes;
use super::reference;
use crate::classes::goal::{UNDECIDED, Verdict};
use crate::classes::units::Units;

/// The number of verdicts.
const VERDICTS: usize = 3;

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

    /// The classes behind some `numbers` of the tallies, unless one is no multiple of the scale.
    fn unscaled(&self, numbers: Vec<BigUint>, all: &BigUint) -> Option<Vec<BigUint>> {
        let scale = match self {
            // Version 4 of the split had no scale.
            Self::Units(units) if numbers.iter().sum::<BigUint>() != *all => units.scale().into(),
            _ => return Some(numbers),
        };
        let exact =
            |number: BigUint| Some(number.div_rem(&scale)).filter(|(_, rest)| rest.is_zero());
        numbers
            .into_iter()
            .map(|number| Some(exact(number)?.0))
            .collect()
    }

    /// The values of the goal, from the sum of all tallies. `None` unless that has `all` classes alike.
    pub fn classes(&self, tally: Classes, all: &BigUint) -> Option<Classes> {
        let Self::Counts(first, counts) = self else {
            let (values, numbers): (Vec<_>, _) = tally.into_iter().unzip();
            let classes = self.unscaled(numbers, all)?;
            let is_whole = classes.iter().sum::<BigUint>() == *all;
            return is_whole.then(|| values.into_iter().zip(classes).collect());
        };
        let (mut bins, mut below) = (Classes::new(), BigUint::ZERO);
        for (edge, count) in counts.iter().enumerate() {
            let numbers = [Verdict::Fails, Verdict::Holds, Verdict::Undecided]
                .map(|verdict| tally.get(&(VERDICTS * edge + verdict as usize).into()))
                .map(|classes| classes.cloned().unwrap_or_default());
            let [failing, holding, undecided] =
                count.unscaled(numbers.into(), all)?.try_into().ok()?;
            if failing + &holding + &undecided != *all {
                return None;
            } else if !undecided.is_zero() {
                return Some(Classes::from([(UNDECIDED.into(), all.clone())]));
            }
            bins.insert(
                (first + edge).into(),
                CheckedSub::checked_sub(&holding, &below)?,
            );
            below = holding;
        }
        bins.insert((first + counts.len()).into(), all - below);
        Some(bins)
    }
}

//! Runs the units of a count, and puts the tallies of its factors together again.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Signed};
use rayon::prelude::*;

use super::factor::Work;
use super::outcome::{Count, Outcome};
use super::reduce::fraction;
use super::tally::Tally;
use crate::budget::{big_steps, room_for};
use crate::classes::goal::{Goal, Verdict};
use crate::error::{Error, Result};

/// The bytes that a value of a distribution takes, beside its digits and those of its count.
const VALUE_BYTES: u64 = 200;

/// The most steps for combining two distributions: about an hour.
const MAX_JOIN_STEPS: u64 = 1 << 42;

/// How the values of the factors make the answer.
pub struct Whole {
    pub goal: Goal,
    /// What multiplies the factors' verdicts or determinants, or is added to their ranks.
    pub constant: BigRational,
    /// There are 2^`signs` signings, of which 2^`considered` are not ruled out at sight.
    pub signs: usize,
    pub considered: usize,
    /// Whether to count the signings that fail the goal.
    pub complement: bool,
}

/// A prepared factor with 2^`rank` classes.
pub struct Piece {
    pub work: Work,
    pub rank: usize,
    pub copies: usize,
}

/// A prepared count: units of about equal cost, each well under a second.
pub struct Job {
    whole: Whole,
    pieces: Vec<Piece>,
    /// Where the units of each piece end.
    ends: Vec<u64>,
}

/// For each value, the number of classes that have it.
type Classes = BTreeMap<BigInt, BigUint>;

pub fn too_many_values() -> Error {
    Error::input("this distribution has too many distinct values to fit in 2 GiB of memory")
}

impl Job {
    pub(super) fn new(whole: Whole, pieces: Vec<Piece>) -> Self {
        let ends = pieces.iter().scan(0, |end, piece| {
            *end += piece.work.units();
            Some(*end)
        });
        Self {
            whole,
            ends: ends.collect(),
            pieces,
        }
    }

    /// The number of units. Zero where the reductions alone give the answer.
    pub fn units(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    pub fn run(&self, unit: u64) -> Tally {
        let piece = self.ends.partition_point(|&end| end <= unit);
        let first = piece.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut tally = Tally::default();
        for (value, classes) in self.pieces[piece].work.tally(unit - first) {
            tally.add(piece as u32, value, classes);
        }
        tally
    }

    /// Runs every unit on the current thread pool.
    pub fn complete(&self) -> Result<Outcome> {
        let tallies = (0..self.units()).into_par_iter().map(|unit| self.run(unit));
        self.finish(&tallies.reduce(Tally::default, Tally::merged))
    }

    /// The answer, from the sum of the tallies of all units. Fails if they miss or repeat a class.
    pub fn finish(&self, tally: &Tally) -> Result<Outcome> {
        let Whole {
            goal,
            constant,
            considered,
            ..
        } = &self.whole;
        let neutral = BigInt::from(u8::from(*goal != Goal::Rank));
        let mut all = Classes::from([(neutral, BigUint::one())]);
        let mut entries = tally.iter().peekable();
        for (piece, index) in self.pieces.iter().zip(0..) {
            let own = std::iter::from_fn(|| entries.next_if(|entry| entry.0 == index));
            let mut power: Classes = own
                .map(|(_, value, classes)| (value.clone(), classes.clone()))
                .collect();
            if power.values().sum::<BigUint>() != BigUint::one() << piece.rank {
                return Err(Error::failure(
                    "the units of a count do not add up to all its switching classes",
                ));
            }
            for bit in 0..=piece.copies.ilog2() {
                if bit > 0 {
                    power = self.joined(&power, &power)?;
                }
                if piece.copies >> bit & 1 == 1 {
                    all = self.joined(&all, &power)?;
                }
            }
        }
        let rank: usize = self
            .pieces
            .iter()
            .map(|piece| piece.rank * piece.copies)
            .sum();
        let bits = *considered as u64 + constant.numer().bits() + constant.denom().bits();
        room_for(all.len() as u64, VALUE_BYTES + bits / 8).map_err(|_| too_many_values())?;
        let signings = all.into_iter().map(|(value, classes)| {
            let value = match goal {
                Goal::Rank => constant + value,
                _ => fraction(value * constant.numer(), constant.denom().clone()),
            };
            (value, classes << (considered - rank))
        });
        let mut histogram = Vec::from_iter(signings);
        if constant.is_negative() {
            histogram.reverse();
        }
        Ok(match goal {
            Goal::Meets(_) => Outcome::Count(self.count(&histogram)),
            Goal::Determinant | Goal::Rank => Outcome::Histogram(histogram),
        })
    }

    fn count(&self, verdicts: &[(BigRational, BigUint)]) -> Count {
        let with = |verdict: Verdict| {
            let found = verdicts
                .iter()
                .find(|(value, _)| *value.numer() == verdict.into());
            found.map_or(BigUint::ZERO, |(_, signings)| signings.clone())
        };
        let (total, undecided) = (BigUint::one() << self.whole.signs, with(Verdict::Undecided));
        let count = match with(Verdict::Holds) {
            holding if self.whole.complement => &total - holding - &undecided,
            holding => holding,
        };
        Count {
            count,
            total,
            undecided,
        }
    }

    /// Over a disjoint union, ranks add, and determinants and verdicts multiply.
    fn joined(&self, left: &Classes, right: &Classes) -> Result<Classes> {
        let longest = |classes: &Classes| {
            let lengths = classes
                .iter()
                .map(|(value, classes)| value.bits() + classes.bits());
            lengths.max().unwrap_or(0)
        };
        let (pairs, bits) = (
            (left.len() * right.len()) as u64,
            longest(left) + longest(right),
        );
        if pairs > 9 && big_steps(pairs, bits / 2) > MAX_JOIN_STEPS {
            return Err(too_many_values());
        }
        let mut both = Classes::new();
        for (x, x_classes) in left {
            for (y, y_classes) in right {
                let value = match self.whole.goal {
                    Goal::Meets(_) => (x * y).min(Verdict::Undecided.into()),
                    Goal::Determinant => x * y,
                    Goal::Rank => x + y,
                };
                *both.entry(value).or_default() += x_classes * y_classes;
            }
            room_for(both.len() as u64, VALUE_BYTES + bits / 8).map_err(|_| too_many_values())?;
        }
        Ok(both)
    }
}

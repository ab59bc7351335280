//! Runs the units of a count, and puts the tallies of its factors together again.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use rayon::prelude::*;

use super::join::{Classes, VALUE_BYTES, joined, repeated};
use super::outcome::{Count, Outcome};
use super::tally::Tally;
use super::work::Work;
use crate::budget::room_for;
use crate::classes::code;
use crate::classes::goal::{Goal, UNDECIDED, Verdict};
use crate::classes::legend::{Legend, fraction};
use crate::classes::variety::{polynomial_bytes, too_many_values};
use crate::error::{Error, Result};
use crate::prove::Value;

/// How the values of the factors make the answer.
pub struct Whole {
    pub goal: Goal,
    /// What multiplies the factors' verdicts or determinants, or is added to their ranks or inertias.
    pub constant: BigRational,
    /// There are 2^`signs` signings, of which 2^`considered` are not ruled out at sight.
    pub signs: usize,
    pub considered: usize,
    /// Whether to count the signings that fail the goal.
    pub complement: bool,
    /// What the values stand for, unless they are verdicts, determinants or ranks.
    pub legend: Option<Legend>,
}

/// A prepared factor with 2^`rank` classes.
pub struct Piece {
    pub work: Work,
    pub goal: Goal,
    pub rank: usize,
    pub copies: usize,
}

/// A prepared count: units of about equal cost, each well under a second.
pub struct Job {
    whole: Whole,
    pieces: Vec<Piece>,
    /// Where the units of each piece end.
    ends: Vec<u64>,
    /// The answer, where preparing the count has found it.
    known: Option<Count>,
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
            known: None,
        }
    }

    pub(super) fn answered(whole: Whole, count: Count) -> Self {
        Self {
            known: Some(count),
            ..Self::new(whole, Vec::new())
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
        if let Some(count) = &self.known {
            return Ok(Outcome::Count(count.clone()));
        }
        let Whole {
            goal,
            constant,
            considered,
            ..
        } = &self.whole;
        let mut all = Classes::from([(goal.neutral(), BigUint::one())]);
        let mut entries = tally.iter().peekable();
        for (piece, index) in self.pieces.iter().zip(0..) {
            let own = std::iter::from_fn(|| entries.next_if(|entry| entry.0 == index));
            let own = own.map(|(_, value, classes)| (value.clone(), classes.clone()));
            let own = piece.classes(own.collect(), goal)?;
            all = joined(goal, &all, &repeated(goal, own, piece.copies)?)?;
        }
        let rank: usize = self
            .pieces
            .iter()
            .map(|piece| piece.rank * piece.copies)
            .sum();
        let bits = *considered as u64 + constant.numer().bits() + constant.denom().bits();
        let bytes = match (goal, all.keys().next()) {
            (&Goal::Spectrum(width), Some(code)) => {
                polynomial_bytes(code.bits() as usize / 8 / width, width)
            }
            _ => VALUE_BYTES,
        };
        room_for(all.len() as u64, bytes + bits / 8).map_err(|_| too_many_values())?;
        let signings = all.into_iter().map(|(value, classes)| {
            let value = match goal {
                Goal::Rank | Goal::Inertia | Goal::Bin(_) => constant + value,
                _ => fraction(value * constant.numer(), constant.denom().clone()),
            };
            (value, classes << (considered - rank))
        });
        let mut histogram = Vec::from_iter(signings);
        if constant.is_negative() {
            histogram.reverse();
        }
        Ok(match (goal, &self.whole.legend) {
            (Goal::Meets(_), _) => Outcome::Count(self.count(&histogram)),
            (_, None) => {
                let row = |(number, count)| (Value::Number(number), count);
                Outcome::Frequencies(histogram.into_iter().map(row).collect())
            }
            (_, Some(legend)) => {
                let codes = histogram
                    .into_iter()
                    .map(|(code, count)| (code.into_raw().0, count));
                Outcome::Frequencies(legend.rows(codes))
            }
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
}

impl Piece {
    /// The values of the `whole` goal, from the sum of this piece's tallies.
    fn classes(&self, tally: Classes, whole: &Goal) -> Result<Classes> {
        let all = BigUint::one() << self.rank;
        let Some(classes) = self.work.classes(tally, &all) else {
            return Err(Error::failure(
                "the units of a count do not add up to all its switching classes",
            ));
        };
        match (whole, &self.goal) {
            (Goal::Bin(_), _) if classes.contains_key(&UNDECIDED.into()) => Err(Error::failure(
                "an eigenvalue is so near the edge of a bin that the proof does not fit in memory",
            )),
            (Goal::Inertia, Goal::Rank) => {
                let inertia = |(rank, classes): (BigInt, BigUint)| {
                    let half = rank.to_usize().unwrap_or_default() / 2;
                    (code::of_inertia(half, half), classes)
                };
                Ok(classes.into_iter().map(inertia).collect())
            }
            _ => Ok(classes),
        }
    }
}

//! What is proved so far of one bound, for a block of signings of one connected matrix.

use std::sync::Arc;

use fearless_simd::Level;

use super::lanes::{LaneFactor, SmallOutcome};
use super::rayleigh::{Rayleigh, Vectors};
use super::ties::Ties;
use super::verdicts::Verdicts;
use crate::algebra::cholesky::fronts::Factoriser;
use crate::algebra::cholesky::panels::Pattern;
use crate::algebra::lanes::{LANES, Lanes};
use crate::budget::{Budget, Spent};
use crate::integer::ones;
use crate::prove::group::Group;
use crate::prove::rounded::Rounded;
use crate::prove::threshold::Threshold;

/// One bound on one matrix, as it was asked.
pub struct Checker {
    sides: &'static [f64],
    rayleigh: Rayleigh,
    /// A double at or below the threshold.
    low: f64,
    weights: Vec<f64>,
    lanes: Option<LaneFactor>,
    fronts: Option<Arc<Factoriser>>,
    ties: Ties,
}

/// One of the sides on which the bound was asked. Only a docket gives these out.
#[derive(Clone, Copy)]
pub struct Side(usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Single,
    Double,
}

pub struct Docket<'a> {
    checker: &'a Checker,
    level: Level,
    words: &'a [u64],
    /// The signings that were asked about, less those that are proved to fail.
    standing: u64,
    /// For each side σ, the signings for which tI − σA is proved definite.
    definite: [u64; 2],
}

impl Checker {
    /// It factors in the `lanes` or the `fronts` that it is given.
    pub fn new(
        rounded: &Rounded,
        threshold: &Threshold,
        lanes: Option<Arc<Pattern>>,
        fronts: Option<Arc<Factoriser>>,
    ) -> Self {
        let rayleigh = Rayleigh::new(rounded, std::slice::from_ref(threshold));
        let ends = rounded.doubles(&threshold.t);
        Self {
            sides: rounded.sides.signs(),
            low: ends[0],
            weights: rounded.weights.clone(),
            lanes: lanes.map(|pattern| LaneFactor::new(rounded, ends, rayleigh.slack(), pattern)),
            fronts,
            rayleigh,
            ties: Ties::new(rounded.matrix.clone(), threshold.clone()),
        }
    }

    /// About the threshold, in units of the largest entry.
    pub fn t(&self) -> f64 {
        self.rayleigh.ends()[0]
    }

    /// Whether the shift of single precision is small enough to be worth a try.
    pub fn suits_singles(&self) -> bool {
        let in_lanes = self.lanes.as_ref().map(|lanes| lanes.suits_singles);
        in_lanes.unwrap_or_else(|| self.fronts().suits_singles())
    }

    /// Bit j of `words[e]` negates edge e in signing j.
    pub fn open<'a>(&'a self, level: Level, words: &'a [u64], wanted: u64) -> Docket<'a> {
        assert_eq!(words.len(), self.weights.len());
        Docket {
            checker: self,
            level,
            words,
            standing: wanted,
            definite: [0; 2],
        }
    }

    fn lanes(&self) -> &LaneFactor {
        self.lanes.as_ref().expect("the factor is in lanes")
    }

    fn fronts(&self) -> &Factoriser {
        self.fronts.as_ref().expect("the factor is in fronts")
    }
}

impl<'a> Docket<'a> {
    pub fn level(&self) -> Level {
        self.level
    }

    pub fn words(&self) -> &'a [u64] {
        self.words
    }

    pub fn sides(&self) -> impl ExactSizeIterator<Item = Side> + use<> {
        (0..self.checker.sides.len()).map(Side)
    }

    /// The signings with no proof either way on a side.
    pub fn open_on(&self, side: Side) -> u64 {
        self.standing & !self.definite[side.0]
    }

    /// The signings with no verdict.
    pub fn open(&self) -> u64 {
        self.sides().fold(0, |open, side| open | self.open_on(side))
    }

    /// Checks a vector for each of the `lanes`. Gives whether any was a proof.
    pub fn propose(&mut self, group: Group, lanes: u64, x: Vectors) -> bool {
        let missed = self.checker.rayleigh.missed(self.level, group, x);
        let failing = ones(lanes).filter(|&lane| missed[lane].count() > 0);
        let failing = group.signings(failing.map(|lane| 1 << lane).sum());
        debug_assert_eq!(failing & self.standing & !self.open(), 0, "proofs disagree");
        self.standing &= !failing;
        failing != 0
    }

    /// Factors twice as many signings at once as in doubles. Gives how many ran through.
    pub fn factor_in_singles(
        &mut self,
        side: Side,
        (group, lanes): (Group<{ 2 * LANES }>, u64),
        buffer: &mut Vec<Lanes>,
    ) -> u32 {
        let (factor, sign) = (self.checker.lanes(), self.checker.sides[side.0]);
        let definite = factor.in_singles(self.level, sign, (group, lanes), buffer);
        self.definite[side.0] |= group.signings(definite);
        definite.count_ones()
    }

    /// Factors all that are open in single precision, unless the factor is not small.
    pub fn factor_if_small<'b>(
        &mut self,
        side: Side,
        buffer: &'b mut Vec<Lanes>,
    ) -> Option<SmallOutcome<'b>>
    where
        'a: 'b,
    {
        let (factor, sign) = (self.checker.lanes(), self.checker.sides[side.0]);
        let outcome =
            factor.in_small(self.level, sign, (self.words, self.open_on(side)), buffer)?;
        self.definite[side.0] |= outcome.definite;
        Some(outcome)
    }

    /// Gives the lanes that stopped, with vectors from their pivots.
    pub fn factor_in_doubles<'b>(
        &mut self,
        side: Side,
        (group, lanes): (Group, u64),
        buffer: &'b mut Vec<Lanes>,
    ) -> (u64, Vectors<'b>)
    where
        'a: 'b,
    {
        let (factor, sign) = (self.checker.lanes(), self.checker.sides[side.0]);
        let (definite, x) = factor.in_doubles(self.level, sign, (group, lanes), buffer);
        self.definite[side.0] |= group.signings(definite);
        (lanes & !definite, x)
    }

    /// Vectors from a factorisation with the diagonal raised, which itself proves nothing.
    pub fn raised_pivots<'b>(
        &self,
        side: Side,
        lanes: (Group, u64),
        buffer: &'b mut Vec<Lanes>,
    ) -> Vectors<'b>
    where
        'a: 'b,
    {
        let sign = self.checker.sides[side.0];
        self.checker.lanes().raised(self.level, sign, lanes, buffer)
    }

    /// The entries of −σA, in the units of [`Checker::t`].
    pub fn entries(&self, side: Side, signing: usize) -> Vec<f64> {
        let sign = self.checker.sides[side.0];
        let entry = |(weight, word): (&f64, &u64)| {
            sign * weight * (2.0 * (word >> signing & 1) as f64 - 1.0)
        };
        self.checker
            .weights
            .iter()
            .zip(self.words)
            .map(entry)
            .collect()
    }

    /// Gives a vector from the pivot, if the factorisation stopped.
    pub fn factor_in_fronts(
        &mut self,
        side: Side,
        signing: usize,
        precision: Precision,
    ) -> Option<Vec<f64>> {
        let (fronts, entries) = (self.checker.fronts(), self.entries(side, signing));
        let proof = match precision {
            Precision::Single => fronts.in_singles(self.level, self.checker.low, &entries),
            Precision::Double => fronts.in_doubles(self.level, self.checker.low, &entries),
        };
        self.definite[side.0] |= u64::from(proof.is_ok()) << signing;
        proof.err()
    }

    /// Decides exactly what is still open.
    pub fn close(self, budget: &mut Budget) -> Verdicts {
        let mut verdicts = Verdicts {
            holding: self.standing & !self.open(),
            undecided: 0,
        };
        for signing in ones(self.open()) {
            match self.checker.ties.holds(self.words, signing, budget) {
                Ok(holds) => verdicts.holding |= u64::from(holds) << signing,
                Err(Spent) => verdicts.undecided |= 1 << signing,
            }
        }
        verdicts
    }
}

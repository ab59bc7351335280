//! Finds the bins of many signings, with about one verdict for each.
//!
//! The estimate names a bin, and usually proves its lower edge. A verdict then confirms the upper
//! edge. Where it does not, the search moves on in growing strides, and so ends as a bisection.

use std::collections::BTreeMap;

use fearless_simd::Level;

use super::edges::Bins;
use crate::algebra::lanes::Lanes;
use crate::graph::Matrix;
use crate::integer::ones;
use crate::prove::checker::{Missed, Rayleigh, Verdicts};
use crate::prove::estimator::Estimator;
use crate::prove::group::Group;
use crate::prove::rounded::Rounded;
use crate::prove::routes::BIN_SCREEN;
use crate::route::Outcome::Fails;

/// More steps of the estimate cost more than the wrong guesses that they spare.
const EFFORT: f64 = 6.0;

/// Up to 64 signings: bit j of word e negates edge e in signing j, if the mask has bit j.
pub type Block = (Vec<u64>, u64);

pub struct Locator {
    estimator: Estimator,
    first: usize,
    rayleigh: Rayleigh,
    level: Level,
}

/// A signing, which misses the thresholds before `low` and meets those from `high` on.
struct Bracket {
    block: usize,
    bit: usize,
    low: usize,
    high: usize,
    verdicts: u32,
}

impl Locator {
    pub fn new(matrix: &Matrix, bins: &Bins, level: Level) -> Self {
        let rounded = Rounded::new(matrix, bins.sides);
        Self {
            estimator: Estimator::new(&rounded, EFFORT),
            first: bins.first,
            rayleigh: Rayleigh::new(&rounded, &bins.thresholds),
            level,
        }
    }

    /// The place of each signing in turn, or `None` where a verdict is undecided.
    ///
    /// `ask` gives the verdicts on a threshold for some signings of a block, and may use the
    /// `buffer`.
    pub fn places(
        &self,
        blocks: &[Block],
        buffer: &mut Vec<Lanes>,
        mut ask: impl FnMut(usize, &[u64], u64, &mut Vec<Lanes>) -> Verdicts,
    ) -> Vec<Option<usize>> {
        let (mut brackets, mut waiting) = (Vec::new(), BTreeMap::<usize, Vec<usize>>::new());
        for (block, (words, wanted)) in blocks.iter().enumerate() {
            let guesses = self.guesses(words, *wanted, buffer);
            for (bit, (guess, missed)) in ones(*wanted).zip(guesses) {
                let (low, high) = (missed.count(), self.rayleigh.ends().len());
                if low < high {
                    waiting
                        .entry(guess.clamp(low, high - 1))
                        .or_default()
                        .push(brackets.len());
                }
                brackets.push(Bracket {
                    block,
                    bit,
                    low,
                    high,
                    verdicts: 0,
                });
            }
        }
        // An estimate is seldom too high, so one sweep upwards asks each edge about once.
        let mut from = 0;
        while let Some((&edge, _)) = waiting.range(from..).next().or(waiting.first_key_value()) {
            from = edge + 1;
            for members in waiting.remove(&edge).unwrap_or_default().chunks(64) {
                let words = gathered(blocks, members.iter().map(|&member| &brackets[member]));
                let verdicts = ask(edge, &words, u64::MAX >> (64 - members.len()), buffer);
                for (bit, &member) in members.iter().enumerate() {
                    let verdict = verdicts.on(bit);
                    if let Some(next) =
                        verdict.and_then(|holds| brackets[member].after(edge, holds))
                    {
                        waiting.entry(next).or_default().push(member);
                    }
                }
            }
        }
        let place = |own: &Bracket| (own.low == own.high).then_some(self.first + own.low);
        brackets.iter().map(place).collect()
    }

    /// For each wanted signing, how many thresholds it seems to miss, and how many it is proved to.
    fn guesses(&self, words: &[u64], wanted: u64, buffer: &mut Vec<Lanes>) -> Vec<(usize, Missed)> {
        let ends = self.rayleigh.ends();
        if ends.is_empty() {
            return vec![(0, Missed::default()); wanted.count_ones() as usize];
        }
        let mut guesses = Vec::new();
        for (group, lanes) in Group::all(words, wanted) {
            crate::stop::check();
            let numbers: (_, &dyn Fn(usize) -> f64) = (ends.len(), &|place| ends[place]);
            let (places, x) = self
                .estimator
                .guess(self.level, group, numbers, Some(buffer));
            let missed = x
                .filter(|_| BIN_SCREEN.is_chosen(true))
                .map(|x| self.rayleigh.missed(self.level, group, x))
                .unwrap_or_default();
            BIN_SCREEN.note(Fails, ones(lanes).any(|lane| missed[lane].count() > 0));
            guesses.extend(ones(lanes).map(|lane| (places[lane], missed[lane])));
        }
        guesses
    }
}

impl Bracket {
    /// Takes in a verdict, and gives the edge to ask next.
    fn after(&mut self, edge: usize, holds: bool) -> Option<usize> {
        let stride = 1 << self.verdicts.saturating_sub(1).min(16);
        self.verdicts += 1;
        if holds {
            self.high = edge;
        } else {
            self.low = edge + 1;
        }
        let middle = self.low.midpoint(self.high);
        (self.low < self.high).then(|| match holds {
            true => middle.max(self.high.saturating_sub(stride)),
            false => middle.min(edge + stride),
        })
    }
}

/// The words of one block that holds these signings.
fn gathered<'a>(blocks: &[Block], members: impl Iterator<Item = &'a Bracket>) -> Vec<u64> {
    let mut words = vec![0; blocks[0].0.len()];
    for (place, member) in members.enumerate() {
        for (word, source) in words.iter_mut().zip(&blocks[member.block].0) {
            *word |= (source >> member.bit & 1) << place;
        }
    }
    words
}

//! Runs the walk of a tree on all threads, with a result that depends on none of them.
//!
//! The leaves still to visit are a list of ranges. In a round each range advances by a fixed number
//! of steps at one threshold; between rounds the hits are handed over in order and ranges are split.

use rayon::prelude::*;

use super::problem::Problem;
use crate::budget::{Budget, Spent};
use crate::kernels::schur::range::Range;
use crate::kernels::schur::tree::Tree;
use crate::kernels::schur::walk::{self, Walker};

/// The ranges of a round, once the tree has proved too large for one.
const RANGES: usize = 64;

/// The steps of a range in the first round, and in any round.
const FIRST_SLICE: u64 = 1 << 16;
const LAST_SLICE: u64 = 1 << 19;

/// What a leaf that the walk could not prune turns out to be.
pub enum Ruling {
    Hit,
    /// No leaf that shares its path down to this level is a hit.
    Miss(usize),
}

/// Rules on a signing, given the first level at which it may have failed, and adds up its own steps.
pub trait Judge: Fn(&[bool], usize, &mut Budget) -> Result<Ruling, Spent> + Sync {}
impl<F: Fn(&[bool], usize, &mut Budget) -> Result<Ruling, Spent> + Sync> Judge for F {}

pub struct Branching<'a> {
    problem: &'a Problem<'a>,
    tree: &'a Tree,
    /// The signing of the first leaf.
    base: Vec<bool>,
    ranges: Vec<Range>,
    slice: u64,
}

impl<'a> Branching<'a> {
    pub fn new(problem: &'a Problem<'a>, tree: &'a Tree, base: Vec<bool>) -> Self {
        Self {
            problem,
            tree,
            base,
            ranges: vec![Range::whole(tree)],
            slice: FIRST_SLICE,
        }
    }

    /// Advances through the signings of value at most `t`, until a round has hits or nothing is
    /// left: then there are none. `t` may fall from call to call, but never rise.
    pub fn next_hits(
        &mut self,
        t: f64,
        judge: &impl Judge,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<bool>>, Spent> {
        let walker = walk::walker(self.problem, self.tree, &self.base, t, crate::simd::level());
        let mut hits = Vec::new();
        while hits.is_empty() && !self.ranges.is_empty() {
            let share = budget.0 / self.ranges.len() as u64;
            if share == 0 {
                return Err(Spent);
            }
            let mut ranges = std::mem::take(&mut self.ranges);
            let slices = ranges.par_iter_mut().with_max_len(1);
            let outcomes: Vec<_> = slices
                .map(|range| self.advance(&*walker, range, judge, share))
                .collect();
            for outcome in outcomes {
                let (hit, steps) = outcome?;
                hits.extend(hit);
                budget.charge(steps);
            }
            ranges.retain(|range| !range.is_empty());
            self.ranges = ranges;
            if hits.is_empty() {
                self.slice = LAST_SLICE.min(self.slice + self.slice / 4);
                self.split();
            }
        }
        Ok(hits)
    }

    /// One slice of one range, which ends early at a hit. Returns the hit and the steps taken.
    fn advance(
        &self,
        walker: &dyn Walker,
        range: &mut Range,
        judge: &impl Judge,
        share: u64,
    ) -> Result<(Option<Vec<bool>>, u64), Spent> {
        let slice = self.slice.min(share) as i64;
        let (mut steps, mut hit) = (slice, None);
        while steps > 0 && hit.is_none() && !range.is_empty() {
            let Some(leaf) = walker.next_leaf(range, &mut steps) else {
                break;
            };
            let negative = self.tree.signing(&self.base, &range.path);
            let mut allowance = Budget(share);
            let level = match judge(&negative, leaf.weak, &mut allowance)? {
                Ruling::Miss(level) => level,
                Ruling::Hit => {
                    hit = Some(negative);
                    range.path.len() - 1
                }
            };
            steps -= (share - allowance.0).min(1 << 62) as i64;
            if level >= range.floor {
                range.path[level + 1..].fill(0);
            }
            range.skip(level, |level| self.tree.choices(level));
        }
        Ok((hit, (slice - steps) as u64))
    }

    /// Halves the ranges that branch nearest the root, until there are enough.
    fn split(&mut self) {
        let last = self.tree.levels.len() - 1;
        let spare = |range: &Range| range.limit - range.path[range.floor];
        while self.ranges.len() < RANGES {
            for range in &mut self.ranges {
                while spare(range) == 1 && range.floor < last {
                    range.floor += 1;
                    range.limit = self.tree.choices(range.floor);
                }
            }
            let divisible = self.ranges.iter_mut().filter(|range| spare(range) > 1);
            let Some(range) = divisible.min_by_key(|range| (range.floor, u64::MAX - spare(range)))
            else {
                return;
            };
            let mut upper = range.clone();
            range.limit -= spare(range) / 2;
            upper.path[range.floor] = range.limit;
            upper.path[range.floor + 1..].fill(0);
            self.ranges.push(upper);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::RngExt;
    use rand::seq::SliceRandom;

    use crate::prove::Sides;

    use super::*;
    use crate::graph::{Diagonal, Part};
    use crate::testing::{cases, graph, looped, weighted};

    /// Every path of the tree, in order.
    fn paths(tree: &Tree) -> Vec<Vec<u64>> {
        let (mut range, mut paths) = (Range::whole(tree), Vec::new());
        while !range.is_empty() {
            paths.push(range.path.clone());
            range.skip(tree.levels.len() - 1, |level| tree.choices(level));
        }
        paths
    }

    #[test]
    fn split_and_interrupted_walks_meet_each_leaf_within_the_threshold_once() {
        cases("walk", 60, |rng| {
            let n = rng.random_range(4..30);
            let support = [graph, looped][rng.random_range(0..2)](rng, n, n + 5);
            let matrix = &Part::components(&weighted(rng, &support, 3, 1))
                .last()
                .unwrap()
                .matrix;
            let sides = [Sides::Both, Sides::Upper][rng.random_range(0..2)];
            let problem = &Problem::new(matrix, sides, [Diagonal::Signed, Diagonal::Fixed][n % 2]);
            let mut order = Vec::from_iter(0..matrix.order());
            order.shuffle(rng);
            let (tree, gauge) = (&problem.tree(&order).unwrap(), problem.gauge().unwrap());
            let base = problem.random_signing(rng);
            let t = gauge.enclose(&base)[1] + 1e-4;
            let signings = paths(tree)
                .into_iter()
                .map(|path| tree.signing(&base, &path));
            let expected: BTreeSet<_> = signings
                .filter(|signs| gauge.compare(signs, [t; 2]).unwrap().is_lt())
                .collect();
            for simd in crate::simd::test_levels() {
                let walker = walk::walker(problem, tree, &base, t, simd);
                let mut branching = Branching::new(problem, tree, base.clone());
                let mut seen = BTreeSet::new();
                while let Some(mut range) = branching.ranges.pop() {
                    let share = rng.random_range(1..3000);
                    let (hit, _) = branching
                        .advance(
                            &*walker,
                            &mut range,
                            &|_: &_, _, _: &mut _| Ok(Ruling::Hit),
                            share,
                        )
                        .unwrap();
                    assert!(hit.is_none_or(|hit| seen.insert(hit)));
                    branching
                        .ranges
                        .extend((!range.is_empty()).then_some(range));
                    if rng.random_ratio(1, 50) {
                        branching.split();
                    }
                }
                assert_eq!(seen, expected, "{matrix:?}");
            }
        });
    }
}

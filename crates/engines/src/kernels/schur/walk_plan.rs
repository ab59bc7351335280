//! Chooses the order in which a walk eliminates the vertices, and prices the walk.
//!
//! The price comes from a seeded probe of the tree (Knuth's estimator), which reads no clock and
//! rounds alike on every CPU.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::range::Range;
use super::tree::Tree;
use super::walk::{Probe, Walker, walker};
use crate::budget::Budget;
use crate::classes::cost::{self, STEP};
use crate::graph::order::frontier::greedy_order;
use crate::graph::{Diagonal, Matrix};
use crate::kernels::judge::Judge;
use crate::kernels::subject::Subject;
use crate::prove::{Rounded, Sides, Threshold, plain};
use crate::random::stream;

/// No tree is built on more vertices or more free signs.
pub const MAX_ORDER: usize = 4000;
pub const MAX_SIGNS: usize = 400;

/// Looking for a better order may take this share of the time at stake, up to so many seconds.
const SEARCH: (f64, f64) = (0.03, 0.5);

/// No change of order is expected to shorten a walk by more than this factor.
const MAX_GAIN: f64 = 300.0;

/// A tree, with what its walk is estimated to meet and to cost.
pub struct WalkPlan {
    pub tree: Tree,
    pub probe: Probe,
    /// Modelled seconds, the proofs at the leaves included.
    pub cost: f64,
}

/// Whether a first probe costs little beside the `stake`, in seconds.
pub fn is_worth_a_probe(matrix: &Matrix, stake: f64) -> bool {
    stake > 1e-3 * matrix.order() as f64
}

/// Lends `work` the matrix as a walk needs it, and a double that is not below the threshold.
pub fn with_rounded<T>(
    matrix: &Matrix,
    threshold: &Threshold,
    work: impl FnOnce(&Rounded, f64) -> T,
) -> T {
    let negated = (threshold.sides == Sides::Lower).then(|| matrix.negated());
    let rounded = match &negated {
        Some(negated) => Rounded::new(negated, Sides::Upper),
        None => Rounded::new(matrix, threshold.sides),
    };
    work(&rounded, rounded.doubles(&threshold.t)[1])
}

/// A walker over the signings that differ from the matrix on the tree's free edges.
pub fn plain_walker(rounded: &Rounded, tree: &Tree, t: f64) -> Box<dyn Walker> {
    walker(
        rounded,
        tree,
        &vec![false; rounded.matrix.size()],
        t,
        crate::simd::level(),
    )
}

impl WalkPlan {
    pub fn applies(subject: &Subject) -> bool {
        let is_small = subject.matrix.order() <= MAX_ORDER && subject.rank <= MAX_SIGNS;
        is_small && subject.function.threshold().is_some()
    }

    /// For an eigenvalue bound that other methods would count in `stake` seconds.
    ///
    /// The search is given up if neither way can come near the `ceiling`. Otherwise the result does
    /// not depend on the ceiling.
    pub fn find(subject: &Subject, stake: f64, ceiling: f64) -> Option<Self> {
        let (matrix, threshold) = (&subject.matrix, subject.function.threshold()?);
        // Where few classes meet a bound, many of those lie on it.
        let steps = plain::steps_to_compare(matrix, threshold.sides, &threshold.t);
        let tie = (STEP * steps as f64).min(10.0 * cost::ladder(matrix));
        let leaf = Judge::rate(matrix, subject.function.criterion()?)
            + subject.trial.surcharge().max(tie / 8.0);
        let rng = &mut stream(0, &[b"course"]);
        with_rounded(matrix, threshold, |rounded, t| {
            let tree = |order: &[usize]| {
                Tree::new(
                    rounded,
                    subject.diagonal == Diagonal::Signed,
                    !subject.listed,
                    order,
                )
            };
            let priced = |tree: Tree, population: usize, rng: &mut ChaCha8Rng| {
                let probe = plain_walker(rounded, &tree, t).probe(population, rng);
                let cost = STEP * probe.steps + probe.leaves() * (STEP * probe.descent + leaf);
                Self { tree, probe, cost }
            };
            let first = priced(tree(&greedy_order(&rounded.adjacency, &[], rng))?, 16, rng);
            // No order changes the number of leaves.
            let least_of =
                |plan: &Self| (plan.cost / MAX_GAIN).max(plan.probe.leaves() * leaf / 10.0);
            let least = least_of(&first);
            if least > stake || least > ceiling && stake > ceiling || least > 1e12 {
                return Some(first);
            }
            // A small probe may die out in a vast tree, which a larger one shows before the search.
            if stake > ceiling && first.cost > ceiling / 1000.0 && first.probe.leaves() == 0.0 {
                let again = priced(first.tree.clone(), 64, &mut stream(0, &[b"again"]));
                if least_of(&again) > 10.0 * ceiling {
                    return None;
                }
            }
            let (base, mut best) = (
                vec![false; matrix.size()],
                Some((first.tree, first.probe.steps)),
            );
            let at_stake = |best: &Option<(Tree, f64)>| {
                best.as_ref().map_or(stake, |best| stake.min(STEP * best.1))
            };
            let mut spent = 0.0;
            while spent == 0.0 || spent < (SEARCH.0 * at_stake(&best)).min(SEARCH.1) {
                let round = (spent / 2.0).max(5e-5 * matrix.order() as f64);
                reorder(
                    rounded,
                    tree,
                    (&base, t),
                    &mut best,
                    rng,
                    &mut Budget(cost::steps(round)),
                );
                spent += round;
            }
            // The winner's estimate is low, as it won by being so. A fresh and larger probe is fair.
            let population = SEARCH.0 * at_stake(&best) / (600.0 * STEP * matrix.order() as f64);
            Some(priced(best?.0, (population as usize).clamp(128, 2048), rng))
        })
    }

    /// The estimated share of all classes that meet the bound.
    pub fn share(&self) -> f64 {
        self.probe.leaves() / cost::power_of_two(self.tree.signs())
    }
}

/// Regrows an order from random points, and keeps each tree whose walk around the signing `base`
/// probes shorter at the threshold `t`. `best` is the shortest so far, with its steps.
pub fn reorder(
    rounded: &Rounded,
    tree: impl Fn(&[usize]) -> Option<Tree>,
    (base, t): (&[bool], f64),
    best: &mut Option<(Tree, f64)>,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) {
    let n = rounded.order();
    let probe = |tree: &Tree, population: usize, rng: &mut ChaCha8Rng, budget: &mut Budget| {
        let probe = walker(rounded, tree, base, t, crate::simd::level()).probe(population, rng);
        budget.charge(probe.spent + 500 * n as u64);
        probe.steps
    };
    if let Some((tree, walk)) = best {
        *walk = probe(tree, 96, rng, budget);
    }
    while budget.pay((n * (n + 300)) as u64).is_ok() {
        let prefix = match best {
            Some((tree, _)) if rng.random() => tree.order()[..rng.random_range(0..n)].to_vec(),
            _ => vec![rng.random_range(0..n)],
        };
        let Some(tree) = tree(&greedy_order(&rounded.adjacency, &prefix, rng)) else {
            continue;
        };
        // A small probe sifts, and a larger one keeps luck from winning.
        let record = best.as_ref().map_or(f64::INFINITY, |(_, walk)| *walk);
        if probe(&tree, 12, rng, budget) < record {
            let walk = probe(&tree, 96, rng, budget);
            if walk < record {
                *best = Some((tree, walk));
            }
        }
    }
}

/// Whether a walk proves that no signing of a small connected matrix meets the bound. `None` if it
/// neither ends nor finds a leaf in so many `steps`.
pub fn fails_on_every_class(
    matrix: &Matrix,
    diagonal: Diagonal,
    threshold: &Threshold,
    mut steps: i64,
) -> Option<bool> {
    with_rounded(matrix, threshold, |rounded, t| {
        let order = greedy_order(&rounded.adjacency, &[], &mut stream(0, &[b"ball"]));
        let tree = Tree::new(rounded, diagonal == Diagonal::Signed, true, &order)?;
        let mut range = Range::whole(&tree);
        match plain_walker(rounded, &tree, t).next_leaf(&mut range, &mut steps) {
            Some(_) => Some(false),
            None => range.is_empty().then_some(true),
        }
    })
}

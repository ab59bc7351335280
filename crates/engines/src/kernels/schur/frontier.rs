//! The whole walk of a tree, in independent units. Its leaves go to the ladder of proofs.
//!
//! The nodes that survive at one depth are listed first, and a unit is the subtrees below a few.

use std::ops::ControlFlow;

use fearless_simd::Level;
use num_bigint::{BigInt, BigUint};

use super::range::Range;
use super::tree::Tree;
use super::walk::{Walker, walker};
use super::walk_plan::{WalkPlan, with_rounded};
use crate::classes::digest::Digest;
use crate::classes::function::Verdict;
use crate::classes::{cost, meter};
use crate::graph::Matrix;
use crate::kernels::judge::{BLOCK, Judge};
use crate::kernels::subject::Subject;
use crate::kernels::units::{Member, Units};
use crate::routes;

/// The most subtrees to hold for a count, and for a list, whose first classes should come soon.
const MAX_ROOTS: usize = 1 << 21;
const MAX_LISTED_ROOTS: usize = 1 << 15;

/// Subtrees differ widely in size, so a unit should have several.
const ROOTS_PER_UNIT: f64 = 8.0;

pub struct Frontier {
    matrix: Matrix,
    level: Level,
    tree: Tree,
    walker: Box<dyn Walker>,
    judge: Judge,
    /// The number of free signs. The tree has one fewer if each leaf stands for its negative too.
    rank: usize,
    /// The roots of the subtrees: their choices on the first `depth` levels, as one number.
    roots: Vec<u128>,
    depth: usize,
    per_unit: usize,
    cost: f64,
}

impl Frontier {
    /// For the subject of an eigenvalue bound.
    pub fn new(subject: &Subject, plan: WalkPlan, level: Level) -> Self {
        let WalkPlan {
            tree, probe, cost, ..
        } = plan;
        let criterion = subject
            .function
            .criterion()
            .expect("a walk is for a criterion");
        let threshold = criterion.threshold().expect("a walk is for a bound");
        let walker = with_rounded(&subject.matrix, threshold, |rounded, t| {
            walker(
                rounded,
                &tree,
                &vec![false; subject.matrix.size()],
                t,
                level,
            )
        });
        let units = (cost / cost::unit(cost)).ceil();
        let most = if subject.listed {
            MAX_LISTED_ROOTS
        } else {
            MAX_ROOTS
        };
        let (mut depth, mut signs) = (0, 0);
        for (level, &nodes) in tree.levels.iter().zip(&probe.nodes) {
            signs += level.free.len();
            if signs > 127 || 2.0 * nodes > most as f64 {
                break;
            }
            depth += 1;
            if nodes >= ROOTS_PER_UNIT * units {
                break;
            }
        }
        // A probe only estimates, so the nodes may prove too many.
        let roots = loop {
            match survivors(&tree, &*walker, depth, most) {
                Some(roots) if depth % 2 == 0 || !routes::SHALLOW_ROOTS.is_taken(false) => {
                    break roots;
                }
                _ => depth -= 1,
            }
        };
        Self {
            matrix: subject.matrix.clone(),
            level,
            tree,
            walker,
            judge: Judge::new(criterion, subject.diagonal),
            rank: subject.rank,
            per_unit: ((roots.len() as f64 / units) as usize).max(1),
            roots,
            depth,
            cost,
        }
    }

    fn roots_of(&self, unit: u128) -> &[u128] {
        self.roots
            .chunks(self.per_unit)
            .nth(unit as usize)
            .unwrap_or_default()
    }

    fn subtree(&self, mut root: u128) -> Range {
        let mut range = Range::whole(&self.tree);
        for level in (0..self.depth).rev() {
            range.path[level] = root as u64 & (self.tree.choices(level) - 1);
            root >>= self.tree.levels[level].free.len();
        }
        if let Some(floor) = self.depth.checked_sub(1) {
            (range.floor, range.limit) = (floor, range.path[floor] + 1);
        }
        range
    }

    /// Visits the leaves of a unit that were not pruned, each with its verdict.
    fn leaves(
        &self,
        unit: u128,
        visit: &mut dyn FnMut(&[u64], Verdict) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut paths: Vec<Vec<u64>> = Vec::new();
        let mut flush = |paths: &mut Vec<Vec<u64>>| {
            let mut words = vec![0; self.matrix.size()];
            for (place, path) in paths.iter().enumerate() {
                self.tree
                    .negated(path)
                    .for_each(|edge| words[edge] |= 1 << place);
            }
            let verdicts = self
                .judge
                .block(self.level, &self.matrix, &words, paths.len());
            paths
                .drain(..)
                .zip(verdicts)
                .try_for_each(|(path, verdict)| visit(&path, verdict))
        };
        for &root in self.roots_of(unit) {
            walk(&self.tree, &*self.walker, self.subtree(root), |path| {
                paths.push(path.to_vec());
                if paths.len() == BLOCK {
                    flush(&mut paths)?;
                }
                ControlFlow::Continue(())
            })?;
        }
        flush(&mut paths)
    }
}

/// Visits each path of the range that is not pruned.
fn walk(
    tree: &Tree,
    walker: &dyn Walker,
    mut range: Range,
    mut visit: impl FnMut(&[u64]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut steps = i64::MAX;
    while !range.is_empty() && walker.next_leaf(&mut range, &mut steps).is_some() {
        crate::stop::check();
        visit(&range.path)?;
        range.skip(range.path.len() - 1, |level| tree.choices(level));
    }
    meter::record(|| cost::STEP * (i64::MAX - steps) as f64);
    ControlFlow::Continue(())
}

/// The nodes that are not pruned on the first `depth` levels, unless there are more than `most`.
fn survivors(tree: &Tree, walker: &dyn Walker, depth: usize, most: usize) -> Option<Vec<u128>> {
    if depth == 0 {
        return Some(vec![0]);
    }
    let (mut range, mut roots) = (Range::whole(tree), Vec::new());
    range.path.truncate(depth);
    let listing = walk(tree, walker, range, |path| {
        let choices = tree.levels.iter().zip(path);
        roots.push(choices.fold(0, |root, (level, &choice)| {
            root << level.free.len() | u128::from(choice)
        }));
        if roots.len() > most {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    listing.is_continue().then_some(roots)
}

impl Units for Frontier {
    fn count(&self) -> u128 {
        self.roots.len().div_ceil(self.per_unit).max(1) as u128
    }

    fn cost(&self) -> f64 {
        self.cost
    }

    fn digest(&self, digest: &mut Digest) {
        digest.bytes(&self.matrix.fingerprint());
        digest.list(&[self.tree.signs(), self.depth, self.per_unit]);
        for level in &self.tree.levels {
            digest.list(&Vec::from_iter(level.free.iter().map(|&(_, edge)| edge)));
        }
        self.roots.iter().for_each(|&root| digest.add(root));
    }

    fn tally(&self, unit: u128) -> Vec<(BigInt, BigUint)> {
        let mut leaves = [0u64; 3];
        let _ = self.leaves(unit, &mut |_, verdict| {
            leaves[verdict as usize] += 1;
            ControlFlow::Continue(())
        });
        let [_, holding, undecided] =
            leaves.map(|leaves| BigUint::from(leaves) << (self.rank - self.tree.signs()));
        // The first unit also answers for all that was pruned above the roots.
        let above: usize = self.tree.levels[..self.depth]
            .iter()
            .map(|level| level.free.len())
            .sum();
        let pruned = if unit == 0 {
            (1u128 << above) - self.roots.len() as u128
        } else {
            0
        };
        let classes =
            BigUint::from(pruned + self.roots_of(unit).len() as u128) << (self.rank - above);
        vec![
            (Verdict::Fails.into(), classes - &holding - &undecided),
            (Verdict::Holds.into(), holding),
            (Verdict::Undecided.into(), undecided),
        ]
    }

    fn select(
        &self,
        unit: u128,
        visit: &mut dyn FnMut(Member) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let positive = vec![false; self.matrix.size()];
        self.leaves(unit, &mut |path, verdict| match verdict {
            Verdict::Fails => ControlFlow::Continue(()),
            _ => visit(Member {
                negative: &self.tree.signing(&positive, path),
                decided: verdict == Verdict::Holds,
            }),
        })
    }
}

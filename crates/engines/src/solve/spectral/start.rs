//! What comes before the complete search: a good signing, and a good elimination order.
//!
//! Both shrink the tree, so both get more steps, round after round, until the walk is estimated to
//! cost no more than a few times what they have had.

use rand_chacha::ChaCha8Rng;

use super::barrier::Barrier;
use super::branch::{Branching, Ruling};
use super::descent::Descent;
use super::problem::{Candidate, Problem};
use super::short_cycles;
use crate::budget::Budget;
use crate::graph::order::frontier::greedy_order;
use crate::kernels::schur::tree::Tree;
use crate::kernels::schur::walk::walker;
use crate::kernels::schur::walk_plan::{MAX_ORDER, MAX_SIGNS, reorder};
use crate::prove::Gauge;
use crate::route::Outcome::Taken;
use crate::solve::routes::{BARRIER, DESCENT, DIVE, LOCAL_SEARCH, SHORT_CYCLES};

/// Up to this order local search keeps a dense inverse.
const BARRIER_ORDER: usize = 256;

/// A tree with so few free signs is walked at once.
const FEW_SIGNS: usize = 10;

/// The walk may cost this many times what preparing it has.
const BALANCE: f64 = 8.0;

/// The widest tree in which short walks are tried, and their number.
const NARROW: usize = 16;
const DIVES: u64 = 14;

pub struct Opening {
    pub best: Candidate,
    /// A tree, with the estimated steps of its walk.
    pub tree: Option<(Tree, f64)>,
}

impl Opening {
    /// Whether the walk below the best value may well end within the budget.
    pub fn is_in_reach(
        &self,
        problem: &Problem,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> bool {
        let Candidate { negative, value } = &self.best;
        (self.tree.as_ref())
            .is_some_and(|tree| is_in_reach(problem, tree, negative, *value, rng, budget))
    }

    /// Bisects between `low` and the best value, with a short walk at each threshold. Says whether
    /// that gave a better signing.
    ///
    /// On a long and narrow graph, local search cannot mend all places at once. A walk that is far too
    /// long to finish still reaches a leaf there, since a tight bound soon ends each wrong branch.
    pub fn dive(
        &mut self,
        problem: &Problem,
        gauge: &Gauge,
        mut low: f64,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> bool {
        let Some((tree, _)) = self.tree.as_ref().filter(|own| own.0.width <= NARROW) else {
            return false;
        };
        DIVE.note(Taken, true);
        let (before, best, share) = (self.best.value, &mut self.best, budget.0 / (2 * DIVES));
        for _ in 0..DIVES {
            let t = (low + best.value.min(problem.reach())) / 2.0;
            let judge = |negative: &[bool], _: usize, budget: &mut Budget| {
                budget.charge(gauge.steps);
                Ok(match gauge.seems_below(negative, t) {
                    true => Ruling::Hit,
                    false => Ruling::Miss(problem.order() - 1),
                })
            };
            let mut walk = Branching::new(problem, tree, best.negative.clone());
            let hits = budget.lend(share, |budget| walk.next_hits(t, &judge, budget));
            match hits.unwrap_or_default().pop() {
                Some(negative) => {
                    budget.charge(gauge.enclosing_steps());
                    let value = gauge.estimate(&negative, -problem.reach(), t, 40);
                    *best = Candidate { negative, value };
                }
                None => low = t,
            }
        }
        let (around, tree) = ((&best.negative[..], best.value), |order: &[usize]| {
            problem.tree(order)
        });
        if best.value < before {
            budget.lend(share, |budget| {
                reorder(problem, tree, around, &mut self.tree, rng, budget)
            });
        }
        best.value < before
    }
}

/// Where the search is headed.
#[derive(Clone, Copy)]
pub enum Aim {
    /// Any value up to this one.
    Below(f64),
    /// The least value, which is not less than this.
    Least(f64),
}

/// Whether the walk at threshold `t` may well end within the budget.
///
/// The estimate that chose the tree is low: it won by being so, and a small population dies out on
/// a large tree. So a long walk is estimated once more, with a far larger population.
pub fn is_in_reach(
    problem: &Problem,
    (tree, walk): &(Tree, f64),
    base: &[bool],
    t: f64,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> bool {
    // On a wide tree even a large population dies out early, so only a short estimate is believed.
    if tree.width > 32 {
        return *walk <= budget.0 as f64 / 1000.0;
    }
    let mut walk = *walk;
    let population = walk.min(budget.0 as f64) / (64 * 600 * problem.order()) as f64;
    if population > 200.0 {
        let walker = walker(problem, tree, base, t, crate::simd::level());
        let again = walker.probe((population as usize).min(2000), rng);
        budget.charge(again.spent);
        walk = walk.max(again.steps);
    }
    walk <= 2.0 * budget.0 as f64
}

/// Stops as soon as `best` seems to meet the aim, so may leave the tree poor.
pub fn prepare(
    problem: &Problem,
    gauge: Option<&Gauge>,
    aim: Aim,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Opening {
    let (n, signs) = (problem.order(), problem.free_signs());
    let best = Candidate {
        negative: problem.base.clone(),
        value: f64::INFINITY,
    };
    let mut start = Opening { best, tree: None };
    let searchable = n <= MAX_ORDER && gauge.is_some() && signs <= MAX_SIGNS;
    if searchable {
        let tree = problem.tree(&greedy_order(&problem.adjacency, &[], rng));
        start.tree = tree.map(|tree| (tree, 0.0));
    }
    if signs == 0 || start.tree.is_some() && !LOCAL_SEARCH.is_taken(signs > FEW_SIGNS) {
        return start;
    }
    let (Aim::Below(goal) | Aim::Least(goal)) = aim;
    let gauge = gauge.filter(|_| BARRIER.is_taken(n <= BARRIER_ORDER));
    DESCENT.note(Taken, gauge.is_none());
    let (mut barrier, mut descent) = (
        gauge.map(|gauge| Barrier::new(problem, gauge)),
        Descent::new(problem),
    );
    let mut steps = if barrier.is_some() {
        Barrier::cost(problem)
    } else {
        Descent::cost(problem)
    };
    let (initial, mut round) = (budget.0, 0);
    loop {
        // An easy bound is met in the first round, sooner than the cycles could be listed.
        let mut proposal = None;
        if round <= 1 && SHORT_CYCLES.is_taken(round == 1) {
            match budget.lend(budget.0 / 4, |budget| {
                short_cycles::signing(problem, rng, budget)
            }) {
                Some((negative, true)) if problem.longest_row() <= goal * (1.0 + 1e-12) => {
                    start.best = Candidate {
                        negative,
                        value: problem.longest_row(),
                    };
                    return start;
                }
                found => proposal = found.map(|(negative, _)| negative),
            }
        }
        round += 1;
        let end = budget.0.saturating_sub(steps);
        while budget.0 > end || end == 0 {
            let found = match &mut barrier {
                Some(barrier) => barrier.advance(proposal.take(), rng, budget),
                None => descent.advance(proposal.take(), rng, budget),
            };
            match found {
                Ok(found) if found.value < start.best.value => start.best = found.clone(),
                Ok(_) => continue,
                Err(_) => return start,
            }
            // An estimate alone would miss a signing that attains the goal exactly.
            let ties = |gauge: &Gauge| {
                start.best.is_near(problem, goal)
                    && gauge.compare(&start.best.negative, [goal; 2]).is_none()
            };
            if start.best.value <= goal || gauge.is_some_and(ties) {
                return start;
            }
        }
        if searchable {
            let t = if let Aim::Below(t) = aim {
                t
            } else {
                start.best.value
            };
            let hopeless = start
                .tree
                .as_ref()
                .is_some_and(|(_, walk)| *walk > 1e4 * initial as f64);
            budget.lend(steps / if hopeless { 16 } else { 2 }, |budget| {
                let around = (&start.best.negative[..], t);
                reorder(
                    problem,
                    |order| problem.tree(order),
                    around,
                    &mut start.tree,
                    rng,
                    budget,
                )
            });
        }
        let spent = initial - budget.0;
        if start
            .tree
            .as_ref()
            .is_some_and(|(_, walk)| *walk <= BALANCE * spent as f64)
        {
            return start;
        }
        steps = steps.max(spent / 2);
    }
}

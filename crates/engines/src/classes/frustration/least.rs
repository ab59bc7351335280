//! The frustration index of one signed matrix, or bounds on it.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::dolls::Dolls;
use super::elimination::Elimination;
use super::graph::Graph;
use super::packing::Packing;
use super::routes::{DOLLS, EIGENVALUE, ELIMINATION, PLANAR, REDUCTION, SMALL_BLOCK};
use super::{annealing, planar, spectral};
use crate::budget::{Budget, Spent, cube};
use crate::graph::Matrix;
use crate::route::Outcome::Taken;

/// The dolls solve a graph of this order sooner than anything else could be set up.
const SMALL: usize = 20;

/// A block may have vertices to merge, and then fall into blocks again. This is followed so many times.
const REDUCTIONS: usize = 3;

/// The steps for each edge in the first round of a block's methods. Each round has four times more.
const FIRST_ROUND: u64 = 1000;

/// The last round gives each bound this share of the budget, and less to a block with fewer edges than that.
const LAST_ROUND: (u64, u64) = (16, 4000);

/// The most steps for a trial.
const TRIAL: u64 = 5_000_000_000;

/// A switching that leaves `high` negative edges. None leaves fewer than `low`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Switching {
    pub switched: Vec<bool>,
    pub low: usize,
    pub high: usize,
}

/// A switching, and the most by which its cost can exceed the least.
type Solution = (Vec<bool>, usize);

/// Work in proportion to the size is done whatever the budget.
pub fn least(signed: &Matrix, budget: &mut Budget, rng: &mut ChaCha8Rng) -> Switching {
    let graph = Graph::of(signed);
    let (switched, gap) = solve(&graph, REDUCTIONS, budget, rng);
    let loops = (0..signed.size()).filter(|&edge| signed.is_loop(edge) && signed.is_negative(edge));
    let high = graph.cost(&switched) + loops.count();
    Switching {
        switched,
        low: high - gap,
        high,
    }
}

/// The index itself, if the budget proves it.
pub fn index(signed: &Matrix, budget: &mut Budget) -> Result<usize, Spent> {
    let Switching { low, high, .. } = least(signed, budget, &mut ChaCha8Rng::seed_from_u64(0));
    (low == high).then_some(low).ok_or(Spent)
}

/// A guess at the steps of [`index`], for a graph with so few cycles that its classes can be counted.
pub fn usual_steps(matrix: &Matrix) -> f64 {
    let (n, m) = (matrix.order() as f64, matrix.size() as f64);
    1e3 + if matrix.order() <= SMALL {
        100.0 * (n + m)
    } else {
        3000.0 * m
    }
}

/// The steps of [`index`] for one random signing. Infinite if a few seconds do not prove it.
pub fn tried_steps(matrix: &Matrix) -> f64 {
    let (mut rng, mut budget) = (ChaCha8Rng::seed_from_u64(0), Budget(TRIAL));
    let signed = matrix.signed(&Vec::from_iter(matrix.edges().map(|_| rng.random())));
    index(&signed, &mut budget).map_or(f64::INFINITY, |_| 1e3 + (TRIAL - budget.0) as f64)
}

/// The index by trying every switching, in the order of a Gray code.
pub fn plain_index(signed: &Matrix) -> Result<usize, Spent> {
    let adjacency = crate::graph::Adjacency::new(signed);
    let mut negative = Vec::from_iter((0..signed.size()).map(|edge| signed.is_negative(edge)));
    let mut count = negative.iter().filter(|&&own| own).count();
    let mut fewest = count;
    for step in 1..1u64
        .checked_shl(signed.order().saturating_sub(1) as u32)
        .ok_or(Spent)?
    {
        let v = step.trailing_zeros() as usize;
        for (_, edge) in adjacency.arcs(v).filter(|&(u, _)| u != v) {
            negative[edge] ^= true;
            count = count + 2 * usize::from(negative[edge]) - 1;
        }
        fewest = fewest.min(count);
    }
    Ok(fewest)
}

/// The blocks of the support that have a cycle, each with its vertices. Loops are in none.
pub fn blocks(matrix: &Matrix) -> Vec<(Matrix, Vec<usize>)> {
    let blocks = Graph::of(matrix).blocks().into_iter();
    let cyclic = blocks.filter(|(block, _)| block.size() > 1);
    cyclic
        .map(|(block, vertices)| (block.support, vertices))
        .collect()
}

fn solve(graph: &Graph, reductions: usize, budget: &mut Budget, rng: &mut ChaCha8Rng) -> Solution {
    budget.charge(100 * (graph.order() + graph.size()) as u64);
    let along_forest = graph.switching(&|_| false);
    if graph.cost(&along_forest) == 0 {
        return (along_forest, 0);
    }
    if SMALL_BLOCK.is_taken(graph.order() <= SMALL)
        && let Some(Ok(best)) = Dolls::new(graph).map(|mut dolls| dolls.best(budget))
    {
        return (best, 0);
    }
    if reductions == 0 {
        return of_block(graph, along_forest, budget, rng);
    }
    budget.charge(300 * graph.size() as u64);
    let merged = REDUCTION.is_taken(true).then(|| graph.merged());
    let (core, mergers) = merged
        .as_ref()
        .map_or((graph, &[][..]), |own| (&own.0, &own.1));
    let blocks = core.blocks();
    let is_stuck = blocks.len() == 1;
    let mut edges: usize = blocks.iter().map(|block| block.0.size()).sum();
    let (mut switched, mut gap) = (vec![false; graph.order()], 0);
    for (block, vertices) in blocks {
        // A small block needs little of its share, and must not be starved by a large one.
        let fair = u128::from(budget.0) * block.size() as u128 / edges as u128;
        let share = (fair as u64).max(budget.0 / 4);
        edges -= block.size();
        let reductions = if is_stuck { 0 } else { reductions - 1 };
        let (own, own_gap) = budget.lend(share, |budget| solve(&block, reductions, budget, rng));
        let flip = own[0] != switched[vertices[0]];
        (vertices.iter().zip(own)).for_each(|(&v, own)| switched[v] = own != flip);
        gap += own_gap;
    }
    for &(v, leader, differs) in mergers.iter().rev() {
        switched[v] = switched[leader] != differs;
    }
    (switched, gap)
}

/// For an unbalanced block. Which method will end first cannot be told, so they take turns.
fn of_block(
    graph: &Graph,
    mut best: Vec<bool>,
    budget: &mut Budget,
    rng: &mut ChaCha8Rng,
) -> Solution {
    let (n, m) = (graph.order(), graph.size() as u64);
    if let Some(best) = PLANAR
        .is_chosen(true)
        .then(|| planar::best(graph, budget))
        .flatten()
    {
        PLANAR.note(Taken, true);
        return (best, 0);
    }
    let mut order = Elimination::new(graph).filter(|_| ELIMINATION.is_chosen(true));
    let mut dolls = Dolls::new(graph).filter(|_| DOLLS.is_chosen(true));
    let (mut packing, mut low) = (Packing::default(), 1);
    let anneal =
        |best: &mut Vec<bool>, mut own: Vec<bool>, steps, budget: &mut Budget, rng: &mut _| {
            annealing::cool(graph, &mut own, steps, budget, rng);
            let is_better = graph.cost(&own) < graph.cost(best);
            if is_better {
                *best = own;
            }
            is_better
        };
    for start in [best.clone(), vec![false; n]] {
        anneal(&mut best, start, 0, budget, rng);
    }
    let last = budget.0 / LAST_ROUND.0 / LAST_ROUND.1 * m.min(LAST_ROUND.1);
    let rounds = (last / (FIRST_ROUND * m)).max(1).ilog(4);
    let mut is_new = true;
    for steps in (0..=rounds)
        .rev()
        .map(|later| last >> (2 * later))
        .chain([0])
    {
        // The exact methods have more than the bounds, and in the end all that is left.
        let exact = if steps == 0 { budget.0 } else { 4 * steps };
        if let Some(order) = &mut order {
            budget.lend(exact / 4, |budget| order.improve(graph, budget, rng));
            let is_due = ELIMINATION.is_chosen(order.steps <= exact) && order.steps < u64::MAX;
            if is_due && budget.pay(order.steps).is_ok() {
                ELIMINATION.note(Taken, true);
                return (order.best(graph), 0);
            }
        }
        if let Some(dolls) = &mut dolls {
            // The work grows with each vertex, so a search that is far from its end gets little.
            let allowed = exact >> (dolls.left().saturating_sub(24) / 6).min(6);
            if let Ok(best) = budget.lend(allowed, |budget| dolls.best(budget)) {
                DOLLS.note(Taken, true);
                return (best, 0);
            }
        }
        if steps > 0 {
            let start = best.clone();
            is_new |= anneal(&mut best, start, steps.min(budget.0), budget, rng);
            budget.lend(steps, |budget| {
                packing.raise(graph, &best, &mut low, budget)
            });
            if is_new && EIGENVALUE.is_chosen(m >= 4 * n as u64 && cube(n) / 8 <= steps) {
                let raise = |budget: &mut Budget| spectral::raise(graph, &best, &mut low, budget);
                is_new = budget.lend(exact, raise).is_err();
            }
        }
        if low == graph.cost(&best) {
            break;
        }
    }
    let gap = graph.cost(&best).checked_sub(low);
    (best, gap.expect("the lower bound is below the upper"))
}

//! Signings within an eigenvalue bound: bounds from the magnitudes, then random tries and local
//! search, then the complete search. The problem is NP-complete, so all of it runs on a budget.

use rand_chacha::ChaCha8Rng;

use super::branch::{Branching, Ruling};
use super::problem::Problem;
use super::short_cycles;
use super::start::{self, Aim};
use crate::budget::{Budget, Spent};

use crate::graph::{Diagonal, Forest, Matrix, Part};
use crate::prove::{self, Criterion, Sides, Threshold};

use crate::route::Outcome::Fails;
use crate::solve::effort::Effort;
use crate::solve::finding::{Answer, Finding, Proof};
use crate::solve::routes::{BALL, GAUGE, LADDER, ROWS};

/// The orders of the balls that are searched in a large component, in the hope of a no.
pub const BALLS: [usize; 4] = [8, 16, 32, 48];

/// A larger component has its balls searched first.
pub const SMALL_ORDER: usize = 64;

/// A gauge that takes more steps than this leaves a signing to the factorisation in lanes.
const MAX_GAUGE_STEPS: u64 = 1 << 24;

struct BoundedSearch {
    diagonal: Diagonal,
    rng: ChaCha8Rng,
}

enum Outcome {
    /// A proved signing.
    Found(Vec<bool>),
    Impossible(Proof),
}

pub fn find(
    matrix: &Matrix,
    threshold: &Threshold,
    diagonal: Diagonal,
    effort: &Effort,
) -> Finding {
    // A bound on the smallest eigenvalue is one on the largest of the negated matrix.
    let (matrix, threshold) = match threshold.sides {
        Sides::Lower => (
            &matrix.negated(),
            &Threshold {
                sides: Sides::Upper,
                ..threshold.clone()
            },
        ),
        _ => (matrix, threshold),
    };
    let mut search = BoundedSearch {
        diagonal,
        rng: effort.stream(),
    };
    let (mut budget, kinds) = (effort.budget(), Part::kinds(matrix));
    let mut negative = vec![false; matrix.size()];
    let mut complete = true;
    for (done, kind) in kinds.iter().enumerate() {
        let (component, threshold) = prove::rescaled(&kind[0].matrix, threshold);
        let share = budget.share(kinds.len() - done);
        let signs = match budget.lend(share, |budget| {
            search.component(&component, &threshold, budget)
        }) {
            Ok(Outcome::Impossible(proof)) => return Finding::proved(Answer::No, proof),
            Ok(Outcome::Found(signs)) => signs,
            Err(Spent) => {
                complete = false;
                continue;
            }
        };
        kind.iter()
            .for_each(|part| part.copy_signs(&signs, matrix, &mut negative));
    }
    if complete {
        Finding::signing(negative)
    } else {
        Finding::UNKNOWN
    }
}

/// Whether a bound on the spectral radius of a matrix with entries ±1 and no loops is the length of its
/// longest rows. Then t²I − A² is semidefinite only if it is zero in those rows.
fn is_length_of_rows(problem: &Problem, threshold: &Threshold, budget: &mut Budget) -> bool {
    let bounds_radius = || threshold.sides == Sides::Both || Forest::new(problem.matrix).bipartite;
    let [t, _] = problem.doubles(&threshold.t);
    (t - problem.longest_row()).abs() < 1e-9
        && bounds_radius()
        && problem.matrix.made_positive(true).is_simple_graph()
        && threshold.t.is_algebraic()
        && (threshold.t.compare(&problem.floor(), budget)).is_ok_and(|order| order.is_eq())
}

impl BoundedSearch {
    /// Decides a connected matrix that is numbered breadth first.
    fn component(
        &mut self,
        matrix: &Matrix,
        threshold: &Threshold,
        budget: &mut Budget,
    ) -> Result<Outcome, Spent> {
        let problem = &Problem::new(matrix, threshold.sides, self.diagonal);
        match threshold.settled(&matrix.signed(&problem.base), Diagonal::Fixed) {
            Some(true) => return Ok(Outcome::Found(problem.base.clone())),
            Some(false) => return Ok(Outcome::Impossible(Proof::Magnitudes)),
            None => {}
        }
        if ROWS.is_chosen(matrix.order() > SMALL_ORDER)
            && is_length_of_rows(problem, threshold, budget)
            && short_cycles::rules_out_orthogonal_rows(problem, &mut self.rng, budget)
        {
            ROWS.note(Fails, true);
            return Ok(Outcome::Impossible(Proof::Search));
        }
        // By interlacing, a submatrix without a signing settles it for the whole.
        let sizes = match BALL.is_chosen(matrix.order() > SMALL_ORDER) {
            true if matrix.order() <= SMALL_ORDER => &[matrix.order() - 1][..],
            true => &BALLS,
            false => &[],
        };
        for &size in sizes.iter().filter(|&&size| size > 0) {
            let ball = matrix.induced(&Vec::from_iter(0..size));
            let search = |budget: &mut Budget| self.component(&ball, &threshold.detached(), budget);
            if let Ok(Outcome::Impossible(_)) = budget.lend(budget.0 / 64, search) {
                BALL.note(Fails, true);
                return Ok(Outcome::Impossible(Proof::Search));
            }
        }
        let (ends, gauge) = (problem.doubles(&threshold.t), problem.gauge());
        let (t, criterion) = (ends[1], Criterion::Within(threshold.clone()));
        let holds = |negative: &[bool], budget: &mut Budget| {
            let quick = gauge.as_ref().filter(|gauge| {
                GAUGE.is_chosen(gauge.steps < MAX_GAUGE_STEPS)
                    && budget.pay(2 * gauge.steps).is_ok()
            });
            match quick.and_then(|gauge| gauge.compare(negative, ends)) {
                Some(order) => Ok(GAUGE.proved(order.is_lt())),
                None => prove::holds(&matrix.signed(negative), &criterion, budget)
                    .map(|holds| LADDER.proved(holds)),
            }
        };
        if problem.free_signs() == 0 {
            let only = holds(&problem.base, budget)?.then(|| Outcome::Found(problem.base.clone()));
            return Ok(only.unwrap_or(Outcome::Impossible(Proof::Search)));
        }
        let (tree, base) = loop {
            let prepare = |budget: &mut Budget| {
                start::prepare(
                    problem,
                    gauge.as_ref(),
                    Aim::Below(t),
                    &mut self.rng,
                    budget,
                )
            };
            let start = budget.lend(budget.0 / 4, prepare);
            let near = start.best.is_near(problem, t);
            if near && holds(&start.best.negative, budget)? {
                return Ok(Outcome::Found(start.best.negative));
            }
            match start.tree {
                Some(tree) => break (tree, start.best.negative),
                None if near && budget.pay(1000 * matrix.size() as u64).is_ok() => {}
                None => return Err(Spent),
            }
        };
        let judge = |negative: &[bool], _: usize, budget: &mut Budget| {
            Ok(if holds(negative, budget)? {
                Ruling::Hit
            } else {
                Ruling::Miss(problem.order() - 1)
            })
        };
        // A walk that cannot end may still meet a hit, so it gets a part of the budget.
        let in_reach = start::is_in_reach(problem, &tree, &base, t, &mut self.rng, budget);
        let walk = |budget: &mut Budget| {
            Branching::new(problem, &tree.0, base).next_hits(t, &judge, budget)
        };
        let hit = budget
            .lend(budget.0 / if in_reach { 1 } else { 4 }, walk)?
            .into_iter()
            .next();
        Ok(hit.map_or(Outcome::Impossible(Proof::Search), Outcome::Found))
    }
}

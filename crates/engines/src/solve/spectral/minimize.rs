//! The least spectral radius or largest eigenvalue over all signings, by branch and bound.
//!
//! The threshold of the walk is a proved upper end of the best value so far. A leaf that survives
//! replaces the best only if it is proved lower: by doubles where they can, and else exactly.

use std::sync::OnceLock;

use num_rational::BigRational;
use num_traits::Zero;
use rand_chacha::ChaCha8Rng;

use super::branch::{Branching, Ruling};
use super::problem::Problem;
use super::start::{self, Aim};
use crate::algebra::real::Real;
use crate::budget::{Budget, Spent};
use crate::graph::{Diagonal, Matrix, Part};
use crate::prove::{self, Criterion, Enclosure, Gauge, Sides, Threshold, enclose};
use crate::solve::effort::Effort;
use crate::solve::routes::DIVE;

/// The best signing found, its value, and whether that is proved least.
pub fn least(
    matrix: &Matrix,
    sides: Sides,
    diagonal: Diagonal,
    effort: &Effort,
) -> (Vec<bool>, Enclosure, bool) {
    let (mut budget, mut checking, mut rng) = (
        effort.budget(),
        effort.checking_budget(matrix),
        effort.stream(),
    );
    let mut negative = vec![false; matrix.size()];
    // The values of the components that are proved least, and of the others.
    let (mut proved, mut unproved) = (Vec::new(), Vec::new());
    let kinds = Part::kinds(matrix);
    for (done, kind) in kinds.iter().enumerate() {
        let (component, left) = (&kind[0].matrix, kinds.len() - done);
        let (integers, _) = component.primitive();
        let problem = &Problem::new(&integers, sides, diagonal);
        let mut signs = problem.base.clone();
        let search = |budget: &mut Budget| improve(problem, &mut signs, &mut rng, budget);
        let optimal = budget.lend(budget.share(left), search).is_ok();
        let signed = component.signed(&signs);
        let value = checking.lend(checking.share(left), |budget| {
            enclose(&signed, sides, &mut rng, budget)
        });
        if optimal { &mut proved } else { &mut unproved }.push(value);
        kind.iter()
            .for_each(|part| part.copy_signs(&signs, matrix, &mut negative));
    }
    let [proved, unproved] =
        [proved, unproved].map(|values| values.into_iter().reduce(Enclosure::max));
    let optimal = unproved
        .as_ref()
        .is_none_or(|rest| proved.as_ref().is_some_and(|top| rest.high <= top.low));
    let value = proved.into_iter().chain(unproved).reduce(Enclosure::max);
    let value = value.unwrap_or(Enclosure {
        low: BigRational::zero(),
        high: BigRational::zero(),
    });
    (negative, value, optimal)
}

/// Leaves the best signing found in `best`, and succeeds if it is proved least.
fn improve(
    problem: &Problem,
    best: &mut Vec<bool>,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<(), Spent> {
    if problem.free_signs() == 0 {
        return Ok(());
    }
    let (gauge, floor) = (problem.gauge(), problem.floor());
    let [least, _] = problem.doubles(&floor);
    let floor = Criterion::Within(Threshold::at_most(floor, problem.sides));
    let mut start = budget.lend(budget.0 / 6, |budget| {
        start::prepare(problem, gauge.as_ref(), Aim::Least(least), rng, budget)
    });
    let on_floor = |negative: &[bool], budget: &mut Budget| {
        prove::holds(&problem.matrix.signed(negative), &floor, budget)
    };
    let mut is_in_reach = start.is_in_reach(problem, rng, budget);
    if let Some(gauge) = &gauge
        && DIVE.is_chosen(!is_in_reach && !start.best.is_near(problem, least))
        && budget.lend(budget.0 / 4, |budget| {
            start.dive(problem, gauge, least, rng, budget)
        })
    {
        is_in_reach = start.is_in_reach(problem, rng, budget);
    }
    best.clone_from(&start.best.negative);
    let affordable = start.tree.filter(|_| is_in_reach);
    let (Some((tree, _)), Some(gauge)) = (affordable, &gauge) else {
        return (start.best.is_near(problem, least) && on_floor(best, budget)?)
            .then_some(())
            .ok_or(Spent);
    };
    let order = tree.order();
    let mut branching = Branching::new(problem, &tree, best.clone());
    let mut record = Record::new(problem, gauge, best, budget)?;
    while !(record.low <= least && on_floor(best, budget)?) {
        let judge = |negative: &[bool], weak: usize, budget: &mut Budget| {
            record.judge(negative, &order, weak, budget)
        };
        let hits = branching.next_hits(record.high, &judge, budget)?;
        if hits.is_empty() {
            break;
        }
        for (rank, hit) in hits.into_iter().enumerate() {
            if rank == 0
                || matches!(
                    record.judge(&hit, &order, order.len() - 1, budget)?,
                    Ruling::Hit
                )
            {
                *best = hit;
                budget.charge(record.exact_steps());
                record = Record::new(problem, gauge, best, budget)?;
            }
        }
    }
    Ok(())
}

/// The best signing so far, whose value is proved to lie strictly between `low` and `high`.
struct Record<'a> {
    problem: &'a Problem<'a>,
    gauge: &'a Gauge<'a>,
    negative: Vec<bool>,
    low: f64,
    high: f64,
    /// Its exact value, once a tie needs that, and the steps that this took of the `allowed` ones.
    exact: OnceLock<(Result<Real, Spent>, u64)>,
    allowed: u64,
}

impl<'a> Record<'a> {
    fn new(
        problem: &'a Problem,
        gauge: &'a Gauge,
        negative: &[bool],
        budget: &mut Budget,
    ) -> Result<Self, Spent> {
        budget.pay(gauge.enclosing_steps())?;
        let [low, high] = gauge.enclose(negative);
        Ok(Self {
            problem,
            gauge,
            negative: negative.to_vec(),
            low,
            high,
            exact: OnceLock::new(),
            allowed: budget.0 / 2,
        })
    }

    /// Charged when the record falls, since any thread may have been the one to take them.
    fn exact_steps(&self) -> u64 {
        self.exact.get().map_or(0, |&(_, steps)| steps)
    }

    /// Whether a signing is better. If the vertices of `order` down to level `weak` already reach
    /// the record, then by interlacing no signing that agrees on them is.
    fn judge(
        &self,
        negative: &[bool],
        order: &[usize],
        weak: usize,
        budget: &mut Budget,
    ) -> Result<Ruling, Spent> {
        let last = order.len() - 1;
        if negative == self.negative {
            return Ok(Ruling::Miss(last));
        }
        budget.pay(3 * self.gauge.steps)?;
        if self
            .gauge
            .compare(negative, [self.low; 2])
            .is_some_and(|order| order.is_lt())
        {
            return Ok(Ruling::Hit);
        }
        let early = &order[..=weak];
        if weak < last
            && !self.gauge.is_below_on(negative, early, self.low)
            && !self.exceeds(negative, early, budget)?
        {
            return Ok(Ruling::Miss(weak));
        }
        Ok(if self.exceeds(negative, order, budget)? {
            Ruling::Hit
        } else {
            Ruling::Miss(last)
        })
    }

    /// Whether the record is strictly above the value of a principal submatrix, exactly.
    fn exceeds(
        &self,
        negative: &[bool],
        vertices: &[usize],
        budget: &mut Budget,
    ) -> Result<bool, Spent> {
        let problem = self.problem;
        let (value, _) = self.exact.get_or_init(|| {
            let budget = &mut Budget(self.allowed);
            let value = prove::value(
                &problem.matrix.signed(&self.negative),
                problem.sides,
                budget,
            );
            (value, self.allowed - budget.0)
        });
        let mut signed = problem.matrix.signed(negative);
        if vertices.len() < problem.order() {
            signed = signed.induced(vertices);
        }
        Ok(prove::compare(
            &signed,
            problem.sides,
            value.as_ref().map_err(|_| Spent)?,
            budget,
        )?
        .is_lt())
    }
}

//! Local search on a small matrix: tabu search on the barrier Σ 1/(t − λ), in O(m n) a move.
//!
//! With t just above the current value the barrier is a smooth stand-in for it. It is the trace of
//! W = (tI − A)⁻¹, and negating an edge changes W by rank two, so every move is priced exactly.
//! Nothing here is trusted: the signing that results is judged afresh.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::problem::{Candidate, Problem};
use crate::algebra::lanes::dot;
use crate::budget::{Budget, Spent, cube};
use crate::prove::Gauge;
use crate::simd::dispatch;

/// Bisections that measure a signing well enough to steer by.
const HALVINGS: u64 = 14;

/// Fruitless episodes after which the search starts again from random signs.
const PATIENCE: u32 = 6;

pub struct Barrier<'a> {
    problem: &'a Problem<'a>,
    gauge: &'a Gauge<'a>,
    current: Option<Candidate>,
    failures: u32,
}

impl<'a> Barrier<'a> {
    pub fn new(problem: &'a Problem<'a>, gauge: &'a Gauge<'a>) -> Self {
        Self {
            problem,
            gauge,
            current: None,
            failures: 0,
        }
    }

    /// The steps of a typical episode.
    pub fn cost(problem: &Problem) -> u64 {
        2 * cube(problem.order()).saturating_add(5000) * problem.sides.signs().len() as u64
    }

    /// Goes on from these signs.
    fn restart(&mut self, negative: Vec<bool>) -> &Candidate {
        let reach = self.problem.reach();
        let value = (self.gauge).estimate(&negative, -reach, 1.001 * reach, HALVINGS);
        self.failures = 0;
        self.current.insert(Candidate { negative, value })
    }

    /// Runs one episode, and returns the best signing since the last fresh start. A `proposal` is one.
    pub fn advance(
        &mut self,
        proposal: Option<Vec<bool>>,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<&Candidate, Spent> {
        let (problem, reach) = (self.problem, self.problem.reach());
        budget.pay(
            HALVINGS * self.gauge.steps
                + cube(problem.order()) * problem.sides.signs().len() as u64 / 3,
        )?;
        let current = match self
            .current
            .take()
            .filter(|_| self.failures < PATIENCE && proposal.is_none())
        {
            Some(current) => current,
            None => {
                let negative = proposal.unwrap_or_else(|| problem.random_signing(rng));
                return Ok(self.restart(negative));
            }
        };
        let t = current.value + reach * 0.004 * f64::from(1 << rng.random_range(0..4));
        let better = dispatch!(crate::simd::level(), _ => self.episode(&current, t, rng, budget));
        self.failures = if better.is_some() {
            0
        } else {
            self.failures + 1
        };
        Ok(self.current.insert(better.unwrap_or(current)))
    }

    /// Walks from `start` among the signings below `t`, until one is better than `start`.
    #[inline(always)]
    fn episode(
        &self,
        start: &Candidate,
        t: f64,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Option<Candidate> {
        let problem = self.problem;
        let (n, m, reach) = (problem.order(), problem.signable.len(), problem.reach());
        let mut negative = start.negative.clone();
        let mut weights = problem.signed_weights(&negative);
        let mut resolvents = Vec::new();
        for &side in problem.sides.signs() {
            resolvents.push(Resolvent::new(problem, &weights, t, side)?);
        }
        let mut free_from = vec![0; weights.len()];
        let (mut falling, mut height, mut lowest) = (false, 0.0, 0.0);
        let goal = start.value - reach * 2e-5;
        for step in 0..m + 16 {
            budget
                .pay(((m * (n / 4 + 12) + n * n / 2) * resolvents.len()) as u64)
                .ok()?;
            let mut best = (f64::INFINITY, 0);
            for &edge in problem
                .signable
                .iter()
                .filter(|&&edge| free_from[edge] <= step)
            {
                let mut rise = 0.0;
                for resolvent in &resolvents {
                    rise += resolvent.rise(problem.matrix.edge(edge), weights[edge]);
                }
                if rise < best.0 {
                    best = (rise, edge);
                }
            }
            let (rise, edge) = best;
            // Only the deeper local minima of the barrier are worth a factorisation.
            if falling && rise >= 0.0 && height < 0.5 * lowest + 0.1 / (t - start.value) {
                budget.charge(self.gauge.steps);
                if self.gauge.seems_below(&negative, goal) {
                    let value = self
                        .gauge
                        .estimate(&negative, goal - 0.2 * reach, goal, HALVINGS);
                    return Some(Candidate { negative, value });
                }
            }
            if rise == f64::INFINITY {
                return None;
            }
            for resolvent in &mut resolvents {
                resolvent.negate(problem.matrix.edge(edge), weights[edge]);
            }
            (negative[edge], weights[edge]) = (!negative[edge], -weights[edge]);
            free_from[edge] = step + 2 + rng.random_range(0..=(m / 6).min(12));
            (falling, height) = (rise < 0.0, height + rise);
            lowest = height.min(lowest);
        }
        None
    }
}

/// (tI − side·A)⁻¹ by rows, with the squared length of each.
struct Resolvent {
    side: f64,
    rows: Vec<Vec<f64>>,
    squares: Vec<f64>,
}

impl Resolvent {
    /// By Gauss and Jordan in place. `None` unless the matrix is positive definite.
    #[inline(always)]
    fn new(problem: &Problem, weights: &[f64], t: f64, side: f64) -> Option<Self> {
        let n = problem.order();
        let mut rows = vec![vec![0.0; n.next_multiple_of(4)]; n];
        for ((u, v), weight) in problem.matrix.edges().zip(weights) {
            (rows[u][v], rows[v][u]) = (-side * weight, -side * weight);
        }
        (0..n).for_each(|v| rows[v][v] += t);
        for k in 0..n {
            let mut pivot = std::mem::take(&mut rows[k]);
            let scale = Some(std::mem::replace(&mut pivot[k], 1.0))
                .filter(|&x| x > 0.0)?
                .recip();
            pivot.iter_mut().for_each(|x| *x *= scale);
            for row in rows
                .iter_mut()
                .filter(|row| row.get(k).is_some_and(|&x| x != 0.0))
            {
                let factor = std::mem::take(&mut row[k]);
                row.iter_mut()
                    .zip(&pivot)
                    .for_each(|(x, y)| *x -= factor * y);
            }
            rows[k] = pivot;
        }
        let squares = rows.iter().map(|row| dot(row, row)).collect();
        Some(Self {
            side,
            rows,
            squares,
        })
    }

    /// Negating the edge adds p·aaᵀ + q·bbᵀ + r·(abᵀ + baᵀ), where a and b are the rows of its ends.
    /// `None` if an eigenvalue would pass t.
    #[inline(always)]
    fn update(&self, (i, j): (usize, usize), weight: f64) -> Option<[f64; 3]> {
        let change = self.side * weight * if i == j { 1.0 } else { 2.0 };
        let (ii, jj) = (change * self.rows[i][i], change * self.rows[j][j]);
        let ij = 1.0 + change * self.rows[i][j];
        let factor = ij * ij - ii * jj;
        let scale = change / factor;
        (factor > 1e-3).then_some([jj * scale, ii * scale, -ij * scale])
    }

    /// What negating the edge would add to the trace.
    #[inline(always)]
    fn rise(&self, (i, j): (usize, usize), weight: f64) -> f64 {
        let Some([p, q, r]) = self.update((i, j), weight) else {
            return f64::INFINITY;
        };
        p * self.squares[i] + q * self.squares[j] + 2.0 * r * dot(&self.rows[i], &self.rows[j])
    }

    #[inline(always)]
    fn negate(&mut self, (i, j): (usize, usize), weight: f64) {
        let [p, q, r] = self.update((i, j), weight).expect("the move was priced");
        let (a, b) = (self.rows[i].clone(), self.rows[j].clone());
        for (k, row) in self.rows.iter_mut().enumerate() {
            let (along_a, along_b) = (p * a[k] + r * b[k], q * b[k] + r * a[k]);
            for ((x, a), b) in row.iter_mut().zip(&a).zip(&b) {
                *x += along_a * a + along_b * b;
            }
            self.squares[k] = dot(row, row);
        }
    }
}

//! Local search on a large sparse matrix, at one Lanczos run a move.
//!
//! After some random signings it negates, one at a time, the edges that add most to the Rayleigh
//! quotient of the extreme eigenvector, and keeps each change that lowers the value.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::problem::{Candidate, Problem};
use crate::algebra::lanczos::ritz::{self, Ritz};
use crate::budget::{Budget, Spent};

const RANDOM_TRIES: usize = 6;

/// The iterations that a run must be able to pay for, to mean anything.
const ITERATIONS: u64 = 64;

fn iteration(problem: &Problem) -> u64 {
    ritz::cost(problem.order(), problem.matrix.size())
}

pub struct Descent<'a> {
    problem: &'a Problem<'a>,
    current: Option<Candidate>,
    /// The edges not yet tried on `current`, the most promising last.
    promising: Vec<usize>,
    tries: usize,
}

impl<'a> Descent<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            current: None,
            promising: Vec::new(),
            tries: 0,
        }
    }

    /// The steps of a typical move.
    pub fn cost(problem: &Problem) -> u64 {
        4 * ITERATIONS * iteration(problem)
    }

    /// Tries the `proposal` or one more signing, and returns the best so far.
    pub fn advance(
        &mut self,
        proposal: Option<Vec<bool>>,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<&Candidate, Spent> {
        let problem = self.problem;
        if budget.0 < ITERATIONS * iteration(problem) {
            return Err(Spent);
        }
        self.tries += 1;
        let negative = match (proposal, &self.current) {
            (Some(negative), _) => negative,
            (None, Some(current)) if self.tries > RANDOM_TRIES && !problem.signable.is_empty() => {
                let mut negative = current.negative.clone();
                // At a local minimum, two random edges go together.
                let mut any = || problem.signable[rng.random_range(0..problem.signable.len())];
                match self.promising.pop() {
                    Some(edge) => negative[edge] ^= true,
                    None => [any(), any()]
                        .into_iter()
                        .for_each(|edge| negative[edge] ^= true),
                }
                negative
            }
            _ => problem.random_signing(rng),
        };
        let ritz = ritz::extreme(
            &problem.adjacency,
            &problem.signed_weights(&negative),
            problem.sides.signs(),
            1e-6,
            rng,
            budget,
        );
        // A run that the budget cut short is too low to compare.
        if self.current.is_some() && budget.0 < iteration(problem) {
            return Err(Spent);
        }
        let kept = self
            .current
            .take()
            .filter(|current| current.value <= ritz.value);
        let current = kept.unwrap_or_else(|| {
            self.rank_edges(&negative, &ritz);
            Candidate {
                negative,
                value: ritz.value,
            }
        });
        Ok(self.current.insert(current))
    }

    fn rank_edges(&mut self, negative: &[bool], ritz: &Ritz) {
        let weights = self.problem.signed_weights(negative);
        let share = |&edge: &usize| {
            let (u, v) = self.problem.matrix.edge(edge);
            (
                ritz.side * weights[edge] * ritz.vector[u] * ritz.vector[v],
                edge,
            )
        };
        let mut shares: Vec<_> = self.problem.signable.iter().map(share).collect();
        shares.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.promising = shares.into_iter().map(|(_, edge)| edge).collect();
    }
}

//! Tries a few seeded random classes, to learn how many will need the dear rungs of the ladder.
//!
//! Sizes alone cannot tell: a long path puts the eigenvalues of all classes within a hair of each
//! other, and equal weights make a constant share of them singular. A trial reads no clock, and its
//! arithmetic is the same on every CPU.

use rand::RngExt;

use super::dyadic::Ranks;
use crate::budget::Budget;
use crate::classes::cost::{self, STEP};
use crate::classes::cycle_space::free_edges;
use crate::classes::function::ClassFunction;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{self, Criterion, Gauge, Rounded};
use crate::random::stream;

/// The most steps for one class. One that needs more is priced at ten times this.
const MAX_STEPS: u64 = 100_000_000;

/// The fewest and the most classes to try.
const CLASSES: (f64, f64) = (6.0, 256.0);

/// What the *hard* classes cost. For an eigenvalue bound those are the ties and the near ties, as
/// for bins. For the inertia they are all classes, and for any other function the singular ones.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Trial {
    /// Their share of all classes.
    pub share: f64,
    /// Modelled seconds for the ladder on one of them, or on any class if none was met.
    pub seconds: f64,
}

impl Trial {
    /// What is usual, for work that is too small to be worth a trial.
    pub fn guess(matrix: &Matrix, function: &ClassFunction) -> Self {
        Self {
            share: if function.threshold().is_some() || matches!(function, ClassFunction::Bin(_)) {
                0.0
            } else {
                0.25
            },
            seconds: rank_rate(matrix, function).unwrap_or_else(|| cost::ladder(matrix)),
        }
    }

    /// Spends about `allowance` seconds, but tries a few classes whatever they cost.
    pub fn run(
        matrix: &Matrix,
        diagonal: Diagonal,
        function: &ClassFunction,
        allowance: f64,
    ) -> Self {
        let free = &free_edges(matrix, diagonal);
        let classes =
            |try_one: &dyn Fn(&[bool]) -> (bool, f64)| Self::of(matrix, free, allowance, try_one);
        if let ClassFunction::Meets(criterion @ Criterion::Within(_)) = function {
            let easy = (false, cost::ladder(matrix) / 8.0);
            return with_tie_costs(matrix, criterion, |tie| {
                classes(&|negative| tie(negative).map_or(easy, |seconds| (true, seconds)))
            });
        }
        if let ClassFunction::Bin(bins) = function {
            let rounded = Rounded::new(matrix, bins.sides);
            let Some(gauge) = Gauge::new(&rounded) else {
                return Self::guess(matrix, function);
            };
            return classes(&|negative| {
                let place =
                    bins.place(
                        |edge| match gauge.compare(negative, rounded.doubles(&edge.t)) {
                            Some(order) => Ok(order.is_lt()),
                            None => Err(Box::new(Criterion::Within(edge.clone()))),
                        },
                    );
                let Err(tie) = place else {
                    return (false, cost::ladder(matrix));
                };
                let signed = matrix.signed(negative);
                (
                    true,
                    priced(matrix, |budget| prove::holds(&signed, &tie, budget).ok()).1,
                )
            });
        }
        let trial = classes(&|negative| {
            let signed = matrix.signed(negative);
            let (value, seconds) = priced(matrix, |budget| function.value(&signed, budget).ok());
            let singular = value.is_none_or(|value| match function {
                ClassFunction::Rank => value < matrix.order().into(),
                ClassFunction::Meets(Criterion::Singular) => value == 1.into(),
                ClassFunction::Inertia => true,
                _ => value == 0.into(),
            });
            (singular, seconds)
        });
        Self {
            seconds: rank_rate(matrix, function).unwrap_or(trial.seconds),
            ..trial
        }
    }

    /// `try_one` says whether a signing is hard, and what it cost.
    fn of(
        matrix: &Matrix,
        free: &[usize],
        allowance: f64,
        try_one: &dyn Fn(&[bool]) -> (bool, f64),
    ) -> Self {
        let (mut rng, mut negative) = (stream(0, &[b"trial"]), vec![false; matrix.size()]);
        let most = (cost::power_of_two(free.len()) / 4.0).clamp(1.0, CLASSES.1);
        let (mut tried, mut hard, mut spent, mut on_hard) = (0.0, 0.0, 0.0, 0.0);
        while tried < most && (tried < CLASSES.0 && spent < 0.1 || spent < allowance) {
            free.iter().for_each(|&edge| negative[edge] = rng.random());
            let (is_hard, seconds) = try_one(&negative);
            (tried, spent) = (tried + 1.0, spent + seconds);
            if is_hard {
                (hard, on_hard) = (hard + 1.0, on_hard + seconds);
            }
        }
        Self {
            share: hard / tried,
            seconds: if hard > 0.0 {
                on_hard / hard
            } else {
                spent / tried
            },
        }
    }

    /// What the hard classes add to the mean cost of a class.
    pub fn surcharge(self) -> f64 {
        self.share * self.seconds
    }
}

/// The seconds for one class, where its rank is asked and needs no ladder.
fn rank_rate(matrix: &Matrix, function: &ClassFunction) -> Option<f64> {
    (*function == ClassFunction::Rank)
        .then(|| Ranks::rate(matrix))
        .flatten()
}

/// Lends `work` a function that gives, for a signing that doubles cannot hold to an eigenvalue
/// bound, the modelled seconds of its proof.
pub fn with_tie_costs<T>(
    matrix: &Matrix,
    criterion: &Criterion,
    work: impl FnOnce(&dyn Fn(&[bool]) -> Option<f64>) -> T,
) -> T {
    let Some(threshold) = criterion.threshold() else {
        return work(&|_| None);
    };
    let rounded = Rounded::new(matrix, threshold.sides);
    let (ends, gauge) = (rounded.doubles(&threshold.t), Gauge::new(&rounded));
    work(&|negative| {
        let proof =
            |budget: &mut Budget| prove::holds(&matrix.signed(negative), criterion, budget).ok();
        let is_tie = gauge.as_ref()?.compare(negative, ends).is_none();
        is_tie.then(|| priced(matrix, proof).1)
    })
}

fn priced<T>(matrix: &Matrix, proof: impl FnOnce(&mut Budget) -> Option<T>) -> (Option<T>, f64) {
    let allowed = MAX_STEPS.max(cost::steps(20.0 * cost::ladder(matrix)));
    let mut budget = Budget(allowed);
    let result = proof(&mut budget);
    let steps = match result {
        Some(_) => allowed - budget.0,
        None => allowed.saturating_mul(10),
    };
    (result, 1e-6 + STEP * steps as f64)
}

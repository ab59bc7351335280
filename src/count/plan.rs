//! Reduces a count to independent factors, and puts their tallies together again.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};
use rayon::prelude::*;

use super::factor::{Factor, Units};
use super::{Count, Engine, Goal, MAX_CORE_SECONDS, Outcome, Statistic, Tally, cost};
use crate::error::{Error, Result};
use crate::graph::{Diagonal, Matrix, Part, essential_part};
use crate::prove::{self, Criterion, Query, Sides};
use crate::simd;

/// A priced way to count. Making one is cheap for any matrix, however hopeless.
pub struct Plan {
    goal: Goal,
    /// The distinct pieces that no shortcut settles, each with the number of its copies.
    pub(super) factors: Vec<(Factor, usize)>,
    /// There are 2^`signs` signings, of which 2^`considered` are not ruled out at sight.
    signs: usize,
    considered: usize,
    /// Whether there is no perfect 2-matching, where that makes every determinant zero.
    vanishes: bool,
    /// Whether to count the signings that fail `goal`.
    complement: bool,
}

impl Plan {
    pub fn count(matrix: &Matrix, query: &Query, engine: Engine) -> Self {
        let (criterion, diagonal) = (query.criterion.clone(), query.diagonal);
        match (criterion, engine) {
            (criterion, Engine::Reference) => {
                Self::new(matrix, diagonal, Goal::Count(criterion), engine)
            }
            (Criterion::Singular, _) => Self {
                complement: true,
                ..Self::new(matrix, diagonal, Goal::Count(Criterion::Invertible), engine)
            },
            // Of the signs of a diagonal, only all + can be semidefinite.
            (Criterion::Within(threshold), _)
                if diagonal == Diagonal::Signed
                    && threshold.sides == Sides::Lower
                    && threshold.t.is_zero() =>
            {
                Self {
                    signs: matrix.size(),
                    ..Self::new(
                        &matrix.made_positive(true),
                        Diagonal::Fixed,
                        Goal::Count(Criterion::Within(threshold)),
                        engine,
                    )
                }
            }
            (criterion, _) => Self::new(matrix, diagonal, Goal::Count(criterion), engine),
        }
    }

    pub fn distribution(
        matrix: &Matrix,
        statistic: Statistic,
        diagonal: Diagonal,
        engine: Engine,
    ) -> Self {
        Self::new(matrix, diagonal, Goal::Distribution(statistic), engine)
    }

    fn new(matrix: &Matrix, diagonal: Diagonal, goal: Goal, engine: Engine) -> Self {
        let signs = diagonal.signable_edges(matrix).count();
        let pieces = match (&goal, engine) {
            (_, Engine::Reference) => Some(vec![(matrix.clone(), 1)]),
            (
                Goal::Count(Criterion::Invertible) | Goal::Distribution(Statistic::Determinant),
                _,
            ) => essential_part(matrix)
                .map(|part| Part::distinct(&part.made_positive(diagonal == Diagonal::Signed))),
            _ => Some(Part::distinct(
                &matrix.made_positive(diagonal == Diagonal::Signed),
            )),
        };
        let settled = |piece: &Matrix| {
            engine != Engine::Reference
                && matches!(&goal, Goal::Count(criterion) if prove::settled(piece, criterion, diagonal) == Some(true))
        };
        let vanishes = pieces.is_none();
        let open = pieces
            .into_iter()
            .flatten()
            .filter(|(piece, _)| !settled(piece));
        let factors = open
            .map(|(piece, copies)| (Factor::new(piece, diagonal, &goal, engine), copies))
            .collect();
        Self {
            goal,
            factors,
            signs,
            considered: signs,
            vanishes,
            complement: false,
        }
    }

    /// Estimated core-seconds, from a model and never from a clock. May be infinite.
    pub fn cost(&self) -> f64 {
        self.factors
            .iter()
            .fold(1e-6, |sum, (factor, _)| sum + factor.cost)
    }

    /// The engines in a few words, for a dry run.
    pub fn describe(&self) -> String {
        let pieces: usize = self.factors.iter().map(|(_, copies)| copies).sum();
        match self
            .factors
            .iter()
            .map(|(factor, _)| factor)
            .max_by(|a, b| a.cost.total_cmp(&b.cost))
        {
            None if self.vanishes => "no perfect 2-matching".into(),
            None => "all signings at once".into(),
            Some(factor) if pieces == 1 => factor.describe(),
            Some(factor) => format!("{pieces} components, the largest: {}", factor.describe()),
        }
    }

    /// Refuses a count that could not finish.
    pub fn check(&self) -> Result<()> {
        if self.cost() <= MAX_CORE_SECONDS {
            return Ok(());
        }
        Err(Error::input(format!(
            "an exact count ({}) would take {}; use `sample` for an estimate with an interval",
            self.describe(),
            cost::in_words(self.cost())
        )))
    }

    /// Lists orbits and builds the kernels, on all threads where that takes long.
    pub fn prepare(self) -> Result<Job> {
        self.prepare_on(simd::level())
    }

    pub(super) fn prepare_on(mut self, level: fearless_simd::Level) -> Result<Job> {
        self.check()?;
        let units: Vec<Units> = self
            .factors
            .iter_mut()
            .map(|(factor, _)| factor.prepare(level))
            .collect();
        // A kernel knows its cost better than the model did, and may have declined the matrix.
        self.check()?;
        let ends = units.iter().scan(0, |end, units| {
            *end += units.len();
            Some(*end)
        });
        Ok(Job {
            plan: self,
            ends: ends.collect(),
            units,
            level,
        })
    }
}

/// A prepared count: units of about equal cost, each well under a second.
pub struct Job {
    plan: Plan,
    units: Vec<Units>,
    /// Where the units of each factor end.
    ends: Vec<u64>,
    level: fearless_simd::Level,
}

type Classes = BTreeMap<BigRational, BigUint>;

impl Job {
    /// The number of units. Zero where the reductions alone give the answer.
    pub fn units(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    pub fn run(&self, unit: u64) -> Tally {
        let factor = self.ends.partition_point(|&end| end <= unit);
        let first = factor.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut tally = Tally::default();
        for (value, classes) in self.units[factor].run(self.level, unit - first) {
            tally.add(factor as u32, value, classes.into());
        }
        tally
    }

    /// Runs every unit on the current thread pool.
    pub fn complete(&self) -> Result<Outcome> {
        let tallies = (0..self.units()).into_par_iter().map(|unit| self.run(unit));
        self.finish(&tallies.reduce(Tally::default, Tally::merged))
    }

    /// The answer, from the sum of the tallies of all units. Fails if they miss or repeat a class.
    pub fn finish(&self, tally: &Tally) -> Result<Outcome> {
        let Plan {
            goal,
            factors,
            signs,
            considered,
            vanishes,
            complement,
        } = &self.plan;
        let is_rank = *goal == Goal::Distribution(Statistic::Rank);
        let neutral = if is_rank || *vanishes {
            BigRational::zero()
        } else {
            BigRational::one()
        };
        let mut whole = Classes::from([(neutral, BigUint::one())]);
        let mut rank = 0;
        let mut entries = tally.iter().peekable();
        for ((factor, copies), index) in factors.iter().zip(0..) {
            let scale = match goal {
                Goal::Distribution(Statistic::Determinant) => {
                    Pow::pow(factor.matrix.denominator(), factor.matrix.order())
                }
                _ => One::one(),
            };
            let own = std::iter::from_fn(|| entries.next_if(|entry| entry.0 == index));
            let mut power: Classes = own
                .map(|(_, value, classes)| {
                    (
                        BigRational::new(value.clone(), scale.clone()),
                        classes.clone(),
                    )
                })
                .collect();
            if power.values().sum::<BigUint>() != BigUint::one() << factor.rank {
                return Err(Error::failure(
                    "the units of a count do not add up to all its switching classes",
                ));
            }
            rank += factor.rank * copies;
            for bit in 0..=copies.ilog2() {
                if bit > 0 {
                    power = joined(&power, &power, is_rank);
                }
                if copies >> bit & 1 == 1 {
                    whole = joined(&whole, &power, is_rank);
                }
            }
        }
        whole
            .values_mut()
            .for_each(|classes| *classes <<= considered - rank);
        Ok(match goal {
            Goal::Distribution(_) => Outcome::Histogram(whole.into_iter().collect()),
            Goal::Count(_) => {
                let (holding, total) = (
                    whole.remove(&One::one()).unwrap_or_default(),
                    BigUint::one() << signs,
                );
                Outcome::Count(Count {
                    count: if *complement {
                        &total - holding
                    } else {
                        holding
                    },
                    total,
                    undecided: whole
                        .into_iter()
                        .filter(|(value, _)| !value.is_zero())
                        .map(|(_, signings)| signings)
                        .sum(),
                })
            }
        })
    }
}

/// Over a disjoint union, ranks add, and determinants and verdicts multiply.
fn joined(left: &Classes, right: &Classes, add: bool) -> Classes {
    let mut both = Classes::new();
    for (x, x_classes) in left {
        for (y, y_classes) in right {
            *both.entry(if add { x + y } else { x * y }).or_default() += x_classes * y_classes;
        }
    }
    both
}

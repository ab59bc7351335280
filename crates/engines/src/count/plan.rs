//! Prices a count, as the sum of its independent factors.

use fearless_simd::Level;
use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::engine::Engine;
use super::factor::Factor;
use super::job::{Job, Piece, Whole};
use super::outcome::Count;
use super::reduce::Reduction;
use crate::classes::cost::{MAX_CORE_SECONDS, YEAR};
use crate::classes::determinant::Terms;
use crate::classes::draw::FAIR;
use crate::classes::goal::Goal;
use crate::classes::legend::Legend;
use crate::classes::variety::too_many_values;
use crate::error::{Error, Result};
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Criterion, Quantity, Query, Sides, Statistic};
use crate::simd;

/// A priced way to count. Making one is cheap beside the count, and for any matrix however hopeless.
pub struct Plan {
    whole: Whole,
    /// The distinct pieces that no shortcut settles, each with the number of its copies.
    pub(super) factors: Vec<(Factor, usize)>,
    /// In their place, a graph that is counted sooner than it could be reduced.
    small: Option<Terms>,
}

impl Plan {
    pub fn count(matrix: &Matrix, query: &Query, engine: Engine) -> Self {
        Self::count_under(matrix, query, engine, MAX_CORE_SECONDS)
    }

    /// The plan of [`Self::count`] if it costs at most `ceiling` seconds, and that has been checked
    /// as far as it can be without counting.
    pub fn count_within(
        matrix: &Matrix,
        query: &Query,
        engine: Engine,
        ceiling: f64,
    ) -> Option<Self> {
        let ceiling = ceiling.min(MAX_CORE_SECONDS);
        let mut plan = Self::count_under(matrix, query, engine, ceiling);
        for index in 0..plan.factors.len() {
            if plan.cost() <= ceiling && plan.factors[index].0.may_exceed(ceiling) {
                plan.factors[index].0.prepare(simd::level());
            }
        }
        (plan.cost() <= ceiling).then_some(plan)
    }

    fn count_under(matrix: &Matrix, query: &Query, engine: Engine, ceiling: f64) -> Self {
        let plan = |matrix, diagonal, criterion| {
            Self::new(matrix, diagonal, Goal::Meets(criterion), engine, ceiling)
        };
        match query.criterion.clone() {
            criterion if engine == Engine::Reference => plan(matrix, query.diagonal, criterion),
            Criterion::Singular => {
                let mut plan = plan(matrix, query.diagonal, Criterion::Invertible);
                plan.whole.complement = true;
                plan
            }
            // Of the signs of a diagonal, only all + can be semidefinite.
            Criterion::Within(threshold)
                if query.diagonal == Diagonal::Signed
                    && threshold.sides == Sides::Lower
                    && threshold.t.is_zero() =>
            {
                let positive = matrix.made_positive(true);
                let mut plan = plan(&positive, Diagonal::Fixed, Criterion::Within(threshold));
                plan.whole.signs = matrix.size();
                plan
            }
            criterion => plan(matrix, query.diagonal, criterion),
        }
    }

    /// Fails on a matrix that has no such distribution, or one whose values are too long.
    pub fn frequencies(matrix: &Matrix, quantity: &Quantity, engine: Engine) -> Result<Self> {
        let plan =
            |matrix, goal| Self::new(matrix, quantity.diagonal(), goal, engine, MAX_CORE_SECONDS);
        Ok(match quantity.statistic() {
            Statistic::Determinant => plan(matrix, Goal::Determinant),
            Statistic::Rank => plan(matrix, Goal::Rank),
            _ => {
                let (legend, integers) = Legend::new(matrix, quantity, FAIR)?;
                let mut plan = plan(&integers, legend.goal.clone());
                plan.whole.legend = Some(legend);
                plan
            }
        })
    }

    fn new(matrix: &Matrix, diagonal: Diagonal, goal: Goal, engine: Engine, ceiling: f64) -> Self {
        let is_plain = engine == Engine::Auto && goal == Goal::Meets(Criterion::Invertible);
        let small = is_plain.then(|| Terms::new(matrix, diagonal)).flatten();
        let Reduction {
            pieces,
            mut constant,
        } = match engine {
            _ if small.is_some() => Reduction::empty(&goal),
            Engine::Reference => Reduction::none(matrix, diagonal, &goal),
            _ => Reduction::new(matrix, diagonal, &goal),
        };
        let mut factors = Vec::new();
        for (subject, copies) in pieces {
            let mut factor = Factor::new(subject, engine);
            match (engine != Engine::Reference)
                .then(|| factor.survey(engine, ceiling))
                .flatten()
            {
                None => factors.push((factor, copies)),
                Some(true) => {}
                Some(false) => {
                    (factors, constant) = (Vec::new(), BigRational::zero());
                    break;
                }
            }
        }
        let signs = diagonal.signable_edges(matrix).count();
        let whole = Whole {
            goal,
            constant,
            signs,
            considered: signs,
            complement: false,
            legend: None,
        };
        Self {
            whole,
            factors,
            small,
        }
    }

    /// Estimated core-seconds, from a model and never from a clock. May be infinite.
    pub fn cost(&self) -> f64 {
        self.factors.iter().fold(
            self.small.as_ref().map_or(1e-6, Terms::cost),
            |sum, (factor, _)| sum + factor.cost,
        )
    }

    /// The engines in a few words, for a dry run.
    pub fn describe(&self) -> String {
        let pieces: usize = self.factors.iter().map(|(_, copies)| copies).sum();
        let factors = self.factors.iter().map(|(factor, _)| factor);
        let Whole { goal, constant, .. } = &self.whole;
        match factors.max_by(|a, b| a.cost.total_cmp(&b.cost)) {
            None if self.small.is_some() => "all terms of the determinant".into(),
            None if constant.is_zero() && goal.threshold().is_none() && goal.neutral().is_one() => {
                "no perfect 2-matching".into()
            }
            None => "all signings at once".into(),
            Some(factor) if pieces == 1 => factor.describe(),
            Some(factor) => format!("{pieces} components, the largest: {}", factor.describe()),
        }
    }

    /// Refuses a count that could not finish.
    pub fn check(&self) -> Result<()> {
        let time = match self.cost() {
            seconds if seconds <= MAX_CORE_SECONDS => return Ok(()),
            seconds if seconds < 1e4 * YEAR => format!("about {:.1} core-years", seconds / YEAR),
            seconds if seconds.is_finite() => format!("about {:.0e} core-years", seconds / YEAR),
            _ => "more time or memory than any machine has".into(),
        };
        let advice = match self.whole.goal {
            Goal::Meets(_) => "use `sample` for an estimate with an interval",
            _ => "use `--samples` (`method = \"sample\"` in a config) for estimates with intervals",
        };
        Err(Error::input(format!(
            "an exact count ({}) would take {time}; {advice}",
            self.describe(),
        )))
    }

    /// Lists orbits and builds the kernels, on all threads where that takes long.
    pub fn prepare(self) -> Result<Job> {
        self.prepare_on(simd::level())
    }

    pub(super) fn prepare_on(mut self, level: Level) -> Result<Job> {
        if let Some(terms) = &self.small {
            let singular = terms.singular(level);
            let choices = if self.whole.complement {
                singular
            } else {
                (1 << terms.signs) - singular
            };
            let count = Count {
                count: BigUint::from(choices) << (self.whole.signs - terms.signs),
                total: BigUint::one() << self.whole.signs,
                undecided: BigUint::ZERO,
            };
            return Ok(Job::answered(self.whole, count));
        }
        self.check()?;
        if self
            .factors
            .iter()
            .any(|(factor, _)| factor.has_too_many_values())
        {
            return Err(too_many_values());
        }
        self.factors
            .iter_mut()
            .for_each(|(factor, _)| factor.prepare(level));
        // A kernel may have declined the matrix.
        self.check()?;
        let piece = |(factor, copies): (Factor, usize)| Piece {
            rank: factor.subject.rank,
            goal: factor.subject.goal.clone(),
            copies,
            work: factor.into_work(),
        };
        Ok(Job::new(
            self.whole,
            self.factors.into_iter().map(piece).collect(),
        ))
    }
}

//! Prices a count, as the sum of its independent factors.

use fearless_simd::Level;
use num_bigint::BigUint;
use num_traits::Zero;

use super::job::Job;
use super::recipe::{Reading, Recipe, Values};
use super::reduce::{Asked, Reduction};
use crate::classes::cost::{MAX_CORE_SECONDS, YEAR};
use crate::classes::function::ValueKind;
use crate::classes::variety::too_many_values;
use crate::error::{Error, Result};
use crate::graph::Matrix;
use crate::kernels::determinant::Terms;
use crate::plan::engine::Engine;
use crate::plan::factor::Factor;
use crate::plan::planner::plan;
use crate::prove::{Criterion, Quantity, Query};
use crate::{routes, simd};

/// A priced way to count. Making one is cheap beside the count, and for any matrix however hopeless.
pub struct Plan {
    recipe: Recipe,
    /// Whether the count is of an eigenvalue bound.
    has_bound: bool,
    /// The distinct pieces that no shortcut settles, each with the number of its copies.
    factors: Vec<(Factor, usize)>,
    /// In their place, a graph that is counted sooner than it could be reduced.
    small: Option<Terms>,
}

impl Plan {
    pub fn count(matrix: &Matrix, query: &Query, engine: Engine) -> Self {
        Self::count_under(matrix, query, engine, MAX_CORE_SECONDS)
    }

    /// The plan of [`Self::count`] if it costs at most `ceiling` seconds, and that has been checked
    /// as far as it can be without counting. Little is spent on finding that it does not.
    pub fn count_within(
        matrix: &Matrix,
        query: &Query,
        engine: Engine,
        ceiling: f64,
    ) -> Option<Self> {
        let ceiling = ceiling.min(MAX_CORE_SECONDS);
        let mut plan = Self::count_under(matrix, query, engine, ceiling);
        if plan.price() <= ceiling {
            let firm = |(factor, copies): (Factor, usize)| match factor.offer.is_rough {
                true => (factor.built(simd::level()), copies),
                false => (factor, copies),
            };
            plan.factors = plan.factors.into_iter().map(firm).collect();
        }
        (plan.price() <= ceiling).then_some(plan)
    }

    fn count_under(matrix: &Matrix, query: &Query, engine: Engine, ceiling: f64) -> Self {
        let has_bound = query.criterion.threshold().is_some();
        let is_plain = engine == Engine::Auto && !has_bound;
        let small = is_plain
            .then(|| Terms::new(matrix, query.diagonal))
            .flatten();
        let small = small.filter(|_| routes::TERMS.is_taken(true));
        let mut reduction = match small {
            Some(_) => Reduction::empty(matrix, query.diagonal, ValueKind::Verdict),
            None => Reduction::of_count(matrix, query, engine),
        };
        reduction.recipe.complement |= small.is_some() && query.criterion == Criterion::Singular;
        Self {
            small,
            has_bound,
            ..Self::new(reduction, engine, ceiling)
        }
    }

    /// Fails on a matrix that has no such distribution, or one whose values are too long.
    pub fn frequencies(matrix: &Matrix, quantity: &Quantity, engine: Engine) -> Result<Self> {
        let reduction = Reduction::of(matrix, Asked::Frequencies(quantity), engine)?;
        Ok(Self::new(reduction, engine, MAX_CORE_SECONDS))
    }

    /// The same plan if it costs at most `ceiling` seconds. Little is spent on finding that it does not.
    pub fn frequencies_within(
        matrix: &Matrix,
        quantity: &Quantity,
        engine: Engine,
        ceiling: f64,
    ) -> Result<Option<Self>> {
        let reduction = Reduction::of(matrix, Asked::Frequencies(quantity), engine)?;
        let plan = Self::new(reduction, engine, ceiling.min(MAX_CORE_SECONDS));
        Ok((plan.price() <= ceiling).then_some(plan))
    }

    fn new(mut reduction: Reduction, engine: Engine, ceiling: f64) -> Self {
        let mut factors = Vec::new();
        for (subject, copies) in std::mem::take(&mut reduction.pieces) {
            match plan(subject, engine, ceiling) {
                Ok(factor) => factors.push((factor, copies)),
                Err(true) => {}
                Err(false) => {
                    (factors, reduction) = (Vec::new(), reduction.zero());
                    break;
                }
            }
        }
        Self {
            recipe: reduction.recipe,
            has_bound: false,
            factors,
            small: None,
        }
    }

    fn sum(&self, of: fn(&Factor) -> f64) -> f64 {
        let least = self.small.as_ref().map_or(1e-6, Terms::cost);
        self.factors
            .iter()
            .fold(least, |sum, (factor, _)| sum + of(factor))
    }

    /// The price by which methods are chosen.
    fn price(&self) -> f64 {
        self.sum(|factor| factor.offer.cost)
    }

    /// Estimated core-seconds, from a model and never from a clock. May be infinite.
    pub fn cost(&self) -> f64 {
        self.sum(|factor| factor.offer.seconds)
    }

    /// The methods in a few words, for a dry run.
    pub fn describe(&self) -> String {
        let pieces: usize = self.factors.iter().map(|(_, copies)| copies).sum();
        let factors = self.factors.iter().map(|(factor, _)| factor);
        let Recipe { kind, constant, .. } = &self.recipe;
        match factors.max_by(|a, b| a.offer.cost.total_cmp(&b.offer.cost)) {
            None if self.small.is_some() => "all terms of the determinant".into(),
            None if constant.is_zero() && !self.has_bound && !kind.neutral().is_zero() => {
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
        let advice = match self.recipe.kind {
            ValueKind::Verdict => "use `sample` for an estimate with an interval",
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
            let choices = match self.recipe.complement {
                true => singular,
                false => (1 << terms.signs) - singular,
            };
            self.recipe.known = Some(BigUint::from(choices) << (self.recipe.signs - terms.signs));
            return Ok(Job::new(self.recipe, Vec::new()));
        }
        self.check()?;
        if self
            .factors
            .iter()
            .any(|(factor, _)| factor.has_too_many_values())
        {
            return Err(too_many_values());
        }
        let built = |(factor, copies): (Factor, usize)| (factor.built(level), copies);
        self.factors = self.factors.into_iter().map(built).collect();
        // A kernel may have declined the matrix.
        self.check()?;
        let mut works = Vec::new();
        for (factor, copies) in self.factors {
            let mut reading = Reading::of(&factor.subject, copies, self.recipe.kind);
            let units = factor.build(level);
            reading.values = units.first_edge().map_or(reading.values, Values::Edges);
            reading.covers = units.covers();
            self.recipe.factors.push(reading);
            works.push(units);
        }
        Ok(Job::new(self.recipe, works))
    }
}

//! The choice between counting and sampling, made by the cost models alone.

use std::sync::Mutex;

use super::pose::Poser;
use super::shard::Stride;
use super::work::{Answer, Partial, Work};
use crate::algebra::real::Real;
use crate::count::{self, Plan};
use crate::error::{Error, Result};
use crate::experiment::config::{Method, Settings, Task, Topic};
use crate::experiment::parallel::{Meter, locked};
use crate::graph::Matrix;
use crate::prove::Query;
use crate::sample::{self, Sampler};
use crate::words::duration;

/// What reading, planning and printing a row cost, in microseconds.
pub const ROW_COST: u64 = 20;

impl Settings {
    /// Chooses the method by the cost models, and refuses work that could not finish.
    pub fn price<'a>(&self, poser: &mut Poser<'a>, task: &Task) -> Result<Priced<'a>> {
        let (matrix, design) = (poser.matrix, self.design_for(task));
        let query = task
            .question()
            .map(|question| poser.pose(question))
            .transpose()?;
        let threshold = query
            .as_ref()
            .and_then(|query| Some(query.criterion.threshold()?.t.clone()));
        let exact = |plan: Plan| {
            plan.check()?;
            Ok(Priced {
                seconds: plan.cost(),
                threshold: threshold.clone(),
                route: Route::Exact(plan),
            })
        };
        let query = match task.topic {
            Topic::Property(_) => query.expect("it was posed"),
            Topic::Distribution(statistic, diagonal) => {
                return exact(Plan::distribution(matrix, statistic, diagonal, self.engine));
            }
        };
        let sampling = || {
            if !self.samples_plainly() {
                return sample::cost(matrix, &query, &design);
            }
            // Cubic elimination, on integers that lengthen with the order.
            let n = matrix.order() as f64;
            self.design.samples as f64 * (2e-6 + 2e-8 * n * n * n * (1.0 + n / 50.0))
        };
        if self.method == Method::Exact && task.is_fair() {
            return exact(Plan::count(matrix, &query, self.engine));
        }
        let seconds = sampling();
        let ceiling = self.exact_budget.max(seconds);
        if self.method != Method::Sample
            && task.is_fair()
            && let Some(plan) = Plan::count_within(matrix, &query, self.engine, ceiling)
        {
            return exact(plan);
        }
        if seconds > count::MAX_CORE_SECONDS {
            return Err(Error::input(format!(
                "{} samples would take about {} on one core; ask for fewer",
                self.design.samples,
                duration(seconds)
            )));
        }
        Ok(Priced {
            seconds,
            threshold,
            route: Route::Sample(matrix, query, Settings { design, ..*self }),
        })
    }
}

/// A task with its method settled.
pub struct Priced<'a> {
    /// Modelled core-seconds.
    pub seconds: f64,
    /// What eigenvalues are held against.
    pub threshold: Option<Real>,
    route: Route<'a>,
}

#[allow(clippy::large_enum_variant, reason = "never stored in bulk")]
enum Route<'a> {
    Exact(Plan),
    Sample(&'a Matrix, Query, Settings),
}

impl Priced<'_> {
    /// Modelled microseconds: whole numbers, so that they add up alike in any order.
    pub fn cost(&self) -> u64 {
        ROW_COST + (self.seconds * 1e6) as u64
    }

    pub fn method(&self) -> Method {
        match self.route {
            Route::Exact(_) => Method::Exact,
            Route::Sample(..) => Method::Sample,
        }
    }

    pub fn may_stop_early(&self) -> bool {
        matches!(self.route, Route::Sample(_, _, settings) if settings.design.width.is_some())
    }

    pub fn describe(&self) -> String {
        match &self.route {
            Route::Exact(plan) => plan.describe(),
            Route::Sample(_, _, settings) => {
                let limit = if self.may_stop_early() { "up to " } else { "" };
                format!("{limit}{} samples", settings.design.samples)
            }
        }
    }

    pub fn prepare(self) -> Result<Work> {
        Ok(match self.route {
            Route::Exact(plan) => Work::Exact(plan.prepare()?),
            Route::Sample(matrix, query, settings) => {
                Work::Sample(Sampler::new(matrix, &query, &settings.design)?, settings)
            }
        })
    }

    /// Does all the work, where nothing is to be saved or shared.
    pub fn answer(self, meter: &Meter) -> Result<Answer> {
        let cost = self.cost();
        let work = self.prepare()?;
        let partial = Mutex::new(Partial::new(work.units()));
        work.advance(&partial, Stride::WHOLE, cost, meter)?;
        work.answer(&locked(&partial).tally)
    }
}

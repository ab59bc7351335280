//! The choice between counting and sampling, made by the cost models alone.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Duration;

use super::parallel::{Meter, locked};
use super::pose::Poser;
use super::stride::Stride;
use super::task::{Method, Settings, Task, Topic};
use super::verb::{Request, Verb};
use super::work::{Answer, Partial, Work};
use crate::algebra::real::Real;
use crate::count::{self, Plan};
use crate::enumerate::UpTo;
use crate::error::{Error, Result};
use crate::graph::{Forest, Matrix};
use crate::prove::{Quantity, Query};
use crate::sample::{self, DistributionSampler, Sampler};
use crate::words::duration;

/// What reading, planning and printing a row cost, in microseconds.
pub const ROW_COST: u64 = 20;

/// No disk holds a longer list.
const MAX_CLASSES: f64 = (1u64 << 40) as f64;

impl Settings {
    /// Chooses the method by the cost models, and refuses work that could not finish.
    pub fn price<'a>(&self, poser: &mut Poser<'a>, task: &Task) -> Result<Priced<'a>> {
        self.price_again(poser, task, None)
    }

    /// The same, without planning if the `decision` of an earlier call is at hand.
    pub fn price_again<'a>(
        &self,
        poser: &mut Poser<'a>,
        task: &Task,
        decision: Option<Decision>,
    ) -> Result<Priced<'a>> {
        let (matrix, design) = (task.matrix.of(poser.matrix), self.design_for(task));
        let (posed, threshold) = match &task.topic {
            Topic::Property(question) => {
                let query = poser.pose(question, task.matrix)?;
                let threshold = query
                    .criterion
                    .threshold()
                    .map(|threshold| threshold.t.clone());
                (Posed::Query(query), threshold)
            }
            Topic::Distribution(quantity) => (Posed::Quantity(quantity.clone()), None),
        };
        let settings = Self { design, ..*self };
        let plan = match decision {
            Some(Decision(plan)) => plan.map(|plan| *plan),
            None => settings.count(&matrix, task, &posed)?,
        };
        let (seconds, route) = match plan {
            Some(plan) => {
                plan.check()?;
                (plan.cost(), Route::Exact(plan))
            }
            None => {
                let seconds = settings.sampling_cost(&matrix, &posed);
                if seconds > count::MAX_CORE_SECONDS {
                    return Err(Error::input(format!(
                        "{} samples would take about {} on one core; ask for fewer",
                        design.samples,
                        duration(seconds)
                    )));
                }
                (seconds, Route::Sample(matrix, posed, settings))
            }
        };
        Ok(Priced {
            seconds,
            threshold,
            route,
        })
    }

    /// The plan of an exact count, unless the task is to be sampled.
    fn count(&self, matrix: &Matrix, task: &Task, posed: &Posed) -> Result<Option<Plan>> {
        let ceiling = || self.exact_budget.max(self.sampling_cost(matrix, posed));
        let frequencies = |quantity| Plan::frequencies(matrix, quantity, self.engine);
        let prefers_counting = self.prefers_counting(task);
        Ok(match (posed, self.method_for(task)) {
            _ if !task.is_fair() => None,
            (Posed::Query(query), Method::Exact) => Some(Plan::count(matrix, query, self.engine)),
            (Posed::Query(query), Method::Auto) => {
                Plan::count_within(matrix, query, self.engine, ceiling())
            }
            (Posed::Quantity(quantity), Method::Exact) => Some(frequencies(quantity)?),
            (Posed::Quantity(quantity), Method::Auto) if prefers_counting => {
                Some(frequencies(quantity)?)
            }
            (Posed::Quantity(quantity), Method::Auto) => {
                Plan::frequencies_within(matrix, quantity, self.engine, ceiling())?
            }
            (Posed::Quantity(quantity), Method::Sample) if prefers_counting => {
                Some(frequencies(quantity)?).filter(|plan| plan.check().is_ok())
            }
            (_, Method::Sample) => None,
        })
    }

    fn sampling_cost(&self, matrix: &Matrix, posed: &Posed) -> f64 {
        let fast = match posed {
            Posed::Query(query) => sample::cost(matrix, query, &self.design),
            Posed::Quantity(quantity) => sample::survey_cost(matrix, quantity, &self.design),
        };
        if !self.samples_plainly() {
            return fast;
        }
        // Cubic elimination, on integers that lengthen with the order. A bin takes several.
        let n = matrix.order() as f64;
        let plain = self.design.samples as f64 * (2e-6 + 2e-8 * n * n * n * (1.0 + n / 50.0));
        match posed {
            Posed::Query(_) => plain,
            Posed::Quantity(_) => fast.max(10.0 * plain),
        }
    }
}

/// The plan of a count, or the choice to sample.
pub struct Decision(Option<Box<Plan>>);

/// Carries the decisions that took long from a run's plan to its work, in bounded memory. The clock
/// tells only which of them are made again.
#[derive(Default)]
pub struct Decisions(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    by_graph: HashMap<u64, Vec<Decision>>,
    /// What it took to make the plans among them, which bounds their size.
    planning: Duration,
}

impl Decisions {
    const WORTH_KEEPING: Duration = Duration::from_micros(100);
    const MOST_PLANNING: Duration = Duration::from_secs(3);
    const MOST_GRAPHS: usize = 1 << 16;

    /// Tells whether they are kept. `graph` is its position in the experiment.
    pub fn put(&self, graph: u64, prices: Vec<Priced>, spent: Duration) -> bool {
        if spent < Self::WORTH_KEEPING {
            return false;
        }
        let has_plans = prices.iter().any(|priced| priced.method() == Method::Exact);
        let kept = &mut *locked(&self.0);
        if kept.by_graph.len() >= Self::MOST_GRAPHS
            || has_plans && kept.planning > Self::MOST_PLANNING
        {
            return false;
        }
        kept.planning += spent * u32::from(has_plans);
        let decisions = prices.into_iter().map(|priced| match priced.route {
            Route::Exact(plan) => Decision(Some(plan.into())),
            Route::Sample(..) => Decision(None),
        });
        kept.by_graph.insert(graph, decisions.collect());
        true
    }

    /// One for each task, or none.
    pub fn take(&self, graph: u64) -> Vec<Decision> {
        locked(&self.0).by_graph.remove(&graph).unwrap_or_default()
    }
}

/// A guess at the work of a verb that is no tally. It serves to divide work and to show progress.
#[derive(Clone, Copy)]
pub struct Guess {
    /// Modelled microseconds.
    pub cost: u64,
    /// The most that a listing can have.
    pub classes: f64,
}

impl Request {
    /// Refuses a listing that could not finish.
    pub fn guess(&self, verb: &Verb, matrix: &Matrix) -> Result<Guess> {
        verb.check_reach(matrix)?;
        let (n, m) = (matrix.order(), matrix.size());
        let tree = n - Forest::new(matrix).components.len();
        let two_to = |bits: usize| libm::exp2(bits as f64);
        let pass = (20 * n * (n + m)) as f64;
        let (steps, classes) = match verb {
            Verb::Enumerate {
                up_to,
                question,
                diagonal,
                spectrum,
                frustration,
                limit,
                ..
            } => {
                let signs = diagonal.signable_edges(matrix).count();
                let all = two_to(if *up_to == UpTo::Nothing {
                    signs
                } else {
                    signs - tree
                });
                let classes = limit.map_or(all, |limit| all.min(limit as f64));
                if classes > MAX_CLASSES && question.is_none() && *up_to != UpTo::Isomorphism {
                    return Err(Error::input(
                        "the list would have more than 2^40 rows; give it a `limit` or a `property`",
                    ));
                }
                let facts = f64::from(u8::from(*spectrum) + u8::from(*frustration));
                let each = 500.0 + 10.0 * m as f64 + facts * pass;
                (classes.min(MAX_CLASSES) * each, classes)
            }
            // Most searches for a signing end at once, and one for the best prunes most classes.
            Verb::Find { .. } => ((10.0 * pass).min(self.budget as f64), 0.0),
            Verb::Optimize { objective, .. } if objective.sides().is_none() => (
                (100.0 * pass + two_to(m - tree)).min(self.budget as f64),
                0.0,
            ),
            Verb::Optimize { maximize: true, .. } => (100.0 * pass, 0.0),
            Verb::Canonical | Verb::Solvability => (1e3 * (n + m) as f64, 0.0),
            Verb::Spectrum(_) | Verb::Inspect { .. } => (pass * n as f64, 0.0),
            &Verb::Lift { steps, .. } => (1e4 * m as f64 * two_to(steps.min(40) as usize), 0.0),
            _ => (
                (pass * (100.0 + two_to(m - tree).sqrt())).min(self.budget as f64),
                0.0,
            ),
        };
        Ok(Guess {
            cost: ROW_COST + (steps / 1e3).min(1e12) as u64,
            classes,
        })
    }
}

/// A topic as it is asked of one matrix.
enum Posed {
    Query(Query),
    Quantity(Quantity),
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
    Sample(Cow<'a, Matrix>, Posed, Settings),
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
            Route::Sample(matrix, Posed::Quantity(quantity), settings) => Work::Distribution(
                DistributionSampler::new(&matrix, &quantity, &settings.design)?,
                settings,
            ),
            Route::Sample(matrix, Posed::Query(query), settings) => {
                Work::Sample(Sampler::new(&matrix, &query, &settings.design)?, settings)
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

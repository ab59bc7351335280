//! One connected piece of a count: the choice of its engine, and what that is expected to cost.

use std::collections::HashSet;

use fearless_simd::Level;
use num_bigint::{BigInt, BigUint};
use rand::RngExt;

use super::engine::Engine;
use super::reference::{self, Classes};
use crate::budget::MAX_BYTES;
use crate::classes::cost::{self, power_of_two};
use crate::classes::cycle_space::{MAX_RANK, free_edges};
use crate::classes::goal::Goal;
use crate::classes::schur::course::Course;
use crate::classes::schur::frontier::Frontier;
use crate::classes::starts::{Method, Offer, Starts, Subject};
use crate::classes::symmetry::group::{self, Group};
use crate::classes::symmetry::orbits::Orbits;
use crate::classes::symmetry::pruned;
use crate::classes::symmetry::route::{Route, symmetries};
use crate::classes::trial::Trial;
use crate::classes::units::Units;
use crate::classes::{determinant, settle};
use crate::random::stream;

/// A trial may take this share of the time at stake, up to so many seconds.
const TRIAL: (f64, f64) = (0.002, 0.002);

/// The same for the growth of the orbits that meet a bound.
const GROWTH: (f64, f64) = (0.25, 3.0);

/// That growth is tried where at most this share of the classes meets the bound.
const FEW: f64 = 1e-3;

pub struct Factor {
    pub subject: Subject,
    pub offer: Offer,
    pub way: Way,
    /// Modelled seconds.
    pub cost: f64,
}

pub enum Way {
    Reference,
    /// The offered kernel, from every start or from one in each orbit.
    Kernel(Option<Route>),
    /// The same, from the orbits of a subgraph that meet the bound.
    Survivors(Orbits),
    Walk(Course),
    /// Already prepared, with its description.
    Ready(Box<dyn Units>, String),
}

impl Factor {
    /// Priced by its size alone.
    pub fn new(subject: Subject, engine: Engine) -> Self {
        let offer = subject.offer();
        let (way, cost) = match engine {
            Engine::Reference => (Way::Reference, reference::cost(&subject)),
            _ => (Way::Kernel(None), offer.cost),
        };
        Self {
            subject,
            offer,
            way,
            cost,
        }
    }

    /// Looks for a cheaper way and a truer price, at a small part of the cost. Gives the verdict on
    /// all classes, if that comes to light.
    ///
    /// A search that cannot bring the cost under the `ceiling` is skipped. So what is found does not
    /// depend on the ceiling, unless it costs more.
    pub fn survey(&mut self, engine: Engine, ceiling: f64) -> Option<bool> {
        if let Some(verdict) = settle::verdict(&self.subject, self.cost) {
            return Some(verdict);
        }
        let rank = self.subject.rank;
        if self.needs_a_trial(ceiling) {
            let subject = &mut self.subject;
            subject.trial = Trial::run(
                &subject.matrix,
                subject.diagonal,
                &subject.goal,
                (TRIAL.0 * self.cost).min(TRIAL.1),
            );
            self.offer = subject.offer();
            self.cost = self.offer.cost;
        }
        let Subject {
            matrix, diagonal, ..
        } = &self.subject;
        // Symmetry must also beat the halving by negation, which it replaces.
        let group = (engine == Engine::Auto && rank <= MAX_RANK)
            .then(|| symmetries(matrix, self.cost / 3.0))
            .flatten();
        if let Some(route) = group.as_ref().and_then(|group| {
            Route::choose(
                matrix,
                *diagonal,
                group,
                rank,
                self.offer.rates,
                self.cost / 3.0,
            )
        }) {
            (self.cost, self.way) = (route.cost, Way::Kernel(Some(route)));
        }
        self.try_pruning(group, ceiling);
        None
    }

    fn needs_a_trial(&self, ceiling: f64) -> bool {
        let Subject {
            matrix, goal, rank, ..
        } = &self.subject;
        // Beyond the reach of symmetry, no kernel is quicker than this.
        let least = power_of_two(*rank) * cost::DETERMINANT_CLASS / 8.0;
        if *rank > MAX_RANK || matrix.order() > group::MAX_ORDER && least > ceiling {
            return false;
        }
        // The determinants of a small graph fit in a word, so there no class is hard.
        let has_hard_classes = goal.threshold().is_some() || *goal == Goal::Rank;
        match (matrix.order() > 48, matrix.is_graph()) {
            (true, _) => *rank >= 4,
            (false, false) => *rank >= 12,
            (false, true) => has_hard_classes && self.cost > 0.005,
        }
    }

    fn try_pruning(&mut self, group: Option<Group>, ceiling: f64) {
        let Some(course) = Course::find(&self.subject, self.cost, ceiling) else {
            return;
        };
        let is_rare = course.share() < FEW;
        if course.cost < self.cost {
            (self.cost, self.way) = (course.cost, Way::Walk(course));
        }
        let promises = |group: &Group| {
            is_rare
                && self.cost > 0.05
                && group.order() >= 100.0
                && self.cost / group.order() <= ceiling
        };
        let allowance = (GROWTH.0 * self.cost).min(GROWTH.1);
        let grown = group
            .filter(promises)
            .and_then(|group| pruned::orbits(&self.subject, group, self.offer.rates, allowance));
        if let Some((orbits, cost)) = grown.filter(|&(_, cost)| cost < self.cost + allowance) {
            (self.cost, self.way) = (cost, Way::Survivors(orbits));
        }
    }

    /// Whether the price may be far off until the kernel is built, and that could pass the ceiling.
    /// The size of a circuit depends on the width of the graph, which the model only guesses.
    pub fn may_exceed(&self, ceiling: f64) -> bool {
        let matrix = &self.subject.matrix;
        matches!(self.way, Way::Kernel(_))
            && self.offer.method == Method::Determinants
            && (matrix.order() > 16 || !matrix.is_graph())
            && self.subject.each().cost > ceiling
    }

    /// Whether the determinants take more distinct values than memory holds.
    ///
    /// Among s random classes, about s²/2N pairs agree if there are N values.
    pub fn has_too_many_values(&self) -> bool {
        const DRAWS: f64 = 8192.0;
        let Subject {
            matrix,
            diagonal,
            goal,
            rank,
            ..
        } = &self.subject;
        if *goal != Goal::Determinant || matrix.is_graph() {
            return false;
        }
        let bits = determinant::bits(matrix);
        let room = MAX_BYTES as f64 / (400.0 + bits / 2.0);
        if power_of_two(*rank).min(libm::exp2(bits + 1.0)) <= room {
            return false;
        }
        let (mut rng, free) = (stream(0, &[b"values"]), free_edges(matrix, *diagonal));
        let (mut negative, mut seen) = (vec![false; matrix.size()], HashSet::new());
        let draws = DRAWS.min(4.0 * room.sqrt());
        let mut repeats = (0..draws as usize).filter(|_| {
            free.iter().for_each(|&edge| negative[edge] = rng.random());
            !seen.insert(goal.statistic(&matrix.signed(&negative)))
        });
        repeats
            .nth((draws * draws / (2.0 * room)) as usize)
            .is_none()
    }

    pub fn describe(&self) -> String {
        let kernel = match self.offer.method {
            Method::Each => "a proof for each",
            Method::Determinants => "Walsh–Hadamard kernel",
            Method::Spectra => "Schur kernel",
        };
        let way = match &self.way {
            Way::Reference => "reference engine".into(),
            Way::Kernel(None) => kernel.into(),
            Way::Kernel(Some(route)) => format!("{kernel}, {}", route.describe()),
            Way::Survivors(orbits) => {
                format!(
                    "{kernel}, the orbits on {} vertices that meet the bound",
                    orbits.subset.count_ones()
                )
            }
            Way::Walk(_) => "pruned walk".into(),
            Way::Ready(_, description) => return description.clone(),
        };
        format!("2^{} classes, {way}", self.subject.rank)
    }

    /// Lists the orbits and builds the kernel, which knows its cost better than the model did.
    pub fn prepare(&mut self, level: Level) {
        if matches!(self.way, Way::Reference | Way::Ready(..)) {
            return;
        }
        let (subject, description) = (&self.subject, self.describe());
        let starts = |method, orbits| Starts::new(subject, method, orbits, level);
        let cheaper =
            |a: Starts, b: Starts| std::cmp::min_by(a, b, |a, b| a.cost().total_cmp(&b.cost()));
        let units: Box<dyn Units> = match std::mem::replace(&mut self.way, Way::Reference) {
            Way::Walk(course) => Box::new(Frontier::new(subject, course, level)),
            Way::Survivors(orbits) => Box::new(starts(self.offer.method, Some(orbits))),
            Way::Kernel(Some(route)) => {
                let orbits = route.orbits(level, &subject.matrix, subject.diagonal);
                let mut best = starts(self.offer.method, Some(orbits));
                // The kernel may find the subgraph's signs awkward, and do better with its own choice.
                if best.cost() > 3.0 * self.cost && subject.rank < 64 {
                    best = cheaper(best, starts(self.offer.method, None));
                }
                Box::new(best)
            }
            _ => {
                let mut best = starts(self.offer.method, None);
                if best.cost() > subject.each().cost.max(0.02) {
                    best = cheaper(best, starts(Method::Each, None));
                }
                Box::new(best)
            }
        };
        (self.cost, self.way) = (units.cost(), Way::Ready(units, description));
    }

    /// For a factor that is prepared, and whose cost has been checked.
    pub fn into_work(self) -> Work {
        match self.way {
            Way::Ready(units, _) => Work::Units(units),
            Way::Reference => Work::Reference(Classes::new(&self.subject)),
            _ => unreachable!("the factor is prepared"),
        }
    }
}

/// The units of a factor.
pub enum Work {
    Reference(Classes),
    Units(Box<dyn Units>),
}

impl Work {
    /// The limit on the cost keeps this far below 2^64.
    pub fn units(&self) -> u64 {
        match self {
            Self::Reference(classes) => classes.units(),
            Self::Units(units) => units.count() as u64,
        }
    }

    pub fn tally(&self, unit: u64) -> Vec<(BigInt, BigUint)> {
        match self {
            Self::Reference(classes) => classes.tally(unit),
            Self::Units(units) => units.tally(unit.into()),
        }
    }
}

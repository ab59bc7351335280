//! What the planner finds out about a connected matrix, each thing only where it may pay.

use super::engine::Engine;
use super::kernels::Kernels;
use super::orbits::symmetries;
use super::settle;
use crate::classes::cost::{self, MAX_CORE_SECONDS, power_of_two};
use crate::classes::cycle_space::MAX_RANK;
use crate::classes::function::ClassFunction;
use crate::classes::symmetry::group::{self, Pattern, StabiliserChain};
use crate::kernels::judge::Judge;
use crate::kernels::schur::walk_plan;
use crate::kernels::subject::Subject;
use crate::kernels::trial::Trial;
use crate::prove::Criterion;
use crate::routes;

/// A trial may take this share of the time at stake, up to so many seconds.
const TRIAL: (f64, f64) = (0.002, 0.002);

/// A quick count still gets a trial of up to this many seconds, since a tenth of its classes may tie.
const SHORT_TRIAL: f64 = 1e-4;

/// Orbits are pruned by a bound only where at most this share of the classes meets it.
pub const FEW: f64 = 1e-3;

pub struct Facts {
    pub subject: Subject,
    pub engine: Engine,
    /// A method that costs more is of no use, so a search that cannot get under it is skipped.
    pub ceiling: f64,
    pub kernels: Kernels,
    /// The price of the cheapest kernel without any symmetry.
    pub unaided: f64,
    pub symmetry: Option<(Pattern, StabiliserChain)>,
    has_sought_symmetry: bool,
    /// Whether no kernel can get under the ceiling, whatever the orbits.
    pub is_beyond_kernels: bool,
    /// Whether so many classes meet the bound that no pruning can either.
    pub is_crowded: bool,
    /// The share of the classes that meets the bound, once a walk has been probed.
    pub share: Option<f64>,
}

impl Facts {
    /// Or the verdict on all classes, if that comes to light.
    pub fn new(subject: Subject, engine: Engine, ceiling: f64) -> Result<Self, bool> {
        let kernels = Kernels::new(&subject);
        let mut facts = Self {
            unaided: kernels.cost(),
            subject,
            engine,
            ceiling,
            kernels,
            symmetry: None,
            has_sought_symmetry: false,
            is_beyond_kernels: false,
            is_crowded: false,
            share: None,
        };
        facts.settle()?;
        if facts.is_in_one_bin() {
            return Ok(facts);
        }
        if facts.unaided > ceiling && ceiling < MAX_CORE_SECONDS {
            facts.is_beyond_kernels = facts.least_price() > ceiling;
        }
        let has_bound = !facts.subject.function.thresholds().is_empty();
        let may_be_counted = !facts.is_beyond_kernels || has_bound && !facts.is_crowded;
        if facts.may_be_tried() && routes::TRIAL.is_taken(may_be_counted && facts.needs_a_trial()) {
            let Subject {
                matrix,
                diagonal,
                function,
                ..
            } = &facts.subject;
            let allowance =
                (TRIAL.0 * facts.unaided).clamp((facts.unaided / 4.0).min(SHORT_TRIAL), TRIAL.1);
            facts.subject.trial = Trial::run(matrix, *diagonal, function, allowance);
            facts.reprice();
        }
        facts.seek_symmetry();
        Ok(facts)
    }

    pub fn is_in_one_bin(&self) -> bool {
        matches!(&self.subject.function, ClassFunction::Bin(bins) if bins.thresholds.is_empty())
    }

    fn reprice(&mut self) {
        let twins = std::mem::take(&mut self.subject.twins);
        self.kernels = Kernels::new(&self.subject);
        self.unaided = self.kernels.cost();
        self.with_twins(twins);
    }

    fn with_twins(&mut self, twins: Vec<u128>) {
        if !twins.is_empty() {
            self.subject.twins = twins;
            self.kernels = Kernels::new(&self.subject);
        }
    }

    /// Finds the bounds that all classes meet or miss. Bins lose those edges.
    fn settle(&mut self) -> Result<(), bool> {
        let stake = self.unaided;
        if let ClassFunction::Bin(mut bins) = self.subject.function.clone() {
            bins.narrow(|edge| settle::all_hold(&self.subject, edge, stake).then_some(true));
            self.subject.function = ClassFunction::Bin(bins.clone());
            if !self.is_crowded() {
                bins.narrow(|edge| settle::all_fail(&self.subject, edge, stake).then_some(false));
                self.subject.function = ClassFunction::Bin(bins);
            }
            self.reprice();
        } else if let Some(threshold) = self.subject.function.threshold().cloned() {
            // A list needs its classes even if they all hold.
            if !self.subject.listed && settle::all_hold(&self.subject, &threshold, stake) {
                return Err(true);
            } else if !self.is_crowded() && settle::all_fail(&self.subject, &threshold, stake) {
                return Err(false);
            }
        }
        Ok(())
    }

    /// Looks whether the classes under the highest bound are too many to visit, and remembers that.
    fn is_crowded(&mut self) -> bool {
        let Subject {
            matrix,
            function,
            rank,
            ..
        } = &self.subject;
        let is_small = matrix.order() <= walk_plan::MAX_ORDER && *rank <= walk_plan::MAX_SIGNS;
        let is_doubtful = self.unaided > self.ceiling && self.ceiling < MAX_CORE_SECONDS;
        if let Some(threshold) = function
            .thresholds()
            .last()
            .filter(|_| is_small && is_doubtful)
        {
            let leaf = Judge::rate(matrix, &Criterion::Within(threshold.clone()));
            let walked = 2.0 * self.ceiling / (leaf * power_of_two(*rank));
            let threshold = threshold.clone();
            self.seek_symmetry();
            // The lower edges of bins may yet be settled, and leave a kernel that fits.
            let may_fit = self.subject.function.threshold().is_none()
                && self.least_price()
                    <= self.ceiling * self.subject.function.thresholds().len() as f64;
            let has_group = self.group_order() >= 100.0
                || self.subject.rank > MAX_RANK && self.has_high_degree();
            let share = if has_group { walked.max(FEW) } else { walked };
            self.is_crowded = !may_fit && settle::is_crowded(&self.subject, &threshold, share);
        }
        self.is_crowded
    }

    /// Whether the matrix could have many twins. Each is a neighbour of all their neighbours.
    pub fn has_high_degree(&self) -> bool {
        let mut degrees = vec![0; self.subject.matrix.order()];
        self.subject.matrix.edges().any(|(u, v)| {
            (degrees[u], degrees[v]) = (degrees[u] + 1, degrees[v] + 1);
            degrees[u].max(degrees[v]) >= 8
        })
    }

    pub fn group_order(&self) -> f64 {
        self.symmetry
            .as_ref()
            .map_or(1.0, |(_, group)| group.order())
    }

    /// No kernel costs less, whatever a trial and the search for orbits find.
    fn least_price(&mut self) -> f64 {
        self.seek_symmetry();
        let Subject {
            matrix,
            function,
            trial,
            ..
        } = &self.subject;
        let mut least = self.kernels.cost();
        // For a verdict on a graph, a trial can only raise the price of a fast kernel.
        if !matrix.is_graph() || function.criterion().is_none() {
            let best = Trial {
                share: 0.0,
                seconds: trial.seconds.min(1e-6),
            };
            let guess = std::mem::replace(&mut self.subject.trial, best);
            least = Kernels::new(&self.subject).cost();
            self.subject.trial = guess;
        }
        match self.symmetry {
            Some(_) => least / (2.0 * self.group_order()),
            None => least,
        }
    }

    fn seek_symmetry(&mut self) {
        let Subject {
            matrix,
            diagonal,
            rank,
            listed,
            ..
        } = &self.subject;
        let applies = !listed
            && self.engine != Engine::NoSymmetry
            && (1..=MAX_RANK).contains(rank)
            && matrix.order() <= group::MAX_ORDER;
        if applies
            && !self.has_sought_symmetry
            && routes::SYMMETRY.is_taken(self.unaided >= 30.0 * cost::STABILISER)
        {
            (self.symmetry, self.has_sought_symmetry) = (symmetries(matrix, *diagonal), true);
            let twins = self
                .symmetry
                .as_ref()
                .map(|(pattern, _)| pattern.twins.clone());
            self.with_twins(twins.unwrap_or_default());
        }
    }

    fn may_be_tried(&self) -> bool {
        let Subject {
            function,
            rank,
            listed,
            ..
        } = &self.subject;
        !(*listed
            || matches!(
                function,
                ClassFunction::Spectrum(_) | ClassFunction::Frustration
            )
            || *rank > MAX_RANK)
    }

    fn needs_a_trial(&self) -> bool {
        let Subject {
            matrix,
            function,
            rank,
            ..
        } = &self.subject;
        // Beyond the reach of symmetry, no kernel is quicker than this.
        let least = power_of_two(*rank) * cost::DETERMINANT_CLASS / 8.0;
        // The determinants of a small graph fit in a word, so there no class is hard.
        let has_hard_classes = !function.thresholds().is_empty() || function.is_additive();
        match (matrix.order(), matrix.is_graph()) {
            (order, _) if order > group::MAX_ORDER && least > self.ceiling => false,
            (49.., _) => *rank >= 4,
            (_, false) => *rank >= 12,
            (_, true) => {
                let at_worst = power_of_two(*rank) * cost::ladder(matrix);
                has_hard_classes && (self.unaided > 0.005 || at_worst > 0.2)
            }
        }
    }
}

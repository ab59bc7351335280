//! One connected piece of a count: the choice of its engine, and what that is expected to cost.

use fearless_simd::Level;

use super::engine::Engine;
use super::orbits::{OrbitPlan, symmetries};
use super::settle;
use super::survivors;
use crate::classes::cost::{self, power_of_two};
use crate::classes::cycle_space::MAX_RANK;
use crate::classes::function::ClassFunction;
use crate::classes::symmetry::group::{self, StabiliserChain};
use crate::classes::symmetry::orbits::Orbits;
use crate::classes::variety;
use crate::kernels::reference::{self, Classes};
use crate::kernels::schur::frontier::Frontier;
use crate::kernels::schur::walk_plan::WalkPlan;
use crate::kernels::starts::{KernelUnits, Method, Offer, Subject};
use crate::kernels::trial::Trial;
use crate::kernels::twins::Twins;
use crate::kernels::units::Units;
use crate::plan::work::Work;
use crate::prove::{Bins, Criterion, Threshold};

/// A trial may take this share of the time at stake, up to so many seconds.
const TRIAL: (f64, f64) = (0.002, 0.002);

/// A quick count still gets a trial of up to this many seconds, since a tenth of its classes may tie.
const SHORT_TRIAL: f64 = 1e-4;

/// The share of the time at stake, and the most seconds, for growing the orbits that meet a bound.
const GROWTH: (f64, f64) = (0.25, 3.0);

/// That growth is tried where at most this share of the classes meets the bound.
const FEW: f64 = 1e-3;

/// An edge of bins may get a count of its own only if the kernel would take this long for each.
const COUNT_SECONDS: f64 = 0.005;

/// Such counts hold at most this many lists of orbits between them.
const MAX_LISTS: usize = 4;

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
    Kernel(Option<OrbitPlan>),
    /// The same, from the orbits of a subgraph that meet the bound.
    Survivors(Orbits),
    Walk(WalkPlan),
    /// For bins: the place of the lowest, and a count of its own for each edge.
    Counts(usize, Vec<Factor>),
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
        if let ClassFunction::Bin(mut bins) = self.subject.function.clone() {
            bins.narrow(|edge| settle::verdict(&self.at(edge), self.cost));
            let (first, is_settled) = (bins.first, bins.thresholds.is_empty());
            self.subject.function = ClassFunction::Bin(bins);
            self.offer = self.subject.offer();
            self.cost = self.offer.cost;
            if is_settled {
                (self.cost, self.way) = (0.0, Way::Counts(first, Vec::new()));
                return None;
            }
        }
        if self.needs_a_trial(ceiling) {
            let subject = &mut self.subject;
            subject.trial = Trial::run(
                &subject.matrix,
                subject.diagonal,
                &subject.function,
                (TRIAL.0 * self.cost).clamp((self.cost / 4.0).min(SHORT_TRIAL), TRIAL.1),
            );
            self.offer = subject.offer();
            self.cost = self.offer.cost;
        }
        let group = self.try_symmetry(engine);
        match self.subject.function.clone() {
            ClassFunction::Bin(bins) => self.try_counts(&bins, engine, ceiling),
            _ => self.try_pruning(group, ceiling),
        }
        None
    }

    /// Looks for twins and for a subgraph whose orbits pay. Gives the automorphisms, if it sought them.
    fn try_symmetry(&mut self, engine: Engine) -> Option<StabiliserChain> {
        let (subject, rank) = (&self.subject, self.subject.rank);
        if engine == Engine::NoSymmetry || rank > MAX_RANK {
            return None;
        }
        // Symmetry must also beat the halving by negation, which comes without it.
        let stake = self.cost / 3.0;
        let group = symmetries(&subject.matrix, stake)?;
        let (offers, twins) = (subject.offers(), subject.twins());
        let cheapest = |subset: u128, starts: f64, inside: usize| {
            let twins = Twins::best(&twins, subset).map(|twins| Offer {
                method: Method::Twins,
                rates: twins.rates(),
                cost: twins.rates().class * power_of_two(rank),
            });
            let offers = offers.iter().copied().chain(twins);
            let priced = offers.map(|offer| (offer, offer.rates.total(starts, rank - inside)));
            priced
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .expect("the ladder takes any matrix")
        };
        let choose = |avoided: Option<u32>, to_beat| {
            let counting = |subset: u128, starts, inside| match Some(subset.count_ones()) == avoided
            {
                true => f64::INFINITY,
                false => cheapest(subset, starts, inside).1,
            };
            OrbitPlan::choose(subject.acted(), &group, &counting, to_beat)
        };
        let (alone, cost) = cheapest(0, 1.0, 0);
        let mut route = choose(None, stake.min(cost));
        if let Some(first) = route.as_ref().filter(|_| engine == Engine::SecondSplit) {
            route = choose(Some(first.subset().count_ones()), stake.min(cost));
        }
        if let Some(route) = route {
            let inside = subject.acted().space(route.subset()).rank();
            self.offer = cheapest(route.subset(), route.starts, inside).0;
            (self.cost, self.way) = (route.cost, Way::Kernel(Some(route)));
        } else if alone.method == Method::Twins && cost < self.cost {
            (self.offer, self.cost) = (alone, cost);
        }
        Some(group)
    }

    /// The same matrix, held to one edge of its bins.
    fn at(&self, edge: &Threshold) -> Subject {
        let function = ClassFunction::Meets(Criterion::Within(edge.clone()));
        Subject::new(
            self.subject.matrix.clone(),
            self.subject.diagonal,
            function,
            false,
        )
    }

    /// Separate counts prune better than the kernel for bins, but each has to be planned. The
    /// highest edge goes first, as its walk is the longest.
    fn try_counts(&mut self, bins: &Bins, engine: Engine, ceiling: f64) {
        if self.cost < COUNT_SECONDS * bins.thresholds.len() as f64 {
            return;
        }
        let (mut counts, mut first, mut total) = (Vec::new(), bins.first, 0.0);
        for (below, edge) in bins.thresholds.iter().enumerate().rev() {
            let mut count = Self::new(self.at(edge), engine);
            match count.survey(engine, ceiling) {
                Some(true) => (counts, total) = (Vec::new(), 0.0),
                Some(false) => {
                    first += below + 1;
                    break;
                }
                None if total + count.cost * (1.0 + below as f64 / 2.0) >= self.cost => return,
                None if matches!(count.way, Way::Kernel(Some(_)))
                    && counts.len() + below >= MAX_LISTS =>
                {
                    return;
                }
                None => {
                    total += count.cost;
                    counts.push(count);
                }
            }
        }
        counts.reverse();
        (self.cost, self.way) = (total, Way::Counts(first, counts));
    }

    fn needs_a_trial(&self, ceiling: f64) -> bool {
        let Subject {
            matrix,
            function,
            rank,
            ..
        } = &self.subject;
        // Beyond the reach of symmetry, no kernel is quicker than this.
        let least = power_of_two(*rank) * cost::DETERMINANT_CLASS / 8.0;
        if matches!(function, ClassFunction::Spectrum(_))
            || *rank > MAX_RANK
            || matrix.order() > group::MAX_ORDER && least > ceiling
        {
            return false;
        }
        // The determinants of a small graph fit in a word, so there no class is hard.
        let has_hard_classes = function.threshold().is_some()
            || matches!(
                function,
                ClassFunction::Rank | ClassFunction::Inertia | ClassFunction::Bin(_)
            );
        match (matrix.order() > 48, matrix.is_graph()) {
            (true, _) => *rank >= 4,
            (false, false) => *rank >= 12,
            (false, true) => {
                let at_worst = power_of_two(*rank) * cost::ladder(matrix);
                has_hard_classes && (self.cost > 0.005 || at_worst > 0.2)
            }
        }
    }

    fn try_pruning(&mut self, group: Option<StabiliserChain>, ceiling: f64) {
        let Some(course) = WalkPlan::find(&self.subject, self.cost, ceiling) else {
            return;
        };
        let is_rare = course.share() < FEW;
        if course.cost < self.cost {
            (self.cost, self.way) = (course.cost, Way::Walk(course));
        }
        let promises = |group: &StabiliserChain| {
            is_rare
                && self.cost > 0.05
                && group.order() >= 100.0
                && self.cost / group.order() <= ceiling
        };
        let allowance = (GROWTH.0 * self.cost).min(GROWTH.1);
        let grown = group
            .filter(promises)
            .and_then(|group| survivors::orbits(&self.subject, group, self.offer.rates, allowance));
        if let Some((orbits, cost)) = grown.filter(|&(_, cost)| cost < self.cost + allowance) {
            (self.cost, self.way) = (cost, Way::Survivors(orbits));
        }
    }

    /// Whether the price may be far off until the kernel is built, and that could pass the ceiling.
    /// The size of a circuit depends on the width of the graph, which the model only guesses.
    pub fn may_exceed(&self, ceiling: f64) -> bool {
        let matrix = &self.subject.matrix;
        matches!(self.way, Way::Kernel(_))
            && matches!(self.offer.method, Method::Determinants | Method::Dyadic)
            && (matrix.order() > 16 || !matrix.is_graph())
            && self.subject.each().cost > ceiling
    }

    /// Whether the classes take more distinct values than memory holds.
    pub fn has_too_many_values(&self) -> bool {
        let Subject {
            matrix,
            diagonal,
            function,
            ..
        } = &self.subject;
        // The determinants of a graph that can be counted are few.
        !(*function == ClassFunction::Determinant && matrix.is_graph())
            && variety::is_too_great(matrix, *diagonal, function, f64::INFINITY)
    }

    pub fn describe(&self) -> String {
        let kernel = match self.offer.method {
            Method::Each => "a proof for each",
            Method::Determinants => "Walsh–Hadamard kernel",
            Method::Dyadic => "dyadic kernel",
            Method::Twins => "kernel for twins",
            Method::BoundKernel => "Schur kernel",
            Method::Histograms => "Schur kernel for bins",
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
            Way::Counts(_, counts) if counts.is_empty() => "all in one bin".into(),
            Way::Counts(..) => "a count for each edge".into(),
            Way::Ready(_, description) => return description.clone(),
        };
        format!("2^{} classes, {way}", self.subject.rank)
    }

    /// Lists the orbits and builds the kernel, which knows its cost better than the model did.
    pub fn prepare(&mut self, level: Level) {
        if matches!(self.way, Way::Reference | Way::Ready(..)) {
            return;
        } else if let Way::Counts(_, counts) = &mut self.way {
            counts.iter_mut().for_each(|count| count.prepare(level));
            self.cost = counts.iter().map(|count| count.cost).sum();
            return;
        }
        let (subject, description) = (&self.subject, self.describe());
        let starts = |method, orbits| KernelUnits::new(subject, method, orbits, level);
        let cheaper = |a: KernelUnits, b: KernelUnits| {
            std::cmp::min_by(a, b, |a, b| a.cost().total_cmp(&b.cost()))
        };
        let units: Box<dyn Units> = match std::mem::replace(&mut self.way, Way::Reference) {
            Way::Walk(course) => Box::new(Frontier::new(subject, course, level)),
            Way::Survivors(orbits) => Box::new(starts(self.offer.method, Some(orbits))),
            Way::Kernel(Some(route)) => {
                let orbits = route.orbits(level, subject.acted(), subject.rank);
                let mut best = starts(self.offer.method, Some(orbits));
                // The kernel may find the subgraph's signs awkward, and do better with its own choice.
                if best.cost() > 3.0 * self.cost && subject.rank < 64 {
                    best = cheaper(best, starts(subject.offer().method, None));
                }
                Box::new(best)
            }
            _ => {
                let mut best = starts(self.offer.method, None);
                // A circuit may prove far larger than the model guessed.
                let dyadic = || {
                    subject
                        .offers()
                        .into_iter()
                        .find(|offer| offer.method == Method::Dyadic)
                };
                if self.offer.method == Method::Determinants
                    && dyadic().is_some_and(|offer| 2.0 * best.cost() > offer.cost)
                {
                    best = cheaper(best, starts(Method::Dyadic, None));
                }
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
            Way::Counts(first, counts) => {
                Work::Counts(first, counts.into_iter().map(Self::into_work).collect())
            }
            Way::Reference => Work::Reference(Classes::new(&self.subject)),
            _ => unreachable!("the factor is prepared"),
        }
    }
}

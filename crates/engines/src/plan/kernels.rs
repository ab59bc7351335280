//! The table of kernels: where each applies, its price, and how it is built.

use std::sync::Arc;

use fearless_simd::Level;

use crate::classes::cost::{self, Rates};
use crate::classes::cube::SignChoices;
use crate::classes::function::ClassFunction;
use crate::classes::symmetry::orbits::Orbits;
use crate::graph::{Adjacency, CoverMatching};
use crate::kernels::determinant::DeterminantKernel;
use crate::kernels::dyadic::DyadicKernel;
use crate::kernels::each::Each;
use crate::kernels::kernel::Kernel;
use crate::kernels::polynomials::PolynomialKernel;
use crate::kernels::schur::lanes::{BoundKernel, MIN_ORDER};
use crate::kernels::starts::KernelUnits;
use crate::kernels::subject::Subject;
use crate::kernels::twins::{TwinKernel, TwinSet};
use crate::kernels::units::Units;
use crate::prove::Criterion;
use crate::route::{Outcome::Taken, Route};
use crate::routes;

type Build = fn(&Subject, SignChoices, u128, Level) -> Option<Box<dyn Kernel>>;

/// A `u128` is the set of vertices whose signs come with the starts.
pub struct Entry {
    pub name: &'static str,
    route: Route,
    applies: fn(&Subject) -> bool,
    price: fn(&Subject, u128) -> Option<Rates>,
    /// `None` if the kernel declines the matrix.
    build: Build,
    /// Whether the price may be far off until the kernel is built.
    pub is_rough: bool,
    /// From its price, the cost above which a kernel that has been built gets this one as a rival.
    rivals: fn(f64) -> f64,
}

const EACH: usize = 0;
const DETERMINANTS: usize = 1;
const DYADIC: usize = 2;
const TWINS: usize = 4;

static KERNELS: [Entry; 6] = [
    Entry {
        name: "a proof for each",
        route: routes::EACH,
        applies: |_| true,
        price: |subject, _| Some(Each::rates(subject)),
        build: |subject, signs, _, level| {
            let Subject {
                diagonal,
                function,
                trial,
                ..
            } = subject;
            Some(Box::new(Each::new(
                signs.cube(&[]),
                *diagonal,
                function,
                *trial,
                level,
            )))
        },
        is_rough: false,
        rivals: |price| price.max(0.02),
    },
    Entry {
        name: "Walsh–Hadamard kernel",
        route: routes::DETERMINANTS,
        applies: |subject| {
            let has_terms =
                || CoverMatching::new(&Adjacency::new(&subject.matrix)).deficiency() == 0;
            match subject.function {
                ClassFunction::Meets(Criterion::Within(_)) => false,
                // A count of anything but ranks has been reduced to its essential edges.
                ClassFunction::Meets(_) | ClassFunction::Determinant => {
                    !subject.listed || has_terms()
                }
                ClassFunction::Rank => has_terms(),
                _ => false,
            }
        },
        price: |own, _| {
            Some(DeterminantKernel::rates(
                &own.matrix,
                &own.function,
                own.rank,
                own.trial,
            ))
        },
        build: |own, signs, _, _| {
            let stake = Each::rates(own).whole(own.rank);
            Some(Box::new(DeterminantKernel::new(
                signs,
                &own.function,
                own.trial,
                stake,
            )?))
        },
        is_rough: true,
        rivals: |_| f64::INFINITY,
    },
    Entry {
        name: "dyadic kernel",
        route: routes::DYADIC,
        applies: |subject| !subject.listed,
        price: |subject, _| DyadicKernel::rates(&subject.matrix, &subject.function),
        build: |subject, signs, _, _| Some(Box::new(DyadicKernel::new(signs, &subject.function)?)),
        is_rough: true,
        rivals: |price| price / 2.0,
    },
    Entry {
        name: "Schur kernel",
        route: routes::SCHUR,
        applies: |own| !own.function.thresholds().is_empty() && own.matrix.order() >= MIN_ORDER,
        price: |own, _| Some(BoundKernel::rates(&own.matrix, &own.function, own.trial)),
        build: |own, signs, _, _| {
            Some(Box::new(BoundKernel::new(signs, &own.function, own.trial)?))
        },
        is_rough: false,
        rivals: |_| f64::INFINITY,
    },
    Entry {
        name: "kernel for twins",
        route: routes::TWINS,
        applies: |own| {
            use ClassFunction::{Determinant, Meets, Rank};
            !own.twins.is_empty()
                && matches!(
                    own.function,
                    Meets(Criterion::Invertible) | Determinant | Rank
                )
        },
        price: |subject, subset| Some(twins(subject, subset)?.rates()),
        build: |own, signs, subset, _| {
            Some(Box::new(TwinKernel::new(
                signs,
                twins(own, subset)?,
                &own.function,
            )?))
        },
        is_rough: false,
        rivals: |_| f64::INFINITY,
    },
    Entry {
        name: "kernel for polynomials",
        route: routes::POLYNOMIALS,
        applies: |own| {
            matches!(
                own.function,
                ClassFunction::Spectrum(_) | ClassFunction::Inertia
            )
        },
        price: |own, _| PolynomialKernel::rates(&own.matrix, &own.function),
        build: |own, signs, _, _| Some(Box::new(PolynomialKernel::new(signs, &own.function)?)),
        is_rough: false,
        rivals: |price| price,
    },
];

fn twins(subject: &Subject, subset: u128) -> Option<TwinSet> {
    let outside = Vec::from_iter(subject.twins.iter().map(|kind| kind & !subset));
    TwinSet::best(subject, &outside)
}

/// The kernels that may take a subject, with their rates.
#[derive(Clone, Copy)]
pub struct Kernels {
    rates: [Option<Rates>; KERNELS.len()],
    /// The number of starts and the signs that they leave open, unless the kernel chooses its own.
    starts: Option<f64>,
    open: usize,
}

impl Kernels {
    /// From every start.
    pub fn new(subject: &Subject) -> Self {
        let each = Each::rates(subject);
        // Where most of the time goes to ties, short units matter more than a fast filter.
        let is_tied = !subject.function.thresholds().is_empty()
            && 2.0 * subject.trial.surcharge() > each.class;
        let may_pay = !is_tied && each.whole(subject.rank) > cost::kernel_setup(&subject.matrix);
        let mut rates = [None; KERNELS.len()];
        rates[EACH] = Some(each);
        for (rates, entry) in rates.iter_mut().zip(&KERNELS).skip(1) {
            if entry.route.is_chosen(may_pay) && (entry.applies)(subject) {
                *rates = (entry.price)(subject, 0);
            }
        }
        // Laying out a circuit matters only beside a kernel that has no such cost.
        if let Ok([Some(circuit), Some(_)]) = rates.get_disjoint_mut([DETERMINANTS, DYADIC]) {
            circuit.setup += cost::CIRCUIT_LAYOUT * circuit.start;
        }
        Self {
            rates,
            starts: None,
            open: subject.rank,
        }
    }

    /// The same kernels from so many `starts` on a `subset` with `inside` free signs.
    pub fn on_subset(
        mut self,
        subject: &Subject,
        subset: u128,
        starts: f64,
        inside: usize,
    ) -> Self {
        self.rates[TWINS] = self.rates[TWINS].and_then(|_| (KERNELS[TWINS].price)(subject, subset));
        (self.starts, self.open) = (Some(starts), subject.rank - inside);
        self
    }

    /// The place of the cheapest, and its price. A kernel that a test forces goes first.
    fn least(&self) -> Option<(usize, f64)> {
        let mut least = None::<(usize, f64)>;
        for (place, rates) in self.rates.iter().enumerate() {
            let price = match (rates, self.starts) {
                (None, _) => continue,
                (Some(rates), None) => rates.whole(self.open),
                (Some(rates), Some(starts)) => rates.total(starts, self.open),
            };
            let route = KERNELS[place].route;
            if route.is_chosen(false) {
                return Some((place, price));
            } else if least
                .is_none_or(|(own, least)| price < least || !KERNELS[own].route.is_chosen(true))
            {
                least = Some((place, price));
            }
        }
        least
    }

    pub fn cheapest(&self) -> (&'static Entry, Rates, f64) {
        let (place, price) = self.least().expect("the ladder takes any matrix");
        (
            &KERNELS[place],
            self.rates[place].expect("it has a price"),
            price,
        )
    }

    pub fn cost(&self) -> f64 {
        self.cheapest().2
    }

    /// Builds the cheapest kernel that takes the matrix. It knows its cost better than the model did,
    /// and may then lose to a rival.
    pub fn build(
        mut self,
        subject: &Subject,
        orbits: Option<Arc<Orbits>>,
        level: Level,
    ) -> KernelUnits {
        let subset = orbits.as_ref().map_or(0, |orbits| orbits.subset);
        let mut best = None::<(Route, KernelUnits)>;
        while let Some((place, price)) = self.least() {
            let (entry, may_decline) = (&KERNELS[place], place != EACH && best.is_none());
            self.rates[place] = None;
            let is_wanted = match &best {
                Some((_, own)) => routes::RIVAL.is_taken(own.cost() > (entry.rivals)(price)),
                None => !(may_decline && routes::DECLINED.is_taken(false)),
            };
            let build = |signs: SignChoices| (entry.build)(subject, signs, subset, level);
            let units = is_wanted.then(|| KernelUnits::new(subject, orbits.clone(), level, &build));
            let is_better =
                |units: &KernelUnits| best.as_ref().is_none_or(|own| units.cost() < own.1.cost());
            best = units
                .flatten()
                .filter(is_better)
                .map(|units| (entry.route, units))
                .or(best);
            if best.is_some() && (place == EACH || orbits.is_some()) {
                break;
            }
        }
        let (route, units) = best.expect("the ladder takes any matrix");
        route.note(Taken, true);
        units
    }
}

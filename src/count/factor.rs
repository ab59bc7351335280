//! One connected piece of a count: its choice of kernel and symmetry, and its units of work.

use fearless_simd::Level;

use super::cost::{self, Rates, power_of_two};
use super::determinant::Determinants;
use super::kernel::{Freedom, Kernel, Plain, Start, Values};
use super::reference::Classes;
use super::spectral::{self, Spectra};
use super::symmetry::{Orbits, Route};
use super::{Engine, Goal, Statistic};
use crate::classes::cycle_space::{self, CycleSpace, MAX_RANK, Span};
use crate::graph::{Adjacency, CoverMatching, Diagonal, Matrix};
use crate::prove::Criterion;

/// A unit is a thousandth of the factor where that lies between these many modelled seconds.
const UNIT_SECONDS: (f64, f64) = (0.002, 0.05);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Reference,
    Plain,
    Determinants,
    Spectra,
}

pub struct Factor {
    pub matrix: Matrix,
    pub diagonal: Diagonal,
    pub goal: Goal,
    /// The number of free signs.
    pub rank: usize,
    pub method: Method,
    pub route: Option<Route>,
    pub cost: f64,
}

impl Factor {
    /// Unless the engine is the reference, `matrix` is connected and positive where it takes signs.
    pub fn new(matrix: Matrix, diagonal: Diagonal, goal: &Goal, engine: Engine) -> Self {
        let rank = cycle_space::rank(&matrix, diagonal);
        let classes = power_of_two(rank);
        let mut rates = Rates::plain(&matrix);
        let (mut method, mut cost) = (Method::Plain, classes * rates.class);
        if engine == Engine::Reference {
            method = Method::Reference;
        } else if let Some(kernel) = Self::kernel_for(&matrix, goal) {
            let fast = Rates::kernel(&matrix, goal, rank);
            let fast_cost = cost::KERNEL_SETUP * matrix.order() as f64 + classes * fast.class;
            if fast_cost < cost {
                (method, cost, rates) = (kernel, fast_cost, fast);
            }
        }
        // Symmetry must also beat the halving by negation, which it replaces.
        let route = (engine == Engine::Auto && rank <= MAX_RANK)
            .then(|| Route::choose(&matrix, diagonal, rank, rates, cost / 3.0))
            .flatten();
        cost = route.as_ref().map_or(cost, |route| route.cost);
        Self {
            matrix,
            diagonal,
            goal: goal.clone(),
            rank,
            method,
            route,
            cost,
        }
    }

    /// The fast kernel that applies, if any.
    pub fn kernel_for(matrix: &Matrix, goal: &Goal) -> Option<Method> {
        match goal {
            Goal::Distribution(Statistic::Rank) => {
                (CoverMatching::new(&Adjacency::new(matrix)).deficiency() == 0)
                    .then_some(Method::Determinants)
            }
            Goal::Distribution(_) | Goal::Count(Criterion::Invertible) => {
                Some(Method::Determinants)
            }
            Goal::Count(_) => (matrix.order() >= spectral::MIN_ORDER).then_some(Method::Spectra),
        }
    }

    pub fn describe(&self) -> String {
        let method = match self.method {
            Method::Reference => "reference engine",
            Method::Plain => "exact arithmetic",
            Method::Determinants => "Walsh–Hadamard kernel",
            Method::Spectra => "Schur kernel",
        };
        let symmetry = self
            .route
            .as_ref()
            .map_or(String::new(), |route| format!(", {}", route.describe()));
        format!("2^{} classes, {method}{symmetry}", self.rank)
    }

    /// Whether A and −A always have the same value, and both are signings.
    fn ignores_negation(&self) -> bool {
        (self.diagonal == Diagonal::Signed || self.matrix.loops() == 0)
            && match self.goal {
                Goal::Count(Criterion::Within(ref threshold)) => {
                    threshold.sides == crate::prove::Sides::Both
                }
                Goal::Distribution(Statistic::Determinant) => self.matrix.order().is_multiple_of(2),
                _ => true,
            }
    }

    pub fn prepare(&mut self, level: Level) -> Units {
        if self.method == Method::Reference {
            return Units::Reference(Classes::new(&self.matrix, self.diagonal, &self.goal));
        }
        let route = self.route.take();
        let modelled = route.as_ref().map(|route| route.cost);
        let mut starts =
            self.starts(route.map(|route| route.orbits(level, &self.matrix, self.diagonal)));
        // The kernel may find the subgraph's signs awkward, and do better with its own choice.
        if modelled.is_some_and(|modelled| starts.cost() > 3.0 * modelled) && self.rank < 64 {
            starts = std::cmp::min_by(starts, self.starts(None), |a, b| {
                a.cost().total_cmp(&b.cost())
            });
        }
        self.cost = starts.cost();
        Units::Kernel(starts)
    }

    fn starts(&self, orbits: Option<Orbits>) -> Starts {
        let space = CycleSpace::new(&self.matrix, self.diagonal, |_| true);
        let mut quotient = Span::default();
        let orbits = orbits.unwrap_or_else(|| {
            let mut orbits = Orbits::trivial();
            if self.ignores_negation() && quotient.insert(space.negation()) {
                orbits.starts[0].weight = 2;
            }
            orbits
        });
        let choosable = |(edge, &vector)| {
            if orbits.contains(&self.matrix, edge) {
                0
            } else {
                vector
            }
        };
        let freedom = || Freedom {
            matrix: &self.matrix,
            vectors: space.vectors.iter().enumerate().map(choosable).collect(),
            quotient: quotient.clone(),
            given: orbits.edges.clone(),
        };
        let fast: Option<Box<dyn Kernel>> = match (self.method, &self.goal) {
            (Method::Determinants, goal) => {
                Determinants::new(freedom(), goal).map(|kernel| Box::new(kernel) as _)
            }
            (Method::Spectra, Goal::Count(criterion)) => {
                Spectra::new(freedom(), criterion).map(|kernel| Box::new(kernel) as _)
            }
            _ => None,
        };
        let kernel = fast.unwrap_or_else(|| Box::new(Plain::new(freedom(), &self.goal)));
        let spread = kernel.cube().free.len() - kernel.cube().inner - orbits.edges.len();
        Starts {
            kernel,
            representatives: orbits.starts,
            spread,
        }
    }
}

/// The prepared work of a factor.
pub enum Units {
    Reference(Classes),
    Kernel(Starts),
}

/// Each representative with each choice of the `spread` outer signs that it leaves open.
pub struct Starts {
    kernel: Box<dyn Kernel>,
    representatives: Vec<Start>,
    spread: usize,
}

impl Starts {
    fn len(&self) -> u128 {
        (self.representatives.len() as u128) << self.spread
    }

    fn cost(&self) -> f64 {
        self.kernel.cost() * self.len() as f64
    }

    fn per_unit(&self) -> u128 {
        let seconds = (self.cost() / 1000.0).clamp(UNIT_SECONDS.0, UNIT_SECONDS.1);
        ((seconds / self.kernel.cost()) as u64)
            .max(1)
            .next_multiple_of(self.kernel.batch())
            .into()
    }

    fn get(&self, index: u128) -> Start {
        let Start { signs, weight } = self.representatives[(index >> self.spread) as usize];
        Start {
            signs: signs << self.spread | index & ((1 << self.spread) - 1),
            weight,
        }
    }
}

impl Units {
    /// Meaningful once the cost has been checked, which keeps it far below 2^64.
    pub fn len(&self) -> u64 {
        match self {
            Self::Reference(classes) => classes.units(),
            Self::Kernel(starts) => starts.len().div_ceil(starts.per_unit()) as u64,
        }
    }

    pub fn run(&self, level: Level, unit: u64) -> Values {
        match self {
            Self::Reference(classes) => classes.run(unit),
            Self::Kernel(starts) => {
                let first = u128::from(unit) * starts.per_unit();
                let indices = first..starts.len().min(first + starts.per_unit());
                starts.kernel.run(
                    level,
                    &indices.map(|index| starts.get(index)).collect::<Vec<_>>(),
                )
            }
        }
    }
}

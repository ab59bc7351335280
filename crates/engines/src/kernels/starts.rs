//! A kernel with all its starts: the choice of the kernel, its price, and its units of work.

use std::ops::ControlFlow;

use fearless_simd::Level;
use num_bigint::{BigInt, BigUint};

use super::determinant::DeterminantKernel;
use super::dyadic::DyadicKernel;
use super::each::Each;
use super::kernel::Kernel;
use super::schur::bins::Histograms;
use super::schur::lanes::{self, BoundKernel};
use super::trial::Trial;
use super::twins::{TwinKernel, Twins};
use super::units::{Member, Units};
use crate::classes::cost::{self, Rates, power_of_two};
use crate::classes::cube::{OuterSigning, SignChoices, scattered};
use crate::classes::cycle_space::{CycleSpace, Span};
use crate::classes::digest::Digest;
use crate::classes::function::{ClassFunction, Verdict};
use crate::classes::symmetry::orbits::{Acted, Orbits, factored};
use crate::graph::{Adjacency, CoverMatching, Diagonal, Matrix};
use crate::integer::ones;
use crate::prove::{Criterion, Sides};

/// A list has at most this many inner signs, so that its first classes come soon.
const LISTED_INNER: usize = 15;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Each,
    Determinants,
    Dyadic,
    Twins,
    BoundKernel,
    Histograms,
}

/// A connected matrix that is positive where it takes signs, and what is asked of its classes.
#[derive(Clone)]
pub struct Subject {
    pub matrix: Matrix,
    pub diagonal: Diagonal,
    pub function: ClassFunction,
    /// The number of free signs.
    pub rank: usize,
    pub trial: Trial,
    /// Whether the classes are to be listed, so that none may stand for another.
    pub listed: bool,
}

/// A method with its price, as far as that can be told without building a kernel.
#[derive(Debug, Clone, Copy)]
pub struct Offer {
    pub method: Method,
    pub rates: Rates,
    pub cost: f64,
}

impl Subject {
    pub fn new(matrix: Matrix, diagonal: Diagonal, function: ClassFunction, listed: bool) -> Self {
        Self {
            rank: crate::classes::cycle_space::rank(&matrix, diagonal),
            trial: Trial::guess(&matrix, &function),
            matrix,
            diagonal,
            function,
            listed,
        }
    }

    /// The fast kernel that applies, if any.
    pub fn fast_method(&self) -> Option<Method> {
        let has_terms = || CoverMatching::new(&Adjacency::new(&self.matrix)).deficiency() == 0;
        let has_a_tail = self.matrix.order() >= lanes::MIN_ORDER;
        match self.function {
            ClassFunction::Meets(Criterion::Within(_)) => has_a_tail.then_some(Method::BoundKernel),
            ClassFunction::Bin(_) => has_a_tail.then_some(Method::Histograms),
            ClassFunction::Inertia | ClassFunction::Spectrum(_) => None,
            // A count of anything but ranks has been reduced to its essential edges.
            _ => (!self.listed && self.function != ClassFunction::Rank || has_terms())
                .then_some(Method::Determinants),
        }
    }

    /// The price of sending every class to the ladder of proofs.
    pub fn each(&self) -> Offer {
        let (classes, class) = (
            power_of_two(self.rank),
            Each::rate(&self.matrix, &self.function, self.trial),
        );
        let setup = cost::certifier_setup(&self.matrix).min(classes * cost::ladder(&self.matrix));
        let setup = match &self.function {
            ClassFunction::Bin(bins) => {
                setup * (1.0 + classes.min(bins.thresholds.len() as f64 / 2.0))
            }
            _ => setup,
        };
        Offer {
            method: Method::Each,
            rates: Rates { start: 0.0, class },
            cost: setup + classes * class,
        }
    }

    /// The cheapest method, unless twins make another cheaper still.
    pub fn offer(&self) -> Offer {
        let offers = self.offers().into_iter();
        offers
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
            .expect("the ladder takes any matrix")
    }

    /// The ladder, and the fast kernels that apply and might beat it.
    pub fn offers(&self) -> Vec<Offer> {
        let (each, setup) = (self.each(), cost::KERNEL_SETUP * self.matrix.order() as f64);
        // Where most of the time goes to ties, short units matter more than a fast filter.
        let has_ties =
            self.function.threshold().is_some() || matches!(self.function, ClassFunction::Bin(_));
        let is_tied = has_ties && 2.0 * self.trial.surcharge() > each.rates.class;
        if each.cost <= setup || is_tied {
            return vec![each];
        }
        let offer = |method, rates: Rates, setup: f64| Offer {
            method,
            rates,
            cost: setup + power_of_two(self.rank) * rates.class,
        };
        let dyadic = (!self.listed)
            .then(|| DyadicKernel::rates(&self.matrix, &self.function))
            .flatten();
        let fast = self
            .fast_method()
            .map(|method| match (method, &self.function) {
                (Method::BoundKernel, _) => {
                    offer(method, BoundKernel::rates(&self.matrix, self.trial), setup)
                }
                (_, ClassFunction::Bin(bins)) => offer(
                    method,
                    Histograms::rates(&self.matrix, bins, self.trial),
                    setup,
                ),
                _ => {
                    let rates = DeterminantKernel::rates(
                        &self.matrix,
                        &self.function,
                        self.rank,
                        self.trial,
                    );
                    // Laying out the circuit matters only beside a kernel that has no such cost.
                    let layout = dyadic.map_or(0.0, |_| cost::CIRCUIT_LAYOUT * rates.start);
                    offer(method, rates, setup + layout)
                }
            });
        let dyadic = dyadic.map(|rates| offer(Method::Dyadic, rates, setup));
        [Some(each), fast, dyadic].into_iter().flatten().collect()
    }

    /// The twins that a kernel could take, if the function is one that it decides.
    pub fn twins(&self) -> Vec<Twins> {
        match self.function {
            ClassFunction::Meets(Criterion::Invertible) if !self.listed => {
                Twins::all(&self.matrix, self.diagonal)
            }
            _ => Vec::new(),
        }
    }

    pub fn acted(&self) -> Acted<'_> {
        Acted {
            matrix: &self.matrix,
            diagonal: self.diagonal,
            mirrored: self.ignores_negation(),
        }
    }

    /// Whether A and −A always have the same value, and both are signings.
    pub fn ignores_negation(&self) -> bool {
        !self.listed
            && (self.diagonal == Diagonal::Signed || self.matrix.loops() == 0)
            && match &self.function {
                ClassFunction::Meets(Criterion::Within(threshold)) => {
                    threshold.sides == Sides::Both
                }
                ClassFunction::Bin(bins) => bins.sides == Sides::Both,
                ClassFunction::Determinant => self.matrix.order().is_multiple_of(2),
                ClassFunction::Meets(_) | ClassFunction::Rank => true,
                ClassFunction::Inertia | ClassFunction::Spectrum(_) => false,
            }
    }
}

/// Each representative with each choice of the `spread` outer signs that it leaves open.
pub struct KernelUnits {
    kernel: Box<dyn Kernel>,
    level: Level,
    orbits: Orbits,
    spread: usize,
    /// The classes that were found to fail while the representatives were listed.
    failed: u128,
    listed: bool,
}

impl KernelUnits {
    /// For at most 120 free signs. A kernel that declines the matrix gives way to a more general one.
    pub fn new(subject: &Subject, method: Method, orbits: Option<Orbits>, level: Level) -> Self {
        let Subject {
            matrix,
            function,
            trial,
            ..
        } = subject;
        let space = CycleSpace::new(matrix, subject.diagonal, |_| true);
        let mut quotient = Span::default();
        let orbits = orbits.unwrap_or_else(|| {
            let mut orbits = Orbits::trivial();
            if subject.ignores_negation() && quotient.insert(space.negation()) {
                orbits.starts[0].weight = 2;
            }
            orbits
        });
        let mut vectors = space.vectors;
        for edge in (0..matrix.size()).filter(|&edge| orbits.contains(matrix, edge)) {
            vectors[edge] = 0;
        }
        let sign_choices = SignChoices {
            matrix,
            diagonal: subject.diagonal,
            vectors,
            quotient,
            given: &orbits.edges,
            max_inner: if subject.listed {
                LISTED_INNER
            } else {
                usize::MAX
            },
        };
        let build = |method| -> Option<Box<dyn Kernel>> {
            let sign_choices = sign_choices.clone();
            Some(match (method, function) {
                (Method::Determinants, _) => Box::new(DeterminantKernel::new(
                    sign_choices,
                    function,
                    *trial,
                    subject.each().cost,
                )?),
                (Method::Dyadic, _) => Box::new(DyadicKernel::new(sign_choices, function)?),
                (Method::Twins, _) => {
                    let twins = Twins::best(&subject.twins(), orbits.subset)?;
                    Box::new(TwinKernel::new(sign_choices, twins)?)
                }
                (Method::BoundKernel, ClassFunction::Meets(criterion)) => {
                    Box::new(BoundKernel::new(sign_choices, criterion, *trial)?)
                }
                (Method::Histograms, ClassFunction::Bin(bins)) => {
                    Box::new(Histograms::new(sign_choices, bins, *trial)?)
                }
                _ => return None,
            })
        };
        let is_special = matches!(method, Method::Dyadic | Method::Twins);
        let fast = build(method).or_else(|| build(subject.fast_method().filter(|_| is_special)?));
        let each = || {
            Box::new(Each::new(
                sign_choices.cube(&[]),
                subject.diagonal,
                function,
                *trial,
                level,
            )) as _
        };
        let kernel = fast.unwrap_or_else(each);
        let open = subject.rank - orbits.edges.len();
        let covered: u128 = orbits.starts.iter().map(|start| start.weight).sum();
        let failed = match orbits.stages.is_empty() {
            true => (1u128 << orbits.edges.len()).saturating_sub(covered) << open,
            false => 0,
        };
        Self {
            spread: kernel.cube().free.len() - kernel.cube().inner - orbits.edges.len(),
            failed,
            orbits,
            kernel,
            level,
            listed: subject.listed,
        }
    }

    fn len(&self) -> u128 {
        self.orbits.candidates() << self.spread
    }

    fn per_unit(&self) -> u128 {
        if !self.orbits.stages.is_empty() {
            // The number of starts varies, so a unit must be long beside its last batch.
            let batches = 8.0 * self.kernel.batch() as f64 * self.kernel.cost();
            let seconds = cost::unit(self.cost()).max(batches.min(0.1));
            return ((self.len() as f64 * seconds / self.cost()) as u128).next_power_of_two();
        }
        ((cost::unit(self.cost()) / self.kernel.cost()) as u64)
            .max(1)
            .next_multiple_of(self.kernel.batch())
            .into()
    }

    fn of_unit(&self, unit: u128) -> Vec<OuterSigning> {
        self.among(unit * self.per_unit(), self.per_unit())
    }

    /// The starts among at most so many candidates.
    fn among(&self, first: u128, most: u128) -> Vec<OuterSigning> {
        let start = |OuterSigning { signs, weight }, index: u128| {
            let open = if self.listed { scattered(index) } else { index };
            OuterSigning {
                signs: signs << self.spread | open & ((1 << self.spread) - 1),
                weight,
            }
        };
        let indices = first..self.len().min(first + most);
        if self.orbits.stages.is_empty() {
            let held = |index: u128| self.orbits.starts[(index >> self.spread) as usize];
            return indices.map(|index| start(held(index), index)).collect();
        }
        let (candidates, open) = factored(indices, self.spread);
        let all = |kept| open.clone().map(move |index| start(kept, index));
        self.orbits
            .among(candidates)
            .into_iter()
            .flat_map(all)
            .collect()
    }
}

impl Units for KernelUnits {
    fn count(&self) -> u128 {
        self.len().div_ceil(self.per_unit()).max(1)
    }

    fn cost(&self) -> f64 {
        let (starts, listing) = self.orbits.estimate();
        listing + self.kernel.cost() * starts * power_of_two(self.spread)
    }

    fn digest(&self, digest: &mut Digest) {
        let (cube, per_unit) = (self.kernel.cube(), self.per_unit());
        digest.bytes(&cube.matrix.fingerprint());
        digest.list(&cube.free);
        digest.list(&[cube.inner, self.spread, self.orbits.stages.len()]);
        for number in [self.len(), per_unit, self.failed] {
            digest.add(number);
        }
        // The starts that units make for themselves follow from code, which a sample of them shows.
        let units = (0..16).map(|part| self.count() / 16 * part);
        let made = units.flat_map(|unit| self.among(unit * per_unit, per_unit.min(256)));
        for start in self.orbits.starts.iter().copied().chain(made) {
            digest.add(start.signs);
            digest.add(start.weight);
        }
    }

    fn scale(&self) -> u128 {
        self.orbits.scale()
    }

    fn tally(&self, unit: u128) -> Vec<(BigInt, BigUint)> {
        let failed = (unit == 0).then(|| (Verdict::Fails.into(), self.failed));
        let values = self.kernel.tally(self.level, &self.of_unit(unit));
        let values = values.into_iter().chain(failed);
        values
            .map(|(value, classes)| (value, classes.into()))
            .collect()
    }

    fn release(&self) {
        self.kernel.release();
    }

    fn select(
        &self,
        unit: u128,
        visit: &mut dyn FnMut(Member) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (cube, starts) = (self.kernel.cube(), self.of_unit(unit));
        let (mut negative, mut last) = (vec![false; cube.matrix.size()], 0);
        self.kernel
            .select(self.level, &starts, &mut |place, inner, verdict| {
                let class = starts[place].signs << cube.inner | u128::from(inner);
                ones(class ^ std::mem::replace(&mut last, class))
                    .for_each(|bit| negative[cube.free[bit]] ^= true);
                visit(Member {
                    negative: &negative,
                    decided: verdict == Verdict::Holds,
                })
            })
    }
}

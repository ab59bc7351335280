//! A kernel with all its starts, cut into units of work.

use std::ops::ControlFlow;
use std::sync::Arc;

use fearless_simd::Level;
use num_bigint::{BigInt, BigUint};

use super::kernel::Kernel;
use super::subject::Subject;
use super::units::{Cover, Member, Units};
use crate::classes::cost::{self, power_of_two};
use crate::classes::cube::{OuterSigning, SignChoices, scattered};
use crate::classes::cycle_space::{CycleSpace, Span};
use crate::classes::digest::Digest;
use crate::classes::function::Verdict;
use crate::classes::symmetry::orbits::{Orbits, factored};
use crate::integer::ones;

/// A list has at most this many inner signs, so that its first classes come soon.
const LISTED_INNER: usize = 15;

/// Each representative with each choice of the `spread` outer signs that it leaves open.
pub struct KernelUnits {
    kernel: Box<dyn Kernel>,
    level: Level,
    orbits: Arc<Orbits>,
    spread: usize,
    /// The classes that were found to fail while the representatives were listed.
    failed: u128,
    listed: bool,
}

impl KernelUnits {
    /// For at most 120 free signs. `None` if the kernel declines the matrix.
    pub fn new(
        subject: &Subject,
        orbits: Option<Arc<Orbits>>,
        level: Level,
        build: &dyn Fn(SignChoices) -> Option<Box<dyn Kernel>>,
    ) -> Option<Self> {
        let matrix = &subject.matrix;
        let space = CycleSpace::new(matrix, subject.diagonal, |_| true);
        let mut quotient = Span::default();
        let orbits = orbits.unwrap_or_else(|| {
            let mut orbits = Orbits::trivial();
            if subject.ignores_negation() && quotient.insert(space.negation()) {
                orbits.starts[0].weight = 2;
            }
            orbits.into()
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
        let kernel = build(sign_choices)?;
        let open = subject.rank - orbits.edges.len();
        let covered: u128 = orbits.starts.iter().map(|start| start.weight).sum();
        let failed = match orbits.stages.is_empty() {
            true => (1u128 << orbits.edges.len()).saturating_sub(covered) << open,
            false => 0,
        };
        Some(Self {
            spread: kernel.cube().free.len() - kernel.cube().inner - orbits.edges.len(),
            failed,
            orbits,
            kernel,
            level,
            listed: subject.listed,
        })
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

    fn covers(&self) -> Vec<Cover> {
        vec![Cover::Times(self.orbits.scale())]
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

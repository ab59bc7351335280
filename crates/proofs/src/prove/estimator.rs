//! Estimates the value of four signings at once, by a few steps of Lanczos's recurrence.
//!
//! The steps give a tridiagonal matrix T, whose largest eigenvalue is the estimate. Nothing is fused
//! or reordered, so it is the same on every CPU. If tI − σT has a pivot that is not positive, the
//! pivots before it combine the Lanczos vectors to an x for which xᵀ(tI − σA)x should be negative.
//! That vector is only a proposal, for the checker.

use fearless_simd::{Level, f64x4, prelude::*};

use crate::algebra::lanes::{LANES, Lanes, Precision, reserve};
use crate::budget::MAX_BYTES;
use crate::prove::checker::Vectors;
use crate::prove::group::Group;
use crate::prove::krylov::Krylov;
use crate::prove::rounded::Rounded;
use crate::prove::routes::NO_BASIS;
use crate::simd::dispatch;

/// A smaller β ends the Krylov space.
const EXHAUSTED: f64 = 1e-9;

pub struct Estimator {
    krylov: Krylov,
    sides: &'static [f64],
    steps: usize,
    edges: usize,
}

/// The α and the next β of each step.
type Tridiagonal<S> = [(f64x4<S>, f64x4<S>)];

impl Estimator {
    /// It takes `effort` steps for each cube root of the order, which is how the gaps at the end of
    /// a random spectrum shrink.
    pub fn new(rounded: &Rounded, effort: f64) -> Self {
        let (krylov, n) = (Krylov::new(rounded), rounded.order());
        Self {
            edges: rounded.matrix.size(),
            sides: rounded.sides.signs(),
            steps: ((effort * libm::cbrt(n as f64)) as usize).min(n + 1),
            krylov,
        }
    }

    /// Modelled seconds for one group of signings.
    pub fn seconds(&self) -> f64 {
        let halved = 1 + self.krylov.last_block();
        1.5e-9 * (self.steps * (self.krylov.offsets[2] + 2 * self.edges) / halved) as f64
    }

    /// For each lane, how many of `count` rising numbers the value seems to exceed. With a `buffer`,
    /// also vectors that may prove it.
    pub fn guess<'a>(
        &'a self,
        level: Level,
        group: Group,
        (count, number): (usize, &dyn Fn(usize) -> f64),
        buffer: Option<&'a mut Vec<Lanes>>,
    ) -> ([usize; LANES], Option<Vectors<'a>>) {
        let cells = (self.steps + 1) * self.krylov.offsets[2];
        let fits = (cells * size_of::<Lanes>()) as u64 <= MAX_BYTES / 4;
        let mut basis = buffer
            .filter(|_| !NO_BASIS.is_taken(!fits))
            .map(|buffer| reserve(buffer, cells));
        dispatch!(level, simd => {
            let tridiagonal = self.iterate(simd, group, basis.as_deref_mut());
            let (mut places, mut sides) = ([0; LANES], [self.sides[0]; LANES]);
            for &side in self.sides {
                let own = bisect(simd, &tridiagonal, side, count, number);
                for lane in 0..LANES {
                    if own[lane] > places[lane] {
                        (places[lane], sides[lane]) = (own[lane], side);
                    }
                }
            }
            let Some(basis) = basis else {
                return (places, None);
            };
            let t = Lanes(places.map(|place| number(place.saturating_sub(1)))).get(simd);
            let side = Lanes(sides).get(simd);
            let cells = self.witness(simd, &tridiagonal, (t, side), basis);
            (places, Some(Vectors { cells, places: &self.krylov.rows }))
        })
    }

    /// Runs the steps. The `basis` gets each vector, after room for one more.
    #[inline(always)]
    fn iterate<S: Simd>(
        &self,
        simd: S,
        group: Group,
        mut basis: Option<&mut [Lanes]>,
    ) -> Vec<(f64x4<S>, f64x4<S>)> {
        let (mut iteration, mut used) = (self.krylov.start(simd, group), self.krylov.offsets[2]);
        let mut tridiagonal: Vec<(f64x4<S>, f64x4<S>)> = Vec::with_capacity(self.steps);
        let (zero, mut running) = (simd.constant(0.0), simd.constant(0.0).simd_eq(0.0));
        for _ in 0..self.steps {
            if let Some(basis) = &mut basis {
                let current = &iteration.vectors[0];
                let scale = simd.constant(1.0) / current.norm;
                for (cell, &entry) in basis[used..].iter_mut().zip(&current.cells) {
                    cell.set(entry * scale);
                }
                used += current.cells.len();
            }
            // After its end, a lane repeats its first α, which moves no extreme eigenvalue.
            let first = tridiagonal.first().map_or(zero, |step| step.0);
            let alpha = running.select(iteration.step(), first);
            running &= iteration.vectors[0].norm.simd_gt(EXHAUSTED);
            tridiagonal.push((alpha, running.select(iteration.vectors[0].norm, zero)));
        }
        tridiagonal
    }

    /// Combines the vectors of the basis, up to the first pivot that is not positive.
    #[inline(always)]
    fn witness<'a, S: Simd>(
        &self,
        simd: S,
        tridiagonal: &Tridiagonal<S>,
        (t, side): (f64x4<S>, f64x4<S>),
        basis: &'a mut [Lanes],
    ) -> &'a [Lanes] {
        let (x, mut vectors) = basis.split_at_mut(self.krylov.offsets[2]);
        x.fill(Lanes::default());
        let (zero, last) = (simd.constant(0.0), self.krylov.last_block());
        let (mut coefficient, mut carried, mut block) = (simd.constant(1.0), zero, last);
        for &(alpha, beta) in tridiagonal {
            let part = &mut x[self.krylov.offsets[block]..self.krylov.offsets[block + 1]];
            let vector;
            (vector, vectors) = vectors.split_at_mut(part.len());
            for (cell, entry) in part.iter_mut().zip(vector) {
                cell.set(entry.get(simd).mul_add(coefficient, cell.get(simd)));
            }
            let pivot = t - side * alpha - carried;
            let goes_on = coefficient.abs().simd_gt(0.0) & pivot.simd_gt(0.0) & beta.simd_gt(0.0);
            if goes_on.all_false() {
                break;
            }
            coefficient = goes_on.select(side * coefficient * pivot / beta, zero);
            (carried, block) = (beta * beta / pivot, last - block);
        }
        x
    }
}

/// For each lane, the first of the numbers t for which tI − σT is definite.
#[inline(always)]
fn bisect<S: Simd>(
    simd: S,
    tridiagonal: &Tridiagonal<S>,
    side: f64,
    count: usize,
    number: &dyn Fn(usize) -> f64,
) -> [usize; LANES] {
    let (mut low, mut high) = ([0usize; LANES], [count; LANES]);
    while low != high {
        let middle: [usize; LANES] = std::array::from_fn(|lane| low[lane].midpoint(high[lane]));
        let t = Lanes(middle.map(|place| number(place.min(count - 1)))).get(simd);
        let (mut carried, mut definite) = (simd.constant(0.0), t.simd_eq(t));
        for &(alpha, beta) in tridiagonal {
            let pivot = t - alpha * side - carried;
            definite &= pivot.simd_gt(0.0);
            carried = beta * beta / pivot;
        }
        for lane in 0..LANES {
            if definite.to_bitmask() >> lane & 1 == 1 {
                high[lane] = middle[lane];
            } else {
                low[lane] = high[lane].min(middle[lane] + 1);
            }
        }
    }
    low
}

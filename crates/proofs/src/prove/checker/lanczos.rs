//! Places the value of a signing among rising bounds by Lanczos's iteration, in linear memory.
//!
//! That a bound fails is certain: a second pass builds a vector, which `rayleigh` checks. That it
//! holds is wrong with a chance of at most δ, for this reason.
//!
//! The start x has independent entries, uniform on [−1, 1], and v_1 = x/‖x‖. Whether or not they stay
//! orthogonal, the computed vectors satisfy AV = VT + β·v_(k+1)·e_kᵀ + F, where column j of F is no
//! longer than (Δ + 16)·2u·(R + β_j + |α_j|), for the most entries Δ and the largest sum R of a row.
//! Let w be a unit eigenvector with λ ≥ t, and let tI − T be definite. Then g = (tI − T)⁻¹·e_1 is
//! positive and only shrinks as t grows, so multiplying by w gives
//! |⟨x, w⟩| ≤ ‖x‖·(β·g_k·‖v_(k+1)‖ + Σ g_j·‖f_j‖) = η. The density of ⟨x, w⟩ is at most 1/√2 (Ball,
//! 1986), so η ≤ δ/√2 has a chance of at most δ. One extreme w serves for all bounds and both sides.
//!
//! Lanes never mix and nothing is fused or reordered, so every CPU reaches the same places.

use std::f64::consts::SQRT_2;

use fearless_simd::{Level, prelude::*};
use rand_chacha::ChaCha8Rng;

use super::rayleigh::{Rayleigh, Vectors};
use crate::algebra::lanes::{LANES, Lanes};
use crate::graph::Matrix;
use crate::integer::ones;
use crate::prove::group::Group;
use crate::prove::krylov::Krylov;
use crate::prove::rounded::{Rounded, TINY};
use crate::prove::sides::Sides;
use crate::prove::threshold::Threshold;
use crate::simd::dispatch;

/// A signing is given up after this many steps for each cube root of the order: about twelve times
/// what the Ramanujan bound takes on a random graph.
const PATIENCE: f64 = 200.0;

/// A smaller β ends the Krylov space.
const EXHAUSTED: f64 = 1e-12;

/// Covers ‖v_j‖ and ‖x‖, which are off by under 2^-20, and the five roundings a step of the positive
/// sums and products in η.
const SAFETY: f64 = 1.01;

pub struct Lanczos {
    krylov: Krylov,
    rayleigh: Rayleigh,
    sides: &'static [f64],
    /// For each bound, a double at or below it, and one so far above it that a vector passes its check.
    ends: Vec<[f64; 2]>,
    reach: f64,
    /// The relative error of a step.
    roundings: f64,
    /// The η at which a bound is taken to hold.
    tolerance: f64,
    steps: usize,
}

/// The α of a step, and the next β.
type Step = (f64, f64);

/// One signing under way.
#[derive(Default)]
struct Lane {
    steps: Vec<Step>,
    /// The lowest bound that no eigenvalue of T exceeds.
    bound: usize,
    sides: [Pivots; 2],
    /// A side on which an eigenvalue of T exceeds the bound before that.
    exceeding: f64,
}

/// The factorisation LDLᵀ of tI − σT so far, at both ends of one bound. With y = L⁻¹·e_1 and
/// z = L⁻¹·(‖f_j‖), the sum in η is Σ y_j·z_j/d_j, and its first term is the next y.
#[derive(Clone, Copy, Default)]
struct Pivots {
    beta: f64,
    /// β/d at each end.
    ratios: [f64; 2],
    /// The next y, unless this is the first step.
    y: Option<f64>,
    z: f64,
    sum: f64,
    holds: bool,
    is_exceeded: bool,
}

impl Lanczos {
    /// `error` is δ.
    pub fn new(matrix: &Matrix, sides: Sides, thresholds: &[Threshold], error: f64) -> Self {
        let rounded = Rounded::new(matrix, sides);
        let (krylov, rayleigh) = (Krylov::new(&rounded), Rayleigh::new(&rounded, thresholds));
        let (n, reach) = (matrix.order() as f64, rounded.reach());
        let ends = thresholds.iter().map(|own| {
            let [low, high] = rounded.doubles(&own.t);
            [low, high + 4.0 * rayleigh.slack() * (reach + high.abs())]
        });
        // The start lies on a grid, within 2^-53·√n of a uniform point. On a bipartite matrix it has
        // one side, which holds half the square of each eigenvector with λ ≥ t > 0.
        let tolerance = error / SQRT_2 - f64::EPSILON * n.sqrt();
        let share = [1.0, SQRT_2][krylov.last_block()];
        Self {
            sides: rounded.sides.signs(),
            ends: ends.collect(),
            reach,
            roundings: (matrix.max_degree() + 16) as f64 * f64::EPSILON,
            tolerance: tolerance / (share * SAFETY),
            steps: (PATIENCE * libm::cbrt(n)) as usize,
            krylov,
            rayleigh,
        }
    }

    /// For each wanted signing in turn, how many of the bounds it misses, or `None` if its value is
    /// too near one. `start` gives each signing a stream that is independent of all else.
    pub fn places(
        &self,
        level: Level,
        (words, wanted): (&[u64], u64),
        start: &dyn Fn(usize) -> ChaCha8Rng,
    ) -> Vec<Option<usize>> {
        if self.ends.is_empty() {
            return vec![Some(0); wanted.count_ones() as usize];
        }
        let mut places = Vec::new();
        for (group, used) in Group::all(words, wanted) {
            let streams = &Vec::from_iter(ones(group.signings(used)).map(start));
            let lanes = dispatch!(level, simd => self.iterate(simd, group, streams));
            let coefficients = &Vec::from_iter(lanes.iter().map(|lane| self.coefficients(lane)));
            let mut missed = <[_; LANES]>::default();
            if lanes.iter().any(|lane| lane.bound > 0) {
                let cells =
                    &dispatch!(level, simd => self.combine(simd, group, streams, coefficients));
                let places = &self.krylov.rows;
                missed = self
                    .rayleigh
                    .missed(level, group, Vectors { cells, places });
            }
            let place = |(lane, missed): (&Lane, super::rayleigh::Missed)| {
                (self.is_placed(lane) && missed.count() == lane.bound).then_some(lane.bound)
            };
            places.extend(lanes.iter().zip(missed).map(place));
        }
        places
    }

    #[inline(always)]
    fn iterate<S: Simd>(&self, simd: S, group: Group, streams: &[ChaCha8Rng]) -> Vec<Lane> {
        let mut iteration = self.krylov.start_at_random(simd, group, streams);
        let lengths: [f64; LANES] = iteration.vectors[0].norm.into();
        let mut lanes = Vec::from_iter(streams.iter().map(|_| Lane::default()));
        let mut open = (1u64 << lanes.len()) - 1;
        for _ in 0..self.steps {
            let (alpha, beta) = (iteration.step(), iteration.vectors[0].norm);
            for at in ones(open) {
                self.advance(&mut lanes[at], (alpha[at], beta[at]), lengths[at]);
                if self.is_placed(&lanes[at]) || beta[at] < EXHAUSTED {
                    open &= !(1 << at);
                }
            }
            if open == 0 {
                break;
            }
        }
        lanes
    }

    fn is_placed(&self, lane: &Lane) -> bool {
        lane.bound == self.ends.len()
            || lane.sides[..self.sides.len()].iter().all(|side| side.holds)
    }

    /// Takes in a step from a start of this `length`. Past a bound, it goes through all steps again.
    #[inline(never)]
    fn advance(&self, lane: &mut Lane, step: Step, length: f64) {
        let mut from = lane.steps.len();
        lane.steps.push(step);
        while let Some(&ends) = self.ends.get(lane.bound) {
            for (pivots, side) in lane.sides.iter_mut().zip(self.sides) {
                for &(alpha, beta) in &lane.steps[from..] {
                    self.eliminate(pivots, ends, (side * alpha, beta), length);
                }
            }
            let Some(side) = lane.sides.iter().position(|side| side.is_exceeded) else {
                return;
            };
            (lane.exceeding, lane.sides) = (self.sides[side], Default::default());
            (lane.bound, from) = (lane.bound + 1, 0);
        }
    }

    fn eliminate(&self, own: &mut Pivots, [low, high]: [f64; 2], (alpha, beta): Step, length: f64) {
        if own.holds || own.is_exceeded {
            return;
        }
        // Lowered by more than its roundings, each pivot stays below the true one, which only raises η.
        let lowered = low - 8.0 * f64::EPSILON * (low.abs() + alpha.abs()) - TINY;
        let pivot = lowered - alpha - own.beta * own.ratios[0];
        let raised = high - alpha - own.beta * own.ratios[1];
        let y = if pivot > 0.0 {
            own.y.unwrap_or(1.0)
        } else {
            f64::NAN
        };
        let error = self.roundings * (self.reach + own.beta + alpha.abs()) + TINY;
        own.z = error + own.ratios[0] * own.z;
        own.sum += y * own.z / pivot;
        (own.beta, own.ratios) = (beta, [beta / pivot, beta / raised]);
        own.y = Some(y * own.ratios[0]);
        // A NaN or an overflow compares as false.
        own.holds = length * (y * own.ratios[0] + own.sum) <= self.tolerance;
        own.is_exceeded = raised <= 0.0;
    }

    /// What combines the Lanczos vectors to an x with xᵀ(tI − σT)x ≤ 0, for the last bound exceeded.
    fn coefficients(&self, lane: &Lane) -> Vec<f64> {
        let Some(&[_, t]) = self.ends.get(lane.bound.wrapping_sub(1)) else {
            return Vec::new();
        };
        let (mut coefficients, mut carried) = (vec![1.0], 0.0);
        for (at, &(alpha, beta)) in lane.steps.iter().enumerate() {
            let pivot = t - lane.exceeding * alpha - carried;
            if pivot <= 0.0 {
                break;
            }
            coefficients.push(lane.exceeding * coefficients[at] * pivot / beta);
            carried = beta * (beta / pivot);
        }
        coefficients
    }

    /// Runs the same steps again, and adds up their vectors.
    #[inline(always)]
    fn combine<S: Simd>(
        &self,
        simd: S,
        group: Group,
        streams: &[ChaCha8Rng],
        coefficients: &[Vec<f64>],
    ) -> Vec<Lanes> {
        let mut iteration = self.krylov.start_at_random(simd, group, streams);
        let mut x = vec![Lanes::default(); self.krylov.rows.len()];
        for step in 0..coefficients.iter().map(Vec::len).max().unwrap_or(0) {
            if step > 0 {
                iteration.step();
            }
            let own = |lane: usize| coefficients.get(lane)?.get(step).copied();
            let factor = Lanes(std::array::from_fn(|lane| own(lane).unwrap_or(0.0))).get(simd);
            let current = &iteration.vectors[0];
            let factor = factor / current.norm;
            for (cell, &entry) in x[iteration.first_row()..].iter_mut().zip(&current.cells) {
                cell.set(cell.get(simd) + entry * factor);
            }
        }
        x
    }
}

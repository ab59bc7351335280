//! Eigenvalue bounds by Lanczos iteration, without proof: memory O(n + m), and O(m) for each of
//! some n^(1/3)·log n steps.
//!
//! Step k yields the orthonormal polynomial p_k of the start vector's spectral measure. If p_k(t)
//! changes sign, a Ritz value exceeds t, so an eigenvalue does. If none has, an eigenvalue above
//! t has weight at most 1/Σp_k(t)² in the start vector, against the usual 1/n: iteration stops once
//! that is too small to be believed. Lanes never mix and nothing is fused or reordered, so every
//! CPU reaches the same verdicts.

use fearless_simd::{Level, prelude::*};

use crate::algebra::lanes::LANES;
use crate::graph::{Diagonal, Matrix};
use crate::integer::ones;
use crate::prove::{Group, Krylov, Rounded, Threshold};
use crate::simd::dispatch;

/// The chance that an eigenvalue above the bound goes unnoticed is at most about this.
const MISS: f64 = 1e-4;

/// The bound is raised by this share of the matrix's scale, so that ties hold; a strict one is lowered.
const TIE: f64 = 1e-11;

/// A signing that has not failed after this many steps counts as holding.
const MAX_STEPS: usize = 20_000;

pub struct Lanczos {
    settled: Option<bool>,
    level: Level,
    t: f64,
    sides: &'static [f64],
    krylov: Krylov,
}

impl Lanczos {
    pub fn new(matrix: &Matrix, threshold: &Threshold, diagonal: Diagonal, level: Level) -> Self {
        let rounded = Rounded::new(matrix, threshold.sides);
        let [_, t] = rounded.doubles(&threshold.t);
        Self {
            settled: threshold.settled(matrix, diagonal),
            level,
            t: t + TIE * (1.0 + t.abs()) * if threshold.strict { -1.0 } else { 1.0 },
            sides: rounded.sides.signs(),
            krylov: Krylov::new(&rounded),
        }
    }

    /// Those of the `wanted` signings that seem to hold.
    pub fn holding(&self, words: &[u64], wanted: u64) -> u64 {
        match self.settled {
            Some(holds) => wanted * u64::from(holds),
            None => Group::each(
                words,
                wanted,
                |group, lanes| dispatch!(self.level, simd => self.iterate(simd, group, lanes)),
            ),
        }
    }

    #[inline(always)]
    fn iterate<S: Simd>(&self, simd: S, group: Group, mut open: u64) -> u64 {
        let mut iteration = self.krylov.start(simd, group);
        let mut polynomials = [[Polynomial::ONE; 2]; LANES];
        let (enough, mut holding) = (self.krylov.dimension() as f64 / (MISS * MISS), 0);
        for _ in 0..MAX_STEPS {
            let alpha = iteration.step();
            let (beta, next_beta) = (iteration.vectors[1].norm, iteration.vectors[0].norm);
            for lane in ones(open) {
                let polynomials = &mut polynomials[lane][..self.sides.len()];
                for (polynomial, &side) in polynomials.iter_mut().zip(self.sides) {
                    polynomial.advance(
                        self.t - side * alpha[lane],
                        beta[lane],
                        next_beta[lane],
                        enough,
                    );
                }
                if polynomials.iter().any(|polynomial| polynomial.value <= 0.0) {
                    open &= !(1 << lane);
                } else if polynomials
                    .iter()
                    .all(|polynomial| polynomial.squares >= enough)
                {
                    open &= !(1 << lane);
                    holding |= 1 << lane;
                }
            }
            if open == 0 {
                break;
            }
        }
        holding | open
    }
}

/// p_k(t), p_(k−1)(t) and Σp_k(t)², on one side of the spectrum.
#[derive(Clone, Copy)]
struct Polynomial {
    value: f64,
    before: f64,
    squares: f64,
}

impl Polynomial {
    const ONE: Self = Self {
        value: 1.0,
        before: 0.0,
        squares: 1.0,
    };

    /// One step of the recurrence, unless this side is done.
    fn advance(&mut self, gap: f64, beta: f64, next_beta: f64, enough: f64) {
        if self.squares < enough {
            let value = (gap * self.value - beta * self.before) / next_beta;
            *self = Self {
                value,
                before: self.value,
                squares: self.squares + value * value,
            };
        }
    }
}

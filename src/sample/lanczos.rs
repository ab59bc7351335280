//! Eigenvalue bounds by Lanczos iteration, without proof: memory O(n + m), and O(m) for each of
//! some n^(1/3)·log n steps.
//!
//! Step k yields the orthonormal polynomial p_k of the start vector's spectral measure. If p_k(t)
//! changes sign, a Ritz value exceeds t, so an eigenvalue does. If none has, an eigenvalue above
//! t has weight at most 1/Σp_k(t)² in the start vector, against the usual 1/n: iteration stops once
//! that is too small to be believed. Lanes never mix and nothing is fused or reordered, so every
//! CPU reaches the same verdicts.

use fearless_simd::{Level, prelude::*};
use rand::Rng;

use crate::algebra::lanczos::recurrence::{Rows, Vector};
use crate::algebra::lanes::{LANES, Precision};
use crate::graph::{Diagonal, Forest, Matrix};
use crate::integer::ones;
use crate::prove::{Group, Rounded, Threshold};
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
    /// The whole matrix; or for a bipartite one its two blocks, which the steps take in turn.
    blocks: Vec<Rows>,
    /// The entries of each block.
    entries: Vec<Vec<f64>>,
    start: Vec<f64>,
}

impl Lanczos {
    pub fn new(matrix: &Matrix, threshold: &Threshold, diagonal: Diagonal, level: Level) -> Self {
        let (forest, rounded) = (Forest::new(matrix), Rounded::new(matrix, threshold.sides));
        let [_, t] = rounded.doubles(&threshold.t);
        // The vector starts on the side of the roots, which has every isolated vertex.
        let block_of = |v: usize| usize::from(forest.bipartite && !forest.side[v]);
        let in_order = || forest.components.iter().flatten().copied();
        let (mut place, mut sizes) = (vec![0; matrix.order()], [0; 2]);
        for v in in_order() {
            place[v] = sizes[block_of(v)];
            sizes[block_of(v)] += 1;
        }
        let mut blocks =
            Vec::from_iter((0..=usize::from(forest.bipartite)).map(|_| Rows::default()));
        for v in in_order() {
            blocks[block_of(v)].push(&rounded.adjacency, v, |u| place[u]);
        }
        let entries = |rows: &Rows| {
            rows.edges
                .iter()
                .map(|&edge| rounded.weights[edge as usize])
                .collect()
        };
        let mut stream = crate::random::stream(0, &[b"lanczos"]);
        let uniform = |_| (stream.next_u64() >> 11) as f64 - (1u64 << 52) as f64 + 0.5;
        Self {
            settled: threshold.settled(matrix, diagonal),
            level,
            t: t + TIE * (1.0 + t.abs()) * if threshold.strict { -1.0 } else { 1.0 },
            sides: rounded.sides.signs(),
            entries: blocks.iter().map(entries).collect(),
            start: (0..sizes[blocks.len() - 1]).map(uniform).collect(),
            blocks,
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
        let signs = |block: &Rows| {
            block
                .edges
                .iter()
                .map(|&edge| group.negated(edge) as u8)
                .collect()
        };
        let signs: Vec<Vec<u8>> = self.blocks.iter().map(signs).collect();
        let mut vectors = Vector::start(simd.constant(1.0), &self.start, &self.blocks[0]);
        let mut polynomials = [[Polynomial::ONE; 2]; LANES];
        let (enough, mut holding) = (self.start.len() as f64 / (MISS * MISS), 0);
        for turn in (0..self.blocks.len()).cycle().take(MAX_STEPS) {
            let entries = signs[turn].iter().zip(&self.entries[turn]);
            let entries = entries.map(
                #[inline(always)]
                |(&negated, &entry)| simd.signs(negated.into()) * entry,
            );
            let alpha = self.blocks[turn].step(entries, self.blocks.len() == 1, &mut vectors);
            let (beta, next_beta) = (vectors[1].norm, vectors[0].norm);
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

//! The inverse W of a symmetric matrix modulo a prime, kept up to date as its rows change.
//!
//! Changing k rows and their columns is an update of rank 2k (Woodbury). Updates wait as
//! W = W₀ + U Vᵀ, and are added to W₀ by one matrix product, at 2n² operations a rank.

use rayon::prelude::*;

use super::field::{Field, MAX_PRODUCTS};
use super::lanes::{LANES, Lanes};
use super::product::Product;
use crate::simd::dispatch;

/// The rank that may wait. Its products, and one residue more, must sum exactly.
const DELAY: usize = MAX_PRODUCTS - 2;

/// The rows of W₀ that one thread updates at a time, and the cells of each that stay in the cache.
const PANEL: usize = 48;

pub struct Inverse {
    field: Field,
    order: usize,
    /// W₀ by rows, four entries to a cell.
    settled: Vec<Lanes>,
    /// U and V, a row of `DELAY` entries for each vertex, of which `waiting` are in use.
    left: Vec<f64>,
    right: Vec<f64>,
    waiting: usize,
}

/// A sparse vector x, with Vᵀx at hand so that an entry of Wx is cheap.
#[derive(Clone)]
pub struct Combination {
    terms: Vec<(usize, f64)>,
    folded: Vec<f64>,
}

impl Inverse {
    /// With W₀ zero, until [`Inverse::set`] fills it.
    pub fn new(field: Field, order: usize) -> Self {
        Self {
            field,
            order,
            settled: vec![Lanes::default(); order * order.div_ceil(LANES)],
            left: vec![0.0; order * DELAY],
            right: vec![0.0; order.next_multiple_of(LANES) * DELAY],
            waiting: 0,
        }
    }

    pub fn set(&mut self, u: usize, v: usize, entry: f64) {
        self.settled[u * self.order.div_ceil(LANES) + v / LANES].0[v % LANES] = entry;
    }

    fn settled(&self, u: usize, v: usize) -> f64 {
        self.settled[u * self.order.div_ceil(LANES) + v / LANES].0[v % LANES]
    }

    /// The vector with the given entries. It is valid until the matrix next changes.
    pub fn combination(&self, terms: &[(usize, f64)]) -> Combination {
        let mut x = Combination {
            terms: Vec::new(),
            folded: vec![0.0; self.waiting],
        };
        terms
            .iter()
            .for_each(|&(v, value)| self.add_term(&mut x, v, value));
        x
    }

    pub fn add_term(&self, x: &mut Combination, v: usize, value: f64) {
        x.terms.push((v, value));
        for (sum, entry) in x.folded.iter_mut().zip(&self.right[v * DELAY..]) {
            *sum = self.field.reduce(*sum + value * entry);
        }
    }

    /// Entry `v` of Wx.
    pub fn apply(&self, x: &Combination, v: usize) -> f64 {
        x.terms
            .chunks(DELAY)
            .fold(self.delayed(&x.folded, v), |sum, terms| {
                let terms = terms.iter().map(|&(u, value)| value * self.settled(v, u));
                self.field.reduce(sum + terms.sum::<f64>())
            })
    }

    pub fn entry(&self, u: usize, v: usize) -> f64 {
        let delayed = self.delayed(&self.right[u * DELAY..][..self.waiting], v);
        self.field.reduce(self.settled(u, v) + delayed)
    }

    /// Entry `v` of U times `folded`.
    fn delayed(&self, folded: &[f64], v: usize) -> f64 {
        // The sum is exact in any order, so it may run in lanes.
        let mut lanes = [0.0; 2];
        for (x, y) in folded
            .as_chunks::<2>()
            .0
            .iter()
            .zip(self.left[v * DELAY..].as_chunks::<2>().0)
        {
            lanes = [lanes[0] + x[0] * y[0], lanes[1] + x[1] * y[1]];
        }
        self.field.reduce(lanes[0] + lanes[1])
    }

    /// All of Wx, reading W₀ by rows.
    fn column(&self, x: &Combination) -> Vec<f64> {
        let mut column: Vec<f64> = (0..self.order)
            .map(|v| self.delayed(&x.folded, v))
            .collect();
        for &(u, value) in &x.terms {
            for (v, sum) in column.iter_mut().enumerate() {
                *sum = self.field.reduce(*sum + value * self.settled(u, v));
            }
        }
        column
    }

    /// For each `(i, x)`, adds x to row i and to column i of the matrix. If the result would be
    /// singular, changes nothing and returns false.
    pub fn change(&mut self, changes: &[(usize, Combination)]) -> bool {
        let field = self.field;
        let pair = |(i, x): &(usize, Combination)| [self.combination(&[(*i, 1.0)]), x.clone()];
        let vectors: Vec<Combination> = changes.iter().flat_map(pair).collect();
        // The change is Z J Zᵀ, where J swaps the two vectors of each pair. With K = J + ZᵀWZ,
        // the new inverse is W − WZ K⁻¹ (WZ)ᵀ.
        let entry = |a: usize, b: usize| {
            vectors[a]
                .terms
                .iter()
                .fold(f64::from(a ^ 1 == b), |sum, &(v, value)| {
                    field.reduce(sum + value * self.apply(&vectors[b], v))
                })
        };
        let rank = vectors.len();
        let rows = (0..rank).map(|a| (0..rank).map(|b| entry(a, b)).collect());
        let Some(inverse) = field.inverse(rows.collect()) else {
            return false;
        };
        let columns: Vec<Vec<f64>> = vectors.iter().map(|x| self.column(x)).collect();
        if self.waiting + rank > DELAY {
            self.settle();
        }
        for v in 0..self.order {
            for (a, row) in inverse.iter().enumerate() {
                let sum: f64 = row
                    .iter()
                    .zip(&columns)
                    .map(|(k, column)| k * column[v])
                    .sum();
                self.left[v * DELAY + self.waiting + a] = field.reduce(-sum);
                self.right[v * DELAY + self.waiting + a] = columns[a][v];
            }
        }
        self.waiting += rank;
        true
    }

    /// Each entry of U fills all lanes, and meets four rows of V side by side.
    fn settle(&mut self) {
        crate::stop::check();
        let (width, rank) = (self.order.div_ceil(LANES), self.waiting);
        let side_by_side =
            |rows: &[f64], k: usize| Lanes(std::array::from_fn(|lane| rows[lane * DELAY + k]));
        let right = self.right.chunks(LANES * DELAY);
        let right: Vec<Lanes> = right
            .flat_map(|rows| (0..rank).map(|k| side_by_side(rows, k)))
            .collect();
        let prime = Lanes([self.field.prime() as f64; LANES]);
        let panels = self.settled.par_chunks_mut(width * PANEL);
        panels.zip(self.left.par_chunks(DELAY * PANEL)).for_each(|(panel, left)| {
            let left = left.chunks(DELAY).flat_map(|row| &row[..rank]);
            let left: Vec<Lanes> = left.map(|&entry| Lanes([entry; LANES])).collect();
            dispatch!(crate::simd::level(), simd => {
                let field = Field::new(prime.get(simd));
                for (block, right) in right.chunks(rank * PANEL).enumerate() {
                    let product = Product { left: &left, right, depth: rank, lower: false };
                    let places = (|i| i * width, |j| block * PANEL + j);
                    product.apply(simd, panel, places, #[inline(always)] |cell, sum| field.reduce(cell + sum));
                }
            });
        });
        self.waiting = 0;
    }
}

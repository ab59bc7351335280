//! All values of a sparse multilinear polynomial on {±1}^k: a Walsh–Hadamard transform, depth first.
//!
//! A pass substitutes the eight choices for the three outermost variables that are left, and touches
//! only the monomials that occur. The cost is a few vector additions for each vector of values.

use std::ops::{Add, Sub};

use fearless_simd::SimdIntElement;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::kernels::words::{Lanes, Word};

/// The variables that one pass substitutes.
pub const RADIX_BITS: usize = 3;

/// For each monomial in the variables that stay, the eight coefficients that it gathers.
/// An absent one points at the zero that ends every polynomial.
pub type Pass = Vec<[u32; 8]>;

pub type Children<N> = Vec<Vec<N>>;

pub struct Fold {
    /// Outermost first. The last has one row, whose eight results are values.
    pub passes: Vec<Pass>,
}

impl Fold {
    /// For a polynomial with the given sorted monomials, in which bit 0 is the outermost variable.
    pub fn new(monomials: &[u32], variables: usize) -> Self {
        let mut monomials = monomials.to_vec();
        let pass = |_| {
            let (zero, mut next) = (monomials.len() as u32, 0..);
            let row = |group: &[u32]| {
                let mut row = [zero; 8];
                group
                    .iter()
                    .zip(&mut next)
                    .for_each(|(monomial, at)| row[*monomial as usize % 8] = at);
                (row, group[0] >> RADIX_BITS)
            };
            let (rows, rest) = monomials
                .chunk_by(|a, b| a >> RADIX_BITS == b >> RADIX_BITS)
                .map(row)
                .unzip();
            monomials = rest;
            rows
        };
        Self {
            passes: (0..variables / RADIX_BITS).map(pass).collect(),
        }
    }

    /// The radix-8 butterflies in one whole transform.
    pub fn butterflies(&self) -> usize {
        self.passes
            .iter()
            .enumerate()
            .map(|(depth, pass)| pass.len() << (RADIX_BITS * depth))
            .sum()
    }

    /// Room for the eight children of each of the last `passes` passes.
    pub fn children<T: SimdIntElement, const N: usize>(
        &self,
        passes: usize,
    ) -> Children<Lanes<T, N>> {
        let last = &self.passes[self.passes.len().saturating_sub(passes)..];
        last.iter()
            .map(|pass| vec![Lanes::zero(); 8 * (pass.len() + 1)])
            .collect()
    }

    /// Calls `visit` with each choice of the variables and its values, modulo the word size.
    pub fn for_each_value<S: Simd, T: Word>(
        &self,
        simd: S,
        polynomial: &[Lanes<T>],
        children: &mut Children<Lanes<T>>,
        visit: &mut dyn FnMut(u32, &Lanes<T>),
    ) {
        values(simd, &self.passes, polynomial, children, (0, 0), visit);
    }
}

/// Result `c` is the sum of the inputs `i`, each negated if `i & c` has an odd number of bits.
#[inline(always)]
pub fn butterfly<V: Copy + Add<Output = V> + Sub<Output = V>>(x: [V; 8]) -> [V; 8] {
    let [a, b, c, d] = butterfly4([x[0], x[1], x[2], x[3]]);
    let [e, f, g, h] = butterfly4([x[4], x[5], x[6], x[7]]);
    [a + e, b + f, c + g, d + h, a - e, b - f, c - g, d - h]
}

#[inline(always)]
pub fn butterfly4<V: Copy + Add<Output = V> + Sub<Output = V>>([a, b, c, d]: [V; 4]) -> [V; 4] {
    let [a, b, c, d] = [a + b, a - b, c + d, c - d];
    [a + c, b + d, a - c, b - d]
}

#[inline(always)]
pub fn gather<S: Simd, T: SimdIntElement, const N: usize>(
    simd: S,
    polynomial: &[Lanes<T, N>],
    row: &[u32; 8],
    part: usize,
) -> [T::Native<S>; 8] {
    let mut vectors = [T::Native::<S>::splat(simd, T::default()); 8];
    for i in 0..8 {
        vectors[i] = polynomial[row[i] as usize].get(simd, part);
    }
    vectors
}

/// Writes the eight children of `polynomial` into `buffer`, each before its final zero.
#[inline(always)]
pub fn substitute<S: Simd, T: SimdIntElement, const N: usize>(
    simd: S,
    pass: &Pass,
    polynomial: &[Lanes<T, N>],
    buffer: &mut [Lanes<T, N>],
) {
    let stride = pass.len() + 1;
    let buffer = &mut buffer[..8 * stride];
    for (at, &row) in pass.iter().enumerate() {
        let nodes = &mut buffer[at..=at + 7 * stride];
        for part in Lanes::<T, N>::parts(simd) {
            let results = butterfly(gather(simd, polynomial, &row, part));
            for child in 0..8 {
                nodes[child * stride].set(simd, part, results[child]);
            }
        }
    }
}

#[simd]
pub fn wide_pass<S: Simd, T: Word>(
    simd: S,
    pass: &Pass,
    polynomial: &[Lanes<T>],
    buffer: &mut [Lanes<T>],
) {
    substitute(simd, pass, polynomial, buffer);
}

fn values<S: Simd, T: Word>(
    simd: S,
    passes: &[Pass],
    polynomial: &[Lanes<T>],
    buffers: &mut [Vec<Lanes<T>>],
    (signs, chosen): (u32, usize),
    visit: &mut dyn FnMut(u32, &Lanes<T>),
) {
    let ([pass, passes @ ..], [buffer, buffers @ ..]) = (passes, buffers) else {
        return visit(signs, &polynomial[0]);
    };
    wide_pass(simd, pass, polynomial, buffer);
    for (child, choice) in buffer.chunks_exact(pass.len() + 1).zip(0..) {
        values(
            simd,
            passes,
            child,
            buffers,
            (signs | choice << chosen, chosen + RADIX_BITS),
            visit,
        );
    }
}

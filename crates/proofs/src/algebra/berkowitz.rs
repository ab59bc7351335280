//! The characteristic polynomials of eight matrices with the same edges, in wrapping words.
//!
//! Berkowitz's recurrence adds one vertex at a time. With its loop a and its row r to the earlier
//! matrix B, the polynomial is multiplied by x − a − Σ rᵀBʲr / xʲ⁺¹, and the negative powers are
//! dropped. Nothing divides, so the result is right modulo the word. No coefficient exceeds the
//! largest |det(zI − A)| on the unit circle, which Hadamard's inequality bounds.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{Level, i32x8, i64x8, prelude::*};

use crate::graph::Matrix;
use crate::simd::dispatch;

pub const WIDTH: usize = 8;

/// One integer for each matrix.
pub type Words = [i64; WIDTH];

/// Changes the numerators of the edges to those of the batch with this number.
pub type Load<'a> = &'a mut dyn FnMut(usize, &mut [Words]);

/// Takes the number of a batch, and its coefficients from the highest degree down.
pub type See<'a> = &'a mut dyn FnMut(usize, &[Words]);

pub struct Berkowitz {
    numerators: Vec<Words>,
    /// The later end, the earlier end and the number of each edge, in increasing order.
    edges: Vec<[u32; 3]>,
    order: usize,
    /// Whether the coefficients fit in 32 bits.
    pub is_short: bool,
}

impl Berkowitz {
    /// For the numerators of `matrix` under any signs. `None` if a coefficient may not fit in a word.
    pub fn new(matrix: &Matrix) -> Option<Self> {
        // No connected matrix with more rows has so small a bound.
        if matrix.order() > 128 {
            return None;
        }
        let (mut squares, mut numerators, mut edges) = (vec![1.0; matrix.order()], vec![], vec![]);
        for (edge, (u, v)) in matrix.edges().enumerate() {
            let numerator = matrix.small_numerator(edge)?;
            let size = (numerator as f64).abs();
            squares[u] += size * size;
            squares[v] += if u == v { 2.0 * size } else { size * size };
            numerators.push([numerator; WIDTH]);
            edges.push([v as u32, u as u32, edge as u32]);
        }
        let bound = squares.iter().product::<f64>().sqrt() * (1.0 + 1e-9);
        edges.sort_unstable();
        (bound < i64::MAX as f64).then(|| Self {
            numerators,
            edges,
            order: matrix.order(),
            is_short: bound < i32::MAX.into(),
        })
    }

    /// The products for the last vertex. All vertices take about a third of the order times as many.
    pub fn last_products(&self) -> usize {
        self.order * (self.edges.len() + 2 * self.order)
    }

    /// Shows the polynomials of so many batches. Each takes over from the one before it all the
    /// vertices up to the first whose edges differ.
    pub fn each(&self, level: Level, batches: usize, load: Load, see: See) {
        dispatch!(level, simd => match self.is_short {
            false => self.run(
                (batches, load, see),
                #[inline(always)] |words| i64x8::simd_from(simd, words),
                #[inline(always)] |vector| vector.into(),
            ),
            true => self.run(
                (batches, load, see),
                #[inline(always)] |words| i32x8::simd_from(simd, words.map(|word| word as i32)),
                #[inline(always)] |vector| <[i32; WIDTH]>::from(vector).map(i64::from),
            ),
        })
    }

    #[inline(always)]
    fn run<V: Copy + Add<Output = V> + Sub<Output = V> + Mul<Output = V>>(
        &self,
        (batches, load, see): (usize, Load, See),
        vector: impl Fn(Words) -> V,
        words: impl Fn(V) -> Words,
    ) {
        let (n, zero) = (self.order, vector([0; WIDTH]));
        let mut numerators = self.numerators.clone();
        let (mut known, mut result) = (numerators.clone(), vec![[0; WIDTH]; n + 1]);
        // Row k has the polynomial of the first k vertices, and then zeros.
        let mut polynomials = vec![zero; (n + 1) * (n + 1)];
        polynomials[0] = vector([1; WIDTH]);
        let mut links: Vec<(usize, usize, V)> = Vec::with_capacity(self.edges.len());
        let mut room = vec![zero; 4 * n + 2];
        let (loops, room) = room.split_at_mut(n);
        let (series, room) = room.split_at_mut(n + 2);
        for batch in 0..batches {
            crate::stop::check();
            load(batch, &mut numerators);
            let (mut first, mut done) = (if batch == 0 { 0 } else { n }, 0);
            for &[v, u, edge] in &self.edges {
                let (v, u, edge) = (v as usize, u as usize, edge as usize);
                let changes = known[edge].iter().zip(numerators[edge]);
                if batch == 0 || changes.fold(0, |any, (old, new)| any | old ^ new) != 0 {
                    (known[edge], first) = (numerators[edge], first.min(v));
                    let entry = vector(known[edge]);
                    match links.get_mut(done) {
                        _ if u == v => loops[v] = entry,
                        Some((.., own)) => *own = entry,
                        None => links.push((v, u, entry)),
                    }
                }
                done += usize::from(u != v);
            }
            for k in first..n {
                let (earlier, own) = links.split_at(links.partition_point(|link| link.0 < k));
                let (mut x, mut y) = room[..2 * k].split_at_mut(k);
                x.fill(zero);
                for &(_, u, entry) in own.iter().take_while(|link| link.0 == k) {
                    x[u] = entry;
                }
                series[0] = loops[k];
                // With x = Bⁱr, the terms 2i and 2i + 1 are xᵀx and xᵀBx.
                for terms in series[1..].as_chunks_mut().0.iter_mut().take(k.div_ceil(2)) {
                    for ((y, &x), &own) in y.iter_mut().zip(&*x).zip(&*loops) {
                        *y = own * x;
                    }
                    for &(v, u, entry) in earlier {
                        y[v] = y[v] + entry * x[u];
                        y[u] = y[u] + entry * x[v];
                    }
                    let mut sums = [zero; 2];
                    for (&x, &y) in x.iter().zip(&*y) {
                        sums = [sums[0] + x * x, sums[1] + x * y];
                    }
                    (*terms, x, y) = (sums, y, x);
                }
                let (old, new) = polynomials[k * (n + 1)..].split_at_mut(n + 1);
                for i in 0..=k + 1 {
                    let mut sum = old[i];
                    for (&coefficient, &term) in old[..i].iter().rev().zip(&*series) {
                        sum = sum - coefficient * term;
                    }
                    new[i] = sum;
                }
            }
            for (own, &coefficient) in result.iter_mut().zip(&polynomials[n * (n + 1)..]) {
                *own = words(coefficient);
            }
            see(batch, &result);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::algebra::characteristic::characteristic;
    use crate::simd::test_levels;
    use crate::testing::{any_matrix, cases, weighted};

    #[test]
    fn each_batch_has_the_polynomials_that_traces_give() {
        let mut lengths = [0; 2];
        cases("berkowitz", 60, |rng| {
            let matrix = any_matrix(rng, 11, 24);
            let largest = rng.random_range(1..60);
            let matrix = weighted(rng, &matrix, largest, 1);
            let Some(berkowitz) = Berkowitz::new(&matrix) else {
                return;
            };
            lengths[usize::from(berkowitz.is_short)] += 1;
            // Few signs change from one batch to the next, so that most vertices are taken over.
            let mut signs = |_| matrix.edges().map(|_| rng.random_ratio(1, 100)).collect();
            let signings: Vec<Vec<bool>> = (0..5 * WIDTH).map(&mut signs).collect();
            let signed =
                |batch: usize, lane: usize| matrix.signed(&signings[batch * WIDTH + lane][..]);
            let load = &mut |batch, words: &mut [Words]| {
                for (edge, own) in words.iter_mut().enumerate() {
                    *own =
                        std::array::from_fn(|at| signed(batch, at).small_numerator(edge).unwrap());
                }
            };
            for level in test_levels() {
                berkowitz.each(level, 5, load, &mut |batch, found| {
                    for lane in 0..WIDTH {
                        let own: Vec<_> = found.iter().map(|c| c[lane].into()).collect();
                        assert_eq!(characteristic(&signed(batch, lane)).0, own, "{matrix:?}");
                    }
                });
            }
        });
        assert!(lengths.iter().all(|&count| count > 3), "{lengths:?}");
    }
}

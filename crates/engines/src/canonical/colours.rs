//! Colours that switching keeps, for dense matrices, in whose lifts all vertices look alike.
//!
//! They come from the signs alone: the sum over the columns of the product of two rows, or of four,
//! is kept up to its sign. They are hashes, and a collision only leaves more to the search.

use std::collections::BTreeSet;

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

use crate::classes::symmetry::partition::mix;

/// A matrix is dense if its edges are at least one in so many of the n² entries.
const DENSE: usize = 16;

/// Four rows at a time are taken only where two give at most so many magnitudes, as in a Hadamard
/// or a conference matrix, and where the most rows that meet any one are in this range.
const FEW_PRODUCTS: usize = 3;
const MET: std::ops::RangeInclusive<usize> = 16..=260;

#[derive(Default)]
pub struct Colours {
    vertices: Vec<u64>,
    /// A full table, or none.
    pairs: Vec<Vec<u64>>,
}

/// For each 64 columns, the entries that are not zero and those that are negative.
type Row = Vec<[u64; 2]>;

impl Colours {
    /// From the entries on and above the diagonal.
    pub fn new(n: usize, entries: &[(usize, usize, i64)]) -> Self {
        if n * n > DENSE * entries.len() {
            return Self::default();
        }
        let mut rows = vec![vec![[0; 2]; n.div_ceil(64)]; n];
        for &(u, v, entry) in entries {
            for (u, v) in [(u, v), (v, u)] {
                rows[u][v / 64][0] |= 1 << (v % 64);
                rows[u][v / 64][1] |= u64::from(entry < 0) << (v % 64);
            }
        }
        dispatch!(crate::simd::level(), simd => of_rows(simd, &rows))
    }

    pub fn of_vertex(&self, v: usize) -> u64 {
        self.vertices.get(v).copied().unwrap_or(0)
    }

    /// For `u < v`.
    pub fn of_pair(&self, u: usize, v: usize) -> u64 {
        self.pairs.get(u).map_or(0, |row| row[v])
    }

    /// Those that have a colour.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let n = self.pairs.len();
        let all = (0..n).flat_map(move |u| (u + 1..n).map(move |v| (u, v)));
        all.filter(|&(u, v)| self.pairs[u][v] != 0)
    }
}

/// The number of columns that two rows share, and their inner product.
#[inline(always)]
fn inner(a: &Row, b: &Row) -> (u64, i64) {
    let (mut shared, mut negative) = (0, 0);
    for (a, b) in a.iter().zip(b) {
        shared += (a[0] & b[0]).count_ones();
        negative += (a[0] & b[0] & (a[1] ^ b[1])).count_ones();
    }
    (shared.into(), i64::from(shared) - 2 * i64::from(negative))
}

#[inline(always)]
fn multiply(a: &Row, b: &Row, product: &mut Row) {
    for ((product, a), b) in product.iter_mut().zip(a).zip(b) {
        *product = [a[0] & b[0], a[1] ^ b[1]];
    }
}

#[inline(always)]
fn add(sum: &mut u64, term: u64) {
    *sum = sum.wrapping_add(term);
}

#[simd]
fn of_rows<S: Simd>(_: S, rows: &[Row]) -> Colours {
    let n = rows.len();
    let (mut vertices, mut met, mut magnitudes) = (vec![0; n], vec![0; n], BTreeSet::new());
    for u in 0..n {
        crate::stop::check();
        for v in u + 1..n {
            let (shared, product) = inner(&rows[u], &rows[v]);
            let [has_edge, is_negative] = rows[u][v / 64].map(|word| word >> (v % 64) & 1);
            // Times the entry between the two rows, the product keeps its sign too.
            let kept = match has_edge {
                0 => product.abs(),
                _ => product * (1 - 2 * is_negative as i64),
            };
            for end in [u, v] {
                add(
                    &mut vertices[end],
                    mix(shared << 33 | has_edge << 32 | u64::from(kept as u32)),
                );
                met[end] += usize::from(shared > 0);
            }
            if magnitudes.len() <= FEW_PRODUCTS {
                magnitudes.insert(product.abs());
            }
        }
    }
    let most = met.into_iter().max().unwrap_or(0);
    let is_regular = magnitudes.len() <= FEW_PRODUCTS && MET.contains(&most);
    Colours {
        vertices,
        pairs: if is_regular {
            profiles(rows)
        } else {
            Vec::new()
        },
    }
}

/// For each two rows, a hash of their products with any two others: the 4-profile. Without it the
/// search must try all triples of rows of a Hadamard matrix.
#[inline(always)]
fn profiles(rows: &[Row]) -> Vec<Vec<u64>> {
    let n = rows.len();
    let mut pairs = vec![vec![0; n]; n];
    let (mut two, mut three) = (rows[0].clone(), rows[0].clone());
    for a in 0..n {
        crate::stop::check();
        let later = Vec::from_iter((a + 1..n).filter(|&v| inner(&rows[a], &rows[v]).0 > 0));
        for (i, &b) in later.iter().enumerate() {
            multiply(&rows[a], &rows[b], &mut two);
            let mut with_b = vec![0; later.len()];
            for (j, &c) in later.iter().enumerate().skip(i + 1) {
                multiply(&two, &rows[c], &mut three);
                let (mut sum, with_c) = (0, &mut pairs[c]);
                for (&d, with_b) in later[j + 1..].iter().zip(&mut with_b[j + 1..]) {
                    let (shared, product) = inner(&three, &rows[d]);
                    let term = mix(shared << 32 | product.unsigned_abs());
                    add(&mut sum, term);
                    add(with_b, term);
                    add(&mut with_c[d], term);
                }
                add(&mut with_b[j], sum);
                add(&mut pairs[a][b], sum);
            }
            for (&v, term) in later.iter().zip(with_b) {
                add(&mut pairs[a][v], term);
                add(&mut pairs[b][v], term);
            }
        }
    }
    pairs
}

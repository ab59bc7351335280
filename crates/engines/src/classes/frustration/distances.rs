//! The frustration indices of all classes of a graph.
//!
//! Negating an edge adds a fixed vector to the class, so the index is the distance from 0 by such steps.
//! A table of distances takes in an edge e by one pass: d(x) becomes min(d(x), d(x + e) + 1).
//!
//! The classes are cut into *cosets*, by the signs of some *outer* cycles that have few edges between
//! them. Each coset has a table of its own. It starts from all sets of those few edges that give the
//! outer cycles their signs, and the other edges have a pass each.

use fearless_simd::prelude::*;
use fearless_simd::{Level, u8x16};
use fearless_simd_macros::simd;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::routes::COSETS;
use crate::graph::{Forest, Matrix};
use crate::integer::ones;
use crate::simd::dispatch;

/// The most free signs. No count of more classes would end.
const MAX_RANK: usize = 60;

/// A table of 2 to the first power bytes stays in the cache, and none has more than 2 to the second.
const TABLE: (usize, usize) = (17, 27);

/// The steps for one set of outer edges.
const SEED: f64 = 4.0;

/// The steps for a class in one pass: within the cache, and beyond it.
const PASS: (f64, f64) = (0.04, 0.12);

/// More than any distance.
const FAR: u8 = 127;

/// A set of edges, and the sum of their vectors.
type Sum = (u128, u64);

pub struct Distances {
    /// One of the edges with each vector, and that vector. The outer cycles are the high bits.
    edges: Vec<(usize, u64)>,
    pub outer: usize,
    inner: usize,
    /// Sums of outer edges: a basis for the signs of the outer cycles, and one of the sums that keep them.
    basis: Vec<Sum>,
    kernel: Vec<Sum>,
}

impl Distances {
    /// For a graph whose edges all take signs. `None` if it has too many cycles.
    pub fn new(graph: &Matrix) -> Option<Self> {
        let forest = Forest::new(graph);
        let rank = Some(graph.size() - forest.size()).filter(|&rank| rank <= MAX_RANK)?;
        // Edges in series have the same vector, and a bridge has none.
        let (mut seen, mut edges, mut cycles) = (vec![0], Vec::new(), vec![0u128; rank]);
        for (edge, vector) in forest.cycles(graph).into_iter().enumerate() {
            if !seen.contains(&vector) {
                let bit = 1u128.checked_shl(edges.len() as u32)?;
                ones(vector).for_each(|cycle| cycles[cycle] |= bit);
                seen.push(vector);
                edges.push((edge, 0));
            }
        }
        let (mut inner, mut taken, mut rng) = (rank, 0, ChaCha8Rng::seed_from_u64(0));
        let is_forced = COSETS.is_chosen(false);
        while inner > if is_forced { rank / 2 } else { TABLE.0 } {
            shorten(&mut cycles[..inner], taken, &mut rng);
            let seeds = (taken | cycles[inner - 1]).count_ones() as usize - (rank + 1 - inner);
            if !COSETS.is_taken(inner > TABLE.1 || seeds + 3 <= inner) {
                break;
            }
            inner -= 1;
            taken |= cycles[inner];
        }
        for (bit, &cycle) in cycles.iter().enumerate() {
            ones(cycle).for_each(|at| edges[at].1 |= 1 << bit);
        }
        let (basis, kernel) = echelon(&edges, inner);
        let outer = rank - inner;
        (kernel.len() <= MAX_RANK).then_some(Self {
            edges,
            outer,
            inner,
            basis,
            kernel,
        })
    }

    /// The modelled steps for all cosets.
    pub fn steps(&self) -> f64 {
        let passes = self.edges.len() - self.basis.len() - self.kernel.len();
        let pass = if self.inner <= TABLE.0 + 3 {
            PASS.0
        } else {
            PASS.1
        };
        let class = 0.5 + pass * passes as f64;
        let power = |bits: usize| (1u64 << bits) as f64;
        power(self.outer) * (1e3 + SEED * power(self.kernel.len()) + class * power(self.inner))
    }

    /// Equal for two graphs only if each coset has the same classes in both.
    pub fn vectors(&self) -> impl Iterator<Item = u64> {
        self.edges.iter().map(|edge| edge.1)
    }

    /// Fills `table` with the index of each class of a coset.
    pub fn fill(&self, level: Level, coset: u64, table: &mut Vec<u8>) {
        let size = 1usize << self.inner;
        table.clear();
        table.resize(size.max(16), FAR);
        let (mut set, mut class) = reduced(&self.basis, (0, coset << self.inner));
        for step in 1..=1u64 << self.kernel.len() {
            let own = &mut table[class as usize];
            *own = (*own).min(set.count_ones() as u8);
            if let Some(sum) = self.kernel.get(step.trailing_zeros() as usize) {
                (set, class) = (set ^ sum.0, class ^ sum.1);
            }
        }
        for vector in self.vectors().filter(|vector| vector >> self.inner == 0) {
            crate::stop::check();
            dispatch!(level, simd => pass(simd, table.as_chunks_mut().0, vector as usize));
        }
        table.truncate(size);
    }

    /// Some edges whose negation gives the class at a place of a coset's table.
    pub fn signing(&self, coset: u64, place: usize) -> Vec<usize> {
        let class = coset << self.inner | place as u64;
        let (set, _) = reduced(&echelon(&self.edges, 0).0, (0, class));
        ones(set).map(|at| self.edges[at].0).collect()
    }
}

/// Adds to `counts` how often each index is in a table.
pub fn tally(table: &[u8], counts: &mut [u64; 128]) {
    let (least, most) =
        (table.iter()).fold((FAR, 0), |(low, high), &own| (own.min(low), own.max(high)));
    for stretch in table.chunks(1 << 14) {
        for index in least..=most {
            let count = |run: &[u8]| run.iter().map(|&own| u8::from(own == index)).sum::<u8>();
            let (runs, rest) = stretch.as_chunks::<128>();
            let runs = runs.iter().map(|run| u64::from(count(run)));
            counts[index as usize] += runs.sum::<u64>() + u64::from(count(rest));
        }
    }
}

#[simd]
fn pass<S: Simd>(simd: S, table: &mut [[u8; 16]], vector: usize) {
    let (within, across) = (
        u8x16::from_fn(simd, |lane| (lane ^ (vector % 16)) as u8),
        vector / 16,
    );
    // Each pair is met once, at the member without the highest bit of the vector.
    let half = across.checked_ilog2().map_or(table.len(), |bit| 1 << bit);
    for first in (0..table.len()).step_by(2 * half) {
        for at in first..first + half {
            let own = u8x16::from_slice(simd, &table[at]);
            let other = u8x16::from_slice(simd, &table[at ^ across]);
            own.min(other.swizzle_dyn(within) + 1)
                .store_slice(&mut table[at]);
            other
                .min(own.swizzle_dyn(within) + 1)
                .store_slice(&mut table[at ^ across]);
        }
    }
}

/// Changes the basis of `cycles`, by random pivots, so that the last has few edges that are not `taken`.
fn shorten(cycles: &mut [u128], taken: u128, rng: &mut ChaCha8Rng) {
    let (mut trial, mut fewest, last) = (cycles.to_vec(), u32::MAX, cycles.len() - 1);
    for _ in 0..8 * cycles.len() {
        let at = rng.random_range(0..=last);
        let (pivot, new) = (trial[at], trial[at] & !taken);
        if new.count_ones() < fewest {
            fewest = new.count_ones();
            cycles.copy_from_slice(&trial);
            cycles.swap(at, last);
        }
        let Some(edge) = ones(new).nth(rng.random_range(0..new.count_ones().max(1)) as usize)
        else {
            return;
        };
        (trial.iter_mut().filter(|own| **own >> edge & 1 == 1)).for_each(|own| *own ^= pivot);
        trial[at] = pivot;
    }
}

/// Of the edges with a bit from `inner` on: sums that are a basis for those bits, and sums without them.
fn echelon(edges: &[(usize, u64)], inner: usize) -> (Vec<Sum>, Vec<Sum>) {
    let (mut basis, mut kernel) = (Vec::new(), Vec::new());
    for (at, &(_, vector)) in edges
        .iter()
        .enumerate()
        .filter(|(_, edge)| edge.1 >> inner != 0)
    {
        match reduced(&basis, (1 << at, vector)) {
            sum if sum.1 >> inner == 0 => kernel.push(sum),
            sum => basis.push(sum),
        }
    }
    (basis, kernel)
}

/// Clears the leading bits of a basis.
fn reduced(basis: &[Sum], sum: Sum) -> Sum {
    basis.iter().fold(sum, |sum, own| match sum.1 ^ own.1 {
        less if less < sum.1 => (sum.0 ^ own.0, less),
        _ => sum,
    })
}

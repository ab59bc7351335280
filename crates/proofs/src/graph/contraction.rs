//! Removes pendant vertices and shortens long paths, in closed form and in linear time.
//!
//! Each step eliminates two adjacent vertices whose block is [[0, w], [w, c]]. That block has the
//! determinant −w² and one eigenvalue of each sign, whatever the signing. Uniform random signs on
//! the matrix give uniform random signs on what is left, so counts carry over as well.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed};

use super::adjacency::Adjacency;
use super::matrix::Matrix;
use crate::integer::common_multiple;

/// A path is shortened only while the entry that stands for it has at most this many bits.
const MAX_BITS: u64 = 256;

/// A new denominator lengthens every numerator of the core. They may gain about so many bits in all.
const MAX_GAIN: u64 = 1 << 21;

/// A smaller matrix with the same kernel dimension.
pub struct Contraction {
    pub core: Matrix,
    /// Unless `pairs` is 0: for each edge of the core, one of the matrix that negates it and no other.
    pub origins: Vec<usize>,
    /// The eliminated pairs of vertices. Each takes away a positive and a negative eigenvalue.
    pub pairs: usize,
    /// How many of the pairs have each magnitude |w|.
    weights: BTreeMap<BigRational, usize>,
}

impl Contraction {
    pub fn new(matrix: &Matrix) -> Self {
        Self::within(matrix, MAX_BITS.max(MAX_GAIN / (matrix.size() as u64 + 1)))
    }

    /// Shortens only those paths that need no larger denominator than the matrix has.
    pub fn keeping_denominator(matrix: &Matrix) -> Self {
        Self::within(matrix, 0)
    }

    /// The common denominator may gain at most `spare` bits.
    fn within(matrix: &Matrix, spare: u64) -> Self {
        let (n, adjacency) = (matrix.order(), Adjacency::new(matrix));
        let is_thin = |v: usize| adjacency.degree(v) <= 2;
        let may_go = |v: usize| {
            is_thin(v) && (adjacency.degree(v) == 1 || adjacency.neighbours(v).any(is_thin))
        };
        let mut waiting: Vec<usize> = (0..n).rev().filter(|&v| may_go(v)).collect();
        let mut contraction = Self {
            core: matrix.clone(),
            origins: Vec::new(),
            pairs: 0,
            weights: BTreeMap::new(),
        };
        if waiting.is_empty() {
            return contraction;
        }
        let mut entries: Vec<BigRational> =
            (0..matrix.size()).map(|edge| matrix.weight(edge)).collect();
        let mut rows: Vec<Option<Row>> =
            (0..n).map(|v| Some(adjacency.arcs(v).collect())).collect();
        let mut denominator: BigInt = matrix.denominator().clone();
        let mut origins = Vec::from_iter(0..matrix.size());
        while let Some(a) = waiting.pop() {
            let Some((b, bridge)) = partner(&rows, &entries, a) else {
                continue;
            };
            if let Some((_, _, entry)) = &bridge {
                let common = common_multiple(&denominator, entry.denom());
                if common.bits() > matrix.denominator().bits() + spare {
                    continue;
                }
                denominator = common;
            }
            let middle = row(&rows, a)[&b];
            *contraction
                .weights
                .entry(entries[middle].abs())
                .or_default() += 1;
            contraction.pairs += 1;
            for gone in [a, b] {
                for v in rows[gone].take().into_iter().flat_map(Row::into_keys) {
                    if let Some(row) = &mut rows[v] {
                        row.remove(&gone);
                        waiting.push(v);
                    }
                }
            }
            if let Some((u, v, entry)) = bridge {
                for (from, to) in [(u, v), (v, u)] {
                    rows[from].get_or_insert_default().insert(to, entries.len());
                }
                entries.push(entry);
                origins.push(origins[middle]);
            }
        }
        let kept: Vec<usize> = (0..n).filter(|&v| rows[v].is_some()).collect();
        let place = |v: usize| kept.partition_point(|&u| u < v);
        let core = kept.iter().flat_map(|&u| {
            row(&rows, u)
                .range(u..)
                .map(move |(&v, &entry)| (u, v, entry))
        });
        contraction.origins = core.clone().map(|(.., entry)| origins[entry]).collect();
        let core = core.map(|(u, v, entry)| (place(u), place(v), entries[entry].clone()));
        contraction.core = Matrix::from_entries(kept.len(), core).expect("each pair has one entry");
        contraction
    }

    /// The determinant of the matrix over that of the core, as pairs of a base and an exponent.
    pub fn factors(&self) -> impl Iterator<Item = (BigRational, usize)> + '_ {
        let factor = |(weight, &count): (&BigRational, &usize)| (-Pow::pow(weight, 2u32), count);
        let factors = self.weights.iter().map(factor);
        factors.filter(|(base, count)| count % 2 == 1 || !base.abs().is_one())
    }
}

/// For each neighbour, the place of the entry.
type Row = BTreeMap<usize, usize>;

/// The ends and the entry of the edge that replaces a path.
type Bridge = (usize, usize, BigRational);

fn row(rows: &[Option<Row>], v: usize) -> &Row {
    rows[v].as_ref().expect("no row names an eliminated vertex")
}

/// The neighbour that can be eliminated together with `a`.
fn partner(
    rows: &[Option<Row>],
    entries: &[BigRational],
    a: usize,
) -> Option<(usize, Option<Bridge>)> {
    let is_link = |v: usize, row: &Row| row.len() <= 2 && !row.contains_key(&v);
    let own = rows[a].as_ref().filter(|own| is_link(a, own))?;
    own.iter().find_map(|(&b, &middle)| {
        let Some((&u, &first)) = own.iter().find(|&(&u, _)| u != b) else {
            return Some((b, None));
        };
        let other = Some(row(rows, b)).filter(|other| is_link(b, other))?;
        let (&v, &last) = other.iter().find(|&(&v, _)| v != a)?;
        if u == v || row(rows, u).contains_key(&v) {
            return None;
        }
        let entry = -&entries[first] * &entries[last] / &entries[middle];
        (entry.numer().bits() + entry.denom().bits() <= MAX_BITS)
            .then_some((b, Some((u, v, entry))))
    })
}

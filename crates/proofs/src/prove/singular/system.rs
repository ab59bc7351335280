//! One peeled block modulo primes: builds its core in O(km) and eliminates in it.

use fearless_simd::{Level, f64x4, prelude::*};

use super::blocks::Square;
use super::peeling::Peeling;
use crate::algebra::echelon::lanes::{self as echelon, Dependent};
use crate::algebra::field::{Field, primes};
use crate::algebra::lanes::{LANES, Lanes, SIGNS, reserve};
use crate::algebra::modular::{balanced, entry, inverse, multiply};
use crate::graph::Matrix;
use crate::prove::group::Group;
use crate::simd::dispatch;

/// How many columns of the core one pass over the equations builds.
const STRIP: usize = 4;

/// A residue and this many more terms stay within what [`Field::reduce`] takes.
const MAX_TERMS: usize = 32;

/// Where all entries are ±1, values may grow to this before they are reduced.
const MAX_UNREDUCED: u64 = 1 << 45;

pub struct System {
    pub peeling: Peeling,
    /// The first usable prime, in every lane.
    pub first: Image,
    /// For each equation, whether its value must be reduced.
    reduced: Vec<bool>,
}

/// The equations modulo one prime in each lane.
pub struct Image {
    pub primes: [u64; LANES],
    /// For each term of each equation in turn, minus its entry over the pivot.
    pub ratios: Vec<Lanes>,
}

impl System {
    pub fn new(matrix: &Matrix, square: &Square) -> Self {
        let peeling = Peeling::new(square);
        let is_unit = square
            .iter()
            .flatten()
            .all(|&(_, edge)| is_unit(matrix, edge));
        let mut bounds = vec![1u64; peeling.free];
        let reduced = peeling.equations.iter().map(|equation| {
            let bound = equation.terms.iter().fold(0u64, |sum, &(slot, _)| {
                sum.saturating_add(bounds[slot as usize])
            });
            let reduced = !is_unit || equation.pivot.is_none() || bound > MAX_UNREDUCED;
            bounds.push(if reduced { 1 << 23 } else { bound });
            reduced
        });
        let reduced = reduced.collect();
        let prime = usable_primes(matrix, &peeling)
            .next()
            .expect("the pivots are within the determinant's bound");
        Self {
            first: Image::new(matrix, &peeling, [prime; LANES]),
            peeling,
            reduced,
        }
    }

    /// The cells that [`System::eliminate`] needs.
    pub fn cells(&self) -> usize {
        echelon::cells(self.peeling.free)
            .saturating_add(self.first.ratios.len() + STRIP * self.reduced.len())
    }

    /// Leaves the eliminated core at the start of `buffer`.
    pub fn eliminate(
        &self,
        level: Level,
        image: &Image,
        group: Group,
        lanes: u64,
        buffer: &mut Vec<Lanes>,
    ) -> Dependent {
        let k = self.peeling.free;
        let (core, rest) = reserve(buffer, self.cells()).split_at_mut(echelon::cells(k));
        let (ratios, values) = rest.split_at_mut(image.ratios.len());
        dispatch!(level, simd => {
            let field = Field::new(Lanes(image.primes.map(|p| p as f64)).get(simd));
            self.sign(simd, image, group, ratios);
            for first in (0..k).step_by(STRIP) {
                self.build_strip(field, first, ratios, values.as_chunks_mut().0, core);
            }
            echelon::eliminate(field, k, lanes, core)
        })
    }

    #[inline(always)]
    fn sign<S: Simd>(&self, simd: S, image: &Image, group: Group, signed: &mut [Lanes]) {
        let mut ratios = signed.iter_mut().zip(&image.ratios);
        for equation in &self.peeling.equations {
            let pivot = equation.pivot.map_or(0, |edge| group.negated(edge));
            for (&(_, edge), (signed, ratio)) in equation.terms.iter().zip(&mut ratios) {
                signed.set(ratio.get(simd) * SIGNS[pivot ^ group.negated(edge)].get(simd));
            }
        }
    }

    /// Sets each free unknown from `first` on to 1 in turn, and solves for the others.
    #[inline(always)]
    fn build_strip<S: Simd>(
        &self,
        field: Field<f64x4<S>>,
        first: usize,
        mut ratios: &[Lanes],
        values: &mut [[Lanes; STRIP]],
        core: &mut [Lanes],
    ) {
        let (k, n) = (self.peeling.free, values.len());
        let width = STRIP.min(k - first);
        values[..k].fill([Lanes::default(); STRIP]);
        (0..width).for_each(|j| values[first + j][j] = Lanes([1.0; LANES]));
        for (slot, (equation, &reduced)) in
            (k..).zip(self.peeling.equations.iter().zip(&self.reduced))
        {
            let mut sums = [field.constant(0.0); STRIP];
            for terms in equation.terms.chunks(MAX_TERMS) {
                for (&(slot, _), ratio) in terms.iter().zip(ratios) {
                    for (sum, value) in sums.iter_mut().zip(&values[slot as usize]) {
                        *sum = ratio.get(sum.simd).mul_add(value.get(sum.simd), *sum);
                    }
                }
                ratios = &ratios[terms.len()..];
                if reduced {
                    for sum in &mut sums {
                        *sum = field.reduce(*sum);
                    }
                }
            }
            if slot < n {
                values[slot]
                    .iter_mut()
                    .zip(sums)
                    .for_each(|(cell, sum)| cell.set(sum));
            } else {
                for (j, sum) in sums.into_iter().enumerate() {
                    if j < width {
                        core[(slot - n) * k + first + j].set(sum);
                    }
                }
            }
        }
    }
}

fn is_unit(matrix: &Matrix, edge: u32) -> bool {
    matches!(matrix.small_numerator(edge as usize), Some(1 | -1))
}

/// The primes that divide no pivot.
pub fn usable_primes(matrix: &Matrix, peeling: &Peeling) -> impl Iterator<Item = u64> {
    let pivots = peeling
        .equations
        .iter()
        .filter_map(|equation| equation.pivot);
    let pivots: Vec<u32> = pivots.filter(|&edge| !is_unit(matrix, edge)).collect();
    primes().filter(move |&p| {
        pivots
            .iter()
            .all(|&edge| entry(matrix, edge as usize, p) != 0)
    })
}

impl Image {
    pub fn new(matrix: &Matrix, peeling: &Peeling, primes: [u64; LANES]) -> Self {
        let mut ratios = Vec::new();
        for equation in &peeling.equations {
            let edges = equation.terms.iter().map(|&(_, edge)| edge);
            if edges
                .clone()
                .chain(equation.pivot)
                .all(|edge| is_unit(matrix, edge))
            {
                let is_negative = |edge: u32| matrix.is_negative(edge as usize);
                let pivot = equation.pivot.is_some_and(is_negative);
                ratios.extend(edges.map(|edge| {
                    Lanes(
                        [if is_negative(edge) == pivot {
                            -1.0
                        } else {
                            1.0
                        }; LANES],
                    )
                }));
                continue;
            }
            let scales = primes.map(|p| {
                (
                    p,
                    p - equation
                        .pivot
                        .map_or(1, |edge| inverse(entry(matrix, edge as usize, p), p)),
                )
            });
            ratios.extend(edges.map(|edge| {
                Lanes(scales.map(|(p, scale)| {
                    balanced(multiply(entry(matrix, edge as usize, p), scale, p), p) as f64
                }))
            }));
        }
        Self { primes, ratios }
    }
}

//! The one check in floating point that a signing fails a bound.
//!
//! If σ·xᵀAx > t·xᵀx for a side σ that was asked about, the value exceeds t. Whoever proposes x says
//! nothing of σ or t. Both sums together have k = n + m terms, each a product of numbers that are
//! within a relative 2^-51. So they are off by less than 2u·(k + 12) times the sum of the terms'
//! magnitudes, where u = 2^-53, and by what underflow loses. An overflow compares as false.

use fearless_simd::{Level, prelude::*};

use crate::algebra::lanes::{LANES, Lanes, Precision, TINY_DOUBLE};
use crate::prove::group::Group;
use crate::prove::rounded::Rounded;
use crate::prove::threshold::Threshold;
use crate::simd::dispatch;

/// A vector for each lane of a group. Any numbers will do: bad ones prove nothing.
#[derive(Clone, Copy)]
pub struct Vectors<'a> {
    pub cells: &'a [Lanes],
    /// The cell of each vertex.
    pub places: &'a [u32],
}

/// How many of the thresholds, from the lowest, a signing is proved to miss.
#[derive(Debug, Clone, Copy, Default)]
pub struct Missed(usize);

impl Missed {
    pub fn count(self) -> usize {
        self.0
    }
}

pub struct Rayleigh {
    order: usize,
    /// The ends of each edge, and its coefficient in xᵀAx.
    terms: Vec<([u32; 2], f64)>,
    sides: &'static [f64],
    /// A double at or above each threshold, in the units of the terms.
    ends: Vec<f64>,
}

impl Rayleigh {
    /// For rising thresholds.
    pub fn new(rounded: &Rounded, thresholds: &[Threshold]) -> Self {
        assert!(thresholds.iter().all(|own| own.sides == rounded.asked));
        let term = |((u, v), weight): ((usize, usize), &f64)| {
            (
                [u as u32, v as u32],
                weight * if u == v { 1.0 } else { 2.0 },
            )
        };
        Self {
            order: rounded.order(),
            terms: rounded
                .matrix
                .edges()
                .zip(&rounded.weights)
                .map(term)
                .collect(),
            sides: rounded.sides.signs(),
            ends: Vec::from_iter(thresholds.iter().map(|own| rounded.doubles(&own.t)[1])),
        }
    }

    pub fn ends(&self) -> &[f64] {
        &self.ends
    }

    /// The relative error of the sums.
    pub fn slack(&self) -> f64 {
        f64::EPSILON * (self.order + self.terms.len() + 12) as f64
    }

    pub fn missed(&self, level: Level, group: Group, x: Vectors) -> [Missed; LANES] {
        assert_eq!(x.places.len(), self.order);
        let [norm, form, size]: [[f64; LANES]; 3] = dispatch!(level, simd => {
            let [mut norm, mut form, mut size] = [simd.constant(0.0); 3];
            for &place in x.places {
                let entry = x.cells[place as usize].get(simd);
                norm += entry * entry;
            }
            for (edge, &([u, v], weight)) in (0..).zip(&self.terms) {
                let (u, v) = (x.places[u as usize] as usize, x.places[v as usize] as usize);
                let term = x.cells[u].get(simd) * x.cells[v].get(simd) * weight;
                form += term * simd.signs(group.negated(edge));
                size += term.abs();
            }
            [norm.into(), form.into(), size.into()]
        });
        std::array::from_fn(|lane| {
            let (norm, form, size) = (norm[lane], form[lane], size[lane]);
            let exceeds = |t: f64| {
                let error = (size + norm * t.abs()) * self.slack() + (norm + 1.0) * TINY_DOUBLE;
                self.sides
                    .iter()
                    .any(|side| norm * t - side * form + error < 0.0)
            };
            // The bisection only proposes: rounding need not keep the test monotone.
            let count = self.ends.partition_point(|&t| exceeds(t));
            Missed(if count > 0 && exceeds(self.ends[count - 1]) {
                count
            } else {
                0
            })
        })
    }
}

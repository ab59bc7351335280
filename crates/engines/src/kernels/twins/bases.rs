//! The number of bases among the vectors e₀ + Σ ξᵢeᵢ of a space of up to four dimensions.
//!
//! Proportional vectors are one *point*, with their number as its weight. A basis is its first point
//! and a basis of the later points modulo that one. In the plane any two points are a basis, so the
//! last two of 2^d vectors cost 2^d steps and not 4^d.

use fearless_simd::Level;
use foldhash::{HashMap, HashMapExt};
use num_integer::Integer;

use crate::simd::dispatch;

pub const MAX_DIMENSION: usize = 4;

pub type Point = [i64; MAX_DIMENSION];

/// Up to this, the 2 × 2 minors of two points fit in 63 bits.
const MAX_COORDINATE: i64 = 1 << 30;

/// Up to this they are at most 2^25. Two unequal quotients of such numbers differ by a relative
/// 2^-50, so they are equal exactly when their nearest doubles are.
const MAX_FOR_DOUBLES: i64 = 1 << 12;

/// A table from the slope of a line through the origin to the weight on it so far.
pub struct Lines {
    slots: Vec<Slot>,
    /// Slots of an earlier round are empty.
    round: u32,
    slopes: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    slope: u64,
    round: u32,
    weight: u32,
}

impl Lines {
    pub fn new(points: usize) -> Self {
        Self {
            slots: vec![Slot::default(); 4 * points],
            round: 0,
            slopes: vec![0.0; points],
        }
    }

    /// The weight of the pairs of points whose slopes differ.
    #[inline(always)]
    fn pairs(&mut self, weights: &[u32]) -> u64 {
        if self.round == u32::MAX {
            *self = Self::new(self.slopes.len());
        }
        self.round += 1;
        let (slots, round) = (&mut self.slots[..], self.round);
        let (shift, last) = (64 - slots.len().ilog2(), slots.len() - 1);
        let (mut pairs, mut total) = (0, 0);
        for (slope, &weight) in self.slopes.iter().map(|slope| slope.to_bits()).zip(weights) {
            let mut at =
                ((slope ^ slope >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize;
            // One branch, which is rarely taken: whether a line is new cannot be predicted.
            let mut same = slots[at].weight * u32::from(slots[at].round == round);
            while u64::from(same).min(slots[at].slope ^ slope) != 0 {
                at = (at + 1) & last;
                same = slots[at].weight * u32::from(slots[at].round == round);
            }
            pairs += u64::from(weight) * u64::from(total - same);
            total += weight;
            slots[at] = Slot {
                slope,
                round,
                weight: same + weight,
            };
        }
        pairs
    }

    /// The bases among distinct small points of three dimensions.
    #[inline(always)]
    fn triples(&mut self, points: &[(Point, u32)]) -> u64 {
        let axes = [0, 1, 2]
            .map(|axis| Vec::from_iter(points.iter().map(|(point, _)| point[axis] as f64)));
        let weights = Vec::from_iter(points.iter().map(|&(_, weight)| weight));
        let mut triples = 0;
        for (first, (point, weight)) in points.iter().enumerate() {
            let pivot = leading(point);
            let [(x, xs), (y, ys), (z, zs)] = [0, 1, 2].map(|step| {
                let axis = &axes[(pivot + step) % 3];
                (axis[first], &axis[first + 1..])
            });
            for (((slope, a), b), c) in self.slopes.iter_mut().zip(xs).zip(ys).zip(zs) {
                let (rise, run) = (x * b - y * a, x * c - z * a);
                // Adding zero turns −0 into 0.
                let quotient = rise / run + 0.0;
                *slope = if run == 0.0 { f64::INFINITY } else { quotient };
            }
            triples += u64::from(*weight) * self.pairs(&weights[first + 1..]);
        }
        triples
    }
}

fn leading(point: &Point) -> usize {
    point
        .iter()
        .position(|&x| x != 0)
        .expect("no point is zero")
}

/// The number of sets of vectors that are bases. `None` if a coordinate grows too long.
pub fn bases(level: Level, vectors: &[Point], dimension: usize, lines: &mut Lines) -> Option<u64> {
    let mut sums = vec![(vectors[0], 1)];
    for vector in &vectors[1..] {
        for at in 0..sums.len() {
            sums.push((
                std::array::from_fn(|axis| sums[at].0[axis] + vector[axis]),
                1,
            ));
        }
    }
    weighted_bases(level, sums, dimension, lines)
}

fn weighted_bases(
    level: Level,
    vectors: Vec<(Point, u32)>,
    dimension: usize,
    lines: &mut Lines,
) -> Option<u64> {
    let points = merged(vectors);
    if dimension == 2 {
        let weights = points.iter().map(|&(_, weight)| u64::from(weight));
        let squares: u64 = weights.clone().map(|weight| weight * weight).sum();
        return Some((weights.sum::<u64>().pow(2) - squares) / 2);
    }
    let coordinates = points.iter().flat_map(|(point, _)| point);
    let largest = coordinates.map(|x| x.abs()).max().unwrap_or(0);
    if largest > MAX_COORDINATE {
        return None;
    } else if dimension == 3 && largest <= MAX_FOR_DOUBLES {
        return Some(dispatch!(level, _ => lines.triples(&points)));
    }
    let with_first = |(at, (first, weight)): (usize, &(Point, u32))| {
        crate::stop::check();
        let pivot = leading(first);
        let modulo = |&(point, weight): &(Point, u32)| {
            let mut rest: Point =
                std::array::from_fn(|axis| first[pivot] * point[axis] - first[axis] * point[pivot]);
            rest.swap(pivot, dimension - 1);
            (rest, weight)
        };
        let later = points[at + 1..].iter().map(modulo).collect();
        Some(u64::from(*weight) * weighted_bases(level, later, dimension - 1, lines)?)
    };
    points.iter().enumerate().map(with_first).sum()
}

/// One point for each line that holds some of the vectors, in lowest terms.
fn merged(vectors: Vec<(Point, u32)>) -> Vec<(Point, u32)> {
    let mut points = HashMap::with_capacity(vectors.len());
    for (mut vector, weight) in vectors {
        let is_reduced = vector.iter().fold(false, |any, x| any | (x.abs() == 1));
        let common = if is_reduced {
            1
        } else {
            vector.iter().fold(0, |common: i64, x| common.gcd(x))
        };
        if common > 1 {
            vector = vector.map(|x| x / common);
        }
        let sign = vector
            .iter()
            .rev()
            .fold(0, |sign, &x| if x == 0 { sign } else { x.signum() });
        if sign != 0 {
            *points.entry(vector.map(|x| x * sign)).or_default() += weight;
        }
    }
    points.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::simd::test_levels;
    use crate::testing::cases;

    fn determinant(rows: &[Point]) -> i128 {
        let term = |at: usize| {
            let others = [&rows[..at], &rows[at + 1..]].concat();
            i128::from(rows[at][rows.len() - 1]) * determinant(&others) * (1 - 2 * (at as i128 % 2))
        };
        (0..rows.len()).map(term).reduce(|a, b| a + b).unwrap_or(1)
    }

    fn plainly(chosen: &mut Vec<Point>, rest: &[Point], dimension: usize) -> u64 {
        if chosen.len() == dimension {
            return u64::from(determinant(chosen) != 0);
        }
        let with = |at: usize| {
            chosen.push(rest[at]);
            let found = plainly(chosen, &rest[at + 1..], dimension);
            chosen.pop();
            found
        };
        (0..rest.len()).map(with).sum()
    }

    #[test]
    fn short_and_long_vectors_give_the_bases_that_determinants_do() {
        cases("bases", 60, |rng| {
            let (dimension, stretch) = (
                rng.random_range(2..=4),
                [1, 1, 5001][rng.random_range(0..3)],
            );
            let mut vectors = [Point::default(); 5];
            for vector in &mut vectors {
                (0..dimension).for_each(|axis| vector[axis] = rng.random_range(-2..=2));
                vector[0] += (stretch - 1) * vector[1];
            }
            let sum = |choice: usize| {
                let chosen = || crate::integer::ones(2 * choice + 1);
                std::array::from_fn(|axis| chosen().map(|i| vectors[i][axis]).sum())
            };
            let expected = plainly(
                &mut Vec::new(),
                &Vec::from_iter((0..16).map(sum)),
                dimension,
            );
            for level in test_levels() {
                assert_eq!(
                    bases(level, &vectors, dimension, &mut Lines::new(16)),
                    Some(expected),
                    "{vectors:?}"
                );
            }
        });
    }
}

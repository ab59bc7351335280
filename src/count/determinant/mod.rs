//! The determinants of all classes, at a fraction of a cycle each.
//!
//! With s² = 1 the determinant is a multilinear polynomial in the inner signs. A [`Circuit`] gives its
//! coefficients for sixteen starts at once, and a [`Fold`] evaluates it everywhere. All arithmetic
//! wraps, and is exact where the bound min(Hadamard, permanent) fits in a word. Beyond 63 bits the
//! residues only filter, and each zero is decided by exact arithmetic.

mod circuit;
mod expansion;
mod fold;
mod lanes;
mod order;
mod zeros;

use std::collections::HashMap;

use fearless_simd::{Level, Simd};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use self::circuit::{Circuit, Entry};
use self::expansion::Expansion;
use self::fold::{Fold, RADIX_BITS};
use self::lanes::{LANES, Lanes, Word};
use self::order::{Order, Planner};
use self::zeros::Zeros;
use super::kernel::{Cube, Freedom, Kernel, Pool, Start, Values, verdicts};
use super::{Goal, Statistic, cost};
use crate::graph::{Adjacency, Forest, Matrix};
use crate::simd::dispatch;

const MAX_INNER: usize = 21;

pub struct Determinants {
    cube: Cube,
    goal: Goal,
    circuit: Circuit,
    fold: Fold,
    /// Whether the circuit gives det B for the half-size block of a bipartite matrix.
    halved: bool,
    /// A bound on the values of the circuit, if one fits in 63 bits.
    bound: Option<i64>,
    /// The numerator of each edge modulo 2^64, and a 1 for passing.
    residues: Vec<i64>,
    scratch32: Pool<Scratch<i32>>,
    scratch64: Pool<Scratch<i64>>,
}

/// A thread's memory: the coefficients, the circuit's two layers, and the fold's children.
struct Scratch<T> {
    nodes: Vec<Lanes<T>>,
    work: [Vec<Lanes<T>>; 2],
    zeros: Zeros<T>,
}

impl Determinants {
    /// For a connected matrix with a perfect 2-matching. `None` where the kernel does not apply.
    pub fn new(mut freedom: Freedom, goal: &Goal) -> Option<Self> {
        let matrix = freedom.matrix;
        let (adjacency, forest) = (Adjacency::new(matrix), Forest::new(matrix));
        let magnitude = |edge| {
            matrix
                .numerator(edge)
                .abs()
                .to_f64()
                .unwrap_or(f64::INFINITY)
        };
        let magnitudes: Vec<f64> = (0..matrix.size()).map(magnitude).chain([1.0]).collect();
        let residue = |edge| {
            (matrix.numerator(edge) & BigInt::from(u64::MAX))
                .to_u64()
                .map(|x| x as i64)
        };
        let residues: Vec<i64> = (0..matrix.size())
            .map(residue)
            .chain([Some(1)])
            .collect::<Option<_>>()?;

        let choices = freedom.quotient.gain(freedom.vectors.iter().copied());
        let signs = choices + freedom.given.len();
        let planner = Planner::new(&freedom, &adjacency, &forest, signs);
        let most = choices.min(max_inner(matrix, goal, signs, forest.bipartite));
        let mut attempt = None;
        for inner in (0..=most / RADIX_BITS)
            .rev()
            .map(|passes| passes * RADIX_BITS)
        {
            let Order { free, lines } = planner.order(inner);
            let expansion = Expansion::new(matrix, &adjacency, &lines)?;
            let permanent = expansion.permanent(&magnitudes);
            let mut entries: Vec<Entry> = residues
                .iter()
                .map(|&residue| Entry {
                    residue,
                    variable: 0,
                    is_outer: false,
                })
                .collect();
            free[..inner]
                .iter()
                .rev()
                .zip(0..)
                .for_each(|(&edge, bit)| entries[edge].variable = 1 << bit);
            free[inner..]
                .iter()
                .for_each(|&edge| entries[edge].is_outer = true);
            if let Some(circuit) = Circuit::new(expansion, &entries, inner) {
                attempt = Some((inner, free, circuit, permanent));
                break;
            }
        }
        let (inner, mut free, circuit, permanent) = attempt?;
        let rows = planner.rows();
        // The fold substitutes from bit 0 upwards, so the innermost sign is the highest inner bit.
        free[..inner].reverse();

        let norm = |&row: &usize| {
            adjacency
                .arcs(row)
                .map(|(_, e)| magnitudes[e] * magnitudes[e])
                .sum::<f64>()
                .sqrt()
        };
        // Both are sums and products of fewer than 2^26 positive terms, so within 2^-26 of the truth.
        let bound = permanent.min(rows.iter().map(norm).product()) * (1.0 + 1e-6);
        let bound = (bound < 9e18).then_some(bound as i64);
        if bound.is_none() && *goal == Goal::Distribution(Statistic::Determinant) {
            return None;
        }
        Some(Self {
            fold: Fold::new(&circuit.monomials, inner),
            circuit,
            halved: forest.bipartite,
            bound,
            residues,
            cube: Cube {
                matrix: matrix.clone(),
                free,
                inner,
            },
            goal: goal.clone(),
            scratch32: Pool::default(),
            scratch64: Pool::default(),
        })
    }

    fn run_in<S: Simd, T: Word>(
        &self,
        simd: S,
        starts: &[Start],
        pool: &Pool<Scratch<T>>,
    ) -> Values {
        let make = || Scratch {
            nodes: Vec::new(),
            work: Default::default(),
            zeros: Zeros::new(&self.fold),
        };
        pool.with(make, |scratch| match (&self.goal, self.bound) {
            (Goal::Count(_), Some(bound)) => self.count_invertible(simd, starts, bound, scratch),
            (Goal::Distribution(Statistic::Determinant), _) => {
                self.histogram(simd, starts, scratch)
            }
            _ => self.decide_zeros(simd, starts, scratch),
        })
    }

    /// Leaves in `scratch.nodes` the polynomials of up to sixteen starts, ending in a zero.
    fn expand<S: Simd, T: Word>(&self, simd: S, batch: &[Start], scratch: &mut Scratch<T>) {
        let both_signs = |&x: &i64| [x, x.wrapping_neg()].map(|x| Lanes([T::truncated(x); LANES]));
        let mut factors: Vec<[Lanes<T>; 2]> = self.residues.iter().map(both_signs).collect();
        for (bit, &edge) in self.cube.free[self.cube.inner..].iter().enumerate() {
            let pair = factors[edge];
            for (lane, start) in batch.iter().enumerate() {
                let negative = (start.signs >> bit & 1) as usize;
                factors[edge][0].0[lane] = pair[negative].0[0];
                factors[edge][1].0[lane] = pair[1 - negative].0[0];
            }
        }
        self.circuit.evaluate(
            simd,
            factors.as_flattened(),
            &mut scratch.work,
            &mut scratch.nodes,
        );
    }

    fn count_invertible<S: Simd, T: Word>(
        &self,
        simd: S,
        starts: &[Start],
        bound: i64,
        scratch: &mut Scratch<T>,
    ) -> Values {
        let mut invertible = 0;
        for batch in starts.chunks(LANES) {
            self.expand(simd, batch, scratch);
            let polynomial = &mut scratch.nodes[..=self.circuit.monomials.len()];
            let zeros = scratch.zeros.count(simd, &self.fold, polynomial, bound);
            for (start, zeros) in batch.iter().zip(zeros) {
                invertible += start.weight * ((1 << self.cube.inner) - u128::from(zeros));
            }
        }
        verdicts(&self.cube, starts, invertible)
    }

    /// Calls `visit` with each class, its weight, and the value of the circuit modulo the word size.
    fn for_each_class<S: Simd, T: Word>(
        &self,
        simd: S,
        starts: &[Start],
        scratch: &mut Scratch<T>,
        mut visit: impl FnMut(u128, u128, i64),
    ) {
        for batch in starts.chunks(LANES) {
            self.expand(simd, batch, scratch);
            self.fold.for_each_value(
                simd,
                &scratch.nodes,
                &mut scratch.zeros.wide,
                &mut |signs, values| {
                    for (start, &value) in batch.iter().zip(&values.0) {
                        visit(
                            start.signs << self.cube.inner | u128::from(signs),
                            start.weight,
                            value.into(),
                        );
                    }
                },
            );
        }
    }

    fn histogram<S: Simd, T: Word>(
        &self,
        simd: S,
        starts: &[Start],
        scratch: &mut Scratch<T>,
    ) -> Values {
        let reach = self.bound.map_or(0, |bound| bound.min(1 << 16));
        let mut near = vec![0u128; 2 * reach as usize + 1];
        let mut far: HashMap<i64, u128> = HashMap::new();
        self.for_each_class(simd, starts, scratch, |_, weight, value| {
            match near.get_mut(value.wrapping_add(reach) as usize) {
                Some(classes) => *classes += weight,
                None => *far.entry(value).or_default() += weight,
            }
        });
        let mut values = Values::new();
        let sign = if self.cube.matrix.order() % 4 == 2 {
            -1
        } else {
            1
        };
        for (value, classes) in (-reach..)
            .zip(near)
            .chain(far)
            .filter(|&(_, classes)| classes > 0)
        {
            let determinant = if self.halved {
                BigInt::from(value).pow(2) * sign
            } else {
                value.into()
            };
            *values.entry(determinant).or_default() += classes;
        }
        values
    }

    /// A non-zero residue proves full rank; exact arithmetic takes the other classes.
    fn decide_zeros<S: Simd, T: Word>(
        &self,
        simd: S,
        starts: &[Start],
        scratch: &mut Scratch<T>,
    ) -> Values {
        let mut values = Values::new();
        let mut invertible = 0;
        self.for_each_class(simd, starts, scratch, |class, weight, value| match value {
            0 => {
                *values
                    .entry(self.goal.value(&self.cube.signed(class)))
                    .or_default() += weight
            }
            _ => invertible += weight,
        });
        let full = if matches!(self.goal, Goal::Count(_)) {
            1
        } else {
            self.cube.matrix.order()
        };
        *values.entry(full.into()).or_default() += invertible;
        values
    }
}

impl Kernel for Determinants {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        let batch = cost::CIRCUIT_STEP * self.circuit.steps() as f64
            + cost::BUTTERFLY * self.fold.butterflies() as f64;
        batch / LANES as f64
            + cost::power_of_two(self.cube.inner) * cost::visit(&self.cube.matrix, &self.goal)
    }

    fn batch(&self) -> u64 {
        LANES as u64
    }

    fn run(&self, level: Level, starts: &[Start]) -> Values {
        if self.bound.is_some_and(|bound| bound <= i32::MAX.into()) {
            dispatch!(level, simd => self.run_in(simd, starts, &self.scratch32))
        } else {
            dispatch!(level, simd => self.run_in(simd, starts, &self.scratch64))
        }
    }
}

/// Leaves enough batches to share the cost of building the circuit, and keeps each one a short unit.
fn max_inner(matrix: &Matrix, goal: &Goal, signs: usize, halved: bool) -> usize {
    let batch = |inner: usize| cost::visit(matrix, goal) * (LANES << inner) as f64;
    // The circuit for det B is small, so more batches cost it little.
    let outer = if halved {
        2 * signs / 5
    } else {
        3 + 2 * signs / 9
    };
    let most = MAX_INNER.min(signs.saturating_sub(outer));
    (0..=most).rfind(|&inner| batch(inner) < 0.1).unwrap_or(0)
}

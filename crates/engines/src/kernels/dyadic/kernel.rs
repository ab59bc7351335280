//! The dyadic kernel: its price, its choice of word, and its tallies.
//!
//! A minor that is smaller than the word is zero exactly when its residue is. Where only 64 bits are
//! proved enough, 32 still prove most classes invertible, and the others are visited again.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::leaf::PATH;
use super::search::{Layout, NULLITIES, Sight, Suspects, run};
use super::tower::{LEAF, Parities, Tower};
use super::volume;

use crate::classes::cost::{self, Rates, power_of_two};
use crate::classes::cube::{Cube, OuterSigning, SignChoices};
use crate::classes::function::{ClassFunction, Verdict};
use crate::classes::{code, meter, scaling};
use crate::graph::{Adjacency, Matrix};
use crate::kernels::frequencies::Frequencies;
use crate::kernels::kernel::{Kernel, Values, Votes};
use crate::kernels::words::Word;
use crate::prove::Criterion;
use crate::prove::cost::hadamard_bits;
use crate::routes;
use crate::simd::dispatch;

const MAX_INNER: usize = 20;

/// The products for each class in a good tower of even order.
const USUAL_PRODUCTS: f64 = 10.5;

pub struct DyadicKernel {
    cube: Cube,
    function: ClassFunction,
    layout: Layout,
    /// Every minor that matters is below 2 to this power.
    bits: f64,
    /// How many of the three signs of the leaf do not exist.
    missing: usize,
    products: f64,
}

/// The bound on the minors that matter: the determinant, and for the rank those without some `last` rows.
/// The inertia reads the signs of all principal minors, and of sums of up to six.
fn bits(matrix: &Matrix, function: &ClassFunction, last: &[usize]) -> f64 {
    let hadamard = scaling::bits(matrix);
    if *function == ClassFunction::Inertia {
        return hadamard + 2.6;
    } else if hadamard < 31.0 {
        return hadamard;
    }
    let adjacency = Adjacency::new(matrix);
    let rows = last
        .iter()
        .map(|&v| adjacency.arcs(v).map(|(_, edge)| edge));
    hadamard.min(volume::bits(matrix, &adjacency, last) + hadamard_bits(matrix, rows))
}

/// How many times as long as in 32 bits the products take, and what each class costs after them.
fn surcharges(function: &ClassFunction, bits: f64) -> Option<(f64, f64)> {
    Some(match (function, bits) {
        (_, 63.0..) => return None,
        (ClassFunction::Determinant | ClassFunction::Inertia, ..31.0) => {
            (1.0, cost::HISTOGRAM_CLASS)
        }
        (ClassFunction::Determinant | ClassFunction::Inertia, _) => (6.0, cost::HISTOGRAM_CLASS),
        (ClassFunction::Rank, ..32.0) => (2.0, 0.0),
        (_, ..32.0) => (1.0, 0.0),
        _ => (2.0, 0.0),
    })
}

impl DyadicKernel {
    /// The price of a connected matrix, if the kernel seems to apply.
    pub fn rates(matrix: &Matrix, function: &ClassFunction) -> Option<Rates> {
        let n = matrix.order();
        let is_asked = matches!(
            function,
            ClassFunction::Meets(Criterion::Invertible)
                | ClassFunction::Determinant
                | ClassFunction::Rank
                | ClassFunction::Inertia
        );
        if !is_asked || Parities::new(matrix)?.nullity(n) > LEAF {
            return None;
        }
        let (slowdown, visit) = surcharges(function, bits(matrix, function, &[]))?;
        let product = slowdown * cost::DYADIC_PRODUCT;
        Some(Rates {
            setup: cost::kernel_setup(matrix),
            start: product * (n * n * (n + 30)) as f64 / 6.0,
            class: product * USUAL_PRODUCTS * (1 + n % 2) as f64 + visit,
        })
    }

    /// `None` if no tower is found, or the determinants may not fit in 63 bits.
    pub fn new(mut sign_choices: SignChoices, function: &ClassFunction) -> Option<Self> {
        let (matrix, n) = (sign_choices.matrix, sign_choices.matrix.order());
        let signs = sign_choices.choices() + sign_choices.given.len();
        // The inner signs pay for the elimination above them, and the outer ones fill lanes and threads.
        let needed = (n.pow(3) / 2 + 1).ilog2() as usize;
        let limit = signs
            .saturating_sub(10)
            .max(needed)
            .min(signs.saturating_sub(4))
            .min(MAX_INNER);
        let mut tower = Tower::choose(
            &sign_choices,
            limit,
            1 << (signs.saturating_sub(22) / 2).min(6),
        )?;
        let used = tower.levels.iter().rposition(|signs| !signs.is_empty());
        tower
            .levels
            .resize(used.map_or(1, |last| last + 1), Vec::new());

        let leaf = tower.vertices[..LEAF].iter().copied();
        let bits = bits(
            matrix,
            function,
            &Vec::from_iter(leaf.filter(|&v| v < n && *function == ClassFunction::Rank)),
        );
        let bits = bits.max(if routes::LONG_WORDS.is_taken(bits >= 32.0) {
            32.0
        } else {
            0.0
        });
        surcharges(function, bits)?;
        let cube = sign_choices.cube(&tower.inner());
        let mut layout = Layout::new(matrix, &tower.vertices, &cube.free[cube.inner..])?;
        for signs in &tower.levels {
            let sign = |&(edge, place): &(usize, _)| Some((place, matrix.small_numerator(edge)?));
            layout
                .levels
                .push(signs.iter().map(sign).collect::<Option<_>>()?);
        }
        layout.path = [0, 1, 2]
            .map(|i| tower.path[i].map_or(0, |_| std::mem::take(&mut layout.entries[PATH[i]])));
        Some(Self {
            cube,
            function: function.clone(),
            layout,
            bits,
            missing: tower.path.iter().filter(|edge| edge.is_none()).count(),
            products: tower.products(),
        })
    }

    /// For each start, the numbers of its classes whose nullity is above 0, 1, 2 and 3.
    #[inline(always)]
    fn nullities<S: Simd>(&self, simd: S, starts: &[OuterSigning]) -> Vec<[u64; LEAF]> {
        let sight = || {
            Sight::Nullities(if self.function == ClassFunction::Rank {
                LEAF
            } else {
                1
            })
        };
        let mut counts = Vec::with_capacity(starts.len());
        for starts in starts.chunks(S::i32s::LEN) {
            crate::stop::check();
            if self.bits < 32.0 {
                counts.extend(run::<S, i32>(simd, &self.layout, starts, sight(), None));
                continue;
            }
            let mut suspects = Suspects::new();
            run::<S, i32>(
                simd,
                &self.layout,
                starts,
                Sight::Suspect(&mut suspects),
                None,
            );
            for (half, starts) in starts.chunks(S::i64s::LEN).enumerate() {
                let own = ((1 << S::i64s::LEN) - 1) << (half * S::i64s::LEN);
                let wanted = suspects.iter().filter(|(_, lanes)| lanes & own != 0);
                let wanted = Vec::from_iter(wanted.map(|&(leaf, _)| leaf));
                counts.extend(run::<S, i64>(
                    simd,
                    &self.layout,
                    starts,
                    sight(),
                    Some(&wanted),
                ));
            }
        }
        counts
    }

    /// Of determinants or of inertias.
    #[inline(always)]
    fn histogram<S: Simd, T: Word>(&self, simd: S, starts: &[OuterSigning]) -> Values {
        let (n, is_inertia) = (
            self.cube.matrix.order(),
            self.function == ClassFunction::Inertia,
        );
        let bound = if is_inertia {
            NULLITIES * (n as i64 + 1)
        } else {
            libm::exp2(self.bits) as i64
        };
        let mut frequencies = Frequencies::new(bound, 0);
        for starts in starts.chunks(T::Native::<S>::LEN) {
            crate::stop::check();
            let sight = if is_inertia {
                Sight::Inertias
            } else {
                Sight::Determinants
            };
            run::<S, T>(simd, &self.layout, starts, sight(&mut frequencies), None);
        }
        let decoded = |value: BigInt| match value.to_usize().filter(|_| is_inertia) {
            Some(key) => {
                let (negative, zero) = (key / NULLITIES as usize, key % NULLITIES as usize);
                code::of_inertia(n - negative - zero, negative)
            }
            None => value,
        };
        let rows = frequencies.rows().into_iter();
        rows.map(|(value, classes)| (decoded(value), classes >> self.missing))
            .collect()
    }
}

impl Kernel for DyadicKernel {
    fn cube(&self) -> &Cube {
        &self.cube
    }

    fn cost(&self) -> f64 {
        let (slowdown, visit) =
            surcharges(&self.function, self.bits).expect("the kernel was built");
        slowdown * cost::DYADIC_PRODUCT * self.products
            + visit * power_of_two(self.cube.inner + self.missing)
    }

    fn batch(&self) -> u64 {
        // The table of determinants that a unit leaves costs as much to add as a million classes.
        let classes = if self.function == ClassFunction::Determinant {
            1 << 23
        } else {
            0
        };
        (classes >> self.cube.inner).max(16)
    }

    fn tally(&self, level: Level, starts: &[OuterSigning]) -> Values {
        meter::record(|| self.cost() * starts.len() as f64);
        if let ClassFunction::Determinant | ClassFunction::Inertia = self.function {
            return dispatch!(level, simd => match self.bits < 31.0 {
                true => self.histogram::<_, i32>(simd, starts),
                false => self.histogram::<_, i64>(simd, starts),
            });
        }
        // Entry k is for the classes of nullity at least k.
        let mut classes = [0; LEAF + 2];
        for (start, counts) in starts
            .iter()
            .zip(dispatch!(level, simd => self.nullities(simd, starts)))
        {
            classes[0] += start.weight << self.cube.inner;
            for (classes, count) in classes[1..].iter_mut().zip(counts) {
                *classes += start.weight * u128::from(count >> self.missing);
            }
        }
        if self.function == ClassFunction::Rank {
            let rank = |nullity: usize| (self.cube.matrix.order() - nullity).into();
            return (0..=LEAF)
                .map(|k| (rank(k), classes[k] - classes[k + 1]))
                .collect();
        }
        let mut votes = Votes::default();
        votes.add(Verdict::Holds, classes[0] - classes[1]);
        votes.values(&self.cube, starts)
    }
}

//! The singular choices of two twins, at a few vector instructions for each sixteen.
//!
//! Let the twins choose the rows x and y. What is left of the matrix is [u, g; g, v], where u depends
//! on x and its loop, v on y and its loop, and g is bilinear but for the entry between the twins. It
//! is singular if uv = g². A zero row that meets the twins in p and q makes that uq² + vp² = 2gpq.
//! Both sides are compared modulo a power of two that is larger than their difference can be.

use std::ops::{AddAssign, RangeInclusive};

use fearless_simd::prelude::*;
use fearless_simd::{Level, SimdIntElement};
use fearless_simd_macros::simd;
use num_integer::Integer;
use num_traits::AsPrimitive;

use crate::routes;
use crate::simd::dispatch;

/// The rows of a twin fill the widest vector, and eight times their number fits in 16 bits.
pub const DEGREES: RangeInclusive<usize> = 6..=13;

/// Tables with an entry for each choice of a row.
pub struct Pair {
    choices: usize,
    /// The table of g where x is e₀, and then for each i what g gains when x counts up to its sign i.
    steps: Vec<i32>,
    diagonal: Vec<i32>,
    /// The table of p, if there is a zero row.
    border: Option<Vec<i32>>,
    /// What the other sign adds to u and to g; zero where there is no such sign.
    other_loop: i32,
    other_link: i32,
    /// No difference of the two sides is larger.
    bound: f64,
}

/// The numbers without their common factor, if any sum of them is then below 2^28.
pub fn primitive(numbers: Vec<i64>) -> Option<Vec<i32>> {
    let next = |common: i64, x: &i64| match common != 0 && x % common == 0 {
        true => common,
        false => common.gcd(x),
    };
    let mut magnitudes = numbers.iter().map(|x| x.checked_abs());
    let sum = magnitudes.try_fold(0i64, |sum, x| sum.checked_add(x?))?;
    let common = numbers.iter().fold(0, next).max(1);
    (sum / common < 1 << 28).then(|| numbers.iter().map(|x| (x / common) as i32).collect())
}

/// Appends the first term plus each sum of later ones.
#[inline(always)]
pub fn extend_by_sums<T: Copy + AddAssign>(table: &mut Vec<T>, terms: &[T]) {
    let first = table.len();
    table.push(terms[0]);
    for &term in &terms[1..] {
        let half = table.len();
        table.extend_from_within(first..);
        table[half..].iter_mut().for_each(|sum| *sum += term);
    }
}

impl Pair {
    /// From the bilinear `form` on the vectors eᵢ, the two values of a loop and of the link, and the
    /// zero row. `None` if the numbers are too long.
    pub fn new(
        mut form: Vec<i64>,
        [loops, links]: [[i64; 2]; 2],
        border: Option<Vec<i64>>,
    ) -> Option<Self> {
        let degree = form.len().isqrt();
        // Only these combinations are minors of the matrix, and those often share a large factor.
        form[0] = form[0].checked_add(links[0])?;
        for (to, from) in [
            (loops[0], links[0]),
            (loops[1], loops[0]),
            (links[1], links[0]),
        ] {
            form.push(to.checked_sub(from)?);
        }
        let form = primitive(form)?;
        let (form, &[first_loop, other_loop, other_link]) = form.split_last_chunk()?;
        let choices = 1 << (degree - 1);
        let mut steps = Vec::with_capacity(degree * choices);
        form.chunks(degree)
            .for_each(|row| extend_by_sums(&mut steps, row));

        let (first, later) = steps.split_at_mut(choices);
        let mut diagonal = Vec::from_iter(first.iter().map(|g| g + first_loop));
        let (mut high, mut low, mut carried) = (first.to_vec(), first.to_vec(), vec![0; choices]);
        for (bit, step) in later.chunks_mut(choices).enumerate() {
            for y in 0..choices {
                diagonal[y] += step[y] * (y as i32 >> bit & 1);
                high[y] += step[y].max(0);
                low[y] += step[y].min(0);
                (step[y], carried[y]) = (step[y] - carried[y], carried[y] + step[y]);
            }
        }
        let largest = |table: &[i32], other: i32| {
            let both = table.iter().map(|x| x.abs().max((x + other).abs()));
            f64::from(both.max().unwrap_or(0))
        };
        let (u, g) = (
            largest(&diagonal, other_loop),
            largest(&high, other_link).max(largest(&low, other_link)),
        );
        let (border, bound) = match border {
            None => (None, u * u + g * g),
            Some(row) => {
                let mut table = Vec::with_capacity(choices);
                extend_by_sums(&mut table, &primitive(row)?);
                let p = largest(&table, 0);
                (Some(table), 2.0 * p * p * (u + g))
            }
        };
        Some(Self {
            choices,
            steps,
            diagonal,
            border,
            other_loop,
            other_link,
            bound,
        })
    }

    /// How many times as long as in 16 bits the count takes.
    pub fn slowdown(&self) -> f64 {
        match self.bound {
            ..65536.0 => 1.0,
            ..4e9 => 2.5,
            _ => 5.0,
        }
    }

    /// The number of singular choices of both rows, their loops and their link.
    pub fn singular(&self, level: Level) -> Option<u64> {
        let least = match (
            routes::LONGEST_PAIRS.is_taken(false),
            routes::LONG_PAIRS.is_taken(false),
        ) {
            (true, _) => 4e9,
            (false, true) => 65536.0,
            (false, false) => 0.0,
        };
        let twice = dispatch!(level, simd => match self.bound.max(least) {
            ..65536.0 => Some(self.in_words::<_, i16>(simd)),
            ..4e9 => Some(self.in_words::<_, i32>(simd)),
            ..1e19 => Some(self.in_words::<_, i64>(simd)),
            _ => None,
        });
        Some(twice? >> u32::from(self.other_link == 0))
    }

    #[simd]
    fn in_words<S: Simd, T: SimdIntElement + AsPrimitive<u16>>(&self, simd: S) -> u64
    where
        i32: AsPrimitive<T>,
    {
        match (self.other_loop != 0, self.border.is_some()) {
            (false, false) => self.zeros::<S, T, 1, false>(simd),
            (false, true) => self.zeros::<S, T, 1, true>(simd),
            (true, false) => self.zeros::<S, T, 2, false>(simd),
            (true, true) => self.zeros::<S, T, 2, true>(simd),
        }
    }

    /// Holds a vector of choices of y, and lets x count up to them. An earlier x stands for two.
    #[inline(always)]
    fn zeros<
        S: Simd,
        T: SimdIntElement + AsPrimitive<u16>,
        const LOOPS: usize,
        const BORDERED: bool,
    >(
        &self,
        simd: S,
    ) -> u64
    where
        i32: AsPrimitive<T>,
    {
        let words = |table: &[i32], shift: i32| {
            Vec::<T>::from_iter(table.iter().map(|x| (x + shift).as_()))
        };
        let steps = words(&self.steps, 0);
        let diagonals = [
            words(&self.diagonal, 0),
            words(&self.diagonal, self.other_loop),
        ];
        let border = words(self.border.as_deref().unwrap_or(&self.diagonal), 0);
        let (width, zero) = (
            T::Native::<S>::LEN,
            T::Native::<S>::splat(simd, T::default()),
        );
        let other_link = T::Native::<S>::splat(simd, self.other_link.as_());
        let mut total = 0;
        for y in (0..self.choices).step_by(width) {
            // The step after the last x is never used, so any will do.
            let mut own = [zero; 16];
            for (own, table) in own.iter_mut().zip(steps.chunks(self.choices)) {
                *own = T::Native::<S>::from_slice(simd, &table[y..y + width]);
            }
            let q = T::Native::<S>::from_slice(simd, &border[y..y + width]);
            let (mut v, q_square, mut g) = ([zero; LOOPS], q * q, own[0]);
            for b in 0..LOOPS {
                v[b] = T::Native::<S>::from_slice(simd, &diagonals[b][y..y + width]);
            }
            for (xs, weight) in [(0..y, 2), (y..y + width, 1)] {
                let mut counts = [zero; 2];
                let rows = diagonals[0][xs.clone()]
                    .iter()
                    .zip(&diagonals[1][xs.clone()]);
                for (((&u, &other_u), &p), x) in rows.zip(&border[xs.clone()]).zip(xs) {
                    let (p, other_g) = (T::Native::<S>::splat(simd, p), g + other_link);
                    let right = if BORDERED {
                        [g * (p * (q + q)), other_g * (p * (q + q))]
                    } else {
                        [g * g, other_g * other_g]
                    };
                    for &u in &[u, other_u][..LOOPS] {
                        for v in v {
                            let left = if BORDERED {
                                q_square * u + v * (p * p)
                            } else {
                                v * u
                            };
                            // A true lane is −1.
                            for (count, right) in counts.iter_mut().zip(right) {
                                *count -= left.simd_eq(right).select(!zero, zero);
                            }
                        }
                    }
                    g += own[(x.trailing_ones() as usize + 1) % 16];
                }
                let count = counts[0] + counts[1];
                let counts = count.as_slice().iter().map(|count| u64::from(count.as_()));
                total += weight * counts.sum::<u64>();
            }
        }
        total
    }
}

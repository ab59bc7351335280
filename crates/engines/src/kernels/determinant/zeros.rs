//! The count of zeros in a [`Fold`]: in wide lanes until the values are proved small, and from there in
//! 16-bit ones. This is the hot loop of every count of invertible signings.

use fearless_simd::SimdIntElement;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fold::{Children, Fold, Pass, butterfly, butterfly4, gather, substitute, wide_pass};
use crate::kernels::words::{LANES, Lanes, Word};
use crate::routes;

/// Zeros are counted in 16-bit lanes over at most this many passes: 8^5 < 2^16.
const MAX_NARROW_PASSES: usize = 5;

/// A value that is smaller than this in magnitude is zero exactly when its low 16 bits are.
const NARROW_LIMIT: i64 = 1 << 16;

/// Two sibling polynomials in alternate lanes, modulo 2^16.
type Narrow = Lanes<i16, { 2 * LANES }>;

/// The 8 × 8 results of the last pass but one. Those of absent monomials stay zero.
type Square<N> = [[N; 8]; 8];

/// The memory that a count works in.
pub struct Zeros<T> {
    pub wide: Children<Lanes<T>>,
    wide_square: Square<Lanes<T>>,
    narrow: Children<Narrow>,
    narrow_square: Square<Narrow>,
    /// A polynomial on its way from wide lanes to narrow ones.
    packed: Vec<Narrow>,
}

impl<T: Word> Zeros<T> {
    pub fn new(fold: &Fold) -> Self {
        Self {
            wide: fold.children(fold.passes.len()),
            wide_square: [[Lanes::zero(); 8]; 8],
            narrow: fold.children(MAX_NARROW_PASSES),
            narrow_square: [[Lanes::zero(); 8]; 8],
            packed: Vec::new(),
        }
    }

    /// The number of zeros of `polynomial` in each lane. No value may exceed `bound`, which must fit in a word.
    #[simd]
    pub fn count<S: Simd>(
        &mut self,
        simd: S,
        fold: &Fold,
        polynomial: &mut [Lanes<T>],
        bound: i64,
    ) -> [u32; LANES] {
        // Minors of dense ±1 matrices share a large power of two, which would waste the low bits.
        let mut used = T::Native::<S>::splat(simd, T::default());
        for node in polynomial.iter() {
            for part in Lanes::<T>::parts(simd) {
                used |= node.get(simd, part);
            }
        }
        let twos = used
            .as_slice()
            .iter()
            .map(|&word| word.into().trailing_zeros())
            .fold(31, u32::min);
        for node in polynomial.iter_mut() {
            for part in Lanes::<T>::parts(simd) {
                node.set(simd, part, node.get(simd, part) >> twos);
            }
        }
        let Self {
            wide,
            wide_square,
            narrow,
            narrow_square,
            packed,
        } = self;
        let all_narrow = bound >> twos < NARROW_LIMIT;
        let mut counter = Counter {
            wide_square,
            narrow,
            narrow_square,
            packed,
            all_narrow,
            zeros: [0; LANES],
        };
        counter.wide(simd, &fold.passes, polynomial, wide);
        counter.zeros
    }
}

struct Counter<'a, T> {
    wide_square: &'a mut Square<Lanes<T>>,
    narrow_square: &'a mut Square<Narrow>,
    narrow: &'a mut [Vec<Narrow>],
    packed: &'a mut Vec<Narrow>,
    /// Whether the bound on all values already allows narrow lanes.
    all_narrow: bool,
    zeros: [u32; LANES],
}

impl<T: Word> Counter<'_, T> {
    /// Descends in wide lanes until a pair of children is small enough for narrow ones.
    #[simd]
    fn wide<S: Simd>(
        &mut self,
        simd: S,
        passes: &[Pass],
        polynomial: &[Lanes<T>],
        buffers: &mut [Vec<Lanes<T>>],
    ) {
        if let [pass, last] = passes {
            let mut zeros = Lanes::zero();
            last_two(
                simd,
                pass,
                &last[0],
                polynomial,
                self.wide_square,
                &mut zeros,
            );
            return self.add(zeros.0.map(|count| count.into() as u32));
        }
        let ([pass, passes @ ..], [buffer, buffers @ ..]) = (passes, buffers) else {
            return self.add(
                polynomial[0]
                    .0
                    .map(|value| u32::from(value == T::default())),
            );
        };
        wide_pass(simd, pass, polynomial, buffer);
        for pair in buffer.chunks_exact(2 * (pass.len() + 1)) {
            let (left, right) = pair.split_at(pass.len() + 1);
            if (2..=MAX_NARROW_PASSES).contains(&passes.len())
                && (self.all_narrow || is_narrow(simd, left) && is_narrow(simd, right))
                && routes::NARROW_LANES.is_taken(true)
            {
                self.packed.resize(left.len(), Narrow::zero());
                for ((packed, left), right) in self.packed.iter_mut().zip(left).zip(right) {
                    let (left, right) = (T::low_halves(left), T::low_halves(right));
                    for part in Narrow::parts(simd) {
                        let both = left.get(simd, part) & 0xffff | right.get(simd, part) << 16;
                        packed.set(simd, part, both.bitcast());
                    }
                }
                let unused = self.narrow.len() - passes.len();
                let mut zeros = Narrow::zero();
                narrow(
                    simd,
                    passes,
                    self.packed,
                    &mut self.narrow[unused..],
                    self.narrow_square,
                    &mut zeros,
                );
                self.add(std::array::from_fn(|lane| {
                    u32::from(zeros.0[2 * lane] as u16) + u32::from(zeros.0[2 * lane + 1] as u16)
                }));
            } else {
                self.wide(simd, passes, left, buffers);
                self.wide(simd, passes, right, buffers);
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, counts: [u32; LANES]) {
        self.zeros
            .iter_mut()
            .zip(counts)
            .for_each(|(zeros, count)| *zeros += count);
    }
}

/// No value exceeds the sum of the magnitudes of the coefficients: is that below the limit?
#[inline(always)]
fn is_narrow<S: Simd, T: Word>(simd: S, polynomial: &[Lanes<T>]) -> bool {
    let limit = T::truncated(NARROW_LIMIT);
    let mut sums = Lanes::<T>::zero();
    // Capped terms and short chunks keep the sums far from overflow.
    for chunk in polynomial.chunks(256) {
        for part in Lanes::<T>::parts(simd) {
            let mut sum = sums.get(simd, part);
            for node in chunk {
                sum += node.get(simd, part).abs().min(limit);
            }
            if sum.simd_ge(limit).any_true() {
                return false;
            }
            sums.set(simd, part, sum);
        }
    }
    true
}

/// Two or more passes in 16-bit lanes.
#[simd]
fn narrow<S: Simd>(
    simd: S,
    passes: &[Pass],
    polynomial: &[Narrow],
    buffers: &mut [Vec<Narrow>],
    square: &mut Square<Narrow>,
    zeros: &mut Narrow,
) {
    match (passes, buffers) {
        ([pass, last], _) => last_two(simd, pass, &last[0], polynomial, square, zeros),
        ([pass, passes @ ..], [buffer, buffers @ ..]) => {
            substitute(simd, pass, polynomial, buffer);
            for child in buffer.chunks_exact(pass.len() + 1) {
                match passes {
                    [pass, last] => last_two(simd, pass, &last[0], child, square, zeros),
                    _ => narrow(simd, passes, child, buffers, square, zeros),
                }
            }
        }
        _ => unreachable!("each pass has a buffer"),
    }
}

/// The hot loop: the last two passes, fused with the count of zeros.
#[inline(always)]
fn last_two<S: Simd, T: SimdIntElement, const N: usize>(
    simd: S,
    pass: &Pass,
    last: &[u32; 8],
    polynomial: &[Lanes<T, N>],
    square: &mut Square<Lanes<T, N>>,
    zeros: &mut Lanes<T, N>,
) {
    let zero = T::Native::<S>::splat(simd, T::default());
    for (results, &row) in square.iter_mut().zip(last) {
        let Some(&row) = pass.get(row as usize) else {
            continue;
        };
        for part in Lanes::<T, N>::parts(simd) {
            let sums = butterfly(gather(simd, polynomial, &row, part));
            for i in 0..8 {
                results[i].set(simd, part, sums[i]);
            }
        }
    }
    for part in Lanes::<T, N>::parts(simd) {
        let mut count = zeros.get(simd, part);
        for i in 0..8 {
            let mut column = [zero; 8];
            for (entry, results) in column.iter_mut().zip(&*square) {
                *entry = results[i].get(simd, part);
            }
            let [a, b, c, d, e, f, g, h] = column;
            let (x, y) = (butterfly4([a, b, c, d]), butterfly4([e, f, g, h]));
            // The last stage is a comparison: x − y = 0 or x + y = 0. A true lane is −1.
            for j in 0..4 {
                count -= x[j].simd_eq(y[j]).select(!zero, zero)
                    + (x[j] + y[j]).simd_eq(zero).select(!zero, zero);
            }
        }
        zeros.set(simd, part, count);
    }
}

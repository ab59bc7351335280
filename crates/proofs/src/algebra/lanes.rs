//! Several signings side by side in one vector: four in double precision, or eight in single.

use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::{f32x8, f64x4, prelude::*, u8x32, u32x8};

pub const LANES: usize = 4;

/// The mask of all lanes.
pub const ALL: u64 = (1 << LANES) - 1;

/// One double for each lane, as it is kept in memory; or the bits of twice as many singles.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn get<P: Precision>(&self, precision: P) -> P::Vector {
        f64x4::simd_from(precision.simd(), self.0).bitcast()
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, vector: impl SimdBase<S, ByteVector = u8x32<S>>) {
        self.0 = vector.bitcast::<f64x4<S>>().into();
    }

    /// The mask of the lanes whose value passes `test`.
    #[inline(always)]
    pub fn mask(self, test: impl Fn(f64) -> bool) -> u64 {
        (0..LANES)
            .map(|lane| u64::from(test(self.0[lane])) << lane)
            .sum()
    }
}

/// For each mask, −1 in its lanes and 1 in the others.
pub const SIGNS: [Lanes; 1 << LANES] = {
    let mut table = [Lanes([1.0; LANES]); 1 << LANES];
    let mut at = 0;
    while at < LANES << LANES {
        let (mask, lane) = (at / LANES, at % LANES);
        if mask >> lane & 1 == 1 {
            table[mask].0[lane] = -1.0;
        }
        at += 1;
    }
    table
};

/// How a cell is read. A level of vector instructions by itself stands for double precision.
pub trait Precision: Copy {
    type Level: Simd;
    type Vector: SimdFloat<Self::Level, ByteVector = u8x32<Self::Level>>;
    const TINY: f64;

    fn simd(self) -> Self::Level;

    fn constant(self, value: f64) -> Self::Vector;

    /// −1 in the lanes of `mask` and 1 in the others.
    fn signs(self, mask: usize) -> Self::Vector;
}

/// 2^-500 and 2^-40: in each precision, far above all that underflow can lose in a factorisation.
pub const TINY_DOUBLE: f64 = f64::from_bits((1023 - 500) << 52);
pub const TINY_SINGLE: f64 = f64::from_bits((1023 - 40) << 52);

impl<S: Simd> Precision for S {
    type Level = S;
    type Vector = f64x4<S>;
    const TINY: f64 = TINY_DOUBLE;

    #[inline(always)]
    fn simd(self) -> S {
        self
    }

    #[inline(always)]
    fn constant(self, value: f64) -> f64x4<S> {
        f64x4::splat(self, value)
    }

    #[inline(always)]
    fn signs(self, mask: usize) -> f64x4<S> {
        SIGNS[mask % SIGNS.len()].get(self)
    }
}

#[derive(Clone, Copy)]
pub struct Single<S>(pub S);

impl<S: Simd> Precision for Single<S> {
    type Level = S;
    type Vector = f32x8<S>;
    const TINY: f64 = TINY_SINGLE;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn constant(self, value: f64) -> f32x8<S> {
        f32x8::splat(self.0, value as f32)
    }

    #[inline(always)]
    fn signs(self, mask: usize) -> f32x8<S> {
        let bits = u32x8::simd_from(self.0, [1, 2, 4, 8, 16, 32, 64, 128]);
        let is_set = (bits & mask as u32).simd_eq(bits);
        is_set.select(self.constant(-1.0), self.constant(1.0))
    }
}

/// The first `len` cells of a buffer that grows as needed. They hold whatever was left in them.
pub fn reserve(buffer: &mut Vec<Lanes>, len: usize) -> &mut [Lanes] {
    if buffer.len() < len {
        buffer.resize(len, Lanes::default());
    }
    &mut buffer[..len]
}

/// One double, or one for each lane: what the prime field and Lanczos's recurrence are written in.
pub trait Doubles:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// `value` in as many lanes as `self` has.
    fn filled(self, value: f64) -> Self;
    /// `self·factor + term`, with one rounding or with two.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn square_root(self) -> Self;
}

impl Doubles for f64 {
    #[inline(always)]
    fn filled(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn square_root(self) -> Self {
        self.sqrt()
    }
}

impl<S: Simd> Doubles for f64x4<S> {
    #[inline(always)]
    fn filled(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }

    #[inline(always)]
    fn square_root(self) -> Self {
        self.sqrt()
    }
}

/// A dot product whose order of summation is fixed, and suits vector units.
#[inline(always)]
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    let ((xs, x_rest), (ys, y_rest)) = (x.as_chunks::<4>(), y[..x.len()].as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (x, y) in xs.iter().zip(ys) {
        lanes = std::array::from_fn(|lane| lanes[lane] + x[lane] * y[lane]);
    }
    let rest: f64 = x_rest.iter().zip(y_rest).map(|(x, y)| x * y).sum();
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + rest
}

//! Sixteen wrapping integers, one for each start of a batch, read in vectors of the CPU's own width.

use fearless_simd::SimdIntElement;
use fearless_simd::prelude::*;

pub const LANES: usize = 16;

/// `i32` or `i64`.
pub trait Word: SimdIntElement + Into<i64> + Send + Sync {
    fn truncated(value: i64) -> Self;
    fn low_halves(lanes: &Lanes<Self>) -> Lanes<i32>;
}

impl Word for i32 {
    #[inline(always)]
    fn truncated(value: i64) -> Self {
        value as i32
    }

    #[inline(always)]
    fn low_halves(lanes: &Lanes<Self>) -> Lanes<i32> {
        *lanes
    }
}

impl Word for i64 {
    #[inline(always)]
    fn truncated(value: i64) -> Self {
        value
    }

    #[inline(always)]
    fn low_halves(lanes: &Lanes<Self>) -> Lanes<i32> {
        Lanes(lanes.0.map(|word| word as i32))
    }
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes<T, const N: usize = LANES>(pub [T; N]);

impl<T: SimdIntElement, const N: usize> Lanes<T, N> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self([T::default(); N])
    }

    /// The indices of the vectors that make up the lanes.
    #[inline(always)]
    pub fn parts<S: Simd>(_: S) -> std::ops::Range<usize> {
        0..N / T::Native::<S>::LEN
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, part: usize) -> T::Native<S> {
        let width = T::Native::<S>::LEN;
        T::Native::<S>::from_slice(simd, &self.0[part * width..][..width])
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, _: S, part: usize, vector: T::Native<S>) {
        let width = T::Native::<S>::LEN;
        vector.store_slice(&mut self.0[part * width..][..width]);
    }
}

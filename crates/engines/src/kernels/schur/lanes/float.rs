//! Native vectors of singles or doubles, for the searches that are written once for both.

use fearless_simd::SimdFloatElement;
use fearless_simd::prelude::*;

pub type Vector<F, S> = <F as SimdFloatElement>::Native<S>;
pub type Mask<F, S> = <Vector<F, S> as SimdBase<S>>::Mask;

pub trait Float: SimdFloatElement {
    fn of(value: f64) -> Self;
}

impl Float for f32 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }
}

impl Float for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }
}

#[inline(always)]
pub fn splat<S: Simd, F: Float>(simd: S, value: f64) -> Vector<F, S> {
    Vector::<F, S>::splat(simd, F::of(value))
}

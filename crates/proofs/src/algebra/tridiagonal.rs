//! Approximate eigenvalues of eight dense symmetric matrices at once. Nothing here is proved.
//!
//! Householder's reflections make them tridiagonal, and the QL iteration of Pal, Walker and Kahan
//! does the rest. Its shifts are explicit, so it need not look for entries that split a matrix.

use fearless_simd::{Level, f64x8, prelude::*};

use super::berkowitz::WIDTH;
use super::cholesky::single::packed;
use crate::simd::dispatch;

/// Far more sweeps than the three or so that an eigenvalue takes.
const MAX_SWEEPS: usize = 40;

/// For entries of at most 1: a square that counts as zero, and one that stands in for zero.
const NEGLIGIBLE: f64 = 1e-31;
const FLOOR: f64 = 1e-60;

/// One number for each matrix.
pub type Numbers = [f64; WIDTH];

/// The eigenvalues, in no order, of the matrices of order `n` that have these other entries than zeros.
pub fn eigenvalues(level: Level, n: usize, entries: &[((usize, usize), Numbers)]) -> Vec<Numbers> {
    let all = entries.iter().flat_map(|(_, own)| own);
    let unit = all.fold(f64::MIN_POSITIVE, |largest, x| x.abs().max(largest));
    dispatch!(level, simd => {
        let mut a = vec![f64x8::splat(simd, 0.0); packed(n, 0)];
        for &((u, v), own) in entries {
            a[packed(u.max(v), u.min(v))] = f64x8::simd_from(simd, own) / unit;
        }
        let (mut diagonal, mut squares) = reflected(simd, &mut a, n);
        for first in 0..n.saturating_sub(1) {
            for _ in 0..MAX_SWEEPS {
                if !squares[first].simd_gt(NEGLIGIBLE).any_true() {
                    break;
                }
                sweep(simd, &mut diagonal[first..], &mut squares[first..]);
            }
        }
        let mut found = Vec::with_capacity(n);
        for x in diagonal {
            found.push((x * unit).into());
        }
        found
    })
}

/// The diagonal, and the square of the entry that joins each row to the next.
#[inline(always)]
fn reflected<S: Simd>(simd: S, a: &mut [f64x8<S>], n: usize) -> (Vec<f64x8<S>>, Vec<f64x8<S>>) {
    let zero = f64x8::splat(simd, 0.0);
    let (mut diagonal, mut squares, mut image) = (vec![zero; n], vec![zero; n], vec![zero; n]);
    for k in (0..n).rev() {
        crate::stop::check();
        let (rest, row) = a.split_at_mut(packed(k, 0));
        diagonal[k] = row[k];
        let (v, p) = (&mut row[..k], &mut image[..k]);
        let mut square = zero;
        for &x in &*v {
            square = x.mul_add(x, square);
        }
        let Some(last) = v.last_mut() else { break };
        let length = square.sqrt().copysign(*last);
        let half = length.mul_add(*last, square);
        let inverse = half.simd_gt(FLOOR).select((zero + 1.0) / half, zero);
        (squares[k - 1], *last) = (square, *last + length);
        let mut excess = zero;
        for i in 0..k {
            let (row, x) = (&rest[packed(i, 0)..=packed(i, i)], v[i]);
            let mut sum = zero;
            for ((&entry, &y), p) in row.iter().zip(&*v).zip(&mut p[..i]) {
                (sum, *p) = (entry.mul_add(y, sum), entry.mul_add(x, *p));
            }
            p[i] = row[i].mul_add(x, sum);
            excess = x.mul_add(sum + p[i], excess);
        }
        excess *= inverse * 0.5;
        for (p, &x) in p.iter_mut().zip(&*v) {
            *p = (excess * x - *p) * inverse;
        }
        for i in 0..k {
            let (row, x, q) = (&mut rest[packed(i, 0)..=packed(i, i)], v[i], p[i]);
            for ((entry, &y), &r) in row.iter_mut().zip(&*v).zip(&*p) {
                *entry = x.mul_add(r, q.mul_add(y, *entry));
            }
        }
    }
    (diagonal, squares)
}

/// One step with Wilkinson's shift, which shrinks the first square.
#[inline(always)]
fn sweep<S: Simd>(simd: S, diagonal: &mut [f64x8<S>], squares: &mut [f64x8<S>]) {
    let (zero, last) = (f64x8::splat(simd, 0.0), diagonal.len() - 1);
    let (gap, square) = ((diagonal[1] - diagonal[0]) * 0.5, squares[0] + FLOOR);
    let shift = diagonal[0] - square / (gap + gap.mul_add(gap, square).sqrt().copysign(gap));
    let (mut cosine, mut sine, mut gamma) = (zero + 1.0, zero, diagonal[last] - shift);
    let mut p = gamma * gamma;
    for i in (0..last).rev() {
        let (square, earlier) = (squares[i] + FLOOR, (cosine, gamma));
        let sum = p + square;
        squares[i + 1] = sine * sum;
        let (inverse, secant) = ((zero + 1.0) / sum, sum / p);
        (cosine, sine) = (p * inverse, square * inverse);
        gamma = cosine * (diagonal[i] - shift) - sine * earlier.1;
        diagonal[i + 1] = earlier.1 + (diagonal[i] - gamma);
        p = cosine
            .simd_gt(FLOOR)
            .select(gamma * gamma * secant, earlier.0 * square);
    }
    (squares[0], diagonal[0]) = (sine * p, shift + gamma);
}

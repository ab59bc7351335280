//! The last four rows, with no division: their determinants under three signs, and their ranks.

use std::ops::{Add, Mul, Sub};

/// Vectors of integers that wrap.
pub trait Wrapping: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}

impl<V: Copy + Add<Output = V> + Sub<Output = V> + Mul<Output = V>> Wrapping for V {}

/// A packed triangle.
pub type Leaf<V> = [V; 10];

/// The slots of the entries between consecutive rows.
pub const PATH: [usize; 3] = [1, 4, 8];

/// Value `c` is the determinant with `path[i]` added to slot `PATH[i]`, or taken from it if `c` has bit i.
///
/// With the 2 × 2 blocks P, Q and R, it is det P·det R + (det Q)² − tr(adj P·Q·adj R·Qᵀ).
#[inline(always)]
pub fn determinants<V: Wrapping>(leaf: &Leaf<V>, path: &[V; 3]) -> [V; 8] {
    let [a, p, b, f, h, c, g, k, r, e] = *leaf;
    let (ps, rs) = ([p + path[0], p - path[0]], [r + path[2], r - path[2]]);
    let (ab, ce) = (a * b, c * e);
    let upper = [ab - ps[0] * ps[0], ab - ps[1] * ps[1]];
    let lower = [ce - rs[0] * rs[0], ce - rs[1] * rs[1]];
    let (fk, fe, gc, ak, ae) = (f * k, f * e, g * c, a * k, a * e);
    let fixed = b * (f * fe + g * gc) + ak * (k * c);
    let (gck, bfg) = (gc * k, b * (f * g));
    let mut corners = [a; 4];
    for choice in 0..4 {
        corners[choice] = upper[choice % 2] * lower[choice / 2] - fixed;
    }
    let (twice_p, twice_r) = (
        [ps[0] + ps[0], ps[1] + ps[1]],
        [rs[0] + rs[0], rs[1] + rs[1]],
    );
    let mut values = [a; 8];
    for second in 0..2 {
        let h = if second == 0 {
            h + path[1]
        } else {
            h - path[1]
        };
        let gh = g * h;
        let constant = (fk - gh) * (fk - gh) - h * h * ae;
        let (with_p, with_r, with_both) = (h * fe + gck, h * ak + bfg, fk + gh);
        for first in 0..2 {
            let (base, slope) = (
                constant + twice_p[first] * with_p,
                with_r - ps[first] * with_both,
            );
            for third in 0..2 {
                values[first + 2 * second + 4 * third] =
                    corners[first + 2 * third] + base + twice_r[third] * slope;
            }
        }
    }
    values
}

/// The leaf whose determinant is value `choice`.
#[inline(always)]
pub fn signed<V: Wrapping>(mut leaf: Leaf<V>, path: &[V; 3], choice: usize) -> Leaf<V> {
    for bit in 0..3 {
        let entry = leaf[PATH[bit]];
        leaf[PATH[bit]] = if choice >> bit & 1 == 0 {
            entry + path[bit]
        } else {
            entry - path[bit]
        };
    }
    leaf
}

/// The principal minors of the orders 3, 2 and 1. A symmetric matrix has the rank of its largest
/// principal minor that is not zero.
#[inline(always)]
pub fn principal_minors<V: Wrapping>(leaf: &Leaf<V>) -> ([V; 4], [V; 6], [V; 4]) {
    let [a, p, b, f, h, c, g, k, r, e] = *leaf;
    let (ab, ce) = (a * b - p * p, c * e - r * r);
    let third = [
        bordered([a, p, b, ab], [f, h, c]),
        bordered([a, p, b, ab], [g, k, e]),
        bordered([c, r, e, ce], [f, g, a]),
        bordered([c, r, e, ce], [h, k, b]),
    ];
    let second = [
        ab,
        ce,
        a * c - f * f,
        a * e - g * g,
        b * c - h * h,
        b * e - k * k,
    ];
    (third, second, [a, b, c, e])
}

/// The determinant of a 2 × 2 matrix, given with its own, and one more row.
#[inline(always)]
fn bordered<V: Wrapping>([a, p, b, determinant]: [V; 4], [x, y, corner]: [V; 3]) -> V {
    corner * determinant - x * (b * x - (p + p) * y) - a * y * y
}

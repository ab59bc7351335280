//! Eliminates the first columns of one front, and keeps the account of its rounding errors.
//!
//! A front is a lower triangle, cut into *strips* of rows. A strip is stored by columns, so any run
//! of its columns can be multiplied as it lies. What is above the diagonal is never read into a result.

use std::ops::{AddAssign, Range};

use fearless_simd::{SimdFloatElement, f32x8, f64x4, prelude::*};
use fearless_simd_macros::simd;
use num_traits::{AsPrimitive, Float};

use crate::algebra::lanes::{TINY_DOUBLE, TINY_SINGLE};

/// A column of a strip in single precision is one cache line.
pub const STRIP: usize = 16;

/// The columns that are finished together.
pub const GROUP: usize = 4;

/// The columns that update the rest of the front together. Two strips of them fit the first cache.
pub const PANEL: usize = 96;

/// So many strips of a panel stay in the second cache while the others pass by.
const CACHED_STRIPS: usize = 24;

/// More than the roundings of an input, and those of any term in the group where its entry ends.
pub const LAST_ROUNDINGS: usize = 16;

/// Covers the higher orders in u, and the rounding of the bounds themselves: those are sums of
/// fewer than 2^16 positive terms, and no term is allowed as many roundings as that.
pub const SAFETY: f64 = 1.03;

/// One column of a strip.
pub type Cell<F> = [F; STRIP];

/// The triangle of a group on the diagonal of the factor, whose diagonal is stored inverted.
pub type Corner<F> = [[F; GROUP]; GROUP];

pub trait Real: Float + SimdFloatElement + AddAssign + AsPrimitive<f64> + Send {
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;
    const UNIT: f64;
    const TINY: f64;

    fn of(value: f64) -> Self;
}

impl Real for f32 {
    type Vector<S: Simd> = f32x8<S>;
    const UNIT: f64 = f32::EPSILON as f64 / 2.0;
    const TINY: f64 = TINY_SINGLE;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }
}

impl Real for f64 {
    type Vector<S: Simd> = f64x4<S>;
    const UNIT: f64 = f64::EPSILON / 2.0;
    const TINY: f64 = TINY_DOUBLE;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }
}

/// The first cell of a strip.
#[inline(always)]
pub const fn base(strip: usize) -> usize {
    STRIP * strip * (strip + 1) / 2
}

/// The cells of a front with so many rows.
pub fn cells(height: usize) -> usize {
    base((height - 1) / STRIP) + height.next_multiple_of(GROUP)
}

/// The place of an entry among the numbers of a front.
#[inline(always)]
pub fn place(row: usize, column: usize) -> usize {
    (base(row / STRIP) + column) * STRIP + row % STRIP
}

#[inline(always)]
fn get<S: Simd, F: Real>(simd: S, cell: &Cell<F>, vector: usize) -> F::Vector<S> {
    let width = F::Vector::<S>::LEN;
    F::Vector::<S>::from_slice(simd, &cell[vector * width..][..width])
}

#[inline(always)]
fn set<S: Simd, F: Real>(cell: &mut Cell<F>, vector: usize, value: F::Vector<S>) {
    let width = F::Vector::<S>::LEN;
    value.store_slice(&mut cell[vector * width..][..width]);
}

#[inline(always)]
fn vectors<S: Simd, F: Real>() -> Range<usize> {
    0..STRIP / F::Vector::<S>::LEN
}

/// Takes from some `columns` of a strip, which are whole groups, their products over a `panel`.
#[inline(always)]
fn update<S: Simd, F: Real>(
    simd: S,
    cells: &mut [Cell<F>],
    strip: usize,
    columns: Range<usize>,
    panel: Range<usize>,
) {
    // Three groups are two wide tiles.
    let wide = columns.end - columns.len() % (3 * GROUP);
    for column in (columns.start..wide).step_by(6) {
        tile::<S, F, 3>(simd, cells, (strip, column), panel.clone());
    }
    for column in (wide..columns.end).step_by(GROUP) {
        tile::<S, F, 2>(simd, cells, (strip, column), panel.clone());
    }
}

/// The same for some pairs of columns, two vectors at a time. Three pairs keep the multipliers busy,
/// and leave the compiler one of AVX2's registers to spare, without which it spills.
#[inline(always)]
fn tile<S: Simd, F: Real, const PAIRS: usize>(
    simd: S,
    cells: &mut [Cell<F>],
    (strip, column): (usize, usize),
    panel: Range<usize>,
) {
    let depth = panel.len();
    for first in vectors::<S, F>().step_by(2) {
        // A strip is multiplied by the rows that have the numbers of the columns, wherever they lie.
        let of = |row: usize| &cells[base(row / STRIP) + panel.start..][..depth];
        let left = of(strip * STRIP);
        let rights = [of(column), of(column + 2), of(column + 2 * PAIRS - 2)];
        let mut sums = [[[F::Vector::<S>::splat(simd, F::zero()); 2]; 2]; PAIRS];
        for k in 0..depth {
            let entries = [get(simd, &left[k], first), get(simd, &left[k], first + 1)];
            for pair in 0..PAIRS {
                let factors = rights[pair][k].as_chunks::<2>().0[(column / 2 + pair) % (STRIP / 2)];
                for (sums, factor) in sums[pair].iter_mut().zip(factors) {
                    let factor = F::Vector::<S>::splat(simd, factor);
                    for (sum, entry) in sums.iter_mut().zip(entries) {
                        *sum = entry.mul_add(factor, *sum);
                    }
                }
            }
        }
        let targets = &mut cells[base(strip) + column..][..2 * PAIRS];
        for (cell, sums) in targets.iter_mut().zip(sums.as_flattened()) {
            for (vector, &sum) in (first..).zip(sums) {
                set::<S, F>(cell, vector, get(simd, cell, vector) - sum);
            }
        }
    }
}

/// Eliminates a group of columns for each of the `corners`, from a front with so many rows. Fails
/// with the first column whose pivot is not above what `shifts` holds for its row by then.
///
/// The Schur complement will go through `later` more roundings elsewhere.
#[simd]
pub fn eliminate<S: Simd, F: Real>(
    simd: S,
    cells: &mut [Cell<F>],
    (height, later): (usize, usize),
    corners: &mut [Corner<F>],
    shifts: &mut [Cell<F>],
) -> Result<(), usize> {
    let (width, strips) = (GROUP * corners.len(), height.div_ceil(STRIP));
    let columns = height.next_multiple_of(GROUP);
    for first in (0..width).step_by(PANEL) {
        let end = width.min(first + PANEL);
        for column in (first..end).step_by(GROUP) {
            for strip in (column / STRIP..strips).filter(|_| column > first) {
                update(simd, cells, strip, column..column + GROUP, first..column);
            }
            let roundings = end - column + (width - end).div_ceil(PANEL) + later + LAST_ROUNDINGS;
            let error = SAFETY * F::UNIT * roundings as f64;
            finish(
                simd,
                cells,
                (column, error),
                &mut corners[column / GROUP],
                &mut shifts[..strips],
            )?;
        }
        for cached in (end / STRIP..strips).step_by(CACHED_STRIPS) {
            for strip in cached..strips {
                let last = columns.min(STRIP * (cached + CACHED_STRIPS).min(strip + 1));
                update(
                    simd,
                    cells,
                    strip,
                    end.max(STRIP * cached)..last,
                    first..end,
                );
            }
            crate::stop::check();
        }
    }
    Ok(())
}

/// For each column of a group in these `cells`, adds its products with `x` to the `sums`.
#[inline(always)]
pub fn add_products<S: Simd, F: Real>(
    simd: S,
    cells: &[Cell<F>],
    x: &Cell<F>,
    sums: &mut [F::Vector<S>; GROUP],
) {
    for (sum, cell) in sums.iter_mut().zip(&cells[..GROUP]) {
        for vector in vectors::<S, F>() {
            *sum = get(simd, cell, vector).mul_add(get(simd, x, vector), *sum);
        }
    }
}

/// Finishes the group at `column`, whose products have this relative `error`.
#[inline(always)]
fn finish<S: Simd, F: Real>(
    simd: S,
    cells: &mut [Cell<F>],
    (column, error): (usize, f64),
    corner: &mut Corner<F>,
    shifts: &mut [Cell<F>],
) -> Result<(), usize> {
    let (top, row) = (column / STRIP, column % STRIP / GROUP * GROUP);
    let mut own: [f64; GROUP] = std::array::from_fn(|i| shifts[top][row + i].as_());
    // The corner moves out, so that the passes over whole strips see only what lies below it.
    let is_below: Cell<F> = std::array::from_fn(|i| {
        if i >= row + GROUP {
            F::one()
        } else {
            F::zero()
        }
    });
    let zero = F::Vector::<S>::splat(simd, F::zero());
    for (j, cell) in cells[base(top) + column..][..GROUP].iter_mut().enumerate() {
        (0..GROUP).for_each(|i| corner[i][j] = cell[row + i]);
        for vector in vectors::<S, F>() {
            let is_below = get(simd, &is_below, vector).simd_gt(zero);
            set::<S, F>(cell, vector, is_below.select(get(simd, cell, vector), zero));
        }
    }
    let mut norms = [zero; GROUP];
    for strip in top..shifts.len() {
        for (norm, cell) in norms
            .iter_mut()
            .zip(&cells[base(strip) + column..][..GROUP])
        {
            for vector in vectors::<S, F>() {
                *norm += get(simd, cell, vector).abs();
            }
        }
    }

    // For each column: a bound on the sum of its magnitudes below the corner, and u·w·‖l‖₁.
    let (mut below, mut weights) = ([0.0; GROUP], [zero; GROUP]);
    for j in 0..GROUP {
        let mut entries: [f64; GROUP] = std::array::from_fn(|i| corner[i][j].as_());
        let mut norm: f64 = norms[j].reduce_sum().as_();
        for k in 0..j {
            (j..GROUP).for_each(|i| entries[i] -= corner[i][k].as_() * corner[j][k].as_());
            norm += corner[j][k].as_().abs() * below[k];
        }
        let lost = error
            * entries[j..]
                .iter()
                .fold(norm, |sum, entry| sum + entry.abs());
        // An overflow anywhere in the column reaches the pivot through its norm, and a NaN fails.
        let pivot = Some(entries[j] - own[j] - lost).filter(|&pivot| pivot > F::TINY);
        corner[j][j] = F::of(pivot.ok_or(column + j)?.sqrt().recip());
        let inverse: f64 = corner[j][j].as_();
        for i in j + 1..GROUP {
            corner[i][j] = F::of(entries[i] * inverse);
            own[i] += lost * inverse * corner[i][j].as_().abs();
        }
        (below[j], weights[j]) = (
            norm * inverse,
            F::Vector::<S>::splat(simd, F::of(lost * inverse)),
        );
    }

    for (strip, shift) in shifts.iter_mut().enumerate().skip(top) {
        let group = &mut cells[base(strip) + column..][..GROUP];
        for vector in vectors::<S, F>() {
            let (mut solved, mut sum) = ([zero; GROUP], get(simd, shift, vector));
            for j in 0..GROUP {
                let mut rest = get(simd, &group[j], vector);
                for k in 0..j {
                    rest = solved[k].mul_add(F::Vector::<S>::splat(simd, -corner[j][k]), rest);
                }
                solved[j] = rest * F::Vector::<S>::splat(simd, corner[j][j]);
                sum = solved[j].abs().mul_add(weights[j], sum);
                set::<S, F>(&mut group[j], vector, solved[j]);
            }
            set::<S, F>(shift, vector, sum);
        }
    }
    Ok(())
}

/// Adds what is left after so many columns to the `parent`, in which the other rows are these `rows`.
/// The cells must go on for one more than the front has.
#[simd]
pub fn add_to_parent<S: Simd, F: Real>(
    simd: S,
    cells: &[Cell<F>],
    width: usize,
    rows: &[u32],
    parent: &mut [Cell<F>],
) {
    let (lanes, numbers, parent) = (
        F::Vector::<S>::LEN,
        cells.as_flattened(),
        parent.as_flattened_mut(),
    );
    let mut done = 0;
    // Some rows of one strip that go to one vector of the parent, and the columns that they have.
    while let Some(&first) = rows.get(done) {
        let (row, target) = (width + done, first as usize / lanes * lanes);
        let (mut mask, from) = (0, place(row, width));
        for &row in rows[done..]
            .iter()
            .take(STRIP - row % STRIP)
            .take_while(|&&row| (row as usize) < target + lanes)
        {
            (mask, done) = (mask | 1 << (row as usize - target), done + 1);
        }
        let mask = <F::Vector<S> as SimdBase<S>>::Mask::from_bitmask(simd, mask);
        let parent = &mut parent[place(target, 0)..];
        for (&column, entries) in rows[..done]
            .iter()
            .zip(numbers[from..].as_chunks::<STRIP>().0)
        {
            let sums = &mut parent[STRIP * column as usize..][..lanes];
            let spread = F::Vector::<S>::from_slice(simd, &entries[..lanes]).expand(mask);
            (F::Vector::<S>::from_slice(simd, sums) + spread).store_slice(sums);
        }
    }
}

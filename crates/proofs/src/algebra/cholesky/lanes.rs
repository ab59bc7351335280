//! Sparse Cholesky factorisation of one matrix in each lane, by panels.
//!
//! A lane stops at its first pivot that is not above `TINY`. The diagonal of the factor is stored
//! inverted, and as 0 from there on, so the lane needs no branch of its own.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::panels::{MAX_WIDTH, Panel, Pattern};
use crate::algebra::lanes::{Lanes, Precision};
use crate::algebra::product::{Product, TILE_COLUMNS, TILE_ROWS, rows, tile};

/// Factors the given `lanes` in place, and sets `stops[j]` to 1 in those that stop at column j.
/// `load` fills a range of cells with the matrix. Gives the lanes that never stop, and how many
/// panels were done before all others had.
#[inline(always)]
pub fn factor<P: Precision>(
    simd: P,
    pattern: &Pattern,
    lanes: u64,
    cells: &mut [Lanes],
    stops: &mut [Lanes],
    load: impl Fn(Range<usize>, &mut [Lanes]),
) -> (u64, usize) {
    let mut running = Running {
        simd,
        lanes: (-simd.signs(lanes as usize)).max(simd.constant(0.0)),
    };
    load(0..pattern.eager, cells);
    for (done, panel) in pattern.panels.iter().enumerate() {
        if panel.height() > 64 {
            crate::stop::check();
        }
        if panel.start >= pattern.eager {
            load(
                panel.start..panel.start + panel.height() * panel.columns.len(),
                cells,
            );
        }
        gather(simd, pattern, panel, cells);
        if panel.columns.len() == 1 {
            let column = &mut cells[panel.start..][..panel.height()];
            let inverse = running.pivot(&mut column[0], &mut stops[panel.columns.start]);
            column[1..]
                .iter_mut()
                .for_each(|cell| cell.set(cell.get(simd) * inverse));
        } else {
            factor_panel(
                &mut running,
                panel,
                cells,
                &mut stops[panel.columns.clone()],
            );
        }
        if running.mask() == 0 {
            return (0, done + 1);
        }
    }
    (running.mask(), pattern.panels.len())
}

/// 1 in each lane whose pivots have all been positive, and 0 in the others.
struct Running<P: Precision> {
    simd: P,
    lanes: P::Vector,
}

impl<P: Precision> Running<P> {
    #[inline(always)]
    fn mask(&self) -> u64 {
        self.lanes.simd_gt(self.simd.constant(0.0)).to_bitmask()
    }

    #[inline(always)]
    fn pivot(&mut self, cell: &mut Lanes, stop: &mut Lanes) -> P::Vector {
        let (pivot, before) = (cell.get(self.simd), self.lanes);
        let positive = pivot.simd_gt(self.simd.constant(P::TINY));
        self.lanes = positive.select(before, self.simd.constant(0.0));
        stop.set(before - self.lanes);
        let inverse = self.lanes / positive.select(pivot, self.simd.constant(1.0)).sqrt();
        cell.set(inverse);
        inverse
    }
}

#[inline(always)]
fn subtract<P: Precision>(simd: P, cell: &mut Lanes, amount: P::Vector) {
    cell.set(cell.get(simd) - amount);
}

#[inline(always)]
fn gather<P: Precision>(simd: P, pattern: &Pattern, panel: &Panel, cells: &mut [Lanes]) {
    let (before, target) = cells.split_at_mut(panel.start);
    let width = panel.columns.len();
    for &[cell, a, b] in &panel.products {
        let (a, b, cell) = (
            before[a as usize].get(simd),
            before[b as usize].get(simd),
            &mut target[cell as usize],
        );
        cell.set((-a).mul_add(b, cell.get(simd)));
    }
    for update in &panel.updates {
        let (depth, columns) = (update.depth as usize, update.columns as usize);
        let places = &pattern.places[update.places as usize..][..update.rows as usize];
        let left = &before[update.start as usize..][..places.len() * depth];
        let product = Product {
            left,
            right: &left[..columns * depth],
            depth,
            lower: true,
        };
        let place = |i: usize| places[i] as usize;
        product.apply(
            simd,
            target,
            (|i| place(i) * width, place),
            #[inline(always)]
            |cell, sum| cell - sum,
        );
    }
}

/// Goes down the panel a tile's rows at a time, which stay in the first-level cache throughout.
#[inline(always)]
fn factor_panel<P: Precision>(
    running: &mut Running<P>,
    panel: &Panel,
    cells: &mut [Lanes],
    stops: &mut [Lanes],
) {
    let (simd, width, height) = (running.simd, panel.columns.len(), panel.height());
    let cells = &mut cells[panel.start..][..width * height];
    for top in (0..height).step_by(TILE_ROWS) {
        let bottom = height.min(top + TILE_ROWS);
        // Whole tiles below the diagonal finish in registers.
        let done = top.min(width) / TILE_COLUMNS * TILE_COLUMNS;
        for j in (0..done).step_by(TILE_COLUMNS) {
            let (above, own) = cells[..bottom * width].split_at_mut(top * width);
            let [a, b, c] = rows(above, j, width, j + TILE_COLUMNS);
            let sums = tile(simd, rows(own, 0, width, j), [&a[..j], &b[..j], &c[..j]]);
            let corner = [&a[j..], &b[j..], &c[j..]];
            for (i, sums) in sums.into_iter().enumerate() {
                if top + i < bottom {
                    solve(
                        simd,
                        corner,
                        sums,
                        &mut own[i * width + j..][..TILE_COLUMNS],
                    );
                }
            }
        }
        for j in (done..bottom.min(width)).step_by(TILE_COLUMNS) {
            let sums = tile(
                simd,
                rows(cells, top, width, done),
                rows(cells, j, width, done),
            );
            for (i, sums) in (top..bottom).zip(sums) {
                for (cell, sum) in cells[i * width..][j..width].iter_mut().zip(sums) {
                    subtract(simd, cell, sum);
                }
            }
        }
        for i in top..bottom {
            let (above, own) = cells.split_at_mut(i * width);
            for j in done..i.min(width) {
                let other = &above[j * width..];
                let entry = less_dot(simd, &own[j], &own[done..j], &other[done..j]);
                own[j].set(entry * other[j].get(simd));
            }
            if i < width {
                let pivot = less_dot(simd, &own[i], &own[done..i], &own[done..i]);
                own[i].set(pivot);
                running.pivot(&mut own[i], &mut stops[i]);
            }
        }
    }
}

/// Finishes one row of a tile, by forward substitution in the `corner` on the diagonal above it.
#[inline(always)]
fn solve<P: Precision>(
    simd: P,
    corner: [&[Lanes]; TILE_COLUMNS],
    sums: [P::Vector; TILE_COLUMNS],
    row: &mut [Lanes],
) {
    let mut solved = sums;
    for j in 0..TILE_COLUMNS {
        let mut rest = row[j].get(simd) - sums[j];
        for (solved, factor) in solved[..j].iter().zip(corner[j]) {
            rest = (-*solved).mul_add(factor.get(simd), rest);
        }
        solved[j] = rest * corner[j][j].get(simd);
        row[j].set(solved[j]);
    }
}

#[inline(always)]
fn less_dot<P: Precision>(simd: P, from: &Lanes, a: &[Lanes], b: &[Lanes]) -> P::Vector {
    let mut rest = from.get(simd);
    for (a, b) in a.iter().zip(b) {
        rest = (-a.get(simd)).mul_add(b.get(simd), rest);
    }
    rest
}

/// Turns the `stops` of [`factor`] into a vector x for each lane that stopped: the one that ends
/// with 1 at the stop and has the least xᵀMx, which is then the pivot.
#[inline(always)]
pub fn substitute<P: Precision>(
    simd: P,
    pattern: &Pattern,
    panels: usize,
    cells: &[Lanes],
    x: &mut [Lanes],
) {
    let mut sums = [simd.constant(0.0); MAX_WIDTH];
    for panel in pattern.panels[..panels].iter().rev() {
        let (width, rows) = (panel.columns.len(), pattern.rows(panel));
        let sums = &mut sums[..width];
        sums.fill(simd.constant(0.0));
        for (i, &row) in rows.iter().enumerate().rev() {
            let (entries, x) = (&cells[panel.start + i * width..], &mut x[row as usize]);
            if i < width {
                subtract(simd, x, sums[i] * entries[i].get(simd));
            }
            for (sum, entry) in sums.iter_mut().zip(&entries[..i.min(width)]) {
                *sum = entry.get(simd).mul_add(x.get(simd), *sum);
            }
        }
    }
}

//! Takes one matrix through the tree of fronts, and turns a pivot that fails into a vector.

use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, prelude::*};

use super::dense::{
    self, Cell, Corner, GROUP, LAST_ROUNDINGS, PANEL, Real, SAFETY, STRIP, base, place,
};
use super::plan::{Front, Plan};
use crate::simd::dispatch;

/// With more roundings than this for any term, single precision is not tried.
const MAX_SINGLE_ROUNDINGS: usize = 1 << 14;

/// A plan with the memory of the threads that are not using it: fresh pages cost a good part of a
/// factorisation.
pub struct Factoriser {
    pub plan: Plan,
    singles: Mutex<Vec<Memory<f32>>>,
    doubles: Mutex<Vec<Memory<f64>>>,
}

struct Memory<F> {
    /// The two stacks and the columns that are kept, each with room to start on a cache line and to read
    /// a vector past its end.
    numbers: [Vec<F>; 3],
    corners: Vec<Corner<F>>,
}

/// On failure, a vector x for which xᵀMx is at most about the shifts and rounding errors.
pub type Proof = Result<(), Vec<f64>>;

impl Factoriser {
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            singles: Mutex::default(),
            doubles: Mutex::default(),
        }
    }

    pub fn suits_singles(&self) -> bool {
        self.plan
            .fronts
            .iter()
            .all(|front| front.later < MAX_SINGLE_ROUNDINGS)
    }

    /// Tries to prove M = tI + B positive definite, where B has these `entries` on the edges. Each
    /// is at most 1, and they and t may be off by a relative 2^-51.
    pub fn in_singles(&self, level: Level, t: f64, entries: &[f64]) -> Proof {
        debug_assert!(self.suits_singles());
        self.with(&self.singles, |memory| {
            memory.prove(level, &self.plan, t, entries)
        })
    }

    /// The same in double precision, at half the speed.
    pub fn in_doubles(&self, level: Level, t: f64, entries: &[f64]) -> Proof {
        self.with(&self.doubles, |memory| {
            memory.prove(level, &self.plan, t, entries)
        })
    }

    fn with<F: Real>(
        &self,
        pool: &Mutex<Vec<Memory<F>>>,
        work: impl FnOnce(&mut Memory<F>) -> Proof,
    ) -> Proof {
        let idle = || pool.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let mut memory = spare.unwrap_or_else(|| Memory {
            numbers: self
                .plan
                .room
                .map(|cells| vec![F::zero(); STRIP * (cells + 2)]),
            corners: vec![Corner::default(); self.plan.corners],
        });
        let proof = work(&mut memory);
        idle().push(memory);
        proof
    }
}

fn aligned<F>(numbers: &mut [F]) -> &mut [Cell<F>] {
    let skipped = numbers.as_ptr().align_offset(64).min(STRIP);
    numbers[skipped..].as_chunks_mut().0
}

impl<F: Real> Memory<F> {
    fn prove(&mut self, level: Level, plan: &Plan, t: f64, entries: &[f64]) -> Proof {
        let [even, odd, kept] = self.numbers.each_mut().map(|numbers| aligned(numbers));
        let (mut shifts, mut own_shifts) = (vec![F::TINY; plan.vertices.len()], Vec::new());
        for (at, front) in plan.fronts.iter().enumerate() {
            let (own, other) = match front.stack {
                0 => (&mut even[front.start..=front.cells().end], &mut *odd),
                _ => (&mut odd[front.start..=front.cells().end], &mut *even),
            };
            if front.is_leaf {
                own.as_flattened_mut().fill(F::zero());
            }
            let (width, strips) = (front.width(), front.height().div_ceil(STRIP));
            own_shifts.clear();
            own_shifts.resize(strips, [F::zero(); STRIP]);
            assemble(
                front,
                own.as_flattened_mut(),
                (t, entries),
                &shifts,
                own_shifts.as_flattened_mut(),
            );
            let (corners, shape) = (
                &mut self.corners[front.corner..][..width / GROUP],
                (front.height(), front.later),
            );
            if let Err(column) = dispatch!(level, simd => dense::eliminate(simd, own, shape, corners, &mut own_shifts))
            {
                let corners = &self.corners;
                return Err(
                    dispatch!(level, simd => vector(simd, plan, (at, column), own, kept, corners)),
                );
            }
            for (&row, shift) in front.below.iter().zip(&own_shifts.as_flattened()[width..]) {
                shifts[row as usize] += shift.as_();
            }
            for strip in (0..strips).filter(|_| at + 1 < plan.fronts.len()) {
                let columns = &own[base(strip)..][..width.min(STRIP * (strip + 1))];
                kept[front.kept + strip * width..][..columns.len()].copy_from_slice(columns);
            }
            if let Some(parent) = front.parent {
                let parent = &mut other[plan.fronts[parent].cells()];
                if front.is_first {
                    parent.as_flattened_mut().fill(F::zero());
                }
                let rows = &front.rows_in_parent;
                dispatch!(level, simd => dense::add_to_parent(simd, own, width, rows, parent));
            }
        }
        Ok(())
    }
}

/// Adds the front's part of the matrix, and starts its shifts with the rounding errors of that.
fn assemble<F: Real>(
    front: &Front,
    numbers: &mut [F],
    (t, entries): (f64, &[f64]),
    earlier: &[f64],
    shifts: &mut [F],
) {
    let error = SAFETY * F::UNIT * (front.width().div_ceil(PANEL) + 2 + LAST_ROUNDINGS) as f64;
    for (column, earlier) in earlier[front.columns.clone()].iter().enumerate() {
        numbers[place(column, column)] += F::of(t);
        shifts[column] = F::of(earlier + error * t.abs());
    }
    (front.columns.len()..front.width())
        .for_each(|column| numbers[place(column, column)] = F::one());
    for [row, column, edge] in front.entries.iter().map(|entry| entry.map(|x| x as usize)) {
        numbers[place(row, column)] += F::of(entries[edge]);
        shifts[row] += F::of(error * entries[edge].abs());
        shifts[column] += F::of(error * entries[edge].abs());
    }
}

/// The vector that ends with 1 at the `stop`, a front and its column, and has the least xᵀLLᵀx.
#[inline(always)]
fn vector<S: Simd, F: Real>(
    simd: S,
    plan: &Plan,
    stop: (usize, usize),
    last: &[Cell<F>],
    kept: &[Cell<F>],
    corners: &[Corner<F>],
) -> Vec<f64> {
    let (mut x, mut own) = (vec![0.0; plan.vertices.len()], Vec::new());
    for (at, front) in plan.fronts[..=stop.0].iter().enumerate().rev() {
        let (width, strips) = (front.width(), front.height().div_ceil(STRIP));
        own.clear();
        own.resize(strips, [F::zero(); STRIP]);
        for (entry, &row) in own.as_flattened_mut()[width..].iter_mut().zip(&front.below) {
            *entry = F::of(x[plan.vertices[row as usize] as usize]);
        }
        let end = if at == stop.0 {
            own.as_flattened_mut()[stop.1] = F::one();
            stop.1
        } else {
            front.columns.len()
        };
        for group in (0..end.div_ceil(GROUP)).rev() {
            let (first, corner) = (GROUP * group, &corners[front.corner + group]);
            let mut sums = [F::Vector::<S>::splat(simd, F::zero()); GROUP];
            for (strip, x) in own.iter().enumerate().skip(first / STRIP) {
                let cells = match at == stop.0 {
                    true => &last[base(strip)..],
                    false => &kept[front.kept + strip * width..],
                };
                dense::add_products(simd, &cells[first..], x, &mut sums);
            }
            let own = &mut own.as_flattened_mut()[first..][..GROUP];
            for j in (0..GROUP.min(end - first)).rev() {
                let inside = (j + 1..GROUP).map(|i| corner[i][j] * own[i]);
                own[j] = -inside
                    .chain([sums[j].reduce_sum()])
                    .fold(F::zero(), |sum, term| sum + term)
                    * corner[j][j];
            }
        }
        for (&vertex, entry) in plan.vertices[front.columns.clone()]
            .iter()
            .zip(own.as_flattened())
        {
            x[vertex as usize] = entry.as_();
        }
    }
    x
}

//! Goes down the tower with one start in each lane, and tallies what it finds at the leaves.
//!
//! A level eliminates its two vertices once. Its signs then change one at a time, in Gray's order,
//! and each change costs one row of the Schur complement.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::leaf::{self, Leaf, Wrapping};
use super::tower::{LEAF, Place};
use crate::algebra::cholesky::single::packed;
use crate::classes::cube::OuterSigning;
use crate::graph::Matrix;
use crate::integer::ones;
use crate::kernels::frequencies::Frequencies;
use crate::kernels::words::Word;

type Vector<T, S> = <T as fearless_simd::SimdIntElement>::Native<S>;

/// A tower with the entries of its matrix.
pub struct Layout {
    pub order: usize,
    /// A packed triangle, with every sign positive but without the entries of the leaf's path.
    pub entries: Vec<i64>,
    pub path: [i64; 3],
    /// For each level, its signs: where they act, and their entries.
    pub levels: Vec<Vec<(Place, i64)>>,
    /// The slot of each outer sign.
    pub outer: Vec<usize>,
}

impl Layout {
    /// With no inner signs yet. A vertex beyond those of the matrix pads it.
    pub fn new(matrix: &Matrix, vertices: &[usize], outer: &[usize]) -> Option<Self> {
        let order = vertices.len();
        let mut rows = vec![0; order];
        (0..order).for_each(|row| rows[vertices[row]] = row);
        let slot = |(u, v): (usize, usize)| packed(rows[u].max(rows[v]), rows[u].min(rows[v]));
        let mut entries = vec![0; packed(order, 0)];
        for (edge, ends) in matrix.edges().enumerate() {
            entries[slot(ends)] = matrix.small_numerator(edge)?;
        }
        (matrix.order()..order).for_each(|pad| entries[slot((pad, pad))] = 1);
        Some(Self {
            order,
            entries,
            path: [0; 3],
            levels: Vec::new(),
            outer: outer.iter().map(|&edge| slot(matrix.edge(edge))).collect(),
        })
    }
}

/// Leaves, numbered in the order of their visits, each with a mask of lanes.
pub type Suspects = Vec<(u32, u32)>;

/// What is done at each leaf.
pub enum Sight<'a> {
    /// Counts the classes whose nullity is above 0, and so on to below this many.
    Nullities(usize),
    /// Notes where a determinant is zero modulo the word.
    Suspect(&'a mut Suspects),
    Determinants(&'a mut Frequencies),
    /// Each as the nullity plus [`NULLITIES`] times the number of negative eigenvalues.
    Inertias(&'a mut Frequencies),
}

pub const NULLITIES: i64 = 8;

struct TowerSearch<'a, S: Simd, T: Word> {
    layout: &'a Layout,
    starts: &'a [OuterSigning],
    sight: Sight<'a>,
    /// The only leaves that need a visit, if those are known.
    wanted: Option<&'a [u32]>,
    /// The number of the next leaf.
    next: u32,
    path: [Vector<T, S>; 3],
    counts: [Vector<T, S>; LEAF],
    /// For inertias: the negative eigenvalues of what each level has eliminated, and of the head.
    negatives: Vec<Vector<T, S>>,
}

/// For each start of one vector, the numbers of its classes whose nullity is above 0, 1, 2 and 3.
/// A sign of the leaf's path that does not exist counts as two.
#[simd]
pub fn run<'a, S: Simd, T: Word>(
    simd: S,
    layout: &'a Layout,
    starts: &'a [OuterSigning],
    sight: Sight<'a>,
    wanted: Option<&'a [u32]>,
) -> Vec<[u64; LEAF]> {
    let splat = |value: i64| Vector::<T, S>::splat(simd, T::truncated(value));
    let top = LEAF + 2 * layout.levels.len();
    let (matrix, [scale, negatives]) =
        head::<S, T>(simd, layout, starts.iter().map(|start| start.signs), top);
    let mut search = TowerSearch::<S, T> {
        layout,
        starts,
        sight,
        wanted,
        next: 0,
        path: layout.path.map(splat),
        counts: [splat(0); LEAF],
        negatives: vec![negatives; layout.levels.len() + 1],
    };
    let room = (LEAF..top)
        .step_by(2)
        .map(|kept| packed(kept, 0) + 2 * kept)
        .sum();
    search.descend(simd, top - 2, &matrix, scale, &mut vec![scale; room]);
    let lane = |lane: usize| {
        search
            .counts
            .map(|count| count.as_slice()[lane].into() as u64)
    };
    (0..starts.len()).map(lane).collect()
}

type Head<V> = (Vec<V>, [V; 2]);

/// The Schur complement on the first `top` rows with one choice of the outer signs in each lane, and
/// the determinant of the other rows, with its number of negative eigenvalues if its minors fit.
#[simd]
pub fn head<S: Simd, T: Word>(
    simd: S,
    layout: &Layout,
    choices: impl Iterator<Item = u128>,
    top: usize,
) -> Head<Vector<T, S>> {
    let splat = |value: i64| Vector::<T, S>::splat(simd, T::truncated(value));
    let mut matrix = Vec::from_iter(layout.entries.iter().map(|&entry| splat(entry)));
    for (lane, signs) in choices.enumerate() {
        for slot in ones(signs).map(|bit| layout.outer[bit]) {
            matrix[slot].as_mut_slice()[lane] = T::truncated(-layout.entries[slot]);
        }
    }
    let (mut scale, mut negatives) = (splat(1), splat(0));
    let mut multipliers = vec![[scale; 2]; layout.order];
    for kept in (top..layout.order).step_by(2).rev() {
        let (child, rows) = matrix.split_at_mut(packed(kept, 0));
        let (_, pivot) = eliminate::<S, T>(simd, child, rows, &mut multipliers[..kept]);
        negatives += negatives_of::<S, T>(simd, scale, rows[kept], pivot);
        scale *= pivot;
    }
    (matrix, [scale, negatives])
}

/// 1 in the lanes where two integers lie on different sides of −1/2, and 0 in the others.
#[inline(always)]
fn differ<S: Simd, T: Word>(simd: S, a: Vector<T, S>, b: Vector<T, S>) -> Vector<T, S> {
    let [zero, one] = [0, 1].map(
        #[inline(always)]
        |x| Vector::<T, S>::splat(simd, T::truncated(x)),
    );
    (a ^ b).simd_lt(zero).select(one, zero)
}

/// The negative eigenvalues of a pivot with this first `corner`: the changes of sign in three leading
/// minors, which start at `scale`. If the middle one is zero, the other two differ in sign.
#[inline(always)]
fn negatives_of<S: Simd, T: Word>(
    simd: S,
    scale: Vector<T, S>,
    corner: Vector<T, S>,
    pivot: Vector<T, S>,
) -> Vector<T, S> {
    differ::<S, T>(simd, scale, scale * corner)
        + differ::<S, T>(simd, scale * corner, scale * pivot)
}

/// Turns `child` into the Schur complement that the next two `rows` leave, and fills in their
/// multipliers. Gives the inverse of their pivot, as a triangle, and its determinant.
#[inline(always)]
fn eliminate<S: Simd, T: Word>(
    simd: S,
    child: &mut [Vector<T, S>],
    rows: &[Vector<T, S>],
    multipliers: &mut [[Vector<T, S>; 2]],
) -> ([Vector<T, S>; 3], Vector<T, S>) {
    let kept = multipliers.len();
    let (first, second) = rows[..2 * kept + 3].split_at(kept + 1);
    let (p, q, r) = (first[kept], second[kept], second[kept + 1]);
    let pivot = p * r - q * q;
    // 3x XOR 2 inverts an odd x modulo 2^5, and each round doubles the bits.
    let one = Vector::<T, S>::splat(simd, T::truncated(1));
    let mut inverse = (pivot + pivot + pivot) ^ (one + one);
    let mut error = one - pivot * inverse;
    for _ in 0..size_of::<T>().ilog2() + 1 {
        (inverse, error) = (inverse + inverse * error, error * error);
    }
    let block = [r * inverse, (!q + one) * inverse, p * inverse];
    for i in 0..kept {
        let own = [
            first[i] * block[0] + second[i] * block[1],
            first[i] * block[1] + second[i] * block[2],
        ];
        multipliers[i] = own;
        for ((entry, &x), &y) in child[packed(i, 0)..=packed(i, i)]
            .iter_mut()
            .zip(first)
            .zip(second)
        {
            *entry = *entry - own[0] * x - own[1] * y;
        }
    }
    (block, pivot)
}

/// Adds `change` to the entry of the matrix at `place`, in a level that is eliminated already.
#[inline(always)]
fn flip<V: Wrapping>(
    place: Place,
    change: V,
    block: &[V; 3],
    child: &mut [V],
    multipliers: &mut [[V; 2]],
) {
    let (side, row) = match place {
        Place::Entry(slot) => return child[slot] = child[slot] + change,
        Place::Column(side, row) => (side % 2, row),
    };
    for (j, multiplier) in multipliers.iter().enumerate() {
        let entry = &mut child[packed(row.max(j), row.min(j))];
        *entry = *entry - change * multiplier[side];
    }
    let (own, diagonal) = (&mut multipliers[row], &mut child[packed(row, row)]);
    *own = [
        own[0] + change * block[side],
        own[1] + change * block[side + 1],
    ];
    *diagonal = *diagonal - change * own[side];
}

/// The sign that changes on the way to choice `number`, and what that adds to its entry.
#[inline(always)]
fn step(signs: &[(Place, i64)], number: u32) -> (Place, i64) {
    let bit = number.trailing_zeros();
    let (place, entry) = signs[bit as usize];
    (
        place,
        entry.wrapping_mul(if number >> bit & 2 == 0 { -2 } else { 2 }),
    )
}

impl<S: Simd, T: Word> TowerSearch<'_, S, T> {
    /// Whether none of the next 2^`signs` leaves is wanted. If so, it moves past them.
    #[inline(always)]
    fn skips(&mut self, signs: usize) -> bool {
        let Some(wanted) = &mut self.wanted else {
            return false;
        };
        while wanted.first().is_some_and(|&first| first < self.next) {
            *wanted = &wanted[1..];
        }
        let end = self.next + (1 << signs);
        let skips = wanted.first().is_none_or(|&first| first >= end);
        if skips {
            self.next = end;
        }
        skips
    }

    /// Visits the leaves below a `parent` of two more rows than are `kept`. Its determinant is to be
    /// multiplied by `scale`.
    #[simd]
    fn descend(
        &mut self,
        simd: S,
        kept: usize,
        parent: &[Vector<T, S>],
        scale: Vector<T, S>,
        room: &mut [Vector<T, S>],
    ) {
        if kept == LEAF {
            return self.lowest(simd, parent, scale);
        }
        let (lower, [signs, ..]) = self.layout.levels.split_at((kept - LEAF) / 2) else {
            unreachable!("the level is in the tower");
        };
        let below = lower.iter().map(Vec::len).sum();
        let (child, room) = room.split_at_mut(packed(kept, 0));
        let (multipliers, room) = room.split_at_mut(2 * kept);
        let (multipliers, (own, rows)) =
            (multipliers.as_chunks_mut().0, parent.split_at(child.len()));
        child.copy_from_slice(own);
        let (block, pivot) = if kept == LEAF + 2 {
            eliminate::<S, T>(simd, child, rows, &mut multipliers[..LEAF + 2])
        } else {
            eliminate::<S, T>(simd, child, rows, multipliers)
        };
        self.count_negatives(simd, lower.len(), [scale, rows[kept], pivot]);
        for number in 0..1 << signs.len() {
            if number > 0 {
                let (place, change) = step(signs, number);
                flip(
                    place,
                    Vector::<T, S>::splat(simd, T::truncated(change)),
                    &block,
                    child,
                    multipliers,
                );
            }
            if !self.skips(below) {
                self.descend(simd, kept - 2, child, scale * pivot, room);
            }
        }
    }

    #[inline(always)]
    fn count_negatives(
        &mut self,
        simd: S,
        level: usize,
        [scale, corner, pivot]: [Vector<T, S>; 3],
    ) {
        if let Sight::Inertias(_) = self.sight {
            self.negatives[level] =
                self.negatives[level + 1] + negatives_of::<S, T>(simd, scale, corner, pivot);
        }
    }

    #[inline(always)]
    fn lowest(&mut self, simd: S, parent: &[Vector<T, S>], scale: Vector<T, S>) {
        let (&(mut leaf), rows) = parent.split_first_chunk().expect("a level has a leaf");
        let (signs, mut multipliers) = (&self.layout.levels[0], [[scale; 2]; LEAF]);
        let (block, pivot) = eliminate::<S, T>(simd, &mut leaf, rows, &mut multipliers);
        self.count_negatives(simd, 0, [scale, rows[LEAF], pivot]);
        for number in 0..1 << signs.len() {
            if number > 0 {
                let (place, change) = step(signs, number);
                flip(
                    place,
                    Vector::<T, S>::splat(simd, T::truncated(change)),
                    &block,
                    &mut leaf,
                    &mut multipliers,
                );
            }
            if !self.skips(0) {
                self.see(simd, &leaf, scale * pivot);
                self.next += 1;
            }
        }
    }

    #[inline(always)]
    fn see(&mut self, simd: S, leaf: &Leaf<Vector<T, S>>, scale: Vector<T, S>) {
        let values = leaf::determinants(leaf, &self.path);
        let zero = Vector::<T, S>::splat(simd, T::default());
        // A true lane is −1.
        let mut zeros = zero;
        for value in values {
            zeros -= value.simd_eq(zero).select(!zero, zero);
        }
        self.counts[0] += zeros;
        match &mut self.sight {
            Sight::Nullities(1) => {}
            Sight::Nullities(_) => self.nullities(simd, leaf, values),
            Sight::Suspect(suspects) => {
                let lanes = zeros.simd_gt(zero).to_bitmask() as u32;
                suspects.extend((lanes != 0).then_some((self.next, lanes)));
            }
            Sight::Determinants(frequencies) => {
                for value in values {
                    frequencies.add(self.starts, (value * scale).as_slice());
                }
            }
            Sight::Inertias(frequencies) => {
                let known = [scale, self.negatives[0]];
                inertias::<S, T>(
                    simd,
                    (*leaf, &self.path, values),
                    known,
                    self.starts,
                    frequencies,
                );
            }
        }
    }

    #[inline(always)]
    fn nullities(&mut self, simd: S, leaf: &Leaf<Vector<T, S>>, values: [Vector<T, S>; 8]) {
        let zero = Vector::<T, S>::splat(simd, T::default());
        let mut singular = 0u32;
        for (choice, value) in values.iter().enumerate() {
            singular |= u32::from(value.simd_eq(zero).any_true()) << choice;
        }
        for choice in ones(singular) {
            let (third, second, first) =
                leaf::principal_minors(&leaf::signed(*leaf, &self.path, choice));
            let mut any = values[choice % 8];
            for (count, minors) in self.counts[1..]
                .iter_mut()
                .zip([&third[..], &second, &first])
            {
                for &minor in minors {
                    any |= minor;
                }
                *count -= any.simd_eq(zero).select(!zero, zero);
            }
        }
    }
}

/// A leaf with the entries of its path, and its eight determinants.
type Choices<'a, V> = (Leaf<V>, &'a [V; 3], [V; 8]);

/// By Descartes' rule for det(xI + S), where S is the leaf. Its coefficients are sums of principal
/// minors, which `scale` makes whole. The `negatives` of the rest add to its own (Haynsworth).
#[simd]
fn inertias<S: Simd, T: Word>(
    simd: S,
    (leaf, path, values): Choices<Vector<T, S>>,
    [scale, negatives]: [Vector<T, S>; 2],
    starts: &[OuterSigning],
    frequencies: &mut Frequencies,
) {
    let zero = Vector::<T, S>::splat(simd, T::default());
    for (choice, value) in values.into_iter().enumerate() {
        let (third, second, first) = leaf::principal_minors(&leaf::signed(leaf, path, choice));
        let (mut last, mut changes, mut nullity) = (scale, negatives, zero);
        for minors in [&first[..], &second, &third, &[value]] {
            let mut sum = zero;
            for &minor in minors {
                sum += minor;
            }
            let is_zero = sum.simd_eq(zero);
            let next = is_zero.select(last, sum * scale);
            changes += differ::<S, T>(simd, last, next);
            (last, nullity) = (next, is_zero.select(nullity + T::truncated(1), zero));
        }
        frequencies.add(
            starts,
            (changes * T::truncated(NULLITIES) + nullity).as_slice(),
        );
    }
}

//! Counts the eigenvalues of one signed matrix on each side of a threshold t, ties included.
//!
//! **Away from t.** A rounded LDLᵀ of (t + ε)I − A is the exact one of a matrix within some e of it.
//! If e ≤ ε, each negative pivot stands for an eigenvalue above t (Sylvester and Weyl). The same for −A
//! and −t counts those below. The factorisation runs in doubles and then in ever longer fixed-point
//! numbers, with e measured from its own rows, until every eigenvalue is accounted for.
//!
//! **At t.** A thin matrix is eliminated exactly in a field that holds t, so trees and paths take
//! linear time. Otherwise the multiplicity of t = a·√q is read off a rank. Any other algebraic t equals
//! every eigenvalue that is nearer to it than two different such numbers can be.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::plain::{self, QUICK};
use super::rank::rank;
use super::rounded::{Rounded, TINY};
use super::sides::Sides;
use super::threshold::Threshold;
use crate::algebra::bareiss::Inertia;
use crate::algebra::characteristic::{self, characteristic};
use crate::algebra::cholesky::single::{Cholesky, Pivot};
use crate::algebra::number::Fixed;
use crate::algebra::real::{Real, STAGES};
use crate::algebra::tower::{self, Radical};
use crate::budget::{Budget, MAX_BYTES, Spent, big_steps, room_for};
use crate::graph::Matrix;
use crate::integer::shifted;

/// The values of ε in doubles, as negative powers of two of the largest entry.
const DOUBLE_GAPS: [u64; 4] = [12, 20, 30, 40];

/// A matrix is thin if elimination takes at most this many multiply-adds for each row.
const THIN: u64 = 12;

/// The verdict on one signed matrix.
pub fn within(signed: &Matrix, threshold: &Threshold, budget: &mut Budget) -> Result<bool, Spent> {
    match threshold.by_balance(signed) {
        Some(verdict) => Ok(verdict),
        None => Ok(threshold.admits(compare(signed, threshold.sides, &threshold.t, budget)?)),
    }
}

/// The value on `sides` against `t`.
pub fn compare(
    signed: &Matrix,
    sides: Sides,
    t: &Real,
    budget: &mut Budget,
) -> Result<Ordering, Spent> {
    let price = plain::steps(signed, t);
    if price <= QUICK {
        budget.pay(price)?;
        return plain::compare(signed, sides, t, budget);
    }
    let shifted = Shifted::new(signed, sides, budget)?;
    let mut open: Vec<Count> = shifted
        .rounded
        .sides
        .signs()
        .iter()
        .map(|&side| Count::new(side, t))
        .collect();
    let mut value = Ordering::Less;
    for rung in shifted.rungs(t) {
        if shifted.is_dearer(rung, price) {
            budget.pay(price)?;
            return plain::compare(signed, sides, t, budget);
        }
        // One side that exceeds t decides, so that is looked for first.
        for count in &mut open {
            shifted.count_above(count, rung, 1, budget)?;
            if count.above > 0 {
                return Ok(Ordering::Greater);
            }
        }
        for count in &mut open {
            shifted.count_rest(count, rung, budget)?;
        }
        for done in open.extract_if(.., |count| count.is_complete(signed.order())) {
            if done.below < signed.order() {
                value = Ordering::Equal;
            }
        }
        if open.is_empty() {
            return Ok(value);
        }
    }
    Err(Spent)
}

/// How many eigenvalues lie above, at and below `t`.
pub fn inertia_at(signed: &Matrix, t: &Real, budget: &mut Budget) -> Result<Inertia, Spent> {
    let (n, price) = (signed.order(), plain::steps(signed, t));
    if price > QUICK {
        let (shifted, mut count) = (
            Shifted::new(signed, Sides::Upper, budget)?,
            Count::new(1.0, t),
        );
        // At zero, a kernel is common and cheap to find.
        let rungs = t
            .is_zero()
            .then_some(Rung::Rank)
            .into_iter()
            .chain(shifted.rungs(t));
        for rung in rungs.filter(|&rung| rung != Rung::Field) {
            if shifted.is_dearer(rung, price) {
                break;
            }
            shifted.count_above(&mut count, rung, n, budget)?;
            shifted.count_rest(&mut count, rung, budget)?;
            if count.is_complete(n) {
                let (positive, negative) = (count.above, count.below);
                return Ok(Inertia {
                    positive,
                    zero: n - positive - negative,
                    negative,
                });
            }
        }
    }
    if price == u64::MAX {
        return Err(Spent);
    }
    budget.pay(price)?;
    plain::inertia_at(signed, t, budget)
}

/// The value on `sides` of a matrix that has a row, as an exact number.
pub fn value(signed: &Matrix, sides: Sides, budget: &mut Budget) -> Result<Real, Spent> {
    budget.pay(characteristic::steps(signed))?;
    let polynomial = characteristic(signed);
    let mut largest: Option<Real> = None;
    for &side in sides.signs() {
        let root = Real::largest_root(&polynomial.stretched(&BigInt::from(side as i8)), budget)?;
        largest = Some(match largest {
            Some(other) if other.compare(&root, budget)?.is_ge() => other,
            _ => root,
        });
    }
    let unit = BigRational::new_raw(BigInt::one(), signed.denominator().clone());
    Ok(largest.expect("there is a side").times(&unit))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rung {
    /// A rounded factorisation, with ε at 2 to the minus this power of the largest entry.
    Gap(u64),
    /// Exact elimination in a field, as far as the pivots are not negative.
    Field,
    Rank,
}

/// Eigenvalues of `side`·A that are proved to lie above, at and below t. There may be more of each.
struct Count<'a> {
    side: f64,
    t: &'a Real,
    above: usize,
    at: Option<usize>,
    below: usize,
}

impl<'a> Count<'a> {
    fn new(side: f64, t: &'a Real) -> Self {
        Self {
            side,
            t,
            above: 0,
            at: None,
            below: 0,
        }
    }

    fn is_complete(&self, order: usize) -> bool {
        self.above + self.at.unwrap_or(0) + self.below == order
    }
}

struct Shifted<'a> {
    rounded: Rounded<'a>,
    cholesky: Cholesky,
    /// The length in bits of the longest numerator.
    length: u64,
}

impl<'a> Shifted<'a> {
    fn new(matrix: &'a Matrix, sides: Sides, budget: &mut Budget) -> Result<Self, Spent> {
        budget.pay(600 * (matrix.order() + matrix.size()) as u64)?;
        let limit = (MAX_BYTES / 16).min(budget.0 / 20);
        let cholesky = Cholesky::new(matrix, &[], limit as usize).ok_or(Spent)?;
        budget.pay(10 * cholesky.slots() as u64)?;
        let length = matrix.largest_numerator().bits();
        Ok(Self {
            rounded: Rounded::new(matrix, sides),
            cholesky,
            length,
        })
    }

    /// The rungs in the order of their cost.
    fn rungs(&self, t: &Real) -> impl Iterator<Item = Rung> + use<> {
        // A small entry moves an eigenvalue by about its square.
        let matrix = self.rounded.matrix;
        let shortest = (0..matrix.size())
            .map(|edge| matrix.bits(edge))
            .min()
            .unwrap_or(0);
        let first = 64 + 2 * self.length.saturating_sub(shortest);
        let (first, last) = match self.separation(t) {
            Some(last) => (first, last),
            None => (64, u64::from(STAGES[STAGES.len() - 1])),
        };
        let longer = move |&gap: &u64| (gap < last).then(|| last.min(2 * gap));
        let mut fixed = std::iter::successors(Some(first.min(last).max(64)), longer).map(Rung::Gap);
        // Where a fixed-point factorisation is cheap, it spares near misses the exact rungs.
        let early = (self.steps(first) <= 10 * QUICK)
            .then(|| fixed.next())
            .flatten();
        let doubles = DOUBLE_GAPS.map(Rung::Gap).into_iter();
        doubles
            .chain(early)
            .chain([Rung::Field, Rung::Rank])
            .chain(fixed)
    }

    /// At this gap, an eigenvalue that is not counted above or below t equals it: it is within 4ε.
    fn separation(&self, t: &Real) -> Option<u64> {
        let matrix = self.rounded.matrix;
        let reach = self.length + u64::from(matrix.max_degree().max(1).ilog2()) + 1;
        let t = t.times(&matrix.denominator().clone().into());
        Some(
            t.separation(matrix.order() as u64, reach)?
                .saturating_add(self.length + 3),
        )
    }

    /// Whether this rung, on both sides of t, costs more than dense exact arithmetic at `price`.
    fn is_dearer(&self, rung: Rung, price: u64) -> bool {
        let steps = match rung {
            Rung::Gap(gap) => self.steps(gap).saturating_mul(2),
            Rung::Field => 0,
            Rung::Rank => 20_000 * self.rounded.order() as u64,
        };
        price < steps
    }

    fn steps(&self, gap: u64) -> u64 {
        if DOUBLE_GAPS.contains(&gap) {
            return self.cholesky.steps();
        }
        big_steps(
            self.cholesky.operations(0) + 2 * self.cholesky.slots() as u64,
            gap + 64,
        )
    }

    /// Looks for eigenvalues above t, and may stop once it has `enough`.
    fn count_above(
        &self,
        count: &mut Count,
        rung: Rung,
        enough: usize,
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        match rung {
            Rung::Gap(gap) => {
                count.above = count
                    .above
                    .max(self.above(count.side, count.t, gap, enough, budget)?)
            }
            Rung::Field => self.eliminate_exactly(count, budget),
            Rung::Rank => {}
        }
        Ok(())
    }

    /// Looks for eigenvalues at and below t, after [`Self::count_above`] on the same rung.
    fn count_rest(&self, count: &mut Count, rung: Rung, budget: &mut Budget) -> Result<(), Spent> {
        let n = self.rounded.order();
        match rung {
            _ if count.is_complete(n) => {}
            Rung::Gap(gap) => {
                count.below =
                    count
                        .below
                        .max(self.above(-count.side, &count.t.negated(), gap, n, budget)?);
                if !count.is_complete(n)
                    && gap >= 64
                    && self.separation(count.t).is_some_and(|last| gap >= last)
                {
                    count.at = Some(n - count.above - count.below);
                }
            }
            Rung::Rank if count.at.is_none() => count.at = self.multiplicity(count, budget),
            Rung::Rank | Rung::Field => {}
        }
        Ok(())
    }

    /// How many eigenvalues of `side`·A are proved to exceed `t`. In fixed point, that includes all
    /// that exceed an algebraic `t` by more than 4ε, or else `enough` of them.
    fn above(
        &self,
        side: f64,
        t: &Real,
        gap: u64,
        enough: usize,
        budget: &mut Budget,
    ) -> Result<usize, Spent> {
        if DOUBLE_GAPS.contains(&gap) {
            budget.pay(self.steps(gap))?;
            return Ok(self.above_in_doubles(side, t, libm::exp2(-(gap as f64)), enough));
        }
        let mut spare = 24 + 2 * u64::from(self.rounded.order().ilog2());
        loop {
            room_for(self.cholesky.slots() as u64, 56 + (gap + spare) / 8)?;
            budget.pay(self.steps(gap + spare))?;
            match self.above_in_fixed_point(side, t, gap, spare, enough) {
                Ok(count) => return Ok(count),
                Err(needed) => spare = needed.max(spare) + 16,
            }
        }
    }

    /// Let row i take k_i updates. Then LDLᵀ is off from the rounded input by at most
    /// 1.01·u·(k_i + 3)·(|L||D||Lᵀ|)_ij in each entry of that row, where u = 2^-53 (Higham, theorem 9.3).
    /// The input is off by 8u of its magnitudes. The largest row sum bounds the norm of both.
    fn above_in_doubles(&self, side: f64, t: &Real, gap: f64, enough: usize) -> usize {
        let (n, [_, t]) = (self.rounded.order(), self.rounded.doubles(t));
        let entries = self.rounded.weights.iter().map(|weight| -side * weight);
        let mut slots = self.cholesky.fill(0.0, entries, |_| t + gap);
        let input = 4.0 * f64::EPSILON * (self.rounded.reach() + t.abs() + 1.0) + TINY;
        let (mut sums, mut updates) = (vec![0.0; n], vec![3.0; n]);
        let mut negative = 0;
        // A row's bound is final in its turn, so the count stands for the rows eliminated so far.
        self.cholesky.eliminate(&mut slots, 0, |columns, row| {
            let (own, pivot) = (columns[row.len() - 1] as usize, row[row.len() - 1]);
            let ratio = row.iter().map(|entry| entry.abs()).sum::<f64>() / pivot.abs();
            for (&i, entry) in columns.iter().zip(row) {
                sums[i as usize] += entry.abs() * ratio;
                updates[i as usize] += 1.0;
            }
            // Twice the bound, which covers its own rounding. A NaN fails the test.
            let is_sound =
                f64::EPSILON * updates[own] * sums[own] + input <= gap && pivot.abs() > TINY;
            negative += usize::from(is_sound && pivot < 0.0);
            if is_sound && negative < enough {
                Pivot::Use
            } else {
                Pivot::Stop
            }
        });
        negative
    }

    /// An update by the entries c_i and c_j of a row is off by less than 1 + |c_j| units, and the
    /// input by at most three. So the factorisation is exact for a matrix whose row sums are off by at
    /// most n·(n + 3)·(1 + max |c|) units. Fails with the `spare` bits that would put this below ε.
    fn above_in_fixed_point(
        &self,
        side: f64,
        t: &Real,
        gap: u64,
        spare: u64,
        enough: usize,
    ) -> Result<usize, u64> {
        let (matrix, places) = (self.rounded.matrix, gap + spare);
        let shift = places as i64 - self.length as i64;
        let fixed = |units| Fixed {
            units,
            places: places as u32,
        };
        let entry = |edge| fixed(shifted(&(matrix.numerator(edge) * -side as i8), shift));
        let [_, t] = t.ends(matrix.denominator(), shift);
        let raised = fixed(t + (BigInt::one() << spare));
        let mut slots =
            self.cholesky
                .fill(fixed(BigInt::zero()), (0..matrix.size()).map(entry), |_| {
                    raised.clone()
                });
        let rows = 2 * u64::from((matrix.order() + 3).ilog2()) + 3;
        let (mut negative, mut needed) = (0, rows);
        self.cholesky.eliminate(&mut slots, 0, |_, row| {
            let (pivot, others) = row.split_last().expect("a row has its diagonal");
            negative += usize::from(pivot.units.is_negative());
            if negative == enough {
                return Pivot::Stop;
            }
            let longest = others
                .iter()
                .map(|entry| entry.units.bits())
                .max()
                .unwrap_or(0);
            needed = needed.max(rows + longest.saturating_sub(places));
            // Other spare bits round differently, which mends a pivot of zero.
            needed = needed.max(if pivot.units.is_zero() { spare + 1 } else { 0 });
            if needed <= spare {
                Pivot::Use
            } else {
                Pivot::Stop
            }
        });
        if needed <= spare {
            Ok(negative)
        } else {
            Err(needed)
        }
    }

    /// Decides whether tI − σA is semidefinite, unless the matrix is not thin or the numbers grow long.
    fn eliminate_exactly(&self, count: &mut Count, budget: &mut Budget) {
        let (matrix, n) = (self.rounded.matrix, self.rounded.order());
        let Some((tower, t)) = count
            .t
            .as_radical()
            .filter(|_| self.cholesky.operations(0) <= THIN * n as u64)
        else {
            return;
        };
        let length = (t.len() * t.len()) as u64;
        if room_for(self.cholesky.slots() as u64, 200 * t.len() as u64).is_err() {
            return;
        }
        let number = |x: BigInt| Radical(&tower, vec![x.into()]);
        let t = Radical(
            &tower,
            tower::scaled(&t, &matrix.denominator().clone().into()),
        );
        let longest = 1024 + 8 * self.length.max(tower::bits(&t.1));
        let entries =
            (0..matrix.size()).map(|edge| number(matrix.numerator(edge) * -count.side as i8));
        let mut slots = self
            .cholesky
            .fill(number(BigInt::zero()), entries, |_| t.clone());
        let mut zero = 0;
        let finished = self.cholesky.eliminate(&mut slots, 0, |_, row| {
            let bits = row
                .iter()
                .map(|entry| tower::bits(&entry.1))
                .max()
                .unwrap_or(0);
            let steps = big_steps(
                length * (row.len() * row.len()) as u64 * (4 + bits / 4),
                bits,
            );
            if bits > longest || budget.pay(steps).is_err() {
                return Pivot::Stop;
            }
            match tower.sign(&row[row.len() - 1].1) {
                Ordering::Greater => Pivot::Use,
                Ordering::Equal if row.iter().all(|entry| tower::is_zero(&entry.1)) => {
                    zero += 1;
                    Pivot::Skip
                }
                _ => {
                    count.above = 1;
                    Pivot::Stop
                }
            }
        });
        if finished {
            (count.at, count.below) = (Some(zero), n - zero);
        }
    }

    /// The multiplicity of t = a·√q. If q > 1, then (σA − tI)(x + √q·y) = 0 for rational x and y says
    /// that σAx = aq·y and σAy = a·x, a system of twice that nullity.
    fn multiplicity(&self, count: &Count, budget: &mut Budget) -> Option<usize> {
        let (matrix, n, (a, q)) = (
            self.rounded.matrix,
            self.rounded.order(),
            count.t.as_surd()?,
        );
        let (shift, copies) = (
            a * q * BigInt::from(-count.side as i8),
            2 - usize::from(q.is_one()),
        );
        let mut entries: Vec<_> = matrix
            .edges()
            .enumerate()
            .map(|(edge, (u, v))| (u, v, matrix.weight(edge)))
            .collect();
        if copies == 1 {
            entries.retain(|(u, v, _)| u != v);
            entries.extend((0..n).map(|v| (v, v, matrix.entry(v, v) + &shift)));
        } else {
            let second = Vec::from_iter(entries.iter().map(|(u, v, x)| (n + u, n + v, x * q)));
            entries.extend(
                second
                    .into_iter()
                    .chain((0..n).map(|v| (v, n + v, shift.clone()))),
            );
        }
        let system = Matrix::from_entries(copies * n, entries).ok()?;
        let rank = budget
            .lend(budget.0 / 4 * 3, |budget| rank(&system, budget))
            .ok()?;
        Some(n - rank / copies)
    }
}

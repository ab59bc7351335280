//! Rounded factorisations of (t + ε)I − σA, whose negative pivots count eigenvalues above t.
//!
//! A *gap* g stands for an ε of about 2^−g times the largest entry.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::algebra::cholesky::single::{Cholesky, Pivot};
use crate::algebra::number::Fixed;
use crate::algebra::real::Real;
use crate::budget::{Budget, MAX_BYTES, Spent, big_steps, room_for};
use crate::graph::Matrix;
use crate::integer::shifted;
use crate::prove::rounded::{Rounded, TINY};
use crate::prove::sides::Sides;

/// The gaps that are tried in doubles. All others are tried in fixed point.
pub const DOUBLE_GAPS: [u64; 4] = [12, 20, 30, 40];

/// A matrix with the pattern of its factor, which serves every threshold.
pub struct Factor<'a> {
    pub rounded: Rounded<'a>,
    pub cholesky: Cholesky,
    /// The length in bits of the longest numerator.
    pub length: u64,
}

impl<'a> Factor<'a> {
    pub fn new(matrix: &'a Matrix, sides: Sides, budget: &mut Budget) -> Result<Self, Spent> {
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

    /// The steps of one factorisation.
    pub fn steps(&self, gap: u64) -> u64 {
        if DOUBLE_GAPS.contains(&gap) {
            return self.cholesky.steps();
        }
        big_steps(
            self.cholesky.operations(0) + 2 * self.cholesky.slots() as u64,
            gap + 64,
        )
    }

    /// How many eigenvalues of `side`·A are proved to exceed `t`. In fixed point, that includes all
    /// that exceed an algebraic `t` by more than 4ε, or else `enough` of them.
    pub fn above(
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
        let [_, t] = t.ends_to(matrix.denominator(), shift, gap as i64);
        // The few units beyond ε change with `spare`, so no pivot stays zero from one try to the next.
        let raised = fixed(t + (BigInt::one() << spare) + spare);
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
            // A pivot of zero asks for another try.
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
}

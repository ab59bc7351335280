//! Finds the eigenvalues that equal a threshold, without rounding.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::count::Count;
use super::factor::Factor;
use crate::algebra::cholesky::single::Pivot;
use crate::algebra::tower::{self, Radical};
use crate::budget::{Budget, big_steps, room_for};
use crate::graph::Matrix;
use crate::prove::rank::rank;

/// A matrix is thin if elimination takes at most this many multiply-adds for each row.
const THIN: u64 = 12;

impl Factor<'_> {
    /// Decides whether tI − σA is semidefinite, unless the matrix is not thin or the numbers grow long.
    pub fn eliminate_exactly(&self, count: &mut Count, budget: &mut Budget) {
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
    pub fn multiplicity(&self, count: &Count, budget: &mut Budget) -> Option<usize> {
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

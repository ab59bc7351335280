//! Finds the eigenvalues that equal a threshold, without rounding.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::count::Count;
use super::factor::Factor;
use crate::algebra::cholesky::single::Pivot;
use crate::algebra::tower::{self, Radical};
use crate::budget::{Budget, big_steps, room_for};
use crate::graph::Matrix;
use crate::prove::rank::rank;
use crate::prove::routes;

/// A matrix is thin if elimination takes at most this many multiply-adds for each row.
const THIN: u64 = 12;

impl Factor<'_> {
    /// Decides whether tI − σA is semidefinite, unless the matrix is not thin or the numbers grow long.
    pub fn eliminate_exactly(&self, count: &mut Count, budget: &mut Budget) {
        let (matrix, n) = (self.rounded.matrix, self.rounded.order());
        let Some((tower, t)) = count
            .t
            .as_radical()
            .filter(|_| routes::FIELD.is_chosen(self.cholesky.operations(0) <= THIN * n as u64))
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

    /// The multiplicity of a radical t. Let b_1, …, b_d be the basis of its tower, and let f be the
    /// first coordinate, a multiple of the trace. A vector Σ b_j·x_j with rational x_j is in the kernel
    /// of σA − tI just if Σ_j (f(b_i·b_j)·σA − f(t·b_i·b_j)·I)·x_j = 0 for each i. That symmetric system
    /// has d times the nullity.
    pub fn multiplicity(&self, count: &Count, budget: &mut Budget) -> Option<usize> {
        let (matrix, n) = (self.rounded.matrix, self.rounded.order());
        let (tower, t) = count.t.as_radical()?;
        let scale = BigRational::from(matrix.denominator() * count.side as i8);
        let (t, d) = (tower::scaled(&t, &scale), t.len());
        // Every eigenvalue of the numerators is an algebraic integer.
        if !tower
            .minimal_polynomial(&t)
            .iter()
            .all(BigRational::is_integer)
        {
            return Some(0);
        }
        let basis = |i: usize| {
            let mut b = vec![BigRational::zero(); (i + 1).next_power_of_two()];
            b[i] = BigRational::one();
            b
        };
        let mut entries = Vec::new();
        for (i, j) in (0..d).flat_map(|i| (i..d).map(move |j| (i, j))) {
            budget.pay(1000 * (n + matrix.size()) as u64).ok()?;
            room_for(entries.len() as u64, 200).ok()?;
            let product = tower.product(&basis(i), &basis(j));
            let mut diagonal = vec![-&tower.product(&product, &t)[0]; n];
            for (edge, (u, v)) in matrix.edges().enumerate().filter(|_| !product[0].is_zero()) {
                let entry = &product[0] * matrix.numerator(edge);
                if u == v {
                    diagonal[v] += entry;
                    continue;
                } else if i != j {
                    entries.push((i * n + v, j * n + u, entry.clone()));
                }
                entries.push((i * n + u, j * n + v, entry));
            }
            entries.extend((0..).zip(diagonal).map(|(v, x)| (i * n + v, j * n + v, x)));
        }
        let system = Matrix::from_entries(d * n, entries).ok()?;
        Some(n - rank(&system, budget).ok()? / d)
    }
}

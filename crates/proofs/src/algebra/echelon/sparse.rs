//! Plain Gaussian elimination modulo a prime: rank, determinant and kernel of a sparse matrix.
//!
//! It pivots in the emptiest column while the matrix stays sparse, and then finishes the dense
//! core of order c in c³/3 operations. All arithmetic is in integers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::algebra::modular::{entry, inverse};
use crate::budget::{Budget, Spent, room_for};
use crate::graph::{Adjacency, Matrix};
use crate::integer::sort_by_number;

/// Pairs of a column and a non-zero residue, by increasing column.
type Row = Vec<(u32, u32)>;

/// Steps for each entry that a sparse row operation touches.
const SPARSE_STEPS: u64 = 8;

struct Pivot {
    row: usize,
    column: usize,
    value: u32,
    /// The row, which is zero in the columns of all earlier pivots.
    entries: Row,
}

/// A matrix in row echelon form.
pub struct Echelon {
    prime: u64,
    columns: usize,
    pivots: Vec<Pivot>,
}

impl Echelon {
    /// Of the matrix of numerators.
    pub fn of(matrix: &Matrix, prime: u64, budget: &mut Budget) -> Result<Self, Spent> {
        budget.pay(
            (0..matrix.size())
                .map(|edge| 20 + matrix.bits(edge) / 4)
                .sum(),
        )?;
        let adjacency = Adjacency::new(matrix);
        let row = |u| {
            let arcs = adjacency.arcs(u);
            let entries = arcs.map(|(v, edge)| (v as u32, entry(matrix, edge, prime) as u32));
            entries.filter(|&(_, value)| value != 0).collect()
        };
        let n = matrix.order();
        Self::new((0..n).map(row).collect(), n, prime, budget)
    }

    pub fn new(
        mut rows: Vec<Row>,
        columns: usize,
        prime: u64,
        budget: &mut Budget,
    ) -> Result<Self, Spent> {
        let mut echelon = Self {
            prime,
            columns,
            pivots: Vec::new(),
        };
        budget.pay(200 * (rows.len() + columns) as u64)?;
        let core = echelon.eliminate_sparse(&mut rows, budget)?;
        echelon.eliminate_dense(&rows, &core, budget)?;
        Ok(echelon)
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The non-zero entries that it holds.
    pub fn size(&self) -> usize {
        self.pivots.iter().map(|pivot| pivot.entries.len()).sum()
    }

    /// The determinant of a square matrix, in `0..prime`.
    pub fn determinant(&self) -> u64 {
        if self.rank() < self.columns {
            return 0;
        }
        let mut column_of = vec![0; self.columns];
        let mut product = 1;
        for pivot in &self.pivots {
            column_of[pivot.row] = pivot.column;
            product = product * u64::from(pivot.value) % self.prime;
        }
        for row in 0..self.columns {
            while column_of[row] != row {
                let other = column_of[row];
                column_of.swap(row, other);
                product = self.prime - product;
            }
        }
        product
    }

    /// The kernel vector whose entries in the columns without a pivot are drawn from `free`.
    pub fn kernel_vector(&self, mut free: impl FnMut() -> u32) -> Vec<u32> {
        let mut x = vec![u32::MAX; self.columns];
        self.pivots.iter().for_each(|pivot| x[pivot.column] = 0);
        x.iter_mut().filter(|x| **x != 0).for_each(|x| *x = free());
        for pivot in self.pivots.iter().rev() {
            let sum = pivot.entries.iter().fold(0, |sum, &(column, value)| {
                (sum + u64::from(value) * u64::from(x[column as usize])) % self.prime
            });
            x[pivot.column] = (sum * self.minus_inverse(pivot.value) % self.prime) as u32;
        }
        x
    }

    fn minus_inverse(&self, value: u32) -> u64 {
        self.prime - inverse(value.into(), self.prime)
    }

    /// Empties each pivot's row in `rows`, and returns the columns that are left.
    fn eliminate_sparse(
        &mut self,
        rows: &mut [Row],
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Spent> {
        // A column lists every row that has or once had an entry in it; `count` is exact.
        let mut rows_in = vec![Vec::new(); self.columns];
        for (i, row) in rows.iter().enumerate() {
            row.iter()
                .for_each(|&(j, _)| rows_in[j as usize].push(i as u32));
        }
        let mut count: Vec<u32> = rows_in.iter().map(|rows| rows.len() as u32).collect();
        let mut stored: u64 = rows.iter().map(|row| row.len() as u64).sum();
        let mut queue: BinaryHeap<_> = count.iter().copied().zip(0u32..).map(Reverse).collect();
        while let Some(Reverse((listed, j))) = queue.pop() {
            let (column, left) = (j as usize, (self.columns - self.rank()) as u64);
            if listed != count[column] || listed == 0 {
                continue;
            }
            if 6 * u64::from(listed) > left {
                break;
            }
            // Columns only fill up from here on: give up now if even this rate is too much.
            if left.saturating_mul(u64::from(listed).pow(2) * SPARSE_STEPS) > budget.0 {
                return Err(Spent);
            }
            let place = |row: &Row| row.binary_search_by_key(&j, |&(j, _)| j).ok();
            let mut hit = std::mem::take(&mut rows_in[column]);
            hit.retain(|&i| place(&rows[i as usize]).is_some());
            hit.sort_unstable_by_key(|&i| (rows[i as usize].len(), i));
            hit.dedup();
            let row = hit[0] as usize;
            let entries = std::mem::take(&mut rows[row]);
            let value = entries[place(&entries).expect("the row was hit")].1;
            let scale = self.minus_inverse(value);
            for &i in &hit[1..] {
                let old = &rows[i as usize];
                budget.pay(SPARSE_STEPS * (old.len() + entries.len() + 20) as u64)?;
                room_for(stored, 16)?;
                let factor =
                    u64::from(old[place(old).expect("the row was hit")].1) * scale % self.prime;
                rows[i as usize] = self.add_multiple(old, factor, &entries, |j, appears| {
                    if appears {
                        count[j] += 1;
                        stored += 1;
                        rows_in[j].push(i);
                    } else {
                        count[j] -= 1;
                        stored -= 1;
                    }
                });
            }
            for &(j, _) in &entries {
                count[j as usize] -= 1;
                queue.push(Reverse((count[j as usize], j)));
            }
            self.pivots.push(Pivot {
                row,
                column,
                value,
                entries,
            });
        }
        Ok((0..self.columns).filter(|&j| count[j] > 0).collect())
    }

    /// `row + factor · pivot`. Reports each column in which an entry appears or vanishes.
    fn add_multiple(
        &self,
        row: &Row,
        factor: u64,
        pivot: &Row,
        mut report: impl FnMut(usize, bool),
    ) -> Row {
        let mut sum = Vec::with_capacity(row.len() + pivot.len());
        let mut row = row.iter().copied().peekable();
        for &(j, value) in pivot {
            sum.extend(std::iter::from_fn(|| row.next_if(|&(k, _)| k < j)));
            let old = row.next_if(|&(k, _)| k == j).map_or(0, |(_, old)| old);
            let new = ((u64::from(old) + factor * u64::from(value)) % self.prime) as u32;
            if old == 0 || new == 0 {
                report(j as usize, old == 0);
            }
            if new != 0 {
                sum.push((j, new));
            }
        }
        sum.extend(row);
        sum
    }

    /// Reduces one row at a time. A sum of up to 2^15 products fits 64 bits, so it waits unreduced.
    fn eliminate_dense(
        &mut self,
        rows: &[Row],
        core: &[usize],
        budget: &mut Budget,
    ) -> Result<(), Spent> {
        let width = core.len();
        let rows = rows.iter().enumerate().filter(|(_, row)| !row.is_empty());
        let height = rows.clone().count();
        let area = width as u64 * height as u64;
        // This also keeps the pivots fewer than 2^15.
        room_for(area, 6)?;
        budget.pay(area.saturating_mul(width.min(height) as u64 / 8 + 10))?;
        // For each place, the pivot row that starts there, and minus the inverse of its first entry.
        let mut leading: Vec<Option<(Vec<u32>, u64)>> = vec![None; width];
        let sparse = self.rank();
        for (row, entries) in rows {
            crate::stop::check();
            let mut dense = vec![0u64; width];
            for &(j, value) in entries {
                dense[core.partition_point(|&column| column < j as usize)] = value.into();
            }
            for place in 0..width {
                let value = dense[place] % self.prime;
                if value == 0 {
                    continue;
                }
                if let Some((pivot, scale)) = &leading[place] {
                    let factor = (value * scale % self.prime) as u32;
                    for (x, &y) in dense[place..].iter_mut().zip(pivot) {
                        *x = x.wrapping_add(u64::from(factor) * u64::from(y));
                    }
                    continue;
                }
                let rest: Vec<u32> = dense[place..]
                    .iter()
                    .map(|x| (x % self.prime) as u32)
                    .collect();
                let columns = core[place..].iter().map(|&j| j as u32);
                let entries = columns
                    .zip(rest.iter().copied())
                    .filter(|&(_, x)| x != 0)
                    .collect();
                let (column, value) = (core[place], value as u32);
                self.pivots.push(Pivot {
                    row,
                    column,
                    value,
                    entries,
                });
                leading[place] = Some((rest, self.minus_inverse(value)));
                break;
            }
        }
        let mut dense = self.pivots.split_off(sparse);
        sort_by_number(&mut dense, &|pivot| pivot.column);
        self.pivots.append(&mut dense);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::field::primes;
    use crate::algebra::modular::residue;
    use crate::prove::plain;
    use crate::testing::{any_matrix, cases};

    #[test]
    fn agrees_with_exact_elimination() {
        cases("echelon", 300, |rng| {
            let matrix = any_matrix(rng, 40, 110);
            let determinant = plain::integer_determinant(&matrix);
            for prime in [2, 3, primes().next().unwrap()] {
                let echelon = Echelon::of(&matrix, prime, &mut Budget(u64::MAX)).unwrap();
                assert_eq!(echelon.determinant(), residue(&determinant, prime));
                assert!(prime < 5 || echelon.rank() == plain::inertia(&matrix).rank());
                let x = echelon.kernel_vector(|| 1);
                let adjacency = Adjacency::new(&matrix);
                for u in 0..matrix.order() {
                    let terms = adjacency
                        .arcs(u)
                        .map(|(v, edge)| matrix.numerator(edge) * x[v]);
                    assert_eq!(residue(&terms.sum(), prime), 0);
                }
            }
        });
    }
}

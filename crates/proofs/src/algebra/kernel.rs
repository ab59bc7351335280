//! Integer kernel vectors: guessed from one modulo a prime, or found by sparse elimination in big
//! integers, whose cost is paid as it goes.

use std::collections::{BTreeMap, HashMap};

use num_bigint::BigInt;

use num_traits::{One, Signed, Zero};

use super::modular::balanced;
use crate::budget::{Budget, Spent, room_for};
use crate::graph::{Adjacency, Matrix};
use crate::integer::{content, sort_by_number};

/// The non-zero entries of a vector, by increasing index.
pub type Vector = Vec<(usize, BigInt)>;

type Row = BTreeMap<usize, BigInt>;

/// A kernel vector without common factor that is zero outside `columns`, if there is one.
pub fn vector(
    matrix: &Matrix,
    columns: &[usize],
    budget: &mut Budget,
) -> Result<Option<Vector>, Spent> {
    let adjacency = Adjacency::new(matrix);
    // Thin columns go first, which spares a hub's row from filling all the others.
    let mut columns = columns.to_vec();
    sort_by_number(&mut columns, &|&v| adjacency.degree(v));
    // Each column is reduced by the earlier ones. It carries the combination that it has become,
    // under the keys from n on, and that is the answer once nothing else is left.
    let n = matrix.order();
    let mut leading: HashMap<usize, Row> = HashMap::new();
    let mut stored = 0;
    for v in columns {
        let entries = adjacency
            .arcs(v)
            .map(|(u, edge)| (u, matrix.numerator(edge)));
        let mut row: Row = entries.chain([(n + v, BigInt::one())]).collect();
        loop {
            let (&first, _) = row.first_key_value().expect("its own key never cancels");
            if first >= n {
                let flip = row[&first].signum();
                return Ok(Some(
                    row.into_iter()
                        .map(|(key, x)| (key - n, x * &flip))
                        .collect(),
                ));
            }
            let Some(pivot) = leading.get(&first) else {
                stored += row.values().map(|x| 80 + x.bits() / 8).sum::<u64>();
                room_for(stored, 1)?;
                leading.insert(first, row);
                break;
            };
            let words = 1 + (row[&first].bits() + pivot[&first].bits()) / 64;
            budget.pay((row.len() + pivot.len()) as u64 * (200 + 30 * words * words))?;
            cancel(&mut row, pivot, first);
        }
    }
    Ok(None)
}

fn cancel(row: &mut Row, pivot: &Row, key: usize) {
    let factor = row[&key].clone();
    row.values_mut().for_each(|x| *x *= &pivot[&key]);
    for (&key, y) in pivot {
        *row.entry(key).or_default() -= &factor * y;
    }
    row.retain(|_, x| !x.is_zero());
    let common = content(row.values().cloned());
    row.values_mut().for_each(|x| *x /= &common);
}

/// Fractions whose terms are at most this are told apart by a prime above 2^23.
const MAX_TERM: i64 = 1 << 11;

/// The residues times a small common denominator that makes them small, if there seems to be one.
pub fn cleared(residues: &[i64], p: i64) -> Option<Vec<i64>> {
    let times = |x: i64, factor: i64| balanced((x * factor).rem_euclid(p) as u64, p as u64);
    let mut common = 1;
    for &x in residues {
        // Euclid's algorithm, stopped halfway: each remainder is its cofactor times x.
        let (mut remainders, mut cofactors) = ((p, times(x, common).abs()), (0, 1));
        while remainders.1 > MAX_TERM {
            let quotient = remainders.0 / remainders.1;
            remainders = (remainders.1, remainders.0 % remainders.1);
            cofactors = (cofactors.1, cofactors.0 + quotient * cofactors.1);
        }
        common *= cofactors.1;
        if common > MAX_TERM {
            return None;
        }
    }
    Some(residues.iter().map(|&x| times(x, common)).collect())
}

/// Whether the matrix sends `x` to zero.
pub fn annihilates<T>(matrix: &Matrix, x: &[T]) -> bool
where
    T: Clone + Zero + Into<BigInt>,
{
    let mut image = vec![BigInt::zero(); matrix.order()];
    for (edge, (u, v)) in matrix.edges().enumerate() {
        for (row, column) in [(u, v), (v, u)].into_iter().take(2 - usize::from(u == v)) {
            if !x[column].is_zero() {
                image[row] += matrix.numerator(edge) * x[column].clone().into();
            }
        }
    }
    image.iter().all(Zero::is_zero)
}

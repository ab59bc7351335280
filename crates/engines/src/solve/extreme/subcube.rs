//! Finds the signs of a few edges that give a known determinant or rank.
//!
//! It works modulo a prime, and a row is eliminated as soon as its signs are chosen. What is left is
//! a Schur complement, in which negating an edge still changes two entries by twice its weight.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::algebra::modular::{entry, inverse, residue};
use crate::classes::function::ClassFunction;
use crate::graph::Matrix;

/// The largest prime below 2^32, so that a product of residues and one more fit in a word.
const PRIME: u64 = 4_294_967_291;

/// What is left of a matrix, with the vertex of each row and column.
#[derive(Clone)]
struct Rest {
    entries: Vec<Vec<u64>>,
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// The product of the pivots.
    product: u64,
}

/// Negates some of the `open` edges so that the function has the value, up to its sign and modulo the prime.
pub fn search(
    matrix: &Matrix,
    mut negative: Vec<bool>,
    mut open: Vec<usize>,
    function: &ClassFunction,
    value: &BigInt,
) -> Option<Vec<bool>> {
    let (n, signed) = (matrix.order(), matrix.signed(&negative));
    let mut entries = vec![vec![0; n]; n];
    for (edge, (u, v)) in signed.edges().enumerate() {
        entries[u][v] = entry(&signed, edge, PRIME);
        entries[v][u] = entries[u][v];
    }
    let rest = Rest {
        entries,
        rows: (0..n).collect(),
        columns: (0..n).collect(),
        product: 1,
    };
    let wanted = residue(&value.abs(), PRIME);
    let is_wanted = |rest: &Rest| match (function, rest.rows.len()) {
        (ClassFunction::Determinant, 0) => rest.product == wanted || rest.product + wanted == PRIME,
        (ClassFunction::Determinant, _) => wanted == 0,
        (_, nullity) => (n - nullity) as u64 == wanted,
    };
    open.sort_unstable();
    descend(&signed, rest, &open, &is_wanted, &mut negative).then_some(negative)
}

fn descend(
    signed: &Matrix,
    mut rest: Rest,
    open: &[usize],
    is_wanted: &dyn Fn(&Rest) -> bool,
    negative: &mut [bool],
) -> bool {
    let is_settled = |v: usize| {
        let mut ends = open.iter().map(|&edge| signed.edge(edge));
        ends.all(|(a, b)| a != v && b != v)
    };
    while rest.eliminate(&is_settled) {}
    let Some((&edge, later)) = open.split_first() else {
        return is_wanted(&rest);
    };
    crate::stop::check();
    if descend(signed, rest.clone(), later, is_wanted, negative) {
        return true;
    }
    let (u, v) = signed.edge(edge);
    for (u, v) in [(u, v), (v, u)].into_iter().take(1 + usize::from(u != v)) {
        let place = |among: &[usize], v| among.binary_search(&v).expect("it is not settled");
        let own = &mut rest.entries[place(&rest.rows, u)][place(&rest.columns, v)];
        *own = (*own + 2 * (PRIME - entry(signed, edge, PRIME))) % PRIME;
    }
    let is_found = descend(signed, rest, later, is_wanted, negative);
    negative[edge] ^= is_found;
    is_found
}

impl Rest {
    /// Takes one pivot whose row and column are settled, if there is any.
    fn eliminate(&mut self, is_settled: &dyn Fn(usize) -> bool) -> bool {
        let size = self.rows.len();
        let in_row = |i: usize| {
            let is_pivot = |&j: &usize| self.entries[i][j] != 0 && is_settled(self.columns[j]);
            Some((i, (0..size).find(is_pivot)?))
        };
        let Some((i, j)) = (0..size)
            .filter(|&i| is_settled(self.rows[i]))
            .find_map(in_row)
        else {
            return false;
        };
        let mut own = self.entries.remove(i);
        let pivot = own.remove(j);
        self.rows.remove(i);
        self.columns.remove(j);
        self.product = self.product * pivot % PRIME;
        let scale = if size > 1 {
            PRIME - inverse(pivot, PRIME)
        } else {
            0
        };
        for row in &mut self.entries {
            let factor = row.remove(j) * scale % PRIME;
            if factor != 0 {
                (row.iter_mut().zip(&own)).for_each(|(x, y)| *x = (*x + factor * y) % PRIME);
            }
        }
        true
    }
}

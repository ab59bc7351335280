//! A bound on the determinants of all signings of a sparse matrix, far below Hadamard's.
//!
//! The volume that some rows span is the product of the distances of each from the span of those
//! before it, and leaving some of those out only lengthens a distance. If the rows that are kept
//! form a tree with their columns, signs do not change it, and it is a continued fraction: a row
//! is worth the sum of a²/(1 + s) over its entries a, where s is the sum of b²/(the worth of its row)
//! over the entries b below that one in its column.

use crate::graph::{Adjacency, Forest, Matrix};

/// A row of the tree, or a column, with the square of the entry that joins it to its parent.
struct Node {
    parent: usize,
    square: f64,
    is_row: bool,
    sum: f64,
}

/// Under every signing, the rows that are not `left_out` span a volume below 2 to this power.
/// The entries must fit in 63 bits.
pub fn bits(matrix: &Matrix, adjacency: &Adjacency, left_out: &[usize]) -> f64 {
    let mut is_earlier = vec![false; matrix.order()];
    let mut bits = 0.0;
    for row in Forest::new(matrix).components.into_iter().flatten() {
        if !left_out.contains(&row) {
            bits +=
                libm::log2(squared_distance(matrix, adjacency, row, &is_earlier).max(1e-9)) / 2.0;
            is_earlier[row] = true;
        }
    }
    // No step subtracts, so rounding changes each distance by far less than this allows.
    bits + 1e-6
}

fn squared_distance(
    matrix: &Matrix,
    adjacency: &Adjacency,
    root: usize,
    is_earlier: &[bool],
) -> f64 {
    let node = |parent, edge, is_row| {
        let entry = matrix
            .small_numerator(edge)
            .map_or(f64::INFINITY, |entry| entry as f64);
        Node {
            parent,
            square: entry * entry,
            is_row,
            sum: 0.0,
        }
    };
    let (mut tree, mut is_used) = (vec![node(0, 0, true)], vec![false; matrix.order()]);
    let mut columns = std::collections::VecDeque::new();
    for (column, edge) in adjacency.arcs(root) {
        is_used[column] = true;
        columns.push_back((column, tree.len()));
        tree.push(node(0, edge, false));
    }
    let mut is_taken = vec![false; matrix.order()];
    while let Some((column, place)) = columns.pop_front() {
        for (row, edge) in adjacency.arcs(column) {
            let others = adjacency.arcs(row).filter(|&(other, _)| other != column);
            if !is_earlier[row] || is_taken[row] || others.clone().any(|(other, _)| is_used[other])
            {
                continue;
            }
            is_taken[row] = true;
            let own = tree.len();
            tree.push(node(place, edge, true));
            for (other, edge) in others {
                is_used[other] = true;
                columns.push_back((other, tree.len()));
                tree.push(node(own, edge, false));
            }
        }
    }
    for at in (1..tree.len()).rev() {
        let Node {
            parent,
            square,
            is_row,
            sum,
        } = tree[at];
        tree[parent].sum += square / if is_row { sum } else { 1.0 + sum };
    }
    tree[0].sum
}

#[cfg(test)]
mod tests {
    use num_traits::{Signed, ToPrimitive};

    use super::*;
    use crate::graph::Diagonal;
    use crate::prove::plain::integer_determinant;
    use crate::testing::{all_signings, any_matrix, cases};

    #[test]
    fn no_signing_exceeds_the_bound_and_a_path_attains_it() {
        let bound = |matrix: &Matrix| libm::exp2(bits(matrix, &Adjacency::new(matrix), &[]));
        cases("volume", 100, |rng| {
            let matrix = any_matrix(rng, 7, 9);
            for signed in all_signings(&matrix, Diagonal::Signed).filter(|_| matrix.size() > 0) {
                let determinant = integer_determinant(
                    &signed.reweighted(
                        (0..signed.size())
                            .map(|edge| signed.numerator(edge))
                            .collect(),
                        1.into(),
                    ),
                );
                assert!(
                    determinant.abs().to_f64().unwrap() <= bound(&matrix),
                    "{signed:?}"
                );
            }
        });
        let path = Matrix::from_edges(30, (1..30).map(|v| (v - 1, v))).unwrap();
        assert!((1.0..1.001).contains(&bound(&path)));
    }
}

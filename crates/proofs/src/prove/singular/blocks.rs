//! The fully indecomposable blocks of a matrix as sparse square matrices, in linear time.

use crate::graph::{Adjacency, Blocks, CoverMatching, Matrix};

/// A square matrix that need not be symmetric: for each row, pairs of a column and an edge.
pub type Square = Vec<Vec<(u32, u32)>>;

/// The blocks that can be singular: those above order 1, and only one of a block and its transpose.
/// `None` without a perfect 2-matching, when every signing is singular.
pub fn blocks(matrix: &Matrix) -> Option<Vec<Square>> {
    let adjacency = Adjacency::new(matrix);
    let blocks = Blocks::new(&adjacency, &CoverMatching::new(&adjacency))?;
    let (mut place, mut squares) = (vec![0; matrix.order()], Vec::new());
    for rows in blocks.rows() {
        let columns = rows.iter().map(|&row| &blocks.column_of[row]);
        if rows.len() == 1 || rows.iter().min() > columns.clone().min() {
            continue;
        }
        for (index, &column) in (0..).zip(columns) {
            place[column] = index;
        }
        let entries = |&row: &usize| {
            let inside = adjacency
                .arcs(row)
                .filter(|&(column, _)| blocks.contains(row, column));
            inside
                .map(|(column, edge)| (place[column], edge as u32))
                .collect()
        };
        squares.push(rows.iter().map(entries).collect());
    }
    Some(squares)
}

pub fn transpose(square: &Square) -> Square {
    let mut columns = vec![Vec::new(); square.len()];
    for (row, entries) in (0..).zip(square) {
        for &(column, edge) in entries {
            columns[column as usize].push((row, edge));
        }
    }
    columns
}

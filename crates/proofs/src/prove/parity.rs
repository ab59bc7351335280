//! Proves every signing invertible at once, by a residue that signs do not change.

use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::graph::Matrix;

/// Elimination modulo 4 takes n³/3 byte operations.
const MAX_ORDER: usize = 1500;

/// Signs do not change a determinant modulo 2. For odd order and a zero diagonal every term has an
/// odd cycle and equals its reverse, so they do not change it modulo 4 either.
pub fn is_never_singular(matrix: &Matrix) -> bool {
    let n = matrix.order();
    if n > MAX_ORDER {
        return false;
    }
    let mut rows = vec![vec![0u8; n]; n];
    for (edge, (u, v)) in matrix.edges().enumerate() {
        let big = || {
            matrix
                .numerator(edge)
                .mod_floor(&4.into())
                .to_i64()
                .unwrap_or(0)
        };
        rows[u][v] = matrix.small_numerator(edge).unwrap_or_else(big) as u8;
        rows[v][u] = rows[u][v];
    }
    let mut without_pivot = Vec::new();
    for column in 0..n {
        let Some(at) = rows.iter().position(|row| row[column] % 2 == 1) else {
            without_pivot.push(column);
            if without_pivot.len() > 1 {
                return false;
            }
            continue;
        };
        let pivot = rows.swap_remove(at);
        for row in rows.iter_mut().filter(|row| row[column] % 4 != 0) {
            // An odd number is its own inverse modulo 4.
            let multiplier = row[column].wrapping_mul(pivot[column]);
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(x, p)| *x = x.wrapping_sub(multiplier.wrapping_mul(*p)));
        }
    }
    without_pivot
        .first()
        .is_none_or(|&column| n % 2 == 1 && matrix.loops() == 0 && rows[0][column] % 4 == 2)
}

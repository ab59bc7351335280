//! Tabu search for a large or a small |det|, in doubles. It only proposes signings.
//!
//! With B the inverse, adding d to both entries of an edge multiplies the determinant by
//! (1 + d·B_uv)² − d²·B_uu·B_vv. So one inverse prices every move, and a move updates it in n² steps.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::budget::{Budget, Spent, cube};
use crate::graph::Matrix;
use crate::prove::{Rounded, Sides};
use crate::solve::objective::Direction;

/// A move that multiplies the determinant by less than this may make it zero, and is not made.
const SINGULAR: f64 = 1e-9;

/// The best signing on one walk from `negative`, with the logarithm of its |det| in some fixed unit.
/// `None` if the start seems singular.
pub fn walk(
    matrix: &Matrix,
    signable: &[usize],
    mut negative: Vec<bool>,
    towards: Direction,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<Option<(Vec<bool>, f64)>, Spent> {
    let (n, sense) = (matrix.order(), towards.cost(1.0));
    budget.pay(2000 + cube(n) + 100 * matrix.size() as u64)?;
    let mut weights = Rounded::new(matrix, Sides::Upper).signed_weights(&negative);
    let Some((mut inverse, mut log)) = inverted(matrix, &weights) else {
        return Ok(None);
    };
    let (mut best, mut free_at) = ((negative.clone(), log), vec![0; matrix.size()]);
    let (mut step, mut last_gain) = (0, 0);
    while step < last_gain + 20 + 4 * signable.len()
        && step < 100 + 40 * signable.len()
        && budget
            .pay((200 + n * n + 6 * signable.len()) as u64)
            .is_ok()
    {
        step += 1;
        // A ratio beyond this sets a record, and then the tabu does not hold.
        let record = libm::exp(best.1 - log - sense * 1e-7);
        let mut choice = None;
        for &edge in signable {
            let ((u, v), d) = (matrix.edge(edge), -2.0 * weights[edge]);
            let near = 1.0 + d * inverse[u][v];
            let ratio = match u == v {
                true => near.abs(),
                false => (near * near - d * d * inverse[u][u] * inverse[v][v]).abs(),
            };
            let is_allowed = free_at[edge] <= step || sense * ratio < sense * record;
            if is_allowed
                && ratio > SINGULAR
                && choice.is_none_or(|(_, own)| sense * ratio < sense * own)
            {
                choice = Some((edge, ratio));
            }
        }
        let Some((edge, ratio)) = choice else { break };
        add_to_edge(&mut inverse, matrix.edge(edge), -2.0 * weights[edge]);
        (weights[edge], negative[edge]) = (-weights[edge], !negative[edge]);
        free_at[edge] = step + 2 + rng.random_range(0..=signable.len().isqrt() as u32) as usize;
        log += libm::log(ratio);
        if sense * ratio < sense * record {
            (best, last_gain) = ((negative.clone(), log), step);
        }
    }
    Ok(Some(best))
}

/// The inverse and log |det|, by Gauss–Jordan elimination with row exchanges.
fn inverted(matrix: &Matrix, weights: &[f64]) -> Option<(Vec<Vec<f64>>, f64)> {
    let n = matrix.order();
    let (mut rows, mut log) = (vec![vec![0.0; 2 * n]; n], 0.0);
    for ((u, v), &weight) in matrix.edges().zip(weights) {
        (rows[u][v], rows[v][u]) = (weight, weight);
    }
    (0..n).for_each(|v| rows[v][n + v] = 1.0);
    for k in 0..n {
        crate::stop::check();
        let largest = (k..n).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()))?;
        rows.swap(k, largest);
        let mut own = std::mem::take(&mut rows[k]);
        let pivot = Some(own[k]).filter(|pivot| pivot.abs() > 1e-12)?;
        log += libm::log(pivot.abs());
        own.iter_mut().for_each(|x| *x /= pivot);
        for row in rows
            .iter_mut()
            .filter(|row| row.get(k).is_some_and(|&x| x != 0.0))
        {
            let factor = row[k];
            (row[k..].iter_mut().zip(&own[k..])).for_each(|(x, y)| *x -= factor * y);
        }
        rows[k] = own;
    }
    Some((rows.into_iter().map(|row| row[n..].to_vec()).collect(), log))
}

/// Woodbury's formula. A loop is an edge that gets half the change twice.
fn add_to_edge(inverse: &mut [Vec<f64>], (u, v): (usize, usize), change: f64) {
    let (x, y) = (inverse[u].clone(), inverse[v].clone());
    let near = x[v] + if u == v { 2.0 } else { 1.0 } / change;
    let determinant = x[u] * y[v] - near * near;
    for (i, row) in inverse.iter_mut().enumerate() {
        let a = (y[v] * x[i] - near * y[i]) / determinant;
        let b = (x[u] * y[i] - near * x[i]) / determinant;
        (row.iter_mut().zip(x.iter().zip(&y))).for_each(|(own, (x, y))| *own -= a * x + b * y);
    }
}

//! An invertible signing, grown edge by edge from a perfect 2-matching, in O(n³) modulo a prime.
//!
//! With W the inverse so far, adding the vector x to row and column i multiplies the determinant
//! by (1 + x·Wᵢ)² − Wᵢᵢ·xᵀWx. Each edge takes + if that leaves the factor non-zero, and otherwise −.
//! On bipartite support Wᵢᵢ = 0 and one of the two always does: this is the paper's algorithm.
//! Elsewhere both may fail; such an edge is put off, and later added together with a second change.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::algebra::field::Field;
use crate::algebra::inverse::{Combination, Inverse};
use crate::budget::{Budget, Spent, cube};
use crate::graph::{Adjacency, CoverMatching, Diagonal, Matrix, TwoMatching};

/// Rounds of random sign changes that one stubborn edge is given.
const SHAKES: usize = 24;

/// The steps that [`sign`] pays before it starts.
pub fn cost(matrix: &Matrix) -> u64 {
    let (n, m) = (matrix.order(), matrix.size() as u64);
    (cube(n) / 12).saturating_add(m.saturating_mul(2 * n as u64 + 500))
}

/// A signing whose determinant is not zero modulo the field's prime, which must divide no entry.
/// The matrix must have a perfect 2-matching.
///
/// `first` gives the sign that each edge tries first. `None` if an edge could not be added.
pub fn sign(
    matrix: &Matrix,
    diagonal: Diagonal,
    field: Field,
    first: Vec<bool>,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<Option<Vec<bool>>, Spent> {
    budget.pay(cost(matrix))?;
    let adjacency = Adjacency::new(matrix);
    let matching = TwoMatching::new(matrix.order(), &CoverMatching::new(&adjacency));
    let mut growth = Growth::new(matrix, diagonal, field, first, &matching);
    for i in 0..matrix.order() {
        growth.add_row(i, adjacency.arcs(i));
    }
    for edge in 0..matrix.size() {
        if !growth.placed[edge] && !growth.insist(edge, rng, budget)? {
            return Ok(None);
        }
    }
    Ok(Some(growth.negative))
}

/// An invertible signing of the edges placed so far.
struct Growth<'a> {
    matrix: &'a Matrix,
    diagonal: Diagonal,
    field: Field,
    /// What an edge under + adds to its row: its weight, or half of it for a loop.
    shares: Vec<f64>,
    placed: Vec<bool>,
    negative: Vec<bool>,
    inverse: Inverse,
}

impl<'a> Growth<'a> {
    fn new(
        matrix: &'a Matrix,
        diagonal: Diagonal,
        field: Field,
        negative: Vec<bool>,
        matching: &TwoMatching,
    ) -> Self {
        let n = matrix.order();
        let mut shares = field.weights(matrix);
        let mut placed = vec![false; matrix.size()];
        let mut weight = |u: usize, v: usize| {
            let edge = matrix.edge_between(u, v).expect("a 2-matching uses edges");
            placed[edge] = true;
            if negative[edge] {
                -shares[edge]
            } else {
                shares[edge]
            }
        };
        let half = field.invert(2.0);
        let mut inverse = Inverse::new(field, n);
        for &(u, v) in &matching.pairs {
            let entry = field.invert(weight(u, v));
            inverse.set(u, v, entry);
            inverse.set(v, u, entry);
        }
        for cycle in &matching.cycles {
            let k = cycle.len();
            let weights: Vec<f64> = (0..k)
                .map(|i| weight(cycle[i], cycle[(i + 1) % k]))
                .collect();
            let inverses: Vec<f64> = weights.iter().map(|&w| field.invert(w)).collect();
            // Column j solves w[i−1]·y[i−1] + w[i]·y[i+1] = [i = j]; steps of two go all round.
            for (j, &column) in cycle.iter().enumerate() {
                let mut y = field.reduce(inverses[j] * if k == 1 { 1.0 } else { half });
                for i in (j + 1..).step_by(2).take(k) {
                    inverse.set(column, cycle[i % k], y);
                    y = field.reduce(field.reduce(-y * weights[i % k]) * inverses[(i + 1) % k]);
                }
            }
        }
        for edge in (0..matrix.size()).filter(|&edge| matrix.is_loop(edge)) {
            shares[edge] = field.reduce(shares[edge] * half);
        }

        Self {
            matrix,
            diagonal,
            field,
            shares,
            placed,
            negative,
            inverse,
        }
    }

    /// The signs that `edge` may newly take, each with what it adds to the edge's row.
    fn moves(&self, edge: usize) -> impl Iterator<Item = (bool, f64)> + use<> {
        let (now, placed) = (self.negative[edge], self.placed[edge]);
        let signable = self.diagonal == Diagonal::Signed || !self.matrix.is_loop(edge);
        let share = self
            .field
            .reduce(self.shares[edge] * if placed { 2.0 } else { 1.0 });
        let signs = [(!placed).then_some(now), signable.then_some(!now)];
        let amount = move |negative| (negative, if negative { -share } else { share });
        signs.into_iter().flatten().map(amount)
    }

    /// Adds the missing edges at `i` one by one, and updates the inverse once.
    fn add_row(&mut self, i: usize, arcs: impl Iterator<Item = (usize, usize)>) {
        let field = self.field;
        let corner = self.inverse.entry(i, i);
        let mut x = self.inverse.combination(&[]);
        let (mut linear, mut quadratic, mut grown) = (1.0, 0.0, false);
        for (j, edge) in arcs {
            if self.placed[edge] {
                continue;
            }
            let (across, far) = (self.inverse.entry(i, j), self.inverse.entry(j, j));
            let mixed = if corner == 0.0 {
                0.0
            } else {
                self.inverse.apply(&x, j)
            };
            for (negative, amount) in self.moves(edge) {
                let new_linear = field.reduce(linear + amount * across);
                let slope = field.reduce(2.0 * mixed + amount * far);
                let new_quadratic = field.reduce(quadratic + amount * slope);
                if field.reduce(new_linear * new_linear - corner * new_quadratic) != 0.0 {
                    (linear, quadratic, grown) = (new_linear, new_quadratic, true);
                    (self.placed[edge], self.negative[edge]) = (true, negative);
                    self.inverse.add_term(&mut x, j, amount);
                    break;
                }
            }
        }
        if grown {
            let invertible = self.inverse.change(&[(i, x)]);
            debug_assert!(invertible, "the factor was not zero");
        }
    }

    /// Places `edge` alone, or while adding or negating one other; failing that, negates edges at
    /// random, as far as the matrix stays invertible, and tries again.
    fn insist(
        &mut self,
        edge: usize,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<bool, Spent> {
        let (n, m) = (self.matrix.order() as u64, self.matrix.size());
        for round in 0..SHAKES {
            for other in (edge..m).chain(0..edge) {
                budget.pay(4000)?;
                if self.attempt(&[edge, other][..if other == edge { 1 } else { 2 }]) {
                    budget.charge(n * n / 4);
                    return Ok(true);
                }
            }
            for _ in 0..m.min(2 << round) {
                budget.pay(1000 + n * n / 8)?;
                self.attempt(&[rng.random_range(0..m)]);
            }
            if self.placed[edge] {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Makes a move on each of `edges` at once, if some choice of moves keeps the matrix invertible.
    fn attempt(&mut self, edges: &[usize]) -> bool {
        (0..1usize << edges.len()).any(|choice| {
            let moves = edges.iter().enumerate();
            let moves = moves.map(|(bit, &edge)| self.moves(edge).nth(choice >> bit & 1));
            let Some(moves) = moves.collect::<Option<Vec<_>>>() else {
                return false;
            };
            let change = |(&edge, &(_, amount)): (&usize, &(bool, f64))| {
                let (i, j) = self.matrix.edge(edge);
                (i, self.inverse.combination(&[(j, amount)]))
            };
            let changes: Vec<(usize, Combination)> = edges.iter().zip(&moves).map(change).collect();
            let done = self.inverse.change(&changes);
            for (&edge, &(negative, _)) in edges.iter().zip(&moves).filter(|_| done) {
                (self.placed[edge], self.negative[edge]) = (true, negative);
            }
            done
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::echelon::sparse::Echelon;
    use crate::testing::{any_matrix, bipartite, cases, looped};

    /// Whether the growth ends, or `None` if there is no perfect 2-matching to start from.
    fn grows(matrix: &Matrix, prime: u64, rng: &mut ChaCha8Rng) -> Option<bool> {
        (CoverMatching::new(&Adjacency::new(matrix)).deficiency() == 0).then(|| {
            let (budget, first) = (&mut Budget(u64::MAX), vec![false; matrix.size()]);
            let signs = sign(
                matrix,
                Diagonal::Signed,
                Field::new(prime as f64),
                first,
                rng,
                budget,
            );
            signs.unwrap().is_some_and(|negative| {
                let echelon = Echelon::of(&matrix.signed(&negative), prime, budget).unwrap();
                assert_ne!(echelon.determinant(), 0, "{matrix:?}");
                true
            })
        })
    }

    #[test]
    fn bipartite_support_never_sticks_even_modulo_three() {
        cases("bipartite growth", 60, |rng| {
            assert_ne!(grows(&bipartite(rng, 120, 500), 3, rng), Some(false));
        });
    }

    #[test]
    fn stubborn_edges_are_placed() {
        cases("growth", 3000, |rng| {
            assert_ne!(grows(&any_matrix(rng, 9, 16), 16_777_213, rng), Some(false));
        });
        // A small prime makes many edges stubborn.
        cases("growth modulo 3", 30, |rng| {
            assert_ne!(grows(&looped(rng, 100, 400), 3, rng), Some(false));
        });
    }
}

//! The complete search for a singular signing, at a constant cost for each switching class.
//!
//! Negating an edge multiplies the determinant by a 2×2 determinant of entries of the inverse.
//! The search negates edges in falling order, depth first, and keeps the inverse modulo a prime on
//! only the ends of the edges still to come. A factor that is not zero modulo the prime is not
//! zero; where it is, exact arithmetic decides, and that subtree goes on with the next prime.

use crate::algebra::field::{Field, primes_for};
use crate::algebra::kernel;
use crate::budget::{Budget, Spent, cube, room_for};
use crate::graph::Matrix;

/// A singular signing that differs from `start` only on `edges`, if there is one.
pub fn search(
    matrix: &Matrix,
    start: Vec<bool>,
    edges: &[usize],
    budget: &mut Budget,
) -> Result<Option<Vec<bool>>, Spent> {
    search_modulo(
        matrix,
        start,
        edges,
        &|i| primes_for(matrix).nth(i),
        0,
        budget,
    )
}

/// The primes to use, by their number.
type Primes<'a> = &'a dyn Fn(usize) -> Option<u64>;

fn search_modulo(
    matrix: &Matrix,
    negative: Vec<bool>,
    edges: &[usize],
    primes: Primes,
    mut index: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<bool>>, Spent> {
    let (n, signed) = (matrix.order(), matrix.signed(&negative));
    // A later prime means that this signing was singular modulo the one before.
    let mut suspect = index > 0;
    let mut known_invertible = false;
    let (field, weights, inverse) = loop {
        if suspect && !std::mem::replace(&mut known_invertible, true) {
            let columns: Vec<usize> = (0..n).collect();
            if kernel::vector(&signed, &columns, budget)?.is_some() {
                return Ok(Some(negative));
            }
        }
        room_for((n * n) as u64, 24)?;
        let residues: u64 = (0..matrix.size()).map(|edge| matrix.bits(edge) / 4).sum();
        budget.pay(cube(n).saturating_add(1000 + residues))?;
        let field = Field::new(primes(index).ok_or(Spent)? as f64);
        let weights = field.weights(&signed);
        let mut rows = vec![vec![0.0; n]; n];
        for ((u, v), &weight) in matrix.edges().zip(&weights) {
            (rows[u][v], rows[v][u]) = (weight, weight);
        }
        match field.inverse(rows) {
            Some(inverse) => break (field, weights, inverse),
            None => (index, suspect) = (index + 1, true),
        }
    };
    let mut ends: Vec<usize> = Vec::new();
    let mut flips = Vec::new();
    for &edge in edges {
        let (known, (u, v)) = (ends.len(), matrix.edge(edge));
        let [i, j] = [u, v].map(|end| {
            ends.iter()
                .position(|&other| other == end)
                .unwrap_or_else(|| {
                    ends.push(end);
                    ends.len() - 1
                })
        });
        let change = weights[edge] * if u == v { -1.0 } else { -2.0 };
        flips.push(Flip {
            i,
            j,
            reciprocal: field.invert(change),
            known,
        });
    }
    let lower = |(a, &u): (usize, &usize)| {
        ends[..=a]
            .iter()
            .map(|&v| inverse[u][v])
            .collect::<Vec<_>>()
    };
    let stack = ends.iter().enumerate().flat_map(lower).collect();
    let mut walk = Walk {
        matrix,
        edges,
        primes,
        index,
        field,
        flips,
        negative,
        stack,
        budget,
    };
    let found = walk.visit(edges.len(), 0, triangle(ends.len()), 1.0)?;
    Ok(found.then_some(walk.negative))
}

fn triangle(order: usize) -> usize {
    order * (order + 1) / 2
}

#[derive(Clone, Copy)]
struct Flip {
    /// The places of the edge's ends.
    i: usize,
    j: usize,
    /// One over what the flip adds to the edge's row.
    reciprocal: f64,
    /// The number of ends that the edges before this one have.
    known: usize,
}

struct Walk<'a> {
    matrix: &'a Matrix,
    edges: &'a [usize],
    primes: Primes<'a>,
    index: usize,
    field: Field,
    flips: Vec<Flip>,
    negative: Vec<bool>,
    /// The lower triangles of the inverses along the path, each times its own scale.
    stack: Vec<f64>,
    budget: &'a mut Budget,
}

impl Walk<'_> {
    /// Tries every non-empty set of the first `count` flips, on the inverse `stack[start..end] / scale`.
    /// Leaves the singular signing in `negative` if it finds one.
    fn visit(&mut self, count: usize, start: usize, end: usize, scale: f64) -> Result<bool, Spent> {
        let field = self.field;
        let place = |a: usize, b: usize| start + triangle(a.max(b)) + a.min(b);
        for k in 0..count {
            let Flip {
                i,
                j,
                reciprocal,
                known,
            } = self.flips[k];
            self.budget.pay(20 + 3 * triangle(known) as u64)?;
            let (ii, jj) = (self.stack[place(i, i)], self.stack[place(j, j)]);
            let ij = field.reduce(scale * reciprocal + self.stack[place(i, j)]);
            let factor = field.reduce(ii * jj - ij * ij);
            self.negative[self.edges[k]] ^= true;
            if factor == 0.0 {
                let (negative, edges) = (self.negative.clone(), &self.edges[..k]);
                let found = search_modulo(
                    self.matrix,
                    negative,
                    edges,
                    self.primes,
                    self.index + 1,
                    self.budget,
                )?;
                if let Some(negative) = found {
                    self.negative = negative;
                    return Ok(true);
                }
            } else if k > 0 {
                // Woodbury's formula, multiplied through by the factor to spare a division.
                let next = end + triangle(known);
                self.stack.resize(next.max(self.stack.len()), 0.0);
                let (old, new) = self.stack.split_at_mut(end);
                for a in 0..known {
                    let (x, y) = (old[place(a, i)], old[place(a, j)]);
                    let (p, q) = (field.reduce(jj * x - ij * y), field.reduce(ii * y - ij * x));
                    for b in 0..=a {
                        let update = p * old[place(b, i)] + q * old[place(b, j)];
                        new[triangle(a) + b] = field.reduce(factor * old[place(a, b)] - update);
                    }
                }
                if self.visit(k, end, next, field.reduce(scale * factor))? {
                    return Ok(true);
                }
            }
            self.negative[self.edges[k]] ^= true;
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::graph::Diagonal;
    use crate::testing::{all_signings, cases, looped, weighted};

    #[test]
    fn unlucky_primes_change_no_answer() {
        let small = |i| {
            (7..)
                .filter(|p: &u64| (2..*p).all(|d| !p.is_multiple_of(d)))
                .nth(i)
        };
        cases("flips", 150, |rng| {
            let support = looped(rng, 4, 8);
            let matrix = weighted(rng, &support, 6, 1);
            let edges: Vec<usize> = (0..matrix.size()).collect();
            let start = vec![false; matrix.size()];
            let found =
                search_modulo(&matrix, start, &edges, &small, 0, &mut Budget(u64::MAX)).unwrap();
            let singular = |signed: Matrix| crate::prove::plain::inertia(&signed).zero > 0;
            assert_eq!(
                found.is_some(),
                all_signings(&matrix, Diagonal::Signed).any(singular)
            );
            assert!(found.is_none_or(|negative| singular(matrix.signed(&negative))));
        });
    }
}

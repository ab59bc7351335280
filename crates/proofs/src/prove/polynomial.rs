//! The characteristic polynomial of one integer matrix, small or large and sparse.
//!
//! A small matrix takes the traces of its powers. A large one takes Lanczos's recurrence modulo
//! primes. That builds an orthogonal basis in which A is tridiagonal, in O(nm) steps for each prime.
//! The basis is drawn from the range of A. Once it has as many vectors as A has rank, it spans that
//! range, and the rest of the polynomial is a power of x. A prime is passed over if a vector is
//! orthogonal to itself, so chance affects the time and never the result.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use rand::RngExt;

use super::cost::hadamard_bits;
use super::rank::rank;
use crate::algebra::characteristic::{self, characteristic};
use crate::algebra::field::{Field, MAX_PRODUCTS, PRIME_BITS, primes};
use crate::algebra::lanes::dot;
use crate::algebra::modular::combine;
use crate::algebra::polynomial::Polynomial;
use crate::budget::{Budget, Spent, room_for};
use crate::graph::{Adjacency, Matrix};
use crate::random::stream;

/// Every coefficient is below 2 to this power in magnitude, whatever the signs. It is a sum of
/// fewer than 2^n principal minors.
pub fn bits(matrix: &Matrix) -> u64 {
    let adjacency = Adjacency::new(matrix);
    let rows = (0..matrix.order()).map(|v| adjacency.arcs(v).map(|(_, edge)| edge));
    hadamard_bits(matrix, rows) as u64 + matrix.order() as u64 + 1
}

/// Whether the basis fits in memory.
pub fn fits(matrix: &Matrix) -> bool {
    room_for((matrix.order() as u64).pow(2), 8).is_ok()
}

/// The modelled steps of [`polynomial`].
pub fn steps(matrix: &Matrix) -> u64 {
    characteristic::steps(matrix).min(modular_steps(matrix))
}

fn modular_steps(matrix: &Matrix) -> u64 {
    let (n, m) = (matrix.order() as u64, matrix.size() as u64);
    let primes = (bits(matrix) + 1).div_ceil(PRIME_BITS);
    let each = n.saturating_mul(3 * m + 12 * n + 700 + 2 * primes);
    each.saturating_mul(primes).saturating_add(20_000)
}

/// det(xI − A), for a matrix of integers.
pub fn polynomial(matrix: &Matrix, budget: &mut Budget) -> Result<Polynomial, Spent> {
    let (traces, modular) = (characteristic::steps(matrix), modular_steps(matrix));
    if !fits(matrix) {
        return Err(Spent);
    }
    budget.pay(traces.min(modular))?;
    if traces <= modular {
        return Ok(characteristic(matrix));
    }
    by_residues(matrix, budget)
}

fn by_residues(matrix: &Matrix, budget: &mut Budget) -> Result<Polynomial, Spent> {
    let (rank, needed, adjacency) = (rank(matrix, budget)?, bits(matrix), Adjacency::new(matrix));
    let mut coefficients = vec![BigInt::zero(); matrix.order() + 1];
    let mut modulus = BigInt::one();
    for prime in primes() {
        crate::stop::check();
        let field = Field::new(prime as f64);
        let recurrence = Recurrence {
            weights: field.weights(matrix),
            adjacency: &adjacency,
            field,
        };
        let Some(residues) = recurrence.polynomial(rank) else {
            continue;
        };
        for (coefficient, residue) in coefficients.iter_mut().zip(residues) {
            let wanted = (residue as i64).rem_euclid(prime as i64) as u64;
            combine(coefficient, &modulus, wanted, prime);
        }
        modulus *= prime;
        if modulus.bits() > needed + 1 {
            return Ok(Polynomial(coefficients));
        }
    }
    Err(Spent)
}

struct Recurrence<'a> {
    field: Field,
    adjacency: &'a Adjacency,
    weights: Vec<f64>,
}

impl Recurrence<'_> {
    /// The leading `rank` + 1 coefficients modulo the prime, unless the recurrence breaks down.
    fn polynomial(&self, rank: usize) -> Option<Vec<f64>> {
        let (field, n) = (self.field, self.adjacency.order());
        let mut rng = stream(field.prime(), &[b"polynomial"]);
        // Each vector comes with the inverse of its product with itself.
        let mut basis: Vec<(Vec<f64>, f64)> = Vec::with_capacity(rank);
        let (mut next, mut current, mut before) = (vec![0.0; n], vec![1.0], Vec::new());
        while basis.len() < rank {
            // Each repeated eigenvalue makes the recurrence end early, and start again.
            let is_fresh = next.iter().all(|&x| x == 0.0);
            if is_fresh {
                next.fill_with(|| f64::from(rng.random_range(-(1 << 22)..1 << 22)));
                next = self.times(&next);
                for (vector, inverse) in &basis {
                    let share = field.reduce(self.product(&next, vector) * inverse);
                    self.subtract(&mut next, share, vector);
                }
            }
            let square = Some(self.product(&next, &next)).filter(|&square| square != 0.0)?;
            let (inverse, mut image) = (field.invert(square), self.times(&next));
            let alpha = field.reduce(self.product(&image, &next) * inverse);
            self.subtract(&mut image, alpha, &next);
            let mut longer = [&current[..], &[0.0]].concat();
            self.subtract(&mut longer[1..], alpha, &current);
            if let Some((previous, inverse)) = basis.last().filter(|_| !is_fresh) {
                let beta = field.reduce(square * inverse);
                self.subtract(&mut image, beta, previous);
                self.subtract(&mut longer[2..], beta, &before);
            }
            before = std::mem::replace(&mut current, longer);
            basis.push((std::mem::replace(&mut next, image), inverse));
        }
        Some(current)
    }

    fn times(&self, x: &[f64]) -> Vec<f64> {
        let row = |v: usize| {
            let mut sum = 0.0;
            for (count, (u, edge)) in (1..).zip(self.adjacency.arcs(v)) {
                sum += self.weights[edge] * x[u];
                if count % (MAX_PRODUCTS / 2) == 0 {
                    sum = self.field.reduce(sum);
                }
            }
            self.field.reduce(sum)
        };
        (0..x.len()).map(row).collect()
    }

    fn product(&self, x: &[f64], y: &[f64]) -> f64 {
        let parts = x.chunks(MAX_PRODUCTS).zip(y.chunks(MAX_PRODUCTS));
        self.field
            .reduce(parts.map(|(x, y)| self.field.reduce(dot(x, y))).sum())
    }

    fn subtract(&self, x: &mut [f64], factor: f64, y: &[f64]) {
        for (x, y) in x.iter_mut().zip(y) {
            *x = self.field.reduce(*x - factor * y);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_matrix, cases};

    #[test]
    fn residues_give_the_polynomial_of_the_traces() {
        let check = |matrix: Matrix| {
            let found = by_residues(&matrix, &mut Budget::unlimited());
            assert_eq!(found, Ok(characteristic(&matrix)), "{matrix:?}");
        };
        cases("polynomial", 60, |rng| {
            check(any_matrix(rng, 16, 24).primitive().0)
        });
        // Many equal legs repeat an eigenvalue, and an entry that a prime divides lowers the rank there.
        check(Matrix::from_edges(71, (1..71).map(|v: usize| (v.saturating_sub(35), v))).unwrap());
        let prime = primes().next().unwrap() as i64;
        check(Matrix::from_integers(4, [(0, 1, prime), (1, 2, 1), (2, 3, -3)]).unwrap());
    }
}

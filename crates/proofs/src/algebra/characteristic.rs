//! The characteristic polynomial of a matrix: from the traces of its powers in O(n²m), or from its
//! residues where the traces would be long.

use std::ops::{AddAssign, Mul};

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::hessenberg;
use super::polynomial::Polynomial;
use crate::budget::big_steps;
use crate::graph::Matrix;

/// Below this many bits the traces fit 128-bit integers, and the vectors on the way fit 64.
const NARROW_BITS: f64 = 126.0;

/// Bits enough for the traces, up to an even power: no eigenvalue exceeds Δ times the largest entry.
fn trace_bits(matrix: &Matrix) -> f64 {
    let (n, reach) = (
        matrix.order(),
        matrix.largest_numerator() * matrix.max_degree().max(1),
    );
    let reach = reach
        .to_u64()
        .map_or(reach.bits() as f64, |x| libm::log2(x as f64));
    n.next_multiple_of(2) as f64 * reach + libm::log2(n.max(1) as f64) + 2.0
}

/// The modelled steps of [`characteristic`].
pub fn steps(matrix: &Matrix) -> u64 {
    modular_steps(matrix).unwrap_or_else(|| trace_steps(matrix))
}

/// The steps of the modular method, where that is the cheaper.
fn modular_steps(matrix: &Matrix) -> Option<u64> {
    let is_wide = trace_bits(matrix) >= NARROW_BITS;
    is_wide
        .then(|| hessenberg::steps(matrix))?
        .filter(|&steps| steps < trace_steps(matrix))
}

fn trace_steps(matrix: &Matrix) -> u64 {
    let (n, bits) = (matrix.order() as u64, trace_bits(matrix));
    let newton = big_steps(n * n / 2, bits as u64 / 2);
    let products = (n * n / 2).saturating_mul(2 * (n + matrix.size() as u64));
    let traces = if bits < NARROW_BITS {
        products
    } else {
        let words = matrix.largest_numerator().bits() / 64 + 1;
        let inner = big_steps(n.saturating_pow(3), bits as u64 / 4);
        products
            .saturating_mul(40 + words * (bits as u64 / 128))
            .saturating_add(inner)
    };
    traces.saturating_add(newton).saturating_add(1000)
}

/// det(xI − B) for the matrix B of numerators.
pub fn characteristic(matrix: &Matrix) -> Polynomial {
    match modular_steps(matrix) {
        Some(_) => hessenberg::characteristic(matrix),
        None => by_traces(matrix),
    }
}

fn by_traces(matrix: &Matrix) -> Polynomial {
    let n = matrix.order();
    let traces = if trace_bits(matrix) < NARROW_BITS {
        let arcs = arcs(matrix, |edge| {
            matrix.small_numerator(edge).expect("within the bound")
        });
        traces(n, &arcs, |&a, &b| i128::from(a) * i128::from(b))
    } else {
        traces(n, &arcs(matrix, |edge| matrix.numerator(edge)), |a, b| {
            a * b
        })
    };
    // Newton's identities.
    let mut p = vec![BigInt::one()];
    for k in 1..=n {
        crate::stop::check();
        let sum: BigInt = p
            .iter()
            .rev()
            .zip(&traces)
            .map(|(c, trace)| c * trace)
            .sum();
        p.push(-sum / k);
    }
    Polynomial(p)
}

fn arcs<T>(matrix: &Matrix, entry: impl Fn(usize) -> T) -> Vec<(usize, usize, T)> {
    let mut arcs = Vec::with_capacity(2 * matrix.size());
    for (edge, (u, v)) in matrix.edges().enumerate() {
        arcs.push((u, v, entry(edge)));
        arcs.extend((u != v).then(|| (v, u, entry(edge))));
    }
    arcs
}

/// tr A^(j+k) is the sum over the unit vectors e of (Aʲe)·(Aᵏe).
fn traces<T, Wide>(
    n: usize,
    arcs: &[(usize, usize, T)],
    times: impl Fn(&T, &T) -> Wide,
) -> Vec<BigInt>
where
    Wide: Clone + Zero + AddAssign + Into<BigInt>,
    T: Clone + Zero + One + AddAssign,
    for<'a> &'a T: Mul<Output = T>,
{
    let mut traces = vec![Wide::zero(); n];
    let (mut x, mut y) = (vec![T::zero(); n], vec![T::zero(); n]);
    for v in 0..n {
        x.fill(T::zero());
        x[v] = T::one();
        for pair in traces.chunks_mut(2) {
            crate::stop::check();
            y.fill(T::zero());
            arcs.iter()
                .for_each(|(i, j, weight)| y[*i] += weight * &x[*j]);
            for (trace, left) in pair.iter_mut().zip([&x, &y]) {
                *trace += left
                    .iter()
                    .zip(&y)
                    .fold(Wide::zero(), |sum, (a, b)| sum + times(a, b));
            }
            std::mem::swap(&mut x, &mut y);
        }
    }
    traces.into_iter().map(Wide::into).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_matrix, cases, looped, weighted};

    #[test]
    fn residues_and_traces_give_the_same_polynomial() {
        let check =
            |matrix: Matrix| assert_eq!(hessenberg::characteristic(&matrix), by_traces(&matrix));
        cases("characteristic", 100, |rng| {
            let matrix = any_matrix(rng, 10, 30);
            check(weighted(rng, &matrix, i64::MAX, 1));
            check(matrix);
        });
        cases("long rows", 1, |rng| check(looped(rng, 70, 150)));
    }
}

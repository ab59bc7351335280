//! Scalar arithmetic modulo primes below 2^48.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::graph::Matrix;

#[inline]
pub fn multiply(a: u64, b: u64, p: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(p)) as u64
}

pub fn power(base: u64, exponent: u64, p: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros())
        .rev()
        .fold(1, |result, bit| {
            let square = multiply(result, result, p);
            if exponent >> bit & 1 == 1 {
                multiply(square, base, p)
            } else {
                square
            }
        })
}

/// The inverse of an `a` that `p` does not divide.
pub fn inverse(a: u64, p: u64) -> u64 {
    (a as i64).extended_gcd(&(p as i64)).x.rem_euclid(p as i64) as u64
}

pub fn residue(value: &BigInt, p: u64) -> u64 {
    match value.to_i64() {
        Some(small) => small.rem_euclid(p as i64) as u64,
        None => value
            .mod_floor(&p.into())
            .to_u64()
            .expect("a residue is below its modulus"),
    }
}

/// The numerator at `edge`, in `0..p`.
pub fn entry(matrix: &Matrix, edge: usize, p: u64) -> u64 {
    match matrix.small_numerator(edge) {
        Some(small) => small.rem_euclid(p as i64) as u64,
        None => residue(&matrix.numerator(edge), p),
    }
}

/// One step of the Chinese remainder theorem. `value` is known modulo the odd `modulus`, and becomes
/// the least integer in magnitude that also has the residue `wanted` modulo `p`. Says if it changed.
pub fn combine(value: &mut BigInt, modulus: &BigInt, wanted: u64, p: u64) -> bool {
    let gap = wanted + p - residue(value, p);
    let digit = balanced(multiply(gap, inverse(residue(modulus, p), p), p), p);
    *value += modulus * digit;
    digit != 0
}

/// The representative of least absolute value.
#[inline]
pub fn balanced(a: u64, p: u64) -> i64 {
    a as i64 - if 2 * a > p { p as i64 } else { 0 }
}

/// The primes between 17 and `limit` ≤ 2^48, from the largest down.
pub fn primes_below(limit: u64) -> impl Iterator<Item = u64> {
    // No composite below 3.4·10^14 passes Miller and Rabin's test to these bases (Jaeschke, 1993).
    const BASES: [u64; 7] = [2, 3, 5, 7, 11, 13, 17];
    let passes = |n: u64, base: u64| {
        let twos = (n - 1).trailing_zeros();
        let root = power(base, (n - 1) >> twos, n);
        let squares = std::iter::successors(Some(root), |&x| Some(multiply(x, x, n)));
        root == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    };
    (19..limit).rev().filter(move |&n| {
        BASES.iter().all(|base| n % base != 0) && BASES.iter().all(|&base| passes(n, base))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_are_those_of_trial_division() {
        let is_prime = |&n: &u64| (2..=n.isqrt()).all(|factor| n % factor != 0);
        assert!(primes_below(20_000).eq((19..20_000).rev().filter(is_prime)));
        assert_eq!(primes_below(1 << 48).next(), Some((1 << 48) - 59));
    }
}

//! The rank and the determinant of one signed matrix, as far as a budget reaches.
//!
//! Pendant trees and long paths are eliminated in closed form, and common factors are divided out.
//! What is left goes to dense exact arithmetic, or to sparse elimination modulo primes, whichever is
//! priced lower.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};

use super::cost::hadamard_bits;
use super::plain::{self, QUICK};
use super::routes::{ALL_PRIMES, DENSE, DENSE_AFTER_A_PRIME, LIFTED_KERNEL, SAME_DENOMINATOR};
use crate::algebra::echelon::sparse::Echelon;
use crate::algebra::field::{PRIME_BITS, primes};
use crate::algebra::kernel::{annihilates, cleared};
use crate::algebra::modular::combine;
use crate::algebra::real::Real;
use crate::budget::{Budget, Spent, big_steps};
use crate::graph::{Adjacency, Contraction, CoverMatching, Matrix, Part};
use crate::route::Outcome::Taken;
use crate::route::Route;

/// Whether dense exact arithmetic costs at most `steps`. If so, it is paid for.
pub fn pays_plainly(route: Route, matrix: &Matrix, steps: u64, budget: &mut Budget) -> bool {
    let price = plain::steps(matrix, &Real::zero());
    route.is_taken(price <= steps) && budget.pay(price).is_ok()
}

/// The contraction of a matrix, and the distinct components of its core with their copies.
pub fn pieces(
    matrix: &Matrix,
    budget: &mut Budget,
) -> Result<(Contraction, Vec<(Matrix, usize)>), Spent> {
    let lengths = (0..matrix.size()).map(|edge| matrix.bits(edge).max(matrix.denominator().bits()));
    let gcds = lengths.fold(0u64, |sum, bits| {
        sum.saturating_add(big_steps(4 + bits / 8, bits))
    });
    budget.pay(gcds.saturating_add(300 * matrix.order() as u64))?;
    let mut contraction = Contraction::new(matrix);
    // Fewer rows can cost more than they save, where they need a longer denominator.
    if contraction.core.denominator() > matrix.denominator() {
        let other = Contraction::keeping_denominator(matrix);
        let work = |core: &Matrix| {
            let bits: u64 = (0..core.size()).map(|edge| core.bits(edge)).sum();
            bits.saturating_mul(core.order() as u64)
        };
        if SAME_DENOMINATOR.is_taken(work(&other.core) < work(&contraction.core)) {
            contraction = other;
        }
    }
    let pieces = Part::distinct(&contraction.core);
    Ok((contraction, pieces))
}

pub fn rank(matrix: &Matrix, budget: &mut Budget) -> Result<usize, Spent> {
    if pays_plainly(DENSE, matrix, QUICK / 8, budget) {
        return Ok(plain::inertia(matrix).rank());
    }
    let (contraction, pieces) = pieces(matrix, budget)?;
    pieces
        .iter()
        .try_fold(2 * contraction.pairs, |sum, (piece, copies)| {
            Ok(sum + copies * connected_rank(&piece.primitive().0, budget)?)
        })
}

/// The rank modulo a prime is never too large. It is proved right by a matching of its size, by
/// integer kernel vectors, or by primes whose product exceeds Hadamard's bound on every minor.
pub fn connected_rank(matrix: &Matrix, budget: &mut Budget) -> Result<usize, Spent> {
    let (n, adjacency) = (matrix.order(), Adjacency::new(matrix));
    let (most, needed) = (
        n - CoverMatching::new(&adjacency).deficiency(),
        primes_needed(matrix, &adjacency),
    );
    let mut rank = 0;
    for (prime, left) in primes().zip((0..needed).rev()) {
        let before = budget.0;
        let echelon = Echelon::of(matrix, prime, budget)?;
        let rest = (before - budget.0).saturating_mul(left);
        rank = rank.max(echelon.rank());
        ALL_PRIMES.note(Taken, left == 0 && needed > 1);
        if rank == most || left == 0 {
            return Ok(rank);
        } else if left + 1 < needed {
            continue;
        } else if kernel_lifts(matrix, &echelon, prime, rest, budget) {
            return Ok(rank);
        } else if pays_plainly(DENSE_AFTER_A_PRIME, matrix, rest, budget) {
            return Ok(plain::inertia(matrix).rank());
        } else if rest > budget.0 {
            break;
        }
    }
    Err(Spent)
}

/// Whether a basis of the kernel modulo the prime is one over the integers as well. It takes at most
/// the steps that it would `spare`.
fn kernel_lifts(
    matrix: &Matrix,
    echelon: &Echelon,
    prime: u64,
    spare: u64,
    budget: &mut Budget,
) -> bool {
    let steps = 30 * (echelon.size() + 6 * matrix.order() + matrix.size()) as u64;
    // Each vector is non-zero in one column without a pivot, and zero in the others.
    let lifts = |own, budget: &mut Budget| {
        budget.pay(steps).is_ok() && {
            let mut free = 0..;
            let x = echelon.kernel_vector(|| u32::from(free.next() == Some(own)));
            let x = cleared(&Vec::from_iter(x.into_iter().map(i64::from)), prime as i64);
            x.is_some_and(|x| annihilates(matrix, &x))
        }
    };
    let vectors = matrix.order() - echelon.rank();
    let is_cheap = LIFTED_KERNEL.is_chosen(steps.saturating_mul(vectors as u64) <= spare);
    let all_lift = is_cheap && (0..vectors).all(|own| lifts(own, budget));
    LIFTED_KERNEL.note(Taken, all_lift);
    all_lift
}

/// So many primes have a product above twice any minor.
fn primes_needed(matrix: &Matrix, adjacency: &Adjacency) -> u64 {
    let rows = (0..matrix.order()).map(|v| adjacency.arcs(v).map(|(_, edge)| edge));
    (hadamard_bits(matrix, rows) as u64 + 2).div_ceil(PRIME_BITS)
}

pub fn determinant(matrix: &Matrix, budget: &mut Budget) -> Result<BigRational, Spent> {
    if pays_plainly(DENSE, matrix, QUICK, budget) {
        return Ok(plain::determinant(matrix));
    } else if CoverMatching::new(&Adjacency::new(matrix)).deficiency() > 0 {
        return Ok(BigRational::zero());
    }
    let (contraction, pieces) = pieces(matrix, budget)?;
    let mut factors: Vec<_> = contraction.factors().collect();
    for (piece, copies) in pieces {
        let (integers, multiple) = piece.primitive();
        let own = connected_determinant(&integers, budget)?;
        if own.is_zero() {
            return Ok(BigRational::zero());
        }
        factors.extend([(own.into(), copies), (multiple, copies * piece.order())]);
    }
    let length = |part: fn(&BigRational) -> &BigInt| {
        let bits = |(base, count): &(BigRational, usize)| {
            (part(base).magnitude() - 1u32).bits() * *count as u64
        };
        factors.iter().map(bits).sum::<u64>()
    };
    let (above, below) = (length(BigRational::numer), length(BigRational::denom));
    // The products take the first term, and reducing the fraction the second.
    budget.pay(big_steps(4, above.max(below)).saturating_add(big_steps(40, above.min(below))))?;
    let product = |part: fn(&BigRational) -> &BigInt| {
        factors
            .iter()
            .map(|(base, count)| Pow::pow(part(base), *count))
            .product::<BigInt>()
    };
    let (numerator, denominator) = (product(BigRational::numer), product(BigRational::denom));
    let common = crate::integer::content([numerator.clone(), denominator.clone()]);
    Ok(BigRational::new_raw(
        numerator / &common,
        denominator / common,
    ))
}

/// For an integer matrix, by the Chinese remainder theorem.
fn connected_determinant(matrix: &Matrix, budget: &mut Budget) -> Result<BigInt, Spent> {
    let needed = primes_needed(matrix, &Adjacency::new(matrix));
    let (mut determinant, mut modulus) = (BigInt::zero(), BigInt::one());
    for (prime, left) in primes().zip((0..needed).rev()) {
        let before = budget.0;
        budget.pay(4 * needed)?;
        let echelon = Echelon::of(matrix, prime, budget)?;
        let rest = (before - budget.0).saturating_mul(left);
        combine(&mut determinant, &modulus, echelon.determinant(), prime);
        modulus *= prime;
        ALL_PRIMES.note(Taken, left == 0 && needed > 1);
        if left == 0 {
            return Ok(determinant);
        } else if left + 1 < needed {
            continue;
        } else if determinant.is_zero() && kernel_lifts(matrix, &echelon, prime, rest, budget) {
            return Ok(determinant);
        } else if pays_plainly(DENSE_AFTER_A_PRIME, matrix, rest, budget) {
            return Ok(plain::integer_determinant(matrix));
        } else if rest > budget.0 {
            break;
        }
    }
    Err(Spent)
}

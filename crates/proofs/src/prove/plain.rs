//! One matrix, decided by dense exact arithmetic: 128-bit integers, then big ones on overflow.
//!
//! This is the last rung for small matrices, and what every other rung is tested against. It is cubic
//! or worse, and right at any size.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, Zero};

use super::criterion::Criterion;
use super::sides::Sides;
use crate::algebra::bareiss::{Inertia, Triangle};
use crate::algebra::characteristic::{self, characteristic};
use crate::algebra::real::Real;
use crate::algebra::ring::{Int, Quadratic};
use crate::budget::{Budget, Spent, big_steps, cube, room_for};
use crate::graph::{Adjacency, Forest, Matrix};

const NO_OVERFLOW: &str = "big integers do not overflow";

/// Work of up to this many steps is done here at once, before any other rung is tried.
pub const QUICK: u64 = 200_000;

/// a and q, for the number a·√q.
type Surd<'a> = (&'a BigRational, &'a BigInt);

/// The modelled steps of comparing the eigenvalues of `matrix` with `t`. They are `u64::MAX` where
/// that would not fit in memory.
pub fn steps(matrix: &Matrix, t: &Real) -> u64 {
    let (n, entry) = (matrix.order() as u64, matrix.largest_numerator().bits());
    let Some((a, q)) = t.as_surd() else {
        return room_for(n * n, entry + 8).map_or(u64::MAX, |()| characteristic::steps(matrix));
    };
    let shift = a.numer().bits() + matrix.denominator().bits() + q.bits() / 2;
    let entry = (entry + a.denom().bits()).max(if a.is_zero() { 0 } else { shift }) - 2;
    // The bits of a typical minor of full order: a row has about the length of its random signs.
    let degree = (2 * matrix.size() as u64 / n.max(1)).max(1);
    let bits = n * (2 * entry + u64::from(degree.ilog2()) + 1) / 2;
    let (parts, products) = if q.is_one() { (1, 1) } else { (2, 5) };
    let each = if parts * bits < 62 {
        4 * products
    } else {
        big_steps(products, parts * bits / 2)
    };
    room_for(parts * n * n / 2, 32 + bits / 8).map_or(u64::MAX, |()| {
        (cube(n as usize) / 2)
            .saturating_mul(each)
            .saturating_add(500)
    })
}

/// The modelled steps of [`compare`]. They are far fewer than [`steps`] where A² decides.
pub fn steps_to_compare(matrix: &Matrix, sides: Sides, t: &Real) -> u64 {
    let general = steps(matrix, t);
    let Some(surd @ (a, q)) = t.as_surd().filter(|_| general > QUICK) else {
        return general;
    };
    let Some(rows) = gram_rows(matrix, sides, surd).map(|rows| rows.len()) else {
        return general;
    };
    let degree = matrix.max_degree().max(1) as u64;
    let shift = (Pow::pow(a.numer() * matrix.denominator(), 2u32) * q).bits();
    let entry = 2 * (matrix.largest_numerator() * a.denom()).bits() + u64::from(degree.ilog2());
    let bits = rows as u64 * shift.max(entry.saturating_sub(1));
    let each = if bits < 62 { 4 } else { big_steps(1, bits / 2) };
    let walks = 2 * matrix.size() as u64 * degree;
    let products = (cube(rows) / 2).saturating_add(walks);
    match room_for((rows * rows / 2) as u64, 32 + bits / 8) {
        Ok(()) => general.min(products.saturating_mul(each).saturating_add(500)),
        Err(_) => general,
    }
}

/// Fails only where the threshold is known too roughly to decide.
pub fn holds(matrix: &Matrix, criterion: &Criterion) -> Result<bool, Spent> {
    Ok(match criterion {
        Criterion::Invertible => inertia(matrix).zero == 0,
        Criterion::Singular => inertia(matrix).zero > 0,
        Criterion::Within(threshold) => threshold.admits(compare(
            matrix,
            threshold.sides,
            &threshold.t,
            &mut Budget::unlimited(),
        )?),
    })
}

pub fn determinant(matrix: &Matrix) -> BigRational {
    BigRational::new(
        integer_determinant(matrix),
        Pow::pow(matrix.denominator(), matrix.order()),
    )
}

/// The determinant of the matrix of numerators.
pub fn integer_determinant(matrix: &Matrix) -> BigInt {
    fn attempt<T: Int + Into<BigInt>>(matrix: &Matrix) -> Option<BigInt> {
        let (inertia, pivot) = scaled(matrix, &T::one())?.eliminate()?;
        Some(if inertia.zero > 0 {
            BigInt::zero()
        } else {
            pivot.map_or_else(BigInt::one, T::into)
        })
    }
    attempt::<i128>(matrix)
        .or_else(|| attempt::<BigInt>(matrix))
        .expect(NO_OVERFLOW)
}

pub fn inertia(matrix: &Matrix) -> Inertia {
    inertia_at_surd(matrix, (&BigRational::zero(), &BigInt::one()))
}

/// How many eigenvalues lie above, at and below `t`. The caller pays the [`steps`], and `budget`
/// pays for parting numbers that are very close.
pub fn inertia_at(matrix: &Matrix, t: &Real, budget: &mut Budget) -> Result<Inertia, Spent> {
    match t.as_surd() {
        Some(surd) => Ok(inertia_at_surd(matrix, surd)),
        None => t
            .times(&matrix.denominator().clone().into())
            .locate(&characteristic(matrix), budget),
    }
}

fn inertia_at_surd(matrix: &Matrix, t: Surd) -> Inertia {
    fn attempt<T: Int>(matrix: &Matrix, (a, radicand): Surd) -> Option<Inertia> {
        let shift = T::from_big(&-(a.numer() * matrix.denominator()))?;
        let mut rational = scaled(matrix, &T::from_big(a.denom())?)?;
        let n = matrix.order();
        if radicand.is_one() {
            for i in 0..n {
                *rational.at(i, i) = rational.at(i, i).checked_add(&shift)?;
            }
            return Some(rational.eliminate()?.0);
        }
        let q = &T::from_big(radicand)?;
        let mut shifted = Triangle::filled(
            n,
            Quadratic {
                a: T::zero(),
                b: T::zero(),
                q,
            },
        );
        for (u, v) in matrix.edges() {
            shifted.at(u, v).a = rational.at(u, v).clone();
        }
        (0..n).for_each(|i| shifted.at(i, i).b = shift.clone());
        Some(shifted.eliminate()?.0)
    }
    attempt::<i128>(matrix, t)
        .or_else(|| attempt::<BigInt>(matrix, t))
        .expect(NO_OVERFLOW)
}

/// The value on `sides` against `t`, paid for as in [`inertia_at`].
pub fn compare(
    matrix: &Matrix,
    sides: Sides,
    t: &Real,
    budget: &mut Budget,
) -> Result<Ordering, Spent> {
    let order = |beyond: usize, at: usize| (beyond > 0).cmp(&(beyond + at == 0));
    let Some(surd) = t.as_surd() else {
        let (polynomial, t) = (
            characteristic(matrix),
            t.times(&matrix.denominator().clone().into()),
        );
        return sides
            .signs()
            .iter()
            .try_fold(Ordering::Less, |value, &side| {
                let roots = t.locate(&polynomial.stretched(&BigInt::from(side as i8)), budget)?;
                Ok(value.max(order(roots.positive, roots.zero)))
            });
    };
    if let Some(rows) = gram_rows(matrix, sides, surd) {
        let gram = gram_inertia(matrix, surd, &rows);
        return Ok(order(gram.negative, gram.zero));
    }
    let on_side = |&side: &f64| {
        if side > 0.0 {
            let inertia = inertia_at_surd(matrix, surd);
            order(inertia.positive, inertia.zero)
        } else {
            let inertia = inertia_at_surd(matrix, (&-surd.0, surd.1));
            order(inertia.negative, inertia.zero)
        }
    };
    Ok(sides
        .signs()
        .iter()
        .map(on_side)
        .fold(Ordering::Less, Ordering::max))
}

/// The rows of A² that decide the value on `sides` against `t`, where that is the way to go.
fn gram_rows(matrix: &Matrix, sides: Sides, (a, q): Surd) -> Option<Vec<usize>> {
    if !a.is_positive() || sides != Sides::Both && q.is_one() {
        return None;
    }
    // For a bipartite graph A² is BBᵀ beside BᵀB, and one of them decides.
    let forest = Forest::new(matrix);
    let rows = (0..matrix.order()).filter(|&v| !forest.bipartite || forest.side[v]);
    (sides == Sides::Both || forest.bipartite).then(|| rows.collect())
}

/// The inertia of t²·I − A² on these rows, which is rational. For t > 0 it tells the spectral radius.
fn gram_inertia(matrix: &Matrix, t: Surd, rows: &[usize]) -> Inertia {
    fn attempt<T: Int>(matrix: &Matrix, (a, radicand): Surd, rows: &[usize]) -> Option<Inertia> {
        let (p, q) = (a.numer(), a.denom());
        let shift = T::from_big(&(Pow::pow(p * matrix.denominator(), 2u32) * radicand))?;
        let scale = T::from_big(&(q * q))?;
        let mut gram = Triangle::filled(rows.len(), T::zero());
        let adjacency = Adjacency::new(matrix);
        for (i, &u) in rows.iter().enumerate() {
            *gram.at(i, i) = shift.clone();
            for (middle, first) in adjacency.arcs(u) {
                let step = numerator::<T>(matrix, first)?.checked_mul(&scale)?;
                for (v, second) in adjacency.arcs(middle) {
                    if let Ok(j) = rows[..=i].binary_search(&v) {
                        let walk = step.checked_mul(&numerator(matrix, second)?)?;
                        *gram.at(i, j) = gram.at(i, j).checked_sub(&walk)?;
                    }
                }
            }
        }
        Some(gram.eliminate()?.0)
    }
    attempt::<i128>(matrix, t, rows)
        .or_else(|| attempt::<BigInt>(matrix, t, rows))
        .expect(NO_OVERFLOW)
}

fn numerator<T: Int>(matrix: &Matrix, edge: usize) -> Option<T> {
    match matrix.small_numerator(edge) {
        Some(small) => Some(small.into()),
        None => T::from_big(&matrix.numerator(edge)),
    }
}

/// The matrix of numerators, times `scale`.
fn scaled<T: Int>(matrix: &Matrix, scale: &T) -> Option<Triangle<T>> {
    let mut dense = Triangle::filled(matrix.order(), T::zero());
    for (edge, (u, v)) in matrix.edges().enumerate() {
        *dense.at(u, v) = numerator::<T>(matrix, edge)?.checked_mul(scale)?;
    }
    Some(dense)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::{any_matrix, cases, eigenvalues, real, weighted};

    fn laplace(matrix: &Matrix, row: usize, columns: &[usize]) -> BigRational {
        let term = |at: usize| {
            let rest = [&columns[..at], &columns[at + 1..]].concat();
            let sign = BigInt::from(if at.is_multiple_of(2) { 1 } else { -1 });
            matrix.entry(row, columns[at]) * laplace(matrix, row + 1, &rest) * sign
        };
        if columns.is_empty() {
            BigRational::one()
        } else {
            (0..columns.len()).map(term).sum()
        }
    }

    #[test]
    fn determinant_equals_the_laplace_expansion() {
        cases("determinant", 300, |rng| {
            let mut matrix = any_matrix(rng, 6, 14);
            if rng.random_ratio(1, 5) {
                matrix = weighted(rng, &matrix, i64::MAX, 3);
            }
            let columns: Vec<usize> = (0..matrix.order()).collect();
            assert_eq!(
                determinant(&matrix),
                laplace(&matrix, 0, &columns),
                "{matrix:?}"
            );
        });
    }

    #[test]
    fn a_small_dense_bipartite_graph_is_compared_at_once() {
        for a in 6..=10 {
            let edges = (0..a).flat_map(|u| (a..2 * a).map(move |v| (u, v)));
            let graph = Matrix::from_edges(2 * a, edges).unwrap();
            let t = real(&format!("2*sqrt({})", a - 1));
            assert!(steps_to_compare(&graph, Sides::Both, &t) <= QUICK, "{a}");
        }
    }

    const POINTS: [&str; 10] = [
        "0",
        "1",
        "-3/2",
        "2",
        "sqrt(2)",
        "-sqrt(5)",
        "sqrt(5)",
        "(1+sqrt(5))/2",
        "-1-sqrt(2)",
        "sqrt(2+sqrt(2))",
    ];

    #[test]
    fn inertia_and_values_agree_with_floating_point_eigenvalues() {
        let (points, mut ties) = (POINTS.map(real), 0);
        cases("inertia", 1200, |rng| {
            let (matrix, t) = (
                any_matrix(rng, 7, 9),
                &points[rng.random_range(0..POINTS.len())],
            );
            let (values, point) = (eigenvalues(&matrix), t.doubles(&1.into(), &1.into())[0]);
            // An eigenvalue of so small a matrix is equal to such a point, or far from it.
            let against = |x: f64| (x > point + 1e-9).cmp(&(x < point - 1e-9));
            let count = |order| values.iter().filter(|&&x| against(x) == order).count();
            let [positive, zero, negative] =
                [Ordering::Greater, Ordering::Equal, Ordering::Less].map(count);
            let budget = &mut Budget::unlimited();
            assert_eq!(
                inertia_at(&matrix, t, budget),
                Ok(Inertia {
                    positive,
                    zero,
                    negative
                }),
                "{matrix:?} at {t:?}"
            );
            ties += usize::from(zero > 0 && t.as_surd().is_none());
            for sides in [Sides::Upper, Sides::Lower, Sides::Both] {
                let all = sides
                    .signs()
                    .iter()
                    .flat_map(|side| values.iter().map(move |x| side * x));
                let expected = against(all.fold(f64::NEG_INFINITY, f64::max));
                assert_eq!(
                    compare(&matrix, sides, t, budget),
                    Ok(expected),
                    "{matrix:?} at {t:?}"
                );
            }
        });
        assert!(ties > 3, "{ties}");
    }
}

//! Each routine against a simpler one, or against an identity that pins it down.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::cholesky::single::Cholesky;
use super::field::{Field, primes};
use super::number::{Approximate, Fixed, Number};
use super::polynomial::Polynomial;
use super::real::Real;
use super::tower::{self, Tower};
use super::{characteristic, hessenberg, kernel, modular, tridiagonal};
use crate::budget::Budget;
use crate::graph::Matrix;
use crate::prove::plain;
use crate::testing::{any_matrix, cases, eigenvalues};

fn double(x: &BigRational) -> f64 {
    x.to_f64().unwrap()
}

fn dense(matrix: &Matrix) -> Vec<f64> {
    let n = matrix.order();
    Vec::from_iter((0..n * n).map(|at| double(&matrix.entry(at / n, at % n))))
}

fn with_roots(roots: &[i64]) -> Polynomial {
    let mut p = vec![BigInt::one()];
    for root in roots {
        p.push(BigInt::zero());
        for k in (1..p.len()).rev() {
            p[k] = &p[k] - &p[k - 1] * root;
        }
    }
    Polynomial(p)
}

fn roots(rng: &mut ChaCha8Rng) -> Vec<i64> {
    let scale = [1, 1_000_003][rng.random_range(0..2)];
    Vec::from_iter((0..rng.random_range(1..8)).map(|_| scale * rng.random_range(-3..4)))
}

#[test]
fn polynomials_know_their_roots() {
    cases("roots", 200, |rng| {
        let (own, mut others, budget) = (roots(rng), roots(rng), &mut Budget::unlimited());
        let (p, q, twice) = (
            with_roots(&own),
            with_roots(&others),
            rng.random_range(-8..8),
        );
        let above = own.iter().filter(|&&root| 2 * root > twice).count();
        assert_eq!(p.roots_above(&twice.into(), 1, budget), Ok(above));
        assert!(own.iter().all(|root| root.abs() < 1 << p.root_bits()));
        let (mut common, mut distinct) = (Vec::new(), Vec::new());
        for root in &own {
            let at = others.iter().position(|other| other == root);
            common.extend(at.map(|at| others.swap_remove(at)));
            distinct.extend((!distinct.contains(root)).then_some(*root));
        }
        assert_eq!(p.gcd(&q, budget), Ok(with_roots(&common)));
        assert_eq!(p.square_free(budget), Ok(with_roots(&distinct)));
    });
}

#[test]
fn both_characteristic_polynomials_have_the_values_of_determinants() {
    cases("characteristic", 100, |rng| {
        let (matrix, x) = (
            any_matrix(rng, 9, 20).primitive().0,
            rng.random_range(-5..6),
        );
        let n = matrix.order();
        let entry = |(u, v)| {
            (
                u,
                v,
                -matrix.entry(u, v) + BigInt::from(if u == v { x } else { 0 }),
            )
        };
        let entries = (0..n).flat_map(|u| (u..n).map(move |v| (u, v))).map(entry);
        let expected = plain::integer_determinant(&Matrix::from_entries(n, entries).unwrap());
        let found = characteristic::characteristic(&matrix);
        assert_eq!(found.value(&x.into(), 0), expected, "{matrix:?}");
        assert!(
            n == 0 || hessenberg::characteristic(&matrix) == found,
            "{matrix:?}"
        );
    });
}

#[test]
fn rotations_and_largest_roots_give_the_eigenvalues() {
    cases("eigenvalues", 100, |rng| {
        let (matrix, budget) = (
            any_matrix(rng, 8, 16).primitive().0,
            &mut Budget::unlimited(),
        );
        let expected = eigenvalues(&matrix);
        let entry = |(u, v)| ((u, v), [double(&matrix.entry(u, v)); _]);
        let entries = Vec::from_iter(matrix.edges().map(entry));
        let found = tridiagonal::eigenvalues(crate::simd::level(), matrix.order(), &entries);
        let mut found = Vec::from_iter(found.iter().map(|own| own[0]));
        found.sort_by(f64::total_cmp);
        assert!(
            found
                .iter()
                .zip(&expected)
                .all(|(x, y)| (x - y).abs() < 1e-9)
        );
        let Some(top) = expected.last() else {
            return;
        };
        let p = characteristic::characteristic(&matrix);
        let root = Real::largest_root(&p, budget).unwrap();
        assert!((root.doubles(&1.into(), &1.into())[0] - top).abs() < 1e-9);
        let [low, high] = root.ends(&1.into(), 300);
        assert_eq!(p.roots_above(&high, 300, budget), Ok(0));
        assert_ne!(p.roots_above(&(&low - 1), 300, budget), Ok(0));
        assert_eq!(root.negated().ends(&1.into(), 300), [-&high, -&low]);
        assert!(high - low <= 3.into());
    });
}

#[test]
fn towers_compute_as_doubles_do() {
    cases("towers", 60, |rng| {
        let mut tower = Tower::default();
        let integer = |x: i64| vec![BigRational::from(BigInt::from(x))];
        let (mut x, mut expected) = (integer(0), 0.0);
        for _ in 0..3 {
            let (step, divisor) = (rng.random_range(1..7), rng.random_range(1..4));
            let root = tower.square_root(tower::sum(&x, &integer(step)));
            assert_eq!(tower.product(&root, &root), tower::sum(&x, &integer(step)));
            x = tower.quotient(&root, &tower::sum(&x, &integer(divisor)));
            expected = (expected + step as f64).sqrt() / (expected + divisor as f64);
        }
        let ends = tower
            .ends(&x, 200)
            .map(|end| end.to_f64().unwrap() / 2f64.powi(200));
        assert!(ends.iter().all(|end| (end - expected).abs() < 1e-12));
        for side in [-1e-9, 1e-9] {
            let point = [BigRational::from_float(expected - side).unwrap()];
            assert_eq!(
                tower.sign(&tower::difference(&x, &point)),
                side.total_cmp(&0.0)
            );
        }
        let horner = |sum: Vec<_>, c| tower::sum(&tower.product(&sum, &x), &[c]);
        assert!(tower::is_zero(
            &tower
                .minimal_polynomial(&x)
                .into_iter()
                .fold(integer(0), horner)
        ));
    });
}

#[test]
fn fixed_point_is_off_by_less_than_a_unit() {
    cases("fixed point", 200, |rng| {
        let [x, y] = [(); 2].map(|()| rng.random_range(-9.0..9.0f64).to_fixed(70));
        let exact = |x: &Fixed| BigRational::new(x.units.clone(), BigInt::one() << 70);
        let unit = BigRational::new(1.into(), BigInt::one() << 70);
        assert!((exact(&x.times(&y)) - exact(&x) * exact(&y)).abs() < unit);
        assert!((exact(&x.over(&y)) - exact(&x) / exact(&y)).abs() < unit);
    });
}

#[test]
fn residues_are_those_of_integers() {
    cases("residues", 100, |rng| {
        let p = primes().nth(rng.random_range(0..70)).unwrap();
        let (field, x) = (
            Field::new(p as f64),
            rng.random_range(-(1i64 << 52)..=1 << 52),
        );
        let reduced = field.reduce(x as f64);
        assert!((x - reduced as i64) % p as i64 == 0 && reduced.abs() <= p as f64 / 2.0 + 1.0);
        assert_eq!(field.reduce(field.invert(reduced) * reduced), 1.0);
        let (mut value, mut modulus) = (BigInt::zero(), BigInt::one());
        for p in primes().take(3) {
            modular::combine(&mut value, &modulus, modular::residue(&x.into(), p), p);
            modulus *= p;
        }
        assert_eq!(value, x.into());
    });
}

#[test]
fn a_kernel_vector_is_found_just_where_there_is_one() {
    cases("kernel", 200, |rng| {
        let matrix = any_matrix(rng, 9, 14);
        let columns = Vec::from_iter(0..matrix.order());
        let found = kernel::vector(&matrix, &columns, &mut Budget::unlimited()).unwrap();
        assert_eq!(found.is_some(), plain::inertia(&matrix).zero > 0);
        if let Some(vector) = found {
            let common = vector
                .iter()
                .fold(BigInt::zero(), |common, (_, x)| common.gcd(x));
            let mut x = vec![BigInt::zero(); matrix.order()];
            vector.into_iter().for_each(|(v, entry)| x[v] = entry);
            assert!(common.is_one() && kernel::annihilates(&matrix, &x));
        }
    });
}

#[test]
fn a_sparse_factorisation_tells_definiteness_and_solves() {
    cases("cholesky", 100, |rng| {
        let matrix = any_matrix(rng, 30, 160);
        let (n, a) = (matrix.order(), dense(&matrix));
        let Some(&least) = eigenvalues(&matrix).first() else {
            return;
        };
        let cholesky = Cholesky::new(&matrix, &[], usize::MAX).unwrap();
        assert!(cholesky.widest() <= n && cholesky.widest() >= matrix.max_degree());
        let filled = |t: f64| cholesky.fill(0.0, matrix.edges().map(|(u, v)| a[u * n + v]), |_| t);
        assert!(!cholesky.has_positive_pivots(&mut filled(-least - 1e-3), 0));
        let (t, x) = (
            1e-3 - least,
            Vec::from_iter((0..n).map(|_| rng.random::<f64>())),
        );
        let mut slots = filled(t);
        assert!(cholesky.has_positive_pivots(&mut slots, 0));
        let row = |u: usize| t * x[u] + (0..n).map(|v| a[u * n + v] * x[v]).sum::<f64>();
        let mut found = Vec::from_iter((0..n).map(row));
        cholesky.solve(&slots, &mut found);
        assert!(found.iter().zip(&x).all(|(a, b)| (a - b).abs() < 1e-8));
    });
}

//! Determinants: unlucky primes, wide cores and kernel vectors.

use super::*;

#[test]
fn a_multiple_of_the_primes_is_not_zero() {
    let primes: Vec<BigInt> = crate::algebra::modular::primes_below(1 << 24)
        .take(12)
        .map(BigInt::from)
        .collect();
    for count in [1, 2, 5, 6, 12] {
        let product: BigInt = primes[..count].iter().product();
        for corner in [product.clone(), product + 1] {
            let one = || BigInt::from(1);
            let matrix =
                Matrix::from_entries(2, [(0, 0, corner.clone()), (0, 1, one()), (1, 1, one())])
                    .unwrap();
            assert!(decided(&matrix, &Criterion::Invertible));
            let matrix = Matrix::from_entries(
                2,
                [
                    (0, 0, corner.clone()),
                    (0, 1, corner.clone()),
                    (1, 1, corner),
                ],
            )
            .unwrap();
            assert!(decided(&matrix, &Criterion::Singular));
        }
    }
}

#[test]
fn wide_cores_get_the_plain_determinants() {
    cases("cores", 12, |rng| {
        // The last vertex is a twin of the first, so the signs of two rows can cancel.
        let n = rng.random_range(30..50);
        let support = looped(rng, n - 1, n * n / 3);
        let base = if rng.random() {
            weighted(rng, &support, 1 << 30, 1)
        } else {
            support
        };
        let entry = |u: usize, v: usize| base.entry(u % (n - 1), v % (n - 1));
        let pairs = (0..n).flat_map(|u| (u..n).map(move |v| (u, v)));
        let twinned = Matrix::from_entries(n, pairs.map(|(u, v)| (u, v, entry(u, v)))).unwrap();
        let matrix = relabelled(rng, &twinned);
        let words: Vec<u64> = (0..matrix.size())
            .map(|_| rng.next_u64() & 0b0101)
            .collect();
        let expected = those(0xf, |sample| {
            plainly(
                &matrix.signed(&signing(&words, sample)),
                &Criterion::Singular,
            )
        });
        assert_eq!(expected, 0b1010);
        assert_eq!(
            certified(&matrix, &Criterion::Singular, Diagonal::Signed, &words, 0xf),
            expected
        );
    });
}

#[test]
fn sparse_graphs_that_are_often_singular_get_the_plain_determinants() {
    let mut singular = 0;
    cases("often singular", 6, |rng| {
        // A ladder has many local kernel vectors, and a long cycle one that is not local.
        let n = 2 * rng.random_range(35..45);
        let rails = (0..n - 2).map(|v| (v, v + 2));
        let ladder =
            Matrix::from_edges(n, rails.chain((0..n).step_by(2).map(|v| (v, v + 1)))).unwrap();
        let cycles = Matrix::from_edges(n, matchings(rng, n, 2)).unwrap();
        for matrix in [scaled(&ladder, &BigInt::from(3).into()), ladder, cycles] {
            singular += check(rng, &matrix, &Criterion::Singular, 0xff);
        }
    });
    assert!((30..130).contains(&singular), "{singular}");
}

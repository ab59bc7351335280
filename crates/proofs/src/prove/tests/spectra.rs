//! Eigenvalue bounds: near misses and ties.

use super::*;

#[test]
fn larger_matrices_are_decided_a_hair_from_their_extreme_eigenvalues() {
    cases("hair", 14, |rng| {
        let n = rng.random_range(5..19usize).pow(2);
        let m = n * rng.random_range(3..8) / 2;
        let support = [graph, bipartite, looped][rng.random_range(0..3)](rng, n, m);
        let matrix = weighted(rng, &support, 3, 2);
        let values = eigenvalues(&matrix);
        // The matrix as it is, often enough to fill the lanes of single precision.
        let (words, wanted) = (vec![0; matrix.size()], 0x1f0);
        for (factor, expected) in [(1.1, wanted), (1.0 + 1e-9, wanted), (1.0 - 1e-9, 0)] {
            let near = |x: f64| Real::from(BigRational::from_float(x * factor).unwrap());
            for criterion in [
                at_most(near(values[n - 1]), Sides::Upper),
                at_most(near(values[n - 1].max(-values[0])), Sides::Both),
            ] {
                assert_eq!(
                    certified(&matrix, &criterion, Diagonal::Signed, &words, wanted),
                    expected
                );
            }
        }
    });
}

#[test]
fn every_lane_of_a_medium_graph_gets_its_own_verdict() {
    cases("lanes", 3, |rng| {
        let matrix = looped(rng, 70, 200);
        let words = random_words(rng, &matrix, Diagonal::Signed);
        let largest = |sample| eigenvalues(&matrix.signed(&signing(&words, sample)))[69];
        let values: Vec<f64> = (0..64).map(largest).collect();
        let t = values.iter().sum::<f64>() / 64.0 + 0.05;
        let criterion = at_most(BigRational::from_float(t).unwrap().into(), Sides::Upper);
        for wanted in [u64::MAX, rng.next_u64()] {
            let expected = those(wanted, |sample| values[sample] <= t);
            assert!(expected != 0 && expected != wanted);
            assert_eq!(
                certified(&matrix, &criterion, Diagonal::Signed, &words, wanted),
                expected
            );
        }
    });
}

#[test]
fn ties_on_large_connected_graphs_are_exact() {
    // A path with a fork at each end has largest eigenvalue 2 at any length.
    let n = 600;
    let forked = Matrix::from_edges(
        n,
        (2..n - 2)
            .map(|v| (v - 1, v))
            .chain([(0, 2), (n - 3, n - 2), (n - 3, n - 1)]),
    )
    .unwrap();
    // The hypercube's signing with every square negative has A² = dI.
    let cube = (0..128usize).flat_map(|v| {
        (0..7)
            .filter(move |bit| v >> bit & 1 == 0)
            .map(move |bit| (v, bit))
    });
    let cube = Matrix::from_integers(
        128,
        cube.map(|(v, bit)| {
            (
                v,
                v | 1 << bit,
                1 - 2 * i64::from((v >> bit).count_ones() % 2),
            )
        }),
    )
    .unwrap();
    for (matrix, text, expected) in [
        (&forked, "2", true),
        (&forked, "1.99999999999999999999", false),
        (&forked, "2.00000000000000000001", true),
        (&cube, "sqrt(7)", true),
        (&cube, "2.6457513110645905905", false),
        (&cube, "2.6457513110645905906", true),
    ] {
        assert_eq!(
            decided(matrix, &at_most(real(text), Sides::Both)),
            expected,
            "{text}"
        );
    }
}

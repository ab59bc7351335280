//! Lanczos's places against exact ones, and the chance that they are wrong.

use super::*;
use crate::random::stream;

fn rational(value: f64) -> Real {
    BigRational::from_float(value).unwrap().into()
}

fn places(lanczos: &Lanczos, words: &[u64], wanted: u64, seed: u64) -> Vec<Option<usize>> {
    let start = |signing: usize| stream(64 * seed + signing as u64, &[b"start"]);
    let on = |level| lanczos.places(level, (words, wanted), &start);
    let all = Vec::from_iter(test_levels().into_iter().map(on));
    assert!(all.iter().all(|own| *own == all[0]));
    all[0].clone()
}

#[test]
fn small_matrices_get_their_verdicts_unless_they_tie() {
    cases("lanczos", 600, |rng| {
        let (matrix, criterion) = (any_matrix(rng, 9, 16), any_criterion(rng));
        let Some(threshold) = criterion.threshold().filter(|_| matrix.size() > 0) else {
            return;
        };
        let words = random_words(rng, &matrix, Diagonal::Signed);
        let lanczos = Lanczos::new(
            &matrix,
            threshold.sides,
            std::slice::from_ref(threshold),
            1e-6,
        );
        for (own, place) in places(&lanczos, &words, 0x3f, 0).into_iter().enumerate() {
            let signed = matrix.signed(&signing(&words, own));
            let order = plain::compare(
                &signed,
                threshold.sides,
                &threshold.t,
                &mut Budget::unlimited(),
            )
            .unwrap();
            assert_eq!(
                place,
                order.is_ne().then_some(order.is_gt().into()),
                "{threshold:?} {signed:?}"
            );
        }
    });
}

#[test]
fn larger_matrices_are_placed_among_bounds_a_hair_from_their_values() {
    cases("hair", 12, |rng| {
        let n = 2 * rng.random_range(12..90);
        let support = [graph, bipartite, looped][rng.random_range(0..3)](rng, n, 5 * n / 2);
        let cubic = (0..n)
            .map(|v| (v, (v + 1) % n))
            .chain((0..n / 2).map(|v| (v, v + n / 2)));
        let quartic = (0..n).flat_map(|v| [(v, (v + 1) % n), (v, (v + 4) % n)]);
        let matrix = match rng.random_range(0..4) {
            0 => Matrix::from_edges(n, cubic).unwrap(),
            1 => Matrix::from_edges(n, quartic).unwrap(),
            _ => weighted(rng, &support, 3, 2),
        };
        let words = random_words(rng, &matrix, Diagonal::Signed);
        let values = eigenvalues(&matrix.signed(&signing(&words, 0)));
        let (upper, lower) = (values[n - 1], -values[0]);
        for (sides, value) in [
            (Sides::Upper, upper),
            (Sides::Lower, lower),
            (Sides::Both, upper.max(lower)),
        ] {
            let bound = |factor: f64| Threshold::at_most(rational(value * factor), sides);
            let bounds = [0.5, 0.99, 1.0 - 1e-6, 1.0 + 1e-6, 1.1].map(bound);
            let lanczos = Lanczos::new(&matrix, sides, &bounds, 1e-6);
            assert_eq!(
                places(&lanczos, &words, 1, 0),
                [Some(3)],
                "{sides:?} {matrix:?}"
            );
        }
    });
}

/// One eigenvalue lies just beyond the bound, and the others far below it. That is the worst case:
/// the iteration stops early unless the start has a good part of the one eigenvector.
#[test]
fn a_planted_eigenvalue_is_missed_about_as_often_as_is_allowed_and_no_more() {
    let (n, error, runs) = (60, 0.2, 40);
    // The densest section of the cube is across (1, ±1, 0, …).
    let diagonal = (2..n).map(|v| (v, v, v as i64 - 30));
    let square =
        Matrix::from_integers(n, diagonal.chain([(0, 0, 500), (1, 1, 500), (0, 1, 501)])).unwrap();
    let pairs = (2..n / 2).map(|v| (2 * v, 2 * v + 1, v as i64));
    let star =
        Matrix::from_integers(n, pairs.chain([(0, 1, 708), (0, 2, 708), (3, 1, 1)])).unwrap();
    for (matrix, sides) in [
        (square.negated(), Sides::Lower),
        (square, Sides::Both),
        (star, Sides::Upper),
    ] {
        let lanczos = Lanczos::new(
            &matrix,
            sides,
            &[Threshold::at_most(real("1000"), sides)],
            error,
        );
        let all =
            (0..runs).flat_map(|seed| places(&lanczos, &vec![0; matrix.size()], u64::MAX, seed));
        let missed = all.filter(|&place| place == Some(0)).count() as f64 / (64 * runs) as f64;
        // The bound leaves three standard deviations for chance.
        assert!(
            error / 4.0 < missed && missed < error + 0.024,
            "{sides:?}: {missed}"
        );
    }
}

//! Every route of the table, on every kind of question, against plain arithmetic.

use super::*;
use crate::coverage::{Coverage, Shape, logged, meet_every_route};
use crate::prove::routes::{self, ALL};
use crate::route::{Asked, Outcome, Route};

/// Enough signings to fill the lanes of single precision, and to leave the last group part empty.
const WANTED: u64 = 0b1110_1111_0111;

/// A matrix, and a block of its signings of which the last repeats the first.
fn block(rng: &mut ChaCha8Rng, matrix: Matrix) -> (Matrix, Diagonal, Vec<u64>) {
    let diagonal = [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)];
    let mut words = random_words(rng, &matrix, diagonal);
    words
        .iter_mut()
        .for_each(|word| *word = *word & 0x7ff | (*word & 1) << 11);
    (matrix, diagonal, words)
}

fn draw(rng: &mut ChaCha8Rng, shape: Shape) -> (Matrix, Diagonal, Vec<u64>) {
    let n = rng.random_range(6..10);
    let m = n + rng.random_range(1..5);
    let matrix = shape.draw(rng, n, m);
    block(rng, matrix)
}

/// The value of one of the signings, or a number at some distance from it.
fn near_a_value(rng: &mut ChaCha8Rng, (matrix, words): (&Matrix, &[u64]), sides: Sides) -> Real {
    let signed = matrix.signed(&signing(words, rng.random_range(0..3)));
    let own = value(&signed, sides, &mut Budget::unlimited()).unwrap();
    let Some(digits) =
        [None, Some(0), Some(2), Some(2), Some(7), Some(16), Some(30)][rng.random_range(0..7)]
    else {
        return own;
    };
    let unit = BigInt::from(10).pow(digits);
    let [low, high] = own.ends(&unit, 0);
    BigRational::new(if rng.random() { low - 1 } else { high + 1 }, unit).into()
}

fn any_level(rng: &mut ChaCha8Rng) -> fearless_simd::Level {
    let levels = test_levels();
    levels[rng.random_range(0..levels.len())]
}

/// The certifier on a block, and the ladder on its first signings.
fn compare_verdicts(
    rng: &mut ChaCha8Rng,
    coverage: &mut Coverage,
    (matrix, diagonal, words): (Matrix, Diagonal, Vec<u64>),
    criterion: Criterion,
) {
    let (expected, level) = (
        Verdicts::plainly(&matrix, &criterion, &words, WANTED),
        any_level(rng),
    );
    assert_eq!(expected.undecided(), 0);
    let query = Query {
        criterion,
        diagonal,
    };
    coverage.steer(&|| {
        let found = Certifier::new(&matrix, &query, level)
            .unwrap()
            .verdicts(&words, WANTED);
        assert_eq!(found, expected, "{query:?} {matrix:?}");
        for own in 0..3 {
            let signed = matrix.signed(&signing(&words, own));
            let found = holds(&signed, &query.criterion, &mut Budget::unlimited());
            assert_eq!(found.ok(), expected.on(own), "{query:?} {signed:?}");
        }
    });
}

fn cannot_meet(route: Route, _: Outcome, shape: Shape) -> bool {
    // These serve only the bound `cover`, whose own tests steer them.
    [routes::EXACT_RADIUS, routes::GLANCE].contains(&route)
        || route == routes::ONE_SIDE_FIRST && shape != Shape::Bipartite
}

fn bounds_on(sides: Sides) {
    for (shape, strict) in Shape::ALL
        .into_iter()
        .flat_map(|shape| [(shape, false), (shape, true)])
    {
        let kind = format!("{sides:?}, {shape:?}, strict: {strict}");
        let apart = |route, outcome| cannot_meet(route, outcome, shape);
        meet_every_route(ALL, (Asked::Bound, &kind), &apart, &mut |rng, coverage| {
            let block = draw(rng, shape);
            let t = near_a_value(rng, (&block.0, &block.2), sides);
            let threshold = Threshold {
                strict,
                ..Threshold::at_most(t, sides)
            };
            compare_verdicts(rng, coverage, block, Criterion::Within(threshold));
        });
    }
}

#[test]
fn every_route_meets_upper_bounds() {
    bounds_on(Sides::Upper);
}

#[test]
fn every_route_meets_lower_bounds() {
    bounds_on(Sides::Lower);
}

#[test]
fn every_route_meets_bounds_on_both_sides() {
    bounds_on(Sides::Both);
}

#[test]
fn every_route_meets_bins() {
    let kinds = [Sides::Upper, Sides::Lower, Sides::Both]
        .map(|sides| Shape::ALL.map(|shape| (sides, shape)));
    for (sides, shape) in kinds.concat() {
        let kind = format!("bins, {sides:?}, {shape:?}");
        let apart = |route, outcome| cannot_meet(route, outcome, shape);
        meet_every_route(ALL, (Asked::Bins, &kind), &apart, &mut |rng, coverage| {
            let (matrix, diagonal, words) = draw(rng, shape);
            let mut edges = [(); 3]
                .map(|()| near_a_value(rng, (&matrix, &words), sides))
                .to_vec();
            if sides == Sides::Lower {
                edges = edges.iter().map(Real::negated).collect();
            }
            let order = |a: &Real, b: &Real| a.compare(b, &mut Budget::unlimited()).unwrap();
            edges.sort_by(order);
            edges.dedup_by(|a, b| order(a, b).is_eq());
            let (bins, level) = (Bins::new(sides, edges.iter()), any_level(rng));
            let within = |threshold: &Threshold| Criterion::Within(threshold.clone());
            let signed = |own| matrix.signed(&signing(&words, own));
            let place = |own| {
                bins.thresholds
                    .iter()
                    .filter(|t| !plainly(&signed(own), &within(t)))
                    .count()
            };
            let expected = Vec::from_iter(ones(WANTED).map(place).map(Some));
            coverage.steer(&|| {
                let certifier = BinCertifier::new(&matrix, &bins, diagonal, level);
                assert_eq!(
                    certifier.places(&[(words.clone(), WANTED)]),
                    expected,
                    "{bins:?} {matrix:?}"
                );
                let alone = bins.place(|t| holds(&signed(0), &within(t), &mut Budget::unlimited()));
                assert_eq!(alone.ok(), expected[0], "{bins:?} {:?}", signed(0));
            });
        });
    }
}

/// Twin rows make signings singular. Long entries, some of them multiples of the first prime, make
/// one prime too few.
fn awkward_for_primes(rng: &mut ChaCha8Rng, shape: Shape) -> (Matrix, Diagonal, Vec<u64>) {
    let n = 2 * rng.random_range(3..5);
    let m = rng.random_range(n..2 * n + 3);
    let matrix = shape.draw(rng, n, m);
    let paths = rng.random_range(0..2) * 4;
    let matrix = crate::testing::subdivided(rng, &matrix, paths);
    let prime = crate::algebra::field::primes().next().unwrap() as i64;
    let lengthened = [0, 1, 1 << 9][rng.random_range(0..3)];
    let factors = Vec::from_iter((0..matrix.order()).map(|_| 1 + rng.random_range(0..=lengthened)));
    let changed = rng.random_range(0..3 * matrix.size());
    let entries = matrix.edges().enumerate().map(|(edge, (u, v))| {
        let factor = factors[u] * factors[v] * if edge / 2 == changed { prime + 1 } else { 1 };
        (u, v, matrix.entry(u, v) * BigInt::from(factor))
    });
    let mut matrix = Matrix::from_entries(matrix.order(), entries).unwrap();
    if rng.random_ratio(1, 4) {
        matrix = weighted(rng, &matrix, 99, 1);
    }
    block(rng, matrix)
}

#[test]
fn every_route_meets_determinants_ranks_and_inertias() {
    for shape in Shape::ALL {
        for criterion in [Criterion::Invertible, Criterion::Singular] {
            let kind = format!("{criterion:?}, {shape:?}");
            meet_every_route(
                ALL,
                (Asked::Invertible, &kind),
                &|_, _| false,
                &mut |rng, coverage| {
                    let block = awkward_for_primes(rng, shape);
                    compare_verdicts(rng, coverage, block, criterion.clone());
                },
            );
        }
        for asked in [Asked::Rank, Asked::Determinant, Asked::Inertia] {
            let kind = format!("{asked:?}, {shape:?}");
            // Only a bipartite matrix has an inertia that follows from its rank.
            let of_ranks = [
                routes::DENSE_AFTER_A_PRIME,
                routes::LIFTED_KERNEL,
                routes::ALL_PRIMES,
            ];
            let of_thresholds = |route: Route| route.asked.contains(&Asked::Bound);
            let apart = |route, _| match shape {
                _ if asked != Asked::Inertia => false,
                Shape::Bipartite => of_thresholds(route),
                _ => of_ranks.contains(&route),
            };
            meet_every_route(ALL, (asked, &kind), &apart, &mut |rng, coverage| {
                let (matrix, _, words) = awkward_for_primes(rng, shape);
                for signed in (0..3).map(|own| matrix.signed(&signing(&words, own))) {
                    let expected = (plain::inertia(&signed), plain::determinant(&signed));
                    coverage.steer(&|| {
                        let budget = &mut Budget::unlimited();
                        let agrees = match asked {
                            Asked::Rank => rank(&signed, budget) == Ok(expected.0.rank()),
                            Asked::Inertia => inertia(&signed, budget) == Ok(expected.0),
                            _ => determinant(&signed, budget).as_ref() == Ok(&expected.1),
                        };
                        assert!(agrees, "{asked:?} of {signed:?}");
                    });
                }
            });
        }
    }
}

#[test]
#[should_panic(expected = "never met [(\"SWEEPS\", Fails)]")]
fn a_route_that_is_never_met_fails_its_test() {
    let case = &mut |_: &mut _, coverage: &mut Coverage| coverage.steer(&|| {});
    meet_every_route(
        &[routes::SWEEPS],
        (Asked::Bound, "none"),
        &|_, _| false,
        case,
    );
}

/// The nearest bounds are within the rounding errors of single precision, on both sides.
#[test]
fn factors_of_several_panels_tell_a_bound_from_an_eigenvalue_beside_it() {
    cases("panels", 1, |rng| {
        let (dense, sparse) = (graph(rng, 230, 2000), matchings(rng, 300, 4));
        for (matrix, sides) in [
            (weighted(rng, &dense, 5, 2), Sides::Lower),
            (Matrix::from_edges(300, sparse).unwrap(), Sides::Upper),
        ] {
            let words = random_words(rng, &matrix, Diagonal::Signed);
            let spectrum = eigenvalues(&matrix.signed(&signing(&words, 0)));
            let value = -spectrum[0];
            for gap in [1e-2, 1e-6, 1e-7, 1e-8]
                .into_iter()
                .flat_map(|gap| [gap, -gap])
            {
                let t = BigRational::from_float(value * (1.0 + gap)).unwrap();
                let criterion = at_most(t.into(), sides);
                for in_fronts in [true, false] {
                    let steering = vec![
                        (routes::FRONTS.name, in_fronts),
                        (routes::LANES_IN_SINGLES.name, true),
                    ];
                    let log = logged(steering, &|| {
                        let found = certified(&matrix, &criterion, Diagonal::Signed, &words, 1);
                        assert_eq!(found == 1, gap > 0.0, "{gap}");
                    });
                    assert!(
                        log.iter().all(|&(name, _)| name != routes::TIE.name),
                        "{gap}"
                    );
                }
            }
        }
    });
}

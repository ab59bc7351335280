//! Identities between answers, through every verb, at the sizes where routes start by themselves.
//!
//! They need no reference: λ_min(A) = −λ_max(−A), adding cI shifts every bound, and switching,
//! renumbering, scaling and a harmless component change nothing.

use num_bigint::BigInt;
use num_traits::{One, Signed};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::api::*;
use crate::coverage::logged;
use crate::testing::{cases, relabelled, subdivided};

fn ratio(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn generated(family: &str) -> Matrix {
    let family: crate::family::Family = family.parse().unwrap();
    family.generate(1, 0).unwrap()
}

/// `factor`·A + `shift`·I, for a matrix without loops.
fn affine(matrix: &Matrix, factor: &BigRational, shift: &BigRational) -> Matrix {
    let links = matrix
        .edges()
        .map(|(u, v)| (u, v, matrix.entry(u, v) * factor));
    let loops = (0..matrix.order()).map(|v| (v, v, shift.clone()));
    Matrix::from_entries(matrix.order(), links.chain(loops)).unwrap()
}

/// Switched, renumbered, and with a path beside it whose eigenvalues are near 0.
fn disguised(rng: &mut ChaCha8Rng, matrix: &Matrix) -> Matrix {
    let n = matrix.order();
    let sides = Vec::from_iter((0..n).map(|_| rng.random::<bool>()));
    let switched = matrix.signed(&Vec::from_iter(
        matrix.edges().map(|(u, v)| sides[u] != sides[v]),
    ));
    let entries = switched.edges().map(|(u, v)| (u, v, switched.entry(u, v)));
    let path = [n, n + 1].map(|v| (v, v + 1, ratio(1, 2)));
    relabelled(
        rng,
        &Matrix::from_entries(n + 3, entries.chain(path)).unwrap(),
    )
}

fn own_signs(samples: u64) -> Design {
    Design {
        negative: Ratio::new(0, 1),
        ..Design::new(samples)
    }
}

fn bounded(property: Property, t: &BigRational) -> Question {
    Question::with_bound(property, t.clone().into()).unwrap()
}

fn psd() -> Question {
    Question::new(Property::Psd)
        .unwrap()
        .with_diagonal(Diagonal::Fixed)
}

/// The verdict of `sample` on the matrix as it is signed.
fn sampled(matrix: &Matrix, question: &Question, samples: u64) -> bool {
    let estimate = sample(matrix, question, &own_signs(samples)).unwrap();
    assert!(estimate.certified && estimate.hits.is_multiple_of(samples));
    estimate.hits > 0
}

/// Whether `distribution` puts a statistic of the matrix as it is signed at or below `edge`.
fn is_binned_below(
    matrix: &Matrix,
    statistic: Statistic,
    edge: &BigRational,
    samples: u64,
) -> bool {
    let quantity = Quantity::new(statistic)
        .with_bins(vec![edge.clone().into()])
        .unwrap();
    let rows = sample_frequencies(matrix, &quantity, &own_signs(samples)).unwrap();
    assert!(rows[0].1.certified && rows[0].1.hits + rows[1].1.hits == samples);
    rows[0].1.hits == samples
}

/// Asks in many ways whether λ_min ≥ −t, for numbers t on both sides of −λ_min.
fn assert_identities(rng: &mut ChaCha8Rng, matrix: &Matrix, samples: u64) {
    let facts = inspect(matrix, &Effort::default().with_budget(2_000_000_000)).unwrap();
    let (smallest, largest) = (facts.smallest.unwrap(), facts.largest.unwrap());
    let (one, zero, third) = (BigRational::one(), ratio(0, 1), ratio(1, 3));
    let (other, negated) = (disguised(rng, matrix), affine(matrix, &-&one, &zero));
    let top = largest.high.ceil();
    for (gap, holds) in [(ratio(1, 50), true), (ratio(-1, 50), false)] {
        let t = &gap - if holds { &smallest.low } else { &smallest.high };
        let shifted = affine(matrix, &one, &t);
        let verdicts = [
            sampled(&shifted, &psd(), samples),
            sampled(
                &affine(&other, &third, &(&t * &third)),
                &psd().with_strict(true),
                samples,
            ),
            sampled(&negated, &bounded(Property::Bounded, &t), samples),
            sampled(
                &affine(matrix, &-&one, &one),
                &bounded(Property::Bounded, &(&t + &one)),
                samples,
            ),
            // Shifted down so far, the lower end is the radius.
            sampled(
                &affine(matrix, &one, &-&top),
                &bounded(Property::Radius, &(&t + &top)),
                samples,
            ),
            !is_binned_below(&other, Statistic::Smallest, &-&t, samples),
            is_binned_below(&negated, Statistic::Largest, &t, samples),
            psd().holds(&shifted),
        ];
        assert_eq!(verdicts, [holds; 8], "order {}", matrix.order());
        let radius = &gap
            + match holds {
                true => largest.high.clone().max(smallest.low.abs()),
                false => largest.low.clone().max(smallest.high.abs()),
            };
        assert_eq!(
            is_binned_below(matrix, Statistic::Radius, &radius, samples),
            holds
        );
    }
}

/// Runs `check` with no route forced, and asserts that these routes started by themselves.
fn assert_starts(routes: &[&str], check: &(dyn Fn() + Sync)) {
    let log = logged(Vec::new(), check);
    for route in routes {
        assert!(
            log.iter().any(|(name, _)| name == route),
            "{route} is not in {log:?}"
        );
    }
}

#[test]
fn a_large_matrix_with_odd_cycles_has_its_true_smallest_eigenvalue() {
    // The smallest eigenvalue of this graph is −3.4589, and its largest is 4.
    let graph = generated("regular:n=5000,d=4");
    assert_starts(&["FRONTS", "FRONTS_IN_SINGLES"], &|| {
        assert!(!is_binned_below(
            &graph,
            Statistic::Smallest,
            &ratio(-39, 10),
            4
        ));
        // A + 3I is not semidefinite, but a Laplacian is.
        let graph = generated("regular:n=2000,d=4");
        for (shift, holds) in [(3, false), (4, true)] {
            assert_eq!(
                sampled(&affine(&graph, &ratio(1, 1), &ratio(shift, 1)), &psd(), 4),
                holds
            );
        }
    });
}

#[test]
#[ignore = "the longer tier"]
fn verdicts_on_one_signed_matrix_agree_at_every_size() {
    let sizes: [(&str, u64, &[&str]); 6] = [
        ("regular:n=30,d=4", 16, &["SMALL_FACTOR", "BIN_SCREEN"]),
        ("regular:n=200,d=4", 8, &["LANES_IN_SINGLES", "PIVOT"]),
        ("regular:n=500,d=3", 4, &["LANES_IN_DOUBLES", "FEW_CYCLES"]),
        ("gnp:n=420,p=0.3", 1, &["FRONTS_IN_SINGLES", "MANY_CYCLES"]),
        ("regular-bipartite:n=1600,d=5", 2, &["FRONTS_IN_SINGLES"]),
        ("regular:n=3000,d=4", 4, &["FRONTS_IN_SINGLES", "SCREEN"]),
    ];
    for (family, samples, routes) in sizes {
        assert_starts(routes, &|| {
            cases(family, 1, |rng| {
                let graph = generated(family);
                // With few negative edges the two ends of the spectrum differ.
                let negative = Vec::from_iter((0..graph.size()).map(|_| rng.random_ratio(1, 20)));
                let matrix = graph.signed(&negative);
                assert_identities(rng, &matrix, samples);
            });
        });
    }
}

#[test]
#[ignore = "the longer tier"]
fn what_the_searches_give_on_large_graphs_is_what_a_sample_says_of_it() {
    let effort = Effort::default().with_budget(400_000_000);
    for family in ["regular:n=200,d=3", "regular:n=1000,d=4"] {
        let graph = generated(family);
        let t = ratio(if graph.order() > 200 { 36 } else { 29 }, 10);
        let shifted = affine(&graph, &ratio(1, 1), &t);
        let found = find(&shifted, &psd(), &effort).unwrap().negative.unwrap();
        let listing = enumerate(&shifted, UpTo::Switching, &Wanted::With(psd())).unwrap();
        for negative in listing.take(2).map(|class| class.negative).chain([found]) {
            let negated = shifted.signed(&Vec::from_iter(negative.iter().map(|sign| !sign)));
            assert!(sampled(
                &negated,
                &bounded(Property::Bounded, &ratio(0, 1)),
                1
            ));
        }
        let low = affine(&graph, &ratio(1, 1), &ratio(17, 10));
        assert_eq!(find(&low, &psd(), &effort).unwrap().answer, Answer::No);

        let best = minimize(&graph, Objective::Radius, Diagonal::Fixed, &effort).unwrap();
        let (signed, gap) = (graph.signed(&best.negative), ratio(1, 1000));
        assert!(sampled(
            &signed,
            &bounded(Property::Radius, &(&best.value.high + &gap)),
            1
        ));
        assert!(!sampled(
            &signed,
            &bounded(Property::Radius, &(&best.value.low - &gap)),
            1
        ));

        // A lift adds no eigenvalue below the Ramanujan bound, which is above −t.
        let lifted = lift(&graph, 1, 1).unwrap();
        assert!(psd().holds(&shifted) && sampled(&affine(&lifted, &ratio(1, 1), &t), &psd(), 1));
    }
}

#[test]
#[ignore = "the longer tier"]
fn counts_agree_between_sides_bins_and_lists() {
    cases("identities of counts", 1, |rng| {
        let long = subdivided(rng, &generated("regular:n=14,d=3"), 60);
        for graph in [
            generated("regular:n=20,d=4"),
            generated("complete:n=9"),
            long,
        ] {
            // Just beyond the lower end of one random signing.
            let negative = Vec::from_iter((0..graph.size()).map(|_| rng.random()));
            let facts = inspect(&graph.signed(&negative), &Effort::default()).unwrap();
            let t = ratio(1, 1_000_000) - facts.smallest.unwrap().low;
            let (one, other) = (ratio(1, 1), relabelled(rng, &graph));
            let lower = count(&affine(&graph, &one, &t), &psd().with_strict(true)).unwrap();
            let upper =
                bounded(Property::Bounded, &(&t * BigInt::from(3) + &one)).with_strict(true);
            assert_eq!(
                count(&affine(&other, &ratio(-3, 1), &one), &upper).unwrap(),
                lower
            );
            let bins = Quantity::new(Statistic::Smallest)
                .with_bins(vec![(-&t).into()])
                .unwrap();
            assert_eq!(frequencies(&other, &bins).unwrap()[1].1, lower.count);
            assert!(
                lower.count > BigUint::ZERO && lower.count < lower.total,
                "{t}"
            );
        }
    });
}

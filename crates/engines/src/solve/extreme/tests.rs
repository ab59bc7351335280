use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use rand::RngExt;

use super::scan::{self, Scan};
use super::subcube;
use crate::budget::Budget;
use crate::classes::cycle_space::free_edges;
use crate::classes::draw::random_signs;
use crate::classes::function::ClassFunction;
use crate::count::distribution;
use crate::graph::{Diagonal, Matrix, Part};
use crate::prove::{Criterion, Statistic, Threshold, plain};
use crate::solve::objective::Direction;
use crate::solve::{Effort, Objective, maximize, minimize};
use crate::testing::{all_signings, any_matrix, cases, graph, looped, subdivided, weighted};

const DIAGONALS: [Diagonal; 2] = [Diagonal::Signed, Diagonal::Fixed];

fn value(signed: &Matrix, objective: Objective) -> BigRational {
    match objective {
        Objective::Determinant => plain::determinant(signed).abs(),
        Objective::Frustration => ClassFunction::Frustration.plainly(signed).unwrap().into(),
        _ => BigInt::from(plain::inertia(signed).rank()).into(),
    }
}

/// Both verbs give signings with the ends of `values`, and prove that.
fn assert_ends(
    matrix: &Matrix,
    objective: Objective,
    diagonal: Diagonal,
    values: Vec<BigRational>,
) {
    for (verb, end) in [minimize, maximize]
        .iter()
        .zip([values.iter().min(), values.iter().max()])
    {
        let best = verb(matrix, objective, diagonal, &Effort::default()).unwrap();
        let own = value(&matrix.signed(&best.negative), objective);
        assert_eq!(
            (Some(&own), best.optimal),
            (end, true),
            "{objective} {diagonal} {matrix:?}"
        );
        assert_eq!((&best.value.low, &best.value.high), (&own, &own));
        assert_eq!(best.value_exact, Some(own.into()));
        // Without a budget, a claim must still be true.
        let hasty = verb(
            matrix,
            objective,
            diagonal,
            &Effort::default().with_budget(0),
        )
        .unwrap();
        assert!(
            !hasty.optimal || Some(&hasty.value.low) == end,
            "{matrix:?}"
        );
    }
}

#[test]
fn determinants_ranks_and_frustration_agree_with_brute_force() {
    cases("extremes", 100, |rng| {
        let (matrix, diagonal) = (any_matrix(rng, 7, 10), DIAGONALS[rng.random_range(0..2)]);
        for objective in [
            Objective::Determinant,
            Objective::Rank,
            Objective::Frustration,
        ] {
            let values = all_signings(&matrix, diagonal).map(|signed| value(&signed, objective));
            assert_ends(&matrix, objective, diagonal, values.collect());
        }
    });
}

#[test]
fn they_are_the_ends_of_larger_distributions() {
    cases("large extremes", 10, |rng| {
        let (n, diagonal) = (rng.random_range(7..13), DIAGONALS[rng.random_range(0..2)]);
        let support = [graph, looped][rng.random_range(0..2)](rng, n, n + 15);
        let matrix = match rng.random_range(0..3) {
            0 => weighted(rng, &support, 9, 2),
            1 => subdivided(rng, &support, 20),
            _ => support,
        };
        for (objective, statistic) in [
            (Objective::Determinant, Statistic::Determinant),
            (Objective::Rank, Statistic::Rank),
        ] {
            let rows = distribution(&matrix, statistic, diagonal).unwrap();
            assert_ends(
                &matrix,
                objective,
                diagonal,
                rows.iter().map(|row| row.0.abs()).collect(),
            );
        }
    });
}

#[test]
fn the_scan_gives_its_signing_without_any_local_search() {
    let complete =
        |n: usize| Matrix::from_edges(n, (0..n).flat_map(|u| (u..n).map(move |v| (u, v))));
    let mut matrices = vec![complete(7).unwrap()];
    cases("scan", 6, |rng| {
        let support = looped(rng, 10, 27);
        let matrix = weighted(rng, &support, 3, 1).made_positive(true);
        matrices.extend(Part::components(&matrix).last().map(|part| part.matrix));
    });
    for matrix in matrices {
        for function in [ClassFunction::Determinant, ClassFunction::Rank] {
            for towards in [Direction::Least, Direction::Greatest] {
                let units = scan::units(&matrix, Diagonal::Signed, &function, u64::MAX).unwrap();
                let scan = Scan::new(units, &function, towards).unwrap();
                let signed = matrix.signed(&scan.signing(&matrix, &function).unwrap());
                assert_eq!(function.plainly(&signed).unwrap().abs(), scan.value.abs());
            }
        }
    }
}

#[test]
fn a_subcube_yields_each_of_its_values() {
    cases("subcube", 200, |rng| {
        let matrix = any_matrix(rng, 8, 16);
        let open = free_edges(&matrix, Diagonal::Signed);
        let hidden = matrix.signed(&random_signs(&matrix, &open, rng));
        for function in [ClassFunction::Determinant, ClassFunction::Rank] {
            let (value, start) = (
                function.plainly(&hidden).unwrap(),
                vec![false; matrix.size()],
            );
            let found = subcube::search(&matrix, start, open.clone(), &function, &value).unwrap();
            assert_eq!(
                function.plainly(&matrix.signed(&found)).unwrap().abs(),
                value.abs()
            );
        }
    });
}

#[test]
fn beyond_the_scan_the_walk_does_well_and_only_a_bound_proves() {
    let complete = |n: usize, first: usize| {
        Matrix::from_edges(n, (0..n).flat_map(|u| (u + first..n).map(move |v| (u, v)))).unwrap()
    };
    let effort = Effort::default().with_budget(100_000_000);
    let best =
        |matrix| maximize(&matrix, Objective::Determinant, Diagonal::Signed, &effort).unwrap();
    let [ten, twelve] = [complete(10, 0), complete(12, 0)].map(best);
    assert_eq!(
        (ten.value.low, ten.optimal),
        (BigInt::from(73_728).into(), false)
    );
    assert_eq!(
        (twelve.value.low, twelve.optimal),
        (BigInt::from(12).pow(6).into(), true)
    );
}

#[test]
fn exact_eigenvalues_are_the_extremes_and_read_back() {
    cases("exact optima", 100, |rng| {
        let (matrix, diagonal) = (any_matrix(rng, 7, 8), DIAGONALS[rng.random_range(0..2)]);
        let objective = [Objective::Radius, Objective::Largest][rng.random_range(0..2)];
        let sides = objective.sides().unwrap();
        for (verb, is_least) in [minimize, maximize].iter().zip([true, false]) {
            let best = verb(&matrix, objective, diagonal, &Effort::default()).unwrap();
            let exact = best.value_exact.unwrap();
            assert_eq!(
                exact.to_string().parse::<crate::prove::Bound>().unwrap(),
                exact
            );
            let t = exact.number().unwrap();
            let against = |x: &BigRational| {
                t.compare(&x.clone().into(), &mut Budget::unlimited())
                    .unwrap()
            };
            assert!(
                best.optimal
                    && against(&best.value.low).is_ge()
                    && against(&best.value.high).is_le()
            );
            let place = |signed: &Matrix| {
                let bounds = [
                    Threshold::below(t.clone(), sides),
                    Threshold::at_most(t.clone(), sides),
                ];
                bounds.map(|bound| plain::holds(signed, &Criterion::Within(bound)).unwrap())
            };
            if matrix.order() > 0 {
                assert_eq!(
                    place(&matrix.signed(&best.negative)),
                    [false, true],
                    "{matrix:?}"
                );
                let mut places = all_signings(&matrix, diagonal).map(|signed| place(&signed));
                assert!(
                    places.all(|[below, within]| if is_least { !below } else { within }),
                    "{matrix:?}"
                );
            }
        }
    });
}

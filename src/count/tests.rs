//! Every fast path against the reference engine, and that against brute force.

use num_traits::Zero;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::factor::Factor;
use super::*;
use crate::prove::Property;
use crate::simd::test_levels;
use crate::testing::{
    all_signings, any_matrix, bipartite, cases, graph, looped, relabelled, weighted,
};

fn any_diagonal(rng: &mut ChaCha8Rng) -> Diagonal {
    if rng.random() {
        Diagonal::Signed
    } else {
        Diagonal::Fixed
    }
}

/// The bounds are eigenvalues of many small graphs, so that ties are common.
fn question(rng: &mut ChaCha8Rng, property: Property) -> Question {
    let bounds = [
        "2",
        "sqrt(5)",
        "sqrt(6)",
        "5/2",
        "sqrt(8)",
        "3",
        "sqrt(12)",
        "4",
        "sqrt(3)",
        "0",
        "-1",
        "1+sqrt(2)",
        "cover",
        "matching",
    ];
    let bound = bounds[rng.random_range(0..bounds.len())].parse().unwrap();
    Question::from_options(property, Some(&bound), Some(any_diagonal(rng)))
        .unwrap()
        .with_strict(rng.random_ratio(1, 3))
}

type Planner<'a> = &'a dyn Fn(Engine) -> Plan;

fn outcome(plan: Plan) -> Outcome {
    plan.prepare().unwrap().complete().unwrap()
}

/// Compares with the reference on every vector level, using the kernels even where they do not pay.
fn check_kernels(matrix: &Matrix, plan: Planner) {
    let expected = outcome(plan(Engine::Reference));
    for level in test_levels() {
        let mut plan = plan(Engine::NoSymmetry);
        for (factor, _) in &mut plan.factors {
            factor.method =
                Factor::kernel_for(&factor.matrix, &factor.goal).unwrap_or(factor.method);
        }
        assert_eq!(
            plan.prepare_on(level).unwrap().complete().unwrap(),
            expected,
            "{matrix:?}"
        );
    }
}

fn for_each_goal(rng: &mut ChaCha8Rng, matrix: &Matrix, mut check: impl FnMut(Planner)) {
    for property in Property::ALL {
        let question = question(rng, property);
        check(&|engine| Plan::count(matrix, &question.pose(matrix).unwrap(), engine));
    }
    for statistic in [Statistic::Determinant, Statistic::Rank] {
        let diagonal = any_diagonal(rng);
        check(&|engine| Plan::distribution(matrix, statistic, diagonal, engine));
    }
}

#[test]
fn the_reference_engine_equals_brute_force() {
    cases("reference", 60, |rng| {
        let matrix = any_matrix(rng, 6, 7);
        for property in Property::ALL {
            let question = question(rng, property);
            let verdicts: Vec<bool> = all_signings(&matrix, question.diagonal())
                .map(|signed| question.holds(&signed))
                .collect();
            let expected = Count {
                count: verdicts.iter().filter(|&&holds| holds).count().into(),
                total: verdicts.len().into(),
                undecided: BigUint::ZERO,
            };
            assert_eq!(
                outcome(Plan::count(
                    &matrix,
                    &question.pose(&matrix).unwrap(),
                    Engine::Reference
                )),
                Outcome::Count(expected)
            );
        }
        let mut expected = std::collections::BTreeMap::<_, BigUint>::new();
        all_signings(&matrix, Diagonal::Signed)
            .for_each(|signed| *expected.entry(plain::determinant(&signed)).or_default() += 1u32);
        let plan = Plan::distribution(
            &matrix,
            Statistic::Determinant,
            Diagonal::Signed,
            Engine::Reference,
        );
        assert_eq!(
            outcome(plan),
            Outcome::Histogram(expected.into_iter().collect())
        );
    });
}

#[test]
fn kernels_equal_the_reference_on_every_kind_of_small_matrix() {
    cases("small kernels", 150, |rng| {
        let matrix = any_matrix(rng, 9, 12);
        for_each_goal(rng, &matrix, |plan| check_kernels(&matrix, plan));
    });
}

#[test]
fn kernels_equal_the_reference_where_queues_fill_and_folds_are_deep() {
    cases("deep kernels", 1, |rng| {
        for matrix in [
            graph(rng, 8, 20),
            bipartite(rng, 10, 21),
            looped(rng, 6, 17),
            graph(rng, 13, 22),
        ] {
            for_each_goal(rng, &matrix, |plan| check_kernels(&matrix, plan));
        }
    });
}

#[test]
fn semidefinite_ties_are_decided_exactly() {
    cases("psd", 40, |rng| {
        let (support, shift) = (graph(rng, 7, 14), rng.random_range(2..4));
        let entries = support
            .edges()
            .map(|(u, v)| (u, v, 1))
            .chain((0..7).map(|v| (v, v, shift)));
        let matrix = Matrix::from_integers(7, entries).unwrap();
        let question = question(rng, Property::Psd);
        check_kernels(&matrix, &|engine| {
            Plan::count(&matrix, &question.pose(&matrix).unwrap(), engine)
        });
    });
}

#[test]
fn bounds_a_hair_from_an_eigenvalue_are_decided_exactly() {
    cases("near ties", 4, |rng| {
        let matrix = graph(rng, 7, 16);
        // Each distance falls to another tier: single precision, double, and exact arithmetic.
        for digits in [3, 5, 6, 7, 10, 13, 15, 20] {
            for bound in [
                format!("2.{}", "9".repeat(digits)),
                format!("3.{:0>digits$}", 1),
            ] {
                let question =
                    Question::with_bound(Property::Radius, bound.parse().unwrap()).unwrap();
                check_kernels(&matrix, &|engine| {
                    Plan::count(&matrix, &question.pose(&matrix).unwrap(), engine)
                });
            }
        }
    });
}

#[test]
fn every_word_size_is_exact() {
    cases("word sizes", 2, |rng| {
        let support = looped(rng, 6, 15);
        // One weight throughout keeps many determinants zero; a power of two makes residues vanish.
        for weight in [3, 7, 16, 1000, 1 << 20, i64::MAX] {
            let uniform =
                Matrix::from_integers(6, support.edges().map(|(u, v)| (u, v, weight))).unwrap();
            for matrix in [uniform, weighted(rng, &support, weight, 1)] {
                let question = question(rng, Property::Invertible);
                check_kernels(&matrix, &|engine| {
                    Plan::count(&matrix, &question.pose(&matrix).unwrap(), engine)
                });
                let plan = |engine| {
                    Plan::distribution(&matrix, Statistic::Determinant, Diagonal::Fixed, engine)
                };
                check_kernels(&matrix, &plan);
            }
        }
    });
}

#[test]
fn narrow_lanes_find_the_zeros_of_the_wide_histogram() {
    cases("narrow lanes", 3, |rng| {
        let support = graph(rng, 10, 30);
        for matrix in [
            bipartite(rng, 14, 34),
            weighted(rng, &support, 3, 1),
            weighted(rng, &support, 9, 1),
            support,
        ] {
            let histogram =
                distribution(&matrix, Statistic::Determinant, Diagonal::Signed).unwrap();
            let zeros = histogram
                .into_iter()
                .find(|(value, _)| value.is_zero())
                .unwrap_or_default()
                .1;
            for level in test_levels() {
                let plan = Plan::count(
                    &matrix,
                    &Question::new(Property::Singular)
                        .unwrap()
                        .pose(&matrix)
                        .unwrap(),
                    Engine::NoSymmetry,
                );
                let Outcome::Count(singular) = plan.prepare_on(level).unwrap().complete().unwrap()
                else {
                    panic!()
                };
                assert_eq!(singular.count, zeros, "{matrix:?}");
            }
        }
    });
}

/// A small matrix with each vertex doubled, so that it has many automorphisms.
fn doubled(rng: &mut ChaCha8Rng) -> Matrix {
    let base = any_matrix(rng, 4, 5);
    let copies = base
        .edges()
        .flat_map(|(u, v)| [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| (2 * u + i, 2 * v + j)));
    let entries = copies
        .filter(|(u, v)| u <= v)
        .map(|(u, v)| (u, v, base.entry(u / 2, v / 2)));
    relabelled(
        rng,
        &Matrix::from_entries(2 * base.order(), entries).unwrap(),
    )
}

#[test]
fn both_ways_to_list_orbits_leave_every_count_unchanged() {
    cases("symmetry", 16, |rng| {
        let matrix = doubled(rng);
        let subset = rng.random::<u128>() | rng.random::<u128>();
        for_each_goal(rng, &matrix, |plan| {
            let expected = outcome(plan(Engine::NoSymmetry));
            for (method, level) in [0, 1]
                .into_iter()
                .flat_map(|method| test_levels().into_iter().map(move |level| (method, level)))
            {
                let mut plan = plan(Engine::NoSymmetry);
                for (factor, _) in &mut plan.factors {
                    let subset = subset & ((1 << factor.matrix.order()) - 1);
                    factor.route = symmetry::forced_routes(&factor.matrix, subset)
                        .into_iter()
                        .nth(method);
                }
                assert_eq!(
                    plan.prepare_on(level).unwrap().complete().unwrap(),
                    expected,
                    "{matrix:?}"
                );
            }
        });
    });
}

#[test]
fn counts_ignore_labels_and_starting_signs() {
    cases("invariance", 8, |rng| {
        for matrix in [
            graph(rng, 14, 32),
            bipartite(rng, 18, 36),
            graph(rng, 40, 52),
        ] {
            let negative: Vec<bool> = (0..matrix.size()).map(|_| rng.random()).collect();
            let other = relabelled(rng, &matrix.signed(&negative));
            for property in [
                Property::Invertible,
                Property::Ramanujan,
                Property::Radius,
                Property::Bounded,
            ] {
                let question = question(rng, property);
                assert_eq!(
                    count(&matrix, &question),
                    count(&other, &question),
                    "{matrix:?}"
                );
            }
        }
    });
}

#[test]
fn a_missing_unit_is_noticed() {
    cases("missing unit", 1, |rng| {
        let question = Question::new(Property::Ramanujan).unwrap();
        let matrix = graph(rng, 8, 17);
        let job = Plan::count(&matrix, &question.pose(&matrix).unwrap(), Engine::Reference)
            .prepare()
            .unwrap();
        let tally = (1..job.units())
            .map(|unit| job.run(unit))
            .reduce(Tally::merged)
            .unwrap();
        assert!(job.finish(&tally).is_err());
        assert!(job.finish(&tally.merged(job.run(0))).is_ok());
    });
}

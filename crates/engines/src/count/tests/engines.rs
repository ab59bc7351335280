//! Every fast path against the reference engine, and that against brute force.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use rand::RngExt;

use super::forced::{
    Planner, any_diagonal, check_kernels, distribution_plan, for_each_function, outcome, question,
};
use crate::count::{Count, Engine, Outcome, Plan, Tally, count, distribution};
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Property, Question, Statistic, Value, plain};
use crate::simd::test_levels;
use crate::testing::{
    all_signings, any_matrix, bipartite, cases, graph, looped, relabelled, subdivided, weighted,
};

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
        let plan = distribution_plan(
            &matrix,
            Statistic::Determinant,
            Diagonal::Signed,
            Engine::Reference,
        );
        assert_eq!(
            outcome(plan),
            Outcome::Frequencies(
                expected
                    .into_iter()
                    .map(|(x, count)| (Value::Number(x), count))
                    .collect()
            )
        );
    });
}

fn check_small_kernels(name: &str, count: u64) {
    cases(name, count, |rng| {
        let matrix = any_matrix(rng, 9, 12);
        for_each_function(rng, &matrix, |plan| check_kernels(&matrix, plan));
    });
}

#[test]
fn kernels_equal_the_reference_on_every_kind_of_small_matrix() {
    check_small_kernels("some small kernels", 40);
}

#[test]
#[ignore = "second tier"]
fn kernels_equal_the_reference_on_many_small_matrices() {
    check_small_kernels("small kernels", 150);
}

#[test]
fn kernels_equal_the_reference_where_queues_fill() {
    cases("full queues", 1, |rng| {
        for matrix in [graph(rng, 7, 17), bipartite(rng, 10, 19)] {
            for_each_function(rng, &matrix, |plan| check_kernels(&matrix, plan));
        }
    });
}

#[test]
#[ignore = "second tier"]
fn kernels_equal_the_reference_where_folds_are_deep() {
    cases("deep kernels", 1, |rng| {
        for matrix in [
            graph(rng, 8, 20),
            bipartite(rng, 10, 21),
            looped(rng, 6, 17),
            graph(rng, 13, 22),
        ] {
            for_each_function(rng, &matrix, |plan| check_kernels(&matrix, plan));
        }
    });
}

#[test]
fn paths_and_scaled_rows_are_reduced_exactly() {
    cases("reductions", 12, |rng| {
        let small = any_matrix(rng, 6, 9);
        let long = subdivided(rng, &small, 22);
        let scales =
            Vec::from_iter((0..small.order()).map(|_| BigInt::from(rng.random_range(1..7)).pow(9)));
        let entries = small
            .edges()
            .map(|(u, v)| (u, v, small.entry(u, v) * &scales[u] * &scales[v]));
        for matrix in [long, Matrix::from_entries(small.order(), entries).unwrap()] {
            let diagonal = any_diagonal(rng);
            let [singular, psd] = [Property::Singular, Property::Psd]
                .map(|property| question(rng, property).pose(&matrix).unwrap());
            let plans: [Planner; 4] = [
                &|engine| Plan::count(&matrix, &singular, engine),
                &|engine| Plan::count(&matrix, &psd, engine),
                &|engine| distribution_plan(&matrix, Statistic::Determinant, diagonal, engine),
                &|engine| distribution_plan(&matrix, Statistic::Rank, diagonal, engine),
            ];
            for plan in plans {
                assert_eq!(
                    outcome(plan(Engine::Auto)),
                    outcome(plan(Engine::Reference)),
                    "{matrix:?}"
                );
            }
        }
    });
}

#[test]
fn long_determinants_are_exact_where_many_vanish() {
    cases("primes", 3, |rng| {
        for support in [looped(rng, 6, 14), bipartite(rng, 10, 18)] {
            // Two sizes of entry, which no scaling brings together, and many equal terms.
            let long = BigInt::from(1) << rng.random_range(64..200u32);
            let entry = |(u, v)| {
                (
                    u,
                    v,
                    if rng.random_ratio(1, 3) {
                        long.clone()
                    } else {
                        1.into()
                    },
                )
            };
            let matrix = Matrix::from_entries(support.order(), support.edges().map(entry)).unwrap();
            let query = question(rng, Property::Singular).pose(&matrix).unwrap();
            check_kernels(&matrix, &|engine| Plan::count(&matrix, &query, engine));
            for statistic in [Statistic::Determinant, Statistic::Rank] {
                check_kernels(&matrix, &|engine| {
                    distribution_plan(&matrix, statistic, Diagonal::Fixed, engine)
                });
            }
        }
    });
}

#[test]
fn semidefinite_ties_are_decided_exactly() {
    cases("psd", 20, |rng| {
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
    cases("near ties", 2, |rng| {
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
                    distribution_plan(&matrix, Statistic::Determinant, Diagonal::Fixed, engine)
                };
                check_kernels(&matrix, &plan);
            }
        }
    });
}

#[test]
#[ignore = "second tier"]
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

#[test]
#[ignore = "second tier"]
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

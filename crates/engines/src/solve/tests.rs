//! Each public answer against brute force, and against the plain exact code.

use num_rational::BigRational;
use num_traits::Zero;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::algebra::real::Real;
use crate::budget::Budget;
use crate::classes::cycle_space::free_edges;
use crate::coverage::{Shape, meet_every_route};
use crate::graph::{Diagonal, Matrix};
use crate::prove::{
    Bound, Criterion, Enclosure, Property, Query, Question, Sides, Threshold, plain,
};
use crate::route::Asked;
use crate::testing::{all_signings, any_matrix, bipartite, cases, graph, looped, weighted};

fn any_diagonal(rng: &mut ChaCha8Rng) -> Diagonal {
    [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)]
}

fn any_question(rng: &mut ChaCha8Rng, property: Property) -> Question {
    let bounds = [
        "-1",
        "0",
        "1",
        "sqrt(2)",
        "sqrt(3)",
        "2",
        "sqrt(5)",
        "5/2",
        "3",
        "4",
        "(1+sqrt(5))/2",
        "cover",
        "matching",
    ];
    let bound: Bound = bounds[rng.random_range(0..bounds.len())].parse().unwrap();
    Question::from_options(property, Some(&bound), Some(any_diagonal(rng)))
        .unwrap()
        .with_strict(rng.random_ratio(1, 3))
}

/// `matrix` with the given diagonal, which brings semidefiniteness within reach.
fn with_diagonal(matrix: &Matrix, mut entry: impl FnMut() -> i64) -> Matrix {
    let links = matrix
        .edges()
        .filter(|(u, v)| u != v)
        .map(|(u, v)| (u, v, matrix.entry(u, v)));
    let loops = (0..matrix.order()).map(|v| (v, v, BigRational::from_integer(entry().into())));
    Matrix::from_entries(matrix.order(), links.chain(loops)).unwrap()
}

fn assert_finds(matrix: &Matrix, question: &Question, exists: bool) -> Finding {
    let finding = find(matrix, question, &Effort::default()).unwrap();
    let expected = if exists { Answer::Yes } else { Answer::No };
    assert_eq!(finding.answer, expected, "{question:?} of {matrix:?}");
    assert_eq!(finding.negative.is_some(), exists);
    if let Some(negative) = &finding.negative {
        assert!(question.holds(&matrix.signed(negative)));
        assert_eq!(
            finding.kernel.is_some(),
            question.property() == Property::Singular
        );
    }
    finding
}

#[test]
fn find_agrees_with_brute_force() {
    for property in Property::ALL {
        cases(property.name(), 400, |rng| {
            let mut matrix = any_matrix(rng, 6, 8);
            if matrix.order() <= 4 && rng.random() {
                matrix = with_diagonal(&matrix, || rng.random_range(-1..=3));
            }
            let question = any_question(rng, property);
            let exists =
                all_signings(&matrix, question.diagonal()).any(|signed| question.holds(&signed));
            assert_finds(&matrix, &question, exists);
        });
    }
}

/// One signing from each switching class.
fn classes(matrix: &Matrix, diagonal: Diagonal) -> impl Iterator<Item = Matrix> {
    let free = free_edges(matrix, diagonal);
    (0..1u64 << free.len()).map(move |class| {
        let mut negative = vec![false; matrix.size()];
        free.iter()
            .enumerate()
            .for_each(|(bit, &edge)| negative[edge] = class >> bit & 1 == 1);
        matrix.signed(&negative)
    })
}

#[test]
fn singular_signings_of_graphs_agree_with_brute_force() {
    let question = Question::new(Property::Singular).unwrap();
    cases("singular graphs", 400, |rng| {
        let n = rng.random_range(7..=12);
        let matrix = [graph, bipartite][rng.random_range(0..2)](rng, n, n + 6);
        let exists = classes(&matrix, Diagonal::Fixed).any(|signed| question.holds(&signed));
        let finding = assert_finds(&matrix, &question, exists);
        if crate::graph::Forest::new(&matrix).bipartite {
            assert_ne!(
                finding.proof,
                Some(Proof::Search),
                "bipartite graphs need no search"
            );
            assert!(finding.kernel.iter().flatten().all(|(_, x)| *x == 1.into()));
        }
    });
}

#[test]
fn a_prime_that_divides_the_entries_or_the_determinant_changes_nothing() {
    let primes: Vec<i64> = crate::algebra::field::primes()
        .take(2)
        .map(|p| p as i64)
        .collect();
    let product = primes[0] * primes[1];
    // Both primes divide an entry of the first matrix, and the determinant of the second.
    for entries in [[product, product, 1], [product + 1, 1, 1]] {
        let matrix = Matrix::from_integers(
            2,
            [(0, 0, entries[0]), (0, 1, entries[1]), (1, 1, entries[2])],
        )
        .unwrap();
        for (property, exists) in [(Property::Invertible, true), (Property::Singular, false)] {
            assert_finds(
                &matrix,
                &Question::new(property)
                    .unwrap()
                    .with_diagonal(Diagonal::Fixed),
                exists,
            );
        }
    }
}

#[test]
fn invertible_signings_of_larger_matrices_are_found() {
    let question = Question::new(Property::Invertible).unwrap();
    cases("larger invertible", 12, |rng| {
        let matrix = [graph, bipartite, looped][rng.random_range(0..3)](rng, 300, 1400);
        for (budget, signs) in [(Effort::DEFAULT_BUDGET, true), (0, false)] {
            let finding = find(&matrix, &question, &Effort::default().with_budget(budget)).unwrap();
            assert_eq!(
                finding.answer == Answer::No,
                finding.deficient_set.is_some()
            );
            assert_eq!(
                finding.negative.is_some(),
                signs && finding.answer == Answer::Yes
            );
        }
    });
    let cycle = Matrix::from_edges(20_000, (0..20_000).map(|v| (v, (v + 1) % 20_000))).unwrap();
    let negative = find(&cycle, &question, &Effort::default())
        .unwrap()
        .negative
        .unwrap();
    assert_eq!(negative.iter().filter(|&&negative| negative).count() % 2, 1);
}

fn assert_least(
    matrix: &Matrix,
    objective: Objective,
    diagonal: Diagonal,
    rivals: impl Iterator<Item = Matrix>,
) {
    let best = minimize(matrix, objective, diagonal, &Effort::default()).unwrap();
    let at_most = |signed: &Matrix, t: &BigRational| {
        plain::compare(
            signed,
            objective.sides().unwrap(),
            &t.clone().into(),
            &mut Budget::unlimited(),
        )
        .unwrap()
        .is_le()
    };
    let Enclosure { low, high } = &best.value;
    assert!(best.optimal && at_most(&matrix.signed(&best.negative), high));
    assert!(high - low <= BigRational::new(1.into(), 10_000_000.into()));
    // A coarse bound keeps the exact tests in machine integers.
    let fine = BigRational::from_integer(4096.into());
    let below = ((low * &fine).ceil() - BigRational::from_integer(1.into())) / fine;
    let strict = if low < high {
        low.clone()
    } else {
        low - BigRational::new(1.into(), (1u64 << 40).into())
    };
    let above = &below + BigRational::new(1.into(), 4096.into());
    for signed in rivals.filter(|signed| signed.order() > 0 && at_most(signed, &above)) {
        assert!(
            !at_most(&signed, &strict),
            "{objective} of {matrix:?}, {diagonal}"
        );
    }
}

#[test]
fn minimize_agrees_with_brute_force() {
    cases("minimize", 400, |rng| {
        let (matrix, diagonal) = (any_matrix(rng, 5, 7), any_diagonal(rng));
        let objective = [Objective::Radius, Objective::Largest][rng.random_range(0..2)];
        assert_least(
            &matrix,
            objective,
            diagonal,
            all_signings(&matrix, diagonal),
        );
    });
}

#[test]
fn minimize_agrees_with_brute_force_where_local_search_leads() {
    cases("minimize larger", 10, |rng| {
        let support = [graph, bipartite, looped][rng.random_range(0..3)](rng, 8, 19);
        let largest = rng.random_range(1..=3);
        let (matrix, diagonal) = (weighted(rng, &support, largest, 1), any_diagonal(rng));
        let objective = [Objective::Radius, Objective::Largest][rng.random_range(0..2)];
        assert_least(&matrix, objective, diagonal, classes(&matrix, diagonal));
    });
}

#[test]
fn minimize_parts_values_that_doubles_cannot() {
    // The sign of the cycle moves the radius by about one part in 10^30.
    for sign in [1, -1] {
        let path = (0..3).map(|v| (v, v + 1, 10i64.pow(18) + v as i64));
        let matrix = Matrix::from_integers(4, path.chain([(0, 3, sign)])).unwrap();
        let best = minimize(
            &matrix,
            Objective::Radius,
            Diagonal::Fixed,
            &Effort::default(),
        )
        .unwrap();
        let signed = inspect(&matrix.signed(&best.negative), &Effort::default()).unwrap();
        assert!(best.optimal && !signed.balanced);
    }
}

#[test]
fn a_spent_budget_proves_nothing() {
    cases("budget", 3, |rng| {
        let (matrix, effort) = (graph(rng, 30, 90), Effort::default().with_budget(2_000_000));
        let best = minimize(&matrix, Objective::Radius, Diagonal::Fixed, &effort).unwrap();
        assert!(!best.optimal);
        let bound = &best.value.low * BigRational::new(19.into(), 20.into());
        let question = Question::with_bound(Property::Radius, bound.into()).unwrap();
        assert_eq!(
            find(&matrix, &question, &effort.with_budget(1000))
                .unwrap()
                .answer,
            Answer::Unknown
        );
    });
}

fn assert_inspects(matrix: &Matrix) {
    let facts = inspect(matrix, &Effort::default()).unwrap();
    assert_eq!(facts.determinant, Some(plain::determinant(matrix)));
    assert_eq!(facts.inertia, Some(plain::inertia(matrix)));
    let verdicts = [
        facts.invertible,
        facts.psd,
        facts.ramanujan,
        facts.ramanujan_upper,
    ];
    let properties = [
        Property::Invertible,
        Property::Psd,
        Property::Ramanujan,
        Property::RamanujanUpper,
    ];
    assert_eq!(
        verdicts,
        properties.map(|property| Some(Question::new(property).unwrap().holds(matrix)))
    );
    let negated = matrix.signed(&vec![true; matrix.size()]);
    for (signed, ends) in [
        (matrix, facts.largest),
        (&negated, facts.smallest.map(Enclosure::negated)),
    ] {
        let Some(Enclosure { low, high }) = ends else {
            continue;
        };
        assert!(&high - &low < BigRational::new(1.into(), 100_000.into()));
        let [low, high] = [low, high]
            .map(|end| plain::inertia_at(signed, &end.into(), &mut Budget::unlimited()).unwrap());
        assert!(low.positive + low.zero > 0 && high.positive.is_zero());
    }
}

#[test]
fn inspect_agrees_with_the_exact_code() {
    cases("inspect", 300, |rng| {
        assert_inspects(&any_matrix(rng, 8, 12))
    });
    cases("inspect larger", 4, |rng| {
        let support = [graph, bipartite, looped][rng.random_range(0..3)](rng, 72, 130);
        assert_inspects(&weighted(rng, &support, 1, 1));
    });
}

#[test]
fn balanced_means_that_a_switching_makes_every_entry_positive() {
    cases("balance", 300, |rng| {
        let support = any_matrix(rng, 6, 7);
        let matrix = weighted(rng, &support, 2, 1);
        let positive = |set: usize| {
            let mut edges = matrix.edges().enumerate();
            edges.all(|(edge, (u, v))| matrix.is_negative(edge) == ((set >> u ^ set >> v) & 1 == 1))
        };
        let expected = (0..1 << matrix.order()).any(positive);
        assert_eq!(
            inspect(&matrix, &Effort::default()).unwrap().balanced,
            expected
        );
    });
}

#[test]
fn every_route_of_a_search_meets_every_kind_of_bound() {
    let kinds = [Sides::Upper, Sides::Lower, Sides::Both]
        .map(|sides| Shape::ALL.map(|shape| (sides, shape)));
    for ((sides, shape), strict) in kinds
        .concat()
        .into_iter()
        .flat_map(|kind| [(kind, false), (kind, true)])
    {
        let kind = format!("search, {sides:?}, {shape:?}, strict: {strict}");
        meet_every_route(
            routes::ALL,
            (Asked::Bound, &kind),
            &|route, _| [routes::REGROWN, routes::ROWS, routes::DIVE].contains(&route),
            &mut |rng, coverage| {
                let n = rng.random_range(6..9);
                let (matrix, diagonal) = (shape.draw(rng, n, n + 2), any_diagonal(rng));
                let value =
                    |signed| crate::prove::value(&signed, sides, &mut Budget::unlimited()).unwrap();
                let order = |a: &Real, b: &Real| a.compare(b, &mut Budget::unlimited()).unwrap();
                let least = classes(&matrix, diagonal).map(value).min_by(order).unwrap();
                // A hair below the least value, only the proof at a leaf can tell.
                let digits = [1, 6, 6, 14][rng.random_range(0..4)];
                let unit = num_bigint::BigInt::from(10).pow(digits);
                let [low, high] = least.ends(&unit, 0);
                let t = match rng.random_range(0..4) {
                    0 => least,
                    1 => BigRational::new(high + 1, unit).into(),
                    2 => BigRational::new(low - 1, unit).into(),
                    _ => least.times(&BigRational::new(9.into(), 10.into())),
                };
                let criterion = Criterion::Within(Threshold {
                    strict,
                    ..Threshold::at_most(t, sides)
                });
                assert_steered_search(
                    coverage,
                    &matrix,
                    &Query {
                        criterion,
                        diagonal,
                    },
                );
            },
        );
    }
}

/// The product of two graphs, with random signs and numbers.
fn product(rng: &mut ChaCha8Rng, a: &Matrix, b: &Matrix) -> Matrix {
    let (k, n) = (b.order(), a.order() * b.order());
    let along_a = a
        .edges()
        .flat_map(|(u, v)| (0..k).map(move |w| (k * u + w, k * v + w)));
    let along_b = b
        .edges()
        .flat_map(|(u, v)| (0..n).step_by(k).map(move |w| (w + u, w + v)));
    let graph = Matrix::from_edges(n, along_a.chain(along_b)).unwrap();
    let signs = Vec::from_iter(graph.edges().map(|_| rng.random()));
    crate::testing::relabelled(rng, &graph.signed(&signs))
}

fn at_length_of_rows(matrix: &Matrix, sides: Sides) -> Query {
    let t = Real::surd(
        BigRational::from_integer(1.into()),
        matrix.max_degree().into(),
    );
    Query {
        criterion: Criterion::Within(Threshold::at_most(t, sides)),
        diagonal: Diagonal::Fixed,
    }
}

#[test]
fn rows_as_long_as_the_bound_rule_out_only_what_brute_force_does() {
    let (mut ruled_out, mut found) = (0, 0);
    cases("rows", 150, |rng| {
        let (n, edge) = (
            rng.random_range(2..6),
            Matrix::from_edges(2, [(0, 1)]).unwrap(),
        );
        let m = rng.random_range(n - 1..=n);
        let matrix = match crate::testing::graph(rng, n, m) {
            factor if rng.random() => product(rng, &factor, &edge),
            _ => crate::testing::graph(rng, n + 3, m + 5),
        };
        let query = at_length_of_rows(
            &matrix,
            [Sides::Upper, Sides::Lower, Sides::Both][rng.random_range(0..3)],
        );
        let holds = |signed| plain::holds(&signed, &query.criterion).unwrap();
        let exists = classes(&matrix, Diagonal::Fixed).any(holds);
        let steering = vec![
            ("ROWS", true),
            ("LOCAL_SEARCH", true),
            ("SHORT_CYCLES", true),
        ];
        let log = crate::coverage::logged(steering, &|| {
            let finding = find_posed(&matrix, &query, &Effort::default()).unwrap();
            assert_eq!(
                finding.answer == Answer::Yes,
                exists,
                "{query:?} of {matrix:?}"
            );
        });
        ruled_out += usize::from(log.iter().any(|own| own.0 == "ROWS"));
        found += usize::from(exists);
    });
    assert!(ruled_out > 20 && found > 20, "{ruled_out} {found}");
}

#[test]
fn orthogonal_rows_are_found_in_products_under_any_numbering() {
    let generated = |family: &str| {
        family
            .parse::<crate::family::Family>()
            .unwrap()
            .generate(1, 0)
            .unwrap()
    };
    cases("products", 1, |rng| {
        let cube = generated("hypercube:d=6");
        for (factor, answer) in [
            ("hypercube:d=3", Answer::Yes),
            ("complete-bipartite:a=4,b=4", Answer::Yes),
            ("complete-bipartite:a=8,b=8", Answer::Yes),
            ("complete:n=6", Answer::Yes),
            ("cycle:n=6", Answer::No),
        ] {
            let matrix = product(rng, &generated(factor), &cube);
            let effort = Effort::default().with_budget(2_000_000_000);
            let finding = find_posed(&matrix, &at_length_of_rows(&matrix, Sides::Both), &effort);
            assert_eq!(finding.unwrap().answer, answer, "{factor}");
        }
    });
}

#[test]
fn no_start_and_no_dive_changes_a_proved_minimum() {
    let mut dives = 0;
    for (shape, objective) in Shape::ALL
        .into_iter()
        .flat_map(|shape| [(shape, Objective::Radius), (shape, Objective::Largest)])
    {
        cases("dives", 3, |rng| {
            let (matrix, diagonal) = (shape.draw(rng, 9, 15), any_diagonal(rng));
            let least = || minimize(&matrix, objective, diagonal, &Effort::default()).unwrap();
            let (expected, has_start) = (least(), rng.random());
            let steering = vec![
                ("DIVE", true),
                ("LOCAL_SEARCH", has_start),
                ("SHORT_CYCLES", true),
            ];
            let log = crate::coverage::logged(steering, &|| {
                let found = least();
                let is_level = found.value.low <= expected.value.high
                    && expected.value.low <= found.value.high;
                assert!(found.optimal && is_level, "{matrix:?}");
            });
            dives += usize::from(log.iter().any(|own| own.0 == "DIVE"));
        });
    }
    assert!(dives > 20, "{dives}");
}

fn assert_steered_search(coverage: &mut crate::coverage::Coverage, matrix: &Matrix, query: &Query) {
    let holds = |signed: &Matrix| plain::holds(signed, &query.criterion).unwrap();
    let exists = classes(matrix, query.diagonal).any(|signed| holds(&signed));
    coverage.steer(&|| {
        let finding = find_posed(matrix, query, &Effort::default()).unwrap();
        let found = finding
            .negative
            .map(|negative| holds(&matrix.signed(&negative)));
        let expected = if exists {
            (Answer::Yes, Some(true))
        } else {
            (Answer::No, None)
        };
        assert_eq!((finding.answer, found), expected, "{query:?} of {matrix:?}");
    });
}

#[test]
fn every_route_of_a_search_meets_determinants() {
    for shape in Shape::ALL {
        meet_every_route(
            routes::ALL,
            (Asked::Invertible, &format!("search, {shape:?}")),
            &|_, _| false,
            &mut |rng, coverage| {
                let n = rng.random_range(6..9);
                let (matrix, diagonal) = (shape.draw(rng, n, n + 3), any_diagonal(rng));
                for criterion in [Criterion::Invertible, Criterion::Singular] {
                    assert_steered_search(
                        coverage,
                        &matrix,
                        &Query {
                            criterion,
                            diagonal,
                        },
                    );
                }
            },
        );
    }
}

#[test]
fn every_start_of_minimize_leads_to_the_least_value() {
    let starts = [routes::LOCAL_SEARCH, routes::BARRIER, routes::DESCENT];
    for objective in [Objective::Radius, Objective::Largest] {
        for shape in Shape::ALL {
            meet_every_route(
                &starts,
                (Asked::Bound, &format!("{objective}, {shape:?}")),
                &|_, _| false,
                &mut |rng, coverage| {
                    let (matrix, diagonal) = (shape.draw(rng, 6, 8), any_diagonal(rng));
                    coverage.steer(&|| {
                        assert_least(&matrix, objective, diagonal, classes(&matrix, diagonal))
                    });
                },
            );
        }
    }
}

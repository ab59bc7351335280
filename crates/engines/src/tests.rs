//! Every route of the engines, on every kind of question that it can meet, against the reference.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::algebra::real::Real;
use crate::classes::cycle_space::{free_edges, rank};
use crate::classes::testing::any_quantity;
use crate::count::{Engine, Outcome, Plan};
use crate::coverage::{Coverage, Shape, meet_every_route};
use crate::enumerate::{Listing, UpTo};
use crate::graph::{Diagonal, Forest, Matrix};
use crate::prove::{Criterion, Quantity, Query, Sides, Statistic, Threshold, plain};
use crate::route::{Asked, Outcome::Taken, Route};
use crate::routes::{self, ALL};
use crate::sample::{Design, DistributionSampler};
use crate::testing::{eigenvalues, real, relabelled};

const OF_LISTS: [Route; 5] = [
    routes::ENDLESS,
    routes::LISTED_SIEVE,
    routes::LISTED_GROWTH,
    routes::EDGE_IMAGES,
    routes::SCRAMBLED_ORDER,
];

const OF_TWINS: [Route; 4] = [
    routes::TWINS,
    routes::LONG_PAIRS,
    routes::LONGEST_PAIRS,
    routes::TWINS_OVERFLOW,
];

/// These need ten free signs or more, where the reference is slow, so they meet fewer kinds of matrix.
const OF_MANY_SIGNS: [Route; 2] = [routes::NARROW_LANES, routes::FULL_QUEUE];

/// A matrix of this shape with few free signs and often some symmetry: one vertex gets a twin or two,
/// and another may get a pendant path.
fn draw(rng: &mut ChaCha8Rng, shape: Shape) -> Matrix {
    let m = rng.random_range(6..9);
    let base = shape.draw(rng, 6, m);
    let mut entries = Vec::from_iter(base.edges().map(|(u, v)| (u, v, base.entry(u, v))));
    let mut order = base.order();
    let model = rng.random_range(0..order);
    for _ in 0..rng.random_range(0..3) {
        let row = (0..base.order()).map(|v| {
            (
                if v == model { order } else { v },
                order,
                base.entry(v, model),
            )
        });
        entries.extend(row.filter(|entry| !entry.2.is_zero()));
        order += 1;
    }
    if rng.random_ratio(1, 3) {
        let (stem, weight) = (rng.random_range(0..order), entries[0].2.clone());
        entries.extend([(stem, order, weight.clone()), (order, order + 1, weight)]);
        order += 2;
    }
    let matrix = Matrix::from_entries(order, entries).unwrap();
    match rank(&matrix, Diagonal::Signed) {
        ..=8 => relabelled(rng, &matrix),
        _ => draw(rng, shape),
    }
}

fn any_diagonal(rng: &mut ChaCha8Rng) -> Diagonal {
    [Diagonal::Signed, Diagonal::Fixed][rng.random_range(0..2)]
}

/// A bound on these sides near the value of a random signing, and often on it.
fn near(rng: &mut ChaCha8Rng, matrix: &Matrix, sides: Sides) -> Real {
    let signs =
        Vec::from_iter((0..matrix.size()).map(|edge| !matrix.is_loop(edge) && rng.random()));
    let all = eigenvalues(&matrix.signed(&signs));
    let ends = sides
        .signs()
        .iter()
        .map(|side| (side * all[0]).max(side * all[all.len() - 1]));
    let value = ends.fold(f64::MIN, f64::max);
    // Just above it, no row shows at sight that all signings fail.
    let square = |u| {
        (0..matrix.order())
            .flat_map(|v| matrix.entry(u, v).pow(2).to_f64())
            .sum()
    };
    let longest_row = (0..matrix.order()).map(square).fold(0.0, f64::max).sqrt();
    real(&match rng.random_range(0..5) {
        0 => format!("sqrt({})", (value * value).round()),
        1 => format!("{value:.7}"),
        2 => format!("{value:.15}"),
        3 => format!("{:.2}", longest_row + 0.02),
        _ => format!("{:.1}", value * rng.random_range(0.7..1.3)),
    })
}

fn outcome(plan: Plan) -> Outcome {
    let job = plan.prepare().unwrap();
    let tallies = (0..job.units()).map(|unit| job.run(unit));
    let tally = tallies.fold(Default::default(), crate::count::Tally::merged);
    let recipe: crate::count::Recipe = job.recipe().to_string().parse().unwrap();
    recipe.finish(&tally).unwrap()
}

/// Steers a plan, if its signings do not all have one value, or else if they `are_alike`.
fn check(
    coverage: &mut Coverage,
    are_alike: bool,
    matrix: &Matrix,
    plan: &(dyn Fn(Engine) -> Plan + Sync),
) {
    let expected = outcome(plan(Engine::Reference));
    let is_mixed = match &expected {
        Outcome::Count(count) => !count.count.is_zero() && count.count != count.total,
        Outcome::Frequencies(rows) => {
            (0..rows.rows())
                .filter(|&row| !rows.count(row).is_zero())
                .count()
                > 1
        }
    };
    if is_mixed || are_alike {
        coverage.steer(&|| assert_eq!(outcome(plan(Engine::Auto)), expected, "{matrix:?}"));
    }
}

/// A route that only takes its part must do so where signings differ, so that a wrong verdict of either
/// kind would show. Those that settle all signings at once get a round of their own.
fn meet(
    asked: Asked,
    kind: &str,
    due: &dyn Fn(Route) -> bool,
    case: &dyn Fn(&mut ChaCha8Rng, &mut Coverage, bool),
) {
    for settles in [false, true] {
        let cannot_meet = |route, outcome| !due(route) || settles == (outcome == Taken);
        let kind = format!("{kind}, settled: {settles}");
        meet_every_route(ALL, (asked, &kind), &cannot_meet, &mut |rng, coverage| {
            case(rng, coverage, settles)
        });
    }
}

fn is_of_counts(route: Route) -> bool {
    let others = OF_LISTS.iter().chain(&OF_TWINS).chain(&OF_MANY_SIGNS);
    others
        .chain([&routes::FULL_RANK_SAMPLES])
        .all(|&other| other != route)
}

fn any_bound(rng: &mut ChaCha8Rng, matrix: &Matrix, sides: Sides, strict: bool) -> Query {
    let threshold = Threshold::at_most(near(rng, matrix, sides), sides);
    Query {
        criterion: Criterion::Within(Threshold {
            strict,
            ..threshold
        }),
        diagonal: any_diagonal(rng),
    }
}

fn any_invertibility(rng: &mut ChaCha8Rng) -> Query {
    Query {
        criterion: [Criterion::Invertible, Criterion::Singular][rng.random_range(0..2)].clone(),
        diagonal: any_diagonal(rng),
    }
}

const SIDES: [Sides; 3] = [Sides::Upper, Sides::Lower, Sides::Both];

#[test]
fn every_route_meets_every_kind_of_bound() {
    for (sides, shape) in SIDES
        .into_iter()
        .flat_map(|sides| Shape::ALL.map(|shape| (sides, shape)))
    {
        for strict in [false, true] {
            let kind = format!("{sides:?}, strict: {strict}, {shape:?}");
            meet(
                Asked::Bound,
                &kind,
                &is_of_counts,
                &|rng, coverage, settles| {
                    let matrix = draw(rng, shape);
                    let query = any_bound(rng, &matrix, sides, strict);
                    check(coverage, settles, &matrix, &|engine| {
                        Plan::count(&matrix, &query, engine)
                    });
                },
            );
        }
    }
}

/// Only weights can be rescaled.
fn is_due(route: Route, shape: Shape) -> bool {
    is_of_counts(route) && (route != routes::RESCALING || shape == Shape::Weighted)
}

#[test]
fn every_route_meets_invertibility() {
    for shape in Shape::ALL {
        let due =
            |route| is_due(route, shape) && (route != routes::TERMS || shape != Shape::Weighted);
        meet(
            Asked::Invertible,
            &format!("{shape:?}"),
            &due,
            &|rng, coverage, settles| {
                let (matrix, query) = (draw(rng, shape), any_invertibility(rng));
                check(coverage, settles, &matrix, &|engine| {
                    Plan::count(&matrix, &query, engine)
                });
            },
        );
    }
}

#[test]
fn every_route_meets_every_statistic() {
    for (asked, statistic) in [
        (Asked::Determinant, Statistic::Determinant),
        (Asked::Rank, Statistic::Rank),
        (Asked::Inertia, Statistic::Inertia),
        (Asked::Spectrum, Statistic::Spectrum),
        (Asked::Frustration, Statistic::Frustration),
        (Asked::Bins, Statistic::Largest),
        (Asked::Bins, Statistic::Smallest),
        (Asked::Bins, Statistic::Radius),
    ] {
        for shape in Shape::ALL {
            meet(
                asked,
                &format!("{statistic}, {shape:?}"),
                // The inertia of a bipartite matrix follows from its rank.
                &|route| {
                    is_due(route, shape)
                        && (route, asked, shape)
                            != (routes::POLYNOMIALS, Asked::Inertia, Shape::Bipartite)
                },
                &|rng, coverage, settles| {
                    let matrix = draw(rng, shape);
                    let quantity = match rng.random() {
                        true => any_quantity(rng, statistic),
                        false => Quantity::new(statistic).with_diagonal(any_diagonal(rng)),
                    };
                    check(coverage, settles, &matrix, &|engine| {
                        Plan::frequencies(&matrix, &quantity, engine).unwrap()
                    });
                },
            );
        }
    }
}

/// Two twins with six neighbours on a tree or a triangle with trees, for about 2^12 classes.
fn with_twins(rng: &mut ChaCha8Rng, shape: Shape) -> Matrix {
    let mut entries = match shape {
        Shape::Bipartite => vec![
            (0, 8, 1),
            (1, 8, 1),
            (1, 9, 1),
            (2, 9, 1),
            (2, 10, 1),
            (3, 10, 1),
            (3, 11, 1),
            (4, 11, 1),
            (5, 11, 1),
        ],
        _ => {
            let tree = (3..6).map(|v| (rng.random_range(0..v), v, 1));
            Vec::from_iter(tree.chain([(0, 1, 1), (0, 2, 1), (1, 2, 1)]))
        }
    };
    for v in 0..6 {
        let weight = if shape == Shape::Weighted {
            rng.random_range(1..3)
        } else {
            1
        };
        entries.extend([(v, 6, weight), (v, 7, weight)]);
    }
    if shape == Shape::Looped {
        entries.extend([(6, 6, 1), (7, 7, 1)]);
    }
    let order = if shape == Shape::Bipartite { 12 } else { 8 };
    relabelled(rng, &Matrix::from_integers(order, entries).unwrap())
}

#[test]
fn the_routes_of_many_signs_meet_their_questions() {
    let due = |route| OF_TWINS.contains(&route) || OF_MANY_SIGNS.contains(&route);
    for shape in [
        Shape::Bipartite,
        Shape::OddCycles,
        Shape::Weighted,
        Shape::Looped,
    ] {
        // The twins of a bipartite matrix choose a basis, and no pair of words is formed.
        let is_pair = |route| [routes::LONG_PAIRS, routes::LONGEST_PAIRS].contains(&route);
        let cannot_meet = |route, _| !due(route) || shape == Shape::Bipartite && is_pair(route);
        meet_every_route(
            ALL,
            (Asked::Invertible, &format!("twins, {shape:?}")),
            &cannot_meet,
            &mut |rng, coverage| {
                let (matrix, query) = (with_twins(rng, shape), any_invertibility(rng));
                check(coverage, false, &matrix, &|engine| {
                    Plan::count(&matrix, &query, engine)
                });
            },
        );
        for (asked, statistic) in [
            (Asked::Determinant, Statistic::Determinant),
            (Asked::Rank, Statistic::Rank),
        ] {
            let kind = format!("twins, {statistic}, {shape:?}");
            meet_every_route(ALL, (asked, &kind), &cannot_meet, &mut |rng, coverage| {
                let matrix = with_twins(rng, shape);
                let quantity = Quantity::new(statistic).with_diagonal(any_diagonal(rng));
                check(coverage, false, &matrix, &|engine| {
                    Plan::frequencies(&matrix, &quantity, engine).unwrap()
                });
            });
        }
    }
    for (sides, statistic) in
        SIDES
            .into_iter()
            .zip([Statistic::Largest, Statistic::Smallest, Statistic::Radius])
    {
        // Negation spares one sign where both sides are bounded.
        let edges = 20 + usize::from(sides == Sides::Both);
        let (kind, cannot_meet) = (format!("many signs, {sides:?}"), |route, _| !due(route));
        meet_every_route(
            ALL,
            (Asked::Bound, &kind),
            &cannot_meet,
            &mut |rng, coverage| {
                let (matrix, strict) = (Shape::OddCycles.draw(rng, 10, edges), rng.random());
                let query = any_bound(rng, &matrix, sides, strict);
                check(coverage, false, &matrix, &|engine| {
                    Plan::count(&matrix, &query, engine)
                });
            },
        );
        meet_every_route(
            ALL,
            (Asked::Bins, &kind),
            &cannot_meet,
            &mut |rng, coverage| {
                let (matrix, quantity) = (
                    Shape::OddCycles.draw(rng, 10, edges),
                    any_quantity(rng, statistic),
                );
                check(coverage, false, &matrix, &|engine| {
                    Plan::frequencies(&matrix, &quantity, engine).unwrap()
                });
            },
        );
    }
}

/// Up to switching the list has each class that holds once. Up to isomorphism it has as many signings.
fn check_lists(coverage: &mut Coverage, matrix: &Matrix, query: &Query) {
    let matrix = &matrix.made_positive(query.diagonal == Diagonal::Signed);
    let (forest, free) = (Forest::new(matrix), free_edges(matrix, query.diagonal));
    let signing = |class: u32| {
        let mut negative = vec![false; matrix.size()];
        (0..free.len()).for_each(|bit| negative[free[bit]] = class >> bit & 1 == 1);
        negative
    };
    let holds =
        |negative: &Vec<bool>| plain::holds(&matrix.signed(negative), &query.criterion).unwrap();
    let expected = BTreeSet::from_iter((0..1 << free.len()).map(signing).filter(holds));
    if expected.is_empty() || expected.len() == 1 << free.len() {
        return;
    }
    coverage.steer(&|| {
        for up_to in [UpTo::Switching, UpTo::Isomorphism] {
            let (mut unseen, mut signings) = (expected.clone(), BigUint::ZERO);
            for class in Listing::new(matrix, up_to, query.diagonal, Some(query)) {
                let normal = forest.normal_signing(matrix, |edge| class.negative[edge]);
                assert!(
                    unseen.remove(&normal) && !class.undecided,
                    "{matrix:?} {query:?}"
                );
                signings += class.signings;
            }
            assert_eq!(
                signings,
                BigUint::from(expected.len()) << forest.size(),
                "{matrix:?} {query:?}"
            );
        }
    });
}

#[test]
fn every_route_of_a_list_meets_every_criterion() {
    let shared = [
        routes::WALK,
        routes::SHALLOW_ROOTS,
        routes::EACH,
        routes::SCHUR,
        routes::NO_ROOT,
        routes::NODE_TESTS,
        routes::DETERMINANTS,
        routes::DEEP_FOLD,
        routes::LONG_WORDS,
        routes::PRIMES,
        routes::FEW_SUSPECTS,
        routes::DECLINED,
    ];
    let cannot_meet = |route, _| !(OF_LISTS.contains(&route) || shared.contains(&route));
    for shape in Shape::ALL {
        meet_every_route(
            ALL,
            (Asked::Invertible, &format!("list, {shape:?}")),
            &cannot_meet,
            &mut |rng, coverage| {
                check_lists(coverage, &draw(rng, shape), &any_invertibility(rng));
            },
        );
        for sides in SIDES {
            meet_every_route(
                ALL,
                (Asked::Bound, &format!("list, {sides:?}, {shape:?}")),
                &cannot_meet,
                &mut |rng, coverage| {
                    let (matrix, strict) = (draw(rng, shape), rng.random());
                    check_lists(coverage, &matrix, &any_bound(rng, &matrix, sides, strict));
                },
            );
        }
    }
}

#[test]
fn every_route_of_a_sample_meets_its_statistics() {
    let ranks = Shape::ALL.map(|shape| (Asked::Rank, Statistic::Rank, shape));
    for (asked, statistic, shape) in
        ranks
            .into_iter()
            .chain([(Asked::Inertia, Statistic::Inertia, Shape::Bipartite)])
    {
        let cannot_meet = |route, _| route != routes::FULL_RANK_SAMPLES;
        meet_every_route(
            ALL,
            (asked, &format!("sample, {shape:?}")),
            &cannot_meet,
            &mut |rng, coverage| {
                let (matrix, quantity) = (draw(rng, shape), any_quantity(rng, statistic));
                let sampler =
                    || DistributionSampler::new(&matrix, &quantity, &Design::new(64)).unwrap();
                let expected = sampler().run_plain(0);
                if expected.len() > 1 {
                    coverage.steer(&|| assert_eq!(sampler().run(0), expected, "{matrix:?}"));
                }
            },
        );
    }
}

//! Random questions, and plans that take a given way whether or not it pays.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::count::{Engine, Outcome, Plan};
use crate::coverage::logged;
use crate::graph::{Diagonal, Matrix};
use crate::prove::{Property, Quantity, Question, Statistic};
use crate::route::{Log, Route};
use crate::routes;
use crate::simd::test_levels;

pub type Planner<'a> = &'a (dyn Fn(Engine) -> Plan + Sync);

pub fn any_diagonal(rng: &mut ChaCha8Rng) -> Diagonal {
    if rng.random() {
        Diagonal::Signed
    } else {
        Diagonal::Fixed
    }
}

/// The bounds are eigenvalues of many small graphs, so that ties are common.
pub fn question(rng: &mut ChaCha8Rng, property: Property) -> Question {
    let bounds = "2 sqrt(5) sqrt(6) 5/2 sqrt(8) 3 sqrt(12) 4 sqrt(3) 0 -1 1+sqrt(2) cover matching";
    let bounds = Vec::from_iter(bounds.split(' '));
    let bound = bounds[rng.random_range(0..bounds.len())].parse().unwrap();
    Question::from_options(property, Some(&bound), Some(any_diagonal(rng)))
        .unwrap()
        .with_strict(rng.random_ratio(1, 3))
}

pub fn for_each_function(rng: &mut ChaCha8Rng, matrix: &Matrix, mut check: impl FnMut(Planner)) {
    for property in Property::ALL {
        let query = question(rng, property).pose(matrix).unwrap();
        check(&|engine| Plan::count(matrix, &query, engine));
    }
    for statistic in [Statistic::Determinant, Statistic::Rank] {
        let diagonal = any_diagonal(rng);
        check(&|engine| distribution_plan(matrix, statistic, diagonal, engine));
    }
}

pub fn distribution_plan(
    matrix: &Matrix,
    statistic: Statistic,
    diagonal: Diagonal,
    engine: Engine,
) -> Plan {
    Plan::frequencies(
        matrix,
        &Quantity::new(statistic).with_diagonal(diagonal),
        engine,
    )
    .unwrap()
}

pub fn outcome(plan: Plan) -> Outcome {
    plan.prepare().unwrap().complete().unwrap()
}

/// Asserts that the plan gives what is `expected` from every start of one kernel, on every vector
/// level. Says which routes it took.
pub fn check_kernel(matrix: &Matrix, plan: Planner, kernel: Route, expected: &Outcome) -> Log {
    let barred = [
        routes::TERMS,
        routes::ORBITS,
        routes::AUGMENTATION,
        routes::WALK,
        routes::SURVIVORS,
        routes::EDGE_COUNTS,
        routes::RIVAL,
    ];
    let mut steering = Vec::from_iter(barred.map(|route| (route.name, false)));
    steering.extend([
        (kernel.name, true),
        (routes::SYMMETRY.name, kernel == routes::TWINS),
    ]);
    steering.extend([
        (routes::DETERMINANTS.name, kernel == routes::SCHUR),
        (routes::EACH.name, false),
    ]);
    logged(steering, &|| {
        for level in test_levels() {
            let job = plan(Engine::Auto).prepare_on(level).unwrap();
            assert_eq!(job.complete().unwrap(), *expected, "{matrix:?}");
        }
    })
}

/// Compares the Schur kernel or the determinant kernel with the reference.
pub fn check_kernels(matrix: &Matrix, plan: Planner) {
    check_kernel(
        matrix,
        plan,
        routes::SCHUR,
        &outcome(plan(Engine::Reference)),
    );
}

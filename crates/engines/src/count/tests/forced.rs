//! Random questions, and plans that take a given way whether or not it pays.

use fearless_simd::Level;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::count::{Engine, Outcome, Plan};
use crate::graph::{Diagonal, Matrix};
use crate::plan::factor::{Factor, Way};
use crate::prove::{Property, Quantity, Question, Statistic};
use crate::simd::test_levels;

pub type Planner<'a> = &'a dyn Fn(Engine) -> Plan;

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

/// The outcome once `force` has changed each factor.
pub fn forced(plan: Planner, level: Level, force: impl Fn(&mut Factor)) -> Outcome {
    let mut plan = plan(Engine::NoSymmetry);
    plan.factors
        .iter_mut()
        .for_each(|(factor, _)| force(factor));
    plan.prepare_on(level).unwrap().complete().unwrap()
}

pub fn use_the_kernel(factor: &mut Factor) {
    factor.offer.method = factor.subject.fast_method().unwrap_or(factor.offer.method);
    factor.way = Way::Kernel(None);
}

/// Compares the kernels with the reference, on every vector level.
pub fn check_kernels(matrix: &Matrix, plan: Planner) {
    let expected = outcome(plan(Engine::Reference));
    for level in test_levels() {
        assert_eq!(forced(plan, level, use_the_kernel), expected, "{matrix:?}");
    }
}

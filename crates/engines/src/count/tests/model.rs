//! The work of a count, in counted operations, against what the model said and what the same
//! question costs on a plainer matrix.

use num_bigint::BigInt;
use num_rational::BigRational;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::forced::distribution_plan;
use crate::classes::meter;
use crate::count::{Engine, Plan, Tally};
use crate::graph::{Diagonal, Matrix, Part};
use crate::prove::{Property, Question, Statistic};
use crate::testing::{bipartite, cases, eigenvalues, graph, subdivided};

/// The counted work may exceed the price by this factor, and by so many seconds.
const LEEWAY: (f64, f64) = (8.0, 0.01);

/// Runs a plan, holds its work to its price, and gives that work.
fn work(plan: Plan, what: &dyn std::fmt::Debug) -> f64 {
    let (price, way) = (plan.cost(), plan.describe());
    let ((), work) = meter::measure(|| {
        let job = plan.prepare().unwrap();
        let tally = (0..job.units())
            .map(|unit| job.run(unit))
            .fold(Tally::default(), Tally::merged);
        job.finish(&tally).unwrap();
    });
    assert!(
        work <= LEEWAY.0 * price + LEEWAY.1,
        "{work} s for a price of {price} s ({way}): {what:?}"
    );
    work
}

fn count(matrix: &Matrix, question: &Question) -> f64 {
    work(
        Plan::count(matrix, &question.pose(matrix).unwrap(), Engine::Auto),
        &(question, matrix),
    )
}

/// A connected graph with about 2^16 classes.
fn base(rng: &mut ChaCha8Rng) -> Matrix {
    let n = rng.random_range(10..17);
    let whole = [graph, bipartite][rng.random_range(0..2)](rng, n, n + 16);
    Part::components(&whole).last().unwrap().matrix
}

fn entries(matrix: &Matrix) -> impl Iterator<Item = (usize, usize, BigRational)> + '_ {
    matrix.edges().map(|(u, v)| (u, v, matrix.entry(u, v)))
}

/// Multiplies the matrix, and each row with its column, by powers of 2, 3 or 10.
fn scaled(rng: &mut ChaCha8Rng, matrix: &Matrix) -> Matrix {
    let mut power = || {
        BigRational::from(BigInt::from([2, 3, 10][rng.random_range(0..3)]))
            .pow(rng.random_range(-12..12))
    };
    let (common, rows) = (
        power(),
        Vec::from_iter((0..matrix.order()).map(|_| power())),
    );
    let entries = entries(matrix).map(|(u, v, x)| (u, v, x * &common * &rows[u] * &rows[v]));
    Matrix::from_entries(matrix.order(), entries).unwrap()
}

/// Hangs ten paths of 20 edges on the matrix.
fn padded(rng: &mut ChaCha8Rng, matrix: &Matrix) -> Matrix {
    let (n, one) = (matrix.order(), BigRational::from(BigInt::from(1)));
    let link = |v: usize| {
        (
            if (v - n).is_multiple_of(20) {
                rng.random_range(0..n)
            } else {
                v - 1
            },
            v,
            one.clone(),
        )
    };
    Matrix::from_entries(n + 200, entries(matrix).chain((n..n + 200).map(link))).unwrap()
}

fn radius(bound: &str) -> Question {
    Question::with_bound(Property::Radius, bound.parse().unwrap()).unwrap()
}

fn check_the_model(name: &str, rounds: u64) {
    cases(name, rounds, |rng| {
        let plain = base(rng);
        let (long, padded) = (subdivided(rng, &plain, 150), padded(rng, &plain));
        let invertible = Question::new(Property::Invertible).unwrap();
        let usual = count(&plain, &invertible);
        for matrix in [&scaled(rng, &plain), &padded, &long] {
            assert!(
                count(matrix, &invertible) <= LEEWAY.0 * usual + LEEWAY.1,
                "{matrix:?}"
            );
            work(
                distribution_plan(
                    matrix,
                    Statistic::Determinant,
                    Diagonal::Fixed,
                    Engine::Auto,
                ),
                matrix,
            );
        }
        // One entry of another size leaves many singular classes, with long determinants.
        let odd = entries(&plain).enumerate().map(|(edge, (u, v, x))| {
            (
                u,
                v,
                x * (BigInt::from(1) << if edge == 0 { 90 } else { 0 }),
            )
        });
        count(
            &Matrix::from_entries(plain.order(), odd).unwrap(),
            &invertible,
        );

        // Bounds near the middle of the radii, and surds, which are often ties.
        for matrix in [&plain, &padded, &long] {
            let signs = Vec::from_iter((0..matrix.size()).map(|_| rng.random()));
            let own = eigenvalues(&matrix.signed(&signs))
                .into_iter()
                .fold(0.0, |radius: f64, x| radius.max(x.abs()));
            count(matrix, &radius(&format!("{own:.2}")));
            count(
                matrix,
                &radius(&format!("sqrt({})", (own * own).floor())).with_strict(rng.random()),
            );
        }

        let shift = (0..plain.order()).map(|v| (v, v, BigInt::from(4).into()));
        let shifted = Matrix::from_entries(plain.order(), entries(&plain).chain(shift)).unwrap();
        let psd = Question::new(Property::Psd).unwrap();
        let usual = count(&shifted, &psd);
        assert!(
            count(&scaled(rng, &shifted), &psd) <= LEEWAY.0 * usual + 5.0 * LEEWAY.1,
            "{plain:?}"
        );
    });
}

#[test]
fn scaled_subdivided_padded_and_tied_counts_cost_what_the_model_says() {
    check_the_model("model", 3);
}

#[test]
#[ignore = "second tier"]
fn many_counts_cost_what_the_model_says() {
    check_the_model("more of the model", 20);
}

#[test]
fn a_walk_costs_what_its_probe_says() {
    let edges = (0..32)
        .flat_map(|u| (0..5).map(move |bit| (u, u | 1 << bit)))
        .filter(|(u, v)| u != v);
    let cube = Matrix::from_edges(32, edges).unwrap();
    for bound in ["sqrt(5)", "2.5", "2.9"] {
        let plan = Plan::count(
            &cube,
            &radius(bound).pose(&cube).unwrap(),
            Engine::NoSymmetry,
        );
        assert!(plan.describe().contains("walk"));
        assert!(work(plan, &bound) < 1.0);
    }
}

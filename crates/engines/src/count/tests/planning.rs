//! Counts that only the right method makes easy, and plans that are given up early.

use num_bigint::BigUint;
use num_traits::One;

use super::counts_of;
use super::forced::outcome;
use crate::count::{Engine, Plan, Tally};
use crate::family::Family;
use crate::graph::Matrix;
use crate::prove::{Property, Quantity, Query, Question, Statistic};

fn named(spec: &str) -> Matrix {
    spec.parse::<Family>().unwrap().generate(1, 0).unwrap()
}

fn radius(matrix: &Matrix, bound: &str) -> Query {
    let question = Question::with_bound(Property::Radius, bound.parse().unwrap());
    question.unwrap().pose(matrix).unwrap()
}

fn counts(plan: Plan) -> Vec<BigUint> {
    assert!(plan.cost() < 2.0, "{}", plan.describe());
    counts_of(outcome(plan))
}

#[test]
fn hadamard_matrices_are_counted_through_their_one_class() {
    let matrix = named("complete-bipartite:a=12,b=12");
    // All are equivalent: 2^24 · 12!² signed permutations, of which 190,080 fix one.
    let expected = BigUint::from(20251509535014912000u128);
    for engine in [Engine::Auto, Engine::SecondSplit] {
        let plan = Plan::count(&matrix, &radius(&matrix, "sqrt(12)"), engine);
        assert_eq!(counts(plan), std::slice::from_ref(&expected));
    }
    let bins = Quantity::new(Statistic::Radius).with_bins(vec!["sqrt(12)".parse().unwrap()]);
    let plan = Plan::frequencies(&matrix, &bins.unwrap(), Engine::Auto).unwrap();
    assert_eq!(counts(plan)[0], expected);
}

#[test]
fn two_rows_are_counted_by_the_columns_in_which_they_differ() {
    for n in [26u32, 30, 70, 150] {
        let matrix = named(&format!("complete-bipartite:a=2,b={n}"));
        // Rows that differ in k columns have the singular values √(2k) and √(2n − 2k).
        let with = |k: u32| (0..k).fold(BigUint::one(), |ways, i| ways * (n - i) / (i + 1)) << n;
        let most = 2 * n / 3 + 1;
        let query = radius(&matrix, &format!("sqrt({})", 2 * most));
        let expected: BigUint = (n - most..=most).map(with).sum();
        assert_eq!(
            counts(Plan::count(&matrix, &query, Engine::Auto)),
            [expected]
        );
        let of = |statistic| {
            counts(Plan::frequencies(&matrix, &Quantity::new(statistic), Engine::Auto).unwrap())
        };
        assert_eq!(
            of(Statistic::Rank),
            [with(0) * 2u32, (1..n).map(with).sum()]
        );
        if n <= 70 {
            assert_eq!(of(Statistic::Spectrum).len(), n as usize / 2 + 1);
        }
    }
}

#[test]
fn a_unit_of_a_pruned_tree_is_missed_even_if_it_holds_nothing() {
    let matrix = named("complete:n=14");
    let plan = Plan::count(&matrix, &radius(&matrix, "sqrt(13)"), Engine::Auto);
    assert!(
        plan.describe().contains("isomorphism"),
        "{}",
        plan.describe()
    );
    let job = plan.prepare().unwrap();
    let tallies = Vec::from_iter((0..job.units()).map(|unit| job.run(unit)));
    assert!(tallies.len() > 1);
    for missing in 0..=tallies.len() {
        let others = tallies
            .iter()
            .enumerate()
            .filter(|&(unit, _)| unit != missing);
        let sum = others.fold(Tally::default(), |sum, (_, tally)| {
            sum.merged(tally.clone())
        });
        assert_eq!(job.finish(&sum).is_ok(), missing == tallies.len());
    }
}

#[test]
fn a_ceiling_gives_up_only_what_costs_more() {
    let (mut kept, mut dropped) = (0, 0);
    for (family, bounds) in [
        ("regular-bipartite:n=192,d=3", "2.2 2.4 sqrt(8) 3"),
        ("regular:n=70,d=3", "2.3 2.55 2.7 sqrt(8)"),
        ("hypercube:d=5", "sqrt(5) 2.9 4"),
        ("complete:n=10", "3 4 6"),
        ("complete:n=22", "4 9"),
    ] {
        let matrix = named(family);
        for query in bounds.split(' ').map(|bound| radius(&matrix, bound)) {
            let whole = Plan::count(&matrix, &query, Engine::Auto);
            let within = Plan::count_within(&matrix, &query, Engine::Auto, 1.0);
            let expected = (whole.cost() <= 1.0).then(|| whole.describe());
            assert_eq!(
                within.map(|plan| plan.describe()),
                expected,
                "{family} {query:?}"
            );
            *if expected.is_some() {
                &mut kept
            } else {
                &mut dropped
            } += 1;
        }
    }
    assert!(kept >= 6 && dropped >= 4, "{kept} {dropped}");
}

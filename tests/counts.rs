//! Exact counts through the program, against independently known values.

use std::collections::HashMap;

use assert_cmd::cargo::cargo_bin_cmd;
use signings::{BigInt, BigUint};

type Row = HashMap<String, String>;

fn parse(table: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(table)
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn run(arguments: &str, input: &str) -> Vec<Row> {
    let done = cargo_bin_cmd!()
        .args(arguments.split(' '))
        .write_stdin(input)
        .assert()
        .success();
    parse(&done.get_output().stdout)
}

fn count(family: &str, options: &str) -> BigUint {
    run(&format!("count --family {family} {options}"), "")[0]["count"]
        .parse()
        .unwrap()
}

fn histogram(statistic: &str, family: &str) -> Vec<(BigInt, BigInt)> {
    let rows = run(&format!("distribution {statistic} --family {family}"), "");
    rows.iter()
        .map(|row| (row["value"].parse().unwrap(), row["count"].parse().unwrap()))
        .collect()
}

/// The terms up to a size. tests/published.rs compares the larger ones with the shipped study.
fn published(sequence: &str, largest: u32) -> Vec<Row> {
    let mut rows = parse(include_bytes!("data/published.csv"));
    let size = |row: &Row| {
        row["family"]
            .rsplit('=')
            .next()
            .unwrap()
            .parse::<u32>()
            .unwrap()
    };
    rows.retain(|row| row["sequence"] == sequence && size(row) <= largest);
    assert!(!rows.is_empty());
    rows
}

#[test]
fn every_small_graph_on_every_engine() {
    let known = parse(include_bytes!("data/small-graphs.csv"));
    let graphs: String = known
        .iter()
        .map(|row| format!("{}\n", row["graph"]))
        .collect();
    for engine in ["auto", "reference"] {
        let found = run(
            &format!("count --property invertible,ramanujan,ramanujan-upper --engine {engine}"),
            &graphs,
        );
        assert_eq!(found.len(), 3 * known.len());
        for (known, found) in known.iter().zip(found.chunks(3)) {
            for row in found {
                assert_eq!(
                    row["count"],
                    known[&row["property"].replace('-', "_")],
                    "{row:?}"
                );
                assert_eq!(
                    row["total"],
                    (1u64 << known["m"].parse::<u32>().unwrap()).to_string()
                );
            }
        }
    }
}

#[test]
fn singular_sign_matrices_up_to_eight_by_eight() {
    for row in published("A057982", 8) {
        assert_eq!(
            count(&row["family"], "--property singular").to_string(),
            row["count"]
        );
    }
}

#[test]
fn singular_symmetric_sign_matrices() {
    for row in published("A118990", 7) {
        assert_eq!(
            count(&row["family"], "--property singular --diagonal signed").to_string(),
            row["count"]
        );
    }
}

#[test]
fn positive_determinants_of_symmetric_sign_matrices() {
    for row in published("A118994", 8) {
        let positive = histogram("determinant", &row["family"])
            .into_iter()
            .filter(|(value, _)| *value > 0.into());
        assert_eq!(
            positive.map(|(_, count)| count).sum::<BigInt>().to_string(),
            row["count"]
        );
    }
}

#[test]
fn the_mean_square_of_det_b_counts_perfect_matchings() {
    // 6! for K_{6,6}, the domino tilings of a 6 × 6 board, and the known counts for Q_4 and Heawood.
    for (family, matchings) in [
        ("complete-bipartite:a=6,b=6", 720),
        ("grid:a=6,b=6", 6728),
        ("hypercube:d=4", 272),
        ("heawood", 24),
    ] {
        let histogram = histogram("determinant", family);
        let total: BigInt = histogram.iter().map(|(_, count)| count).sum();
        let squares: BigUint = histogram
            .iter()
            .map(|(value, count)| (value * count).into_parts().1)
            .sum();
        assert_eq!(BigInt::from(squares), total * matchings, "{family}");
    }
}

#[test]
fn full_rank_is_invertible() {
    for family in ["complete-bipartite:a=6,b=6", "all-ones:n=7", "petersen"] {
        let full = histogram("rank", family).pop().unwrap().1;
        assert_eq!(
            full,
            count(family, "--property invertible").into(),
            "{family}"
        );
    }
}

#[test]
fn symmetry_changes_no_count() {
    for (family, property) in [
        ("complete:n=8", "ramanujan"),
        ("complete:n=8", "ramanujan-upper"),
        ("complete-bipartite:a=5,b=7", "ramanujan"),
        ("all-ones:n=8", "invertible"),
        ("circulant:n=24,jumps=[1,5]", "ramanujan"),
        ("circulant:n=14,jumps=[1,2,4]", "invertible"),
    ] {
        let with =
            |engine: &str| count(family, &format!("--property {property} --engine {engine}"));
        assert_eq!(with("auto"), with("no-symmetry"), "{family} {property}");
    }
}

#[test]
fn three_hundred_squares() {
    let row = &run("count --family c4-union:k=300 --property invertible", "")[0];
    let power = |exponent: u32| (BigUint::from(1u32) << exponent).to_string();
    assert_eq!((&row["count"], &row["total"]), (&power(900), &power(1200)));
}

#[test]
fn long_thin_graphs_need_no_dense_matrix() {
    // A cycle of length 4k is singular exactly when an even number of its edges are negative.
    assert_eq!(
        count("cycle:n=20000", "--property invertible"),
        BigUint::from(1u32) << 19999
    );
    assert_eq!(
        count("path:n=20000", "--property radius --bound 1.99"),
        BigUint::ZERO
    );
}

#[test]
fn a_hopeless_count_is_refused_with_its_estimate() {
    let arguments = "count --family regular:n=90,d=4 --property ramanujan".split(' ');
    let done = cargo_bin_cmd!().args(arguments).assert().code(2);
    let message = String::from_utf8_lossy(&done.get_output().stderr);
    for part in ["2^91 classes", "core-years", "`sample`"] {
        assert!(message.contains(part), "{message}");
    }
}

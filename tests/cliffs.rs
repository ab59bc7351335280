//! Counts that are easy in truth, on matrices that are large, badly scaled or tied.
//!
//! No test reads a clock. Without its shortcut, each would be refused or would run for minutes.

use std::collections::HashMap;

use assert_cmd::Command;
use assert_cmd::cargo::cargo_bin_cmd;
use signings::{BigInt, BigUint};

type Row = HashMap<String, String>;

fn command(arguments: &str, input: &str) -> Command {
    let mut command = cargo_bin_cmd!();
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/slow"));
    command.args(arguments.split(' ')).write_stdin(input);
    command
}

fn parse(table: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(table)
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn rows(arguments: &str, input: &str) -> Vec<Row> {
    parse(
        &command(arguments, input)
            .assert()
            .success()
            .get_output()
            .stdout,
    )
}

fn count(arguments: &str, input: &str) -> BigUint {
    rows(&format!("count {arguments}"), input)[0]["count"]
        .parse()
        .unwrap()
}

fn count_edges(arguments: &str, edges: &str) -> BigUint {
    count(&format!("--format edges {arguments}"), edges)
}

fn histogram(arguments: &str, input: &str) -> Vec<(BigInt, BigUint)> {
    let pair = |row: &Row| (row["value"].parse().unwrap(), row["count"].parse().unwrap());
    rows(&format!("distribution {arguments}"), input)
        .iter()
        .map(pair)
        .collect()
}

fn two_to(exponent: usize) -> BigUint {
    BigUint::from(1u32) << exponent
}

fn lines(edges: impl IntoIterator<Item = (usize, usize)>, weight: &str) -> String {
    edges
        .into_iter()
        .map(|(u, v)| format!("{u} {v} {weight}\n"))
        .collect()
}

fn complete(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(|v| (0..v).map(move |u| (u, v)))
}

#[test]
fn ties_on_large_trees() {
    let star = lines((1..1000).map(|v| (0, v)), "1");
    // A path with a fork at each end has the largest eigenvalue 2.
    let forks = lines(
        (1..3000)
            .map(|v| (v - 1, v))
            .chain([(1, 3000), (2998, 3001)]),
        "1",
    );
    for (tree, bound, edges) in [(star, "sqrt(999)", 999), (forks, "2", 3001)] {
        for property in ["radius", "bounded"] {
            let question = format!("--property {property} --bound {bound}");
            assert_eq!(count_edges(&question, &tree), two_to(edges));
            assert_eq!(
                count_edges(&format!("{question} --strict"), &tree),
                BigUint::ZERO
            );
        }
    }
}

#[test]
fn a_long_odd_cycle_of_even_weights() {
    let cycle = lines((0..30_001).map(|v| (v, (v + 1) % 30_001)), "2");
    assert_eq!(count_edges("--property invertible", &cycle), two_to(30_001));
    let determinant = BigInt::from(two_to(30_002));
    assert_eq!(
        histogram("determinant --format edges", &cycle),
        [
            (-&determinant, two_to(30_000)),
            (determinant, two_to(30_000))
        ]
    );
}

#[test]
fn scale_changes_no_count() {
    for (file, property, expected) in [
        ("cubic40-w1", "invertible", 1138889537213169664u64),
        ("cubic40-w3", "invertible", 1138889537213169664),
        ("cubic40-w4", "invertible", 1138889537213169664),
        ("k8-digits-one-1e-10", "invertible", 268435456),
        ("k8-psd-unscaled", "psd", 193992320),
        ("k8-psd-row-1e-7", "psd", 193992320),
    ] {
        assert_eq!(
            count_edges(&format!("--property {property} {file}.edges"), ""),
            expected.into(),
            "{file}"
        );
    }
}

#[test]
fn entries_that_share_many_twos() {
    // The determinant is a polynomial in the heavy weight. Its coefficients are below 2^18, so it
    // vanishes at any larger weight exactly when it vanishes altogether.
    let with = |heavy: &str| {
        let (light, others): (Vec<_>, Vec<_>) =
            complete(8).partition(|(u, v)| (u + 2 * v) % 3 == 0);
        count_edges(
            "--property singular",
            &(lines(light, "1") + &lines(others, heavy)),
        )
    };
    assert_eq!(with(&two_to(70).to_string()), with("1000003"));
}

#[test]
fn ranks_of_long_paths_and_cycles() {
    assert_eq!(
        histogram("rank --family path:n=10000", ""),
        [(10_000.into(), two_to(9999))]
    );
    assert_eq!(
        histogram("rank --family cycle:n=10000", ""),
        [(9998.into(), two_to(9999)), (10_000.into(), two_to(9999))]
    );
}

#[test]
fn four_more_vertices_on_a_path_add_four_to_the_rank() {
    let paths = complete(6)
        .zip((6..).step_by(400))
        .flat_map(|((u, v), first)| {
            (first..first + 399)
                .map(|w| (w, w + 1))
                .chain([(u, first), (first + 399, v)])
        });
    let long = lines(paths, "1");
    for (statistic, added) in [("rank", 6000), ("determinant", 0)] {
        let short = histogram(&format!("{statistic} --family complete:n=6"), "");
        let expected = short
            .into_iter()
            .map(|(value, count)| (value + added, count << 6000));
        assert_eq!(
            histogram(&format!("{statistic} --format edges"), &long),
            Vec::from_iter(expected)
        );
    }
}

/// The signings whose radius is at most the square root of `square`.
fn least(family: &str, square: u32) -> BigUint {
    count(
        &format!("--family {family} --property radius --bound sqrt({square})"),
        "",
    )
}

#[test]
fn bounds_that_few_signings_meet() {
    // A signing of a d-regular graph has the radius √d exactly when A² = dI. For the cube that is
    // one class, and for K_n it is a symmetric conference matrix.
    assert_eq!(least("hypercube:d=5", 5), two_to(31));
    assert_eq!(least("hypercube:d=6", 6), two_to(63));
    assert_eq!(least("complete:n=12", 11), BigUint::ZERO);
}

#[test]
#[ignore = "second tier"]
fn conference_matrices_of_order_fourteen() {
    // Paley's two-graph on 14 points has 1092 automorphisms, and is the only one.
    let labellings = (1..=14u32).map(BigUint::from).product::<BigUint>() / 1092u32;
    assert_eq!(least("complete:n=14", 13), labellings << 13);
}

#[test]
fn bounds_that_settle_every_signing() {
    // The grid has the largest eigenvalue 4·cos(π/31) < 3.98.
    assert_eq!(
        count("--family grid:a=30,b=30 --property radius --bound 3.98", ""),
        two_to(1740)
    );
    assert_eq!(
        count("--family grid:a=30,b=30 --property bounded --bound 2.6", ""),
        BigUint::ZERO
    );
    assert_eq!(
        count(
            "--family regular:n=1000,d=3 --property radius --bound 2.5",
            ""
        ),
        BigUint::ZERO
    );
}

fn automatic(file: &str, budget: f64) -> Row {
    let folder = tempfile::tempdir().unwrap();
    let (config, out) = (folder.path().join("auto.toml"), folder.path().join("out"));
    let path = format!(
        "{}/tests/data/slow/{file}.edges",
        env!("CARGO_MANIFEST_DIR")
    );
    let text = format!(
        "[[graphs]]\nfile = '{path}'\nformat = 'edges'\nproperties = 'invertible'\n\
         method = 'auto'\nsamples = 200\nexact_budget = {budget:?}\n"
    );
    std::fs::write(&config, text).unwrap();
    cargo_bin_cmd!()
        .arg("run")
        .arg(config)
        .arg("--out")
        .arg(&out)
        .assert()
        .success();
    parse(&std::fs::read(out.join("results.csv")).unwrap()).remove(0)
}

#[test]
fn auto_counts_cycles_with_chords_within_its_budget_and_samples_beyond_it() {
    for (file, about) in [("cycle200-chords20", 0.667), ("cycle1000-chords20", 0.982)] {
        let row = automatic(file, 1.0);
        assert_eq!(row["method"], "exact");
        assert!(
            (row["fraction"].parse::<f64>().unwrap() - about).abs() < 0.005,
            "{row:?}"
        );
    }
    assert_eq!(automatic("cycle200-chords20", 1e-6)["method"], "sample");
}

#[test]
fn a_distribution_that_cannot_fit_in_memory_is_refused() {
    let weighted = complete(9)
        .zip(1u64..)
        .map(|((u, v), k)| format!("{u} {v} {}\n", k.pow(7) % 97 + 1));
    let done = command(
        "distribution determinant --format edges",
        &weighted.collect::<String>(),
    )
    .assert()
    .code(2);
    assert!(String::from_utf8_lossy(&done.get_output().stderr).contains("memory"));
}

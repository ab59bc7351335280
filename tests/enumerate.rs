//! Listings through the program and the library, against published and independently found values.

use std::collections::{HashMap, HashSet};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use assert_cmd::cargo::{cargo_bin, cargo_bin_cmd};
use signings::{BigUint, Diagonal, Matrix, Property, Question, UpTo, Wanted};

type Row = HashMap<String, String>;

fn parse(table: &[u8]) -> Vec<Row> {
    let mut reader = csv::Reader::from_reader(table);
    reader.deserialize().map(Result::unwrap).collect()
}

fn run(arguments: &str, input: &str) -> Vec<Row> {
    let mut command = cargo_bin_cmd!();
    let done = command
        .args(arguments.split(' '))
        .write_stdin(input)
        .assert()
        .success();
    parse(&done.get_output().stdout)
}

fn total(rows: &[Row]) -> BigUint {
    rows.iter()
        .map(|row| row["signings"].parse::<BigUint>().unwrap())
        .sum()
}

fn known() -> (Vec<Row>, String) {
    let known = parse(include_bytes!("data/spectra.csv"));
    let graphs = known
        .iter()
        .map(|row| row["graph"].clone() + "\n")
        .collect();
    (known, graphs)
}

/// The rows of `enumerate` for each known graph.
fn by_graph(options: &str) -> Vec<(Row, Vec<Row>)> {
    let (known, graphs) = known();
    let mut pairs: Vec<_> = known.into_iter().map(|row| (row, Vec::new())).collect();
    for row in run(&format!("enumerate --up-to isomorphism {options}"), &graphs) {
        pairs[row["line"].parse::<usize>().unwrap() - 1].1.push(row);
    }
    pairs
}

#[test]
fn small_graphs_have_their_known_classes_and_spectra() {
    for (known, rows) in by_graph("--spectrum") {
        let spectra: HashSet<_> = rows.iter().map(|row| &row["charpoly"]).collect();
        let found = [rows.len(), spectra.len()].map(|count| count.to_string());
        assert_eq!(
            found,
            ["isomorphism_classes", "spectra"].map(|column| &*known[column]),
            "{known:?}"
        );
        assert_eq!(
            total(&rows),
            BigUint::from(1u32) << rows[0]["m"].parse::<u32>().unwrap()
        );
    }
    for (known, rows) in by_graph("--property ramanujan") {
        assert_eq!(
            rows.len().to_string(),
            known["ramanujan_isomorphism_classes"],
            "{known:?}"
        );
    }
}

#[test]
fn small_graphs_have_their_known_counts_at_both_bounds() {
    for property in ["bounded", "radius"] {
        for bound in ["matching", "cover"] {
            let (column, options) = (
                format!("{property}_{bound}"),
                format!("--property {property} --bound {bound}"),
            );
            let counts = run(&format!("count {options}"), &known().1);
            for ((known, rows), counted) in by_graph(&options).into_iter().zip(counts) {
                let listed = &known[if bound == "cover" {
                    "cover_radius"
                } else {
                    "matching_root"
                }];
                let [own, listed] =
                    [&counted["bound_value"], listed].map(|text| text.parse::<f64>().unwrap());
                assert!((own - listed).abs() < 1e-9, "{bound} {known:?}");
                assert!(
                    rows.iter().all(|row| row["undecided"].is_empty()),
                    "{known:?}"
                );
                assert_eq!(
                    [&total(&rows).to_string(), &counted["count"]],
                    [&known[&column]; 2],
                    "{column} {known:?}"
                );
            }
        }
    }
}

#[test]
fn the_petersen_graph_shows_its_spectrum() {
    let rows = run(
        "enumerate --family petersen --up-to isomorphism --spectrum --limit 1",
        "",
    );
    let columns = [
        "negative_edges",
        "signings",
        "charpoly",
        "eigenvalues",
        "positive",
        "zero",
        "negative",
    ];
    let expected = [
        "",
        "512",
        "1 0 -15 0 75 -24 -165 120 120 -160 48",
        "3 1 1 1 1 1 -2 -2 -2 -2",
        "6",
        "0",
        "4",
    ];
    assert_eq!(
        (rows.len(), columns.map(|column| &*rows[0][column])),
        (1, expected)
    );
}

#[test]
fn weights_loops_and_names_are_kept() {
    let input = "a b -1/3\nb c 1/3\na c 1/3\nc c -2\n";
    let rows = |options| {
        run(
            &format!("enumerate --format edges --spectrum {options}"),
            input,
        )
    };
    let fixed = rows("--up-to isomorphism --diagonal fixed");
    let shown = Vec::from_iter(
        fixed
            .iter()
            .map(|row| (&*row["negative_edges"], &*row["charpoly"])),
    );
    assert_eq!(
        shown,
        [
            ("(a,b)", "1 2 -1/3 -8/27"),
            ("(a,b) (b,c)", "1 2 -1/3 -4/27")
        ]
    );
    assert_eq!(
        [
            rows("--up-to isomorphism").len(),
            rows("--up-to nothing").len()
        ],
        [4, 16]
    );
}

#[test]
fn the_signings_written_read_back_row_by_row() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("classes.mtx");
    let rows = run(
        &format!(
            "enumerate --family petersen --up-to isomorphism --spectrum --output {}",
            path.display()
        ),
        "",
    );
    let read = signings::open(&path, &Default::default())
        .unwrap()
        .map(|record| {
            let charpoly = signings::spectrum(&record.unwrap().matrix).charpoly;
            Vec::from_iter(charpoly.iter().map(ToString::to_string)).join(" ")
        });
    assert_eq!(rows.len(), 6);
    assert_eq!(
        Vec::from_iter(read),
        Vec::from_iter(rows.iter().map(|row| row["charpoly"].clone()))
    );
}

#[test]
fn a_closed_pipe_stops_an_endless_list() {
    let mut command = Command::new(cargo_bin!());
    command.args(["enumerate", "--family", "regular:n=400,d=3"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.take(100).count(), 100);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_property_prunes_lists_that_could_never_be_gone_through() {
    // Only the class with every square negative attains the least radius that a cube can have.
    for (d, up_to) in [(5, "switching"), (5, "isomorphism"), (6, "isomorphism")] {
        let rows = run(
            &format!(
                "enumerate --family hypercube:d={d} -p radius --bound sqrt({d}) --up-to {up_to}"
            ),
            "",
        );
        assert_eq!(
            (rows.len(), total(&rows)),
            (1, BigUint::from(1u32) << ((1 << d) - 1))
        );
    }
    // There is one symmetric conference matrix of order 10.
    let rows = run(
        "enumerate --family complete:n=10 -p radius --bound 3 --up-to isomorphism --spectrum",
        "",
    );
    assert_eq!(
        (rows.len(), &*rows[0]["eigenvalues"]),
        (1, "3 3 3 3 3 -3 -3 -3 -3 -3")
    );
}

fn member(spec: &str) -> Matrix {
    spec.parse::<signings::Family>()
        .unwrap()
        .generate(1, 0)
        .unwrap()
}

#[test]
fn the_four_cube_has_72_classes_on_its_ramanujan_bound() {
    let classes = [true, false].map(|strict| {
        let wanted = Wanted::With(
            Question::new(Property::Ramanujan)
                .unwrap()
                .with_strict(strict),
        );
        signings::enumerate(&member("hypercube:d=4"), UpTo::Switching, &wanted)
            .unwrap()
            .count()
    });
    assert_eq!(classes, [124_191, 124_191 + 72]);
}

fn classes(matrix: &Matrix) -> usize {
    let listing = signings::enumerate(matrix, UpTo::Isomorphism, &Wanted::All(Diagonal::Signed));
    listing.unwrap().count()
}

/// The two-graphs, OEIS A002854.
#[test]
fn complete_graphs_have_as_many_classes_as_there_are_two_graphs() {
    let found = Vec::from_iter((1..=9).map(|n| classes(&member(&format!("complete:n={n}")))));
    assert_eq!(found, [1, 1, 2, 3, 7, 16, 54, 243, 2038]);
}

/// The connected signed graphs of order 7 were counted by Stanić.
#[test]
#[ignore = "second tier"]
fn larger_published_counts() {
    assert_eq!(classes(&member("complete:n=10")), 33_120);
    let geng = |name| Command::new(name).args(["-cq", "7"]).output();
    let graphs = geng("geng")
        .or_else(|_| geng("nauty-geng"))
        .expect("nauty is installed")
        .stdout;
    assert_eq!(
        run(
            "enumerate --up-to isomorphism",
            str::from_utf8(&graphs).unwrap()
        )
        .len(),
        42_065
    );
}

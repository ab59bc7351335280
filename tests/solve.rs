//! `find`, `minimize`, `solvability` and `inspect`, as a user runs them.

use std::collections::{BTreeSet, HashMap};
use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Row = HashMap<String, String>;

/// Runs the program; no argument of `line` holds a space.
fn run(line: &str, stdin: &str) -> Output {
    let mut command = cargo_bin_cmd!("signings");
    command
        .args(line.split(' '))
        .write_stdin(stdin)
        .output()
        .unwrap()
}

fn parse(table: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(table)
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn rows(line: &str, stdin: &str) -> Vec<Row> {
    let output = run(line, stdin);
    assert!(output.status.success(), "{line}: {output:?}");
    parse(&output.stdout)
}

fn row(line: &str, stdin: &str) -> Row {
    let [row] = rows(line, stdin).try_into().expect("one row");
    row
}

fn cells<const N: usize>(row: &Row, columns: [&str; N]) -> [String; N] {
    columns.map(|column| row[column].clone())
}

fn refusal(line: &str, stdin: &str) -> String {
    let output = run(line, stdin);
    assert_eq!(output.status.code(), Some(2), "{line}: {output:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// A table of `tests/data`, and its graphs, one to a line.
fn reference(name: &str) -> (Vec<Row>, String) {
    let table =
        parse(&std::fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap());
    let graphs = table
        .iter()
        .map(|row| row["graph"].clone() + "\n")
        .collect();
    (table, graphs)
}

fn market(order: usize, entries: &[&str]) -> String {
    let header = "%%MatrixMarket matrix coordinate real symmetric";
    format!(
        "{header}\n{order} {order} {}\n{}\n",
        entries.len(),
        entries.join("\n")
    )
}

#[test]
fn solvability_matches_the_reference_table() {
    let (expected, graphs) = reference("solvability.csv");
    let found = rows("solvability", &graphs);
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(&expected) {
        let columns = ["n", "deficiency", "index"];
        assert_eq!(
            cells(found, columns),
            cells(expected, columns),
            "{expected:?}"
        );
        assert_eq!(
            found["added_edges"].matches('(').count(),
            found["index"].parse().unwrap_or(0)
        );
    }
}

#[test]
fn find_says_yes_exactly_where_the_reference_counts_a_signing() {
    let (expected, graphs) = reference("small-graphs.csv");
    for property in ["invertible", "singular", "ramanujan", "ramanujan-upper"] {
        let found = rows(&format!("find {property}"), &graphs);
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(&expected) {
            let number = |column: &str| expected[column].parse::<u128>().unwrap();
            let count = match property {
                "singular" => (1 << number("m")) - number("invertible"),
                _ => number(&property.replace('-', "_")),
            };
            assert_eq!(
                found["answer"],
                if count > 0 { "yes" } else { "no" },
                "{property} {expected:?}"
            );
        }
    }
}

#[test]
fn invertible_signings_are_as_many_as_the_paper_promises() {
    let (table, graphs) = reference("small-graphs.csv");
    for (found, known) in rows("find invertible --decide", &graphs).iter().zip(&table) {
        let [n, m, count] =
            cells(known, ["n", "m", "invertible"]).map(|x| x.parse::<f64>().unwrap());
        let factorial: f64 = (1..=n as u32).map(f64::from).product();
        assert_eq!(
            found["answer"] == "yes",
            count * factorial >= (m - n).exp2()
        );
    }
}

#[test]
fn the_reductions_agree_with_subset_sum() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let instances: Vec<Vec<u64>> = (0..60)
        .map(|case| {
            let (items, largest) = (1 + case % 13, [4, 60, 3000][case % 3]);
            let mut b: Vec<u64> = (0..items).map(|_| rng.random_range(0..largest)).collect();
            // Large items make the yes a tie, and the no a near miss, that doubles cannot see.
            if case % 4 == 0 {
                b.extend([1 << 55, 1 << 55]);
            }
            b
        })
        .collect();
    for (family, question) in [
        ("partition", "psd"),
        ("partition", "singular"),
        ("partition-nsd", "bounded --bound 0 --diagonal signed"),
        ("partition-bounded", "bounded --bound 0"),
    ] {
        let spec =
            |b: &Vec<u64>| format!(" --family {family}:b={}", format!("{b:?}").replace(' ', ""));
        let found = rows(
            &format!(
                "find {question}{}",
                String::from_iter(instances.iter().map(spec))
            ),
            "",
        );
        assert_eq!(found.len(), instances.len());
        for (found, b) in found.iter().zip(&instances) {
            let sums = b.iter().fold(BTreeSet::from([0]), |sums, x| {
                sums.iter().flat_map(|s| [*s, s + x]).collect()
            });
            let splits = sums.iter().any(|sum| 2 * sum == b.iter().sum::<u64>());
            assert_eq!(
                found["answer"],
                if splits { "yes" } else { "no" },
                "{question} {b:?}"
            );
            if splits {
                let items = |sum: &str| {
                    Vec::from_iter(
                        sum.split('+')
                            .map(|x| x.parse::<u64>().unwrap())
                            .filter(|&x| x > 0),
                    )
                };
                let (left, right) = found["partition"].split_once(" = ").unwrap();
                assert_eq!(items(left).iter().sum::<u64>(), items(right).iter().sum());
                let (mut used, mut given) = ([items(left), items(right)].concat(), b.clone());
                given.retain(|&x| x > 0);
                [&mut used, &mut given]
                    .into_iter()
                    .for_each(|list| list.sort_unstable());
                assert_eq!(used, given);
            }
        }
    }
}

#[test]
fn minimize_gives_the_known_optima() {
    for (family, low, high) in [
        ("hypercube:d=3", "1.732050807", "1.732050808"),
        ("complete-bipartite:a=3,b=3", "2", "2"),
        ("complete:n=4", "2.236067977", "2.236067978"),
        ("complete:n=4 --objective largest", "1", "1"),
        ("c4-union:k=500", "1.414213562", "1.414213563"),
    ] {
        let best = row(&format!("minimize --family {family}"), "");
        assert_eq!(
            cells(&best, ["value_low", "value_high", "optimal"]),
            [low, high, "true"]
        );
    }
}

#[test]
fn count_and_find_confirm_the_optimum() {
    for family in [
        "regular:n=28,d=3",
        "regular:n=15,d=4",
        "generalized-petersen:n=13,k=5",
    ] {
        for (objective, property) in [("radius", "radius"), ("largest", "bounded")] {
            let best = row(
                &format!("minimize --objective {objective} --family {family}"),
                "",
            );
            assert_eq!(best["optimal"], "true");
            for (end, exists) in [
                ("value_low", best["value_low"] == best["value_high"]),
                ("value_high", true),
            ] {
                let question = format!("{property} --bound {} --family {family}", best[end]);
                assert_eq!(
                    row(&format!("count --property {question}"), "")["count"] != "0",
                    exists
                );
                assert_eq!(
                    row(&format!("find {question}"), "")["answer"],
                    if exists { "yes" } else { "no" }
                );
            }
        }
    }
}

#[test]
#[ignore = "second tier"]
fn threads_and_vector_units_change_no_byte() {
    for line in [
        "minimize --family regular:n=60,d=3",
        "minimize --family regular:n=72,d=3 --budget 2e7",
        "find radius --bound 2.78 --family regular:n=400,d=3 --budget 2e8",
        "find invertible --family regular:n=400,d=3",
    ] {
        let mut portable = cargo_bin_cmd!("signings");
        portable
            .args(line.split(' '))
            .args(["--threads", "1"])
            .env("SIGNINGS_SIMD", "portable");
        portable
            .assert()
            .success()
            .stdout(run(&format!("{line} --threads 3"), "").stdout);
    }
}

#[test]
fn large_graphs_get_proved_answers_or_say_what_is_missing() {
    let large = "--family regular:n=600,d=3";
    assert_eq!(row(&format!("find ramanujan {large}"), "")["answer"], "yes");
    assert_eq!(
        cells(
            &row(&format!("find radius --bound 2 {large}"), ""),
            ["answer", "proof"]
        ),
        ["no", "search"]
    );
    assert_eq!(
        cells(&row(&format!("find psd {large}"), ""), ["answer", "proof"]),
        ["no", "magnitudes"]
    );
    assert_eq!(
        row(&format!("find radius --bound 2.6 --budget 1e7 {large}"), "")["answer"],
        "unknown"
    );

    let best = row(&format!("minimize --budget 1e8 {large}"), "");
    let [low, high] = cells(&best, ["value_low", "value_high"]).map(|x| x.parse::<f64>().unwrap());
    assert!(best["optimal"] == "false" && low < high && high < (low + 1e-5).min(8f64.sqrt()));

    let unsigned = row(&format!("find invertible --budget 0 {large}"), "");
    assert_eq!(
        cells(&unsigned, ["answer", "proof", "negative_edges"]),
        ["yes", "2-matching", "unknown"]
    );
    let facts = row(&format!("inspect --budget 0 {large}"), "");
    assert_eq!(
        cells(&facts, ["determinant", "largest_high", "balanced"]),
        ["unknown", "3", "true"]
    );
}

#[test]
fn signs_multiply_the_input_and_vertices_keep_its_names() {
    // As given, this matrix is singular in exact tenths; a signing must negate an odd number of entries.
    let matrix = market(4, &["2 1 0.1", "3 2 -0.3", "4 3 0.9", "4 1 -0.3"]);
    assert_eq!(
        cells(
            &row("inspect", &matrix),
            ["determinant", "rank", "balanced"]
        ),
        ["0", "2", "true"]
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("signed.mtx");
    let mut find = cargo_bin_cmd!("signings");
    let found = find
        .args(["find", "invertible", "--output"])
        .arg(&path)
        .write_stdin(matrix)
        .unwrap();
    let negated = &parse(&found.stdout)[0]["negative_edges"];
    assert!(
        ["(1,2)", "(2,3)", "(3,4)", "(1,4)"].contains(&negated.as_str()),
        "{negated}"
    );
    let signed = row("inspect", &std::fs::read_to_string(path).unwrap());
    assert_eq!(
        cells(&signed, ["determinant", "balanced"]),
        ["0.0324", "false"]
    );

    let tied = row(
        "inspect --bound 1",
        &market(3, &["2 1 -1", "3 1 -1", "3 2 -1"]),
    );
    assert_eq!(
        cells(&tied, ["bounded", "radius", "smallest_high"]),
        ["true", "false", "-2"]
    );

    let star = market(3, &["2 1 1", "3 1 -2"]);
    let no = row("find invertible", &star);
    assert_eq!(
        cells(&no, ["answer", "independent_set", "neighbours"]),
        ["no", "2 3", "1"]
    );
    assert_eq!(row("find singular", &star)["kernel"], "2:2 3:1");
    assert_eq!(row("solvability", &star)["added_edges"], "(2,3)");
}

#[test]
fn bad_requests_are_refused_with_the_reason() {
    let general = "%%MatrixMarket matrix coordinate real general\n";
    for command in ["find psd", "minimize", "solvability", "inspect"] {
        assert!(refusal(command, &format!("{general}2 2 2\n1 2 1\n2 1 3\n")).contains("symmetric"));
        assert!(refusal(command, &format!("{general}2 3 1\n1 2 1\n")).contains("square"));
    }
    assert!(run("find psd", "").stdout.is_empty());
    assert!(refusal("find radius", "A_\n").contains("needs a bound"));
    assert!(refusal("find invertable", "A_\n").contains("did you mean `invertible`"));
    assert!(refusal("minimize --budget 1.5", "A_\n").contains("whole number"));
    assert!(refusal("minimize --output signed.mtx", "A_\nBw\n").contains("one matrix"));
    assert!(refusal("minimize --output no-such-folder/signed.mtx", "A_\n").contains("folder"));
}

#[test]
fn flags_are_taken_wherever_they_are_expected() {
    let dir = tempfile::TempDir::new().unwrap();
    let path = |name: &str| dir.path().join(name).display().to_string();
    let (graphs, out) = (path("graphs.g6"), path("out"));
    assert!(
        run(&format!("generate --family cycle:n=4 -o {graphs}"), "")
            .status
            .success()
    );
    let usual = rows("find psd,singular", "Cl\n");
    assert_eq!(
        cells(&usual[1], ["property", "answer"]),
        ["singular", "yes"]
    );
    assert_eq!(rows("find -p psd,singular", "Cl\n"), usual);
    assert_eq!(row(&format!("find -p psd {graphs}"), "")["file"], graphs);
    for flag in ["-o", "--out", "--output"] {
        for (command, start) in [
            ("minimize", "%%MatrixMarket"),
            ("lift --steps 1", "G"),
            (
                "count -p invertible --columns total,count",
                "total,count\n16,8\n",
            ),
            ("distribution rank --columns n,value", "n,value\n4,2\n4,4\n"),
        ] {
            assert!(
                run(&format!("{command} {graphs} {flag} {out}"), "")
                    .status
                    .success()
            );
            let written = std::fs::read_to_string(&out).unwrap();
            assert!(written.starts_with(start), "{command}: {written}");
            let onto_input = format!("{command} {graphs} {flag} {graphs}");
            assert!(refusal(&onto_input, "").contains("it is the input"));
        }
    }
    let before = std::fs::read(&out).unwrap();
    let misspelt = format!("inspect {graphs} --columns n,rnak -o {out}");
    assert!(refusal(&misspelt, "").contains("did you mean `rank`?"));
    assert_eq!(std::fs::read(&out).unwrap(), before);
}

#[test]
fn a_question_that_is_not_meant_is_answered_after_one_warning() {
    let weighted = market(2, &["2 1 3"]).repeat(3);
    for (line, input, advice) in [
        ("find ramanujan", &weighted[..], "--weight none"),
        ("enumerate -p ramanujan-upper", &weighted, "`bounded`"),
        (
            "count -p radius,bounded --bound 1.41421",
            "Cl\nCl\n",
            "'sqrt(2)'",
        ),
    ] {
        let output = run(line, input);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success() && !output.stdout.is_empty());
        assert!(
            said.starts_with("warning: ") && said.contains(advice),
            "{said}"
        );
        assert_eq!(said.lines().count(), 1, "{said}");
    }
}

//! Strict bounds, lists of bounds, `cover` and `matching`, and signs that are not equally likely.

use crate::{Desk, Row, cells, rows};

/// K_{4,4} with a pendant vertex at each vertex. Its cover has the radius 2 + √3, which is known only by
/// intervals, and a signing attains it if that of K_{4,4} has the eigenvalue 2√3.
fn corona() -> String {
    let inner = (0..16).map(|pair| (pair / 4, 4 + pair % 4));
    let edges = inner.chain((0..8).map(|v| (v, v + 8)));
    edges.map(|(u, v)| format!("{u} {v}\n")).collect()
}

#[test]
fn a_tie_holds_unless_the_bound_is_strict_in_every_command() {
    let desk = Desk::new();
    let ask = "--family path:n=7 --bound sqrt(2+sqrt(2))";
    for (flag, strict) in [("", false), (" --strict", true)] {
        let told = |command: &str, column| {
            let table = desk.ok(&format!("{command} {ask}{flag}"));
            let expected = format!("sqrt(2+sqrt(2)) 1.84775906502257 {strict}");
            let thresholds = cells(&table, &["bound", "bound_value", "strict"]);
            assert!(thresholds.iter().all(|cells| *cells == expected), "{table}");
            cells(&table, &[column]).concat()
        };
        let found = [
            told("count -p radius", "count"),
            told("sample -p radius --samples 50", "count"),
            told("find radius", "answer"),
            told("inspect", "radius"),
            told("enumerate -p radius", "signings"),
        ];
        let expected = match strict {
            false => ["64", "50", "yes", "true", "64"],
            true => ["0", "0", "no", "false", ""],
        };
        assert_eq!(found, expected);
    }
}

#[test]
fn strict_makes_every_eigenvalue_bound_strict_and_needs_one() {
    let desk = Desk::new();
    // The 4-cycle has the eigenvalue 2 when balanced, and the matrix of ones is singular.
    let table = desk.ok("count --family cycle:n=4 -p ramanujan,invertible --strict");
    let found = cells(&table, &["count", "bound_value", "strict"]);
    assert_eq!(found, ["8 2 true", "8  false"]);
    for (flag, expected) in [("", "true true"), (" --strict", "false false")] {
        let table = desk.ok(&format!("inspect --family all-ones:n=2{flag}"));
        assert_eq!(cells(&table, &["psd", "ramanujan"]), [expected]);
    }
    for command in ["count -p invertible", "find singular", "enumerate"] {
        let command = format!("{command} --family petersen --strict");
        desk.fails(&command, 2, &["--strict goes with"]);
    }
    let config = "properties = 'invertible'\nstrict = true\ngraphs = [{ family = 'petersen' }]";
    desk.write("t.toml", config);
    desk.fails(
        "run t.toml",
        2,
        &["t.toml:2: `strict`", "bound eigenvalues"],
    );
}

#[test]
fn a_list_or_a_range_gives_a_row_for_each_bound() {
    let desk = Desk::new();
    let ask = "--family complete:n=4 --bound [{from=2.2,to=2.4,step=0.2},cover,matching,3]";
    // The radius of a signed K_4 is √5 for 48 signings, and 3 for the other 16.
    let table = desk.ok(&format!("count -p radius {ask}"));
    let expected = [
        "11/5 2.2 0",
        "12/5 2.4 48",
        "cover 2.82842712474619 48",
        "matching 2.33441421833898 48",
        "3 3 64",
    ];
    assert_eq!(cells(&table, &["bound", "bound_value", "count"]), expected);
    let answers = cells(
        &desk.ok(&format!("find radius {ask}")),
        &["bound", "answer"],
    );
    assert_eq!(answers[..2], ["11/5 no", "12/5 yes"]);
    let verdicts = cells(&desk.ok(&format!("inspect {ask}")), &["bounded", "radius"]);
    assert_eq!(verdicts[3..], ["false false", "true true"]);
    let listed = desk.ok(&format!("enumerate -p radius --limit 1 {ask}"));
    assert_eq!(
        cells(&listed, &["bound"]),
        ["12/5", "cover", "matching", "3"]
    );
    desk.fails(
        &format!("find radius {ask} --output x.mtx"),
        2,
        &["several bounds"],
    );
    for (bounds, message) in [
        ("[2,4/2]", "listed twice"),
        ("[]", "empty"),
        ("2,3", "write a list as"),
        ("{from=3,to=2}", "empty"),
        ("[2,3]4", "nothing more"),
    ] {
        let command = format!("count --family petersen -p radius --bound {bounds}");
        desk.fails(&command, 2, &[message]);
    }
}

#[test]
fn a_threshold_shared_by_two_properties_keeps_their_sides_apart() {
    let desk = Desk::new();
    let count = |properties: &str| {
        let ask = "--family gnm:n=6,m=10 --bound [matching,cover]";
        cells(
            &desk.ok(&format!("count {ask} -p {properties}")),
            &["bound_value", "count"],
        )
    };
    let (bounded, radius) = (count("bounded"), count("radius"));
    assert_ne!(bounded, radius);
    assert_eq!(count("bounded,radius"), [bounded, radius].concat());
}

#[test]
fn the_matching_root_of_a_large_graph_is_refused() {
    let command = "sample --family regular:n=4000,d=3 -p radius --bound matching --samples 1";
    Desk::new().fails(command, 2, &["matching polynomial", "`cover`"]);
}

#[test]
fn signings_that_tie_with_the_cover_are_owned_up_to() {
    let desk = Desk::new();
    desk.write("corona.txt", corona());
    let counts = |ask: &str| rows(&desk.ok(&format!("count corona.txt -p radius {ask}"))).remove(0);
    let [at_most, below] =
        ["", " --strict"].map(|flag| counts(&format!("--bound 2+sqrt(3){flag}")));
    let config = "properties = 'radius'\nbound = 'cover'\nsamples = 40\ngraphs = [
        { file = 'corona.txt', method = 'exact' }, { file = 'corona.txt', method = 'sample' },
        { file = ['corona.txt', 'corona.txt'], method = 'exact' }]";
    desk.write("t.toml", config);
    let summary = rows(&desk.ok("run t.toml --out a"));
    let results = rows(&desk.read("a/results.csv"));
    let number = |row: &Row, column: &str| row[column].parse::<f64>().unwrap();
    let (exact, sampled) = (&results[0], &results[1]);
    assert_eq!(exact["count"], below["count"]);
    assert_eq!(
        number(exact, "count") + number(exact, "undecided"),
        number(&at_most, "count")
    );
    assert_eq!(exact["ci_high"], at_most["fraction"]);
    assert!(exact["bound_value"].starts_with("3.73205080"));
    assert!(number(sampled, "undecided") > 0.0);
    for row in results.iter().chain(&summary) {
        assert_eq!(row["certified"], "false");
        assert!(number(row, "ci_high") >= number(&at_most, "fraction"));
    }
    assert_eq!(summary[2]["undecided_instances"], "2");
    desk.ok("verify a --rows 2");
    desk.edit("t.toml", "samples", "description = 'x'\nsamples");
    let tables = desk.tables("a");
    assert!(
        desk.told("run t.toml --out a --extend")
            .contains("leaves 0 rows")
    );
    assert_eq!(desk.tables("a"), tables);
    desk.ok("report a");
    let page = desk.read("a/report.html");
    assert!(page.contains("some undecided") && !page.contains("Every signing is accounted for"));
}

#[test]
fn signs_are_negative_as_often_as_asked() {
    let desk = Desk::new();
    let ask = "sample --family cycle:n=4 -p invertible --samples 4000 --confidence 0.9999";
    let table = rows(&desk.ok(&format!("{ask} --negative [0,0.1,1/2,1]")));
    // A 4-cycle is invertible when an odd number of its signs are negative.
    for (row, p) in table.iter().zip([0.0, 0.1, 0.5, 1.0f64]) {
        let [low, high, given] =
            ["ci_low", "ci_high", "negative_probability"].map(|name| row[name].parse().unwrap());
        assert!((low..=high).contains(&((1.0 - (1.0 - 2.0 * p).powi(4)) / 2.0)));
        assert_eq!((given, row["bound_holds"].is_empty()), (p, p != 0.5));
    }
    assert_eq!(table[2], rows(&desk.ok(ask))[0]);
    desk.fails(&format!("{ask} --negative 1.5"), 2, &["no probability"]);
    let config =
        "properties = 'psd'\nnegative = 0.1\nmethod = 'exact'\ngraphs = [{ family = 'petersen' }]";
    desk.write("t.toml", config);
    desk.fails("run t.toml", 2, &["t.toml:4", "`negative`"]);
}

#[test]
fn stored_rows_are_never_taken_for_those_of_another_question() {
    let desk = Desk::new();
    let config =
        "properties = ['ramanujan', 'radius']\nbound = [2, 'cover', 'matching']\nsamples = 64
        graphs = [{ family = 'cycle', n = 4 }, { family = 'gnm', n = 5, m = 7, instances = 2 }]";
    desk.write("t.toml", config);
    desk.ok("run t.toml --out a");
    for (change, kept) in [
        ("negative = { from = 0.25, to = 0.5, step = 0.25 }", true),
        ("strict = true", false),
    ] {
        desk.edit("t.toml", "samples", &format!("{change}\nsamples"));
        let told = desk.told("run t.toml --out a --extend");
        assert_eq!(told.contains("Keeping 12 rows"), kept, "{told}");
        desk.ok("run t.toml --out fresh --force");
        assert_eq!(desk.tables("a"), desk.tables("fresh"));
    }
    let columns = [
        "property",
        "strict",
        "negative_probability",
        "method",
        "bound_value",
    ];
    let summary = cells(&desk.read("a/summary.csv"), &columns);
    assert_eq!(
        summary[..2],
        ["ramanujan true 0.25 sample 2", "ramanujan true 0.5 exact 2"]
    );
    assert_eq!(summary.last().unwrap().split(' ').nth(3), Some("exact"));
    for shard in 0..3 {
        desk.ok(&format!("run t.toml --shard {shard}/3"));
    }
    desk.ok("merge results/t --out merged");
    assert_eq!(desk.tables("merged"), desk.tables("a"));
    desk.ok("verify merged");
}

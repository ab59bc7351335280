//! Distributions of eigenvalues, and sampled distributions, as commands and as stored runs.

use crate::{Desk, cells, rows};

const SPECTRAL: &str = r#"
distributions = ["spectrum", "inertia", "largest", "smallest", "radius", "rank"]
samples = 96

[[graphs]]
family = "complete"
n = 4

[[graphs]]
family = "gnm"
n = 6
m = 8
bins = [-2.2, "-sqrt(2)", { from = 2, to = 2.5, step = 0.25 }, "1+sqrt(3)"]
negative = [0.25, 0.5]

[[graphs]]
family = "complete"
n = 6
distributions = ["radius"]
engine = "reference"
method = "exact"
bins = ["sqrt(5)", 3]

[[graphs]]
family = "petersen"
distributions = ["largest", "determinant"]
distribution_method = "sample"
samples = 1000
width = 0.5
"#;

#[test]
fn the_signings_of_the_complete_graph_on_four_vertices() {
    let desk = Desk::new();
    let table = |arguments: &str, columns: &[&str]| {
        cells(
            &desk.ok(&format!("distribution {arguments} --family complete:n=4")),
            columns,
        )
    };
    // The spectra are {3, −1, −1, −1}, its negative, and {±1, ±√5}.
    let spectra = ["1 0 -6 -8 -3 8", "1 0 -6 0 5 48", "1 0 -6 8 -3 8"];
    assert_eq!(table("spectrum", &["value", "count"]), spectra);
    let inertias = table("inertia", &["positive", "negative", "zero", "count"]);
    assert_eq!(inertias, ["1 3 0 8", "2 2 0 48", "3 1 0 8"]);
    let bins = |arguments| table(arguments, &["low", "high", "count"]);
    let largest = ["-inf 1 8", "1 sqrt(5) 48", "sqrt(5) 2.5 0", "2.5 inf 8"];
    assert_eq!(bins("largest --bins [1,sqrt(5),5/2]"), largest);
    let smallest = ["-inf -3 8", "-3 -2 48", "-2 -1 8", "-1 inf 0"];
    assert_eq!(bins("smallest --bins {from=-3,to=-1}"), smallest);
    assert_eq!(bins("radius --bins 3"), ["-inf 3 64", "3 inf 0"]);
    let chosen = table("radius", &["count"]);
    let filled = Vec::from_iter(chosen.iter().filter(|count| *count != "0"));
    assert_eq!(filled, ["48", "16"]);
}

#[test]
fn a_sampled_distribution_sees_the_signings_of_sample_and_covers_the_exact_one() {
    let desk = Desk::new();
    let ask = "--family petersen --samples 300 --confidence 0.999";
    let sampled = rows(&desk.ok(&format!("distribution radius --bins [2.6,sqrt(8)] {ask}")));
    let exact = rows(&desk.ok("distribution radius --bins [2.6,sqrt(8)] --family petersen"));
    for (sampled, exact) in sampled.iter().zip(&exact) {
        let [low, high] = ["ci_low", "ci_high"].map(|end| sampled[end].parse::<f64>().unwrap());
        assert!((low..=high).contains(&(exact["count"].parse::<f64>().unwrap() / 32768.0)));
    }
    let hits = &rows(&desk.ok(&format!("sample -p ramanujan {ask}")))[0]["count"];
    assert_eq!(
        300 - sampled[2]["count"].parse::<u64>().unwrap(),
        hits.parse::<u64>().unwrap()
    );
    let unsigned = desk.ok("distribution determinant --family petersen --samples 9 --negative 0");
    assert_eq!(cells(&unsigned, &["value", "count", "total"]), ["48 9 9"]);
}

#[test]
fn flags_and_keys_without_effect_are_refused() {
    let desk = Desk::new();
    for (arguments, message) in [
        ("rank --bins [1,2]", "has no bins"),
        ("radius --bins [2,1]", "must increase"),
        ("radius --bins cover", "is a number"),
        ("radius --negative 0.1", "--samples"),
        ("radius --width 0.1", "--samples"),
        ("spectra", "did you mean `spectrum`?"),
    ] {
        desk.fails(
            &format!("distribution {arguments} --family petersen"),
            2,
            &[message],
        );
    }
    for (line, message) in [
        ("bins = [1, 2]", "`radius` only"),
        ("bins = [2, 1]", "must increase"),
    ] {
        let config =
            format!("distributions = 'rank'\n{line}\ngraphs = [{{ family = 'petersen' }}]");
        desk.write("t.toml", config);
        desk.fails("run t.toml", 2, &["t.toml:2: `bins`", message]);
    }
}

#[test]
fn a_config_that_samples_its_properties_still_counts_its_ranks() {
    let desk = Desk::new();
    for (line, expected) in [
        ("properties = 'psd'", ["exact", "sample"]),
        (
            "properties = 'psd'\ndistribution_method = 'sample'",
            ["sample", "sample"],
        ),
        ("distribution_method = 'exact'", ["exact", "exact"]),
        ("", ["sample", "sample"]),
    ] {
        let config = "method = 'sample'\nsamples = 8\ndistributions = ['rank', 'inertia']
            graphs = [{ family = 'path', n = 2 }]";
        desk.write("t.toml", format!("{line}\n{config}"));
        desk.ok("run t.toml --out a --force");
        assert_eq!(
            cells(&desk.read("a/histograms.csv"), &["method"]),
            expected,
            "{line}"
        );
    }
}

#[test]
fn distributions_are_sharded_verified_and_kept_as_counts_are() {
    let desk = Desk::new();
    desk.write("t.toml", SPECTRAL);
    desk.ok("run t.toml --out a");
    for shard in 0..4 {
        desk.ok(&format!("run t.toml --shard {shard}/4"));
    }
    assert!(
        desk.read("results/t/shard-0-of-4/journal")
            .contains("\"share\"")
    );
    desk.ok("merge results/t --out merged");
    assert_eq!(desk.tables("merged"), desk.tables("a"));
    assert!(desk.told("verify merged").contains("21 of 21 rows"));
    desk.edit(
        "merged/histograms.csv",
        ",1 0 -6 0 5,48,",
        ",1 0 -6 0 4,48,",
    );
    desk.fails("verify merged", 1, &["`value` is `1 0 -6 0 4`"]);

    // One edge is only spelt otherwise, and one distribution gets other bins.
    desk.edit("t.toml", "1+sqrt(3)", "sqrt(3)+1");
    desk.edit("t.toml", "\"sqrt(5)\", 3", "\"sqrt(5)\", 4");
    let told = desk.told("run t.toml --out a --extend");
    assert!(told.contains("Keeping 20 rows"), "{told}");
    desk.ok("run t.toml --out fresh");
    assert_eq!(desk.tables("a"), desk.tables("fresh"));
}

//! The study in results/ against published values. Nothing is computed: tests/counts.rs counts the
//! smaller cases afresh.

use std::collections::HashMap;
use std::path::Path;

use signings::BigInt;

type Row = HashMap<String, String>;

fn read(path: &str) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(Path::new(env!("CARGO_MANIFEST_DIR")).join(path));
    let rows = reader.as_mut().expect(path).deserialize();
    rows.map(Result::unwrap).collect()
}

/// The rows of a family, such as `all-ones:n=9`, in a table of that family's experiment.
fn shipped(family: &str, table: &str) -> Vec<Row> {
    let (name, parameters) = family.split_once(':').unwrap();
    let mut rows = read(&format!("results/{name}/{table}"));
    rows.retain(|row| row["parameters"] == parameters);
    rows
}

fn exact(family: &str, property: &str) -> Row {
    let mut rows = shipped(family, "results.csv").into_iter();
    let row = rows.find(|row| row["property"] == property).expect(family);
    assert_eq!(row["method"], "exact");
    row
}

#[test]
fn the_study_confirms_every_value_of_the_oeis() {
    let published = read("tests/data/published.csv");
    assert_eq!(published.len(), 23);
    for entry in published {
        let count = if entry["what"].starts_with("singular") {
            exact(&entry["family"], "singular")["count"].clone()
        } else {
            let number = |cell: &String| cell.parse::<BigInt>().unwrap();
            let rows = shipped(&entry["family"], "histograms.csv").into_iter();
            let positive = rows.filter(|row| number(&row["value"]) > BigInt::ZERO);
            let sum: BigInt = positive.map(|row| number(&row["count"])).sum();
            sum.to_string()
        };
        assert_eq!(count, entry["count"], "{entry:?}");
    }
}

/// The fractions are the column `frac_below_floor` of atlas.csv in
/// github.com/Vaibhavs25/bilu-linial-parity, at commit 4e2a7fd.
#[test]
fn the_study_confirms_the_public_ramanujan_fractions() {
    for (family, fraction) in [
        ("complete:n=4", "0.75"),
        ("complete:n=5", "0.96875"),
        ("complete:n=6", "0.8515625"),
        ("complete:n=7", "0.88970947265625"),
        ("complete-bipartite:a=3,b=3", "0.9375"),
    ] {
        assert_eq!(exact(family, "ramanujan")["fraction"], fraction, "{family}");
    }
}

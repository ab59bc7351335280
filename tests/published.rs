//! The study in results/ against published values and identities. Its counts are read from the shipped
//! tables: tests/counts.rs counts the smaller cases afresh.

use std::collections::{HashMap, hash_map::Entry};
use std::path::Path;

use signings::{BigInt, BigUint, Family, Matrix, Property, Question};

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

/// The count of a record, and the number of all signings.
fn record(name: &str) -> [BigUint; 2] {
    let row = &read(&format!("results/{name}/results.csv"))[0];
    assert_eq!([&row["method"], &row["certified"]], ["exact", "true"]);
    ["count", "total"].map(|column| row[column].parse().unwrap())
}

/// The signings that have the property and are kept by all these automorphisms.
fn fixed(graph: &Matrix, property: Property, maps: &[&dyn Fn(usize) -> usize]) -> u64 {
    let edges = Vec::from_iter(graph.edges());
    let (mut orbit_of, mut orbits) = (HashMap::new(), 0);
    for &first in &edges {
        let mut reached = vec![first];
        orbits += usize::from(!orbit_of.contains_key(&first));
        while let Some((u, v)) = reached.pop() {
            assert!(edges.contains(&(u, v)));
            if let Entry::Vacant(entry) = orbit_of.entry((u, v)) {
                entry.insert(orbits - 1);
                reached.extend(
                    maps.iter()
                        .map(|map| (map(u).min(map(v)), map(u).max(map(v)))),
                );
            }
        }
    }
    let orbit_of = Vec::from_iter(edges.iter().map(|edge| orbit_of[edge]));
    let question = Question::new(property).unwrap();
    let holds = |signs: &u64| {
        let negative = Vec::from_iter(orbit_of.iter().map(|orbit| signs >> orbit & 1 == 1));
        question.holds(&graph.signed(&negative))
    };
    (0..1 << orbits).filter(holds).count() as u64
}

/// The cycle of `length` vertices from `start` on.
fn rotation(start: usize, length: usize) -> impl Fn(usize) -> usize {
    move |v| match (start..start + length).contains(&v) {
        true => start + (v - start + 1) % length,
        false => v,
    }
}

fn graph(family: &str) -> Matrix {
    family.parse::<Family>().unwrap().generate(1, 0).unwrap()
}

/// Under a group whose order is a power of p, the orbits that are not points have multiples of p members.
#[test]
fn each_record_is_congruent_to_its_symmetric_signings() {
    use Property::{Ramanujan, Singular};
    let check = |name, family, property, p: u64, maps: &[&dyn Fn(usize) -> usize]| {
        let rest = fixed(&graph(family), property, maps) % p;
        assert_eq!(&record(name)[0] % p, rest.into(), "{name} modulo {p}");
    };
    for p in [11, 13] {
        let turn = rotation(0, p as usize);
        check("k13-singular", "complete:n=13", Singular, p, &[&turn]);
        check("k13-ramanujan", "complete:n=13", Ramanujan, p, &[&turn]);
    }
    let fives: [&dyn Fn(usize) -> usize; 2] = [&rotation(0, 5), &rotation(5, 5)];
    for (p, maps) in [(11, &[&rotation(0, 11) as _][..]), (5, &fives[..])] {
        check("k12-ramanujan", "complete:n=12", Ramanujan, p, maps);
        check("all-ones-12", "all-ones:n=12", Singular, p, maps);
    }
    let (left, right) = (rotation(0, 7), rotation(9, 7));
    let sides = "complete-bipartite:a=9,b=9";
    check("k9-9-ramanujan", sides, Ramanujan, 7, &[&left, &right]);
    let coordinates = |v: usize| (v << 1 | v >> 4) & 31;
    check("cube-5", "hypercube:d=5", Ramanujan, 5, &[&coordinates]);
}

/// The tenth term of OEIS A057982 is 2^19 times the ninth of A046747, which Dominik Beck reported in 2026.
#[test]
fn the_singular_matrices_of_order_ten_are_as_reported() {
    let [singular, all] = record("k10-10");
    let reported: BigUint = "902616230040448613437952".parse().unwrap();
    assert_eq!(singular, reported << 19);
    // An invertible matrix is moved by every permutation of its rows and every switching.
    let group = (1..=10u64).product::<u64>() << 19;
    assert_eq!((all - singular) % group, BigUint::ZERO);
}

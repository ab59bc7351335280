//! A seeded mutation fuzzer over the texts of the other tests. `FUZZ_CASES` lengthens the run.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::round_trips::{gzipped, matrix_market};
use super::{programs, read, readings, refusals, warnings};
use crate::error::ErrorKind;
use crate::family::Sweep;
use crate::testing;

const FLAGS: &str = "--format=graph6 --format=edges --format=matrix --format=matrix-market --format=nested \
    --format=dimacs --format=adjacency --header=yes --header=no --vertices=0 --vertices=4 --weight=w \
    --weight=none --delimiter=tab --delimiter=comma --delimiter=space --decimal=comma --encoding=sjis \
    --format=metis --format=graphml --format=gml --format=pajek --biadjacency --biadjacency --undirected \
    --comments=no --ends=2,3 --weight=3 --signs-only --opposite=mean --ends=1,3";
#[rustfmt::skip]
const PIECES: [&str; 41] = [
    "\n", "\n\n", " ", "\t", ",", ";", ":", "\"", "'", "#", "%", "[", "]", "{", "}", "(", ")", "-",
    "−", "/", ".", "e", "0", "1", "a", "~", "?", "é", "\u{a0}", "\u{feff}", "\u{3000}", "=", "1e999",
    "18446744073709551616", "<", ">", "&", "\\", "*", "+", "|",
];

fn mutate(rng: &mut ChaCha8Rng, seed: &str, other: &str) -> Vec<u8> {
    let mut bytes = seed.as_bytes().to_vec();
    for _ in 0..rng.random_range(1..5) {
        let start = rng.random_range(0..=bytes.len());
        let end = bytes
            .len()
            .min(start + rng.random_range(0..2) * rng.random_range(0..6));
        let piece = match rng.random_range(0..12) {
            0 => vec![rng.random()],
            1 => other.as_bytes()[rng.random_range(0..=other.len())..].to_vec(),
            2 => bytes[start..].iter().take(12).copied().collect(),
            3 => {
                bytes.truncate(end);
                Vec::new()
            }
            4 | 5 => Vec::new(),
            _ => PIECES.choose(rng).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..end, piece);
    }
    bytes
}

fn fuzz(
    name: &str,
    count: u64,
    seeds: &[&str],
    check: impl Fn(&mut ChaCha8Rng, &[u8]) + std::panic::RefUnwindSafe,
) {
    let count = std::env::var("FUZZ_CASES").map_or(count, |count| count.parse().unwrap());
    testing::cases(name, count, |rng| {
        let (seed, other) = (seeds.choose(rng).unwrap(), seeds.choose(rng).unwrap());
        let bytes = mutate(rng, seed, other);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(rng, &bytes)));
        assert!(outcome.is_ok(), "b\"{}\"", bytes.escape_ascii());
    });
}

#[test]
fn readers_give_matrices_or_errors() {
    let tables = [readings::EDGE_LISTS, readings::MATRICES, readings::OTHERS];
    let read_well = [&tables.concat(), programs::PRINTED, programs::GRAPHS].concat();
    let wrong = [refusals::AMBIGUOUS, refusals::WRONG, refusals::TOO_LARGE];
    let refused = [&wrong.concat(), warnings::DOUBTFUL].concat();
    let mut seeds = Vec::from_iter(read_well.iter().map(|case| case.0));
    seeds.extend(refused.iter().map(|case| case.0));
    let flags: Vec<&str> = FLAGS.split_whitespace().collect();
    fuzz("readers", 12_000, &seeds, |rng, bytes| {
        let flag = rng.random::<bool>().then(|| *flags.choose(rng).unwrap());
        let packed = (rng.random_range(0..200) == 0).then(|| gzipped(bytes));
        match read(packed.as_deref().unwrap_or(bytes), flag.unwrap_or_default()) {
            Ok(records) => {
                let matrix = &records.last().expect("an empty input is an error").matrix;
                assert_eq!(&read(matrix_market(matrix), "").unwrap()[0].matrix, matrix);
            }
            Err(error) => {
                assert!(error.kind() == ErrorKind::Input && error.to_string().starts_with("input:"))
            }
        }
    });
}

#[test]
fn specs_give_families_or_errors() {
    let seeds = [
        "regular:n={from=4,to=8,step=2},d=[2,3],connected=true",
        "gnp:n=5,p=1/3,matchable=false",
        "circulant:n=9,jumps=[[1,2],[3]]",
        "partition:b=[3,1,2]",
        "hypercube:d=3",
    ];
    fuzz("specs", 5_000, &seeds, |_, bytes| {
        let sweep = String::from_utf8_lossy(bytes).parse::<Sweep>();
        for family in sweep.into_iter().flatten().take(3) {
            let again: crate::family::Family = family.to_string().parse().unwrap();
            assert_eq!(again.to_string(), family.to_string());
        }
    });
}

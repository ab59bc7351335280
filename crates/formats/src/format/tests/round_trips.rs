//! Random matrices, written in each format and saved in each form, read back as themselves.

use std::collections::BTreeSet;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use num_rational::BigRational;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{outcome, read, report};
use crate::algebra::decimal::ten_to;
use crate::format::write::nauty;
use crate::format::{encode, number, write_matrix_market};
use crate::graph::{Adjacency, Matrix};
use crate::testing;

pub fn matrix_market(matrix: &Matrix) -> String {
    let mut bytes = Vec::new();
    write_matrix_market(matrix, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Texts for `matrix`, each with the flags that settle whatever it may leave open.
fn writings(matrix: &Matrix) -> Vec<(String, String)> {
    let n = matrix.order();
    let entry = |u, v| number::write(&matrix.entry(u, v));
    let row = |u, gap| (0..n).map(|v| entry(u, v)).collect::<Vec<_>>().join(gap);
    let rows = |line: &dyn Fn(usize) -> String| (0..n).map(line).collect::<String>();
    let edges = |line: &dyn Fn(usize, usize) -> String| {
        matrix.edges().map(|(u, v)| line(u, v)).collect::<String>()
    };
    let (m, mut texts) = (matrix.size(), Vec::new());
    let mut add = |text: String, flags: &str| texts.push((text, flags.to_owned()));
    add(matrix_market(matrix), "");
    add(nauty::signed_graph6(matrix) + "\n", "");
    let array = format!("%%MatrixMarket matrix array real general\n{n} {n}\n");
    add(array + &rows(&|u| row(u, "\n") + "\n"), "");
    let arcs = edges(&|u, v| format!("e {} {} {}\n", u + 1, v + 1, entry(u, v)));
    add(format!("p edge {n} {m}\n{arcs}"), "");
    let lists = rows(&|u| format!("[{}],\n", row(u, ", ")));
    add(format!("[{lists}]\n"), "");
    let list = format!("--format edges --header no --vertices {n}");
    if n > 0 {
        add(rows(&|u| row(u, " ") + "\n"), "--format matrix");
        add(rows(&|u| row(u, "\t") + "\n"), "--format matrix");
        let german = rows(&|u| row(u, ";").replace('.', ",") + "\n");
        add(german, "--format matrix --delimiter semicolon");
        let labelled = rows(&|u| format!("v{u},{}\n", row(u, ",")));
        add(rows(&|v| format!(",v{v}")) + "\n" + &labelled, "");
    }
    if matrix.degrees().iter().all(|&degree| degree > 0) && n > 0 {
        add(edges(&|u, v| format!("{u} {v} {}\n", entry(u, v))), &list);
        let python = |u, v| format!("v{v} v{u} {{'weight': {}}}\n", entry(u, v));
        add(edges(&python), "");
        let table = edges(&|u, v| format!("{},{},{}\n", u + 1, v + 1, entry(u, v)));
        add(format!("source,target,weight\n{table}"), "");
        if matrix.is_graph() {
            add(edges(&|u, v| format!("{u} {v}\n")), &list);
        }
    }
    if let Some(line) = encode(matrix) {
        add(line + "\n", "");
        add(nauty::sparse6(matrix) + "\n", "");
        let adjacency = Adjacency::new(matrix);
        let list = |u| String::from_iter(adjacency.neighbours(u).map(|v| format!(" {v}")));
        if n > 0 {
            add(rows(&|u| format!("{u}:{}\n", list(u))), "");
            add(rows(&|u| format!("{u}{}\n", list(u))), "--format adjacency");
        }
    }
    texts
}

/// `text` as some editor or tool might save it.
fn saved(rng: &mut ChaCha8Rng, text: &str) -> Vec<u8> {
    let mut text = text.replace('\n', ["\n", "\r\n", "\r", " \n"][rng.random_range(0..4)]);
    if rng.random() {
        text = format!("\n{}", text.trim_end());
    }
    if rng.random() {
        text = text.replace('-', "−");
    }
    let marked = format!("\u{feff}{text}");
    let bytes = match rng.random_range(0..6) {
        0 => marked.into(),
        1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        3 if text.is_ascii() => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.into_bytes(),
    };
    if rng.random_range(0..8) > 0 {
        return bytes;
    }
    // Two members, as `cat a.gz b.gz` makes.
    let (first, second) = bytes.split_at(rng.random_range(0..=bytes.len()));
    [gzipped(first), gzipped(second)].concat()
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn matrices(bytes: &[u8], flags: &str) -> crate::error::Result<Vec<Matrix>> {
    Ok(read(bytes, flags)?
        .into_iter()
        .map(|record| record.matrix)
        .collect())
}

#[test]
fn every_format_in_every_form() {
    testing::cases("formats", 600, |rng| {
        let matrix = testing::any_matrix(rng, 9, 14);
        for (text, flags) in writings(&matrix) {
            let found = matrices(&saved(rng, &text), &flags);
            assert_eq!(found, Ok(vec![matrix.clone()]), "{text}");
        }
    });
}

#[test]
fn without_flags_a_text_is_read_right_or_a_flag_is_named() {
    let mut complaints = BTreeSet::new();
    testing::cases("detection", 4000, |rng| {
        let matrix = testing::any_matrix(rng, 6, 8);
        for (text, _) in writings(&matrix)
            .iter()
            .filter(|(_, flags)| !flags.is_empty())
        {
            match matrices(text.as_bytes(), "") {
                Ok(found) if found == [matrix.clone()] => {}
                Err(error) if error.to_string().contains(" --") => {}
                // Nothing tells the one entry `1,5` from an edge.
                _ if matrix.order() == 1 && text.contains(',') => {}
                _ => drop(complaints.insert(format!("{text:?} gave {}", outcome(text, "")))),
            }
        }
    });
    report(complaints.into_iter());
}

#[test]
fn matrix_market_keeps_every_fraction() {
    let huge = BigRational::new(ten_to(40) + 1, 7.into());
    testing::cases("fractions", 200, |rng| {
        let (support, denominator) = (testing::looped(rng, 5, 8), rng.random_range(1..50));
        let mut matrix = testing::weighted(rng, &support, 1000, denominator);
        if rng.random_range(0..4) == 0 {
            let scaled = matrix
                .edges()
                .map(|(u, v)| (u, v, matrix.entry(u, v) * &huge));
            matrix = Matrix::from_entries(5, scaled).unwrap();
        }
        assert_eq!(
            matrices(matrix_market(&matrix).as_bytes(), ""),
            Ok(vec![matrix])
        );
    });
}

#[test]
fn many_names_of_any_length_keep_their_natural_order() {
    let n = 20_000;
    for stem in [
        "v",
        "a_name_of_some_16",
        "a name too long for its slot or for its key ",
    ] {
        let lines = (0..n)
            .map(|i| i * 7919 % n)
            .map(|u| format!("{stem}{u},{stem}{}\n", (u + 1) % n));
        let record = read(lines.collect::<String>(), "").unwrap().remove(0);
        assert_eq!(
            record.matrix,
            Matrix::from_edges(n, (0..n).map(|u| (u, (u + 1) % n))).unwrap()
        );
        assert_eq!(record.labels.name(n - 1), format!("{stem}{}", n - 1));
    }
}

#[test]
fn decimals_are_exact() {
    testing::cases("decimals", 2000, |rng| {
        let digits = (i128::from(rng.random::<i64>()) * i128::from(rng.random::<u32>()))
            >> rng.random_range(0..96);
        let (places, exponent) = (rng.random_range(0..25), rng.random_range(-30..30));
        let text = format!(
            "{}e{exponent}",
            number::write_decimal(&digits.into(), places)
        );
        let scale = BigRational::from(ten_to(1)).pow(exponent - places as i32);
        let expected = scale * num_bigint::BigInt::from(digits);
        let found = number::parse(&text).unwrap().to_rational();
        assert_eq!(found, expected, "{text}");
    });
}

#[test]
fn damaged_gzip_is_refused() {
    let whole = gzipped(b"0 1\n1 2\n2 3\n3 0\n");
    for length in 2..whole.len() {
        let error = read(&whole[..length], "").unwrap_err();
        assert!(error.to_string().contains("gzip"), "{length}");
    }
}

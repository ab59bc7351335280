//! What is written reads back as the same matrix, with the same names in the same order.

use std::path::Path;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::read;
use crate::error::Result;
use crate::format::{Labels, OutputFormat, Writer};
use crate::graph::Matrix;
use crate::testing;

#[rustfmt::skip]
const NAMES: [&str; 16] = [
    "b", "B", "a b", "v10", "v2", "7", "%x", "é", "<&>", "say \"hi\"", "(0, 1)", "x,y", "NA", "=1+1",
    "source", "50%",
];

fn written(
    format: OutputFormat,
    path: &str,
    matrices: &[Matrix],
    labels: &Labels,
) -> Result<String> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(format, Path::new(path), &mut bytes)?;
    matrices
        .iter()
        .try_for_each(|matrix| writer.write(matrix, labels))?;
    writer.finish()?;
    Ok(String::from_utf8(bytes).unwrap())
}

fn with_b(name: &str) -> Labels {
    Labels::named(vec![name.into(), "b".into()])
}

#[test]
fn matrices_and_names_come_back() {
    use OutputFormat::{Edges, Graphml, Matrix, MatrixMarket};
    testing::cases("writers", 400, |rng| {
        let (support, denominator) = (testing::any_matrix(rng, 8, 10), rng.random_range(1..8));
        let matrix = if rng.random() {
            testing::weighted(rng, &support, 9, denominator)
        } else {
            support
        };
        let (n, mut names) = (matrix.order(), NAMES.map(Box::from));
        names.shuffle(rng);
        let choices = [
            Labels::numbered(0),
            Labels::numbered(1),
            Labels::named(names[..n].into()),
        ];
        let (labels, path) = (
            choices.choose(rng).unwrap(),
            ["a", "a.csv", "a.tsv"].choose(rng).unwrap(),
        );
        for format in [MatrixMarket, Edges, Matrix, Graphml] {
            let is_single = format == Edges || n == 0;
            let count = if is_single { 1 } else { rng.random_range(1..4) };
            let text = written(format, path, &vec![matrix.clone(); count], labels).unwrap();
            let records = read(&text, "").unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(records.len(), count, "{text}");
            let is_renumbered = format == MatrixMarket && labels.first() == Some(0);
            for record in records {
                assert_eq!(record.matrix, matrix, "{text}");
                assert_eq!(record.warnings, [], "{text}");
                assert!(
                    is_renumbered || (0..n).all(|v| record.labels.name(v) == labels.name(v)),
                    "{text}"
                );
            }
        }
    });
}

#[test]
fn an_edge_list_refuses_what_it_cannot_hold() {
    let edge = Matrix::from_edges(2, [(0, 1)]).unwrap();
    let twins = Labels::named(vec!["1".into(), "1.0".into()]);
    for (matrices, labels) in [
        (vec![edge.clone()], twins),
        (vec![edge.clone()], with_b("C#")),
        (vec![edge; 2], Labels::default()),
    ] {
        let error = written(OutputFormat::Edges, "a", &matrices, &labels).unwrap_err();
        assert!(error.to_string().contains("--output-format"), "{error}");
    }
}

#[test]
fn names_stay_names_for_their_readers() {
    let edge = [Matrix::from_edges(2, [(0, 1)]).unwrap()];
    let text = |format, path, name| written(format, path, &edge, &with_b(name));
    for (format, path, name, part) in [
        (OutputFormat::Edges, "a.csv", "=1+1", "\n'=1+1,b,1\n"),
        (OutputFormat::Edges, "a.csv", "C#", "\n\"C#\",b,1\n"),
        (OutputFormat::Edges, "a", "%x", "\n%x b 1\n"),
        (OutputFormat::Dot, "a", "%x", "\"&#37;x\" -- \"b\""),
    ] {
        assert!(text(format, path, name).unwrap().contains(part), "{name}");
    }
    assert!(text(OutputFormat::Matrix, "a.csv", "x,=1").is_err());
    assert!(text(OutputFormat::Graphml, "a", "\u{1}").is_err());
}

#[test]
fn graphs_are_written_a_line_each_unless_something_would_be_lost() {
    let edge = |u, x| Matrix::from_integers(2, [(u, 1, x)]).unwrap();
    let lines = |format, other| written(format, "a", &[edge(0, 1), other], &Labels::default()).ok();
    assert_eq!(lines(OutputFormat::Graph6, edge(0, 1)).unwrap(), "A_\nA_\n");
    assert_eq!(
        lines(OutputFormat::Sparse6, edge(1, 1)).unwrap(),
        ":An\n:A~\n"
    );
    assert_eq!(lines(OutputFormat::Graph6, edge(1, 1)), None);
    assert_eq!(lines(OutputFormat::Sparse6, edge(0, -1)), None);
}

#[test]
fn drawings_dash_the_negative_edges() {
    let path = Matrix::from_integers(3, [(0, 1, 1), (1, 2, -3)]).unwrap();
    let drawn =
        |format| written(format, "a", std::slice::from_ref(&path), &Labels::default()).unwrap();
    assert!(drawn(OutputFormat::Dot).contains(
        "\"0\" -- \"1\" [sign=1];\n  \"1\" -- \"2\" [sign=-1, style=dashed, label=\"3\"];"
    ));
    assert!(drawn(OutputFormat::Tikz).contains(
        "\\draw[positive] (v0) -- (v1);\n  \\draw[negative] (v1) -- node[weight, pos=0.4] {3} (v2);"
    ));
}
